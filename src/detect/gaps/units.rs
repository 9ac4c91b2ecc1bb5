//! The stretches that a clone with gaps may lie in.

use rayon::prelude::*;

use crate::corpus::Span;
use crate::detect::{Detector, ngrams};
use crate::syntax::Marks;

const STRIDE: usize = 32;

type Fingerprint = [u64; 8];

pub(super) struct Units {
    /// Sorted, and each at least a clone long.
    spans: Vec<Span>,
    /// The first unit that ends after each `STRIDE`th position.
    first_after: Vec<u32>,
    /// For each unit, a bit for each four shapes in a row.
    fingerprints: Vec<Fingerprint>,
}

impl Units {
    /// The stretches with no definition's bound inside.
    pub fn flat(detector: &Detector) -> Units {
        let marks = &detector.corpus.marks;
        Units::of(detector, |segment| {
            let is_bound = |&at: &usize| {
                marks[at].intersects(Marks::DEFINITION_START)
                    || marks[at - 1].intersects(Marks::DEFINITION_END)
            };
            let ends = (segment.start() + 1..segment.end()).filter(is_bound).chain([segment.end()]);
            ends.scan(segment.start(), |start, end| {
                Some(Span::new(std::mem::replace(start, end), end))
            })
            .collect()
        })
    }

    /// The definitions that hold others, which themselves hold none.
    pub fn nesting(detector: &Detector) -> Units {
        let marks = &detector.corpus.marks;
        Units::of(detector, |segment| {
            // Each open definition's start, and how deep the nesting inside it goes.
            let (mut open, mut units) = (Vec::<(usize, usize)>::new(), Vec::new());
            for at in segment.range() {
                open.extend(marks[at].intersects(Marks::DEFINITION_START).then_some((at, 0)));
                if let Some((start, levels)) =
                    open.pop_if(|_| marks[at].intersects(Marks::DEFINITION_END))
                {
                    units.extend((levels == 1).then(|| Span::new(start, at + 1)));
                    open.last_mut().into_iter().for_each(|outer| outer.1 = outer.1.max(levels + 1));
                }
            }
            units
        })
    }

    fn of(detector: &Detector, cut: impl Fn(Span) -> Vec<Span> + Sync) -> Units {
        let could_be_clone = |unit: &Span| {
            unit.len() >= detector.min_len()
                && unit.range().any(|at| detector.windows.is_informative(at))
        };
        let units = detector.windows.segments.par_iter().flat_map_iter(|&segment| cut(segment));
        let spans: Vec<Span> = units.filter(could_be_clone).collect();
        let mut first_after = Vec::new();
        for (unit, index) in spans.iter().zip(0..) {
            first_after.resize(unit.end().div_ceil(STRIDE), index);
        }
        let fingerprint = |unit: &Span| {
            let mut bits = Fingerprint::default();
            let shapes = &detector.text.shapes()[unit.range()];
            for bit in ngrams::hashed::<4>(shapes, 64 * bits.len()) {
                bits[bit / 64] |= 1 << (bit % 64);
            }
            bits
        };
        Units { fingerprints: spans.par_iter().map(fingerprint).collect(), spans, first_after }
    }

    /// The number of the unit that contains a span.
    #[inline]
    pub fn around(&self, span: Span) -> Option<usize> {
        let first = *self.first_after.get(span.start() / STRIDE)? as usize;
        let number =
            (first..self.spans.len()).find(|&number| self.spans[number].end() > span.start())?;
        self.spans[number].contains(span).then_some(number)
    }

    pub fn span(&self, number: usize) -> Span {
        self.spans[number]
    }

    /// Whether this share of what the smaller unit has in a row, the other seems to have too.
    pub fn are_alike(&self, numbers: [usize; 2], percent: usize) -> bool {
        let [a, b] = numbers.map(|number| &self.fingerprints[number]);
        let count = |a: &Fingerprint, b: &Fingerprint| {
            a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum::<u32>()
        };
        100 * count(a, b) >= percent as u32 * count(a, a).min(count(b, b))
    }

    pub fn within(&self, span: Span) -> impl Iterator<Item = Span> {
        span.overlapping(&self.spans).iter().copied().filter(move |&unit| span.contains(unit))
    }
}
