//! Tells what kind of difference each gap of a copy is.

use super::GapKind;
use crate::corpus::{Corpus, Span};
use crate::syntax::Marks;

/// The code of a gap inside a statement is quoted up to this many tokens.
pub(super) const LONGEST_QUOTED: usize = 12;

pub(super) fn kind_of(corpus: &Corpus, gap: [Span; 2], is_moved: bool) -> GapKind {
    let positions = || gap.into_iter().flat_map(Span::range);
    let holds_statement = |side: &Span| {
        let marks = corpus.marks[side.range()].iter();
        let mut started = marks.skip_while(|marks| !marks.intersects(Marks::STATEMENT_START));
        started.any(|marks| marks.intersects(Marks::STATEMENT_END))
    };
    if positions().all(|at| matches!(corpus.text_at(at), "{" | "}" | "<indent>" | "<dedent>")) {
        GapKind::Block
    } else if is_moved {
        GapKind::Moved
    } else if gap.iter().any(holds_statement) {
        GapKind::Statements
    } else {
        GapKind::InStatement
    }
}

/// Each side's code, unless a side is too long to quote.
pub(super) fn quoted(corpus: &Corpus, sides: [Span; 2]) -> Option<[String; 2]> {
    sides
        .iter()
        .all(|side| side.len() <= LONGEST_QUOTED)
        .then(|| sides.map(|side| corpus.written(side)))
}
