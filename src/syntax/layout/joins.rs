//! Gives one symbol to tokens that can be written in several ways, or in several pieces.

use super::Stream;
use crate::matching::Class;
use crate::syntax::language::{Lexeme, Lexicon, Traits};

/// PHP's `NULL` is `null`, and JavaScript's `{"a": 1}` is `{a: 1}`.
pub(super) fn respell_words(stream: &mut Stream, lexicon: &Lexicon) {
    let table = stream.rules;
    if !table.keywords_ignore_case && !table.unquotes_keys {
        return;
    }
    for at in 0..stream.tokens.len() {
        if !table.keywords_ignore_case && stream.class(at) != Some(Class::String) {
            continue;
        }
        let (text, before) = (stream.text(at), at.wrapping_sub(1));
        let word = match stream.class(at) {
            Some(Class::Name | Class::Static)
                if table.keywords_ignore_case && text.contains(char::is_uppercase) =>
            {
                let may_be_keyword = text.starts_with(|first: char| first.is_ascii_alphabetic())
                    && !stream.is(before, Traits::NAMES_AFTER);
                may_be_keyword
                    .then(|| text.to_ascii_lowercase())
                    .filter(|word| lexicon.keywords.has(word))
            }
            Some(Class::String) if table.unquotes_keys && stream.text(at + 1) == ":" => {
                let is_word = |key: &&str| {
                    key.starts_with(|first: char| !first.is_ascii_digit())
                        && key.bytes().all(|byte| lexicon.in_word(byte))
                };
                let key =
                    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(is_word);
                key.filter(|_| stream.is(before, Traits::BRACE | Traits::COMMA | Traits::SEMICOLON))
                    .map(String::from)
            }
            _ => None,
        };
        if let Some(word) = word {
            let class = if lexicon.keywords.has(&word) { Class::Static } else { Class::Name };
            stream.tokens[at].symbol = stream.symbol(class, &word);
        }
    }
}

/// `> >` is `>>`, and `"a" "b"` is `"ab"`.
pub(super) fn join_neighbours(stream: &mut Stream, lexicon: &Lexicon) {
    let mut at = 0;
    while at + 1 < stream.tokens.len() {
        let (first, next) = (stream.tokens[at], stream.tokens[at + 1]);
        if first.symbol.class() == Class::String && next.symbol.class() == Class::String {
            at = join_strings(stream, at);
        } else if stream.is(at, Traits::JOINED) && stream.is(at + 1, Traits::JOINED) {
            at = join_operators(stream, at, lexicon);
        } else {
            at += 1;
        }
    }
}

/// Returns where to go on.
fn join_strings(stream: &mut Stream, first: usize) -> usize {
    let is_markup = stream.tokens[first].lexeme == Lexeme::Markup;
    let continues = |&at: &usize| {
        stream.class(at) == Some(Class::String)
            && (stream.tokens[at].lexeme == Lexeme::Markup) == is_markup
            && (is_markup || (stream.rules.joins_strings && !stream.is_bound(at)))
    };
    let last = (first + 1..).take_while(continues).last().unwrap_or(first);
    if last > first {
        let mut text = stream.text(first).to_owned();
        for next in (first + 1..=last).map(|at| stream.text(at)) {
            let fuses =
                |rest: &&str| !is_markup && text.ends_with('"') && !would_change(&text, rest);
            match next.strip_prefix('"').filter(fuses) {
                Some(rest) => text.replace_range(text.len() - 1.., rest),
                None => text.extend([" ", next]),
            }
        }
        merge(stream, first..last + 1, Class::String, &text);
    }
    last + 1
}

/// Whether the `rest` of a string would mean something else as the end of the `first`: its escapes in a
/// raw one, and its digits after an escape such as `\x4`.
fn would_change(first: &str, rest: &str) -> bool {
    let before_digits =
        first[..first.len() - 1].trim_end_matches(|sign: char| sign.is_ascii_hexdigit());
    let ends_in_number = before_digits.ends_with("\\x")
        || (before_digits.ends_with('\\')
            && first[before_digits.len()..].starts_with(char::is_numeric));
    (first.starts_with('r') && rest.contains('\\'))
        || (ends_in_number && rest.starts_with(|sign: char| sign.is_ascii_hexdigit()))
}

/// Cuts a run of one character up as the lexer would without the blanks.
fn join_operators(stream: &mut Stream, first: usize, lexicon: &Lexicon) -> usize {
    let end = (first..).find(|&at| !stream.is(at, Traits::JOINED)).unwrap_or(first);
    let run: String = (first..end).map(|at| stream.text(at)).collect();
    let (mut rest, mut at) = (run.as_str(), first);
    while at < end && !rest.is_empty() {
        // The last token takes whatever is left, so that the places stay in order.
        let length = if at + 1 == end {
            rest.len()
        } else {
            lexicon.operator_in(rest.as_bytes()).unwrap_or(1)
        };
        let (operator, after) = rest.split_at(length);
        if operator != stream.text(at) || (after.is_empty() && at + 1 < end) {
            merge(stream, at..if after.is_empty() { end } else { at + 1 }, Class::Static, operator);
        }
        (rest, at) = (after, at + 1);
    }
    end
}

fn merge(stream: &mut Stream, tokens: std::ops::Range<usize>, class: Class, text: &str) {
    let (symbol, end) = (stream.symbol(class, text), stream.tokens[tokens.end - 1].end);
    let source = &stream.source[stream.tokens[tokens.start].start as usize..end as usize];
    let written = stream.symbol(class, &source.replace("\r\n", "\n"));
    let first = &mut stream.tokens[tokens.start];
    (first.symbol, first.written, first.end) = (symbol, written, end);
    stream.tokens[tokens][1..].iter_mut().for_each(|token| token.is_dropped = true);
}
