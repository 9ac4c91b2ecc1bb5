//! Tells whether a hunk's place has upstream's old code or its new.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use crate::corpus::Span;
use crate::matching::Class;
use crate::port::counterparts::{Edited, Places};
use crate::port::patch::Hunk;

/// So many tokens on each side are compared with the hunk.
const CONTEXT: usize = 12;
/// The place has to have this much of the version that it is closer to, context and all.
const LEAST_PERCENT: usize = 50;
/// Outside a function, more than this between two tokens is some other member.
const LONGEST_EXTRA: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Has {
    /// With where that is.
    Old(Span),
    New,
    /// The place is there, but like neither.
    Other,
    Nothing,
}

/// How one version of a hunk compares with its place.
struct Fit {
    /// Its tokens, less twice its edit distance.
    score: isize,
    /// Those of its tokens that are spelt the same.
    literal: usize,
    is_related: bool,
}

fn fit(places: &Places, code: Span) -> Fit {
    let (pair, [own, other]) = (places.pair, places.pair.corpora);
    let is_literal =
        |at: usize| pair.face(at).is_some_and(|face| own.hash_at(at) == other.hash_at(face));
    // The edit itself may have put one name for another, so only code around it can vouch for a rename.
    let is_vouched_for = |at: usize| {
        let (there, part) = (pair.text_facing(at), &pair.parts[0][pair.part_at(at)]);
        let mut around = part.positions.iter().filter(|&at| !code.range().contains(at));
        let agrees =
            |again| own.symbols[again] == own.symbols[at] && pair.text_facing(again) == there;
        there == Some(&places.dialect.translated(own.text_at(at), own.symbols[at].class()))
            || around.any(|&again| agrees(again))
    };
    let is_shared = |&at: &usize| {
        let is_in_doubt = code.range().contains(&at) && own.symbols[at].class() == Class::Name;
        is_literal(at) || (places.is_shared(at) && (!is_in_doubt || is_vouched_for(at)))
    };
    let window = code.widened(CONTEXT, pair.files[0].span);
    let shared = Vec::from_iter(places.compared(0, window).filter(is_shared));
    let between = |two: &[usize]| {
        let part = pair.part_at(two[0]);
        let faces =
            pair.face(two[0]).zip(pair.face(two[1])).filter(|_| part == pair.part_at(two[1]));
        let extra = faces.map_or(0, |(a, b)| places.compared(1, Span::new(a + 1, b)).count());
        let extra =
            if pair.parts[0][part].owner.is_none() && extra > LONGEST_EXTRA { 0 } else { extra };
        extra.saturating_sub(places.compared(0, Span::new(two[0] + 1, two[1])).count())
    };
    let length = places.compared(0, window).count();
    let distance = length - shared.len() + shared.windows(2).map(between).sum::<usize>();
    let inside = shared.iter().filter(|&at| code.range().contains(at)).count();
    Fit {
        score: length as isize - 2 * distance as isize,
        literal: code.range().filter(|&at| is_literal(at)).count(),
        is_related: 100 * shared.len() >= LEAST_PERCENT * length
            && 100 * inside >= LEAST_PERCENT * code.len(),
    }
}

/// Whether an insertion's place has code of the fork's own that is about something else.
fn is_beside_other_code(edited: &Edited, hunk: &Hunk) -> bool {
    let (places, pair, at) = (&edited.places, edited.places.pair, hunk.old.start());
    let window = hunk.old.widened(CONTEXT, pair.files[0].span);
    let face = |at: usize| pair.face(at).filter(|_| places.is_shared(at));
    let ends = (window.start()..at).rev().find_map(face).zip((at..window.end()).find_map(face));
    let Some((before, after)) = ends.filter(|_| hunk.old.is_empty() && places.is_bound(at)) else {
        return false;
    };
    let there = FxHashSet::from_iter((before + 1..after).map(|at| pair.corpora[1].text_at(at)));
    let own = hunk.new.range().filter(|&at| edited.after.symbols[at].is_parameter());
    let own = FxHashSet::from_iter(own.map(|at| edited.translated(hunk, edited.after, at)));
    2 * own.iter().filter(|text| there.contains(text.as_str())).count() < own.len()
        && !edited.was_there(hunk)
}

/// `newer` holds the new version of the file against the same counterpart.
pub(super) fn has(edited: &Edited, newer: &Places, hunk: &Hunk) -> Has {
    let (older, pair) = (&edited.places, edited.places.pair);
    let (old, new) = (fit(older, hunk.old), fit(newer, hunk.new));
    let is_in_function = pair.function_around(hunk.old).is_some();
    let place = || older.of(hunk.old).map(|place| place.span);
    // Imports, fields and functions may stand in any order.
    if !is_in_function && hunk.old.is_empty() && older.is_bound(hunk.old.start()) {
        let is_there = newer.percent_shared(hunk.new.range()) > LEAST_PERCENT + LEAST_PERCENT / 2
            || edited.was_there(hunk);
        return if is_there { Has::New } else { place().map_or(Has::Nothing, Has::Old) };
    }
    let beside = || {
        let before =
            (0..=CONTEXT).find_map(|back| pair.face(hunk.old.start().checked_sub(back + 1)?));
        Some(Span::at(before? + 1, 0))
    };
    let rough = || older.replacing(hunk.old).map(|place| place.span).or_else(beside);
    let has_old = || place().or_else(rough).map_or(Has::Nothing, Has::Old);
    match (old.score, old.literal).cmp(&(new.score, new.literal)) {
        Ordering::Greater if old.is_related && edited.was_there(hunk) => Has::New,
        Ordering::Greater if old.is_related => has_old(),
        _ if old.is_related && is_beside_other_code(edited, hunk) => has_old(),
        Ordering::Less if new.is_related => Has::New,
        _ if old.is_related || new.is_related => Has::Other,
        _ => Has::Nothing,
    }
}
