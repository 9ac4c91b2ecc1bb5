//! Decides what is reviewed next, and takes the result in.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::documents::Document;
use super::review::{Addresses, Review};
use super::reviewer::{Done, Job, Task};
use super::schedule::{Running, SHORTEST_IDLE_PAUSE};
use super::state::State;
use crate::Error;

/// The other open files are reviewed again once the user has paused this long.
const PAUSE: Duration = Duration::from_millis(200);

impl State {
    fn is_stale(&self, document: &Document) -> bool {
        document.reviewed < self.schedule.generation
    }

    /// Whether a request about a file would be answered from old code.
    pub fn is_behind(&self, file: &Path, document: &Document) -> bool {
        self.roots.of(file).is_some_and(|(_, root)| self.is_stale(document) || root.watch.must_list)
    }

    /// With its folder.
    fn next_task(&self) -> Option<(Task, &PathBuf)> {
        let unprepared = self.roots.by_path.iter().find(|(_, root)| !root.watch.is_prepared);
        if let Some((folder, _)) = unprepared {
            return Some((Task::Prepare(self.client.shows_progress()), folder));
        }
        if let Some((_, path, line)) = self.queries.waiting.front() {
            return Some((Task::Similar(path.clone(), *line), self.roots.of(path)?.0));
        }
        let is_due = |(path, document): &(&PathBuf, &Document)| {
            self.is_behind(path, document)
                && (self.is_asked_about(document)
                    || document.reviewed < document.edited
                    || (self.is_stale(document) && self.schedule.last_edit.elapsed() >= PAUSE))
        };
        let due = self.documents.iter().filter(is_due);
        if let Some((path, _)) = due.max_by_key(|(_, document)| document.edited) {
            return Some((Task::Review(path.clone()), self.roots.of(path)?.0));
        }
        let mut in_use = self.documents.keys().filter_map(|path| self.roots.of(path));
        let (folder, _) = in_use.find(|(_, root)| root.watch.next_look() <= Instant::now())?;
        Some((Task::Look, folder))
    }

    /// The texts of a folder's open files. That of a file which was moved would look like a copy of it.
    fn buffers_in(&mut self, folder: &Path) -> BTreeMap<PathBuf, Arc<[u8]>> {
        let mut buffers = BTreeMap::new();
        for (path, document) in &mut self.documents {
            if self.roots.of(path).is_some_and(|(own, _)| own == folder) {
                let has_file = path.exists();
                document.had_file |= has_file;
                if has_file || !document.had_file {
                    buffers.insert(path.clone(), document.text.as_bytes().into());
                }
            }
        }
        buffers
    }

    pub fn next_job(&mut self) -> Option<Job> {
        if self.schedule.running.is_some() {
            return None;
        }
        let is_astray = |(_, path, _): &(_, PathBuf, _)| self.roots.of(path).is_none();
        while self.queries.waiting.front().is_some_and(is_astray) {
            self.queries.answer_first(
                Err(Error::new("the file's folder is no longer served")),
                &self.client,
            );
        }
        let (task, folder) = self.next_task().filter(|_| !self.is_shut_down)?;
        let folder = folder.clone();
        let buffers = self.buffers_in(&folder);
        let root = self.roots.by_path.get_mut(&folder)?;
        let must_list = std::mem::take(&mut root.watch.must_list);
        // What is open may rest on what has changed.
        self.schedule.generation += u64::from(must_list && task != Task::Look);
        let (is_cancelled, reviewer) = (Arc::<AtomicBool>::default(), root.reviewer.clone());
        let addresses = Addresses {
            open: self
                .documents
                .iter()
                .map(|(path, open)| (path.clone(), open.uri.clone()))
                .collect(),
            real_folder: folder.clone(),
            named_folder: root.named.clone(),
            unit: self.unit,
        };
        let job = Job { task: task.clone(), reviewer, buffers, addresses, must_list, is_cancelled };
        let (generation, is_cancelled) = (self.schedule.generation, job.is_cancelled.clone());
        self.schedule.running = Some(Running { task, folder, generation, is_cancelled });
        Some(job)
    }

    /// How long to wait for an event before looking whether something is due.
    pub fn patience(&self) -> Duration {
        let is_idle = self.waiting.is_empty()
            && !self.documents.iter().any(|(path, document)| self.is_behind(path, document));
        if is_idle { SHORTEST_IDLE_PAUSE / 3 } else { PAUSE / 4 }
    }

    pub fn cancel_job(&self) {
        self.schedule.running.iter().for_each(|running| running.is_cancelled.store(true, Relaxed));
    }

    pub fn finish_job(&mut self, Done { review, has_disk_changed, listing_takes }: Done) {
        let Some(Running { task, folder, generation, is_cancelled }) = self.schedule.running.take()
        else {
            return;
        };
        if let Task::Similar(..) = task {
            self.schedule.generation += u64::from(has_disk_changed);
            return self.queries.answer_first(review.map(|review| review.similar), &self.client);
        }
        let schedule = &mut self.schedule;
        let Some(root) = self.roots.by_path.get_mut(&folder) else { return };
        root.watch.listing_takes = listing_takes;
        if !matches!(task, Task::Review(_)) {
            (root.watch.is_prepared, root.watch.looked) = (true, Instant::now());
        }
        // This review has seen the change on disk, and the other files' have not.
        let is_current = generation == schedule.generation;
        schedule.generation += u64::from(has_disk_changed);
        if is_cancelled.load(Relaxed) {
            return;
        }
        review.as_ref().err().into_iter().for_each(|error| root.told.failure(error));
        let Task::Review(path) = task else { return };
        if let Ok(Review { warnings, .. }) = &review {
            root.told.review(&path, warnings, |file| self.documents.contains_key(file));
        }
        let review = review.unwrap_or_default();
        let Some(document) = self.documents.get_mut(&path).filter(|_| is_current) else { return };
        let is_news = document.reviewed < document.edited || document.review != review;
        (document.review, document.reviewed) = (review, schedule.generation);
        if is_news {
            document.publish();
        }
    }
}
