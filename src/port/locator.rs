//! Tells whether a hunk is in shared code, and where the target has that.

use super::dialect::Dialect;
use super::diff::{Hunk, Version};
use super::pairing::Pairing;
use crate::corpus::{Punctuation, Span};

/// Code is shared if the target has this much of it.
pub(super) const SHARED_PERCENT: usize = 75;
/// Less will do in a function of which the target has this much.
pub(super) const LOOSELY_SHARED_PERCENT: usize = 50;
/// A class, or a file, gets new members only if this much of the smaller of the two is shared.
const RELATED_PERCENT: usize = 35;
/// Of a larger one, so many tokens on each side of the new member count.
const SURROUNDINGS: usize = 1000;
/// So many tokens on each side of a hunk are its context.
const CONTEXT: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Locator<'a> {
    pub pairing: &'a Pairing<'a>,
    pub dialect: &'a Dialect<'a>,
}

/// A hunk with its place in the target.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Located {
    pub hunk: Hunk,
    pub place: Span,
    /// Whether the target has just the old code there, so that it can be replaced.
    pub is_exact: bool,
}

impl Locator<'_> {
    /// Some positions, without an `await` or the like that only one side is wont to have.
    pub fn compared(
        &self,
        side: Version,
        code: Span,
    ) -> impl DoubleEndedIterator<Item = usize> + Clone {
        code.range().filter(move |&at| !self.dialect.awaits.skips(side.corpus, at))
    }

    /// Whether the target has a token of the source, in its own terms.
    pub fn is_shared(&self, at: usize) -> bool {
        let (pairing, source) = (self.pairing, self.pairing.source);
        pairing.text_facing(at).is_some_and(|text| {
            text == source.text(at)
                || pairing.name_in(pairing.part_at(at), source.corpus.hash_at(at)) == Some(text)
                || self.dialect.translated(source, at) == text
        })
    }

    pub fn percent_shared(&self, positions: impl Iterator<Item = usize> + Clone) -> usize {
        let shared = positions.clone().filter(|&at| self.is_shared(at)).count();
        (100 * shared).checked_div(positions.count()).unwrap_or(100)
    }

    /// `None` if only the source has the code.
    pub fn locate(&self, &hunk: &Hunk) -> Option<Located> {
        let (pairing, source, old) = (self.pairing, self.pairing.source, hunk.old);
        let function = pairing.function_around(old);
        if function.is_none() && old.is_empty() && source.is_bound(old.start()) {
            return self.among_members(hunk);
        }
        let limits = function.map_or(source.span(), |part| pairing.parts[part].span);
        let is_in_shared_function = function.is_some()
            && self.percent_shared(self.compared(source, limits)) >= LOOSELY_SHARED_PERCENT;
        let least = if is_in_shared_function { LOOSELY_SHARED_PERCENT } else { SHARED_PERCENT };
        let mut before =
            self.compared(source, Span::new(limits.start(), old.start())).rev().take(CONTEXT);
        let mut after = self.compared(source, Span::new(old.end(), limits.end())).take(CONTEXT);
        let shares_before = self.percent_shared(before.clone()) >= least;
        let shares_after = self.percent_shared(after.clone()) >= least;
        let (previous, next) = (before.next(), after.next());
        // Where the tokens beside the hunk would have its place start and end.
        let start = previous.and_then(|at| pairing.face(at)).map(|at| self.with_awaits(at).end());
        let end = next.and_then(|at| pairing.face(at)).map(|at| self.with_awaits(at).start());

        if self.compared(source, old).next().is_some() {
            let (starts_statement, ends_statement) =
                (source.is_bound(old.start()), source.is_bound(old.end()));
            let percent = self.percent_shared(self.compared(source, old));
            let is_shared = match old.len() >= CONTEXT || (starts_statement && ends_statement) {
                true => percent >= least,
                false => percent >= SHARED_PERCENT && (shares_before || shares_after),
            };
            let place = self.facing(old).filter(|_| is_shared)?;
            // Inside a statement, the target may have more right beside it.
            let is_exact = self.exactly(old).is_some()
                && (start == Some(place.start()) || starts_statement)
                && (end == Some(place.end()) || ends_statement);
            return Some(Located { hunk, place, is_exact });
        }
        let is_between_shared =
            [previous, next].iter().all(|at| at.is_some_and(|at| self.is_shared(at)));
        let at = start.filter(|_| shares_before).or(end.filter(|_| shares_after));
        let at = at.filter(|_| is_between_shared || source.is_bound(old.start()))?;
        // Where the target has code of its own, the new code could go before that or after it.
        let is_exact = start.into_iter().chain(end).all(|edge| edge == at);
        Some(Located { hunk, place: Span::at(at, 0), is_exact })
    }

    /// A token of the target, with an `await` before it or a `.await` after it that the source lacks.
    pub fn with_awaits(&self, at: usize) -> Span {
        let target = self.pairing.target;
        let skips = |at: usize| {
            target.span().range().contains(&at) && self.dialect.awaits.skips(target.corpus, at)
        };
        let has_prefix = at > 0 && skips(at - 1) && target.text(at.max(2) - 2) != ".";
        let has_suffix = skips(at + 1) && target.text(at + 1) == ".";
        Span::new(at - usize::from(has_prefix), at + 1 + 2 * usize::from(has_suffix))
    }

    /// From what faces the first token of some code to what faces its last.
    pub fn facing(&self, code: Span) -> Option<Span> {
        let faces = self.compared(self.pairing.source, code).filter_map(|at| self.pairing.face(at));
        Some(self.with_awaits(faces.clone().min()?).hull(self.with_awaits(faces.max()?)))
    }

    /// The same, if the target has just that code there.
    pub fn exactly(&self, code: Span) -> Option<Span> {
        let own = self.compared(self.pairing.source, code);
        let faces = own.map(|at| self.pairing.face(at).filter(|_| self.is_shared(at)));
        self.facing(code)
            .filter(|&place| faces.eq(self.compared(self.pairing.target, place).map(Some)))
    }

    /// Imports, fields and functions go after the nearest one before them that the target has.
    fn among_members(&self, hunk: Hunk) -> Option<Located> {
        let (pairing @ Pairing { source, target, parts, .. }, at) =
            (self.pairing, hunk.old.start());
        let number = pairing.owner_before(at);
        let (owner, partner) = (&parts[number], pairing.partner_of(number));
        let (own, other) = match partner.filter(|_| owner.name.is_some()) {
            Some(class) => (owner.span, class.span),
            None => (source.span(), target.span()),
        };
        let own = Span::at(at.clamp(own.start(), own.end()), 0).widened(SURROUNDINGS, own);
        let percent =
            100 * own.range().filter(|&at| self.is_shared(at)).count() / own.len().min(other.len());
        // Where the sides do most things in their own ways, they will do a new thing so too.
        if percent < RELATED_PERCENT {
            return None;
        }
        let place = match partner {
            _ if at == source.span().start() => target.span().start(),
            Some(partner) => {
                let mut earlier = (owner.span.start()..at).rev();
                earlier
                    .find_map(|last| self.end_of_member(last, last + 1 == at))
                    .unwrap_or(partner.span.start())
            }
            // What follows a class that only the source has may be no part of that.
            None => {
                let next =
                    Some(pairing.part_at(at)).filter(|&next| parts[next].span.start() == at)?;
                pairing.partner_of(next)?.span.start()
            }
        };
        Some(Located {
            hunk,
            place: Span::at(place, 0),
            is_exact: percent >= LOOSELY_SHARED_PERCENT,
        })
    }

    /// If a token is the `last` of a member that the target has too, where that ends there.
    fn end_of_member(&self, last: usize, is_nearest: bool) -> Option<usize> {
        let pairing @ Pairing { source, target, parts, .. } = self.pairing;
        let part = pairing.part_at(last);
        if parts[part].is_function {
            return (last + 1 == parts[part].span.end())
                .then_some(pairing.partner_of(part)?.span.end());
        }
        let face = pairing.face(last).filter(|_| is_nearest || source.starts_line(last + 1))?;
        let header = parts[part].span.start();
        let line = (header..=last).rfind(|&at| at == header || source.starts_line(at))?;
        let is_closer = source.corpus.punctuation_at(last) == Punctuation::Closer;
        let is_known = (is_nearest && is_closer)
            || line == header
            || self.percent_shared(line..last + 1) >= SHARED_PERCENT;
        (face + 1..).find(|&end| is_closer || target.starts_line(end)).filter(|_| is_known)
    }
}
