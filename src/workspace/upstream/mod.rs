//! `--upstream`: goes through another repository's commits for those that this tree lacks.

mod origin;
mod series;
mod walk;

use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::intent::{CommitKind, cve_in};
use super::unsearched::{blind_spots, warn_of_all_skipped};
use super::{Findings, Outcome, Workspace};
use crate::bugs::upstream::{Copies, Fork, Judged, State};
use crate::corpus::{Corpus, Scanned, Span};
use crate::counterparts::{Correspondence, Dialect};
use crate::matching::Class;
use crate::patch::Patch;
use crate::source::{Revision, path_text};
use crate::{Error, Options};
use origin::Upstream;
use walk::{Walk, Walked};

/// How a tree stands to its upstream.
pub(crate) struct Lag {
    /// As the user named it.
    pub name: String,
    /// The paths here of the copied files that were met.
    pub copies: Vec<String>,
    /// Without a range, the commit that the copy is closest to.
    pub base: Option<JudgedCommit>,
    /// Those that edit source, oldest first.
    pub commits: Vec<JudgedCommit>,
    pub series: series::Series,
}

#[derive(Default)]
pub(crate) struct JudgedCommit {
    pub id: String,
    pub subject: String,
    pub state: State,
    pub regions: Vec<Span>,
    pub patches: Option<Vec<Patch>>,
    /// Whether a baseline accepts that it is missing.
    pub is_declined: bool,
    /// Whether the report was narrowed to other commits.
    pub is_hidden: bool,
    /// These are known only of the base and of missing commits.
    pub date: String,
    pub cve: Option<String>,
    pub kind: CommitKind,
}

impl JudgedCommit {
    fn of(Revision { id, subject, .. }: &Revision) -> JudgedCommit {
        JudgedCommit { id: id.clone(), subject: subject.clone(), ..JudgedCommit::default() }
    }

    /// Only such a one fails a run.
    pub fn is_lacking(&self) -> bool {
        self.state == State::Missing && !self.is_declined && !self.is_hidden
    }
}

impl Workspace<'_> {
    pub(super) fn upstream(&self, repository: &Path) -> Result<Outcome, Error> {
        let upstream = Upstream::open(*self, repository)?;
        let declined = self.baseline()?.map(|baseline| baseline.declined).unwrap_or_default();
        let mut scanned = self.load_fork(&upstream)?;
        let findings = self.judge_fork(&scanned, &upstream, &declined)?;
        warn_of_all_skipped(&mut scanned);
        scanned.warnings.extend(blind_spots(&scanned.corpus, None));
        Ok(self.outcome(scanned, findings))
    }

    /// With its vendored files, and without upstream's own work tree if that lies inside it.
    fn load_fork(&self, upstream: &Upstream) -> Result<Scanned, Error> {
        let mut options = Options::clone(self.options);
        options.selection.include_generated = true;
        let whole = Workspace { options: &options, ..*self };
        let mut tree = whole.list_some()?;
        let inside = upstream.git.root().strip_prefix(&tree.scope.root).map(path_text);
        if let Some(inside) = inside.ok().filter(|inside| !inside.is_empty()) {
            tree.listing.entries.retain(|entry| !Path::new(&entry.path).starts_with(&inside));
        }
        whole.load_all(tree, Corpus::of)
    }

    fn judge_fork(
        &self,
        scanned: &Scanned,
        upstream: &Upstream,
        declined: &[String],
    ) -> Result<Findings, Error> {
        let corpus = &scanned.corpus;
        self.progress.start("origins", 0);
        let copies =
            &Copies::of(corpus, upstream.files.iter().map(|entry| entry.path.clone()).collect());
        let sample = upstream.sample(corpus, copies)?;
        let paired = |file| {
            Some(Correspondence::of([&sample, corpus], [file, copies.of_file(&sample, file)?]))
        };
        let pairs = Vec::from_iter(sample.files.iter().filter_map(paired));
        let mut dialect = Dialect::of(&Vec::from_iter(&pairs));
        let names =
            (0..corpus.symbols.len()).filter(|&at| corpus.symbols[at].class() == Class::Name);
        dialect.names[1].extend(names.map(|at| corpus.text_at(at)));

        let fork = &Fork { scanned, upstream: &upstream.git, copies, dialect: &dialect };
        let mut walk = Walk { upstream, fork, copies: FxHashMap::default() };
        let Walked { mut judged, base, mut earlier, warnings } = walk.all()?;
        let rewritten_fixes = walk.pass_over_replaced(&mut judged)?;
        walk.pass_over_replaced(&mut earlier)?;
        earlier
            .retain(|(one, judged)| judged.state == State::Missing && !declined.contains(&one.id));
        let notes = Vec::from_iter(note_on_earlier(&earlier));

        let revisions = Vec::from_iter(judged.iter().map(|one| one.0));
        let described = |(revision, judged): (&Revision, Judged)| JudgedCommit {
            state: judged.state,
            regions: Span::union(judged.regions),
            patches: judged.patches,
            is_declined: judged.state == State::Missing && declined.contains(&revision.id),
            ..JudgedCommit::of(revision)
        };
        let mut commits = Vec::from_iter(judged.into_iter().map(described));
        read_messages(upstream, &mut commits, &rewritten_fixes)?;
        let is_in_tests =
            |commit: &&mut JudgedCommit| commit.regions.iter().all(|&span| corpus.is_test(span));
        commits.iter_mut().filter(is_in_tests).for_each(|commit| commit.kind = CommitKind::Other);
        let series = match self.options.wants_series {
            true => walk.series(&commits, &revisions, &rewritten_fixes)?,
            false => Vec::new(),
        };
        let mut base = base.map(JudgedCommit::of);
        if let Some(base) = &mut base {
            base.date = upstream.git.message_of(&base.id)?.0;
        }
        let copies = pairs.iter().map(|pair| pair.files[1]).chain(walk.copies.into_values());
        let copies = copies.map(|file| file.path.clone()).sorted_unstable().dedup().collect();
        let lag = Some(Lag { name: upstream.name.clone(), copies, base, commits, series });
        Ok(Findings { lag, warnings, notes, ..Findings::default() })
    }
}

/// Taking later commits moves the base past those that were not taken, and so look `missing` before it.
fn note_on_earlier(missing: &[(&Revision, Judged)]) -> Option<String> {
    let (oldest, count) = (&missing.first()?.0.id, missing.len());
    let which = if count == 1 { "1 commit".into() } else { format!("{count} commits") };
    Some(format!(
        "{which} before the closest one may be missing too, unless this tree changed that code itself; add --audit={oldest:.10}~..HEAD to see"
    ))
}

/// A commit that rewrote a fix is as urgent as that was.
fn read_messages(
    upstream: &Upstream,
    commits: &mut [JudgedCommit],
    rewritten_fixes: &[[usize; 2]],
) -> Result<(), Error> {
    let own = (0..commits.len())
        .filter(|&index| commits[index].state == State::Missing)
        .map(|index| [index; 2]);
    for [source, index] in rewritten_fixes.iter().copied().chain(own.collect::<Vec<_>>()) {
        let (date, message) = upstream.git.message_of(&commits[source].id)?;
        let commit = &mut commits[index];
        (commit.date, commit.kind) = (date, commit.kind.min(CommitKind::of(&message)));
        commit.cve = cve_in(&message).or(commit.cve.take());
    }
    Ok(())
}
