//! The report for people.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::listing::CodeListing;
use super::page::{FAINT, PLACE, Page};
use crate::report::escape::{log_safe, shortened};
use crate::report::wording::{LONGEST_TOKEN, counted, describe_differences};
use crate::report::{
    CodeCopy, Gap, GapKind, Group, Notes, Point, Presentation, Region, Rename, Report, Skipped,
    Suspect,
};
use crate::source::files_of;

const HEADING: Style = Style::new().bold();
const RENAMED: Style = AnsiColor::Green.on_default();
const MISMATCH: Style = AnsiColor::Yellow.on_default();
const ALARM: Style = AnsiColor::Red.on_default().bold();

const WIDTH: usize = 100;

pub(super) fn write(
    report: &Report,
    presentation: Presentation,
    out: &mut dyn Write,
) -> io::Result<Notes> {
    let mut page = Page::new(out, &report.root, &report.scanned.scope, presentation.colour);
    let mut listing = presentation.show_code.then(|| CodeListing::new(report));
    for (suspect, suspicion) in report.suspects().zip(&report.suspicions) {
        page.suspect(&suspect)?;
        listing.iter_mut().try_for_each(|code| code.suspect(&mut page, &suspect, suspicion))?;
    }
    for ((group, finding), number) in report.groups().zip(&report.findings).zip(1..) {
        page.group(&group, number)?;
        listing.iter_mut().try_for_each(|code| code.group(&mut page, &group, finding))?;
    }
    page.totals(report)?;
    Ok(listing.and_then(|code| code.note()).into_iter().collect())
}

