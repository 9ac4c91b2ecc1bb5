//! Tells which of many pieces of code are like one more. Files and functions are paired by this.
//!
//! A piece is a set of features: its spellings, and some of its runs of shapes, which survive any
//! renaming. Each feature lists the pieces that have it, so a question takes time in its own length only.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, Span, mix};

/// Runs have so many shapes, and one in `SAMPLING` of them is kept.
const RUN: usize = 8;
const SAMPLING: u64 = 2;
/// A feature that more pieces have tells nothing.
const MOST_HOLDERS: usize = 64;
/// A copy is this alike, or is much larger and contains this much, in percent. It shares so many features
/// too, as any two tiny pieces are alike.
const COPY_PERCENT: usize = 30;
const CONTAINED_PERCENT: usize = 60;
const FEWEST_SHARED: usize = 12;

fn features(corpus: &Corpus, code: Span) -> Vec<u64> {
    let uses = corpus.file_at(code.start()).language.uses();
    let tokens = code.range().filter(|&at| !uses.is_waiting_word(corpus.text_at(at)));
    let shapes = Vec::from_iter(tokens.map(|at| u64::from(corpus.shape_at(at))));
    let runs = shapes.windows(RUN).map(|run| run.iter().copied().fold(0, mix));
    let mut all = Vec::from_iter(runs.filter(|hash| (hash >> 32) % SAMPLING == 0));
    all.extend(
        code.range().filter(|&at| corpus.symbols[at].is_parameter()).map(|at| corpus.hash_at(at)),
    );
    all.sort_unstable();
    all.dedup();
    all
}

pub(super) struct Likeness {
    /// The numbers of the pieces that have each feature.
    holders: FxHashMap<u64, Vec<u32>>,
    /// For each piece, the weight of its features.
    weights: Vec<f32>,
}

/// How one of the pieces stands to the code that was asked about.
pub(super) struct Alike {
    pub number: usize,
    /// The features that they share, as a share of both.
    pub percent: usize,
    /// Whether that is enough to take it for a copy, with nothing else to go by.
    pub is_copy: bool,
}

/// What few pieces have weighs most.
fn weight(holders: usize) -> f32 {
    if holders > MOST_HOLDERS { 0.0 } else { 1.0 / (holders.max(1) as f32).sqrt() }
}

impl Likeness {
    pub fn of(corpus: &Corpus, pieces: &[Span]) -> Likeness {
        let by_piece: Vec<_> = pieces.par_iter().map(|&piece| features(corpus, piece)).collect();
        let mut holders = FxHashMap::<u64, Vec<u32>>::default();
        for (features, number) in by_piece.iter().zip(0..) {
            features.iter().for_each(|&feature| holders.entry(feature).or_default().push(number));
        }
        let total = |own: &Vec<u64>| own.iter().map(|feature| weight(holders[feature].len())).sum();
        Likeness { weights: by_piece.par_iter().map(total).collect(), holders }
    }

    /// The pieces that share anything telling with some code, in no order.
    pub fn to(&self, corpus: &Corpus, code: Span) -> impl Iterator<Item = Alike> + use<'_> {
        let (mut shared, mut total) = (FxHashMap::<u32, (f32, usize)>::default(), 0.0);
        for feature in features(corpus, code) {
            let holders = self.holders.get(&feature).map_or(&[][..], Vec::as_slice);
            let weight = weight(holders.len());
            total += weight;
            for &number in if weight > 0.0 { holders } else { &[] } {
                let (sum, count) = shared.entry(number).or_default();
                (*sum, *count) = (*sum + weight, *count + 1);
            }
        }
        shared.into_iter().map(move |(number, (weight, count))| {
            let percent = (200.0 * weight / (total + self.weights[number as usize])) as usize;
            let has_enough =
                percent >= COPY_PERCENT || (100.0 * weight / total) as usize >= CONTAINED_PERCENT;
            Alike {
                number: number as usize,
                percent,
                is_copy: has_enough && count >= FEWEST_SHARED,
            }
        })
    }
}
