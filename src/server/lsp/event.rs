//! What the other threads tell the one that holds the state.

use lsp_server::Message;

use super::reviewer::Done;

pub(super) enum Event {
    Message(Message),
    Done(Done),
    InputEnded,
}
