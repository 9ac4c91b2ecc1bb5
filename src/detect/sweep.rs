//! Walks each file's seeds and finds matches for them.
//!
//! For `--pairs`, every candidate is followed up. For groups, one match is enough for a seed that
//! it contains, so a thousand copies cost a thousand matches and not half a million. Candidates come
//! in corpus order, so the copies of one piece of code all find the same first one.

use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::diagonal::Diagonal;
use super::noise::cannot_keep_enough_names;
use super::passes::Pass;
use super::{Detector, Focus, Match};
use crate::Error;
use crate::corpus::{File, Span};
use crate::matching::join::{Index, Probe, Survivor, Tally};
use crate::parallel::map_costliest_first;
use crate::progress::Progress;

/// A seed that matches overlap but do not contain is given up after this many of them.
const OVERLAPS_TO_TRY: usize = 8;
const BATCH: usize = 256;
/// Pairs have to be held in memory to be sorted, and a large tree has billions.
const MOST_PAIRS: usize = 20_000_000;

/// The matches among files of one family, sorted. With a `focus`, only those with a new side.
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

    let mut by_file: Vec<Vec<Match>> = vec![Vec::new(); swept.len()];
    for (pass, seed) in seeds() {
        let (probe, pairs) =
            (Probe::new(&detector.text, &pass.seeds, detector.k()), AtomicUsize::new(0));
        let wanted = |position| pass.has_seed_at(detector, position);
        let index = detector.index(seed, files, wanted, focus.map(|_| &swept[..]));
        let sweep_file = |tally: &mut Tally, file: usize| {
            let mut sweep = Sweep {
                detector,
                pass,
                focus,
                tally,
                pairs: &pairs,
                file: swept[file],
                runs: FxHashMap::default(),
                cover: Cover::default(),
                old_cover: Cover::default(),
                found: Vec::new(),
            };
            sweep.cover.add(by_file[file].iter().flat_map(|found| found.sides()), swept[file]);
            if !progress.is_cancelled() {
                sweep.run(&index, &probe);
            }
            progress.advance(1);
            sweep.found
        };
        let new_tally = || Tally::new(detector.text.parameters);
        let found = map_costliest_first(
            swept.len(),
            |file| swept[file].len() as u64,
            new_tally,
            sweep_file,
        );
        progress.check()?;
        if pairs.into_inner() > MOST_PAIRS {
            let remedy = "leave --pairs out, raise --min-len, or scan fewer files";
            return Err(Error::new(format!(
                "--pairs lists at most {MOST_PAIRS} matches, and there are more; {remedy}"
            )));
        }
        for (all, found) in by_file.iter_mut().zip(found) {
            all.extend(found);
            all.sort_unstable();
            all.dedup();
        }
    }
    let mut matches = by_file.concat();
    matches.sort_unstable();
    matches.dedup();
    Ok(matches)
}

struct Sweep<'a> {
    detector: &'a Detector<'a>,
    pass: &'a Pass,
    focus: Option<&'a dyn Focus>,
    tally: &'a mut Tally,
    /// What all threads have found with this seed under `--pairs`.
    pairs: &'a AtomicUsize,
    file: Span,
    /// The latest run on each diagonal, by the distance from this side to the other.
    runs: FxHashMap<isize, Run>,
    cover: Cover,
    /// The same for the matches that are not new.
    old_cover: Cover,
    found: Vec<Match>,
}

#[derive(Default)]
struct Run {
    /// Windows that start before this have been decided.
    decided: usize,
    /// This side of the run's matches.
    regions: Vec<Span>,
}

