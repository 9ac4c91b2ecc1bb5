//! Lines the old code around a hunk up with a place in today's code, under one bijection.
//!
//! The two lie in different corpora, so tokens are told apart by the hashes of their spellings.

use rustc_hash::FxHashMap;

use super::parameters::PARAMETERS;
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::syntax::Marks;

#[derive(Clone)]
pub(super) struct Alignment<'a> {
    /// The old code, and today's.
    corpora: [&'a Corpus; 2],
    /// For each old parameter, a place of it and the place that faces that.
    pub partners: FxHashMap<u64, [usize; 2]>,
    taken: FxHashMap<u64, u64>,
    /// The positions that match, the old one first.
    pub facing: Vec<[usize; 2]>,
    /// What matches without a break before the hunk, and after it.
    pub beside: [usize; 2],
    /// Whether those two reach the bounds of the definition.
    pub reaches_bound: [bool; 2],
    /// The tokens of the hunk that differ, or that only the hunk itself would give a partner.
    pub differing: usize,
    old: Span,
}

impl<'a> Alignment<'a> {
    /// `twin` is as long as `old`.
    pub fn of(corpora: [&'a Corpus; 2], old: Span, twin: Span, files: [Span; 2]) -> Alignment<'a> {
        let (partners, taken, facing) = Default::default();
        let mut alignment = Alignment {
            corpora,
            partners,
            taken,
            facing,
            beside: [0; 2],
            reaches_bound: [false; 2],
            differing: 0,
            old,
        };
        let room = [old.start() - files[0].start(), twin.start() - files[1].start()];
        alignment.beside[0] = alignment.extend([old.start(), twin.start()], room, false);
        let room = [files[0].end() - old.end(), files[1].end() - twin.end()];
        alignment.beside[1] = alignment.extend([old.end(), twin.end()], room, true);
        // Where an edit replaces a name, another name in its place is not the same mistake.
        for pair in old.range().zip(twin.range()).map(<[usize; 2]>::from) {
            let [a, b] = alignment.hashes(pair);
            let is_known = a == b || alignment.partners.contains_key(&a);
            if !(is_known && alignment.take(pair)) {
                alignment.differing += 1;
            }
        }
        alignment
    }

    fn hashes(&self, [old, today]: [usize; 2]) -> [u64; 2] {
        [self.corpora[0].hash_at(old), self.corpora[1].hash_at(today)]
    }

    fn matches(&self, pair: [usize; 2]) -> bool {
        let [a, b] = self.hashes(pair);
        let [class, other] = [0, 1].map(|side| self.corpora[side].symbols[pair[side]].class());
        match class {
            Class::Static => a == b,
            _ => {
                class == other
                    && self.taken.get(&b).map_or(!self.partners.contains_key(&a), |&from| from == a)
            }
        }
    }

    fn take(&mut self, pair: [usize; 2]) -> bool {
        let matches = self.matches(pair);
        if matches {
            self.facing.push(pair);
            if self.corpora[0].symbols[pair[0]].is_parameter() {
                let [a, b] = self.hashes(pair);
                self.partners.entry(a).or_insert(pair);
                self.taken.insert(b, a);
            }
        }
        matches
    }

    /// Goes as far as a definition's bound, over a few gaps. Returns what matched before the first.
    fn extend(&mut self, origins: [usize; 2], room: [usize; 2], is_forward: bool) -> usize {
        let pair = |at: [usize; 2]| {
            let is_inside = (0..2).all(|side| at[side] < room[side].min(PARAMETERS.reach));
            is_inside.then(|| {
                [0, 1].map(|side| {
                    if is_forward { origins[side] + at[side] } else { origins[side] - 1 - at[side] }
                })
            })
        };
        let bound = if is_forward { Marks::DEFINITION_END } else { Marks::DEFINITION_START };
        let (mut at, mut first) = ([0, 0], None);
        for _ in 0..=PARAMETERS.most_gaps {
            while let Some(here) = pair(at).filter(|&here| self.take(here)) {
                at = at.map(|offset| offset + 1);
                if self.corpora[0].marks[here[0]].intersects(bound) {
                    self.reaches_bound[usize::from(is_forward)] = first.is_none();
                    return first.unwrap_or(at[0]);
                }
            }
            first.get_or_insert(at[0]);
            let widest = PARAMETERS.widest_gap;
            let gaps = (1..=widest).flat_map(|width| {
                (0..=width).rev().flat_map(move |other| [[width, other], [other, width]])
            });
            let goes_on = |next: &[usize; 2]| {
                let mut ahead =
                    (0..PARAMETERS.after_gap).map(|step| pair(next.map(|offset| offset + step)));
                let keeps_name = |here| self.is_kept(here) == Some(true);
                ahead.clone().all(|here| here.is_some_and(|here| self.matches(here)))
                    && ahead.any(|here| here.is_some_and(keeps_name))
            };
            let Some(next) = gaps.map(|gap| [at[0] + gap[0], at[1] + gap[1]]).find(goes_on) else {
                break;
            };
            at = next;
        }
        first.unwrap_or(0)
    }

    /// The hash of what an old spelling is in the twin: its partner, or else itself.
    pub fn renamed(&self, hash: u64) -> u64 {
        self.partners.get(&hash).map_or(hash, |pair| self.corpora[1].hash_at(pair[1]))
    }

    /// Whether an old spelling occurs before the first gap. Beyond one, code may line up by chance.
    pub fn is_near(&self, hash: u64) -> bool {
        let mut unbroken = self.old.start() - self.beside[0]..self.old.end() + self.beside[1];
        unbroken.any(|at| self.corpora[0].hash_at(at) == hash)
    }

    pub fn is_whole_function(&self) -> bool {
        self.reaches_bound == [true; 2]
    }

    /// Whether so many tokens match on each side of the hunk, or all that the definition has there.
    pub fn has_beside(&self, least: usize) -> bool {
        (0..2).all(|side| self.beside[side] >= least || self.reaches_bound[side])
    }

    /// The different names, and those of them that are spelt the same.
    pub fn names(&self) -> (usize, usize) {
        let names = self.partners.values().filter_map(|&pair| self.is_kept(pair));
        (names.clone().count(), names.filter(|&is_kept| is_kept).count())
    }

    /// `None` unless the old token is a name.
    fn is_kept(&self, pair: [usize; 2]) -> Option<bool> {
        let [old, today] = self.hashes(pair);
        (self.corpora[0].symbols[pair[0]].class() == Class::Name).then_some(old == today)
    }

    /// The names that change, in the order of the old code.
    pub fn renames(&self) -> Vec<(&'a str, &'a str)> {
        let mut pairs: Vec<[usize; 2]> = self.partners.values().copied().collect();
        pairs.retain(|&pair| self.is_kept(pair) == Some(false));
        pairs.sort_unstable();
        pairs
            .iter()
            .map(|pair| (self.corpora[0].text_at(pair[0]), self.corpora[1].text_at(pair[1])))
            .collect()
    }

    /// Where another hunk's old code stands in the twin, if that and the tokens beside it match.
    pub fn carry_over(&self, old: Span) -> Option<Span> {
        let facing = |at: usize| self.facing.iter().find(|pair| pair[0] == at).map(|pair| pair[1]);
        let around =
            if old.is_empty() { old.start().checked_sub(1)?..old.end() + 1 } else { old.range() };
        let start = facing(around.start)?;
        let is_whole =
            around.clone().zip(start..).all(|(at, expected)| facing(at) == Some(expected));
        is_whole.then(|| Span::at(start + old.start() - around.start, old.len()))
    }
}
