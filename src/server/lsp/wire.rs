//! Sends messages to the editor.

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};

/// An editor that has gone shows as the end of the input, so a failure here needs no answer.
fn send(message: impl Into<Message>) {
    message.into().write(&mut std::io::stdout().lock()).ok();
}

pub(super) fn refuse(id: RequestId, code: ErrorCode, why: impl ToString) {
    send(Response::new_err(id, code as i32, why.to_string()));
}

pub(super) fn reply(id: RequestId, result: impl serde::Serialize) {
    send(Response::new_ok(id, result));
}

pub(super) fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.into(), params));
}

pub(super) fn request<R: lsp_types::request::Request>(id: String, params: R::Params) {
    send(Request::new(id.into(), R::METHOD.into(), params));
}
