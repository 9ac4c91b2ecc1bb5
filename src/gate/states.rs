//! Lists two states of a repository: the code to check, and what its changed files were before.
//!
//! Whatever could hide a paste or make old code look new is an error here, not a skipped file.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::{Corpus, Loaded, Loader};
use crate::source::{
    DEEPEN, Entry, Git, Item, Listing, ObjectId, Origin, Scope, SkipReason, Skipped, Snapshot,
    is_work_tree, list_files, path_str, path_text,
};
use crate::{Changes, Error, Options, Selection};

/// Where the code to check is.
enum Today {
    Index,
    WorkTree,
    Commit(String),
}

/// Blobs, by the paths of their files from the root.
type Ids = FxHashMap<String, ObjectId>;

/// What git has of the state to check, and of the commits whose code is old.
pub(crate) struct States {
    today: Snapshot,
    parents: Vec<Snapshot>,
    /// Today's, where they are known without reading the file.
    ids: Ids,
    /// The files that some parent lacks, as far as `ids` tells.
    changed: FxHashSet<String>,
}

/// A parent's version of the files that have since been changed or removed.
pub(crate) struct Before {
    pub corpus: Arc<Corpus>,
    /// Today's files whose bytes it lacks.
    pub lacks: FxHashSet<String>,
}

/// The state to check, and the commits whose code is old.
fn states(git: &Git, changes: &Changes) -> Result<(Today, Vec<String>), Error> {
    Ok(match changes {
        Changes::Staged => (Today::Index, git.next_parents()?),
        Changes::Uncommitted => (Today::WorkTree, git.next_parents()?),
        Changes::Since(reference) => {
            let bases = git.merge_bases(reference, "HEAD")?;
            if bases.is_empty() {
                return Err(Error::new(format!(
                    "`{reference}` and HEAD have no merge base; name a ref that shares history with HEAD"
                )));
            }
            (Today::WorkTree, bases)
        }
        Changes::Between(reference, tip) => {
            let bases = git.merge_bases(reference, tip)?;
            let old = if bases.is_empty() { vec![git.resolve(reference)?] } else { bases };
            (Today::Commit(git.resolve(tip)?), old)
        }
        Changes::Pushed { tip, replaced } => {
            let tip = git.resolve(tip)?;
            let old = git.published_parents(&tip, replaced.as_deref())?;
            (Today::Commit(tip), old)
        }
    })
}

/// A warning if a shallow clone may have made `old` commits older than they should be.
fn doubt_about_history(
    git: &Git,
    changes: &Changes,
    old: &[String],
) -> Result<Option<String>, Error> {
    let base_of = |reference, tip| {
        (vec![reference, tip], format!("the merge base of `{reference}` and {tip}"))
    };
    let (tips, what) = match changes {
        Changes::Staged | Changes::Uncommitted => return Ok(None),
        Changes::Since(reference) => base_of(reference.as_str(), "HEAD"),
        Changes::Between(reference, tip) => base_of(reference, tip),
        Changes::Pushed { tip, .. } => (vec![&**tip], format!("what the remote has of {tip}")),
    };
    let warning = format!("missing history may hide {what}, so old code may look new; {DEEPEN}");
    Ok(git.may_hide_base(&tips, old)?.then_some(warning))
}

