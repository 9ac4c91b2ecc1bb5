//! Small dense numbers for the symbols of a pattern, whose own ids may run into the millions.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub(super) const HOLE: u32 = 0;
/// Stands for every symbol that the pattern lacks, since none of them matches anything.
pub(super) const FOREIGN: u32 = 1;
pub(super) const FIRST: u32 = 2;

/// Numbers keys in order of first appearance, so that nothing turns on their ids.
#[derive(Clone)]
pub(super) struct Alphabet<Key>(FxHashMap<Key, u32>);

impl<Key: Copy + Eq + Hash> Alphabet<Key> {
    pub fn new(hole: Key, keys: impl Iterator<Item = Key>) -> Self {
        let mut letters = FxHashMap::from_iter([(hole, HOLE)]);
        for key in keys {
            let next = letters.len() as u32 - 1 + FIRST;
            letters.entry(key).or_insert(next);
        }
        // Most look-ups miss, and a sparse table turns them away at the first probe.
        letters.reserve(letters.len().min(1 << 12) * 3);
        Alphabet(letters)
    }

    /// One more than the largest letter.
    pub fn size(&self) -> usize {
        self.0.len() - 1 + FIRST as usize
    }

    pub fn letter(&self, key: Key) -> u32 {
        self.0.get(&key).copied().unwrap_or(FOREIGN)
    }

    pub fn spell(&self, keys: &[Key]) -> Vec<u32> {
        keys.iter().map(|&key| self.letter(key)).collect()
    }
}
