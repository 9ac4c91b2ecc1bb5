//! Aligns ranges of two corpora, whose symbols have different ids.

use rustc_hash::FxHashMap;

use super::aligner::Aligner;
use super::alignment::Alignment;
use super::piece::{Match, length, sides};
use crate::corpus::{Corpus, Span};
use crate::matching::Symbol;
use crate::matching::join::Encoded;

/// The alignment of two ranges that goes through a `seed`, as far as it is worth its gaps. If that takes in
/// half of each range and `may_be_whole`, the rest is lined up too.
pub(crate) fn across(
    corpora: [&Corpus; 2],
    ranges: [Span; 2],
    seed: Match,
    max_gap: usize,
    may_be_whole: bool,
) -> Alignment {
    let tokens = || (0..2).flat_map(|side| ranges[side].range().map(move |at| (corpora[side], at)));
    let (mut ids, mut shapes) = (FxHashMap::default(), Vec::new());
    let mut common = |(corpus, at): (&Corpus, usize)| {
        *ids.entry(corpus.hash_at(at)).or_insert_with(|| {
            shapes.push(corpus.shape_at(at));
            Symbol::new(corpus.symbols[at].class(), shapes.len() as u32 - 1)
        })
    };
    let symbols = Vec::from_iter(tokens().map(&mut common));
    let marks = Vec::from_iter(tokens().map(|(corpus, at)| corpus.marks[at]));
    let text = Encoded::new(&symbols, shapes.len(), |symbol| shapes[symbol.id() as usize]);
    let own = [Span::at(0, ranges[0].len()), Span::at(ranges[0].len(), ranges[1].len())];
    let moved = |piece: Match, from: [Span; 2], to: [Span; 2]| {
        let [left, right] =
            [0, 1].map(|side| piece.sides()[side].start() - from[side].start() + to[side].start());
        Match::new(left, right, piece.len())
    };

    let (mut aligner, seed) = (Aligner::new(&text, &marks, max_gap), moved(seed, ranges, own));
    let grown = aligner.grow(seed, own);
    let mut pieces = aligner.refine(&grown);
    if may_be_whole && own.iter().all(|range| 2 * length(&pieces) >= range.len()) {
        let inside = sides(&[seed]);
        let before = [0, 1].map(|side| Span::new(own[side].start(), inside[side].start()));
        let after = [0, 1].map(|side| Span::new(inside[side].end(), own[side].end()));
        pieces = aligner
            .settle(|aligner| [aligner.fill(before), vec![seed], aligner.fill(after)].concat());
    }
    let pieces = Vec::from_iter(pieces.into_iter().map(|piece| moved(piece, own, ranges)));
    Alignment::between(&pieces, |side, at| symbols[at - ranges[side].start() + own[side].start()])
}
