//! A checked pattern, and what several engines need to know about it.

use std::ops::Range;

use super::letters::Alphabet;
use super::links::Links;
use super::{Error, Names, Options};
use crate::matching::Symbol;

/// Keeps every position within a chunk in a `u32`.
const MAX_LENGTH: usize = 1 << 24;

#[derive(Clone)]
pub(super) struct Pattern {
    pub symbols: Vec<Symbol>,
    pub names: Names,
    /// At most the number of symbols that are not holes.
    pub k: usize,
    pub holes: Vec<usize>,
    /// The maximal stretches without holes.
    pub islands: Vec<Range<usize>>,
    pub alphabet: Alphabet<Symbol>,
    /// The symbols as letters of `alphabet`.
    pub letters: Vec<u32>,
    pub links: Links,
}

impl Pattern {
    pub fn new(symbols: &[Symbol], options: Options) -> Result<Pattern, Error> {
        Pattern::check_length(symbols.len())?;
        let (holes, solid): (Vec<usize>, Vec<usize>) =
            (0..symbols.len()).partition(|&offset| symbols[offset] == Symbol::HOLE);
        if solid.is_empty() {
            return Err(Error::OnlyHoles);
        }
        let islands = solid.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len());
        let alphabet = Alphabet::new(Symbol::HOLE, symbols.iter().copied());
        Ok(Pattern {
            symbols: symbols.to_vec(),
            names: options.names,
            k: options.k.min(solid.len()),
            holes,
            islands: islands.collect(),
            letters: alphabet.spell(symbols),
            alphabet,
            links: Links::of(symbols),
        })
    }

    pub fn check_length(length: usize) -> Result<(), Error> {
        match length {
            0 => Err(Error::EmptyPattern),
            1..=MAX_LENGTH => Ok(()),
            _ => Err(Error::PatternTooLong { length, limit: MAX_LENGTH }),
        }
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    pub fn positions_by_letter(&self) -> Vec<Vec<u32>> {
        let mut positions = vec![Vec::new(); self.alphabet.size()];
        for (&letter, position) in self.letters.iter().zip(0..) {
            positions[letter as usize].push(position);
        }
        positions
    }

    /// The number of symbols that are not holes.
    pub fn solid_len(&self) -> usize {
        self.len() - self.holes.len()
    }

    /// At how many places the pattern fits in a text of this length.
    pub fn locations(&self, text_length: usize) -> usize {
        (text_length + 1).saturating_sub(self.len())
    }

    /// How many locations an engine takes at a time: few enough that its working memory stays in
    /// the cache, and enough that the overlap of two chunks is small beside them.
    pub fn chunk_locations(&self) -> usize {
        (12 * self.len()).max(1 << 15)
    }

    /// The text under up to `count` locations from `first`.
    pub fn stretch<'a>(&self, text: &'a [Symbol], first: usize, count: usize) -> &'a [Symbol] {
        &text[first..text.len().min(first + count + self.len() - 1)]
    }

    /// Overlapping parts of the text, each with its start, that share out its locations.
    pub fn chunks<'a>(&self, text: &'a [Symbol]) -> impl Iterator<Item = (usize, &'a [Symbol])> {
        let size = self.chunk_locations();
        let starts = (0..self.locations(text.len())).step_by(size);
        starts.map(move |start| (start, self.stretch(text, start, size)))
    }
}
