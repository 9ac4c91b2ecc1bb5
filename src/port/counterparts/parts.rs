//! Cuts two files into functions and what lies around those, and pairs the parts up.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::corpus::{Corpus, File, Span, mix};
use crate::matching::Class;
use crate::syntax::words::{WordChange, words};

/// Parts are paired from this score on: how alike they are in percent, and the points that follow.
const LEAST_SCORE: usize = 75;
const SAME_NAME: usize = 60;
const RELATED_NAME: usize = 15;
const SAME_OWNER: usize = 15;
/// What a common name counts between classes that do not stand for each other.
const SAME_NAME_ELSEWHERE: usize = 5;
/// A name that only puts a word before or after another, as `AsyncClient` does.
const AFFIXED_NAME: usize = 40;

/// The words of some code, and its pairs of shapes, sorted.
pub(crate) struct Sketch(Vec<u64>);

impl Sketch {
    pub fn of(corpus: &Corpus, span: Span) -> Sketch {
        let (mut keys, mut last) = (Vec::new(), 0);
        let uses = corpus.file_at(span.start()).language.uses();
        for at in span.range().filter(|&at| !uses.is_waiting_word(corpus.text_at(at))) {
            let shape = u64::from(corpus.shape_at(at));
            if corpus.symbols[at].is_parameter() {
                keys.extend(words(corpus.text_at(at)).map(|word| xxh3_64(word.as_bytes())));
            } else {
                keys.push(mix(last, shape));
            }
            last = shape;
        }
        keys.sort_unstable();
        Sketch(keys)
    }

    pub fn percent_alike(&self, other: &Sketch) -> usize {
        let (mut theirs, mut common) = (other.0.iter().peekable(), 0);
        for own in &self.0 {
            while theirs.next_if(|their| *their < own).is_some() {}
            common += usize::from(theirs.next_if_eq(&own).is_some());
        }
        200 * common / (self.0.len() + other.0.len()).max(1)
    }
}

/// A function; or a class, or what comes before the first class, without its functions.
pub(crate) struct Part {
    pub span: Span,
    pub positions: Vec<usize>,
    pub name: Option<usize>,
    /// For a function, the number of the part that it is in.
    pub owner: Option<usize>,
    pub sketch: Sketch,
}

/// Each owner comes before its functions.
pub(super) fn parts_of(corpus: &Corpus, file: &File) -> Vec<Part> {
    let part = |span: Span, positions, name, owner| {
        let sketch = Sketch::of(corpus, span);
        Part { span, positions, name, owner, sketch }
    };
    let functions = Vec::from_iter(corpus.outermost_definitions(file));
    let spans = Vec::from_iter(functions.iter().map(|function| function.span));
    let is_outside = |at: &usize| Span::at(*at, 1).overlapping(&spans).is_empty();
    let is_header = |at: &usize| {
        !corpus.symbols[*at].is_parameter()
            && file.language.uses().introduces_owner(corpus.text_at(*at))
    };
    let headers = file.span.range().filter(is_outside).filter(is_header);
    let cuts = [file.span.start()].into_iter().chain(headers).chain([file.span.end()]);
    let mut parts = Vec::new();
    for span in cuts.dedup().tuple_windows().map(|(start, end)| Span::new(start, end)) {
        let name = span.range().find(|&at| corpus.symbols[at].class() == Class::Name);
        let (owner, name) = (parts.len(), name.filter(|_| is_header(&span.start())));
        parts.push(part(span, span.range().filter(is_outside).collect(), name, None));
        for one in functions.iter().filter(|function| span.contains(function.span)) {
            parts.push(part(one.span, one.span.range().collect(), one.name, Some(owner)));
        }
    }
    parts
}

/// For each part of the first file, the number of the second's that stands for it.
pub(super) fn paired(corpora: [&Corpus; 2], parts: &[Vec<Part>; 2]) -> Vec<Option<usize>> {
    let (mut partners, mut is_taken) = (vec![None; parts[0].len()], vec![false; parts[1].len()]);
    // Owners go first, as they help to tell functions of one name apart.
    for are_functions in [false, true] {
        let of_kind = |side: usize| {
            parts[side].iter().positions(move |part| part.owner.is_some() == are_functions)
        };
        let is_alone = (0..2).all(|side| of_kind(side).count() == 1);
        // A function whose name each file has once needs no other candidates, unless it was rewritten.
        let mut by_name = FxHashMap::<u64, [Vec<usize>; 2]>::default();
        for (side, at) in (0..2).flat_map(|side| of_kind(side).map(move |at| (side, at))) {
            if let Some(name) = parts[side][at].name {
                by_name.entry(corpora[side].hash_at(name)).or_default()[side].push(at);
            }
        }
        for [own, other] in by_name.values() {
            if let (&[a], &[b]) = (&own[..], &other[..])
                && parts[0][a].sketch.percent_alike(&parts[1][b].sketch) >= LEAST_SCORE
            {
                (partners[a], is_taken[b]) = (Some(b), true);
            }
        }
        let (free, mut pairs) = (Vec::from_iter(of_kind(1).filter(|&b| !is_taken[b])), Vec::new());
        for (a, &b) in of_kind(0).filter(|&a| partners[a].is_none()).cartesian_product(&free) {
            let both = [&parts[0][a], &parts[1][b]];
            let has_same_owner = both[0].owner.is_none_or(|owner| partners[owner] == both[1].owner);
            let points = points_for_names(corpora, both, has_same_owner)
                + usize::from(has_same_owner) * SAME_OWNER
                + usize::from(is_alone) * RELATED_NAME;
            let lengths = both.map(|part| part.sketch.0.len());
            let at_best = 200 * lengths[0].min(lengths[1]) / (lengths[0] + lengths[1]).max(1);
            if points + at_best >= LEAST_SCORE
                && let score = points + both[0].sketch.percent_alike(&both[1].sketch)
                && score >= LEAST_SCORE
            {
                pairs.push((Reverse(score), a.abs_diff(b), a, b));
            }
        }
        pairs.sort_unstable();
        for (_, _, a, b) in pairs {
            if partners[a].is_none() && !is_taken[b] {
                (partners[a], is_taken[b]) = (Some(b), true);
            }
        }
    }
    partners
}

fn points_for_names(corpora: [&Corpus; 2], parts: [&Part; 2], has_same_owner: bool) -> usize {
    match [0, 1].map(|side| parts[side].name.map(|at| corpora[side].text_at(at))) {
        [a, b] if a == b && has_same_owner => SAME_NAME,
        [a, b] if a == b => SAME_NAME_ELSEWHERE,
        [Some(a), Some(b)] if has_same_owner => {
            let change = WordChange::between(a, b);
            match change.shares_words {
                true if change.from.is_empty() || change.to.is_empty() => AFFIXED_NAME,
                true => RELATED_NAME,
                false => usize::from(a.contains(b) || b.contains(a)) * RELATED_NAME,
            }
        }
        _ => 0,
    }
}
