//! Puts each group into one family.
//!
//! Groups come largest first. A family only grows by code that is much like its first group, so a
//! small idiom that two jobs both use cannot join them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::copied_files::CopiedFiles;
use super::member_files;
use crate::corpus::{Corpus, FileId, Span};
use crate::find::clones::CloneGroup;

/// A region is sampled this often for the functions that it lies in. Outside them, a stretch of this
/// many tokens stands for one.
const STEP: usize = 16;
/// A function lists this many families, the largest.
const MOST_OWNERS: usize = 8;
/// Two regions are the same code if they share this much of the longer.
const SAME_CODE_PERCENT: usize = 60;

pub(super) struct Gathered {
    /// Indices into all groups: those between copied files, then the others, each longest first.
    pub groups: Vec<usize>,
    /// If it is made of copied files.
    pub set: Option<usize>,
}

struct Gatherer<'a> {
    corpus: &'a Corpus,
    groups: &'a [CloneGroup],
    families: Vec<Gathered>,
    /// The families that have code in each function, with the regions that others may be copies of.
    owners: FxHashMap<Span, Vec<(usize, Vec<Span>)>>,
    /// The families of functions, by the files of their first group.
    by_files: FxHashMap<BTreeSet<FileId>, usize>,
}

pub(super) fn gather(corpus: &Corpus, groups: &[CloneGroup], files: &CopiedFiles) -> Vec<Gathered> {
    let order = (0..groups.len()).sorted_by_key(|&at| Reverse(groups[at].reference.span.len()));
    let (families, owners, by_files) = Default::default();
    let mut gatherer = Gatherer { corpus, groups, families, owners, by_files };
    let (mut by_set, mut rest) = (FxHashMap::default(), Vec::new());
    for number in order {
        match files.set_of(corpus, &groups[number]) {
            Some(set) => {
                let family = *by_set.entry(set).or_insert_with(|| gatherer.start(Some(set)));
                gatherer.add(family, number, true);
            }
            None => rest.push(number),
        }
    }
    for number in rest {
        let (family, grows) = gatherer
            .family_for(&groups[number])
            .unwrap_or_else(|| (gatherer.beside(&groups[number]), true));
        gatherer.add(family, number, grows);
    }
    gatherer.families
}

impl Gatherer<'_> {
    fn start(&mut self, set: Option<usize>) -> usize {
        self.families.push(Gathered { groups: Vec::new(), set });
        self.families.len() - 1
    }

    /// The family of a longer group between the same files, or a new one.
    fn beside(&mut self, group: &CloneGroup) -> usize {
        let files = BTreeSet::from_iter(member_files(self.corpus, group));
        let earlier = self.by_files.get(&files).copied().filter(|_| files.len() > 1);
        earlier.unwrap_or_else(|| {
            self.by_files.insert(files, self.families.len());
            self.start(None)
        })
    }

    fn functions_of(&self, region: Span) -> Vec<Span> {
        let function = |at: usize| {
            let innermost = self.corpus.definitions_around(at).next();
            innermost.map_or(Span::at(at - at % STEP, STEP), |found| found.span)
        };
        region.range().skip(region.len().min(STEP) / 2).step_by(STEP).map(function).collect()
    }

    fn add(&mut self, family: usize, number: usize, grows: bool) {
        self.families[family].groups.push(number);
        for member in self.groups[number].members().filter(|_| grows) {
            for function in self.functions_of(member.span).into_iter().dedup() {
                let owners = self.owners.entry(function).or_default();
                if let Some((_, regions)) = owners.iter_mut().find(|owner| owner.0 == family) {
                    regions.extend((regions.len() < MOST_OWNERS).then_some(member.span));
                } else if owners.len() < MOST_OWNERS {
                    owners.push((family, vec![member.span]));
                }
            }
        }
    }

    /// The family that has most of a group's members, or else one whose main code the group is
    /// another copy of. With it comes whether the family grows by the group's other members.
    fn family_for(&self, group: &CloneGroup) -> Option<(usize, bool)> {
        let (mut inside, mut same_code) = (Vec::new(), Vec::new());
        for region in group.members().map(|member| member.span) {
            let functions = self.functions_of(region);
            let mut families = Vec::new();
            for (family, regions) in
                functions.iter().filter_map(|function| self.owners.get(function)).flatten()
            {
                let first = &self.groups[self.families[*family].groups[0]];
                let is_same = |other: &Span| {
                    100 * other.overlap(region) >= SAME_CODE_PERCENT * other.len().max(region.len())
                };
                let is_main = 2 * region.len() >= first.reference.span.len();
                same_code.extend((is_main && regions.iter().any(is_same)).then_some(*family));
                families.push(*family);
            }
            let counts = families.into_iter().sorted_unstable().dedup_with_count();
            let mostly = counts.filter(|&(count, _)| 2 * count >= functions.len());
            inside.extend(mostly.map(|(_, family)| family));
        }
        let counts = inside.into_iter().sorted_unstable().dedup_with_count();
        let most = counts.max_by_key(|&(count, family)| (count, Reverse(family)));
        let most = most.filter(|&(count, _)| 2 * count > group.copies.len() + 1);
        let family = most.map(|(_, family)| family).or(same_code.iter().min().copied())?;
        Some((family, same_code.contains(&family)))
    }
}
