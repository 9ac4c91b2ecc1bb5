//! Follows the `[scopes]` of a data file: a pushdown automaton, which takes one look-up for each step.

use std::ops::Range;

use super::indentation;
use crate::matching::Class;
use crate::syntax::builder::{Collected, Lexed, mark_definition};
use crate::syntax::language::{Data, Lexeme, NodeTraits, Scopes, Structure};
use crate::syntax::lexer::counterpart;
use crate::syntax::{Marks, Role};

/// What the pass needs to know of a spelling.
#[derive(Clone, Copy)]
struct Usage {
    /// Its number in the rules.
    token: usize,
    /// For a bracket, the closing one of its pair.
    pair: Option<u8>,
    closes: bool,
    may_end: bool,
}

#[derive(Clone, Copy)]
struct Open {
    kind: usize,
    /// Those of all kinds that it has been.
    traits: NodeTraits,
    first: usize,
    /// The bracket that ends it.
    closer: Option<u8>,
}

struct Pass<'a> {
    scopes: &'a Scopes,
    /// The innermost, and those around it.
    inner: Open,
    outer: Vec<Open>,
    /// How many of those wait for each bracket.
    waiting: [usize; 128],
    /// The tokens of each scope that has ended and is in some list. Inner ones come first.
    ended: Vec<(Range<usize>, NodeTraits)>,
}

/// Brackets without a counterpart are errors, and so are the scopes among `error`.
pub(super) fn mark(text: &str, scopes: &Scopes, data: &Data, found: &mut Collected) {
    let table = &data.structure;
    let usage = |(class, spelling): (Class, &str)| {
        let is_word = spelling.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let sign = spelling.bytes().last().filter(|_| class == Class::Static);
        let folded = data.layout.keywords_ignore_case.then(|| spelling.to_ascii_lowercase());
        let spelling = folded.as_deref().unwrap_or(spelling);
        Usage {
            token: match class {
                Class::Number | Class::String => scopes.token(&["<literal>"]),
                _ if class == Class::Name || is_word => scopes.token(&[spelling, "<name>"]),
                _ => scopes.token(&[spelling]),
            },
            pair: sign.filter(|sign| b"([{)]}".contains(sign)).map(counterpart),
            closes: sign.is_some_and(|sign| b")]}".contains(&sign)),
            may_end: class == Class::Static && table.may_end.has(spelling),
        }
    };
    let usages = Vec::from_iter(found.spellings.iter().map(usage));
    let (kind, line_end) = (scopes.file, scopes.token(&["<line>"]));
    let inner = Open { kind, traits: scopes.kinds[kind].traits, first: 0, closer: None };
    let mut pass = Pass { scopes, inner, outer: Vec::new(), waiting: [0; 128], ended: Vec::new() };
    let (tokens, mut value_end) = (&mut found.tokens, None);
    for (at, token) in tokens.iter().enumerate() {
        let (usage, bytes) = (usages[token.symbol.id() as usize], token.bytes());
        let starts_line = |end| indentation(text, end, bytes.start).is_some();
        if line_end != Scopes::OTHER_TOKEN && value_end.is_some_and(starts_line) {
            pass.offer(line_end, at..at, None);
        }
        value_end = (token.lexeme != Lexeme::Operator || usage.may_end).then_some(bytes.end);
        pass.offer(usage.token, at..at + 1, usage.pair.filter(|_| !usage.closes));
        if usage.pair.is_some_and(|closer| usage.closes && !pass.close_bracket(closer, at)) {
            found.errors.push(bytes);
        }
    }
    while !pass.outer.is_empty() {
        let Open { first, closer, .. } = pass.close(tokens.len());
        found.errors.extend(closer.map(|_| tokens[first].bytes().start..text.len()));
    }
    let unread = pass.ended.iter().filter(|(_, traits)| traits.contains(NodeTraits::ERROR));
    found.errors.extend(unread.map(|(range, _)| tokens[range.start].bytes()));
    found.errors.sort_unstable_by_key(|error| error.start);
    set_marks(text, table, pass.inner.traits, &pass.ended, tokens);
}

