//! Tells in constant time which of some consecutive stretches a position is in.

/// A position's search starts from that of the first of this many.
const BLOCK: usize = 128;

#[derive(Default)]
pub(crate) struct Ends {
    ends: Vec<u32>,
    /// For the start of each block, how many stretches end there or before.
    by_block: Vec<u32>,
}

impl Ends {
    /// They come in order.
    pub fn push(&mut self, end: usize) {
        self.by_block.resize(end.div_ceil(BLOCK), self.ends.len() as u32);
        self.ends.push(end as u32);
    }

    /// How many stretches end at a position or before it.
    #[inline]
    pub fn passed(&self, position: usize) -> usize {
        let Some(&first) = self.by_block.get(position / BLOCK) else { return self.ends.len() };
        let later = self.ends[first as usize..].iter();
        first as usize + later.take_while(|&&end| end as usize <= position).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_as_a_search_would() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut ends, mut all) = (Ends::default(), vec![0]);
        ends.push(0);
        for _ in 0..60 {
            all.push(all[all.len() - 1] + [0, 1, 30, BLOCK, 500][rng.usize(..5)]);
            ends.push(all[all.len() - 1]);
        }
        for position in 0..all[all.len() - 1] + 2 * BLOCK {
            assert_eq!(ends.passed(position), all.iter().filter(|&&end| end <= position).count());
        }
    }
}
