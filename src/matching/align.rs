//! The best place for a shorter string within a longer one, under one bijection.
//!
//! Branch and bound over the offsets. Positions that no bijection can mend give each offset a first
//! lower bound, and the offsets are tried in that order. A solution to the dual of the matching
//! problem gives a second in O(m). Only offsets that neither rules out get the comparison of Hazay,
//! Lewenstein and Sokol, *Approximate parameterized matching* (2007), section 3. The cost is
//! O((n - m + 1) m) plus those comparisons, which are few when the strings are related.
//!
//! ```
//! use clonefind::matching::{Class, Symbol, align};
//!
//! let [a, b, x, y] = [0, 1, 2, 3].map(|id| Symbol::new(Class::Name, id));
//! let alignment = align(&[a, b, a], &[x, x, y, x, x]);
//! assert_eq!((alignment.offset, alignment.comparison.distance()), (1, 0));
//! ```

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Comparison, Symbol, compare, compare_within};

/// Where the shorter of two strings fits the longer best.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alignment {
    /// How many symbols of the longer string come before the shorter one starts.
    pub offset: usize,
    /// From the left string to the right, whichever is longer. Positions count in the shorter.
    pub comparison: Comparison,
}

/// Finds the offset of least distance, and the first of them if there are several.
pub fn align(left: &[Symbol], right: &[Symbol]) -> Alignment {
    let left_is_shorter = left.len() <= right.len();
    let (short, long) = if left_is_shorter { (left, right) } else { (right, left) };
    let window = |offset: usize| &long[offset..offset + short.len()];
    let sides =
        |offset| if left_is_shorter { (short, window(offset)) } else { (window(offset), short) };

    let mut offsets: Vec<(usize, usize)> = (0..=long.len() - short.len())
        .map(|offset| (beyond_renaming(short, window(offset)), offset))
        .collect();
    offsets.sort_unstable();

    let offset = offsets[0].1;
    let mut best = Alignment { offset, comparison: compare(sides(offset).0, sides(offset).1) };
    let mut bound = RenamingBound::new(short, long);
    for &(fixed, offset) in &offsets[1..] {
        let ties_lose = usize::from(offset > best.offset);
        let Some(k) = best.comparison.distance().checked_sub(ties_lose) else { continue };
        if fixed > k || fixed + bound.least_lost(offset) > k {
            continue;
        }
        let (left, right) = sides(offset);
        if let Some(comparison) = compare_within(left, right, k) {
            best = Alignment { offset, comparison };
        }
    }
    best
}

fn beyond_renaming(left: &[Symbol], right: &[Symbol]) -> usize {
    let differs = |(a, b): (&Symbol, &Symbol)| usize::from(a.shape().differs_from(b.shape()));
    left.iter().zip(right).map(differs).sum()
}

/// Bounds the heaviest matching by prices on parameters such that the two ends of every edge
/// together cost at least its weight.
struct RenamingBound<'a> {
    long: &'a [Symbol],
    /// A dense number for the symbol at each position of `long`.
    columns: Vec<usize>,
    /// Each parameter of the shorter string with its positions, most frequent first.
    rows: Vec<(Symbol, Vec<usize>)>,
    weights: Vec<usize>,
    prices: Vec<usize>,
}

impl<'a> RenamingBound<'a> {
    fn new(short: &[Symbol], long: &'a [Symbol]) -> Self {
        let mut rows: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (position, &symbol) in short.iter().enumerate().filter(|(_, s)| s.is_parameter()) {
            rows.entry(symbol).or_default().push(position);
        }
        let mut rows: Vec<_> = rows.into_iter().collect();
        rows.sort_unstable_by_key(|(_, positions)| (Reverse(positions.len()), positions[0]));
        let mut first_seen = FxHashMap::default();
        let columns = long.iter().enumerate().map(|(at, s)| *first_seen.entry(s).or_insert(at));
        let (weights, prices) = (vec![0; long.len()], vec![0; long.len()]);
        RenamingBound { long, columns: columns.collect(), rows, weights, prices }
    }

    /// At least this many positions that face a parameter of their class mismatch all the same.
    fn least_lost(&mut self, offset: usize) -> usize {
        let (mut renamable, mut total_price) = (0, 0);
        let (mut faced, mut priced) = (Vec::new(), Vec::new());
        for (symbol, positions) in &self.rows {
            for at in positions.iter().map(|position| offset + position) {
                if symbol.can_rename_to(self.long[at]) {
                    self.weights[self.columns[at]] += 1;
                    faced.push(self.columns[at]);
                }
            }
            renamable += faced.len();
            // The row pays for its most underpriced edge. Moving all but the runner-up's share to
            // that column costs nothing, and makes the column cheaper for later rows.
            let (mut top, mut runner_up, mut top_column) = (0, 0, 0);
            for column in faced.drain(..) {
                let weight = std::mem::take(&mut self.weights[column]);
                let unpaid = weight.saturating_sub(self.prices[column]);
                runner_up = runner_up.max(unpaid.min(top));
                if unpaid > top {
                    (top, top_column) = (unpaid, column);
                }
            }
            total_price += top;
            self.prices[top_column] += top - runner_up;
            priced.push(top_column);
        }
        for column in priced {
            self.prices[column] = 0;
        }
        renamable - total_price
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::testing::{distance, random_string};

    #[test]
    fn equals_brute_force() {
        let mut rng = fastrand::Rng::with_seed(4);
        for round in 0..2000 {
            let alphabet = ["ab", "abcd", "abc+;12", "abc+_"][round % 4];
            let lengths = [rng.usize(0..14), rng.usize(0..24)];
            let [left, right] = lengths.map(|length| random_string(&mut rng, alphabet, length));
            let shared = left.len().min(right.len());
            let sides = |offset: usize| {
                [&left, &right].map(|s| &s[if s.len() > shared { offset } else { 0 }..][..shared])
            };
            let offsets = 0..=left.len().abs_diff(right.len());
            let offset = offsets.min_by_key(|&at| distance(sides(at)[0], sides(at)[1])).unwrap();
            let comparison = compare(sides(offset)[0], sides(offset)[1]);
            assert_eq!(
                align(&left, &right),
                Alignment { offset, comparison },
                "{left:?} {right:?}"
            );
        }
    }
}
