//! Collects a file's tokens as a reader finds them.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::FxHashMap;

use super::language::{Data, Language, Lexeme};
use super::lexer::Lexer;
use super::respelling::{self, Piece};
use super::{BlindSpot, Marks, Spellings};
use crate::matching::{Class, Symbol};

pub(super) const INDENT: &str = "<indent>";
pub(super) const DEDENT: &str = "<dedent>";
/// Stands between two statements that would otherwise read as one.
pub(super) const STATEMENT_END: &str = "<end>";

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

/// A token before it is stored.
#[derive(Clone, Copy)]
pub(super) struct Lexed {
    pub symbol: Symbol,
    /// As the file spells it, where formatters would spell it otherwise.
    pub written: Symbol,
    /// Bytes of the code.
    pub start: u32,
    pub end: u32,
    pub marks: Marks,
    pub lexeme: Lexeme,
    pub is_dropped: bool,
}

impl Lexed {
    pub fn bytes(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// What a reader has found.
#[derive(Default)]
pub(super) struct Collected {
    pub tokens: Vec<Lexed>,
    pub spellings: Spellings,
    /// Where each comment with `clonefind: ok` starts, and whether it has its line to itself.
    pub silencers: Vec<(usize, bool)>,
    /// Where a marker stands that turned the search off, and has not been undone.
    pub open_suppression: Option<usize>,
    /// Where the first marker stands that turns the search on.
    first_resumption: Option<usize>,
    /// The strings and docstrings of several lines, if the builder was asked to note them.
    pub long_strings: Vec<Range<usize>>,
    /// The bytes of each part that did not parse, in order. A token that is missing has none.
    pub errors: Vec<Range<usize>>,
    /// Each with the byte from which it holds.
    pub blind_spots: Vec<(BlindSpot, usize)>,
}

impl Collected {
    /// Counts from the start of the code, where the text that was read had `prefix` bytes before `start`.
    pub fn placed_at(mut self, start: usize, prefix: usize) -> Collected {
        if start == 0 {
            return self;
        }
        let moved = |byte: &mut usize| *byte = start + byte.saturating_sub(prefix);
        self.tokens.retain(|token| token.end as usize > prefix);
        for byte in self.tokens.iter_mut().flat_map(|token| [&mut token.start, &mut token.end]) {
            *byte = start as u32 + byte.saturating_sub(prefix as u32);
        }
        self.silencers.iter_mut().map(|silencer| &mut silencer.0).for_each(moved);
        self.open_suppression.iter_mut().chain(&mut self.first_resumption).for_each(moved);
        let ranges = self.long_strings.iter_mut().chain(&mut self.errors);
        ranges.flat_map(|bytes| [&mut bytes.start, &mut bytes.end]).for_each(moved);
        self
    }

    /// Adds what was found in the next stretch of the code.
    pub fn append(&mut self, mut next: Collected) {
        if self.open_suppression.is_some() {
            let end = next.first_resumption.unwrap_or(usize::MAX);
            let hidden = next.tokens.iter_mut().take_while(|token| token.start as usize <= end);
            hidden.for_each(|token| token.marks |= Marks::SUPPRESSED);
        }
        if self.open_suppression.is_none() || next.first_resumption.is_some() {
            self.open_suppression = next.open_suppression;
        }
        self.first_resumption = self.first_resumption.or(next.first_resumption);
        self.silencers.extend(next.silencers);
        self.blind_spots.extend(next.blind_spots);
        self.errors.extend(next.errors);
        if self.tokens.is_empty() {
            (self.tokens, self.spellings) = (next.tokens, next.spellings);
            return;
        }
        let first_id = self.spellings.len() as u32;
        next.spellings.iter().for_each(|(class, text)| _ = self.spellings.push(class, text));
        let renumbered = |symbol: Symbol| Symbol::new(symbol.class(), first_id + symbol.id());
        self.tokens.extend(next.tokens.into_iter().map(|token| Lexed {
            symbol: renumbered(token.symbol),
            written: renumbered(token.written),
            ..token
        }));
    }
}

pub(super) struct Builder<'a> {
    pub source: &'a str,
    pub data: &'a Data,
    /// What the parser has not seen, in order.
    hidden: &'a [Range<usize>],
    lexer: Lexer<'a>,
    /// The symbol and the written symbol of each text.
    known: FxHashMap<(u8, Piece, &'a str), [Symbol; 2]>,
    /// The same for each operator of one byte, which half of all tokens are.
    signs: [Option<[Symbol; 2]>; 128],
    pub has_markers: bool,
    /// Marks that only the next token gets.
    upcoming: Marks,
    pub mode: Mode,
    pub notes_strings: bool,
    /// The bytes of each interpolated string that the walk is in.
    pub open_strings: Vec<Range<usize>>,
    /// Marks that every token gets for now.
    pub context: Marks,
    pub found: Collected,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a str, hidden: &'a [Range<usize>], language: &'a Language) -> Self {
        // Most files are small, and growing from nothing would be much of their cost.
        let expected = (16 + source.len() / 40).min(4096);
        Builder {
            source,
            data: language.data(),
            hidden,
            notes_strings: false,
            open_strings: Vec::new(),
            lexer: Lexer::new(source, language).within_lines(),
            known: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
            signs: [None; 128],
            has_markers: MARKER.is_match(source),
            upcoming: Marks::default(),
            mode: Mode::Parsed,
            context: Marks::default(),
            found: Collected {
                tokens: Vec::with_capacity(source.len() / 5),
                spellings: Spellings::with_capacity(2 * expected),
                ..Collected::default()
            },
        }
    }

    pub fn len(&self) -> usize {
        self.found.tokens.len()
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
        while let Some((hidden, rest)) =
            self.hidden.split_first().filter(|(hidden, _)| hidden.start < to)
        {
            self.lex_to(hidden.start, self.mode);
            self.lex_to(hidden.end.min(to), Mode::Unparsed);
            if hidden.end > to {
                return;
            }
            self.hidden = rest;
        }
        self.lex_to(to, self.mode);
    }

    fn lex_to(&mut self, to: usize, mode: Mode) {
        while let Some((lexeme, bytes)) = self.lexer.next_before(to, mode == Mode::Unparsed) {
            let text = &self.source[bytes.clone()];
            if mode != Mode::Parsed && text == "}" {
                self.upcoming = Marks::default();
            }
            self.push(lexeme, bytes);
            if mode != Mode::Parsed && matches!(text, ";" | "{" | "}") {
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
            && self.found.tokens.last().is_some_and(|last| last.symbol.class() == Class::String)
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
        let last = self.found.tokens.last();
        let (end, suppressed) =
            last.map_or((0, Marks::empty()), |last| (last.end, last.marks & Marks::SUPPRESSED));
        let symbols = self.symbols(Lexeme::Operator, Piece::WHOLE, name);
        self.add(Lexeme::Operator, symbols, end as usize..end as usize, self.context | suppressed);
    }

    /// Makes a static token of one that has been read.
    pub fn make_static(&mut self, index: usize) {
        let text = &self.source[self.found.tokens[index].bytes()];
        let symbols = self.symbols(Lexeme::Operator, Piece::WHOLE, text);
        let token = &mut self.found.tokens[index];
        [token.symbol, token.written] = symbols;
    }

    /// Reads a token that only a formatter cares about.
    pub fn drop_token(&mut self, bytes: Range<usize>) {
        self.catch_up(bytes.end);
        if let Some(last) =
            self.found.tokens.last_mut().filter(|last| last.start as usize == bytes.start)
        {
            last.is_dropped = true;
        }
    }

    /// Passes over text that is no token.
    pub fn skip(&mut self, bytes: Range<usize>) {
        self.catch_up(bytes.start);
        self.lexer.position = self.lexer.position.max(bytes.end);
    }

    pub fn note_string(&mut self, bytes: Range<usize>) {
        if self.notes_strings
            && self.source.get(bytes.clone()).is_some_and(|text| text.contains('\n'))
        {
            self.found.long_strings.push(bytes);
        }
    }

    pub fn mark_next(&mut self, marks: Marks) {
        self.upcoming = self.upcoming.union(marks);
    }

    pub fn mark_last(&mut self, marks: Marks) {
        self.found.tokens.last_mut().into_iter().for_each(|last| last.marks |= marks);
    }

    #[inline]
    pub fn push(&mut self, lexeme: Lexeme, bytes: Range<usize>) {
        let text = &self.source[bytes.clone()];
        // A docstring is a comment that ends in a quote.
        if self.notes_strings
            && (lexeme == Lexeme::String
                || (lexeme == Lexeme::Comment && text.ends_with(['"', '\''])))
        {
            self.note_string(bytes.clone());
        }
        if lexeme == Lexeme::Comment {
            return self.obey_markers(bytes);
        }
        let piece = match self.open_strings.last().filter(|_| self.mode == Mode::InString) {
            Some(string) => Piece::of(&bytes, string, self.source),
            None => Piece::WHOLE,
        };
        let symbols = self.symbols(lexeme, piece, text);
        let mut marks = self.context | std::mem::take(&mut self.upcoming);
        marks.set(Marks::SUPPRESSED, self.found.open_suppression.is_some());
        self.add(lexeme, symbols, bytes, marks);
    }

    #[inline]
    fn add(&mut self, lexeme: Lexeme, symbols: [Symbol; 2], bytes: Range<usize>, marks: Marks) {
        let ([symbol, written], start, end) = (symbols, bytes.start as u32, bytes.end as u32);
        let token = Lexed { symbol, written, start, end, marks, lexeme, is_dropped: false };
        self.found.tokens.push(token);
    }

    pub fn obey_markers(&mut self, comment: Range<usize>) {
        if !self.has_markers {
            return;
        }
        for marker in MARKER.captures_iter(self.source.get(comment.clone()).unwrap_or_default()) {
            if let Some(off) = marker.get(1) {
                self.found.open_suppression.get_or_insert(comment.start + off.start());
            } else if marker.get(2).is_some() {
                self.found.open_suppression = None;
                self.found.first_resumption.get_or_insert(comment.start);
            } else {
                let before = self.source[..comment.start].trim_end_matches([' ', '\t']);
                self.found
                    .silencers
                    .push((comment.start, before.is_empty() || before.ends_with('\n')));
            }
        }
    }

    #[inline]
    fn symbols(&mut self, lexeme: Lexeme, piece: Piece, text: &'a str) -> [Symbol; 2] {
        if let (Lexeme::Operator, &[sign @ ..128]) = (lexeme, text.as_bytes()) {
            let known = self.signs[usize::from(sign)];
            let symbols = known.unwrap_or_else(|| self.new_symbols(lexeme, piece, text));
            return *self.signs[usize::from(sign)].insert(symbols);
        }
        let key = (lexeme as u8, piece, text);
        self.known.get(&key).copied().unwrap_or_else(|| {
            let symbols = self.new_symbols(lexeme, piece, text);
            self.known.insert(key, symbols);
            symbols
        })
    }

    #[inline(never)]
    fn new_symbols(&mut self, lexeme: Lexeme, piece: Piece, text: &'a str) -> [Symbol; 2] {
        let spelling = self.without_layout(lexeme, text);
        // A name in quotes keeps its case.
        let is_folded = self.data.text.ignores_case
            && matches!(lexeme, Lexeme::Word | Lexeme::Operator)
            && !text.starts_with('"');
        let folded =
            is_folded.then(|| spelling.to_lowercase()).filter(|folded| *folded != spelling);
        let word = folded.as_deref().unwrap_or(&spelling);
        let class = match lexeme {
            Lexeme::Word if !self.data.text.keywords.has(word) => Class::Name,
            Lexeme::Number => Class::Number,
            Lexeme::String | Lexeme::Markup => Class::String,
            _ => Class::Static,
        };
        let table = &self.data.layout;
        let respelt = match lexeme {
            Lexeme::String if table.either_quote => respelling::of_string(&spelling, piece),
            Lexeme::Number if table.respells_numbers => respelling::of_number(&spelling),
            _ => folded,
        };
        let mut add =
            |spelling: &str| Symbol::new(class, self.found.spellings.push(class, spelling));
        let written = add(&spelling);
        [respelt.as_deref().map_or(written, add), written]
    }

    /// Line ends and blanks inside a token are layout too.
    fn without_layout(&self, lexeme: Lexeme, text: &'a str) -> Cow<'a, str> {
        let directive = self.data.text.directive;
        match lexeme {
            Lexeme::Operator if text.starts_with("</") => text.split_whitespace().collect(),
            Lexeme::String | Lexeme::Operator if text.contains('\n') => {
                text.replace("\r\n", "\n").into()
            }
            Lexeme::Markup => text.split_whitespace().collect::<Vec<_>>().join(" ").into(),
            Lexeme::Word if directive.is_some_and(|mark| text.starts_with(mark)) => {
                text.replace([' ', '\t'], "").into()
            }
            _ => text.into(),
        }
    }

    pub fn finish(mut self) -> Collected {
        self.catch_up(self.source.len());
        self.found.errors.sort_unstable_by_key(|error| error.start);
        self.found
    }
}

/// An inner definition that shares a bound with this one, as under `export`, gives way to it.
pub(super) fn mark_definition(tokens: &mut [Lexed]) {
    let Some(last) = tokens.len().checked_sub(1) else { return };
    if tokens[0].marks.intersects(Marks::DEFINITION_START) {
        unmark_pair(tokens.iter_mut(), Marks::DEFINITION_START, Marks::DEFINITION_END);
    }
    if tokens[last].marks.intersects(Marks::DEFINITION_END) {
        unmark_pair(tokens.iter_mut().rev(), Marks::DEFINITION_END, Marks::DEFINITION_START);
    }
    tokens[0].marks |= Marks::DEFINITION_START | Marks::STATEMENT_START;
    tokens[last].marks |= Marks::DEFINITION_END | Marks::STATEMENT_END;
}

fn unmark_pair<'a>(tokens: impl Iterator<Item = &'a mut Lexed>, open: Marks, close: Marks) {
    let mut depth = 0;
    for (index, Lexed { marks, .. }) in tokens.enumerate() {
        depth += usize::from(marks.intersects(open));
        depth -= usize::from(marks.intersects(close));
        if index == 0 {
            marks.remove(open);
        }
        if depth == 0 {
            return marks.remove(close);
        }
    }
}
