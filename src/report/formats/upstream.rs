//! An upstream's commits as text, for an agent, and as patches.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::page::{ALARM, FAINT, HEADING, Page, WIDTH, fitted};
use crate::port::fork::FileDiff;
use crate::report::escape::log_safe;
use crate::report::wording::{ID_DIGITS, counted};
use crate::report::{CommitKind, Notes, Report, State, UpstreamCommit};

impl Page<'_> {
    /// The first `most` missing and diverged commits, or the one that `--show` named with its patch.
    pub(super) fn fork(&mut self, report: &Report, most: usize) -> io::Result<()> {
        if let Some(commit) = report.upstream().next().filter(|_| report.shown.is_some()) {
            return self.whole_commit(&commit);
        }
        report.fork_sentences().iter().try_for_each(|sentence| writeln!(self.out, "{sentence}"))?;
        let (missing, diverged) =
            (report.missing_commits(), report.commits_that_are(State::Diverged));
        self.commits("Missing, likely security and bug fixes first", &missing, most)?;
        self.commits("Changed here in another way, so check these by hand", &diverged, most)?;
        let Some(first) = missing.first().or(diverged.first()) else { return Ok(()) };
        self.advise([
            (&*format!("--show {}", &first.commit[..ID_DIGITS]), "one commit, with its patch"),
            ("--format patch", "the patches, in order, for `git apply`"),
            ("--write-baseline FILE", "decline these, so that --baseline FILE lists only new ones"),
        ])
    }

    fn commits(&mut self, heading: &str, all: &[UpstreamCommit], most: usize) -> io::Result<()> {
        let share = match all.len() {
            0 => return Ok(()),
            count if most < count => format!(" ({most} of {count}; --top 0 lists all)"),
            _ => String::new(),
        };
        writeln!(self.out, "\n{}{share}", self.paint(HEADING, heading))?;
        for commit in all.iter().take(most) {
            self.commit_heading(commit)?;
            let place = commit.regions.first().map(|region| self.named(region)).unwrap_or_default();
            let more = match commit.regions.len().saturating_sub(1) {
                0 => String::new(),
                more => format!(", and {}", counted(more, "more place", "more places")),
            };
            writeln!(self.out, "    at {place}{more}")?;
        }
        Ok(())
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
            State::Diverged => "is diverged: this tree has changed that code in its own way".into(),
            State::Unrelated => "is unrelated: it edits no code that this tree has".into(),
        };
        let subject = self.paint(HEADING, &format!("`{}`", log_safe(commit.subject)));
        writeln!(self.out, "Commit {} {state}\n  {subject}", commit.commit)?;
        for region in &commit.regions {
            writeln!(self.out, "    at {}", self.named(region))?;
        }
        if let Some(why) = commit.no_patch {
            writeln!(self.out, "  It has no patch of its own: {}.", log_safe(why))?;
        }
        commit.rows().iter().try_for_each(|row| self.patch_row(row))
    }
}

pub(super) fn write_patches(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let Some(fork) = report.fork() else { return Ok(Notes::new()) };
    let mut left_out = 0;
    let commits = Vec::from_iter(fork.commits.iter().filter(|commit| commit.is_lacking()));
    let files = commits.iter().flat_map(|commit| commit.in_series.iter().flatten());
    let last = FxHashMap::from_iter(files.map(|file| (&file.path, file)));
    // `git apply` would write a file that one patch edits and a later one removes.
    let diff = |file: &FileDiff| match &last[&file.path].removal {
        Some(removal) if std::ptr::eq(file, last[&file.path]) => removal.clone(),
        Some(_) => Vec::new(),
        None => file.diff.clone(),
    };
    for commit in &commits {
        writeln!(out, "# {} {}", commit.id, log_safe(&commit.subject))?;
        let in_series = commit.in_series.as_ref().map(|all| all.iter().flat_map(diff).collect());
        match if report.shown.is_some() { &commit.patch } else { &in_series } {
            Some(diff) => out.write_all(diff)?,
            None => {
                writeln!(
                    out,
                    "# No patch: {}.",
                    log_safe(commit.no_patch.as_deref().unwrap_or_default())
                )?;
                left_out += 1;
            }
        }
    }
    Ok(Vec::from_iter(match (commits.len(), left_out) {
        (0, _) => Some("no commit is missing".into()),
        (_, 0) => None,
        _ => Some(format!(
            "has no patch for {}, and says why",
            counted(left_out, "missing commit", "missing commits")
        )),
    }))
}
