//! Cuts the difference between two versions of a file into hunks of tokens.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::align::{ChangedLines, changed_lines};
use crate::corpus::{Corpus, File, Span};
use crate::matching::Class;
use crate::syntax::{Marks, Role};

/// A file as some commit or patch has it. It has tokens.
#[derive(Clone, Copy)]
pub(super) struct Version<'a> {
    pub corpus: &'a Corpus,
    pub file: &'a File,
}

impl<'a> Version<'a> {
    pub fn at(corpus: &'a Corpus, position: usize) -> Self {
        Version { corpus, file: corpus.file_at(position) }
    }

    pub fn span(self) -> Span {
        self.file.span
    }

    pub fn text(self, at: usize) -> &'a str {
        self.corpus.text_at(at)
    }

    pub fn is_name(self, at: usize) -> bool {
        self.corpus.symbols[at].class() == Class::Name
    }

    pub fn is_import(self, at: usize) -> bool {
        self.corpus.marks[at].role() == Role::Import
    }

    pub fn names_in(self, span: Span) -> impl Iterator<Item = usize> + Clone {
        span.range().filter(move |&at| self.is_name(at))
    }

    pub fn spellings(self) -> FxHashSet<&'a str> {
        self.span().range().map(|at| self.text(at)).collect()
    }

    /// Whether a token has any text, which Python's `<indent>` does not.
    pub fn is_written(self, at: usize) -> bool {
        let (start, end) = self.file.place(at);
        start != end
    }

    pub fn starts_line(self, at: usize) -> bool {
        [self.span().start(), self.span().end()].contains(&at)
            || self.file.place(at - 1).1.line < self.file.place(at).0.line
    }

    /// Whether a statement or a definition starts or ends right before a position.
    pub fn is_bound(self, at: usize) -> bool {
        let marks = &self.corpus.marks;
        [self.span().start(), self.span().end()].contains(&at)
            || marks[at].intersects(Marks::STATEMENT_START | Marks::DEFINITION_START)
            || marks[at - 1].intersects(Marks::STATEMENT_END | Marks::DEFINITION_END)
    }

    /// A span, or else the token at it.
    pub fn at_least_a_token(self, span: Span) -> Span {
        if span.is_empty() { Span::at(span.start().min(self.span().end() - 1), 1) } else { span }
    }

    /// The definitions that some code starts in, the innermost first.
    pub fn functions_around(self, code: Span) -> impl Iterator<Item = Span> {
        self.corpus.definitions_around(self.at_least_a_token(code).start()).map(|one| one.span)
    }
}

/// Tokens of the old version, and those in their place. One of the two may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Hunk {
    pub old: Span,
    pub new: Span,
    /// How many tokens before and after it stand on its lines, and stay.
    before: usize,
    after: usize,
}

impl Hunk {
    pub fn new(old: Span, new: Span) -> Hunk {
        Hunk { old, new, before: 0, after: 0 }
    }

    /// The same with the rest of its lines.
    pub fn with_margins(&self) -> Hunk {
        let wide = |side: Span| Span::new(side.start() - self.before, side.end() + self.after);
        Hunk::new(wide(self.old), wide(self.new))
    }
}

pub(super) struct Diff<'a> {
    pub old: Version<'a>,
    pub new: Version<'a>,
    pub hunks: Vec<Hunk>,
}

impl<'a> Diff<'a> {
    /// Lines are compared first, as people edit lines. Each hunk then loses the tokens that stay.
    pub fn between(old: Version<'a>, new: Version<'a>) -> Self {
        let (old_rows, new_rows) = (old.file.rows(old.span()), new.file.rows(new.span()));
        let tokens = |version: Version, rows: &[Span], lines: Range<usize>| {
            let start =
                |line: usize| rows.get(line).map_or(version.span().end(), |row| row.start());
            Span::new(start(lines.start), start(lines.end))
        };
        let mut diff = Diff { old, new, hunks: Vec::new() };
        for ChangedLines { old: gone, new: come } in changed_lines(
            old_rows.iter().map(|&row| old.corpus.content_hash(row)),
            new_rows.iter().map(|&row| new.corpus.content_hash(row)),
        ) {
            // Lines that were each edited are hunks of their own, as a target may differ between the edits.
            let pairs = old_rows[gone.clone()].iter().zip(&new_rows[come.clone()]);
            if gone.len() == come.len()
                && pairs.clone().all(|(a, b)| diff.is_same(a.start(), b.start()))
            {
                pairs.for_each(|(&old, &new)| diff.add(old, new));
            } else {
                diff.add(tokens(old, &old_rows, gone), tokens(new, &new_rows, come));
            }
        }
        diff
    }

