//! Missed twins in the text report.

use std::io;

use anstyle::AnsiColor;

use super::page::{FAINT, MISMATCH, Page};
use crate::report::escape::log_safe;
use crate::report::wording::{ID_DIGITS, quoted_code};
use crate::report::{Report, Twin};

impl Page<'_> {
    pub(super) fn twins(&mut self, report: &Report, most: usize) -> io::Result<()> {
        report.twins().take(most).try_for_each(|twin| self.twin(&twin))
    }

    pub(super) fn twin(&mut self, twin: &Twin) -> io::Result<()> {
        let id = self.paint(FAINT, &format!("(id {})", &twin.id[..ID_DIGITS]));
        let changed = twin.change.function.map_or("the code".into(), quoted_code);
        let other = twin.region.function.map_or("this place".into(), quoted_code);
        let (title, problem) = match twin.is_in_mirror {
            true => ("Mirror out of step:", "the other side lacks that edit".into()),
            false => ("Missed twin:", format!("{other} has the same code and was not changed")),
        };
        let [place, change] = [&twin.region, &twin.change].map(|region| self.lines(region));
        writeln!(self.out, "{} {place} {id}", self.paint(MISMATCH.bold(), title))?;
        if twin.is_of_file {
            let excuse =
                "If that is meant, put `clonefind: ok` above the file's first line of code.";
            return writeln!(self.out, "  {}.\n  {excuse}\n", log_safe(&twin.evidence.concat()));
        }
        writeln!(self.out, "  You changed {changed} at {change}; {problem}")?;
        if !twin.is_in_mirror {
            writeln!(self.out, "  Does it need the same edit?")?;
        }
        self.renames("names", &twin.bijection)?;
        twin.evidence
            .iter()
            .try_for_each(|clause| writeln!(self.out, "  * {}", log_safe(clause)))?;
        if !twin.rows.is_empty() && !twin.prints_patch {
            writeln!(self.out, "  `--show {}` prints a patch for it.", &twin.id[..ID_DIGITS])?;
        } else if twin.rows.is_empty() {
            writeln!(
                self.out,
                "  The edit cannot be carried over as it is, so there is no patch."
            )?;
        }
        twin.printed_rows().iter().try_for_each(|row| self.patch_row(row))?;
        writeln!(self.out)
    }

    pub(super) fn patch_row(&mut self, row: &str) -> io::Result<()> {
        let row = match row.bytes().next() {
            Some(b'+') => self.paint(AnsiColor::Green.on_default(), row),
            Some(b'-') => self.paint(AnsiColor::Red.on_default(), row),
            _ => row.into(),
        };
        // The bar keeps a CI runner from obeying a line that starts with `::`.
        writeln!(self.out, "    | {row}")
    }
}
