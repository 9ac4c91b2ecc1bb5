//! Opens the upstream repository, and reads versions of its files from its store.

use std::cmp::Reverse;
use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::corpus::{Corpus, Loader, Workspace};
use crate::port::copies::name_of;
use crate::port::diff::Version;
use crate::source::{Entry, Git, Item, Origin, Revision, language_of, path_text, real_path};
use crate::syntax::Language;

/// The fork's renames are learned from copied files of about this many tokens in all.
const TOKENS_TO_LEARN_FROM: usize = 150_000;
/// Those are looked for this many at a time, and no further than the second once there are some.
const FILES_AT_A_TIME: usize = 32;
const FILES_TO_TRY: usize = 128;

pub(crate) struct Upstream<'a> {
    pub workspace: Workspace<'a>,
    pub name: String,
    pub git: Git,
    pub has_range: bool,
    /// The last commit of the range.
    pub tip: String,
    /// The latest first.
    pub revisions: Vec<Revision>,
    /// The source files from before the range, or without one the latest.
    pub files: Vec<Entry>,
}

/// The source files that a commit edits, in one order.
pub(super) struct EditedFiles {
    pub before: Corpus,
    pub after: Corpus,
}

impl<'a> Upstream<'a> {
    pub fn open(workspace: Workspace<'a>, repository: &Path) -> Result<Self, Error> {
        let problem = |what: &str| Error::at("use the upstream", repository, what);
        let folder = real_path(workspace.folder.join(repository))
            .map_err(|error| problem(&format!("{error}; it has to be a clone on this machine")))?;
        let git =
            Git::open(&folder).ok_or_else(|| problem("it is not the top of a git repository"))?;
        let range = workspace.options.audit.as_deref().filter(|range| !range.is_empty());
        git.commit("HEAD")?
            .or(range.map(String::from))
            .ok_or_else(|| problem("it has no commits"))?;
        let revisions = git.revisions(range.unwrap_or("HEAD"), None)?;
        let tip = git.tip_of(range.unwrap_or("HEAD"))?;
        let tip = tip.ok_or_else(|| problem("that range has no commits; write it as OLD..NEW"))?;
        let oldest =
            revisions.last().filter(|_| range.is_some()).map(|oldest| format!("{}^", oldest.id));
        let start =
            oldest.map(|parent| git.commit(&parent)).transpose()?.flatten().unwrap_or(tip.clone());
        let name = path_text(repository);
        let items =
            git.tree(&start).map_err(|error| lacking(&git, name.as_ref(), &error.to_string()))?;
        let entry = |Item { path, id, .. }| {
            let language = language_by_name(&workspace, &path)?;
            Some(Entry::unfiltered(path_text(&path), Origin::Blob(id), language))
        };
        let (files, has_range) = (items.into_iter().filter_map(entry).collect(), range.is_some());
        Ok(Upstream { workspace, name, git, has_range, tip, revisions, files })
    }

