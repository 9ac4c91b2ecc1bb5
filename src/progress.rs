//! How a run tells what it is doing, and learns that it should stop.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::Error;

pub(crate) trait Progress: Sync {
    /// A phase begins, and the one before it is over. `steps` is 0 if they are not counted.
    fn start(&self, phase: &'static str, steps: u64);

    fn advance(&self, steps: u64);

    /// Once true, it stays true. Workers then leave their files undone, so every phase that asks
    /// has to end with [`Progress::check`].
    fn is_cancelled(&self) -> bool {
        false
    }

    fn check(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::new("the scan was cancelled")) } else { Ok(()) }
    }
}

/// Shows nothing, and stops when its flag is set.
pub(crate) struct Silent<'a>(pub &'a AtomicBool);

impl Progress for Silent<'_> {
    fn start(&self, _: &'static str, _: u64) {}

    fn advance(&self, _: u64) {}

    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
