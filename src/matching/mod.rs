//! Parameterized string matching with mismatches, over strings of integers.
//!
//! Nothing here knows about files or languages. A string is a slice of [`Symbol`]s, and the
//! *distance* of two equally long strings is the fewest positions that differ under the best
//! single bijection of their parameters.

mod align;
mod assignment;
mod compare;
mod convolution;
mod enumerate;
mod graph;
pub(crate) mod join;
pub(crate) mod runs;
pub mod search;
pub(crate) mod sieve;
mod symbol;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod vector;

pub use align::{Alignment, align};
pub use compare::{Comparison, compare, compare_within};
pub use enumerate::optimal_bijections;
pub use symbol::{Class, Symbol};

/// A list that is usually short, and is made millions of times in a scan.
pub(crate) type Few<T, const N: usize = 8> = smallvec::SmallVec<[T; N]>;
