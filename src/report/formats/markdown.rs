//! A pull-request comment. It has no tables, and users' text stands only in code spans.

use std::io::{self, Write};

use crate::report::alerts::{Occurrence, describe_left_out};
use crate::report::wording::counted;
use crate::report::wording::{FEW_OTHERS, Message, sentence};
use crate::report::{Notes, Report, Suspect};

/// GitHub takes 65,536 characters. No character has less than a byte, and the rest is room for the
/// last lines and for what a bot adds.
const MOST_BYTES: usize = 64_000;
const MOST_COPIES: usize = 10;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let summary = &report.summary;
    // The first line lets a bot find its earlier comment.
    let mut comment = format!("<!-- clonefind -->\n## clonefind\n\n{}\n", overview(report));
    let suspects = fill(&mut comment, "Suspects", report.suspects().map(|found| suspect(&found)));
    let groups = report.occurrences().zip(1..).map(|(members, number)| group(members, number));
    let groups =
        if suspects == summary.suspects { fill(&mut comment, "Clones", groups) } else { 0 };

    let lacking = (summary.groups - groups, "clone group", "clone groups");
    let why = "a comment on GitHub holds 65,536 characters";
    let note = describe_left_out(summary.suspects - suspects, lacking, why);
    out.write_all(comment.as_bytes())?;
    if let Some(note) = &note {
        writeln!(out, "\n**{}**", sentence(note))?;
    }
    Ok(note.into_iter().collect())
}

fn overview(report: &Report) -> String {
    let summary = &report.summary;
    let files = counted(summary.files, "file", "files");
    let suspects = counted(summary.suspects, "suspect", "suspects");
    let and_suspects =
        if summary.suspects > 0 { format!(", and **{suspects}**,") } else { String::new() };
    let found = match (summary.groups, summary.suspects) {
        (0, 0) if report.is_only_new => format!("No new clones in {files}."),
        (0, 0) => format!("No clones in {files}."),
        (0, _) => format!("No clones, but **{suspects}**, in {files}."),
        (groups, _) => format!(
            "**{}** with {}{and_suspects} in {files}. Clones take {} of {} lines ({}%).",
            counted(groups, "clone group", "clone groups"),
            counted(summary.copies, "copy", "copies"),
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

/// Adds a section with as many entries as fit, and counts them.
fn fill(comment: &mut String, heading: &str, entries: impl Iterator<Item = String>) -> usize {
    let mut added = 0;
    for entry in entries {
        if comment.len() + entry.len() > MOST_BYTES {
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

fn suspect(suspect: &Suspect) -> String {
    Message::default().say("- ").at(suspect.region).suspect(suspect).say("\n").line()
}

fn group<'a>(occurrences: impl Iterator<Item = Occurrence<'a>>, number: usize) -> String {
    let shown: Vec<_> = occurrences.take(MOST_COPIES).collect();
    let Some(first @ Occurrence { group, .. }) = shown.first() else { return String::new() };
    let (tokens, places) = (group.reference.tokens, group.copies.len() + 1);
    let mut entry = Message::default();
    entry.say(format!("{number}. **{tokens} tokens in {places} places** ({})\n", group.language));
    let bullet = format!("{}- ", " ".repeat(number.to_string().len() + ". ".len()));
    for occurrence in &shown {
        entry.say(&bullet).at(occurrence.copy.region).occurrence(occurrence).say("\n");
    }

    let is_named =
        |span| first.original.span == span || shown.iter().any(|it| it.copy.region.span == span);
    let rest: Vec<_> = group.regions().copied().filter(|region| !is_named(region.span)).collect();
    if !rest.is_empty() {
        entry
            .say(bullet.trim_end())
            .others((rest.iter().copied(), rest.len()), FEW_OTHERS)
            .say("\n");
    }
    entry.line()
}
