//! A pull-request comment. It has no tables, and users' text stands only in code spans.

use std::io::{self, Write};

use super::digest::USUAL_FAMILIES;
use super::trend;
use crate::report::alerts::{Occurrence, describe_left_out};
use crate::report::escape::{code_span, log_safe, shortened};
use crate::report::wording::{FEW_OTHERS, ID_DIGITS, Message, counted, sentence};
use crate::report::{Family, Notes, Report, Suspect, Twin, UpstreamCommit};

/// What a reviewer will read, unless `--top` asks for more.
const USUAL_BYTES: usize = 8_000;
const MOST_SUSPECTS: usize = 5;
const MOST_COPIES: usize = 2;
const LONGEST_TITLE: usize = 120;
const LONGEST_WARNING: usize = 400;
/// GitHub takes 65,536 characters. No character has less than a byte, and the rest is room for the
/// last lines and for what a bot adds.
const MOST_BYTES: usize = 64_000;

pub(super) fn write(report: &Report, top: Option<usize>, out: &mut dyn Write) -> io::Result<Notes> {
    // The first line lets a bot find its earlier comment.
    let mut comment = format!("<!-- clonefind -->\n## clonefind\n\n{}\n", overview(report));
    comment.extend(trend::in_words(report).iter().map(|sentence| format!("\n{sentence}\n")));
    let (bytes, most_suspects) =
        if top.is_some() { (MOST_BYTES, usize::MAX) } else { (USUAL_BYTES, MOST_SUSPECTS) };
    let warnings = report.warnings.iter().map(|it| format!("- {}\n", span(it, LONGEST_WARNING)));
    let untold = report.warnings.len() - fill(&mut comment, USUAL_BYTES / 4, "Warnings", warnings);
    if untold > 0 {
        comment += &format!("- And {untold} more, in the log of the run.\n");
    }
    let missing = report.missing_commits();
    let commits = missing.iter().take(top.unwrap_or(usize::MAX)).map(commit);
    let listed = fill(&mut comment, bytes, "Missing commits", commits);
    count_the_rest(&mut comment, missing.len() - listed);
    let listed = fill(&mut comment, bytes / 2, "Missed twins", report.twins().map(twin));
    count_the_rest(&mut comment, report.missed.len() - listed);
    let mut suspects = report.suspects().take(most_suspects).map(|found| suspect(&found));
    let leading = suspects.by_ref().take(report.leading_suspects());
    let mut written = fill(&mut comment, bytes / 2, "Suspects", leading);

    let families = report.family_ranges().take(top.unwrap_or(USUAL_FAMILIES)).zip(1..);
    let families = families.map(|((family, groups), number)| {
        entry(family, report.occurrences_of(groups.start), number)
    });
    let families = fill(&mut comment, bytes, "What to fix first", families);
    if written == report.leading_suspects() {
        written += fill(&mut comment, bytes, "Possible suspects", suspects);
    }

    let lacking = (report.families.len() - families, "family", "families");
    let why = match top {
        Some(_) => "a comment on GitHub holds 65,536 characters",
        None => "a comment should be short; `--top 0` lists more",
    };
    let note = describe_left_out(report.suspicions.len() - written, lacking, why);
    out.write_all(comment.as_bytes())?;
    if let Some(note) = &note {
        writeln!(out, "\n**{}**", sentence(note))?;
    }
    if report.summary.families > 0 {
        writeln!(out, "\n`clonefind --show ID` prints a family's code side by side.")?;
    }
    Ok(note.into_iter().collect())
}

