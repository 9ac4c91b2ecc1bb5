//! Spaced seeds that no k mismatches can all spoil.
//!
//! A seed repeats a short mask, so it reads the positions of some residues modulo a period. The
//! mismatches of a window fall on at most k residues. If for every k residues some mask has a
//! rotation that skips them all, then two windows within k agree on some seed at one of `period`
//! offsets. One seed thus stands for `period` of the block choices of a pigeonhole filter.

/// Periods up to this are searched for small families. Above it, masks keep one or two residues.
const LONGEST_SEARCHED_PERIOD: usize = 13;
/// More positions than this tell windows apart no better, and cost time to hash.
const HEAVIEST: usize = 40;

#[derive(Clone, Debug)]
pub(crate) struct Seeds {
    /// Each seed's positions, ascending and below `span`.
    pub seeds: Vec<Vec<usize>>,
    /// The part of a window that all offsets have room for: more than half of it.
    pub span: usize,
    /// A seed starts 0 to `slack` positions into its window.
    pub slack: usize,
}

impl Seeds {
    /// The family that should be cheapest for this many windows.
    pub fn choose(window: usize, k: usize, windows: usize) -> Seeds {
        let cost = |seeds: &Seeds| seeds.cost(windows);
        let cheapest = Seeds::families(window, k).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        cheapest.expect("a window is longer than k")
    }

    fn families(window: usize, k: usize) -> impl Iterator<Item = Seeds> {
        let longest =
            if k == 0 { 1 } else { LONGEST_SEARCHED_PERIOD.max(k + 2).min(window / 2).max(k + 1) };
        (k + 1..=longest).flat_map(move |period| {
            let skips =
                k..=(k + usize::from(k > 1) + usize::from(k > 1 && period > 10)).min(period - 1);
            skips.map(move |skipped| Seeds::periodic(window, period, &masks(period, k, skipped)))
        })
    }

    fn periodic(window: usize, period: usize, masks: &[Vec<usize>]) -> Seeds {
        let room = window - (period - 1);
        let positions = |kept: &Vec<usize>| -> Vec<usize> {
            let starts = (0..room).step_by(period);
            let all = starts.flat_map(|start| kept.iter().map(move |residue| start + residue));
            all.take_while(|&position| position < room).take(HEAVIEST).collect()
        };
        // Any rotation of a mask serves as well, and some fit more positions in.
        let heaviest = |kept: &Vec<usize>| {
            let rotations = kept.iter().map(|first| {
                let mut rotated: Vec<_> =
                    kept.iter().map(|r| (r + period - first) % period).collect();
                rotated.sort_unstable();
                positions(&rotated)
            });
            rotations.max_by_key(Vec::len).unwrap_or_default()
        };
        let seeds: Vec<_> = masks.iter().map(heaviest).collect();
        Seeds { seeds, span: room, slack: period - 1 }
    }

    /// Time per window, in units of indexing one: each position of a seed, and less so each one
    /// that it spans, cuts the candidates by a factor measured on source code.
    fn cost(&self, windows: usize) -> f64 {
        let candidates = |seed: &Vec<usize>| {
            let bits = 0.85 * seed.len() as f64 + 0.1 * seed[seed.len() - 1] as f64;
            windows as f64 * (-bits).exp2()
        };
        self.seeds.iter().map(|seed| 1.0 + 0.01 * candidates(seed)).sum()
    }
}

/// The kept residues of masks that skip `skipped` residues each, such that any `k` residues are
/// skipped by a rotation of one of them.
fn masks(period: usize, k: usize, skipped: usize) -> Vec<Vec<usize>> {
    match period - skipped {
        1 => return vec![vec![0]],
        2 if period > LONGEST_SEARCHED_PERIOD => {
            return (1..=period / 2).map(|second| vec![0, second]).collect();
        }
        _ => {}
    }
    let all = (1u32 << period) - 1;
    let rotations = |set: u32| (0..period).map(move |by| (set << by | set >> (period - by)) & all);
    let necklaces = |size: usize| -> Vec<u32> {
        let of_size = (0..=all).filter(|set| set.count_ones() as usize == size);
        of_size.filter(|&set| rotations(set).all(|rotated| rotated >= set)).collect()
    };
    let covers = |skips: u32, errors: u32| rotations(skips).any(|rotated| errors & !rotated == 0);
    let errors = necklaces(k);
    let mut choices: Vec<(u32, Vec<usize>)> = necklaces(skipped)
        .into_iter()
        .map(|skips| (skips, (0..errors.len()).filter(|&i| covers(skips, errors[i])).collect()))
        .collect();
    let mut chosen = Vec::new();
    while let Some((skips, covered)) =
        choices.iter().max_by_key(|(_, covered)| covered.len()).cloned()
    {
        chosen.push((0..period).filter(|residue| skips >> residue & 1 == 0).collect());
        choices.retain_mut(|(_, open)| {
            open.retain(|errors| !covered.contains(errors));
            !open.is_empty()
        });
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survives(seeds: &Seeds, window: usize, errors: &[usize]) -> bool {
        assert!(seeds.slack + seeds.span <= window);
        seeds.seeds.iter().any(|seed| {
            (0..=seeds.slack).any(|offset| seed.iter().all(|at| !errors.contains(&(offset + at))))
        })
    }

    #[test]
    fn no_two_mismatches_spoil_a_family() {
        for window in [18, 19, 25, 40, 100] {
            for seeds in Seeds::families(window, 2) {
                for pair in (0..window).flat_map(|a| (0..a).map(move |b| [a, b])) {
                    assert!(survives(&seeds, window, &pair), "{seeds:?} {pair:?}");
                }
            }
        }
    }

    #[test]
    fn no_random_k_mismatches_spoil_a_family() {
        let mut rng = fastrand::Rng::with_seed(4);
        for k in (0..16).chain([40]) {
            let window = 6 * (k + 1) + rng.usize(..30);
            for seeds in Seeds::families(window, k) {
                for _ in 0..200 {
                    let errors = rng.choose_multiple(0..window, k);
                    assert!(survives(&seeds, window, &errors), "{seeds:?} {errors:?}");
                }
            }
        }
    }
}
