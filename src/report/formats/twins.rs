//! Missed twins in the text report.

use std::io;

use anstyle::AnsiColor;

use super::digest::ID_DIGITS;
use super::page::{FAINT, MISMATCH, Page};
use crate::report::escape::log_safe;
use crate::report::wording::{counted, short_code};
use crate::report::{Region, Report, Twin};

impl Page<'_> {
    pub(super) fn twins(&mut self, report: &Report, most: usize) -> io::Result<()> {
        report.twins().take(most).try_for_each(|twin| self.twin(&twin))
    }

    fn twin(&mut self, twin: &Twin) -> io::Result<()> {
        let id = self.paint(FAINT, &format!("(id {})", &twin.id[..ID_DIGITS]));
        writeln!(
            self.out,
            "{} {} {id}",
            self.paint(
                MISMATCH.bold(),
                if twin.is_in_mirror { "Mirror out of step:" } else { "Missed twin:" }
            ),
            self.lines(&twin.region)
        )?;
        let name = |region: &Region, nameless: &str| {
            region.function.map_or(nameless.into(), |name| format!("`{}`", short_code(name)))
        };
        let who = twin.commit.map_or("You".into(), |commit| format!("Commit {commit:.10}"));
        let (changed, place, other) = (
            name(&twin.change, "the code"),
            self.lines(&twin.change),
            name(&twin.region, "this place"),
        );
        match twin.is_in_mirror {
            true => writeln!(
                self.out,
                "  {who} changed {changed} at {place}; the other side lacks that edit"
            )?,
            false => writeln!(
                self.out,
                "  {who} changed {changed} at {place}; {other} has the same code and was not changed"
            )?,
        }
        if twin.is_a_question() {
            writeln!(self.out, "  Does it need the same edit?")?;
        }
        self.renames("names", &twin.bijection)?;
        twin.evidence
            .iter()
            .try_for_each(|clause| writeln!(self.out, "  * {}", log_safe(clause)))?;
        if twin.rows.is_empty() {
            writeln!(
                self.out,
                "  The edit cannot be carried over as it is, so there is no patch."
            )?;
        }
        twin.rows.iter().try_for_each(|row| self.patch_row(row))?;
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

    pub(super) fn twin_totals(&mut self, report: &Report, shown: usize) -> io::Result<()> {
        let count = report.missed.len();
        let found = counted(count, "missed twin", "missed twins");
        let rest = if shown < count {
            format!(" These are the first {shown}; --top 0 lists all.")
        } else {
            String::new()
        };
        match report.audited.map(|commits| counted(commits, "commit", "commits")) {
            Some(commits) if count == 0 => {
                writeln!(self.out, "{}", report.found_none("missed twins", &commits))?
            }
            Some(commits) => writeln!(self.out, "{found} in {commits}.{rest}")?,
            None if report.missed.iter().any(|one| one.is_in_mirror) => {
                writeln!(self.out, "{found}. An edit that a mirror lacks fails the run.{rest}")?
            }
            None if count > 0 => writeln!(self.out, "{found}.{rest}")?,
            None => {}
        }
        if count > 0 {
            writeln!(
                self.out,
                "Add `--format patch | git apply` to carry the edits over. A `clonefind: ok` comment silences one."
            )?;
        }
        Ok(())
    }
}
