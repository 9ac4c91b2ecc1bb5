//! Judges upstream's commits, the latest first.

use std::path::PathBuf;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::CommitKind;
use super::judge::{Judge, Latest, State, Verdict};
use super::upstream::{EditedFiles, Upstream};
use crate::Error;
use crate::corpus::File;
use crate::port::diff::{Diff, Version};
use crate::port::presence::occurrences;
use crate::source::{DEEPEN, Revision, is_test_path, path_text};

/// Commits that follow each other share versions of files, which are then read once.
const BATCH: usize = 32;
/// The copy was made where the commits turn from missing to present. A fork ports some later ones, and
/// seldom takes an earlier one back, so a missing commit counts this many times as much.
const WEIGHT_OF_MISSING: isize = 3;
/// The search for that turn ends once present commits lead by this many.
const SAFE_LEAD: isize = 40;

pub(super) struct Walk<'a> {
    pub upstream: &'a Upstream<'a>,
    pub judge: Judge<'a>,
    pub find_copy: &'a (dyn Fn(Version) -> Option<&'a File> + Sync),
    /// By upstream's path.
    pub copies: FxHashMap<String, &'a File>,
}

pub(super) struct Walked<'a> {
    /// Oldest first.
    pub judged: Vec<(&'a Revision, Verdict)>,
    pub base: Option<&'a Revision>,
    /// Those that were judged before the base, in the same order.
    pub earlier: Vec<(&'a Revision, Verdict)>,
    pub warnings: Vec<String>,
}

/// The numbers of two commits among those that were judged.
pub(super) struct RewrittenFix {
    pub fix: usize,
    pub rewrite: usize,
}

impl<'a> Walk<'a> {
    pub fn judge(
        &self,
        revision: &Revision,
        EditedFiles { before, after }: &EditedFiles,
        latest: Latest<'a, '_>,
    ) -> Verdict {
        let pairs = before
            .files
            .iter()
            .zip(&after.files)
            .filter(|(old, new)| !old.span.is_empty() && !new.span.is_empty());
        let diffs = Vec::from_iter(pairs.map(|(old, new)| {
            let diff = Diff::between(
                Version { corpus: before, file: old },
                Version { corpus: after, file: new },
            );
            (diff, self.copies.get(&old.path).copied())
        }));
        let mut judged = self.judge.commit(&diffs, &|file| latest(file));
        // The edits may need a new file, and a patch is whole or absent.
        let is_needed = |path: &PathBuf| {
            self.upstream.language_of(path).is_some_and(|language| !is_test_path(path, language))
        };
        judged.patches.take_if(|_| revision.added.iter().any(is_needed));
        judged
    }

    fn batch(&mut self, revisions: &[Revision]) -> Result<Vec<Option<Verdict>>, Error> {
        let corpora = self.upstream.edited_by(&Vec::from_iter(revisions))?;
        for corpus in corpora.iter().flatten().flat_map(|files| [&files.before, &files.after]) {
            let unknown =
                corpus.files.par_iter().filter(|file| !self.copies.contains_key(&file.path));
            let found = unknown.filter_map(|file| {
                Some((file.path.clone(), (self.find_copy)(Version { corpus, file })?))
            });
            self.copies.extend(found.collect::<Vec<_>>());
        }
        let corpus = &self.judge.scanned.corpus;
        let judge = |(revision, corpora): (&Revision, &Option<_>)| {
            Some(self.judge(revision, corpora.as_ref()?, &|file| Version { corpus, file }))
        };
        Ok(revisions.par_iter().zip(&corpora).map(judge).collect())
    }

    /// The commits of the range, or else those after the one that the copy is closest to.
    pub fn all(&mut self) -> Result<Walked<'a>, Error> {
        let upstream @ Upstream { workspace, revisions, has_range, git, tip, .. } = self.upstream;
        let progress = workspace.progress;
        progress.start("commits", revisions.len() as u64);
        let (mut judged, mut unread, mut walked) = (Vec::new(), Vec::new(), 0);
        let (mut lead, mut best, mut newer) = (0, 0, 0);
        for batch in revisions.chunks(BATCH) {
            for (number, result) in (walked..).zip(self.batch(batch)?) {
                let Some(result) = result else {
                    unread.push(number);
                    continue;
                };
                lead += isize::from(result.state == State::Missing) * WEIGHT_OF_MISSING
                    - isize::from(result.state == State::Present);
                if result.state == State::Missing && lead >= best {
                    (best, newer) = (lead, number + 1);
                }
                if revisions[number]
                    .edited
                    .iter()
                    .any(|edit| upstream.language_of(&edit.0).is_some())
                {
                    judged.push((number, result));
                }
            }
            walked += batch.len();
            progress.advance(batch.len() as u64);
            progress.check()?;
            if !has_range && lead < best - SAFE_LEAD {
                break;
            }
        }
        let present =
            judged.iter().find(|(number, one)| *number >= newer && one.state == State::Present);
        let base = present.map_or(newer.min(revisions.len().saturating_sub(1)), |one| one.0);
        let is_known = |base: &usize| *base < revisions.len() && !unread.contains(base);
        let base = Some(base).filter(|base| !has_range && is_known(base));
        let is_reported = |number: &usize| base.is_none_or(|base| *number < base);
        let is_cut_off = *has_range || present.is_none();
        let reported = judged.partition_point(|one| is_reported(&one.0));
        let mut earlier =
            Vec::from_iter(judged.into_iter().rev().map(|one| (&revisions[one.0], one.1)));
        let judged = earlier.split_off(earlier.len() - reported);
        // Unless a present commit marks the turn, it may lie among those that could not be read.
        unread.retain(|number| is_cut_off || is_reported(number));

        let mut warnings = Vec::from_iter(unread.first().map(|&first| {
            let why = match git.is_partial_clone() {
                true => "upstream is a partial clone; run `git fetch --refetch --no-filter` in it",
                false => "a version of one of their files cannot be read as source code",
            };
            format!(
                "{} of upstream's commits, such as {:.10}, were not searched, because {why}",
                unread.len(),
                revisions[first].id
            )
        }));
        let cut_offs = git.cut_offs(&[tip])?;
        if let Some(Revision { id, .. }) =
            revisions.iter().find(|revision| is_cut_off && cut_offs.contains(&revision.id))
        {
            warnings.push(format!(
                "upstream's commit {id:.10} and those before it were not searched; {DEEPEN}"
            ));
        }
        Ok(Walked { judged, base: base.map(|base| &revisions[base]), earlier, warnings })
    }

    /// A commit whose code upstream has since replaced is not missing. If it was a fix, and the tree lacks
    /// what replaced it too, that commit is.
    pub fn pass_over_replaced(
        &self,
        judged: &mut [(&Revision, Verdict)],
    ) -> Result<Vec<RewrittenFix>, Error> {
        let Upstream { workspace, git, tip, .. } = self.upstream;
        let mut latest = FxHashMap::<String, Option<Vec<u64>>>::default();
        let version = |commit: &str, path: &str| self.upstream.code_at(commit, path);
        // A file that is gone may only have been renamed.
        let has = |file: &Option<Vec<u64>>, code: &[u64]| {
            file.as_ref().is_none_or(|file| occurrences(file, code) > 0)
        };
        let mut rewritten_fixes = Vec::new();
        for index in 0..judged.len() {
            workspace.progress.check()?;
            let code = std::mem::take(&mut judged[index].1.new_code);
            let mut is_kept = |(path, code): &(String, Vec<u64>)| {
                has(latest.entry(path.clone()).or_insert_with(|| version(tip, path)), code)
            };
            let Some((path, first)) = code.first().filter(|_| !code.iter().any(&mut is_kept))
            else {
                continue;
            };
            let replaced = std::mem::take(&mut judged[index].1);
            if CommitKind::of(&git.message_of(&judged[index].0.id)?.1) == CommitKind::Other {
                continue;
            }
            let edits_it = |&later: &usize| {
                judged[later].0.edited.iter().any(|edit| path_text(&edit.0) == *path)
            };
            let later = Vec::from_iter((index + 1..judged.len()).filter(edits_it));
            let rewrite =
                later.partition_point(|&later| has(&version(&judged[later].0.id, path), first));
            // One that takes the fix back is present.
            if let Some(&rewrite) =
                later.get(rewrite).filter(|&&rewrite| judged[rewrite].1.state == State::Unrelated)
            {
                judged[rewrite].1 = Verdict { patches: None, ..replaced };
                rewritten_fixes.push(RewrittenFix { fix: index, rewrite });
            }
        }
        Ok(rewritten_fixes)
    }
}
