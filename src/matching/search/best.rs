//! The closest places, when there is no telling what k should be.
//!
//! The [estimated scores](Searcher::estimate_scores) propose a shortlist and exact distances rank
//! it. A repetitive stretch could fill the list with its own shifts, so any m consecutive locations
//! propose only a few. The cost is that of the estimate, O(n log m), plus O(count) comparisons.
//!
//! Baba, Shinohara, Takeda, Inenaga and Arikawa (2002) give the estimate.
//!
//! # The chance of a miss
//! Reported distances are exact, and places at distance 0 head the shortlist whatever their estimate.
//! Any other place is missed only if enough locations overtake it.
//!
//! Call m less a location's expected score its *deficit*. With exact names that is its distance d.
//! Under renaming it is at most 3d plus the number of holes, and it is below d where the text merges
//! parameters. By Hoeffding's inequality, with 16 samples, a location of deficit E ties or overtakes
//! one of deficit D < E with probability at most:
//!
//! | When | Bound | D = 5, E = 20 |
//! |---|---|---|
//! | Always | exp(−8 (E − D)² / (E + D)²) | 0.06 |
//! | The mismatched pairs of symbols are distinct and form no cycle | exp(−8 (E − D)² / (E + D)) | 10⁻³¹ |
//!
//! Code lies between the two. Let S be the sum of these probabilities over all other locations,
//! counting 1 where E ≤ D, and R the sum over the place's own run of m locations. By Markov's
//! inequality, the place is left off a shortlist for N places with probability at most
//! S / (16 N + 128) + R / 4.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b, x, y] = [0, 1, 2, 3].map(|id| Symbol::new(Class::Name, id));
//! let searcher = Searcher::new(&[a, b, a, b], Options::default())?;
//! let places = searcher.best(&[[x, x, x, x], [x, y, x, x]], 1, 42);
//! assert_eq!((places[0].text, places[0].comparison.distance()), (1, 1));
//! # Ok::<(), Error>(())
//! ```

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::estimate::{Estimator, USUAL_SAMPLES};
use super::pattern::Pattern;
use super::{Engine, Searcher};
use crate::matching::{Comparison, Symbol};

/// How many of each run of m locations may be proposed.
const PER_RUN: usize = 4;
/// A place overlaps at most three runs, so this leaves enough that do not overlap.
const PROPOSALS_PER_PLACE: usize = 4 * PER_RUN;
const SPARE_PROPOSALS: usize = 128;

/// One result of [`Searcher::best`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// Which of the texts it is in.
    pub text: usize,
    pub start: usize,
    /// The pattern against the region from `start`.
    pub comparison: Comparison,
}

/// Ordered from the most promising.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Proposal {
    score: Reverse<i64>,
    text: usize,
    start: usize,
}

impl Searcher {
    /// Up to `count` places that do not overlap, closest first, whatever k and the engine are.
    ///
    /// Distances are exact, but the places come from a randomised shortlist, so a closer one may be
    /// missed. Places at distance 0 are always put first on that list. The work is spread over the
    /// current rayon pool. The result depends on the seed, and not on threads or the symbols' ids.
    pub fn best<Text>(&self, texts: &[Text], count: usize, seed: u64) -> Vec<Place>
    where
        Text: AsRef<[Symbol]> + Sync,
    {
        let length = self.pattern.len();
        let wanted = count.saturating_mul(PROPOSALS_PER_PLACE).saturating_add(SPARE_PROPOSALS);
        let compare = |Proposal { text, start, .. }| {
            let region = &texts[text].as_ref()[start..start + length];
            let comparison = self.pattern.names.compare(&self.pattern.symbols, region);
            Place { text, start, comparison }
        };
        let mut places: Vec<Place> =
            self.shortlist(texts, wanted, seed).into_par_iter().map(compare).collect();
        places.sort_unstable_by_key(|place| (place.comparison.distance(), place.text, place.start));

        let mut taken = BTreeSet::new();
        places.retain(|&Place { text, start, .. }| {
            let overlapping = (text, start.saturating_sub(length - 1))..(text, start + length);
            taken.len() < count
                && taken.range(overlapping).next().is_none()
                && taken.insert((text, start))
        });
        places
    }

