//! Puts the history of a group's regions into words.

use serde::Serialize;

use super::escape::shortened;
use super::wording::counted;
use super::{Family, Report};
use crate::find::clones::CloneGroup;
use crate::find::rank::{Event, History, Timeline};

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const LONGEST_SUBJECT: usize = 100;

#[derive(Serialize)]
pub(super) struct TimelineEntry {
    pub commit: String,
    pub date: String,
    /// Such as "edited both".
    pub what: String,
    pub subject: String,
}

pub(super) fn ids_in_step(timeline: Option<&Timeline>, history: &History) -> Vec<String> {
    let commits = timeline.into_iter().flat_map(Timeline::in_step);
    commits.map(|commit| history.commits[commit].id.clone()).collect()
}

/// As in "edited together 4 times, last in March 2025".
pub(super) fn in_brief(timeline: &Timeline, history: &History) -> Option<String> {
    let mut date = history.commits[timeline.in_step().next()?].date.split('-');
    let (year, month) = (date.next()?, date.next()?.parse::<usize>().ok()?);
    let month = MONTHS.get(month.checked_sub(1)?)?;
    Some(match timeline.in_step().count() {
        1 => format!("edited together once, in {month} {year}"),
        times => format!("edited together {times} times, last in {month} {year}"),
    })
}

impl Report {
    /// Up to `most` commits to a family's first group, the latest first, and how many more there are. Those
    /// that edited one region alone are the first to be left out, but for the latest.
    pub(super) fn timeline_entries(
        &self,
        family: &Family,
        group: &CloneGroup,
        most: usize,
    ) -> (Vec<TimelineEntry>, usize) {
        let mut events = Vec::from_iter(family.timeline.iter().flat_map(|timeline| &timeline.0));
        let (all, latest) = (events.len(), events.first().map(|(commit, _)| **commit));
        let last_added =
            events.iter().find(|(_, event)| !event.added.is_empty()).map(|(commit, _)| **commit);
        events.sort_by_key(|&(&commit, event)| {
            (![latest, last_added].contains(&Some(commit)), event.edited.len() < 2)
        });
        events.truncate(most);
        events.sort_by_key(|&(commit, _)| commit);
        let which = |regions: &[usize], alone: &str| match regions {
            [_, _] if group.copies.len() == 1 => "both".into(),
            &[only] => {
                let region = self.describer().region(group.member(only).span);
                format!("{alone}{}:{}", region.path, region.start.line)
            }
            _ => counted(regions.len(), "place", "places"),
        };
        let entry = |(&commit, Event { edited, added, place }): (&usize, &Event)| {
            let alone = if added.is_empty() { "only " } else { "" };
            let edited = (!edited.is_empty()).then(|| format!("edited {}", which(edited, alone)));
            let added = (!added.is_empty()).then(|| format!("brought in {}", which(added, "")));
            let commit = &self.history.commits[commit];
            let [commit, date, subject] = match (place, commit.is_merge) {
                (Some((file, lines)), true) => {
                    let path = &self.scanned.corpus.files[file.0].path;
                    self.scanned.git.merged_edit(&commit.id, path, lines)?
                }
                _ => [&commit.id, &commit.date, &commit.subject].map(String::clone),
            };
            let what = Vec::from_iter(added.into_iter().chain(edited)).join(", ");
            let subject = shortened(&subject, LONGEST_SUBJECT).into();
            Some(TimelineEntry { commit, date, what, subject })
        };
        let entries = Vec::from_iter(events.into_iter().filter_map(entry));
        let left_out = all - entries.len();
        (entries, left_out)
    }
}
