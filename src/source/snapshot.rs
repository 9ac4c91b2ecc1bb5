//! Lists the files of a commit or of the index, without looking at the work tree.

use std::path::Path;

use super::SkipReason;
use super::filter::{Candidate, Filter};
use super::git::Item;
use super::{Git, Listing, Origin, Scope};
use crate::syntax::Text;
use crate::{Error, Selection};

pub(crate) struct Snapshot(Vec<Item>);

impl Snapshot {
    pub fn of_index(git: &Git) -> Result<Snapshot, Error> {
        git.index().map(Snapshot)
    }

    pub fn of_commit(git: &Git, commit: &str) -> Result<Snapshot, Error> {
        git.tree(commit).map(Snapshot)
    }

    pub fn items(&self) -> &[Item] {
        &self.0
    }

    /// Lists the `wanted` files.
    pub fn list(
        &self,
        git: &Git,
        scope: &Scope,
        selection: &Selection,
        wanted: impl Fn(&Item) -> bool,
    ) -> Result<Listing, Error> {
        let bytes = |item: &Item| git.read_blob(&item.id, selection.max_file_size).ok()?.ok();
        let attribute_files: Vec<&Item> =
            self.0.iter().filter(|item| item.path.ends_with(".gitattributes")).collect();
        let read = |path: &Path| {
            Text::decode(bytes(attribute_files.iter().find(|item| item.path == path)?)?)
        };
        let mut filter = Filter::new(scope, selection, &read)?;
        let mut listing = Listing::default();
        for item in self.0.iter().filter(|item| wanted(item)) {
            if filter.excludes(&item.path, false) {
                continue;
            }
            match filter.language(&item.path, || bytes(item).unwrap_or_default()) {
                None => filter.count_unsupported(&item.path, &mut listing),
                Some(_) if item.is_unmerged => listing.skip(&item.path, SkipReason::Unmerged, None),
                Some(language) => {
                    let found =
                        Candidate { origin: Origin::Blob(item.id.clone()), language, size: 0 };
                    filter.admit(&item.path, found, &mut listing);
                }
            }
        }
        Ok(listing)
    }
}
