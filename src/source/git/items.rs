//! Lists the files of the index or of a commit, and tells which have changed on disk.

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Git, ObjectId, fields, path_from};
use crate::Error;

/// A regular file of a tree or of the index.
pub(crate) struct Item {
    pub path: PathBuf,
    pub id: ObjectId,
    pub is_unmerged: bool,
    /// A sparse checkout leaves it out of the work tree.
    pub is_sparse: bool,
    /// Git has been told not to look at the file on disk.
    is_unwatched: bool,
}

impl Git {
    pub fn index(&self) -> Result<Vec<Item>, Error> {
        self.items(&["ls-files", "--stage", "-v", "-z"])
    }

    pub fn tree(&self, commit: &str) -> Result<Vec<Item>, Error> {
        self.items(&["ls-tree", "-r", "-z", "--full-tree", commit])
    }

    fn items(&self, arguments: &[&str]) -> Result<Vec<Item>, Error> {
        let item = |record: &[u8]| {
            let tab = memchr::memchr(b'\t', record)?;
            let words: Vec<&str> = str::from_utf8(&record[..tab]).ok()?.split(' ').collect();
            let [tag, mode, id, stage] = match words[..] {
                [tag, mode, id, stage] => [tag, mode, id, stage],
                // A tree has no status tags and no merge stages.
                [mode, _kind, id] => ["H", mode, id, "0"],
                _ => return None,
            };
            mode.starts_with("100").then(|| Item {
                path: path_from(&record[tab + 1..]),
                id: ObjectId(id.into()),
                is_unmerged: stage != "0",
                is_sparse: tag.eq_ignore_ascii_case("S"),
                is_unwatched: tag != "H",
            })
        };
        let mut items: Vec<Item> = fields(&self.demand(arguments)?).filter_map(item).collect();
        items.dedup_by(|a, b| a.path.as_os_str() == b.path.as_os_str());
        Ok(items)
    }

    /// The paths whose staged content differs from HEAD's.
    pub fn staged_paths(&self) -> Result<Vec<PathBuf>, Error> {
        match self.commit("HEAD")? {
            Some(head) => self.paths(&["diff-index", "--cached", "--name-only", "-z", &head]),
            None => self.paths(&["ls-files", "-z"]),
        }
    }

    /// The paths whose content on disk differs from the index's. Git may run clean filters to tell.
    pub fn modified_paths(&self) -> Result<Vec<PathBuf>, Error> {
        self.paths(&["ls-files", "--modified", "-z"])
    }

    /// The blob of each file that is on disk as the index has it, line ends and filters aside.
    pub fn unmodified(&self) -> Result<&FxHashMap<PathBuf, ObjectId>, Error> {
        let find = || {
            let modified: FxHashSet<PathBuf> = self.modified_paths()?.into_iter().collect();
            let items = self.index()?.into_iter();
            let same = items.filter(|item| !item.is_unwatched && !modified.contains(&item.path));
            Ok(same.map(|item| (item.path, item.id)).collect())
        };
        self.unmodified.get_or_init(find).as_ref().map_err(Error::clone)
    }
}
