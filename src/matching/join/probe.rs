//! Rejects candidates with byte-vector comparisons.
//!
//! Two windows within k differ in at most k shapes. A mismatch also changes its own predecessor
//! and that of the next occurrence on either side, so they differ in at most 3k predecessors.

use super::{Encoded, Seeds};
use crate::matching::vector::{Kernel, Lanes, prefetch};

/// With more offsets than this, a vector would show too little of the last window.
const LONGEST_LEAD: usize = 24;
const PREFETCH_DISTANCE: usize = 8;

/// Compares the windows around one seed with those around others.
pub(crate) struct Probe<'a> {
    text: &'a Encoded<'a>,
    k: u32,
    /// A vector starts this far before the seed.
    lead: usize,
    /// The lanes that every window around the seed has.
    core: u64,
    /// The lanes of a window that starts with the vector.
    window: u64,
}

/// A candidate that the probe could not reject.
pub(crate) struct Survivor {
    /// Its place among the candidates.
    pub index: usize,
    /// Bit i rules out the window that starts i positions before the seed.
    ruled_out: u64,
}

impl Survivor {
    pub fn may_match_from(&self, before_seed: usize) -> bool {
        before_seed >= 64 || self.ruled_out >> before_seed & 1 == 0
    }
}

impl<'a> Probe<'a> {
    pub fn new(text: &'a Encoded<'a>, seeds: &Seeds, k: usize) -> Self {
        let lanes = |count: usize| u64::MAX >> 64usize.saturating_sub(count);
        let lead = if seeds.slack <= LONGEST_LEAD { seeds.slack } else { 0 };
        let (core, window) = (lanes(seeds.span) << lead, lanes(seeds.span + lead));
        Probe { text, k: k.min(64) as u32, lead, core, window }
    }

    /// The first of `candidates` that may match the windows around `position`, and is not
    /// known. `is_known` is asked only about those that pass the cheaper test.
    #[inline]
    pub fn first_survivor(
        &self,
        position: usize,
        candidates: &[u32],
        is_known: impl FnMut(usize) -> bool,
    ) -> Option<Survivor> {
        self.text.isa.run(FirstSurvivor { probe: self, position, candidates, is_known })
    }
}

struct FirstSurvivor<'a, F> {
    is_known: F,
    probe: &'a Probe<'a>,
    position: usize,
    candidates: &'a [u32],
}

impl<F: FnMut(usize) -> bool> Kernel for FirstSurvivor<'_, F> {
    type Output = Option<Survivor>;

    #[inline(always)]
    fn run(mut self, lanes: impl Lanes) -> Option<Survivor> {
        let Probe { text, k, lead, core, window } = *self.probe;
        let shapes = text.shapes_around(self.position, lead);
        for (index, &candidate) in self.candidates.iter().enumerate() {
            if let Some(&ahead) = self.candidates.get(index + PREFETCH_DISTANCE) {
                let ahead = text.shapes_around(ahead as usize, lead);
                prefetch(ahead, 0);
                prefetch(ahead, 63);
            }
            let candidate = candidate as usize;
            let differing = lanes.differing(shapes, text.shapes_around(candidate, lead));
            if (differing & core).count_ones() > k
                || candidate == self.position
                || (self.is_known)(candidate)
            {
                continue;
            }
            let counts = |differing: u64, first: usize| (differing & window << first).count_ones();
            if (0..=lead).all(|first| counts(differing, first) > k) {
                continue;
            }
            let sides = [self.position, candidate].map(|at| text.predecessors_around(at, lead));
            // By the last lane that a window may start at, and still hold one of the two predecessors.
            let mut by_reach = [0u64; LONGEST_LEAD + 1];
            let mut unequal = lanes.differing(sides[0], sides[1]) & !differing;
            while unequal != 0 {
                let lane = unequal.trailing_zeros() as usize;
                let [own, other] = sides.map(|distances| distances[lane].wrapping_sub(1));
                let reach = lane as isize - 1 - isize::from(own.min(other));
                by_reach[reach.clamp(0, lead as isize) as usize] |= u64::from(reach >= 0) << lane;
                unequal &= unequal - 1;
            }
            let (mut ruled_out, mut all) = (0, differing);
            for first in (0..=lead).rev() {
                all |= by_reach[first];
                let is_out = (counts(differing, first) > k) | (counts(all, first) > 3 * k);
                ruled_out |= u64::from(is_out) << (lead - first);
            }
            if ruled_out.count_ones() as usize <= lead {
                return Some(Survivor { index, ruled_out });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::testing::{distance, encode, random_string};
    use crate::matching::vector::Isa;

    #[test]
    fn every_instruction_set_keeps_the_same_windows_and_all_that_match() {
        let (length, k) = (18, 2);
        let mut rng = fastrand::Rng::with_seed(9);
        let mut symbols = random_string(&mut rng, "abc+;", 30);
        (0..400).for_each(|at| {
            symbols.push(symbols[if rng.u8(..12) == 0 { rng.usize(..30) } else { at }])
        });
        let seeds = Seeds::choose(length, k, symbols.len());
        let positions = seeds.slack..symbols.len() - length;
        let mut text = encode(&symbols);
        let by_isa: Vec<Vec<(usize, usize)>> = Isa::all()
            .map(|isa| {
                text.isa = isa;
                let probe = Probe::new(&text, &seeds, k);
                let windows = |other: usize| {
                    let survivor = probe.first_survivor(seeds.slack, &[other as u32], |_| false);
                    let offsets = (0..=seeds.slack).filter(move |&before| {
                        survivor.as_ref().is_some_and(|s| s.may_match_from(before))
                    });
                    offsets.map(move |before| (other, before))
                };
                positions.clone().flat_map(windows).collect()
            })
            .collect();
        assert!(by_isa.iter().all(|kept| *kept == by_isa[0]));
        assert!(
            (1..positions.len()).contains(&by_isa[0].len()),
            "it has to keep some and reject most"
        );
        for (other, before) in
            positions.skip(1).flat_map(|other| (0..=seeds.slack).map(move |before| (other, before)))
        {
            let is_match = distance(
                &symbols[seeds.slack - before..][..length],
                &symbols[other - before..][..length],
            ) <= k;
            assert!(!is_match || by_isa[0].contains(&(other, before)));
        }
    }
}
