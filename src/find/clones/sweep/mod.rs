//! Walks each file's seeds and finds matches for them.
//!
//! For `--pairs`, every candidate is followed up. For groups, a seed is done with once it has
//! `MOST_PARTNERS` partners, so a thousand copies cost some thousand matches and not half a million.
//! Candidates come in corpus order, so the copies of one piece of code all find the same first ones.
//!
//! A whole scan tries each pair from its later side, and from the earlier only if the later was crowded.
//! docs/internals/sweep.md explains the algorithm.

mod cover;
mod crowds;
pub(super) mod diagonal;
mod follow;
mod passes;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::Error;
use crate::corpus::{File, Span};
use crate::find::clones::noise::cannot_keep_enough_names;
use crate::find::clones::{Detector, Focus, Match};
use crate::matching::join::{Index, Probe, Survivor};
use crate::parallel::{lock, map_costliest_first};
use crate::progress::Progress;
use follow::{Follower, Scratch, most_partners};
use passes::Pass;

/// A seed that matches overlap but do not contain is crowded after this many times as many of them.
const OVERLAPS_PER_PARTNER: usize = 2;
const BATCH: usize = 256;
/// Pairs have to be held in memory to be sorted, and a large tree has billions.
const MOST_PAIRS: usize = 20_000_000;

/// Which of a seed's candidates are tried.
#[derive(Clone, Copy)]
enum Reach {
    All,
    Earlier,
    Later,
}

impl Reach {
    #[inline]
    fn select(self, position: usize, candidates: &[u32]) -> &[u32] {
        let before = |end: usize| candidates.partition_point(|&other| (other as usize) < end);
        match self {
            Reach::All => candidates,
            Reach::Earlier => &candidates[..before(position)],
            Reach::Later => &candidates[before(position + 1)..],
        }
    }
}

/// A bit for each position whose seed lies in one of the `crowded` spans.
fn crowded_seeds(crowded: &[Span], span: usize, positions: usize) -> Vec<u64> {
    let mut bits = vec![0; positions.div_ceil(64)];
    let starts =
        crowded.iter().flat_map(|crowd| crowd.start()..(crowd.end() + 1).saturating_sub(span));
    starts.for_each(|at| bits[at / 64] |= 1 << (at % 64));
    bits
}

