//! The report for people.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anstyle::Style;

use super::digest::USUAL_FAMILIES;
use super::listing::CodeListing;
use super::page::{ALARM, FAINT, HEADING, MISMATCH, PLACE, Page, RENAMED, WIDTH};
use crate::jobs::Measure;
use crate::report::difference::{Difference, Side};
use crate::report::escape::{log_safe, shortened};
use crate::report::wording::{LONGEST_TOKEN, counted};
use crate::report::{
    CodeCopy, GapKind, Group, Notes, Point, Presentation, Rename, Report, Skipped, Summary, Suspect,
};
use crate::source::files_of;

/// So many groups are read in full, and a digest would only say them again.
const FEW_GROUPS: usize = 3;
const SKIPPED_ON_SCREEN: usize = 1;

pub(super) fn write(
    report: &Report,
    presentation: Presentation,
    out: &mut dyn Write,
) -> io::Result<Notes> {
    let mut page = Page::of(report, presentation.colour, out);
    page.width = presentation.width;
    let Presentation { show_code, is_terminal, top, offers_init, .. } = presentation;
    let most_twins = top.unwrap_or(if is_terminal { USUAL_FAMILIES } else { usize::MAX });
    let wants_all = top == Some(usize::MAX);
    if report.is_on_upstream() {
        return page.fork(report, most_twins).map(|()| Notes::new());
    } else if let Some(shown) = report.shown {
        return page.details(report, shown, wants_all).map(|()| Notes::new());
    } else if report.is_only_new && !show_code && !wants_all {
        return page
            .gate(report, &presentation)
            .and_then(|()| page.trend(report))
            .map(|()| Notes::new());
    }
    page.twins(report, most_twins)?;
    page.rest_of_list(report.missed.len(), most_twins)?;
    let has_digest = !report.is_only_new || report.summary.groups > FEW_GROUPS;
    let is_screen = is_terminal && has_digest && !show_code;
    let mut listing = show_code.then(|| CodeListing::new(report));
    if !is_screen {
        for ((group, found), number) in report.groups().zip(&report.groups).zip(1..) {
            page.group(&group, number)?;
            listing.iter_mut().try_for_each(|code| code.group(&mut page, &group, found))?;
        }
    }
    let has_room = !is_screen || wants_all;
    let has_digest_of_families =
        has_digest && (is_screen || top.is_some() || report.summary.groups > FEW_GROUPS);
    let suspects = report.suspects().zip(&report.suspicions);
    for (suspect, suspicion) in suspects.filter(|_| has_room) {
        page.suspect(&suspect)?;
        listing.iter_mut().try_for_each(|code| code.suspect(&mut page, &suspect, suspicion))?;
    }
    // A run that fails on a few copies has to name them.
    let top = top.or((report.summary.groups <= FEW_GROUPS).then_some(FEW_GROUPS));
    let mut end = Vec::new();
    let mut footer = page.onto(&mut end);
    if !has_room {
        footer.brief_suspects(report)?;
    }
    let most_skipped = if has_room { usize::MAX } else { SKIPPED_ON_SCREEN };
    footer.totals(report, presentation.focus.is_empty(), most_skipped)?;
    footer.trend(report)?;
    if has_digest {
        if has_room {
            footer.suggested_mirror(report)?;
        }
        footer.next_steps(report, wants_all, offers_init)?;
    }
    if has_digest_of_families {
        page.digest(report, top, if is_screen { page.rows_of(&end) } else { 0 })?;
    }
    page.out.write_all(&end)?;
    Ok(listing.and_then(|code| code.note()).into_iter().collect())
}

