//! Turns the maximal matches of one run into the matches to report, trimmed to their statements.

use std::collections::BinaryHeap;
use std::ops::Range;

use crate::corpus::Span;
use crate::find::clones::Detector;
use crate::find::clones::bounds::Bounds;
use crate::find::clones::noise::{Extent, Features, Measured, keeps_names_in_window};
use crate::matching::Few;
use crate::matching::join::{Slider, Tally};
use crate::syntax::Marks;

/// Of `--min-len`, what a match needs that has too few whole statements.
const PERCENT_IF_RAGGED: usize = 140;

/// Two aligned stretches of the corpus. Ranges count from their starts.
pub(in crate::find::clones) struct Diagonal<'a> {
    detector: &'a Detector<'a>,
    starts: [usize; 2],
    bounds: Bounds<'a>,
    min_len: usize,
    pub slider: Slider<'a>,
    measured: &'a mut Measured,
}

impl<'a> Diagonal<'a> {
    pub fn new(
        detector: &'a Detector,
        starts: [usize; 2],
        length: usize,
        tally: &'a mut Tally,
        measured: &'a mut Measured,
    ) -> Self {
        let [left, right] = starts.map(|start| &detector.text.symbols[start..][..length]);
        let bounds = Bounds::new(detector.corpus, starts);
        Diagonal {
            detector,
            starts,
            bounds,
            min_len: detector.min_len(),
            measured,
            slider: Slider::new(tally, left, right),
        }
    }

    /// A longer region would overlap its copy.
    fn longest(&self) -> usize {
        self.starts[1] - self.starts[0]
    }

    pub fn matches_to_report(&mut self, maximal: &[Range<usize>]) -> Few<Range<usize>> {
        match (self.detector.settings.raw, self.detector.settings.pairs) {
            (true, true) => self.every_maximal_match(maximal),
            (true, false) => self.cover(maximal),
            (false, _) => self.without_noise(maximal),
        }
    }

    fn every_maximal_match(&self, maximal: &[Range<usize>]) -> Few<Range<usize>> {
        let mut matches: Few<Range<usize>> = Few::new();
        for range in maximal {
            let length = range.len().min(self.longest());
            let first = matches.last().map_or(0, |last| last.start + 1).max(range.start);
            matches.extend((first..=range.end - length).map(|start| start..start + length));
        }
        matches
    }

    /// Matches that leave no token of the run out, with repeats laid end to end.
    fn cover(&self, maximal: &[Range<usize>]) -> Few<Range<usize>> {
        let (mut matches, mut covered) = (Few::new(), 0);
        for range in maximal {
            let length = range.len().min(self.longest());
            while covered < range.end {
                let start = covered.clamp(range.start, range.end - length);
                matches.push(start..start + length);
                covered = start + length;
            }
        }
        matches
    }

    /// Takes the longest part that passes, then the longest of what is left, and so on.
    fn without_noise(&mut self, maximal: &[Range<usize>]) -> Few<Range<usize>> {
        let mut parts = Few::new();
        maximal.iter().for_each(|range| self.bounds.cut(range.clone(), self.min_len, &mut parts));
        let mut waiting = BinaryHeap::new();
        let mut taken: Few<Range<usize>> = Few::new();
        let mut previous = 0..0;
        loop {
            waiting.extend(parts.drain(..).map(|part| (part.len(), std::cmp::Reverse(part.start))));
            let Some((length, std::cmp::Reverse(start))) = waiting.pop() else { return taken };
            let part = start..start + length;
            if part == std::mem::replace(&mut previous, part.clone()) {
                continue;
            }
            let place = taken.partition_point(|other| other.end <= part.start);
            if let Some(other) = taken.get(place).filter(|other| other.start < part.end) {
                self.bounds.cut(part.start..other.start, self.min_len, &mut parts);
                self.bounds.cut(other.end..part.end, self.min_len, &mut parts);
            } else if part.len() > self.longest() {
                let Range { start, end } = self.bounds.snap(part);
                for tile in (start..end).step_by(self.longest()) {
                    self.bounds.cut(tile..end.min(tile + self.longest()), self.min_len, &mut parts);
                }
            } else {
                let whole = self.judge(self.bounds.snap(part.clone()));
                let least = whole
                    .as_ref()
                    .map_or(self.min_len * PERCENT_IF_RAGGED / 100, |whole| 2 * whole.len());
                let passed = self.judge_roughly(part, least).or(whole);
                passed.into_iter().for_each(|passed| taken.insert(place, passed));
            }
        }
    }

    /// `range` is snapped.
    fn judge(&mut self, mut range: Range<usize>) -> Option<Range<usize>> {
        loop {
            if range.len() < self.min_len || !self.passes_noise_rules(&range) {
                return None;
            }
            let mismatches = self.slider.mismatches(range.clone());
            // A statement whose end differs is left out whole; a definition loses only that token.
            let is_ragged =
                |at: usize, bound| mismatches.contains(&at) && !self.bounds.either_has(at, bound);
            let start = range.start + usize::from(is_ragged(range.start, Marks::DEFINITION_START));
            let end = range.end - usize::from(is_ragged(range.end - 1, Marks::DEFINITION_END));
            if (start..end) != range {
                range = self.bounds.snap(start..end);
                continue;
            }
            match self.without_weak_end(&range, &mismatches) {
                Some(shorter) => range = shorter,
                None => return self.without_mismatched_ends(range, mismatches),
            }
        }
    }

