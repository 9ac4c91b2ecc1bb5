//! Finds by content the file of a tree that was copied from one of upstream's.

use std::sync::OnceLock;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::{Corpus, File, mix};
use crate::source::common_end;

/// Runs of so many shapes survive any renaming. One in `SAMPLING` of them is kept.
const RUN: usize = 12;
const SAMPLING: u64 = 4;
/// What more files have tells nothing.
const MOST_FILES: usize = 64;
/// How alike two files have to be, in percent: with one name, with different names, and how much of
/// upstream's file has to be in a much larger one.
const WITH_ONE_NAME: f32 = 12.0;
const WITH_OTHER_NAMES: f32 = 30.0;
const CONTAINED: f32 = 60.0;
/// Files of different names need this many features in common too, as any two tiny files are alike.
const FEWEST_SHARED: usize = 12;
/// Added for a file name in common, and for each folder before it.
const PER_STEP: [f32; 2] = [20.0, 2.0];

pub(crate) struct Copies<'a> {
    corpus: &'a Corpus,
    /// The files that have each feature.
    holders: FxHashMap<u64, Vec<u32>>,
    /// For each file, the weight of its features.
    weights: Vec<f32>,
    /// Upstream's paths, and its file names.
    paths: FxHashSet<String>,
    names: FxHashSet<String>,
    /// The files that define a function of each name.
    functions: OnceLock<FxHashMap<String, Vec<usize>>>,
}

fn features(corpus: &Corpus, file: &File) -> Vec<u64> {
    let shapes = Vec::from_iter(file.span.range().map(|at| u64::from(corpus.shape_at(at))));
    let runs = shapes.windows(RUN).map(|run| run.iter().copied().fold(0, mix));
    let spellings = file.span.range().filter(|&at| corpus.symbols[at].is_parameter());
    let sampled = runs.filter(|hash| (hash >> 32) % SAMPLING == 0);
    sampled.chain(spellings.map(|at| corpus.hash_at(at))).sorted_unstable().dedup().collect()
}

fn name_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// What few files have weighs most.
fn weight(holders: usize) -> f32 {
    if holders > MOST_FILES { 0.0 } else { 1.0 / (holders.max(1) as f32).sqrt() }
}

impl<'a> Copies<'a> {
    pub fn of(corpus: &'a Corpus, paths: FxHashSet<String>) -> Copies<'a> {
        let by_file: Vec<Vec<u64>> =
            corpus.files.par_iter().map(|file| features(corpus, file)).collect();
        let mut holders = FxHashMap::<u64, Vec<u32>>::default();
        for (features, file) in by_file.iter().zip(0..) {
            features.iter().for_each(|&feature| holders.entry(feature).or_default().push(file));
        }
        let total = |features: &Vec<u64>| {
            features.iter().map(|feature| weight(holders[feature].len())).sum()
        };
        let weights = by_file.par_iter().map(total).collect();
        let names = paths.iter().map(|path| name_of(path).into()).collect();
        Copies { corpus, holders, weights, paths, names, functions: OnceLock::new() }
    }

    /// Whether a file here may stand for one of upstream's. One that has a namesake there stands for that.
    fn is_free(&self, own: &File, upstream: &File) -> bool {
        let name = name_of(&own.path);
        own.language.language_set() == upstream.language.language_set()
            && (name == name_of(&upstream.path)
                || !self.names.contains(name)
                || !self.paths.contains(&upstream.path))
    }

    pub fn of_file(&self, corpus: &Corpus, upstream: &File) -> Option<&'a File> {
        let (mut shared, mut total) = (FxHashMap::<u32, (f32, usize)>::default(), 0.0);
        for feature in features(corpus, upstream) {
            let holders = self.holders.get(&feature).map_or(&[][..], Vec::as_slice);
            let weight = weight(holders.len());
            total += weight;
            for &file in holders.iter().filter(|_| weight > 0.0) {
                let sum = shared.entry(file).or_default();
                *sum = (sum.0 + weight, sum.1 + 1);
            }
        }
        let scored = |(number, (weight, count)): (u32, (f32, usize))| {
            let file = &self.corpus.files[number as usize];
            let alike = 200.0 * weight / (total + self.weights[number as usize]);
            let steps = common_end(&file.path, &upstream.path);
            let has_enough = alike >= WITH_OTHER_NAMES || 100.0 * weight >= CONTAINED * total;
            let is_copy = match steps {
                0 => count >= FEWEST_SHARED && has_enough,
                _ => alike >= WITH_ONE_NAME,
            };
            let bonus: f32 = (0..steps).map(|step| PER_STEP[step.min(1)]).sum();
            (is_copy && self.is_free(file, upstream)).then_some((alike + bonus, number, file))
        };
        let copies = shared.into_iter().filter_map(scored);
        let best = copies.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        best.map(|(_, _, file)| file)
    }

    /// The files to which a function of one of upstream's may have moved.
    pub(super) fn defining(&self, name: &str, upstream: &File) -> impl Iterator<Item = &'a File> {
        let functions = self.functions.get_or_init(|| {
            let mut all = FxHashMap::<String, Vec<usize>>::default();
            for (number, file) in self.corpus.files.iter().enumerate() {
                let names = self.corpus.outermost_definitions(file).filter_map(|one| one.name);
                names.for_each(|at| {
                    all.entry(self.corpus.text_at(at).into()).or_default().push(number)
                });
            }
            all
        });
        let files = functions
            .get(name)
            .into_iter()
            .flatten()
            .dedup()
            .map(|&number| &self.corpus.files[number]);
        files.filter(move |file| self.is_free(file, upstream))
    }
}
