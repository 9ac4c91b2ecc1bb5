//! Pairs up the places of code that stands in too many for every pair to be tried.
//!
//! Sorted by the tokens that follow them, two places that start alike have only places between them
//! that start so too. So linking each place to its neighbour links all copies of any one text.

use std::hash::{BuildHasher, Hash};

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::corpus::Span;
use crate::find::clones::Detector;
use crate::syntax::Marks;

/// Places are told apart by this many tokens.
const SORTED_LENGTH: usize = 256;

/// Each statement in `crowded` with its neighbours by spelling and by shape, sorted, the later first.
pub(super) fn neighbours(detector: &Detector, crowded: &[Span]) -> Vec<[u32; 2]> {
    let starts_something = |&at: &usize| {
        detector.corpus.marks[at].intersects(Marks::STATEMENT_START | Marks::DEFINITION_START)
    };
    let starts: Vec<usize> =
        crowded.iter().flat_map(|span| span.range()).filter(starts_something).collect();
    let mut pairs = in_sorted_order(detector.text.symbols, &starts);
    pairs.extend(in_sorted_order(detector.text.shapes(), &starts));
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

fn in_sorted_order<T: Ord + Hash + Sync>(text: &[T], starts: &[usize]) -> Vec<[u32; 2]> {
    let head = |start: usize| &text[start..text.len().min(start + SORTED_LENGTH)];
    let mut places: Vec<(u64, usize)> =
        starts.par_iter().map(|&start| (FxBuildHasher.hash_one(head(start)), start)).collect();
    // Equal heads are the slowest to compare, and in a crowd the commonest.
    places.par_sort_unstable();
    let mut equals: Vec<&[(u64, usize)]> = places.chunk_by(|a, b| a.0 == b.0).collect();
    equals.par_sort_by_key(|equal| head(equal[0].1));
    let order = || equals.iter().copied().flatten().map(|&(_, start)| start as u32);
    order().zip(order().skip(1)).map(|(a, b)| [a.max(b), a.min(b)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_places_are_joined_by_neighbours_that_share_as_much() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let text: Vec<u8> = (0..40).map(|_| rng.u8(..2)).collect();
            let starts: Vec<usize> = (0..text.len()).collect();
            let pairs = in_sorted_order(&text, &starts);
            let shared = |a: usize, b: usize| {
                text[a..].iter().zip(&text[b..]).take_while(|(a, b)| a == b).count()
            };
            for (a, b) in starts.iter().flat_map(|&a| (0..a).map(move |b| (a, b))) {
                let (mut reached, mut next) = (vec![a], 0);
                while let Some(&from) = reached.get(next) {
                    for [x, y] in pairs.iter().map(|pair| pair.map(|at| at as usize)) {
                        let to = if x == from { y } else { x };
                        let is_step = [x, y].contains(&from) && shared(x, y) >= shared(a, b);
                        reached.extend((is_step && !reached.contains(&to)).then_some(to));
                    }
                    next += 1;
                }
                assert!(reached.contains(&b));
            }
        }
    }
}
