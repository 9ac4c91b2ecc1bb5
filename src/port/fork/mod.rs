//! `--upstream`: goes through another repository's commits for those that this tree lacks.
//!
//! 1. `upstream` follows each of upstream's files through renames, and `homes` finds its copy.
//! 2. `closest` finds the version that the copy is most like. The copy's names are learned from that.
//! 3. `steps` puts the later commits in one line, through merges.
//! 4. `replay` has `judge` hold each against the tree in memory, and applies the patches there. A file
//!    with upstream's old code is patched by `verbatim`, and one that has drifted by the porter.
//! 5. `debts` keeps what could not be applied, as later commits may build on it.

mod closest;
mod debts;
mod homes;
mod hunk;
mod judge;
mod message;
mod replay;
mod steps;
mod text;
mod upstream;
mod verbatim;

use itertools::Itertools;

use super::copies::{Copies, Originals};
use super::dialect::Dialect;
use crate::Error;
use crate::corpus::{Scanned, Span};
use crate::matching::Class;
use crate::source::Revision;
use homes::{Finder, Home};
use judge::Judge;
pub use message::CommitKind;
use message::cve_in;
use replay::Replay;
use steps::Line;
use upstream::Reader;
pub(crate) use upstream::Upstream;

/// Whether a tree has a commit of its upstream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum State {
    /// The tree has the code from before the commit.
    Missing,
    /// It has the commit's code, or what upstream later made of that.
    Present,
    /// It has none of the code that the commit edits.
    #[default]
    Unrelated,
    /// It has changed the place in its own way, or has only a part of the commit.
    Diverged,
}

/// How a tree stands to its upstream.
pub(crate) struct ForkStatus {
    /// As the user named it.
    pub name: String,
    /// The paths here of the copied files.
    pub copies: Vec<String>,
    /// Without a range, the commit that the copy is closest to.
    pub base: Option<Box<JudgedCommit>>,
    /// Those that edit source, oldest first.
    pub commits: Vec<JudgedCommit>,
}

#[derive(Default)]
pub(crate) struct JudgedCommit {
    pub id: String,
    pub subject: String,
    pub date: String,
    pub state: State,
    pub regions: Vec<Span>,
    /// A diff of the tree as it is, or else why a missing commit has none.
    pub patch: Option<Vec<u8>>,
    pub no_patch: Option<String>,
    /// Diffs of the tree as those of the commits before it leave that.
    pub in_series: Option<Vec<FileDiff>>,
    /// Whether a baseline accepts that it is missing or diverged.
    pub is_declined: bool,
    /// Whether the report was narrowed to other commits.
    pub is_hidden: bool,
    /// These are known only of missing and diverged commits.
    pub cve: Option<String>,
    pub kind: CommitKind,
}

pub(crate) struct FileDiff {
    pub path: String,
    pub diff: Vec<u8>,
    /// If it removes the file: a diff that removes it from the tree as it is.
    pub removal: Option<Vec<u8>>,
}

impl JudgedCommit {
    fn named(self, Revision { id, subject, date, .. }: &Revision) -> JudgedCommit {
        JudgedCommit { id: id.clone(), subject: subject.clone(), date: date.clone(), ..self }
    }

    /// Only such a one fails a run.
    pub fn is_lacking(&self) -> bool {
        self.state == State::Missing && !self.is_declined && !self.is_hidden
    }
}

impl ForkStatus {
    pub fn of(
        scanned: &Scanned,
        upstream: &Upstream,
        declined: &[String],
    ) -> Result<ForkStatus, Error> {
        let (corpus, reader, workspace) =
            (&scanned.corpus, &Reader::of(upstream)?, upstream.workspace);
        let files = Vec::from_iter(corpus.files.iter().filter(|file| !file.span.is_empty()));
        let versions = upstream.files.iter().flat_map(|file| &file.versions);
        let originals = &Originals::at(versions.filter_map(|it| Some(&*it.file.as_ref()?.path)));
        let finder = Finder { reader, scanned, copies: Copies::among(corpus, files), originals };

        // Versions that differ only in names can be told apart once the copy's rules for names are known.
        let rough = finder.sample(&Dialect::default())?;
        let (mut dialect, exact) = (rough.dialect(), std::cell::OnceCell::new());
        if dialect.has_rules() {
            let sample = finder.sample(&dialect.only_rules())?;
            dialect = exact.get_or_init(|| sample).dialect();
        }
        let names = corpus.symbols.iter().filter(|symbol| symbol.class() == Class::Name);
        dialect.target_names.extend(names.map(|&name| corpus.alphabet.spelling(name)));
        let (dialect, homes) = (&dialect, &finder.homes(exact.get().unwrap_or(&rough), &dialect)?);

        let (drafts, debts, unapplied) = Default::default();
        let judge = Judge { scanned, reader, originals, dialect, homes, drafts, debts };
        let (mut replay, mut line) = (Replay { judge, unapplied }, Line::new(reader, homes));
        let mut commits = Vec::new();
        workspace.progress.start("commits", upstream.commits.len() as u64);
        while let Some(batch) = Some(line.batch()?).filter(|batch| !batch.is_empty()) {
            for steps in batch {
                workspace.progress.advance(1);
                workspace.progress.check()?;
                let own = &upstream.commits[steps.commit];
                let (revision, is_declined) = (&own.revision, declined.contains(&own.revision.id));
                // Only a series leaves a declined commit out, so that a baseline changes no state.
                let mut commit =
                    replay.commit(&steps, !is_declined || !workspace.options.wants_series);
                let is_open = matches!(commit.state, State::Missing | State::Diverged);
                if is_open {
                    let is_in_tests = commit.regions.iter().all(|&span| corpus.is_test(span));
                    commit.kind = if is_in_tests {
                        CommitKind::Other
                    } else {
                        CommitKind::of(&revision.message)
                    };
                    (commit.cve, commit.is_declined) = (cve_in(&revision.message), is_declined);
                }
                let is_later = |file: usize| matches!(&homes.all[file], Home::Copy(it, _) if it.since <= steps.commit);
                let is_asked_about = upstream.has_range || steps.commit >= homes.base;
                let is_listed = match commit.state {
                    State::Missing => true,
                    State::Diverged => {
                        is_asked_about || steps.steps.iter().any(|step| is_later(step.file))
                    }
                    _ => is_asked_about && !own.changes.is_empty() && revision.parents.len() < 2,
                };
                commits.extend(is_listed.then(|| commit.named(revision)));
            }
        }
        let base = homes.base.checked_sub(1).filter(|_| !upstream.has_range);
        let base =
            base.map(|last| JudgedCommit::default().named(&upstream.commits[last].revision).into());
        let copies = homes.all.iter().filter_map(|home| match home {
            Home::Copy(closest, _) => Some(closest.copy.file.path.clone()),
            _ => None,
        });
        Ok(ForkStatus {
            name: upstream.name.clone(),
            copies: copies.sorted_unstable().collect(),
            base,
            commits,
        })
    }
}
