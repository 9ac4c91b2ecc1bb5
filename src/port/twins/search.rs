//! Finds the places where an edit's old code still stands, by the k-mismatch search and the aligner.

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::parameters::*;
use crate::align::{Match, across};
use crate::corpus::{Corpus, Span};
use crate::matching::search::{Options, Searcher};
use crate::matching::{Class, Symbol};
use crate::port::patch::{Edit, Hunk, Pairing, at_least_a_token};
use crate::syntax::Marks;

const CHUNK: usize = 1 << 18;

pub(super) struct Search<'a> {
    pub edit: &'a Edit<'a>,
    pub today: &'a Corpus,
    /// Where the edit stands today, and where all edits of its change do.
    pub change: Span,
    pub edited: &'a [Span],
}

/// A place that has the old code of at least one of the hunks.
pub(super) struct Candidate<'a> {
    pub pairing: Pairing<'a>,
    /// What the edit would touch there.
    pub region: Span,
}

impl Candidate<'_> {
    /// The share of the names that are spelt the same.
    pub fn kept_percent(&self) -> usize {
        let names = self.pairing.names();
        100 * names.iter().filter(|[from, to]| from == to).count() / names.len().max(1)
    }

    /// Whether it lines most of the same code up in another way.
    fn is_reading_of(&self, other: &Candidate) -> bool {
        let theirs = &other.pairing.matched;
        let is_taken =
            |own: &&[usize; 2]| theirs.binary_search_by_key(&own[1], |pair| pair[1]).is_ok();
        2 * self.pairing.matched.iter().filter(is_taken).count() > self.pairing.matched.len()
    }

    /// The share of the two functions that matches.
    pub fn alike_percent(&self) -> usize {
        200 * self.pairing.matched.len()
            / self.pairing.scopes.iter().map(|scope| scope.len()).sum::<usize>()
    }
}

/// A hunk is looked for by each of its ends, with the context there.
pub(super) fn pattern_starts(edit: &Edit) -> Vec<usize> {
    let limits = edit.scopes[0];
    if limits.len() < PATTERN_LENGTH {
        return Vec::new();
    }
    let of_hunk = |&Hunk { old, .. }: &Hunk| {
        // An insertion needs some of both sides.
        let beyond = if old.is_empty() { BESIDE_INSERTION } else { 0 };
        let own = old.len().min(PATTERN_LENGTH / 2);
        [
            (old.start() + own + beyond).saturating_sub(PATTERN_LENGTH),
            (old.end() - own).saturating_sub(beyond),
        ]
    };
    let fitted = |start: usize| start.clamp(limits.start(), limits.end() - PATTERN_LENGTH);
    edit.hunks.iter().take(HUNKS_TO_SEARCH).flat_map(of_hunk).map(fitted).dedup().collect()
}

