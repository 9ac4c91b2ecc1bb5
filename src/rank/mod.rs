//! Gathers groups into families, each of them one job for a maintainer, and orders those by what
//! they cost. docs/order.md has the rules.

mod copied_files;
mod cost;
mod gather;
mod history;
mod title;

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use cost::{Cost, Tier};
pub(crate) use history::History;

use crate::corpus::{Corpus, FileId, Span};
use crate::detect::CloneGroup;
use copied_files::CopiedFiles;
use gather::Gathered;

/// A family costs between what its first group does (0) and what all of its groups do (1).
const WEIGHT_OF_WHOLE: f64 = 0.5;

pub(crate) struct Ranked {
    /// Indices into the findings, the one to look at first.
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
    score: f64,
}

/// Most worth doing first.
pub(crate) fn families(corpus: &Corpus, findings: &[CloneGroup], history: &History) -> Vec<Ranked> {
    let files = CopiedFiles::of(corpus, findings);
    let costs: Vec<Cost> =
        findings.par_iter().map(|finding| Cost::of(corpus, finding, history)).collect();
    let rank = |Gathered { mut groups, copied, job }: Gathered| {
        let members: Vec<&CloneGroup> = groups.iter().map(|&group| &findings[group]).collect();
        let title = title::title(corpus, &members, job.map(|job| &files.jobs[job]));
        let (first, tier) = (groups[0], groups.iter().map(|&group| costs[group].tier).min());
        let (mut removed, mut score) = (Removed::default(), 0.0);
        for &group in &groups {
            let share = removed.add(corpus, &findings[group]);
            score += if Some(costs[group].tier) == tier {
                share * costs[group].with_history()
            } else {
                0.0
            };
        }
        // The title names the first group, or the copied files, so the lead is of those.
        let named = groups[..copied.max(1)].to_vec();
        let order =
            |&group: &usize| (costs[group].tier, Reverse(costs[group].with_history().to_bits()));
        let is_lead = |&group: &usize| {
            Some(costs[group].tier) == tier
                && job.is_none_or(|job| files.jobs[job].is_named_for(corpus, &findings[group]))
        };
        let lead = named.into_iter().filter(is_lead).min_by_key(order);
        groups.sort_by_key(|group| (Some(*group) != lead, order(group)));
        let cost = costs[groups[0]];
        let score = score.powf(WEIGHT_OF_WHOLE) * cost.with_history().powf(1.0 - WEIGHT_OF_WHOLE);
        let mirror = job.and_then(|job| Some(files.jobs[job].mirror.as_ref()?.0.clone()));
        Ranked { cost, groups, first, title, mirror, lines: removed.0.len(), score }
    };
    let mut families: Vec<Ranked> =
        gather::gather(corpus, findings, &files).into_par_iter().map(rank).collect();
    let mut times_used = FxHashMap::<String, usize>::default();
    families.iter().for_each(|family| *times_used.entry(family.title.clone()).or_default() += 1);
    for family in families.iter_mut().filter(|family| times_used[&family.title] > 1) {
        let start = findings[family.first].reference.span.start();
        let file = corpus.file_at(start);
        family.title += &format!(" at {}:{}", file.path, file.place(start).0.line);
    }
    families.sort_by(|a, b| {
        a.cost.tier.cmp(&b.cost.tier).then(b.score.total_cmp(&a.score)).then(a.first.cmp(&b.first))
    });
    families
}

/// The lines that go if each group keeps one member.
#[derive(Default)]
struct Removed(FxHashSet<(FileId, u32)>);

impl Removed {
    /// Returns the share of the group's lines that no earlier group has removed.
    fn add(&mut self, corpus: &Corpus, finding: &CloneGroup) -> f64 {
        let lines = |span: Span| {
            let (id, file) = (corpus.file_id(span.start()), corpus.file_at(span.start()));
            file.counted_lines(span).map(move |line| (id, line))
        };
        let gone = |span: &Span| lines(*span).filter(|line| self.0.contains(line)).count();
        let regions = finding.members().map(|member| member.span);
        let kept = regions.clone().min_by_key(gone);
        let (before, mut all) = (self.0.len(), 0);
        for line in regions.filter(|&region| Some(region) != kept).flat_map(lines) {
            self.0.insert(line);
            all += 1;
        }
        (self.0.len() - before) as f64 / f64::from(all.max(1))
    }
}
