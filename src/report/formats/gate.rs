//! What a change is told, on one screen: what fails it and how to go on, then the warnings.

use std::io;

use itertools::Itertools;

use super::page::{ALARM, FAINT, HEADING, MISMATCH, Page};
use super::side_by_side::{Fit, columns};
use crate::gate::accepted::Means;
use crate::report::alerts::{Alert, Occurrence};
use crate::report::escape::log_safe;
use crate::report::marks::Marker;
use crate::report::wording::{ID_DIGITS, bounded, counted, each_counted, quoted_code};
use crate::report::{Presentation, Report};

/// Of each list, without `--top`.
const MOST_LINES: usize = 5;
const ROWS_OF_CODE: usize = 10;
const MOST_RENAMES: usize = 3;

impl Report {
    /// Those that fail, and those that warn. New copies come first.
    pub(in crate::report) fn failing_and_warning(&self) -> (Vec<Alert<'_>>, Vec<Alert<'_>>) {
        let clones = self.alerted().flatten().map(Alert::Clone);
        let others = self.twins().map(Alert::Twin).chain(self.suspects().map(Alert::Suspect));
        clones.chain(others).partition(Alert::fails)
    }

    /// One line, whose verdict is that of the whole run.
    pub(super) fn gate_sentence(&self, failing: &[Alert], warnings: usize) -> String {
        let count = |is_of_kind: fn(&&Alert) -> bool| failing.iter().filter(is_of_kind).count();
        let causes = each_counted(&[
            (count(|it| matches!(it, Alert::Clone(_))), "new copy", "new copies"),
            (count(|it| matches!(it, Alert::Twin(_))), "missed edit", "missed edits"),
            (count(|it| matches!(it, Alert::Suspect(_))), "suspect", "suspects"),
        ]);
        let files = format!(
            "{} ({} tokens)",
            counted(self.summary.files, "file", "files"),
            self.summary.tokens
        );
        let warnings = each_counted(&[(warnings, "warning", "warnings")]).concat();
        let verdict = match (self.fails, self.summary.groups) {
            (true, _) if causes.is_empty() => "Failed.".into(),
            (true, _) => format!("Failed on {}.", causes.join(" and ")),
            (false, 0) => self.found_none("new clones", &files),
            (false, _) => format!("Passed with {warnings} in {files}."),
        };
        match self.summary.removed {
            Some(count @ 1..) => {
                format!("{verdict} This change removes {}.", counted(count, "copy", "copies"))
            }
            _ => verdict,
        }
    }
}

