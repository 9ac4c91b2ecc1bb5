//! Cuts Go into tokens, and notes its comments and literals.

use super::Skimmer;
use crate::syntax::spans::Item;

/// Stands for the rest of the text after something that is no token. Nothing accepts it.
const BROKEN: &[u8] = b"?";

impl Skimmer<'_> {
    /// Goes on to the next token.
    pub(super) fn advance(&mut self) {
        if self.token == BROKEN {
            return;
        }
        let mut at = self.start + self.token.len();
        self.passed_end = if self.token == b"\n" { self.passed_end } else { at };
        let length = loop {
            let rest = &self.text[at..];
            let (length, kind) = match *rest {
                [b'\n', ..] if may_end_statement(self.token) => break Some(1),
                [b' ' | b'\t' | b'\r' | b'\n', ..] => {
                    at += 1;
                    continue;
                }
                [b'/', b'/' | b'*', ..] => (comment_length(rest), self.kinds.comment),
                [b'"' | b'\'' | b'`', ..] => {
                    (string_length(rest), self.kinds.interpreted_string_literal)
                }
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                    (Some(number_length(rest)), self.kinds.int_literal)
                }
                [first, ..] if starts_word(first) => break Some(word_length(rest)),
                _ => break sign_length(rest),
            };
            let Some(length) = length else { break None };
            let is_extra = kind == self.kinds.comment;
            self.items.push(Item { start: at as u32, end: (at + length) as u32, kind, is_extra });
            if !is_extra {
                break Some(length);
            }
            at += length;
        };
        (self.start, self.token) = (at, length.map_or(BROKEN, |it| &self.text[at..at + it]));
    }

    #[inline]
    pub(super) fn accept(&mut self, token: &[u8]) -> bool {
        self.expect(token).is_some()
    }

    #[inline]
    pub(super) fn expect(&mut self, token: &[u8]) -> Option<()> {
        (self.token == token).then(|| self.advance())
    }

    pub(super) fn name(&mut self) -> Option<()> {
        is_name(self.token).then(|| self.advance())
    }

    /// Passes over any token that there is.
    pub(super) fn any_token(&mut self) -> Option<()> {
        (!matches!(self.token, b"" | BROKEN)).then(|| self.advance())
    }
}

#[rustfmt::skip]
pub(super) fn is_name(token: &[u8]) -> bool {
    token.first().is_some_and(|&first| starts_word(first))
        && !matches!(
            token,
            b"break" | b"case" | b"chan" | b"const" | b"continue" | b"default" | b"defer" | b"else"
            | b"fallthrough" | b"for" | b"func" | b"go" | b"goto" | b"if" | b"import" | b"interface"
            | b"map" | b"package" | b"range" | b"return" | b"select" | b"struct" | b"switch"
            | b"type" | b"var"
        )
}

pub(super) fn is_literal(token: &[u8]) -> bool {
    matches!(token, [b'"' | b'\'' | b'`' | b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
}

fn may_end_statement(token: &[u8]) -> bool {
    matches!(token, b")" | b"]" | b"}" | b"++" | b"--")
        || matches!(token, b"break" | b"continue" | b"fallthrough" | b"return")
        || is_literal(token)
        || is_name(token)
}

fn starts_word(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | 0x80..)
}

fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| starts_word(byte) || byte.is_ascii_digit()).count()
}

fn comment_length(text: &[u8]) -> Option<usize> {
    match text[1] {
        b'/' => Some(memchr::memchr(b'\n', text).unwrap_or(text.len())),
        _ => memchr::memmem::find(&text[2..], b"*/").map(|inside| inside + 4),
    }
}

fn string_length(text: &[u8]) -> Option<usize> {
    let (quote, mut at) = (text[0], 1);
    loop {
        at += match *text.get(at)? {
            byte if byte == quote => return Some(at + 1),
            b'\n' if quote != b'`' => return None,
            b'\\' if quote != b'`' => 2,
            _ => 1,
        };
    }
}

fn number_length(text: &[u8]) -> usize {
    let exponent = if matches!(text, [_, b'x' | b'X', ..]) { b'p' } else { b'e' };
    let goes_on = |at: &usize| match text[*at] {
        b'+' | b'-' => text[at - 1].to_ascii_lowercase() == exponent,
        byte => byte.is_ascii_alphanumeric() || b"_.".contains(&byte),
    };
    1 + (1..text.len()).take_while(goes_on).count()
}

fn sign_length(text: &[u8]) -> Option<usize> {
    Some(match *text {
        [] => 0,
        [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b';' | b'~', ..] => 1,
        [b'.', b'.', b'.', ..] => 3,
        [b'.', ..] => 1,
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] | [b'&', b'^', b'=', ..] => 3,
        [first, ..] if !b"+-*/%&|^<>=!:".contains(&first) => return None,
        [first @ (b'+' | b'-' | b'&' | b'|' | b'<' | b'>'), second, ..] if first == second => 2,
        [_, b'=', ..] | [b'<', b'-', ..] | [b'&', b'^', ..] => 2,
        _ => 1,
    })
}
