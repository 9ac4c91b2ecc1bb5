//! One id for each spelling in the corpus.

use hashbrown::HashTable;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::matching::{Class, Symbol};
use crate::syntax::Spellings;

/// Static symbols and parameters are numbered apart, each by first appearance.
#[derive(Default)]
pub(crate) struct Alphabet {
    statics: Table,
    parameters: Table,
    static_shapes: Vec<u8>,
    static_punctuation: Vec<Punctuation>,
}

#[derive(Default)]
struct Table {
    spellings: Spellings,
    hashes: Vec<u64>,
}

/// What a symbol does to the nesting of code, in any of the languages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Punctuation {
    Opener,
    Closer,
    Separator,
    None,
}

impl Punctuation {
    fn of(text: &str) -> Punctuation {
        match text {
            ")" | "]" | "}" | "}}" | "<dedent>" => Punctuation::Closer,
            "," | ";" | "." | "<end>" => Punctuation::Separator,
            _ if text == "<indent>" || text.ends_with(['(', '[', '{']) => Punctuation::Opener,
            _ => Punctuation::None,
        }
    }
}

/// Builds an alphabet.
pub(super) struct Interner {
    alphabet: Alphabet,
    /// With part of its hash, so that growing the table and most probes read nothing else.
    known: HashTable<(u32, Symbol)>,
}

impl Interner {
    /// `count` is the sum over all files, most of which share most of theirs.
    pub fn for_spellings(count: usize) -> Interner {
        Interner { alphabet: Alphabet::default(), known: HashTable::with_capacity(count / 4) }
    }

    /// For each file, the symbol that each of its own ids becomes.
    pub fn translate(&mut self, files: &[&Spellings]) -> Vec<Vec<Symbol>> {
        // All cores look up what earlier files had. Only the rest has to be numbered in order.
        let look_up = |(class, text): (Class, &str)| {
            let hash = spelling_hash(class, text);
            let known = self
                .known
                .find(spread(hash as u32), |entry| self.alphabet.is(*entry, hash, class, text));
            known.map_or(Symbol::HOLE, |&(_, symbol)| symbol)
        };
        let mut translations: Vec<Vec<Symbol>> =
            files.par_iter().map(|file| file.iter().map(look_up).collect()).collect();
        for (file, translation) in files.iter().zip(&mut translations) {
            for (symbol, id) in
                translation.iter_mut().zip(0..).filter(|(symbol, _)| **symbol == Symbol::HOLE)
            {
                *symbol = self.intern(file.classes[id as usize], file.get(id));
            }
        }
        translations
    }

    /// The symbol here for one of another alphabet.
    pub fn adopt(&mut self, alphabet: &Alphabet, symbol: Symbol) -> Symbol {
        self.intern(symbol.class(), alphabet.spelling(symbol))
    }

    fn intern(&mut self, class: Class, text: &str) -> Symbol {
        let (hash, alphabet) = (spelling_hash(class, text), &mut self.alphabet);
        let entry = self.known.entry(
            spread(hash as u32),
            |entry| alphabet.is(*entry, hash, class, text),
            |entry| spread(entry.0),
        );
        entry.or_insert_with(|| (hash as u32, alphabet.push(class, text, hash))).get().1
    }

    pub fn finish(self) -> Alphabet {
        self.alphabet
    }
}

fn spelling_hash(class: Class, text: &str) -> u64 {
    xxh3_64_with_seed(text.as_bytes(), class as u64)
}

/// What [`Alphabet::shape`] and [`Alphabet::hash`] would give for a spelling.
pub(crate) fn shape_and_hash(class: Class, text: &str) -> (u8, u64) {
    let hash = spelling_hash(class, text);
    (if class == Class::Static { static_shape(text, hash) } else { class as u8 }, hash)
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Alphabet {
    fn is(&self, (known_hash, symbol): (u32, Symbol), hash: u64, class: Class, text: &str) -> bool {
        known_hash == hash as u32 && symbol.class() == class && self.spelling(symbol) == text
    }

    fn push(&mut self, class: Class, text: &str, hash: u64) -> Symbol {
        if class == Class::Static {
            self.static_shapes.push(static_shape(text, hash));
            self.static_punctuation.push(Punctuation::of(text));
        }
        let table = if class == Class::Static { &mut self.statics } else { &mut self.parameters };
        table.hashes.push(hash);
        Symbol::new(class, table.spellings.push(class, text))
    }

    fn table(&self, symbol: Symbol) -> &Table {
        if symbol.is_parameter() { &self.parameters } else { &self.statics }
    }

    #[inline]
    pub fn spelling(&self, symbol: Symbol) -> &str {
        self.table(symbol).spellings.get(symbol.id())
    }

    /// A hash of the class and spelling that is the same in every run.
    pub fn hash(&self, symbol: Symbol) -> u64 {
        self.table(symbol).hashes[symbol.id() as usize]
    }

    /// The static symbol with a hash, or else one that no token has.
    pub fn static_with(&self, hash: u64) -> Symbol {
        let hashes = &self.statics.hashes;
        let id = hashes.iter().position(|&known| known == hash).unwrap_or(hashes.len());
        Symbol::new(Class::Static, id as u32)
    }

    pub fn parameter_count(&self) -> usize {
        self.parameters.spellings.len()
    }

    /// One byte for a parameter's class or a static symbol's spelling, the same in every run.
    #[inline]
    pub fn shape(&self, symbol: Symbol) -> u8 {
        let entry = if symbol.is_parameter() { 0 } else { symbol.id() as usize };
        let fixed = self.static_shapes.get(entry).copied().unwrap_or(0);
        if symbol.is_parameter() { symbol.class() as u8 } else { fixed }
    }

    #[inline]
    pub fn punctuation(&self, symbol: Symbol) -> Punctuation {
        if symbol.is_parameter() {
            Punctuation::None
        } else {
            self.static_punctuation[symbol.id() as usize]
        }
    }

    /// The symbol that matches only itself, for `--literals exact`. It has no spelling here.
    pub fn pin_literal(&self, symbol: Symbol) -> Symbol {
        match symbol.class() {
            Class::Number | Class::String => {
                Symbol::new(Class::Static, self.statics.spellings.len() as u32 + symbol.id())
            }
            _ => symbol,
        }
    }

    /// Like [`Alphabet::shape`], for symbols that may come from [`Alphabet::pin_literal`].
    pub fn pinned_shape(&self, symbol: Symbol) -> u8 {
        match (symbol.id() as usize).checked_sub(self.statics.spellings.len()) {
            Some(id) if !symbol.is_parameter() => hashed_shape(self.parameters.hashes[id]),
            _ => self.shape(symbol),
        }
    }
}

const PUNCTUATION: &[u8] = b"!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
const FIRST_STATIC_SHAPE: usize = 4;

/// The commonest symbols get a byte to themselves.
fn static_shape(text: &str, hash: u64) -> u8 {
    let own = PUNCTUATION.iter().position(|&mark| text.as_bytes() == [mark]);
    own.map_or_else(|| hashed_shape(hash), |index| (FIRST_STATIC_SHAPE + index) as u8)
}

fn hashed_shape(hash: u64) -> u8 {
    let first = (FIRST_STATIC_SHAPE + PUNCTUATION.len()) as u64;
    (first + hash % (256 - first)) as u8
}
