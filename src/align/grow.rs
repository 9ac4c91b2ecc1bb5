//! Grows a seed into pieces, token by token, as sequence aligners do.
//!
//! It takes a run of equal shapes, then the best way to go on after a gap, and so on until the score
//! has fallen too far. Then it goes back to where the score was best.

use super::aligner::{Aligner, GAP_COST, KNOWN_PARAMETER};
use super::piece::Match;
use crate::corpus::Span;
use crate::syntax::Marks;

/// For reaching the bound of a definition on both sides at once.
const DEFINITION_BOUND: isize = 8;
/// A gap costs more with each doubling, as a wider search finds more by chance.
const COST_PER_DOUBLING: isize = 2;
/// A way to go on is judged by this many tokens.
const LOOKAHEAD: usize = 24;
/// Growth ends when the score has fallen this far below its best.
const GREATEST_DROP: isize = 14;
/// One gap may cost this much more than the run after it scores.
const GREATEST_LOSS: isize = 4;
/// After a gap, this many shapes have to agree for a run to be weighed.
const SHORTEST_RUN: usize = 3;
const CELLS: usize = 128;
const NONE: u32 = u32::MAX;

/// The tokens that lie one way from a seed, counted from it.
#[derive(Clone, Copy)]
struct Way {
    /// The bound between tokens where each side begins.
    origins: [usize; 2],
    room: [usize; 2],
    is_forward: bool,
}

type Offsets = [usize; 2];

/// Tokens of equal shapes.
#[derive(Clone, Copy)]
struct Run {
    at: Offsets,
    length: usize,
    score: isize,
}

impl Way {
    fn position(self, side: usize, offset: usize) -> usize {
        if self.is_forward { self.origins[side] + offset } else { self.origins[side] - 1 - offset }
    }

    fn room_from(self, at: Offsets) -> usize {
        (self.room[0] - at[0]).min(self.room[1] - at[1])
    }

    fn piece(self, Run { at, length, .. }: Run) -> Match {
        let first = if self.is_forward { 0 } else { length - 1 };
        Match::new(self.position(0, at[0] + first), self.position(1, at[1] + first), length)
    }

    fn bound(self) -> Marks {
        if self.is_forward { Marks::DEFINITION_END } else { Marks::DEFINITION_START }
    }
}

