//! Cuts markup into lexemes: tags, attributes, text, and the code that a dialect's delimiters enclose.
//!
//! It never goes back. What is left open ends with the element around it, so a mistake costs little.

use std::ops::Range;

use super::Marks;
use super::language::{Form, Language, Lexeme, Markup, Position};
use super::lexer::Lexer;

/// This many things may be opened and never closed, before no closer is looked for any more.
const MOST_FAILED_SEARCHES: usize = 64;
/// An end tag closes at most so many things that lack their own end.
const MOST_LEFT_OPEN: usize = 64;

#[derive(Default)]
pub(super) struct Page<'a> {
    pub lexemes: Vec<(Lexeme, Range<usize>, Marks)>,
    pub elements: Vec<Element>,
    pub blocks: Vec<Block<'a>>,
}

pub(super) struct Element {
    pub bytes: Range<usize>,
    /// Where the element right around it starts.
    pub parent: Option<usize>,
}

/// An element whose content is no markup.
pub(super) struct Block<'a> {
    pub tag: Tag<'a>,
    pub body: Range<usize>,
    pub end: usize,
}

#[derive(Default)]
pub(super) struct Tag<'a> {
    pub name: &'a str,
    pub start: usize,
    /// The values of `type` and `lang`, in lower case.
    pub kind: String,
    is_raw: bool,
    attribute: &'a str,
}

impl Tag<'_> {
    pub fn is_script(&self, table: &Markup) -> bool {
        self.name == "script" && !table.data.0.iter().any(|data| self.kind.contains(&**data))
    }
}

enum Open<'a> {
    Tag(Tag<'a>),
    /// With its quote.
    Value(u8),
    Element {
        name: &'a str,
        start: usize,
    },
    Bracket,
}

/// What a text is cut up for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To find a component's scripts and other blocks, which are read by themselves.
    Blocks,
    Lexemes,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    dialect: &'a Language,
    table: &'a Markup,
    purpose: Purpose,
    lexer: Lexer<'a>,
    open: Vec<Open<'a>>,
    /// Up to here the text is code, even outside brackets.
    code_end: usize,
    /// Marks for the next lexeme.
    upcoming: Marks,
    /// The index of the last lexeme, if a statement may end with it.
    may_end: Option<usize>,
    failed_searches: usize,
    page: Page<'a>,
}

