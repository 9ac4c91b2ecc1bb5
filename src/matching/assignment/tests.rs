//! Each method against brute force, and against each other where that cannot reach.

use super::*;

fn conflict(a: &Edge, b: &Edge) -> bool {
    a.left == b.left || a.right == b.right
}

fn is_preferred(edge: &Edge) -> bool {
    (edge.left + edge.right).is_multiple_of(3)
}

/// The weight, and then the preferred edges.
fn best(edges: &[Edge]) -> (i64, usize) {
    let Some((first, rest)) = edges.split_first() else { return (0, 0) };
    let compatible: Vec<Edge> = rest.iter().filter(|e| !conflict(first, e)).copied().collect();
    let (weight, preferred) = best(&compatible);
    best(rest).max((weight + first.weight, preferred + usize::from(is_preferred(first))))
}

fn worth(edges: &[Edge], chosen: impl IntoIterator<Item = usize>) -> (i64, usize) {
    let chosen: Vec<Edge> = chosen.into_iter().map(|index| edges[index]).collect();
    for (index, edge) in chosen.iter().enumerate() {
        assert!(!chosen[..index].iter().any(|other| conflict(edge, other)), "{edges:?}");
    }
    (
        chosen.iter().map(|edge| edge.weight).sum(),
        chosen.iter().filter(|edge| is_preferred(edge)).count(),
    )
}

fn random_graph(rng: &mut fastrand::Rng, edges: usize, vertices: u32) -> Vec<Edge> {
    let heaviest = [1, 2, 5, 40][rng.usize(..4)];
    (0..edges)
        .map(|_| Edge {
            left: rng.u32(..vertices),
            right: rng.u32(..vertices),
            weight: rng.i64(1..=heaviest),
        })
        .collect()
}

#[test]
fn every_method_equals_brute_force() {
    let (mut rng, mut solver) = (fastrand::Rng::with_seed(1), Assignment::default());
    for round in 0..4000 {
        let edges = random_graph(&mut rng, round % 15, 6);
        let (expected, cover) = (best(&edges), Cover::lightest(&edges));
        let prefers = |index: usize| is_preferred(&edges[index]);
        assert_eq!(worth(&edges, solver.solve(&edges, prefers)), expected, "{edges:?}");
        assert_eq!(worth(&edges, cover.matching(prefers)), expected, "{edges:?}");
        assert_eq!([solver.heaviest_weight(&edges), cover.prices.iter().sum()], [expected.0; 2]);
    }
}

#[test]
fn the_two_methods_agree_on_large_graphs() {
    let mut solver = Assignment::default();
    for vertices in (20..1000).step_by(25) {
        let mut rng = fastrand::Rng::with_seed(vertices.into());
        let edges = random_graph(&mut rng, 4 * MOST_FOR_HUNGARIAN, vertices);
        let with_bonus = |edge: &Edge| Edge {
            weight: edge.weight * 10_000 + i64::from(is_preferred(edge)),
            ..*edge
        };
        let expected = worth(&edges, solver.0.solve(&Vec::from_iter(edges.iter().map(with_bonus))));
        assert_eq!(
            worth(&edges, solver.solve(&edges, |index| is_preferred(&edges[index]))),
            expected
        );
        assert_eq!(solver.heaviest_weight(&edges), expected.0);
    }
}