impl Aligner<'_> {
    /// The pieces in order, within `limits`. The two sides may overlap.
    pub fn grow(&mut self, seed: Match, limits: [Span; 2]) -> Vec<Match> {
        let (sides, symbols) = (seed.sides(), self.text.symbols);
        self.forget_partners();
        for (a, b) in sides[0].range().zip(sides[1].range()) {
            self.bind(symbols[a], symbols[b]);
        }
        let mut pieces = vec![seed];
        let way = |edge: fn(Span) -> usize, is_forward: bool| {
            let room = [0, 1].map(|side| edge(sides[side]).abs_diff(edge(limits[side])));
            Way { origins: sides.map(edge), room, is_forward }
        };
        self.extend(way(Span::start, false), &mut pieces);
        pieces.reverse();
        self.extend(way(Span::end, true), &mut pieces);
        pieces
    }

    fn extend(&mut self, way: Way, pieces: &mut Vec<Match>) {
        let (mut at, mut score, mut best) = ([0, 0], 0, (0, pieces.len()));
        loop {
            let run = self.run::<true>(way, at, usize::MAX);
            if run.length > 0 {
                pieces.push(way.piece(run));
                (at, score) = (at.map(|offset| offset + run.length), score + run.score);
                best = if score > best.0 { (score, pieces.len()) } else { best };
            }
            let least_gain = (best.0 - GREATEST_DROP - score).max(-GREATEST_LOSS);
            match self.best_way_on(way, at, least_gain) {
                Some((next, cost)) => (at, score) = (next.at, score - cost),
                None => return pieces.truncate(best.1),
            }
        }
    }

    /// The part of the equal shapes from `at` that scores best.
    #[inline]
    fn run<const BINDS: bool>(&mut self, way: Way, at: Offsets, longest: usize) -> Run {
        let (symbols, marks) = (self.text.symbols, self.marks);
        let (mut score, mut best) = (0, Run { at, length: 0, score: 0 });
        for step in 0..way.room_from(at).min(longest) {
            let [left, right] = [0, 1].map(|side| way.position(side, at[side] + step));
            let (a, b) = (symbols[left], symbols[right]);
            let Some(gain) = self.score(a, b) else { break };
            score += gain;
            if (marks[left] & marks[right]).intersects(way.bound()) {
                score += DEFINITION_BOUND;
            }
            if BINDS {
                self.bind(a, b);
            }
            if score > best.score {
                best = Run { at, length: step + 1, score };
            } else if score < best.score - GREATEST_DROP {
                break;
            }
        }
        best
    }

    /// The next eight shapes, the nearest in the lowest byte.
    #[inline]
    fn next_shapes(&self, way: Way, side: usize, offset: usize) -> u64 {
        let text = self.text;
        let eight = |shapes: &[u8; 64]| std::array::from_fn(|index| shapes[index]);
        match way.is_forward {
            true => u64::from_le_bytes(eight(text.shapes_around(way.origins[side] + offset, 0))),
            false => u64::from_be_bytes(eight(text.shapes_around(way.origins[side] - offset, 8))),
        }
    }

    /// The run within `--max-gap` that gains most, and the cost of the gap before it.
    fn best_way_on(&mut self, way: Way, at: Offsets, least_gain: isize) -> Option<(Run, isize)> {
        let max_gap = self.max_gap;
        let offsets = |side: usize, length: usize| {
            at[side]..(way.room[side] + 1).saturating_sub(length).min(at[side] + max_gap + 1)
        };
        let cell = |shapes: u64| {
            ((shapes << (64 - 8 * SHORTEST_RUN)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 57) as usize
                % CELLS
        };
        let mut latest = [NONE; CELLS];
        self.ways_on.clear();
        for (offset, number) in offsets(1, SHORTEST_RUN).zip(0..) {
            let shapes = self.next_shapes(way, 1, offset);
            self.ways_on.push((shapes, std::mem::replace(&mut latest[cell(shapes)], number)));
        }
        let mut best: Option<(Run, isize)> = None;
        let mut weigh = |aligner: &mut Self, next: Offsets, likely_score: isize| {
            let Some(doublings) = (next[0] - at[0] + next[1] - at[1]).checked_ilog2() else {
                return;
            };
            let cost = GAP_COST + COST_PER_DOUBLING * doublings as isize;
            let to_draw = best.map_or(1, |(run, its_cost)| run.score - its_cost + cost);
            let least = (cost + least_gain).max(to_draw).max(1);
            if likely_score >= least {
                let run = aligner.run::<false>(way, next, LOOKAHEAD);
                let is_nearer =
                    |(other, _): (Run, _)| next[0] + next[1] < other.at[0] + other.at[1];
                if run.score >= least && (run.score > to_draw || best.is_none_or(is_nearer)) {
                    best = Some((run, cost));
                }
            }
        };
        for left in offsets(0, SHORTEST_RUN) {
            let shapes = self.next_shapes(way, 0, left);
            let mut number = latest[cell(shapes)];
            while let Some(&(theirs, before)) = self.ways_on.get(number as usize) {
                // Most runs end within a few shapes, of which every other one is a parameter at best.
                let equal = (shapes ^ theirs).trailing_zeros() as isize / 8;
                let likely_score = equal + (equal + 1) / 2 * (KNOWN_PARAMETER - 1);
                if equal >= SHORTEST_RUN as isize {
                    let next = [left, at[1] + number as usize];
                    weigh(self, next, if equal == 8 { isize::MAX } else { likely_score });
                }
                number = before;
            }
        }
        // The bound of a definition is worth a run of one token.
        let marks = self.marks;
        let bound = |side: usize| {
            offsets(side, 1)
                .find(|&offset| marks[way.position(side, offset)].intersects(way.bound()))
        };
        if let Some(bounds) = bound(0).and_then(|left| Some([left, bound(1)?])) {
            weigh(self, bounds, isize::MAX);
        }
        best
    }
}
