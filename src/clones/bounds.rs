//! Fits a range of two aligned regions to their definitions and statements.

use std::ops::Range;

use crate::token::{Marks, Role};

/// A statement with more logic than this outside its last bound is worth keeping in part.
const SNAP_REACH: usize = 24;
const DEFINITION_BOUND: Marks = Marks::DEFINITION_START.with(Marks::DEFINITION_END);

/// The marks of both sides, aligned.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a>(pub [&'a [Marks]; 2]);

impl Bounds<'_> {
    pub fn either_has(&self, at: usize, marks: Marks) -> bool {
        self.0[0][at].has(marks) || self.0[1][at].has(marks)
    }

    /// Cuts a range until each part lies within one definition or is made of whole ones, on both
    /// sides. Parts below `shortest` are dropped.
    pub fn cut(&self, range: Range<usize>, shortest: usize, parts: &mut Vec<Range<usize>>) {
        let (mut waiting, mut next) = (Vec::new(), Some(range));
        while let Some(range) = next.take().or_else(|| waiting.pop()) {
            if range.len() < shortest {
                continue;
            }
            let cuts = self.0.iter().map(|marks| cuts(marks, &range)).find(|cuts| !cuts.is_empty());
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

    pub fn needs_no_cut(&self, range: &Range<usize>) -> bool {
        self.0.iter().all(|marks| cuts(marks, range).is_empty())
    }

    /// Moves both ends inwards to the bounds of statements.
    pub fn snap(&self, range: Range<usize>) -> Range<usize> {
        let start = self.first_with(range.clone(), Marks::STATEMENT_START).unwrap_or(range.end);
        let last = self.first_with((start..range.end).rev(), Marks::STATEMENT_END);
        start..last.map_or(start, |last| last + 1)
    }

    /// The first of `positions` with the mark; the very first, if too much logic lies before that.
    fn first_with(
        &self,
        positions: impl Iterator<Item = usize> + Clone,
        mark: Marks,
    ) -> Option<usize> {
        let mut logic = 0;
        for at in positions.clone() {
            if self.either_has(at, mark) {
                return Some(at);
            }
            logic += usize::from(self.0[0][at].role() == Role::Logic);
            if logic > SNAP_REACH {
                return positions.clone().find(|&at| self.0[0][at].role() == Role::Logic);
            }
        }
        None
    }

    /// The definitions that lie wholly in a range, outermost only. One side may have more modifiers
    /// than the other, so a start on either side counts.
    pub fn definitions(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (mut depth, mut start) = (0usize, 0);
        range.filter(|&at| self.either_has(at, DEFINITION_BOUND)).filter_map(move |at| {
            if self.either_has(at, Marks::DEFINITION_START) {
                start = if depth == 0 { at } else { start };
                depth += 1;
            }
            if depth == 0 || !self.either_has(at, Marks::DEFINITION_END) {
                return None;
            }
            depth -= 1;
            (depth == 0).then_some(start..at + 1)
        })
    }
}

/// Where a range leaves a definition that it did not enter, or enters one that it does not leave.
fn cuts(marks: &[Marks], range: &Range<usize>) -> Vec<usize> {
    let (mut cuts, mut open) = (Vec::new(), 0);
    for (at, marks) in range.clone().zip(&marks[range.clone()]) {
        if !marks.has(DEFINITION_BOUND) {
            continue;
        }
        if marks.has(Marks::DEFINITION_START) {
            cuts.push(at);
            open += 1;
        }
        if marks.has(Marks::DEFINITION_END) {
            if open > 0 {
                cuts.pop();
                open -= 1;
            } else {
                cuts.push(at + 1);
            }
        }
    }
    cuts.retain(|&cut| range.start < cut && cut < range.end);
    cuts.dedup();
    cuts
}