impl States {
    /// Also lists today's files.
    pub fn list(
        git: &Arc<Git>,
        scope: &Scope,
        changes: &Changes,
        options: &Options,
    ) -> Result<(States, Listing), Error> {
        let Options { selection, is_confined, .. } = options;
        let (today, commits) = states(git, changes)?;
        let (snapshot, parents) = rayon::join(
            || match &today {
                Today::Commit(commit) => Snapshot::of_commit(git, commit),
                _ => Snapshot::of_index(git),
            },
            || commits.iter().map(|commit| Snapshot::of_commit(git, commit)).try_collect(),
        );
        let (mut snapshot, mut parents): (_, Vec<_>) = (snapshot?, parents?);
        if *is_confined {
            parents.iter_mut().chain([&mut snapshot]).for_each(|state| state.confine_to(scope));
        }

        // A sparse checkout has part of its work tree only in the index.
        let is_on_disk = matches!(today, Today::WorkTree);
        let is_read_from_git = |item: &Item| {
            !is_on_disk
                || (item.is_sparse && scope.root.join(&item.path).symlink_metadata().is_err())
        };
        let from_git =
            snapshot.items.iter().filter(|item| is_read_from_git(item) && !item.is_unmerged);
        let mut ids: Ids = from_git.map(|item| (path_text(&item.path), item.id.clone())).collect();
        if is_on_disk {
            ids.extend(git.unmodified()?.iter().map(|(path, id)| (path_text(path), id.clone())));
        }
        if git.is_partial_clone() {
            let (head, mut needed) = (git.commit("HEAD")?, Vec::new());
            for parent in &parents {
                needed.extend(parent.needed(scope, selection, |item| differs(item, &ids))?);
            }
            needed.extend(snapshot.needed(scope, selection, is_read_from_git)?);
            let involved = commits.iter().chain(snapshot.commit.as_ref().or(head.as_ref()));
            git.fetch_missing(&involved.map(String::as_str).collect_vec(), needed)?;
        }

        let mut listing = snapshot.list(scope, selection, is_read_from_git, |_| None)?;
        if is_on_disk {
            listing.append(list_files(scope, git, selection)?);
        }
        listing.warnings.extend(doubt_about_history(git, changes, &commits)?);
        let changed = changed_paths(&listing, &parents, &ids, scope);
        Ok((States { today: snapshot, parents, ids, changed }, listing))
    }
}

fn changed_paths(
    listing: &Listing,
    parents: &[Snapshot],
    ids: &Ids,
    scope: &Scope,
) -> FxHashSet<String> {
    let mut same = FxHashMap::with_capacity_and_hasher(ids.len(), Default::default());
    for item in parents.iter().flat_map(|parent| &parent.items).filter(|item| !differs(item, ids)) {
        *same.entry(path_str(&item.path)).or_insert(0) += 1;
    }
    let is_changed = |path: &&String| same.get(path.as_str()) != Some(&parents.len());
    let read = listing
        .entries
        .iter()
        .filter(|entry| is_changed(&&entry.path) && !is_in_submodule(&entry.origin, scope));
    let is_own_file = |path: &&String| {
        let whole = scope.root.join(path);
        !whole.is_dir() && !is_in_submodule(&Origin::Disk(whole), scope)
    };
    let skipped =
        listing.skipped.iter().map(|file| &file.path).filter(is_changed).filter(is_own_file);
    read.map(|entry| &entry.path).chain(skipped).cloned().collect()
}

impl States {
    pub fn parent_commits(&self) -> impl Iterator<Item = &str> {
        self.parents.iter().filter_map(|parent| parent.commit.as_deref())
    }

    pub fn may_have_changed(&self, entry: &Entry) -> bool {
        matches!(entry.origin, Origin::Memory(_)) || self.differs_from_parent(&entry.path)
    }

    pub fn differs_from_parent(&self, path: &str) -> bool {
        self.changed.contains(path)
    }

    /// Source or not, and excluded or not.
    pub fn changed_tracked_files(&self) -> impl Iterator<Item = &Path> {
        let old = self
            .parents
            .iter()
            .flat_map(|parent| &parent.items)
            .filter(|item| !differs(item, &self.ids));
        let same = FxHashSet::from_iter(old.map(|item| &item.path));
        self.today
            .items
            .iter()
            .map(|item| &item.path)
            .filter(move |path| !same.contains(path))
            .map(|path| &**path)
    }

    /// A file's bytes in the first parent.
    pub fn earlier_version(&self, path: &Path, git: &Git) -> Option<Vec<u8>> {
        let item = self
            .parents
            .first()?
            .items
            .iter()
            .find(|item| item.path.as_os_str() == path.as_os_str())?;
        git.read_blob(&item.id, u64::MAX).ok()?.ok()
    }

