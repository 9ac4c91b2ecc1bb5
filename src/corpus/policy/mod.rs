//! Applies a team's policy to a tree: which tables and packages each file is in, and so which pairs count.

mod paths;
mod zones;

pub(crate) use paths::Paths;
pub(crate) use zones::{Pairs, Zones};
