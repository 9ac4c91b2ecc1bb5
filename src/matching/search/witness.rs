//! Witnesses: evidence of how far two aligned strings are from a renaming of each other.
//!
//! A *conflict* is a mismatch pair, or one position that no renaming can mend. Every bijection
//! fails somewhere in each conflict, so more than k disjoint ones rule a match out. Where a
//! collection of them is maximal, all other positions agree on one bijection, and the distance
//! follows from a graph of O(k) edges.
//!
//! Conflicts are collected from left to right, so that the first few of a witness are a witness
//! for a prefix. Hazay, Lewenstein and Sokol, sections 3.3 and 4.1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use super::links::Linked;
use crate::matching::assignment::{Assignment, Edge};

/// A pattern and the equally long region under it.
pub(super) type Sides<'a> = [Linked<'a>; 2];

/// The earlier and the later offset of a mismatch pair, or a lone mismatch twice.
pub(super) type Conflict = [u32; 2];

/// A maximal collection of disjoint conflicts among the offsets before `stop`.
#[derive(Clone, Default)]
pub(super) struct Witness {
    pub conflicts: Vec<Conflict>,
    pub stop: usize,
}

impl Witness {
    /// The first `limit` conflicts, and the stop that goes with them.
    pub fn prefix(&self, limit: usize) -> (&[Conflict], usize) {
        match self.conflicts.get(..limit) {
            Some(first @ [.., [_, last]]) => (first, *last as usize + 1),
            _ => (&self.conflicts, self.stop),
        }
    }
}

/// What is known of an offset. An entry holds only if it carries the current round.
#[derive(Clone, Copy, Default)]
struct Slot {
    paired_in: u32,
    /// For each side, a round and an occurrence before which the search for a free one resumes.
    shortcuts: [(u32, u32); 2],
}

/// Builds one witness after another, without clearing O(m) memory in between.
#[derive(Default)]
pub(super) struct Collector {
    pub witness: Witness,
    /// Offsets looked at so far, weighted by their cost.
    pub steps: usize,
    round: u32,
    slots: Vec<Slot>,
    /// Twice an offset, plus one if it is merely the next occurrence after a suspect.
    pending: BinaryHeap<Reverse<u32>>,
    assignment: Assignment,
}

/// What an offset in the heap and an edge of the graph cost, in plain offsets.
const STEPS_PER_PENDING: usize = 4;
const STEPS_PER_EDGE: usize = 24;

impl Collector {
    /// Starts an empty witness for strings of this length.
    pub fn begin(&mut self, length: usize) {
        if self.slots.len() < length {
            self.slots.resize(length, Slot::default());
        }
        self.round += 1;
        self.witness.conflicts.clear();
        self.witness.stop = 0;
    }

    /// Takes an empty witness to `end`, or to `limit` conflicts, given that the offsets before
    /// `end` that are not `suspects` agree on a bijection (Lemma 4.3).
    ///
    /// Such an offset can only conflict with a suspect, and only if the previous occurrence of its
    /// symbol, on one side, is a suspect or did not agree itself. So only those are looked at.
    pub fn skip_to(
        &mut self,
        sides: &Sides,
        end: usize,
        suspects: impl Iterator<Item = usize>,
        limit: usize,
    ) {
        self.pending.clear();
        self.pending.extend(suspects.filter(|&at| at < end).map(|at| Reverse(2 * at as u32)));
        while let Some(Reverse(key)) = self.pending.pop() {
            self.steps += STEPS_PER_PENDING;
            let (offset, is_suspect) = (key as usize / 2, key % 2 == 0);
            if offset < self.witness.stop {
                continue;
            }
            self.witness.stop = offset + 1;
            let agrees = self.admit(sides, offset);
            if self.witness.conflicts.len() == limit {
                return;
            }
            if is_suspect || !agrees {
                for next in sides.iter().filter_map(|side| side.next(offset)).filter(|&at| at < end)
                {
                    self.pending.push(Reverse(2 * next as u32 + 1));
                }
            }
        }
        self.witness.stop = end;
    }

    /// Extends the witness offset by offset, to the end of the strings or to `limit` conflicts.
    pub fn extend(&mut self, sides: &Sides, limit: usize) {
        let mut offset = self.witness.stop;
        while offset < sides[0].symbols.len() && self.witness.conflicts.len() < limit {
            self.admit(sides, offset);
            offset += 1;
        }
        self.steps += offset - self.witness.stop;
        self.witness.stop = offset;
    }

