//! `--show`: one finding with its code side by side.

use std::io;

use super::page::{FAINT, HEADING, Page, fitted};
use super::side_by_side::{Fit, columns};
use crate::find::helper::Helpers;
use crate::report::escape::log_safe;
use crate::report::helper::{Advice, BEFORE_DIFFERENCES, BEFORE_SIGNATURE};
use crate::report::marks::Marker;
use crate::report::timeline::TimelineEntry;
use crate::report::wording::ID_DIGITS;
use crate::report::{Family, Group, Report, Shown};

const MOST_RENAMES: usize = 6;
pub(super) const GONE: &str = "No such clone is left. If you have not fixed it, give the paths and flags of the scan that printed the id.";

/// How much is printed of each thing.
#[derive(Clone, Copy)]
struct Room {
    /// With their code, and in a line each.
    groups: usize,
    listed_groups: usize,
    copies: usize,
    listed_copies: usize,
    lines_of_code: usize,
    parameters: usize,
    commits: usize,
}

impl Room {
    const TWO_SCREENS: Room = Room {
        groups: 1,
        listed_groups: 6,
        copies: 1,
        listed_copies: 6,
        lines_of_code: 56,
        parameters: 8,
        commits: 6,
    };
    const ALL: Room = Room {
        groups: usize::MAX,
        listed_groups: 0,
        copies: usize::MAX,
        listed_copies: usize::MAX,
        lines_of_code: usize::MAX,
        parameters: usize::MAX,
        commits: usize::MAX,
    };
}

impl Page<'_> {
    pub(super) fn details(
        &mut self,
        report: &Report,
        shown: Shown,
        wants_all: bool,
    ) -> io::Result<()> {
        if let Some(drift) = report.drift() {
            return self.drift(&drift);
        } else if shown == Shown::Gone {
            return writeln!(self.out, "{GONE}");
        }
        let helpers = Helpers::new(&report.scanned.corpus);
        let (marker, room) =
            (Marker::new(report), if wants_all { Room::ALL } else { Room::TWO_SCREENS });
        let mut is_cut = report.groups.len() > room.groups;
        self.twins(report, usize::MAX)?;
        for (suspect, suspicion) in report.suspects().zip(&report.suspicions) {
            self.suspect(&suspect)?;
            is_cut |=
                columns(report, self, &marker.suspect(suspicion), Fit::Wrap(room.lines_of_code))?;
        }
        for family in report.families.iter().filter(|_| shown == Shown::Family) {
            let title = self.paint(HEADING, &log_safe(&family.title));
            let id = self.paint(FAINT, &format!("(family {})", family.id));
            writeln!(self.out, "{title}: {} {id}", family.saving())?;
            writeln!(self.out, "why: {}\n", family.why.join("; "))?;
        }
        for (index, found) in report.groups.iter().enumerate().take(room.groups) {
            let group = report.group(index);
            match wants_all {
                true => self.group(&group, index + 1)?,
                false => self.group_in_brief(&group, room.listed_copies)?,
            }
            is_cut |= group.copies.len() > room.copies;
            for (copy, member) in group.copies.iter().zip(&found.copies).take(room.copies) {
                let marked = marker.with_functions(found, member);
                // A further exact copy would only show the same code again.
                if copy.region != group.copies[0].region
                    && marked.marks.iter().flatten().all(Option::is_none)
                {
                    continue;
                }
                let rest =
                    if marked.spans == marked.matched { "" } else { ", with the code around them" };
                let [left, right] = [&group.reference, &copy.region].map(|it| self.lines(it));
                writeln!(self.out, "  {left} beside {right}{rest}")?;
                is_cut |= columns(report, self, &marked, Fit::Wrap(room.lines_of_code))?;
                writeln!(self.out)?;
            }
            is_cut |= self.helper(&report.advice(&helpers, found), room.parameters)?;
            for family in report.families.iter().filter(|_| index == 0) {
                is_cut |= self.timeline(report, family, room.commits)?;
            }
        }
        self.other_groups(report, room)?;
        if is_cut {
            self.say(FAINT, "Add --top 0 for all of it, or --format html for a page to browse.")?;
        }
        Ok(())
    }

    fn group_in_brief(&mut self, group: &Group, most: usize) -> io::Result<()> {
        self.group_heading(group, 1)?;
        writeln!(self.out, "  {}  reference", self.lines(&group.reference))?;
        for copy in group.copies.iter().take(most) {
            let new = if copy.region.is_new { "new " } else { "" };
            let brief = fitted(&copy.in_brief(MOST_RENAMES).concat(), self.columns());
            writeln!(self.out, "  {}  {new}{brief}", self.lines(&copy.region))?;
        }
        self.and_more(group.copies.len().saturating_sub(most))?;
        writeln!(self.out)
    }

    fn and_more(&mut self, count: usize) -> io::Result<()> {
        if count > 0 { writeln!(self.out, "  and {count} more") } else { Ok(()) }
    }

    fn other_groups(&mut self, report: &Report, room: Room) -> io::Result<()> {
        let others = room.groups.min(report.groups.len())..report.groups.len();
        if others.is_empty() {
            return Ok(());
        }
        self.say(HEADING, "The family's other clones; --show takes their ids too:")?;
        for group in others.clone().take(room.listed_groups).map(|index| report.group(index)) {
            let (id, tokens) = (&group.id[..ID_DIGITS], group.reference.tokens);
            let [first, second] =
                [&group.reference, &group.copies[0].region].map(|it| self.lines(it));
            let more = match group.copies.len() - 1 {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            writeln!(self.out, "  {id}  {tokens} tokens at {first}, {second}{more}")?;
        }
        self.and_more(others.len().saturating_sub(room.listed_groups))?;
        writeln!(self.out)
    }

    /// Tells whether it left commits out.
    fn timeline(&mut self, report: &Report, family: &Family, most: usize) -> io::Result<bool> {
        let (entries, left_out) = report.timeline_entries(family, &report.groups[0], most);
        if entries.is_empty() {
            return Ok(false);
        }
        self.say(HEADING, "History of these lines:")?;
        for TimelineEntry { commit, date, what, subject } in entries {
            let (id, what) = (self.paint(FAINT, &commit[..ID_DIGITS]), log_safe(&what));
            let subject =
                fitted(&log_safe(&subject), self.columns().saturating_sub(what.len() + 25).max(40));
            writeln!(self.out, "  {date} {id}  {what}: {}", self.paint(FAINT, &subject))?;
        }
        self.and_more(left_out)?;
        writeln!(self.out).map(|()| left_out > 0)
    }

    /// Tells whether it left differences out.
    pub(super) fn helper(&mut self, advice: &Advice, most: usize) -> io::Result<bool> {
        let Advice { helper, remarks, differences } = advice;
        if let Some(helper) = helper {
            self.say(HEADING, BEFORE_SIGNATURE)?;
            writeln!(self.out, "  {}", log_safe(&helper.signature))?;
        }
        if !differences.is_empty() {
            self.say(HEADING, BEFORE_DIFFERENCES)?;
        }
        differences.iter().take(most).try_for_each(|line| writeln!(self.out, "  {line}"))?;
        self.and_more(differences.len().saturating_sub(most))?;
        remarks.iter().try_for_each(|remark| writeln!(self.out, "{remark}"))?;
        writeln!(self.out).map(|()| differences.len() > most)
    }
}
