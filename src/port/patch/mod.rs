//! Carries an edit from one place to another: a three-way merge of tokens under one bijection.
//!
//! The three are the old code, the new code and the target. All hunks go, or none. docs/reference/fixes.md lists
//! the checks.

mod edit;
mod hunks;
mod names;
mod pairing;
mod text;

pub(crate) use edit::{Edit, at_least_a_token};
pub(crate) use hunks::{Hunk, hunks, is_written};
pub(crate) use names::{Respelt, respellings};
pub(crate) use pairing::{Pairing, occurrences};
pub(crate) use text::{Patch, carry, carry_to, read_patched};
