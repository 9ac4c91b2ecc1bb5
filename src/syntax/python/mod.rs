//! Skims Python for what `grammars/python.toml` asks of a syntax tree, many times quicker than a parser.
//!
//! Indentation and brackets tell nearly all of that. The skimmer declines a text that it is not sure
//! of, such as one with an open bracket, two operands in a row or a `match`, and tree-sitter reads it.
//! `tests/skimmers.rs` holds the two to the same result.

mod expressions;
mod strings;

use super::Language;
use super::spans::{DEEPEST, Item, Tree};
use expressions::Until;
use kinds::Kinds;

mod kinds {
    crate::syntax::spans::kinds! {
        binary_operator:
        block class_definition comment decorated_definition dictionary expression_statement
        format_specifier function_definition import_statement integer interpolation lambda list
        module string tuple type_conversion
    }
}

/// `None` for a text that is left to the parser.
pub(super) fn skim<'a>(text: &'a str, language: &Language) -> Option<Tree<'a>> {
    let kinds = Kinds::of_only(language);
    let mut skimmer = Skimmer {
        text: text.as_bytes(),
        kinds,
        items: Vec::with_capacity(text.len() / 16),
        targets: Vec::new(),
        at: 0,
        token_end: 0,
        indentation: b"",
        brackets: 0,
        depth: 0,
    };
    let module = skimmer.open(kinds.module);
    skimmer.next_line();
    skimmer.statements(b"")?;
    skimmer.items[module].end = text.len() as u32;
    skimmer.is_at_end().then(|| Tree::of(text, skimmer.items))
}

struct Skimmer<'a> {
    text: &'a [u8],
    kinds: &'a Kinds,
    items: Vec<Item>,
    /// The lists and tuples that are no data if they turn out to be assigned to.
    targets: Vec<usize>,
    at: usize,
    /// Where the latest token ends.
    token_end: usize,
    /// That of the current line.
    indentation: &'a [u8],
    /// How many are open. Inside them, a line end is a blank.
    brackets: usize,
    depth: usize,
}

impl<'a> Skimmer<'a> {
    /// Reads the lines that have this indentation, and the blocks below them.
    fn statements(&mut self, indentation: &[u8]) -> Option<()> {
        while !self.is_at_end() && self.indentation == indentation {
            self.statement()?;
        }
        (self.is_at_end() || indentation.starts_with(self.indentation)).then_some(())
    }

    fn statement(&mut self) -> Option<()> {
        let (kinds, indentation) = (self.kinds, self.indentation);
        let (kind, later_clauses): (u16, &[&[u8]]) = match self.first_keyword() {
            b"def" => (kinds.function_definition, &[]),
            b"class" => (kinds.class_definition, &[]),
            b"with" => (kinds.other, &[]),
            b"if" => (kinds.other, &[b"elif", b"else"]),
            b"for" | b"while" => (kinds.other, &[b"else"]),
            b"try" => (kinds.other, &[b"except", b"else", b"finally"]),
            b"elif" | b"else" | b"except" | b"finally" => return None,
            _ if self.byte() == b'@' => return self.decorated(),
            _ => return self.simple_statements(),
        };
        let statement = self.open(kind);
        self.clause()?;
        while self.indentation == indentation && later_clauses.contains(&self.word()) {
            self.clause()?;
        }
        self.close(statement);
        Some(())
    }

