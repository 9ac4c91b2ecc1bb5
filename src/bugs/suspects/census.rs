//! What a whole file tells of the names in one of its pastes.

use rustc_hash::FxHashMap;

use crate::align::Match;
use crate::corpus::{Corpus, Span, shape_and_hash};
use crate::syntax::words::word_bits;

use crate::matching::{Class, Symbol};
use crate::syntax::Uses;

pub(super) struct Census<'a> {
    corpus: &'a Corpus,
    file: Span,
    pub uses: &'static Uses,
    /// For the hash of each name and string: how often it occurs, and its word bits.
    spellings: FxHashMap<u64, (usize, u64)>,
    /// For each token: those bits, or 0, and in how many blocks it faces itself.
    word_bits: Vec<u64>,
    times_kept: Vec<u8>,
}

pub(super) fn has_words(symbol: Symbol) -> bool {
    matches!(symbol.class(), Class::Name | Class::String)
}

impl<'a> Census<'a> {
    /// The second side of each of the `blocks` is in the file.
    pub fn of(corpus: &'a Corpus, file: Span, blocks: &[Match]) -> Self {
        let mut times_kept = vec![0u8; file.len()];
        // Blocks that were cut in two ways overlap, and count once.
        let mut sides: Vec<(usize, Span)> = blocks
            .iter()
            .map(|block| block.sides())
            .map(|[other, own]| (other.start().wrapping_sub(own.start()), own))
            .collect();
        sides.sort_unstable();
        let joined = sides.chunk_by(|a, b| a.0 == b.0).flat_map(|same| {
            let spans = Span::union(same.iter().map(|&(_, own)| own).collect());
            spans
                .into_iter()
                .map(|own| [Span::at(own.start().wrapping_add(same[0].0), own.len()), own])
        });
        for [other, own] in joined {
            let pairs = corpus.symbols[own.range()].iter().zip(&corpus.symbols[other.range()]);
            for (times, (a, b)) in times_kept[own.start() - file.start()..].iter_mut().zip(pairs) {
                *times = times.saturating_add((a == b).into());
            }
        }
        let mut spellings = FxHashMap::with_capacity_and_hasher(file.len() / 8, Default::default());
        let mut count = |symbol: Symbol| {
            let new = || (0, word_bits(corpus.alphabet.spelling(symbol)));
            let (count, bits) = spellings.entry(corpus.alphabet.hash(symbol)).or_insert_with(new);
            *count += 1;
            *bits
        };
        let symbols = corpus.symbols[file.range()].iter();
        let word_bits =
            symbols.map(|&symbol| if has_words(symbol) { count(symbol) } else { 0 }).collect();
        let uses = corpus.file_at(file.start()).language.uses();
        Census { corpus, file, uses, spellings, word_bits, times_kept }
    }

    /// How often the file has a name or a string.
    pub fn count(&self, class: Class, text: &str) -> usize {
        self.spellings.get(&shape_and_hash(class, text).1).map_or(0, |&(count, _)| count)
    }

    /// Of a name or string at any position of the corpus.
    #[inline]
    pub fn word_bits(&self, position: usize) -> u64 {
        let known = self.word_bits.get(position.wrapping_sub(self.file.start()));
        known.copied().unwrap_or_else(|| word_bits(self.corpus.text_at(position)))
    }

    /// In how many blocks a token faces itself; 0 in another file.
    pub fn times_kept(&self, position: usize) -> u8 {
        self.times_kept.get(position.wrapping_sub(self.file.start())).copied().unwrap_or(0)
    }
}
