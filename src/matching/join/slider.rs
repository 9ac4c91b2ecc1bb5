//! A range that grows, shrinks and slides along two aligned strings, with its exact distance.
//!
//! Equal static symbols, which are half of all, change nothing. So vector code picks the other
//! positions out, 64 at a time, and only those reach the [`Tally`].

use std::ops::Range;

use super::{Differences, Tally};
use crate::matching::vector::{Isa, Kernel, Lanes};
use crate::matching::{Few, Symbol};

const BLOCK: usize = 64;
/// So few positions are not worth picking from.
const FEW: usize = 4;

/// A range of two aligned strings.
pub(crate) struct Slider<'a> {
    tally: &'a mut Tally,
    strings: Strings<'a>,
    range: Range<usize>,
}

#[derive(Clone, Copy)]
struct Strings<'a> {
    left: &'a [Symbol],
    right: &'a [Symbol],
    isa: Isa,
}

/// A bit for each position of a block.
#[derive(Clone, Copy)]
pub(crate) struct Kinds {
    renamable: u64,
    unmendable: u64,
}

impl Kinds {
    fn both(self) -> u64 {
        self.renamable | self.unmendable
    }
}

impl Kernel for [&[Symbol; BLOCK]; 2] {
    type Output = Kinds;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Kinds {
        let (mut renamable, mut unequal) = ([0; BLOCK], [0; BLOCK]);
        for at in 0..BLOCK {
            renamable[at] = u8::from(self[0][at].can_rename_to(self[1][at]));
            unequal[at] = u8::from(self[0][at] != self[1][at]);
        }
        let renamable = lanes.differing(&renamable, &[0; BLOCK]);
        Kinds { renamable, unmendable: lanes.differing(&unequal, &[0; BLOCK]) & !renamable }
    }
}

impl Strings<'_> {
    /// Of one to 64 positions.
    fn kinds(self, block: Range<usize>) -> Kinds {
        let first = block.start.min(self.left.len().saturating_sub(BLOCK));
        let all = match self.left[first..].first_chunk().zip(self.right[first..].first_chunk()) {
            Some((left, right)) => self.isa.run([left, right]),
            None => {
                let mut padded = [[Symbol::HOLE; BLOCK]; 2];
                padded[0][..self.left.len()].copy_from_slice(self.left);
                padded[1][..self.right.len()].copy_from_slice(self.right);
                self.isa.run(padded.each_ref())
            }
        };
        let own = |bits: u64| bits >> (block.start - first) & u64::MAX >> (BLOCK - block.len());
        Kinds { renamable: own(all.renamable), unmendable: own(all.unmendable) }
    }

    /// The positions of a range that have a bit in what `pick` gives, with their symbols.
    #[inline(always)]
    fn picked(
        self,
        range: Range<usize>,
        pick: impl Fn(Kinds) -> u64,
    ) -> impl Iterator<Item = (usize, Symbol, Symbol)> {
        let (mut block, mut bits) = (range.start..range.start, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                block = Some(block.end..range.end.min(block.end + BLOCK))
                    .filter(|next| !next.is_empty())?;
                bits = pick(self.kinds(block.clone()));
            }
            let at = block.start + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some((at, self.left[at], self.right[at]))
        })
    }

    #[inline(always)]
    fn for_each(self, range: Range<usize>, mut visit: impl FnMut(Symbol, Symbol)) {
        match range.len() < FEW {
            true => range.for_each(|at| visit(self.left[at], self.right[at])),
            false => self.picked(range, Kinds::both).for_each(|(_, a, b)| visit(a, b)),
        }
    }
}

impl<'a> Slider<'a> {
    /// The strings have one length, and no holes.
    pub fn new(tally: &'a mut Tally, left: &'a [Symbol], right: &'a [Symbol]) -> Self {
        tally.clear();
        Slider { strings: Strings { left, right, isa: tally.isa }, tally, range: 0..0 }
    }

    fn move_to(&mut self, to: Range<usize>) {
        let mut from = std::mem::replace(&mut self.range, to.clone());
        if from == to {
            return;
        } else if from.start.abs_diff(to.start) + from.end.abs_diff(to.end) > to.len() {
            self.tally.clear();
            from = to.start..to.start;
        }
        for removed in [from.start..to.start, to.end..from.end] {
            self.strings.for_each(removed, |a, b| self.tally.remove(a, b));
        }
        for added in [to.start..from.start, from.end..to.end] {
            self.strings.for_each(added, |a, b| self.tally.add(a, b));
        }
    }

    pub fn is_within(&mut self, range: Range<usize>, k: usize) -> bool {
        self.move_to(range);
        self.tally.is_within(k)
    }

    /// If a window is within k, lists the maximal matches of its *run*: the unbroken series of
    /// windows within k that it is part of. Each window of a run gives the same list.
    pub fn maximal_matches(&mut self, window: Range<usize>, k: usize) -> Few<Range<usize>> {
        let (mut matches, length) = (Few::new(), window.len());
        if !self.is_within(window, k) {
            return matches;
        }
        while self.grow_back_beyond(k) {
            let start = self.range.start;
            if !self.is_within(start..start + length, k) {
                self.move_to(start + 1..start + 1 + length);
                break;
            }
        }
        loop {
            let is_beyond = self.grow_beyond(k);
            matches.push(self.range.start..self.range.end - usize::from(is_beyond));
            if !is_beyond || !self.shrink_within(k, length) {
                return matches;
            }
        }
    }

