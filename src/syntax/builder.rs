//! Collects a file's tokens as the walk over its tree finds them.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use regex::Regex;
use rustc_hash::FxHashMap;

use super::Text;
use super::lexer::{Lexeme, Lexer};
use super::places::PlaceWriter;
use super::{Language, Marks, Tokens};
use crate::matching::{Class, Symbol};

static MARKER: LazyLock<Regex> = LazyLock::new(|| {
    let off = r"clonefind: ?off\b|jscpd:ignore-start|CPD-OFF|CPD-START";
    let on = r"clonefind: ?on\b|jscpd:ignore-end|CPD-ON|CPD-END";
    Regex::new(&format!(r"(?-u)({off})|({on})|clonefind: ?ok\b")).expect("the pattern is valid")
});

/// How the text between the tree's leaves is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Parsed,
    /// Tokens without statements, as in the arguments of a Rust macro.
    Soup,
    /// The tree cannot be trusted to have found comments and strings either.
    Unparsed,
    /// The literal parts of an interpolated string.
    InString,
}

pub(super) struct Builder<'a> {
    source: &'a str,
    language: &'a Language,
    lexer: Lexer<'a>,
    places: PlaceWriter<'a>,
    known: FxHashMap<(u8, &'a str), Symbol>,
    normalised: FxHashMap<String, Symbol>,
    has_markers: bool,
    suppressed: Marks,
    /// A byte and its line. The places must not move to a comment: a `<dedent>` would follow them.
    counted: (usize, u32),
    /// Marks that only the next token gets.
    upcoming: Marks,
    pub mode: Mode,
    /// Marks that every token gets for now.
    pub context: Marks,
    pub tokens: Tokens,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a Text, language: &'a Language) -> Self {
        let source = text.as_str();
        let mut tokens = Tokens::default();
        tokens.symbols.reserve(source.len() / 6);
        tokens.marks.reserve(source.len() / 6);
        Builder {
            source,
            language,
            lexer: Lexer::new(source, language),
            places: PlaceWriter::new(text),
            known: FxHashMap::with_capacity_and_hasher(
                (source.len() / 40).min(4096),
                Default::default(),
            ),
            normalised: FxHashMap::default(),
            has_markers: MARKER.is_match(source),
            suppressed: Marks::default(),
            counted: (0, 1),
            upcoming: Marks::default(),
            mode: Mode::Parsed,
            context: Marks::default(),
            tokens,
        }
    }

    pub fn len(&self) -> usize {
        self.tokens.symbols.len()
    }

    /// Reads the text that no node has claimed, up to a byte.
    #[inline]
    pub fn catch_up(&mut self, to: usize) {
        if self.lexer.position < to {
            self.read_to(to);
        }
    }

    fn read_to(&mut self, to: usize) {
        if self.mode == Mode::InString {
            return self.claim(Lexeme::String, self.lexer.position..to);
        }
        while let Some((lexeme, bytes)) = self.lexer.next(to, self.mode == Mode::Unparsed) {
            let text = &self.source[bytes.clone()];
            if self.mode != Mode::Parsed && text == "}" {
                self.upcoming = Marks::default();
            }
            self.push(lexeme, bytes);
            if self.mode != Mode::Parsed && matches!(text, ";" | "{" | "}") {
                if text != "{" {
                    self.mark_last(Marks::STATEMENT_END);
                }
                self.mark_next(Marks::STATEMENT_START);
            }
        }
    }

    /// Whether a string that has been read holds the start of these bytes, and not their end.
    pub fn is_inside_string(&self, start: usize, end: usize) -> bool {
        (start + 1..end).contains(&self.lexer.position)
            && self.tokens.symbols.last().is_some_and(|last| last.class() == Class::String)
    }

    /// Takes a node as one lexeme, unless a lexeme before it has run into it.
    #[inline]
    pub fn claim(&mut self, lexeme: Lexeme, bytes: Range<usize>) {
        self.catch_up(bytes.start);
        if self.lexer.position == bytes.start
            && !bytes.is_empty()
            && self.source.is_char_boundary(bytes.end)
        {
            self.lexer.position = bytes.end;
            self.push(lexeme, bytes);
        }
    }

    /// Takes the text between two tags, less the blanks around it.
    pub fn claim_markup(&mut self, bytes: Range<usize>) {
        let text = self.source.get(bytes.clone()).unwrap_or_default().trim_start();
        let start = bytes.end - text.len();
        self.claim(Lexeme::Markup, start..start + text.trim_end().len());
    }

    /// Adds a static symbol that has no text, such as the start of an indented block. It stands at
    /// the end of the token before it, so a marker between the two does not part them.
    pub fn push_virtual(&mut self, name: &'static str) {
        let symbol = self.symbol(Lexeme::Operator, name);
        self.places.push_empty();
        self.tokens.symbols.push(symbol);
        let is_suppressed =
            self.tokens.marks.last().is_some_and(|m| m.intersects(Marks::SUPPRESSED));
        let suppressed = if is_suppressed { Marks::SUPPRESSED } else { Marks::default() };
        self.tokens.marks.push(self.context.union(suppressed));
    }

    pub fn mark_next(&mut self, marks: Marks) {
        self.upcoming = self.upcoming.union(marks);
    }

    pub fn mark_last(&mut self, marks: Marks) {
        if let Some(last) = self.tokens.marks.last_mut() {
            *last = last.union(marks);
        }
    }

    fn push(&mut self, lexeme: Lexeme, bytes: Range<usize>) {
        if lexeme == Lexeme::Comment {
            return self.obey_markers(bytes);
        }
        let symbol = self.symbol(lexeme, &self.source[bytes.clone()]);
        self.places.push(bytes);
        self.tokens.symbols.push(symbol);
        let upcoming = std::mem::take(&mut self.upcoming);
        self.tokens.marks.push(self.context.union(self.suppressed).union(upcoming));
    }

    pub fn obey_markers(&mut self, comment: Range<usize>) {
        if !self.has_markers {
            return;
        }
        for marker in MARKER.captures_iter(self.source.get(comment.clone()).unwrap_or_default()) {
            if marker.get(1).is_some() {
                self.suppressed = Marks::SUPPRESSED;
            } else if marker.get(2).is_some() {
                self.suppressed = Marks::default();
            } else {
                let line = self.line_of(comment.start);
                let before = self.source[..comment.start].trim_end_matches([' ', '\t']);
                let stands_alone = before.is_empty() || before.ends_with('\n');
                self.tokens.silenced_lines.push(line + u32::from(stands_alone));
            }
        }
    }

    fn line_of(&mut self, byte: usize) -> u32 {
        let (from, line) = self.counted;
        let skipped = self.source.as_bytes().get(from..byte).unwrap_or_default();
        self.counted = (byte.max(from), line + memchr::memchr_iter(b'\n', skipped).count() as u32);
        self.counted.1
    }

    fn symbol(&mut self, lexeme: Lexeme, text: &'a str) -> Symbol {
        if let Some(&symbol) = self.known.get(&(lexeme as u8, text)) {
            return symbol;
        }
        let spelling = self.normalise(lexeme, text);
        let class = match lexeme {
            Lexeme::Word if !self.language.vocabulary().is_keyword(&spelling) => Class::Name,
            Lexeme::Number => Class::Number,
            Lexeme::String | Lexeme::Markup => Class::String,
            _ => Class::Static,
        };
        let mut add =
            |spelling: &str| Symbol::new(class, self.tokens.spellings.push(class, spelling));
        let symbol = match spelling {
            Cow::Borrowed(spelling) => add(spelling),
            Cow::Owned(spelling) => {
                *self.normalised.entry(spelling).or_insert_with_key(|key| add(key))
            }
        };
        self.known.insert((lexeme as u8, text), symbol);
        symbol
    }

    /// Owned, if other text could have the same spelling: line ends and blanks are layout.
    fn normalise(&self, lexeme: Lexeme, text: &'a str) -> Cow<'a, str> {
        let directive = self.language.grammar.text.directive;
        match lexeme {
            Lexeme::String if text.contains('\n') => text.replace("\r\n", "\n").into(),
            Lexeme::Markup => text.split_whitespace().collect::<Vec<_>>().join(" ").into(),
            Lexeme::Word if directive.is_some_and(|mark| text.starts_with(mark)) => {
                text.replace([' ', '\t'], "").into()
            }
            _ => text.into(),
        }
    }

    pub fn finish(mut self) -> Tokens {
        self.catch_up(self.source.len());
        let (places, lines) = self.places.finish();
        self.tokens.symbols.shrink_to_fit();
        self.tokens.marks.shrink_to_fit();
        self.tokens.spellings.shrink_to_fit();
        Tokens { places: Arc::new(places), lines, ..self.tokens }
    }
}
