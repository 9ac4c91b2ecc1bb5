//! Measures a match. Nothing here decides whether it is reported.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::corpus::{Corpus, Span};
use crate::find::clones::ngrams;
use crate::matching::join::Differences;
use crate::matching::{Class, Symbol};
use crate::syntax::{Marks, Role};

/// What the noise rules know of a match, beside its two sides.
#[derive(Clone, Copy)]
pub(crate) struct Features {
    pub extent: Extent,
    pub length: usize,
    pub differences: Differences,
    /// Whether it has a window in which no token differs, not even a name.
    pub has_verbatim_window: bool,
}

/// What a match is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// It holds a whole definition that is a clone's length by itself.
    Definition,
    /// It is mostly definitions that are too short for that.
    ShortDefinitions,
    Statements,
    StatementsWithGaps,
}

/// What one region holds.
#[derive(Clone, Copy, Default)]
pub(crate) struct Side {
    /// Tokens of logic.
    pub logic: usize,
    /// Data, and the tokens from the first logic of a definition to its end. That leaves out signatures.
    pub body: usize,
    /// How many of its two ends lie inside a statement.
    pub ragged_ends: usize,
    /// The different trigrams outside signatures and data. A list has few, however long it is.
    pub variety: usize,
    /// The same with signatures and data.
    pub whole_variety: usize,
}

impl Extent {
    pub fn of(
        definitions: impl Iterator<Item = Range<usize>>,
        length: usize,
        min_len: usize,
    ) -> Extent {
        let (longest, total) = definitions.fold((0, 0), |(longest, total), found| {
            (found.len().max(longest), total + found.len())
        });
        if longest >= min_len {
            Extent::Definition
        } else if total > length - total {
            Extent::ShortDefinitions
        } else {
            Extent::Statements
        }
    }
}

/// The regions that were measured lately, each in the slot of its hash. One is held against many others.
/// A side is packed, so that the table stays in the processor's cache.
pub(crate) struct Measured(Vec<(Span, [u16; 5])>);

impl Measured {
    pub fn for_corpus(corpus: &Corpus) -> Measured {
        let slots = (corpus.symbols.len() / 32).clamp(1, 1 << 14).next_power_of_two();
        Measured(vec![Default::default(); slots])
    }

    /// `region` is not empty.
    pub fn side(&mut self, corpus: &Corpus, region: Span) -> Side {
        let slot = FxBuildHasher.hash_one(region) as usize & (self.0.len() - 1);
        if self.0[slot].0 == region {
            let [logic, body, ragged_ends, variety, whole_variety] =
                self.0[slot].1.map(usize::from);
            return Side { logic, body, ragged_ends, variety, whole_variety };
        }
        let side @ Side { logic, body, ragged_ends, variety, whole_variety } =
            Side::measure(corpus, region.range());
        if region.len() <= usize::from(u16::MAX) {
            let counts = [logic, body, ragged_ends, variety, whole_variety];
            self.0[slot] = (region, counts.map(|count| count as u16));
        }
        side
    }
}

impl Side {
    pub fn measure(corpus: &Corpus, positions: impl Iterator<Item = usize> + Clone) -> Side {
        let marks_at =
            |position: Option<usize>| position.map_or(Marks::all(), |at| corpus.marks[at]);
        let (first, last) =
            (marks_at(positions.clone().next()), marks_at(positions.clone().last()));
        let mut side = Side {
            ragged_ends: usize::from(!first.intersects(Marks::STATEMENT_START))
                + usize::from(!last.intersects(Marks::STATEMENT_END)),
            ..Side::default()
        };
        let shapes = positions.clone().map(|at| corpus.alphabet.shape(corpus.symbols[at]));
        let (mut trigrams, mut is_in_body) = (ngrams::Seen::default(), false);
        let mut all_trigrams = ngrams::Seen::default();
        for (position, trigram) in positions.zip(ngrams::ending_at_each::<3>(shapes)) {
            let marks = corpus.marks[position];
            all_trigrams.insert(trigram);
            side.logic += usize::from(marks.role() == Role::Logic);
            is_in_body = marks.role() == Role::Logic
                || (is_in_body && !marks.intersects(Marks::DEFINITION_START));
            side.body += usize::from(is_in_body || marks.role() == Role::Data);
            if is_in_body && marks.role() != Role::Data {
                trigrams.insert(trigram);
            }
            is_in_body &= !marks.intersects(Marks::DEFINITION_END);
        }
        Side { variety: trigrams.count(), whole_variety: all_trigrams.count(), ..side }
    }
}

/// The different trigrams of a region, outside signatures and data.
pub(crate) fn variety(corpus: &Corpus, region: Span) -> usize {
    Side::measure(corpus, region.range()).variety
}

/// Counts each use of a name, on the side that has more.
pub(crate) fn keeps_names_in_window(left: &[Symbol], right: &[Symbol], percent: usize) -> bool {
    let is_name = |symbol: &&Symbol| symbol.class() == Class::Name;
    let kept = left.iter().zip(right).filter(|(a, b)| a == b && is_name(a)).count();
    [left, right].iter().all(|side| 100 * kept >= percent * side.iter().filter(is_name).count())
}
