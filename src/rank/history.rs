//! How often the scanned files changed, and which of them changed together.

use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, FileId};

/// A commit to more source files is a sweep, such as a reformatting, and says nothing of any one.
const MOST_FILES: usize = 20;

#[derive(Clone, Default)]
pub(crate) struct History {
    /// The commits that were read.
    pub commits: usize,
    by_file: FxHashMap<FileId, Vec<u32>>,
}

/// What history says of the files of one group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Activity {
    /// The commits to the second busiest region's file: it takes two to edit in step.
    pub changes: usize,
    /// The commits to two or more of the files, if there are two.
    pub together: Option<usize>,
}

impl History {
    pub const MOST_COMMITS: usize = 1000;

    pub fn of<'a>(
        corpus: &Corpus,
        commits: impl Iterator<Item = impl Iterator<Item = &'a [u8]>>,
    ) -> History {
        let ids: FxHashMap<&[u8], FileId> = corpus
            .files
            .iter()
            .enumerate()
            .map(|(id, file)| (file.path.as_bytes(), FileId(id)))
            .collect();
        let mut history = History::default();
        for paths in commits {
            history.add(paths.filter_map(|path| ids.get(path).copied()).collect());
        }
        history
    }

    fn add(&mut self, files: Vec<FileId>) {
        if files.len() <= MOST_FILES {
            files
                .into_iter()
                .for_each(|file| self.by_file.entry(file).or_default().push(self.commits as u32));
        }
        self.commits += 1;
    }

    /// `files` has one entry for each region.
    pub(super) fn activity(&self, mut files: Vec<FileId>) -> Activity {
        let commits = |file: &FileId| self.by_file.get(file).map_or(&[][..], Vec::as_slice);
        files.sort_unstable_by_key(|file| (std::cmp::Reverse(commits(file).len()), *file));
        let changes = files.get(1).map_or(0, |file| commits(file).len());
        files.dedup();
        let mut all: Vec<u32> = files.iter().flat_map(commits).copied().collect();
        all.sort_unstable();
        let together = all.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).count();
        Activity { changes, together: (files.len() > 1).then_some(together) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn activity_equals_a_count_over_every_commit() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let some = |rng: &mut fastrand::Rng| {
                let odds = rng.u8(1..6);
                (0..30).filter(|_| rng.u8(..odds) == 0).map(FileId).collect::<Vec<_>>()
            };
            let mut commits: Vec<_> = (0..20).map(|_| some(&mut rng)).collect();
            let mut history = History::default();
            commits.iter().for_each(|files| history.add(files.clone()));
            commits.retain(|files| files.len() <= MOST_FILES);
            let regions: Vec<_> = (0..rng.usize(2..5)).map(|_| FileId(rng.usize(..5))).collect();
            let mut counts: Vec<_> = regions
                .iter()
                .map(|file| commits.iter().filter(|c| c.contains(file)).count())
                .collect();
            counts.sort_unstable();
            let has_two =
                |files: &&Vec<FileId>| files.iter().filter(|f| regions.contains(f)).count() > 1;
            let is_apart = regions.iter().any(|&file| file != regions[0]);
            let together = is_apart.then(|| commits.iter().filter(has_two).count());
            assert_eq!(
                history.activity(regions.clone()),
                Activity { changes: counts[counts.len() - 2], together }
            );
        }
    }
}
