//! One screen: how much is duplicated, what is worth fixing, and what to try next.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::listing::lines;
use super::page::{FAINT, HEADING, MISMATCH, PLACE, Page, fitted};
use super::side_by_side::dedented;
use crate::corpus::Span;
use crate::report::escape::log_safe;
use crate::report::sources::Sources;
use crate::report::wording::{ID_DIGITS, counted, line_range, short_code};
use crate::report::{Family, Group, Region, Report, Suspect};

/// Without `--top`.
pub(super) const USUAL_FAMILIES: usize = 10;
/// Of a screen of 40, less the heading, the blank line after the families, and the prompt.
const ROWS: usize = 37;
/// However much else there is to say.
const FEWEST_FAMILIES: usize = 3;
const ROWS_OF_CODE: usize = 3;
const MOST_SUSPECTS: usize = 1;
const MOST_RENAMES: usize = 4;
const INDENT: &str = "    ";

impl Page<'_> {
    /// How many rows of the terminal some output takes.
    pub(super) fn rows_of(&self, output: &[u8]) -> usize {
        let text = anstream::adapter::strip_str(&String::from_utf8_lossy(output)).to_string();
        text.lines().map(|line| line.width().div_ceil(self.columns().max(1)).max(1)).sum()
    }

    /// Without `top`, it has the families worth fixing that fit beside so many other `rows`.
    pub(super) fn digest(
        &mut self,
        report: &Report,
        top: Option<usize>,
        mut rows: usize,
    ) -> io::Result<()> {
        let worthy = report.families.iter().filter(|family| family.is_worth_it).count();
        let mut entries = Vec::new();
        let families = report.family_ranges().take(top.unwrap_or(worthy.min(USUAL_FAMILIES)));
        for ((family, groups), number) in families.zip(1..) {
            let mut entry = Vec::new();
            let mut page = self.onto(&mut entry);
            let lead = report.group(groups.start);
            page.brief_family(family, &lead, number)?;
            if top.is_some() || (number == 1 && lead.copies[0].kind() != "exact copy") {
                let brief = lead.copies[0].in_brief(MOST_RENAMES).concat();
                writeln!(
                    page.out,
                    "{INDENT}{}",
                    fitted(&brief, page.columns().saturating_sub(INDENT.len()))
                )?;
            }
            if number == 1 {
                page.opening_lines(report, report.groups[groups.start].reference.span)?;
            }
            rows += self.rows_of(&entry);
            if rows > ROWS && top.is_none() && number > FEWEST_FAMILIES {
                break;
            }
            entries.push(entry);
        }
        let (shown, all) = (entries.len(), counted(report.summary.families, "family", "families"));
        let heading = match (shown, worthy) {
            _ if report.families.is_empty() => return Ok(()),
            (0, _) => format!("Nothing stands out: a helper would save little in {all} of copies."),
            (_, 0) => format!("Copies where a helper would save little ({shown} of {all})"),
            _ if shown < worthy => {
                format!("What to fix first ({shown} of {worthy} that are worth it)")
            }
            _ => format!("What to fix first ({shown} of {all})"),
        };
        self.say(HEADING, &heading)?;
        entries.iter().try_for_each(|entry| self.out.write_all(entry))?;
        writeln!(self.out)
    }

    fn opening_lines(&mut self, report: &Report, code: Span) -> io::Result<()> {
        let Some(excerpt) = Sources::new(report).excerpt(code) else { return Ok(()) };
        let lines = dedented(lines(&excerpt, &vec![None; code.len()]));
        let lines = lines.iter().map(|runs| self.painted(runs)).zip(excerpt.first_line..);
        for (line, number) in
            Vec::from_iter(lines.filter(|it| !it.0.trim().is_empty()).take(ROWS_OF_CODE))
        {
            let gutter = self.paint(FAINT, &format!("{number:>9} |"));
            writeln!(
                self.out,
                "{gutter} {}",
                fitted(line.trim_end(), self.columns().saturating_sub(12))
            )?;
        }
        Ok(())
    }

    pub(super) fn brief_suspects(&mut self, report: &Report) -> io::Result<()> {
        for Suspect { id, region, found, expected, .. } in
            report.suspects().take(report.leading_suspects().min(MOST_SUSPECTS))
        {
            let [found, expected] = [found, expected].map(short_code);
            let (label, id) = (
                self.paint(MISMATCH, "Suspect:"),
                self.paint(FAINT, &format!("({})", &id[..ID_DIGITS])),
            );
            let place = self.lines(&region);
            writeln!(self.out, "{label} {place} `{found}` may be meant as `{expected}` {id}")?;
        }
        Ok(())
    }

    fn brief_family(&mut self, family: &Family, lead: &Group, number: usize) -> io::Result<()> {
        let (saving, id) = (family.saving(), &family.id[..ID_DIGITS]);
        let room = self.columns().saturating_sub(format!("{number:>2}. : {saving} ({id})").len());
        let title = self.paint(HEADING, &fitted(&log_safe(&family.title), room.max(20)));
        let id = self.paint(FAINT, &format!("({id})"));
        writeln!(self.out, "{number:>2}. {title}: {saving} {id}")?;

        // Two places at least, whole, so that a terminal can open them.
        let mut regions: Vec<&Region> = lead.regions().collect();
        regions.sort_by_key(|region| !region.is_new);
        let place = |region: &&Region| {
            let new = if region.is_new { " (new)" } else { "" };
            (PLACE, format!("{}:{}{new}", self.path(region.path), line_range(region)))
        };
        let more = (regions.len() > 2).then(|| (FAINT, format!("and {} more", regions.len() - 2)));
        let notes = family.why[1..].iter().map(|clause| (FAINT, format!("({clause})")));
        let parts = Vec::from_iter(regions[..2].iter().map(place).chain(more).chain(notes));
        let mut used = 0;
        for (style, text) in parts {
            let fits = used > 0 && used + 2 + text.width() <= self.columns();
            let space = if fits {
                "  "
            } else if used > 0 {
                "\n    "
            } else {
                INDENT
            };
            used = if fits { used + 2 } else { INDENT.len() } + text.width();
            write!(self.out, "{space}{}", self.paint(style, &text))?;
        }
        writeln!(self.out)
    }

    pub(super) fn next_steps(
        &mut self,
        report: &Report,
        has_all: bool,
        offers_init: bool,
    ) -> io::Result<()> {
        let first = report.families.first().map(|family| family.id.clone());
        let Some(id) = first.or_else(|| report.suspects().next().map(|suspect| suspect.id)) else {
            return Ok(());
        };
        let has_more = report.summary.families > FEWEST_FAMILIES
            || report.summary.suspects > report.leading_suspects().min(MOST_SUSPECTS);
        let show = format!("--show {}", &id[..ID_DIGITS]);
        let shown = match report.families.is_empty() {
            true => "the code, beside what it looks copied from",
            false => "the code, and the helper that would replace it",
        };
        let steps = [
            (true, &*show, shown),
            (has_more && !has_all, "--top 0", "every family and suspect"),
            (true, "--format html -o clones.html", "a page to browse"),
            (offers_init, "--init", "stop new copies at commit time"),
        ];
        self.advise(steps.into_iter().filter(|step| step.0).map(|(_, flags, what)| (flags, what)))
    }

    /// Flags to try next, each with what it gives.
    pub(super) fn advise<'s>(
        &mut self,
        steps: impl IntoIterator<Item = (&'s str, &'s str)>,
    ) -> io::Result<()> {
        writeln!(self.out, "\nNext, add one of these to the command:")?;
        steps.into_iter().try_for_each(|(flags, what)| {
            writeln!(self.out, "  {flags:<30}{}", self.paint(FAINT, what))
        })
    }
}
