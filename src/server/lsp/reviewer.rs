//! The thread that reviews open files, and keeps the listing of each folder up to date.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxBuildHasher;

use super::messages::warn;
use super::progress::Reporter;
use super::review::{Addresses, Review};
use crate::corpus::Workspace;
use crate::jobs::{self, Sought, Tree, USUAL_SIMILAR};
use crate::progress::{Progress, Silent};
use crate::report::Report;
use crate::server::Folder;
use crate::source::{Stamp, path_text};
use crate::{Error, Options};

/// While the user types, the disk is looked at after so many times what that takes.
const BUSY_PAUSE: u32 = 10;

pub(super) struct Job {
    pub task: Task,
    pub reviewer: Arc<Mutex<Reviewer>>,
    /// All of the folder's open files.
    pub buffers: BTreeMap<PathBuf, Arc<[u8]>>,
    pub addresses: Addresses,
    /// Whether the editor has told of a change on disk.
    pub must_list: bool,
    pub is_cancelled: Arc<AtomicBool>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Task {
    /// Fills the index, and tells whether to show its progress.
    Prepare(bool),
    Review(PathBuf),
    /// The functions like the one on a line, which counts from 1.
    Similar(PathBuf, u32),
    /// Only looks whether the disk has changed.
    Look,
}

pub(super) struct Done {
    pub review: Result<Review, Error>,
    pub has_disk_changed: bool,
    pub listing_takes: Duration,
}

pub(super) struct Reviewer {
    folder: Folder,
    listed: Option<Listed>,
    /// Of the last listing, and of the config and baseline.
    fingerprint: Option<u64>,
    has_disk_changed: bool,
    listing_takes: Duration,
}

struct Listed {
    options: Options,
    tree: Tree,
    at: Instant,
}

impl Reviewer {
    pub fn new(folder: Folder) -> Reviewer {
        Reviewer {
            folder,
            listed: None,
            fingerprint: None,
            has_disk_changed: false,
            listing_takes: Duration::ZERO,
        }
    }

    pub fn work(&mut self, job: &Job) -> Done {
        let is_current = |listed: &Listed| {
            matches!(job.task, Task::Review(_))
                && !job.must_list
                && listed.at.elapsed() < BUSY_PAUSE * self.listing_takes
                && listed.options.selection.buffers.keys().eq(job.buffers.keys())
        };
        self.listed = self.listed.take().filter(is_current);
        let is_reused = self.listed.is_some();
        let mut review = self.run(job);
        // A file may have gone since the listing.
        if review.is_err() && is_reused && !Silent(&job.is_cancelled).is_cancelled() {
            self.listed = None;
            review = self.run(job);
        }
        let has_disk_changed = std::mem::take(&mut self.has_disk_changed);
        Done { review, has_disk_changed, listing_takes: self.listing_takes }
    }

    fn run(&mut self, job: &Job) -> Result<Review, Error> {
        let listed = match self.listed.take() {
            Some(listed) => listed,
            None => self.list(job)?,
        };
        let Listed { options, tree, .. } = self.listed.insert(listed);
        options.selection.buffers = job.buffers.clone();
        let workspace =
            Workspace { options, folder: &self.folder.path, progress: &Silent(&job.is_cancelled) };
        let from_root = |file| path_text(tree.scope.relative(file));
        let report = |job: jobs::Job| job.run_on(tree, workspace).map(Report::of);
        match &job.task {
            Task::Prepare(true) => tree.prepare(Workspace {
                progress: &Reporter::begin(&job.is_cancelled),
                ..workspace
            })?,
            Task::Prepare(false) => tree.prepare(workspace)?,
            Task::Look => {}
            Task::Review(file) => {
                let path = &from_root(file);
                return Ok(Review::of_file(
                    &report(jobs::Job::Review(path))?,
                    path,
                    &job.addresses,
                ));
            }
            Task::Similar(file, line) => {
                let path = &from_root(file);
                let similar = jobs::Job::Similar(Sought::Line(path, *line), USUAL_SIMILAR);
                return Ok(Review::of_similar(&report(similar)?, &job.addresses));
            }
        }
        Ok(Review::default())
    }

    fn list(&mut self, job: &Job) -> Result<Listed, Error> {
        let (began, mut fingerprint) = (Instant::now(), None);
        let listed = self.folder.options().and_then(|mut options| {
            let folder = &self.folder.path;
            options.changes = self.folder.uncommitted()?;
            let baseline = options.baseline.as_ref().and_then(|it| folder.join(it).metadata().ok());
            let rules =
                FxBuildHasher.hash_one((format!("{options:?}"), baseline.as_ref().map(Stamp::of)));
            options.selection.buffers = job.buffers.clone();
            let progress = &Silent(&job.is_cancelled);
            let tree = Tree::list(Workspace { options: &options, folder, progress })?;
            fingerprint = Some(FxBuildHasher.hash_one((rules, &tree)));
            Ok(Listed { options, tree, at: Instant::now() })
        });
        self.folder.notice.take().iter().for_each(|notice| warn(notice));
        self.has_disk_changed |= self.fingerprint != fingerprint;
        (self.fingerprint, self.listing_takes) = (fingerprint, began.elapsed());
        listed
    }
}