impl Pass<'_> {
    /// `place` is the token's index, or empty for a line end. `closer` is its counterpart, if it has one.
    #[inline]
    fn offer(&mut self, token: usize, place: Range<usize>, closer: Option<u8>) {
        loop {
            let rule = self.scopes.kinds[self.inner.kind].rules[token];
            rule.becomes.into_iter().for_each(|kind| self.turn_into(kind));
            if let Some(kind) = rule.opens {
                let own = &self.scopes.kinds[kind];
                let first = if own.takes_start { self.inner.first } else { place.start };
                let closer = closer.filter(|_| !rule.passes);
                closer.into_iter().for_each(|closer| self.waiting[usize::from(closer)] += 1);
                let open = Open { kind, traits: own.traits, first, closer };
                self.outer.push(std::mem::replace(&mut self.inner, open));
            } else if rule.ends {
                self.close(if rule.passes { place.start } else { place.end });
            }
            if !rule.passes {
                return;
            }
        }
    }

    fn turn_into(&mut self, kind: usize) {
        self.inner.kind = kind;
        self.inner.traits |= self.scopes.kinds[kind].traits;
    }

    /// Ends the innermost scope before the token `end`.
    #[inline]
    fn close(&mut self, end: usize) -> Open {
        let outer = self.outer.pop().expect("no rule of `file` ends it");
        let closed = std::mem::replace(&mut self.inner, outer);
        closed.closer.into_iter().for_each(|closer| self.waiting[usize::from(closer)] -= 1);
        if !closed.traits.is_empty() && closed.first < end {
            self.ended.push((closed.first..end, closed.traits));
        }
        self.scopes.kinds[outer.kind].after[closed.kind]
            .into_iter()
            .for_each(|it| self.turn_into(it));
        closed
    }

    /// Tells whether it is the counterpart of the innermost bracket that is open.
    fn close_bracket(&mut self, closer: u8, at: usize) -> bool {
        if self.waiting[usize::from(closer)] == 0 {
            return false;
        }
        let mut is_balanced = true;
        while self.inner.closer != Some(closer) {
            is_balanced &= self.close(at).closer.is_none();
        }
        self.close(at + 1);
        is_balanced
    }
}

/// What holds inside a scope.
#[derive(Clone, Copy)]
struct Context {
    first: usize,
    marks: Marks,
    is_in_definition: bool,
}

/// Goes backwards, so that it meets each scope before those inside it.
fn set_marks(
    text: &str,
    table: &Structure,
    file: NodeTraits,
    ended: &[(Range<usize>, NodeTraits)],
    tokens: &mut [Lexed],
) {
    let marks = Marks::default().with_role(file.role(Role::Declaration, false, false));
    let (mut inner, mut outer) = (Context { first: 0, marks, is_in_definition: false }, Vec::new());
    let (mut ended, mut definitions) = (ended.iter().rev().peekable(), Vec::new());
    for at in (0..tokens.len()).rev() {
        while at < inner.first {
            inner = outer.pop().expect("the file holds every token");
        }
        while let Some((range, traits)) = ended.next_if(|(range, _)| range.end > at) {
            let (role, is_in_definition) = (inner.marks.role(), inner.is_in_definition);
            let may_be_outer = !is_in_definition && role != Role::Data;
            let is_definition = traits.contains(NodeTraits::DEFINITIONS)
                || (traits.contains(NodeTraits::OUTER_DEFINITIONS) && may_be_outer);
            let mut marks =
                inner.marks.with_role(traits.role(role, is_definition, is_in_definition));
            let head = || &text.as_bytes()[tokens[range.start].bytes().start..];
            if traits.contains(NodeTraits::TESTS) && table.test.iter().any(|it| it.starts(head())) {
                marks |= Marks::TEST;
            }
            definitions.extend(is_definition.then(|| range.clone()));
            if traits.contains(NodeTraits::STATEMENTS) {
                tokens[range.start].marks |= Marks::STATEMENT_START;
                tokens[at].marks |= Marks::STATEMENT_END;
            }
            let is_in_definition = is_in_definition || is_definition;
            let context = Context { first: range.start, marks, is_in_definition };
            outer.push(std::mem::replace(&mut inner, context));
        }
        tokens[at].marks |= inner.marks;
    }
    definitions.into_iter().rev().for_each(|range| mark_definition(&mut tokens[range]));
}
