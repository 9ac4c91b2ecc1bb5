//! What the steps of an alignment share: the text, the scores and the renaming so far.

use crate::matching::Symbol;
use crate::matching::join::Encoded;
use crate::syntax::Marks;

/// A static symbol scores 1, and a parameter that gets a partner 0. This is for one that is spelt the
/// same, or that faces its partner again.
pub(super) const KNOWN_PARAMETER: isize = 2;
pub(super) const MISMATCH_COST: isize = 3;
pub(super) const GAP_COST: isize = 3;

const NONE: u32 = u32::MAX;

pub(crate) struct Aligner<'a> {
    pub(super) text: &'a Encoded<'a>,
    pub(super) marks: &'a [Marks],
    /// No gap that growth leaps is wider.
    pub(super) max_gap: usize,
    /// Each parameter's partner, from the left and from the right. It is only a guide, in which a name's
    /// latest partner wins.
    partners: Vec<[u32; 2]>,
    /// The pairs that have been in `partners`, so that they can be forgotten.
    bound: Vec<[u32; 2]>,
    /// For each way to go on on the right: its first shapes, and the one before it in its cell.
    pub(super) ways_on: Vec<(u64, u32)>,
}

impl<'a> Aligner<'a> {
    pub fn new(text: &'a Encoded<'a>, marks: &'a [Marks], max_gap: usize) -> Self {
        let partners = vec![[NONE; 2]; text.parameters];
        Aligner { text, marks, max_gap, partners, bound: Vec::new(), ways_on: Vec::new() }
    }

    pub(super) fn forget_partners(&mut self) {
        for [a, b] in self.bound.drain(..) {
            (self.partners[a as usize][0], self.partners[b as usize][1]) = (NONE, NONE);
        }
    }

    #[inline]
    pub(super) fn bind(&mut self, a: Symbol, b: Symbol) {
        if a.can_rename_to(b) && self.partners[a.id() as usize][0] != b.id() {
            self.partners[a.id() as usize][0] = b.id();
            self.partners[b.id() as usize][1] = a.id();
            self.bound.push([a.id(), b.id()]);
        }
    }

    /// `None` if no renaming lets the two face each other.
    #[inline]
    pub(super) fn score(&self, a: Symbol, b: Symbol) -> Option<isize> {
        if !a.can_rename_to(b) {
            return (a == b).then_some(1);
        }
        Some(match (self.partners[a.id() as usize][0], self.partners[b.id() as usize][1]) {
            (partner, _) if a == b || partner == b.id() => KNOWN_PARAMETER,
            (NONE, NONE) => 0,
            _ => -MISMATCH_COST,
        })
    }
}
