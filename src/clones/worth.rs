//! Whether a match says enough to be worth a maintainer's time. docs/noise.md gives the rules.

use std::ops::Range;

use super::Search;
use crate::corpus::{Punctuation, mix};
use crate::matching::{Class, Symbol};
use crate::token::{Marks, Role};

/// Thresholds are for regions of this length. They shrink with a smaller `--min-len`, and do not grow.
pub(super) const USUAL_LENGTH: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Holds a whole definition that is a clone's length by itself.
    Definition,
    /// Mostly definitions that are too short for that, such as accessors.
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

/// What a region of the usual length has to weigh, in tokens of logic.
const DEFINITION_WEIGHT: usize = 28;
const FRAGMENT_WEIGHT: usize = 35;
/// The more ragged a fragment is, the less likely it is something that one could take out.
const PER_UNCLOSED_BRACKET: usize = 8;
const PER_UNOPENED_BRACKET: usize = 4;
const PER_END_INSIDE_STATEMENT: usize = 8;
/// Shorter statements, such as `break;`, recur in any code.
const SHORTEST_ROW: usize = 8;
/// A longer region passes unweighed.
const TOKENS_TO_WEIGH: usize = 400;

/// Declarations, data, and statements that only repeat an earlier one's shape count a third.
pub(super) fn weighs_enough(
    search: &Search,
    region: impl Iterator<Item = usize> + Clone,
    shape: Shape,
) -> bool {
    let (corpus, length) = (search.corpus, region.clone().count());
    if length > TOKENS_TO_WEIGH
        || (shape == Shape::Definition && 4 * length >= 5 * search.min_len())
    {
        return true;
    }
    let (mut thirds, mut unclosed, mut unopened) = (0, 0, 0);
    let (mut rows, mut row, mut row_length, mut row_thirds) = (Vec::new(), 0, 0, 0);
    for position in region.clone() {
        match corpus.punctuation_at(position) {
            Punctuation::Opener => unclosed += 1,
            Punctuation::Closer if unclosed > 0 => unclosed -= 1,
            Punctuation::Closer => unopened += 1,
            _ => {}
        }
        let marks = corpus.marks[position];
        if marks.has(Marks::STATEMENT_START) {
            (row, row_length, row_thirds) = (0, 0, 0);
        }
        let weight = if marks.role() == Role::Logic { 3 } else { 1 };
        (thirds, row_length, row_thirds) = (thirds + weight, row_length + 1, row_thirds + weight);
        row = mix(row, corpus.alphabet.shape(corpus.symbols[position]).into());
        if marks.has(Marks::STATEMENT_END) && row_length >= SHORTEST_ROW {
            thirds -= if rows.contains(&row) { row_thirds - row_length } else { 0 };
            rows.push(std::mem::take(&mut row));
            (row_length, row_thirds) = (0, 0);
        }
    }
    let ends =
        [(region.clone().next(), Marks::STATEMENT_START), (region.last(), Marks::STATEMENT_END)];
    let ragged_ends = ends
        .iter()
        .filter(|(end, bound)| end.is_some_and(|end| !corpus.marks[end].has(*bound)))
        .count();
    let needed = match shape {
        Shape::Definition => DEFINITION_WEIGHT,
        _ => {
            FRAGMENT_WEIGHT
                + PER_UNCLOSED_BRACKET * unclosed
                + PER_UNOPENED_BRACKET * unopened
                + PER_END_INSIDE_STATEMENT * ragged_ends
        }
    };
    thirds * USUAL_LENGTH >= 3 * needed * search.min_len().min(USUAL_LENGTH)
}

/// Short stretches of code look alike by chance, so the shorter a match is, the more of its names
/// it has to keep. `name_pairs` counts the different pairs of names, and those that are one name.
pub(super) fn keeps_enough_names(
    shape: Shape,
    length: usize,
    name_pairs: impl FnOnce() -> (usize, usize),
) -> bool {
    let (percent_when_short, long_enough) = match shape {
        Shape::Definition => return true,
        Shape::ShortDefinitions => (90, 400),
        Shape::Fragment => (60, 100),
        Shape::Pieces => (75, 200),
    };
    let short_by = long_enough - length.clamp(USUAL_LENGTH, long_enough);
    short_by == 0 || {
        let (all, kept) = name_pairs();
        100 * kept * (long_enough - USUAL_LENGTH) >= all * percent_when_short * short_by
    }
}

/// Counts each use of a name, on the side that has more.
pub(super) fn keeps_half_of_its_names(left: &[Symbol], right: &[Symbol]) -> bool {
    let is_name = |symbol: &&Symbol| symbol.class() == Class::Name;
    let kept = left.iter().zip(right).filter(|(a, b)| a == b && is_name(a)).count();
    [left, right].iter().all(|side| 2 * kept >= side.iter().filter(is_name).count())
}
