//! Lines two given regions up around their gaps, with no noise rules and no limit on mismatches.

use super::chain::Chainer;
use crate::Settings;
use crate::clones::{Match, Search, matched_symbols};
use crate::corpus::{Corpus, Span};
use crate::token::Marks;

const SEED_LENGTH: usize = 5;
/// Seeds beyond this many are left untried. The first lie near the starts, where most copies agree.
const MOST_CHAINS: usize = 200;

/// Ways to line the regions up, each as its pieces. The first region comes first in the corpus.
pub(crate) fn align_with_gaps(
    corpus: &Corpus,
    settings: &Settings,
    regions: [Span; 2],
) -> Vec<Vec<Match>> {
    if settings.max_gap == 0 {
        return Vec::new();
    }
    let settings = Settings { min_len: 2 * SEED_LENGTH as u32, raw: true, ..settings.clone() };
    let symbols = matched_symbols(corpus, settings.literals);
    let search = Search::new(corpus, &symbols, &settings, false);
    let shapes = |start: usize| &search.text.shapes()[start..start + SEED_LENGTH];
    let [lefts, mut rights] = regions.map(|region| {
        let roomy = region.start()..(region.end() + 1).saturating_sub(SEED_LENGTH);
        roomy
            .filter(|&at| at == region.start() || corpus.marks[at].has(Marks::STATEMENT_START))
            .collect::<Vec<_>>()
    });
    rights.sort_by_key(|&right| shapes(right));

    let (mut chainer, mut chains) = (Chainer::new(&search), Vec::<Vec<Match>>::new());
    for left in lefts {
        let alike = &rights[rights.partition_point(|&right| shapes(right) < shapes(left))..];
        for &right in alike.iter().take_while(|&&right| shapes(right) == shapes(left)) {
            let holds_seed = |piece: &Match| {
                let [a, b] = piece.sides();
                a.range().contains(&left) && b.start() - a.start() == right - left
            };
            if chains.len() == MOST_CHAINS {
                return chains;
            } else if !chains.iter().flatten().any(holds_seed) {
                chains.push(chainer.grow(Match::new(left, right, SEED_LENGTH), regions));
            }
        }
    }
    chains
}
