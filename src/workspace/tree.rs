//! A tree that has been listed, and the loading of just those files that bear on a part of it.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Workspace;
use super::states::{Before, States, is_in_submodule};
use super::unsearched::{blind_spots, note_left_out, warn_of_skipped};
use crate::Error;
use crate::bugs::twins::Changeset;
use crate::changes::{Changed, Parent};
use crate::corpus::{Corpus, File, Loaded, Loader, Parsers, Reading, Scanned, Span};
use crate::detect::questions_about;
use crate::index::{Question, load_chosen};
use crate::source::{
    Entry, Git, LARGEST_SIZE_LIMIT, Listing, ObjectId, Origin, Scope, Skipped, list_files,
    path_text,
};

/// No file has been read. A server keeps it for as long as the disk does not change.
pub(crate) struct Tree {
    pub scope: Scope,
    /// The paths that the user named. Changes are compared with all of the repository.
    pub(super) named: Scope,
    pub(super) git: Arc<Git>,
    pub(super) listing: Listing,
    pub(super) states: Option<States>,
    pub(super) parsers: Arc<Parsers>,
}

/// The code whose clones are sought.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    /// What the changes add.
    Changes,
    /// All of the files with these paths from the root.
    Files(&'a dyn Fn(&str) -> bool),
    /// All of this file, which is open in an editor. Outside git, its saved version is its parent.
    Buffer(&'a str),
}

impl Subject<'_> {
    fn has(self, path: &str) -> bool {
        match self {
            Subject::Changes => false,
            Subject::Files(is_named) => is_named(path),
            Subject::Buffer(own) => own == path,
        }
    }
}

impl Tree {
    /// Without any changes to compare.
    pub(super) fn new(scope: Scope, listing: Listing) -> Tree {
        let (named, git) = (scope.clone(), Git::new(&scope).into());
        Tree { scope, named, git, listing, states: None, parsers: Arc::default() }
    }

    /// Whether a path from the root is, or lies under, one that the user named.
    pub(super) fn is_named(&self, path: &str) -> bool {
        self.named.contains(&self.named.root.join(path))
    }

    /// It has no `languages`. Only a baseline needs those, and it is written when all files are read.
    pub(super) fn scanned(
        &self,
        corpus: Corpus,
        skipped: Vec<Skipped>,
        reading: Reading,
    ) -> Scanned {
        let Listing { unsupported, warnings, unused_excludes, .. } = &self.listing;
        Scanned {
            scope: self.scope.clone(),
            git: self.git.clone(),
            reading,
            corpus,
            skipped,
            unsupported: unsupported.clone(),
            languages: Default::default(),
            warnings: warnings.clone(),
            notes: Vec::new(),
            unused_excludes: unused_excludes.clone(),
        }
    }
}

/// Another listing hashes the same if no file on disk and no parent has changed.
impl Hash for Tree {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.listing.entries.iter().for_each(|entry| (&entry.path, entry.stamp).hash(hasher));
        self.states.iter().flat_map(States::parent_commits).for_each(|commit| commit.hash(hasher));
    }
}

fn saved_versions(
    scope: &Scope,
    buffers: &[(Loaded, ObjectId)],
    loader: &Loader,
) -> Result<Before, Error> {
    let saved = |(file, _): &(Loaded, _)| {
        let path = Some(scope.root.join(&file.path))
            .filter(|path| path.symlink_metadata().is_ok_and(|found| found.is_file()))?;
        Some(Entry::unfiltered(file.path.clone(), Origin::Disk(path), file.language))
    };
    let loaded = loader.load(buffers.iter().filter_map(saved).collect(), &mut Vec::new())?;
    let corpus = Corpus::of(loaded)?.into();
    Ok(Before { corpus, lacks: buffers.iter().map(|(file, _)| file.path.clone()).collect() })
}