pub(super) fn scan<'a>(
    text: &'a str,
    from: usize,
    dialect: &'a Language,
    purpose: Purpose,
) -> Page<'a> {
    let mut scanner = Scanner {
        text,
        at: from,
        dialect,
        table: dialect.data().markup.as_ref().expect("a dialect has this table"),
        purpose,
        lexer: Lexer::new(text, dialect),
        open: Vec::new(),
        code_end: 0,
        upcoming: Marks::empty(),
        may_end: None,
        failed_searches: 0,
        page: Page::default(),
    };
    while let Some(blanks) = scanner.rest().iter().position(|&byte| byte > b' ') {
        scanner.at += blanks;
        scanner.step();
    }
    scanner.end_statement();
    scanner.page
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn step(&mut self) {
        match self.open.last() {
            _ if self.at < self.code_end => self.code(),
            Some(Open::Bracket) => self.in_brackets(),
            Some(Open::Tag(_)) => self.in_tag(),
            Some(&Open::Value(quote)) => self.in_value(quote),
            Some(Open::Element { .. }) | None => self.in_content(),
        }
    }

    /// Takes the text up to a byte, less the blanks around it.
    fn take(&mut self, lexeme: Lexeme, end: usize) {
        let text = self.text[std::mem::replace(&mut self.at, end)..end].trim_start();
        let bytes = end - text.len()..end - text.len() + text.trim_end().len();
        if lexeme == Lexeme::Comment {
            self.page.lexemes.push((lexeme, bytes, Marks::empty()));
        } else if !bytes.is_empty() {
            self.may_end = Some(self.page.lexemes.len());
            self.page.lexemes.push((lexeme, bytes, std::mem::take(&mut self.upcoming)));
        }
    }

    fn end_statement(&mut self) {
        self.may_end.into_iter().for_each(|last| self.page.lexemes[last].2 |= Marks::STATEMENT_END);
        self.upcoming = Marks::STATEMENT_START;
    }

    /// Where the next byte of a kind, or the next delimiter, stands after this one.
    fn next_of(&self, is_end: impl Fn(u8) -> bool) -> usize {
        let bytes = self.text.as_bytes();
        let ends = |&at: &usize| is_end(bytes[at]) || self.delimiter_at(at).is_some();
        (self.at + 1..bytes.len()).find(ends).unwrap_or(bytes.len())
    }

    fn find(&mut self, from: usize, closer: &str) -> Option<usize> {
        (self.failed_searches < MOST_FAILED_SEARCHES).then_some(())?;
        let found = memchr::memmem::find(&self.text.as_bytes()[from..], closer.as_bytes());
        self.failed_searches += usize::from(found.is_none());
        Some(from + found?)
    }

    /// Also gives where its opener ends.
    #[inline]
    fn delimiter_at(&self, at: usize) -> Option<(&'a Form, usize)> {
        let (before, rest) = self.text.as_bytes().split_at(at);
        self.table.opening_bytes.contains(&rest[0]).then_some(())?;
        let is_in_value = matches!(self.open.last(), Some(Open::Value(_)));
        self.table.delimiters.iter().find_map(|form| {
            let is_off = (is_in_value && (self.table.has_plain_values || rest.starts_with(b"<!")))
                || (form.at == Position::Apart
                    && before.last().is_some_and(u8::is_ascii_alphanumeric));
            Some((form, at + form.opener_in(rest).filter(|_| !is_off)?))
        })
    }

    /// Tells whether one starts here. Without a closer, the code goes on until its brackets are closed.
    fn delimiter(&mut self) -> bool {
        let Some((form, inside)) = self.delimiter_at(self.at) else { return false };
        let close = form.close.as_deref().unwrap_or_default();
        match form.close.as_ref().and_then(|close| self.find(inside, close)) {
            Some(end) if form.kind == Lexeme::Comment => self.take(form.kind, end + close.len()),
            // An opener that was only text must not take in the scripts after it.
            Some(end) if self.text[inside..end].contains("\n<script") => {
                self.failed_searches += 1;
                self.code_end = inside;
            }
            Some(end) => {
                self.take(Lexeme::Operator, inside);
                self.code_up_to(end, self.dialect);
                self.take(Lexeme::Operator, end + close.len());
            }
            None if form.may_end_file => self.code_end = self.text.len(),
            None => self.code_end = inside,
        }
        true
    }

    fn code_up_to(&mut self, end: usize, language: &Language) {
        let from = self.at;
        for (lexeme, bytes) in Lexer::new(&self.text[from..end], language) {
            self.take_code(lexeme, from + bytes.start..from + bytes.end);
        }
        self.at = end;
    }

    fn take_code(&mut self, lexeme: Lexeme, bytes: Range<usize>) {
        self.at = bytes.start;
        self.take(lexeme, bytes.end);
        let ends_line = matches!(self.rest().first(), Some(b'\n' | b'\r'));
        let is_in_tag =
            || self.open.iter().rev().take(MOST_LEFT_OPEN).any(|it| matches!(it, Open::Tag(_)));
        if ends_line && matches!(&self.text[bytes], ";" | "{" | "}") && !is_in_tag() {
            self.end_statement();
        }
    }

    fn code(&mut self) {
        self.lexer.position = self.at;
        let Some((lexeme, bytes)) = self.lexer.next_before(self.at + 1, true) else {
            self.at = self.lexer.position;
            return;
        };
        match &self.text[bytes.clone()] {
            "(" | "[" | "{" => self.open.push(Open::Bracket),
            ")" | "]" | "}" => _ = self.open.pop_if(|open| matches!(open, Open::Bracket)),
            _ => {}
        }
        self.take_code(lexeme, bytes);
    }

    /// The code of Astro and Razor holds markup.
    fn in_brackets(&mut self) {
        let is_comment = self.delimiter_at(self.at).is_some_and(|it| it.0.kind == Lexeme::Comment);
        let compares = self.text.as_bytes()[self.at - 1].is_ascii_alphanumeric();
        if !(is_comment && self.delimiter() || !compares && self.tag()) {
            self.code();
        }
    }

    fn in_content(&mut self) {
        self.end_statement();
        if self.delimiter_at(self.at).is_some() && self.table.block_end.starts(self.rest()) {
            self.upcoming = Marks::empty();
        }
        if !self.delimiter() && !self.tag() {
            self.take(Lexeme::Markup, self.next_of(|byte| byte == b'<'));
        }
    }

    /// Tells whether a start tag or an end tag begins here.
    fn tag(&mut self) -> bool {
        let (start, is_end) = (self.at, self.rest().starts_with(b"</"));
        let from = start + 1 + usize::from(is_end);
        let rest = self.text.as_bytes().get(from..).filter(|_| self.rest()[0] == b'<');
        let Some(rest) = rest.filter(|it| it.first().is_some_and(u8::is_ascii_alphabetic)) else {
            return false;
        };
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
        let name = &self.text[from..from + rest.iter().take_while(is_in_name).count()];
        let mut end = from + name.len();
        self.upcoming = if is_end { Marks::empty() } else { Marks::STATEMENT_START };
        // A component can be renamed, as a function can.
        if name.contains(|sign: char| !sign.is_ascii_lowercase() && !sign.is_ascii_digit()) {
            self.take(Lexeme::Operator, from);
            self.take(Lexeme::Word, end);
        }
        if !is_end {
            self.take(Lexeme::Operator, end);
            self.open.push(Open::Tag(Tag { name, start, ..Tag::default() }));
            return true;
        }
        let blanks = self.text[end..].bytes().take_while(|&byte| byte <= b' ').count();
        let is_closed = self.text[end + blanks..].starts_with('>');
        end += if is_closed { blanks + 1 } else { 0 };
        self.take(Lexeme::Operator, end);
        let start_of = |(depth, open): (usize, &Open)| match *open {
            Open::Element { name: own, start } if own == name => Some((depth, start)),
            _ => None,
        };
        let found = self.open.iter().enumerate().rev().take(MOST_LEFT_OPEN).find_map(start_of);
        if let Some((depth, start)) = found {
            self.open.truncate(depth);
            self.note_element(start);
        }
        true
    }

    /// For one that ends here.
    fn note_element(&mut self, start: usize) {
        let parent = match self.open.last() {
            Some(&Open::Element { start, .. }) => Some(start),
            _ => None,
        };
        self.page.elements.push(Element { bytes: start..self.at, parent });
    }

    fn in_tag(&mut self) {
        let is_value = self.text[..self.at].trim_end().ends_with('=');
        let start = self.at;
        match self.rest() {
            _ if self.delimiter() => {}
            [b'>', ..] => self.end_tag(1),
            [b'/', b'>', ..] => self.end_tag(2),
            [b'<', ..] => _ = self.open.pop(),
            [quote @ (b'"' | b'\'' | b'`'), ..] if is_value => self.start_value(*quote),
            [b'=' | b'"' | b'\'', ..] => self.at += 1,
            _ if is_value => {
                self.take(Lexeme::Markup, self.next_of(|byte| byte <= b' ' || byte == b'>'));
                self.note_value(start..self.at);
            }
            _ => {
                self.take(
                    Lexeme::Operator,
                    self.next_of(|it| it <= b' ' || b"/<=>\"'".contains(&it)),
                );
                if let Some(Open::Tag(tag)) = self.open.last_mut() {
                    tag.attribute = &self.text[start..self.at];
                    tag.is_raw |= self.table.raw_attributes.has(tag.attribute);
                }
            }
        }
    }

    fn note_value(&mut self, value: Range<usize>) {
        if let Some(Open::Tag(Tag { attribute: "type" | "lang", kind, .. })) = self.open.last_mut()
        {
            *kind += &format!(" {}", self.text[value].to_ascii_lowercase());
        }
    }

    fn start_value(&mut self, quote: u8) {
        self.at += 1;
        let end = self.find(self.at, char::from(quote).encode_utf8(&mut [0; 4]));
        let Some(end) = end else { return };
        self.note_value(self.at..end);
        let pattern = self.table.code_attributes.as_ref();
        match self.open.last() {
            Some(Open::Tag(tag))
                if pattern.is_some_and(|it| it.starts(tag.attribute.as_bytes())) =>
            {
                self.code_up_to(end, self.dialect);
                self.at += 1;
            }
            _ => self.open.push(Open::Value(quote)),
        }
    }

    fn in_value(&mut self, quote: u8) {
        if self.rest()[0] == quote {
            self.at += 1;
            self.open.pop();
        } else if !self.delimiter() {
            self.take(Lexeme::Markup, self.next_of(|byte| byte == quote));
        }
    }

    /// `length` is that of `>` or `/>`.
    fn end_tag(&mut self, length: usize) {
        self.take(Lexeme::Operator, self.at + length);
        let Some(Open::Tag(tag)) = self.open.pop() else { return };
        let (name, start, body) = (tag.name, tag.start, self.at);
        if length == 2 || self.table.void.has(name) {
            return self.note_element(start);
        }
        let is_block = self.purpose == Purpose::Blocks
            && self.open.is_empty()
            && self
                .table
                .root
                .as_ref()
                .is_some_and(|root| name != root || !matches!(tag.kind.trim(), "" | "html"));
        self.open.push(Open::Element { name, start });
        self.may_end = None;
        if !(tag.is_raw || is_block || self.table.raw.has(name)) {
            return;
        }
        let is_script = tag.is_script(self.table);
        let end = self.find(body, &format!("</{name}")).or(is_script.then_some(self.text.len()));
        let Some(end) = end else { return };
        self.end_statement();
        if is_script && self.purpose == Purpose::Lexemes {
            self.code_up_to(end, Language::dialect("html"));
        }
        self.take(Lexeme::Markup, end);
        _ = end < self.text.len() && self.tag();
        self.page.blocks.push(Block { tag, body: body..end, end: self.at });
    }
}
