//! A heaviest matching where augmenting paths have few different gains, however large the weights are.
//!
//! The primal-dual method. Each phase takes all paths of the best gain at once, as one unweighted
//! matching among the tight edges, and one Dijkstra search then finds the next gain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::NONE;
use super::cardinality::{Ends, Matcher};

pub(super) fn heaviest(ends: &[Ends], weights: &[i64], vertices: usize) -> Vec<usize> {
    let mut edges_of = vec![Vec::new(); vertices];
    ends.iter().enumerate().for_each(|(edge, ends)| edges_of[ends[0]].push(edge));
    let is_left = |vertex: usize| !edges_of[vertex].is_empty();
    // Every free left vertex has this price, and every free right one has none.
    let mut gain = weights.iter().copied().max().unwrap_or(0);
    let mut prices: Vec<i64> =
        (0..vertices).map(|vertex| if is_left(vertex) { gain } else { 0 }).collect();
    let mut matcher = Matcher::new(ends, vertices);
    while gain > 0 {
        let slack = |edge: usize| prices[ends[edge][0]] + prices[ends[edge][1]] - weights[edge];
        matcher.maximise(&Vec::from_iter((0..ends.len()).filter(|&edge| slack(edge) == 0)));

        let (mut distances, mut queue, mut step) =
            (vec![i64::MAX; vertices], BinaryHeap::new(), gain);
        for free in (0..vertices).filter(|&vertex| is_left(vertex) && matcher.mate[vertex] == NONE)
        {
            distances[free] = 0;
            queue.push(Reverse((0, free)));
        }
        while let Some(Reverse((distance, left))) = queue.pop().filter(|next| next.0.0 < step) {
            if distance > distances[left] {
                continue;
            }
            for &edge in &edges_of[left] {
                let (right, through) = (ends[edge][1], distance + slack(edge));
                match ends.get(matcher.mate[right]) {
                    None => step = step.min(through),
                    Some(&[mate, _]) if through < distances[right] => {
                        (distances[right], distances[mate]) = (through, through);
                        queue.push(Reverse((through, mate)));
                    }
                    Some(_) => {}
                }
            }
        }
        for (vertex, &distance) in
            distances.iter().enumerate().filter(|&(_, &distance)| distance < step)
        {
            prices[vertex] += if is_left(vertex) { distance - step } else { step - distance };
        }
        gain -= step;
    }
    (0..ends.len()).filter(|&edge| matcher.mate[ends[edge][0]] == edge).collect()
}
