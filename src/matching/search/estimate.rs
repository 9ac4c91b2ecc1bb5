//! A randomised estimate of how many symbols match at each location.
//!
//! Give each letter a random sign. The product of two signs is 1 for equal letters and averages 0
//! for others, so one convolution is an unbiased estimate of the whole *score vector*. The mean of
//! r samples costs O(rn log m). Its variance is Σ τ(a, b)² / r, where τ(a, b) counts the positions
//! at which the distinct letters a and b face each other. Symbols that the pattern lacks get 0 for
//! a sign, which drops their terms from that sum.
//!
//! Under renaming, letters are what no renaming changes. Where the pattern repeats a parameter, the
//! text must have one of its class whose previous occurrence is equally far back. Elsewhere the
//! static symbols, or the classes of the parameters, must be equal.
//!
//! Baba, Shinohara, Takeda, Inenaga and Arikawa, *A note on randomized algorithm for string
//! matching with mismatches* (2002).
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b] = [0, 1].map(|id| Symbol::new(Class::Name, id));
//! let searcher = Searcher::new(&[a, b, b], Options::default().names(Names::Exact))?;
//! assert_eq!(searcher.estimate_scores(&[b, a, b, b], 42)[1], 3.0);
//! # Ok::<(), Error>(())
//! ```

use std::num::NonZeroU16;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::letters::{Alphabet, FIRST, HOLE};
use super::links::Links;
use super::pattern::Pattern;
use super::{Names, Searcher};
use crate::matching::Symbol;
use crate::matching::convolution::{Signal, correlate};

/// For [`Searcher::estimate_scores`] and [`Searcher::best`].
pub(super) const USUAL_SAMPLES: NonZeroU16 = NonZeroU16::new(16).unwrap();
/// So many samples take their signs from one hash.
const BATCH: usize = 64;

/// A symbol's shape, and how far back its previous occurrence is, or 0 to leave that open.
type Key = (Symbol, usize);

/// The letters that a position answers to: one without, and one with its predecessor.
type Letters = [u32; 2];

pub(super) struct Estimator<'a> {
    pattern: &'a Pattern,
    alphabet: Alphabet<Key>,
    letters: Vec<Letters>,
    samples: usize,
    seed: u64,
}

impl<'a> Estimator<'a> {
    pub fn new(pattern: &'a Pattern, samples: NonZeroU16, seed: u64) -> Self {
        let keys = keys(&pattern.symbols, pattern.names);
        let alphabet = Alphabet::new((Symbol::HOLE, 0), keys.iter().copied());
        let letters = keys.iter().map(|&key| match key {
            (_, 0) => [alphabet.letter(key), HOLE],
            _ => [HOLE, alphabet.letter(key)],
        });
        let letters = letters.collect();
        Estimator { pattern, alphabet, letters, samples: samples.get().into(), seed }
    }

    /// For each letter, its sign in each sample of a batch.
    fn signs(&self, batch: u64) -> Vec<[i8; BATCH]> {
        let seed = self.seed ^ batch.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let of_letter = |letter: u32| {
            let bits = xxh3_64_with_seed(&letter.to_le_bytes(), seed);
            std::array::from_fn(|sample| {
                i8::from(letter >= FIRST) * (1 - 2 * (bits >> sample & 1) as i8)
            })
        };
        (0..self.alphabet.size() as u32).map(of_letter).collect()
    }

    /// For each location of a chunk, the sum of the samples.
    pub fn summed_scores(&self, text: &[Symbol]) -> Vec<i64> {
        let spell = |&(shape, back): &Key| {
            let repeated = if back == 0 { HOLE } else { self.alphabet.letter((shape, back)) };
            [self.alphabet.letter((shape, 0)), repeated]
        };
        let letters: Vec<Letters> = keys(text, self.pattern.names).iter().map(spell).collect();
        let kinds = if self.pattern.names == Names::Renamed { 2 } else { 1 };
        let mut sums = vec![0; self.pattern.locations(text.len())];
        for (first, batch) in (0..self.samples).step_by(BATCH).zip(0..) {
            let signs = self.signs(batch);
            let value = |plane: usize, letters: Letters| {
                signs[letters[plane % kinds] as usize][plane / kinds]
            };
            let planes = kinds * BATCH.min(self.samples - first);
            let parts = correlate(
                &Signal { letters: &self.letters, value },
                &Signal { letters: &letters, value },
                planes,
            );
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
        }
        if text.contains(&Symbol::HOLE) {
            let is_hole = |hole: bool| move |_, symbol| i8::from((symbol == Symbol::HOLE) == hole);
            let pattern = Signal { letters: &self.pattern.symbols, value: is_hole(false) };
            let sure = correlate(&pattern, &Signal { letters: text, value: is_hole(true) }, 1);
            sums.iter_mut().zip(sure).for_each(|(sum, sure)| *sum += sure * self.samples as i64);
        }
        sums
    }
}

