//! How a run tells what it is doing.

pub(crate) trait Progress: Sync {
    /// A phase begins, and the one before it is over. `steps` is 0 if they are not counted.
    fn start(&self, phase: &'static str, steps: u64);
    fn advance(&self, steps: u64);
}

pub(crate) struct Silent;

impl Progress for Silent {
    fn start(&self, _: &'static str, _: u64) {}
    fn advance(&self, _: u64) {}
}