fn overview(report: &Report) -> String {
    if report.is_on_upstream() {
        return report.fork_sentences().join(" ");
    }
    let summary = &report.summary;
    let files = counted(summary.files, "file", "files");
    let suspects = report.counted_suspects();
    let and_suspects =
        if summary.suspects > 0 { format!(", and **{suspects}**,") } else { String::new() };
    let found = match (summary.groups, summary.suspects) {
        (0, 0) if report.is_only_new => report.found_none("new clones", &files),
        (0, 0) => report.found_none("clones", &files),
        (0, _) => format!("No clones, but **{suspects}**, in {files}."),
        (groups, _) => format!(
            "**{}** with {}{and_suspects} in {files}. {} take {} of {} lines ({}%).",
            counted(groups, "clone group", "clone groups"),
            counted(summary.copies, "copy", "copies"),
            if report.shift.is_some() { "These" } else { "Clones" },
            summary.duplicated_lines,
            summary.lines,
            summary.duplicated_percent,
        ),
    };
    match report.skipped.iter().filter(|file| file.reason.is_problem()).count() {
        0 => found,
        failed => format!("{found} {} could not be scanned.", counted(failed, "file", "files")),
    }
}

/// Adds a section with as many entries as fit, and counts them. The first is never too long to read.
fn fill(
    comment: &mut String,
    bytes: usize,
    heading: &str,
    entries: impl Iterator<Item = String>,
) -> usize {
    let mut added = 0;
    for entry in entries {
        if comment.len() + entry.len() > if added == 0 { MOST_BYTES } else { bytes } {
            break;
        }
        if added == 0 {
            *comment += &format!("\n### {heading}\n\n");
        }
        *comment += &entry;
        added += 1;
    }
    added
}

fn count_the_rest(comment: &mut String, count: usize) {
    if count > 0 {
        *comment += &format!("- And {count} more; `--top 0` lists them.\n");
    }
}

fn span(text: &str, longest: usize) -> String {
    code_span(&log_safe(&shortened(text, longest)))
}

fn suspect(suspect: &Suspect) -> String {
    Message::default().say("- ").at(suspect.region).suspect(suspect).say("\n").line()
}

fn commit(commit: &UpstreamCommit) -> String {
    Message::default().say("- ").at(commit.regions[0]).commit(commit).say("\n").line()
}

fn twin(mut twin: Twin) -> String {
    // The rows follow as a diff, so the sentence need not quote them.
    let rows = std::mem::take(&mut twin.rows);
    let entry = Message::default().say("- ").at(twin.change).twin(&twin).say("\n").line();
    // Each row starts with a sign or a blank, so only a longer run of backticks could close the fence.
    let longest = rows.iter().flat_map(|row| row.split(|sign| sign != '`')).map(str::len).max();
    let Some(fence) = longest.map(|longest| "`".repeat(3.max(longest + 1))) else { return entry };
    format!("{entry}  {fence}diff\n  {}\n  {fence}\n", rows.join("\n  "))
}

/// `occurrences` are those of the family's first group.
fn entry<'a>(
    family: &Family,
    occurrences: impl Iterator<Item = Occurrence<'a>>,
    number: usize,
) -> String {
    let shown: Vec<_> = occurrences.take(MOST_COPIES).collect();
    let Some(first @ Occurrence { group, .. }) = shown.first() else { return String::new() };
    let title = span(&family.title, LONGEST_TITLE);
    let (lines, why, id) =
        (counted(family.lines, "line", "lines"), family.why.join("; "), &family.id[..ID_DIGITS]);
    let mut entry = Message::default();
    entry.say(format!("{number}. **{lines} to remove**: {title} ({why}; id `{id}`)\n"));
    let bullet = format!("{}- ", " ".repeat(number.to_string().len() + ". ".len()));
    for occurrence in &shown {
        entry.say(format!("{bullet}{}\n", occurrence.line()));
    }

    let is_named =
        |span| first.original.span == span || shown.iter().any(|it| it.copy.region.span == span);
    let rest: Vec<_> = group.regions().copied().filter(|region| !is_named(region.span)).collect();
    if !rest.is_empty() {
        let others = (rest.iter().copied(), rest.len());
        entry.say(bullet.trim_end()).others(others, FEW_OTHERS).say("\n");
    }
    entry.line()
}
