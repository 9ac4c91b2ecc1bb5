//! The command "Find similar functions": it lets the user pick one, and opens that.

use std::collections::VecDeque;
use std::path::PathBuf;

use lsp_server::{ErrorCode, RequestId, Response};
use lsp_types::request::{ShowDocument, ShowMessageRequest};
use lsp_types::{
    CodeAction, CodeActionKind, Command, Location, MessageActionItem, MessageType,
    ShowDocumentParams, ShowMessageRequestParams, Url,
};
use serde_json::json;

use super::client::Client;
use super::review::Review;
use super::{messages, wire};
use crate::Error;

pub(super) const COMMAND: &str = "clonefind.similar";
const TITLE: &str = "Find similar functions";

/// It is a source action, as a quick fix would light a bulb in every function.
pub(super) fn action(review: &Review, uri: &Url, line: u32) -> Option<CodeAction> {
    review.functions.iter().find(|lines| lines.contains(&line.saturating_add(1)))?;
    let arguments = Some(vec![uri.as_str().into(), line.into()]);
    Some(CodeAction {
        title: TITLE.into(),
        kind: Some(CodeActionKind::new("source.findSimilar")),
        command: Some(Command::new(TITLE.into(), COMMAND.into(), arguments)),
        ..CodeAction::default()
    })
}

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
