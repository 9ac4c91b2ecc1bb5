//! Files that a team keeps in step: the edits that a side lacks, and where the sides have drifted apart.
//!
//! docs/reference/fixes.md says what counts as shared code.

mod drift;
mod lacking;
mod sides;
mod verdict;

pub(crate) use drift::{Drifted, drift};
pub(crate) use lacking::lacking_edits;
