//! What reading a file gives.

use super::{Marks, Places};
use crate::matching::{Class, Symbol};

const FEWEST_TOKENS: usize = 25;
const MOST_TEXT: usize = 1000;

/// One file's tokens. They depend only on its bytes and on how it is read, so they can be cached.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Tokens {
    /// Ids are indices into `spellings`.
    pub symbols: Vec<Symbol>,
    pub marks: Vec<Marks>,
    /// The tokens that are written otherwise than their symbol is spelt, each with that spelling.
    pub respelt: Vec<(u32, u32)>,
    pub spellings: Spellings,
    pub places: std::sync::Arc<Places>,
    pub about: About,
}

impl Tokens {
    /// Whether they are too few for a clone, and yet hold much text.
    pub fn is_mostly_text(&self) -> bool {
        self.symbols.len() < FEWEST_TOKENS && self.spellings.text.len() >= MOST_TEXT
    }
}

/// What is known of a file as a whole.
#[derive(Clone, Debug, Default, PartialEq, bitcode::Encode, bitcode::Decode)]
pub(crate) struct About {
    /// Of a component or notebook, only those of its code.
    pub lines: u32,
    /// Counts all lines.
    pub last_line: u32,
    /// In a component or notebook, how many tokens come before each line of code.
    pub tokens_before_line: Vec<u32>,
    /// In a component, the first token of each stretch of markup, and the one after its last.
    pub markup: Vec<(u32, u32)>,
    /// How many parts of it did not parse.
    pub errors: u32,
    /// Each kind once, with the line where it first holds.
    pub blind_spots: Vec<(BlindSpot, u32)>,
    /// Lines on which a comment silences suspects.
    pub silenced_lines: Vec<u32>,
    /// The line of a marker that turns the search off and is never undone.
    pub open_suppression: Option<u32>,
    /// Whether the usual reader crashed or could not start. Memory may have been short, so nothing that
    /// is made of these tokens is cached.
    pub is_makeshift: bool,
    /// Tells whether the text is still the same when a report reads it again.
    pub checksum: u64,
}

/// Why a part of a file may hold copies that are not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bitcode::Encode, bitcode::Decode)]
pub(crate) enum BlindSpot {
    /// A string seems to be unclosed, and to have taken in code.
    UnclosedString,
    /// The parser gave up, and the lexer read it.
    Unparsed,
}

/// The text and class behind each symbol id.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Spellings {
    pub text: String,
    pub ends: Vec<u32>,
    pub classes: Vec<Class>,
}

impl Spellings {
    pub fn with_capacity(count: usize) -> Spellings {
        let text = String::with_capacity(8 * count);
        Spellings { text, ends: Vec::with_capacity(count), classes: Vec::with_capacity(count) }
    }

    /// Adds a spelling and returns its id.
    pub fn push(&mut self, class: Class, text: &str) -> u32 {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
        self.classes.push(class);
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn get(&self, id: u32) -> &str {
        let start = id.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.text[start as usize..self.ends[id as usize] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Class, &str)> {
        self.classes.iter().zip(0..).map(|(&class, id)| (class, self.get(id)))
    }

    pub fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
        self.classes.shrink_to_fit();
    }
}
