//! Code in the text report. Marks are colours on a terminal, and a line of signs elsewhere.

use std::io;

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use super::page::{FAINT, Page};
use crate::find::clones::CloneGroup;
use crate::find::suspects::Suspicion;
use crate::report::escape::{is_unsafe, starts_log_command};
use crate::report::marks::{Mark, Marked, Marker};
use crate::report::sources::{Excerpt, Sources};
use crate::report::{Group, Region, Report, Suspect};

const TAB_WIDTH: usize = 4;
/// Red and yellow are kept for what needs a look.
const PAIR_COLOURS: [AnsiColor; 8] = {
    use AnsiColor::*;
    [Green, Magenta, Cyan, Blue, BrightGreen, BrightMagenta, BrightCyan, BrightBlue]
};

fn style(mark: Mark) -> Style {
    match mark {
        Mark::Renamed(pair) => PAIR_COLOURS[pair % PAIR_COLOURS.len()].on_default().bold(),
        Mark::Gap => AnsiColor::Yellow.on_default().underline(),
        Mark::Mismatch(_) => AnsiColor::Yellow.on_default().bold().invert(),
        Mark::Suspect => AnsiColor::Red.on_default().bold().invert(),
    }
}

fn sign(mark: Option<Mark>) -> &'static str {
    match mark {
        None => " ",
        Some(Mark::Renamed(_)) => "~",
        Some(Mark::Gap) => "+",
        Some(Mark::Mismatch(_)) => "^",
        Some(Mark::Suspect) => "!",
    }
}

pub(super) struct CodeListing<'a> {
    marker: Marker<'a>,
    sources: Sources<'a>,
}

impl<'a> CodeListing<'a> {
    pub fn new(report: &'a Report) -> CodeListing<'a> {
        CodeListing { marker: Marker::new(report), sources: Sources::new(report) }
    }

    pub fn note(&self) -> Option<String> {
        self.sources.note("code")
    }

    pub fn suspect(
        &mut self,
        page: &mut Page,
        suspect: &Suspect,
        suspicion: &Suspicion,
    ) -> io::Result<()> {
        let [source, paste] = self.marker.suspect(suspicion).marks;
        self.region(page, &suspect.source, "source", &source)?;
        self.region(page, &suspect.paste, "paste", &paste)
    }

    /// The reference bears the most important mark that any copy gives each token.
    pub fn group(&mut self, page: &mut Page, group: &Group, found: &CloneGroup) -> io::Result<()> {
        let mut reference = vec![None; group.reference.tokens];
        let mut copies = Vec::new();
        for Marked { marks: [against, own], .. } in self.marker.copies(found) {
            reference.iter_mut().zip(against).for_each(|(kept, mark)| *kept = mark.max(*kept));
            copies.push(own);
        }
        self.region(page, &group.reference, "reference", &reference)?;
        let mut copies = group.copies.iter().zip(copies);
        copies.try_for_each(|(copy, marks)| self.region(page, &copy.region, "copy", &marks))
    }

    fn region(
        &mut self,
        page: &mut Page,
        region: &Region,
        role: &str,
        marks: &[Option<Mark>],
    ) -> io::Result<()> {
        let new = if region.is_new { "new " } else { "" };
        writeln!(page.out, "  {}  {new}{role}", page.lines(region))?;
        let Some(excerpt) = self.sources.excerpt(region.span) else {
            return writeln!(page.out, "    (the file changed during the run)\n");
        };
        let width = region.end.line.to_string().len() + 4;
        for (runs, number) in lines(&excerpt, marks).iter().zip(excerpt.first_line..) {
            // The number also keeps a CI runner from obeying a line that starts with `::`.
            let gutter = page.paint(FAINT, &format!("{number:width$} |"));
            let line = format!("{gutter} {}", page.painted(runs));
            writeln!(page.out, "{}", line.trim_end())?;
            if page.needs_signs(runs) {
                writeln!(page.out, "{:width$} | {}", "", signs(runs).trim_end())?;
            }
        }
        writeln!(page.out)
    }
}

/// A stretch of a line, ready to print.
pub(super) type Run = (Option<Mark>, String);

impl Page<'_> {
    pub(super) fn painted(&self, runs: &[Run]) -> String {
        let paint = |(mark, text): &Run| match mark {
            Some(mark) => self.paint(style(*mark), text),
            None => text.clone(),
        };
        runs.iter().map(paint).collect()
    }

    pub(super) fn needs_signs(&self, runs: &[Run]) -> bool {
        !self.colour && runs.iter().any(|(mark, _)| mark.is_some())
    }
}

/// The line that goes under the marked tokens where there is no colour.
pub(super) fn signs(runs: &[Run]) -> String {
    runs.iter().map(|(mark, text)| sign(*mark).repeat(text.width())).collect()
}

pub(super) fn lines(excerpt: &Excerpt, marks: &[Option<Mark>]) -> Vec<Vec<Run>> {
    let (mut lines, mut line, mut column) = (Vec::new(), Vec::new(), 0);
    let mut rest = excerpt.text.as_str();
    let marks = marks.iter().flat_map(|&mark| [None, mark]).chain([None]);
    for (piece, mark) in excerpt.pieces().zip(marks) {
        let mut run = String::new();
        for character in piece.chars() {
            let shown = run.len();
            match character {
                '\r' => {}
                '\n' => {
                    line.push((mark, std::mem::take(&mut run)));
                    lines.push(std::mem::take(&mut line));
                    column = 0;
                }
                '\t' => run += &" ".repeat(TAB_WIDTH - column % TAB_WIDTH),
                _ if starts_log_command(rest) => run += "#\\",
                _ if is_unsafe(character) => run.extend(character.escape_default()),
                _ => run.push(character),
            }
            column += run.get(shown..).map_or(0, str::width);
            rest = &rest[character.len_utf8()..];
        }
        line.push((mark, run));
    }
    lines.push(line);
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::{Format, Presentation};

    #[test]
    fn on_a_terminal_a_pair_shares_a_colour_and_there_are_no_signs() {
        let mut options = crate::Options::default();
        options.selection.paths = vec!["fixtures/shop".into()];
        let (report, mut bytes) = (crate::scan(&options).unwrap(), Vec::new());
        let presentation =
            Presentation { colour: true, show_code: true, ..Presentation::default() };
        report.present(Format::Text, presentation, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        for (mark, token) in [
            (Mark::Renamed(1), "items"),
            (Mark::Renamed(1), "rows"),
            (Mark::Renamed(2), "sum"),
            (Mark::Mismatch(0), ">="),
            (Mark::Suspect, "width"),
        ] {
            assert!(text.contains(&format!("{0}{token}{0:#}", style(mark))), "{token} in {text}");
        }
        assert!(!text.contains("~~"));
    }
}