    /// Records the conflict that ends at `offset`, if any. Otherwise, says whether the offset holds
    /// two parameters that the bijection of the free offsets pairs.
    #[inline(always)]
    fn admit(&mut self, sides: &Sides, offset: usize) -> bool {
        let facing = |at: usize| (sides[0].symbols[at], sides[1].symbols[at]);
        let (a, b) = facing(offset);
        if !a.can_rename_to(b) {
            if a.differs_from(b) {
                self.witness.conflicts.push([offset as u32; 2]);
            }
            return false;
        }
        // Free offsets agree with each other, so one that shares a symbol speaks for all.
        let earlier = self.free_before(sides, 0, offset);
        match earlier.or_else(|| self.free_before(sides, 1, offset)) {
            Some(earlier) if facing(earlier) != (a, b) => {
                self.slots[earlier].paired_in = self.round;
                self.slots[offset].paired_in = self.round;
                self.witness.conflicts.push([earlier as u32, offset as u32]);
                false
            }
            _ => true,
        }
    }

    /// Whether two parameters face each other at `offset`, outside every conflict.
    #[inline(always)]
    fn is_free(&self, sides: &Sides, offset: usize) -> bool {
        sides[0].symbols[offset].can_rename_to(sides[1].symbols[offset])
            && self.slots[offset].paired_in != self.round
    }

    /// The nearest free occurrence before `offset` of the symbol that `side` has there.
    #[inline(always)]
    fn free_before(&mut self, sides: &Sides, side: usize, offset: usize) -> Option<usize> {
        let mut taken = sides[side].previous(offset)?;
        if self.is_free(sides, taken) {
            return Some(taken);
        }
        // Path splitting: without it, k conflicts on one symbol would cost k² steps.
        let mut behind = taken;
        loop {
            let (round, shortcut) = self.slots[taken].shortcuts[side];
            let last_taken = if round == self.round { shortcut as usize } else { taken };
            self.slots[behind].shortcuts[side] = (self.round, last_taken as u32);
            (behind, taken) = (taken, sides[side].previous(last_taken)?);
            if self.is_free(sides, taken) {
                return Some(taken);
            }
        }
    }

    /// Whether the distance is at most `k`, given a witness extended to a limit above `k`.
    pub fn is_within(&mut self, sides: &Sides, k: usize) -> bool {
        let conflicts = &self.witness.conflicts;
        if conflicts.len() > k {
            return false;
        }
        let pairs = conflicts.iter().filter(|[earlier, later]| earlier != later).count();
        let lone = conflicts.len() - pairs;
        if lone + 2 * pairs <= k {
            return true;
        }
        let edges = self.disputed_edges(sides);
        self.steps += STEPS_PER_EDGE * edges.len();
        let kept = self.assignment.heaviest_weight(&edges);
        let lost = edges.iter().map(|edge| edge.weight).sum::<i64>() - kept;
        lone + lost as usize <= k
    }

    /// The graph of section 3.3.2: the edges of the pairs, and the free edges that touch them.
    fn disputed_edges(&self, sides: &Sides) -> Vec<Edge> {
        let pairs = self.witness.conflicts.iter().filter(|[earlier, later]| earlier != later);
        let mut paired: Vec<usize> = pairs.flatten().map(|&offset| offset as usize).collect();
        let ends = |offset: usize| sides.map(|side| side.symbols[offset].bits());
        let mut in_pairs =
            [0, 1].map(|side| Vec::from_iter(paired.iter().map(|&offset| ends(offset)[side])));
        in_pairs.iter_mut().for_each(|symbols| symbols.sort_unstable());
        // A free edge that outweighs the pairs at its ends is in every best matching. Counting no
        // further keeps the total weight O(k).
        let rivals = |offset: usize| {
            let at_end = |(symbols, end): (&Vec<u32>, u32)| {
                symbols.partition_point(|&s| s <= end) - symbols.partition_point(|&s| s < end)
            };
            in_pairs.iter().zip(ends(offset)).map(at_end).sum()
        };
        let mut weights = Vec::with_capacity(3 * paired.len());
        for side in sides {
            paired.sort_unstable_by_key(|&offset| side.symbols[offset]);
            for of_symbol in paired.chunk_by(|&a, &b| side.symbols[a] == side.symbols[b]) {
                let before = successors(Some(of_symbol[0]), |&offset| side.previous(offset));
                let after = successors(Some(of_symbol[0]), |&offset| side.next(offset));
                let mut free = before.chain(after).filter(|&offset| self.is_free(sides, offset));
                if let Some(offset) = free.next() {
                    weights.push((ends(offset), 1 + free.take(rivals(offset)).count() as i64));
                }
            }
        }
        weights.sort_unstable();
        weights.dedup();
        weights.extend(paired.iter().map(|&offset| (ends(offset), 1)));
        weights.sort_unstable();
        let merge = |parts: &[([u32; 2], i64)]| {
            let [left, right] = parts[0].0;
            Edge { left, right, weight: parts.iter().map(|part| part.1).sum() }
        };
        weights.chunk_by(|a, b| a.0 == b.0).map(merge).collect()
    }
}
