//! Cuts text into lexemes by a data file: all of a language without a parser, and of the others what the
//! syntax tree leaves out. Going by text gives the same symbols wherever that text stands.

mod forms;

use std::collections::VecDeque;
use std::ops::Range;

pub(super) use forms::counterpart;
use forms::{Heredoc, Memory};

use super::language::{Language, Lexeme, Lexicon};

pub(super) struct Lexer<'a> {
    text: &'a str,
    lexicon: &'a Lexicon,
    /// Everything before this byte has been read.
    pub position: usize,
    /// The last lexeme that is no comment.
    previous: (Lexeme, Range<usize>),
    is_line_start: bool,
    /// For each form.
    memories: Vec<Memory>,
    heredocs: VecDeque<Heredoc>,
}

impl Iterator for Lexer<'_> {
    type Item = (Lexeme, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        self.next_before(self.text.len(), true)
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, language: &'a Language) -> Self {
        let lexicon = &language.data().text;
        Lexer {
            text,
            lexicon,
            position: 0,
            previous: (Lexeme::Operator, 0..0),
            is_line_start: true,
            memories: vec![Memory::default(); lexicon.forms.len()],
            heredocs: VecDeque::new(),
        }
    }

    /// A string has to close on its line, so that a stray quote swallows nothing.
    pub fn within_lines(mut self) -> Self {
        for (memory, form) in self.memories.iter_mut().zip(&self.lexicon.forms) {
            memory.is_kept_to_lines = form.is_quoted();
        }
        self
    }

    /// One stray quote turns all later code into strings, and all strings into code. It shows as a string
    /// that never closes. If there was one, this starts again with that kind kept to single lines.
    pub fn restart_after_stray_quote(&mut self) -> bool {
        let mut has_stray = false;
        for (memory, form) in self.memories.iter_mut().zip(&self.lexicon.forms) {
            let is_stray = std::mem::take(memory).failures > 0 && form.is_quoted();
            memory.is_kept_to_lines = is_stray;
            has_stray |= is_stray;
        }
        (self.position, self.previous, self.is_line_start) = (0, (Lexeme::Operator, 0..0), true);
        self.heredocs.clear();
        has_stray
    }

    /// The next lexeme that starts before `limit`; it may end after it. Comments and strings are
    /// looked for only in `unparsed` text, as the tree has usually found all others.
    #[inline]
    pub fn next_before(&mut self, limit: usize, unparsed: bool) -> Option<(Lexeme, Range<usize>)> {
        let (bytes, seeks_forms) =
            (self.text.as_bytes(), unparsed || self.lexicon.tree_omits_comments);
        while self.position < limit {
            let (start, first) = (self.position, bytes[self.position]);
            if first == b'\n' {
                (self.position, self.is_line_start) = (start + 1, true);
                if !self.heredocs.is_empty()
                    && let Some(body) = self.heredoc_body()
                {
                    self.position = body.end;
                    return Some((Lexeme::String, body));
                }
                continue;
            }
            let may_be_form = seeks_forms
                && !self.lexicon.byte(first).forms.is_empty()
                && (first > b' ' || self.is_at_margin(start));
            let form = if may_be_form { self.form_at(start, !unparsed) } else { None };
            let blank = match first {
                _ if form.is_some() => 0,
                0..=b' ' => 1,
                b'\\' if matches!(bytes.get(start + 1), Some(b'\n' | b'\r')) => 1,
                0x80.. => self.unicode_blank(start),
                _ => 0,
            };
            if blank > 0 {
                self.position += blank;
                continue;
            }
            let (lexeme, end) = form.unwrap_or_else(|| self.plain(start));
            (self.position, self.is_line_start) = (end, false);
            if lexeme != Lexeme::Comment {
                self.previous = (lexeme, start..end);
            }
            return Some((lexeme, start..end));
        }
        None
    }

    fn is_at_margin(&self, at: usize) -> bool {
        matches!(self.text.as_bytes()[..at].last(), None | Some(b'\n'))
    }

    fn unicode_blank(&self, start: usize) -> usize {
        let character = self.text[start..].chars().next();
        character.filter(|&c| is_blank(c)).map_or(0, char::len_utf8)
    }

    /// A word, a number or an operator.
    #[inline]
    fn plain(&self, start: usize) -> (Lexeme, usize) {
        let rest = &self.text.as_bytes()[start..];
        let (first, second) = (rest[0], rest.get(1).copied().unwrap_or(0));
        if first.is_ascii_digit() {
            return (Lexeme::Number, self.number_end(start));
        }
        // Before words, as `${` starts with a character that names may have.
        if let Some(length) = self.lexicon.operator_in(rest) {
            return (Lexeme::Operator, start + length);
        }
        if self.in_word(first) {
            return (Lexeme::Word, self.word_end(start));
        }
        if first == b'.'
            && second.is_ascii_digit()
            && !self.lexicon.has_numbered_fields
            && !self.follows_value(start)
        {
            return (Lexeme::Number, self.number_end(start));
        }
        if self.in_word(second)
            && !second.is_ascii_digit()
            && self.lexicon.sigils.contains(char::from(first))
        {
            return (Lexeme::Word, self.word_end(start + 1));
        }
        if self.lexicon.directive == Some(first.into())
            && let Some(end) = self.directive_end(start)
        {
            return (Lexeme::Word, end);
        }
        (Lexeme::Operator, start + 1)
    }

    fn in_word(&self, byte: u8) -> bool {
        self.lexicon.in_word(byte)
    }

    fn word_end(&self, start: usize) -> usize {
        let rest = &self.text.as_bytes()[start..];
        let length = rest.iter().position(|&byte| !self.in_word(byte)).unwrap_or(rest.len());
        if rest[..length].is_ascii() {
            return start + length;
        }
        start + self.text[start..start + length].find(is_blank).unwrap_or(length)
    }

    fn follows_value(&self, start: usize) -> bool {
        let before = self.text.as_bytes()[..start].last();
        before.is_some_and(|&byte| self.in_word(byte) || matches!(byte, b')' | b']' | b'?'))
    }

    /// `#  define` is one keyword, blanks and all.
    fn directive_end(&self, start: usize) -> Option<usize> {
        let word = self.text[start + 1..].trim_start_matches([' ', '\t']);
        let word_start = self.text.len() - word.len();
        let end = self.word_end(word_start);
        let keyword = [&self.text[start..=start], &self.text[word_start..end]].concat();
        self.lexicon.keywords.has(&keyword).then_some(end)
    }

    fn number_end(&self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let is_hex = matches!(bytes.get(start + 1), Some(b'x' | b'X'));
        // `pair.0.1` holds two indices, and `1.floor()` a call, where `1.f` is one number.
        let is_index = start > 0
            && bytes[start - 1] == b'.'
            && (self.follows_value(start - 1)
                || (self.lexicon.has_numbered_fields && !bytes[..start].ends_with(b"..")));
        let is_suffix = |at: usize| {
            matches!(&self.text[at..self.word_end(at)], "f" | "F" | "l" | "L" | "d" | "D")
                || match is_hex {
                    true => has_exponent(b'p', after_digits(&bytes[at..])),
                    false => has_exponent(b'e', &bytes[at..]),
                }
        };
        let mut end = start + 1;
        while let Some(&byte) = bytes.get(end) {
            let next = bytes.get(end + 1).copied().unwrap_or(0);
            let exponent = if is_hex { b'p' } else { b'e' };
            let continues = match byte {
                b'.' => {
                    !is_index
                        && next != b'.'
                        && (next.is_ascii_digit() || is_suffix(end + 1) || !self.in_word(next))
                }
                b'+' | b'-' => {
                    bytes[end - 1].to_ascii_lowercase() == exponent && next.is_ascii_digit()
                }
                _ if self.lexicon.digit_separator == Some(byte.into()) => next.is_ascii_hexdigit(),
                _ => byte.is_ascii_alphanumeric() || byte == b'_',
            };
            if !continues {
                break;
            }
            end += 1;
        }
        end
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

fn after_digits(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte.is_ascii_hexdigit() || byte == b'_').count()..]
}

fn has_exponent(letter: u8, text: &[u8]) -> bool {
    matches!(text, [first, b'0'..=b'9' | b'+' | b'-', ..] if first.eq_ignore_ascii_case(&letter))
}
