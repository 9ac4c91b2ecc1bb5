//! Puts a report's groups in the order of their families, and narrows it to some of them.

use super::wording::{each_counted, thousands};
use super::{Family, Report, Shown, timeline};
use crate::Error;
use crate::corpus::mix;
use crate::find::clones::CloneGroup;
use crate::find::rank::{self, History, Ranked, Saving, Tier};

/// Below this share, a family says that it holds it back.
const LITTLE_SUBSTANCE: f64 = 0.5;
/// So many families are compared beyond their first group.
const LEADING: usize = 20;
/// Keeps a family's id apart from that of its first group.
const FAMILY_SALT: u64 = 0x6661_6d69_6c79;

/// The size comes first.
fn reasons(
    family: &Ranked,
    lead: &CloneGroup,
    beyond: Option<String>,
    past: &History,
) -> Vec<String> {
    let Saving { tier, substance, differences, .. } = family.saving;
    let (tokens, places) = (thousands(lead.reference.span.len()), lead.copies.len() + 1);
    let more = [
        (differences.unwrap_or(0), "difference", "differences"),
        (family.groups.len() - 1, "more clone", "more clones"),
    ];
    let size = [vec![format!("{tokens} tokens in {places} places")], each_counted(&more)].concat();
    let in_step = family.timeline.as_ref().and_then(|timeline| timeline::in_brief(timeline, past));
    let held_back = [
        (tier == Tier::Tests, "in tests"),
        (tier == Tier::Examples, "copies in examples, vendored code or tests"),
        (substance < LITTLE_SUBSTANCE && !family.is_worth_it(), "much is data or repeats"),
    ];
    let held_back = held_back.into_iter().filter(|reason| reason.0).map(|reason| reason.1.into());
    std::iter::once(size.join(", ")).chain(beyond).chain(in_step).chain(held_back).collect()
}

fn id_text(id: u64) -> String {
    format!("{id:016x}")
}

impl Report {
    pub(super) fn rank(&mut self, is_by_history: bool) {
        let history = &self.history;
        let mut ranked =
            rank::families(&self.scanned, &self.groups, is_by_history.then_some(history));
        if self.is_only_new {
            // The gate has put its findings in order.
            ranked.iter_mut().for_each(|family| family.groups.sort_unstable());
            ranked.sort_by_key(|family| family.groups[0]);
        }
        let why = |place: usize, family: &Ranked| {
            let lead = &self.groups[family.groups[0]];
            let is_listed = place < LEADING && !self.is_only_new;
            let beyond = is_listed.then(|| self.beyond(lead)).flatten();
            reasons(family, lead, beyond, history)
        };
        let family = |(place, family): (usize, &Ranked)| Family {
            id: id_text(mix(self.ids[family.first], FAMILY_SALT).swap_bytes()),
            groups: family.groups.iter().map(|&group| id_text(self.ids[group])).collect(),
            title: family.title.clone(),
            lines: family.lines,
            is_test: family.saving.tier == Tier::Tests,
            is_worth_it: family.is_worth_it(),
            why: why(place, family),
            in_step: timeline::ids_in_step(family.timeline.as_ref(), history),
            is_followed: family.timeline.is_some(),
            timeline: family.timeline.clone(),
        };
        self.families = ranked.iter().enumerate().map(family).collect();
        let in_product = ranked.iter().filter(|one| one.saving.tier == Tier::Own);
        self.mirrored_folders = in_product.filter_map(|family| family.mirror.clone()).collect();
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
        self.unlisted.extend(groups.into_iter().flatten());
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
            Shown::Suspect | Shown::Twin | Shown::Commit | Shown::Mirror(_) | Shown::Gone => None,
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
        self.fails &= shown != Shown::Gone;
        self.shown = Some(shown);
        Ok(())
    }

    pub(crate) fn shows_nothing(&self) -> bool {
        self.shown == Some(Shown::Gone)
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
            0 if prefix.bytes().all(|digit| digit.is_ascii_hexdigit()) => Ok((Shown::Gone, 0)),
            0 => Err(Error::new(format!(
                "`{prefix}` is no id of a finding, and no path of a mirror; an id looks like 3f2a9c01"
            ))),
            1 => Ok(found[0]),
            count => Err(Error::new(format!(
                "{count} ids start with `{prefix}`, such as {}; give more of one",
                Vec::from_iter(ids.into_iter().take(3).cloned()).join(" and ")
            ))),
        }
    }
}
