//! Finds the places where a hunk's old code may stand today, by the k-mismatch search.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::parameters::PARAMETERS;
use crate::corpus::{Corpus, Span};
use crate::matching::search::{Options, Searcher};
use crate::matching::{Class, Symbol};

const CHUNK: usize = 1 << 18;

/// A hunk is looked for by each of its ends, with the context there.
pub(super) fn pattern_starts(old: Span, file: Span) -> impl Iterator<Item = usize> {
    let length = PARAMETERS.pattern_length;
    // An insertion needs some of both sides.
    let beyond = if old.is_empty() { PARAMETERS.beside_insertion } else { 0 };
    let own = old.len().min(length / 2);
    let starts = [
        (old.start() + own + beyond).saturating_sub(length),
        (old.end() - own).saturating_sub(beyond),
    ];
    let fitted = move |start: usize| start.min(file.end() - length).max(file.start());
    starts.into_iter().filter(move |_| file.len() >= length).map(fitted)
}

/// Where `old` would start, with the context of either side. `within` is a range of today's tokens.
pub(super) fn candidates(
    [before, today]: [&Corpus; 2],
    old: Span,
    file: Span,
    within: Span,
) -> Vec<usize> {
    let length = PARAMETERS.pattern_length;
    let mut found = Vec::new();
    for start in pattern_starts(old, file) {
        let pattern = in_symbols_of(today, before, Span::at(start, length));
        let Ok(searcher) = Searcher::new(&pattern, Options::default().k(PARAMETERS.k)) else {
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
            hits.filter_map(|at| (first + at + old.start()).checked_sub(start)).collect::<Vec<_>>()
        };
        found.par_extend(within.range().into_par_iter().step_by(CHUNK).flat_map_iter(in_chunk));
    }
    found.sort_unstable();
    found.dedup();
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
