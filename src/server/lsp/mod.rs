//! The Language Server Protocol, for editors.
//!
//! One thread reads messages and one reviews files, a job at a time. This one holds the state, so it
//! can answer and cancel while they work.

mod documents;
mod features;
mod progress;
mod requests;
mod reviewer;
mod schedule;
mod state;
mod wire;

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};

use lsp_server::{ErrorCode, Message, Request, Response};
use lsp_types::{
    InitializeParams, InitializeResult, OneOf, PositionEncodingKind, ServerCapabilities,
    ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};

use super::{Configure, Folder};
use crate::Error;
use crate::report::ColumnUnit;
use reviewer::{Done, Job, Reviewer};
use state::{Root, State};

enum Event {
    Message(Message),
    Done(Done),
    InputEnded,
}

/// Serves `paths`, or else the editor's folders, or else `current`. Tells whether the editor said goodbye.
pub(crate) fn serve(
    paths: &[PathBuf],
    current: PathBuf,
    configure: &Configure,
) -> Result<bool, Error> {
    paths.iter().try_for_each(|path| Folder::open(path, configure.clone()).map(drop))?;
    let (sender, events) = channel();
    let to_state = sender.clone();
    let read = move || {
        let mut input = std::io::stdin().lock();
        while wire::read(&mut input)
            .is_some_and(|message| to_state.send(Event::Message(message)).is_ok())
        {}
        to_state.send(Event::InputEnded).ok();
    };
    let no_thread = |error| Error::new(format!("cannot start a thread: {error}"));
    std::thread::Builder::new().spawn(read).map_err(no_thread)?;

    let open = |params: &InitializeParams| {
        #[allow(deprecated, reason = "some editors send only `rootUri`")]
        let uris: Vec<_> = match &params.workspace_folders {
            Some(folders) if !folders.is_empty() => {
                folders.iter().map(|folder| &folder.uri).collect()
            }
            _ => params.root_uri.iter().collect(),
        };
        let choices = [
            paths.iter().map(|path| current.join(path)).collect(),
            uris.into_iter().filter_map(documents::path_of).collect(),
            vec![current.clone()],
        ];
        let named = choices.into_iter().find(|paths| !paths.is_empty()).unwrap_or_default();
        named
            .into_iter()
            .map(|path| Ok((Folder::open(&path, configure.clone())?, path)))
            .collect::<Result<Vec<_>, Error>>()
    };
    let Some((params, unit, folders)) = initialise(&events, open) else { return Ok(false) };
    let roots = folders
        .iter()
        .map(|(folder, named)| Root { named: named.clone(), path: folder.path.clone() })
        .collect();
    let (jobs, inbox) = channel();
    let reviewers = folders.into_iter().map(|(folder, _)| Reviewer::new(folder)).collect();
    let worker = std::thread::Builder::new()
        .spawn(move || work(reviewers, unit, &inbox, &sender))
        .map_err(no_thread)?;

    let mut state = State::new(roots, unit, &params.capabilities);
    while !state.has_ended && !worker.is_finished() {
        state.answer_waiting();
        state.next_job().into_iter().for_each(|job| _ = jobs.send(job));
        let first = match events.recv_timeout(state.patience()) {
            Err(RecvTimeoutError::Disconnected) => Some(Event::InputEnded),
            event => event.ok(),
        };
        // Edits that have piled up get one review.
        first.into_iter().chain(events.try_iter()).for_each(|event| state.handle(event));
    }
    state.cancel_job();
    drop(jobs);
    worker.join().map_err(|_| Error::new("the thread that reviews files has failed"))?;
    Ok(state.is_shut_down)
}

fn work(
    mut reviewers: Vec<Reviewer>,
    unit: ColumnUnit,
    jobs: &Receiver<Job>,
    events: &Sender<Event>,
) {
    for job in jobs {
        events.send(Event::Done(reviewers[job.folder].work(&job, unit))).ok();
    }
}

/// Waits for an `initialize` whose folders can be opened, and answers it.
fn initialise<T>(
    events: &Receiver<Event>,
    open: impl Fn(&InitializeParams) -> Result<T, Error>,
) -> Option<(InitializeParams, ColumnUnit, T)> {
    loop {
        let Request { id, method, params } = match events.recv().ok()? {
            Event::Message(Message::Request(request)) => request,
            Event::Message(Message::Notification(notification))
                if notification.method == "exit" =>
            {
                return None;
            }
            Event::InputEnded => return None,
            _ => continue,
        };
        if method != "initialize" {
            wire::send(Response::new_err(
                id,
                ErrorCode::ServerNotInitialized as i32,
                "send `initialize` first".into(),
            ));
            continue;
        }
        let params = serde_json::from_value::<InitializeParams>(params)
            .map_err(|error| Error::new(error.to_string()));
        match params.and_then(|params| Ok((open(&params)?, params))) {
            Err(error) => wire::send(Response::new_err(
                id,
                ErrorCode::InvalidParams as i32,
                error.to_string(),
            )),
            Ok((opened, params)) => {
                let (encoding, unit) = choose_encoding(&params);
                let server_info = Some(ServerInfo {
                    name: "clonefind".into(),
                    version: Some(env!("CARGO_PKG_VERSION").into()),
                });
                wire::send(Response::new_ok(
                    id,
                    InitializeResult { capabilities: capabilities(encoding), server_info },
                ));
                return Some((params, unit, opened));
            }
        }
    }
}

/// The editor lists what it prefers first.
fn choose_encoding(params: &InitializeParams) -> (PositionEncodingKind, ColumnUnit) {
    let known = [
        (PositionEncodingKind::UTF16, ColumnUnit::Utf16),
        (PositionEncodingKind::UTF8, ColumnUnit::Utf8),
        (PositionEncodingKind::UTF32, ColumnUnit::CodePoint),
    ];
    let mut offered = params
        .capabilities
        .general
        .iter()
        .flat_map(|general| general.position_encodings.iter().flatten());
    offered
        .find_map(|offered| known.iter().find(|(kind, _)| kind == offered))
        .unwrap_or(&known[0])
        .clone()
}

fn capabilities(encoding: PositionEncodingKind) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(lsp_types::SaveOptions::default().into()),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(encoding),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        ..ServerCapabilities::default()
    }
}
