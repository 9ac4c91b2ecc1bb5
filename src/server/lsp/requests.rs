//! Answers the editor's requests, each once its file's review is up to date.

use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Request, RequestId, Response};
use lsp_types::request::{
    CodeActionRequest, ExecuteCommand, GotoDefinition, HoverRequest, References, Request as _,
    Shutdown,
};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, NumberOrString, TextDocumentPositionParams,
};
use serde_json::{Value, from_value, to_value};

use super::documents::Document;
use super::features::Features;
use super::state::State;
use super::{similar, wire};

const ABOUT_A_FILE: [&str; 4] =
    [HoverRequest::METHOD, GotoDefinition::METHOD, References::METHOD, CodeActionRequest::METHOD];
/// Editors wait for all their servers, so a first indexing must not hold a hover up for longer.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

fn refuse(id: RequestId, code: ErrorCode, why: impl Into<String>) {
    wire::send(Response::new_err(id, code as i32, why.into()));
}

fn is_about(request: &Request, document: &Document) -> bool {
    request.params["textDocument"]["uri"] == document.uri.as_str()
}

fn answer(
    Request { method, params, .. }: Request,
    features: &Features,
) -> serde_json::Result<Value> {
    if method == CodeActionRequest::METHOD {
        let CodeActionParams { text_document, range, context, .. } = from_value(params)?;
        let mut actions = features.actions(range);
        actions.extend(features.query(text_document.uri, range.start));
        let is_of = |action: &CodeAction, kind: &CodeActionKind| {
            action.kind.as_ref().is_some_and(|own| own.as_str().starts_with(kind.as_str()))
        };
        let only = context.only.unwrap_or(vec![CodeActionKind::EMPTY]);
        actions.retain(|action| only.iter().any(|kind| is_of(action, kind)));
        return to_value(actions);
    }
    let TextDocumentPositionParams { position, .. } = from_value(params)?;
    match &*method {
        HoverRequest::METHOD => to_value(features.hover(position)),
        // In old code, going to a definition is the business of the language's own server.
        method => to_value(features.copies(position, method == GotoDefinition::METHOD)),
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
                self.queries
                    .waiting
                    .drain(..)
                    .for_each(|(id, ..)| refuse(id, ErrorCode::RequestCanceled, "cancelled"));
                wire::send(Response::new_ok(request.id, ()));
            }
            method if ABOUT_A_FILE.contains(&method) => {
                self.waiting.push((request, Instant::now()))
            }
            ExecuteCommand::METHOD => self.take_query(request),
            "initialize" => {
                refuse(request.id, ErrorCode::InvalidRequest, "the server is initialised already")
            }
            method => refuse(
                request.id,
                ErrorCode::MethodNotFound,
                format!("clonefind has no `{method}`"),
            ),
        }
    }

    /// Its arguments are the address of an open file, and a line from 0.
    fn take_query(&mut self, Request { id, params, .. }: Request) {
        let query = || {
            let (uri, line) = from_value::<(String, u32)>(params["arguments"].clone()).ok()?;
            let (path, _) = self.documents.iter().find(|(_, open)| open.uri.as_str() == uri)?;
            self.roots.of(path).map(|_| (path.clone(), line.saturating_add(1)))
        };
        match query().filter(|_| params["command"] == similar::COMMAND) {
            Some((path, line)) => self.queries.waiting.push_back((id, path, line)),
            None => refuse(
                id,
                ErrorCode::InvalidParams,
                format!("the one command is `{}`, with an open file and a line", similar::COMMAND),
            ),
        }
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
            let (id, document) = (
                request.id.clone(),
                self.documents.iter().find(|(_, document)| is_about(&request, document)),
            );
            let answered = match document {
                Some((path, document)) if !self.is_behind(path, document) => {
                    self.with_features(path, &document.review, |features| {
                        answer(request, &features)
                    })
                }
                Some(_) if since.elapsed() < LONGEST_WAIT && !self.is_shut_down => {
                    self.waiting.push((request, since));
                    continue;
                }
                _ => answer(request, &Features { review: &Default::default(), uri_of: &|_| None }),
            };
            match answered {
                Ok(result) => wire::send(Response::new_ok(id, result)),
                Err(error) => refuse(id, ErrorCode::InvalidParams, error.to_string()),
            }
        }
    }
}
