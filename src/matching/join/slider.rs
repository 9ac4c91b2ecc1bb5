//! The exact distance of a range that grows, shrinks and slides along two aligned strings.
//!
//! This keeps the graph of [`compare`](crate::matching::compare) up to date. An edge that shares no
//! parameter with another is in every best bijection, so most steps are one counter update, and the
//! weighted matching runs only on the few edges in dispute, only when the answer hangs on it.

use std::ops::Range;

use itertools::Itertools;
use smallvec::smallvec;

use crate::matching::assignment::{self, Assignment};
use crate::matching::compare::settle;
use crate::matching::graph::Facing;
use crate::matching::{Class, Few, Symbol};

/// An index into `Tally::edges`; 0 is none.
type EdgeId = u32;

#[derive(Clone, Copy, Default)]
struct Edge {
    /// The parameter's id on each side.
    ends: [u32; 2],
    /// The next edge of the same parameter, on each side.
    next: [EdgeId; 2],
    count: u32,
    is_name: bool,
    is_disputed: bool,
}

/// The graph's memory, which one thread uses again for every diagonal.
pub(crate) struct Tally {
    /// Each parameter's first edge, on each side.
    first: Vec<[EdgeId; 2]>,
    edges: Vec<Edge>,
    unused: Vec<EdgeId>,
    disputed: Vec<EdgeId>,
    /// Positions that no renaming can mend.
    unmendable: usize,
    /// Bounds on the positions that the best bijection loses: a step changes them by at most one.
    least_lost: usize,
    most_lost: usize,
    solver: Assignment,
    small_graph: Vec<assignment::Edge>,
}

impl Tally {
    pub fn new(parameters: usize) -> Tally {
        Tally {
            first: vec![[0; 2]; parameters],
            edges: vec![Edge::default()],
            unused: Vec::new(),
            disputed: Vec::new(),
            unmendable: 0,
            least_lost: 0,
            most_lost: 0,
            solver: Assignment::default(),
            small_graph: Vec::new(),
        }
    }

    fn clear(&mut self) {
        for edge in self.edges.drain(1..) {
            self.first[edge.ends[0] as usize][0] = 0;
            self.first[edge.ends[1] as usize][1] = 0;
        }
        self.unused.clear();
        self.disputed.clear();
        (self.unmendable, self.least_lost, self.most_lost) = (0, 0, 0);
    }

    #[inline]
    fn find(&self, a: Symbol, b: Symbol) -> EdgeId {
        let mut id = self.first[a.id() as usize][0];
        while id != 0 && self.edges[id as usize].ends[1] != b.id() {
            id = self.edges[id as usize].next[0];
        }
        id
    }

    #[inline(always)]
    fn add(&mut self, a: Symbol, b: Symbol) {
        if !a.can_rename_to(b) {
            self.unmendable += usize::from(a != b);
            return;
        }
        self.add_renamable(a, b);
    }

    /// The same for two strings. Sorting their positions out first spares most of the branches.
    fn add_all(&mut self, left: &[Symbol], right: &[Symbol]) {
        for (left, right) in left.chunks(64).zip(right.chunks(64)) {
            let mut renamable = 0u64;
            for (at, (&a, &b)) in left.iter().zip(right).enumerate() {
                renamable |= u64::from(a.can_rename_to(b)) << at;
                self.unmendable += usize::from((a != b) & !a.can_rename_to(b));
            }
            while renamable != 0 {
                let at = renamable.trailing_zeros() as usize;
                self.add_renamable(left[at], right[at]);
                renamable &= renamable - 1;
            }
        }
    }

    #[inline(always)]
    fn add_renamable(&mut self, a: Symbol, b: Symbol) {
        let id = match self.find(a, b) {
            0 => self.link([a.id(), b.id()], a.class() == Class::Name),
            id => id,
        };
        let edge = &mut self.edges[id as usize];
        edge.count += 1;
        self.most_lost += usize::from(edge.is_disputed);
    }

    fn link(&mut self, ends: [u32; 2], is_name: bool) -> EdgeId {
        let id = self.unused.pop().unwrap_or_else(|| {
            self.edges.push(Edge::default());
            self.edges.len() as EdgeId - 1
        });
        let next =
            [0, 1].map(|side| std::mem::replace(&mut self.first[ends[side] as usize][side], id));
        self.edges[id as usize] = Edge { ends, next, count: 0, is_name, is_disputed: false };
        if next != [0, 0] {
            // Edges further down a list have been in dispute since their neighbour came.
            for rival in [id, next[0], next[1]] {
                if rival != 0
                    && !std::mem::replace(&mut self.edges[rival as usize].is_disputed, true)
                {
                    self.disputed.push(rival);
                }
            }
        }
        id
    }

