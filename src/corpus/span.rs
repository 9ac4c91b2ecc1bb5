//! Places in the corpus.

use std::collections::BTreeMap;
use std::ops::Range;

/// An index into `Corpus::files`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub usize);

/// A range of token positions in the corpus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn at(start: usize, length: usize) -> Span {
        Span::new(start, start + length)
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// How many tokens the two have in common.
    pub fn overlap(self, other: Span) -> usize {
        self.end.min(other.end).saturating_sub(self.start.max(other.start)) as usize
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Whether they overlap, or one starts where the other ends.
    pub fn touches(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The span that lies in `to` as this one does in `from`.
    pub fn moved(self, from: Span, to: Span) -> Span {
        Span::at(self.start() - from.start() + to.start(), self.len())
    }

    /// The shortest span that contains both.
    pub fn hull(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// With up to so many more tokens on either side, within `limits`.
    pub fn widened(self, by: usize, limits: Span) -> Span {
        Span::new(
            self.start().saturating_sub(by).max(limits.start()),
            limits.end().min(self.end() + by),
        )
    }

    /// Those of some sorted, disjoint spans that overlap this one.
    pub fn overlapping(self, spans: &[Span]) -> &[Span] {
        let from = &spans[spans.partition_point(|span| span.end <= self.start)..];
        &from[..from.partition_point(|span| span.start < self.end)]
    }

    /// Sorts spans and joins those that overlap.
    pub fn union(mut spans: Vec<Span>) -> Vec<Span> {
        spans.sort_unstable();
        spans.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            if overlaps {
                kept.end = kept.end.max(next.end);
            }
            overlaps
        });
        spans
    }
}

/// The stretches that a finding is about, which are disjoint: the end by the start.
#[derive(Default)]
pub(crate) struct Claims(BTreeMap<usize, usize>);

impl Claims {
    /// Fails if half of the span is claimed, or a claim starts where it does.
    pub fn claim(&mut self, span: Span) -> bool {
        let earlier = self.0.range(..span.end()).rev().map(|(&start, &end)| Span::new(start, end));
        let met: Vec<Span> = earlier.take_while(|other| other.end() > span.start()).collect();
        let shared: usize = met.iter().map(|other| other.overlap(span)).sum();
        if 2 * shared >= span.len() || self.0.contains_key(&span.start()) {
            return false;
        }
        met.iter().for_each(|other| _ = self.0.remove(&other.start()));
        let all = met.into_iter().fold(span, Span::hull);
        self.0.insert(all.start(), all.end());
        true
    }
}
