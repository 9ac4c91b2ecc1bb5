//! Tells what kind of difference each gap of a copy is.

use super::GapKind;
use crate::corpus::{Corpus, Span};
use crate::syntax::Marks;

/// The code of a gap inside a statement is quoted up to this many tokens.
const LONGEST_QUOTED: usize = 12;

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
