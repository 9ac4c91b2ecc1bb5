//! Goes through past commits for fixes whose twin still has the old code.

use std::collections::BTreeMap;
use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;

use super::intent::Intent;
use super::unsearched::{blind_spots, warn_of_all_skipped};
use super::{Findings, Outcome, Workspace};
use crate::Error;
use crate::bugs::twins::{Changeset, Missed, keep_likeliest};
use crate::corpus::{Corpus, Scanned};
use crate::source::{DEEPEN, Git, Revision, is_test_path, path_text};
use crate::syntax::words::{find_words, words};

const USUAL_COMMITS: usize = 1000;
/// A commit to more source files, tests apart, is seldom one fix.
const MOST_FILES: usize = 6;
/// Commits that follow each other share versions of files, which are then read once.
const BATCH: usize = 50;
/// A subject that tells of a fix is taken to double the odds.
const POINTS_FOR_FIX: i32 = 7;
/// A twin is known in an old version of its file by this many tokens on each side.
const CONTEXT_OF_TWIN: usize = 6;
const COMMITS_NAMED: usize = 5;

/// Why a commit was not searched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Obstacle {
    ManyFiles,
    ManyEdits,
    Unreadable,
}

impl Workspace<'_> {
    /// An empty `range` stands for the latest commits.
    pub(super) fn audit(&self, range: &str) -> Result<Outcome, Error> {
        let mut scanned = self.load_tree()?;
        if !scanned.scope.in_git() {
            return Err(scanned.scope.unmet("--audit needs a git repository"));
        }
        let (range, most) =
            if range.is_empty() { ("HEAD", Some(USUAL_COMMITS)) } else { (range, None) };
        let (revisions, cut_offs) = match most.is_some() && scanned.git.commit(range)?.is_none() {
            true => Default::default(),
            false => (scanned.git.revisions(range, most)?, scanned.git.cut_offs(&[range])?),
        };
        self.progress.start("history", revisions.len() as u64);
        let (mut twins, mut left_out) = (Vec::new(), BTreeMap::<_, Vec<&str>>::new());
        let languages = scanned.corpus.languages_by_path();
        let language_of = |path: &Path| {
            languages
                .get(&*path_text(path))
                .copied()
                .filter(|language| !is_test_path(path, language))
        };
        for batch in revisions.chunks(BATCH) {
            let (small, large): (Vec<_>, Vec<_>) = batch.iter().partition(|revision| {
                revision.edited.iter().filter_map(|(path, _)| language_of(path)).count()
                    <= MOST_FILES
            });
            let corpora = self.load_edited(&scanned.git, &small, language_of)?;
            let searched = small.into_par_iter().zip(corpora);
            let mut results: Vec<_> = searched
                .map(|(one, corpora)| (one, self.missed_in(&scanned, one, corpora)))
                .collect();
            results.extend(large.into_iter().map(|one| (one, Err(Obstacle::ManyFiles))));
            for (revision, missed) in results {
                match missed {
                    Ok(missed) => twins.extend(missed),
                    Err(obstacle) => left_out.entry(obstacle).or_default().push(&revision.id),
                }
            }
            self.progress.advance(batch.len() as u64);
            self.progress.check()?;
        }
        keep_likeliest(&mut twins);
        let zones = self.zones(&scanned)?;
        for one in &mut twins {
            one.is_in_mirror = zones.are_mirrored([one.change, one.twin]);
        }
        warn_of_all_skipped(&mut scanned);
        let Scanned { warnings, corpus, git, .. } = &mut scanned;
        warnings.extend(blind_spots(corpus, None));
        warnings.extend(left_out.iter().map(|(obstacle, ids)| obstacle.warning(ids, git)));
        if let Some(last) = revisions.iter().find(|revision| cut_offs.contains(&revision.id)) {
            let id = &last.id;
            warnings
                .push(format!("commit {id:.10} and those before it were not searched; {DEEPEN}"));
        }
        let audited = Some(revisions.len());
        Ok(self.outcome(scanned, Findings { twins, audited, ..Findings::default() }))
    }

    /// Whether the twin stood in its file before the commit and after it. If not, the commit moved or
    /// edited it, or it was written later.
    fn was_left_alone(&self, scanned: &Scanned, missed: &Missed, revision: &Revision) -> bool {
        let (today, file) = (&scanned.corpus, scanned.corpus.file_at(missed.twin.start()));
        let sought = missed.twin.widened(CONTEXT_OF_TWIN, file.span);
        let version_in =
            |commit: &str| self.load_version(&scanned.git, commit, &file.path, file.language);
        let has_it =
            |then: Corpus| then.places_of(today, sought, then.files[0].span).next().is_some();
        let id = &revision.id;
        version_in(&format!("{id}^")).is_some_and(has_it) && version_in(id).is_some_and(has_it)
    }

    fn missed_in(
        &self,
        scanned: &Scanned,
        revision: &Revision,
        corpora: Option<[Corpus; 2]>,
    ) -> Result<Vec<Missed>, Obstacle> {
        let [before, after] = &corpora.ok_or(Obstacle::Unreadable)?;
        let files = before.files.iter().zip(&after.files).map(<[_; 2]>::from).collect();
        let change =
            Changeset { corpora: [before, after], files, added: Vec::new(), is_past: true };
        let mut twins = change.missed_twins(scanned).map_err(|_| Obstacle::ManyEdits)?;
        twins.retain_mut(|twin| {
            is_worth_a_bet(twin, revision)
                && !is_for_another_folder(&scanned.corpus, twin, revision)
                && self.was_left_alone(scanned, twin, revision)
        });
        Ok(twins)
    }
}

impl Obstacle {
    fn warning(self, commits: &[&str], git: &Git) -> String {
        let why = match self {
            Obstacle::ManyFiles => {
                format!("more than {MOST_FILES} source files were edited at once")
            }
            Obstacle::ManyEdits => "there are too many small edits to look for missed twins".into(),
            Obstacle::Unreadable if git.is_partial_clone() => {
                "this partial clone lacks past files; `git fetch --refetch --no-filter` gets them"
                    .into()
            }
            Obstacle::Unreadable => "a past version of a file cannot be read as source code".into(),
        };
        let named = commits.iter().take(COMMITS_NAMED).map(|id| format!("{id:.10}")).join(", ");
        match commits.len() {
            1 => format!("commit {named} was not searched, because {why}"),
            count => format!("{count} commits, such as {named}, were not searched, because {why}"),
        }
    }
}

/// Notes the commit too. Its subject has to tell of a fix, unless the code speaks for itself.
fn is_worth_a_bet(twin: &mut Missed, Revision { id, subject, .. }: &Revision) -> bool {
    let what = match Intent::of(subject) {
        Intent::Fix => {
            twin.score += POINTS_FOR_FIX;
            "the commit sounds like a fix"
        }
        Intent::Unknown => "the commit says",
        Intent::Tidying => return false,
    };
    twin.commit = Some(id.clone());
    twin.evidence.insert(0, format!("{what}: `{}`", subject.replace('`', "'")));
    twin.is_likely()
}

/// Whether a subject such as `fix(oracle): ...` names a folder of the change that the twin is not in.
fn is_for_another_folder(corpus: &Corpus, twin: &Missed, revision: &Revision) -> bool {
    let scope = revision.subject.split_once(':').map_or("", |(scope, _)| scope);
    let [own, other] = [twin.change, twin.twin].map(|place| {
        corpus.file_at(place.start()).path.rsplit_once('/').map_or("", |(folder, _)| folder)
    });
    words(scope)
        .any(|word| find_words(own, &[word]).is_some() && find_words(other, &[word]).is_none())
}
