//! One id for each spelling in the corpus.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::matching::{Class, Symbol};
use crate::token::Spellings;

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
            ")" | "]" | "}" | "<dedent>" => Punctuation::Closer,
            "," | ";" | "." => Punctuation::Separator,
            _ if text == "<indent>" || text.ends_with(['(', '[', '{']) => Punctuation::Opener,
            _ => Punctuation::None,
        }
    }
}

impl Alphabet {
    /// The alphabet, and for each file the symbol that each of its own ids becomes.
    pub fn of(files: &[&Spellings]) -> (Alphabet, Vec<Vec<Symbol>>) {
        let hash = |(class, text): (Class, &str)| xxh3_64_with_seed(text.as_bytes(), class as u64);
        let hashes: Vec<Vec<u64>> =
            files.par_iter().map(|file| file.iter().map(hash).collect()).collect();
        let mut alphabet = Alphabet::default();
        let mut known = HashTable::with_capacity(hashes.iter().map(Vec::len).sum::<usize>() / 4);
        let translate = |(file, hashes): (&&Spellings, Vec<u64>)| {
            let spellings = file.iter().zip(hashes);
            spellings
                .map(|((class, text), hash)| alphabet.intern(&mut known, class, text, hash))
                .collect()
        };
        let translations = files.iter().zip(hashes).map(translate).collect();
        (alphabet, translations)
    }

    fn intern(
        &mut self,
        known: &mut HashTable<Symbol>,
        class: Class,
        text: &str,
        hash: u64,
    ) -> Symbol {
        let is_it = |&symbol: &Symbol| symbol.class() == class && self.spelling(symbol) == text;
        let vacant = match known.entry(hash, is_it, |&symbol| self.hash(symbol)) {
            Entry::Occupied(entry) => return *entry.get(),
            Entry::Vacant(vacant) => vacant,
        };
        if class == Class::Static {
            self.static_shapes.push(static_shape(text, hash));
            self.static_punctuation.push(Punctuation::of(text));
        }
        let table = if class == Class::Static { &mut self.statics } else { &mut self.parameters };
        table.hashes.push(hash);
        *vacant.insert(Symbol::new(class, table.spellings.push(class, text))).get()
    }

    fn table(&self, symbol: Symbol) -> &Table {
        if symbol.is_parameter() { &self.parameters } else { &self.statics }
    }

    pub fn spelling(&self, symbol: Symbol) -> &str {
        self.table(symbol).spellings.get(symbol.id())
    }

    /// A hash of the class and spelling that is the same in every run.
    pub fn hash(&self, symbol: Symbol) -> u64 {
        self.table(symbol).hashes[symbol.id() as usize]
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
