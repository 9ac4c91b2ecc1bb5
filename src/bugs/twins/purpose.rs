//! Tells from a whole change what one of its edits is for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Hunk;
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::syntax::Role;

/// Code has moved if most of its runs of this many tokens are on the other side of another hunk.
const RUN: usize = 5;

#[derive(Clone, Copy, Default)]
pub(super) struct Purpose {
    pub moves_code: bool,
    /// It uses a name that the change brings in elsewhere too, such as a new helper or parameter.
    pub uses_fresh_name: bool,
    pub is_in_logic: bool,
    /// How many small edits the whole change has.
    pub edits_in_change: usize,
}

/// What all hunks of a change remove and add.
pub(super) struct Survey<'a> {
    corpora: [&'a Corpus; 2],
    /// For each side: how many hunks have each run, and each name.
    counts: [FxHashMap<u64, usize>; 2],
    /// Those in the changed files.
    old_spellings: FxHashSet<u64>,
}

impl<'a> Survey<'a> {
    pub fn of<'b>(
        corpora: [&'a Corpus; 2],
        old_files: impl Iterator<Item = Span>,
        hunks: impl Iterator<Item = &'b Hunk>,
    ) -> Self {
        let old_spellings =
            old_files.flat_map(Span::range).map(|at| corpora[0].hash_at(at)).collect();
        let mut survey = Survey { corpora, counts: Default::default(), old_spellings };
        for hunk in hunks {
            for (side, span) in [hunk.old, hunk.new].into_iter().enumerate() {
                let keys: FxHashSet<u64> =
                    survey.runs(side, span).chain(survey.names(side, span)).collect();
                keys.into_iter().for_each(|key| *survey.counts[side].entry(key).or_default() += 1);
            }
        }
        survey
    }

    fn runs(&self, side: usize, span: Span) -> impl Iterator<Item = u64> + use<'a> {
        let corpus = self.corpora[side];
        (span.start()..(span.end() + 1).saturating_sub(RUN))
            .map(move |at| corpus.content_hash(Span::at(at, RUN)))
    }

    fn names(&self, side: usize, span: Span) -> impl Iterator<Item = u64> + use<'a> {
        let corpus = self.corpora[side];
        span.range()
            .filter(move |&at| corpus.symbols[at].class() == Class::Name)
            .map(move |at| corpus.hash_at(at))
    }

    pub fn purpose(&self, edit: &[Hunk], edits_in_change: usize) -> Purpose {
        let spans = |side: usize| edit.iter().map(move |hunk| [hunk.old, hunk.new][side]);
        // In how many hunks outside this edit.
        let elsewhere = |side: usize, key: u64| {
            let has = |&span: &Span| {
                self.runs(side, span).chain(self.names(side, span)).any(|own| own == key)
            };
            self.counts[side]
                .get(&key)
                .map_or(0, |count| count.saturating_sub(spans(side).filter(has).count()))
        };
        let has_moved = |side: usize| {
            let runs: Vec<u64> = spans(side).flat_map(|span| self.runs(side, span)).collect();
            2 * runs.iter().filter(|&&run| elsewhere(1 - side, run) > 0).count() > runs.len()
        };
        let mut fresh = spans(1)
            .flat_map(|span| self.names(1, span))
            .filter(|name| !self.old_spellings.contains(name));
        let is_logic = |side: usize| {
            spans(side)
                .flat_map(Span::range)
                .any(|at| self.corpora[side].marks[at].role() == Role::Logic)
        };
        Purpose {
            moves_code: has_moved(0) || has_moved(1),
            uses_fresh_name: fresh.any(|name| elsewhere(1, name) > 0),
            is_in_logic: is_logic(0) || is_logic(1),
            edits_in_change,
        }
    }
}
