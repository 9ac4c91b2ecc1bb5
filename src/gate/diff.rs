//! Works out which of today's tokens an earlier state of the code accounts for.
//!
//! The earlier state is a set of stretches, with one hash for each few tokens. Each hash can vouch for
//! one place only, so moved code is old and a second copy of it is new. Long runs are
//! placed first, exact ones before renamed ones, and in their own file before others.

use std::ops::Range;

use itertools::Itertools;
use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;

use crate::corpus::{Corpus, Span, mix};
use crate::syntax::Marks;

/// Tokens in a block. Baselines store block hashes, so neither this nor the hash may change.
const BLOCK: usize = 6;
/// These bits of a block's hash ignore how parameters are spelt; the rest do not.
const SHAPE_BITS: u32 = 0xffff_fc00;
const ALL_BITS: u32 = u32::MAX;
/// Common blocks have many places, and a run that matters also has rare ones.
const PLACES_TO_TRY: usize = 32;
/// An edit may break this many blocks, and shift the next by this many tokens.
const BROKEN_BLOCKS: usize = 2;
const LARGEST_SHIFT: isize = 12;
/// Up to this many tokens, in the place of so many times more, are a shortening.
const LONGEST_SHORTENING: usize = 60;
const SHORTENING_FACTOR: usize = 4;

/// The bits to compare, whether to look in other files, and the shortest runs to accept in turn.
const ROUNDS: [(u32, bool, &[usize]); 8] = [
    (ALL_BITS, false, &[64, 16, 6]),
    (ALL_BITS, true, &[16, 6]),
    (SHAPE_BITS, false, &[16, 6]),
    (SHAPE_BITS, true, &[16, 6]),
    (ALL_BITS, false, &[2]),
    (ALL_BITS, true, &[2]),
    (SHAPE_BITS, false, &[3]),
    (SHAPE_BITS, true, &[4]),
];

/// A stretch of earlier code.
#[derive(Clone)]
pub(crate) struct Stretch {
    pub path: String,
    pub blocks: Vec<u32>,
    /// How many tokens follow the last whole block, and the block that ends with them. A baseline
    /// does not store it.
    pub tail: Option<(usize, u32)>,
}

impl Stretch {
    pub fn of(corpus: &Corpus, span: Span) -> Stretch {
        let starts = span.range().step_by(BLOCK).take(span.len() / BLOCK);
        let path = corpus.file_at(span.start()).path.clone();
        let tail = span
            .len()
            .checked_sub(BLOCK)
            .map(|last| (span.len() % BLOCK, block_hash(corpus, span.start() + last)));
        Stretch { path, tail, blocks: starts.map(|start| block_hash(corpus, start)).collect() }
    }
}

fn block_hash(corpus: &Corpus, start: usize) -> u32 {
    let (mut shape, mut spelling) = (0, 0);
    for &symbol in &corpus.symbols[start..start + BLOCK] {
        let hash = corpus.alphabet.hash(symbol);
        shape = mix(shape, if symbol.is_parameter() { symbol.class() as u64 } else { hash });
        spelling = mix(spelling, hash);
    }
    ((shape >> 32) as u32 & SHAPE_BITS) | ((spelling >> 54) as u32 & !SHAPE_BITS)
}

/// For each token of `spans` in turn, whether `old` accounts for it.
pub(super) fn accounted_for(
    corpus: &Corpus,
    spans: &[Span],
    old: &[Stretch],
    across_files: bool,
) -> Vec<bool> {
    laid_over(corpus, spans, old, across_files).0
}

