//! Lines two given regions up around their gaps, with no noise rules and no limit on mismatches.

use super::chain::Chainer;
use crate::Settings;
use crate::corpus::{Corpus, Span};
use crate::detect::{Detector, Match, Parameters, matched_symbols};
use crate::syntax::Marks;

/// Ways to line the regions up, each as its pieces. The first region comes first in the corpus.
pub(crate) fn align_with_gaps(
    corpus: &Corpus,
    settings: &Settings,
    regions: [Span; 2],
) -> Vec<Vec<Match>> {
    if settings.max_gap == 0 {
        return Vec::new();
    }
    let seeding = &Parameters::DEFAULT.gaps.seeds;
    let seed_length = seeding.length_in_compare;
    let settings = Settings { min_len: 2 * seed_length as u32, raw: true, ..settings.clone() };
    let symbols = matched_symbols(corpus, settings.literals);
    let detector = Detector::new(corpus, &symbols, &settings, &Parameters::DEFAULT, false);
    let shapes = |start: usize| &detector.text.shapes()[start..start + seed_length];
    let [lefts, mut rights] = regions.map(|region| {
        let roomy = region.start()..(region.end() + 1).saturating_sub(seed_length);
        roomy
            .filter(|&at| {
                at == region.start() || corpus.marks[at].intersects(Marks::STATEMENT_START)
            })
            .collect::<Vec<_>>()
    });
    rights.sort_by_key(|&right| shapes(right));

    let (mut chainer, mut chains) = (Chainer::new(&detector), Vec::<Vec<Match>>::new());
    for left in lefts {
        let alike = &rights[rights.partition_point(|&right| shapes(right) < shapes(left))..];
        for &right in alike.iter().take_while(|&&right| shapes(right) == shapes(left)) {
            let holds_seed = |piece: &Match| {
                let [a, b] = piece.sides();
                a.range().contains(&left) && b.start() - a.start() == right - left
            };
            if chains.len() == seeding.chains_in_compare {
                return chains;
            } else if !chains.iter().flatten().any(holds_seed) {
                let grown = chainer.grow(Match::new(left, right, seed_length), regions);
                chains.push(chainer.refine(&grown));
            }
        }
    }
    chains
}
