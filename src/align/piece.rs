//! The pieces of an alignment, and their measures.

use crate::corpus::Span;
use crate::matching::{Comparison, Symbol, compare};

/// Two equally long regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Match {
    left: Span,
    right: u32,
}

impl Match {
    pub fn new(left: usize, right: usize, length: usize) -> Match {
        Match { left: Span::at(left, length), right: right as u32 }
    }

    pub fn len(self) -> usize {
        self.left.len()
    }

    pub fn sides(self) -> [Span; 2] {
        [self.left, Span::at(self.right as usize, self.len())]
    }

    /// `range` counts from the start of each side.
    pub fn part(self, range: std::ops::Range<usize>) -> Match {
        Match::new(self.left.start() + range.start, self.right as usize + range.start, range.len())
    }

    pub fn flipped(self) -> Match {
        Match::new(self.right as usize, self.left.start(), self.len())
    }
}

/// What each side has between two pieces.
pub(crate) fn between(pair: &[Match]) -> [Span; 2] {
    [0, 1].map(|side| Span::new(pair[0].sides()[side].end(), pair[1].sides()[side].start()))
}

/// What two ranges have before two spans inside them, and after.
pub(crate) fn around(inside: [Span; 2], ranges: [Span; 2]) -> [[Span; 2]; 2] {
    let before = [0, 1].map(|side| Span::new(ranges[side].start(), inside[side].start()));
    [before, [0, 1].map(|side| Span::new(inside[side].end(), ranges[side].end()))]
}

pub(crate) fn length(pieces: &[Match]) -> usize {
    pieces.iter().map(|piece| piece.len()).sum()
}

pub(crate) fn positions(pieces: &[Match], side: usize) -> impl Iterator<Item = usize> + Clone {
    pieces.iter().flat_map(move |piece| piece.sides()[side].range())
}

/// The best bijection for some pieces of one text.
pub(crate) fn compared(pieces: &[Match], symbols: &[Symbol]) -> Comparison {
    let side = |side| Vec::from_iter(positions(pieces, side).map(|at| symbols[at]));
    compare(&side(0), &side(1))
}

/// From the first piece to the last. There has to be one.
pub(crate) fn sides(pieces: &[Match]) -> [Span; 2] {
    let (first, last) = (pieces[0].sides(), pieces[pieces.len() - 1].sides());
    [0, 1].map(|side| first[side].hull(last[side]))
}

pub(crate) fn gap(pair: &[Match]) -> usize {
    let [left, right] = between(pair);
    left.len().max(right.len())
}
