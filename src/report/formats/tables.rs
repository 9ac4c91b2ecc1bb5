//! A team's tables in the text report: what they accept, which one is missing, and a mirror's drift.

use std::io;

use super::page::{FAINT, HEADING, Page};
use crate::options::Rule;
use crate::report::escape::log_safe;
use crate::report::policy::{Drift, DriftedFunction, mirror_id};
use crate::report::wording::{ID_DIGITS, counted, quoted_code};
use crate::report::{Region, Report};

impl Page<'_> {
    pub(super) fn accepted(&mut self, report: &Report) -> io::Result<()> {
        if report.commented_groups > 0 {
            writeln!(
                self.out,
                "Accepted {} by `clonefind: ok`.",
                counted(report.commented_groups, "group", "groups")
            )?;
        }
        for (table, &count) in report.zones.tables.iter().zip(&report.accepted) {
            let (groups, paths) = (counted(count, "group", "groups"), table.paths.join(", "));
            let place = match table.rule {
                Rule::Mirror if count > 0 || !report.is_only_new => {
                    let id = &mirror_id(table)[..ID_DIGITS];
                    format!("the mirror {} (--show {id} lists its drift)", log_safe(&paths))
                }
                Rule::Accept if count > 0 => log_safe(&paths).into(),
                _ => continue,
            };
            let reason = table.reason.as_ref().map(|reason| format!(": {}", log_safe(reason)));
            writeln!(self.out, "Accepted {groups} in {place}{}", reason.unwrap_or_default())?;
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

    pub(super) fn drift(&mut self, drift: &Drift) -> io::Result<()> {
        let Drift { paths, in_step, drifted, unpaired, .. } = drift;
        let name = |region: &Region| region.function.map_or("A function".into(), quoted_code);
        for DriftedFunction { reference, copy } in drifted {
            let [own, other] = [reference, &copy.region].map(|region| self.lines(region));
            writeln!(self.out, "{} at {own} and {other}", self.paint(HEADING, &name(reference)))?;
            let paths = [copy.region.path, reference.path].map(|path| self.path(path));
            let mut differences = Vec::from_iter(copy.differences());
            differences.sort_by_key(|one| one.copy.as_ref().map(|side| side.region.start.offset));
            differences.into_iter().try_for_each(|one| {
                self.difference(one, [&paths[0], &paths[1]], ["on this side"; 2])
            })?;
            writeln!(self.out)?;
        }
        for of_file in unpaired.chunk_by(|a, b| a.path == b.path) {
            self.say(HEADING, &format!("Only in {}", self.path(of_file[0].path)))?;
            of_file.iter().try_for_each(|region| {
                writeln!(self.out, "    {}  {}", self.lines(region), name(region))
            })?;
            writeln!(self.out)?;
        }
        let total = format!(
            "Mirror {}: {} in step, {} drifted apart, and {} on one side only.",
            log_safe(&paths.join(", ")),
            counted(*in_step, "function is", "functions are"),
            drifted.len(),
            unpaired.len()
        );
        self.say(HEADING, &total)?;
        self.say(FAINT, "What the sides always write differently, such as `await`, is left out.")
    }
}
