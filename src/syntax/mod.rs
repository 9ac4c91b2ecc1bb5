//! Turns bytes into text, and text into symbols with their places and the structure that the noise
//! rules need. `tokenize.rs` has the steps.

mod builder;
mod code;
mod generated;
mod language;
mod layout;
mod lexer;
mod marks;
mod markup;
mod node;
mod places;
mod readers;
mod respelling;
#[cfg(test)]
pub(crate) mod tests;
mod text;
mod tokenize;
mod tokens;
pub(crate) mod words;

pub(crate) use code::Code;
pub(crate) use generated::{is_minified, leading_comments};
pub(crate) use language::{Language, Naming, Use, Uses};
pub(crate) use marks::{Marks, Role};
pub(crate) use places::Places;
pub use places::Point;
pub(crate) use readers::{ACTIVITY, ParserChoice};
pub(crate) use text::{Text, named_encoding};
pub(crate) use tokenize::{tokenize, tokenize_as_written};
pub(crate) use tokens::{About, BlindSpot, Spellings, Tokens};
