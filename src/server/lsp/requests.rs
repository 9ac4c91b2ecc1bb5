//! Answers the editor's requests, each once its file's review is up to date.

use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Request, RequestId};
use lsp_types::request::{
    CodeActionRequest, ExecuteCommand, GotoDefinition, HoverRequest, References, Request as _,
    Shutdown,
};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, NumberOrString, TextDocumentPositionParams, Url,
};
use serde_json::{Value, from_value, to_value};

use super::documents::Document;
use super::review::Review;
use super::similar::{self, COMMAND};
use super::state::State;
use super::wire::{refuse, reply};

const ABOUT_A_FILE: [&str; 4] =
    [HoverRequest::METHOD, GotoDefinition::METHOD, References::METHOD, CodeActionRequest::METHOD];
/// Editors wait for all their servers, so a first indexing must not hold a hover up for longer.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

fn is_about(request: &Request, document: &Document) -> bool {
    let uri = request.params["textDocument"]["uri"].as_str();
    uri.and_then(|uri| Url::parse(uri).ok()).is_some_and(|uri| uri == document.uri)
}

fn answer(Request { method, params, .. }: Request, review: &Review) -> serde_json::Result<Value> {
    if method == CodeActionRequest::METHOD {
        let CodeActionParams { text_document, range, context, .. } = from_value(params)?;
        let mut actions = review.actions(range);
        actions.extend(similar::action(review, &text_document.uri, range.start.line));
        let is_of = |action: &CodeAction, kind: &CodeActionKind| {
            action.kind.as_ref().is_some_and(|own| own.as_str().starts_with(kind.as_str()))
        };
        let only = context.only.unwrap_or(vec![CodeActionKind::EMPTY]);
        actions.retain(|action| only.iter().any(|kind| is_of(action, kind)));
        return to_value(actions);
    }
    let TextDocumentPositionParams { position, .. } = from_value(params)?;
    match &*method {
        HoverRequest::METHOD => to_value(review.hover(position)),
        // In old code, going to a definition is the business of the language's own server.
        method => to_value(review.copies(position, method != GotoDefinition::METHOD)),
    }
}

impl State {
    pub fn receive(&mut self, request: Request) {
        match &*request.method {
            _ if self.is_shut_down => {
                refuse(request.id, ErrorCode::InvalidRequest, "the server is shut down")
            }
            Shutdown::METHOD => {
                self.is_shut_down = true;
                self.cancel_job();
                self.answer_waiting();
                for (id, ..) in self.queries.waiting.drain(..) {
                    refuse(id, ErrorCode::RequestCanceled, "cancelled");
                }
                reply(request.id, ());
            }
            method if ABOUT_A_FILE.contains(&method) => {
                self.waiting.push((request, Instant::now()))
            }
            ExecuteCommand::METHOD => self.take_query(request),
            "initialize" => {
                refuse(request.id, ErrorCode::InvalidRequest, "the server is initialised already")
            }
            method => {
                let why = format!("clonefind has no `{method}`");
                refuse(request.id, ErrorCode::MethodNotFound, why)
            }
        }
    }

    /// Its arguments are the address of an open file, and a line from 0.
    fn take_query(&mut self, Request { id, params, .. }: Request) {
        let query = || {
            let (uri, line) = from_value::<(Url, u32)>(params["arguments"].clone()).ok()?;
            let (path, _) = self.documents.iter().find(|(_, open)| open.uri == uri)?;
            self.roots.of(path).map(|_| (path.clone(), line.saturating_add(1)))
        };
        let Some((path, line)) = query().filter(|_| params["command"] == COMMAND) else {
            let why = format!("the one command is `{COMMAND}`, with an open file and a line");
            return refuse(id, ErrorCode::InvalidParams, why);
        };
        self.queries.waiting.push_back((id, path, line));
    }

    pub fn is_asked_about(&self, document: &Document) -> bool {
        self.waiting.iter().any(|(request, _)| is_about(request, document))
    }

    pub fn cancel_request(&mut self, id: NumberOrString) {
        let id = match id {
            NumberOrString::Number(number) => RequestId::from(number),
            NumberOrString::String(text) => text.into(),
        };
        for (request, _) in self.waiting.extract_if(.., |(request, _)| request.id == id) {
            refuse(request.id, ErrorCode::RequestCanceled, "cancelled");
        }
    }

    pub fn answer_waiting(&mut self) {
        for (request, since) in std::mem::take(&mut self.waiting) {
            let id = request.id.clone();
            let answered = match self.documents.iter().find(|(_, open)| is_about(&request, open)) {
                Some((path, document)) if !self.is_behind(path, document) => {
                    answer(request, &document.review)
                }
                Some(_) if since.elapsed() < LONGEST_WAIT && !self.is_shut_down => {
                    self.waiting.push((request, since));
                    continue;
                }
                _ => answer(request, &Review::default()),
            };
            match answered {
                Ok(result) => reply(id, result),
                Err(error) => refuse(id, ErrorCode::InvalidParams, error),
            }
        }
    }
}
