//! Puts a report's groups in the order of their families, and narrows it to some of them.

use super::wording::{counted, thousands};
use super::{Family, Report, Shown, timeline};
use crate::Error;
use crate::corpus::mix;
use crate::find::clones::CloneGroup;
use crate::find::rank::{self, Cost, History, Ranked, Tier, Variants};

/// Below these shares, a family says that they hold it back.
const LITTLE_SUBSTANCE: f64 = 0.5;
const LITTLE_SAMENESS: f64 = 0.7;
/// Keeps a family's id apart from that of its first group.
const FAMILY_SALT: u64 = 0x6661_6d69_6c79;

fn reasons(family: &Ranked, lead: &CloneGroup, past: &History) -> Vec<String> {
    let Cost { tier, substance, sameness, activity, is_table, variants, .. } = family.cost;
    let commits = past.commits.len();
    let (tokens, places) = (thousands(lead.reference.span.len()), lead.copies.len() + 1);
    let size = format!("{tokens} tokens in {places} places");
    let size = match family.groups.len() - 1 {
        0 => size,
        more => format!("{size}, and {}", counted(more, "more clone", "more clones")),
    };
    let files = if activity.together.is_some() { "its files each" } else { "its file" };
    let last_commits = format!("the last {} commits", thousands(commits));
    let by_files = match (activity.together.unwrap_or(0), activity.changes) {
        (0, 0) => (commits > 1).then(|| format!("at most one place changed in {last_commits}")),
        (0, changes) => Some(format!("{files} changed in {changes} of {last_commits}")),
        (together, _) => Some(format!(
            "its files changed together in {}",
            counted(together, "commit", "commits")
        )),
    };
    let by_lines = family.timeline.as_ref().and_then(|timeline| timeline::in_brief(timeline, past));
    let held_back = [
        (tier == Tier::Tests, "in tests"),
        (tier == Tier::Examples && !is_table, "copies in examples, vendored code or tests"),
        (variants == Some(Variants::Opposites), "but they are opposites"),
        (variants == Some(Variants::ByType), "but each is for another type"),
        (substance < LITTLE_SUBSTANCE, "but much is data or repeats"),
        (sameness < LITTLE_SAMENESS, "but many names differ"),
    ];
    let held_back = held_back.into_iter().filter(|reason| reason.0).map(|reason| reason.1.into());
    std::iter::once(size).chain(by_lines.or(by_files)).chain(held_back).collect()
}

fn id_text(id: u64) -> String {
    format!("{id:016x}")
}

impl Report {
    pub(super) fn rank(&mut self) {
        let history = &self.history;
        let ranked = rank::families(&self.scanned, &self.groups, history);
        let family = |family: &Ranked| Family {
            id: id_text(mix(self.ids[family.first], FAMILY_SALT).swap_bytes()),
            groups: family.groups.iter().map(|&group| id_text(self.ids[group])).collect(),
            title: family.title.clone(),
            lines: family.lines,
            is_test: family.cost.tier == Tier::Tests,
            why: reasons(family, &self.groups[family.groups[0]], history),
            in_step: timeline::ids_in_step(family.timeline.as_ref(), history),
            is_followed: family.timeline.is_some(),
            timeline: family.timeline.clone(),
        };
        let in_product =
            ranked.iter().filter(|one| ![Tier::Tests, Tier::Examples].contains(&one.cost.tier));
        self.mirrored_folders = in_product.filter_map(|family| family.mirror.clone()).collect();
        self.families = ranked.iter().map(family).collect();
        self.keep_groups(ranked.iter().flat_map(|family| family.groups.iter().copied()));
    }

    /// For the one family that is shown, which need not be among the leading ones.
    fn follow_first_group(&mut self) {
        let (Some(family), Some(group)) = (self.families.first_mut(), self.groups.first()) else {
            return;
        };
        family.timeline = self.history.timelines(&self.scanned, &[group]).pop().flatten();
        family.in_step = timeline::ids_in_step(family.timeline.as_ref(), &self.history);
        family.is_followed = family.timeline.is_some();
    }

    fn keep_groups(&mut self, order: impl Iterator<Item = usize>) {
        let mut groups: Vec<_> = self.groups.drain(..).map(Some).collect();
        (self.groups, self.ids) =
            order.filter_map(|index| Some((groups[index].take()?, self.ids[index]))).unzip();
    }

    /// Each family with the indices of its groups.
    pub(super) fn family_ranges(&self) -> impl Iterator<Item = (&Family, std::ops::Range<usize>)> {
        self.families.iter().scan(0, |start, family| {
            *start += family.groups.len();
            Some((family, *start - family.groups.len()..*start))
        })
    }

    /// Keeps the first families and their groups. The summary still counts all.
    pub(crate) fn keep_top(&mut self, count: usize) {
        self.families.truncate(count);
        self.keep_groups(0..self.families.iter().map(|family| family.groups.len()).sum());
    }

    /// Keeps the one family, group, suspect or twin whose id starts so.
    pub(crate) fn keep_only(&mut self, prefix: &str) -> Result<(), Error> {
        if self.is_on_upstream() {
            return self.keep_commit(prefix);
        } else if let Some(table) = self.mirror_named(prefix) {
            return self.keep_mirror(table);
        }
        let (shown, index) = self.finding_named(prefix)?;
        let family = match shown {
            Shown::Family => self.family_ranges().nth(index),
            Shown::Group => self.family_ranges().find(|(_, groups)| groups.contains(&index)),
            Shown::Suspect | Shown::Twin | Shown::Commit | Shown::Mirror(_) => None,
        };
        let (family, mut groups) = family.map_or((None, 0..0), |(it, groups)| (Some(it), groups));
        self.families = Vec::from_iter(family.cloned());
        if shown == Shown::Group {
            (groups, self.families[0].groups) = (index..index + 1, vec![id_text(self.ids[index])]);
        }
        self.keep_groups(groups);
        self.follow_first_group();
        let kept = |kind: Shown| if shown == kind { index..index + 1 } else { 0..0 };
        self.suspicions = self.suspicions[kept(Shown::Suspect)].into();
        self.suspect_ids = self.suspect_ids[kept(Shown::Suspect)].into();
        self.missed = self.missed[kept(Shown::Twin)].into();
        self.twin_ids = self.twin_ids[kept(Shown::Twin)].into();
        self.shown = Some(shown);
        Ok(())
    }

    /// Its kind, and its index among those of that kind.
    fn finding_named(&self, prefix: &str) -> Result<(Shown, usize), Error> {
        let texts = |ids: &[u64]| Vec::from_iter(ids.iter().copied().map(id_text));
        let kinds = [
            (Shown::Family, self.families.iter().map(|family| family.id.clone()).collect()),
            (Shown::Group, texts(&self.ids)),
            (Shown::Suspect, texts(&self.suspect_ids)),
            (Shown::Twin, texts(&self.twin_ids)),
        ];
        let all = kinds.iter().flat_map(|(kind, ids)| ids.iter().zip((0..).map(|at| (*kind, at))));
        let (ids, found): (Vec<_>, Vec<_>) =
            all.filter(|(id, _)| id.starts_with(&prefix.to_ascii_lowercase())).unzip();
        match found.len() {
            0 => Err(Error::new(format!(
                "no finding has an id that starts with `{prefix}`; give the paths and flags of the scan that printed it"
            ))),
            1 => Ok(found[0]),
            count => Err(Error::new(format!(
                "{count} ids start with `{prefix}`, such as {}; give more of one",
                Vec::from_iter(ids.into_iter().take(3).cloned()).join(" and ")
            ))),
        }
    }
}
