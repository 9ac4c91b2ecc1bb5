//! Skims Go for what `grammars/go.toml` asks of a syntax tree, many times quicker than a parser.
//!
//! It follows statements and expressions, and only matches the brackets of most types. It declines a
//! text that it is not sure of, and tree-sitter reads that. `tests/skimmers.rs` holds the two to the same result.

mod expressions;
mod statements;
mod tokens;
mod types;

use super::Language;
use super::spans::{DEEPEST, Item, Tree};
use kinds::Kinds;

mod kinds {
    crate::syntax::spans::kinds! {
        binary_expression:
        block call_expression comment const_declaration expression_case func_literal
        function_declaration import_declaration int_literal interpreted_string_literal keyed_element
        literal_element literal_value method_declaration parameter_list source_file statement_list
        struct_type type_declaration var_declaration
    }
}

/// `None` for a text that is left to the parser.
pub(super) fn skim<'a>(text: &'a str, language: &Language) -> Option<Tree<'a>> {
    let kinds = Kinds::of_only(language);
    let mut items = Vec::with_capacity(text.len() / 12);
    items.push(Item { start: 0, end: text.len() as u32, kind: kinds.source_file, is_extra: false });
    let mut skimmer = Skimmer {
        text: text.as_bytes(),
        kinds,
        items,
        token: b"",
        start: 0,
        passed_end: 0,
        is_in_head: false,
        depth: 0,
    };
    skimmer.advance();
    while !skimmer.token.is_empty() {
        skimmer.outer_declaration()?;
        skimmer.end_statement(b"")?;
    }
    Some(Tree::of(text, skimmer.items))
}

struct Skimmer<'a> {
    text: &'a [u8],
    kinds: &'a Kinds,
    items: Vec<Item>,
    /// The next to be read. A line end that ends a statement is one, and the end of the text is empty.
    token: &'a [u8],
    /// Of `token`.
    start: usize,
    /// Where the token before it ends.
    passed_end: usize,
    /// Between `if`, `for` or `switch` and its body, where a brace after a name opens no literal.
    is_in_head: bool,
    depth: usize,
}

impl Skimmer<'_> {
    fn outer_declaration(&mut self) -> Option<()> {
        match self.token {
            b"package" | b"import" => self.node(self.kinds.import_declaration, Self::rest_of_line),
            b"func" => self.function(),
            _ => self.declaration(),
        }
    }

    fn function(&mut self) -> Option<()> {
        let start = self.start;
        self.advance();
        let is_method = self.token == b"(";
        if is_method {
            self.type_group()?;
        }
        self.name()?;
        if self.token == b"[" {
            self.type_group()?;
        }
        self.signature()?;
        if self.token == b"{" {
            self.block()?;
        }
        let Kinds { method_declaration, function_declaration, .. } = *self.kinds;
        self.add(if is_method { method_declaration } else { function_declaration }, start);
        Some(())
    }

    fn declaration(&mut self) -> Option<()> {
        match self.token {
            b"type" => self.node(self.kinds.type_declaration, Self::rest_of_line),
            b"var" => self.node(self.kinds.var_declaration, Self::variables),
            b"const" => self.node(self.kinds.const_declaration, Self::variables),
            _ => None,
        }
    }

    /// From `var` or `const` on.
    fn variables(&mut self) -> Option<()> {
        self.advance();
        if self.token != b"(" {
            return self.one_line_of_variables();
        }
        self.inside(b"(", b")", |skimmer| {
            skimmer.one_line_of_variables()?;
            skimmer.end_statement(b")")
        })
    }

    fn one_line_of_variables(&mut self) -> Option<()> {
        self.name()?;
        while self.accept(b",") {
            self.name()?;
        }
        if self.is_at_type() {
            self.one_type()?;
        }
        if self.accept(b"=") { self.expressions() } else { Some(()) }
    }

    /// The last statement before `closer` needs no end of its own.
    fn end_statement(&mut self, closer: &[u8]) -> Option<()> {
        (self.accept(b"\n") || self.accept(b";") || self.token == closer).then_some(())
    }

    /// Calls `read` until it has read all that is between two brackets.
    fn inside(
        &mut self,
        opener: &[u8],
        closer: &[u8],
        mut read: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<()> {
        self.expect(opener)?;
        let was_in_head = std::mem::take(&mut self.is_in_head);
        while !self.accept(closer) {
            self.deeper(&mut read)?;
        }
        self.is_in_head = was_in_head;
        Some(())
    }

    fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.depth += 1;
        (self.depth <= DEEPEST && read(self).is_some()).then(|| self.depth -= 1)
    }

    /// Makes a node of what `read` reads.
    fn node(&mut self, kind: u16, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let (index, start) = (self.items.len(), self.start);
        self.add(kind, start);
        read(self).map(|()| self.items[index].end = self.passed_end as u32)
    }

    /// Makes a node of what has been read since `start`. It has to be larger than any inside it.
    fn add(&mut self, kind: u16, start: usize) {
        let (start, end) = (start as u32, self.passed_end as u32);
        self.items.push(Item { start, end, kind, is_extra: false });
    }
}
