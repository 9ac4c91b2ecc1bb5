//! Prepares a baseline for use, reading files again if it is from an earlier release.

use rustc_hash::FxHashSet;

use super::Workspace;
use crate::Error;
use crate::changes::{Accepted, Baseline};
use crate::corpus::{Corpus, Scanned};
use crate::source::{Entry, language_finder};
use crate::syntax::Edition;

impl Workspace<'_> {
    pub(super) fn baseline(&self) -> Result<Option<Baseline>, Error> {
        let path = self.options.baseline.as_ref();
        path.map(|path| Baseline::read(self.folder, path, &self.options.settings)).transpose()
    }

    /// It will be asked only about the files that hold these positions.
    pub(super) fn accepted<'a>(
        &self,
        baseline: &'a Baseline,
        scanned: &'a Scanned,
        positions: impl Iterator<Item = usize>,
    ) -> Result<Accepted<'a>, Error> {
        let corpus = &scanned.corpus;
        if baseline.edition == Edition::Current {
            return Ok(Accepted::new(baseline, corpus, None));
        }
        let (language_of, mut entries) = (language_finder(&self.options.selection)?, Vec::new());
        for id in positions.map(|position| corpus.file_id(position)).collect::<FxHashSet<_>>() {
            let file = &corpus.files[id.0];
            let language = language_of(file.path.as_ref(), &[]).unwrap_or(file.language);
            let entry = Entry::unfiltered(file.path.clone(), file.origin.clone(), language);
            entries.push(Entry { size: file.span.len() as u64, ..entry });
        }
        let mut loader = self.loader(&scanned.git)?;
        loader.reading.edition = baseline.edition;
        // What the earlier release could not read, its baseline does not hold.
        let loaded = loader.load(entries, &mut Vec::new())?;
        Ok(Accepted::new(baseline, corpus, Some(Corpus::of(loaded)?)))
    }
}
