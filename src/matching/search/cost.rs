//! What the engines cost, in nanoseconds on the machine where `benches/engines.rs` measured them.
//! Only the ratios matter, and only to speed: every engine gives the same answers.

use super::bitwise;
use super::nicolae::{Nicolae, Verifier, jumps_per_verification, sections, span};
use super::pattern::Pattern;
use super::{Engine, Names};
use crate::matching::convolution::butterflies_per_location;

/// One probe of the direct scan, over a block of lanes.
pub(super) const PROBE: f64 = 2.0;
/// Starting to verify a location that passed the probes.
pub(super) const SURVIVOR: f64 = 10.0;
/// Verifying one symbol with exact names.
pub(super) const COMPARE: f64 = 0.08;
/// One of the steps of collecting a witness.
pub(super) const STEP: f64 = 2.5;

const HAZAY_LOCATION: f64 = 14.0;
const SPELLING: f64 = 4.0;
const BUTTERFLY: f64 = 0.5;
const COUNTING: f64 = 3.0;
const MARK: f64 = 1.2;
const JUMP: f64 = 6.0;

/// The engine that takes over where the direct scan is slow.
#[derive(Clone, Copy)]
pub(super) struct Rival {
    pub engine: Engine,
    /// The cost of a location, apart from the steps, whose number depends on the text.
    fixed: f64,
    step: f64,
    /// About the fewest steps that a location takes where the direct scan is slow.
    pub hoped_steps: f64,
}

impl Rival {
    pub fn for_pattern(pattern: &Pattern, nicolae: &Nicolae) -> Rival {
        if pattern.names == Names::Renamed {
            let hoped_steps = 1.0 + pattern.k as f64 / 8.0;
            return Rival { engine: Engine::Hazay, fixed: HAZAY_LOCATION, step: STEP, hoped_steps };
        }
        let convolving = |length, planes| BUTTERFLY * butterflies_per_location(length, planes);
        let by_bits = |length| convolving(length, bitwise::planes(pattern.alphabet.size()));
        let exact =
            |engine, fixed| Rival { engine, fixed: SPELLING + fixed, step: JUMP, hoped_steps: 0.0 };
        // The direct scan only loses on text that resembles the pattern, which can therefore serve
        // as a sample. Gives the rival and its cost if every verification runs to the end.
        let by_marking = |engine, verifier| {
            let plan = nicolae.plan(pattern, &pattern.letters, verifier);
            let marks = plan.marks as f64 / pattern.len() as f64;
            let mut fixed =
                COUNTING + MARK * marks + convolving(pattern.len(), plan.frequent.len());
            let mut jumps = 0.0;
            if plan.needs_verifying(pattern) {
                // In periodic text, one location in each period gets all the marks it can.
                let passing = (marks / (plan.needed + pattern.k) as f64).min(1.0);
                jumps = 1.0 + passing * jumps_per_verification(pattern, verifier) as f64;
                if verifier == Verifier::Sections {
                    fixed +=
                        sections(pattern).map(|islands| by_bits(span(islands).len())).sum::<f64>();
                }
            }
            let rival = exact(engine, fixed);
            (rival, rival.cost(jumps))
        };
        let fft = exact(Engine::Fft, by_bits(pattern.len()));
        let rivals = [
            by_marking(Engine::Islands, Verifier::Islands),
            by_marking(Engine::Sections, Verifier::Sections),
            (fft, if pattern.k == 0 { fft.fixed } else { f64::INFINITY }),
        ];
        rivals.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(fft, |(rival, _)| rival)
    }

    /// The cost of a location that takes so many steps.
    pub fn cost(&self, steps: f64) -> f64 {
        self.fixed + self.step * steps
    }
}

/// Tells when the direct scan has lately cost more than its rival would have.
pub(super) struct Budget {
    /// The rival's cost for a location.
    rate: f64,
    /// The most credit that can be saved up.
    allowance: f64,
    credit: f64,
}

impl Budget {
    pub fn unlimited() -> Budget {
        Budget::new(0.0, f64::INFINITY)
    }

    pub fn new(rate: f64, allowance: f64) -> Budget {
        Budget { rate, allowance, credit: allowance }
    }

    pub fn earn(&mut self, locations: usize) {
        let earned = self.rate * locations as f64;
        self.credit = self.credit.min(self.allowance) + earned;
    }

    pub fn spend(&mut self, cost: f64) {
        self.credit -= cost;
    }

    pub fn has_run_out(&self) -> bool {
        self.credit < 0.0
    }
}
