//! Tells new code from old, against a commit's parents or a baseline.

mod accepted;
mod baseline;
mod diff;
mod fresh;
mod inventory;
mod parents;
mod rewrite;

pub(crate) use accepted::Accepted;
pub(crate) use baseline::{Baseline, duplicated_spans, may_have_moved, with_declined};
pub(crate) use fresh::{Fresh, lead_with_new};
pub(crate) use inventory::{Inventory, hashed_lines};
pub(crate) use parents::{Changed, Parent};
