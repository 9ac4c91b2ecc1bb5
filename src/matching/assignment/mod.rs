//! Maximum-weight matching in a sparse bipartite graph whose weights are small positive integers.
//!
//! `cargo bench --bench matchings` shows where each method is the quickest.

mod cardinality;
pub(crate) mod decomposition;
pub(crate) mod hungarian;
mod phases;

use decomposition::Cover;
use hungarian::Hungarian;
use smallvec::SmallVec;

/// Vertices may carry any labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub left: u32,
    pub right: u32,
    pub weight: i64,
}

const NONE: usize = usize::MAX;
/// Up to this many edges, trying each choice is quicker than setting a search up.
const MOST_TO_TRY: usize = 8;
/// Up to this many, the Hungarian method is quicker than the decomposition.
const MOST_FOR_HUNGARIAN: usize = 256;

#[derive(Default)]
pub(crate) struct Assignment(Hungarian);

impl Assignment {
    /// The indices of the edges in a heaviest matching, and of those in one with most preferred edges.
    pub fn solve(&mut self, edges: &[Edge], is_preferred: impl Fn(usize) -> bool) -> Vec<usize> {
        if edges.len() > MOST_FOR_HUNGARIAN {
            return Cover::lightest(edges).matching(is_preferred);
        }
        // The scale leaves room for bonuses that together cannot outweigh one unit.
        let scale = edges.len() as i64 + 1;
        let with_bonus = |(index, edge): (usize, &Edge)| Edge {
            weight: edge.weight * scale + i64::from(is_preferred(index)),
            ..*edge
        };
        let scaled: SmallVec<[_; MOST_TO_TRY]> = edges.iter().enumerate().map(with_bonus).collect();
        self.0.solve(&scaled).collect()
    }

    /// The weight of a heaviest matching.
    pub fn heaviest_weight(&mut self, edges: &[Edge]) -> i64 {
        if edges.len() > MOST_FOR_HUNGARIAN {
            return Cover::lightest(edges).prices.iter().sum();
        } else if edges.len() > MOST_TO_TRY {
            return self.0.solve(edges).map(|chosen| edges[chosen].weight).sum();
        }
        let mut rivals = [0u32; MOST_TO_TRY];
        for (edge, rivals) in edges.iter().zip(&mut rivals) {
            for (index, other) in edges.iter().enumerate() {
                *rivals |= u32::from(edge.left == other.left || edge.right == other.right) << index;
            }
        }
        heaviest_among((1 << edges.len()) - 1, edges, &rivals)
    }
}

/// `open` and `rivals` are sets of edges. An edge is its own rival.
fn heaviest_among(open: u32, edges: &[Edge], rivals: &[u32; MOST_TO_TRY]) -> i64 {
    if open == 0 {
        return 0;
    }
    let (first, rest) = (open.trailing_zeros() as usize, open & (open - 1));
    let with = edges[first].weight + heaviest_among(open & !rivals[first], edges, rivals);
    if rest & rivals[first] == 0 { with } else { with.max(heaviest_among(rest, edges, rivals)) }
}

#[cfg(test)]
mod tests;
