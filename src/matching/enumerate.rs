//! Every bijection that reaches the distance of two strings.
//!
//! The best bijections are the heaviest matchings in the graph of parameters that face each other.
//! Given one, a second matching under weights that slightly penalise its edges finds another, or
//! shows that there is none. An edge that only the first has then splits the rest in two: those
//! with the edge and those without. That is two matchings for each bijection, amortised.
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

use super::assignment::{Assignment, Edge, Vertices};
use super::graph::{Graph, Positions};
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
    /// The graph's edges, as the solver takes them.
    edges: Vec<Edge>,
    unexplored: Vec<Family>,
    assignment: Assignment,
}

/// The best matchings among the `allowed` edges, of which `listed` has been given out.
struct Family {
    allowed: Vec<usize>,
    listed: FxHashSet<usize>,
}

impl Others {
    fn new(left: &[Symbol], right: &[Symbol], first: &Comparison) -> Others {
        let (graph, mut vertices) =
            (Graph::of(left, right, Positions::of(left, right)), Vertices::default());
        let edges: Vec<Edge> =
            graph.edges.iter().map(|edge| vertices.edge(edge.symbols, edge.count)).collect();
        let pairs: FxHashSet<_> = first.bijection.iter().collect();
        let listed =
            (0..edges.len()).filter(|&edge| pairs.contains(&graph.edges[edge].symbols)).collect();
        let unexplored = vec![Family { allowed: (0..edges.len()).collect(), listed }];
        Others { graph, edges, unexplored, assignment: Assignment::default() }
    }

    /// The best matching of the family that shares fewest edges with the listed one.
    fn most_different(&mut self, family: &Family) -> FxHashSet<usize> {
        let scale = family.listed.len() as i64 + 1;
        let penalised = |index: &usize| {
            let edge = self.edges[*index];
            Edge { weight: edge.weight * scale - i64::from(family.listed.contains(index)), ..edge }
        };
        let edges: Vec<Edge> = family.allowed.iter().map(penalised).collect();
        self.assignment.solve(&edges).map(|chosen| family.allowed[chosen]).collect()
    }
}

impl Iterator for Others {
    type Item = Comparison;

    fn next(&mut self) -> Option<Comparison> {
        loop {
            let mut family = self.unexplored.pop()?;
            let other = self.most_different(&family);
            let Some(&split) = family.listed.difference(&other).min() else { continue };
            let comparison = self.graph.comparison(|edge| other.contains(&edge));
            let without = family.allowed.iter().copied().filter(|&edge| edge != split).collect();
            // With its rivals gone, every best matching takes the edge.
            let Edge { left, right, .. } = self.edges[split];
            family.allowed.retain(|&edge| {
                edge == split || (self.edges[edge].left != left && self.edges[edge].right != right)
            });
            self.unexplored.extend([family, Family { allowed: without, listed: other }]);
            return Some(comparison);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::Class;
    use crate::matching::testing::{assert_true_and_minimal, random_string, symbols};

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
        let mut rng = fastrand::Rng::with_seed(3);
        for round in 0..1500 {
            let alphabet = ["ab", "abcd", "abc+12_"][round % 3];
            let length = rng.usize(0..12);
            let [left, right] = [(); 2].map(|()| random_string(&mut rng, alphabet, length));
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
