//! Tells whether a hunk is in shared code, and where the other side has that.

use super::correspondence::Correspondence;
use super::dialect::Dialect;
use crate::corpus::{Punctuation, Span};
use crate::syntax::Marks;

/// Code is shared if this much of it is on the other side.
const SHARED_PERCENT: usize = 75;
/// Less will do in a function that has this much on the other side.
const LOOSELY_SHARED_PERCENT: usize = 50;
/// A class, or a file, gets new members only if this much of the smaller of the two is shared.
const RELATED_PERCENT: usize = 35;
/// Of a larger one, so many tokens on each side of the new member count.
const SURROUNDINGS: usize = 1000;
/// So many tokens on each side of a hunk are its context.
const CONTEXT: usize = 8;

pub(crate) struct Places<'a> {
    pub pair: &'a Correspondence<'a>,
    pub dialect: &'a Dialect<'a>,
}

pub(crate) struct Place {
    pub span: Span,
    /// Whether the other side has just the old code there, so that it can be replaced.
    pub is_exact: bool,
}

impl Places<'_> {
    /// A side's positions, without an `await` or the like that only one side is wont to have.
    pub fn compared(
        &self,
        side: usize,
        span: Span,
    ) -> impl DoubleEndedIterator<Item = usize> + Clone {
        span.range().filter(move |&at| !self.dialect.waiting.skips(self.pair.corpora[side], at))
    }

    /// Whether the other file has a token of the first, in its own terms.
    pub fn is_shared(&self, at: usize) -> bool {
        let (pair, own) = (self.pair, self.pair.corpora[0]);
        pair.text_facing(at).is_some_and(|text| {
            text == own.text_at(at)
                || pair.name_in(pair.part_at(at), own.hash_at(at)) == Some(text)
                || self.dialect.translated(own.text_at(at), own.symbols[at].class()) == text
        })
    }

    pub fn percent_shared(&self, positions: impl Iterator<Item = usize> + Clone) -> usize {
        let shared = positions.clone().filter(|&at| self.is_shared(at)).count();
        (100 * shared).checked_div(positions.count()).unwrap_or(100)
    }

    /// `None` if only this side has the code.
    pub fn of(&self, old: Span) -> Option<Place> {
        let function = self.pair.function_around(old);
        if function.is_none() && old.is_empty() && self.is_bound(old.start()) {
            return self.among_members(old.start());
        }
        let limits = function.map_or(self.pair.files[0].span, |part| self.pair.parts[0][part].span);
        let before = self.compared(0, Span::new(limits.start(), old.start())).rev().take(CONTEXT);
        let after = self.compared(0, Span::new(old.end(), limits.end())).take(CONTEXT);
        let is_in_shared_function = function.is_some()
            && self.percent_shared(self.compared(0, limits)) >= LOOSELY_SHARED_PERCENT;
        let least = if is_in_shared_function { LOOSELY_SHARED_PERCENT } else { SHARED_PERCENT };
        let has_context = [self.percent_shared(before.clone()), self.percent_shared(after.clone())]
            .map(|percent| percent >= least);
        let beside = [before.clone().next(), after.clone().next()];
        let faces = beside.map(|at| self.pair.face(at?));
        let ends = [
            faces[0].map(|at| self.past_waiting(at + 1)),
            faces[1].map(|at| self.before_waiting(at)),
        ];
        if self.compared(0, old).next().is_some() {
            let is_by_itself =
                old.len() >= CONTEXT || self.is_bound(old.start()) && self.is_bound(old.end());
            let is_shared = self.percent_shared(self.compared(0, old))
                >= if is_by_itself { least } else { SHARED_PERCENT }
                && (is_by_itself || has_context.contains(&true));
            let Place { span, is_exact } = self.replacing(old).filter(|_| is_shared)?;
            // Inside a statement, the other side may have more right beside it.
            let is_firm = (ends[0] == Some(span.start()) || self.is_bound(old.start()))
                && (ends[1] == Some(span.end()) || self.is_bound(old.end()));
            return Some(Place { span, is_exact: is_exact && is_firm });
        }
        let has_shared = |side: usize| has_context[side] && faces[side].is_some();
        let is_between_shared = beside.iter().all(|at| at.is_some_and(|at| self.is_shared(at)));
        let is_shared =
            (has_shared(0) || has_shared(1)) && (is_between_shared || self.is_bound(old.start()));
        let at = if has_shared(0) { ends[0] } else { ends[1] }.filter(|_| is_shared)?;
        // Where the other side has code of its own, the new code could go before that or after it.
        Some(Place { span: Span::at(at, 0), is_exact: ends.iter().flatten().all(|&end| end == at) })
    }

    /// What the other side has for a token of shared code, with any waiting word of its own.
    pub fn written_there(&self, at: usize) -> Option<String> {
        let (corpus, face) = (self.pair.corpora[1], self.pair.face(at)?);
        let text = |at: usize| [corpus.written_at(at), if at < face { " " } else { "" }];
        Some((self.before_waiting(face)..self.past_waiting(face + 1)).flat_map(text).collect())
    }

    pub fn is_bound(&self, at: usize) -> bool {
        let (corpus, file) = (self.pair.corpora[0], self.pair.files[0]);
        at == file.span.start()
            || at == file.span.end()
            || corpus.marks[at].intersects(Marks::STATEMENT_START | Marks::DEFINITION_START)
            || corpus.marks[at - 1].intersects(Marks::STATEMENT_END | Marks::DEFINITION_END)
    }

    /// Over a `.await` that starts here.
    fn past_waiting(&self, at: usize) -> usize {
        let corpus = self.pair.corpora[1];
        let is_suffix = at < self.pair.files[1].span.end()
            && corpus.text_at(at) == "."
            && self.dialect.waiting.skips(corpus, at);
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
        let faces = self.compared(0, old).filter_map(|at| self.pair.face(at));
        let (first, last) = (faces.clone().min()?, faces.clone().max()?);
        let span = Span::new(self.before_waiting(first), self.past_waiting(last + 1));
        let is_exact =
            self.compared(0, old).all(|at| self.is_shared(at)) && faces.eq(self.compared(1, span));
        Some(Place { span, is_exact })
    }

    /// Imports, fields and functions go after the nearest one before them that the other side has.
    fn among_members(&self, at: usize) -> Option<Place> {
        let Correspondence { corpora, files, parts, .. } = self.pair;
        let owner = self.pair.owner_before(at);
        let class = self.pair.partner_of(owner).filter(|_| parts[0][owner].name.is_some());
        let [own, other] =
            class.map_or(files.map(|file| file.span), |other| [parts[0][owner].span, other.span]);
        let own = Span::at(at.clamp(own.start(), own.end()), 0).widened(SURROUNDINGS, own);
        let percent =
            100 * own.range().filter(|&at| self.is_shared(at)).count() / own.len().min(other.len());
        // Where the sides do most things in their own ways, they will do a new thing so too.
        if percent < RELATED_PERCENT {
            return None;
        }
        let is_exact = percent >= LOOSELY_SHARED_PERCENT;
        let place = |at: usize| Some(Place { span: Span::at(at, 0), is_exact });
        if at == files[0].span.start() {
            return place(files[1].span.start());
        }
        let ends_line = |side: usize, at: usize| {
            at + 1 == files[side].span.end()
                || files[side].place(at).1.line < files[side].place(at + 1).0.line
        };
        let is_closer = |at: usize| corpora[0].punctuation_at(at) == Punctuation::Closer;
        let end_there = |own: usize| {
            let part = self.pair.part_at(own);
            if parts[0][part].owner.is_some() {
                let end = self.pair.partner_of(part)?.span.end();
                return (own + 1 == parts[0][part].span.end()).then_some(end);
            }
            let face = self.pair.face(own).filter(|_| own + 1 == at || ends_line(0, own))?;
            let line = files[0].rows(Span::new(parts[0][owner].span.start(), own + 1)).pop()?;
            let is_known = own + 1 == at && is_closer(own)
                || self.percent_shared(line.range()) >= SHARED_PERCENT
                || line.start() == parts[0][owner].span.start();
            let end =
                (face..files[1].span.end()).find(|&last| is_closer(own) || ends_line(1, last))?;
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
