//! Holds a chain to the definition of a clone with gaps, under the best bijection for all of it.

use super::Chain;
use crate::clones::bounds::Bounds;
use crate::clones::worth::{self, Shape};
use crate::clones::{Match, Search};
use crate::corpus::Span;
use crate::matching::join::Differences;
use crate::matching::{Class, Comparison, Symbol, compare};
use crate::token::{Marks, Role};

const LEAST_PERCENT_MATCHED: usize = 70;
/// Each gap and each mismatch is a chance to line unrelated code up, and costs this many tokens of
/// evidence. So an end piece also has to be this long to be worth its gap.
const PRICE_OF_GAP: usize = 8;
const PRICE_OF_MISMATCH: usize = 4;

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

pub(super) fn verified(search: &Search, mut pieces: Vec<Match>) -> Option<Chain> {
    loop {
        if length(&pieces) >= search.min_len() && !search.settings.raw {
            snap_ends(search, &mut pieces);
        }
        drop_weak_ends(search, &mut pieces);
        if length(&pieces) < search.min_len() {
            return None;
        }
        let [left, right] = [0, 1].map(|side| {
            positions(&pieces, side).map(|at| search.text.symbols[at]).collect::<Vec<Symbol>>()
        });
        let comparison = compare(&left, &right);
        let mended = split_at_mismatches(&pieces, &comparison.mismatches, search.k());
        if mended == pieces {
            let chain = Chain(pieces);
            return (is_clone(search, &chain, &comparison)
                && (search.settings.raw || is_worth_reporting(search, &chain, &comparison)))
            .then_some(chain);
        }
        let max_gap = search.settings.max_gap as usize;
        pieces = mended
            .chunk_by(|&a, &b| gap(&[a, b]) <= max_gap)
            .max_by_key(|part| length(part))?
            .to_vec();
    }
}

/// Makes the chain start and end with statements.
fn snap_ends(search: &Search, pieces: &mut Vec<Match>) {
    let bounds = |piece: &Match| Bounds::new(search.corpus, piece.sides().map(Span::start));
    while let Some(first) = pieces.first_mut() {
        if let Some(start) = bounds(first).snapped_start(0..first.len()) {
            *first = first.part(start..first.len());
            break;
        }
        pieces.remove(0);
    }
    while let Some(last) = pieces.pop() {
        if let Some(end) = bounds(&last).snapped_end(0..last.len()) {
            return pieces.push(last.part(0..end));
        }
    }
}

/// The first and last tokens of a definition stay, however few, so that a function is found whole.
fn drop_weak_ends(search: &Search, pieces: &mut Vec<Match>) {
    let marks = &search.corpus.marks;
    let is_weak = |piece: Match, pair: &[Match]| {
        piece.len() < worth::scaled(PRICE_OF_GAP.max(gap(pair) / 2), search.min_len())
    };
    while let [.., before, last] = pieces[..]
        && is_weak(last, &[before, last])
        && !last.sides().iter().all(|side| marks[side.end() - 1].has(Marks::DEFINITION_END))
    {
        pieces.pop();
    }
    while let [first, after, ..] = pieces[..]
        && is_weak(first, &[first, after])
        && !first.sides().iter().all(|side| marks[side.start()].has(Marks::DEFINITION_START))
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

fn is_clone(search: &Search, chain: &Chain, comparison: &Comparison) -> bool {
    let matched = length(&chain.0) - comparison.distance();
    let shorter = chain.sides().map(Span::len).into_iter().min().unwrap_or(0);
    chain.0.len() > 1
        && matched >= search.min_len()
        && 100 * matched >= LEAST_PERCENT_MATCHED * shorter
}

fn is_worth_reporting(search: &Search, chain: &Chain, comparison: &Comparison) -> bool {
    let marks = &search.corpus.marks;
    let price_of_gap =
        |pair: &[Match]| if gap(pair) > 1 { PRICE_OF_GAP } else { PRICE_OF_MISMATCH };
    let price = chain.0.windows(2).map(price_of_gap).sum::<usize>()
        + PRICE_OF_MISMATCH * comparison.distance();
    let matched = length(&chain.0);
    let is_faithful = 4 * price <= matched;
    let is_lightly_edited =
        price <= 2 * PRICE_OF_GAP + PRICE_OF_MISMATCH && 5 * matched >= 6 * search.min_len();
    let shape = match chain.sides().iter().all(|&side| search.corpus.has_definition_ends(side)) {
        true if is_faithful || is_lightly_edited => Shape::Definition,
        _ => Shape::Pieces,
    };

    let needs_no_cut =
        |side: &Span| Bounds::new(search.corpus, [side.start(); 2]).needs_no_cut(&(0..side.len()));
    let has_substance = |side: &Span| side.range().any(|at| search.windows.is_substantial(at));
    let logic = || positions(&chain.0, 0).filter(|&at| marks[at].role() == Role::Logic).count();
    let mut differences =
        Differences { edits: comparison.distance() + chain.0.len() - 1, ..Differences::default() };
    comparison
        .bijection
        .iter()
        .for_each(|(from, to)| differences.count(from.class() == Class::Name, from == to));
    (shape == Shape::Definition
        || (3 * price <= matched && matched - price >= search.min_len() && 2 * logic() >= matched))
        && chain.sides().iter().all(|side| has_substance(side) && needs_no_cut(side))
        && worth::is_worth_reporting(
            search,
            [0, 1].map(|side| positions(&chain.0, side)),
            shape,
            differences,
            false,
        )
}