impl Page<'_> {
    pub(super) fn gate(&mut self, report: &Report, presentation: &Presentation) -> io::Result<()> {
        let (failing, warnings) = report.failing_and_warning();
        let most = presentation.top.unwrap_or(MOST_LINES);
        let (copies, others): (Vec<_>, Vec<_>) =
            failing.iter().partition(|it| matches!(it, Alert::Clone(_)));
        if let Some((Alert::Clone(first), rest)) = copies.split_first() {
            self.paste(report, first)?;
            self.list(
                ALARM,
                "These fail too:",
                rest.iter().map(|alert| self.in_one_line(alert)).collect(),
                most,
            )?;
            self.ways_out(report, first)?;
        }
        for alert in others.iter().take(most) {
            match alert {
                Alert::Twin(twin) => self.twin(twin)?,
                Alert::Suspect(suspect) => self.suspect(suspect)?,
                _ => {}
            }
        }
        self.rest_of_list(others.len(), most)?;
        let lines = warnings.iter().map(|alert| self.in_one_line(alert)).collect();
        self.list(MISMATCH.bold(), "Warnings, which do not fail:", lines, most)?;
        if report.twins().any(|twin| twin.patch.is_some()) {
            let command = presentation.command_for(report, "--format patch | git apply");
            self.say(FAINT, &format!("To make the same edits in those copies: {command}\n"))?;
        }
        // A note names the files that were not searched.
        self.newly_accepted(report, most, |means| means != Means::Generated)?;
        self.say(HEADING, &report.gate_sentence(&failing, warnings.len()))
    }

    fn paste(&mut self, report: &Report, clone: &Occurrence) -> io::Result<()> {
        self.group_heading(&clone.group, 1)?;
        let (copy, source) = (&clone.copy, &clone.original);
        writeln!(
            self.out,
            "  {}  new {}",
            self.lines(&copy.region),
            copy.in_brief(MOST_RENAMES).concat()
        )?;
        writeln!(self.out, "  {}  the code that it copies", self.lines(source))?;
        let others =
            bounded(clone.others().filter(|it| !it.is_new), 2, |region| self.lines(&region));
        if !others.is_empty() {
            writeln!(self.out, "  {}  alike too", others.join(", "))?;
        }
        writeln!(self.out)?;
        let marked = Marker::new(report).pair([copy.region.span, source.span], clone.pieces());
        columns(report, self, &marked, Fit::Cut(ROWS_OF_CODE))?;
        writeln!(self.out)
    }

    fn ways_out(&mut self, report: &Report, clone: &Occurrence) -> io::Result<()> {
        let (corpus, region) = (&report.scanned.corpus, &clone.copy.region);
        let reuse = match clone.original.function {
            Some(name) if corpus.has_definition_ends(clone.original.span) => {
                format!("Reuse {}, with a parameter for anything that differs.", quoted_code(name))
            }
            _ => "Reuse that code: move it into a function that both places call.".into(),
        };
        let opener = corpus.file_at(region.span.start()).line_comment_at(region.span.start());
        self.say(HEADING, "To go on, do one of these:")?;
        writeln!(self.out, "  * {reuse}")?;
        let comment = opener.map_or("the comment `".into(), |opener| format!("`{opener} "));
        writeln!(
            self.out,
            "  * Accept the copy: commit it with {comment}clonefind: ok REASON` above it.\n"
        )
    }

    fn in_one_line(&self, alert: &Alert) -> String {
        let (what, id) = match alert {
            Alert::Clone(Occurrence { copy, original, group, .. }) => {
                let (kind, source) = (copy.kind(), self.lines(original));
                (format!("new {kind} of {source}, {} tokens", copy.region.tokens), &*group.id)
            }
            Alert::Twin(twin) => (
                format!("{} still has the code that you changed here", self.lines(&twin.region)),
                &*twin.id,
            ),
            Alert::Suspect(suspect) => {
                let [found, expected] = [suspect.found, suspect.expected].map(quoted_code);
                (format!("{found} may be meant as {expected}"), &*suspect.id)
            }
            Alert::Commit(commit) => (log_safe(commit.subject).into(), commit.commit),
        };
        let id = self.paint(FAINT, &format!("({})", &id[..ID_DIGITS]));
        format!("{}  {what} {id}", self.lines(alert.region()))
    }

    pub(super) fn newly_accepted(
        &mut self,
        report: &Report,
        most: usize,
        is_wanted: fn(Means) -> bool,
    ) -> io::Result<()> {
        let lines =
            report.newly_accepted.iter().flatten().filter(|one| is_wanted(one.by)).map(|one| {
                let line = one.line.map(|line| format!(":{line}")).unwrap_or_default();
                let reason =
                    one.reason.iter().map(|reason| format!(": {}", log_safe(reason))).join("");
                format!("{}{line}  {}{reason}", self.path(&one.path), one.by.in_words())
            });
        self.list(HEADING, "Let pass:", lines.collect(), most)
    }

    fn list(
        &mut self,
        style: anstyle::Style,
        heading: &str,
        lines: Vec<String>,
        most: usize,
    ) -> io::Result<()> {
        if lines.is_empty() {
            return Ok(());
        }
        self.say(style, heading)?;
        lines.iter().take(most).try_for_each(|line| writeln!(self.out, "  {line}"))?;
        self.rest_of_list(lines.len(), most)?;
        writeln!(self.out)
    }

    pub(super) fn rest_of_list(&mut self, count: usize, most: usize) -> io::Result<()> {
        if count > most {
            writeln!(self.out, "  and {} more, which --top 0 lists", count - most)
        } else {
            Ok(())
        }
    }
}
