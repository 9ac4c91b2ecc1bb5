//! Reads past versions of files from git's store, without showing progress.

use std::path::Path;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::corpus::{Corpus, Workspace};
use crate::source::{Entry, Git, Origin, Revision, path_text};
use crate::syntax::Language;

/// For each revision, the files that it edited, before it and after. `None` if one cannot be read. Only
/// files that have a language count, and a version that two revisions share is read once.
pub(super) fn load_edited<'r>(
    workspace: Workspace,
    git: &Git,
    revisions: &[&'r Revision],
    language_of: impl Fn(&Path) -> Option<&'static Language>,
) -> Result<Vec<Option<[Corpus; 2]>>, Error> {
    let sources = |revision: &&'r Revision| {
        let edited = revision.edited.iter();
        Vec::from_iter(edited.filter_map(|(path, ids)| Some((path, ids, language_of(path)?))))
    };
    let sources = Vec::from_iter(revisions.iter().map(sources));
    let entries = (sources.iter().flatten())
        .flat_map(|&(path, ids, language)| ids.iter().map(move |id| (path, id, language)))
        .unique_by(|&(path, id, _)| (path, id))
        .map(|(path, id, language)| {
            Entry::unfiltered(path_text(path), Origin::Blob(id.clone()), language)
        });
    let loaded =
        workspace.quiet().loader(git)?.load_with_ids(entries.collect(), &mut Vec::new())?;
    let loaded =
        FxHashMap::from_iter(loaded.iter().map(|(file, id)| ((file.path.clone(), id), file)));
    let corpora = revisions.par_iter().zip(&sources).map(|(revision, sources)| {
        let side = |side: usize| {
            let files = sources
                .iter()
                .map(|(path, ids, _)| loaded.get(&(path_text(path), &ids[side])).copied().cloned());
            Corpus::in_order(files.collect::<Option<_>>()?).ok()
        };
        Some([side(0)?, side(1)?]).filter(|_| !revision.lacks_trees)
    });
    Ok(corpora.collect())
}

/// One file of a commit. `None` if it is not there, or cannot be read.
pub(super) fn load_version(
    workspace: Workspace,
    git: &Git,
    commit: &str,
    path: &str,
    language: &'static Language,
) -> Option<Corpus> {
    let entry = Entry::unfiltered(path.into(), Origin::Blob(git.blob_at(commit, path)?), language);
    let file =
        workspace.quiet().loader(git).ok()?.load(vec![entry], &mut Vec::new()).ok()?.pop()?;
    Corpus::in_order(vec![file]).ok()
}
