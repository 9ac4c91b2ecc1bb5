//! What a report says of an upstream's commits.

use itertools::Itertools;

use super::escape::{LONGEST_ROW, log_safe, printable_row, shortened};
use super::wording::counted;
use super::{CommitKind, Report, Shown, State, Topic, UpstreamCommit};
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
        let text = |diff: Option<Vec<u8>>| String::from_utf8(diff?).ok();
        listed.map(move |one| {
            let is_open = matches!(one.state, State::Missing | State::Diverged);
            let series = one.in_series.as_ref().filter(|_| one.patch.is_none());
            UpstreamCommit {
                commit: &one.id,
                subject: &one.subject,
                state: one.state,
                regions: one.regions.iter().map(|&span| self.describer().region(span)).collect(),
                patch: text(one.patch.clone()),
                no_patch: one.no_patch.as_deref(),
                series_patch: text(series.map(|all| all.iter().map(|it| it.diff.clone()).concat())),
                kind: is_open.then_some(one.kind),
                date: if is_open { &one.date } else { "" },
                cve: one.cve.as_deref(),
            }
        })
    }

    pub(super) fn missing_commits(&self) -> Vec<UpstreamCommit<'_>> {
        self.commits_that_are(State::Missing)
    }

    /// Security fixes first, then other fixes. Of one kind, the latest first.
    pub(super) fn commits_that_are(&self, state: State) -> Vec<UpstreamCommit<'_>> {
        let mut all = Vec::from_iter(self.upstream().filter(|commit| commit.state == state));
        all.reverse();
        all.sort_by_key(|commit| (commit.kind, commit.cve.is_none()));
        all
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
        sentences.extend(fork.base.as_deref().map(|JudgedCommit { id, date, subject, .. }| {
            format!("It is closest to commit {id:.10} of {date}, {}.", code(subject))
        }));
        let count = |state: State| {
            fork.commits.iter().filter(|one| one.state == state && !one.is_declined).count()
        };
        let declined = fork.commits.iter().filter(|one| one.is_declined).count();
        let declined = if declined > 0 { format!(", {declined} declined") } else { String::new() };
        let which = if fork.base.is_some() { "beyond that" } else { "in the range" };
        sentences.push(format!(
            "Of {} to source files {which}: {} missing, {} diverged, {} present, {} unrelated{declined}.",
            counted(fork.commits.len(), "commit", "commits"),
            count(State::Missing),
            count(State::Diverged),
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
        let patch = match (&self.patch, &self.series_patch) {
            (Some(_), _) => "patch",
            (_, Some(_)) => "patch in the series",
            _ if self.state == State::Diverged => "diverged",
            _ => "no patch",
        };
        Vec::from_iter(self.cve.or(kind).into_iter().chain([patch])).join(", ")
    }

    /// The lines of its patch, safe to print.
    pub(super) fn rows(&self) -> Vec<String> {
        self.patch
            .iter()
            .chain(&self.series_patch)
            .flat_map(|patch| patch.lines())
            .map(printable_row)
            .collect()
    }
}