impl Page<'_> {
    fn code(&self, style: Style, text: &str) -> String {
        self.paint(style, &format!("`{}`", token_text(text)))
    }

    pub(super) fn suspect(&mut self, suspect: &Suspect) -> io::Result<()> {
        let place =
            self.paint(PLACE, &point(&self.path(suspect.region.path), suspect.region.start));
        let found = self.code(ALARM, suspect.found);
        let expected = self.code(RENAMED, suspect.expected);
        let [paste, source] = [&suspect.paste, &suspect.source].map(|region| self.lines(region));
        let weak = if suspect.is_likely() { "" } else { " (only possible)" };
        writeln!(self.out, "{} {place}{weak}", self.paint(ALARM, "Suspect:"))?;
        writeln!(
            self.out,
            "  {found} here, but the code that it was copied from suggests {expected}"
        )?;
        writeln!(self.out, "  {paste} looks copied from {source}")?;
        for clause in suspect.evidence {
            writeln!(self.out, "  - {}", log_safe(clause))?;
        }
        writeln!(self.out)
    }

    pub(super) fn group_heading(&mut self, group: &Group, number: usize) -> io::Result<()> {
        let reference = &group.reference;
        let size = format!("{} tokens in {} places", reference.tokens, group.copies.len() + 1);
        let is_new = group.regions().any(|region| region.is_new);
        let heading = format!("{} {number}: {size}", if is_new { "New clone" } else { "Clone" });
        let warns = if is_new && !group.fails { ", only a warning" } else { "" };
        let about = format!("({}, id {}{warns})", group.language, group.id);
        writeln!(self.out, "{} {}", self.paint(HEADING, &heading), self.paint(FAINT, &about))
    }

    pub(super) fn group(&mut self, group: &Group, number: usize) -> io::Result<()> {
        self.group_heading(group, number)?;
        let reference = &group.reference;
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
        writeln!(self.out, "  {}  {new}{}", self.lines(&copy.region), copy.headline())?;
        self.renames("names", &copy.bijection)?;
        self.renames("literals", &copy.literals)?;
        let sides = ["in this copy", "in the reference"];
        copy.differences().try_for_each(|difference| {
            self.difference(difference, [&self.path(copy.region.path), reference_path], sides)
        })
    }

    /// `sides` words where something is that only the copy has, or only the reference.
    pub(super) fn difference(
        &mut self,
        Difference { copy, reference, gap }: Difference,
        paths: [&str; 2],
        sides: [&str; 2],
    ) -> io::Result<()> {
        let what = |Side { region, code }: &Side| match code {
            Some(code) => self.code(MISMATCH, code),
            None => counted(region.tokens, "token", "tokens"),
        };
        let place = |side: &Side, path: &str| {
            if gap.is_some() { self.lines(&side.region) } else { point(path, side.region.start) }
        };
        let how = if gap == Some(GapKind::Moved) { "moved: here" } else { "only" };
        let [here, there] = [(&copy, paths[0]), (&reference, paths[1])]
            .map(|(side, path)| side.as_ref().map(|side| (place(side, path), what(side))));
        let line = match (here, there) {
            (Some((place, code)), Some((other_place, other_code))) => {
                let is_same = copy.map(|side| side.code) == reference.map(|side| side.code);
                let why =
                    if gap.is_none() && is_same { ", which is otherwise renamed" } else { "" };
                format!("{place}  {code} where {other_place} has {other_code}{why}")
            }
            (Some((place, code)), None) => format!("{place}  {code} {how} {}", sides[0]),
            (None, Some((place, code))) => format!("{place}  {code} {how} {}", sides[1]),
            (None, None) => return Ok(()),
        };
        writeln!(self.out, "    {line}")
    }

    pub(super) fn renames(&mut self, label: &str, renames: &[Rename]) -> io::Result<()> {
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

    /// Only a scan of the whole tree knows its share of duplicated lines.
    fn totals(&mut self, report: &Report, is_whole: bool, most_skipped: usize) -> io::Result<()> {
        let summary = &report.summary;
        let copies = counted(summary.copies, "copy", "copies");
        let clones = if report.is_only_new { "new clones" } else { "clones" };
        let found = match summary.groups {
            0 => format!("No {clones}"),
            groups => format!("{} with {copies}", counted(groups, "clone group", "clone groups")),
        };
        let files =
            format!("{} ({} tokens)", counted(summary.files, "file", "files"), summary.tokens);
        let total = match summary.suspects {
            0 if summary.groups == 0 => report.found_none(clones, &files),
            0 => format!("{found} in {files}."),
            _ => format!(
                "{found}, and {}, in {files}.",
                counted(summary.suspects, "suspect", "suspects")
            ),
        };
        self.say(HEADING, &total)?;
        if report.is_only_new {
            let (failing, warnings) = report.failing_and_warning();
            self.newly_accepted(report, usize::MAX, |_| true)?;
            if !report.is_empty() || !report.missed.is_empty() {
                self.say(HEADING, &report.gate_sentence(&failing, warnings.len()))?;
            }
        } else if summary.groups > 0 && is_whole {
            let Summary { duplicated_lines: part, lines, duplicated_percent: percent, .. } =
                summary;
            let own = Measure::total(&report.measures_outside_tests());
            let rest = (own.lines != *lines)
                .then(|| format!(", and {}% of those outside tests", own.percent()));
            writeln!(
                self.out,
                "{part} of {lines} lines are duplicated ({percent}%){}.",
                rest.unwrap_or_default()
            )?;
        }
        self.accepted(report)?;
        self.skipped(&report.skipped, most_skipped)?;
        let unread = [
            ("Not scanned, for lack of a grammar", &summary.unsupported),
            ("Not scanned without `--languages all`", &summary.optional),
        ];
        for (why, counts) in unread.into_iter().filter(|(_, counts)| !counts.is_empty()) {
            let counts =
                counts.iter().map(|(extension, count)| files_of(&log_safe(extension), *count));
            writeln!(self.out, "{why}: {}.", Vec::from_iter(counts).join(", "))?;
        }
        Ok(())
    }

    /// Counts all, and names up to `most` of those that the user did not ask to skip.
    pub fn skipped(&mut self, skipped: &[Skipped], most: usize) -> io::Result<()> {
        let mut by_reason = BTreeMap::new();
        skipped.iter().for_each(|file| *by_reason.entry(file.reason).or_insert(0) += 1);
        if !by_reason.is_empty() {
            let counts: Vec<_> =
                by_reason.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
            writeln!(self.out, "Skipped: {}.", counts.join(", "))?;
        }
        let mut problems = skipped.iter().filter(|file| file.reason.is_problem());
        for file in problems.by_ref().take(most) {
            let detail = file.detail.as_ref().map(|detail| format!(" ({})", log_safe(detail)));
            let (path, detail) = (self.path(&file.path), detail.unwrap_or_default());
            writeln!(self.out, "  {path}: {}{detail}", file.reason)?;
        }
        match problems.count() {
            0 => Ok(()),
            more => writeln!(self.out, "  and {more} more, which --top 0 lists"),
        }
    }
}

fn point(path: &str, point: Point) -> String {
    format!("{path}:{}:{}", point.line, point.column)
}

fn token_text(text: &str) -> String {
    log_safe(&shortened(text, LONGEST_TOKEN)).into_owned()
}
