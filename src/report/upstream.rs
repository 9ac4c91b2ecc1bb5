//! What a report says of an upstream's commits.

use super::escape::{LONGEST_ROW, log_safe, printable_row, shortened};
use super::wording::counted;
use super::{CommitKind, Report, Shown, State, Topic, UpstreamCommit, unified};
use crate::Error;
use crate::port::fork::{ForkStatus, JudgedCommit};

impl Report {
    pub(crate) fn is_on_upstream(&self) -> bool {
        self.fork().is_some()
    }

    pub(crate) fn fork(&self) -> Option<&ForkStatus> {
        if let Topic::Upstream(fork) = &self.topic { Some(fork) } else { None }
    }

    /// Each commit that edits source, oldest first, but for those that a baseline declines.
    pub fn upstream(&self) -> impl Iterator<Item = UpstreamCommit<'_>> {
        let all = self.fork().into_iter().flat_map(|fork| &fork.commits);
        let listed = all.filter(|one| !one.is_declined && !one.is_hidden);
        listed.map(|one| UpstreamCommit {
            commit: &one.id,
            subject: &one.subject,
            state: one.state,
            regions: one.regions.iter().map(|&span| self.describer().region(span)).collect(),
            patch: one.patches.as_ref().and_then(|all| String::from_utf8(unified::diffs(all)).ok()),
            kind: (one.state == State::Missing).then_some(one.kind),
            date: &one.date,
            cve: one.cve.as_deref(),
        })
    }

    /// Security fixes first, then other fixes. Of one kind, the latest first.
    pub(super) fn missing_commits(&self) -> Vec<UpstreamCommit<'_>> {
        let mut missing =
            Vec::from_iter(self.upstream().filter(|commit| commit.state == State::Missing));
        missing.reverse();
        missing.sort_by_key(|commit| (commit.kind, commit.cve.is_none()));
        missing
    }

    pub(super) fn keep_commit(&mut self, prefix: &str) -> Result<(), Error> {
        let Topic::Upstream(ForkStatus { commits, .. }) = &mut self.topic else { return Ok(()) };
        let is_it = |commit: &JudgedCommit| commit.id.starts_with(&prefix.to_ascii_lowercase());
        match commits.iter().filter(|commit| is_it(commit)).count() {
            0 => Err(Error::new(format!(
                "no commit that was searched starts with `{prefix}`; give the range of the run that printed it"
            ))),
            1 => {
                commits.iter_mut().for_each(|commit| {
                    (commit.is_hidden, commit.is_declined) = (!is_it(commit), false)
                });
                self.shown = Some(Shown::Commit);
                Ok(())
            }
            count => {
                Err(Error::new(format!("{count} commits start with `{prefix}`; give more of one")))
            }
        }
    }

    /// Where the copy is, and how far behind. Names from either tree are set off by backticks.
    pub(super) fn fork_sentences(&self) -> Vec<String> {
        let Some(fork) = self.fork() else { return Vec::new() };
        let code =
            |text: &str| format!("`{}`", log_safe(&shortened(text, LONGEST_ROW)).replace('`', "'"));
        let folders = fork.copies.iter().map(|path| match path.rsplit_once('/') {
            Some((folder, _)) => folder.split('/').collect(),
            None => Vec::new(),
        });
        let common = folders.reduce(|a, b| {
            a.iter().zip(&b).take_while(|(a, b)| a == b).map(|pair| *pair.0).collect()
        });
        let place = match (&fork.copies[..], common.unwrap_or_default().join("/")) {
            ([file], _) => code(file),
            (_, folder) if folder.is_empty() => "This tree".into(),
            (_, folder) => code(&format!("{folder}/")),
        };
        let mut sentences = vec![format!("{place} holds a copy of {}.", code(&fork.name))];
        sentences.extend(fork.base.iter().map(|JudgedCommit { id, date, subject, .. }| {
            format!("It is closest to commit {id:.10} of {date}, {}.", code(subject))
        }));
        let count = |state: State| {
            fork.commits.iter().filter(|one| one.state == state && !one.is_declined).count()
        };
        let declined = fork.commits.iter().filter(|one| one.is_declined).count();
        let declined = if declined > 0 { format!(", {declined} declined") } else { String::new() };
        let which = if fork.base.is_some() { "since then" } else { "in the range" };
        sentences.push(format!(
            "Of {} to source files {which}: {} missing, {} present, {} unrelated{declined}.",
            counted(fork.commits.len(), "commit", "commits"),
            count(State::Missing),
            count(State::Present),
            count(State::Unrelated),
        ));
        if !self.warnings.is_empty() {
            let warnings = counted(self.warnings.len(), "warning", "warnings");
            sentences.push(format!("The search may be incomplete: see {warnings}."));
        }
        sentences
    }
}

impl UpstreamCommit<'_> {
    /// The CVE id, or what it sounds like, and whether there is a patch.
    pub(super) fn tags(&self) -> String {
        let kind = match self.kind {
            Some(CommitKind::Security) => Some("security"),
            Some(CommitKind::Fix) => Some("fix"),
            _ => None,
        };
        let patch = if self.patch.is_some() { "patch" } else { "no patch" };
        Vec::from_iter(self.cve.or(kind).into_iter().chain([patch])).join(", ")
    }

    /// The lines of its patch, safe to print.
    pub(super) fn rows(&self) -> Vec<String> {
        self.patch.iter().flat_map(|patch| patch.lines()).map(printable_row).collect()
    }
}
