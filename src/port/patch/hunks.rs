//! Cuts the difference between two versions of a file into hunks.

use imara_diff::{Algorithm, Diff, InternedInput};

use crate::corpus::{Corpus, File, Span};

/// Tokens of the old version, and those in their place. One of the two may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hunk {
    pub old: Span,
    pub new: Span,
    /// How many tokens before and after it stand on its lines, and stay.
    margins: [usize; 2],
}

impl Hunk {
    /// 0 is the old one.
    pub fn side(&self, side: usize) -> Span {
        [self.old, self.new][side]
    }

    /// The same with the rest of its lines.
    pub fn with_margins(&self) -> Hunk {
        let [old, new] = [self.old, self.new]
            .map(|side| Span::new(side.start() - self.margins[0], side.end() + self.margins[1]));
        Hunk { old, new, margins: [0; 2] }
    }

    /// An insertion or a deletion can often be cut in several ways. This is the one of whole lines, if any.
    pub fn as_whole_lines(&self, versions: [(&Corpus, &File); 2]) -> Hunk {
        let side = usize::from(self.old.is_empty());
        let ((corpus, file), own) = (versions[side], self.side(side));
        let starts_line = |at: usize| {
            let line = file.place(at).0.line;
            is_written(file, at) && (at == file.span.start() || file.place(at - 1).1.line < line)
        };
        let can_slide = |&by: &usize| {
            own.end() + by < file.span.end()
                && corpus.symbols[own.start() + by] == corpus.symbols[own.end() + by]
        };
        let room = (0..own.len()).take_while(can_slide).count();
        let fits = |by: &usize| self.side(1 - side).is_empty() && starts_line(own.start() + by);
        let Some(by) = (0..=room).find(fits).filter(|&by| by > 0) else { return *self };
        let [old, new] = [self.old, self.new].map(|span| Span::at(span.start() + by, span.len()));
        Hunk { old, new, margins: [0; 2] }
    }
}

/// Whether a token has any text, which Python's `<indent>` does not.
pub(crate) fn is_written(file: &File, at: usize) -> bool {
    let (start, end) = file.place(at);
    start != end
}

/// Lines are compared first, as people edit lines. Each hunk then loses the tokens that stay.
pub(crate) fn hunks(versions: [(&Corpus, &File); 2]) -> Vec<Hunk> {
    let rows = versions.map(|(_, file)| file.rows(file.span));
    let hashes =
        |side: usize| rows[side].iter().map(move |&row| versions[side].0.content_hash(row));
    let mut input = InternedInput::default();
    input.update_before(hashes(0));
    input.update_after(hashes(1));
    let mut diff = Diff::compute(Algorithm::Histogram, &input);
    diff.postprocess_no_heuristic(&input);
    let span = |side: usize, lines: std::ops::Range<u32>| {
        let start = |line: u32| {
            rows[side].get(line as usize).map_or(versions[side].1.span.end(), |row| row.start())
        };
        Span::new(start(lines.start), start(lines.end))
    };
    let trimmed = |(before, after)| {
        let (old, new) = (span(0, before), span(1, after));
        let is_same =
            |&(a, b): &(usize, usize)| versions[0].0.hash_at(a) == versions[1].0.hash_at(b);
        let at_end = old.range().rev().zip(new.range().rev()).take_while(is_same).count();
        let room = old.len().min(new.len()) - at_end;
        let at_start = old.range().zip(new.range()).take(room).take_while(is_same).count();
        let [old, new] =
            [old, new].map(|side| Span::new(side.start() + at_start, side.end() - at_end));
        // The ends of blocks that close on its last line belong to the code around it.
        let last = (old.end()..old.end() + at_end).rfind(|&at| is_written(versions[0].1, at));
        let written = last.map_or(0, |last| last + 1 - old.end());
        Hunk { old, new, margins: [at_start, written] }
    };
    let first_token =
        |side: usize, line: u32| versions[side].0.hash_at(rows[side][line as usize].start());
    // Lines that were each edited are hunks of their own, as a target may differ between the edits.
    let by_line = |imara_diff::Hunk { before, after }| {
        let is_alike = |(old, new)| first_token(0, old) == first_token(1, new);
        match before.len() == after.len() && before.clone().zip(after.clone()).all(is_alike) {
            true => before.zip(after).map(|(old, new)| (old..old + 1, new..new + 1)).collect(),
            false => vec![(before, after)],
        }
    };
    let all = diff.hunks().flat_map(by_line).map(trimmed);
    all.filter(|hunk| !hunk.old.is_empty() || !hunk.new.is_empty()).collect()
}
