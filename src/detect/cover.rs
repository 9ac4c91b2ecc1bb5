//! Tells whether a region that has been found contains a seed, for seeds that come in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::corpus::Span;

#[derive(Default)]
pub(super) struct Cover {
    ahead: BinaryHeap<Reverse<Span>>,
    reach: usize,
}

impl Cover {
    /// Adds those of `regions` that lie in `file`.
    pub fn add(&mut self, regions: impl IntoIterator<Item = Span>, file: Span) {
        self.ahead.extend(regions.into_iter().filter(|&region| file.contains(region)).map(Reverse));
    }

    #[inline]
    pub fn contains(&mut self, seed: Span) -> bool {
        while let Some(&Reverse(region)) =
            self.ahead.peek().filter(|next| next.0.start() <= seed.start())
        {
            self.reach = self.reach.max(region.end());
            self.ahead.pop();
        }
        seed.end() <= self.reach
    }
}
