//! The commits of a range, each with the files that it changed.

use itertools::Itertools;

use super::log::{LOG, PathChange, RAW, raw_commits};
use super::{Git, ObjectId, path_from};
use crate::Error;
use crate::source::path_text;

pub(crate) struct Revision {
    pub id: String,
    pub parents: Vec<String>,
    /// As in 2025-03-01.
    pub date: String,
    pub subject: String,
    pub message: String,
    /// Against its first parent.
    pub changes: Vec<FileChange>,
}

/// A file that is added has no version before, and one that is renamed has two paths.
#[derive(Clone)]
pub(crate) struct FileChange {
    pub before: Option<Stored>,
    pub after: Option<Stored>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Stored {
    pub path: String,
    pub id: ObjectId,
}

impl Git {
    /// Each after its parents.
    pub fn revisions(&self, range: &str) -> Result<Vec<Revision>, Error> {
        let range = ["--end-of-options", range, "--"];
        self.demand(&[&["rev-list", "-1"], &range[..]].concat()).map_err(|cause| {
            let (range, remedy) = (range[1], self.remedy_for_unknown_name());
            Error::new(format!(
                "cannot list the commits of `{range}`; {remedy}. The cause: {cause}"
            ))
        })?;
        let settings = ["log.showRoot=true", "diff.relative=false", "log.diffMerges=first-parent"];
        let settings = settings.map(|setting| ["-c", setting]);
        let format = "--format=%x00%H%n%P%n%cs%n%s%n%B";
        let log = |renames: &str| {
            let options = [renames, "-m", "--topo-order", "--reverse", "-z", format];
            self.demand(&[settings.as_flattened(), LOG, RAW, &options, &range].concat())
        };
        // To find edited renames git reads files, and may lack one that nothing here needs.
        let log = log("-M").or_else(|_| log("-M100%"))?;
        let commits = raw_commits(&log).into_iter();
        Ok(commits.filter_map(|(header, changes)| Revision::of(header, &changes)).collect())
    }

    /// Fails if a partial clone lacks a tree or a file of a range.
    pub fn check_objects(&self, range: &str) -> Result<(), Error> {
        self.demand(&["rev-list", "--objects", "--quiet", "--end-of-options", range, "--"])
            .map(drop)
    }
}

impl Revision {
    fn of(header: &[u8], changes: &[PathChange]) -> Option<Revision> {
        let header = String::from_utf8_lossy(header);
        let (id, parents, date, subject, message) =
            header.splitn(5, '\n').map(String::from).next_tuple()?;
        let stored = |path: &[u8], id: Option<&str>| {
            Some(Stored { path: path_text(&path_from(path)), id: ObjectId(id?.into()) })
        };
        let changes = changes.iter().filter(|change| change.is_regular).map(|change| FileChange {
            before: stored(change.earlier_path, change.before),
            after: stored(change.path, change.after),
        });
        let parents = parents.split_whitespace().map(String::from).collect();
        Some(Revision { id, parents, date, subject, message, changes: changes.collect() })
    }
}
