//! The commits of an upstream that a fork or a vendored copy lacks. docs/reference/fixes.md explains the steps.

mod commit;
mod copies;
mod hunk;

pub use commit::State;
pub(crate) use commit::{Fork, Judged, Version, has_code};
pub(crate) use copies::Copies;
