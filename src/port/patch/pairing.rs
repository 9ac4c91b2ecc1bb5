//! Where the old code of an edit stands at its target.

use rustc_hash::FxHashMap;

use crate::align::Alignment;
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::syntax::Marks;

/// An alignment, asked by position and by the hashes of spellings, which are the same in every corpus.
pub(crate) struct Pairing<'a> {
    /// The old code's, and the target's.
    pub corpora: [&'a Corpus; 2],
    pub scopes: [Span; 2],
    pub gaps: Vec<[Span; 2]>,
    /// The positions that match, in order.
    pub matched: Vec<[usize; 2]>,
    /// For each old parameter, its first place that matches and the place that faces that.
    partners: FxHashMap<u64, [usize; 2]>,
}

impl<'a> Pairing<'a> {
    pub fn new(corpora: [&'a Corpus; 2], scopes: [Span; 2], alignment: Alignment) -> Self {
        let (matched, mut partners) = (Vec::from_iter(alignment.matched()), FxHashMap::default());
        for &pair in matched.iter().filter(|pair| corpora[0].symbols[pair[0]].is_parameter()) {
            partners.entry(corpora[0].hash_at(pair[0])).or_insert(pair);
        }
        Pairing { corpora, scopes, gaps: alignment.gaps, matched, partners }
    }

    /// The target's token that matches an old one.
    pub fn face(&self, old: usize) -> Option<usize> {
        Some(self.matched[self.matched.binary_search_by_key(&old, |pair| pair[0]).ok()?][1])
    }

    /// A place at the target of what an old spelling is there.
    pub fn partner(&self, hash: u64) -> Option<usize> {
        self.partners.get(&hash).map(|pair| pair[1])
    }

    /// The hash of that, or else the old one.
    pub fn renamed(&self, hash: u64) -> u64 {
        self.partner(hash).map_or(hash, |at| self.corpora[1].hash_at(at))
    }

    /// Each name that has a partner, with that, in the order of the old code.
    pub fn names(&self) -> Vec<[&'a str; 2]> {
        let mut pairs = Vec::from_iter(self.partners.values());
        pairs.retain(|pair| self.corpora[0].symbols[pair[0]].class() == Class::Name);
        pairs.sort_unstable();
        pairs.iter().map(|pair| [0, 1].map(|side| self.corpora[side].text_at(pair[side]))).collect()
    }

    /// Where a hunk's old code stands, if the target has all of it and there is no doubt about its ends.
    pub fn place_of(&self, old: Span) -> Option<Span> {
        let before = old.start().checked_sub(1).and_then(|at| self.face(at)).map(|at| at + 1);
        let after = self.face(old.end());
        let start = if old.is_empty() { before.or(after)? } else { self.face(old.start())? };
        let place = Span::at(start, old.len());
        let is_bound = |side: usize, at: usize| {
            let marks = &self.corpora[side].marks;
            [self.scopes[side].start(), self.scopes[side].end()].contains(&at)
                || marks[at].intersects(Marks::STATEMENT_START)
                || marks[at - 1].intersects(Marks::STATEMENT_END)
        };
        let is_firm = |beside: Option<usize>, edge: fn(Span) -> usize| {
            beside == Some(edge(place)) || (is_bound(0, edge(old)) && is_bound(1, edge(place)))
        };
        // Where either side has a statement that the other lacks, an insertion could go before it or after.
        let is_in_doubt = |gap: &[Span; 2]| {
            let has_statement = |side: usize| {
                let marks = &self.corpora[side].marks[gap[side].range()];
                marks.iter().any(|marks| marks.intersects(Marks::STATEMENT_END))
            };
            gap[0].contains(old) && (has_statement(0) || has_statement(1))
        };
        let has_all =
            old.range().zip(place.range()).all(|(own, other)| self.face(own) == Some(other));
        let is_certain = !old.is_empty() || !self.gaps.iter().any(is_in_doubt);
        (has_all && is_certain && is_firm(before, Span::start) && is_firm(after, Span::end))
            .then_some(place)
    }

    /// Whether the target has some new code more often than the old code had it.
    pub fn has_more_of(&self, corpus: &Corpus, new: Span) -> bool {
        let own = Vec::from_iter(new.range().map(|at| corpus.hash_at(at)));
        let count = |side: usize, sought: Vec<u64>| {
            let text = self.scopes[side].range().map(|at| self.corpora[side].hash_at(at));
            occurrences(&Vec::from_iter(text), &sought)
        };
        count(1, own.iter().map(|&hash| self.renamed(hash)).collect()) > count(0, own)
    }
}

/// Empty code occurs nowhere.
pub(crate) fn occurrences<T: PartialEq>(text: &[T], code: &[T]) -> usize {
    text.windows(code.len().max(1)).filter(|run| *run == code).count()
}