fn keys(string: &[Symbol], names: Names) -> Vec<Key> {
    if names == Names::Exact {
        return string.iter().map(|&symbol| (symbol, 0)).collect();
    }
    let links = Links::of(string);
    let linked = links.view(string, 0..string.len());
    let back = |at: usize| linked.previous(at).map_or(0, |previous| at - previous);
    (0..string.len()).map(|at| (string[at].shape(), back(at))).collect()
}

impl Searcher {
    /// [`Searcher::sample_scores`] with 16 samples.
    pub fn estimate_scores(&self, text: &[Symbol], seed: u64) -> Vec<f64> {
        self.sample_scores(text, USUAL_SAMPLES, seed)
    }

    /// For each location, an estimate of how many of the pattern's symbols match, holes included.
    /// It is the mean of samples drawn from `seed`, and ignores k and the engine.
    ///
    /// With exact names, its expected value is that of [`Searcher::scores`]. Under renaming, a mismatch
    /// may cost up to three symbols and a hole one, and two parameters that the text merges may go
    /// unnoticed.
    pub fn sample_scores(&self, text: &[Symbol], samples: NonZeroU16, seed: u64) -> Vec<f64> {
        let estimator = Estimator::new(&self.pattern, samples, seed);
        let sums = self.pattern.chunks(text).flat_map(|(_, chunk)| estimator.summed_scores(chunk));
        sums.map(|sum| sum as f64 / f64::from(samples.get()) + self.pattern.holes.len() as f64)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::Options;
    use crate::matching::testing::symbols;

    /// The sum of Theorem 4, over the letters that the pattern has.
    fn sum_of_squares(pattern: &[Symbol], region: &[Symbol]) -> f64 {
        let facing = pattern.iter().zip(region);
        let mismatched = facing.filter(|&(a, b)| a.differs_from(*b) && pattern.contains(b));
        let mut pairs: Vec<_> = mismatched.map(|(a, b)| (a.min(b), a.max(b))).collect();
        pairs.sort_unstable();
        pairs.chunk_by(|a, b| a == b).map(|tau| tau.len().pow(2)).sum::<usize>() as f64
    }

    /// Lemma 4, Theorem 4 and Lemma 7, each held to the spread of the estimates around the exact vector.
    #[test]
    fn the_estimates_have_the_papers_mean_and_variance() {
        const SEEDS: u64 = 3000;
        const TOLERANCE: f64 = 0.15;
        let cases = [
            ("abbac", "acbabbaccb", 1),
            ("abcba", "aabac", 5),
            ("bbbaab", "aaabba", 150),
            ("ab_cdab", "abxc_abdcbaxd", 16),
        ];
        for (pattern, text, samples) in cases {
            let (pattern, text, samples) =
                (symbols(pattern), symbols(text), NonZeroU16::new(samples).unwrap());
            let searcher = Searcher::new(&pattern, Options::default().names(Names::Exact)).unwrap();
            let runs: Vec<_> =
                (0..SEEDS).map(|seed| searcher.sample_scores(&text, samples, seed)).collect();
            for (location, score) in searcher.scores(&text).into_iter().map(f64::from).enumerate() {
                let errors = runs.iter().map(|run| run[location] - score);
                let bias = errors.clone().sum::<f64>() / SEEDS as f64;
                let variance = errors.map(|error| error * error).sum::<f64>() / SEEDS as f64;
                let [by_theorem, bound] = [
                    sum_of_squares(&pattern, &text[location..]),
                    (pattern.len() as f64 - score).powi(2),
                ]
                .map(|sum| sum / f64::from(samples.get()));
                assert!(bias.abs() <= 4.0 * (by_theorem / SEEDS as f64).sqrt(), "bias {bias}");
                assert!(
                    (variance - by_theorem).abs() <= TOLERANCE * by_theorem,
                    "{variance} for {by_theorem}"
                );
                assert!(variance <= (1.0 + TOLERANCE) * bound, "{variance} is above {bound}");
            }
        }
    }

    #[test]
    fn a_renamed_copy_scores_in_full_whatever_precedes_it() {
        let searcher = Searcher::new(&symbols("a=b+a*1;b"), Options::default()).unwrap();
        for seed in 0..20 {
            assert_eq!(searcher.estimate_scores(&symbols("yx2x=y+x*2;y"), seed)[3], 9.0);
        }
    }
}
