//! Reads a text by its data file alone: the lexer, and then one pass over its tokens for their structure.
//!
//! That pass follows the file's `[scopes]`, which can be as exact as a grammar. Without them, it goes by
//! the look of each line.

mod lines;
mod scopes;

use std::ops::Range;

use super::Reader;
use crate::syntax::Language;
use crate::syntax::builder::{Builder, Collected, DEDENT, INDENT};
use crate::syntax::language::{Lexeme, finds};
use crate::syntax::lexer::Lexer;

const TAB_WIDTH: usize = 8;

pub(super) struct Lexical;

impl Reader for Lexical {
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected> {
        let mut lexer = Lexer::new(text, language);
        let mut builder = collect(text, language, &mut lexer);
        if lexer.restart_after_stray_quote() {
            builder = collect(text, language, &mut lexer);
        }
        match &language.data().scopes {
            Some(scopes) => scopes::mark(text, scopes, language.data(), &mut builder.found),
            None => lines::mark(text, language.data(), &mut builder),
        }
        Some(builder.found)
    }
}

/// Leaves to the grammar what the scopes cannot read as it would.
pub(super) struct BeforeGrammar;

impl Reader for BeforeGrammar {
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected> {
        (!finds(&language.files().needs_grammar, text)).then_some(())?;
        Lexical.read(text, language).filter(|found| found.errors.is_empty())
    }
}

fn collect<'a>(text: &'a str, language: &'a Language, lexer: &mut Lexer) -> Builder<'a> {
    let mut builder = Builder::new(text, &[], language);
    let Some(openers) = &language.data().structure.indents_after else {
        let marker = language.data().structure.marker.as_ref().filter(|_| builder.has_markers);
        let openers = &language.data().text.code_follows.0;
        let may_hold_code = |string: &str| openers.iter().any(|it| string.starts_with(&**it));
        for (lexeme, Range { start, end }) in lexer {
            if let Some(length) = marker.and_then(|it| it.length_in(&text.as_bytes()[start..])) {
                builder.obey_markers(start..start + length);
            }
            match lexeme == Lexeme::String && may_hold_code(&text[start..]) {
                true => push_with_code(&mut builder, language, start..end),
                false => builder.push(lexeme, start..end),
            }
        }
        return builder;
    };
    // The indentation of each open block, and of the last line.
    let (mut blocks, mut line, mut brackets, mut previous) = (Vec::new(), 0, 0usize, 0..0);
    for (lexeme, bytes) in lexer {
        if lexeme != Lexeme::Comment {
            let own = indentation(text, previous.end, bytes.start);
            // A bracket that is still open at the margin was never closed.
            if own == Some(0) && text[bytes.clone()].starts_with(char::is_alphabetic) {
                brackets = 0;
            }
            let own = own.filter(|_| brackets == 0);
            while blocks.pop_if(|block| own.is_some_and(|own| *block > own)).is_some() {
                builder.push_virtual(DEDENT);
            }
            if let Some(own) = own.filter(|&own| openers.has(&text[previous]) && own > line) {
                blocks.push(own);
                builder.push_virtual(INDENT);
            }
            line = own.unwrap_or(line);
            match &text[bytes.clone()] {
                "(" | "[" | "{" => brackets += 1,
                ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
                _ => {}
            }
            previous = bytes.clone();
        }
        builder.push(lexeme, bytes);
    }
    blocks.iter().for_each(|_| builder.push_virtual(DEDENT));
    builder
}

/// A string, cut up at the code in it.
fn push_with_code(builder: &mut Builder, language: &Language, string: Range<usize>) {
    let (text, mut done) = (&builder.source[..string.end], string.start);
    let pattern = language.data().text.code_in_strings.iter();
    let found = pattern.flat_map(|it| it.regex().captures_iter(&text[string.start..]));
    for code in found.flat_map(|groups| (1..groups.len()).filter_map(move |it| groups.get(it))) {
        let mut lexer = Lexer::new(&text[..string.start + code.end()], language);
        lexer.position = string.start + code.start();
        if done < lexer.position {
            builder.push(Lexeme::String, done..lexer.position);
        }
        lexer.for_each(|(lexeme, bytes)| builder.push(lexeme, bytes));
        done = string.start + code.end();
    }
    if done < string.end {
        builder.push(Lexeme::String, done..string.end);
    }
}

/// That of a token's line, if the token starts it. `previous_end` is where the token before it ends.
#[inline]
fn indentation(text: &str, previous_end: usize, start: usize) -> Option<usize> {
    let gap = &text.as_bytes()[previous_end..start];
    let line = match gap.iter().rposition(|&byte| byte == b'\n') {
        Some(_) if matches!(gap.trim_ascii(), b"\\") => return None,
        Some(line_end) => &gap[line_end + 1..],
        None => (previous_end == 0).then_some(gap)?,
    };
    let blanks = line.iter().take_while(|&&byte| byte <= b' ');
    Some(blanks.map(|&blank| if blank == b'\t' { TAB_WIDTH } else { 1 }).sum())
}
