//! Holds a file against its counterpart in a mirror or a fork, and carries edits from one to the other.
//!
//! `parts` pairs the functions up, and `correspondence` lines each pair up with the aligner. `dialect`
//! learns what the two sides always write differently. With that, `places` tells where a hunk belongs,
//! and `writing` makes the patch.

mod correspondence;
mod dialect;
mod edited;
mod parts;
mod places;
mod waiting;
mod writing;

pub(crate) use correspondence::Correspondence;
pub(crate) use dialect::Dialect;
pub(crate) use edited::{Edited, whole_line_hunks};
pub(crate) use parts::Sketch;
pub(crate) use places::{Place, Places};
