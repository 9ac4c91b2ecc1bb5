//! Counts the regions found so far that contain a seed, for seeds that come in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::corpus::Span;

#[derive(Default)]
pub(super) struct Cover {
    ahead: BinaryHeap<Reverse<Span>>,
    /// Of the regions that have started.
    ends: BinaryHeap<Reverse<usize>>,
}

impl Cover {
    /// Adds those of `regions` that lie in `file`.
    pub fn add(&mut self, regions: impl IntoIterator<Item = Span>, file: Span) {
        self.ahead.extend(regions.into_iter().filter(|&region| file.contains(region)).map(Reverse));
    }

    #[inline]
    pub fn depth(&mut self, seed: Span) -> usize {
        while let Some(&Reverse(region)) =
            self.ahead.peek().filter(|next| next.0.start() <= seed.start())
        {
            self.ends.push(Reverse(region.end()));
            self.ahead.pop();
        }
        while self.ends.peek().is_some_and(|end| end.0 < seed.end()) {
            self.ends.pop();
        }
        self.ends.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_depth_is_the_number_of_regions_that_contain_the_seed() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let (mut cover, mut regions) = (Cover::default(), Vec::new());
            for seed in (0..60).map(|start| Span::at(start, 5)) {
                regions.push(Span::at(rng.usize(..60), rng.usize(..30)));
                cover.add(regions.last().copied(), Span::at(0, 100));
                let expected = regions.iter().filter(|region| region.contains(seed)).count();
                assert_eq!(cover.depth(seed), expected);
            }
        }
    }
}
