//! Tells new code from old, against a commit, a baseline or both. `past.rs` gives the answer.

pub(crate) mod accepted;
mod baseline;
pub(crate) mod comments;
mod diff;
mod fresh;
mod inventory;
mod migration;
mod parents;
mod past;
pub(crate) mod pastes;
pub(crate) mod removed;
mod rewrite;
mod rules;
mod states;
mod unsearched;

pub(crate) use baseline::{Baseline, with_declined};
pub(crate) use fresh::Fresh;
pub(crate) use parents::{Changed, Parent};
pub(crate) use past::Past;
pub(crate) use states::{Before, States, is_in_submodule};
pub(crate) use unsearched::{blind_spots, refuse_unsearched, warn_of_all_skipped, warn_of_skipped};
