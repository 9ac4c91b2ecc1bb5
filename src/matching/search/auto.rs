//! Choosing the engine, stretch by stretch.
//!
//! The direct scan wins by far on ordinary code and loses by far where the text keeps resembling a
//! long pattern. A sample could miss such a place, so the scan is metered instead. When its work
//! overtakes the modelled cost of the cheapest rival, the rival takes the next stretch. Stretches
//! double while the direct scan keeps losing, so that trying it again costs little.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let text = vec![Symbol::new(Class::Name, 7); 50_000];
//! let searcher = Searcher::new(&text[..5_000], Options::default().engine(Engine::Auto))?;
//! assert_eq!(searcher.find(&text).len(), 45_001);
//! # Ok::<(), Error>(())
//! ```

use super::Searcher;
use super::cost::Budget;
use crate::matching::Symbol;

/// The longest stretch, in chunks.
const MAX_STRETCH: usize = 4;

impl Searcher {
    /// Adds the matches to `found`, and returns the number of locations left to the rival.
    pub(super) fn find_adaptively(&self, text: &[Symbol], found: &mut Vec<usize>) -> usize {
        let pattern = &self.pattern;
        // The first stretch that the rival gets shows how many steps it really takes.
        let mut rate = self.rival.cost(self.rival.hoped_steps);
        let shortest_stretch = (6 * pattern.len()).max(6 << 10);
        let longest_stretch = MAX_STRETCH * pattern.chunk_locations();
        // A lone match must never be a reason to change engines.
        let allowance = rate * shortest_stretch as f64 / 6.0;
        let mut budget = Budget::new(rate, allowance);
        let (mut next, mut stretch, mut last_handed_back) = (0, 0, 0);
        let mut left_to_rival = 0;
        let locations = pattern.locations(text.len());
        while next < locations {
            let chunk = pattern.stretch(text, next, pattern.chunk_locations());
            next += self.direct.scan(pattern, chunk, &mut budget, |at| found.push(next + at));
            if !budget.has_run_out() || next == locations {
                continue;
            }
            let kept_losing = next - last_handed_back <= stretch;
            stretch = if kept_losing { longest_stretch.min(2 * stretch) } else { shortest_stretch };
            let handed_over = stretch.min(locations - next);
            let steps =
                self.run(self.rival.engine, pattern.stretch(text, next, handed_over), next, found);
            rate = self.rival.cost(steps as f64 / handed_over as f64);
            budget = Budget::new(rate, allowance);
            next += handed_over;
            left_to_rival += handed_over;
            last_handed_back = next;
        }
        left_to_rival
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::{Engine, Names, Options};
    use crate::matching::testing::{random_string, symbols};

    #[test]
    fn hands_over_repetitive_text_and_takes_the_rest_back() {
        let mut rng = fastrand::Rng::with_seed(7);
        let varied = random_string(&mut rng, "abcdef+-*/;,()12", 150_000);
        let repetitive = symbols(&"a,".repeat(15_000));
        let text = [&varied[..], &repetitive, &varied].concat();
        for (names, k) in [(Names::Renamed, 2), (Names::Exact, 0), (Names::Exact, 2)] {
            let options = Options::default().names(names).k(k);
            let lone = Searcher::new(&varied[500..2_500], options).unwrap();
            assert_eq!(lone.find_adaptively(&text, &mut Vec::new()), 0);

            let pattern = &repetitive[..2_000];
            let mut found = Vec::new();
            let handed_over =
                Searcher::new(pattern, options).unwrap().find_adaptively(&text, &mut found);
            assert!((20_000..70_000).contains(&handed_over), "{handed_over} with {options:?}");
            let direct = Searcher::new(pattern, options.engine(Engine::Direct)).unwrap();
            assert_eq!(found, direct.find(&text));
        }
    }

    #[test]
    fn holes_on_either_side_survive_each_handover() {
        let mut rng = fastrand::Rng::with_seed(8);
        let varied = random_string(&mut rng, "abcdef+-*/;,()12", 8_000);
        for (names, k) in
            [(Names::Renamed, 0), (Names::Renamed, 2), (Names::Exact, 0), (Names::Exact, 2)]
        {
            for holes in [[3, 0], [0, 12], [3, 12]] {
                let repetitive = symbols(&"a,".repeat(10_000));
                let mut sides =
                    [repetitive[..2_000].to_vec(), [&varied[..], &repetitive, &varied].concat()];
                for (string, holes) in sides.iter_mut().zip(holes) {
                    rng.choose_multiple(string.iter_mut(), holes)
                        .into_iter()
                        .for_each(|symbol| *symbol = Symbol::HOLE);
                }
                rng.choose_multiple(&mut sides[1], 4)
                    .into_iter()
                    .for_each(|symbol| *symbol = symbols("!")[0]);
                let ([pattern, text], options, mut found) =
                    (sides, Options::default().names(names).k(k), Vec::new());
                let handed_over =
                    Searcher::new(&pattern, options).unwrap().find_adaptively(&text, &mut found);
                assert!(
                    (1..text.len() - 10_000).contains(&handed_over),
                    "{handed_over} with {options:?} {holes:?}"
                );
                let direct = Searcher::new(&pattern, options.engine(Engine::Direct)).unwrap();
                assert!(
                    found.len() > 1_000 && found == direct.find(&text),
                    "{options:?} {holes:?}"
                );
            }
        }
    }
}
