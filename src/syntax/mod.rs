//! Turns bytes into text, and text into symbols with their places and the structure that the noise
//! rules need.

mod abridge;
mod abridged;
mod builder;
mod code;
mod component;
mod extract;
mod go;
mod grammar;
mod language;
mod layout;
mod layout_rules;
mod lexer;
mod marks;
mod minified;
mod node;
mod notebook;
mod own_language;
#[cfg(feature = "oxc")]
mod oxc;
mod parse;
mod pattern;
mod places;
mod plain;
mod plain_tables;
mod python;
mod reader;
mod recovery;
mod registry;
mod repair;
mod respelling;
mod selector;
mod shell;
mod spans;
mod spellings;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod tokenize;
mod unparsed;
mod uses;
mod vocabulary;
mod walk;
pub(crate) mod words;

pub(crate) use code::Code;
pub(crate) use language::Language;
pub(crate) use lexer::leading_comments;
pub(crate) use marks::{Marks, Role};
pub(crate) use minified::is_minified;
pub(crate) use parse::ACTIVITY;
pub(crate) use places::Places;
pub use places::Point;
pub(crate) use reader::ParserChoice;
pub(crate) use spellings::Spellings;
pub(crate) use text::{Text, named_encoding};
pub(crate) use tokenize::{tokenize, tokenize_as_written};
pub(crate) use uses::{Naming, Use, Uses};

use crate::matching::Symbol;

/// Why a part of a file may hold copies that are not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bitcode::Encode, bitcode::Decode)]
pub(crate) enum BlindSpot {
    /// A string seems to be unclosed, and to have taken in code.
    UnclosedString,
    /// The parser gave up, and the lexer read it.
    Unparsed,
}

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

/// What is known of a file as a whole.
#[derive(Clone, Debug, Default, PartialEq, bitcode::Encode, bitcode::Decode)]
pub(crate) struct About {
    /// Of a component or notebook, only those of its code.
    pub lines: u32,
    /// Counts all lines.
    pub last_line: u32,
    /// In a component or notebook, how many tokens come before each line of code.
    pub tokens_before_line: Vec<u32>,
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
