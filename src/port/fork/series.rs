//! Makes each commit's patch again, against the tree as the patches before it leave that.

use rustc_hash::FxHashMap;

use super::JudgedCommit;
use super::judge::State;
use super::walk::{RewrittenFix, Walk};
use crate::Error;
use crate::corpus::{Corpus, File};
use crate::port::diff::Version;
use crate::port::patch::{Patch, read_patched};
use crate::source::{Revision, path_text};

/// Patches that apply one after the other, each with the number of its commit.
pub(crate) type Series = Vec<(usize, Vec<Patch>)>;

impl<'a> Walk<'a> {
    /// There is a revision for each of the `commits`. `rewritten_fixes` are those that missing ones build on.
    pub fn series(
        &self,
        commits: &[JudgedCommit],
        revisions: &[&Revision],
        rewritten_fixes: &[RewrittenFix],
    ) -> Result<Series, Error> {
        let (scanned, progress) = (self.judge.scanned, self.upstream.workspace.progress);
        let (mut patched, mut series) = (FxHashMap::<String, Corpus>::default(), Series::new());
        progress.start("patches", commits.len() as u64);
        for (index, (commit, revision)) in commits.iter().zip(revisions).enumerate() {
            progress.advance(1);
            progress.check()?;
            let mut copies =
                revision.edited.iter().filter_map(|(path, _)| self.copies.get(&path_text(path)));
            let is_needed = commit.state == State::Missing
                || rewritten_fixes.iter().any(|one| one.fix == index);
            // A commit may mend code that an earlier patch brings in.
            if commit.is_declined
                || !(is_needed || copies.any(|copy| patched.contains_key(&copy.path)))
            {
                continue;
            }
            let Some(Some(corpora)) = self.upstream.edited_by(&[revision])?.pop() else { continue };
            let as_it_is = |file| Version { corpus: &scanned.corpus, file };
            let latest = |file: &'a File| {
                patched
                    .get(&file.path)
                    .map_or(as_it_is(file), |corpus| Version { corpus, file: &corpus.files[0] })
            };
            let Some(patches) = self.judge(revision, &corpora, &latest).patches else { continue };
            let builds_on_series = || {
                !patches.is_empty()
                    && self.judge(revision, &corpora, &as_it_is).state != State::Missing
            };
            if !is_needed && !builds_on_series() {
                continue;
            }
            for of_file in patches.chunk_by(|a, b| a.path == b.path) {
                if let Some(file) = scanned.corpus.file_named(&of_file[0].path) {
                    let corpus = read_patched(file, scanned.reading, Patch::applied(of_file))?;
                    patched.insert(file.path.clone(), corpus);
                }
            }
            series.push((index, patches));
        }
        Ok(series)
    }
}
