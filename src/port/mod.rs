//! Carries an edit to the copies that lack it: twins, the sides of a mirror, and forks.

pub(crate) mod counterparts;
pub(crate) mod fork;
pub(crate) mod mirrors;
pub(crate) mod patch;
pub(crate) mod twins;
