//! Makes each commit's patch again, against the tree as the patches before it leave that.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::JudgedCommit;
use super::walk::Walk;
use crate::Error;
use crate::bugs::upstream::State;
use crate::corpus::{Corpus, File, Loaded, Request};
use crate::patch::Patch;
use crate::source::{Origin, path_text};

pub(crate) type Series = Vec<(usize, Vec<(String, Patch)>)>;

impl<'a> Walk<'a> {
    /// `numbers` has the revision of each of the `commits`. `rewritten_fixes` are fixes that missing ones build on.
    pub fn series(
        &self,
        commits: &[JudgedCommit],
        numbers: &[usize],
        rewritten_fixes: &[[usize; 2]],
    ) -> Result<Series, Error> {
        let (scanned, progress) = (self.fork.scanned, self.workspace.progress);
        let (mut patched, mut series) = (FxHashMap::<String, Corpus>::default(), Series::new());
        progress.start("patches", commits.len() as u64);
        for (index, commit) in commits.iter().enumerate() {
            progress.advance(1);
            progress.check()?;
            let revision = &self.upstream.revisions[numbers[index]];
            let mut copies =
                revision.edited.iter().filter_map(|(path, _)| self.copies.get(&path_text(path)));
            let is_rewritten = rewritten_fixes.iter().any(|pair| pair[0] == index);
            // A commit may mend code that an earlier patch brings in.
            let is_wanted = commit.state == State::Missing
                || is_rewritten
                || copies.any(|copy| patched.contains_key(&copy.path));
            if commit.is_declined || !is_wanted {
                continue;
            }
            let versions = self
                .upstream
                .load(self.workspace, self.entries(revision).into_iter().flatten().collect())?;
            let Some(corpora) = self.corpora(revision, &versions) else { continue };
            let latest = |file: &'a File| {
                patched
                    .get(&file.path)
                    .map_or((&scanned.corpus, file), |corpus| (corpus, &corpus.files[0]))
            };
            let judged = self.judge(revision, &corpora, &latest);
            let builds_on_series = |patches: &Vec<(String, Patch)>| {
                let is_new_here = || {
                    self.judge(revision, &corpora, &|file| (&scanned.corpus, file)).state
                        != State::Missing
                };
                commit.state == State::Missing
                    || is_rewritten
                    || (!patches.is_empty() && is_new_here())
            };
            let Some(patches) = judged.patches.filter(builds_on_series) else { continue };
            for of_file in patches.chunk_by(|a, b| a.0 == b.0) {
                let bytes = Patch::applied(&Vec::from_iter(of_file.iter().map(|one| &one.1)));
                let Some(File { path, language, .. }) = scanned.corpus.file_named(&of_file[0].0)
                else {
                    continue;
                };
                let (origin, extension) = (
                    Origin::Memory(bytes[..].into()),
                    Path::new(path).extension().unwrap_or_default(),
                );
                let extension = extension.to_string_lossy().into();
                let request = Request {
                    bytes,
                    language,
                    extension,
                    reading: scanned.reading,
                    may_be_generated: false,
                };
                patched.insert(
                    path.clone(),
                    Corpus::in_order(vec![Loaded::of(Path::new(path), origin, request)?])?,
                );
            }
            series.push((index, patches));
        }
        Ok(series)
    }
}
