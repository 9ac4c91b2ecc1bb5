//! A pull-request comment. It has no tables, and users' text stands only in code spans and blocks.

use std::io::{self, Write};

use itertools::Itertools;

use super::digest::USUAL_FAMILIES;
use super::trend;
use crate::gate::accepted::Acceptance;
use crate::report::alerts::{Alert, describe_left_out};
use crate::report::escape::{code_span, log_safe, printable_row, shortened};
use crate::report::sources::Sources;
use crate::report::wording::{FEW_OTHERS, ID_DIGITS, Message, counted, sentence};
use crate::report::{Family, Notes, Presentation, Report, State};

/// What a reviewer will read, unless `--top` asks for more.
const USUAL_BYTES: usize = 8_000;
const MOST_SUSPECTS: usize = 5;
const LINES_OF_CODE: usize = 12;
const LONGEST_TITLE: usize = 120;
const LONGEST_WARNING: usize = 400;
/// GitHub takes 65,536 characters. No character has less than a byte, and the rest is room for the
/// last lines and for what a bot adds.
const MOST_BYTES: usize = 62_000;

struct Comment<'a> {
    text: String,
    report: &'a Report,
    address: Option<&'a str>,
    bytes: usize,
}

pub(super) fn write(
    report: &Report,
    presentation: &Presentation,
    out: &mut dyn Write,
) -> io::Result<Notes> {
    let (top, address) = (presentation.top, presentation.address.as_deref());
    let bytes = if top.is_some() { MOST_BYTES } else { USUAL_BYTES };
    // The first line lets a bot find its earlier comment.
    let mut comment =
        Comment { text: "<!-- clonefind -->\n## clonefind\n".into(), report, address, bytes };
    let mut note = None;
    if report.is_on_upstream() {
        comment.open(&report.fork_sentences().join(" "));
        let commits = report.lacking_edits().take(top.unwrap_or(usize::MAX)).collect_vec();
        comment.alerts("Missing commits", &commits, bytes);
        let diverged = report.commits_that_are(State::Diverged).into_iter().map(Alert::Commit);
        comment.alerts(
            "Diverged commits",
            &diverged.take(top.unwrap_or(usize::MAX)).collect_vec(),
            bytes,
        );
    } else if report.is_only_new {
        comment.on_a_change();
    } else {
        note = comment.on_a_tree(top, presentation.focus.is_empty());
    }
    out.write_all(comment.text.as_bytes())?;
    if let Some(note) = &note {
        writeln!(out, "\n**{}**", sentence(note))?;
    }
    let first = if report.is_only_new {
        report.groups().next().map(|it| it.id)
    } else {
        report.families.first().map(|it| it.id.clone())
    };
    if let Some(id) = first {
        let command = presentation.command_for(report, &format!("--show {}", &id[..ID_DIGITS]));
        writeln!(out, "\n{} prints the first with its code side by side.", code_span(&command))?;
    }
    Ok(note.into_iter().collect())
}