impl Workspace<'_> {
    pub fn list(&self) -> Result<Tree, Error> {
        match &self.options.changes {
            Some(changes) => self.list_changes(changes),
            None => self.list_disk(),
        }
    }

    pub(super) fn list_disk(&self) -> Result<Tree, Error> {
        self.progress.start("listing", 0);
        let scope = self.scope()?;
        let listing = list_files(&scope, &self.options.selection)?;
        Ok(Tree::new(scope, listing))
    }

    /// Reads the subject, what has changed, and the files in which the index expects their clones and twins.
    pub(super) fn load_around(
        &self,
        tree: &Tree,
        subject: Subject,
    ) -> Result<(Scanned, Option<Changed>), Error> {
        let (entries, mut skipped) = (self.entries_of(tree), tree.listing.skipped.clone());
        let (first, others): (Vec<Entry>, Vec<Entry>) = entries.into_iter().partition(|entry| {
            subject.has(&entry.path)
                || tree.states.as_ref().is_some_and(|states| states.may_have_changed(entry))
        });
        let (loader, selection) = (self.loader_for(tree)?, &self.options.selection);
        let first = loader.load_with_ids(first, &mut skipped)?;
        // An old version counts however large it was.
        let loader = loader.up_to(LARGEST_SIZE_LIMIT);
        let parents = match (&tree.states, subject) {
            (Some(states), _) => {
                states.check_skipped(&tree.listing.entries, &skipped)?;
                Some(states.load_parents(&tree.scope, selection, &first, &skipped, &loader)?)
            }
            (None, Subject::Buffer(_)) => Some(vec![saved_versions(&tree.scope, &first, &loader)?]),
            (None, _) => None,
        };
        let loader = loader.up_to(selection.max_file_size);
        let assemble = |loaded: Vec<Loaded>| {
            self.progress.start("encoding", 0);
            let corpus = Corpus::of(loaded)?;
            let changed =
                parents.as_ref().map(|parents| self.changed(tree, &corpus, parents, subject));
            Ok::<_, Error>((corpus, changed))
        };

        let mut loaded: Vec<Loaded> = first.into_iter().map(|(file, _)| file).collect();
        let first_paths = Vec::from_iter(loaded.iter().map(|file| &*file.path));
        let (mirrored, others) = self.part_mirrored(tree, &first_paths, others)?;
        if !others.is_empty() {
            // Only the subject's own tokens can tell which other files to read. Those files then
            // shift its positions, so this small corpus cannot be kept.
            let (own, changed) = assemble(loaded.clone())?;
            let questions = self.questions(&own, changed.as_ref(), subject);
            loaded.extend(load_chosen(&loader, &others, &questions, &mut skipped)?);
            tree.states.iter().try_for_each(|states| states.check_skipped(&others, &skipped))?;
        }
        loaded.extend(loader.load(mirrored, &mut skipped)?);
        let (corpus, changed) = assemble(loaded)?;
        let mut scanned = tree.scanned(corpus, skipped, loader.reading);
        if changed.is_some() {
            warn_of_skipped(&mut scanned, |file| match (subject, &tree.states) {
                (Subject::Changes, Some(states)) => states.differs_from_parent(&file.path),
                _ => subject.has(&file.path),
            });
            scanned.warnings.extend(blind_spots(&scanned.corpus, changed.as_ref()));
        }
        if let (Subject::Changes, Some(states)) = (subject, &tree.states) {
            scanned.notes = note_left_out(&scanned, |path| states.differs_from_parent(path));
        }
        Ok((scanned, changed))
    }

    /// What the index is asked, to choose the files that may hold the subject's clones and twins.
    fn questions<'a>(
        &'a self,
        own: &'a Corpus,
        changed: Option<&Changed>,
        subject: Subject,
    ) -> Vec<Box<dyn Question + 'a>> {
        let settings = &self.options.settings;
        let spans: Vec<Span> = match (subject, changed) {
            (Subject::Changes, Some(changed)) => {
                changed.fresh(own, settings.min_len, None).spans_worth_searching()
            }
            _ => {
                let files = own.files.iter().filter(|file| subject.has(&file.path));
                files.map(|file| file.span).collect()
            }
        };
        let mut questions =
            questions_about(own, &spans, settings, self.options.selection.skip_tests);
        let edits = self.edits(own, changed).filter(|_| !self.options.no_twins);
        questions.append(&mut edits.map(|edits| edits.questions()).unwrap_or_default());
        questions
    }

    pub(super) fn loader_for<'a>(&'a self, tree: &'a Tree) -> Result<Loader<'a>, Error> {
        let mut loader = self.loader(&tree.git)?;
        loader.parsers = tree.parsers.clone();
        Ok(loader)
    }

    /// Writes what the index lacks of a tree.
    pub fn prepare(&self, tree: &Tree) -> Result<(), Error> {
        load_chosen(&self.loader_for(tree)?, &tree.listing.entries, &[], &mut Vec::new()).map(drop)
    }

    /// The buffers may have been edited since the tree was listed.
    pub(super) fn entries_of(&self, Tree { listing, scope, .. }: &Tree) -> Vec<Entry> {
        let mut entries = listing.entries.clone();
        let buffers = self.options.selection.buffers.iter();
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

    fn changed(
        &self,
        tree: &Tree,
        corpus: &Corpus,
        parents: &[Before],
        subject: Subject,
    ) -> Changed {
        let parent = |before: &Before| Parent::new(before.corpus.clone(), corpus, &before.lacks);
        let parents: Vec<Parent> = parents.iter().map(parent).collect();
        let is_asked_about = |file: &File| match subject {
            Subject::Files(_) | Subject::Buffer(_) => subject.has(&file.path),
            Subject::Changes => {
                self.options.selection.paths.is_empty() || tree.is_named(&file.path)
            }
        };
        let files = corpus.files.iter().filter(|file| {
            !file.span.is_empty()
                && parents.iter().all(|parent| parent.after.binary_search(&file.span).is_ok())
                && is_asked_about(file)
                && !is_in_submodule(&file.origin, &tree.scope)
        });
        Changed { files: files.map(|file| file.span).collect(), parents }
    }

    /// A merge brings in other people's edits, so only a change with one parent is searched for twins.
    pub(super) fn edits<'a>(
        &self,
        corpus: &'a Corpus,
        changed: Option<&'a Changed>,
    ) -> Option<Changeset<'a>> {
        let Changed { files, parents } = changed?;
        let [parent] = &parents[..] else { return None };
        let old: FxHashMap<&str, &File> =
            parent.before.files.iter().map(|file| (&*file.path, file)).collect();
        let new = files.iter().map(|file| corpus.file_at(file.start()));
        let added =
            new.clone().filter(|new| !old.contains_key(&*new.path)).map(|new| new.span).collect();
        let files = new.filter_map(|new| Some([*old.get(&*new.path)?, new])).collect();
        Some(Changeset { corpora: [&parent.before, corpus], files, added, is_past: false })
    }
}
