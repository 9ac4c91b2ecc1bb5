//! Whether a match says enough to be worth a maintainer's time. docs/noise.md gives the rules.

use std::ops::Range;

use super::Search;
use crate::corpus::{Corpus, Punctuation};
use crate::matching::join::Differences;
use crate::matching::{Class, Symbol};
use crate::token::{Marks, Role};

/// Thresholds are for regions of this length. They shrink with a smaller `--min-len`, and do not grow.
pub(super) const USUAL_LENGTH: usize = 40;
/// A region this long is no accident, whatever it holds. To turn one down would also be slow:
/// a long repetitive file would be tried against itself at every distance.
const CERTAIN_LENGTH: usize = 400;

/// What a region has to weigh, in tokens of logic.
const DEFINITION_WEIGHT: usize = 28;
const FRAGMENT_WEIGHT: usize = 35;
/// The more ragged a fragment is, the less likely it is something that one could take out.
const PER_UNCLOSED_BRACKET: usize = 8;
const PER_UNOPENED_BRACKET: usize = 4;
const PER_END_INSIDE_STATEMENT: usize = 8;

/// The different trigrams that two fragments have to share, after paying for their differences.
const FRAGMENT_VARIETY: usize = 23;
const PER_RENAMED_NAME: usize = 2;
const PER_OTHER_DIFFERENCE: usize = 3;
const LITERALS_IN_TABLE: usize = 6;
/// A function with fewer is a wrapper or an accessor.
const DEFINITION_VARIETY: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Holds a whole definition that is a clone's length by itself.
    Definition,
    /// Mostly definitions that are too short for that.
    ShortDefinitions,
    /// Statements.
    Fragment,
    /// Statements, with gaps.
    Pieces,
}

impl Shape {
    pub fn of(
        definitions: impl Iterator<Item = Range<usize>>,
        length: usize,
        min_len: usize,
    ) -> Shape {
        let (longest, total) = definitions.fold((0, 0), |(longest, total), found| {
            (found.len().max(longest), total + found.len())
        });
        if longest >= min_len {
            Shape::Definition
        } else if 2 * total > length {
            Shape::ShortDefinitions
        } else {
            Shape::Fragment
        }
    }
}

/// `sides` are the positions that match, on each side. A verbatim heart is no accident, so it needs
/// no variety around it, unless it is a run of accessors.
pub(super) fn is_worth_reporting<Positions>(
    search: &Search,
    sides: [Positions; 2],
    shape: Shape,
    differences: Differences,
    has_verbatim_heart: bool,
) -> bool
where
    Positions: Iterator<Item = usize> + Clone,
{
    let length = sides[0].clone().count();
    if length >= CERTAIN_LENGTH {
        return true;
    }
    if is_same_steps_on_other_data(search.corpus, &sides, shape, differences) {
        return false;
    }
    let needs_variety = !has_verbatim_heart || shape == Shape::ShortDefinitions;
    keeps_enough_names(shape, length, differences.names, differences.kept_names)
        && sides.into_iter().any(|side| {
            weighs_enough(search, side.clone(), length, shape)
                && (!needs_variety
                    || shares_enough(search, variety(search.corpus, side), shape, differences))
        })
}

/// Tables are also written as statements, above all in tests, and there the data is the point.
fn is_same_steps_on_other_data(
    corpus: &Corpus,
    sides: &[impl Iterator<Item = usize> + Clone; 2],
    shape: Shape,
    Differences { renamed_literals, edits, .. }: Differences,
) -> bool {
    let is_table = |side| PER_OTHER_DIFFERENCE * renamed_literals > variety(corpus, side);
    let is_in_test = |at: usize| corpus.marks[at].has(Marks::TEST);
    let is_test_step = shape == Shape::Fragment
        && renamed_literals + edits > 0
        && sides.iter().all(|side| side.clone().next().is_some_and(is_in_test));
    is_test_step || (renamed_literals >= LITERALS_IN_TABLE && sides.iter().cloned().all(is_table))
}

/// Short stretches of code look alike by chance, so the shorter a match is, the more of its
/// different names it has to keep.
pub(super) fn keeps_enough_names(shape: Shape, length: usize, names: usize, kept: usize) -> bool {
    let (percent_when_short, long_enough) = match shape {
        Shape::Definition => return true,
        Shape::ShortDefinitions => (90, CERTAIN_LENGTH),
        Shape::Fragment => (60, 100),
        Shape::Pieces => (75, 200),
    };
    let short_by = long_enough - length.clamp(USUAL_LENGTH, long_enough);
    100 * kept * (long_enough - USUAL_LENGTH) >= names * percent_when_short * short_by
}

