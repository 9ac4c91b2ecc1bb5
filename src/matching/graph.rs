//! The bipartite graph of two aligned strings: which parameters face each other, and how often.
//!
//! Two callers keep a graph of their own, as they cannot afford to read every position: the
//! join's slider updates one in constant time, and a search's witness builds only its O(k)
//! disputed edges.

use rustc_hash::FxHashMap;

use super::assignment::Edge;
use super::{Comparison, Symbol};

/// Each is held against all other edges.
const MOST_RENAMED_TO_TRY: usize = 32;

/// Numbers symbols by first appearance, so that ties in a matching never turn on their ids.
#[derive(Default)]
pub(super) struct Vertices(FxHashMap<Symbol, u32>);

impl Vertices {
    pub fn edge(&mut self, facing: &Facing) -> Edge {
        let [left, right] = <[Symbol; 2]>::from(facing.symbols).map(|symbol| {
            let next = self.0.len() as u32;
            *self.0.entry(symbol).or_insert(next)
        });
        Edge { left, right, weight: facing.count }
    }
}

/// The positions of two strings, by what a bijection can do about them.
pub(super) struct Positions {
    /// Two parameters of one class face each other.
    pub renamable: Vec<usize>,
    /// They differ under every bijection.
    pub mismatched: Vec<usize>,
}

impl Positions {
    pub fn of(left: &[Symbol], right: &[Symbol]) -> Positions {
        let (mut renamable, mut mismatched) = (Vec::with_capacity(left.len()), Vec::new());
        for (position, (&a, &b)) in left.iter().zip(right).enumerate() {
            if a.can_rename_to(b) {
                renamable.push(position);
            } else if a.differs_from(b) {
                mismatched.push(position);
            }
        }
        Positions { renamable, mismatched }
    }
}

pub(super) struct Graph {
    /// In order of first position.
    pub edges: Vec<Facing>,
    pub positions: Positions,
    /// The edge at each renamable position.
    edge_at: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Facing {
    pub symbols: (Symbol, Symbol),
    pub count: i64,
}

impl Graph {
    pub fn of(left: &[Symbol], right: &[Symbol], positions: Positions) -> Graph {
        let (mut edges, room) = (Vec::new(), positions.renamable.len().min(256));
        let mut index = FxHashMap::with_capacity_and_hasher(room, Default::default());
        let edge_at = positions.renamable.iter().map(|&position| {
            let symbols = (left[position], right[position]);
            let edge = *index.entry(symbols).or_insert_with(|| {
                edges.push(Facing { symbols, count: 0 });
                edges.len() - 1
            });
            edges[edge].count += 1;
            edge
        });
        let edge_at = edge_at.collect();
        Graph { edges, positions, edge_at }
    }

    /// Whether a quick test shows that no two edges share a parameter. Two that keep their names cannot.
    pub fn is_one_to_one(&self) -> bool {
        let pairs = || self.edges.iter().map(|edge| edge.symbols);
        let mut renamed = pairs().filter(|(a, b)| a != b);
        let is_alone = |own: (Symbol, Symbol)| {
            pairs().filter(|other| (own.0 == other.0) | (own.1 == other.1)).count() == 1
        };
        renamed.clone().count() <= MOST_RENAMED_TO_TRY && renamed.all(is_alone)
    }

    pub fn edge_by_position(&self) -> impl Iterator<Item = (usize, usize)> {
        self.positions.renamable.iter().copied().zip(self.edge_at.iter().copied())
    }

    /// The bijection that a matching stands for, and where it fails.
    pub fn comparison(&self, is_chosen: impl Fn(usize) -> bool) -> Comparison {
        let lost = self.edge_by_position().filter(|&(_, edge)| !is_chosen(edge));
        let mut mismatches = self.positions.mismatched.clone();
        mismatches.extend(lost.map(|(position, _)| position));
        mismatches.sort_unstable();
        let chosen = (0..self.edges.len()).filter(|&edge| is_chosen(edge));
        Comparison { bijection: chosen.map(|edge| self.edges[edge].symbols).collect(), mismatches }
    }
}
