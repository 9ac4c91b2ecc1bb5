//! Tells what kind of difference each gap of a copy is.

use super::GapKind;
use crate::corpus::{Corpus, Span};
use crate::matching::Symbol;
use crate::syntax::Marks;

/// Shorter statements are alike by chance.
const SHORTEST_MOVED: usize = 4;
/// A statement that moved is looked for this many gaps away.
const FARTHEST_MOVE: usize = 16;
/// The code of a gap inside a statement is quoted up to this many tokens.
const LONGEST_QUOTED: usize = 12;

/// `bijection` is the copy's, from the reference's symbols.
pub(super) fn kind_of(
    corpus: &Corpus,
    gaps: &[[Span; 2]],
    index: usize,
    bijection: &[(Symbol, Symbol)],
) -> GapKind {
    let positions = || gaps[index].into_iter().flat_map(Span::range);
    let holds_statement = |side: &Span| {
        let marks = corpus.marks[side.range()].iter();
        let mut started = marks.skip_while(|marks| !marks.intersects(Marks::STATEMENT_START));
        started.any(|marks| marks.intersects(Marks::STATEMENT_END))
    };
    let is_same = |left: Span, right: Span| {
        let [a, b] = [left, right].map(|side| &corpus.symbols[side.range()]);
        let faces =
            |(&from, &to): (&Symbol, &Symbol)| from == to || bijection.contains(&(from, to));
        a.len() == b.len() && a.len() >= SHORTEST_MOVED && a.iter().zip(b).all(faces)
    };
    let [left, right] = gaps[index];
    let mut near =
        gaps.iter().skip(index.saturating_sub(FARTHEST_MOVE)).take(2 * FARTHEST_MOVE + 1);
    if positions().all(|at| matches!(corpus.text_at(at), "{" | "}" | "<indent>" | "<dedent>")) {
        GapKind::Block
    } else if near.any(|other| is_same(left, other[1]) || is_same(other[0], right)) {
        GapKind::Moved
    } else if gaps[index].iter().any(holds_statement) {
        GapKind::Statements
    } else {
        GapKind::InStatement
    }
}

/// Each side's code, with a blank wherever it has any, unless a side is too long to quote.
pub(super) fn quoted(corpus: &Corpus, sides: [Span; 2]) -> Option<[String; 2]> {
    let code = |side: Span| {
        let (mut code, mut end) = (String::new(), None);
        for at in side.range() {
            let place = corpus.file_at(at).place(at);
            code += if end.is_some_and(|end| end < place.0.offset) { " " } else { "" };
            code += corpus.written_at(at);
            end = Some(place.1.offset);
        }
        code
    };
    sides.iter().all(|side| side.len() <= LONGEST_QUOTED).then(|| sides.map(code))
}