impl Sweep<'_> {
    fn run(&mut self, index: &Index, probe: &Probe) {
        let (detector, span, mut sifted) = (self.detector, self.pass.seeds.span, Vec::new());
        for &segment in detector.windows.segments_in(self.file) {
            'seeds: for position in segment.start()..(segment.end() + 1).saturating_sub(span) {
                let (mut candidates, seed) = (index.candidates(position), Span::at(position, span));
                // In a full list of pairs, each is found from its earlier side.
                if detector.settings.pairs && self.focus.is_none() {
                    candidates =
                        &candidates[candidates.partition_point(|&c| c as usize <= position)..];
                }
                let mut overlaps = 0;
                for batch in candidates.chunks(BATCH) {
                    if self.is_done_with(seed, overlaps) {
                        continue 'seeds;
                    }
                    let mut batch = self.pass.sift(detector, position, batch, &mut sifted);
                    while let Some(survivor) = probe.first_survivor(position, batch) {
                        overlaps += usize::from(self.follow(
                            segment,
                            seed,
                            batch[survivor.index] as usize,
                            &survivor,
                        ));
                        if self.is_done_with(seed, overlaps) {
                            continue 'seeds;
                        }
                        batch = &batch[survivor.index + 1..];
                    }
                }
            }
        }
    }

    fn is_done_with(&mut self, seed: Span, overlaps: usize) -> bool {
        match self.detector.settings.pairs {
            true => self.pairs.load(Relaxed) > MOST_PAIRS,
            false => {
                // A seed in an old clone is done with, unless it could also be in a new one.
                let is_old = |focus: &dyn Focus| {
                    let reach = self.detector.min_len();
                    !focus.may_be_new_within(Span::new(
                        seed.start().saturating_sub(reach),
                        seed.end() + reach,
                    ))
                };
                overlaps >= OVERLAPS_TO_TRY
                    || self.cover.contains(seed)
                    || (self.old_cover.contains(seed) && self.focus.is_some_and(is_old))
            }
        }
    }

    /// Decides the windows around a pair of seeds. Returns whether a match overlaps the seed by
    /// so much that grouping is certain to leave some of it reported.
    fn follow(&mut self, segment: Span, seed: Span, other: usize, survivor: &Survivor) -> bool {
        let (detector, position) = (self.detector, seed.start());
        let is_candidate = |&before: &usize| {
            survivor.may_match_from(before)
                && [position, other]
                    .iter()
                    .all(|seed| self.pass.has_window_at(detector, seed - before))
        };
        let mut before_seed = (0..=self.pass.seeds.slack.min(position).min(other))
            .rev()
            .filter(is_candidate)
            .peekable();
        if position.abs_diff(other) < detector.min_len() || before_seed.peek().is_none() {
            return false;
        }
        let run = match self.runs.entry(other as isize - position as isize) {
            Entry::Occupied(run) if position < run.get().decided => run.into_mut(),
            _ if cannot_keep_enough_names(detector, seed, other) => return false,
            run => run.or_default(),
        };
        while before_seed.next_if(|before| position - before < run.decided).is_some() {}
        if let Some(other_segment) =
            before_seed.peek().and_then(|_| detector.windows.segment_at(other))
        {
            let behind = (position - segment.start()).min(other - other_segment.start());
            let length = behind + (segment.end() - position).min(other_segment.end() - other);
            let own_start = position - behind;
            let starts = [position.min(other) - behind, position.max(other) - behind];
            let mut diagonal = Diagonal::new(detector, starts, length, self.tally);
            for start in before_seed.filter_map(|before| behind.checked_sub(before)) {
                let window = start..start + detector.min_len();
                if own_start + start < run.decided || window.end > length {
                    continue;
                }
                run.decided = own_start + start + 1;
                let maximal = diagonal.slider.maximal_matches(window, detector.k());
                let Some(last) = maximal.last() else { continue };
                run.decided = own_start + last.end + 2 - detector.min_len();
                run.regions.clear();
                for range in diagonal.matches_to_report(&maximal) {
                    let region = Span::at(own_start + range.start, range.len());
                    let found = Match::new(starts[0], starts[1], length).part(range);
                    run.regions.push(region);
                    if self.focus.is_none_or(|focus| focus.makes_new(region)) {
                        self.pairs.fetch_add(detector.settings.pairs.into(), Relaxed);
                        self.cover.add(found.sides(), self.file);
                        self.found.push(found);
                    } else {
                        self.old_cover.add(found.sides(), self.file);
                    }
                }
            }
        }
        seed.overlapping(&run.regions)
            .iter()
            .any(|region| region.overlap(seed) >= detector.negligible())
    }
}