    /// A long expression that was copied lies in no whole statement. Such a match keeps its part of
    /// one if it has `least` tokens, but not a few, which match by chance.
    fn judge_roughly(&mut self, part: Range<usize>, least: usize) -> Option<Range<usize>> {
        let (margin, bounds) = (self.detector.noise().ends.rough_margin, self.bounds);
        let mut range = bounds.snap_within(part, margin);
        while range.len() >= least {
            let mismatches = self.slider.mismatches(range.clone());
            let start = mismatches.iter().rfind(|&&at| at < range.start + margin);
            let end = mismatches.iter().find(|&&at| at + margin >= range.end);
            let inner = start.map_or(range.start, |at| at + 1)..*end.unwrap_or(&range.end);
            if inner == range {
                return self.passes_noise_rules(&range).then_some(range);
            }
            range = bounds.snap_within(inner, margin);
        }
        None
    }

    /// Drops a first or last statement, or short definition, that only a mismatch let in.
    fn without_weak_end(
        &mut self,
        range: &Range<usize>,
        mismatches: &[usize],
    ) -> Option<Range<usize>> {
        let (&first, &last) = (mismatches.first()?, mismatches.last()?);
        let around =
            |at: usize| self.bounds.definitions(range.clone()).find(|found| found.contains(&at));
        let beyond_mismatch = self.detector.noise().ends.tokens_beyond_mismatch;
        let is_short = |definition: &Range<usize>| definition.len() < self.min_len;
        let later_start = match around(first) {
            Some(definition) => {
                (is_short(&definition) && definition.start == range.start).then_some(definition.end)
            }
            None => (first - range.start < beyond_mismatch).then_some(first + 1),
        };
        let earlier_end = match around(last) {
            Some(definition) => {
                (is_short(&definition) && definition.end == range.end).then_some(definition.start)
            }
            None => (range.end - last <= beyond_mismatch).then_some(last),
        };
        let shorter = later_start
            .map(|start| start..range.end)
            .into_iter()
            .chain(earlier_end.map(|end| range.start..end));
        let bounds = self.bounds;
        shorter
            .map(|shorter| bounds.snap(shorter))
            .find(|shorter| shorter.len() >= self.min_len && self.passes_noise_rules(shorter))
    }

    fn without_mismatched_ends(
        &mut self,
        mut range: Range<usize>,
        mut mismatches: Few<usize>,
    ) -> Option<Range<usize>> {
        loop {
            let start = range.start + usize::from(mismatches.first() == Some(&range.start));
            let end = range.end - usize::from(mismatches.last() == Some(&(range.end - 1)));
            if (start..end) == range {
                return Some(range);
            }
            range = start..end;
            if range.len() < self.min_len {
                return None;
            }
            mismatches = self.slider.mismatches(range.clone());
        }
    }

    fn passes_noise_rules(&mut self, range: &Range<usize>) -> bool {
        let (windows, corpus) = (&self.detector.windows, self.detector.corpus);
        let noise = self.detector.noise();
        let is_informative =
            |at: &usize| self.starts.iter().all(|start| windows.is_informative(start + at));
        let mut informative = (range.start..=range.end - self.min_len).filter(is_informative);
        // `Pass` relies on this to find short matches quickly.
        let suits_length = |at: usize| {
            let [left, right] =
                self.starts.map(|start| &corpus.symbols[start + at..][..self.min_len]);
            range.len() >= noise.usual_length
                || self
                    .starts
                    .iter()
                    .all(|start| corpus.marks[start + at].intersects(Marks::DEFINITION_START))
                || keeps_names_in_window(left, right, noise.kept_names.percent_in_short_match)
        };
        let has_verbatim_window = self.has_verbatim_window(range);
        if !has_verbatim_window && !informative.any(suits_length) {
            return false;
        }
        let extent = Extent::of(self.bounds.definitions(range.clone()), range.len(), self.min_len);
        let sides = self.starts.map(|start| Span::at(start + range.start, range.len()));
        let differences = self.slider.differences(range.clone());
        let sides = sides.into_iter().map(|side| self.measured.side(corpus, side));
        noise.passes(
            &Features { extent, length: range.len(), differences, has_verbatim_window },
            sides,
            self.min_len,
        )
    }

    fn has_verbatim_window(&self, range: &Range<usize>) -> bool {
        let (windows, symbols) = (&self.detector.windows, &self.detector.corpus.symbols);
        let [left, right] = self.starts.map(|start| &symbols[start..][..range.end]);
        let is_informative = |first: usize| {
            self.starts.iter().all(|start| windows.follows_informative(start + first, 0))
        };
        // A window is read from its end, so one difference rules out all that hold it.
        let (mut first, mut equal_until) = (range.start, range.start);
        while first + self.min_len <= range.end {
            let unread = std::mem::replace(&mut equal_until, first + self.min_len)..equal_until;
            match unread.rev().find(|&at| left[at] != right[at]) {
                Some(differing) => first = differing + 1,
                None if is_informative(first) => return true,
                None => first += 1,
            }
        }
        false
    }
}
