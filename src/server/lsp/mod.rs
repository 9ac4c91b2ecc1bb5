//! The Language Server Protocol, for editors.
//!
//! One thread reads messages and one reviews files, a job at a time. This one holds the state, so it
//! can answer and cancel while they work.

mod client;
mod dispatch;
mod documents;
mod messages;
mod progress;
mod requests;
mod review;
mod reviewer;
mod roots;
mod schedule;
mod similar;
mod state;
mod wire;

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};

use lsp_server::{ErrorCode, Message, Request};
use lsp_types::{
    InitializeResult, OneOf, PositionEncodingKind, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions, WorkspaceFoldersServerCapabilities,
    WorkspaceServerCapabilities,
};

use super::{Configure, Folder, private_cache};
use crate::Error;
use crate::parallel::lock;
use crate::report::ColumnUnit;
use client::Client;
use reviewer::Job;
use roots::Roots;
use state::{Event, State};

/// Serves `paths`, or else the editor's folders. Tells whether the editor said goodbye.
pub(crate) fn serve(
    paths: &[PathBuf],
    current: &Path,
    configure: &Configure,
) -> Result<bool, Error> {
    paths.iter().try_for_each(|path| Folder::open(path, configure.clone()).map(drop))?;
    let (sender, events) = channel();
    let to_state = sender.clone();
    let read = move || {
        let mut input = std::io::stdin().lock();
        loop {
            match Message::read(&mut input) {
                Ok(Some(message)) => _ = to_state.send(Event::Message(message)),
                Err(error) if error.kind() == std::io::ErrorKind::InvalidData => {
                    messages::warn(&format!("ignored a malformed message: {error:.300}"))
                }
                Ok(None) | Err(_) => break,
            }
        }
        to_state.send(Event::InputEnded).ok();
    };
    let no_thread = |error| Error::new(format!("cannot start a thread: {error}"));
    std::thread::Builder::new().spawn(read).map_err(no_thread)?;

    let Some((client, unit)) = initialise(&events) else { return Ok(false) };
    let paths = Vec::from_iter(paths.iter().map(|path| current.join(path)));
    let roots = Roots::new(&paths, &client, configure.clone());
    let (jobs, inbox) = channel::<Job>();
    let work = move || {
        for job in inbox {
            let done = lock(&job.reviewer).work(&job);
            sender.send(Event::Done(done)).ok();
        }
    };
    let worker = std::thread::Builder::new().spawn(work).map_err(no_thread)?;

    let mut state = State::new(roots, unit, client);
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
    let ended = worker.join();
    private_cache::remove();
    ended.map_err(|_| Error::new("the thread that reviews files has failed"))?;
    Ok(state.is_shut_down)
}

/// Waits for an `initialize` that is well formed, and answers it.
fn initialise(events: &Receiver<Event>) -> Option<(Client, ColumnUnit)> {
    let (id, client): (_, Client) = loop {
        let Request { id, method, params } = match events.recv().ok()? {
            Event::Message(Message::Request(request)) => request,
            Event::Message(Message::Notification(note)) if note.method == "exit" => return None,
            Event::InputEnded => return None,
            _ => continue,
        };
        if method != "initialize" {
            wire::refuse(id, ErrorCode::ServerNotInitialized, "send `initialize` first");
            continue;
        }
        match serde_json::from_value(params) {
            Ok(client) => break (id, client),
            Err(error) => wire::refuse(id, ErrorCode::InvalidParams, error),
        }
    };
    let (encoding, unit) = client.encoding();
    let version = Some(env!("CARGO_PKG_VERSION").into());
    let server_info = Some(ServerInfo { name: "clonefind".into(), version });
    wire::reply(id, InitializeResult { capabilities: capabilities(encoding), server_info });
    Some((client, unit))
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
        execute_command_provider: Some(lsp_types::ExecuteCommandOptions {
            commands: vec![similar::COMMAND.into()],
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        ..ServerCapabilities::default()
    }
}
