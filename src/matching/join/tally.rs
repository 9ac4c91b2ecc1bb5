//! The exact distance of a set of positions that come and go.
//!
//! This keeps the graph of [`compare`](crate::matching::compare) up to date. An edge that shares no
//! parameter with another is in every best bijection, so most steps are one counter update, and the
//! weighted matching runs only on the few edges in dispute, only when the answer hangs on it.

use smallvec::smallvec;

use crate::matching::assignment::{self, Assignment};
use crate::matching::compare::settle;
use crate::matching::graph::Facing;
use crate::matching::vector::Isa;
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
    pub(super) isa: Isa,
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
            isa: Isa::best(),
        }
    }

    pub(super) fn clear(&mut self) {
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
    pub(super) fn add(&mut self, a: Symbol, b: Symbol) {
        if !a.can_rename_to(b) {
            self.unmendable += usize::from(a != b);
            return;
        }
        self.add_renamable(a, b);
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
    pub(super) fn remove(&mut self, a: Symbol, b: Symbol) {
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
    pub(super) fn is_within(&mut self, k: usize) -> bool {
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

    pub(super) fn unmendable(&self) -> usize {
        self.unmendable
    }

    pub(super) fn differences(&mut self) -> Differences {
        let mut differences =
            Differences { edits: self.unmendable + self.lost(), ..Differences::default() };
        for edge in self.edges.iter().filter(|edge| edge.count > 0) {
            differences.count(edge.is_name, edge.ends[0] == edge.ends[1]);
        }
        differences
    }

    /// Of all the `renamable` positions that it holds, in order, those that the best bijection loses.
    pub(super) fn lost_among(
        &mut self,
        renamable: impl Iterator<Item = (usize, Symbol, Symbol)>,
    ) -> Few<usize> {
        if self.disputed.is_empty() {
            return Few::new();
        }
        // Each disputed position, with its edge's place among the `facings`.
        let (mut disputed, mut facings) = (Few::<_, 32>::new(), Few::<_>::new());
        let mut places: Few<_, 128> = smallvec![None; self.edges.len()];
        for (at, a, b) in renamable {
            let id = self.find(a, b) as usize;
            if let Edge { is_disputed: true, count, .. } = self.edges[id] {
                let place = *places[id].get_or_insert_with(|| {
                    facings.push(Facing { symbols: (a, b), count: count.into() });
                    facings.len() as u32 - 1
                });
                disputed.push((at, place as usize));
            }
        }
        let mut is_lost: Few<bool> = smallvec![true; facings.len()];
        settle(&mut self.solver, &facings).into_iter().for_each(|chosen| is_lost[chosen] = false);
        disputed.iter().filter(|&&(_, edge)| is_lost[edge]).map(|&(at, _)| at).collect()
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
