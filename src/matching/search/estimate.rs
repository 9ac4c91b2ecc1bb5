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

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::letters::{Alphabet, FIRST, HOLE};
use super::links::Links;
use super::pattern::Pattern;
use super::{Names, Searcher};
use crate::matching::Symbol;
use crate::matching::convolution::{Signal, correlate};

const SAMPLES: usize = 16;

/// A symbol's shape, and how far back its previous occurrence is, or 0 to leave that open.
type Key = (Symbol, usize);

/// The letters that a position answers to: one without, and one with its predecessor.
type Letters = [u32; 2];

pub(super) struct Estimator<'a> {
    pattern: &'a Pattern,
    alphabet: Alphabet<Key>,
    letters: Vec<Letters>,
    /// For each letter, its sign in each sample.
    signs: Vec<[i8; SAMPLES]>,
}

impl<'a> Estimator<'a> {
    pub fn new(pattern: &'a Pattern, seed: u64) -> Self {
        let keys = keys(&pattern.symbols, pattern.names);
        let alphabet = Alphabet::new((Symbol::HOLE, 0), keys.iter().copied());
        let letters = keys.iter().map(|&key| match key {
            (_, 0) => [alphabet.letter(key), HOLE],
            _ => [HOLE, alphabet.letter(key)],
        });
        let signs = (0..alphabet.size() as u32).map(|letter| {
            let bits = xxh3_64_with_seed(&letter.to_le_bytes(), seed);
            let sign = |sample| i8::from(letter >= FIRST) * (1 - 2 * (bits >> sample & 1) as i8);
            std::array::from_fn(sign)
        });
        Estimator { pattern, letters: letters.collect(), signs: signs.collect(), alphabet }
    }

    /// For each location of a chunk, the sum of the samples.
    pub fn summed_scores(&self, text: &[Symbol]) -> Vec<i64> {
        let spell = |&(shape, back): &Key| {
            let repeated = if back == 0 { HOLE } else { self.alphabet.letter((shape, back)) };
            [self.alphabet.letter((shape, 0)), repeated]
        };
        let letters: Vec<Letters> = keys(text, self.pattern.names).iter().map(spell).collect();
        let kinds = if self.pattern.names == Names::Renamed { 2 } else { 1 };
        let value = |plane: usize, letters: Letters| {
            self.signs[letters[plane / SAMPLES % 2] as usize][plane % SAMPLES]
        };
        let mut sums = correlate(
            &Signal { letters: &self.letters, value },
            &Signal { letters: &letters, value },
            kinds * SAMPLES,
        );
        if text.contains(&Symbol::HOLE) {
            let is_hole = |hole: bool| move |_, symbol| i8::from((symbol == Symbol::HOLE) == hole);
            let pattern = Signal { letters: &self.pattern.symbols, value: is_hole(false) };
            let sure = correlate(&pattern, &Signal { letters: text, value: is_hole(true) }, 1);
            sums.iter_mut().zip(sure).for_each(|(sum, sure)| *sum += sure * SAMPLES as i64);
        }
        sums
    }
}

fn keys(string: &[Symbol], names: Names) -> Vec<Key> {
    if names == Names::Exact {
        return string.iter().map(|&symbol| (symbol, 0)).collect();
    }
    let mut links = Links::default();
    links.cover(string, 0..string.len());
    let linked = links.view(string, 0..string.len());
    let back = |at: usize| linked.previous(at).map_or(0, |previous| at - previous);
    (0..string.len()).map(|at| (string[at].shape(), back(at))).collect()
}

impl Searcher {
    /// For each location, an estimate of how many of the pattern's symbols match, holes included.
    /// It is the mean of 16 samples drawn from `seed`, and ignores k and the engine.
    ///
    /// With exact names, its expected value is the pattern's length less the distance. Under
    /// renaming, a mismatch may cost up to three symbols and a hole one, and two parameters that
    /// the text merges may go unnoticed.
    pub fn estimate_scores(&self, text: &[Symbol], seed: u64) -> Vec<f64> {
        let estimator = Estimator::new(&self.pattern, seed);
        let sums = self.pattern.chunks(text).flat_map(|(_, chunk)| estimator.summed_scores(chunk));
        sums.map(|sum| sum as f64 / SAMPLES as f64 + self.pattern.holes.len() as f64).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::Options;
    use crate::matching::testing::symbols;

    /// Theorem 4, over the letters that the pattern has.
    fn variance(pattern: &[Symbol], region: &[Symbol]) -> f64 {
        let facing = pattern.iter().zip(region);
        let mismatched = facing.filter(|&(a, b)| a.differs_from(*b) && pattern.contains(b));
        let mut pairs: Vec<_> = mismatched.map(|(a, b)| (a.min(b), a.max(b))).collect();
        pairs.sort_unstable();
        let squares = pairs.chunk_by(|a, b| a == b).map(|tau| tau.len().pow(2));
        squares.sum::<usize>() as f64 / SAMPLES as f64
    }

    #[test]
    fn mean_and_variance_are_the_papers() {
        const SEEDS: u64 = 3000;
        let cases = [
            ("abbac", "acbabbaccb"),
            ("abcba", "aabac"),
            ("bbbaab", "aaabba"),
            ("ab_cdab", "abxc_abdcbaxd"),
        ];
        for (pattern, text) in cases.map(|(pattern, text)| (symbols(pattern), symbols(text))) {
            let searcher = Searcher::new(&pattern, Options::default().names(Names::Exact)).unwrap();
            let runs: Vec<_> =
                (0..SEEDS).map(|seed| searcher.estimate_scores(&text, seed)).collect();
            for (location, region) in text.windows(pattern.len()).enumerate() {
                let distance = Names::Exact.compare(&pattern, region).distance() as f64;
                let errors =
                    runs.iter().map(|run| run[location] - (pattern.len() as f64 - distance));
                let bias = errors.clone().sum::<f64>() / SEEDS as f64;
                let observed = errors.map(|error| error * error).sum::<f64>() / SEEDS as f64;
                let expected = variance(&pattern, region);
                assert!(bias.abs() <= 4.0 * (expected / SEEDS as f64).sqrt(), "bias {bias}");
                assert!((observed - expected).abs() <= 0.1 * expected, "{observed} for {expected}");
                assert!(expected <= distance * distance / SAMPLES as f64);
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