    /// `None` for a file that is no source.
    pub fn language_of(&self, path: &Path) -> Option<&'static Language> {
        language_by_name(&self.workspace, path)
    }

    fn loader(&self) -> Result<Loader<'_>, Error> {
        self.workspace.quiet().loader(&self.git)
    }

    /// `None` for a commit whose files cannot be read. A version that two of them share is read once.
    pub(super) fn edited_by(
        &self,
        revisions: &[&Revision],
    ) -> Result<Vec<Option<EditedFiles>>, Error> {
        let sources = |revision: &Revision| {
            let edited = revision.edited.iter();
            Vec::from_iter(edited.filter_map(|(path, ids)| {
                Some((path_text(path), ids.clone(), self.language_of(path)?))
            }))
        };
        let sources = Vec::from_iter(revisions.iter().map(|revision| sources(revision)));
        let entries = (sources.iter().flatten())
            .flat_map(|(path, ids, language)| ids.iter().map(move |id| (path, id, *language)))
            .unique_by(|&(path, id, _)| (path, id))
            .map(|(path, id, language)| {
                Entry::unfiltered(path.clone(), Origin::Blob(id.clone()), language)
            });
        let loaded = self.loader()?.load_with_ids(entries.collect(), &mut Vec::new())?;
        let loaded = FxHashMap::from_iter(loaded.iter().map(|(file, id)| ((&file.path, id), file)));
        let corpora = revisions.par_iter().zip(&sources).map(|(revision, sources)| {
            let side = |side: usize| {
                let files = sources
                    .iter()
                    .map(|(path, ids, _)| loaded.get(&(path, &ids[side])).copied().cloned());
                Corpus::in_order(files.collect::<Option<_>>()?).ok()
            };
            Some(EditedFiles { before: side(0)?, after: side(1)? })
                .filter(|_| !revision.lacks_trees)
        });
        Ok(corpora.collect())
    }

    /// The hashes of a file's tokens in a commit. `None` if it is not there, or cannot be read.
    pub(super) fn code_at(&self, commit: &str, path: &str) -> Option<Vec<u64>> {
        let origin = Origin::Blob(self.git.blob_at(commit, path)?);
        let entry = Entry::unfiltered(path.into(), origin, self.language_of(path.as_ref())?);
        let file = self.loader().ok()?.load(vec![entry], &mut Vec::new()).ok()?.pop()?;
        let corpus = Corpus::in_order(vec![file]).ok()?;
        Some((0..corpus.symbols.len()).map(|at| corpus.hash_at(at)).collect())
    }

    /// Some of the files that were copied into a tree. It is an error if there is none.
    pub(super) fn sample(
        &self,
        tree: &Corpus,
        is_copied: impl Fn(Version) -> bool,
    ) -> Result<Corpus, Error> {
        let names = FxHashSet::from_iter(tree.files.iter().map(|file| name_of(&file.path)));
        let edited =
            self.revisions.iter().filter(|_| self.has_range).flat_map(|revision| &revision.edited);
        let edited = FxHashSet::from_iter(edited.map(|(path, _)| path_text(path)));
        let mut files = self.files.clone();
        files.sort_by_cached_key(|file| {
            Reverse((names.contains(name_of(&file.path)), edited.contains(&file.path)))
        });
        let (mut sample, mut tokens, mut is_readable) = (Vec::new(), 0, files.is_empty());
        let loader = self.loader()?;
        for (entries, number) in files.chunks(FILES_AT_A_TIME).zip(0..) {
            if tokens >= TOKENS_TO_LEARN_FROM
                || (tokens > 0 && number * FILES_AT_A_TIME >= FILES_TO_TRY)
            {
                break;
            }
            self.workspace.progress.check()?;
            let loaded = loader.load(entries.into(), &mut Vec::new())?;
            let corpus = Corpus::in_order(loaded.clone())?;
            is_readable |= !loaded.is_empty();
            for (file, loaded) in corpus.files.iter().zip(loaded) {
                if tokens < TOKENS_TO_LEARN_FROM && is_copied(Version { corpus: &corpus, file }) {
                    tokens += file.span.len();
                    sample.push(loaded);
                }
            }
        }
        match (sample.is_empty(), is_readable) {
            (false, _) => Corpus::of(sample),
            (true, false) => {
                Err(lacking(&self.git, self.name.as_ref(), "none of its source files can be read"))
            }
            (true, true) => Err(Error::new(format!(
                "this tree has nothing in common with {}: no source file here is a copy of one there; check both paths, and what --exclude and .gitignore leave out",
                self.name
            ))),
        }
    }
}

fn language_by_name(workspace: &Workspace, path: &Path) -> Option<&'static Language> {
    language_of(path, &[], &workspace.options.selection).ok()?
}

fn lacking(git: &Git, name: &Path, cause: &str) -> Error {
    let remedy = "it is a partial clone, and nothing is fetched here; run `git fetch --refetch --no-filter` in it";
    Error::at("use the upstream", name, if git.is_partial_clone() { remedy } else { cause })
}