impl<'a> Search<'a> {
    /// The best first, and none if they are so many that the code is an idiom.
    pub fn places(&self) -> Vec<Candidate<'a>> {
        let within = self.today.language_set_span(self.change.start());
        let seeds = seeds(self.edit, self.today, within);
        let mut found: Vec<Candidate> =
            seeds.into_par_iter().filter_map(|seed| self.candidate(seed)).collect();
        found.sort_by_key(|one| (Reverse(one.pairing.matched.len()), one.region));
        let mut places: Vec<Candidate> = Vec::new();
        for one in found {
            let is_apart = |known: &Candidate| {
                known.region.widened(LEAST_MATCHED, within).overlap(one.region) == 0
                    && !one.is_reading_of(known)
            };
            // Much shorter matches are with an idiom inside the copied code.
            let is_rival =
                |best: &Candidate| 2 * one.pairing.matched.len() >= best.pairing.matched.len();
            if places.iter().all(is_apart) && places.first().is_none_or(is_rival) {
                places.push(one);
            }
        }
        if places.len() > MOST_TWINS { Vec::new() } else { places }
    }

    fn candidate(&self, seed: Match) -> Option<Candidate<'a>> {
        let (&Search { edit, today, change, edited }, [own, place]) = (self, seed.sides());
        let file = Some(today.file_at(place.start()).span).filter(|file| file.contains(place))?;
        if today.marks[place.start()].intersects(Marks::SUPPRESSED)
            || today.is_test(place)
            || place.overlap(change) > 0
        {
            return None;
        }
        let (corpora, mut scopes) =
            ([edit.corpora[0], today], [edit.scopes[0], edit.scope_around(today, place)]);
        let (is_same_scope, mut max_gap) = (scopes[1].overlap(change) > 0, WIDEST_GAP);
        if is_same_scope {
            // A wider gap would lead from the twin back to the edited code itself.
            let distance = place.start().abs_diff(change.start());
            max_gap = max_gap.min(distance / 3);
            scopes = [0, 1].map(|side| seed.sides()[side].widened(distance / 2, scopes[side]));
        }
        let alignment =
            across(corpora, scopes, seed, max_gap, !is_same_scope && edit.is_in_definition);
        if is_same_scope {
            scopes[1] = scopes[1].hull(change);
        }
        let pairing = Pairing::new(corpora, scopes, alignment);
        let places = Vec::from_iter(edit.hunks.iter().map(|hunk| self.rough_place(&pairing, hunk)));
        let is_by_seed = |(hunk, place): (&Hunk, &Option<Span>)| {
            place.is_some() && hunk.old.widened(1, edit.files[0]).overlap(own) > 0
        };
        let has_seeded_hunk = edit.hunks.iter().zip(&places).any(is_by_seed);
        let region = at_least_a_token(places.iter().flatten().copied().reduce(Span::hull)?, file);
        let is_edited = |place: &Span| !place.widened(1, file).overlapping(edited).is_empty();
        let is_done = |hunk: &Hunk| {
            !is_same_scope
                && hunk.new.len() >= SHORTEST_NEW_CODE
                && pairing.has_more_of(edit.corpora[1], hunk.new)
        };
        let is_missed = has_seeded_hunk
            && !places.iter().flatten().any(is_edited)
            && !edit.hunks.iter().any(is_done);
        let candidate = Candidate { pairing, region };
        let is_copy = candidate.kept_percent() >= LEAST_KEPT_PERCENT
            || candidate.alike_percent() >= WHOLE_PERCENT;
        (is_missed && is_copy && candidate.pairing.matched.len() >= LEAST_MATCHED)
            .then_some(candidate)
    }

    /// Where the twin has a hunk's old code, or nearly that.
    fn rough_place(&self, pairing: &Pairing, &Hunk { old, new, .. }: &Hunk) -> Option<Span> {
        let [before, after] = self.edit.corpora;
        // Where an edit replaces a name or a literal, another one in its place is not the same mistake.
        let is_known = |at: usize| {
            let is_elsewhere = |pair: &[usize; 2]| {
                before.symbols[pair[0]] == before.symbols[at] && !old.range().contains(&pair[0])
            };
            let stays = || new.range().any(|own| after.hash_at(own) == before.hash_at(at));
            pairing.face(at).is_some_and(|other| {
                self.today.hash_at(other) == before.hash_at(at)
                    || stays()
                    || pairing.matched.iter().any(is_elsewhere)
            })
        };
        if TOKENS_PER_DIFFERENCE * old.range().filter(|&at| !is_known(at)).count() > old.len() {
            return None;
        }
        let faces = || old.range().filter_map(|at| pairing.face(at));
        let is_near_miss = || faces().count() < old.len();
        pairing.place_of(old).or_else(|| {
            is_near_miss().then(|| Some(Span::new(faces().next()?, faces().next_back()? + 1)))?
        })
    }
}

/// Each pattern with each place `within` today's tokens that matches it.
fn seeds(edit: &Edit, today: &Corpus, within: Span) -> Vec<Match> {
    let (length, before, file) = (PATTERN_LENGTH, edit.corpora[0], edit.files[0]);
    let mut found = Vec::new();
    for start in pattern_starts(edit) {
        let pattern = in_symbols_of(today, before, Span::at(start, length));
        let Ok(searcher) = Searcher::new(&pattern, Options::default().k(K)) else {
            continue;
        };
        let in_chunk = |first: usize| {
            let text = &today.symbols[first..within.end().min(first + CHUNK + length - 1)];
            let shares_name = |&at: &usize| {
                (0..length).any(|step| {
                    text[at + step].class() == Class::Name
                        && today.hash_at(first + at + step) == before.hash_at(start + step)
                })
            };
            // A copy that was renamed throughout has the same shapes far beyond the pattern.
            let goes_on = |&at: &usize| {
                let is_alike =
                    |&(old, new): &(usize, usize)| before.shape_at(old) == today.shape_at(new);
                let ahead = (start + length..file.end()).zip(first + at + length..within.end());
                let behind = (file.start()..start).rev().zip((0..first + at).rev());
                ahead.take(length).take_while(is_alike).count()
                    + behind.take(length).take_while(is_alike).count()
                    >= length
            };
            let hits = searcher.find(text).into_iter().filter(|at| shares_name(at) || goes_on(at));
            hits.map(|at| Match::new(start, first + at, length)).collect::<Vec<_>>()
        };
        let hits: Vec<Match> =
            within.range().into_par_iter().step_by(CHUNK).flat_map_iter(in_chunk).collect();
        found.extend(Some(hits).filter(|hits| hits.len() <= MOST_HITS).into_iter().flatten());
    }
    found
}

/// Parameters may have any ids, as they are renamed. A static symbol that is gone gets an unused one.
fn in_symbols_of(today: &Corpus, before: &Corpus, span: Span) -> Vec<Symbol> {
    let mut ids = FxHashMap::default();
    let translate = |at: usize| match before.symbols[at].class() {
        Class::Static => today.alphabet.static_with(before.hash_at(at)),
        class => {
            let next = ids.len() as u32;
            Symbol::new(class, *ids.entry(before.symbols[at]).or_insert(next))
        }
    };
    span.range().map(translate).collect()
}
