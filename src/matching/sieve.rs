//! Finds where any of many windows of one byte string stands in another, with k mismatches.
//!
//! The text is cut into pieces so short that a window holds k + 2 whole ones, of which at least two
//! have no mismatch. So it is enough to look each two pieces that lie close together up among the
//! windows' own. That takes k + 1 lookups for each piece of the text, however many windows there are.

use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashMap;

use super::runs::{common_prefix, common_suffix};

const WORD: usize = size_of::<u64>();
/// Two repetitive strings line up everywhere, so a search gives up after so many tries for each byte.
const TRIES_PER_BYTE: usize = 8;
const FILTER_BITS_PER_KEY: usize = 64;
const MULTIPLIERS: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xc2b2_ae3d_27d4_eb4f];

#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    /// Of a window; at least k + 2.
    pub length: usize,
    pub k: usize,
    /// How far a stretch is followed each way; at least `length`.
    pub reach: usize,
}

pub(crate) struct Sieve {
    own: Vec<u8>,
    /// Sorted.
    starts: Vec<usize>,
    tolerance: Tolerance,
    piece: usize,
    /// Where each key occurs in the windows.
    places: FxHashMap<u64, Vec<u32>>,
    /// A bit for each key, which spares most lookups.
    filter: Vec<u64>,
}

/// Two ranges with at most k mismatches, as long as that and the reach allow.
pub(crate) struct Stretch {
    pub own: Range<usize>,
    pub text: Range<usize>,
    /// The windows that it holds, as indices into the starts. There is at least one.
    pub windows: Range<usize>,
}

