//! Grows a seed into pieces, a statement at a time, keeping one bijection as it goes.
//!
//! Where the next statements differ, it weighs going on with mismatches against each way of skipping
//! statements on either side, by how much would match after that. It never goes back on a choice.

use super::parameters::Growth;
use crate::corpus::Span;
use crate::detect::{Detector, Match};
use crate::matching::Symbol;
use crate::syntax::Marks;

const NONE: u32 = u32::MAX;

pub(super) struct Chainer<'a> {
    detector: &'a Detector<'a>,
    growth: &'a Growth,
    /// Each parameter's partner, from the left and from the right.
    partners: Vec<[u32; 2]>,
    /// The pairs in `partners`, in the order made, so that they can be undone.
    bound: Vec<[u32; 2]>,
    /// Where each side could go on, with the shapes there. Kept only for its memory.
    choices: [Vec<(usize, u64)>; 2],
}

/// The tokens that lie one way from a seed, counted from it.
#[derive(Clone, Copy)]
struct Way {
    /// The bound between tokens where each side begins.
    origins: [usize; 2],
    room: [usize; 2],
    is_forward: bool,
}

type Offsets = [usize; 2];

impl Way {
    fn position(self, side: usize, offset: usize) -> usize {
        if self.is_forward { self.origins[side] + offset } else { self.origins[side] - 1 - offset }
    }

    fn room_from(self, at: Offsets) -> usize {
        (self.room[0] - at[0]).min(self.room[1] - at[1])
    }

    fn piece(self, at: Offsets, length: usize) -> Match {
        let first = if self.is_forward { 0 } else { length - 1 };
        Match::new(self.position(0, at[0] + first), self.position(1, at[1] + first), length)
    }
}

impl<'a> Chainer<'a> {
    pub fn new(detector: &'a Detector) -> Self {
        Chainer {
            detector,
            growth: &detector.parameters.gaps.growth,
            partners: vec![[NONE; 2]; detector.text.parameters],
            bound: Vec::new(),
            choices: Default::default(),
        }
    }

    /// The pieces in order. They lie in `units`, and the sides do not overlap.
    pub fn grow(&mut self, seed: Match, units: [Span; 2]) -> Vec<Match> {
        let [left, right] = seed.sides();
        self.unbind_to(0);
        for (a, b) in left.range().zip(right.range()) {
            self.bind(self.detector.text.symbols[a], self.detector.text.symbols[b]);
        }
        let mut pieces = vec![seed];
        let room =
            [left.start() - units[0].start(), right.start() - units[1].start().max(left.end())];
        self.extend(
            Way { origins: [left.start(), right.start()], room, is_forward: false },
            &mut pieces,
        );
        pieces.reverse();
        let right_start = pieces[0].sides()[1].start();
        let room = [units[0].end().min(right_start) - left.end(), units[1].end() - right.end()];
        self.extend(
            Way { origins: [left.end(), right.end()], room, is_forward: true },
            &mut pieces,
        );
        pieces.dedup_by(|next, kept| {
            let touch = (0..2).all(|side| kept.sides()[side].end() == next.sides()[side].start());
            if touch {
                let [left, right] = kept.sides();
                *kept = Match::new(left.start(), right.start(), kept.len() + next.len());
            }
            touch
        });
        pieces
    }

    fn extend(&mut self, way: Way, pieces: &mut Vec<Match>) {
        let mut at = [0, 0];
        while way.room_from(at) > 0 {
            let mut length = self.rest_of_statement(way, at);
            if !self.take_if_exact(way, at, length) {
                let Some((next, taken)) =
                    self.best_choice(way, at).or_else(|| self.gap_in_statement(way, at, pieces))
                else {
                    return;
                };
                (at, length) = (next, taken);
                self.matches(way, at, length).count();
            }
            pieces.push(way.piece(at, length));
            at = at.map(|offset| offset + length);
        }
    }

    #[inline]
    fn is_bound(&self, way: Way, side: usize, offset: usize) -> bool {
        let next =
            if way.is_forward { way.origins[side] + offset } else { way.origins[side] - offset };
        let marks = &self.detector.corpus.marks;
        offset == way.room[side]
            || marks[next].intersects(Marks::STATEMENT_START)
            || marks[next - 1].intersects(Marks::STATEMENT_END)
    }

    /// The next eight shapes, the nearest in the lowest byte.
    #[inline]
    fn next_shapes(&self, way: Way, side: usize, offset: usize) -> u64 {
        let text = &self.detector.text;
        let eight = |shapes: &[u8; 64]| std::array::from_fn(|index| shapes[index]);
        match way.is_forward {
            true => u64::from_le_bytes(eight(text.shapes_around(way.origins[side] + offset, 0))),
            false => u64::from_be_bytes(eight(text.shapes_around(way.origins[side] - offset, 8))),
        }
    }

    fn rest_of_statement(&self, way: Way, at: Offsets) -> usize {
        let room = way.room_from(at);
        (1..room).find(|length| self.is_bound(way, 0, at[0] + length)).unwrap_or(room)
    }

    #[inline]
    fn bind(&mut self, a: Symbol, b: Symbol) -> bool {
        if !a.can_rename_to(b) {
            return a == b;
        }
        let (a, b) = (a.id(), b.id());
        if self.partners[a as usize][0] == NONE && self.partners[b as usize][1] == NONE {
            (self.partners[a as usize][0], self.partners[b as usize][1]) = (b, a);
            self.bound.push([a, b]);
        }
        self.partners[a as usize][0] == b
    }

    fn unbind_to(&mut self, count: usize) {
        for [a, b] in self.bound.drain(count..) {
            (self.partners[a as usize][0], self.partners[b as usize][1]) = (NONE, NONE);
        }
    }

