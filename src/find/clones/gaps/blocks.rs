//! Cuts the code into blocks of about a function, and tells how alike two of them are.

use rayon::prelude::*;

use crate::corpus::Span;
use crate::find::clones::{Detector, ngrams};
use crate::matching::Class;
use crate::syntax::Marks;

const STRIDE: usize = 32;

pub(super) struct Blocks {
    /// Sorted.
    pub spans: Vec<Span>,
    /// For each block, where its segment ends.
    pub segment_ends: Vec<usize>,
    /// The first block that ends after each `STRIDE`th position.
    first_after: Vec<u32>,
    fingerprints: Vec<Fingerprint>,
}

struct Fingerprint {
    /// A bit for each four shapes in a row.
    shapes: Bits<8>,
    names: Bits<4>,
}

struct Bits<const WORDS: usize> {
    words: [u64; WORDS],
    count: u32,
}

impl<const WORDS: usize> Bits<WORDS> {
    fn of(bits: impl Iterator<Item = usize>) -> Self {
        let mut words = [0u64; WORDS];
        bits.for_each(|bit| words[bit / 64 % WORDS] |= 1 << (bit % 64));
        Bits { words, count: words.iter().map(|word| word.count_ones()).sum() }
    }

    #[inline(always)]
    fn percent_in_common(&self, other: &Self) -> u32 {
        let common: u32 =
            self.words.iter().zip(&other.words).map(|(a, b)| (a & b).count_ones()).sum();
        200 * common / (self.count + other.count).max(1)
    }
}

impl Blocks {
    pub fn of(detector: &Detector) -> Blocks {
        let Detector { corpus, windows, text, .. } = detector;
        let could_be_in_clone = |block: &Span| {
            block.range().any(|at| windows.follows_informative(at, detector.min_len()))
        };
        let blocks = windows.segments.par_iter().flat_map_iter(|&segment| cut(detector, segment));
        let spans: Vec<Span> = blocks.filter(could_be_in_clone).collect();
        let mut first_after = Vec::new();
        for (block, number) in spans.iter().zip(0..) {
            first_after.resize(block.end().div_ceil(STRIDE), number);
        }
        let fingerprint = |block: &Span| {
            let names = corpus.symbols[block.range()].iter().filter(|s| s.class() == Class::Name);
            Fingerprint {
                shapes: Bits::of(ngrams::hashed::<4>(&text.shapes()[block.range()], 512)),
                names: Bits::of(names.map(|&name| corpus.alphabet.hash(name) as usize)),
            }
        };
        let segment_end = |block: &Span| windows.segment_at(block.start()).map_or(0, Span::end);
        let (fingerprints, segment_ends) =
            spans.par_iter().map(|block| (fingerprint(block), segment_end(block))).unzip();
        Blocks { spans, segment_ends, first_after, fingerprints }
    }

    /// The number of the block that a position is in.
    #[inline]
    pub fn at(&self, position: usize) -> Option<usize> {
        let first = *self.first_after.get(position / STRIDE)? as usize;
        let number =
            (first..self.spans.len()).find(|&number| self.spans[number].end() > position)?;
        (self.spans[number].start() <= position).then_some(number)
    }

    /// The numbers of a file's blocks.
    pub fn within(&self, file: Span) -> std::ops::Range<usize> {
        let before = |at: usize| self.spans.partition_point(|block| block.start() < at);
        before(file.start())..before(file.end())
    }

    /// The percentage of shapes that two blocks seem to have in common, plus that of names.
    #[inline(always)]
    pub fn likeness(&self, numbers: [usize; 2]) -> usize {
        let [a, b] = numbers.map(|number| &self.fingerprints[number]);
        (a.shapes.percent_in_common(&b.shapes) + a.names.percent_in_common(&b.names)) as usize
    }
}

/// Cuts at the bounds of definitions, then joins what is too short and divides what is too long.
fn cut(detector: &Detector, segment: Span) -> Vec<Span> {
    let (marks, longest) = (&detector.corpus.marks, detector.parameters.gaps.seeds.longest_block);
    let (mut blocks, mut start) = (Vec::new(), segment.start());
    for end in segment.start() + 1..=segment.end() {
        let is_bound = || {
            marks[end].intersects(Marks::DEFINITION_START)
                || marks[end - 1].intersects(Marks::DEFINITION_END)
        };
        if end == segment.end()
            || (end - start >= detector.scaled(detector.noise().usual_length) && is_bound())
        {
            let length = (end - start).div_ceil((end - start).div_ceil(longest));
            blocks
                .extend((start..end).step_by(length).map(|at| Span::new(at, end.min(at + length))));
            start = end;
        }
    }
    blocks
}
