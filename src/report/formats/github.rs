//! Annotations for GitHub Actions.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::report::alerts::{Alert, Occurrence};
use crate::report::escape::log_safe;
use crate::report::wording::{FEW_OTHERS, sentence};
use crate::report::{Notes, Report};

/// The runner shows this many annotations of each level for a step.
const MOST_PER_LEVEL: usize = 10;
const LEVELS: [&str; 3] = ["error", "warning", "notice"];
/// The runner cuts a message at 4096 UTF-16 units.
const LONGEST_MESSAGE: usize = 4095;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let clones = worst_clones(report).into_iter().map(Alert::Clone);
    let all = report.lacking_edits().chain(clones).chain(report.suspects().map(Alert::Suspect));
    // One notice is kept for saying what was left out.
    let mut room = FxHashMap::from_iter(LEVELS.into_iter().zip([
        MOST_PER_LEVEL,
        MOST_PER_LEVEL,
        MOST_PER_LEVEL - 1,
    ]));
    let (mut suspects, mut others) = (0, 0);
    for alert in all {
        let Some(left) = room.get_mut(alert.level(LEVELS)).filter(|left| **left > 0) else {
            continue;
        };
        *left -= 1;
        *(if matches!(alert, Alert::Suspect(_)) { &mut suspects } else { &mut others }) += 1;
        annotate(&alert, out)?;
    }
    let why = format!("GitHub shows {MOST_PER_LEVEL} annotations of a level for each step");
    let note = report.left_out(suspects, others, &why);
    if let Some(note) = &note {
        writeln!(out, "::notice title=clonefind::{}", sentence(note))?;
    }
    Ok(note.into_iter().collect())
}

/// Each group gets one annotation before any gets a second, so that none crowds the others out.
fn worst_clones(report: &Report) -> Vec<Occurrence<'_>> {
    // Each level has its own limit.
    let groups =
        report.alerted().take(if report.is_only_new { usize::MAX } else { 2 * MOST_PER_LEVEL });
    let mut clones: Vec<_> =
        groups.flat_map(|group| group.take(MOST_PER_LEVEL).enumerate()).collect();
    clones.sort_by_key(|&(turn, _)| turn);
    clones.into_iter().map(|(_, occurrence)| occurrence).collect()
}

fn annotate(alert: &Alert, out: &mut dyn Write) -> io::Result<()> {
    let (level, title) = (alert.level(LEVELS), alert.rule().title);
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
