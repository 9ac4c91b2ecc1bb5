//! The commits of a range, each with the files that it edited.

use std::path::PathBuf;

use itertools::Itertools;
use rayon::prelude::*;

use super::log::{LOG, PathChange, RAW, raw_commits};
use super::{Git, ObjectId, path_from};
use crate::Error;

pub(crate) struct Revision {
    pub id: String,
    pub subject: String,
    /// Each with its blob before and after.
    pub edited: Vec<(PathBuf, [ObjectId; 2])>,
    pub added: Vec<PathBuf>,
    /// Whether git cannot tell what it edited, as in a treeless clone.
    pub lacks_trees: bool,
}

impl Git {
    /// The latest first, without merges.
    pub fn revisions(&self, range: &str, most: Option<usize>) -> Result<Vec<Revision>, Error> {
        self.log(range, most, RAW).or_else(|_| {
            let commits = self.log(range, most, &["--no-patch"]).map_err(|cause| {
                let remedy = self.remedy_for_unknown_name();
                Error::new(format!(
                    "cannot list the commits of `{range}`; {remedy}. The cause: {cause}"
                ))
            })?;
            // One missing tree ends git's whole log, so each commit is asked about by itself.
            let with_edits = |commit: Revision| {
                let read = self.log(&commit.id, Some(1), RAW).ok().and_then(|mut one| one.pop());
                read.unwrap_or(Revision { lacks_trees: true, ..commit })
            };
            Ok(commits.into_par_iter().map(with_edits).collect())
        })
    }

    /// The last commit of a range, be it a merge.
    pub fn tip_of(&self, range: &str) -> Result<Option<String>, Error> {
        Ok(self.lines(&["rev-list", "--date-order", "-1", "--end-of-options", range, "--"])?.pop())
    }

    /// A commit's date, as in 2025-03-01, and its whole message.
    pub fn message_of(&self, commit: &str) -> Result<(String, String), Error> {
        let lines = self.lines(&[LOG, &["-1", "--format=%cs%n%B", commit, "--"]].concat())?;
        let mut lines = lines.into_iter();
        Ok((lines.next().unwrap_or_default(), lines.join("\n")))
    }

    fn log(&self, range: &str, most: Option<usize>, diff: &[&str]) -> Result<Vec<Revision>, Error> {
        let count = format!("--max-count={}", most.map_or(-1, |most| most as isize));
        let options = [&count, "--no-merges", "--date-order", "-z", "--format=%x00%H %s"];
        let log =
            self.demand(&[LOG, diff, &options, &["--end-of-options", range, "--"]].concat())?;
        let commits = raw_commits(&log).into_iter();
        Ok(commits.filter_map(|(header, changes)| Revision::of(header, &changes)).collect())
    }
}

impl Revision {
    fn of(header: &[u8], changes: &[PathChange]) -> Option<Revision> {
        let header = String::from_utf8_lossy(header);
        let (id, subject) = header.split_once(' ')?;
        let edited = changes.iter().filter(|change| change.is_edit).filter_map(|change| {
            let blobs = [change.before?, change.after?].map(|id| ObjectId(id.into()));
            Some((path_from(change.path), blobs))
        });
        let added = changes.iter().filter(|change| change.before.is_none());
        Some(Revision {
            id: id.into(),
            subject: subject.into(),
            edited: edited.collect(),
            added: added.map(|change| path_from(change.path)).collect(),
            lacks_trees: false,
        })
    }
}