impl Page<'_> {
    fn code(&self, style: Style, text: &str) -> String {
        self.paint(style, &format!("`{}`", token_text(text)))
    }

    fn suspect(&mut self, suspect: &Suspect) -> io::Result<()> {
        let place =
            self.paint(PLACE, &point(&self.path(suspect.region.path), suspect.region.start));
        let (found, expected) =
            (self.code(ALARM, suspect.found), self.code(RENAMED, suspect.expected));
        writeln!(self.out, "{} {place}", self.paint(ALARM, "Suspect:"))?;
        writeln!(
            self.out,
            "  {found} here, but the code that it was copied from suggests {expected}"
        )?;
        writeln!(
            self.out,
            "  {} looks copied from {}",
            self.lines(&suspect.paste),
            self.lines(&suspect.source)
        )?;
        for clause in suspect.evidence {
            writeln!(self.out, "  - {}", log_safe(clause))?;
        }
        writeln!(self.out)
    }

    fn group(&mut self, group: &Group, number: usize) -> io::Result<()> {
        let reference = &group.reference;
        let size = format!("{} tokens in {} places", reference.tokens, group.copies.len() + 1);
        let is_new = group.regions().any(|region| region.is_new);
        let heading = format!("{} {number}: {size}", if is_new { "New clone" } else { "Clone" });
        let about = format!("({}, id {})", group.language, group.id);
        writeln!(self.out, "{} {}", self.paint(HEADING, &heading), self.paint(FAINT, &about))?;

        let reference_path = self.path(reference.path);
        let (new, old): (Vec<_>, Vec<_>) = group.copies.iter().partition(|copy| copy.region.is_new);
        new.iter().try_for_each(|copy| self.copy(copy, &reference_path))?;
        let role = if reference.is_new { "reference, new" } else { "reference" };
        writeln!(self.out, "  {}  {role}", self.lines(reference))?;
        old.iter().try_for_each(|copy| self.copy(copy, &reference_path))?;
        writeln!(self.out)
    }

    /// `reference_path` is ready to print.
    pub fn copy(&mut self, copy: &CodeCopy, reference_path: &str) -> io::Result<()> {
        let new = if copy.region.is_new { self.paint(ALARM, "new ") } else { String::new() };
        writeln!(self.out, "  {}  {new}{}", self.lines(&copy.region), describe_differences(copy))?;
        self.renames("names", &copy.bijection)?;
        self.renames("literals", &copy.literals)?;
        for mismatch in &copy.mismatches {
            let (here, there) = (mismatch.copy, mismatch.reference);
            let (place, other) = (
                point(&self.path(copy.region.path), here.start),
                point(reference_path, there.start),
            );
            let (found, expected) =
                (self.code(MISMATCH, here.text), self.code(MISMATCH, there.text));
            writeln!(self.out, "    {place}  {found} where {other} has {expected}")?;
        }
        copy.gaps
            .iter()
            .zip(&copy.gap_code)
            .try_for_each(|(gap, code)| self.gap(gap, code.as_ref()))
    }

    fn gap(&mut self, gap: &Gap, code: Option<&[String; 2]>) -> io::Result<()> {
        let what = |side: usize, region: &Region| match code {
            Some(code) => self.code(MISMATCH, &code[side]),
            None => counted(region.tokens, "token", "tokens"),
        };
        let alone = |side: usize, region: Region, which: &str| {
            let how = if gap.kind == GapKind::Moved { "moved: here" } else { "only" };
            format!("{}  {} {how} in {which}", self.lines(&region), what(side, &region))
        };
        let line = match (gap.copy, gap.reference) {
            (Some(here), Some(there)) => {
                let (place, other) = (self.lines(&here), self.lines(&there));
                format!("{place}  {} where {other} has {}", what(1, &here), what(0, &there))
            }
            (Some(here), None) => alone(1, here, "this copy"),
            (None, Some(there)) => alone(0, there, "the reference"),
            (None, None) => return Ok(()),
        };
        writeln!(self.out, "    {line}")
    }

    fn renames(&mut self, label: &str, renames: &[Rename]) -> io::Result<()> {
        let mut column = 0;
        for Rename { from, to } in renames {
            let (from, to) = (token_text(from), token_text(to));
            let width = from.chars().count() + to.chars().count() + ", → ".len();
            if column > 0 && column + width <= WIDTH {
                write!(self.out, ", ")?;
            } else {
                let newline = if column > 0 { "\n" } else { "" };
                write!(self.out, "{newline}    {} ", self.paint(FAINT, &format!("{label}:")))?;
                column = label.len() + 6;
            }
            write!(self.out, "{}", self.paint(RENAMED, &format!("{from} → {to}")))?;
            column += width;
        }
        if column > 0 { writeln!(self.out) } else { Ok(()) }
    }

    fn totals(&mut self, report: &Report) -> io::Result<()> {
        let summary = &report.summary;
        let found = match summary.groups {
            0 if report.is_only_new => "No new clones".into(),
            0 => "No clones".into(),
            groups => format!(
                "{} with {}",
                counted(groups, "clone group", "clone groups"),
                counted(summary.copies, "copy", "copies")
            ),
        };
        let suspects = match summary.suspects {
            0 => String::new(),
            suspects => format!(", and {},", counted(suspects, "suspect", "suspects")),
        };
        let files = counted(summary.files, "file", "files");
        writeln!(
            self.out,
            "{}",
            self.paint(
                HEADING,
                &format!("{found}{suspects} in {files} ({} tokens).", summary.tokens)
            )
        )?;
        if report.is_only_new && !report.is_empty() {
            writeln!(
                self.out,
                "Code that is meant to be so can go between `clonefind: off` and `clonefind: on` comments."
            )?;
        } else if summary.groups > 0 {
            let (duplicated, percent) = (summary.duplicated_lines, summary.duplicated_percent);
            writeln!(
                self.out,
                "{duplicated} of {} lines are duplicated ({percent}%).",
                summary.lines
            )?;
        }
        self.skipped(&report.skipped)?;
        if !summary.unsupported.is_empty() {
            let counts: Vec<_> = summary
                .unsupported
                .iter()
                .map(|(extension, count)| files_of(&log_safe(extension), *count))
                .collect();
            writeln!(self.out, "Not scanned, for lack of a grammar: {}.", counts.join(", "))?;
        }
        Ok(())
    }

    /// Counts all, and names those that the user did not ask to skip.
    pub fn skipped(&mut self, skipped: &[Skipped]) -> io::Result<()> {
        let mut by_reason = BTreeMap::new();
        skipped.iter().for_each(|file| *by_reason.entry(file.reason).or_insert(0) += 1);
        if !by_reason.is_empty() {
            let counts: Vec<_> =
                by_reason.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
            writeln!(self.out, "Skipped: {}.", counts.join(", "))?;
        }
        for file in skipped.iter().filter(|file| file.reason.is_problem()) {
            let detail = file.detail.as_ref().map(|detail| format!(" ({})", log_safe(detail)));
            writeln!(
                self.out,
                "  {}: {}{}",
                self.path(&file.path),
                file.reason,
                detail.unwrap_or_default()
            )?;
        }
        Ok(())
    }
}

fn point(path: &str, point: Point) -> String {
    format!("{path}:{}:{}", point.line, point.column)
}

fn token_text(text: &str) -> String {
    log_safe(&shortened(text, LONGEST_TOKEN)).into_owned()
}
