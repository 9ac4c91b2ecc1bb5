//! Takes out what a formatter adds or removes without changing the meaning, by the `[layout]` table
//! of a data file. It goes by tokens alone, so the same text gives the same symbols in a macro, in
//! code that did not parse, and where the parser saw an abridged text.

mod joins;
mod parentheses;
mod punctuation;
mod separators;

use super::builder::{Collected, Lexed};
use super::language::{Layout, Traits, Usage};
use super::{Language, Marks, Spellings};
use crate::matching::{Class, Symbol};

/// A file's tokens while they are being thinned out.
struct Stream<'a> {
    source: &'a str,
    tokens: &'a mut Vec<Lexed>,
    spellings: &'a mut Spellings,
    /// By the id of a symbol. Only static ones have any.
    usages: Vec<Usage>,
    rules: &'a Layout,
}

pub(super) fn normalise(mut found: Collected, source: &str, language: &Language) -> Collected {
    let Collected { tokens, spellings, .. } = &mut found;
    let (rules, lexicon) = (&language.data().layout, &language.data().text);
    let usage = |(class, text): (Class, &str)| {
        if class == Class::Static { rules.usage(text) } else { Usage::default() }
    };
    let mut stream =
        Stream { source, usages: spellings.iter().map(usage).collect(), tokens, spellings, rules };
    joins::respell_words(&mut stream, lexicon);
    punctuation::drop_optional(&mut stream);
    stream.compact();
    punctuation::drop_optional_braces(&mut stream);
    parentheses::drop_redundant(&mut stream);
    stream.compact();
    joins::join_neighbours(&mut stream, lexicon);
    stream.compact();
    separators::insert_needed(&mut stream);
    found
}

impl Stream<'_> {
    /// Nothing, for a place beyond either end.
    #[inline]
    fn usage(&self, at: usize) -> Usage {
        self.tokens
            .get(at)
            .map_or_else(Usage::default, |token| self.usages[token.symbol.id() as usize])
    }

    #[inline]
    fn is(&self, at: usize, traits: Traits) -> bool {
        self.usage(at).traits.intersects(traits)
    }

    fn class(&self, at: usize) -> Option<Class> {
        self.tokens.get(at).map(|token| token.symbol.class())
    }

    fn text(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| self.spellings.get(token.symbol.id()))
    }

    /// The text between a token and the next.
    fn gap_after(&self, at: usize) -> &str {
        let end = self.tokens.get(at + 1).map_or(0, |next| next.start as usize);
        self.source.get(self.tokens[at].end as usize..end).unwrap_or_default()
    }

    /// Whether a statement ends just before this place, or starts at it.
    fn is_bound(&self, at: usize) -> bool {
        let has = |at: usize, mark| {
            self.tokens.get(at).is_none_or(|token: &Lexed| token.marks.intersects(mark))
        };
        has(at, Marks::STATEMENT_START) || has(at.wrapping_sub(1), Marks::STATEMENT_END)
    }

    fn symbol(&mut self, class: Class, text: &str) -> Symbol {
        self.usages.push(if class == Class::Static {
            self.rules.usage(text)
        } else {
            Usage::default()
        });
        Symbol::new(class, self.spellings.push(class, text))
    }

    /// Removes the dropped tokens, and moves the bounds that they marked inwards.
    fn compact(&mut self) {
        if !self.tokens.iter().any(|token| token.is_dropped) {
            return;
        }
        let tokens = &mut *self.tokens;
        let (mut kept, mut starts_statement) = (0usize, false);
        let (mut open, mut definitions) = (Vec::new(), Vec::new());
        for at in 0..tokens.len() {
            let mut token = tokens[at];
            let marks = token.marks;
            open.extend(marks.intersects(Marks::DEFINITION_START).then_some(kept));
            starts_statement |= marks.intersects(Marks::STATEMENT_START);
            if !token.is_dropped {
                token.marks.remove(Marks::DEFINITION_BOUND);
                token.marks.set(Marks::STATEMENT_START, std::mem::take(&mut starts_statement));
                tokens[kept] = token;
                kept += 1;
            } else if marks.intersects(Marks::STATEMENT_END)
                && !std::mem::take(&mut starts_statement)
                && kept > 0
            {
                tokens[kept - 1].marks.insert(Marks::STATEMENT_END);
            }
            if let Some(start) = open.pop_if(|_| marks.intersects(Marks::DEFINITION_END)) {
                definitions.push(start..kept);
            }
        }
        tokens.truncate(kept);
        // Outer definitions come first here, and of two that now share a bound, the outer one counts.
        for definition in definitions.into_iter().rev().filter(|definition| !definition.is_empty())
        {
            let (first, last) = (definition.start, definition.end - 1);
            if !tokens[first].marks.intersects(Marks::DEFINITION_START)
                && !tokens[last].marks.intersects(Marks::DEFINITION_END)
            {
                tokens[first].marks.insert(Marks::DEFINITION_START);
                tokens[last].marks.insert(Marks::DEFINITION_END);
            }
        }
    }
}
