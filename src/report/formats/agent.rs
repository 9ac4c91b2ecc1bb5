//! A report in few tokens, for a coding agent. Every list is bounded, and says what it leaves out.

use std::io::{self, Write};

use super::details::GONE;
use super::digest::USUAL_FAMILIES;
use super::page::Page;
use crate::find::helper::Helpers;
use crate::report::escape::{log_safe, shortened};
use crate::report::sources::Sources;
use crate::report::wording::{ID_DIGITS, bounded, counted, each_counted, quoted_code};
use crate::report::{Group, Notes, Region, Report};

const MOST_PLACES: usize = 4;
pub(super) const MOST_DETAILS: usize = 6;
const MOST_ROWS: usize = 8;
/// When one finding is shown: its groups, and the lines of code of each place.
const MOST_GROUPS: usize = 3;
const MOST_LINES: usize = 60;
const LONGEST_LINE: usize = 200;

pub(super) fn write(report: &Report, top: Option<usize>, out: &mut dyn Write) -> io::Result<Notes> {
    let mut page = Page::of(report, false, out);
    let (most, mut sources) = (top.unwrap_or(USUAL_FAMILIES), Sources::new(report));
    if report.is_on_upstream() {
        return page.fork(report, most).map(|()| Notes::new());
    } else if report.shows_nothing() {
        return writeln!(page.out, "{GONE}").map(|()| Notes::new());
    }
    let helpers = Helpers::new(&report.scanned.corpus);
    let mut code = |page: &mut Page, region: &Region| match report.shown {
        Some(_) => page.numbered_code(&mut sources, region),
        None => Ok(()),
    };
    for twin in report.twins().take(most) {
        let [place, change] = [twin.region, twin.change].map(|region| page.named(&region));
        let id = &twin.id[..ID_DIGITS];
        let duty = if twin.is_in_mirror { " (a declared mirror: it has to have it)" } else { "" };
        let problem = match twin.is_of_file {
            true => format!("is out of step: {}", log_safe(&twin.evidence.concat())),
            false => format!("lacks the edit at {change}"),
        };
        writeln!(page.out, "twin {id} {place} {problem}{duty}")?;
        let most_rows = if report.shown.is_some() { MOST_LINES } else { MOST_ROWS };
        twin.printed_rows()
            .iter()
            .take(most_rows)
            .try_for_each(|row| writeln!(page.out, "  | {row}"))?;
        page.rest(twin.printed_rows().len(), most_rows, "lines of the patch")?;
        code(&mut page, &twin.change)?;
    }
    for suspect in report.suspects().take(most) {
        let [found, expected] = [suspect.found, suspect.expected].map(quoted_code);
        let weak = if suspect.is_likely() { "" } else { " (only possible)" };
        let (place, source) = (page.named(&suspect.region), page.lines(&suspect.source));
        let (id, doubt) = (&suspect.id[..ID_DIGITS], format!("{found} may be meant as {expected}"));
        writeln!(page.out, "suspect {id} {place}: {doubt}; copied from {source}{weak}")?;
        [suspect.source, suspect.paste].iter().try_for_each(|region| code(&mut page, region))?;
    }
    for (family, groups) in report.family_ranges().take(most) {
        let (id, lines) = (&family.id[..ID_DIGITS], family.saving());
        let weight = match report.is_only_new {
            true if report.group_fails(&report.groups[groups.start]) => " (fails)",
            true => " (only a warning)",
            false if family.is_worth_it => "",
            false => " (hardly worth it)",
        };
        writeln!(page.out, "clone {id} {}: {lines}{weight}", log_safe(&family.title))?;
        let most_groups = if report.shown.is_some() { MOST_GROUPS } else { 1 };
        for index in groups.clone().take(most_groups) {
            let group = report.group(index);
            page.places(&group)?;
            code(&mut page, &group.reference)?;
            if report.shown.is_some() {
                page.helper(&report.advice(&helpers, &report.groups[index]), 2 * MOST_DETAILS)?;
            }
        }
        page.rest(groups.len(), most_groups, "groups in this family")?;
    }
    if report.shown.is_none() {
        page.agent_totals(report, most)?;
    }
    Ok(sources.note("code").into_iter().collect())
}

impl Page<'_> {
    fn rest(&mut self, count: usize, shown: usize, what: &str) -> io::Result<()> {
        if count > shown {
            writeln!(self.out, "  left out: {} of {count} {what}", count - shown)?;
        }
        Ok(())
    }

    fn places(&mut self, group: &Group) -> io::Result<()> {
        let mut regions: Vec<&Region> = group.regions().collect();
        regions.sort_by_key(|region| !region.is_new);
        // The reference is the one to reuse.
        regions.retain(|region| **region != group.reference);
        regions.insert(0, &group.reference);
        let places = bounded(regions.iter(), MOST_PLACES, |region| self.named(region)).join(", ");
        let copy = group.copies.iter().find(|copy| copy.region.is_new).unwrap_or(&group.copies[0]);
        writeln!(self.out, "  at {places}\n  {}", copy.in_brief(MOST_DETAILS).concat())
    }

    fn numbered_code(&mut self, sources: &mut Sources, region: &Region) -> io::Result<()> {
        let Some(excerpt) = sources.excerpt(region.span) else { return Ok(()) };
        writeln!(self.out, "  code of {}:", self.lines(region))?;
        for (line, number) in excerpt.text.lines().zip(excerpt.first_line..).take(MOST_LINES) {
            let line = line.replace('\t', "  ");
            writeln!(self.out, "  {number}| {}", log_safe(&shortened(&line, LONGEST_LINE)))?;
        }
        self.rest(excerpt.text.lines().count(), MOST_LINES, "lines")
    }

    fn agent_totals(&mut self, report: &Report, most: usize) -> io::Result<()> {
        let summary = &report.summary;
        let kinds = [
            (report.missed.len(), "missed twin", "missed twins"),
            (summary.suspects, "suspect", "suspects"),
            (summary.families, "family of clones", "families of clones"),
        ];
        let list = |least: usize| {
            let above = kinds.map(|(count, one, many)| (count.saturating_sub(least), one, many));
            each_counted(&above).join(", ")
        };
        let (found, files) = (list(0), counted(summary.files, "file", "files"));
        match (found.is_empty(), report.is_only_new) {
            (true, _) if !report.warnings.is_empty() => {
                writeln!(self.out, "{}", report.found_none("findings", &files))?
            }
            (true, true) => writeln!(self.out, "Nothing new in {files}.")?,
            (true, false) => writeln!(self.out, "Nothing found in {files}.")?,
            (false, _) => writeln!(self.out, "In {files}: {found}.")?,
        }
        if report.is_only_new && !found.is_empty() {
            let verdict = match report.fails {
                true => {
                    "This fails the check. Reuse the old code, or ask the user whether to accept a copy with a comment `clonefind: ok REASON` above it."
                }
                false => "These are warnings, and the check passes.",
            };
            writeln!(self.out, "{verdict}")?;
        }
        self.newly_accepted(report, most, |_| true)?;
        if !list(most).is_empty() {
            writeln!(self.out, "Left out: {}. Raise the limit, or name a path.", list(most))?;
        }
        self.skipped(&report.skipped, MOST_PLACES)
    }
}
