//! Tells whether a hunk is in shared code, and where the other side has that.

use super::correspondence::Correspondence;
use super::dialect::Dialect;
use crate::corpus::Span;
use crate::syntax::Marks;

/// Code is shared if this much of it is on the other side.
const SHARED_PERCENT: usize = 75;
/// So many tokens on each side of a hunk are its context.
const CONTEXT: usize = 8;

pub(super) struct Places<'a> {
    pub pair: &'a Correspondence<'a>,
    pub dialect: &'a Dialect<'a>,
}

pub(super) struct Place {
    pub span: Span,
    /// Whether the other side has just the old code there, so that it can be replaced.
    pub is_exact: bool,
}

impl Places<'_> {
    /// Those of a side's positions that count.
    pub fn telling(&self, side: usize, span: Span) -> impl DoubleEndedIterator<Item = usize> + Clone {
        span.range().filter(move |&at| !self.dialect.waiting.skips(self.pair.corpora[side], at))
    }

    fn is_shared(&self, at: usize) -> bool {
        self.dialect.is_shared(self.pair, at)
    }

    fn are_shared(&self, positions: impl Iterator<Item = usize> + Clone) -> bool {
        let shared = positions.clone().filter(|&at| self.is_shared(at)).count();
        100 * shared >= SHARED_PERCENT * positions.count()
    }

    /// `None` if only this side has the code.
    pub fn of(&self, old: Span) -> Option<Place> {
        let function = self.pair.function_around(old);
        let limits = function.map_or(self.pair.files[0].span, |part| self.pair.parts[0][part].span);
        let before = self.telling(0, Span::new(limits.start(), old.start())).rev().take(CONTEXT);
        let after = self.telling(0, Span::new(old.end(), limits.end())).take(CONTEXT);
        let has_context = [self.are_shared(before.clone()), self.are_shared(after.clone())];
        if self.telling(0, old).next().is_some() {
            let is_by_itself = old.len() >= CONTEXT || self.is_bound(old.start()) && self.is_bound(old.end());
            let is_shared = self.are_shared(self.telling(0, old))
                && (is_by_itself || has_context.contains(&true) || self.are_shared(before.chain(after)));
            return self.replacing(old).filter(|_| is_shared);
        }
        if function.is_none() && self.is_bound(old.start()) {
            return self.among_members(old.start());
        }
        let faces = [before.clone().next(), after.clone().next()].map(|at| self.pair.face(at?));
        let has_shared = |side: usize| has_context[side] && faces[side].is_some();
        let is_shared = (has_shared(0) || has_shared(1))
            && (faces.iter().all(Option::is_some) || self.is_bound(old.start()));
        let ends = [faces[0].map(|at| self.past_waiting(at + 1)), faces[1].map(|at| self.before_waiting(at))];
        let at = if has_shared(0) { ends[0] } else { ends[1] }.filter(|_| is_shared)?;
        // Where the other side has code of its own, the new code could go before that or after it.
        Some(Place { span: Span::at(at, 0), is_exact: ends.iter().flatten().all(|&end| end == at) })
    }

    fn is_bound(&self, at: usize) -> bool {
        let (corpus, file) = (self.pair.corpora[0], self.pair.files[0]);
        at == file.span.start()
            || at == file.span.end()
            || corpus.marks[at].intersects(Marks::STATEMENT_START | Marks::DEFINITION_START)
            || corpus.marks[at - 1].intersects(Marks::STATEMENT_END | Marks::DEFINITION_END)
    }

    /// Over a `.await` that starts here.
    fn past_waiting(&self, at: usize) -> usize {
        let corpus = self.pair.corpora[1];
        let is_suffix = at < self.pair.files[1].span.end() && corpus.text_at(at) == "." && self.dialect.waiting.skips(corpus, at);
        at + 2 * usize::from(is_suffix)
    }

    /// Back over an `await` that ends here.
    fn before_waiting(&self, at: usize) -> usize {
        let corpus = self.pair.corpora[1];
        let is_prefix = at > self.pair.files[1].span.start()
            && self.dialect.waiting.skips(corpus, at - 1)
            && corpus.text_at(at.max(2) - 2) != ".";
        at - usize::from(is_prefix)
    }

    /// From what faces the first token of some code to what faces its last.
    pub fn replacing(&self, old: Span) -> Option<Place> {
        let faces = self.telling(0, old).filter_map(|at| self.pair.face(at));
        let span = Span::new(self.before_waiting(faces.clone().min()?), self.past_waiting(faces.clone().max()? + 1));
        let is_exact = self.telling(0, old).all(|at| self.is_shared(at)) && faces.eq(self.telling(1, span));
        Some(Place { span, is_exact })
    }

    /// Imports, fields and functions go after the nearest one before them that the other side has.
    fn among_members(&self, at: usize) -> Option<Place> {
        let Correspondence { corpora, files, parts, .. } = self.pair;
        let place = |at: usize| Some(Place { span: Span::at(at, 0), is_exact: true });
        if at == files[0].span.start() {
            return place(files[1].span.start());
        }
        let part = self.pair.part_at(at - 1);
        let owner = parts[0][part].owner.unwrap_or(part);
        let ends_line = |side: usize, at: usize| {
            at + 1 == files[side].span.end() || files[side].place(at).1.line < files[side].place(at + 1).0.line
        };
        let is_closer = |at: usize| corpora[0].punctuation_at(at) == crate::corpus::Punctuation::Closer;
        let end_there = |own: usize| {
            let part = self.pair.part_at(own);
            if parts[0][part].owner.is_some() {
                let end = self.pair.partner_of(part)?.span.end();
                return (own + 1 == parts[0][part].span.end()).then_some(end);
            }
            let face = self.pair.face(own).filter(|_| own + 1 == at || ends_line(0, own))?;
            let line = files[0].rows(Span::new(parts[0][owner].span.start(), own + 1)).pop()?;
            let is_known = own + 1 == at && is_closer(own) || self.are_shared(line.range()) || line.start() == parts[0][owner].span.start();
            let end = (face..files[1].span.end()).find(|&last| is_closer(own) || ends_line(1, last))?;
            is_known.then_some(end + 1)
        };
        let Some(partner) = self.pair.partner_of(owner) else {
            // What follows a class that only this side has may be no part of that.
            let next = (at < files[0].span.end()).then(|| self.pair.part_at(at));
            let next = next.filter(|&next| parts[0][next].span.start() == at)?;
            return place(self.pair.partner_of(next)?.span.start());
        };
        let earlier = (parts[0][owner].span.start()..at).rev().find_map(end_there);
        place(earlier.unwrap_or(partner.span.start()))
    }
}
