//! What code a tree had at some time, in a form that does not depend on any release's tokens.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, File, FileId, Scanned};

/// A line is known by so many in a row. Baselines store the hashes, so neither may change.
const RUN: usize = 4;
/// Shorter lines, such as `}`, say nothing and go with the line above.
const SHORTEST_LINE: usize = 3;

/// For each path, one byte for each line.
#[derive(Clone, Default)]
pub(crate) struct Inventory(pub BTreeMap<String, Vec<u8>>);

/// The number, from 1, and the hash of each line that counts.
fn hashed_lines(text: &str) -> Vec<(u32, u8)> {
    let hashed = |(line, number): (&str, u32)| {
        let signs: Vec<u8> = line.bytes().filter(|&byte| byte > b' ').collect();
        (signs.len() >= SHORTEST_LINE).then(|| (number, xxhash_rust::xxh3::xxh3_64(&signs) as u8))
    };
    text.lines().zip(1..).filter_map(hashed).collect()
}

/// Old lines, each of which can account for one of today's.
struct OldFile<'a> {
    hashes: &'a [u8],
    is_used: Vec<bool>,
}

/// For each run, the files and lines where it starts, the first last.
type Starts<'a> = FxHashMap<&'a [u8], Vec<(usize, usize)>>;

/// A file that is shorter than a run is one.
fn runs(hashes: &[u8]) -> std::slice::Windows<'_, u8> {
    hashes.windows(hashes.len().clamp(1, RUN))
}

fn unused_runs<'a>(old_files: &[OldFile<'a>], files: std::ops::Range<usize>) -> Starts<'a> {
    let mut starts = Starts::default();
    for file in files.rev() {
        let unused = runs(old_files[file].hashes)
            .enumerate()
            .filter(|&(line, _)| !old_files[file].is_used[line]);
        unused.rev().for_each(|(line, run)| starts.entry(run).or_default().push((file, line)));
    }
    starts
}

/// Pairs lines that are not yet old with unused ones, a run at a time and then as far as they agree.
fn take_from(old_files: &mut [OldFile], starts: &mut Starts, hashes: &[u8], is_old: &mut [bool]) {
    for (first, run) in runs(hashes).enumerate() {
        let Some(places) = starts.get_mut(run) else { continue };
        while !is_old[first..][..run.len()].contains(&true)
            && let Some((file, line)) = places.pop()
        {
            let OldFile { hashes: old, is_used } = &mut old_files[file];
            let agrees = |&(own, other): &(usize, usize)| {
                hashes[own] == old[other] && !is_old[own] && !is_used[other]
            };
            let length = (first..hashes.len()).zip(line..old.len()).take_while(agrees).count();
            if length >= run.len() {
                is_old[first..][..length].fill(true);
                is_used[line..][..length].fill(true);
            }
        }
    }
}

impl Inventory {
    pub fn add(&mut self, path: String, text: &str) {
        let hashes: Vec<u8> = hashed_lines(text).into_iter().map(|(_, hash)| hash).collect();
        self.0.extend((!hashes.is_empty()).then_some((path, hashes)));
    }

    /// For each line of each of today's files, whether it was there. An old line accounts for one line
    /// only, in its own file if it can, so moved code is old and a second copy of it is not.
    fn accounts_for(&self, today: &[(&str, Vec<u8>)], across_files: bool) -> Vec<Vec<bool>> {
        let numbers: FxHashMap<&str, usize> = today.iter().map(|file| file.0).zip(0..).collect();
        let mut is_old: Vec<_> = today.iter().map(|file| vec![false; file.1.len()]).collect();
        let mut old_files: Vec<_> = self
            .0
            .values()
            .map(|hashes| OldFile { hashes, is_used: vec![false; hashes.len()] })
            .collect();
        for (own, path) in self.0.keys().enumerate() {
            if let Some(&file) = numbers.get(&**path) {
                let mut starts = unused_runs(&old_files, own..own + 1);
                take_from(&mut old_files, &mut starts, &today[file].1, &mut is_old[file]);
            }
        }
        let mut moved = unused_runs(&old_files, 0..if across_files { old_files.len() } else { 0 });
        for ((_, hashes), is_old) in today.iter().zip(&mut is_old) {
            take_from(&mut old_files, &mut moved, hashes, is_old);
        }
        is_old
    }
}

/// For each file that was read, its lines that count, each with whether it is old.
pub(super) struct OldLines<'a> {
    corpus: &'a Corpus,
    by_file: FxHashMap<FileId, Vec<(u32, bool)>>,
}

impl<'a> OldLines<'a> {
    pub fn of(inventory: &Inventory, scanned: &'a Scanned, across_files: bool) -> Self {
        let (mut inventory, counts) = (inventory.clone(), scanned.may_have_moved());
        inventory.0.retain(|path, _| counts(path));
        let read = |(number, file): (usize, &'a File)| {
            let text = file.is_read().then(|| scanned.source(FileId(number)))??;
            let (lines, hashes): (Vec<u32>, Vec<u8>) =
                hashed_lines(text.as_str()).into_iter().unzip();
            Some(((FileId(number), lines), (&*file.path, hashes)))
        };
        let (files, today): (Vec<_>, Vec<_>) =
            scanned.corpus.files.par_iter().enumerate().filter_map(read).unzip();
        let verdicts = files.into_iter().zip(inventory.accounts_for(&today, across_files));
        let by_file =
            verdicts.map(|((file, lines), is_old)| (file, lines.into_iter().zip(is_old).collect()));
        OldLines { corpus: &scanned.corpus, by_file: by_file.collect() }
    }

    pub fn has(&self, position: usize) -> bool {
        let line = self.corpus.file_at(position).place(position).0.line;
        self.by_file.get(&self.corpus.file_id(position)).is_some_and(|lines| {
            let above = lines.partition_point(|&(own, _)| own <= line).saturating_sub(1);
            lines.get(above).is_some_and(|&(_, is_old)| is_old)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moved_blocks_are_old_and_each_extra_copy_is_new() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let block = |number: u8| (0..8).map(move |line| 8 * number + line);
            let mut files =
                || [0, 1, 2].map(|_| Vec::from_iter((0..rng.u8(..4)).map(|_| rng.u8(..6))));
            let (then, now) = (files(), files());
            let lines =
                |blocks: &Vec<u8>| blocks.iter().flat_map(|&number| block(number)).collect();
            let inventory = Inventory(
                ["a", "b", "c"].map(String::from).into_iter().zip(then.iter().map(lines)).collect(),
            );
            let today: Vec<(&str, Vec<u8>)> =
                ["b", "c", "d"].into_iter().zip(now.iter().map(lines)).collect();
            let is_old = inventory.accounts_for(&today, true).concat();
            for number in 0..6 {
                let count = |files: &[Vec<u8>; 3]| {
                    files.concat().iter().filter(|&&own| own == number).count()
                };
                let blocks = now.concat().into_iter().zip(is_old.chunks(8));
                let old =
                    blocks.filter(|(own, lines)| *own == number && **lines == [true; 8]).count();
                assert_eq!(old, count(&then).min(count(&now)), "{then:?} {now:?}");
            }
        }
    }
}
