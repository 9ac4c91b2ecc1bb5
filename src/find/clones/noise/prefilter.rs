//! Foresees, at a fraction of the cost of extending it, that a candidate would fail the noise rules.
//!
//! With short windows, most true matches are short stretches of unrelated code that keep too few of
//! their names. This bounds from above what any match around a seed could keep, so it only ever
//! saves time.

use std::num::NonZero;

use super::Extent;
use crate::corpus::Span;
use crate::find::clones::{Bounds, Detector};
use crate::matching::Class;
use crate::matching::vector::{Kernel, Lanes};

/// The view is one vector each way from this far into the seed.
const MOST_INTO_SEED: usize = 24;

pub(crate) fn cannot_keep_enough_names(detector: &Detector, seed: Span, other: usize) -> bool {
    !detector.settings.raw
        && detector.text.isa.run(Forecast { detector, seed, other }) == Some(true)
}

struct Forecast<'a> {
    detector: &'a Detector<'a>,
    seed: Span,
    other: usize,
}

impl Kernel for Forecast<'_> {
    /// `None` if a match could reach out of view.
    type Output = Option<bool>;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> Option<bool> {
        let Forecast { detector: detector @ Detector { corpus, text, .. }, seed, other } = self;
        let into_seed = (seed.len() / 2).min(MOST_INTO_SEED);
        let [own, other] = [seed.start(), other].map(|start| start + into_seed);
        let mut ahead = lanes.differing(text.shapes_around(own, 0), text.shapes_around(other, 0));
        let mut behind = lanes
            .differing(text.shapes_around(own, 64), text.shapes_around(other, 64))
            .reverse_bits();

        // Every match has the seed's mismatches, and could spend the rest of k on either side.
        let within =
            |mask: u64, length: usize| (mask & !(u64::MAX << length.min(63))).count_ones() as usize;
        let (in_front, in_back) =
            (within(ahead, seed.len() - into_seed), within(behind, into_seed));
        (0..detector.k().checked_sub(in_back)?.min(64))
            .for_each(|_| ahead &= ahead.wrapping_sub(1));
        (0..detector.k().checked_sub(in_front)?.min(64))
            .for_each(|_| behind &= behind.wrapping_sub(1));
        let (ahead, behind) =
            (NonZero::new(ahead)?.trailing_zeros(), NonZero::new(behind)?.trailing_zeros());
        let reach =
            |middle: usize| Some(middle.checked_sub(behind as usize)?..middle + ahead as usize);
        let (own_reach, other_reach) = (reach(own)?, reach(other)?);

        corpus.marks.get(own_reach.end.max(other_reach.end))?;
        let bounds = Bounds::new(corpus, [own_reach.start, other_reach.start]);
        if bounds.may_hold_definition(0..own_reach.len(), detector.min_len()) {
            return None;
        }

        // A name is counted where it first occurs, and may be counted again after a change of partner.
        let (mut kept, mut renamed) = (0u32, 0u32);
        let [left, right] = [&own_reach, &other_reach].map(|reach| &corpus.symbols[reach.clone()]);
        let [left_back, right_back] =
            [&own_reach, &other_reach].map(|reach| &text.predecessors()[reach.clone()]);
        for (at, ((a, b), (&a_back, &b_back))) in
            (0u32..).zip(left.iter().zip(right).zip(left_back.iter().zip(right_back)))
        {
            let is_repeat = (a_back == b_back) & (u32::from(a_back).wrapping_sub(1) < at);
            kept += u32::from((a.class() == Class::Name) & (a == b) & !is_repeat);
        }
        let core = behind as usize - into_seed.min(behind as usize)
            ..left.len().min(behind as usize + seed.len() - into_seed);
        for (at, ((a, b), &a_back)) in
            (0u32..).zip(left[core.clone()].iter().zip(&right[core.clone()]).zip(&left_back[core]))
        {
            let is_first = (u32::from(a_back).wrapping_sub(1) >= at) & (at < 63);
            renamed += u32::from(
                (a.class() == Class::Name) & (b.class() == Class::Name) & (a != b) & is_first,
            );
        }
        let (noise, names) = (detector.noise(), (kept + renamed) as usize);
        let could_pass =
            |extent| noise.keeps_enough_names(extent, left.len(), names, kept as usize);
        Some(!could_pass(Extent::Statements) && !could_pass(Extent::ShortDefinitions))
    }
}