/// The matches among files of one language set, sorted. With a `focus`, only those with a new side.
pub(super) fn find_matches(
    detector: &Detector,
    files: &[File],
    focus: Option<&dyn Focus>,
    progress: &dyn Progress,
) -> Result<Vec<Match>, Error> {
    let swept = detector.files_to_sweep(files, focus);
    if swept.is_empty() {
        return Ok(Vec::new());
    }
    let passes = Pass::plan(detector, swept.iter().map(|file| file.len()).sum());
    let seeds =
        || passes.iter().flat_map(|pass| pass.seeds.seeds.iter().map(move |seed| (pass, seed)));
    progress.start("matching", (seeds().count() * swept.len()) as u64);
    let cost = |file: usize| swept[file].len() as u64;
    let new_scratch = || Scratch::new(detector);

    // Each sweep updates a file's matches where they are, so that no second copy of all is held.
    let by_file = Vec::from_iter(swept.iter().map(|_| Mutex::new(Vec::new())));
    let mut crowded = Vec::new();
    for (pass, seed) in seeds() {
        let (probe, pairs) =
            (Probe::new(&detector.text, &pass.seeds, detector.k()), AtomicUsize::new(0));
        let wanted = |position| pass.has_seed_at(detector, position);
        let mut index = detector.index(seed, files, wanted, focus.map(|_| &swept[..]));
        let sweep_all = |reach: Reach, index: &Index, steps: u64, crowded: &mut Vec<Span>| {
            let sweep_file = |scratch: &mut Scratch, file: usize| {
                let mut known = lock(&by_file[file]);
                let follower = Follower::new(detector, focus, scratch, swept[file], &known);
                let (pairs, was_crowded) = (&pairs, swept[file].overlapping(crowded));
                let mut sweep = Sweep {
                    detector,
                    pass,
                    focus,
                    follower,
                    pairs,
                    was_crowded,
                    crowded: Vec::new(),
                };
                if !progress.is_cancelled() {
                    sweep.run(swept[file], reach, index, &probe);
                }
                progress.advance(steps);
                *known = Vec::from_iter(sweep.follower.found);
                sweep.crowded
            };
            let crowded_by_file = map_costliest_first(swept.len(), cost, new_scratch, sweep_file);
            *crowded = Span::union([std::mem::take(crowded), crowded_by_file.concat()].concat());
        };
        match (focus, detector.settings.pairs) {
            (Some(_), _) => sweep_all(Reach::All, &index, 1, &mut crowded),
            (None, true) => sweep_all(Reach::Later, &index, 1, &mut crowded),
            (None, false) => {
                sweep_all(Reach::Earlier, &index, 1, &mut crowded);
                let bits = crowded_seeds(&crowded, pass.seeds.span, detector.corpus.symbols.len());
                index.keep_candidates(|at| bits[at / 64] >> (at % 64) & 1 != 0);
                drop(bits);
                sweep_all(Reach::Later, &index, 0, &mut crowded);
            }
        }
        progress.check()?;
        if pairs.into_inner() > MOST_PAIRS {
            let remedy = "leave --pairs out, raise --min-len, or scan fewer files";
            return Err(Error::new(format!(
                "--pairs lists at most {MOST_PAIRS} matches, and there are more; {remedy}"
            )));
        }
    }
    let neighbours = crowds::neighbours(detector, &crowded);
    let link_file = |scratch: &mut Scratch, file: usize| {
        let mut follower = Follower::new(detector, focus, scratch, swept[file], &[]);
        let bound = |at: usize| neighbours.partition_point(|pair| (pair[0] as usize) < at);
        for pair in &neighbours[bound(swept[file].start())..bound(swept[file].end())] {
            let [position, other] = pair.map(|at| at as usize);
            let window = Span::at(position, detector.min_len());
            if follower.cover.depth(window) < most_partners(detector)
                && detector.wanted.has_pair([window, Span::at(other, 1)])
                && !follower.is_in_list_with(window, other)
            {
                follower.follow(position, other, std::iter::once(0));
            }
        }
        Vec::from_iter(follower.found)
    };
    let mut matches = map_costliest_first(swept.len(), cost, new_scratch, link_file).concat();
    by_file.iter().for_each(|found| matches.extend(std::mem::take(&mut *lock(found))));
    matches.par_sort_unstable();
    matches.dedup();
    Ok(matches)
}

struct Sweep<'a> {
    detector: &'a Detector<'a>,
    pass: &'a Pass,
    focus: Option<&'a dyn Focus>,
    follower: Follower<'a>,
    /// What all threads have found with this seed under `--pairs`.
    pairs: &'a AtomicUsize,
    /// The seeds whose candidates were not all tried.
    crowded: Vec<Span>,
    /// The same from the sweeps with other seeds, which would meet the same crowd.
    was_crowded: &'a [Span],
}

