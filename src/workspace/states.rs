//! Reads two states of a repository: the code to check, and what its changed files were before.
//!
//! Whatever could hide a paste or make old code look new is an error here, not a skipped file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Workspace;
use crate::changes::{Changed, Parent};
use crate::corpus::{Corpus, Loaded, Loader, Scanned};
use crate::source::{
    Entry, Git, Item, LARGEST_SIZE_LIMIT, Listing, ObjectId, Origin, Scope, SkipReason, Skipped,
    Snapshot, is_work_tree, list_files, path_text,
};
use crate::{Changes, Error};

/// Where the code to check is.
enum Today {
    Index,
    WorkTree,
    Commit(String),
}

/// The blob of each file, by its path from the root.
type Ids = FxHashMap<String, ObjectId>;

/// The state to check, and the commits whose code is old.
fn states(git: &Git, changes: &Changes) -> Result<(Today, Vec<String>), Error> {
    Ok(match changes {
        Changes::Staged => (Today::Index, git.next_parents()?),
        Changes::Uncommitted => (Today::WorkTree, git.next_parents()?),
        Changes::Since(reference) => match git.merge_bases(reference, "HEAD")? {
            bases if bases.is_empty() => {
                return Err(Error::new(format!(
                    "`{reference}` and HEAD have no merge base; name a ref that shares history with HEAD"
                )));
            }
            bases => (Today::WorkTree, bases),
        },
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

impl Workspace<'_> {
    pub(super) fn load_changes(&self, changes: &Changes) -> Result<(Scanned, Changed), Error> {
        let (selection, progress) = (&self.options.selection, self.progress);
        progress.start("listing", 0);
        let named = self.scope()?;
        if !named.in_git() {
            let root = &named.shown_root;
            return Err(Error::new(format!(
                "--staged and --since need a git repository, and {root} is not in one"
            )));
        }
        let (scope, git) = (named.widened(), Git::for_changes(&named));
        let (today, commits) = states(&git, changes)?;
        let snapshot = match &today {
            Today::Commit(commit) => Snapshot::of_commit(&git, commit)?,
            _ => Snapshot::of_index(&git)?,
        };
        let parents = commits.iter().map(|commit| Snapshot::of_commit(&git, commit));
        let parents = parents.collect::<Result<Vec<_>, _>>()?;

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
        let head = git.commit("HEAD")?;
        let involved = commits.iter().chain(snapshot.commit.as_ref().or(head.as_ref()));
        git.fetch_missing(&involved.map(String::as_str).collect::<Vec<_>>(), || {
            let old = parents
                .iter()
                .map(|parent| parent.needed(&scope, selection, |item| differs(item, &ids)));
            let all = old.chain([snapshot.needed(&scope, selection, is_read_from_git)]);
            Ok(all.collect::<Result<Vec<_>, _>>()?.concat())
        })?;

        let mut listing = snapshot.list(&scope, selection, is_read_from_git, |_| None)?;
        if is_on_disk {
            listing.append(list_files(&scope, selection)?);
        }
        let Listing { entries, mut skipped, unsupported, warnings, unused_excludes } = listing;
        let (locked, loader) = (under_missing_filters(&entries), self.loader(&git)?);
        let mut loaded = Vec::new();
        for (file, id) in loader.load(entries, &mut skipped)? {
            if matches!(file.origin, Origin::Memory(_)) || !ids.contains_key(&file.path) {
                ids.insert(file.path.clone(), id);
            }
            loaded.push(file);
        }
        check_today(&skipped, &snapshot, &parents, &ids, &locked)?;
        progress.start("encoding", 0);
        let corpus = Corpus::of(loaded)?;

        let loader = loader.up_to(LARGEST_SIZE_LIMIT);
        let now = Now { scope: &scope, corpus: &corpus, ids: &ids, skipped: &skipped };
        let parents = parents.into_iter().map(|parent| self.load_parent(&parent, &now, &loader));
        let parents = parents.collect::<Result<Vec<_>, _>>()?;
        let files = corpus.files.iter().filter(|file| {
            !file.span.is_empty()
                && parents.iter().all(|parent| parent.after.binary_search(&file.span).is_ok())
                && (selection.paths.is_empty() || named.contains(&named.root.join(&file.path)))
                && !is_in_submodule(&file.origin, &scope)
        });
        let changed = Changed { files: files.map(|file| file.span).collect(), parents };
        let reading = loader.reading;
        drop(loader);
        Ok((
            Scanned {
                scope,
                git,
                reading,
                corpus,
                skipped,
                unsupported,
                warnings,
                unused_excludes,
            },
            changed,
        ))
    }

    fn load_parent(&self, parent: &Snapshot, now: &Now, loader: &Loader) -> Result<Parent, Error> {
        let languages = now.corpus.languages_by_path();
        // A file that is passed over today has not moved, so its old code must not vouch for a copy.
        let passed_over: FxHashSet<&str> = now.skipped.iter().map(|file| &*file.path).collect();
        let wanted =
            |item: &Item| differs(item, now.ids) && !passed_over.contains(&*path_text(&item.path));
        let known = |item: &Item| languages.get(&*path_text(&item.path)).copied();
        let entries = parent.list(now.scope, &self.options.selection, wanted, known)?.entries;

        let (locked, mut skipped) = (under_missing_filters(&entries), Vec::new());
        let before: Vec<Loaded> =
            loader.load(entries, &mut skipped)?.into_iter().map(|(file, _)| file).collect();
        if let Some(cause) = skipped.iter().find_map(|file| why_unknown(file, &locked)) {
            let commit = parent.commit.as_deref().unwrap_or_default();
            return Err(Error::new(format!(
                "cannot tell what is new, because in commit {commit:.12} {cause}"
            )));
        }
        let same = parent.items.iter().filter(|item| !differs(item, now.ids));
        let same: FxHashSet<String> = same.map(|item| path_text(&item.path)).collect();
        let after =
            now.corpus.files.iter().filter(|file| {
                !same.contains(&file.path) && !is_in_submodule(&file.origin, now.scope)
            });
        Ok(Parent::new(Corpus::of(before)?, now.corpus, after))
    }
}

/// The state to check, once it is loaded.
struct Now<'a> {
    scope: &'a Scope,
    corpus: &'a Corpus,
    ids: &'a Ids,
    skipped: &'a [Skipped],
}

fn differs(item: &Item, ids: &Ids) -> bool {
    ids.get(&path_text(&item.path)) != Some(&item.id)
}

/// A submodule's files are there to compare with, but its changes are its own business.
fn is_in_submodule(origin: &Origin, scope: &Scope) -> bool {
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

/// A tracked file has to be readable, as it may hold the original of a paste. One that is locked
/// behind a filter stops the run only if it has changed.
fn check_today(
    skipped: &[Skipped],
    today: &Snapshot,
    parents: &[Snapshot],
    ids: &Ids,
    locked: &FxHashMap<String, String>,
) -> Result<(), Error> {
    for file in skipped {
        let Some(cause) = why_unknown(file, locked) else { continue };
        let is_it = |item: &Item| item.path.starts_with(&file.path);
        let matters = match file.reason {
            SkipReason::Unreadable => today.items.iter().any(is_it),
            _ => !parents
                .iter()
                .flat_map(|parent| &parent.items)
                .any(|item| is_it(item) && !differs(item, ids)),
        };
        if matters {
            return Err(Error::new(format!("cannot tell what is new, because {cause}")));
        }
    }
    Ok(())
}
