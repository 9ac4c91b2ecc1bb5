//! How two regions line up: one bijection, and the edits that are left.

use super::piece::{Match, between, length, positions};
use crate::corpus::Span;
use crate::matching::{Comparison, Symbol, compare};

/// Shorter code is alike by chance.
const SHORTEST_MOVED: usize = 4;
/// Code that moved is looked for this many gaps away.
const FARTHEST_MOVE: usize = 16;

#[derive(Default)]
pub(crate) struct Alignment {
    /// The positions that face each other, in order.
    pub facing: Vec<[usize; 2]>,
    /// Indices into `facing`.
    pub mismatches: Vec<usize>,
    pub bijection: Vec<(Symbol, Symbol)>,
    /// What each side has between two pieces: a deletion, an insertion, or both.
    pub gaps: Vec<[Span; 2]>,
    /// For each gap, whether the other side has its code in another.
    pub is_moved: Vec<bool>,
}

impl Alignment {
    /// Finds the best bijection for some pieces. `seen_as` gives the symbol at a position.
    pub fn of(pieces: &[Match], seen_as: impl Fn(usize) -> Symbol) -> Alignment {
        let mut facing = Vec::with_capacity(length(pieces));
        facing.extend(positions(pieces, 0).zip(positions(pieces, 1)).map(<[usize; 2]>::from));
        let [left, right] =
            [0, 1].map(|side| Vec::from_iter(facing.iter().map(|pair| seen_as(pair[side]))));
        let Comparison { bijection, mismatches } = compare(&left, &right);
        let gaps = Vec::from_iter(
            pieces.windows(2).map(between).filter(|gap| gap.iter().any(|side| !side.is_empty())),
        );
        let is_same = |left: Span, right: Span| {
            let mut pairs = left.range().zip(right.range()).map(|(a, b)| (seen_as(a), seen_as(b)));
            left.len() == right.len()
                && left.len() >= SHORTEST_MOVED
                && pairs.all(|pair| pair.0 == pair.1 || bijection.contains(&pair))
        };
        let has_moved = |(index, &[left, right]): (usize, &[Span; 2])| {
            let mut near =
                gaps.iter().skip(index.saturating_sub(FARTHEST_MOVE)).take(2 * FARTHEST_MOVE + 1);
            near.any(|other| is_same(left, other[1]) || is_same(other[0], right))
        };
        let is_moved = gaps.iter().enumerate().map(has_moved).collect();
        Alignment { facing, mismatches, bijection, gaps, is_moved }
    }
}
