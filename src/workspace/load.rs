//! Reads the selected files from the work tree into a corpus.

use std::mem::take;

use super::{Tree, Workspace};
use crate::Error;
use crate::corpus::{Corpus, Loaded, Reading, Scanned};
use crate::source::{Listing, files_of, languages_read};
use crate::syntax::Language;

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

    pub(crate) fn load_tree(&self) -> Result<Scanned, Error> {
        self.load_all(self.list_some()?, Corpus::of)
    }

    pub(super) fn load_all(
        &self,
        mut tree: Tree,
        assemble: impl FnOnce(Vec<Loaded>) -> Result<Corpus, Error>,
    ) -> Result<Scanned, Error> {
        let (selection, mut skipped) = (&self.options.selection, take(&mut tree.listing.skipped));
        let reading = Reading::of(selection)?;
        let loaded = self.loader(&tree.git)?.load(take(&mut tree.listing.entries), &mut skipped)?;
        self.progress.start("encoding", 0);
        let scanned = tree.scanned(assemble(loaded)?, skipped, reading);
        Ok(Scanned { languages: languages_read(selection)?, ..scanned })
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
