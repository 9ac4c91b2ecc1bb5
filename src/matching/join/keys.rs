//! Hashes a seed at every position.
//!
//! Each symbol becomes a word: its shape, and one bit for each recent position that holds the same
//! symbol. Masking those bits down to the seed's own positions gives the predecessor encoding of
//! the seed alone, which a mismatch between those positions cannot disturb.

use std::ops::Range;

use super::Encoded;
use crate::matching::vector::{Kernel, Lanes};

const LOOKBACK: usize = 24;
/// Small enough for the words and keys to stay in the first-level cache.
const BLOCK: usize = 2048;
const MULTIPLIER: u32 = 0x9e37_79b1;

pub(super) struct Hasher {
    /// Each position of the seed, with the bits of its word that count.
    taps: Vec<(usize, u32)>,
}

impl Hasher {
    pub fn new(seed: &[usize]) -> Hasher {
        let mask = |position: usize| {
            let distances = seed.iter().filter_map(|earlier| position.checked_sub(*earlier));
            let near = distances.filter(|distance| (1..=LOOKBACK).contains(distance));
            near.fold(0xff, |mask, distance| mask | 0x80 << distance)
        };
        Hasher { taps: seed.iter().map(|&position| (position, mask(position))).collect() }
    }

    /// Calls `visit` with the start and the keys of each block of `positions`. The key of a seed that
    /// runs off the string's end means nothing.
    pub fn for_each_block(
        &self,
        text: &Encoded,
        positions: Range<usize>,
        mut visit: impl FnMut(usize, &[u32]),
    ) {
        let reach = self.taps.last().map_or(0, |&(position, _)| position);
        let (mut words, mut keys) = (vec![0; BLOCK + reach], [0; BLOCK]);
        for start in positions.clone().step_by(BLOCK) {
            let count = BLOCK.min(positions.end - start);
            let (words, keys) = (&mut words[..count + reach], &mut keys[..count]);
            text.isa.run(HashBlock { text, taps: &self.taps, start, words, keys });
            visit(start, keys);
        }
    }
}

struct HashBlock<'a> {
    text: &'a Encoded<'a>,
    taps: &'a [(usize, u32)],
    start: usize,
    words: &'a mut [u32],
    keys: &'a mut [u32],
}

impl Kernel for HashBlock<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Lanes) {
        let HashBlock { text, taps, start, words, keys } = self;
        for (word, &shape) in words.iter_mut().zip(&text.shapes()[start..]) {
            *word = shape.into();
        }
        for distance in 1..=LOOKBACK {
            let first = start.max(distance);
            let (Some(words), Some(later)) =
                (words.get_mut(first - start..), text.symbols.get(first..))
            else {
                break;
            };
            let pairs = later.iter().zip(&text.symbols[first - distance..]);
            for (word, (symbol, earlier)) in words.iter_mut().zip(pairs) {
                *word |= if symbol == earlier { 0x80 << distance } else { 0 };
            }
        }
        keys.fill(0);
        for &(position, mask) in taps {
            for (key, word) in keys.iter_mut().zip(&words[position..]) {
                *key = (key.rotate_left(15) ^ (word & mask)).wrapping_mul(MULTIPLIER);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::testing::{distance, encode, random_string};
    use crate::matching::vector::Isa;

    #[test]
    fn keys_are_equal_just_when_the_seed_positions_match_on_every_instruction_set() {
        let mut rng = fastrand::Rng::with_seed(6);
        let symbols = random_string(&mut rng, "abc+", 2 * BLOCK + 100);
        let seed = [0, 1, 3, 7, 8];
        let mut text = encode(&symbols);
        let by_isa: Vec<Vec<u32>> = Isa::all()
            .map(|isa| {
                text.isa = isa;
                let mut keys = Vec::new();
                Hasher::new(&seed)
                    .for_each_block(&text, 0..symbols.len() - 8, |_, block| keys.extend(block));
                keys
            })
            .collect();
        let keys = &by_isa[0];
        assert!(by_isa.iter().all(|other| other == keys));
        for a in (0..30).chain(BLOCK - 10..BLOCK + 10) {
            for b in 0..keys.len() {
                let read = |start: usize| seed.map(|position| symbols[start + position]);
                assert_eq!(keys[a] == keys[b], distance(&read(a), &read(b)) == 0, "{a} {b}");
            }
        }
    }
}
