//! Turns bytes into text, and text into symbols with their places and the structure that the noise rules need.

mod abridge;
mod builder;
mod grammar;
mod language;
mod lexer;
mod marks;
mod parse;
mod places;
mod selector;
mod spellings;
mod text;
mod uses;
mod walk;

pub(crate) use language::Language;
pub(crate) use lexer::leading_comments;
pub(crate) use marks::{Marks, Role};
pub(crate) use parse::{ParseFailure, tokenize};
pub(crate) use places::Places;
pub use places::Point;
pub(crate) use spellings::Spellings;
pub(crate) use text::Text;
pub(crate) use uses::{Use, Uses};

use crate::matching::Symbol;

/// One file's tokens. They depend on the file's bytes and language alone, so they can be cached.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Tokens {
    /// Ids are indices into `spellings`.
    pub symbols: Vec<Symbol>,
    pub marks: Vec<Marks>,
    pub spellings: Spellings,
    pub places: std::sync::Arc<Places>,
    pub lines: u32,
    /// Lines on which a comment silences suspects.
    pub silenced_lines: Vec<u32>,
}
