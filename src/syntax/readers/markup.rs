//! Reads a template, or the markup of a component. Each element, text and expression is a statement.

use itertools::Itertools;

use super::Reader;
use crate::matching::Symbol;
use crate::syntax::builder::{Builder, Collected, Lexed};
use crate::syntax::markup::{Element, Purpose, scan};
use crate::syntax::{Language, Role};

/// So many children of one shape are the rows of a form or a menu, unless they are longer than this.
const FEWEST_ROWS: usize = 3;
const LONGEST_ROW: usize = 80;
/// A template with this many tokens outside its rows is no mere list.
const CLONE_LENGTH: usize = 40;

pub(super) struct MarkupReader;

impl Reader for MarkupReader {
    fn read(&self, text: &str, dialect: &'static Language) -> Option<Collected> {
        let page = scan(text, 0, dialect, Purpose::Lexemes);
        let mut builder = Builder::new(text, &[], dialect);
        for (lexeme, bytes, marks) in page.lexemes {
            builder.mark_next(marks);
            builder.push(lexeme, bytes);
        }
        mark_rows(&mut builder.found.tokens, &page.elements);
        Some(builder.found)
    }
}

/// They are data, as the rows of a table are. A match needs logic to start from, and rows may part all of
/// that into scraps. So the first tokens of a template that is no mere list stay logic.
fn mark_rows(tokens: &mut [Lexed], elements: &[Element]) {
    let index = |byte: usize| tokens.partition_point(|token| (token.start as usize) < byte);
    let shape = |&Lexed { symbol, .. }: &Lexed| match symbol.is_parameter() {
        true => Symbol::new(symbol.class(), 0),
        false => symbol,
    };
    let keyed = |Element { bytes, parent }: &Element| {
        let own =
            Some(index(bytes.start)..index(bytes.end)).filter(|it| it.len() <= LONGEST_ROW)?;
        Some(((*parent, Vec::from_iter(tokens[own.clone()].iter().map(shape))), own))
    };
    let alike = elements.iter().filter_map(keyed).into_group_map().into_values();
    let rows = alike.filter(|rows| rows.len() >= FEWEST_ROWS).flatten().flatten();
    let rows = rows.sorted_unstable().dedup().collect_vec();
    let first = if tokens.len() - rows.len() >= CLONE_LENGTH { CLONE_LENGTH } else { 0 };
    for at in rows.into_iter().filter(|&at| at >= first) {
        tokens[at].marks = tokens[at].marks.with_role(Role::Data);
    }
}
