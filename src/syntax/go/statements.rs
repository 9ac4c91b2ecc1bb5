//! Finds blocks, cases and the bounds of each statement.

use super::tokens::{is_literal, is_name};
use super::{Kinds, Skimmer};
use crate::syntax::spans::{Item, SIGN};

impl Skimmer<'_> {
    pub(super) fn block(&mut self) -> Option<()> {
        let statements = |skimmer: &mut Self| {
            skimmer.statements()?;
            (skimmer.token == b"}").then_some(())
        };
        self.node(self.kinds.block, |skimmer| skimmer.inside(b"{", b"}", statements))
    }

    fn is_past_statements(&self) -> bool {
        matches!(self.token, b"}" | b"case" | b"default")
    }

    fn statements(&mut self) -> Option<()> {
        if self.is_past_statements() {
            return Some(());
        }
        self.node(self.kinds.statement_list, |skimmer| {
            while !skimmer.is_past_statements() {
                skimmer.statement()?;
                skimmer.end_statement(b"}")?;
            }
            Some(())
        })
    }

    fn statement(&mut self) -> Option<()> {
        match self.token {
            b"{" => self.block(),
            b"const" | b"type" | b"var" => self.declaration(),
            first if is_literal(first) => None,
            _ => self.node(self.kinds.other, Self::other_statement),
        }
    }

    fn other_statement(&mut self) -> Option<()> {
        match self.token {
            b"if" => self.conditions(),
            b"for" => self.head().and_then(|()| self.block()),
            keyword @ (b"switch" | b"select") => {
                let has_labels = keyword == b"switch";
                self.head()?;
                self.inside(b"{", b"}", |skimmer| skimmer.case(has_labels))
            }
            b"break" | b"continue" | b"defer" | b"fallthrough" | b"go" | b"goto" | b"return" => {
                self.advance();
                if matches!(self.token, b"\n" | b";" | b"}") {
                    Some(())
                } else {
                    self.expressions()
                }
            }
            first => {
                let first_end = self.start + first.len();
                self.expressions()?;
                let is_label = is_name(first) && self.passed_end == first_end && self.accept(b":");
                if is_label && self.token != b"}" { self.deeper(Self::statement) } else { Some(()) }
            }
        }
    }

    /// An `if`, with each `else` after it.
    fn conditions(&mut self) -> Option<()> {
        while self.token == b"if" {
            self.head()?;
            self.block()?;
            if !self.accept(b"else") {
                return Some(());
            }
        }
        self.block()
    }

    /// From a keyword up to the brace of its body.
    fn head(&mut self) -> Option<()> {
        self.advance();
        self.is_in_head = true;
        while self.token != b"{" {
            if !self.accept(b";") {
                self.expressions().filter(|()| matches!(self.token, b";" | b"{"))?;
            }
        }
        self.is_in_head = false;
        Some(())
    }

    /// Only the cases of a `switch` have labels, which are data.
    fn case(&mut self, has_labels: bool) -> Option<()> {
        let is_default = self.token == b"default";
        let Kinds { expression_case, other, .. } = *self.kinds;
        self.node(if has_labels && !is_default { expression_case } else { other }, |skimmer| {
            if !skimmer.accept(b"default") {
                skimmer.expect(b"case")?;
                skimmer.expressions()?;
            }
            let start = skimmer.start as u32;
            skimmer.items.push(Item { start, end: start + 1, kind: SIGN, is_extra: true });
            skimmer.expect(b":")?;
            skimmer.statements()
        })
    }
}
