//! Cuts a grown chain to fit its definitions, and holds each part to the definition of a clone with
//! gaps, under the best bijection for all of that part.

use rustc_hash::FxHashSet;

use super::Chain;
use super::pieces;
use crate::align::{between, compared, gap, length, positions, sides};
use crate::corpus::{Punctuation, Span};
use crate::find::clones::bounds::Bounds;
use crate::find::clones::noise::{Extent, Features, Side};
use crate::find::clones::{Detector, Match};
use crate::matching::join::Differences;
use crate::matching::{Class, Comparison};
use crate::syntax::{Marks, Role};

enum Verdict {
    Clone,
    /// To be checked in the place of the whole.
    Parts(Vec<Vec<Match>>),
}

pub(super) fn verified(detector: &Detector, pieces: Vec<Match>) -> Vec<Chain> {
    let (mut waiting, mut chains) = (vec![pieces], Vec::new());
    while let Some(pieces) = waiting.pop() {
        if pieces.is_empty() || length(&pieces) < detector.min_len() {
            continue;
        }
        match verdict(detector, &pieces) {
            Verdict::Clone => chains.push(Chain(pieces)),
            Verdict::Parts(parts) => waiting.extend(parts),
        }
    }
    chains
}

fn verdict(detector: &Detector, pieces: &[Match]) -> Verdict {
    let ([left, right], is_raw) = (sides(pieces), detector.settings.raw);
    for (side, span) in [left, right].into_iter().enumerate().filter(|_| !is_raw) {
        let cuts = Bounds::new(detector.corpus, [0; 2]).cuts(&span.range());
        if !cuts.is_empty() {
            return Verdict::Parts(pieces::split(pieces, side, &cuts));
        }
    }
    if left.end() > right.start() {
        let end_to_end = || match right.start().saturating_sub(left.start()) {
            0 => Vec::new(),
            period => {
                let starts = Vec::from_iter((right.start()..left.end()).step_by(period));
                pieces::split(pieces, 0, &starts)
            }
        };
        return Verdict::Parts(by_definitions(detector, pieces).unwrap_or_else(end_to_end));
    }
    let trimmed = trimmed(detector, pieces.to_vec());
    if trimmed != pieces {
        return Verdict::Parts(vec![trimmed]);
    }
    let comparison = compared(pieces, detector.text.symbols);
    let in_definitions = by_definitions(detector, pieces);
    let most_across = detector.parameters.gaps.check.price_percent_across_definitions;
    if 100 * price(detector, pieces, &comparison) > most_across * length(pieces)
        && let Some(parts) = in_definitions
    {
        return Verdict::Parts(parts);
    }
    let mended = pieces::split_at_mismatches(pieces, &comparison.mismatches, detector.k());
    if mended != pieces {
        let is_close = |&a: &Match, &b: &Match| gap(&[a, b]) <= detector.settings.max_gap as usize;
        return Verdict::Parts(mended.chunk_by(is_close).map(<[_]>::to_vec).collect());
    }
    if is_clone(detector, pieces, &comparison)
        && (is_raw || passes_noise_rules(detector, pieces, &comparison))
    {
        return Verdict::Clone;
    }
    Verdict::Parts(in_definitions.unwrap_or_default())
}

/// The chain cut at its outermost definitions, unless it is one or has none.
fn by_definitions(detector: &Detector, pieces: &[Match]) -> Option<Vec<Vec<Match>>> {
    let [left, _] = sides(pieces);
    let definitions = Bounds::new(detector.corpus, [0; 2]).definitions(left.range());
    let cuts: Vec<usize> = definitions
        .flat_map(|definition| [definition.start, definition.end])
        .filter(|&at| left.start() < at && at < left.end())
        .collect();
    (!cuts.is_empty()).then(|| pieces::split(pieces, 0, &cuts))
}

/// Whether both sides run from a signature to the end of a definition. Their modifiers may differ.
fn are_definitions(detector: &Detector, pieces: &[Match]) -> bool {
    let corpus = detector.corpus;
    sides(pieces).iter().all(|side| {
        let first = corpus.marks[side.start()];
        let is_in_signature = first.role() == Role::Declaration
            && corpus.punctuation_at(side.start()) == Punctuation::None;
        (is_in_signature || first.intersects(Marks::DEFINITION_START))
            && corpus.marks[side.end() - 1].intersects(Marks::DEFINITION_END)
    })
}

