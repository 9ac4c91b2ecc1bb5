//! Gathers groups into families, each of them one job for a maintainer, and orders those by what
//! they cost. docs/internals/findings.md has the rules.

mod classes;
mod copied_files;
mod cost;
mod gather;
mod history;
mod hunks;
mod timeline;
mod title;
mod variants;

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use cost::{Cost, Tier};
pub(crate) use history::History;
pub(crate) use timeline::{Event, Timeline};
pub(crate) use variants::Variants;

use crate::corpus::{Corpus, FileId, Scanned, Span};
use crate::find::clones::CloneGroup;
use classes::Classes;
use copied_files::CopiedFiles;
use gather::Gathered;

/// A family costs between what its first group does (0) and what all of its groups do (1).
const WEIGHT_OF_WHOLE: f64 = 0.5;
/// So many families have their regions followed through history, each for so many groups that could lead it.
const FOLLOWED_FAMILIES: usize = 60;
const FOLLOWED_GROUPS: usize = 8;
/// A family's cost is multiplied by one more than its commits in step, to this power.
const IN_STEP_POWER: f64 = 1.5;
/// Of the first families, only so many may lie in one file while others wait.
const SCREEN: usize = 10;
const MOST_IN_ONE_FILE: usize = 3;

pub(crate) struct Ranked {
    /// Indices into all groups, the one to look at first.
    pub groups: Vec<usize>,
    /// The group that it grew from, which history has no say in.
    pub first: usize,
    pub title: String,
    /// Two folders that mirror each other, if the family is that.
    pub mirror: Option<[String; 2]>,
    /// What merging would remove.
    pub lines: usize,
    /// Of the first of `groups`.
    pub cost: Cost,
    /// Of the same, if it was followed.
    pub timeline: Option<Timeline>,
    /// The groups that the title fits.
    leads: Vec<usize>,
    score: f64,
}

/// Of `all` groups. Most worth doing first.
pub(crate) fn families(scanned: &Scanned, all: &[CloneGroup], history: &History) -> Vec<Ranked> {
    let corpus = &scanned.corpus;
    let (files, classes) = (CopiedFiles::of(corpus, all), Classes::of(corpus));
    let (gathered, costs): (_, Vec<Cost>) = rayon::join(
        || gather::gather(corpus, all, &files),
        || all.par_iter().map(|group| Cost::of(corpus, group, history)).collect(),
    );
    let rank = |Gathered { mut groups, copied, set }: Gathered| {
        let set = set.map(|set| &files.sets[set]);
        let members: Vec<&CloneGroup> = groups.iter().map(|&group| &all[group]).collect();
        let title = title::title(corpus, &members, set, &classes);
        let (first, tier) = (groups[0], groups.iter().map(|&group| costs[group].tier).min());
        let (mut removed, mut score) = (Removed::default(), 0.0);
        // One family may have most of the groups.
        let lines =
            members.par_iter().with_min_len(16).map(|group| lines_of_members(corpus, group));
        for (&group, lines) in groups.iter().zip(lines.collect::<Vec<_>>()) {
            let share = removed.add(lines);
            if Some(costs[group].tier) == tier {
                score += share * costs[group].with_history();
            }
        }
        // The title names the first group, or the copied files, so the lead is of those.
        let named = groups[..copied.max(1)].iter().copied();
        let order =
            |&group: &usize| (costs[group].tier, Reverse(costs[group].with_history().to_bits()));
        let is_lead = |&group: &usize| {
            Some(costs[group].tier) == tier
                && set.is_none_or(|set| set.is_named_for(corpus, &all[group]))
        };
        let leads = named.filter(is_lead).sorted_by_key(order);
        let mut leads = Vec::from_iter(leads.take(FOLLOWED_GROUPS));
        groups.sort_by_key(|group| (Some(group) != leads.first(), order(group)));
        leads.extend(leads.is_empty().then_some(groups[0]));
        let cost = costs[groups[0]];
        let score = score.powf(WEIGHT_OF_WHOLE) * cost.with_history().powf(1.0 - WEIGHT_OF_WHOLE);
        let mirror = set.and_then(|set| Some(set.mirror.as_ref()?.0.clone()));
        let lines = removed.0.len();
        Ranked { cost, groups, first, title, mirror, lines, timeline: None, leads, score }
    };
    let mut families: Vec<Ranked> = gathered.into_par_iter().map(rank).collect();
    let times_used = families.iter().map(|family| family.title.clone()).counts();
    for family in families.iter_mut().filter(|family| times_used[&family.title] > 1) {
        let start = all[family.first].reference.span.start();
        let file = corpus.file_at(start);
        family.title += &format!(" at {}:{}", file.path, file.place(start).0.line);
    }
    sort(&mut families);
    if !history.commits.is_empty() {
        let followed = families.len().min(FOLLOWED_FAMILIES);
        follow(&mut families[..followed], scanned, all, history, &costs);
        sort(&mut families);
    }
    spread(&mut families, corpus, all);
    families
}

