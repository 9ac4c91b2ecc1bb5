//! Shows the editor how far the first indexing is.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use lsp_server::{RequestId, Response};
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    NumberOrString, ProgressParams, ProgressParamsValue, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
};

use super::wire;
use crate::parallel::lock;
use crate::progress::Progress;

/// For the editor to accept a token. Without that, indexing is not shown.
const PATIENCE: Duration = Duration::from_secs(5);

/// The latest request for a token, and where to tell whether it was accepted.
static ASKED: Mutex<Option<(RequestId, Sender<bool>)>> = Mutex::new(None);

pub(super) fn take_answer(response: &Response) {
    if let Some((_, answer)) = lock(&ASKED).take_if(|(id, _)| *id == response.id) {
        answer.send(serde_json::json!(response)["error"].is_null()).ok();
    }
}

/// Ends the editor's display when it is dropped.
pub(super) struct Reporter<'a> {
    /// `None` unless the editor accepted it.
    token: Option<NumberOrString>,
    is_cancelled: &'a AtomicBool,
    /// Only parsing is counted, as nothing else takes long.
    total: AtomicU64,
    done: AtomicU64,
}

impl<'a> Reporter<'a> {
    pub fn begin(is_cancelled: &'a AtomicBool) -> Self {
        static BEGUN: AtomicU64 = AtomicU64::new(0);
        let name = format!("clonefind/indexing/{}", BEGUN.fetch_add(1, Relaxed));
        let token = NumberOrString::String(name.clone());
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        let (sender, answer) = channel();
        *lock(&ASKED) = Some((name.clone().into(), sender));
        wire::request::<WorkDoneProgressCreate>(name, params);
        let token = (answer.recv_timeout(PATIENCE) == Ok(true)).then_some(token);
        let reporter = Reporter { token, is_cancelled, total: 0.into(), done: 0.into() };
        reporter.send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title: "Indexing".into(),
            percentage: Some(0),
            ..Default::default()
        }));
        reporter
    }

    fn send(&self, value: WorkDoneProgress) {
        if let Some(token) = self.token.clone() {
            let value = ProgressParamsValue::WorkDone(value);
            wire::notify::<notification::Progress>(ProgressParams { token, value });
        }
    }
}

impl Progress for Reporter<'_> {
    fn start(&self, phase: &'static str, steps: u64) {
        self.total.store(if phase == "parsing" { steps } else { 0 }, Relaxed);
        self.done.store(0, Relaxed);
    }

    fn advance(&self, steps: u64) {
        let (before, total) = (self.done.fetch_add(steps, Relaxed), self.total.load(Relaxed));
        let [old, new] = [before, before + steps].map(|done| (100 * done).checked_div(total));
        if old != new {
            self.send(WorkDoneProgress::Report(WorkDoneProgressReport {
                percentage: new.map(|percent| percent as u32),
                ..Default::default()
            }));
        }
    }

    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }
}

impl Drop for Reporter<'_> {
    fn drop(&mut self) {
        self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }
}
