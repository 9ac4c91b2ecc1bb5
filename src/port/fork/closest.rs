//! Finds the version of one of upstream's files that its copy is closest to.

use std::sync::Arc;

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;

use super::text::{Text, hashes, translated_hashes};
use super::upstream::Reader;
use crate::Error;
use crate::corpus::mix;
use crate::port::dialect::Dialect;
use crate::port::diff::Version;

/// Versions are compared by their runs of so many tokens.
const RUN: usize = 8;
/// Commits that change only comments make a plateau, so the search ends with these strides.
const LAST_STRIDES: [usize; 4] = [4, 3, 2, 1];

pub(super) struct Closest<'a> {
    pub copy: Version<'a>,
    /// The number of the version, and how many commits it takes to get there.
    pub number: usize,
    pub since: usize,
    /// From 0 to 1, at which the copy has just its tokens.
    pub likeness: f64,
    /// Whether the copy is that version byte for byte.
    pub is_pristine: bool,
}

/// Sorted, and with repeats. The ends of the file count as tokens.
fn runs(tokens: impl Iterator<Item = u64>) -> Vec<u64> {
    let tokens = Vec::from_iter([0; RUN].into_iter().chain(tokens).chain([0; RUN]));
    tokens.windows(RUN).map(|run| run.iter().copied().fold(0, mix)).sorted_unstable().collect()
}

fn shapes(version: Version) -> impl Iterator<Item = u64> {
    version.span().range().map(move |at| u64::from(version.corpus.shape_at(at)) + 1)
}

/// The runs of `own` beyond those that `other` has.
fn surplus(own: &[u64], other: &[u64]) -> Vec<u64> {
    let both = own.iter().merge_join_by(other, Ord::cmp);
    both.filter_map(EitherOrBoth::just_left).copied().collect()
}

impl<'a> Closest<'a> {
    pub fn is_exact(&self) -> bool {
        self.likeness == 1.0
    }

    /// Of equally close versions, the nearest to that after `commits` commits. Likeness rises towards
    /// the closest and falls after it, so the search takes ever shorter strides.
    pub fn of(
        reader: &Reader,
        file: usize,
        copy: Version<'a>,
        dialect: &Dialect,
        commits: usize,
    ) -> Result<Closest<'a>, Error> {
        let (git, history) = (&reader.upstream.git, &reader.upstream.files[file]);
        let (versions, mut best) = (&history.versions, history.near(commits).map_or(0, |it| it.0));
        let found = |number: usize, likeness, is_pristine| {
            Ok(Closest { copy, number, since: versions[number].since, likeness, is_pristine })
        };
        let bytes = copy.file.origin.read(git, u64::MAX).ok().and_then(Result::ok);
        let id = bytes.map(|bytes| git.id_of(&bytes));
        let same = versions.iter().positions(|it| it.file.as_ref().map(|it| &it.id) == id.as_ref());
        if let Some(number) = same.filter(|_| id.is_some()).min_by_key(|it| it.abs_diff(best)) {
            return found(number, 1.0, true);
        }
        // Shapes tell versions apart before the copy's names are known.
        let own = [runs(hashes(copy).into_iter()), runs(shapes(copy))];
        let mut known = FxHashMap::default();
        let mut likeness = |number: usize| -> Result<f64, Error> {
            if let Some(&known) = known.get(&number) {
                return Ok(known);
            }
            let Some(text) = version(reader, file, number)? else { return Ok(0.0) };
            let spelt = translated_hashes(text.version(), copy, dialect);
            let other = [runs(spelt.into_iter()), runs(shapes(text.version()))];
            let lacked = own.iter().zip(&other).map(|(own, other)| surplus(own, other).len());
            let shared = 2 * own[0].len() - lacked.sum::<usize>();
            Ok(*known
                .entry(number)
                .or_insert(shared as f64 / (own[0].len() + other[0].len()) as f64))
        };
        let mut most = likeness(best)?;
        let halving = (0..=versions.len().ilog2()).rev().map(|power| 1 << power);
        for stride in [1, 2].into_iter().chain(halving).chain(LAST_STRIDES) {
            for way in [-1, 1] {
                while most < 1.0 {
                    let next = best.saturating_add_signed(way * stride as isize);
                    let next = next.min(versions.len() - 1);
                    match likeness(next)? {
                        more if more > most => (best, most) = (next, more),
                        _ => break,
                    }
                }
            }
        }
        found(best, most, false)
    }

    pub fn text(&self, reader: &Reader, file: usize) -> Result<Option<Arc<Text>>, Error> {
        version(reader, file, self.number)
    }

    /// How many commits the copy is sure to have. It may have skipped one before its closest version,
    /// and then has code that only earlier ones have. They are looked at ever more sparsely.
    pub fn start(&self, reader: &Reader, file: usize, dialect: &Dialect) -> Result<usize, Error> {
        let own = runs(hashes(self.copy).into_iter());
        let lacked_by = |number: usize| -> Result<Option<Vec<u64>>, Error> {
            let spelt = |text: Arc<Text>| translated_hashes(text.version(), self.copy, dialect);
            let text = version(reader, file, number)?;
            Ok(text.map(|text| surplus(&own, &runs(spelt(text).into_iter()))))
        };
        let (mut unexplained, mut start) =
            (lacked_by(self.number)?.unwrap_or_default(), self.number);
        let mut back = 0;
        // The very first version is that before the file was added.
        while back + 1 < self.number && !unexplained.is_empty() {
            back = (back + 1 + back / 3).min(self.number - 1);
            let Some(lacked) = lacked_by(self.number - back)? else { continue };
            let explained = surplus(&unexplained, &lacked);
            if !explained.is_empty() {
                (unexplained, start) = (surplus(&unexplained, &explained), self.number - back);
            }
        }
        Ok(reader.upstream.files[file].versions[start].since)
    }
}

fn version(reader: &Reader, file: usize, number: usize) -> Result<Option<Arc<Text>>, Error> {
    let stored = reader.upstream.files[file].versions[number].file.as_ref();
    stored.map_or(Ok(None), |stored| reader.read(file, stored))
}