    #[inline]
    fn remove(&mut self, a: Symbol, b: Symbol) {
        if !a.can_rename_to(b) {
            self.unmendable -= usize::from(a != b);
            return;
        }
        let id = self.find(a, b);
        let edge = &mut self.edges[id as usize];
        edge.count -= 1;
        self.least_lost = self.least_lost.saturating_sub(usize::from(edge.is_disputed));
        if edge.count == 0 {
            self.unlink(id);
        }
    }

    fn unlink(&mut self, id: EdgeId) {
        let edge = self.edges[id as usize];
        for side in 0..2 {
            let first = &mut self.first[edge.ends[side] as usize][side];
            if *first == id {
                *first = edge.next[side];
                continue;
            }
            let mut before = *first as usize;
            while self.edges[before].next[side] != id {
                before = self.edges[before].next[side] as usize;
            }
            self.edges[before].next[side] = edge.next[side];
        }
        self.unused.push(id);
        if edge.is_disputed {
            self.settle_without(id);
        }
    }

    /// Takes an edge out of dispute, and with it those that now have no rival.
    fn settle_without(&mut self, gone: EdgeId) {
        self.disputed.retain(|&id| {
            let edge = &mut self.edges[id as usize];
            let is_first = |side: usize| self.first[edge.ends[side] as usize][side] == id;
            edge.is_disputed = id != gone && !(edge.next == [0, 0] && is_first(0) && is_first(1));
            edge.is_disputed
        });
        if self.disputed.is_empty() {
            (self.least_lost, self.most_lost) = (0, 0);
        }
    }

    #[inline]
    fn is_within(&mut self, k: usize) -> bool {
        if self.unmendable + self.least_lost <= k && k < self.unmendable + self.most_lost {
            self.lost();
        }
        self.unmendable + self.most_lost <= k
    }

    /// Also makes the bounds exact.
    fn lost(&mut self) -> usize {
        if self.least_lost == self.most_lost {
            return self.most_lost;
        }
        let edges = self.disputed.iter().map(|&id| &self.edges[id as usize]);
        self.small_graph.clear();
        self.small_graph.extend(edges.map(|edge| assignment::Edge {
            left: edge.ends[0],
            right: edge.ends[1],
            weight: edge.count.into(),
        }));
        let total: i64 = self.small_graph.iter().map(|edge| edge.weight).sum();
        let lost = (total - self.solver.heaviest_weight(&self.small_graph)) as usize;
        (self.least_lost, self.most_lost) = (lost, lost);
        lost
    }
}

/// How two regions differ. Each different pair of parameters that face each other counts once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Differences {
    pub names: usize,
    pub kept_names: usize,
    pub renamed_literals: usize,
    pub edits: usize,
}

impl Differences {
    pub fn count(&mut self, is_name: bool, is_kept: bool) {
        self.names += usize::from(is_name);
        self.kept_names += usize::from(is_name && is_kept);
        self.renamed_literals += usize::from(!is_name && !is_kept);
    }
}

/// A range of two aligned strings.
pub(crate) struct Slider<'a> {
    tally: &'a mut Tally,
    left: &'a [Symbol],
    right: &'a [Symbol],
    range: Range<usize>,
}

impl<'a> Slider<'a> {
    /// The strings have one length, and no holes.
    pub fn new(tally: &'a mut Tally, left: &'a [Symbol], right: &'a [Symbol]) -> Self {
        tally.clear();
        Slider { tally, left, right, range: 0..0 }
    }

    fn move_to(&mut self, to: Range<usize>) {
        let mut from = std::mem::replace(&mut self.range, to.clone());
        if from.start.abs_diff(to.start) + from.end.abs_diff(to.end) > to.len() {
            self.tally.clear();
            from = to.start..to.start;
        }
        let pairs = |range: Range<usize>| range.map(|at| (self.left[at], self.right[at]));
        for (a, b) in pairs(from.start..to.start).chain(pairs(to.end..from.end)) {
            self.tally.remove(a, b);
        }
        for added in [to.start..from.start, from.end..to.end] {
            if !added.is_empty() {
                self.tally.add_all(&self.left[added.clone()], &self.right[added]);
            }
        }
    }

