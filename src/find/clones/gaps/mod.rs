//! Clones in several pieces under one bijection. docs/reference/scans.md says what is guaranteed.
//!
//! A chain is grown from each match without gaps, and from a seed in each pair of blocks that look
//! alike. It is then checked exactly, and so are the two functions that it lies in.

mod attach;
mod blocks;
mod check;
mod functions;
mod parameters;
mod pieces;
mod votes;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Detector, Focus, Match};
use crate::align::{self, Aligner};
use crate::corpus::{Corpus, File, Span};
use crate::find::index::{Likeness, Question};
use crate::matching::sieve::Tolerance;
use crate::parallel::map_costliest_first;
use crate::progress::Progress;
use crate::syntax::Marks;
pub(super) use attach::add_to;
use blocks::Blocks;
use functions::Judge;
pub(super) use parameters::Parameters;
use votes::{Ballots, Voter};

/// Long chains are counted for stretches of this many tokens.
const STRETCH: usize = 64;

/// The pieces of one clone, in order. The side that comes first in the corpus is the left.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Chain(Vec<Match>);

impl Chain {
    fn sides(&self) -> [Span; 2] {
        align::sides(&self.0)
    }
}

/// Asks the index for the files that are most like each statement in `spans`. `None` if those are too many.
pub(super) fn questions<'a>(
    corpus: &Corpus,
    spans: impl Iterator<Item = &'a Span>,
    min_len: usize,
) -> Option<Vec<Box<dyn Question>>> {
    let seeding = &Parameters::DEFAULT.seeds;
    let length = seeding.length_in_index.min(min_len);
    let starts_pattern = |&at: &usize| {
        corpus.marks[at].intersects(Marks::STATEMENT_START)
            && at + length <= corpus.file_at(at).span.end()
    };
    let starts: Vec<usize> = spans.flat_map(|span| span.range()).filter(starts_pattern).collect();
    let tolerance = Tolerance { length, k: 0, reach: seeding.longest_block };
    (starts.len() <= seeding.most_in_index)
        .then(|| Likeness::of(corpus, starts, tolerance, seeding.files_from_index))
}

/// Sorted, and no two with the same sides.
pub(super) fn find(
    detector: &Detector,
    gapless: &[Match],
    focus: Option<&dyn Focus>,
    progress: &dyn Progress,
) -> Vec<Chain> {
    if detector.settings.max_gap == 0 {
        return Vec::new();
    }
    let blocks = Blocks::of(detector);
    let mut by_file: FxHashMap<Span, Vec<Match>> = FxHashMap::default();
    for &found in gapless {
        let [left, right] = found.sides();
        let own = if focus.is_none_or(|focus| focus.makes_new(right)) { right } else { left };
        by_file.entry(detector.corpus.file_at(own.start()).span).or_default().push(found);
    }
    let in_set = |files| find_in_set(detector, &blocks, files, &by_file, focus, progress);
    let mut chains: Vec<Chain> = detector.corpus.language_sets().flat_map(in_set).collect();
    chains.retain(|chain| detector.wanted.has_pair(chain.sides()));
    chains.sort_by_cached_key(|chain| (chain.sides(), Reverse(align::length(&chain.0))));
    chains.dedup_by_key(|chain| chain.sides());
    chains
}

