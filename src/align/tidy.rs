//! Puts gaps where a reader would.

use super::aligner::Aligner;
use super::piece::{Match, between};
use crate::corpus::Span;
use crate::syntax::Marks;

/// A gap of up to this many tokens, as many on each side, is left to count as mismatches.
const LONGEST_SUBSTITUTION: usize = 2;
const LONGEST_SLIDE: usize = 32;
/// In tokens that are spelt the same.
const WORTH_OF_STATEMENT_BOUND: isize = 2;

fn longer_at_start(piece: Match, by: usize) -> Match {
    let [left, right] = piece.sides();
    Match::new(left.start() - by, right.start() - by, piece.len() + by)
}

impl Aligner<'_> {
    /// Makes each gap as small as the tokens allow, and moves it to where a reader would put it.
    pub(super) fn tidied(&self, pieces: Vec<Match>) -> Vec<Match> {
        let mut tidy: Vec<Match> = Vec::with_capacity(pieces.len());
        for mut next in pieces {
            if let Some(mut last) = tidy.pop() {
                [last, next] = self.closed_up([last, next]);
                let [left, right] = between(&[last, next]).map(Span::len);
                if left == right && left <= LONGEST_SUBSTITUTION {
                    next = last.part(0..last.len() + left + next.len());
                } else {
                    tidy.push(last);
                }
            }
            tidy.push(next);
        }
        for next in 1..tidy.len() {
            [tidy[next - 1], tidy[next]] = self.slid([tidy[next - 1], tidy[next]]);
        }
        tidy
    }

    /// Takes the tokens that are spelt the same out of both ends of a gap.
    fn closed_up(&self, [last, next]: [Match; 2]) -> [Match; 2] {
        let [left, right] = between(&[last, next]).map(|gap| &self.text.symbols[gap.range()]);
        let at_end = left.iter().rev().zip(right.iter().rev()).take_while(|(a, b)| a == b).count();
        let room = left.len().min(right.len()) - at_end;
        let at_start = left.iter().zip(right).take(room).take_while(|(a, b)| a == b).count();
        [last.part(0..last.len() + at_start), longer_at_start(next, at_end)]
    }

    /// An added `log(x);` before `run(y);` can also be read as an added `x); run(`. Of the places that a
    /// gap can slide to, this takes the one that keeps most spellings and starts a statement.
    fn slid(&self, [last, next]: [Match; 2]) -> [Match; 2] {
        let (symbols, marks) = (self.text.symbols, self.marks);
        let gap = between(&[last, next]);
        let at_gap =
            |edge: fn(Span) -> usize, by: isize| gap.map(|gap| edge(gap).wrapping_add_signed(by));
        let worth_of_bounds = |by: isize| {
            let edges = [at_gap(Span::start, by), at_gap(Span::end, by)].concat();
            let is_bound = |&at: &usize| {
                marks[at].intersects(Marks::STATEMENT_START)
                    || marks[at - 1].intersects(Marks::STATEMENT_END)
            };
            WORTH_OF_STATEMENT_BOUND * isize::from(edges.iter().all(is_bound))
        };
        let mut best = (worth_of_bounds(0), 0);
        for (direction, room) in [(-1, last.len()), (1, next.len())] {
            let mut kept = 0;
            for steps in 1..room.min(LONGEST_SLIDE) as isize {
                let by = direction * steps;
                let [gained, lost] = match direction {
                    1 => [at_gap(Span::start, by - 1), at_gap(Span::end, by - 1)],
                    _ => [at_gap(Span::end, by), at_gap(Span::start, by)],
                }
                .map(|pair| pair.map(|at| symbols[at]));
                if gained[0] != gained[1] && !gained[0].can_rename_to(gained[1]) {
                    break;
                }
                kept += isize::from(gained[0] == gained[1]) - isize::from(lost[0] == lost[1]);
                if kept + worth_of_bounds(by) > best.0 {
                    best = (kept + worth_of_bounds(by), by);
                }
            }
        }
        let ([left, right], by) = (at_gap(Span::end, best.1), best.1);
        let next = Match::new(left, right, next.len().wrapping_add_signed(-by));
        [last.part(0..last.len().wrapping_add_signed(by)), next]
    }
}