    /// `loaded` are the files that may have changed.
    pub fn load_parents(
        &self,
        scope: &Scope,
        selection: &Selection,
        loaded: &[(Loaded, ObjectId)],
        skipped: &[Skipped],
        loader: &Loader,
    ) -> Result<Vec<Before>, Error> {
        let read: FxHashMap<&str, &(Loaded, ObjectId)> =
            loaded.iter().map(|file| (&*file.0.path, file)).collect();
        let id_of = |path: &str| match read.get(path) {
            Some((file, id)) if matches!(file.origin, Origin::Memory(_)) => Some(id),
            file => self.ids.get(path).or(file.map(|(_, id)| id)),
        };
        // A file that is passed over today has not moved, so its old code must not vouch for a copy.
        let passed_over: FxHashSet<&str> = skipped.iter().map(|file| &*file.path).collect();
        let load = |parent: &Snapshot| {
            let mut lacks: FxHashSet<String> = read.keys().map(|&path| path.into()).collect();
            let mut replaced = FxHashSet::default();
            for item in &parent.items {
                let path = path_str(&item.path);
                if id_of(&path) == Some(&item.id) {
                    lacks.remove(&*path);
                } else if !passed_over.contains(&*path) {
                    replaced.insert(item.path.as_os_str());
                }
            }
            let wanted = |item: &Item| replaced.contains(item.path.as_os_str());
            let known =
                |item: &Item| read.get(&*path_str(&item.path)).map(|(file, _)| file.language);
            let entries = parent.list(scope, selection, wanted, known)?.entries;
            Ok(Before { corpus: load_parent(parent, entries, loader)?.into(), lacks })
        };
        self.parents.iter().map(load).collect()
    }

    /// A tracked file has to be readable, as it may hold the original of a paste. One that is locked
    /// behind a filter stops the run only if it has changed.
    pub fn check_skipped(&self, entries: &[Entry], skipped: &[Skipped]) -> Result<(), Error> {
        let locked = under_missing_filters(entries);
        for file in skipped {
            let Some(cause) = why_unknown(file, &locked) else { continue };
            let is_it = |item: &Item| item.path.starts_with(&file.path);
            let mut old = self.parents.iter().flat_map(|parent| &parent.items);
            let matters = match file.reason {
                SkipReason::Unreadable => self.today.items.iter().any(is_it),
                _ => !old.any(|item| is_it(item) && !differs(item, &self.ids)),
            };
            if matters {
                return Err(Error::new(format!("cannot tell what is new, because {cause}")));
            }
        }
        Ok(())
    }
}

fn load_parent(parent: &Snapshot, entries: Vec<Entry>, loader: &Loader) -> Result<Corpus, Error> {
    let (locked, mut skipped) = (under_missing_filters(&entries), Vec::new());
    let before = loader.load(entries, &mut skipped)?;
    if let Some(cause) = skipped.iter().find_map(|file| why_unknown(file, &locked)) {
        let commit = parent.commit.as_deref().unwrap_or_default();
        return Err(Error::new(format!(
            "cannot tell what is new, because in commit {commit:.12} {cause}"
        )));
    }
    Corpus::of(before)
}

fn differs(item: &Item, ids: &Ids) -> bool {
    ids.get(&*path_str(&item.path)) != Some(&item.id)
}

/// A submodule's files are there to compare with, but its changes are its own business.
pub(crate) fn is_in_submodule(origin: &Origin, scope: &Scope) -> bool {
    let Origin::Disk(path) = origin else { return false };
    path.ancestors().skip(1).take_while(|folder| *folder != scope.root).any(is_work_tree)
}

fn under_missing_filters(entries: &[Entry]) -> FxHashMap<String, String> {
    entries
        .iter()
        .filter_map(|entry| Some((entry.path.clone(), entry.missing_filter.clone()?)))
        .collect()
}

/// Why the code of a skipped file is unknown, as opposed to left out on purpose.
fn why_unknown(file: &Skipped, locked: &FxHashMap<String, String>) -> Option<String> {
    let Skipped { path, reason, detail } = file;
    match (reason, locked.get(path)) {
        (SkipReason::Unreadable, _) => {
            Some(format!("{path} cannot be read: {}", detail.as_deref()?))
        }
        (SkipReason::Binary, Some(filter)) => Some(format!(
            "{path} is stored through the filter `{filter}`, which is not set up here; set it up, or exclude the file"
        )),
        _ => None,
    }
}
