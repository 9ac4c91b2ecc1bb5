//! Tells whether a hunk's place has upstream's old code or its new.

use std::cmp::Ordering;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::debts::Debt;
use crate::corpus::Span;
use crate::port::diff::Hunk;
use crate::port::locator::{LOOSELY_SHARED_PERCENT, Locator, SHARED_PERCENT};
use crate::port::pairing::Pairing;
use crate::port::porter::Porter;

/// So many tokens on each side are compared with the hunk.
const CONTEXT: usize = 12;
/// Outside a function, more than this between two tokens is some other member.
const LONGEST_EXTRA: usize = 50;

/// What the copy has at a hunk's place.
#[derive(Clone, Copy)]
pub(super) enum Found {
    /// With where that is.
    OldCode(Span),
    /// The code from before an earlier commit, which wrote the hunk's old code.
    Owed(Debt),
    NewCode,
    /// Code of its own that is more like the new than the old, or is not.
    NewerCode(Span),
    OtherCode(Span),
    Nothing,
}

impl Found {
    pub fn is_lacking(&self) -> bool {
        matches!(self, Found::OldCode(_) | Found::Owed(_))
    }

    pub fn place(&self) -> Option<Span> {
        match *self {
            Found::OldCode(at) | Found::NewerCode(at) | Found::OtherCode(at) => Some(at),
            _ => None,
        }
    }
}

/// How one version of a hunk compares with its place.
struct Fit {
    /// Its tokens, less twice its edit distance.
    score: isize,
    /// Those of its tokens that are spelt the same.
    literal: usize,
    /// Whether the place has half of it, with its context and without.
    is_related: bool,
    /// How much of it the place has.
    percent: usize,
}

fn fit(locator: Locator, code: Span) -> Fit {
    let pairing @ &Pairing { source, target, .. } = locator.pairing;
    let is_literal = |at: usize| pairing.text_facing(at) == Some(source.text(at));
    // The edit itself may have put one name for another, so only code around it can vouch for a rename.
    let is_vouched_for = |at: usize| {
        let (there, part) = (pairing.text_facing(at), &pairing.parts[pairing.part_at(at)]);
        let mut around = part.positions.iter().filter(|&at| !code.range().contains(at));
        there == Some(&locator.dialect.translated(source, at))
            || around.any(|&again| {
                source.text(again) == source.text(at) && pairing.text_facing(again) == there
            })
    };
    let is_shared = |&at: &usize| {
        let is_in_doubt = code.range().contains(&at) && source.is_name(at);
        is_literal(at) || (locator.is_shared(at) && (!is_in_doubt || is_vouched_for(at)))
    };
    let window = locator.compared(source, code.widened(CONTEXT, source.span()));
    let (length, shared) = (window.clone().count(), Vec::from_iter(window.filter(is_shared)));
    let extra_between = |(&first, &next): (&usize, &usize)| {
        let part = pairing.part_at(first);
        let faces =
            pairing.face(first).zip(pairing.face(next)).filter(|_| part == pairing.part_at(next));
        let there = faces.map_or(0, |(a, b)| locator.compared(target, Span::new(a + 1, b)).count());
        let there =
            if pairing.parts[part].is_function || there <= LONGEST_EXTRA { there } else { 0 };
        there.saturating_sub(locator.compared(source, Span::new(first + 1, next)).count())
    };
    let distance =
        length - shared.len() + shared.iter().tuple_windows().map(extra_between).sum::<usize>();
    let inside = shared.iter().filter(|&at| code.range().contains(at)).count();
    Fit {
        score: length as isize - 2 * distance as isize,
        literal: code.range().filter(|&at| is_literal(at)).count(),
        percent: (100 * inside).checked_div(locator.compared(source, code).count()).unwrap_or(100),
        is_related: 100 * shared.len() >= LOOSELY_SHARED_PERCENT * length
            && 100 * inside >= LOOSELY_SHARED_PERCENT * code.len(),
    }
}

/// Whether an insertion's place has code of the fork's own that is about something else.
fn is_beside_other_code(porter: &Porter, hunk: &Hunk) -> bool {
    let (locator @ Locator { pairing, .. }, new) = (porter.locator, porter.diff.new);
    let (at, window) = (hunk.old.start(), hunk.old.widened(CONTEXT, pairing.source.span()));
    let face = |at: usize| pairing.face(at).filter(|_| locator.is_shared(at));
    let ends = (window.start()..at).rev().find_map(face).zip((at..window.end()).find_map(face));
    let Some((before, after)) = ends.filter(|_| hunk.old.is_empty() && pairing.source.is_bound(at))
    else {
        return false;
    };
    let there = FxHashSet::from_iter((before + 1..after).map(|at| pairing.target.text(at)));
    let own = hunk.new.range().filter(|&at| new.corpus.symbols[at].is_parameter());
    let own = FxHashSet::from_iter(own.map(|at| porter.translated(hunk, new, at)));
    2 * own.iter().filter(|text| there.contains(text.as_str())).count() < own.len()
        && !porter.is_present(hunk)
}

/// `newer` holds the new version of the file against the same target.
pub(super) fn found_at(hunk: &Hunk, porter: &Porter, newer: Locator) -> Found {
    let older @ Locator { pairing, .. } = porter.locator;
    let (at, place) = (hunk.old.start(), || older.locate(hunk).map(|one| one.place));
    let (function, before) = (pairing.function_around(hunk.old), (0..at).rev().take(CONTEXT + 1));
    let roughly = || {
        let after_context = before.clone().find_map(|at| pairing.face(at));
        place().or(older.facing(hunk.old)).or(after_context.map(|face| Span::at(face + 1, 0)))
    };
    let partner = function.and_then(|part| pairing.partner_of(part)).map(|part| part.span);
    let somewhere = || roughly().or(partner).unwrap_or(pairing.target.span());
    // Imports, fields and functions may stand in any order.
    if function.is_none() && hunk.old.is_empty() && pairing.source.is_bound(at) {
        let is_function = porter.diff.new.functions_around(hunk.new).next().is_some();
        return match (newer.percent_shared(hunk.new.range()), porter.is_present(hunk)) {
            (100, _) => Found::NewCode,
            (_, true) if !is_function => Found::NewCode,
            (percent, is_present) if is_present || percent > SHARED_PERCENT => {
                Found::NewerCode(somewhere())
            }
            _ => place().map_or(Found::Nothing, Found::OldCode),
        };
    }
    let old_code = || roughly().map_or_else(|| Found::OtherCode(somewhere()), Found::OldCode);
    let (old, new) = (fit(older, hunk.old), fit(newer, hunk.new));
    match (old.score, old.literal).cmp(&(new.score, new.literal)) {
        Ordering::Greater if old.is_related && porter.is_present(hunk) => Found::NewCode,
        Ordering::Greater if old.is_related => old_code(),
        _ if old.is_related
            && new.percent <= SHARED_PERCENT
            && is_beside_other_code(porter, hunk) =>
        {
            old_code()
        }
        Ordering::Less if new.is_related && new.percent == 100 => Found::NewCode,
        Ordering::Less if new.is_related => Found::NewerCode(somewhere()),
        _ if old.is_related || new.is_related || partner.is_some() => Found::OtherCode(somewhere()),
        _ => Found::Nothing,
    }
}
