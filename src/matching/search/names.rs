//! What it means for two symbols to match.

use crate::matching::{Comparison, Symbol, compare};

/// Whether a match may rename parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Names {
    /// Parameters may be renamed, by one bijection for each match.
    #[default]
    Renamed,
    /// Every symbol matches only itself and a hole.
    Exact,
}

impl Names {
    /// Compares equally long strings.
    pub(super) fn compare(self, pattern: &[Symbol], region: &[Symbol]) -> Comparison {
        match self {
            Names::Renamed => compare(pattern, region),
            Names::Exact => {
                let differing =
                    (0..pattern.len()).filter(|&at| pattern[at].differs_from(region[at]));
                Comparison { bijection: Vec::new(), mismatches: differing.collect() }
            }
        }
    }
}
