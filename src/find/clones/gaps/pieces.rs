//! Splits a list of pieces.

use crate::align::Match;
use crate::corpus::Span;

/// Cuts a chain before each of some sorted positions of one side.
pub(super) fn split(pieces: &[Match], side: usize, cuts: &[usize]) -> Vec<Vec<Match>> {
    let (mut parts, mut part, mut cuts) = (Vec::new(), Vec::new(), cuts.iter().peekable());
    for &piece in pieces {
        let (own, mut from) = (piece.sides()[side], 0);
        while let Some(&cut) = cuts.next_if(|&&cut| cut < own.end()) {
            let to = cut.saturating_sub(own.start());
            part.extend((from < to).then(|| piece.part(from..to)));
            parts.push(std::mem::take(&mut part));
            from = to;
        }
        part.push(piece.part(from..piece.len()));
    }
    parts.push(part);
    parts
}

/// A mismatch at the end of a piece, or one more than k, becomes part of a gap.
pub(super) fn split_at_mismatches(pieces: &[Match], mismatches: &[usize], k: usize) -> Vec<Match> {
    let (mut split, mut before) = (Vec::new(), 0);
    for piece in pieces {
        let mut keep =
            |from: usize, to: usize| split.extend((from < to).then(|| piece.part(from..to)));
        let own = &mismatches[mismatches.partition_point(|&at| at < before)
            ..mismatches.partition_point(|&at| at < before + piece.len())];
        let (mut from, mut count) = (0, 0);
        for at in own.iter().map(|at| at - before) {
            count += 1;
            if at == from || at + 1 == piece.len() || count > k {
                keep(from, at);
                (from, count) = (at + 1, 0);
            }
        }
        keep(from, piece.len());
        before += piece.len();
    }
    split
}

/// What lies in both of two ranges.
pub(super) fn within(pieces: &[Match], ranges: [Span; 2]) -> Vec<Match> {
    let inside = |piece: &Match| {
        let offset = |side: usize, at: usize| at.saturating_sub(piece.sides()[side].start());
        let start = offset(0, ranges[0].start()).max(offset(1, ranges[1].start()));
        let end = offset(0, ranges[0].end()).min(offset(1, ranges[1].end())).min(piece.len());
        (start < end).then(|| piece.part(start..end))
    };
    pieces.iter().filter_map(inside).collect()
}