/// Counts each use of a name, on the side that has more.
pub(super) fn keeps_half_of_its_names(left: &[Symbol], right: &[Symbol]) -> bool {
    let is_name = |symbol: &&Symbol| symbol.class() == Class::Name;
    let kept = left.iter().zip(right).filter(|(a, b)| a == b && is_name(a)).count();
    [left, right].iter().all(|side| 2 * kept >= side.iter().filter(is_name).count())
}

/// A figure for `USUAL_LENGTH`, shrunk for a smaller `min_len` and rounded down.
pub(super) fn scaled(at_usual_length: usize, min_len: usize) -> usize {
    at_usual_length * min_len.min(USUAL_LENGTH) / USUAL_LENGTH
}

fn reaches(search: &Search, amount: usize, needed_at_usual_length: usize) -> bool {
    amount * USUAL_LENGTH >= needed_at_usual_length * search.min_len().min(USUAL_LENGTH)
}

/// Declarations and data weigh a third of what logic does.
fn weighs_enough(
    search: &Search,
    region: impl Iterator<Item = usize> + Clone,
    length: usize,
    shape: Shape,
) -> bool {
    let corpus = search.corpus;
    let (mut thirds, mut unclosed, mut unopened) = (0, 0, 0);
    for position in region.clone() {
        thirds += if corpus.marks[position].role() == Role::Logic { 3 } else { 1 };
        match corpus.punctuation_at(position) {
            Punctuation::Opener => unclosed += 1,
            Punctuation::Closer if unclosed > 0 => unclosed -= 1,
            Punctuation::Closer => unopened += 1,
            _ => {}
        }
    }
    if shape == Shape::Definition {
        return 4 * length >= 5 * search.min_len()
            || reaches(search, thirds, 3 * DEFINITION_WEIGHT);
    }
    let ends =
        [(region.clone().next(), Marks::STATEMENT_START), (region.last(), Marks::STATEMENT_END)];
    let is_ragged = |(end, bound): &&(Option<usize>, Marks)| {
        end.is_some_and(|end| !corpus.marks[end].has(*bound))
    };
    let raggedness = PER_UNCLOSED_BRACKET * unclosed
        + PER_UNOPENED_BRACKET * unopened
        + PER_END_INSIDE_STATEMENT * ends.iter().filter(is_ragged).count();
    reaches(search, thirds, 3 * (FRAGMENT_WEIGHT + raggedness))
}

/// The different trigrams of shapes, outside signatures and data. A list says little, however long.
fn variety(corpus: &Corpus, region: impl Iterator<Item = usize>) -> usize {
    let (mut trigrams, mut trigram, mut is_in_body) = (Vec::new(), 0u32, false);
    for position in region {
        let marks = corpus.marks[position];
        trigram =
            (trigram << 8 | u32::from(corpus.alphabet.shape(corpus.symbols[position]))) & 0xff_ffff;
        is_in_body =
            marks.role() == Role::Logic || (is_in_body && !marks.has(Marks::DEFINITION_START));
        trigrams.extend((is_in_body && marks.role() != Role::Data).then_some(trigram));
        is_in_body &= !marks.has(Marks::DEFINITION_END);
    }
    trigrams.sort_unstable();
    trigrams.dedup();
    trigrams.len()
}

/// Merging two copies pays only if they have more in common than it takes to say how they differ.
fn shares_enough(search: &Search, variety: usize, shape: Shape, differences: Differences) -> bool {
    let Differences { names, kept_names, renamed_literals, edits } = differences;
    let (renamed, others) = (names - kept_names, renamed_literals + edits);
    if shape != Shape::Definition {
        let price = PER_RENAMED_NAME * renamed + PER_OTHER_DIFFERENCE * others;
        return reaches(search, variety.saturating_sub(price), FRAGMENT_VARIETY);
    }
    // Two thin functions that differ in a few things are siblings that share a helper or an
    // interface. Only a plain copy, or one that was renamed throughout, is a clone of one.
    reaches(search, variety, DEFINITION_VARIETY)
        || (renamed <= 1 && others == 0)
        || 5 * kept_names <= names
}
