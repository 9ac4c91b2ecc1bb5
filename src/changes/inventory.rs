//! What code a tree had at some time, in a form that does not depend on any release's tokens.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

/// A line is known by so many in a row. Baselines store the hashes, so neither may change.
const RUN: usize = 4;
/// Shorter lines, such as `}`, say nothing and go with the line above.
const SHORTEST_LINE: usize = 3;

/// For each path, one byte for each line.
#[derive(Default)]
pub(crate) struct Inventory(pub BTreeMap<String, Vec<u8>>);

/// The number, from 1, and the hash of each line that counts.
pub(crate) fn hashed_lines(text: &str) -> Vec<(u32, u8)> {
    let hashed = |(line, number): (&str, u32)| {
        let signs: Vec<u8> = line.bytes().filter(|&byte| byte > b' ').collect();
        (signs.len() >= SHORTEST_LINE).then(|| (number, xxhash_rust::xxh3::xxh3_64(&signs) as u8))
    };
    text.lines().zip(1..).filter_map(hashed).collect()
}

/// Each run of lines as one number, and a file that is shorter as one run.
fn runs(hashes: &[u8]) -> impl Iterator<Item = u64> {
    let number = |run: &[u8]| run.iter().fold(1, |all, &hash| all << 8 | u64::from(hash));
    hashes.windows(hashes.len().clamp(1, RUN)).map(number)
}

type Stock = FxHashMap<u64, usize>;

/// Marks the lines of each run that is still wanted and that the stock has, and takes it from there.
fn take_from(stock: &mut Stock, wanted: &mut Vec<(usize, u64)>, is_old: &mut [bool]) {
    wanted.retain(|(first, run)| {
        let Some(count) = stock.get_mut(run).filter(|count| **count > 0) else { return true };
        *count -= 1;
        is_old[*first..].iter_mut().take(RUN).for_each(|line| *line = true);
        false
    });
}

impl Inventory {
    pub fn add(&mut self, path: String, text: &str) {
        let hashes: Vec<u8> = hashed_lines(text).into_iter().map(|(_, hash)| hash).collect();
        self.0.extend((!hashes.is_empty()).then_some((path, hashes)));
    }

    /// For each line of each of today's files, whether it was there. An old line accounts for one line
    /// only, in its own file if it can, so moved code is old and a second copy of it is not.
    pub fn accounts_for(&self, today: &[(&str, Vec<u8>)]) -> Vec<Vec<bool>> {
        let numbers: FxHashMap<&str, usize> = today.iter().map(|file| file.0).zip(0..).collect();
        let mut wanted: Vec<Vec<_>> =
            today.iter().map(|file| runs(&file.1).enumerate().collect()).collect();
        let mut is_old: Vec<_> = today.iter().map(|file| vec![false; file.1.len()]).collect();
        let mut moved = Stock::default();
        for (path, hashes) in &self.0 {
            let mut own = Stock::default();
            runs(hashes).for_each(|run| *own.entry(run).or_default() += 1);
            if let Some(&file) = numbers.get(&**path) {
                take_from(&mut own, &mut wanted[file], &mut is_old[file]);
            }
            for (run, count) in own.into_iter().filter(|&(_, count)| count > 0) {
                *moved.entry(run).or_default() += count;
            }
        }
        for (wanted, is_old) in wanted.iter_mut().zip(&mut is_old) {
            take_from(&mut moved, wanted, is_old);
        }
        is_old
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
            let is_old = inventory.accounts_for(&today).concat();
            for number in 0..6 {
                let count = |files: &[Vec<u8>; 3]| {
                    files.concat().iter().filter(|&&own| own == number).count()
                };
                // A block's middle line is in no run that reaches into its neighbours.
                let middles = now.concat().into_iter().zip(is_old.chunks(8));
                let old = middles.filter(|(own, lines)| *own == number && lines[4]).count();
                assert_eq!(old, count(&then).min(count(&now)), "{then:?} {now:?}");
            }
        }
    }
}
