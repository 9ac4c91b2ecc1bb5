//! Turns what the user asks for into symbols and holes.

use crate::Error;
use crate::corpus::{
    Corpus, FileLines, Loaded, Span, Workspace, load_file, load_fragment, span_of_lines,
};
use crate::matching::Symbol;
use crate::matching::search::Error::EmptyPattern;
use crate::syntax::Language;

const HOLE: &str = "$_";

pub(crate) enum PatternSource {
    Code(String, &'static Language),
    File(FileLines, Option<&'static Language>),
}

impl PatternSource {
    /// Also gives the line on which code from the command line starts.
    pub(super) fn load(&self, workspace: Workspace) -> Result<(Loaded, u32), Error> {
        match self {
            PatternSource::Code(code, language) => load_fragment("pattern", code, language),
            PatternSource::File(file, language) => {
                Ok((load_file(workspace, &file.path, *language)?, 1))
            }
        }
    }
}

pub(crate) struct Pattern {
    pub span: Span,
    pub symbols: Vec<Symbol>,
    /// Where each symbol stands in the corpus.
    pub positions: Vec<usize>,
}

impl Pattern {
    /// Reads it from the corpus's last file.
    pub fn of(
        corpus: &Corpus,
        text: &[Symbol],
        source: &PatternSource,
        first_line: u32,
    ) -> Result<Pattern, Error> {
        let file = corpus.files.last().ok_or(EmptyPattern)?;
        let span = match source {
            PatternSource::Code(..) => {
                span_of_lines(file, first_line..=u32::MAX).ok_or(EmptyPattern)?
            }
            PatternSource::File(lines, _) => lines.span_in(file)?,
        };
        let mut pattern = Pattern { span, symbols: Vec::new(), positions: Vec::new() };
        let mut positions = span.range().peekable();
        while let Some(position) = positions.next() {
            // Where `$` cannot start a name, a hole comes as two tokens.
            let completes_hole = |&next: &usize| {
                [corpus.text_at(position), corpus.text_at(next)].concat() == HOLE
                    && file.place(position).1 == file.place(next).0
            };
            let is_hole =
                corpus.text_at(position) == HOLE || positions.next_if(completes_hole).is_some();
            pattern.symbols.push(if is_hole { Symbol::HOLE } else { text[position] });
            pattern.positions.push(position);
        }
        Ok(pattern)
    }

    /// The symbols of each line that has any.
    pub fn rows(&self, corpus: &Corpus) -> Vec<&[Symbol]> {
        let before = |position: usize| self.positions.partition_point(|&own| own < position);
        let rows = corpus.file_at(self.span.start()).rows(self.span).into_iter();
        rows.map(|row| &self.symbols[before(row.start())..before(row.end())]).collect()
    }
}
