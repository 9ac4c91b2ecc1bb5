//! Keeps look-alikes out of the report. docs/internals/findings.md gives the rules with examples.
//!
//! A match is measured into [`Features`], and [`Parameters::passes`] judges those. Every rule looks
//! at the two regions alone, so a third file never hides a clone.

mod counter;
mod features;
mod parameters;
mod prefilter;
mod rules;
mod windows;

pub(crate) use features::variety;
pub(super) use features::{Extent, Features, Measured, Side, keeps_names_in_window};
pub(super) use parameters::Parameters;
pub(super) use prefilter::cannot_keep_enough_names;
pub(super) use windows::{Windows, window_starts};
