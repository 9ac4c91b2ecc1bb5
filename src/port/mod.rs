//! Carries an edit to the copies that lack it: twins, the sides of a mirror, and forks.
//!
//! The three differ in how they find the copy, which is called the *target*, and in what they report.
//! The steps between are the same:
//!
//! 1. `diff` cuts the edit into hunks of tokens.
//! 2. `pairing` lines the old version up with the target, function by function.
//! 3. `dialect` learns what the two always write differently.
//! 4. `locator` tells where a hunk belongs, and `presence` whether the target has it already.
//! 5. `porter` spells the new code in the target's terms, and `patch` writes and checks the bytes.

mod awaits;
mod change;
mod copies;
mod dialect;
mod diff;
mod drift;
pub(crate) mod fork;
mod likeness;
mod locator;
pub(crate) mod mirrors;
mod pairing;
mod patch;
mod porter;
mod presence;
pub(crate) mod twins;
pub(crate) mod unified;

pub(crate) use change::{Change, MissedEdit};
pub(crate) use drift::{Drifted, drift};
pub(crate) use patch::Patch;