/// Makes the chain start and end with statements, and with pieces that are worth their gaps.
pub(super) fn trimmed(detector: &Detector, mut pieces: Vec<Match>) -> Vec<Match> {
    if are_definitions(detector, &pieces) {
        return pieces;
    }
    if !detector.settings.raw {
        snap_ends(detector, &mut pieces);
    }
    let (marks, check) = (&detector.corpus.marks, &detector.parameters.gaps.check);
    let is_weak = |piece: Match, pair: &[Match]| {
        let price = price_of_gap(detector, pair).max(gap(pair) / check.gap_per_end_token);
        piece.len() < detector.scaled(price)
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
    pieces
}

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

pub(super) fn is_clone(detector: &Detector, pieces: &[Match], comparison: &Comparison) -> bool {
    let matched = length(pieces) - comparison.distance();
    let shorter = sides(pieces).map(Span::len).into_iter().min().unwrap_or(0);
    pieces.len() > 1
        && matched >= detector.min_len()
        && 100 * matched >= detector.parameters.gaps.check.matched_percent * shorter
}

fn price_of_gap(detector: &Detector, pair: &[Match]) -> usize {
    let check = &detector.parameters.gaps.check;
    // Names for as many names, beyond the k that a piece may have, tell of another renaming.
    let [left, right] = between(pair).map(|side| &detector.text.symbols[side.range()]);
    let are_names =
        left.len() == right.len() && left.iter().zip(right).all(|(a, &b)| a.can_rename_to(b));
    if are_names || gap(pair) > check.longest_edit {
        check.price_of_wide_gap
    } else {
        check.price_of_edit
    }
}

/// One pair of pieces for each different gap. Like a renaming, `node->flags` for `flags` is one
/// difference however often it occurs. A name for a name breaks the bijection, and counts each time.
fn different_gaps<'a>(
    detector: &Detector,
    pieces: &'a [Match],
) -> impl Iterator<Item = &'a [Match]> {
    let mut seen = FxHashSet::default();
    pieces.windows(2).filter(move |pair| {
        let [left, right] = between(pair).map(|side| &detector.text.symbols[side.range()]);
        left.len() == right.len() || seen.insert([left, right])
    })
}

fn price(detector: &Detector, pieces: &[Match], comparison: &Comparison) -> usize {
    different_gaps(detector, pieces).map(|pair| price_of_gap(detector, pair)).sum::<usize>()
        + detector.parameters.gaps.check.price_of_edit * comparison.distance()
}

fn passes_noise_rules(detector: &Detector, pieces: &[Match], comparison: &Comparison) -> bool {
    let check = &detector.parameters.gaps.check;
    let (matched, price) = (length(pieces), price(detector, pieces, comparison));
    let pays_at_most = |percent: usize| 100 * price <= percent * matched;
    let [left, _] = sides(pieces);
    let definitions = Bounds::new(detector.corpus, [0; 2]).definitions(left.range());
    let mut differences = Differences {
        edits: comparison.distance() + different_gaps(detector, pieces).count(),
        ..Differences::default()
    };
    for (from, to) in &comparison.bijection {
        differences.count(from.class() == Class::Name, from == to);
    }
    // Two functions that differ in every name and little else are not alike by sharing an idiom.
    let is_whole = are_definitions(detector, pieces);
    let is_disguised = is_whole
        && detector.noise().is_renamed_throughout(differences)
        && price <= check.price_if_renamed;
    let extent = match Extent::of(definitions, left.len(), detector.min_len()) {
        Extent::ShortDefinitions => Extent::ShortDefinitions,
        _ if is_disguised => Extent::Definition,
        _ if is_whole && pays_at_most(check.price_percent_in_definition) => Extent::Definition,
        _ => Extent::StatementsWithGaps,
    };
    let measured = (0..2).map(|side| Side::measure(detector.corpus, positions(pieces, side)));
    let is_informative = |side: &Span| side.range().any(|at| detector.windows.is_informative(at));
    let evidence = matched.saturating_sub(price);
    let renames = differences.names - differences.kept_names + differences.renamed_literals;
    let for_renames =
        if extent == Extent::Definition { 0 } else { check.price_of_rename * renames };
    let logic = positions(pieces, 0).filter(|&at| detector.corpus.marks[at].role() == Role::Logic);
    let features = Features { extent, length: evidence, differences, has_verbatim_window: false };
    pays_at_most(check.price_percent)
        && (is_disguised
            || (evidence >= detector.min_len() + for_renames
                && 100 * logic.count() >= check.logic_percent * matched))
        && sides(pieces).iter().all(is_informative)
        && detector.noise().passes(&features, measured, detector.min_len())
}
