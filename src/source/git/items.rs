//! Lists the files of the index or of a commit, and tells which have changed on disk.

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Git, ObjectId, path_from};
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
        self.items(&["ls-files", "--stage", "-v", "-z"], |fields| match *fields {
            [tag, mode, id, stage] => Some([tag, mode, id, stage]),
            _ => None,
        })
    }

    pub fn tree(&self, commit: &str) -> Result<Vec<Item>, Error> {
        self.items(&["ls-tree", "-r", "-z", "--full-tree", commit], |fields| match *fields {
            [mode, _, id] => Some(["H", mode, id, "0"]),
            _ => None,
        })
    }

    /// `pick` gives a record's status tag, mode, id and merge stage.
    fn items(
        &self,
        arguments: &[&str],
        pick: for<'a> fn(&[&'a str]) -> Option<[&'a str; 4]>,
    ) -> Result<Vec<Item>, Error> {
        let item = |record: &[u8]| {
            let tab = memchr::memchr(b'\t', record)?;
            let fields: Vec<&str> = std::str::from_utf8(&record[..tab]).ok()?.split(' ').collect();
            let [tag, mode, id, stage] = pick(&fields)?;
            mode.starts_with("100").then(|| Item {
                path: path_from(&record[tab + 1..]),
                id: ObjectId(id.into()),
                is_unmerged: stage != "0",
                is_sparse: tag.eq_ignore_ascii_case("S"),
                is_unwatched: tag != "H",
            })
        };
        let output = self.demand(arguments)?;
        let mut items: Vec<Item> = output.split(|&byte| byte == 0).filter_map(item).collect();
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
