//! What a whole file tells of the names in one of its pastes.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::align::Match;
use crate::corpus::{Corpus, Span, shape_and_hash};
use crate::matching::{Class, Symbol};
use crate::syntax::Uses;
use crate::syntax::words::word_bits;

/// The [`word_bits`] of each name and string, worked out when they are first asked for.
pub(super) struct WordBits<'a>(&'a Corpus, Vec<AtomicU64>);

impl<'a> WordBits<'a> {
    const UNKNOWN: u64 = u64::MAX;

    pub fn new(corpus: &'a Corpus) -> Self {
        let unknown = (0..corpus.alphabet.parameter_count()).map(|_| WordBits::UNKNOWN.into());
        WordBits(corpus, unknown.collect())
    }

    #[inline]
    pub fn of(&self, name: Symbol) -> u64 {
        let slot = &self.1[name.id() as usize];
        if slot.load(Relaxed) == WordBits::UNKNOWN {
            slot.store(word_bits(self.0.alphabet.spelling(name)), Relaxed);
        }
        slot.load(Relaxed)
    }

    /// Those of a name or string that faces itself, else none. Which it is takes no branch.
    #[inline]
    pub fn of_kept(&self, a: Symbol, b: Symbol) -> u64 {
        let mask = u64::from((a == b) & has_words(a)).wrapping_neg();
        let known = self.1.get((u64::from(a.id()) & mask) as usize);
        let bits = known.map_or(0, |slot| slot.load(Relaxed)) & mask;
        if bits == WordBits::UNKNOWN { self.of(a) } else { bits }
    }
}

/// Most files have no leftover, and then little of this is asked for.
pub(super) struct Census<'a> {
    corpus: &'a Corpus,
    file: Span,
    /// The second side of each is in the file.
    blocks: &'a [Match],
    pub uses: &'static Uses,
    pub word_bits: &'a WordBits<'a>,
    /// How often each name and string occurs, by its hash.
    counts: OnceCell<FxHashMap<u64, usize>>,
    /// For each token, in how many blocks it faces itself.
    times_kept: OnceCell<Vec<u8>>,
}

#[inline]
pub(super) fn has_words(symbol: Symbol) -> bool {
    matches!(symbol.class(), Class::Name | Class::String)
}

impl<'a> Census<'a> {
    pub fn of(word_bits: &'a WordBits<'a>, file: Span, blocks: &'a [Match]) -> Self {
        let (corpus, (counts, times_kept)) = (word_bits.0, Default::default());
        let uses = corpus.file_at(file.start()).language.uses();
        Census { corpus, file, blocks, uses, word_bits, counts, times_kept }
    }

    /// How often the file has a name or a string.
    pub fn count(&self, class: Class, text: &str) -> usize {
        let count_all = || {
            let mut counts =
                FxHashMap::with_capacity_and_hasher(self.file.len() / 8, Default::default());
            for &name in self.corpus.symbols[self.file.range()].iter().filter(|&&s| has_words(s)) {
                *counts.entry(self.corpus.alphabet.hash(name)).or_default() += 1;
            }
            counts
        };
        self.counts.get_or_init(count_all).get(&shape_and_hash(class, text).1).copied().unwrap_or(0)
    }

    /// In how many blocks a token faces itself; 0 in another file.
    pub fn times_kept(&self, position: usize) -> u8 {
        let all = self.times_kept.get_or_init(|| self.count_kept());
        all.get(position.wrapping_sub(self.file.start())).copied().unwrap_or(0)
    }

    fn count_kept(&self) -> Vec<u8> {
        let (symbols, mut times_kept) = (&self.corpus.symbols, vec![0u8; self.file.len()]);
        // Blocks that were cut in two ways overlap, and count once.
        let sides = self.blocks.iter().map(|block| block.sides());
        let mut sides = Vec::from_iter(
            sides.map(|[other, own]| (other.start().wrapping_sub(own.start()), own)),
        );
        sides.sort_unstable();
        for same in sides.chunk_by(|a, b| a.0 == b.0) {
            for own in Span::union(same.iter().map(|&(_, own)| own).collect()) {
                let other = own.start().wrapping_add(same[0].0);
                let pairs = symbols[own.range()].iter().zip(&symbols[other..]);
                for (times, (a, b)) in
                    times_kept[own.start() - self.file.start()..].iter_mut().zip(pairs)
                {
                    *times = times.saturating_add((a == b).into());
                }
            }
        }
        times_kept
    }
}
