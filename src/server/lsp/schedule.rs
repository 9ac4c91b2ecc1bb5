//! Decides what is reviewed next, and takes the result in.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use lsp_types::notification::ShowMessage;
use lsp_types::{MessageType, ShowMessageParams};

use super::documents::Document;
use super::reviewer::{Done, Job, Review, Task};
use super::state::State;
use super::wire;

/// The other open files are reviewed again once the user has paused this long.
const PAUSE: Duration = Duration::from_millis(200);
/// An idle server looks at the disk after so many times what that takes, and no sooner than this.
const IDLE_PAUSE: u32 = 50;
const SHORTEST_IDLE_PAUSE: Duration = Duration::from_millis(1500);
/// The same where the editor has told of a change, as it may do all through a build.
const TOLD_PAUSE: u32 = 4;

pub(super) struct Schedule {
    /// Grows with every edit and every change on disk.
    pub generation: u64,
    last_edit: Instant,
    running: Option<Running>,
    folders: Vec<FolderState>,
    shows_progress: bool,
    /// What the user has been told, and need not hear again.
    told: Vec<String>,
}

struct Running {
    task: Task,
    folder: usize,
    generation: u64,
    is_cancelled: Arc<AtomicBool>,
}

#[derive(Clone)]
struct FolderState {
    is_prepared: bool,
    must_list: bool,
    looked: Instant,
    listing_takes: Duration,
}

impl FolderState {
    fn next_look(&self) -> Instant {
        self.looked
            + if self.must_list {
                TOLD_PAUSE * self.listing_takes
            } else {
                SHORTEST_IDLE_PAUSE.max(IDLE_PAUSE * self.listing_takes)
            }
    }
}

impl Schedule {
    pub fn new(folders: usize, shows_progress: bool) -> Schedule {
        let folder = FolderState {
            is_prepared: false,
            must_list: false,
            looked: Instant::now(),
            listing_takes: Duration::ZERO,
        };
        Schedule {
            generation: 0,
            last_edit: Instant::now(),
            running: None,
            folders: vec![folder; folders],
            shows_progress,
            told: Vec::new(),
        }
    }

    /// Cancels a review that is now of no use, and gives the new generation.
    pub fn note_edit(&mut self) -> u64 {
        let reviews = self.running.iter().filter(|running| matches!(running.task, Task::Review(_)));
        reviews.for_each(|running| running.is_cancelled.store(true, Relaxed));
        (self.generation, self.last_edit) = (self.generation + 1, Instant::now());
        self.generation
    }

    pub fn look_at_disk(&mut self) {
        self.folders.iter_mut().for_each(|folder| folder.must_list = true);
    }

    fn tell(&mut self, typ: MessageType, text: &str) {
        let message = format!("clonefind: {text}");
        if !self.told.contains(&message) {
            wire::notify::<ShowMessage>(ShowMessageParams { typ, message: message.clone() });
            self.told.push(message);
        }
    }
}

impl State {
    fn is_stale(&self, document: &Document) -> bool {
        document.reviewed < self.schedule.generation
    }

    /// Whether a request about a file would be answered from old code.
    pub fn is_behind(&self, document: &Document) -> bool {
        self.is_stale(document) || self.schedule.folders[document.folder].must_list
    }

    fn next_task(&self) -> Option<(Task, usize)> {
        let Schedule { folders, last_edit, shows_progress, .. } = &self.schedule;
        if let Some(folder) = folders.iter().position(|folder| !folder.is_prepared) {
            return Some((Task::Prepare(*shows_progress), folder));
        }
        let is_due = |document: &Document| {
            let is_asked_about = self.is_behind(document) && self.is_asked_about(document);
            is_asked_about
                || document.reviewed < document.edited
                || (self.is_stale(document) && last_edit.elapsed() >= PAUSE)
        };
        let due = self.documents.iter().filter(|(_, document)| is_due(document));
        if let Some((path, document)) = due.max_by_key(|(_, document)| document.edited) {
            return Some((Task::Review(path.clone()), document.folder));
        }
        let mut in_use = self.documents.values().map(|document| document.folder);
        in_use
            .find(|&folder| folders[folder].next_look() <= Instant::now())
            .map(|folder| (Task::Look, folder))
    }

    pub fn next_job(&mut self) -> Option<Job> {
        let (task, folder) =
            self.next_task().filter(|_| self.schedule.running.is_none() && !self.is_shut_down)?;
        let open = self.documents.iter().filter(|(_, document)| document.folder == folder);
        let buffers =
            open.map(|(path, document)| (path.clone(), document.text.as_bytes().into())).collect();
        let must_list = std::mem::take(&mut self.schedule.folders[folder].must_list);
        // What is open may rest on what has changed.
        self.schedule.generation += u64::from(must_list && task != Task::Look);
        let (is_cancelled, generation) =
            (Arc::new(AtomicBool::new(false)), self.schedule.generation);
        self.schedule.running = Some(Running {
            task: task.clone(),
            folder,
            generation,
            is_cancelled: is_cancelled.clone(),
        });
        Some(Job { task, folder, buffers, must_list, is_cancelled })
    }

    /// How long to wait for an event before looking whether something is due.
    pub fn patience(&self) -> Duration {
        let is_idle = self.waiting.is_empty()
            && !self.documents.values().any(|document| self.is_behind(document));
        if is_idle { SHORTEST_IDLE_PAUSE / 3 } else { PAUSE / 4 }
    }

    pub fn cancel_job(&self) {
        self.schedule.running.iter().for_each(|running| running.is_cancelled.store(true, Relaxed));
    }

    pub fn finish_job(&mut self, Done { review, has_disk_changed, listing_takes }: Done) {
        let schedule = &mut self.schedule;
        let Some(Running { task, folder, generation, is_cancelled }) = schedule.running.take()
        else {
            return;
        };
        let folder = &mut schedule.folders[folder];
        folder.listing_takes = listing_takes;
        if !matches!(task, Task::Review(_)) {
            (folder.is_prepared, folder.looked) = (true, Instant::now());
        }
        // This review has seen the change on disk, and the other files' have not.
        let is_current = generation == schedule.generation;
        schedule.generation += u64::from(has_disk_changed);
        if is_cancelled.load(Relaxed) {
            return;
        }
        let review = review.unwrap_or_else(|error| {
            schedule.tell(MessageType::ERROR, &error.to_string());
            Review::default()
        });
        review.warnings.iter().for_each(|warning| schedule.tell(MessageType::WARNING, warning));
        let Task::Review(path) = task else { return };
        let Some(document) = self.documents.get_mut(&path).filter(|_| is_current) else { return };
        let is_news = document.reviewed < document.edited || document.review != review;
        (document.review, document.reviewed) = (review, schedule.generation);
        if is_news {
            self.publish(&self.documents[&path]);
        }
    }
}
