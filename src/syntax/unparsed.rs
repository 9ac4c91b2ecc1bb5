//! Reads a text without its parser. Lines end statements, and indentation ends blocks and definitions.

use std::iter::Peekable;
use std::ops::Range;

use super::builder::{Builder, Collected, mark_definition};
use super::lexer::{Lexeme, Lexer};
use super::{Language, Marks};

/// A line that ends in another operator goes on in the next.
const ENDS_STATEMENT: [&str; 8] = [")", "]", "}", ";", "++", "--", "!", "?"];
/// At a definition's own indentation, these go on with it.
const GOES_ON: [&str; 4] = ["{", ")", "where", "rescue"];
const CLOSES: [&str; 2] = ["}", "end"];

/// `heads` are the bytes of each likely definition's first line, in order.
pub(super) fn tokens_of<'a>(
    text: &'a str,
    language: &'a Language,
    heads: impl Iterator<Item = Range<usize>>,
    builder: Builder<'a>,
) -> Collected {
    let mut lines = Lines {
        builder,
        heads: heads.peekable(),
        has_indented_blocks: !language.grammar().nodes.indented.is_empty(),
        indentation: 0,
        brackets: Vec::new(),
        blocks: Vec::new(),
        definitions: Vec::new(),
        closes_definition: false,
    };
    let (mut lexer, mut previous) = (Lexer::new(text, language), (Lexeme::Operator, 0..0));
    while let Some((lexeme, bytes)) = lexer.next_with_long_strings() {
        let (word, gap) = (&text[bytes.clone()], &text[previous.1.end..bytes.start]);
        let line_start =
            gap.rfind('\n').filter(|&at| !gap[..at].trim_end_matches('\r').ends_with('\\'));
        let indentation =
            line_start.map(|at| gap.len() - at - 1).or(previous.1.is_empty().then_some(0));
        let last = &text[previous.1.clone()];
        let is_docstring = lexeme == Lexeme::String
            && indentation.is_some()
            && lines.brackets.is_empty()
            && language.grammar().text.docstring_quotes.iter().any(|quote| word.starts_with(quote));
        if lexeme == Lexeme::Comment || is_docstring {
            lines.builder.claim(Lexeme::Comment, bytes);
            continue;
        }
        if let Some(indentation) = indentation {
            let has_ended = previous.0 != Lexeme::Operator || ENDS_STATEMENT.contains(&last);
            lines.start_line(indentation, [last, word], has_ended, bytes.start);
        }
        lines.builder.claim(lexeme, bytes.clone());
        match word {
            "(" | "[" | "{" => lines.brackets.push(word == "{" && !lines.has_indented_blocks),
            ")" | "]" | "}" => _ = lines.brackets.pop(),
            _ => {}
        }
        previous = (lexeme, bytes);
    }
    lines.builder.mark_last(Marks::STATEMENT_END);
    lines.close_down_to(0, "");
    lines.builder.finish()
}

struct Lines<'a, Heads: Iterator> {
    builder: Builder<'a>,
    heads: Peekable<Heads>,
    has_indented_blocks: bool,
    /// That of the line before.
    indentation: usize,
    /// For each that is open, whether statements may stand in it.
    brackets: Vec<bool>,
    /// The indentation of each open block.
    blocks: Vec<usize>,
    /// The indentation and the first token of each open definition.
    definitions: Vec<(usize, usize)>,
    /// The line that is being read is the last of a definition.
    closes_definition: bool,
}

impl<Heads: Iterator<Item = Range<usize>>> Lines<'_, Heads> {
    fn start_line(
        &mut self,
        indentation: usize,
        [last, word]: [&str; 2],
        has_ended: bool,
        byte: usize,
    ) {
        while self.heads.next_if(|head| head.end <= byte).is_some() {}
        let is_head = self.heads.next_if(|head| head.start <= byte).is_some();
        if is_head && indentation == 0 {
            self.brackets.clear();
        }
        if self.brackets.last() == Some(&false) || last.starts_with('@') {
            return;
        }
        let opens_block = last == if self.has_indented_blocks { ":" } else { "{" };
        let is_deeper = std::mem::replace(&mut self.indentation, indentation) < indentation;
        let goes_on =
            word.starts_with(['.', '{', '?', ':', '&', '|']) || (is_deeper && !opens_block);
        if has_ended && !goes_on {
            self.builder.mark_last(Marks::STATEMENT_END);
        }
        if opens_block && self.has_indented_blocks {
            self.blocks.push(indentation);
            self.builder.push_virtual("<indent>");
        } else if !GOES_ON.contains(&word) {
            self.close_down_to(indentation, word);
        }
        if (has_ended || opens_block) && !goes_on && !CLOSES.contains(&word) {
            self.builder.mark_next(Marks::STATEMENT_START);
        }
        self.definitions.extend(is_head.then_some((indentation, self.builder.len())));
    }

    /// Ends what a line with this indentation and first word is no part of.
    fn close_down_to(&mut self, indentation: usize, word: &str) {
        loop {
            let is_over = |&mut (own, _): &mut (usize, usize)| {
                let ends_here =
                    own > indentation || (own == indentation && !CLOSES.contains(&word));
                std::mem::take(&mut self.closes_definition)
                    || (ends_here && self.blocks.last().is_none_or(|&block| block <= own))
            };
            if let Some((_, first)) = self.definitions.pop_if(is_over) {
                mark_definition(&mut self.builder.found.tokens[first..]);
            } else if self.blocks.pop_if(|block| *block > indentation).is_some() {
                self.builder.push_virtual("<dedent>");
                self.builder.mark_last(Marks::STATEMENT_END);
            } else {
                break;
            }
        }
        self.closes_definition = self.definitions.last().is_some_and(|last| last.0 == indentation);
    }
}
