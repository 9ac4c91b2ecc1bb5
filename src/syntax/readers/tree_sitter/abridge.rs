//! Shortens a text before parsing, by what the syntax tree would say nothing about.
//!
//! Parsing is most of a scan, and its cost is per token. Yet no definition, statement or literal
//! hides in `(a, b + 1)` or `.x.y`, and the lexer reads whatever the tree leaves out. This pass does
//! not know whether it is inside a string or a comment, so it drops only text that could neither
//! open nor close one: wherever that text stands, the rest parses as it would have.

use std::ops::Range;
use std::sync::LazyLock;

use crate::syntax::language::{Abridging, Language, Lexicon};

/// A group of arguments is looked through this far, which keeps the pass linear.
const LONGEST_GROUP: usize = 400;
const SHORTEST_LIST: usize = 16;

/// What the parser is given.
pub(super) struct Abridged<'a> {
    pub whole: &'a [u8],
    pub bytes: Vec<u8>,
    /// Where each byte, and the end, stands in the whole text. Empty if nothing is left out.
    origins: Vec<u32>,
}

impl<'a> Abridged<'a> {
    /// The place in the whole text. As a node's end, it takes in what was left out right after it.
    #[inline]
    pub fn origin(&self, offset: usize) -> usize {
        self.origins.get(offset).map_or(offset, |&origin| origin as usize)
    }

    /// Hides a byte of the whole text that the parser has seen.
    pub fn blank(&mut self, origin: usize) {
        let offset = self.origins.binary_search(&(origin as u32)).unwrap_or(origin);
        self.bytes[offset] = b' ';
    }

    pub fn of(text: &'a str, language: &'a Language, abridges: bool) -> Self {
        let Some(rules) = language.data().abridge.as_ref().filter(|_| abridges) else {
            return Abridged { whole: text.as_bytes(), bytes: text.into(), origins: Vec::new() };
        };
        let abridged = Abridged {
            whole: text.as_bytes(),
            bytes: Vec::with_capacity(text.len()),
            origins: Vec::with_capacity(text.len() + 1),
        };
        let mut abridger = Abridger {
            text,
            rules,
            lexicon: &language.data().text,
            abridged,
            kept_from: 0,
            may_span_lines: true,
        };
        abridger.run();
        abridger.leave_out(text.len()..text.len());
        abridger.abridged.origins.push(text.len() as u32);
        abridger.abridged
    }
}

struct Abridger<'a> {
    text: &'a str,
    rules: &'a Abridging,
    lexicon: &'a Lexicon,
    abridged: Abridged<'a>,
    kept_from: usize,
    /// False once the line may have a comment, string or directive that ends with it.
    may_span_lines: bool,
}

/// Bytes that open or close nothing but brackets in any language.
static PLAIN: LazyLock<[bool; 256]> = LazyLock::new(|| {
    let is_plain =
        |byte: u8| byte.is_ascii_alphanumeric() || b" \t_,.:&*+-<>=!|%^~?[]()".contains(&byte);
    std::array::from_fn(|byte| is_plain(byte as u8))
});