    /// The word that tells a statement's kind.
    fn first_keyword(&self) -> &'a [u8] {
        match self.word() {
            word @ b"async" => word_at(self.text[self.at + word.len()..].trim_ascii_start()),
            word => word,
        }
    }

    fn decorated(&mut self) -> Option<()> {
        let (whole, indentation) = (self.open(self.kinds.decorated_definition), self.indentation);
        while self.byte() == b'@' {
            self.expressions(Until::End)?;
            self.end_line().filter(|()| self.indentation == indentation)?;
        }
        matches!(self.first_keyword(), b"def" | b"class").then_some(())?;
        self.statement()?;
        self.close(whole);
        Some(())
    }

    /// A head up to its colon, and the block after that.
    fn clause(&mut self) -> Option<()> {
        let outer = self.indentation;
        self.targets.clear();
        self.expressions(Until::Colon)?;
        // The parentheses of `with (a, b):` make no tuple.
        let is_list_of_items = |&node: &usize| {
            let Item { start, end, .. } = self.items[node];
            end as usize == self.token_end
                && self.text[..start as usize].trim_ascii_end().ends_with(b"with")
        };
        if self.targets.last().is_some_and(is_list_of_items) {
            self.take_for_targets(self.targets.len() - 1);
        }
        self.expect(b':')?;
        let block = self.open(self.kinds.block);
        self.skip_blanks();
        if self.end_line().is_none() {
            self.simple_statements()?;
        } else {
            let inner = self.indentation;
            (inner.len() > outer.len() && inner.starts_with(outer)).then_some(())?;
            self.nested(|skimmer| skimmer.statements(inner))?;
        }
        self.close(block);
        Some(())
    }

    /// One line of them.
    fn simple_statements(&mut self) -> Option<()> {
        loop {
            let is_import = matches!(self.word(), b"import" | b"from");
            let statement = self.open(self.kinds.other);
            self.targets.clear();
            let held = self.expressions(Until::End).filter(|held| held.tokens > 0)?;
            self.close(statement);
            if is_import {
                self.items[statement].kind = self.kinds.import_statement;
                self.take_for_targets(0);
            } else if held.strings == held.tokens {
                self.items[statement].kind = self.kinds.expression_statement;
            } else if held.ends_in_colon {
                return None;
            }
            let has_more = self.expect(b';').is_some();
            self.skip_blanks();
            match self.end_line() {
                None if has_more => {}
                ended => return ended,
            }
        }
    }

    fn end_line(&mut self) -> Option<()> {
        (self.byte() == b'\n' || self.is_at_end()).then(|| self.next_line())
    }

    /// Goes to the first token of the next line that has one.
    fn next_line(&mut self) {
        loop {
            self.at += usize::from(self.byte() == b'\n');
            let rest = &self.text[self.at..];
            let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            self.skip_blanks();
            self.indentation = if self.is_at_end() { b"" } else { &rest[..blanks] };
            if self.byte() != b'\n' {
                return;
            }
        }
    }

    /// Comments too.
    #[inline]
    fn skip_blanks(&mut self) {
        loop {
            self.at += match self.text[self.at..] {
                [b' ' | b'\t' | b'\r', ..] => 1,
                [b'\n', ..] if self.brackets > 0 => 1,
                [b'\\', b'\n', ..] => 2,
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'#', ref rest @ ..] => {
                    let length = 1 + memchr::memchr(b'\n', rest).unwrap_or(rest.len());
                    let (start, end) = (self.at as u32, (self.at + length) as u32);
                    self.items.push(Item { start, end, kind: self.kinds.comment, is_extra: true });
                    length
                }
                _ => return,
            };
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth = Some(self.depth + 1).filter(|&depth| depth <= DEEPEST)?;
        let read = read(self);
        self.depth -= 1;
        read
    }

    /// Starts a node here, and gives its number.
    fn open(&mut self, kind: u16) -> usize {
        let start = self.at as u32;
        self.items.push(Item { start, end: start, kind, is_extra: false });
        self.items.len() - 1
    }

    fn close(&mut self, node: usize) {
        self.items[node].end = self.token_end as u32;
    }

    /// Passes over a token of this length.
    fn take(&mut self, length: usize) {
        self.at += length;
        self.token_end = self.at;
    }

    fn expect(&mut self, sign: u8) -> Option<()> {
        (self.byte() == sign).then(|| self.take(1))
    }

    fn is_at_end(&self) -> bool {
        self.at == self.text.len()
    }

    /// 0 at the end.
    fn byte(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(0)
    }

    fn word(&self) -> &'a [u8] {
        word_at(&self.text[self.at..])
    }
}

fn word_at(text: &[u8]) -> &[u8] {
    let is_outside = |byte: &u8| !(byte.is_ascii_alphanumeric() || matches!(byte, b'_' | 0x80..));
    &text[..text.iter().position(is_outside).unwrap_or(text.len())]
}