    /// Moves the end on until the range is beyond k. False if the strings end first.
    fn grow_beyond(&mut self, k: usize) -> bool {
        let end = self.strings.left.len();
        for (at, a, b) in self.strings.picked(self.range.end..end, Kinds::both) {
            self.tally.add(a, b);
            if !self.tally.is_within(k) {
                self.range.end = at + 1;
                return true;
            }
        }
        self.range.end = end;
        false
    }

    /// The same for the start.
    fn grow_back_beyond(&mut self, k: usize) -> bool {
        while self.range.start > 0 {
            let first = self.range.start.saturating_sub(BLOCK);
            let mut bits = self.strings.kinds(first..self.range.start).both();
            while let Some(last) = bits.checked_ilog2() {
                self.range.start = first + last as usize;
                let at = self.range.start;
                self.tally.add(self.strings.left[at], self.strings.right[at]);
                if !self.tally.is_within(k) {
                    return true;
                }
                bits ^= 1 << last;
            }
            self.range.start = first;
        }
        false
    }

    /// Moves the start on until the range is within k. False if it would get shorter than `length`.
    fn shrink_within(&mut self, k: usize, length: usize) -> bool {
        let last_window = self.range.end - length..self.range.end;
        // Most runs end so. The tally then stays at the match, which is what is asked about next.
        let mut unmendable = self.strings.picked(last_window.clone(), |kinds| kinds.unmendable);
        if self.tally.unmendable() > k && unmendable.nth(k).is_some() {
            return false;
        }
        for (at, a, b) in self.strings.picked(self.range.start..last_window.start, Kinds::both) {
            self.tally.remove(a, b);
            self.range.start = at + 1;
            if self.tally.is_within(k) {
                return true;
            }
        }
        false
    }

    pub fn differences(&mut self, range: Range<usize>) -> Differences {
        self.move_to(range);
        self.tally.differences()
    }

    /// The positions at which [`compare`](crate::matching::compare) would find a range to differ.
    pub fn mismatches(&mut self, range: Range<usize>) -> Few<usize> {
        self.move_to(range.clone());
        let mut mismatches =
            self.tally.lost_among(self.strings.picked(range.clone(), |kinds| kinds.renamable));
        let unmendable = self.strings.picked(range, |kinds| kinds.unmendable);
        mismatches.extend(unmendable.take(self.tally.unmendable()).map(|(at, ..)| at));
        mismatches.sort_unstable();
        mismatches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::compare;
    use crate::matching::testing::{distance, random_string};

    #[test]
    fn any_series_of_moves_keeps_the_distance() {
        let mut rng = fastrand::Rng::with_seed(7);
        let mut tally = Tally::new(256);
        for round in 0..300 {
            let alphabet = ["ab", "abcd", "abc+;12", "abcdefg"][round % 4];
            let (left, right) =
                (random_string(&mut rng, alphabet, 16), random_string(&mut rng, alphabet, 16));
            let mut slider = Slider::new(&mut tally, &left, &right);
            for _ in 0..30 {
                let start = rng.usize(..8);
                let range = start..rng.usize(start..=16);
                let expected = distance(&left[range.clone()], &right[range.clone()]);
                let k = rng.usize(..6);
                assert_eq!(slider.is_within(range.clone(), k), expected <= k);
                let mismatches = slider.mismatches(range.clone());
                assert_eq!(mismatches.len(), expected);
                let compared = compare(&left[range.clone()], &right[range.clone()]).mismatches;
                assert!(mismatches.iter().map(|at| at - start).eq(compared));
                assert_eq!(slider.differences(range).edits, expected);
            }
        }
    }

    #[test]
    fn the_maximal_matches_are_those_of_the_windows_run() {
        let mut rng = fastrand::Rng::with_seed(8);
        let (mut tally, mut runs) = (Tally::new(256), 0);
        for round in 0..200 {
            let (length, k, count) = (rng.usize(4..80), rng.usize(..4), 200);
            let alphabet = ["ab+", "abc+;12"][round % 2];
            tally.isa = rng.choice(Vec::from_iter(Isa::all())).unwrap();
            let (left, noise) = (
                random_string(&mut rng, alphabet, count),
                random_string(&mut rng, alphabet, count),
            );
            let edited = |at: usize| if rng.usize(..length) == 0 { noise[at] } else { left[at] };
            let right = Vec::from_iter((0..count).map(edited));
            let fits = |start: usize, end: usize| {
                end <= count && distance(&left[start..end], &right[start..end]) <= k
            };
            let (start, starts_match) =
                (rng.usize(..=count - length), |&at: &usize| fits(at, at + length));
            let first = (0..=start).rev().take_while(starts_match).last();
            let mut expected: Vec<Range<usize>> = Vec::new();
            for start in first.into_iter().flat_map(|first| (first..).take_while(starts_match)) {
                let known = expected.last().map_or(0, |last| last.end).max(start + length - 1);
                let end = (known + 1..).take_while(|&end| fits(start, end)).last();
                expected.extend(end.map(|end| start..end));
            }
            let mut slider = Slider::new(&mut tally, &left, &right);
            assert_eq!(slider.maximal_matches(start..start + length, k)[..], expected);
            assert_eq!(slider.differences(0..count).edits, distance(&left, &right));
            runs += usize::from(expected.len() > 1);
        }
        assert!(runs > 20);
    }
}