    pub fn is_within(&mut self, range: Range<usize>, k: usize) -> bool {
        self.move_to(range);
        self.tally.is_within(k)
    }

    /// If a window is within k, lists the maximal matches of its *run*: the unbroken series of
    /// windows within k that it is part of. Each window of a run gives the same list.
    pub fn maximal_matches(&mut self, window: Range<usize>, k: usize) -> Few<Range<usize>> {
        let mut matches = Few::new();
        if !self.is_within(window.clone(), k) {
            return matches;
        }
        let Range { mut start, end } = window;
        let length = end - start;
        while start > 0 && self.is_within(start - 1..start - 1 + length, k) {
            start -= 1;
        }
        let mut end = start + length;
        self.move_to(start..end);
        while end - start >= length {
            if end == self.left.len() {
                matches.push(start..end);
                break;
            }
            self.tally.add(self.left[end], self.right[end]);
            if !self.tally.is_within(k) {
                matches.push(start..end);
            }
            end += 1;
            while end - start >= length && !self.tally.is_within(k) {
                self.tally.remove(self.left[start], self.right[start]);
                start += 1;
            }
        }
        self.range = start..end;
        matches
    }

    pub fn differences(&mut self, range: Range<usize>) -> Differences {
        self.move_to(range);
        let mut differences = Differences {
            edits: self.tally.unmendable + self.tally.lost(),
            ..Differences::default()
        };
        for edge in self.tally.edges.iter().filter(|edge| edge.count > 0) {
            differences.count(edge.is_name, edge.ends[0] == edge.ends[1]);
        }
        differences
    }

    /// The positions at which [`compare`](crate::matching::compare) would find a range to differ.
    pub fn mismatches(&mut self, range: Range<usize>) -> Few<usize> {
        self.move_to(range.clone());
        let (left, right, tally) = (self.left, self.right, &mut *self.tally);
        let differs = |(&a, &b): (&Symbol, &Symbol)| (a != b) & !a.can_rename_to(b);
        let differing = left[range.clone()].iter().zip(&right[range.clone()]).positions(differs);
        let mut mismatches: Few<usize> =
            differing.map(|at| range.start + at).take(tally.unmendable).collect();
        if tally.disputed.is_empty() {
            return mismatches;
        }
        // Each disputed position, with its edge's place among the `facings`.
        let (mut disputed, mut facings) = (Few::<_, 32>::new(), Few::<_>::new());
        let mut places: Few<_, 128> = smallvec![None; tally.edges.len()];
        for at in range.filter(|&at| left[at].can_rename_to(right[at])) {
            let id = tally.find(left[at], right[at]) as usize;
            if let Edge { is_disputed: true, count, .. } = tally.edges[id] {
                let place = *places[id].get_or_insert_with(|| {
                    facings.push(Facing { symbols: (left[at], right[at]), count: count.into() });
                    facings.len() as u32 - 1
                });
                disputed.push((at, place as usize));
            }
        }
        let mut is_lost: Few<bool> = smallvec![true; facings.len()];
        settle(&mut tally.solver, &facings).into_iter().for_each(|chosen| is_lost[chosen] = false);
        mismatches.extend(disputed.iter().filter(|&&(_, edge)| is_lost[edge]).map(|&(at, _)| at));
        mismatches.sort_unstable();
        mismatches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::compare;
    use crate::matching::testing::{distance, random_string};

    #[test]
    fn any_series_of_moves_keeps_the_distance() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut tally = Tally::new(256);
        for round in 0..300 {
            let alphabet = ["ab", "abcd", "abc+;12", "abcdefg"][round % 4];
            let (left, right) =
                (random_string(&mut rng, alphabet, 16), random_string(&mut rng, alphabet, 16));
            let mut slider = Slider::new(&mut tally, &left, &right);
            for _ in 0..30 {
                let start = rng.usize(..8);
                let range = start..rng.usize(start..=16);
                let expected = distance(&left[range.clone()], &right[range.clone()]);
                let k = rng.usize(..6);
                assert_eq!(slider.is_within(range.clone(), k), expected <= k);
                let mismatches = slider.mismatches(range.clone());
                assert_eq!(mismatches.len(), expected);
                let compared = compare(&left[range.clone()], &right[range.clone()]).mismatches;
                assert!(mismatches.iter().map(|at| at - start).eq(compared));
                assert_eq!(slider.differences(range).edits, expected);
            }
        }
    }
}
