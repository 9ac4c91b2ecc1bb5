//! Finds neighbours of one shape that are less than a block: arguments, operands, rows and short statements.

use super::blocks::SHAPES_IN_KEY;
use crate::align::Match;
use crate::corpus::{Corpus, Punctuation, Span, shape_and_hash};
use crate::matching::{Class, Symbol};
use crate::syntax::Marks;

/// An item has this many tokens, and is tried against so many before it.
const SHORTEST_ITEM: usize = 3;
const EARLIER_ITEMS_TO_TRY: usize = 2;

/// The items within one pair of brackets.
#[derive(Default)]
struct List {
    /// Of the item that is being read.
    start: usize,
    /// The latest first.
    earlier: [Span; EARLIER_ITEMS_TO_TRY],
}

/// The symbols that stand between two items.
pub(super) fn dividers(corpus: &Corpus) -> [Symbol; 6] {
    [",", ";", "&&", "||", "and", "or"]
        .map(|text| corpus.alphabet.static_with(shape_and_hash(Class::Static, text).1))
}

pub(super) fn find(corpus: &Corpus, dividers: [Symbol; 6], segment: Span, pairs: &mut Vec<Match>) {
    let (mut list, mut outer) = (List { start: segment.start(), ..List::default() }, Vec::new());
    for at in segment.range() {
        let (symbol, marks) = (corpus.symbols[at], corpus.marks[at]);
        if marks.intersects(Marks::STATEMENT_START) {
            list.start = at;
        }
        match corpus.alphabet.punctuation(symbol) {
            Punctuation::Opener => {
                outer.push(std::mem::replace(&mut list, List { start: at + 1, ..List::default() }))
            }
            Punctuation::Closer => {
                list.end_item(corpus, at, pairs);
                list = outer.pop().unwrap_or(List { start: at + 1, ..List::default() });
            }
            _ if dividers.contains(&symbol) => {
                list.end_item(corpus, at, pairs);
                list.start = at + 1;
            }
            _ => {}
        }
        if marks.intersects(Marks::STATEMENT_END) {
            list.end_item(corpus, at + 1, pairs);
        }
    }
}

impl List {
    fn end_item(&mut self, corpus: &Corpus, end: usize, pairs: &mut Vec<Match>) {
        let item = Span::new(std::mem::replace(&mut self.start, end), end);
        if item.len() < SHORTEST_ITEM {
            return;
        }
        let is_statement = corpus.marks[item.start()].intersects(Marks::STATEMENT_START);
        let is_block = is_statement && item.len() >= SHAPES_IN_KEY;
        // The first operand has more before it, as in `return a || b`, so the ends are lined up.
        let is_alike = |earlier: &&Span| {
            let mut facing = item.range().rev().zip(earlier.range().rev());
            earlier.len() >= item.len()
                && (!is_statement || earlier.len() == item.len())
                && facing.all(|(a, b)| corpus.shape_at(a) == corpus.shape_at(b))
        };
        if !is_block {
            let source = self.earlier.iter().find(is_alike);
            pairs.extend(
                source
                    .map(|source| Match::new(source.end() - item.len(), item.start(), item.len())),
            );
        }
        self.earlier.rotate_right(1);
        self.earlier[0] = item;
    }
}
