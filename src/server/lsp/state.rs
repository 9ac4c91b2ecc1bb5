//! What the server knows, and how the editor's notifications change it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{
    self, Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders,
    DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit, Initialized, LogMessage,
    Notification as _, PublishDiagnostics,
};
use lsp_types::request::RegisterCapability;
use lsp_types::{
    ClientCapabilities, LogMessageParams, MessageType, PublishDiagnosticsParams, Registration,
    RegistrationParams, Uri,
};
use serde_json::json;

use super::addresses::{path_of, uri_of};
use super::documents::Document;
use super::event::Event;
use super::features::Features;
use super::reviewer::Review;
use super::roots::Roots;
use super::schedule::Schedule;
use super::similar::Queries;
use super::wire;
use crate::report::ColumnUnit;
use crate::source::without_links;

pub(super) struct State {
    pub roots: Roots,
    unit: ColumnUnit,
    can_watch_files: bool,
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
    pub fn new(roots: Roots, unit: ColumnUnit, client: &ClientCapabilities) -> State {
        let shows_progress =
            client.window.as_ref().and_then(|window| window.work_done_progress) == Some(true);
        let watching = client
            .workspace
            .as_ref()
            .and_then(|workspace| workspace.did_change_watched_files?.dynamic_registration);
        State {
            schedule: Schedule::new(shows_progress),
            roots,
            unit,
            can_watch_files: watching == Some(true),
            documents: BTreeMap::new(),
            waiting: Vec::new(),
            queries: Queries::new(client),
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
                    wire::notify::<LogMessage>(LogMessageParams {
                        typ: MessageType::WARNING,
                        message,
                    });
                }
            }
            Event::Message(Message::Response(response)) => self.queries.take_pick(response),
            Event::Done(done) => self.finish_job(done),
            Event::InputEnded => self.has_ended = true,
        }
    }

    fn note(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<(), serde_json::Error> {
        fn parsed<N: notification::Notification>(
            params: serde_json::Value,
        ) -> Result<N::Params, serde_json::Error> {
            serde_json::from_value(params)
        }
        match &*method {
            Exit::METHOD => self.has_ended = true,
            Cancel::METHOD => self.cancel_request(parsed::<Cancel>(params)?.id),
            Initialized::METHOD if self.can_watch_files => watch_files(),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                self.roots.by_path.values_mut().for_each(|root| root.watch.must_list = true)
            }
            DidChangeWorkspaceFolders::METHOD => {
                self.roots.change(parsed::<DidChangeWorkspaceFolders>(params)?.event);
                self.schedule.note_edit();
                for (path, document) in &mut self.documents {
                    if self.roots.of(path).is_none() {
                        document.review = Default::default();
                        clear(document.uri.clone());
                    }
                }
            }
            DidOpenTextDocument::METHOD => {
                let opened = parsed::<DidOpenTextDocument>(params)?.text_document;
                let (uri, version, text) = (opened.uri, opened.version, opened.text);
                let path = path_of(&uri).and_then(|named| without_links(&named));
                if path.as_ref().is_none_or(|path| self.roots.of(path).is_none()) {
                    self.roots.tell_if_none();
                    clear(uri.clone());
                }
                if let Some(path) = path {
                    let (edited, review) = (self.schedule.note_edit(), Default::default());
                    let had_file = path.exists();
                    self.documents.insert(
                        path,
                        Document { uri, version, text, had_file, edited, reviewed: 0, review },
                    );
                }
            }
            DidChangeTextDocument::METHOD => {
                let params = parsed::<DidChangeTextDocument>(params)?;
                if let Some((path, document)) =
                    self.documents.iter_mut().find(|(_, open)| open.uri == params.text_document.uri)
                {
                    document.had_file = path.exists();
                    params
                        .content_changes
                        .into_iter()
                        .for_each(|change| document.apply(change, self.unit));
                    (document.version, document.edited) =
                        (params.text_document.version, self.schedule.note_edit());
                }
            }
            DidCloseTextDocument::METHOD => {
                let uri = parsed::<DidCloseTextDocument>(params)?.text_document.uri;
                self.documents.retain(|_, open| open.uri != uri);
                self.schedule.note_edit();
                clear(uri);
            }
            _ => {}
        }
        Ok(())
    }

    pub fn with_features<T>(
        &self,
        file: &Path,
        review: &Review,
        use_them: impl FnOnce(Features) -> T,
    ) -> T {
        let uri_of = |path: &Path| match self.documents.get(path) {
            Some(open) => Some(open.uri.clone()),
            None => {
                let (folder, root) = self.roots.of(file)?;
                uri_of(&root.named.join(path.strip_prefix(folder).ok()?))
            }
        };
        use_them(Features { review, uri_of: &uri_of })
    }

    pub fn publish(&self, file: &Path, document: &Document) {
        let diagnostics =
            self.with_features(file, &document.review, |features| features.diagnostics());
        wire::notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(
            document.uri.clone(),
            diagnostics,
            Some(document.version),
        ));
    }
}

fn clear(uri: Uri) {
    wire::notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
}

fn watch_files() {
    let (id, method) = (String::from("clonefind/files"), DidChangeWatchedFiles::METHOD.into());
    let register_options = Some(json!({ "watchers": [{ "globPattern": "**/*" }] }));
    wire::request::<RegisterCapability>(
        id.clone(),
        RegistrationParams { registrations: vec![Registration { id, method, register_options }] },
    );
}
