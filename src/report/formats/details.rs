//! `--show`: one finding with its code side by side.

use std::io;

use super::page::{FAINT, HEADING, Page};
use super::side_by_side::columns;
use crate::report::Report;
use crate::report::Shown;
use crate::report::escape::log_safe;
use crate::report::helper::Parameters;
use crate::report::marks::Marker;
use crate::report::wording::{counted, short_code};

/// The values of one parameter that are listed.
const MOST_VALUES: usize = 6;

impl Page<'_> {
    pub(super) fn details(&mut self, report: &Report, shown: Shown) -> io::Result<()> {
        if let Some(drift) = report.drift() {
            return self.drift(&drift);
        }
        let marker = Marker::new(report);
        self.twins(report, usize::MAX)?;
        for (suspect, suspicion) in report.suspects().zip(&report.suspicions) {
            self.suspect(&suspect)?;
            columns(report, self, &marker.suspect(suspicion))?;
        }
        for family in report.families.iter().filter(|_| shown == Shown::Family) {
            let title = self.paint(HEADING, &log_safe(&family.title));
            let id = self.paint(FAINT, &format!("(family {})", family.id));
            writeln!(
                self.out,
                "{title}: {} to remove {id}",
                counted(family.lines, "line", "lines")
            )?;
            writeln!(self.out, "why: {}\n", family.why.join("; "))?;
        }
        for (index, finding) in report.findings.iter().enumerate() {
            let group = report.group(index);
            self.group(&group, index + 1)?;
            for (copy, marked) in group.copies.iter().zip(marker.copies(finding)) {
                // A further exact copy would only show the same code again.
                if copy.region != group.copies[0].region
                    && marked.marks[1].iter().all(Option::is_none)
                    && copy.gaps.is_empty()
                {
                    continue;
                }
                writeln!(
                    self.out,
                    "  {} beside {}",
                    self.lines(&group.reference),
                    self.lines(&copy.region)
                )?;
                columns(report, self, &marked)?;
                writeln!(self.out)?;
            }
            self.helper(&Parameters::of(report, finding))?;
        }
        Ok(())
    }

    fn helper(&mut self, Parameters { names, literals, edits }: &Parameters) -> io::Result<()> {
        if names.len() + literals.len() + edits.len() == 0 {
            return writeln!(
                self.out,
                "The copies differ in nothing that a shared helper would have to take.\n"
            );
        }
        let choice = |values: &[String]| {
            let code = |value: &String| {
                if value.is_empty() { "nothing".into() } else { format!("`{}`", short_code(value)) }
            };
            let more = (values.len() > MOST_VALUES)
                .then(|| format!("{} more", values.len() - MOST_VALUES));
            values.iter().take(MOST_VALUES).map(code).chain(more).collect::<Vec<_>>().join(" or ")
        };
        writeln!(self.out, "{}", self.paint(HEADING, "A shared helper would have to take:"))?;
        names.iter().try_for_each(|values| writeln!(self.out, "  a name: {}", choice(values)))?;
        literals
            .iter()
            .try_for_each(|values| writeln!(self.out, "  a literal: {}", choice(values)))?;
        for (line, values) in edits {
            let why =
                if values.len() == 1 { ", which stays here and is otherwise renamed" } else { "" };
            writeln!(self.out, "  the difference at line {line}: {}{why}", choice(values))?;
        }
        writeln!(self.out)
    }
}
