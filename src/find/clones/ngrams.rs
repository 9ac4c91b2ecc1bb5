//! Runs of a few shapes, which tell how varied a stretch of code is and how like another.

/// For each shape, the N-gram that it ends, with the earliest shape in the lowest byte. The first
/// N - 1 are incomplete.
#[inline]
pub(super) fn ending_at_each<const N: u32>(
    shapes: impl Iterator<Item = u8>,
) -> impl Iterator<Item = u32> {
    let mut ngram = 0;
    shapes.map(move |shape| {
        ngram = ngram >> 8 | u32::from(shape) << (8 * (N - 1));
        ngram
    })
}

/// Each complete N-gram, hashed to one of `cells`, which is a power of two.
#[inline]
pub(super) fn hashed<const N: u32>(shapes: &[u8], cells: usize) -> impl Iterator<Item = usize> {
    shapes.windows(N as usize).map(move |window| {
        let ngram = window.iter().rev().fold(0u32, |ngram, &shape| ngram << 8 | u32::from(shape));
        (ngram.wrapping_mul(0x9e37_79b1) >> (32 - cells.ilog2())) as usize
    })
}

/// A bit for each N-gram. Few of some hundred share one, and no rule asks for more.
pub(super) struct Seen {
    bits: [u64; 128],
    count: usize,
}

impl Default for Seen {
    fn default() -> Self {
        Seen { bits: [0; 128], count: 0 }
    }
}

impl Seen {
    #[inline]
    pub fn insert(&mut self, ngram: u32) {
        let bit = (ngram.wrapping_mul(0x9e37_79b1) >> 19) as usize;
        let word = &mut self.bits[bit / 64];
        self.count += usize::from(*word >> (bit % 64) & 1 == 0);
        *word |= 1 << (bit % 64);
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

/// How often each cell occurs in a sliding window.
pub(super) struct Distinct<const CELLS: usize>([i32; CELLS]);

impl<const CELLS: usize> Distinct<CELLS> {
    pub fn new() -> Self {
        Distinct([0; CELLS])
    }

    /// Counts a cell in (1) or out (-1), and returns the change in the number of different cells.
    #[inline]
    pub fn change(&mut self, cell: usize, by: i32) -> i32 {
        let times = &mut self.0[cell % CELLS];
        let before = std::mem::replace(times, *times + by);
        i32::from(*times > 0) - i32::from(before > 0)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn both_counts_equal_the_different_windows() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let shapes: Vec<u8> = (0..rng.usize(..60)).map(|_| rng.u8(1..4)).collect();
            let expected = shapes.windows(3).collect::<BTreeSet<_>>().len();
            let exact = ending_at_each::<3>(shapes.iter().copied()).skip(2);
            let mut bits = Seen::default();
            exact.for_each(|ngram| bits.insert(ngram));
            assert_eq!(bits.count(), expected);
            let mut seen = Distinct::<4096>::new();
            let count: i32 = hashed::<3>(&shapes, 4096).map(|cell| seen.change(cell, 1)).sum();
            assert_eq!(count as usize, expected);
        }
    }
}
