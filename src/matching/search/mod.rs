//! Finds every place where a pattern occurs in a text, renamed or not, with up to k mismatches.
//!
//! A *location* is a position of the text at which the whole pattern fits, and it is a match if the
//! region from there is within distance k of the pattern. [`Symbol::HOLE`] matches any one symbol,
//! on either side. Throughout, n is the length of the text and m that of the pattern.
//!
//! ```
//! use clonefind::matching::search::{Options, Searcher};
//! use clonefind::matching::{Class, Symbol};
//!
//! let [a, b, x, y] = [0, 1, 2, 3].map(|id| Symbol::new(Class::Name, id));
//! let plus = Symbol::new(Class::Static, 0);
//! let searcher = Searcher::new(&[a, plus, b], Options::default())?;
//! assert_eq!(searcher.find(&[x, plus, x, plus, y]), [2]);
//! # Ok::<(), clonefind::matching::search::Error>(())
//! ```

mod auto;
mod best;
mod bitwise;
mod block;
mod cost;
mod direct;
mod estimate;
mod hazay;
mod kangaroo;
mod letters;
mod links;
mod names;
mod nicolae;
mod options;
mod pattern;
mod scores;
#[cfg(test)]
mod tests;
mod vector;
mod witness;

use std::fmt;

pub use best::Place;
pub use block::{Block, BlockSearcher, Columns};
pub use names::Names;
pub use options::{Engine, Error, Options};

use self::cost::{Budget, Rival};
use self::direct::Direct;
use self::hazay::Hazay;
use self::nicolae::{Nicolae, Verifier};
use self::pattern::Pattern;
use super::{Comparison, Symbol};

/// A pattern prepared for search. Build it once and share it between threads.
pub struct Searcher {
    pattern: Pattern,
    engine: Engine,
    rival: Rival,
    direct: Direct,
    hazay: Hazay,
    nicolae: Nicolae,
}

impl Searcher {
    /// # Errors
    /// If the pattern is empty, has only holes or more than 2²⁴ symbols, or if the engine does not
    /// support the other options.
    pub fn new(pattern: &[Symbol], options: Options) -> Result<Searcher, Error> {
        let pattern = Pattern::new(pattern, options)?;
        options.engine.check(options)?;
        Ok(Searcher::of(pattern, options.engine))
    }

    fn of(pattern: Pattern, engine: Engine) -> Searcher {
        let nicolae = Nicolae::new(&pattern);
        let rival = Rival::for_pattern(&pattern, &nicolae);
        let direct = Direct::new(&pattern);
        Searcher { pattern, engine, rival, direct, hazay: Hazay::default(), nicolae }
    }

    /// The start of every match, ascending. Matches may overlap. Runs on the calling thread.
    pub fn find(&self, text: &[Symbol]) -> Vec<usize> {
        let mut found = Vec::new();
        match self.engine {
            Engine::Auto => self.find_adaptively(text, &mut found),
            engine => self.run(engine, text, 0, &mut found),
        };
        found
    }

    /// The pattern against the region from `start`, whatever their distance, or `None` if the text
    /// ends too soon. With exact names the bijection is empty.
    pub fn compare_at(&self, text: &[Symbol], start: usize) -> Option<Comparison> {
        let region = text.get(start..)?.get(..self.pattern.len())?;
        Some(self.pattern.names.compare(&self.pattern.symbols, region))
    }

    /// Adds the matches, counted from `base`, to `found`. Returns a [`Rival`]'s steps.
    fn run(&self, engine: Engine, text: &[Symbol], base: usize, found: &mut Vec<usize>) -> usize {
        let pattern = &self.pattern;
        let mut steps = 0;
        for (first, chunk) in pattern.chunks(text) {
            let mut report = |location| found.push(base + first + location);
            let letters = || pattern.alphabet.spell(chunk);
            match engine {
                Engine::Auto | Engine::Direct => {
                    self.direct.scan(pattern, chunk, &mut Budget::unlimited(), report);
                }
                Engine::Hazay => steps += self.hazay.scan(pattern, chunk, report),
                Engine::Fft => {
                    let matches =
                        bitwise::matches(&pattern.letters, &letters(), pattern.alphabet.size());
                    (0..matches.len()).filter(|&at| matches[at]).for_each(&mut report);
                }
                Engine::Islands => {
                    steps += self.nicolae.scan(pattern, &letters(), Verifier::Islands, report)
                }
                Engine::Sections => {
                    steps += self.nicolae.scan(pattern, &letters(), Verifier::Sections, report)
                }
            }
        }
        steps
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Searcher")
            .field("length", &self.pattern.len())
            .field("k", &self.pattern.k)
            .field("names", &self.pattern.names)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
