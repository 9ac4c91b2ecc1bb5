//! Lays a baseline over today's code.
//!
//! A baseline holds hashes of tokens, and an old one holds those of the tokens that its release made.
//! So the files are read once more as that release read them, and places are matched up by their bytes.

use rustc_hash::FxHashMap;

use super::Baseline;
use super::diff::accounted_for;
use crate::corpus::{Corpus, File, Span};

pub(crate) struct Accepted<'a> {
    pub baseline: &'a Baseline,
    today: &'a Corpus,
    /// The files that matter, as the baseline's release read them, if that is not as we do.
    as_written: Option<Corpus>,
    by_path: FxHashMap<String, usize>,
}

impl<'a> Accepted<'a> {
    pub fn new(baseline: &'a Baseline, today: &'a Corpus, as_written: Option<Corpus>) -> Self {
        let files = as_written.iter().flat_map(|corpus| corpus.files.iter().enumerate());
        let files = files.filter(|(_, file)| !file.span.is_empty());
        let by_path = files.map(|(index, file)| (file.path.clone(), index)).collect();
        Accepted { baseline, today, as_written, by_path }
    }

    /// Today's file at a position, and the same file as it was read then.
    fn both_files(&self, position: usize) -> Option<(&File, &File)> {
        let file = self.today.file_at(position);
        Some((file, &self.as_written.as_ref()?.files[*self.by_path.get(&file.path)?]))
    }

    /// A token's place in the corpus whose hashes the baseline has.
    pub fn locate(&self, position: usize) -> (&Corpus, usize) {
        match self.as_written.as_ref().zip(self.both_files(position)) {
            Some((corpus, (file, then))) => (corpus, then.position_at(file.place(position).0)),
            None => (self.today, position),
        }
    }

    /// For each token of `spans` in turn, whether the baseline accepts it.
    pub fn accepts(&self, spans: &[Span], across_files: bool) -> Vec<bool> {
        let Some(corpus) = &self.as_written else {
            return accounted_for(self.today, spans, &self.baseline.stretches, across_files);
        };
        // It takes in what is now layout at either end, as the accepted stretch may have.
        let widened = |span: &Span| {
            let (file, then) = self.both_files(span.start())?;
            let before = span.start().checked_sub(1).filter(|&at| at >= file.span.start());
            let start = before.map_or(then.span.start(), |at| self.locate(at).1);
            let end = if span.end() < file.span.end() {
                self.locate(span.end()).1 + 1
            } else {
                then.span.end()
            };
            Some(Span::new(start, end.max(start + 1)))
        };
        let then = Span::union(spans.iter().filter_map(widened).collect());
        let mut is_accepted = vec![false; corpus.symbols.len()];
        let verdicts = accounted_for(corpus, &then, &self.baseline.stretches, across_files);
        for (at, is_old) in then.iter().flat_map(|span| span.range()).zip(verdicts) {
            is_accepted[at] = is_old;
        }
        let accepts = |position: usize| {
            self.both_files(position).is_some() && is_accepted[self.locate(position).1]
        };
        spans.iter().flat_map(|span| span.range()).map(accepts).collect()
    }
}
