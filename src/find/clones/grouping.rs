//! Gathers matches into groups of one reference and its copies.
//!
//! Matches whose regions nearly coincide join one group. That gives up fewer than
//! `Detector::negligible` tokens of any match.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::{CloneGroup, Detector, Match, Member};
use crate::corpus::Span;
use crate::matching::join::{Slider, Tally};

pub(super) const MOST_NEGLIGIBLE: usize = 16;
/// Members are looked up by their start, rounded to this.
const GRID: usize = 2 * MOST_NEGLIGIBLE;

struct Cluster {
    /// The length of the match that started it. Member positions are aligned with that match.
    full_length: usize,
    /// The part of that length which all members have.
    core: Span,
    reference: usize,
    /// Each member's aligned start, and the region that it matched before any shrinking.
    members: BTreeMap<usize, Span>,
}

impl Cluster {
    fn region(&self, member: usize) -> Span {
        Span::at(member + self.core.start(), self.core.len())
    }

    fn note(&mut self, sides: [(usize, Span); 2]) {
        for (member, side) in sides {
            let matched = self.members.entry(member).or_insert(side);
            *matched = matched.hull(side);
        }
    }
}

pub(super) fn gather(detector: &Detector, mut matches: Vec<Match>) -> Vec<CloneGroup> {
    matches.par_sort_unstable_by_key(|found| (Reverse(found.len()), *found));
    let mut gatherer = Gatherer {
        detector,
        tally: Tally::new(detector.text.parameters),
        clusters: Vec::new(),
        by_start: FxHashMap::default(),
    };
    matches.into_iter().for_each(|found| gatherer.add(found));
    let group = |cluster: Cluster| {
        let member = |(&start, &matched): (&usize, &Span)| Member {
            matched,
            ..Member::at(cluster.region(start))
        };
        let (mut reference, copies): (Vec<_>, Vec<_>) =
            cluster.members.iter().partition(|(start, _)| **start == cluster.reference);
        CloneGroup {
            reference: member(reference.remove(0)),
            copies: copies.into_iter().map(member).collect(),
        }
    };
    gatherer.clusters.into_iter().map(group).collect()
}

struct Gatherer<'a> {
    detector: &'a Detector<'a>,
    tally: Tally,
    clusters: Vec<Cluster>,
    /// Each cluster and member, by the member's start.
    by_start: FxHashMap<usize, Vec<(usize, usize)>>,
}

impl Gatherer<'_> {
    fn add(&mut self, found: Match) {
        let [left, right] = found.sides();
        for (known, newcomer) in [(left, right), (right, left)] {
            let earliest = known.start().saturating_sub(self.detector.negligible());
            let cells = (earliest / GRID..=known.start() / GRID)
                .filter_map(|cell| self.by_start.get(&cell));
            let near: Vec<_> = cells
                .flatten()
                .copied()
                .filter(|&(cluster, member)| {
                    let full_length = self.clusters[cluster].full_length;
                    Span::at(member, full_length).contains(known)
                        && full_length - known.len() < self.detector.negligible()
                })
                .collect();
            if near.into_iter().any(|(cluster, member)| self.join(cluster, member, known, newcomer))
            {
                return;
            }
        }
        for side in [left, right] {
            self.by_start
                .entry(side.start() / GRID)
                .or_default()
                .push((self.clusters.len(), side.start()));
        }
        self.clusters.push(Cluster {
            full_length: found.len(),
            core: Span::at(0, found.len()),
            reference: left.start(),
            members: [left, right].into_iter().map(|side| (side.start(), side)).collect(),
        });
    }

    /// Tries to add `newcomer` to the cluster that has its partner `known` as `member`.
    fn join(&mut self, index: usize, member: usize, known: Span, newcomer: Span) -> bool {
        let (detector, cluster) = (self.detector, &mut self.clusters[index]);
        let offset = known.start() - member;
        let Some(start) = newcomer.start().checked_sub(offset) else { return false };
        if cluster.members.contains_key(&start) {
            cluster.note([(member, known), (start, newcomer)]);
            return true;
        }
        let core = Span::new(
            offset.max(cluster.core.start()),
            (offset + known.len()).min(cluster.core.end()),
        );
        let mut neighbours =
            cluster.members.range((start + 1).saturating_sub(core.len())..start + core.len());
        if neighbours.next().is_some() {
            return false;
        }
        let mut still_matches = |copy: usize| {
            is_clean_match(
                detector,
                &mut self.tally,
                [cluster.reference, copy].map(|m| Span::at(m + core.start(), core.len())),
            )
        };
        let is_as_found = member == cluster.reference && core.len() == known.len();
        let may_shrink = || {
            !detector.corpus.has_definition_ends(cluster.region(cluster.reference))
                && core.len() >= detector.min_len()
                && cluster.full_length - core.len() < detector.negligible()
        };
        let mut copies = cluster.members.keys().filter(|&&copy| copy != cluster.reference);
        let fits = (core == cluster.core || may_shrink())
            && (is_as_found || still_matches(start))
            && (core == cluster.core || copies.all(|&copy| still_matches(copy)));
        if fits {
            cluster.core = core;
            cluster.note([(member, known), (start, newcomer)]);
            self.by_start.entry(start / GRID).or_default().push((index, start));
        }
        fits
    }
}

/// Whether two regions match, and unless the scan is raw, also end where a reported match may.
pub(super) fn is_clean_match(detector: &Detector, tally: &mut Tally, sides: [Span; 2]) -> bool {
    let [left, right] = sides.map(|side| &detector.text.symbols[side.range()]);
    let (mut slider, all) = (Slider::new(tally, left, right), 0..left.len());
    let (is_verbatim, is_end) = (left == right, |&at: &usize| at == 0 || at == left.len() - 1);
    sides[0].overlap(sides[1]) == 0
        && (is_verbatim || slider.is_within(all.clone(), detector.k()))
        && (detector.settings.raw
            || Bounds::new(detector.corpus, sides.map(Span::start)).needs_no_cut(&all)
                && (is_verbatim || !slider.mismatches(all).iter().any(is_end)))
}
