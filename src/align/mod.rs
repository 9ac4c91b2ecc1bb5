//! Lines two ranges of tokens up under one bijection. Every feature that does so comes here.
//!
//! - [`Aligner::whole`] lines up all of two ranges.
//! - [`Aligner::grow`] finds how far a known match goes on, and [`Aligner::refine`] settles its gaps.
//! - [`whole_across`] and [`pieces_across`] line up all of two ranges of two corpora.
//!
//! Each gives pieces, of which [`Alignment::of`] makes the bijection and the edit script. Nothing here
//! knows a noise rule. docs/internals/findings.md explains the scores.
//!
//! Two versions of a file are compared line by line, with [`changed_lines`].

mod across;
mod aligner;
mod alignment;
mod fill;
mod grow;
mod lines;
mod piece;
#[cfg(test)]
mod tests;
mod tidy;

pub(crate) use across::{pieces_across, whole_across};
pub(crate) use aligner::Aligner;
pub(crate) use alignment::Alignment;
pub(crate) use lines::{ChangedLines, changed_lines};
pub(crate) use piece::{Match, around, between, compared, gap, length, positions, sides};
