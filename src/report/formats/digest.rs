//! The first families on one screen, and what to try next.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::page::{ALARM, FAINT, HEADING, PLACE, Page, RENAMED, WIDTH, fitted};
use crate::report::escape::log_safe;
use crate::report::wording::{ID_DIGITS, counted, line_range, short_code};
use crate::report::{Family, Group, Region, Report, Suspect};

/// Without `--top`.
pub(super) const USUAL_FAMILIES: usize = 10;
const MOST_SUSPECTS: usize = 3;
const GLOSSARY: &str = "A family is copies to fix together. A token is a word or sign. A mismatch is a token that differs.";
const INDENT: &str = "    ";
const MOST_RENAMES: usize = 4;

impl Page<'_> {
    pub(super) fn digest(&mut self, report: &Report, count: usize) -> io::Result<()> {
        if report.leading_suspects() > 0 {
            self.say(ALARM, "Likely bugs: a paste that kept an old name")?;
            for suspect in report.suspects().take(report.leading_suspects().min(MOST_SUSPECTS)) {
                self.brief_suspect(&suspect)?;
            }
            writeln!(self.out)?;
        }
        if report.families.is_empty() {
            return Ok(());
        }
        let (shown, all) = (count.min(report.families.len()), report.summary.families);
        let share = if shown < all { format!("{shown} of ") } else { String::new() };
        let heading = format!("What to fix first ({share}{})", counted(all, "family", "families"));
        self.say(HEADING, &heading)?;
        self.say(FAINT, GLOSSARY)?;
        for ((family, groups), number) in report.family_ranges().take(count).zip(1..) {
            self.brief_family(family, &report.group(groups.start), number)?;
        }
        writeln!(self.out)
    }

    fn brief_suspect(&mut self, suspect: &Suspect) -> io::Result<()> {
        let Suspect { id, region, found, expected, .. } = suspect;
        let place = self.paint(PLACE, &format!("{}:{}", self.path(region.path), region.start.line));
        let [found, expected] = [found, expected].map(|name| short_code(name));
        let id = self.paint(FAINT, &format!("({})", &id[..ID_DIGITS]));
        writeln!(self.out, "  * {place}  `{found}` may be meant as `{expected}` {id}")
    }

    fn brief_family(&mut self, family: &Family, lead: &Group, number: usize) -> io::Result<()> {
        let saving = format!("{} to remove", counted(family.lines, "line", "lines"));
        let title = fitted(&log_safe(&family.title), WIDTH - saving.len() - ID_DIGITS - 10);
        let id = self.paint(FAINT, &format!("({})", &family.id[..ID_DIGITS]));
        writeln!(self.out, "{number:>2}. {}: {saving} {id}", self.paint(HEADING, &title))?;
        writeln!(self.out, "{INDENT}at {}", self.brief_places(family, lead))?;

        let [kind, listed] = lead.copies[0].in_brief(MOST_RENAMES);
        let listed = fitted(&listed, WIDTH - INDENT.len() - kind.len());
        writeln!(self.out, "{INDENT}{kind}{}", self.paint(RENAMED, &listed))?;
        let why = self.paint(FAINT, &format!("why: {}", family.why.join("; ")));
        writeln!(self.out, "{INDENT}{why}")
    }

    /// At least two, whole, so that a terminal can open them.
    fn brief_places(&self, family: &Family, lead: &Group) -> String {
        let place = |region: &Region| format!("{}:{}", self.path(region.path), line_range(region));
        let mut regions: Vec<&Region> = lead.regions().collect();
        regions.sort_by_key(|region| !region.is_new);
        let mut used = INDENT.len() + "at , and 99 more".len();
        let fits = |(number, region): &(usize, &&Region)| {
            used += place(region).width() + ", ".len();
            *number < 2 || used <= WIDTH
        };
        let shown = regions.iter().enumerate().take_while(fits);
        let new = |region: &Region| if region.is_new { " (new)" } else { "" };
        let mut places: Vec<String> =
            shown.map(|(_, region)| self.paint(PLACE, &place(region)) + new(region)).collect();
        if places.len() < regions.len() {
            places.push(format!("and {} more", regions.len() - places.len()));
        }
        let function = lead.reference.function.filter(|name| !family.title.contains(name));
        places.join(", ")
            + &function.map(|name| format!(" ({})", short_code(name))).unwrap_or_default()
    }

    pub(super) fn next_steps(
        &mut self,
        report: &Report,
        has_all: bool,
        shown: usize,
        offers_init: bool,
    ) -> io::Result<()> {
        let first = report.families.first().map(|family| family.id.clone());
        let Some(id) = first.or_else(|| report.suspects().next().map(|suspect| suspect.id)) else {
            return Ok(());
        };
        let has_more = shown < report.summary.families
            || report.summary.suspects > report.leading_suspects().min(MOST_SUSPECTS);
        let show = format!("--show {}", &id[..ID_DIGITS]);
        let steps = [
            (true, &*show, "the code side by side, and what a shared helper would take"),
            (has_more && !has_all, "--top 0", "every family and suspect"),
            (true, "--format html -o clones.html", "a page to browse"),
            (offers_init, "--init", "accept these, and stop new copies at commit time"),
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
