//! The naive search, made fast: one pattern symbol against 128 locations at a time.
//!
//! Each symbol is hashed to a byte, and under renaming all parameters of a class to the same one.
//! Bytes that differ are sure mismatches, so a block of locations is dropped once each has more
//! than k, and the few that remain are verified. In ordinary code that takes little more than k
//! probes a block, whatever the pattern's length. In text that keeps resembling the pattern, the
//! cost is that of the naive search, O(nm).
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, x, y] = [0, 1, 2].map(|id| Symbol::new(Class::Name, id));
//! let searcher = Searcher::new(&[a, Symbol::HOLE, a], Options::default().engine(Engine::Direct))?;
//! assert_eq!(searcher.find(&[x, y, x, x, x]), [0, 2]);
//! # Ok::<(), Error>(())
//! ```

use super::Names;
use super::cost::{self, Budget};
use super::links::Links;
use super::pattern::Pattern;
use super::vector::{Expected, LANES, signature};
use super::witness::Collector;
use crate::matching::Symbol;
use crate::matching::vector::Isa;

pub(super) struct Direct {
    pub instructions: Isa,
    probes: Vec<Expected>,
}

impl Direct {
    pub fn new(pattern: &Pattern) -> Direct {
        let probe = |offset: usize| Expected {
            offset: offset as u32,
            signature: signature(pattern.symbols[offset], pattern.names),
        };
        let mut probes: Vec<Expected> =
            pattern.islands.iter().cloned().flatten().map(probe).collect();
        // What is rare in the pattern tends to be rare in the text, and fails soonest.
        let mut frequency = [0; 256];
        for probe in &probes {
            frequency[usize::from(probe.signature)] += 1;
        }
        probes.sort_by_key(|probe| frequency[usize::from(probe.signature)]);
        Direct { instructions: Isa::best(), probes }
    }

    /// Reports the matches in a chunk until the budget runs out, and returns the number of
    /// locations settled.
    pub fn scan(
        &self,
        pattern: &Pattern,
        text: &[Symbol],
        budget: &mut Budget,
        mut found: impl FnMut(usize),
    ) -> usize {
        let locations = pattern.locations(text.len());
        let signatures = self.instructions.signatures(text, pattern.names);
        let probe_cost = cost::PROBE * self.instructions.slowdown();
        let mut verifier = Verifier::default();
        for first in (0..locations).step_by(LANES) {
            let lanes = LANES.min(locations - first);
            let (mut survivors, probes) =
                self.instructions.filter(&self.probes, &signatures[first..], pattern.k);
            survivors &= u128::MAX >> (LANES - lanes);
            budget.earn(lanes);
            budget.spend(probes as f64 * probe_cost);
            while survivors != 0 {
                let location = first + survivors.trailing_zeros() as usize;
                survivors &= survivors - 1;
                let (is_match, cost) = match pattern.names {
                    Names::Exact => self.verify_exact(pattern, &text[location..]),
                    Names::Renamed => verifier.verify_renamed(pattern, text, location),
                };
                if is_match {
                    found(location);
                }
                budget.spend(cost);
                if budget.has_run_out() {
                    return location + 1;
                }
            }
            if budget.has_run_out() {
                return first + lanes;
            }
        }
        locations
    }

    fn verify_exact(&self, pattern: &Pattern, text: &[Symbol]) -> (bool, f64) {
        let (is_match, read) = self.instructions.is_within(&pattern.symbols, text, pattern.k);
        (is_match, cost::SURVIVOR + read as f64 * cost::COMPARE * self.instructions.slowdown())
    }
}

#[derive(Default)]
struct Verifier {
    links: Links,
    collector: Collector,
}

impl Verifier {
    fn verify_renamed(&mut self, pattern: &Pattern, text: &[Symbol], start: usize) -> (bool, f64) {
        let region = start..start + pattern.len();
        let linked = self.links.cover(text, region.clone());
        let of_pattern = pattern.links.view(&pattern.symbols, 0..pattern.len());
        let sides = [of_pattern, self.links.view(text, region)];
        self.collector.begin(pattern.len());
        self.collector.extend(&sides, pattern.k + 1);
        let is_match = self.collector.is_within(&sides, pattern.k);
        let steps = std::mem::take(&mut self.collector.steps) + linked;
        (is_match, cost::SURVIVOR + steps as f64 * cost::STEP)
    }
}
