//! An index of functions, by the words that they use and by their shapes.
//!
//! A function is a [`Profile`]: a few sets of terms. Two are alike by the cosine of those sets, in which a
//! term weighs more the fewer functions have it (TF-IDF). That orders functions well, but no score tells
//! whether one is a duplicate. So the order answers a query, and is no part of a scan.

mod profile;
mod ranking;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use profile::{Profile, functions, signature};
pub(crate) use ranking::{Ranking, Rarity};
