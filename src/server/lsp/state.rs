//! What the server knows, and how the editor's notifications change it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders,
    DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit, Initialized, LogMessage,
    Notification as _, PublishDiagnostics,
};
use lsp_types::request::RegisterCapability;
use lsp_types::{
    CancelParams, DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, LogMessageParams, MessageType,
    PublishDiagnosticsParams, Registration, RegistrationParams, TextDocumentItem, Url,
};
use serde_json::{from_value, json};

use super::client::Client;
use super::documents::Document;
use super::review::Review;
use super::reviewer::Done;
use super::roots::Roots;
use super::schedule::Schedule;
use super::similar::Queries;
use super::wire;
use crate::report::ColumnUnit;
use crate::source::without_links;

/// What the other threads tell the one that holds the state.
pub(super) enum Event {
    Message(Message),
    Done(Done),
    InputEnded,
}

pub(super) struct State {
    pub roots: Roots,
    pub unit: ColumnUnit,
    pub client: Client,
    /// By their paths without links. One outside the roots waits for its folder to be added.
    pub documents: BTreeMap<PathBuf, Document>,
    pub schedule: Schedule,
    /// Requests about files whose review is out of date, with when each came.
    pub waiting: Vec<(Request, Instant)>,
    pub queries: Queries,
    pub is_shut_down: bool,
    pub has_ended: bool,
}

impl State {
    pub fn new(roots: Roots, unit: ColumnUnit, client: Client) -> State {
        State {
            schedule: Schedule { generation: 0, last_edit: Instant::now(), running: None },
            roots,
            unit,
            client,
            documents: BTreeMap::new(),
            waiting: Vec::new(),
            queries: Queries::default(),
            is_shut_down: false,
            has_ended: false,
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Message(Message::Request(request)) => self.receive(request),
            Event::Message(Message::Notification(notification)) => {
                let method = notification.method.clone();
                if let Err(error) = self.note(notification) {
                    let message = format!("ignored a malformed {method}: {error}");
                    let params = LogMessageParams { typ: MessageType::WARNING, message };
                    wire::notify::<LogMessage>(params);
                }
            }
            Event::Message(Message::Response(response)) => {
                super::progress::take_answer(&response);
                self.queries.take_pick(response);
            }
            Event::Done(done) => self.finish_job(done),
            Event::InputEnded => self.has_ended = true,
        }
    }

    fn note(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        match &*method {
            Exit::METHOD => self.has_ended = true,
            Cancel::METHOD => self.cancel_request(from_value::<CancelParams>(params)?.id),
            Initialized::METHOD if self.client.watches_files() => watch_files(),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.roots.by_path.values_mut().for_each(|root| root.watch.must_list = true)
            }
            DidChangeWorkspaceFolders::METHOD => {
                self.roots.change(from_value::<DidChangeWorkspaceFoldersParams>(params)?.event);
                self.schedule.note_edit();
                for (path, document) in &mut self.documents {
                    if self.roots.of(path).is_none() {
                        document.review = Default::default();
                        clear(document.uri.clone());
                    }
                }
            }
            DidOpenTextDocument::METHOD => self.open(from_value(params)?),
            DidChangeTextDocument::METHOD => self.edit(from_value(params)?),
            DidCloseTextDocument::METHOD => self.close(from_value(params)?),
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        let path = uri.to_file_path().ok().and_then(|named| without_links(&named));
        if path.as_ref().is_none_or(|path| self.roots.of(path).is_none()) {
            self.roots.tell_if_none();
            clear(uri.clone());
        }
        let Some(path) = path else { return };
        let (edited, had_file, review) =
            (self.schedule.note_edit(), path.exists(), Review::default());
        let document = Document { uri, version, text, had_file, edited, reviewed: 0, review };
        self.documents.insert(path, document);
    }

    fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let open = self.documents.iter_mut().find(|(_, open)| open.uri == params.text_document.uri);
        let Some((path, document)) = open else { return };
        document.had_file = path.exists();
        params.content_changes.into_iter().for_each(|change| document.apply(change, self.unit));
        document.version = params.text_document.version;
        document.edited = self.schedule.note_edit();
    }

    fn close(&mut self, DidCloseTextDocumentParams { text_document }: DidCloseTextDocumentParams) {
        self.documents.retain(|_, open| open.uri != text_document.uri);
        self.schedule.note_edit();
        clear(text_document.uri);
    }
}

fn clear(uri: Url) {
    wire::notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
}

fn watch_files() {
    let (id, method) = (String::from("clonefind/files"), DidChangeWatchedFiles::METHOD.into());
    let register_options = Some(json!({ "watchers": [{ "globPattern": "**/*" }] }));
    let registrations = vec![Registration { id: id.clone(), method, register_options }];
    wire::request::<RegisterCapability>(id, RegistrationParams { registrations });
}