impl Comment<'_> {
    fn open(&mut self, overview: &str) {
        self.text += &format!("\n{overview}");
        if let failed @ 1.. =
            self.report.skipped.iter().filter(|file| file.reason.is_problem()).count()
        {
            self.text += &format!(" {} could not be scanned.", counted(failed, "file", "files"));
        }
        self.text.push('\n');
        self.text
            .extend(trend::in_words(self.report).iter().map(|sentence| format!("\n{sentence}\n")));
        let warnings =
            self.report.warnings.iter().map(|it| format!("- {}\n", span(it, LONGEST_WARNING)));
        self.section("Notes on the scan", warnings, USUAL_BYTES / 4);
    }

    fn on_a_change(&mut self) {
        let (report, (failing, warnings)) = (self.report, self.report.failing_and_warning());
        self.open(&format!("**{}**", report.gate_sentence(&failing, warnings.len())));
        // What was let pass is what no other check shows, so it has the first claim to the room.
        self.section(
            "Let pass by this change",
            report.newly_accepted.as_deref().unwrap_or_default().iter().map(acceptance),
            MOST_BYTES / 2,
        );
        let used = self.text.len();
        self.alerts("What fails", &failing, (used + self.bytes * 3 / 4).min(MOST_BYTES));
        if failing.iter().any(|alert| matches!(alert, Alert::Clone(_))) {
            self.text += "\nReuse the code that was copied, or accept a copy with a comment `clonefind: ok REASON` above it.\n";
        }
        self.alerts("Warnings, which do not fail", &warnings, (used + self.bytes).min(MOST_BYTES));
    }

    /// Gives the note on what it left out.
    fn on_a_tree(&mut self, top: Option<usize>, is_whole: bool) -> Option<String> {
        let (report, summary, address) = (self.report, &self.report.summary, self.address);
        let files = counted(summary.files, "file", "files");
        let (part, percent) = (summary.duplicated_lines, summary.duplicated_percent);
        let share = format!(" Clones take {part} of {} lines ({percent}%).", summary.lines);
        self.open(&match summary.groups {
            0 => report.found_none("clones", &files),
            groups => format!(
                "**{}** with {} in {files}.{}",
                counted(groups, "clone group", "clone groups"),
                counted(summary.copies, "copy", "copies"),
                if is_whole { &share } else { "" },
            ),
        });
        let families = report.family_ranges().take(top.unwrap_or(USUAL_FAMILIES)).zip(1..);
        let families = families
            .map(|((family, groups), number)| entry(report, family, groups.start, number, address));
        let families = self.fill("What to fix first", families, self.bytes);
        let suspects =
            report.suspects().take(if top.is_some() { usize::MAX } else { MOST_SUSPECTS });
        let suspects = self.fill(
            "Suspects",
            suspects.map(|it| item(report, &Alert::Suspect(it), address)),
            self.bytes,
        );
        let why = match top {
            Some(_) => "a comment on GitHub holds 65,536 characters",
            None => "a comment should be short; `--top 0` lists more",
        };
        describe_left_out(
            report.suspicions.len() - suspects,
            (report.families.len() - families, "family", "families"),
            why,
        )
    }

    fn alerts(&mut self, heading: &str, alerts: &[Alert], bytes: usize) {
        let (report, address) = (self.report, self.address);
        self.section(heading, alerts.iter().map(|alert| item(report, alert, address)), bytes);
    }

    fn section(
        &mut self,
        heading: &str,
        entries: impl ExactSizeIterator<Item = String>,
        bytes: usize,
    ) {
        if let more @ 1.. = entries.len() - self.fill(heading, entries, bytes) {
            self.text += &format!("- And {more} more, which `--format json` lists.\n");
        }
    }

    /// Adds as many entries as fit in so many bytes in all, and counts them. The first is never too long to read.
    fn fill(
        &mut self,
        heading: &str,
        entries: impl Iterator<Item = String>,
        bytes: usize,
    ) -> usize {
        let mut added = 0;
        for entry in entries {
            if self.text.len() + entry.len() > if added == 0 { MOST_BYTES } else { bytes } {
                break;
            } else if added == 0 {
                self.text += &format!("\n### {heading}\n\n");
            }
            self.text += &entry;
            added += 1;
        }
        added
    }
}

fn span(text: &str, longest: usize) -> String {
    code_span(&log_safe(&shortened(text, longest)))
}

fn acceptance(Acceptance { path, line, by, reason }: &Acceptance) -> String {
    let place = span(&line.map_or(path.clone(), |line| format!("{path}:{line}")), LONGEST_WARNING);
    let reason = reason.iter().map(|reason| format!(": {}", span(reason, LONGEST_TITLE))).join("");
    format!("- {place}, {}{reason}\n", by.in_words())
}

/// A copy that fails comes with its code, and a twin with its patch.
fn item(report: &Report, alert: &Alert, address: Option<&str>) -> String {
    let mut message = Message::default();
    message.say("- ").at(*alert.region()).parts.extend(alert.message(FEW_OTHERS).parts);
    let block = match alert {
        Alert::Clone(clone) if alert.fails() => {
            let code = Sources::new(report)
                .excerpt(clone.copy.region.span)
                .map(|it| it.text)
                .unwrap_or_default();
            // The number keeps a CI runner from obeying a line that starts with `::`.
            let numbered = code
                .lines()
                .zip(clone.copy.region.start.line..)
                .map(|(line, number)| format!("{number:>4}  {}", printable_row(line)));
            let more = code.lines().nth(LINES_OF_CODE).map(|_| "   …".into());
            fenced(clone.group.language, numbered.take(LINES_OF_CODE).chain(more).collect())
        }
        Alert::Twin(twin) if twin.prints_patch => fenced("diff", twin.rows.clone()),
        _ => String::new(),
    };
    format!("{}\n{block}", message.linked(address))
}

fn fenced(language: &str, rows: Vec<String>) -> String {
    // Only a longer run of backticks could close the fence.
    let longest = rows.iter().flat_map(|row| row.split(|sign| sign != '`')).map(str::len).max();
    let Some(fence) = longest.map(|longest| "`".repeat(3.max(longest + 1))) else {
        return String::new();
    };
    format!("  {fence}{language}\n  {}\n  {fence}\n", rows.join("\n  "))
}

/// `lead` is the index of the family's first group.
fn entry(
    report: &Report,
    family: &Family,
    lead: usize,
    number: usize,
    address: Option<&str>,
) -> String {
    let Some(first) = report.occurrences_of(lead).next() else { return String::new() };
    let (title, lines) = (span(&family.title, LONGEST_TITLE), family.saving());
    let heading = format!(
        "{number}. {title}: **{lines}** ({}; id `{}`)\n",
        family.why.join("; "),
        &family.id[..ID_DIGITS]
    );
    let mut message = Message::default();
    message.say(" ".repeat(number.to_string().len() + ". ".len())).say("- ").at(first.copy.region);
    message.parts.extend(Alert::Clone(first).message(FEW_OTHERS).parts);
    format!("{heading}{}\n", message.linked(address))
}
