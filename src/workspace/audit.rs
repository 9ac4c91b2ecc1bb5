//! Goes through past commits for fixes whose twin still has the old code.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::intent::Intent;
use super::unsearched::blind_spots;
use super::unsearched::warn_of_all_skipped;
use super::{Outcome, Workspace};
use crate::Error;
use crate::bugs::twins::{Change, Missed, keep_likeliest};
use crate::corpus::{Corpus, Loaded, Scanned};
use crate::progress::Silent;
use crate::source::{DEEPEN, Entry, Git, Origin, Revision, is_test_path, path_text};

const USUAL_COMMITS: usize = 1000;
/// A commit to more source files, tests apart, is seldom one fix.
const MOST_FILES: usize = 6;
/// Commits that follow each other share versions of files, which are then read once.
const BATCH: usize = 50;
const POINTS_FOR_FIX: i32 = 3;
const POINTS_FOR_TIDYING: i32 = -3;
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
        let mut scanned = self.load_tree(None)?;
        if !scanned.scope.in_git() {
            let root = &scanned.scope.shown_root;
            return Err(Error::new(format!(
                "--audit needs a git repository, and {root} is not in one"
            )));
        }
        let (range, most) =
            if range.is_empty() { ("HEAD", Some(USUAL_COMMITS)) } else { (range, None) };
        let (revisions, cut_offs) = match most.is_some() && scanned.git.commit(range)?.is_none() {
            true => Default::default(),
            false => (scanned.git.revisions(range, most)?, scanned.git.cut_offs(&[range])?),
        };
        self.progress.start("history", revisions.len() as u64);
        let (mut twins, mut left_out) = (Vec::new(), BTreeMap::<_, Vec<&str>>::new());
        for batch in revisions.chunks(BATCH) {
            for (revision, missed) in batch.iter().zip(self.missed_in(&scanned, batch)?) {
                match missed {
                    Ok(missed) => twins.extend(missed),
                    Err(obstacle) => left_out.entry(obstacle).or_default().push(&revision.id),
                }
            }
            self.progress.advance(batch.len() as u64);
            self.progress.check()?;
        }
        keep_likeliest(&mut twins);
        warn_of_all_skipped(&mut scanned);
        let Scanned { warnings, corpus, git, .. } = &mut scanned;
        warnings.extend(blind_spots(corpus, None));
        warnings.extend(left_out.iter().map(|(obstacle, ids)| obstacle.warning(ids, git)));
        if let Some(last) = revisions.iter().find(|revision| cut_offs.contains(&revision.id)) {
            let id = &last.id;
            warnings
                .push(format!("commit {id:.10} and those before it were not searched; {DEEPEN}"));
        }
        self.progress.start("reporting", 0);
        Ok(Outcome {
            twins,
            audited: Some(revisions.len()),
            ..Outcome::empty(scanned, &self.options.settings)
        })
    }

    /// For each revision.
    fn missed_in(
        &self,
        scanned: &Scanned,
        revisions: &[Revision],
    ) -> Result<Vec<Result<Vec<Missed>, Obstacle>>, Error> {
        let languages = scanned.corpus.languages_by_path();
        let versions = |revision: &Revision| {
            let entries = revision.edited.iter().filter_map(|(path, ids)| {
                let language = *languages
                    .get(&*path_text(path))
                    .filter(|language| !is_test_path(path, language))?;
                let entry = |id| Entry::unfiltered(path_text(path), Origin::Blob(id), language);
                Some(ids.clone().map(entry))
            });
            match Vec::from_iter(entries) {
                _ if revision.lacks_trees => Err(Obstacle::Unreadable),
                entries if entries.len() > MOST_FILES => Err(Obstacle::ManyFiles),
                entries => Ok(entries),
            }
        };
        let by_revision = Vec::from_iter(revisions.iter().map(versions));
        let all = by_revision.iter().flatten().flatten().flatten().cloned().collect();
        let never = Default::default();
        let quiet = Workspace { progress: &Silent(&never), ..*self };
        let loaded = quiet.loader(&scanned.git)?.load(all, &mut Vec::new())?;
        let loaded: FxHashMap<(String, String), Loaded> =
            loaded.into_iter().map(|(file, id)| ((file.path.clone(), id.0), file)).collect();
        let missed = |(revision, entries): (&Revision, Result<Vec<[Entry; 2]>, Obstacle>)| {
            let entries = entries?;
            let version = |entry: &Entry| match &entry.origin {
                Origin::Blob(id) => loaded.get(&(entry.path.clone(), id.0.clone())).cloned(),
                _ => None,
            };
            let side = |side: usize| {
                Corpus::in_order(
                    entries.iter().map(|pair| version(&pair[side])).collect::<Option<_>>()?,
                )
                .ok()
            };
            let (before, after) = side(0).zip(side(1)).ok_or(Obstacle::Unreadable)?;
            let files = before.files.iter().zip(&after.files).map(<[_; 2]>::from).collect();
            let mut twins = Change { corpora: [&before, &after], files, is_past: true }
                .missed_twins(scanned)
                .map_err(|_| Obstacle::ManyEdits)?;
            twins.iter_mut().for_each(|twin| weigh_message(twin, revision));
            Ok(twins)
        };
        Ok(revisions.par_iter().zip(by_revision).map(missed).collect())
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
        let named =
            Vec::from_iter(commits.iter().take(COMMITS_NAMED).map(|id| format!("{id:.10}")))
                .join(", ");
        match commits.len() {
            1 => format!("commit {named} was not searched, because {why}"),
            count => format!("{count} commits, such as {named}, were not searched, because {why}"),
        }
    }
}

fn weigh_message(twin: &mut Missed, Revision { id, subject, .. }: &Revision) {
    let (points, what) = match Intent::of(subject) {
        Intent::Tidying => (POINTS_FOR_TIDYING, "the commit does not sound like a fix"),
        Intent::Fix => (POINTS_FOR_FIX, "the commit sounds like a fix"),
        Intent::Unknown => (0, "the commit says"),
    };
    twin.score += points;
    twin.commit = Some(id.clone());
    twin.evidence.insert(0, format!("{what}: `{}`", subject.replace('`', "'")));
}
