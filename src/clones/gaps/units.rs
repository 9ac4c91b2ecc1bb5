//! The stretches that a clone with gaps may lie in: none has a definition's bound inside it.

use rayon::prelude::*;

use crate::clones::Search;
use crate::corpus::Span;
use crate::token::Marks;

const STRIDE: usize = 32;

pub(super) struct Units {
    /// Sorted, and each at least a clone long.
    spans: Vec<Span>,
    /// The first unit that ends after each `STRIDE`th position.
    first_after: Vec<u32>,
}

impl Units {
    pub fn of(search: &Search) -> Units {
        let marks = &search.corpus.marks;
        let cut = |segment: &Span| {
            let is_bound = |&at: &usize| {
                marks[at].has(Marks::DEFINITION_START) || marks[at - 1].has(Marks::DEFINITION_END)
            };
            let ends = (segment.start() + 1..segment.end()).filter(is_bound).chain([segment.end()]);
            let units = ends.scan(segment.start(), |start, end| {
                Some(Span::new(std::mem::replace(start, end), end))
            });
            let has_substance =
                |unit: &Span| unit.range().any(|at| search.windows.is_substantial(at));
            units
                .filter(|unit| unit.len() >= search.min_len())
                .filter(has_substance)
                .collect::<Vec<_>>()
        };
        let spans: Vec<Span> = search.windows.segments.par_iter().flat_map_iter(cut).collect();
        let mut first_after = Vec::with_capacity(marks.len() / STRIDE + 1);
        for (unit, index) in spans.iter().zip(0..) {
            first_after.resize(unit.end().div_ceil(STRIDE), index);
        }
        Units { spans, first_after }
    }

    #[inline]
    pub fn around(&self, span: Span) -> Option<Span> {
        let mut later = self.spans[*self.first_after.get(span.start() / STRIDE)? as usize..].iter();
        later.find(|unit| unit.end() > span.start()).copied().filter(|unit| unit.contains(span))
    }

    pub fn within(&self, span: Span) -> impl Iterator<Item = Span> {
        span.overlapping(&self.spans).iter().copied().filter(move |&unit| span.contains(unit))
    }
}
