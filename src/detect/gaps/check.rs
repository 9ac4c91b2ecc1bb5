//! Holds a chain to the definition of a clone with gaps, under the best bijection for all of it.

use super::Chain;
use crate::corpus::Span;
use crate::detect::bounds::Bounds;
use crate::detect::noise::{Extent, Features};
use crate::detect::{Detector, Match};
use crate::matching::join::Differences;
use crate::matching::{Class, Comparison, Symbol, compare};
use crate::syntax::{Marks, Role};

fn length(pieces: &[Match]) -> usize {
    pieces.iter().map(|piece| piece.len()).sum()
}

fn positions(pieces: &[Match], side: usize) -> impl Iterator<Item = usize> + Clone {
    pieces.iter().flat_map(move |piece| piece.sides()[side].range())
}

fn gap(pair: &[Match]) -> usize {
    (0..2)
        .map(|side| pair[1].sides()[side].start() - pair[0].sides()[side].end())
        .max()
        .unwrap_or(0)
}

pub(super) fn verified(detector: &Detector, mut pieces: Vec<Match>) -> Option<Chain> {
    loop {
        if length(&pieces) >= detector.min_len() && !detector.settings.raw {
            snap_ends(detector, &mut pieces);
        }
        drop_weak_ends(detector, &mut pieces);
        if length(&pieces) < detector.min_len() {
            return None;
        }
        let [left, right] = [0, 1].map(|side| {
            positions(&pieces, side).map(|at| detector.text.symbols[at]).collect::<Vec<Symbol>>()
        });
        let comparison = compare(&left, &right);
        let mended = split_at_mismatches(&pieces, &comparison.mismatches, detector.k());
        if mended == pieces {
            let chain = Chain(pieces);
            return (is_clone(detector, &chain, &comparison)
                && (detector.settings.raw || passes_noise_rules(detector, &chain, &comparison)))
            .then_some(chain);
        }
        let max_gap = detector.settings.max_gap as usize;
        pieces = mended
            .chunk_by(|&a, &b| gap(&[a, b]) <= max_gap)
            .max_by_key(|part| length(part))?
            .to_vec();
    }
}

/// Makes the chain start and end with statements.
fn snap_ends(detector: &Detector, pieces: &mut Vec<Match>) {
    let bounds = |piece: &Match| Bounds::new(detector.corpus, piece.sides().map(Span::start));
    let reach = detector.noise().ends.snap_reach;
    while let Some(first) = pieces.first_mut() {
        if let Some(start) = bounds(first).snapped_start(0..first.len(), reach) {
            *first = first.part(start..first.len());
            break;
        }
        pieces.remove(0);
    }
    while let Some(last) = pieces.pop() {
        if let Some(end) = bounds(&last).snapped_end(0..last.len(), reach) {
            return pieces.push(last.part(0..end));
        }
    }
}

/// The first and last tokens of a definition stay, however few, so that a function is found whole.
fn drop_weak_ends(detector: &Detector, pieces: &mut Vec<Match>) {
    let marks = &detector.corpus.marks;
    let is_weak = |piece: Match, pair: &[Match]| {
        let check = &detector.parameters.gaps.check;
        piece.len() < detector.scaled(check.price_of_gap.max(gap(pair) / check.gap_per_end_token))
    };
    while let [.., before, last] = pieces[..]
        && is_weak(last, &[before, last])
        && !last.sides().iter().all(|side| marks[side.end() - 1].intersects(Marks::DEFINITION_END))
    {
        pieces.pop();
    }
    while let [first, after, ..] = pieces[..]
        && is_weak(first, &[first, after])
        && !first.sides().iter().all(|side| marks[side.start()].intersects(Marks::DEFINITION_START))
    {
        pieces.remove(0);
    }
}

/// A mismatch at the end of a piece, or one more than k, becomes part of a gap.
fn split_at_mismatches(pieces: &[Match], mismatches: &[usize], k: usize) -> Vec<Match> {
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

fn is_clone(detector: &Detector, chain: &Chain, comparison: &Comparison) -> bool {
    let matched = length(&chain.0) - comparison.distance();
    let shorter = chain.sides().map(Span::len).into_iter().min().unwrap_or(0);
    chain.0.len() > 1
        && matched >= detector.min_len()
        && 100 * matched >= detector.parameters.gaps.check.matched_percent * shorter
}

fn passes_noise_rules(detector: &Detector, chain: &Chain, comparison: &Comparison) -> bool {
    let (corpus, check, min_len) =
        (detector.corpus, &detector.parameters.gaps.check, detector.min_len());
    let price_of_gap =
        |pair: &[Match]| if gap(pair) > 1 { check.price_of_gap } else { check.price_of_mismatch };
    let price = chain.0.windows(2).map(price_of_gap).sum::<usize>()
        + check.price_of_mismatch * comparison.distance();
    let matched = length(&chain.0);
    let is_faithful = check.tokens_per_price_in_definition * price <= matched;
    let is_lightly_edited =
        price <= check.light_price && 100 * matched >= check.light_length_percent * min_len;
    let extent = match chain.sides().iter().all(|&side| corpus.has_definition_ends(side)) {
        true if is_faithful || is_lightly_edited => Extent::Definition,
        _ => Extent::StatementsWithGaps,
    };

    let needs_no_cut =
        |side: &Span| Bounds::new(corpus, [side.start(); 2]).needs_no_cut(&(0..side.len()));
    let is_informative = |side: &Span| side.range().any(|at| detector.windows.is_informative(at));
    let logic =
        || positions(&chain.0, 0).filter(|&at| corpus.marks[at].role() == Role::Logic).count();
    let mut differences =
        Differences { edits: comparison.distance() + chain.0.len() - 1, ..Differences::default() };
    comparison
        .bijection
        .iter()
        .for_each(|(from, to)| differences.count(from.class() == Class::Name, from == to));
    let measure = || {
        let sides = [0, 1].map(|side| positions(&chain.0, side));
        Features::measure(corpus, sides, extent, differences, false)
    };
    (extent == Extent::Definition
        || (check.tokens_per_price * price <= matched
            && matched >= min_len + price
            && 100 * logic() >= check.logic_percent * matched))
        && chain.sides().iter().all(|side| is_informative(side) && needs_no_cut(side))
        && detector.noise().passes((extent, matched, differences), min_len, measure)
}
