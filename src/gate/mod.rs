//! Tells new code from old, against a commit, a baseline or both. `past.rs` gives the answer.

mod baseline;
pub(crate) mod comments;
mod diff;
mod fresh;
mod inventory;
mod migration;
mod parents;
mod past;
mod rewrite;
mod states;
mod unsearched;

pub(crate) use baseline::{Baseline, with_declined};
pub(crate) use fresh::Fresh;
pub(crate) use parents::{Changed, Parent};
pub(crate) use past::Past;
pub(crate) use states::{Before, States, is_in_submodule};
pub(crate) use unsearched::{blind_spots, note_left_out, warn_of_all_skipped, warn_of_skipped};