/// Also counts the stretches of which most is nowhere.
pub(super) fn laid_over(
    corpus: &Corpus,
    spans: &[Span],
    old: &[Stretch],
    across_files: bool,
) -> (Vec<bool>, usize) {
    let mut today = Today::of(corpus, spans);
    let mut placed: Vec<Vec<Option<usize>>> =
        old.iter().map(|stretch| vec![None; stretch.blocks.len()]).collect();
    let mut by_pair = [ALL_BITS, SHAPE_BITS]
        .map(|bits| Pairs::of(if old.is_empty() { Vec::new() } else { today.sorted_pairs(bits) }));
    for (bits, anywhere, shortest_runs) in
        ROUNDS.into_iter().filter(|round| across_files || !round.1)
    {
        let pairs = &mut by_pair[usize::from(bits == SHAPE_BITS)];
        for &shortest in shortest_runs {
            for (stretch, placed) in old.iter().zip(&mut placed) {
                let own_file =
                    today.by_path.get(stretch.path.as_str()).cloned().unwrap_or_default();
                let within = if anywhere { 0..today.blocks.len() } else { own_file };
                today.place_runs(&stretch.blocks, placed, pairs, &Round { bits, within, shortest });
            }
        }
    }
    for (stretch, placed) in old.iter().zip(&mut placed) {
        today.bridge_edits(&stretch.blocks, placed);
        today.place_tail(stretch, placed);
    }
    placed.iter().for_each(|placed| today.excuse_shortenings(placed));
    let is_gone = |placed: &&Vec<Option<usize>>| 2 * placed.iter().flatten().count() < placed.len();
    (today.is_old, placed.iter().filter(is_gone).count())
}

/// The parts of `spans` whose tokens have a true verdict. There is one for each token in turn.
pub(super) fn runs(spans: &[Span], verdicts: impl IntoIterator<Item = bool>) -> Vec<Span> {
    let (mut runs, mut verdicts) = (Vec::new(), verdicts.into_iter());
    for span in spans {
        let tokens = span.range().zip(&mut verdicts).filter(|token| token.1);
        let join =
            |a: Span, b: Span| if a.end() == b.start() { Ok(a.hull(b)) } else { Err((a, b)) };
        runs.extend(tokens.map(|(at, _)| Span::at(at, 1)).coalesce(join));
    }
    runs
}

struct Today<'a> {
    /// The block that starts at each token, if its span has room for one.
    blocks: Vec<Option<u32>>,
    is_old: Vec<bool>,
    marks: Vec<Marks>,
    by_path: FxHashMap<&'a str, Range<usize>>,
}

/// Each two blocks in a row with their place, sorted.
struct Pairs {
    entries: Vec<(u64, usize)>,
    /// How many entries from each one on are known to be taken. Without it, repetitive code would
    /// be looked through again for every block.
    taken: Vec<u32>,
}

impl Pairs {
    fn of(entries: Vec<(u64, usize)>) -> Pairs {
        Pairs { taken: vec![0; entries.len()], entries }
    }

    /// The first few places with this key that are not yet old.
    fn free_places(&mut self, key: u64, within: &Range<usize>, is_old: &[bool]) -> Vec<usize> {
        let (mut places, end) = (Vec::new(), (key, within.end));
        let mut at = self.entries.partition_point(|&entry| entry < (key, within.start));
        let mut taken_from = at;
        while let Some(&(_, place)) =
            self.entries.get(at).filter(|&&entry| entry < end && places.len() < PLACES_TO_TRY)
        {
            if is_old[place] {
                at += self.taken[at].max(1) as usize;
                self.taken[taken_from] = (at - taken_from) as u32;
            } else {
                places.push(place);
                at += 1;
                taken_from = at;
            }
        }
        places
    }
}

struct Round {
    bits: u32,
    within: Range<usize>,
    shortest: usize,
}

fn pair(first: u32, second: u32, bits: u32) -> u64 {
    u64::from(first & bits) << 32 | u64::from(second & bits)
}

impl<'a> Today<'a> {
    fn of(corpus: &'a Corpus, spans: &[Span]) -> Self {
        let (mut blocks, mut by_path) = (Vec::new(), FxHashMap::default());
        for span in spans.iter().filter(|span| !span.is_empty()) {
            let path = corpus.file_at(span.start()).path.as_str();
            by_path.entry(path).or_insert(blocks.len()..0).end = blocks.len() + span.len();
            blocks.extend(
                span.range().map(|at| (at + BLOCK <= span.end()).then(|| block_hash(corpus, at))),
            );
        }
        let marks = spans.iter().flat_map(|span| &corpus.marks[span.range()]).copied().collect();
        Today { is_old: vec![false; blocks.len()], marks, blocks, by_path }
    }

