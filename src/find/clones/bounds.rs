//! Fits a range of two aligned regions to their definitions and statements.

use std::ops::Range;

use crate::corpus::{Corpus, Punctuation};
use crate::matching::Few;
use crate::syntax::{Marks, Role};

/// Ranges count from the two starts.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    corpus: &'a Corpus,
    left_start: usize,
    marks: [&'a [Marks]; 2],
}

impl<'a> Bounds<'a> {
    pub fn new(corpus: &'a Corpus, starts: [usize; 2]) -> Self {
        let marks = starts.map(|start| &corpus.marks[start..]);
        Bounds { corpus, left_start: starts[0], marks }
    }

    pub fn either_has(&self, at: usize, marks: Marks) -> bool {
        self.marks[0][at].intersects(marks) || self.marks[1][at].intersects(marks)
    }

    /// Cuts a range until each part lies within one definition or is made of whole ones, on both
    /// sides. Parts below `shortest` are dropped.
    pub fn cut(&self, range: Range<usize>, shortest: usize, parts: &mut Few<Range<usize>>) {
        if range.len() >= shortest && !self.has_bound(&range) {
            return parts.push(range);
        }
        let (mut waiting, mut next) = (Few::<_>::new(), Some(range));
        while let Some(range) = next.take().or_else(|| waiting.pop()) {
            if range.len() < shortest {
                continue;
            }
            let cuts =
                self.marks.iter().map(|marks| cuts(marks, &range)).find(|cuts| !cuts.is_empty());
            let Some(cuts) = cuts else {
                parts.push(range);
                continue;
            };
            let starts = [range.start].into_iter().chain(cuts.iter().copied());
            waiting.extend(
                starts.zip(cuts.iter().chain([&range.end])).map(|(start, &end)| start..end),
            );
        }
    }

    /// Where [`Bounds::cut`] would first cut the left side.
    pub fn cuts(&self, range: &Range<usize>) -> Few<usize> {
        cuts(self.marks[0], range)
    }

    pub fn needs_no_cut(&self, range: &Range<usize>) -> bool {
        self.marks.iter().all(|marks| cuts(marks, range).is_empty())
    }

    /// Moves both ends inwards to the bounds of statements.
    pub fn snap(&self, range: Range<usize>) -> Range<usize> {
        self.snap_within(range, usize::MAX)
    }

    /// The same, giving up at most `reach` tokens of logic or data at each end.
    pub fn snap_within(&self, range: Range<usize>, reach: usize) -> Range<usize> {
        let start = self.snapped_start(range.clone(), reach).unwrap_or(range.end);
        start..self.snapped_end(start..range.end, reach).unwrap_or(start)
    }

    pub fn snapped_start(&self, range: Range<usize>, reach: usize) -> Option<usize> {
        let can_start =
            |at| !matches!(self.punctuation(at), Punctuation::Closer | Punctuation::Separator);
        self.first_with(range, Marks::STATEMENT_START, reach, can_start)
    }

    pub fn snapped_end(&self, range: Range<usize>, reach: usize) -> Option<usize> {
        let can_end = |at| self.punctuation(at) != Punctuation::Opener;
        self.first_with(range.rev(), Marks::STATEMENT_END, reach, can_end).map(|last| last + 1)
    }

    fn punctuation(&self, at: usize) -> Punctuation {
        self.corpus.punctuation_at(self.left_start + at)
    }

    /// The first suitable position with the mark, or without it if too much logic lies before that.
    fn first_with(
        &self,
        positions: impl Iterator<Item = usize> + Clone,
        mark: Marks,
        reach: usize,
        suits: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let is_logic = |at: usize| matches!(self.marks[0][at].role(), Role::Logic | Role::Data);
        let mut logic = 0;
        for at in positions.clone() {
            if self.either_has(at, mark) && suits(at) {
                return Some(at);
            }
            logic += usize::from(is_logic(at));
            if logic > reach {
                return positions.clone().find(|&at| is_logic(at) && suits(at));
            }
        }
        None
    }

    /// Whether some part of a range could hold a definition this long.
    #[inline]
    pub fn may_hold_definition(&self, range: Range<usize>, shortest: usize) -> bool {
        let places = |mark: Marks, side: usize| mark.places_in(&self.marks[side][range.clone()]);
        let first = (0..2).filter_map(|side| places(Marks::DEFINITION_START, side).next()).min();
        let last = || (0..2).filter_map(|side| places(Marks::DEFINITION_END, side).last()).max();
        first.is_some_and(|first| last().is_some_and(|last| last + 1 >= first + shortest))
    }

    #[inline]
    fn has_bound(&self, range: &Range<usize>) -> bool {
        self.marks.iter().any(|marks| has_bound(&marks[range.clone()]))
    }

    /// The definitions that lie wholly in a range, outermost only. One side may have more modifiers
    /// than the other, so a start on either side counts.
    pub fn definitions(self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (mut depth, mut start) = (0usize, 0);
        let range = if self.has_bound(&range) { range } else { 0..0 };
        range.filter(move |&at| self.either_has(at, Marks::DEFINITION_BOUND)).filter_map(
            move |at| {
                if self.either_has(at, Marks::DEFINITION_START) {
                    start = if depth == 0 { at } else { start };
                    depth += 1;
                }
                if depth == 0 || !self.either_has(at, Marks::DEFINITION_END) {
                    return None;
                }
                depth -= 1;
                (depth == 0).then_some(start..at + 1)
            },
        )
    }
}

#[inline]
fn has_bound(marks: &[Marks]) -> bool {
    Marks::DEFINITION_BOUND.places_in(marks).next().is_some()
}

/// Where a range leaves a definition that it did not enter, or enters one that it does not leave.
pub(super) fn cuts(marks: &[Marks], range: &Range<usize>) -> Few<usize> {
    let (mut cuts, mut open) = (Few::new(), 0);
    for at in Marks::DEFINITION_BOUND.places_in(&marks[range.clone()]).map(|at| range.start + at) {
        let marks = marks[at];
        if marks.intersects(Marks::DEFINITION_START) {
            cuts.push(at);
            open += 1;
        }
        if marks.intersects(Marks::DEFINITION_END) {
            if open > 0 {
                cuts.pop();
                open -= 1;
            } else {
                cuts.push(at + 1);
            }
        }
    }
    cuts.retain(|&mut cut| range.start < cut && cut < range.end);
    cuts.dedup();
    cuts
}