fn find_in_set(
    detector: &Detector,
    blocks: &Blocks,
    files: &[File],
    gapless: &FxHashMap<Span, Vec<Match>>,
    focus: Option<&dyn Focus>,
    progress: &dyn Progress,
) -> Vec<Chain> {
    let swept = detector.files_to_sweep(files, focus);
    if swept.is_empty() {
        return Vec::new();
    }
    progress.start("gaps", swept.len() as u64);
    let (seeding, marks) = (&detector.parameters.gaps.seeds, &detector.corpus.marks);
    let seed_length = detector.scaled(seeding.length).max(seeding.shortest);
    let is_seed = |position: usize| {
        let last = marks.get(position + seed_length - 1);
        let is_at_bound = |last: &Marks| {
            marks[position].intersects(Marks::STATEMENT_START)
                || last.intersects(Marks::STATEMENT_END)
        };
        let fits = |block: usize| position + seed_length <= blocks.segment_ends[block];
        last.is_some_and(is_at_bound) && blocks.at(position).is_some_and(fits)
    };
    let taps: Vec<usize> = (0..seed_length).collect();
    let index = &detector.index(&taps, files, is_seed, focus.map(|_| &swept[..]));
    let voter = Voter { detector, blocks, index, seed_length, looks_ahead: focus.is_some() };

    let search_file = |(aligner, ballots): &mut (Aligner, Ballots), file: usize| {
        progress.advance(1);
        if progress.is_cancelled() {
            return Vec::new();
        }
        let mut grower = Grower::new(detector, swept[file]);
        let mut seeds = gapless.get(&swept[file]).cloned().unwrap_or_default();
        seeds.sort_by_key(|seed| Reverse(seed.len()));
        let may_be_new = |&block: &usize| {
            let (span, reach) = (blocks.spans[block], detector.min_len());
            let around = Span::new(span.start().saturating_sub(reach), span.end() + reach);
            focus.is_none_or(|focus| focus.may_be_new_within(around))
        };
        let own_blocks = blocks.within(swept[file]).filter(may_be_new);
        let voted = own_blocks.flat_map(|block| voter.seeds(block, ballots));
        let is_wanted = |chain: &Chain| {
            focus.is_none_or(|focus| chain.sides().iter().any(|&side| focus.makes_new(side)))
        };
        let chains = seeds.into_iter().chain(voted).flat_map(|seed| grower.grow(seed, aligner));
        chains.filter(is_wanted).collect()
    };
    let cost = |file: usize| swept[file].len() as u64;
    let max_gap = detector.settings.max_gap as usize;
    let scratch = || (Aligner::new(&detector.text, marks, max_gap), Ballots::default());
    map_costliest_first(swept.len(), cost, scratch, search_file).concat()
}

/// Grows the seeds of one file, and none twice.
struct Grower<'a> {
    detector: &'a Detector<'a>,
    file: Span,
    /// The left sides of the pieces so far, by the distance between the sides and by stretch.
    tried: FxHashMap<(usize, usize), Span>,
    long_chains: Vec<u8>,
    judge: Judge<'a>,
}

impl<'a> Grower<'a> {
    fn new(detector: &'a Detector, file: Span) -> Self {
        let long_chains = vec![0; file.len().div_ceil(STRETCH)];
        let judge = Judge::new(detector);
        Grower { detector, file, tried: FxHashMap::default(), long_chains, judge }
    }

    fn grow(&mut self, seed: Match, aligner: &mut Aligner) -> Vec<Chain> {
        let (detector, sides) = (self.detector, seed.sides());
        let seeding = &detector.parameters.gaps.seeds;
        let own = usize::from(self.file.contains(sides[1]));
        let (distance, middle) =
            (sides[1].start() - sides[0].start(), sides[0].start() + seed.len() / 2);
        let stretch = |position: usize| (position - self.file.start()) / STRETCH;
        let is_tried = |left: &Span| left.range().contains(&middle);
        // A repeat is grown for one period each way.
        let limit = |side: Span| {
            let segment = detector.windows.segment_at(side.start()).filter(|s| s.contains(side))?;
            let reach =
                if segment.contains(sides[0].hull(sides[1])) { distance } else { segment.len() };
            let start = side.start().saturating_sub(reach).max(segment.start());
            Some(Span::new(start, segment.end().min(side.end() + reach)))
        };
        if self.tried.get(&(distance, middle / STRETCH)).is_some_and(is_tried)
            || self.long_chains[stretch(sides[own].start())] >= seeding.most_long_chains
        {
            return Vec::new();
        }
        let Some(limits) = limit(sides[0]).zip(limit(sides[1])) else { return Vec::new() };
        let grown = aligner.grow(seed, limits.into());

        for [left, right] in grown.iter().map(|piece| piece.sides()) {
            for stretch in left.start() / STRETCH..=(left.end() - 1) / STRETCH {
                let key = (right.start().wrapping_sub(left.start()), stretch);
                self.tried.entry(key).and_modify(|tried| *tried = tried.hull(left)).or_insert(left);
            }
        }
        let reached = align::sides(&grown)[own];
        if reached.len() >= seeding.long_chain {
            let counts =
                &mut self.long_chains[stretch(reached.start())..=stretch(reached.end() - 1)];
            counts.iter_mut().for_each(|count| *count = count.saturating_add(1));
        }
        let mut chains = match reached.len() < detector.min_len() || grown.len() == 1 {
            true => Vec::new(),
            false => check::verified(detector, aligner.refine(&grown)),
        };
        chains.extend(self.judge.whole(aligner, seed, &grown, &chains));
        chains
    }
}
