//! Every bijection that reaches the distance of two strings.
//!
//! The best bijections are the heaviest matchings in the graph of parameters that face each other.
//! Any two differ by alternating cycles and paths among the edges that a lightest cover makes tight.
//! So one search for a cycle finds another, or shows that there is none. An edge of that cycle then
//! splits the rest in two: those with the edge and those without. That is O(m) for each bijection.
//!
//! Hazay, Lewenstein and Sokol, *Approximate parameterized matching* (2007), section 7.
//!
//! ```
//! use clonefind::matching::{Class, Symbol, optimal_bijections};
//!
//! let [a, x, y] = [0, 1, 2].map(|id| Symbol::new(Class::Name, id));
//! let bijections = optimal_bijections(&[a, a], &[x, y]).map(|best| best.bijection);
//! assert_eq!(bijections.collect::<Vec<_>>(), [[(a, x)], [(a, y)]]);
//! ```

use rustc_hash::FxHashSet;

use super::assignment::decomposition::Cover;
use super::graph::{Graph, Positions, Vertices};
use super::{Comparison, Symbol, compare};

/// Lazily lists each best bijection once, starting with the one that [`compare`] gives. Only
/// parameters that face each other somewhere are paired, so no two have the same mismatches.
///
/// There can be exponentially many: [`take`](Iterator::take) what you need. Asking whether there is
/// more than one, `.nth(1).is_some()`, costs about two comparisons. The order does not depend on
/// the symbols' ids. Strings of unequal length have no bijections.
pub fn optimal_bijections(
    left: &[Symbol],
    right: &[Symbol],
) -> impl Iterator<Item = Comparison> + use<> {
    let started = (left.len() == right.len()).then(|| {
        let first = compare(left, right);
        let others = Others::new(left, right, &first);
        std::iter::once(first).chain(others)
    });
    started.into_iter().flatten()
}

struct Others {
    graph: Graph,
    cover: Cover,
    unexplored: Vec<Family>,
}

/// The best matchings that agree with a `listed` one on all edges but the `open` ones.
#[derive(Clone)]
struct Family {
    open: Vec<usize>,
    /// For each edge.
    listed: Vec<bool>,
}

/// The vertex that it leads to, and its edge, unless it is to or from the hub.
type Arc = (usize, Option<usize>);

impl Others {
    fn new(left: &[Symbol], right: &[Symbol], first: &Comparison) -> Others {
        let (graph, mut vertices) =
            (Graph::of(left, right, Positions::of(left, right)), Vertices::default());
        let cover =
            Cover::lightest(&Vec::from_iter(graph.edges.iter().map(|edge| vertices.edge(edge))));
        let pairs: FxHashSet<_> = first.bijection.iter().collect();
        let listed = graph.edges.iter().map(|edge| pairs.contains(&edge.symbols)).collect();
        let unexplored = vec![Family { open: cover.tight.clone(), listed }];
        Others { graph, cover, unexplored }
    }

    /// Listed edges lead left and the others right. A vertex without a price may lose or gain its
    /// edge, so a path between two such becomes a cycle through one more vertex, the hub.
    fn arcs(&self, Family { open, listed }: &Family) -> Vec<Vec<Arc>> {
        let Cover { ends, prices, tight } = &self.cover;
        let (hub, mut arcs) = (prices.len(), vec![Vec::new(); prices.len() + 1]);
        let mut is_matched = vec![false; hub];
        for end in tight.iter().filter(|&&edge| listed[edge]).flat_map(|&edge| ends[edge]) {
            is_matched[end] = true;
        }
        for &edge in open {
            let from = usize::from(listed[edge]);
            arcs[ends[edge][from]].push((ends[edge][1 - from], Some(edge)));
            for (side, end) in
                ends[edge].into_iter().enumerate().filter(|&(_, end)| prices[end] == 0)
            {
                let (from, to) =
                    if is_matched[end] == (side == 0) { (end, hub) } else { (hub, end) };
                arcs[from].push((to, None));
            }
        }
        arcs
    }
}

/// The edges of some cycle.
fn find_cycle(mut arcs: Vec<Vec<Arc>>) -> Option<Vec<usize>> {
    let (mut path, mut is_on_path) = (Vec::<Arc>::new(), vec![false; arcs.len()]);
    for root in 0..arcs.len() {
        path.push((root, None));
        while let Some(&(vertex, _)) = path.last() {
            is_on_path[vertex] = true;
            match arcs[vertex].pop() {
                Some((next, edge)) if is_on_path[next] => {
                    let since = path.iter().rev().take_while(|arc| arc.0 != next);
                    return Some(since.filter_map(|arc| arc.1).chain(edge).collect());
                }
                Some(arc) => path.push(arc),
                None => {
                    is_on_path[vertex] = false;
                    path.pop();
                }
            }
        }
    }
    None
}

impl Iterator for Others {
    type Item = Comparison;

    fn next(&mut self) -> Option<Comparison> {
        loop {
            let mut family = self.unexplored.pop()?;
            let Some(cycle) = find_cycle(self.arcs(&family)) else { continue };
            family.open.retain(|&edge| edge != cycle[0]);
            let mut other = family.clone();
            cycle.iter().for_each(|&edge| other.listed[edge] ^= true);
            let comparison = self.graph.comparison(|edge| other.listed[edge]);
            self.unexplored.extend([family, other]);
            return Some(comparison);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::Class;
    use crate::matching::testing::{assert_true_and_minimal, random_pairs, symbols};

    /// Tries every set of facing pairs.
    fn count_optimal(left: &[Symbol], right: &[Symbol]) -> usize {
        let facing: Vec<_> = left.iter().zip(right).filter(|(a, b)| a.can_rename_to(**b)).collect();
        let mut matchings = vec![Vec::new()];
        for pair in facing.iter().copied().collect::<FxHashSet<_>>() {
            let is_free = |taken: &&Vec<(&Symbol, &Symbol)>| {
                taken.iter().all(|other| other.0 != pair.0 && other.1 != pair.1)
            };
            let grown: Vec<_> =
                matchings.iter().filter(is_free).map(|m| [&m[..], &[pair]].concat()).collect();
            matchings.extend(grown);
        }
        let weight = |matching: &Vec<_>| facing.iter().filter(|p| matching.contains(*p)).count();
        let heaviest = matchings.iter().map(weight).max();
        matchings.iter().filter(|matching| Some(weight(matching)) == heaviest).count()
    }

    #[test]
    fn lists_each_best_bijection_once() {
        for [left, right] in random_pairs(&["ab", "abcd", "abc+12_", "abcdefg"], 12) {
            let all: Vec<Comparison> = optimal_bijections(&left, &right).collect();
            assert_eq!(all[0], compare(&left, &right));
            assert_eq!(all.len(), count_optimal(&left, &right), "{left:?} {right:?}");
            for (index, comparison) in all.iter().enumerate() {
                assert_true_and_minimal(&left, &right, comparison);
                assert!(!all[..index].contains(comparison));
            }
        }
    }

    #[test]
    fn takes_a_few_of_exponentially_many() {
        let names = |divisor: u32| -> Vec<Symbol> {
            (0..200).map(|id| Symbol::new(Class::Name, id / divisor)).collect()
        };
        assert_eq!(optimal_bijections(&names(2), &names(1)).take(50).count(), 50);
    }

    #[test]
    fn unequal_lengths_have_none() {
        assert_eq!(optimal_bijections(&symbols("a"), &symbols("ab")).count(), 0);
    }
}
