//! An upstream's commits as text, for an agent, and as patches.

use std::io::{self, Write};

use super::page::{ALARM, FAINT, HEADING, Page, WIDTH, fitted};
use crate::port::fork::JudgedCommit;
use crate::report::escape::log_safe;
use crate::report::wording::{ID_DIGITS, counted};
use crate::report::{CommitKind, Notes, Report, State, UpstreamCommit, unified};

impl Page<'_> {
    /// The first `most` missing commits, or the one that `--show` named with its patch.
    pub(super) fn fork(&mut self, report: &Report, most: usize) -> io::Result<()> {
        if let Some(commit) = report.upstream().next().filter(|_| report.shown.is_some()) {
            return self.whole_commit(&commit);
        }
        report.fork_sentences().iter().try_for_each(|sentence| writeln!(self.out, "{sentence}"))?;
        let missing = report.missing_commits();
        let Some(first) = missing.first() else { return Ok(()) };
        let share = if most < missing.len() {
            format!(" ({most} of {}; --top 0 lists all)", missing.len())
        } else {
            String::new()
        };
        let heading = self.paint(HEADING, "Missing, likely security and bug fixes first");
        writeln!(self.out, "\n{heading}{share}")?;
        for commit in missing.iter().take(most) {
            self.commit_heading(commit)?;
            let place = commit.regions.first().map(|region| self.named(region)).unwrap_or_default();
            let more = match commit.regions.len().saturating_sub(1) {
                0 => String::new(),
                more => format!(", and {}", counted(more, "more place", "more places")),
            };
            writeln!(self.out, "    at {place}{more}")?;
        }
        self.advise([
            (&*format!("--show {}", &first.commit[..ID_DIGITS]), "one commit, with its patch"),
            ("--format patch", "the patches, in order, for `git apply`"),
            ("--write-baseline FILE", "decline these, so that --baseline FILE lists only new ones"),
        ])
    }

    fn commit_heading(&mut self, commit: &UpstreamCommit) -> io::Result<()> {
        let (id, date, tags) = (&commit.commit[..ID_DIGITS], commit.date, commit.tags());
        let style = if commit.kind == Some(CommitKind::Security) { ALARM } else { FAINT };
        let room = WIDTH.saturating_sub(ID_DIGITS + date.len() + tags.len() + 5).max(ID_DIGITS);
        let subject = fitted(&log_safe(commit.subject), room);
        writeln!(self.out, "{id} {date} {subject} {}", self.paint(style, &format!("({tags})")))
    }

    fn whole_commit(&mut self, commit: &UpstreamCommit) -> io::Result<()> {
        let state = match commit.state {
            State::Missing => format!("is missing ({})", commit.tags()),
            State::Present => "is present".into(),
            State::Unrelated => {
                "is unrelated: this tree has no such code, or upstream has replaced it since".into()
            }
        };
        let subject = self.paint(HEADING, &format!("`{}`", log_safe(commit.subject)));
        writeln!(self.out, "Commit {} {state}\n  {subject}", commit.commit)?;
        for region in &commit.regions {
            writeln!(self.out, "    at {}", self.named(region))?;
        }
        commit.rows().iter().try_for_each(|row| self.patch_row(row))
    }
}

pub(super) fn write_patches(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let Some(fork) = report.fork() else { return Ok(Notes::new()) };
    let alone = fork.commits.iter().enumerate().filter(|(_, commit)| !commit.is_hidden);
    // Without a series, only the first is certain to apply.
    let first =
        alone.filter_map(|(number, commit)| Some((number, commit.patches.clone()?))).take(1);
    let series = if fork.series.is_empty() { first.collect() } else { fork.series.clone() };
    for (number, patches) in &series {
        let commit = &fork.commits[*number];
        writeln!(out, "# {} {}", commit.id, log_safe(&commit.subject))?;
        out.write_all(&unified::diffs(patches))?;
    }
    let is_left_out = |(number, commit): &(usize, &JudgedCommit)| {
        commit.is_lacking() && series.iter().all(|one| one.0 != *number)
    };
    Ok(Vec::from_iter(match fork.commits.iter().enumerate().filter(is_left_out).count() {
        0 if series.is_empty() => Some("no commit is missing".into()),
        0 => None,
        count => Some(format!(
            "has no patch for {}, which the other formats list",
            counted(count, "missing commit", "missing commits")
        )),
    }))
}
