//! The best pieces between two fixed ends, by dynamic programming.
//!
//! For a given renaming this is exact, in O(nm). The best renaming and pieces together are NP-hard to
//! find, so a whole alignment takes turns between the two.

use imara_diff::{Algorithm, Diff, InternedInput};

use super::aligner::{Aligner, GAP_COST};
use super::piece::{Match, around, between, compared, sides};
use crate::corpus::Span;

/// A larger table is first cut at long runs of equal shapes. What is still larger stays a gap.
const MOST_CELLS: usize = 1 << 23;
const SHORTEST_ANCHOR: usize = 16;
const MOST_ROUNDS: usize = 3;
const NEVER: isize = isize::MIN / 2;

/// How the best ways into a cell came about.
const PAIR_AFTER_GAP: u8 = 1;
const GAP_FROM_ABOVE: u8 = 2;
const GAP_GOES_ON: u8 = 4;

impl Aligner<'_> {
    /// The pieces of two ranges, in order.
    pub fn whole(&mut self, ranges: [Span; 2]) -> Vec<Match> {
        self.forget_partners();
        // By the renaming so far and then by the best one for the result, until that stays.
        let mut pieces = self.fill(ranges);
        for _ in 1..MOST_ROUNDS {
            self.forget_partners();
            for (a, b) in compared(&pieces, self.text.symbols).bijection {
                self.bind(a, b);
            }
            if std::mem::replace(&mut pieces, self.fill(ranges)) == pieces {
                break;
            }
        }
        self.tidied(pieces)
    }

    /// Adds what matches inside the gaps of the pieces that were grown last, and tidies them.
    pub fn refine(&self, grown: &[Match]) -> Vec<Match> {
        let mut filled = vec![grown[0]];
        for pair in grown.windows(2) {
            filled.extend(self.fill(between(pair)).into_iter().chain([pair[1]]));
        }
        self.tidied(filled)
    }

    /// Lines up what two ranges have before and after the pieces that were grown last.
    pub fn complete(&self, pieces: &[Match], ranges: [Span; 2]) -> Vec<Match> {
        let [before, after] = around(sides(pieces), ranges).map(|rest| self.fill(rest));
        self.tidied([&before, pieces, &after].concat())
    }

    pub(super) fn fill(&self, ranges: [Span; 2]) -> Vec<Match> {
        if ranges[0].len() * ranges[1].len() <= MOST_CELLS {
            return self.best_pieces(ranges);
        }
        let mut input = InternedInput::default();
        input.update_before(self.text.shapes()[ranges[0].range()].iter().copied());
        input.update_after(self.text.shapes()[ranges[1].range()].iter().copied());
        let [left, right] = ranges.map(Span::start);
        let (mut anchors, mut from) = (vec![Match::new(left, right, 0)], [0, 0]);
        let diff = Diff::compute(Algorithm::Myers, &input);
        let hunks = diff.hunks().map(|hunk| (hunk.before.start, [hunk.before.end, hunk.after.end]));
        for (end, next) in hunks.chain([(ranges[0].len() as u32, [0, 0])]) {
            let [own, other] = from.map(|offset| offset as usize);
            let run = Match::new(left + own, right + other, end as usize - own);
            anchors.extend(Some(run).filter(|run| run.len() >= SHORTEST_ANCHOR));
            from = next;
        }
        anchors.push(Match::new(ranges[0].end(), ranges[1].end(), 0));
        let with_gap = |pair: &[Match]| {
            let gap =
                Some(between(pair)).filter(|[left, right]| left.len() * right.len() <= MOST_CELLS);
            gap.map(|gap| self.best_pieces(gap)).into_iter().flatten().chain([pair[1]])
        };
        anchors.windows(2).flat_map(with_gap).filter(|piece| piece.len() > 0).collect()
    }

    /// Each stretch that is left out, on one side or both, costs one gap.
    fn best_pieces(&self, ranges: [Span; 2]) -> Vec<Match> {
        let [left, right] = ranges.map(|range| &self.text.symbols[range.range()]);
        if left.is_empty() || right.is_empty() {
            return Vec::new();
        }
        // For each column, the best score that ends in a pair, and in a gap.
        let mut row = vec![[NEVER; 2]; right.len() + 1];
        let mut steps = Vec::with_capacity((left.len() + 1) * row.len());
        for i in 0..=left.len() {
            let (mut diagonal, mut beside) = ([NEVER; 2], [NEVER; 2]);
            for (j, cell) in row.iter_mut().enumerate() {
                let score =
                    (i > 0 && j > 0).then(|| self.score(left[i - 1], right[j - 1])).flatten();
                let pair = score.map_or(if i + j == 0 { 0 } else { NEVER }, |score| {
                    diagonal[0].max(diagonal[1]) + score
                });
                let into_gap = |[pair, gap]: [isize; 2]| (pair - GAP_COST).max(gap);
                let is_from_above = into_gap(*cell) >= into_gap(beside);
                let source = if is_from_above { *cell } else { beside };
                steps.push(
                    (u8::from(diagonal[1] > diagonal[0]) * PAIR_AFTER_GAP)
                        | (u8::from(is_from_above) * GAP_FROM_ABOVE)
                        | (u8::from(source[1] > source[0] - GAP_COST) * GAP_GOES_ON),
                );
                beside = [pair, into_gap(source)];
                diagonal = std::mem::replace(cell, beside);
            }
        }
        let (mut i, mut j, mut pieces) = (left.len(), right.len(), Vec::<Match>::new());
        let (mut is_in_gap, mut run) = (row[j][1] > row[j][0], 0);
        while i > 0 && j > 0 {
            let step = steps[i * row.len() + j];
            if is_in_gap {
                *(if step & GAP_FROM_ABOVE != 0 { &mut i } else { &mut j }) -= 1;
                (is_in_gap, run) = (step & GAP_GOES_ON != 0, 0);
            } else {
                (i, j, is_in_gap, run) = (i - 1, j - 1, step & PAIR_AFTER_GAP != 0, run + 1);
                pieces.truncate(pieces.len() - usize::from(run > 1));
                pieces.push(Match::new(ranges[0].start() + i, ranges[1].start() + j, run));
            }
        }
        pieces.reverse();
        pieces
    }
}
