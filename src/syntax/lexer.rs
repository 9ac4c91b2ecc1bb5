//! Splits the text that the syntax tree leaves to us: keywords and operators, macro bodies, and
//! whatever did not parse. Going by text gives the same symbols wherever that text stands.

use std::ops::Range;

use super::Language;
use super::grammar::Lexicon;
use super::vocabulary::Vocabulary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lexeme {
    /// A keyword or a name.
    Word,
    Operator,
    Number,
    String,
    /// Text between tags: a string in which blanks are layout.
    Markup,
    Comment,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    lexicon: &'a Lexicon,
    vocabulary: &'a Vocabulary,
    /// Everything before this byte has been read.
    pub position: usize,
    /// These two remember a failed search for a closer, so that it is not repeated.
    unclosed_quote: (u8, usize),
    unclosed_comment: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, language: &'a Language) -> Self {
        let (lexicon, vocabulary) = (&language.grammar().text, language.vocabulary());
        Lexer {
            text,
            lexicon,
            vocabulary,
            position: 0,
            unclosed_quote: (0, 0),
            unclosed_comment: false,
        }
    }

    /// The next lexeme that starts before `limit`; it may end after it. Comments and strings are
    /// looked for only in `unparsed` text, as the tree has usually found all others.
    #[inline]
    pub fn next(&mut self, limit: usize, unparsed: bool) -> Option<(Lexeme, Range<usize>)> {
        let bytes = self.text.as_bytes();
        while self.position < limit {
            let start = self.position;
            let blank = match bytes[start] {
                0..=b' ' => 1,
                b'\\' if matches!(bytes.get(start + 1), Some(b'\n' | b'\r')) => 1,
                0x80.. => self.unicode_blank(start),
                _ => 0,
            };
            if blank > 0 {
                self.position += blank;
                continue;
            }
            let enclosed = if unparsed {
                self.comment(start).or_else(|| Some((Lexeme::String, self.string_end(start)?)))
            } else if self.lexicon.tree_omits_comments {
                self.comment(start)
            } else {
                None
            };
            let (lexeme, end) = enclosed.unwrap_or_else(|| self.plain(start, unparsed));
            self.position = end;
            return Some((lexeme, start..end));
        }
        None
    }

    /// The next lexeme of a text that no parser has seen, where some strings span lines.
    pub fn next_with_long_strings(&mut self) -> Option<(Lexeme, Range<usize>)> {
        let (lexeme, bytes) = self.next(self.text.len(), true)?;
        let text = &self.text[bytes.clone()];
        let prefix = text.len() - text.trim_start_matches(char::is_alphabetic).len();
        let rest = &self.text[bytes.start + prefix..];
        let may_be_long = matches!(lexeme, Lexeme::String | Lexeme::Operator);
        let quote =
            self.lexicon.long_quotes.iter().find(|quote| may_be_long && rest.starts_with(*quote));
        let length =
            quote.and_then(|quote| Some(rest[quote.len()..].find(quote)? + 2 * quote.len()));
        let Some(length) = length else { return Some((lexeme, bytes)) };
        self.position = bytes.start + prefix + length;
        Some((Lexeme::String, bytes.start..self.position))
    }

    fn unicode_blank(&self, start: usize) -> usize {
        let character = self.text[start..].chars().next();
        character.filter(|&c| is_blank(c)).map_or(0, char::len_utf8)
    }

    fn plain(&mut self, start: usize, unparsed: bool) -> (Lexeme, usize) {
        let rest = &self.text.as_bytes()[start..];
        let (first, second) = (rest[0], rest.get(1).copied().unwrap_or(0));
        if first.is_ascii_digit() {
            return (Lexeme::Number, self.number_end(start));
        }
        // Before words, as `${` starts with a character that names may have.
        let operators = &self.vocabulary.operators[usize::from(first)];
        let fits = |operator: &[u8]| operator[1] == second && rest.starts_with(operator);
        if let Some(operator) = operators.iter().find(|operator| fits(operator)) {
            return (Lexeme::Operator, start + operator.len());
        }
        if self.in_word(first) {
            let end = self.word_end(start);
            let word = &self.text[start..end];
            if unparsed
                && self.lexicon.string_prefixes.iter().any(|prefix| prefix == word)
                && let Some(end) = self.string_end(end)
            {
                return (Lexeme::String, end);
            }
            return (Lexeme::Word, end);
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
        self.vocabulary.in_word(byte)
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
        self.vocabulary.is_keyword(&keyword).then_some(end)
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
                || matches!(bytes[at..], [b'e' | b'E' | b'p' | b'P', b'0'..=b'9' | b'+' | b'-', ..] if is_hex == bytes[at].eq_ignore_ascii_case(&b'p'))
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

    fn comment(&mut self, start: usize) -> Option<(Lexeme, usize)> {
        self.comment_end(start).map(|end| (Lexeme::Comment, end))
    }

    fn comment_end(&mut self, start: usize) -> Option<usize> {
        let rest = &self.text[start..];
        let opened = self.lexicon.block_comments.iter().find(|(open, _)| rest.starts_with(open));
        if let Some((open, close)) = opened.filter(|_| !self.unclosed_comment) {
            let inner_open = self.lexicon.comments_nest.then_some(open.as_str());
            let length = comment_length(&rest[open.len()..], inner_open, close);
            self.unclosed_comment = length.is_none();
            return length.map(|length| start + open.len() + length);
        }
        // `#{` and `#[` are operators in languages whose comments start with `#`.
        let operators = &self.vocabulary.operators[usize::from(rest.as_bytes()[0])];
        let is_comment = self.lexicon.line_comments.iter().any(|open| rest.starts_with(open))
            && !operators.iter().any(|operator| rest.as_bytes().starts_with(operator));
        is_comment.then(|| start + rest.find('\n').unwrap_or(rest.len()))
    }

    /// A string has to close on its line, so that a stray apostrophe swallows nothing.
    fn string_end(&mut self, start: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let quote = *bytes.get(start)?;
        if !self.lexicon.quotes.contains(char::from(quote))
            || (self.unclosed_quote.0 == quote && start < self.unclosed_quote.1)
        {
            return None;
        }
        let mut at = start + 1;
        while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'\n') {
            at += match byte {
                _ if byte == quote => return Some(at + 1),
                b'\\' if bytes[at + 1..].starts_with(b"\r\n") => 3,
                b'\\' => 2,
                _ => 1,
            };
        }
        self.unclosed_quote = (quote, at);
        None
    }
}

