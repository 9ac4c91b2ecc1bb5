//! What is being reviewed, and when each folder is looked at next.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::reviewer::Task;

/// An idle server looks at the disk after so many times what that takes, and no sooner than this.
const IDLE_PAUSE: u32 = 50;
pub(super) const SHORTEST_IDLE_PAUSE: Duration = Duration::from_millis(1500);
/// The same where the editor has told of a change, as it may do all through a build.
const TOLD_PAUSE: u32 = 4;

pub(super) struct Schedule {
    /// Grows with every edit and every change on disk.
    pub generation: u64,
    pub last_edit: Instant,
    pub running: Option<Running>,
}

pub(super) struct Running {
    pub task: Task,
    pub folder: PathBuf,
    pub generation: u64,
    pub is_cancelled: Arc<AtomicBool>,
}

/// When a folder is to be looked at.
pub(super) struct Watch {
    pub is_prepared: bool,
    pub must_list: bool,
    pub looked: Instant,
    pub listing_takes: Duration,
}

impl Watch {
    pub fn new() -> Watch {
        let (looked, listing_takes) = (Instant::now(), Duration::ZERO);
        Watch { is_prepared: false, must_list: false, looked, listing_takes }
    }

    pub fn next_look(&self) -> Instant {
        let pause = match self.must_list {
            true => TOLD_PAUSE * self.listing_takes,
            false => SHORTEST_IDLE_PAUSE.max(IDLE_PAUSE * self.listing_takes),
        };
        self.looked + pause
    }
}

impl Schedule {
    /// Cancels a review that is now of no use, and gives the new generation.
    pub fn note_edit(&mut self) -> u64 {
        let reviews = self.running.iter().filter(|running| matches!(running.task, Task::Review(_)));
        reviews.for_each(|running| running.is_cancelled.store(true, Relaxed));
        (self.generation, self.last_edit) = (self.generation + 1, Instant::now());
        self.generation
    }
}
