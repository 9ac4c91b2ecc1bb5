//! The command "Find similar functions": it lets the user pick one, and opens that.

use std::collections::VecDeque;
use std::path::PathBuf;

use lsp_server::{ErrorCode, RequestId, Response};
use lsp_types::request::{ShowDocument, ShowMessageRequest};
use lsp_types::{
    Location, MessageActionItem, MessageType, ShowDocumentParams, ShowMessageRequestParams,
};
use serde_json::json;

use super::client::Client;
use super::{messages, wire};
use crate::Error;

pub(super) const COMMAND: &str = "clonefind.similar";
pub(super) const TITLE: &str = "Find similar functions";

#[derive(Default)]
pub(super) struct Queries {
    /// Each with its file and line. The first may be running.
    pub waiting: VecDeque<(RequestId, PathBuf, u32)>,
    /// What the user was last asked to pick from, and how many times they have been asked.
    offered: Vec<(Location, String)>,
    offers: usize,
}

impl Queries {
    fn offer_id(&self) -> String {
        format!("clonefind/similar/{}", self.offers)
    }

    pub fn answer_first(
        &mut self,
        similar: Result<Vec<(Location, String)>, Error>,
        client: &Client,
    ) {
        let Some((id, ..)) = self.waiting.pop_front() else { return };
        let similar = match similar {
            Ok(similar) => similar,
            Err(error) => return wire::refuse(id, ErrorCode::RequestFailed, error),
        };
        let entry = |(location, title): &(_, _)| json!({ "location": location, "title": title });
        wire::reply(id, Vec::from_iter(similar.iter().map(entry)));
        let titles = Vec::from_iter(similar.iter().map(|(_, title)| title.clone()));
        if titles.is_empty() {
            messages::inform("no function is like this one");
        } else if client.opens_files() {
            (self.offered, self.offers) = (similar, self.offers + 1);
            let action = |title| MessageActionItem { title, properties: Default::default() };
            let question = ShowMessageRequestParams {
                typ: MessageType::INFO,
                message: "clonefind: the functions most like this one".into(),
                actions: Some(titles.into_iter().map(action).collect()),
            };
            wire::request::<ShowMessageRequest>(self.offer_id(), question);
        } else {
            messages::inform(&format!("the functions most like this one:\n{}", titles.join("\n")));
        }
    }

    /// Opens the function that a response picks.
    pub fn take_pick(&mut self, response: Response) {
        let picked = json!(response)["result"]["title"].clone();
        let mut offered = self.offered.iter().filter(|_| response.id == self.offer_id().into());
        if let Some((Location { uri, range }, _)) = offered.find(|(_, title)| picked == *title) {
            let (uri, selection) = (uri.clone(), Some(*range));
            let params =
                ShowDocumentParams { uri, external: None, take_focus: Some(true), selection };
            wire::request::<ShowDocument>(self.offer_id() + "/open", params);
        }
    }
}
