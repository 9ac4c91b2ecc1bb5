//! Whether a match says enough to be worth a maintainer's time. docs/noise.md gives the rules.

use std::ops::Range;

use super::Search;
use crate::corpus::Punctuation;
use crate::token::Role;

/// Thresholds are for regions of this length. They shrink with a smaller `--min-len`, and do not grow.
const USUAL_LENGTH: usize = 40;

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

/// Declarations and data count for less than logic, and a region that stops in the middle of a
/// bracket is less likely to be something that one could take out.
pub(super) fn weighs_enough(
    search: &Search,
    region: impl Iterator<Item = usize> + Clone,
    shape: Shape,
) -> bool {
    if shape == Shape::Definition && 4 * region.clone().count() >= 5 * search.min_len() {
        return true;
    }
    let corpus = search.corpus;
    let (mut thirds, mut unclosed, mut unopened) = (0, 0, 0);
    for position in region {
        thirds += if corpus.marks[position].role() == Role::Logic { 3 } else { 1 };
        match corpus.punctuation_at(position) {
            Punctuation::Opener => unclosed += 1,
            Punctuation::Closer if unclosed > 0 => unclosed -= 1,
            Punctuation::Closer => unopened += 1,
            _ => {}
        }
    }
    let needed = match shape {
        Shape::Definition => 28,
        _ => 34 + 8 * unclosed + 4 * unopened,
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
