//! `--upstream`: goes through another repository's commits for those that this tree lacks.

mod intent;
pub(crate) mod judge;
mod origin;
mod series;
mod versions;
mod walk;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::corpus::{Scanned, Span};
use crate::matching::Class;
use crate::port::counterparts::{Correspondence, Dialect};
use crate::port::fork::judge::{Copies, Fork, Judged, State};
use crate::port::patch::Patch;
use crate::source::Revision;
pub use intent::CommitKind;
use intent::cve_in;
pub(crate) use origin::Upstream;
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

impl Lag {
    pub fn of(
        scanned: &mut Scanned,
        upstream: &Upstream,
        declined: &[String],
    ) -> Result<Lag, Error> {
        let corpus = &scanned.corpus;
        upstream.workspace.progress.start("origins", 0);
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
        let series = match upstream.workspace.options.wants_series {
            true => walk.series(&commits, &revisions, &rewritten_fixes)?,
            false => Vec::new(),
        };
        let mut base = base.map(JudgedCommit::of);
        if let Some(base) = &mut base {
            base.date = upstream.git.message_of(&base.id)?.0;
        }
        let copies = pairs.iter().map(|pair| pair.files[1]).chain(walk.copies.into_values());
        let copies = copies.map(|file| file.path.clone()).sorted_unstable().dedup().collect();
        scanned.warnings.extend(warnings);
        scanned.notes.extend(notes);
        Ok(Lag { name: upstream.name.clone(), copies, base, commits, series })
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
