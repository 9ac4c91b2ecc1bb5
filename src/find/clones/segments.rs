//! Which tokens are searched.

use crate::corpus::{Corpus, File, Span};
use crate::syntax::{Marks, Role};

/// The stretches of a file that a region may lie in.
pub(crate) fn segments(corpus: &Corpus, file: &File, hidden: Hidden) -> Vec<Span> {
    let marks = &corpus.marks[file.span.range()];
    let (mut segments, mut at) = (Vec::new(), 0);
    while let Some(skipped) = marks[at..].iter().position(|&marks| !hidden.covers(marks)) {
        at += skipped;
        let length =
            marks[at..].iter().position(|&marks| hidden.covers(marks)).unwrap_or(marks.len() - at);
        segments.push(Span::at(file.span.start() + at, length));
        at += length;
    }
    segments
}

/// What is left out of a search, beside suppressed code.
#[derive(Clone, Copy)]
pub(crate) struct Hidden {
    pub imports: bool,
    pub tests: bool,
}

impl Hidden {
    fn covers(self, marks: Marks) -> bool {
        marks.intersects(Marks::SUPPRESSED)
            | (self.tests & marks.intersects(Marks::TEST))
            | (self.imports & (marks.role() == Role::Import))
    }
}
