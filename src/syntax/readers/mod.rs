//! The readers, each of which makes tokens and their marks of a text, and the choice between them.

mod lexical;
mod markup;
#[cfg(feature = "oxc")]
mod oxc;
mod recovery;
#[cfg(feature = "python")]
mod ruff;
mod shell;
#[cfg(any(feature = "oxc", feature = "python"))]
mod spans;
pub(super) mod tree_sitter;
mod walk;

use std::ops::Range;

pub(super) use recovery::read_parts;
pub(crate) use tree_sitter::ACTIVITY;

use super::builder::Collected;
use super::language::{Language, OwnReader};
use super::{BlindSpot, Code};
use lexical::{BeforeGrammar, Lexical};
use markup::MarkupReader;
use tree_sitter::TreeSitter;

pub(super) trait Reader {
    /// `None` if it leaves the text to another.
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected>;
}

/// Which parsers a process can afford to run.
#[derive(Clone, Copy, PartialEq, Eq, bitcode::Encode, bitcode::Decode)]
pub(crate) enum ParserChoice {
    /// They have crashed on this text.
    None,
    /// Tree-sitter, unless the text is known to abort it.
    Safe,
    TreeSitter,
    /// The quicker parsers too, which recurse and have no limit on their work.
    All,
}

/// The reader that a language's data file puts before its grammar, if it may run.
pub(super) fn own_reader(
    language: &Language,
    parsers: ParserChoice,
) -> Option<&'static dyn Reader> {
    match (language.files().reader, parsers) {
        _ if language.data().markup.is_some() => Some(&MarkupReader),
        _ if !language.has_parser() => Some(&Lexical),
        (Some(OwnReader::Scopes), ParserChoice::Safe | ParserChoice::All) => Some(&BeforeGrammar),
        (Some(OwnReader::Shell), _) => Some(&shell::ShellReader),
        #[cfg(feature = "oxc")]
        (Some(OwnReader::Oxc), ParserChoice::All) => Some(&oxc::Oxc),
        #[cfg(feature = "python")]
        (Some(OwnReader::Ruff), ParserChoice::All) => Some(&ruff::Ruff),
        _ => None,
    }
}

pub(super) fn read_markup(
    code: &Code,
    bytes: Range<usize>,
    dialect: &'static Language,
) -> Collected {
    let found = MarkupReader.read(&code.text[bytes.clone()], dialect);
    found.unwrap_or_default().placed_at(bytes.start, 0)
}

/// The tokens that a language's grammar finds with no repair, or else those of the lexer.
pub(super) fn read_as_written(code: &Code, parsers: ParserChoice) -> Collected {
    let grammar = TreeSitter { repairs: false, ..TreeSitter::new(parsers) };
    grammar.read(&code.text, code.language).unwrap_or_else(|| lex(code, 0..code.text.len()))
}

/// Reads some bytes of the code as if they were a file. `None` if they are too much for the parser.
fn parse(code: &Code, bytes: Range<usize>, grammar: TreeSitter) -> Option<Collected> {
    let (text, language) = (&code.text[bytes.clone()], code.language);
    let prefix = if bytes.start > 0 { language.fragment_prefix() } else { "" };
    let text = if prefix.is_empty() { text } else { &[prefix, text].concat() };
    let mut readers = own_reader(language, grammar.parsers).into_iter().chain([&grammar as _]);
    let found = readers.find_map(|reader| reader.read(text, language))?;
    Some(found.placed_at(bytes.start, prefix.len()))
}

/// Reads some bytes of the code that no parser can.
fn lex(code: &Code, bytes: Range<usize>) -> Collected {
    let found = Lexical.read(&code.text[bytes.clone()], code.language).unwrap_or_default();
    let mut found = found.placed_at(bytes.start, 0);
    found.blind_spots.push((BlindSpot::Unparsed, bytes.start));
    found
}
