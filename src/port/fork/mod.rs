//! `--upstream`: goes through another repository's commits for those that this tree lacks.

mod hunk;
mod judge;
mod message;
mod series;
mod upstream;
mod walk;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::copies::{Copies, Originals};
use super::dialect::Dialect;
use super::diff::Version;
use super::pairing::Pairing;
use super::patch::Patch;
use crate::Error;
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::matching::Class;
use crate::source::Revision;
pub use judge::State;
use judge::{Judge, Verdict};
pub use message::CommitKind;
use message::cve_in;
pub(crate) use upstream::Upstream;
use walk::{RewrittenFix, Walk, Walked};

/// How a tree stands to its upstream.
pub(crate) struct ForkStatus {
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

impl ForkStatus {
    pub fn of(
        scanned: &mut Scanned,
        upstream: &Upstream,
        declined: &[String],
    ) -> Result<ForkStatus, Error> {
        let corpus = &scanned.corpus;
        upstream.workspace.progress.start("origins", 0);
        let files = Vec::from_iter(corpus.files.iter().filter(|file| !file.span.is_empty()));
        let copies = Copies::among(corpus, files);
        let originals = &Originals::at(upstream.files.iter().map(|entry| &*entry.path));
        let find_copy = &|original: Version| {
            (!original.span().is_empty()).then(|| copies.of(original, originals))?
        };
        let sample = upstream.sample(corpus, |original| find_copy(original).is_some())?;
        let pairings = Vec::from_iter(sample.files.iter().filter_map(|file| {
            let original = Version { corpus: &sample, file };
            Some(Pairing::of_files(original, Version { corpus, file: find_copy(original)? }))
        }));
        let mut dialect = Dialect::of(&Vec::from_iter(&pairings));
        let names = corpus.symbols.iter().filter(|symbol| symbol.class() == Class::Name);
        dialect.target_names.extend(names.map(|&name| corpus.alphabet.spelling(name)));

        let judge = Judge {
            scanned,
            upstream: &upstream.git,
            originals,
            dialect: &dialect,
            definers: definers(corpus),
        };
        let mut walk = Walk { upstream, judge, find_copy, copies: FxHashMap::default() };
        let Walked { mut judged, base, mut earlier, warnings } = walk.all()?;
        let rewritten_fixes = walk.pass_over_replaced(&mut judged)?;
        walk.pass_over_replaced(&mut earlier)?;
        earlier
            .retain(|(one, judged)| judged.state == State::Missing && !declined.contains(&one.id));
        let notes = Vec::from_iter(note_on_earlier(&earlier));

        let revisions = Vec::from_iter(judged.iter().map(|one| one.0));
        let described = |(revision, judged): (&Revision, Verdict)| JudgedCommit {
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
        let copies =
            pairings.iter().map(|pairing| pairing.target.file).chain(walk.copies.into_values());
        let copies = copies.map(|file| file.path.clone()).sorted_unstable().dedup().collect();
        scanned.warnings.extend(warnings);
        scanned.notes.extend(notes);
        Ok(ForkStatus { name: upstream.name.clone(), copies, base, commits, series })
    }
}

fn definers(corpus: &Corpus) -> FxHashMap<&str, Vec<&File>> {
    let mut all = FxHashMap::<&str, Vec<&File>>::default();
    for file in &corpus.files {
        let names =
            corpus.outermost_definitions(file).filter_map(|one| Some(corpus.text_at(one.name?)));
        names.unique().for_each(|name| all.entry(name).or_default().push(file));
    }
    all
}

/// Taking later commits moves the base past those that were not taken, and so look `missing` before it.
fn note_on_earlier(missing: &[(&Revision, Verdict)]) -> Option<String> {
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
    rewritten_fixes: &[RewrittenFix],
) -> Result<(), Error> {
    let missing = commits.iter().positions(|commit| commit.state == State::Missing);
    let own = Vec::from_iter(missing.map(|index| (index, index)));
    for (source, index) in rewritten_fixes.iter().map(|one| (one.fix, one.rewrite)).chain(own) {
        let (date, message) = upstream.git.message_of(&commits[source].id)?;
        let commit = &mut commits[index];
        (commit.date, commit.kind) = (date, commit.kind.min(CommitKind::of(&message)));
        commit.cve = cve_in(&message).or(commit.cve.take());
    }
    Ok(())
}
