//! A corpus, with where it came from.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Corpus, FileId, Reading};
use crate::source::{Git, Scope, Skipped};
use crate::syntax::Text;

/// The files that a run read, and those that it did not.
pub(crate) struct Scanned {
    pub scope: Scope,
    pub git: Arc<Git>,
    pub reading: Reading,
    pub corpus: Corpus,
    pub skipped: Vec<Skipped>,
    pub unsupported: BTreeMap<String, usize>,
    /// The names of those that were looked for.
    pub languages: BTreeSet<String>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The patterns to exclude that no path matched.
    pub unused_excludes: Vec<String>,
}

impl Scanned {
    pub fn sorted_skipped(&self) -> Vec<Skipped> {
        let mut skipped = self.skipped.clone();
        skipped.sort();
        skipped.dedup();
        skipped
    }

    /// Tells whether the old code at a path may have moved. That of a file which still exists and was not
    /// read has not, so it must not vouch for a copy.
    pub fn may_have_moved(&self) -> impl Fn(&str) -> bool {
        let is_read = FxHashMap::from_iter(
            self.corpus.files.iter().map(|file| (&*file.path, file.is_read())),
        );
        move |path| {
            is_read.get(path).copied().unwrap_or_else(|| !self.scope.root.join(path).exists())
        }
    }

    /// Reads a file again, for the formats that show code. `None` if it is gone or has changed.
    pub fn source(&self, file: FileId) -> Option<Text> {
        let origin = &self.corpus.files[file.0].origin;
        self.decode(file, origin.read(&self.git, u32::MAX.into()).ok()?.ok()?)
    }

    /// The text of these bytes, if it is what the scan saw in the file.
    pub fn decode(&self, file: FileId, bytes: Vec<u8>) -> Option<Text> {
        let file = &self.corpus.files[file.0];
        self.reading.decode(bytes).filter(|text| text.checksum() == file.about.checksum)
    }
}
