//! Chooses the few blocks that a block is most like, and a seed in each to grow a chain from.

use std::cmp::Reverse;

use super::blocks::Blocks;
use crate::corpus::Span;
use crate::find::clones::{Detector, Match};
use crate::matching::join::Index;

const RARE_SEED_VOTES: u16 = 2;

pub(super) struct Voter<'a> {
    pub detector: &'a Detector<'a>,
    pub blocks: &'a Blocks,
    pub index: &'a Index,
    pub seed_length: usize,
    /// A full scan finds each clone from its later side.
    pub looks_ahead: bool,
}

/// The memory of one count, which a thread uses again for every block.
#[derive(Default)]
pub(super) struct Ballots {
    /// By block.
    votes: Vec<u16>,
    voted_for: Vec<u32>,
    /// The other block, the seed's position and the other position.
    cast: Vec<[u32; 3]>,
}

impl Voter<'_> {
    /// The likest first.
    pub fn seeds(&self, block: usize, ballots: &mut Ballots) -> Vec<Match> {
        let seeding = &self.detector.parameters.gaps.seeds;
        self.count(self.blocks.spans[block], ballots);
        // This way, bits are counted with the processor's own instruction.
        let mut ranked = self.detector.text.isa.inline(
            #[inline(always)]
            || self.likenesses(block, ballots),
        );
        ranked.sort_unstable();
        let best_seed = |&(_, partner): &(_, u32)| {
            let pairs =
                ballots.cast.iter().filter(|vote| vote[0] == partner).map(|&[_, own, other]| {
                    Match::new(own.min(other) as usize, own.max(other) as usize, self.seed_length)
                });
            pairs.max_by_key(|&seed| self.agreement_around(seed))
        };
        ranked.iter().take(seeding.partners).filter_map(best_seed).collect()
    }

    fn count(&self, block: Span, Ballots { votes, voted_for, cast }: &mut Ballots) {
        let most = self.detector.parameters.gaps.seeds.candidates;
        votes.resize(self.blocks.spans.len(), 0);
        cast.clear();
        for position in block.range() {
            let candidates = self.index.candidates(position);
            let own = candidates.partition_point(|&candidate| (candidate as usize) < position);
            let end = if self.looks_ahead { candidates.len().min(own + most) } else { own };
            let weight = if candidates.len() <= most { RARE_SEED_VOTES } else { 1 };
            for &other in &candidates[own.saturating_sub(most)..end] {
                let is_apart = position.abs_diff(other as usize) >= self.detector.min_len();
                let Some(number) = self.blocks.at(other as usize).filter(|_| is_apart) else {
                    continue;
                };
                let vote = [number as u32, position as u32, other];
                voted_for.extend((votes[number] == 0).then_some(vote[0]));
                // In a list, one seed has many places in one block.
                if cast.last().is_none_or(|last| last[..2] != vote[..2]) {
                    votes[number] = votes[number].saturating_add(weight);
                }
                cast.push(vote);
            }
        }
    }

    /// Empties the ballots.
    #[inline(always)]
    fn likenesses(&self, block: usize, ballots: &mut Ballots) -> Vec<(Reverse<usize>, u32)> {
        let (seeding, mut likely) = (&self.detector.parameters.gaps.seeds, Vec::new());
        for other in ballots.voted_for.drain(..) {
            let votes = std::mem::take(&mut ballots.votes[other as usize]);
            // One common seed is no sign of anything.
            if votes >= RARE_SEED_VOTES {
                let likeness = self.blocks.likeness([block, other as usize])
                    + seeding.likeness_per_vote * usize::from(votes);
                if likeness >= seeding.least_likeness {
                    likely.push((Reverse(likeness), other));
                }
            }
        }
        likely
    }

    /// How many tokens in and near a seed are spelt the same, plus how many have the same shape.
    fn agreement_around(&self, seed: Match) -> usize {
        let (text, [left, right]) = (&self.detector.text, seed.sides().map(Span::start));
        let before = seed.len().min(left);
        let length = (3 * seed.len()).min(text.symbols.len() + before - right);
        let agrees = |(a, b): (usize, usize)| {
            usize::from(text.symbols[a] == text.symbols[b])
                + usize::from(text.shapes()[a] == text.shapes()[b])
        };
        (left - before..).zip(right - before..).take(length).map(agrees).sum()
    }
}