    fn is_same(&self, old: usize, new: usize) -> bool {
        self.old.corpus.hash_at(old) == self.new.corpus.hash_at(new)
    }

    fn add(&mut self, old: Span, new: Span) {
        let is_same = |&(old, new): &(usize, usize)| self.is_same(old, new);
        let at_end = old.range().rev().zip(new.range().rev()).take_while(is_same).count();
        let room = old.len().min(new.len()) - at_end;
        let before = old.range().zip(new.range()).take(room).take_while(is_same).count();
        let [old, new] =
            [old, new].map(|side| Span::new(side.start() + before, side.end() - at_end));
        // The ends of blocks that close on its last line belong to the code around it.
        let last = (old.end()..old.end() + at_end).rfind(|&at| self.old.is_written(at));
        let hunk = Hunk { old, new, before, after: last.map_or(0, |last| last + 1 - old.end()) };
        match (old.is_empty(), new.is_empty()) {
            (true, true) => {}
            (true, false) => self.hunks.push(as_whole_lines(hunk, self.new, new)),
            (false, true) => self.hunks.push(as_whole_lines(hunk, self.old, old)),
            (false, false) => self.hunks.push(hunk),
        }
    }

    /// The outermost function of the new version that a hunk lies in, be it at the very end.
    pub fn function_of(&self, hunk: &Hunk) -> Option<Span> {
        let before = hunk.new.start().checked_sub(1).filter(|&at| at >= self.new.span().start())?;
        let around = self.new.functions_around(Span::at(before, 1)).last()?;
        (hunk.new.start() < around.end() || !hunk.old.is_empty()).then_some(around)
    }

    pub fn are_in_one_function(&self, a: &Hunk, b: &Hunk) -> bool {
        self.function_of(a).is_some_and(|function| Some(function) == self.function_of(b))
    }

    /// The hunks whose old code overlaps or touches some.
    pub fn touching(&self, old: Span) -> &[Hunk] {
        let from = &self.hunks[self.hunks.partition_point(|hunk| hunk.old.end() < old.start())..];
        &from[..from.partition_point(|hunk| hunk.old.start() <= old.end())]
    }

    /// Where the new version has a token of the old that stays.
    pub fn moved(&self, old: usize) -> usize {
        match self.hunks[..self.hunks.partition_point(|hunk| hunk.old.end() <= old)].last() {
            Some(hunk) => old - hunk.old.end() + hunk.new.end(),
            None => old - self.old.span().start() + self.new.span().start(),
        }
    }
}

/// An insertion or a deletion of some `code` can often be cut in several ways. This is the one of whole
/// lines, if there is any.
fn as_whole_lines(hunk: Hunk, version: Version, code: Span) -> Hunk {
    let symbols = &version.corpus.symbols;
    let can_slide = |&by: &usize| {
        code.end() + by < version.span().end()
            && symbols[code.start() + by] == symbols[code.end() + by]
    };
    let room = (0..code.len()).take_while(can_slide).count();
    let fits = |by: &usize| {
        version.is_written(code.start() + by) && version.starts_line(code.start() + by)
    };
    let Some(by) = (0..=room).find(fits).filter(|&by| by > 0) else { return hunk };
    let slid = |span: Span| Span::at(span.start() + by, span.len());
    Hunk::new(slid(hunk.old), slid(hunk.new))
}
