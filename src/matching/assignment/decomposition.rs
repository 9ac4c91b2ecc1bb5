//! A heaviest matching in O(√V W), where W is the total weight of the edges.
//!
//! A *cover* gives each vertex a price, so that the two ends of every edge cost at least its weight.
//! The lightest cover weighs as much as the heaviest matching. Take the edges of greatest weight, find
//! a smallest set of vertices that touches them all, and raise the prices of those by one. What is left
//! of the weights is a lighter graph, and its lightest cover completes ours. An edge takes part in at
//! most as many rounds as it weighs, and a round is one unweighted matching.
//!
//! Kao, Lam, Sung and Ting, *A decomposition theorem for maximum weight bipartite matchings* (2001),
//! which section 3 of Hazay, Lewenstein and Sokol relies on.

use rustc_hash::FxHashMap;

use super::cardinality::{Ends, Matcher};
use super::{Edge, NONE, phases};

pub(crate) struct Cover {
    /// For each edge.
    pub ends: Vec<Ends>,
    /// For each vertex.
    pub prices: Vec<i64>,
    /// The edges whose ends cost just their weight. A matching is heaviest if and only if it is made of
    /// these, and leaves no vertex with a price free.
    pub tight: Vec<usize>,
}

impl Cover {
    pub fn lightest(edges: &[Edge]) -> Cover {
        let mut numbers = FxHashMap::with_capacity_and_hasher(edges.len(), Default::default());
        let mut number = |vertex: (u8, u32)| {
            let next = numbers.len();
            *numbers.entry(vertex).or_insert(next)
        };
        let ends: Vec<Ends> =
            edges.iter().map(|edge| [number((0, edge.left)), number((1, edge.right))]).collect();
        let mut prices = vec![0; numbers.len()];
        let remainder = |prices: &[i64], edge: usize| {
            edges[edge].weight - prices[ends[edge][0]] - prices[ends[edge][1]]
        };

        // An edge waits under the weight that it had when it was last looked at.
        let mut waiting: FxHashMap<i64, Vec<usize>> = FxHashMap::default();
        (0..edges.len()).for_each(|edge| waiting.entry(edges[edge].weight).or_default().push(edge));
        let mut matcher = Matcher::new(&ends, prices.len());
        for level in (1..=waiting.keys().copied().max().unwrap_or(0)).rev() {
            let Some(due) = waiting.remove(&level) else { continue };
            let heaviest: Vec<usize> =
                due.iter().copied().filter(|&edge| remainder(&prices, edge) == level).collect();
            matcher.maximise(&heaviest);
            // König's theorem: one end of each matched edge touches them all.
            for &edge in &heaviest {
                let [left, right] = ends[edge];
                if matcher.mate[left] == edge {
                    prices[if matcher.is_reached(left) { right } else { left }] += 1;
                    (matcher.mate[left], matcher.mate[right]) = (NONE, NONE);
                }
            }
            for edge in due.into_iter().filter(|&edge| remainder(&prices, edge) > 0) {
                waiting.entry(remainder(&prices, edge)).or_default().push(edge);
            }
        }
        let tight = (0..edges.len()).filter(|&edge| remainder(&prices, edge) == 0).collect();
        Cover { ends, prices, tight }
    }

    /// A heaviest matching with most preferred edges. Without any, that takes two unweighted matchings.
    pub fn matching(&self, is_preferred: impl Fn(usize) -> bool) -> Vec<usize> {
        let ends: Vec<Ends> = self.tight.iter().map(|&edge| self.ends[edge]).collect();
        let scale = self.tight.iter().filter(|&&edge| is_preferred(edge)).count() as i64 + 1;
        let weight = |&edge: &usize| {
            let priced = self.ends[edge].iter().filter(|&&end| self.prices[end] > 0).count();
            scale * priced as i64 + i64::from(is_preferred(edge))
        };
        let weights: Vec<i64> = self.tight.iter().map(weight).collect();
        let chosen = phases::heaviest(&ends, &weights, self.prices.len());
        chosen.into_iter().map(|index| self.tight[index]).collect()
    }
}
