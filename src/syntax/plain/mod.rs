//! Reads a language that has no parser, by its data file alone.
//!
//! `scanner` cuts the text into lexemes, and `structure` then finds statements and definitions in one
//! pass. Each pattern sees a bounded stretch of text, so the time is linear whatever the data file says.

mod fences;
mod forms;
mod scanner;
mod structure;
#[cfg(test)]
mod tests;

pub(super) use fences::fenced_code;

use regex::bytes::{Regex, RegexBuilder};

use super::Language;
use super::builder::{Builder, Collected};
use super::grammar::Grammar;
use super::lexer::Lexeme;
use super::pattern::CHECKED;

/// A pattern sees this many bytes.
const WINDOW: usize = 400;

/// A data file's patterns, compiled.
pub(super) struct Compiled {
    forms: forms::Forms,
    outline: structure::Outline,
}

impl Compiled {
    pub fn of(grammar: &Grammar) -> Compiled {
        Compiled {
            forms: forms::Forms::of(&grammar.text),
            outline: structure::Outline::of(grammar),
        }
    }
}

/// A pattern that has to match where it is tried. `\w` takes in every letter beyond ASCII.
pub(super) fn anchored(pattern: &str, ignores_case: bool) -> Result<Regex, regex::Error> {
    let pattern = format!(r"\A(?:{})", pattern.replace(r"\w", r"[\w\x80-\xff]"));
    RegexBuilder::new(&pattern)
        .unicode(false)
        .multi_line(true)
        .crlf(true)
        .case_insensitive(ignores_case)
        .build()
}

fn compile(pattern: &str, ignores_case: bool) -> Regex {
    anchored(pattern, ignores_case).expect(CHECKED)
}

fn window(text: &str, start: usize) -> &[u8] {
    &text.as_bytes()[start..text.floor_char_boundary(start + WINDOW)]
}

pub(super) fn tokens_of<'a>(
    text: &'a str,
    language: &'a Language,
    mut builder: Builder<'a>,
) -> Collected {
    let mut lexemes = scanner::lexemes(text, language);
    let mut marks = structure::marks(text, language, &mut lexemes).into_iter();
    for (lexeme, bytes) in lexemes {
        if lexeme != Lexeme::Comment {
            builder.context = marks.next().unwrap_or_default();
        }
        builder.claim(lexeme, bytes);
    }
    builder.finish()
}
