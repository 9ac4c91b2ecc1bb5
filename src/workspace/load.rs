//! Reads the selected files from the work tree into a corpus.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::{Tree, Workspace};
use crate::Error;
use crate::corpus::{Corpus, Loaded, Reading, Scanned};
use crate::source::{Entry, Git, Listing, files_of, languages_read};
use crate::syntax::Language;

/// Each version of a file, by its path and its blob.
pub(super) type Versions = FxHashMap<(String, String), Loaded>;

impl Workspace<'_> {
    /// Lists the selected files on disk, of which there have to be some.
    pub(super) fn list_some(&self) -> Result<Tree, Error> {
        let tree = self.list_disk()?;
        let Listing { entries, skipped, .. } = &tree.listing;
        match entries.is_empty() && skipped.is_empty() && !self.options.selection.allow_empty {
            true => Err(nothing_to_scan(&tree.listing)),
            false => Ok(tree),
        }
    }

    /// Reads blobs without showing progress. One that cannot be read is left out.
    pub(super) fn load_versions(&self, git: &Git, entries: Vec<Entry>) -> Result<Versions, Error> {
        let loaded = self.quiet().loader(git)?.load_with_ids(entries, &mut Vec::new())?;
        Ok(loaded.into_iter().map(|(file, id)| ((file.path.clone(), id.0), file)).collect())
    }

    /// Reads the selected files from disk. With a `pattern`, only those of its language set, and it comes last.
    pub(crate) fn load_tree(&self, pattern: Option<Loaded>) -> Result<Scanned, Error> {
        self.load_all(self.list_some()?, pattern)
    }

    pub(super) fn load_all(
        &self,
        mut tree: Tree,
        pattern: Option<Loaded>,
    ) -> Result<Scanned, Error> {
        let Workspace { options, progress, .. } = *self;
        let (mut entries, mut skipped) =
            (take(&mut tree.listing.entries), take(&mut tree.listing.skipped));
        if let Some(Loaded { language, .. }) = &pattern {
            entries.retain(|entry| language.language_set() == entry.language.language_set());
            if entries.is_empty() && skipped.is_empty() {
                let name = language.name();
                return Err(Error::new(format!(
                    "no {name} files to search; check the path and --lang"
                )));
            }
        }
        let reading = Reading::of(&options.selection)?;
        let mut loaded = self.loader(&tree.git)?.load(entries, &mut skipped)?;
        progress.start("encoding", 0);
        // Only its content tells a notebook's language.
        loaded.retain(|file| {
            pattern.as_ref().is_none_or(|pattern| {
                pattern.language.language_set() == file.language.language_set()
            })
        });
        Corpus::sort(&mut loaded);
        loaded.extend(pattern);
        let scanned = tree.scanned(Corpus::in_order(loaded)?, skipped, reading);
        Ok(Scanned { languages: languages_read(&options.selection)?, ..scanned })
    }
}

fn nothing_to_scan(listing: &Listing) -> Error {
    let others: Vec<String> =
        listing.unsupported.iter().map(|(extension, count)| files_of(extension, *count)).collect();
    let hint = match others.is_empty() {
        true => "check the path, --exclude, and whether git ignores the files (--no-ignore)".into(),
        false
            if listing
                .unsupported
                .keys()
                .any(|extension| Language::for_extension(extension).is_some()) =>
        {
            format!("found only {}, some of which `--languages all` reads", others.join(", "))
        }
        false => format!("found only {}", others.join(", ")),
    };
    let hint = listing.warnings.first().unwrap_or(&hint);
    Error::new(format!(
        "no supported source files to scan; {hint}. Supported languages: {}",
        Language::names()
    ))
}