/// The lexemes of a text that has not been parsed.
pub(super) fn lex<'a>(
    text: &'a str,
    language: &'a Language,
) -> impl Iterator<Item = (Lexeme, Range<usize>)> {
    let mut lexer = Lexer::new(text, language);
    std::iter::from_fn(move || lexer.next(text.len(), true))
}

/// The text without its comments and strings.
pub(super) fn only_code(text: &str, language: &Language) -> String {
    let (mut code, mut from) = (String::with_capacity(text.len()), 0);
    for (_, bytes) in
        lex(text, language).filter(|(lexeme, _)| matches!(lexeme, Lexeme::Comment | Lexeme::String))
    {
        code.extend([&text[from..bytes.start], " "]);
        from = bytes.end;
    }
    code + &text[from..]
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// How far it is from just inside a block comment to its end.
fn comment_length(text: &str, inner_open: Option<&str>, close: &str) -> Option<usize> {
    let (mut depth, mut read) = (1, 0);
    while depth > 0 {
        let inside = &text[read..][..text[read..].find(close)?];
        depth += inner_open.map_or(0, |open| inside.matches(open).count());
        depth -= 1;
        read += inside.len() + close.len();
    }
    Some(read)
}

/// The text above a file's first line of code.
pub(crate) fn leading_comments<'a>(text: &'a str, language: &Language) -> &'a str {
    let lexicon = &language.grammar().text;
    let mut lexer = Lexer::new(text, language);
    lexer.position = preamble_length(text, lexicon.fragment_prefix.trim_end());
    loop {
        let start = match lexer.next(text.len(), true) {
            Some((Lexeme::Comment, _)) => continue,
            Some((_, code)) => code.start,
            None => return text,
        };
        let docstring_end = |quote: &String| {
            let inside = text[start..].strip_prefix(quote)?.find(quote)?;
            Some(start + inside + 2 * quote.len())
        };
        match lexicon.docstring_quotes.iter().find_map(docstring_end) {
            Some(end) => lexer.position = end,
            None => return &text[..start],
        }
    }
}

/// What has to come before any comment: a shebang, an XML declaration, the tag that opens code.
fn preamble_length(text: &str, opening_tag: &str) -> usize {
    let mut rest = text;
    if rest.starts_with("#!") || rest.starts_with("<?xml") {
        rest = rest.split_once('\n').map_or("", |(_, rest)| rest);
    }
    text.len() - rest.trim_start().strip_prefix(opening_tag).unwrap_or(rest).len()
}
