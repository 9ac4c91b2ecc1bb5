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

impl Symbol {
    /// Whether the two mismatch as they stand. Free of branches, so that loops over it vectorise.
    #[inline(always)]
    pub(crate) fn differs_from(self, other: Symbol) -> bool {
        (self != other) & (self != Symbol::HOLE) & (other != Symbol::HOLE)
    }

    /// What no renaming changes: a parameter's class, or the whole of any other symbol.
    #[inline(always)]
    pub(crate) fn shape(self) -> Symbol {
        if self.is_parameter() { Symbol::new(self.class(), 0) } else { self }
    }
}
