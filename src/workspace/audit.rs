//! Goes through past commits for fixes whose twin still has the old code.

use std::sync::LazyLock;

use rayon::prelude::*;
use regex::Regex;
use rustc_hash::FxHashMap;

use super::{Outcome, Workspace};
use crate::Error;
use crate::bugs::twins::{Change, Missed, keep_likeliest};
use crate::corpus::{Corpus, Loaded, Scanned};
use crate::progress::Silent;
use crate::source::{Entry, Origin, Revision, is_test_path, path_text};

const USUAL_COMMITS: usize = 1000;
/// A commit to more source files, tests apart, is seldom one fix.
const MOST_FILES: usize = 6;
/// Commits that follow each other share versions of files, which are then read once.
const BATCH: usize = 50;
const POINTS_FOR_FIX: i32 = 3;
const POINTS_FOR_TIDYING: i32 = -3;

static FIX: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let words = "fix|bug|leak|crash|overflow|underflow|race|wrong|incorrect|invalid|missing|avoid|prevent|guard|panic|deadlock|hang\\b|regression|null|cve-";
    Regex::new(&format!(r"(?i)\b({words})")).ok()
});
static TIDYING: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let words = "refactor|clean|tidy|rename|simplif|style|format|lint|clippy|typo|warning|chore|docs?\\b|feat|revert|optimi[sz]|perf\\b|unused|deprecat|moderni[sz]";
    Regex::new(&format!(r"(?i)\b({words})")).ok()
});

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
        let revisions = match range {
            "" if scanned.git.commit("HEAD")?.is_none() => Vec::new(),
            "" => scanned.git.revisions("HEAD", Some(USUAL_COMMITS))?,
            _ => scanned.git.revisions(range, None)?,
        };
        self.progress.start("history", revisions.len() as u64);
        let (mut twins, mut unread) = (Vec::new(), 0);
        for batch in revisions.chunks(BATCH) {
            twins.extend(self.missed_in(&scanned, batch, &mut unread)?);
            self.progress.advance(batch.len() as u64);
            self.progress.check()?;
        }
        keep_likeliest(&mut twins);
        if unread > 0 {
            scanned.warnings.push(format!("{unread} past versions of files cannot be read, as in a partial clone, so their commits are left out"));
        }
        if range.is_empty() && revisions.len() < USUAL_COMMITS && scanned.git.is_shallow() {
            scanned.warnings.push(format!("this clone is shallow and has only {} commits; `git fetch --unshallow` gets the rest", revisions.len()));
        }
        self.progress.start("reporting", 0);
        Ok(Outcome {
            twins,
            audited: Some(revisions.len()),
            ..Outcome::empty(scanned, &self.options.settings)
        })
    }

    fn missed_in(
        &self,
        scanned: &Scanned,
        revisions: &[Revision],
        unread: &mut usize,
    ) -> Result<Vec<Missed>, Error> {
        let languages = scanned.corpus.languages_by_path();
        let versions = |revision: &Revision| -> Vec<[Entry; 2]> {
            let entries = revision.edited.iter().filter_map(|(path, ids)| {
                let language = *languages
                    .get(&*path_text(path))
                    .filter(|language| !is_test_path(path, language))?;
                let entry = |id| Entry::unfiltered(path_text(path), Origin::Blob(id), language);
                Some(ids.clone().map(entry))
            });
            Some(entries.collect::<Vec<_>>())
                .filter(|entries| entries.len() <= MOST_FILES)
                .unwrap_or_default()
        };
        let (by_revision, mut skipped) =
            (Vec::from_iter(revisions.iter().map(versions)), Vec::new());
        let never = Default::default();
        let quiet = Workspace { progress: &Silent(&never), ..*self };
        let loaded =
            quiet.loader(&scanned.git)?.load(by_revision.concat().concat(), &mut skipped)?;
        *unread += skipped.len();
        let loaded: FxHashMap<(String, String), Loaded> =
            loaded.into_iter().map(|(file, id)| ((file.path.clone(), id.0), file)).collect();
        let missed = |(revision, entries): (&Revision, &Vec<[Entry; 2]>)| {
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
            let (before, after) = (side(0)?, side(1)?);
            let files = before.files.iter().zip(&after.files).map(<[_; 2]>::from).collect();
            let mut twins = Change { corpora: [&before, &after], files, is_past: true }
                .missed_twins(scanned)
                .ok()?;
            twins.iter_mut().for_each(|twin| weigh_message(twin, revision));
            Some(twins)
        };
        Ok(revisions.par_iter().zip(&by_revision).filter_map(missed).flatten().collect())
    }
}

fn weigh_message(twin: &mut Missed, Revision { id, subject, .. }: &Revision) {
    let says = |words: &Option<Regex>| words.as_ref().is_some_and(|words| words.is_match(subject));
    let (points, what) = match (says(&TIDYING), says(&FIX)) {
        (true, _) => (POINTS_FOR_TIDYING, "the commit does not sound like a fix"),
        (false, true) => (POINTS_FOR_FIX, "the commit sounds like a fix"),
        (false, false) => (0, "the commit says"),
    };
    twin.score += points;
    twin.commit = Some(id.clone());
    twin.evidence.insert(0, format!("{what}: `{}`", subject.replace('`', "'")));
}
