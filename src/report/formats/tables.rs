//! A team's tables in the text report: what they accept, which one is missing, and a mirror's drift.

use std::io;

use super::digest::ID_DIGITS;
use super::page::{FAINT, HEADING, Page};
use crate::options::Rule;
use crate::report::escape::log_safe;
use crate::report::policy::{Drift, DriftedFunction, mirror_id};
use crate::report::wording::{counted, short_code};
use crate::report::{Region, Report};

impl Page<'_> {
    pub(super) fn accepted(&mut self, report: &Report) -> io::Result<()> {
        for (table, &count) in report.zones.tables.iter().zip(&report.accepted) {
            let (groups, paths) =
                (counted(count, "group", "groups"), log_safe(&table.paths.join(", ")).into_owned());
            let reason = table
                .reason
                .as_ref()
                .map(|reason| format!(": {}", log_safe(reason)))
                .unwrap_or_default();
            match table.rule {
                Rule::Mirror if count > 0 || !report.is_only_new => {
                    let id = &mirror_id(table)[..ID_DIGITS];
                    writeln!(
                        self.out,
                        "Accepted {groups} in the mirror {paths} (--show {id} lists its drift){reason}"
                    )?;
                }
                Rule::Accept if count > 0 => {
                    writeln!(self.out, "Accepted {groups} in {paths}{reason}")?
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn suggested_mirror(&mut self, report: &Report) -> io::Result<()> {
        let Some(table) = report.suggested_mirrors().next() else { return Ok(()) };
        writeln!(
            self.out,
            "\nTwo folders mirror each other. If they are meant to stay in step, say so in clonefind.toml:"
        )?;
        table.lines().try_for_each(|line| writeln!(self.out, "  {}", log_safe(line)))
    }

    pub(super) fn drift(
        &mut self,
        Drift { paths, in_step, drifted, unpaired, .. }: &Drift,
    ) -> io::Result<()> {
        let name = |region: &Region| {
            region.function.map_or("A function".into(), |name| format!("`{}`", short_code(name)))
        };
        for DriftedFunction { reference, copy } in drifted {
            let (title, places) =
                (name(reference), [reference, &copy.region].map(|region| self.lines(region)));
            writeln!(
                self.out,
                "{} at {} and {}",
                self.paint(HEADING, &title),
                places[0],
                places[1]
            )?;
            let paths = [copy.region.path, reference.path].map(|path| self.path(path));
            let mut differences = Vec::from_iter(copy.differences());
            differences.sort_by_key(|one| one.copy.as_ref().map(|side| side.region.start.offset));
            differences.into_iter().try_for_each(|one| {
                self.difference(one, [&paths[0], &paths[1]], ["on this side"; 2])
            })?;
            writeln!(self.out)?;
        }
        for of_file in unpaired.chunk_by(|a, b| a.path == b.path) {
            writeln!(
                self.out,
                "{}",
                self.paint(HEADING, &format!("Only in {}", self.path(of_file[0].path)))
            )?;
            of_file.iter().try_for_each(|region| {
                writeln!(self.out, "    {}  {}", self.lines(region), name(region))
            })?;
            writeln!(self.out)?;
        }
        let (paths, in_step) =
            (paths.join(", "), counted(*in_step, "function is", "functions are"));
        let total = format!(
            "Mirror {}: {in_step} in step, {} drifted apart, and {} on one side only.",
            log_safe(&paths),
            drifted.len(),
            unpaired.len()
        );
        writeln!(self.out, "{}", self.paint(HEADING, &total))?;
        writeln!(
            self.out,
            "{}",
            self.paint(
                FAINT,
                "What the sides always write differently, such as `await`, is left out."
            )
        )
    }
}