    fn sorted_pairs(&self, bits: u32) -> Vec<(u64, usize)> {
        let at = |place: usize| {
            Some((pair(self.blocks[place]?, (*self.blocks.get(place + BLOCK)?)?, bits), place))
        };
        let mut pairs: Vec<_> = (0..self.blocks.len()).filter_map(at).collect();
        pairs.par_sort_unstable();
        pairs
    }

    fn is_free_for(&self, place: usize, block: u32, bits: u32) -> bool {
        self.blocks.get(place).copied().flatten().is_some_and(|here| (here ^ block) & bits == 0)
            && !self.is_old[place]
            && !self.is_old[place + BLOCK - 1]
    }

    fn claim(&mut self, place: usize) -> Option<usize> {
        self.is_old[place..place + BLOCK].fill(true);
        Some(place)
    }

    fn place_runs(
        &mut self,
        blocks: &[u32],
        placed: &mut [Option<usize>],
        pairs: &mut Pairs,
        round: &Round,
    ) {
        for first in 0..(blocks.len() + 1).saturating_sub(round.shortest) {
            if placed[first..first + round.shortest].iter().any(Option::is_some) {
                continue;
            }
            let key = pair(blocks[first], blocks[first + 1], round.bits);
            let run_from = |place: usize| {
                let fits = |&(block, place): &(usize, usize)| {
                    placed[block].is_none() && self.is_free_for(place, blocks[block], round.bits)
                };
                (first..blocks.len()).zip((place..).step_by(BLOCK)).take_while(fits).count()
            };
            let longest = pairs
                .free_places(key, &round.within, &self.is_old)
                .into_iter()
                .map(|place| (run_from(place), place))
                .min_by_key(|&(run, _)| std::cmp::Reverse(run));
            if let Some((run, place)) = longest.filter(|&(run, _)| run >= round.shortest) {
                (0..run).for_each(|step| placed[first + step] = self.claim(place + step * BLOCK));
            }
        }
    }

    /// Places single blocks beside placed ones, so that a small edit costs only the blocks it touches.
    fn bridge_edits(&mut self, blocks: &[u32], placed: &mut [Option<usize>]) {
        let forwards = (0..blocks.len()).map(|block| (block, 1));
        for (block, direction) in forwards.chain((0..blocks.len()).rev().map(|block| (block, -1))) {
            if placed[block].is_some() {
                continue;
            }
            let expected = (1..=BROKEN_BLOCKS as isize + 1).find_map(|steps| {
                let neighbour = (*placed.get(block.checked_add_signed(-direction * steps)?)?)?;
                neighbour.checked_add_signed(direction * steps * BLOCK as isize)
            });
            let Some(expected) = expected else { continue };
            let shifts = (0..=LARGEST_SHIFT).flat_map(|shift| [shift, -shift]);
            let mut places = shifts.filter_map(|shift| expected.checked_add_signed(shift));
            let bits = |place: usize| if place == expected { SHAPE_BITS } else { ALL_BITS };
            let is_free = |&place: &usize| self.is_free_for(place, blocks[block], bits(place));
            if let Some(place) = places.find(is_free) {
                placed[block] = self.claim(place);
            }
        }
    }

    fn place_tail(&mut self, stretch: &Stretch, placed: &[Option<usize>]) {
        if let (Some((length, block)), Some(&Some(last))) = (stretch.tail, placed.last())
            && self.blocks.get(last + length) == Some(&Some(block))
        {
            self.claim(last + length);
        }
    }

    /// A few statements in the place of many, as when a helper is called instead, remove duplication
    /// even if other callers look the same.
    fn excuse_shortenings(&mut self, placed: &[Option<usize>]) {
        let placed =
            placed.iter().enumerate().filter_map(|(block, place)| Some((block, (*place)?)));
        for ((block, place), (next_block, next_place)) in placed.tuple_windows() {
            let (removed, added) = (BLOCK * (next_block - block - 1), place + BLOCK..next_place);
            let is_bound = |marks: &Marks| marks.intersects(Marks::DEFINITION_BOUND);
            let is_short =
                (1..=LONGEST_SHORTENING.min(removed / SHORTENING_FACTOR)).contains(&added.len());
            if is_short && !self.marks[added.clone()].iter().any(is_bound) {
                self.is_old[added].fill(true);
            }
        }
    }
}
