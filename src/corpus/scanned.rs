//! A corpus, with where it came from.

use std::collections::BTreeMap;

use super::{Corpus, FileId};
use crate::source::{Git, Scope, Skipped};
use crate::syntax::Text;

/// The files that a run read, and those that it did not.
pub(crate) struct Scanned {
    pub scope: Scope,
    pub git: Git,
    pub corpus: Corpus,
    pub skipped: Vec<Skipped>,
    pub unsupported: BTreeMap<String, usize>,
    pub warnings: Vec<String>,
}

impl Scanned {
    pub fn sorted_skipped(&self) -> Vec<Skipped> {
        let mut skipped = self.skipped.clone();
        skipped.sort();
        skipped.dedup();
        skipped
    }

    /// Reads a file again, for the formats that show code. `None` if it can no longer be read.
    pub fn source(&self, file: FileId) -> Option<Text> {
        Text::decode(self.corpus.files[file.0].origin.read(&self.git, u32::MAX.into()).ok()?.ok()?)
    }
}