/// The file of each member.
fn member_files(corpus: &Corpus, group: &CloneGroup) -> impl Iterator<Item = FileId> {
    group.members().map(|member| corpus.file_id(member.span.start()))
}

fn sort(families: &mut [Ranked]) {
    families.sort_by(|a, b| {
        a.cost.tier.cmp(&b.cost.tier).then(b.score.total_cmp(&a.score)).then(a.first.cmp(&b.first))
    });
}

/// Puts first the group of each family that was most often edited in step, and counts that in.
fn follow(
    families: &mut [Ranked],
    scanned: &Scanned,
    groups: &[CloneGroup],
    history: &History,
    costs: &[Cost],
) {
    let leads = families.iter().flat_map(|family| &family.leads);
    let leads = Vec::from_iter(leads.map(|&lead| &groups[lead]));
    let mut timelines = history.timelines(scanned, &leads).into_iter();
    let in_step = |timeline: &Option<Timeline>| timeline.iter().flat_map(Timeline::in_step).count();
    for family in families {
        let own = family.leads.iter().zip(timelines.by_ref());
        let Some((lead, timeline)) = own.min_by_key(|(_, timeline)| Reverse(in_step(timeline)))
        else {
            continue;
        };
        family.groups.sort_by_key(|group| group != lead);
        family.score *= (1.0 + in_step(&timeline) as f64).powf(IN_STEP_POWER);
        (family.cost, family.timeline) = (costs[family.groups[0]], timeline);
    }
}

/// Keeps any one file from filling the screen. No family passes one of a higher tier.
fn spread(families: &mut [Ranked], corpus: &Corpus, groups: &[CloneGroup]) {
    let files = |family: &Ranked| {
        FxHashSet::from_iter(member_files(corpus, &groups[family.groups[0]]).take(2))
    };
    let mut times = FxHashMap::<FileId, usize>::default();
    for place in 0..families.len().min(SCREEN) {
        let (rest, tier) = (&families[place..], families[place].cost.tier);
        let has_room = |family: &Ranked| {
            files(family)
                .iter()
                .all(|file| times.get(file).is_none_or(|&times| times < MOST_IN_ONE_FILE))
        };
        let next = rest.iter().take_while(|family| family.cost.tier == tier).position(has_room);
        families[place..=place + next.unwrap_or(0)].rotate_right(1);
        files(&families[place]).into_iter().for_each(|file| *times.entry(file).or_default() += 1);
    }
}

type Line = (FileId, u32);

fn lines_of_members(corpus: &Corpus, group: &CloneGroup) -> Vec<Vec<Line>> {
    let lines = |span: Span| {
        let (id, file) = (corpus.file_id(span.start()), corpus.file_at(span.start()));
        file.lines_of_code(span).into_iter().map(|line| (id, line)).collect()
    };
    group.members().map(|member| lines(member.span)).collect()
}

/// The lines of code that go if each group keeps one member.
#[derive(Default)]
struct Removed(FxHashSet<Line>);

impl Removed {
    /// Returns the share of a group's lines that no earlier group has removed.
    fn add(&mut self, mut regions: Vec<Vec<Line>>) -> f64 {
        let gone =
            |&number: &usize| regions[number].iter().filter(|line| self.0.contains(line)).count();
        regions.swap_remove((0..regions.len()).min_by_key(gone).unwrap_or(0));
        let (before, all) = (self.0.len(), regions.iter().map(Vec::len).sum::<usize>());
        self.0.extend(regions.into_iter().flatten());
        (self.0.len() - before) as f64 / all.max(1) as f64
    }
}