impl Abridger<'_> {
    fn run(&mut self) {
        let bytes = self.text.as_bytes();
        let mut at = self.line_start(0);
        while let Some(&byte) = bytes.get(at) {
            at = match byte {
                b'\n' => self.line_start(at + 1),
                _ if self.lexicon.in_word(byte) => self.word(at),
                b'/' | b'#' | b'"' | b'\'' | b'\\' => {
                    self.may_span_lines = false;
                    // What follows a backslash is part of an escape, whatever it looks like.
                    at + 1
                        + usize::from(
                            byte == b'\\' && bytes.get(at + 1).is_some_and(|&next| next != b'\n'),
                        )
                }
                _ => at + 1,
            };
        }
    }

    fn leave_out(&mut self, range: Range<usize>) {
        let kept = std::mem::replace(&mut self.kept_from, range.end)..range.start;
        self.abridged.bytes.extend_from_slice(&self.text.as_bytes()[kept.clone()]);
        self.abridged.origins.extend(kept.start as u32..kept.end as u32);
    }

    /// Drops indentation but for one blank, and the inside of a comment that starts the line.
    fn line_start(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        self.may_span_lines =
            !(bytes[..start].ends_with(b"\\\n") || bytes[..start].ends_with(b"\\\r\n"));
        let code = start
            + bytes[start..].iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
        if self.rules.indentation && code > start + 1 {
            self.leave_out(start + 1..code);
        }
        let rest = &bytes[code..];
        let is_comment = rest.starts_with(b"//") || rest.starts_with(b"/*");
        let Some(closer) = self.rules.comments_up_to.as_ref().filter(|_| is_comment) else {
            return code;
        };
        // The first three bytes stay, as they tell a documentation comment.
        let is_block = rest[1] == b'*';
        let inside = rest.get(2..).unwrap_or_default();
        let stops = |at: usize| match inside[at] {
            b'\\' | 0x80.. => true,
            b'"' | b'`' => inside[at..].starts_with(closer.as_bytes()),
            b'\n' | b'\r' => !is_block || !self.may_span_lines,
            b'*' => inside.get(at + 1) == Some(&b'/'),
            b'/' => inside.get(at + 1) == Some(&b'*'),
            _ => false,
        };
        let end = code + 2 + (0..inside.len()).find(|&at| stops(at)).unwrap_or(inside.len());
        if end > code + 5 && bytes[code + 2] != b'"' && bytes[end - 1] != b'"' {
            self.leave_out(code + 3..end - 1);
            // The two kept neighbours must not spell a comment's end, or its start.
            if matches!(bytes[end - 1], b'/' | b'*') {
                self.abridged.bytes.push(b' ');
                self.abridged.origins.push(end as u32 - 2);
            }
        }
        self.may_span_lines = false;
        end
    }

    fn word_end(&self, start: usize) -> usize {
        start
            + self.text.as_bytes()[start..]
                .iter()
                .take_while(|&&byte| self.lexicon.in_word(byte))
                .count()
    }

    fn is_name(&self, word: Range<usize>) -> bool {
        self.text.get(word).is_some_and(|word| {
            word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
                && !self.lexicon.keywords.has(word)
        })
    }

    /// Drops the members and arguments that follow a name, or all but one name of a condition.
    fn word(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut end = self.word_end(start);
        if bytes[end..].starts_with(b" (")
            && self.rules.conditions.iter().any(|word| word.as_bytes() == &bytes[start..end])
        {
            return self.condition(end + 1).unwrap_or(end);
        }
        if bytes[start].is_ascii_digit() {
            // What follows the point, as in `0.i`, is no name.
            let end = if bytes.get(end) == Some(&b'.') { self.word_end(end + 1) } else { end };
            return self.numbers(start).unwrap_or(end);
        }
        let can_go_on = matches!(bytes.get(end), Some(b'(' | b'.' | b'-' | b':' | b'!'));
        // A word right after a literal is its suffix, as in `/x/i.test(y)`.
        let is_suffix = matches!(bytes[..start].last(), Some(b'/' | b'"' | b'\''));
        if !can_go_on
            || is_suffix
            || !(self.is_name(start..end)
                || self.rules.receivers.iter().any(|word| word.as_bytes() == &bytes[start..end]))
        {
            return end;
        }
        // `(size(a)) - 1` must not become a cast, nor `self::Kind` a receiver.
        let opens_group = start > 0 && bytes[start - 1] == b'(' && !self.follows_value(start - 1);
        if (opens_group && bytes[end] == b'(')
            || (bytes[end] == b':' && !self.is_name(start..end))
            || self.rules.kept_calls.iter().any(|word| word.as_bytes() == &bytes[start..end])
        {
            return end;
        }
        let mut is_called = false;
        loop {
            let operator = self
                .rules
                .members
                .iter()
                .find(|operator| bytes[end..].starts_with(operator.as_bytes()));
            let member =
                operator.map(|operator| end + operator.len()..self.word_end(end + operator.len()));
            // A word's last byte may start something else, as in `.a${b}` and `.r#type`.
            if let Some(member) = member.filter(|member| {
                self.is_name(member.clone())
                    && ![b"${", b"r#"].iter().any(|end| bytes[member.end - 1..].starts_with(*end))
                    && (!is_called || self.plain_group(member.end).is_some())
            }) {
                self.leave_out(end..member.end);
                end = member.end;
                continue;
            }
            let open = end + usize::from(self.rules.macros && bytes.get(end) == Some(&b'!'));
            let Some(close) = self.plain_group(open) else { return end };
            self.leave_out(if is_called { end..close + 1 } else { open + 1..close });
            (end, is_called) = (close + 1, true);
        }
    }

    /// Drops all but the ends of a long list of numbers. Outside its brackets, as in a file that is
    /// meant to be included, each of them would cost the parser a recovery.
    fn numbers(&mut self, first: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let is_blank = |byte: u8| {
            matches!(byte, b' ' | b'\t') || (self.may_span_lines && matches!(byte, b'\n' | b'\r'))
        };
        let next = |&start: &usize| {
            let comma = start
                + bytes[start..]
                    .iter()
                    .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'.')
                    .count();
            let after = bytes.get(comma..)?.strip_prefix(b",")?;
            let next = comma
                + 1
                + after.iter().take_while(|&&byte| is_blank(byte) || byte == b'-').count();
            bytes.get(next)?.is_ascii_digit().then_some(next)
        };
        let mut starts = std::iter::successors(Some(first), next);
        let (second, last) = (starts.nth(1)?, starts.skip(SHORTEST_LIST).last()?);
        self.leave_out(second..last);
        Some(last)
    }

    fn condition(&mut self, open: usize) -> Option<usize> {
        let close = self.plain_group(open)?;
        // `if (T x = y)` declares a variable.
        if self.text.get(open..close)?.contains(" = ") {
            return None;
        }
        let mut start = open;
        let name = loop {
            start += self.text.as_bytes()[start..close]
                .iter()
                .position(|&byte| self.lexicon.in_word(byte))?;
            let word = start..self.word_end(start);
            if self.is_name(word.clone()) {
                break word;
            }
            start = word.end;
        };
        self.leave_out(open + 1..name.start);
        self.leave_out(name.end..close);
        Some(close + 1)
    }

    fn follows_value(&self, at: usize) -> bool {
        let before = &self.text.as_bytes()[..at];
        before.last().is_some_and(|&byte| self.lexicon.in_word(byte) || matches!(byte, b')' | b']'))
    }

    /// Where the group that opens here closes, if it holds only plain bytes.
    fn plain_group(&self, open: usize) -> Option<usize> {
        let (rest, plain) = (self.text.as_bytes().get(open..)?, &*PLAIN);
        // `name(*p)` may declare a pointer to a function.
        if !rest.starts_with(b"(") || rest.starts_with(b"(*") {
            return None;
        }
        let mut depth = 0;
        for (at, &byte) in (open..).zip(rest).take(LONGEST_GROUP) {
            depth += isize::from(byte == b'(') - isize::from(byte == b')');
            if depth == 0 {
                let is_kept = |text: &String| {
                    memchr::memmem::find(&rest[..at - open], text.as_bytes()).is_some()
                };
                return (!self.rules.kept.iter().any(is_kept)).then_some(at);
            }
            // A bracket that follows no value opens a list, which is data.
            if byte == b'[' && !self.follows_value(at) {
                return None;
            }
            if !(plain[usize::from(byte)] || (self.may_span_lines && matches!(byte, b'\n' | b'\r')))
            {
                return None;
            }
        }
        None
    }
}
