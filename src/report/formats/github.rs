//! Annotations for GitHub Actions.

use std::io::{self, Write};

use crate::report::alerts::{Alert, Occurrence};
use crate::report::escape::log_safe;
use crate::report::wording::{FEW_OTHERS, sentence};
use crate::report::{Notes, Report};

/// The runner shows this many annotations of each level for a step.
const MOST_PER_LEVEL: usize = 10;
/// The runner cuts a message at 4096 UTF-16 units.
const LONGEST_MESSAGE: usize = 4095;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let likely = report.suspects().take(report.leading_suspects().min(MOST_PER_LEVEL));
    // One notice is kept for saying what was left out.
    let possible = report.suspects().skip(report.leading_suspects()).take(MOST_PER_LEVEL - 1);
    let suspects: Vec<_> = likely.chain(possible).map(Alert::Suspect).collect();
    let clones = worst_clones(report).into_iter().map(Alert::Clone);
    let clones: Vec<_> = report.lacking_edits().chain(clones).take(MOST_PER_LEVEL).collect();
    let why = format!("GitHub shows {MOST_PER_LEVEL} annotations of a level for each step");
    let note = report.left_out(suspects.len(), clones.len(), &why);

    for alert in suspects.into_iter().chain(clones) {
        annotate(&alert, out)?;
    }
    if let Some(note) = &note {
        writeln!(out, "::notice title=clonefind::{}", sentence(note))?;
    }
    Ok(note.into_iter().collect())
}

/// Each group gets one annotation before any gets a second, so that none crowds the others out.
fn worst_clones(report: &Report) -> Vec<Occurrence<'_>> {
    let groups = report.alerted().take(MOST_PER_LEVEL);
    let mut clones: Vec<_> =
        groups.flat_map(|group| group.take(MOST_PER_LEVEL).enumerate()).collect();
    clones.sort_by_key(|&(turn, _)| turn);
    clones.into_iter().take(MOST_PER_LEVEL).map(|(_, occurrence)| occurrence).collect()
}

fn annotate(alert: &Alert, out: &mut dyn Write) -> io::Result<()> {
    let (level, title) = (alert.level(["error", "warning", "notice"]), alert.rule().title);
    let region = alert.region();
    let (start, end) = (region.start, region.end);
    let file = escaped(region.path).replace(':', "%3A").replace(',', "%2C");
    write!(out, "::{level} file={},line={},endLine={}", log_safe(&file), start.line, end.line)?;
    if start.line == end.line {
        write!(out, ",col={},endColumn={}", start.column, end.column)?;
    }
    let message = within_limit(alert.message(FEW_OTHERS).line());
    writeln!(out, ",title={title}::{}", escaped(&message))
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn within_limit(mut message: String) -> String {
    let mut units = 0;
    let first_too_many = message.char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > LONGEST_MESSAGE
    });
    if let Some((cut, _)) = first_too_many {
        message.replace_range(cut.., "…");
    }
    message
}
