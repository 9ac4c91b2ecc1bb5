//! Which tokens of two regions face each other, and which of those differ.

use super::Match;
use super::finding::between;
use crate::corpus::Span;
use crate::matching::{Symbol, compare};

/// How a region lines up with its reference.
pub(crate) struct Correspondence {
    /// The positions that face each other, the reference's first.
    pub facing: Vec<[usize; 2]>,
    /// Indices into `facing`.
    pub mismatches: Vec<usize>,
    pub bijection: Vec<(Symbol, Symbol)>,
    /// What each side has between two pieces.
    pub gaps: Vec<[Span; 2]>,
}

impl Correspondence {
    /// Compares pieces under one bijection. `seen_as` gives the symbol that the matcher saw.
    pub fn of(pieces: &[Match], seen_as: impl Fn(usize) -> Symbol) -> Correspondence {
        let pairs = |piece: &Match| {
            let [left, right] = piece.sides();
            left.range().zip(right.range()).map(<[usize; 2]>::from)
        };
        let mut facing = Vec::with_capacity(pieces.iter().map(|piece| piece.len()).sum());
        pieces.iter().for_each(|piece| facing.extend(pairs(piece)));
        let [left, right] =
            [0, 1].map(|side| facing.iter().map(|pair| seen_as(pair[side])).collect::<Vec<_>>());
        let comparison = compare(&left, &right);
        let gaps = pieces
            .windows(2)
            .map(between)
            .filter(|gap| gap.iter().any(|side| !side.is_empty()))
            .collect();
        Correspondence {
            facing,
            mismatches: comparison.mismatches,
            bijection: comparison.bijection,
            gaps,
        }
    }
}
