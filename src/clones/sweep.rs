//! Walks each file's seeds and finds matches for them.
//!
//! For `--pairs`, every candidate is followed up. For groups, one match is enough for a seed that
//! it contains, so a thousand copies cost a thousand matches and not half a million. Candidates come
//! in corpus order, so the copies of one piece of code all find the same first one.

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::hopeless::is_hopeless;
use super::rules::Diagonal;
use super::{Fresh, Match, Search};
use crate::Error;
use crate::corpus::{File, Span};
use crate::matching::join::{Index, Probe, Seeds, Tally};
use crate::parallel::map_costliest_first;
use crate::progress::Progress;

/// A seed that matches overlap but do not contain is given up after this many of them.
const OVERLAPS_TO_TRY: usize = 8;
/// Pairs have to be held in memory to be sorted, and a large tree has billions.
const MOST_PAIRS: usize = 20_000_000;

/// The matches among files of one family, sorted. With a `focus`, only those with a new side.
pub(super) fn find_matches(
    search: &Search,
    files: &[File],
    focus: Option<&Fresh>,
    progress: &dyn Progress,
) -> Result<Vec<Match>, Error> {
    let positions = files[0].span.start()..files[files.len() - 1].span.end();
    let swept = search.files_to_sweep(files, focus);
    if swept.is_empty() {
        return Ok(Vec::new());
    }
    let focused: Option<Vec<Range<usize>>> =
        focus.map(|_| swept.iter().map(|file| file.range()).collect());
    let seeds =
        Seeds::choose(search.min_len(), search.k(), swept.iter().map(|file| file.len()).sum());
    let probe = Probe::new(&search.text, &seeds, search.k());
    progress.start("matching", (seeds.seeds.len() * swept.len()) as u64);

    let mut by_file: Vec<Vec<Match>> = vec![Vec::new(); swept.len()];
    for seed in &seeds.seeds {
        let pairs = AtomicUsize::new(0);
        let wanted = |position| search.windows.follows_substantial(position, seeds.slack);
        let index = Index::build(&search.text, seed, positions.clone(), wanted, focused.as_deref());
        let sweep_file = |tally: &mut Tally, file: usize| {
            let mut sweep = Sweep {
                search,
                seeds: &seeds,
                focus,
                tally,
                pairs: &pairs,
                file: swept[file],
                runs: FxHashMap::default(),
                cover: Cover::default(),
                found: Vec::new(),
            };
            sweep.cover.add(by_file[file].iter().flat_map(|found| found.sides()), swept[file]);
            sweep.run(&index, &probe);
            progress.advance(1);
            sweep.found
        };
        let new_tally = || Tally::new(search.text.parameters);
        let found = map_costliest_first(
            swept.len(),
            |file| swept[file].len() as u64,
            new_tally,
            sweep_file,
        );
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
    search: &'a Search<'a>,
    seeds: &'a Seeds,
    focus: Option<&'a Fresh>,
    tally: &'a mut Tally,
    /// What all threads have found with this seed under `--pairs`.
    pairs: &'a AtomicUsize,
    file: Span,
    /// The latest run on each diagonal, by the distance from this side to the other.
    runs: FxHashMap<isize, Run>,
    cover: Cover,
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
        let is_exhaustive = self.search.settings.pairs;
        for &segment in self.search.windows.segments_in(self.file) {
            for position in segment.start()..=segment.end() - self.seeds.span {
                let mut candidates = index.candidates(position);
                let seed = Span::at(position, self.seeds.span);
                if is_exhaustive && self.focus.is_none() {
                    candidates =
                        &candidates[candidates.partition_point(|&c| c as usize <= position)..];
                }
                if is_exhaustive && self.pairs.load(Relaxed) > MOST_PAIRS {
                    return;
                }
                let mut overlaps = 0;
                while !candidates.is_empty()
                    && (is_exhaustive || (overlaps < OVERLAPS_TO_TRY && !self.cover.contains(seed)))
                {
                    let Some(survivor) = probe.first_survivor(position, candidates) else { break };
                    let other = candidates[survivor.index] as usize;
                    candidates = &candidates[survivor.index + 1..];
                    let may_match = |before_seed| survivor.may_match_from(before_seed);
                    overlaps += usize::from(self.follow(segment, position, other, may_match));
                }
            }
        }
    }

    /// Decides the windows around a pair of seeds. Returns whether a match overlaps the seed by
    /// so much that grouping is certain to leave some of it reported.
    fn follow(
        &mut self,
        segment: Span,
        position: usize,
        other: usize,
        may_match: impl Fn(usize) -> bool,
    ) -> bool {
        let search = self.search;
        if position.abs_diff(other) < search.min_len() {
            return false;
        }
        let mut before_seed = (0..=self.seeds.slack.min(position).min(other))
            .rev()
            .filter(|&before| {
                may_match(before)
                    && search.windows.is_substantial(position - before)
                    && search.windows.is_substantial(other - before)
            })
            .peekable();
        if before_seed.peek().is_none() {
            return false;
        }
        let seed = Span::at(position, self.seeds.span);
        let run = match self.runs.entry(other as isize - position as isize) {
            Entry::Occupied(run) if position < run.get().decided => run.into_mut(),
            _ if is_hopeless(search, seed, other) => return false,
            run => run.or_default(),
        };
        while before_seed.next_if(|before| position - before < run.decided).is_some() {}
        if before_seed.peek().is_some() {
            let other_segment = search.windows.segment_at(other);
            let behind = (position - segment.start()).min(other - other_segment.start());
            let length = behind + (segment.end() - position).min(other_segment.end() - other);
            let own_start = position - behind;
            let starts = [position.min(other) - behind, position.max(other) - behind];
            let mut diagonal = Diagonal::new(search, starts, length, self.tally);
            for before in before_seed {
                let window = behind - before..behind - before + search.min_len();
                if own_start + window.start < run.decided {
                    continue;
                }
                run.decided = own_start + window.start + 1;
                if !diagonal.slider.is_within(window.clone(), search.k()) {
                    continue;
                }
                let mut maximal = Vec::new();
                diagonal.slider.maximal_matches(window, search.k(), &mut maximal);
                run.decided = own_start + maximal[maximal.len() - 1].end + 2 - search.min_len();
                run.regions.clear();
                for range in diagonal.matches_to_report(&maximal) {
                    let region = Span::at(own_start + range.start, range.len());
                    if self.focus.is_none_or(|focus| focus.makes_new(region)) {
                        let found = Match::new(
                            starts[0] + range.start,
                            starts[1] + range.start,
                            range.len(),
                        );
                        if search.settings.pairs {
                            self.pairs.fetch_add(1, Relaxed);
                        } else {
                            self.cover.add(found.sides(), self.file);
                        }
                        self.found.push(found);
                        run.regions.push(region);
                    }
                }
            }
        }
        seed.overlapping(&run.regions)
            .iter()
            .any(|region| region.overlap(seed) >= search.negligible())
    }
}
