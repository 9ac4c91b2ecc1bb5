//! Gathers groups into families, each of them one job for a maintainer, and orders those by what
//! they save. docs/internals/findings.md has the rules.

mod copied_files;
mod gather;
mod history;
mod hunks;
mod saving;
mod timeline;
mod title;

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub(crate) use history::History;
pub(crate) use saving::{Saving, Tier};
pub(crate) use timeline::{Event, Timeline};

use crate::corpus::{Corpus, FileId, Scanned, Span};
use crate::find::clones::CloneGroup;
use crate::find::helper::Helpers;
use copied_files::CopiedFiles;
use gather::Gathered;

/// A family that saves fewer lines is not worth a change.
const LEAST_LINES: usize = 8;
/// With history, so many families have their first group followed through it.
const FOLLOWED_FAMILIES: usize = 60;
/// A family's score is multiplied by one more than its commits in step, to this power.
const IN_STEP_POWER: f64 = 1.5;

pub(crate) struct Ranked {
    /// Indices into all groups, the best first.
    pub groups: Vec<usize>,
    /// The group that it grew from.
    pub first: usize,
    pub title: String,
    /// Two folders that mirror each other, if the family is that.
    pub mirror: Option<[String; 2]>,
    /// What merging would remove, less what it would add.
    pub lines: usize,
    /// Of the first of `groups`.
    pub saving: Saving,
    /// Of the same, if it was followed.
    pub timeline: Option<Timeline>,
    score: f64,
}

impl Ranked {
    /// Copies that have been edited together cost work, however few lines they have.
    pub fn is_worth_it(&self) -> bool {
        let was_in_step = self.timeline.iter().flat_map(Timeline::in_step).next().is_some();
        self.saving.is_high() && (self.lines >= LEAST_LINES || was_in_step)
    }
}

/// Of `all` groups. Most worth doing first.
pub(crate) fn families(
    scanned: &Scanned,
    all: &[CloneGroup],
    history: Option<&History>,
) -> Vec<Ranked> {
    let corpus = &scanned.corpus;
    let (files, helpers) = (CopiedFiles::of(corpus, all), Helpers::new(corpus));
    let (gathered, savings): (_, Vec<Saving>) = rayon::join(
        || gather::gather(corpus, all, &files),
        || all.par_iter().map(|group| Saving::of(corpus, &helpers, group)).collect(),
    );
    let rank = |Gathered { mut groups, set }: Gathered| {
        let first = groups[0];
        groups.sort_by_key(|&group| (savings[group].tier, Reverse(savings[group].score.to_bits())));
        let saving = savings[groups[0]];
        let (mut removed, mut lines, mut whole) = (Removed::default(), 0, 0.0);
        let mirror = set.and_then(|set| files.mirrors[set].clone());
        // The job is the files of the best group. What they share with others is only related to it.
        let own_files = FxHashSet::from_iter(member_files(corpus, &all[groups[0]]));
        let is_in_job = |&&group: &&usize| {
            mirror.is_some() || member_files(corpus, &all[group]).all(|it| own_files.contains(&it))
        };
        // One family may have most of the groups.
        let in_job = groups.par_iter().with_min_len(16).filter(is_in_job);
        for (group, regions) in
            in_job.map(|&it| (it, lines_of_members(corpus, &all[it]))).collect::<Vec<_>>()
        {
            let Saving { tier, added_lines, score, .. } = savings[group];
            let (new, share) = removed.add(regions);
            lines += new.saturating_sub(added_lines);
            whole += if tier == saving.tier { share * score } else { 0.0 };
        }
        let title = match &mirror {
            Some(folders) => folders
                .each_ref()
                .map(|it| if it.is_empty() { "./".into() } else { format!("{it}/") })
                .join(" and "),
            None => title::title(corpus, &all[groups[0]], set.is_some() && groups.len() > 1),
        };
        // Between what its best group saves and what all do.
        let score = (whole * saving.score).sqrt();
        Ranked { saving, groups, first, title, mirror, lines, timeline: None, score }
    };
    let mut families: Vec<Ranked> = gathered.into_par_iter().map(rank).collect();
    sort(&mut families);
    if let Some(history) = history {
        let leads = families.iter().take(FOLLOWED_FAMILIES).map(|family| &all[family.groups[0]]);
        let timelines = history.timelines(scanned, &Vec::from_iter(leads));
        for (family, timeline) in families.iter_mut().zip(timelines) {
            let in_step = timeline.iter().flat_map(Timeline::in_step).count();
            let factor = (1.0 + in_step as f64).powf(IN_STEP_POWER);
            (family.score, family.saving.score) =
                (factor * family.score, factor * family.saving.score);
            family.timeline = timeline;
        }
        sort(&mut families);
    }
    families
}

/// The file of each member.
fn member_files(corpus: &Corpus, group: &CloneGroup) -> impl Iterator<Item = FileId> {
    group.members().map(|member| corpus.file_id(member.span.start()))
}

fn sort(families: &mut [Ranked]) {
    families.sort_by_key(|it| {
        (!it.is_worth_it(), it.saving.tier, Reverse(it.score.to_bits()), it.first)
    });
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
    /// Returns how many of a group's lines no earlier group has removed, and what share that is.
    fn add(&mut self, mut regions: Vec<Vec<Line>>) -> (usize, f64) {
        let gone =
            |&number: &usize| regions[number].iter().filter(|line| self.0.contains(line)).count();
        regions.swap_remove((0..regions.len()).min_by_key(gone).unwrap_or(0));
        let (before, all) = (self.0.len(), regions.iter().map(Vec::len).sum::<usize>());
        self.0.extend(regions.into_iter().flatten());
        (self.0.len() - before, (self.0.len() - before) as f64 / all.max(1) as f64)
    }
}
