//! Splits a list of pieces.

use crate::align::Match;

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
