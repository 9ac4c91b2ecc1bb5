//! Aligns ranges of two corpora, whose symbols have different ids.

use rustc_hash::FxHashMap;

use super::aligner::Aligner;
use super::alignment::Alignment;
use super::piece::Match;
use crate::corpus::{Corpus, Span};
use crate::matching::Symbol;
use crate::matching::join::Encoded;
use crate::syntax::Marks;

/// Some tokens of each corpus, as one text with ids of its own.
#[derive(Default)]
struct Joined {
    symbols: Vec<Symbol>,
    marks: Vec<Marks>,
    /// By id.
    shapes: Vec<u8>,
    sides: [Span; 2],
}

impl Joined {
    fn of(corpora: [&Corpus; 2], positions: [impl Iterator<Item = usize>; 2]) -> Joined {
        let (mut all, mut ids) = (Joined::default(), FxHashMap::default());
        for (side, (corpus, positions)) in corpora.into_iter().zip(positions).enumerate() {
            let start = all.symbols.len();
            for at in positions {
                all.marks.push(corpus.marks[at]);
                all.symbols.push(*ids.entry(corpus.hash_at(at)).or_insert_with(|| {
                    all.shapes.push(corpus.shape_at(at));
                    Symbol::new(corpus.symbols[at].class(), all.shapes.len() as u32 - 1)
                }));
            }
            all.sides[side] = Span::new(start, all.symbols.len());
        }
        all
    }

    fn encoded(&self) -> Encoded<'_> {
        Encoded::new(&self.symbols, self.shapes.len(), |symbol| self.shapes[symbol.id() as usize])
    }
}

/// Lines up all of two sorted lists of positions, which may leave code out. Gives the pairs that face
/// each other, each with whether it is a mismatch.
pub(crate) fn whole_across(
    corpora: [&Corpus; 2],
    positions: [&[usize]; 2],
) -> Vec<([usize; 2], bool)> {
    let tokens = Joined::of(corpora, positions.map(|list| list.iter().copied()));
    let pieces = Aligner::new(&tokens.encoded(), &tokens.marks, 0).whole(tokens.sides);
    let Alignment { facing, mismatches, .. } = Alignment::of(&pieces, |at| tokens.symbols[at]);
    let back = |(index, pair): (usize, [usize; 2])| {
        let pair = [0, 1].map(|side| positions[side][pair[side] - tokens.sides[side].start()]);
        (pair, mismatches.binary_search(&index).is_ok())
    };
    facing.into_iter().enumerate().map(back).collect()
}

/// The pieces of all of two ranges. It reads only those, however large the corpora are.
pub(crate) fn pieces_across(corpora: [&Corpus; 2], ranges: [Span; 2]) -> Vec<Match> {
    if ranges.iter().any(|range| range.is_empty()) {
        return Vec::new();
    }
    let tokens = Joined::of(corpora, ranges.map(Span::range));
    let pieces = Aligner::new(&tokens.encoded(), &tokens.marks, 0).whole(tokens.sides);
    let back = |piece: Match| {
        let [left, right] =
            [0, 1].map(|side| piece.sides()[side].moved(tokens.sides[side], ranges[side]));
        Match::new(left.start(), right.start(), piece.len())
    };
    pieces.into_iter().map(back).collect()
}
