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
pub(crate) use hunks::{Hunk, hunks};
pub(crate) use names::respellings;
pub(crate) use pairing::Pairing;
pub(crate) use text::{Patch, Respelt, carry, carry_to};
