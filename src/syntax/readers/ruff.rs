//! Parses Python with ruff's parser, which is many times quicker than tree-sitter.
//!
//! Its tree is converted to tree-sitter's node kinds, as far as `grammars/python.toml` names them, so the
//! same data and the same walk make the tokens.

use ruff_python_ast::token::{TokenKind, Tokens};
use ruff_python_ast::visitor::source_order::{SourceOrderVisitor, TraversalSignal, walk_body};
use ruff_python_ast::{AnyNodeRef, Decorator, ExprContext, InterpolatedElement, MatchCase, Stmt};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::Reader;
use super::spans::{self, Item, kinds};
use crate::syntax::Language;
use crate::syntax::builder::Collected;

kinds! {
    binary_operator:
    block case_pattern class_definition comment decorated_definition dictionary expression_statement
    format_specifier function_definition import_statement integer interpolation lambda list module
    set string tuple type_alias_statement type_conversion
}

pub(super) struct Ruff;

impl Reader for Ruff {
    /// `None` for code with errors, from which tree-sitter recovers better.
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected> {
        let parsed = ruff_python_parser::parse_module(text).ok()?;
        let (kinds, items) = (&Kinds::of(language), Vec::with_capacity(text.len() / 16));
        let (tokens, with_target) = (parsed.tokens(), TextRange::default());
        let mut converter = Converter { text, tokens, kinds, items, with_target };
        converter.add(kinds.module, TextRange::up_to(TextSize::of(text)));
        walk_body(&mut converter, parsed.suite());
        for comment in tokens.iter().filter(|token| token.kind() == TokenKind::Comment) {
            converter.add(kinds.comment, comment.range());
        }
        Some(spans::tokens_of(text, converter.items, language))
    }
}

struct Converter<'a> {
    text: &'a str,
    tokens: &'a Tokens,
    kinds: &'a Kinds,
    items: Vec<Item>,
    /// What follows the latest `as` of a `with`. Tree-sitter takes it for a value.
    with_target: TextRange,
}

impl<'a> SourceOrderVisitor<'a> for Converter<'_> {
    fn visit_body(&mut self, body: &'a [Stmt]) {
        self.add_block(body);
        walk_body(self, body);
    }

    #[inline(always)]
    fn enter_node(&mut self, node: AnyNodeRef<'a>) -> TraversalSignal {
        if let Some(kind) = self.kind_of(node) {
            let range = node.range();
            self.add(kind, if node.is_statement() { self.with_semicolon(range) } else { range });
            self.add_parts(node);
        }
        TraversalSignal::Traverse
    }
}

impl Converter<'_> {
    fn add(&mut self, kind: u16, range: TextRange) {
        let (start, end) = (range.start().into(), range.end().into());
        self.items.push(Item { start, end, kind, is_extra: kind == self.kinds.comment });
    }

    fn add_block(&mut self, statements: &[impl Ranged]) {
        if let (Some(first), Some(last)) = (statements.first(), statements.last()) {
            self.add(self.kinds.block, self.with_semicolon(first.range().cover(last.range())));
        }
    }

    fn with_semicolon(&self, range: TextRange) -> TextRange {
        let after = self.text[range.end().into()..].trim_start_matches(' ').strip_prefix(';');
        let end = after.map(|rest| TextSize::of(self.text) - TextSize::of(rest));
        end.map_or(range, |end| range.cover_offset(end))
    }

    /// `None` for a node that says nothing of its tokens.
    #[inline(always)]
    fn kind_of(&self, node: AnyNodeRef) -> Option<u16> {
        use AnyNodeRef::*;
        let kinds = self.kinds;
        let is_value = |context: ExprContext| {
            !context.is_store() || self.with_target.contains_range(node.range())
        };
        Some(match node {
            StringLiteral(_) | BytesLiteral(_) | FString(_) | TString(_) => kinds.string,
            InterpolatedElement(_) => kinds.interpolation,
            ExprNumberLiteral(_) => kinds.integer,
            ExprList(list) if is_value(list.ctx) => kinds.list,
            ExprTuple(tuple) if tuple.parenthesized && is_value(tuple.ctx) => kinds.tuple,
            ExprSet(_) => kinds.set,
            ExprDict(_) => kinds.dictionary,
            ExprLambda(_) => kinds.lambda,
            StmtFunctionDef(it) if it.decorator_list.is_empty() => kinds.function_definition,
            StmtClassDef(it) if it.decorator_list.is_empty() => kinds.class_definition,
            StmtFunctionDef(_) | StmtClassDef(_) => kinds.decorated_definition,
            StmtImport(_) | StmtImportFrom(_) => kinds.import_statement,
            StmtTypeAlias(_) => kinds.type_alias_statement,
            StmtExpr(it) if it.value.is_string_literal_expr() || it.value.is_f_string_expr() => {
                kinds.expression_statement
            }
            MatchCase(_) | WithItem(_) => kinds.other,
            _ if node.is_statement() => kinds.other,
            _ => return None,
        })
    }

    /// The nodes that only tree-sitter has.
    fn add_parts(&mut self, node: AnyNodeRef) {
        let (kinds, range) = (self.kinds, node.range());
        match node {
            AnyNodeRef::StmtFunctionDef(function) => {
                self.add_decorated(kinds.function_definition, &function.decorator_list, range)
            }
            AnyNodeRef::StmtClassDef(class) => {
                self.add_decorated(kinds.class_definition, &class.decorator_list, range)
            }
            AnyNodeRef::StmtMatch(statement) => self.add_block(&statement.cases),
            AnyNodeRef::MatchCase(case) => self.add_pattern(case),
            AnyNodeRef::InterpolatedElement(element) => self.add_format(element),
            AnyNodeRef::WithItem(item) => {
                self.with_target = item.optional_vars.as_ref().map_or(range, |it| it.range())
            }
            _ => {}
        }
    }

    fn add_decorated(&mut self, kind: u16, decorators: &[Decorator], whole: TextRange) {
        let mut after = decorators.last().into_iter().flat_map(|it| self.tokens.after(it.end()));
        if let Some(keyword) = after.find(|token| token.kind().is_keyword()) {
            self.add(kind, self.with_semicolon(TextRange::new(keyword.start(), whole.end())));
        }
    }

    /// With the parentheses around it.
    fn add_pattern(&mut self, case: &MatchCase) {
        let first = self.tokens.after(case.start()).get(1).map_or(case.start(), Ranged::start);
        let mut after = self.tokens.after(case.pattern.end()).iter();
        let next = after.find(|token| matches!(token.kind(), TokenKind::Colon | TokenKind::If));
        self.add(self.kinds.case_pattern, TextRange::new(first, next.map_or(first, Ranged::start)));
    }

    /// The `!r` and the `:>8` of an f-string.
    fn add_format(&mut self, element: &InterpolatedElement) {
        let one = TextSize::new(1);
        let brace = element.end() - one;
        let colon = element.format_spec.as_ref().map(|format| format.start() - one);
        let conversion = self.text[..colon.unwrap_or(brace).into()].trim_end().len() as u32;
        if !element.conversion.is_none() {
            self.add(self.kinds.type_conversion, TextRange::at((conversion - 2).into(), 2.into()));
        }
        if let Some(colon) = colon {
            self.add(self.kinds.format_specifier, TextRange::new(colon, brace));
        }
    }
}