impl Sweep<'_> {
    fn run(&mut self, file: Span, reach: Reach, index: &Index, probe: &Probe) {
        let (span, mut sifted) = (self.pass.seeds.span, Vec::new());
        for &segment in self.detector.windows.segments_in(file) {
            for position in segment.start()..(segment.end() + 1).saturating_sub(span) {
                let seed = Span::at(position, span);
                if index.shares_key(position) && !self.is_done_with(seed, 0) {
                    let candidates = reach.select(position, index.candidates(position));
                    match self.detector.wanted.pairs {
                        None => self.try_all(seed, [candidates], probe, &mut sifted),
                        Some(pairs) => self.try_all(
                            seed,
                            pairs.among(position, candidates),
                            probe,
                            &mut sifted,
                        ),
                    }
                }
            }
        }
    }

    fn try_all<'c>(
        &mut self,
        seed: Span,
        candidates: impl IntoIterator<Item = &'c [u32]>,
        probe: &Probe,
        sifted: &mut Vec<u32>,
    ) {
        let (detector, position, mut overlaps) = (self.detector, seed.start(), 0);
        for batch in candidates.into_iter().flat_map(|run| run.chunks(BATCH)) {
            let mut batch = self.pass.sift(detector, position, batch, sifted);
            loop {
                // Most survivors lie on a diagonal that an earlier seed has decided.
                let is_decided = |other: usize| {
                    let (undecided, regions) = self.follower.latest(position, other);
                    let is_decided = position < undecided;
                    overlaps += usize::from(is_decided && overlaps_enough(detector, seed, regions));
                    if !is_decided {
                        detector.prefetch_around(other);
                    }
                    is_decided
                };
                let Some(survivor) = probe.first_survivor(position, batch, is_decided) else {
                    break;
                };
                let other = batch[survivor.index] as usize;
                if let Some(overlap) = self.follow(seed, other, &survivor) {
                    overlaps += usize::from(overlap);
                    batch = &batch[survivor.index + 1..];
                } else {
                    self.note_crowded(seed);
                    let end = detector.corpus.file_at(other).span.end();
                    batch = &batch[batch.partition_point(|&at| (at as usize) < end)..];
                }
                if self.is_done_with(seed, overlaps) {
                    return;
                }
            }
            if self.is_done_with(seed, overlaps) {
                return;
            }
        }
    }

    fn note_crowded(&mut self, seed: Span) {
        match self.crowded.last_mut() {
            Some(last) if last.end() >= seed.start() => *last = last.hull(seed),
            _ => self.crowded.push(seed),
        }
    }

    fn is_done_with(&mut self, seed: Span, overlaps: usize) -> bool {
        if self.detector.settings.pairs {
            return self.pairs.load(Relaxed) > MOST_PAIRS;
        }
        let most = most_partners(self.detector);
        if seed.overlapping(self.was_crowded).iter().any(|crowd| crowd.contains(seed)) {
            return true;
        } else if overlaps >= OVERLAPS_PER_PARTNER * most || self.follower.cover.depth(seed) >= most
        {
            self.note_crowded(seed);
            return true;
        }
        // A seed in an old clone is done with, unless it could also be in a new one.
        self.focus.is_some_and(|focus| {
            let reach = self.detector.min_len();
            let around = Span::new(seed.start().saturating_sub(reach), seed.end() + reach);
            self.follower.old_cover.depth(seed) > 0 && !focus.may_be_new_within(around)
        })
    }

    /// Decides the windows around a pair of seeds. Returns whether a match overlaps the seed enough,
    /// or `None` to give up on the other's file.
    fn follow(&mut self, seed: Span, other: usize, survivor: &Survivor) -> Option<bool> {
        let (detector, position, pass) = (self.detector, seed.start(), self.pass);
        let is_candidate = |&before: &usize| {
            survivor.may_match_from(before)
                && [position, other].iter().all(|seed| pass.has_window_at(detector, seed - before))
        };
        let (undecided, regions) = self.follower.latest(position, other);
        let overlaps = overlaps_enough(detector, seed, regions);
        // The windows around the seed, by how far before it they start: the undecided, then the others.
        let all = pass.seeds.slack.min(position).min(other) + 1;
        let open = all.min((position + 1).saturating_sub(undecided));
        let mut before_seed = (0..open).rev().filter(is_candidate).peekable();
        let is_spent = || (open..all).rev().any(|before| is_candidate(&before));
        let is_new = before_seed.peek().is_some();
        if position.abs_diff(other) < detector.min_len() || !(is_new || is_spent()) {
            return Some(false);
        }
        // The seeds at the end of a run have no new window, and rarely need the forecast.
        let is_in_list = self.follower.is_in_list_with(seed, other);
        if !(is_new || overlaps || is_in_list) || cannot_keep_enough_names(detector, seed, other) {
            return Some(false);
        } else if is_in_list {
            return None;
        }
        let known = self.follower.found.len();
        let overlaps =
            overlaps_enough(detector, seed, self.follower.follow(position, other, before_seed));
        if detector.settings.pairs {
            self.pairs.fetch_add(self.follower.found.len() - known, Relaxed);
        }
        Some(overlaps)
    }
}

/// Whether a match overlaps a seed by so much that grouping is certain to leave some of it reported.
fn overlaps_enough(detector: &Detector, seed: Span, regions: &[Span]) -> bool {
    seed.overlapping(regions).iter().any(|region| region.overlap(seed) >= detector.negligible())
}