    fn shortlist<Text>(&self, texts: &[Text], wanted: usize, seed: u64) -> Vec<Proposal>
    where
        Text: AsRef<[Symbol]> + Sync,
    {
        let estimator = Estimator::new(&self.pattern, USUAL_SAMPLES, seed);
        // The estimate cannot tell a true copy from one that merges parameters, but this can.
        let copies = Searcher::of(Pattern { k: 0, ..self.pattern.clone() }, Engine::Auto);
        let chunks: Vec<_> = (0..texts.len())
            .flat_map(|text| self.pattern.chunks(texts[text].as_ref()).map(move |at| (text, at)))
            .collect();
        let propose = |(text, (first, chunk))| {
            let mut scores = estimator.summed_scores(chunk);
            for location in copies.find(chunk) {
                scores[location] = i64::MAX;
            }
            let mut all: Vec<Proposal> = (scores.into_iter().zip(first..))
                .map(|(score, start)| Proposal { score: Reverse(score), text, start })
                .collect();
            let runs = all.chunks_mut(self.pattern.len());
            let mut proposals: Vec<Proposal> =
                runs.flat_map(|run| best_of(run, PER_RUN)).copied().collect();
            best_of(&mut proposals, wanted).to_vec()
        };
        chunks.into_par_iter().map(propose).reduce(Vec::new, |mut proposals, more| {
            proposals.extend(more);
            let kept = best_of(&mut proposals, wanted).len();
            proposals.truncate(kept);
            proposals
        })
    }
}

/// Moves the best to the front, in any order.
fn best_of(proposals: &mut [Proposal], count: usize) -> &[Proposal] {
    if count < proposals.len() { proposals.select_nth_unstable(count).0 } else { proposals }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::{Names, Options};
    use crate::matching::testing::{random_string, symbols};

    const ALPHABET: &str = "abcdefgh+-;,(12";

    fn summary(places: &[Place]) -> Vec<(usize, usize, usize)> {
        places.iter().map(|place| (place.text, place.start, place.comparison.distance())).collect()
    }

    fn with_other_ids(string: &[Symbol]) -> Vec<Symbol> {
        string.iter().map(|symbol| Symbol::new(symbol.class(), 9_000_000 - symbol.id())).collect()
    }

    #[test]
    fn finds_planted_copies_in_order_of_distance() {
        for (seed, names) in (0..8).zip([Names::Renamed, Names::Exact].into_iter().cycle()) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let pattern = random_string(&mut rng, ALPHABET, 60);
            let mut texts = [40_000, 10, 900].map(|n| random_string(&mut rng, ALPHABET, n));
            let planted = [(2, 840, 0), (0, 32_760, 3), (0, 0, 8), (0, 60, 14)];
            for (text, start, distance) in planted {
                let rename = |&symbol: &Symbol| match names {
                    Names::Renamed if symbol.is_parameter() => with_other_ids(&[symbol])[0],
                    _ => symbol,
                };
                let mut copy: Vec<Symbol> = pattern.iter().map(rename).collect();
                copy.iter_mut().step_by(4).take(distance).for_each(|s| *s = symbols("!")[0]);
                texts[text][start..start + 60].copy_from_slice(&copy);
            }
            let searcher = Searcher::new(&pattern, Options::default().names(names)).unwrap();
            assert_eq!(summary(&searcher.best(&texts, 4, seed)), planted);
        }
    }

    #[test]
    fn shifts_of_one_place_count_once() {
        let searcher = Searcher::new(&symbols(&"a,".repeat(10)), Options::default()).unwrap();
        let texts = [symbols(&"x,".repeat(25))];
        assert_eq!(summary(&searcher.best(&texts, usize::MAX, 0)), [(0, 0, 0), (0, 20, 0)]);
        assert_eq!(searcher.best(&texts, 0, 0), []);
    }

    #[test]
    fn a_true_copy_is_not_crowded_out_by_ones_that_merge_names() {
        let searcher = Searcher::new(&symbols("a+b;"), Options::default()).unwrap();
        let text = symbols(&("x+x;".repeat(500) + "x+y;"));
        assert_eq!(summary(&searcher.best(&[text], 1, 0)), [(0, 2000, 0)]);
    }

    #[test]
    fn neither_threads_nor_ids_change_the_result() {
        let mut rng = fastrand::Rng::with_seed(8);
        let strings: Vec<_> =
            (0..9).map(|n| random_string(&mut rng, ALPHABET, 50 + 900 * n)).collect();
        let run = |strings: &[Vec<Symbol>], threads| {
            let searcher = Searcher::new(&strings[0], Options::default()).unwrap();
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            summary(&pool.install(|| searcher.best(&strings[1..], 20, 1)))
        };
        let renumbered: Vec<_> = strings.iter().map(|string| with_other_ids(string)).collect();
        assert_eq!(run(&strings, 1).len(), 20);
        assert_eq!(run(&strings, 1), run(&renumbered, 3));
    }
}
