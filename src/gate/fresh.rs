//! Which code is new, and which groups that makes new.

use super::diff::runs;
use crate::corpus::{Corpus, Span};
use crate::find::clones::{Bounds, Focus};

/// Old code becomes new by growing this share of `--min-len` in one piece.
const GROWTH_PERCENT: usize = 150;

/// Two thirds or more.
fn is_most(part: usize, whole: usize) -> bool {
    3 * part >= 2 * whole
}

/// What a span has of each of some others, which are sorted and disjoint.
fn parts_in(span: Span, others: &[Span]) -> impl Iterator<Item = Span> + Clone {
    let clip = move |part: &Span| Span::at(span.start().max(part.start()), span.overlap(*part));
    span.overlapping(others).iter().map(clip)
}

/// The tokens that no earlier state accounts for.
pub(crate) struct Fresh<'a> {
    corpus: &'a Corpus,
    /// Sorted and disjoint.
    spans: Vec<Span>,
    min_len: usize,
}

impl<'a> Fresh<'a> {
    /// All of `spans`, which are sorted and disjoint.
    pub fn new(corpus: &'a Corpus, spans: Vec<Span>, min_len: u32) -> Self {
        Fresh { corpus, spans, min_len: min_len as usize }
    }

    /// All of `spans` but the old tokens. `is_old` has an entry for each token in turn.
    pub fn less(corpus: &'a Corpus, spans: &[Span], is_old: Vec<bool>, min_len: u32) -> Self {
        Fresh::new(corpus, runs(spans, is_old.into_iter().map(|is_old| !is_old)), min_len)
    }

    pub fn tokens_in(&self, span: Span) -> usize {
        parts_in(span, &self.spans).map(Span::len).sum()
    }

    /// Those of the files that have enough to be in a new region.
    pub fn spans_worth_searching(&self) -> Vec<Span> {
        let by_file = self.spans.chunk_by(|a, b| self.corpus.file_at(a.start()).span.contains(*b));
        by_file
            .filter(|spans| self.may_be_new_within(spans[0].hull(spans[spans.len() - 1])))
            .flatten()
            .copied()
            .collect()
    }

    /// Takes away old code. `is_old` has an entry for each token of `today` in turn.
    pub fn subtract(&mut self, today: &[Span], is_old: Vec<bool>) {
        let unaccounted = runs(today, is_old.into_iter().map(|is_old| !is_old));
        let outside = |span: &Span| span.overlapping(today).is_empty();
        let common = |&span: &Span| parts_in(span, &unaccounted).chain(Some(span).filter(outside));
        self.spans = self.spans.iter().flat_map(common).collect();
    }
}

impl Focus for Fresh<'_> {
    fn may_be_new_within(&self, span: Span) -> bool {
        has_mostly_fresh_stretch(parts_in(span, &self.spans), self.min_len)
    }

    /// A region is new if it, or a definition in it that is a clone's length, is mostly fresh. Old
    /// code also becomes new by growing a long way in one piece; less than that is an edit to it.
    fn makes_new(&self, region: Span) -> bool {
        let parts = |span: Span| parts_in(span, &self.spans).map(Span::len);
        let is_mostly_fresh =
            |span: Span| span.len() >= self.min_len && is_most(parts(span).sum(), span.len());
        let definitions = || Bounds::new(self.corpus, [0; 2]).definitions(region.range());
        self.may_be_new_within(region)
            && (is_mostly_fresh(region)
                || parts(region).any(|part| 100 * part >= GROWTH_PERCENT * self.min_len)
                || definitions()
                    .any(|definition| is_mostly_fresh(Span::new(definition.start, definition.end))))
    }
}

/// Whether some stretch of at least `shortest` tokens is mostly within `parts`, which are in order.
fn has_mostly_fresh_stretch(parts: impl Iterator<Item = Span> + Clone, shortest: usize) -> bool {
    // A stretch is mostly fresh if this is no lower at its end than at its start.
    let balance = |fresh: usize, position: usize| 3 * fresh as isize - 2 * position as isize;
    let (mut starts, mut fresh_before_start) = (parts.clone(), 0);
    let (mut fresh, mut lowest) = (0, isize::MAX);
    parts.into_iter().any(|last| {
        fresh += last.len();
        while is_most(fresh - fresh_before_start, shortest)
            && let Some(first) = starts.next()
        {
            lowest = lowest.min(balance(fresh_before_start, first.start()));
            fresh_before_start += first.len();
        }
        balance(fresh, last.end()) >= lowest
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mostly_fresh_stretch_is_found_just_when_there_is_one() {
        let (mut rng, mut found) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let (shortest, odds) = (rng.usize(1..20), rng.u8(2..6));
            let is_fresh: Vec<bool> = (0..80).map(|at| at < 40 && rng.u8(..odds) == 0).collect();
            let count =
                |range: std::ops::Range<usize>| is_fresh[range].iter().filter(|&&is| is).count();
            let expected = (0..40).any(|start| {
                (start + shortest..80).any(|end| is_most(count(start..end), end - start))
            });
            let parts = (0..40).filter(|&at| is_fresh[at]).map(|at| Span::at(at, 1));
            assert_eq!(has_mostly_fresh_stretch(parts, shortest), expected);
            found += usize::from(expected);
        }
        assert!((200..1800).contains(&found), "{found}");
    }
}