impl Sieve {
    /// `starts` are sorted, and `own` has room for a window at each.
    pub fn new(own: Vec<u8>, starts: Vec<usize>, tolerance: Tolerance) -> Sieve {
        let Tolerance { length, k, .. } = tolerance;
        let piece = ((length + 1) / (k + 3)).min(WORD);
        let mut places: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
        for step in 1..=k + 1 {
            let mut done = 0;
            for &start in &starts {
                let end = start + length + 1 - (step + 1) * piece;
                for at in start.max(std::mem::replace(&mut done, end))..end {
                    let pieces = [at, at + step * piece].map(|at| piece_at(&own, at, piece));
                    places.entry(key(pieces, step)).or_default().push(at as u32);
                }
            }
        }
        let mut filter = vec![0; (places.len() * FILTER_BITS_PER_KEY / 64).next_power_of_two()];
        for &key in places.keys() {
            let (word, bit) = filter_place(key, filter.len());
            filter[word] |= bit;
        }
        Sieve { own, starts, tolerance, piece, places, filter }
    }

    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// Visits, perhaps more than once, a stretch around each place of each window. Breaks if `visit`
    /// does, or if the search gives up.
    pub fn search(
        &self,
        text: &[u8],
        mut visit: impl FnMut(Stretch) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Tolerance { length, k, .. } = self.tolerance;
        if self.starts.is_empty() {
            return ControlFlow::Continue(());
        }
        let starts = (0..(text.len() + 1).saturating_sub(self.piece)).step_by(self.piece);
        let pieces: Vec<u64> = starts.map(|at| piece_at(text, at, self.piece)).collect();
        let mut tries = TRIES_PER_BYTE * text.len().max(self.own.len().min(length * length));
        let mut extents = vec![[0; 2]; k + 1];
        for step in 1..=k + 1 {
            let later = pieces.get(step..).unwrap_or_default();
            for (number, (&first, &second)) in pieces.iter().zip(later).enumerate() {
                let key = key([first, second], step);
                let (word, bit) = filter_place(key, self.filter.len());
                if self.filter[word] & bit == 0 {
                    continue;
                }
                for &own in self.places.get(&key).into_iter().flatten() {
                    let Some(left) = tries.checked_sub(1) else { return ControlFlow::Break(()) };
                    tries = left;
                    let places = [own as usize, number * self.piece];
                    self.follow(places, text, &mut extents, &mut visit)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// `extents` is room for how far the strings agree behind and ahead with each number of mismatches.
    fn follow(
        &self,
        [own, other]: [usize; 2],
        text: &[u8],
        extents: &mut [[usize; 2]],
        visit: &mut impl FnMut(Stretch) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Tolerance { length, k, reach } = self.tolerance;
        let behind = own.min(other).min(reach);
        let ahead = (self.own.len() - own).min(text.len() - other).min(reach);
        let [mut back, mut on] = [0, 0];
        for extent in extents.iter_mut() {
            back += common_suffix(
                &self.own[own - behind..own - back],
                &text[other - behind..other - back],
            );
            on += common_prefix(&self.own[own + on..own + ahead], &text[other + on..other + ahead]);
            *extent = [back, on];
            [back, on] = [behind.min(back + 1), ahead.min(on + 1)];
        }
        for mismatches_behind in 0..=k {
            let [back, on] = [extents[mismatches_behind][0], extents[k - mismatches_behind][1]];
            if back + on < length {
                continue;
            }
            let first_from = |at: usize| self.starts.partition_point(|&start| start < at);
            let windows = first_from(own - back)..first_from(own + on + 1 - length);
            if !windows.is_empty() {
                let [own, text] = [own, other].map(|at| at - back..at + on);
                visit(Stretch { own, text, windows })?;
            }
        }
        ControlFlow::Continue(())
    }
}

#[inline]
fn piece_at(bytes: &[u8], at: usize, length: usize) -> u64 {
    match bytes[at..].first_chunk() {
        Some(word) => u64::from_le_bytes(*word) & u64::MAX >> (8 * (WORD - length)),
        None => bytes[at..at + length].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[inline]
fn key([first, second]: [u64; 2], step: usize) -> u64 {
    let first = first.wrapping_mul(MULTIPLIERS[0]).rotate_left(32);
    (first.wrapping_add(step as u64) ^ second).wrapping_mul(MULTIPLIERS[1])
}

#[inline]
fn filter_place(key: u64, words: usize) -> (usize, u64) {
    ((key >> 34) as usize & (words - 1), 1 << (key >> 58))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_stretches_hold_just_the_places_within_k() {
        let (mut rng, mut total) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..400 {
            let k = rng.usize(..4);
            let length = rng.usize(6 * (k + 1)..70);
            let own: Vec<u8> = (0..120).map(|_| rng.u8(..5)).collect();
            let mut text: Vec<u8> = (0..rng.usize(..20)).map(|_| rng.u8(..5)).collect();
            text.extend(
                own[rng.usize(..30)..rng.usize(80..=120)]
                    .iter()
                    .map(|&byte| byte + u8::from(rng.u8(..25) == 0)),
            );
            let starts: Vec<usize> =
                (0..=own.len() - length).filter(|_| rng.u8(..4) == 0).collect();
            let differing = |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a != b).count();
            let mut expected = BTreeSet::new();
            for (at, window) in text.windows(length).enumerate() {
                let near = starts.iter().filter(|&&start| differing(&own[start..], window) <= k);
                expected.extend(near.map(|&start| (start, at)));
            }
            let tolerance = Tolerance { length, k, reach: length + rng.usize(..30) };
            let mut found = BTreeSet::new();
            let flow =
                Sieve::new(own.clone(), starts.clone(), tolerance).search(&text, |stretch| {
                    assert!(differing(&own[stretch.own.clone()], &text[stretch.text.clone()]) <= k);
                    let place = |&start| (start, stretch.text.start + start - stretch.own.start);
                    found.extend(starts[stretch.windows].iter().map(place));
                    ControlFlow::Continue(())
                });
            assert_eq!((flow, &found), (ControlFlow::Continue(()), &expected));
            total += found.len();
        }
        assert!(total > 500, "{total}");
    }

    #[test]
    fn a_search_of_two_repeats_gives_up() {
        let tolerance = Tolerance { length: 40, k: 2, reach: 40 };
        let sieve = Sieve::new(vec![1; 999], (0..900).collect(), tolerance);
        assert!(sieve.search(&[1; 999], |_| ControlFlow::Continue(())).is_break());
    }
}