    /// Whether each token matches, binding names on the way.
    fn matches(&mut self, way: Way, at: Offsets, length: usize) -> impl Iterator<Item = bool> {
        let symbols = self.detector.text.symbols;
        (0..length).map(move |step| {
            self.bind(
                symbols[way.position(0, at[0] + step)],
                symbols[way.position(1, at[1] + step)],
            )
        })
    }

    fn take_if_exact(&mut self, way: Way, at: Offsets, length: usize) -> bool {
        let before = self.bound.len();
        let is_exact = self.matches(way, at, length).all(|matches| matches);
        if !is_exact {
            self.unbind_to(before);
        }
        is_exact
    }

    /// Where to go on, and the length of the statement there.
    fn best_choice(&mut self, way: Way, at: Offsets) -> Option<(Offsets, usize)> {
        let max_gap = self.detector.settings.max_gap as usize;
        let mut choices = std::mem::take(&mut self.choices);
        for (side, choices) in choices.iter_mut().enumerate() {
            let further = (at[side] + 1..way.room[side].min(at[side] + max_gap + 1))
                .filter(|&offset| self.is_bound(way, side, offset));
            choices.clear();
            choices.extend(
                [at[side]]
                    .into_iter()
                    .chain(further)
                    .map(|offset| (offset, self.next_shapes(way, side, offset))),
            );
        }
        let (growth, mut best) = (self.growth, None);
        for &(left, left_shapes) in &choices[0] {
            for &(right, right_shapes) in &choices[1] {
                // Nearly every choice fails within its first few shapes.
                let difference = (left_shapes ^ right_shapes) << (8 * (8 - growth.shortest_piece));
                let differs_twice = difference
                    .checked_shr((difference.trailing_zeros() | 7) + 1)
                    .is_some_and(|rest| rest != 0);
                if differs_twice
                    && way.room_from([left, right]) >= growth.shortest_piece
                    && [left, right] != at
                {
                    continue;
                }
                let skipped = left - at[0] + right - at[1];
                let Some((length, gain)) = self.try_from(way, [left, right], skipped > 0) else {
                    continue;
                };
                let score = growth.score_per_token * gain
                    - skipped as isize
                    - if skipped > 0 { growth.gap_cost } else { 0 };
                if best.is_none_or(|(best, _, _)| score > best) {
                    best = Some((score, [left, right], length));
                }
            }
        }
        self.choices = choices;
        best.map(|(_, next, length)| (next, length))
    }

    /// The length of the statement at `at`, and how well it and those after it match, if well enough.
    fn try_from(&mut self, way: Way, at: Offsets, is_after_gap: bool) -> Option<(usize, isize)> {
        let (before, first) = (self.bound.len(), self.rest_of_statement(way, at));
        let growth = self.growth;
        let (mut matched, mut wrong, mut here) = (0, 0, at);
        while matched < growth.lookahead && way.room_from(here) > 0 {
            let length = self.rest_of_statement(way, here);
            let allowed = (length / growth.tokens_per_mismatch).min(
                1 + length / growth.lookahead
                    + usize::from(length >= growth.length_for_second_mismatch),
            );
            let mismatches = self
                .matches(way, here, length)
                .filter(|matches| !matches)
                .take(allowed + 1)
                .count();
            if mismatches > allowed {
                break;
            }
            (matched, wrong, here) =
                (matched + length, wrong + mismatches, here.map(|offset| offset + length));
        }
        self.unbind_to(before);
        let ends_both = here == way.room;
        let is_enough = matched > 0
            && (!is_after_gap
                || ends_both
                || matched >= growth.shortest_piece + growth.mismatch_cost * wrong);
        let gain = if ends_both { growth.lookahead } else { matched.min(growth.lookahead) };
        is_enough.then_some((first, gain as isize - (growth.mismatch_cost * wrong) as isize))
    }

    /// For an edit inside a statement, such as one more argument: takes what still matches, then
    /// finds the nearest place where the rest does.
    fn gap_in_statement(
        &mut self,
        way: Way,
        at: Offsets,
        pieces: &mut Vec<Match>,
    ) -> Option<(Offsets, usize)> {
        let so_far: usize = pieces.iter().map(|piece| piece.len()).sum();
        let shortest = self.growth.shortest_piece_in_statement;
        if 100 * so_far < self.growth.percent_before_gap_in_statement * self.detector.min_len() {
            return None;
        }
        let before = self.bound.len();
        let common =
            self.matches(way, at, way.room_from(at)).take_while(|&matches| matches).count();
        let from = at.map(|offset| offset + common);
        let max_gap = self.detector.settings.max_gap as usize;
        let mut choices = std::mem::take(&mut self.choices);
        for (side, choices) in choices.iter_mut().enumerate() {
            let last = (from[side] + max_gap).min(way.room[side].saturating_sub(shortest));
            let in_statement =
                |&offset: &usize| offset <= from[side] + 1 || !self.is_bound(way, side, offset - 1);
            choices.clear();
            choices.extend(
                (from[side]..=last)
                    .take_while(in_statement)
                    .map(|offset| (offset, self.next_shapes(way, side, offset))),
            );
        }
        let mut alike = Vec::new();
        for &(left, shapes) in &choices[0] {
            alike.extend(
                choices[1].iter().filter(|right| right.1 == shapes).map(|right| [left, right.0]),
            );
        }
        self.choices = choices;
        alike.sort_by_key(|[left, right]| left + right);
        if let Some(next) = alike.into_iter().find(|&next| self.take_if_exact(way, next, shortest))
        {
            pieces.extend((common > 0).then(|| way.piece(at, common)));
            return Some((next, shortest));
        }
        self.unbind_to(before);
        None
    }
}
