//! Reads and writes messages. `lsp_server`'s own reader ends at the first that is malformed.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Serialize;
use serde_json::{Value, json};

use super::addresses;

const LENGTH: &[u8] = b"content-length:";
const LONGEST_HEADER: u64 = 1 << 16;
const LONGEST_MESSAGE: u64 = 1 << 30;

/// The next message that is well formed. The others get an error. `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Message> {
    loop {
        let (mut body, length) = (Vec::new(), read_headers(input)?);
        let Some(length) = length.filter(|&length| length <= LONGEST_MESSAGE) else {
            let why = "a message needs a Content-Length of at most 1 GiB";
            refuse(Value::Null, ErrorCode::ParseError, why);
            continue;
        };
        input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
        let mut value = match serde_json::from_slice::<Value>(&body) {
            Ok(value) => value,
            Err(error) => {
                refuse(Value::Null, ErrorCode::ParseError, error);
                continue;
            }
        };
        addresses::wrap_invalid(&mut value);
        let id = value["id"].clone();
        let why = match serde_json::from_value(value) {
            Ok(Message::Notification(_)) if !id.is_null() => {
                "an id is a string or a 32-bit integer"
            }
            Ok(message) => return Some(message),
            Err(_) => "this is no request, response or notification",
        };
        refuse(id, ErrorCode::InvalidRequest, why);
    }
}

/// The length that they give. It may follow the rest of an earlier message on its line.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut line, mut has_any) = (None, Vec::new(), false);
    loop {
        line.clear();
        input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        line.make_ascii_lowercase();
        if let Some(at) = memchr::memmem::rfind(&line, LENGTH) {
            length = String::from_utf8_lossy(&line[at + LENGTH.len()..]).trim().parse().ok();
        } else if line.trim_ascii().is_empty() && has_any {
            return Some(length);
        }
        has_any |= !line.trim_ascii().is_empty();
    }
}

pub(super) fn refuse(id: impl Serialize, code: ErrorCode, why: impl ToString) {
    write(json!({ "id": id, "error": { "code": code as i32, "message": why.to_string() } }));
}

pub(super) fn reply(id: RequestId, result: impl Serialize) {
    send(Response::new_ok(id, result));
}

fn send(message: impl Into<Message>) {
    write(json!(message.into()));
}

/// A client that has gone shows as the end of the input, so a failure here needs no answer.
fn write(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    addresses::unwrap_all(&mut message);
    let (body, mut out) = (message.to_string(), io::stdout().lock());
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush()).ok();
}

pub(super) fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(Notification::new(N::METHOD.into(), params));
}

/// For requests whose response is of no use to us.
pub(super) fn request<R: lsp_types::request::Request>(id: String, params: R::Params) {
    send(Request::new(id.into(), R::METHOD.into(), params));
}
