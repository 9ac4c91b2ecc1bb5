//! Finds every pair of windows within distance k in one long string, without trying all pairs.
//!
//! 1. [`Seeds`] are sets of positions such that two windows within k agree on one of them.
//! 2. [`Index`] hashes a seed at each position, in a way that no renaming changes, and buckets
//!    equal hashes.
//! 3. [`Probe`] rejects most of a bucket with two vector comparisons each.
//! 4. [`Slider`] decides the rest exactly and extends them to maximal matches. Only this step
//!    says yes, so a hash collision costs time and nothing else.

mod encoded;
mod index;
mod keys;
mod probe;
mod seeds;
mod slider;
mod tally;

pub(crate) use encoded::{Encoded, PADDING, around};
pub(crate) use index::Index;
pub(crate) use probe::{Probe, Survivor};
pub(crate) use seeds::Seeds;
pub(crate) use slider::Slider;
pub(crate) use tally::{Differences, Tally};
