//! A tree that has been listed, and not yet read.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Error;
use crate::corpus::{Corpus, Loaded, Loader, Parsers, Reading, Scanned, Workspace};
use crate::find::index::load_chosen;
use crate::gate::States;
use crate::source::{
    Entry, Git, Listing, Origin, Scope, Skipped, files_of, languages_read, list_files, path_text,
};
use crate::syntax::Language;

/// A server keeps it for as long as the disk does not change.
pub(crate) struct Tree {
    pub scope: Scope,
    /// The paths that the user named. Changes are compared with all of the repository.
    pub(super) named: Scope,
    pub(super) git: Arc<Git>,
    pub(super) listing: Listing,
    pub(super) states: Option<States>,
    parsers: Arc<Parsers>,
}

impl Tree {
    pub fn list(workspace: Workspace) -> Result<Tree, Error> {
        workspace.progress.start("listing", 0);
        let (options, named) = (workspace.options, workspace.scope()?);
        let Some(changes) = &options.changes else {
            let tree = Tree::empty(named);
            let listing = list_files(&tree.scope, &tree.git, &options.selection)?;
            let is_empty = listing.entries.is_empty() && listing.skipped.is_empty();
            return match is_empty && !options.selection.allow_empty {
                true => Err(nothing_to_scan(&listing)),
                false => Ok(Tree { listing, ..tree }),
            };
        };
        if !named.in_git() {
            return Err(named.unmet("--staged and --since need a git repository"));
        }
        let (scope, git) = match options.is_confined {
            true => (named.clone(), Arc::new(Git::for_server(&named))),
            false => (named.widened(), Arc::new(Git::for_changes(&named))),
        };
        let (states, listing) = States::list(&git, &scope, changes, options)?;
        Ok(Tree { scope, named, git, listing, states: Some(states), parsers: Arc::default() })
    }

    /// Without files, or changes to compare.
    pub(super) fn empty(scope: Scope) -> Tree {
        let (named, git, listing) = (scope.clone(), Git::new(&scope).into(), Listing::default());
        Tree { scope, named, git, listing, states: None, parsers: Arc::default() }
    }

    /// Whether a path from the root is, or lies under, one that the user named.
    pub(super) fn is_named(&self, path: &str) -> bool {
        self.named.contains(&self.named.root.join(path))
    }

    pub(super) fn loader<'a>(&'a self, workspace: Workspace<'a>) -> Result<Loader<'a>, Error> {
        let mut loader = workspace.loader(&self.git)?;
        loader.parsers = self.parsers.clone();
        Ok(loader)
    }

    /// The buffers may have been edited since the tree was listed.
    pub(super) fn entries(&self, workspace: Workspace) -> Vec<Entry> {
        let (scope, mut entries) = (&self.scope, self.listing.entries.clone());
        let buffers = workspace.options.selection.buffers.iter();
        let buffers: FxHashMap<String, _> = buffers
            .filter_map(|(file, bytes)| {
                Some((path_text(scope.relative(&scope.resolve(file)?)), bytes))
            })
            .collect();
        for entry in entries.iter_mut().filter(|entry| matches!(entry.origin, Origin::Memory(_))) {
            if let Some(&bytes) = buffers.get(&entry.path) {
                entry.origin = Origin::Memory(bytes.clone());
            }
        }
        entries
    }

    /// Reads all files that are `wanted`.
    pub(super) fn load(
        &self,
        workspace: Workspace,
        wanted: impl Fn(&Entry) -> bool,
        assemble: impl FnOnce(Vec<Loaded>) -> Result<Corpus, Error>,
    ) -> Result<Scanned, Error> {
        let (mut entries, mut skipped) = (self.entries(workspace), self.listing.skipped.clone());
        entries.retain(wanted);
        // The workers end with this loader, and so free their memory for the search.
        let loaded = workspace.loader(&self.git)?.load(entries, &mut skipped)?;
        workspace.progress.start("encoding", 0);
        let scanned = self.scanned(workspace, assemble(loaded)?, skipped)?;
        Ok(Scanned { languages: languages_read(&workspace.options.selection)?, ..scanned })
    }

    /// Writes what the index lacks.
    pub fn prepare(&self, workspace: Workspace) -> Result<(), Error> {
        load_chosen(&self.loader(workspace)?, &self.listing.entries, &[], &mut Vec::new()).map(drop)
    }

    /// It has no `languages`. Only a baseline needs those, and it is written when all files are read.
    pub(super) fn scanned(
        &self,
        workspace: Workspace,
        corpus: Corpus,
        skipped: Vec<Skipped>,
    ) -> Result<Scanned, Error> {
        let Listing { unsupported, warnings, unused_excludes, .. } = &self.listing;
        Ok(Scanned {
            scope: self.scope.clone(),
            git: self.git.clone(),
            reading: Reading::of(&workspace.options.selection)?,
            corpus,
            skipped,
            unsupported: unsupported.clone(),
            languages: Default::default(),
            warnings: warnings.clone(),
            notes: Vec::new(),
            unused_excludes: unused_excludes.clone(),
        })
    }
}

/// Another listing hashes the same if no file on disk and no parent has changed.
impl Hash for Tree {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.listing.entries.iter().for_each(|entry| (&entry.path, entry.stamp).hash(hasher));
        self.states.iter().flat_map(States::parent_commits).for_each(|commit| commit.hash(hasher));
    }
}

fn nothing_to_scan(listing: &Listing) -> Error {
    let others: Vec<String> =
        listing.unsupported.iter().map(|(extension, count)| files_of(extension, *count)).collect();
    let is_optional = |extension: &String| Language::for_extension(extension).is_some();
    let hint = if others.is_empty() {
        "check the path, --exclude, and whether git ignores the files (--no-ignore)".into()
    } else if listing.unsupported.keys().any(is_optional) {
        format!("found only {}, some of which `--languages all` reads", others.join(", "))
    } else {
        format!("found only {}", others.join(", "))
    };
    let hint = listing.warnings.first().unwrap_or(&hint);
    Error::new(format!(
        "no supported source files to scan; {hint}. Supported languages: {}",
        Language::names()
    ))
}
