//! Orders functions by how like one of them they are.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::profile::{FACETS, NAME, Profile, SHAPES, WORDS};
use super::terms::{self, HASH_BITS, Term};
use crate::corpus::{Corpus, Span};

/// What each facet counts: all words, the letters of the name, the words of the signature, and the shapes.
/// `python3 benches/run.py similar` measures a change.
const SHARES: [f32; FACETS] = [0.46, 0.22, 0.07, 0.25];
/// Code that is no test cannot call one.
const FOR_TEST: f32 = 0.7;

/// How much each term says, by how few functions have it.
pub(crate) struct Rarity {
    holders: Vec<u32>,
    by_holders: Vec<f32>,
}

impl Rarity {
    pub fn among<'a>(profiles: impl Iterator<Item = &'a Profile>) -> Rarity {
        let (mut holders, mut count) = (vec![0; 1 << HASH_BITS], 0);
        for profile in profiles {
            let terms = [WORDS, NAME, SHAPES].into_iter().flat_map(|facet| &profile.facets[facet]);
            terms.for_each(|term| holders[term.key()] += 1);
            count += 1;
        }
        // Terms of different facets may have one hash, and so count several times.
        let rarity = |holders: u32| ((count + 2) as f32 / (holders.min(count) + 1) as f32).ln();
        Rarity { holders, by_holders: (0..=3 * count).map(rarity).collect() }
    }

    fn weight(&self, term: Term) -> f32 {
        term.weight() * self.by_holders[self.holders[term.key()] as usize]
    }

    fn norm(&self, terms: &[Term]) -> f32 {
        terms.iter().map(|&term| self.weight(term).powi(2)).sum::<f32>().sqrt()
    }

    fn dot(&self, mut left: &[Term], mut right: &[Term]) -> f32 {
        let mut sum = 0.0;
        while let ([a, ..], [b, ..]) = (left, right) {
            if a.key() == b.key() {
                sum += self.weight(*a) * self.weight(*b);
            }
            left = &left[usize::from(a.key() <= b.key())..];
            right = &right[usize::from(b.key() <= a.key())..];
        }
        sum
    }
}

/// Scores functions against the one that is sought.
pub(crate) struct Ranking<'a> {
    rarity: &'a Rarity,
    sought: &'a Profile,
    norms: [f32; FACETS],
}

impl<'a> Ranking<'a> {
    pub fn new(rarity: &'a Rarity, sought: &'a Profile) -> Ranking<'a> {
        Ranking { rarity, sought, norms: sought.facets.each_ref().map(|terms| rarity.norm(terms)) }
    }

    fn cosine(&self, other: &Profile, facet: usize) -> f32 {
        let theirs = &other.facets[facet];
        match self.rarity.dot(&self.sought.facets[facet], theirs) {
            0.0 => 0.0,
            dot => dot / (self.norms[facet] * self.rarity.norm(theirs)),
        }
    }

    /// From 0 to 1, by the facets that the sought function has. The roots favour a function that is
    /// somewhat alike in every way over one that is very alike in one.
    pub fn score(&self, other: &Profile) -> f32 {
        let known = || (0..FACETS).filter(|&facet| self.norms[facet] > 0.0);
        let sum: f32 = known().map(|facet| SHARES[facet] * self.cosine(other, facet).sqrt()).sum();
        let for_test = if other.is_test && !self.sought.is_test { FOR_TEST } else { 1.0 };
        let shares = known().map(|facet| SHARES[facet]).sum::<f32>().max(f32::MIN_POSITIVE);
        (for_test * sum / shares).min(1.0)
    }

    /// How much of what the sought words say a function has too, from 0 to 1.
    pub fn share_of_words(&self, other: &Profile) -> f32 {
        let theirs = &other.facets[WORDS];
        let has = |term: &&Term| theirs.binary_search_by_key(&term.key(), |it| it.key()).is_ok();
        let shared = Vec::from_iter(self.sought.facets[WORDS].iter().filter(has).copied());
        self.rarity.norm(&shared) / self.norms[WORDS].max(f32::MIN_POSITIVE)
    }

    /// The names and literals of a function whose words the sought one has, the rarest first.
    pub fn shared<'c>(&self, corpus: &'c Corpus, function: Span, most: usize) -> Vec<&'c str> {
        let sought = &self.sought.facets[WORDS];
        let is_shared =
            |term: &Term| sought.binary_search_by_key(&term.key(), |own| own.key()).is_ok();
        let mut told = FxHashSet::default();
        let worth = |at: usize, told: &FxHashSet<usize>| {
            let shared = terms::in_token(corpus, at).filter(is_shared);
            let news = shared.filter(|term| !told.contains(&term.key()));
            let sum: f32 = news.map(|term| self.rarity.weight(term)).sum();
            let is_mostly_shared = 2 * terms::in_token(corpus, at).filter(is_shared).count()
                >= terms::in_token(corpus, at).count();
            if is_mostly_shared { (100.0 * sum) as u32 } else { 0 }
        };
        let may_be_listed =
            |&at: &usize| corpus.symbols[at].is_parameter() && corpus.text_at(at).len() > 2;
        let next = || {
            let worths =
                function.range().filter(may_be_listed).map(|at| (worth(at, &told), Reverse(at)));
            let (_, Reverse(at)) = worths.max().filter(|(worth, _)| *worth > 0)?;
            told.extend(terms::in_token(corpus, at).map(Term::key));
            Some(corpus.written_at(at))
        };
        std::iter::from_fn(next).take(most).collect()
    }

    /// The share of their runs of shapes that the two have in common, if the sought one has any.
    pub fn percent_of_shapes(&self, other: &Profile) -> Option<usize> {
        let [own, theirs] = [self.sought, other].map(|profile| &profile.facets[SHAPES]);
        let common = own.iter().filter(|term| theirs.binary_search(term).is_ok()).count();
        (!own.is_empty()).then(|| 200 * common / (own.len() + theirs.len()))
    }
}
