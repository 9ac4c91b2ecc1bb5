//! The distance of two equally long strings, with the bijection that reaches it.
//!
//! Two positions form a *mismatch pair* when one string has the same parameter at both and the
//! other does not, so that every bijection gets one of them wrong. More than k disjoint pairs rule
//! a match out. Otherwise only the O(k) parameters that touch a pair are in dispute, and a
//! maximum-weight matching among them settles the bijection. The cost is O(m^1.5) at worst.
//!
//! Hazay, Lewenstein and Sokol, *Approximate parameterized matching* (2007), section 3.
//!
//! ```
//! use clonefind::matching::{Class, Symbol, compare};
//!
//! let names = |text: &str| -> Vec<Symbol> {
//!     text.bytes().map(|letter| Symbol::new(Class::Name, letter.into())).collect()
//! };
//! let comparison = compare(&names("abab"), &names("xyxx"));
//! assert_eq!(comparison.mismatches, [3]);
//! ```

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::Assignment;
use super::graph::{Facing, Graph, Positions, Vertices};
use super::{Few, Symbol};

/// A best bijection between two strings, and where it fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// Each parameter of the left string that has a partner, with that partner, in order of the
    /// first position where they meet. Parameters that keep their name are listed too.
    pub bijection: Vec<(Symbol, Symbol)>,
    /// The positions that differ under the bijection, ascending.
    pub mismatches: Vec<usize>,
}

impl Comparison {
    pub fn distance(&self) -> usize {
        self.mismatches.len()
    }
}

/// Compares two strings, whatever their distance. Among the best bijections it takes one that
/// renames fewest parameters. The choice does not depend on the symbols' ids.
///
/// # Panics
/// If the lengths differ.
pub fn compare(left: &[Symbol], right: &[Symbol]) -> Comparison {
    assert_eq!(left.len(), right.len(), "only strings of one length have a distance");
    let graph = Graph::of(left, right, Positions::of(left, right));
    // Most copies have no parameter in dispute.
    if graph.is_one_to_one() {
        return graph.comparison(|_| true);
    }
    let kept = best_edges(&graph, &mismatch_pairs(left, right, &graph.positions).0);
    graph.comparison(|edge| kept[edge])
}

/// Like [`compare`], but gives up early, with `None`, when the distance is above `k`.
///
/// # Panics
/// If the lengths differ.
pub fn compare_within(left: &[Symbol], right: &[Symbol], k: usize) -> Option<Comparison> {
    assert_eq!(left.len(), right.len(), "only strings of one length have a distance");
    let positions = Positions::of(left, right);
    let budget = k.checked_sub(positions.mismatched.len())?;
    let (paired, pairs) = mismatch_pairs(left, right, &positions);
    if pairs > budget {
        return None;
    }
    let graph = Graph::of(left, right, positions);
    let kept = if pairs == 0 { vec![true; graph.edges.len()] } else { best_edges(&graph, &paired) };
    Some(graph.comparison(|edge| kept[edge])).filter(|comparison| comparison.distance() <= k)
}

/// Whether each position is in one of some disjoint mismatch pairs, and how many pairs there are.
fn mismatch_pairs(left: &[Symbol], right: &[Symbol], positions: &Positions) -> (Vec<bool>, usize) {
    let mut paired = vec![false; left.len()];
    let pairs = pair_off(left, right, &positions.renamable, &mut paired)
        + pair_off(right, left, &positions.renamable, &mut paired);
    (paired, pairs)
}

/// Marks and counts disjoint pairs of unpaired positions that are equal in `same` and differ in
/// `other`. Each symbol has a stack of positions that all face one symbol of `other`.
fn pair_off(same: &[Symbol], other: &[Symbol], positions: &[usize], paired: &mut [bool]) -> usize {
    let mut tops: FxHashMap<Symbol, Option<usize>> =
        FxHashMap::with_capacity_and_hasher(positions.len().min(256), Default::default());
    let mut below = vec![None; same.len()];
    let mut pairs = 0;
    for &position in positions {
        if paired[position] {
            continue;
        }
        let top = tops.entry(same[position]).or_default();
        match *top {
            Some(earlier) if other[earlier] != other[position] => {
                (paired[earlier], paired[position]) = (true, true);
                *top = below[earlier];
                pairs += 1;
            }
            _ => below[position] = top.replace(position),
        }
    }
    pairs
}

/// For each edge, whether a best bijection has it.
fn best_edges(graph: &Graph, paired: &[bool]) -> Vec<bool> {
    let (mut lefts, mut rights) = (FxHashSet::default(), FxHashSet::default());
    for (position, edge) in graph.edge_by_position() {
        if paired[position] {
            lefts.insert(graph.edges[edge].symbols.0);
            rights.insert(graph.edges[edge].symbols.1);
        }
    }
    let is_undisputed =
        |&Facing { symbols: (a, b), .. }: &Facing| !lefts.contains(&a) && !rights.contains(&b);
    let mut kept = Vec::from_iter(graph.edges.iter().map(is_undisputed));
    let disputed = Vec::from_iter(kept.iter().positions(|is_kept| !is_kept));
    let facings: Vec<Facing> = disputed.iter().map(|&edge| graph.edges[edge]).collect();
    for chosen in settle(&mut Assignment::default(), &facings) {
        kept[disputed[chosen]] = true;
    }
    kept
}

/// Which of the edges that share a parameter are in the bijection. They come in order of first position.
pub(super) fn settle(solver: &mut Assignment, disputed: &[Facing]) -> Vec<usize> {
    let mut vertices = Vertices::default();
    let edges: Few<_> = disputed.iter().map(|facing| vertices.edge(facing)).collect();
    solver.solve(&edges, |index| matches!(disputed[index].symbols, (a, b) if a == b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::testing::{assert_true_and_minimal, distance, random_pairs, symbols};

    #[test]
    fn local_matches_under_different_bijections_do_not_add_up() {
        // Example 1 of the paper.
        assert_eq!(compare(&symbols("abab"), &symbols("cdcd")).distance(), 0);
        assert_eq!(compare(&symbols("abaa"), &symbols("efee")).distance(), 0);
        assert_eq!(compare(&symbols("ababaabaa"), &symbols("cdcddefee")).distance(), 4);
    }

    #[test]
    fn a_number_never_stands_for_a_name() {
        assert_eq!(compare(&symbols("a+1"), &symbols("2+b")).mismatches, [0, 2]);
    }

    #[test]
    fn a_tie_goes_to_the_unchanged_name() {
        assert_eq!(compare(&symbols("aa"), &symbols("ba")).mismatches, [0]);
        assert_eq!(compare(&symbols("aa"), &symbols("ab")).mismatches, [1]);
    }

    #[test]
    fn equals_brute_force() {
        let mut rng = fastrand::Rng::with_seed(2);
        for [left, right] in random_pairs(&["ab", "abcd", "abc+;12", "abc+_"], 16) {
            assert_true_and_minimal(&left, &right, &compare(&left, &right));
            let k = rng.usize(0..8);
            assert_eq!(compare_within(&left, &right, k).is_some(), distance(&left, &right) <= k);
        }
    }
}
