//! Jumps from one mismatch to the next in constant time.
//!
//! The papers build a suffix tree of text and pattern together. Here only the pattern is indexed,
//! once, by a suffix array with a table of range minima, and the text is cut greedily into the
//! longest phrases that occur in the pattern. Text that matches the pattern cannot hold two whole
//! phrases, or the first would have been longer, so a jump takes at most three look-ups. Cutting
//! costs O(log m) a symbol at worst, and only text that a jump reaches is cut.
//!
//! Nicolae and Rajasekaran, section 2.1.4.

use std::ops::Range;

use super::letters::HOLE;

pub(super) struct SuffixIndex {
    suffixes: Vec<u32>,
    ranks: Vec<u32>,
    /// `shared[level][rank]`: the common prefix of the suffixes from `rank` to `rank + 2^level`.
    shared: Vec<Vec<u32>>,
}

impl SuffixIndex {
    pub fn new(string: &[u32]) -> SuffixIndex {
        let (suffixes, ranks) = sort_suffixes(string);
        let mut neighbours = vec![0; string.len() - 1];
        // Kasai's rule: dropping a suffix's first letter loses at most one letter of agreement.
        let mut length = 0;
        for (start, &rank) in ranks.iter().enumerate() {
            let Some(&next) = suffixes.get(rank as usize + 1) else {
                length = 0;
                continue;
            };
            let rest = string[start + length..].iter().zip(&string[next as usize + length..]);
            length += rest.take_while(|(a, b)| a == b).count();
            neighbours[rank as usize] = length as u32;
            length = length.saturating_sub(1);
        }
        let mut shared = vec![neighbours];
        for level in 0..string.len().ilog2() as usize {
            let halves = shared[level].iter().zip(shared[level].iter().skip(1 << level));
            shared.push(halves.map(|(&a, &b)| a.min(b)).collect());
        }
        SuffixIndex { suffixes, ranks, shared }
    }

    fn common_prefix(&self, a: usize, b: usize) -> usize {
        if a == b {
            return self.ranks.len() - a;
        }
        let (a, b) = (self.ranks[a] as usize, self.ranks[b] as usize);
        let level = a.abs_diff(b).ilog2() as usize;
        self.shared[level][a.min(b)].min(self.shared[level][a.max(b) - (1 << level)]) as usize
    }

    /// Where the longest prefix of `text` that occurs in the indexed `string` does so.
    fn longest_prefix(&self, string: &[u32], text: &[u32]) -> Range<usize> {
        let (mut suffixes, mut length) = (&self.suffixes[..], 0);
        for letter in text.iter().map(Some) {
            let next = |&suffix: &u32| string.get(suffix as usize + length);
            if next(&suffixes[0]) != letter || next(&suffixes[suffixes.len() - 1]) != letter {
                let from = &suffixes[suffixes.partition_point(|suffix| next(suffix) < letter)..];
                match from.partition_point(|suffix| next(suffix) == letter) {
                    0 => break,
                    count => suffixes = &from[..count],
                }
            }
            length += 1;
        }
        suffixes[0] as usize..suffixes[0] as usize + length
    }
}

/// The suffix array and its inverse, by prefix doubling.
fn sort_suffixes(string: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut ranks = string.to_vec();
    let mut width = 1;
    loop {
        let key =
            |start: usize| (ranks[start], ranks.get(start + width).map_or(0, |rank| rank + 1));
        let mut keyed: Vec<_> = (0..string.len()).map(|start| (key(start), start as u32)).collect();
        keyed.sort_unstable();
        let mut classes = 0;
        for class in keyed.chunk_by(|a, b| a.0 == b.0) {
            class.iter().for_each(|&(_, start)| ranks[start as usize] = classes);
            classes += 1;
        }
        if classes as usize == string.len() {
            return (keyed.iter().map(|&(_, start)| start).collect(), ranks);
        }
        width *= 2;
    }
}

pub(super) struct Kangaroo<'a> {
    index: &'a SuffixIndex,
    pattern: &'a [u32],
    text: &'a [u32],
    /// For each position that has been cut, where the rest of its phrase stands in the pattern.
    phrases: Vec<Range<u32>>,
    jumps: usize,
    symbols_cut: usize,
}

impl<'a> Kangaroo<'a> {
    pub fn new(index: &'a SuffixIndex, pattern: &'a [u32], text: &'a [u32]) -> Self {
        let phrases = Vec::with_capacity(text.len());
        Kangaroo { index, pattern, text, phrases, jumps: 0, symbols_cut: 0 }
    }

    /// What is left of `budget` after the mismatches in these islands of the pattern, or `None` if
    /// there are more. Locations must come in order.
    pub fn spend(
        &mut self,
        location: usize,
        islands: &[Range<usize>],
        mut budget: usize,
    ) -> Option<usize> {
        if self.phrases.len() < location {
            self.phrases.resize(location, 0..0);
        }
        for island in islands {
            let mut offset = island.start;
            while offset < island.end {
                self.jumps += 1;
                let letter = self.text[location + offset];
                if letter == self.pattern[offset] {
                    let phrase = self.phrase_from(location + offset);
                    offset +=
                        phrase.len().min(self.index.common_prefix(phrase.start as usize, offset));
                } else {
                    budget = budget.checked_sub(usize::from(letter != HOLE))?;
                    offset += 1;
                }
            }
        }
        Some(budget)
    }

    /// The work so far, in jumps. Cutting two symbols takes about as long as one.
    pub fn steps(&self) -> usize {
        self.jumps + self.symbols_cut / 2
    }

    fn phrase_from(&mut self, position: usize) -> Range<u32> {
        while self.phrases.len() <= position {
            let source = self.index.longest_prefix(self.pattern, &self.text[self.phrases.len()..]);
            self.symbols_cut += source.len();
            // A letter that the pattern lacks takes up a position too, but no jump starts there.
            let (start, end) = (source.start as u32, source.end as u32);
            self.phrases.extend((start..end.max(start + 1)).map(|start| start..end));
        }
        self.phrases[position].clone()
    }
}
