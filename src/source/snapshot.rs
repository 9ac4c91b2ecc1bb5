//! Lists the files of a commit or of the index.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::filter::Filter;
use super::git::Filtered;
use super::kinds::Kind;
use super::{Entry, Git, Item, Listing, ObjectId, Origin, Scope, SkipReason, head_of, path_text};
use crate::syntax::Language;
use crate::{Error, Selection};

const ATTRIBUTES: &str = ".gitattributes";

pub(crate) struct Snapshot {
    git: Arc<Git>,
    /// `None` for the index.
    pub commit: Option<String>,
    pub items: Vec<Item>,
}

impl Snapshot {
    pub fn of_index(git: &Arc<Git>) -> Result<Self, Error> {
        Ok(Snapshot { git: git.clone(), commit: None, items: git.index()? })
    }

    pub fn of_commit(git: &Arc<Git>, commit: &str) -> Result<Self, Error> {
        Ok(Snapshot { git: git.clone(), commit: Some(commit.into()), items: git.tree(commit)? })
    }

    /// Forgets the files outside the scope's paths, but for the rules that reach into them.
    pub fn confine_to(&mut self, scope: &Scope) {
        let inside: Vec<&Path> =
            scope.targets.iter().map(|target| scope.relative(target)).collect();
        if !inside.contains(&Path::new("")) {
            self.items.retain(|item| {
                item.path.ends_with(ATTRIBUTES)
                    || inside.iter().any(|path| item.path.starts_with(path))
            });
        }
    }

    /// The blobs that listing and loading the `wanted` files may read.
    pub fn needed(
        &self,
        scope: &Scope,
        selection: &Selection,
        wanted: impl Fn(&Item) -> bool,
    ) -> Result<Vec<ObjectId>, Error> {
        let filter = Filter::new(scope, selection, &self.git, &|_| None)?;
        let may_be_read = |item: &&Item| {
            item.path.ends_with(ATTRIBUTES)
                || (wanted(item)
                    && !filter.excludes(&item.path, false)
                    && matches!(
                        filter.languages.kind_by_name(&item.path),
                        None | Some(Kind::Known(_))
                    ))
        };
        Ok(self.items.iter().filter(may_be_read).map(|item| item.id.clone()).collect())
    }

    /// Lists the `wanted` files. One for which `known` gives a language is listed whatever the rules
    /// would say of it.
    pub fn list(
        &self,
        scope: &Scope,
        selection: &Selection,
        wanted: impl Fn(&Item) -> bool,
        known: impl Fn(&Item) -> Option<&'static Language>,
    ) -> Result<Listing, Error> {
        let attribute_files: FxHashMap<&Path, &ObjectId> = self
            .items
            .iter()
            .filter(|item| item.path.ends_with(ATTRIBUTES))
            .map(|item| (&*item.path, &item.id))
            .collect();
        let failure = RefCell::new(None);
        let read = |path: &Path| {
            let blob = self.git.read_blob(attribute_files.get(path)?, u32::MAX.into());
            blob.map_err(|cause| failure.replace(Some(Error::at("read", path, cause)))).ok()?.ok()
        };
        let filter = Filter::new(scope, selection, &self.git, &read)?;
        let mut listing = Listing::default();
        let kind_by_name = |item: &Item| match known(item) {
            Some(language) => Some(Kind::Known(language)),
            None if filter.excludes(&item.path, false) => Some(Kind::Other),
            None => filter.languages.kind_by_name(&item.path),
        };
        let items = self.items.iter().filter(|item| wanted(item));
        let items = Vec::from_iter(items.map(|item| (item, kind_by_name(item))));
        // Some projects have thousands of files whose names do not tell what they are.
        let untold = items.iter().filter(|(_, kind)| kind.is_none());
        let ids: Vec<&ObjectId> = untold.map(|(item, _)| &item.id).collect();
        let mut blobs = self.git.read_blobs(&ids, selection.max_file_size).fuse();
        for (item, kind) in items {
            let (path, origin) = (&item.path, || self.origin(item, &filter));
            let entry = |language| Entry::unfiltered(path_text(path), origin(), language);
            let mut head = || match (blobs.next(), origin()) {
                (Some(blob), Origin::Blob(_)) => head_of(blob.unwrap_or_default()),
                (_, origin) => origin.head(&self.git, selection.max_file_size),
            };
            match kind.unwrap_or_else(|| filter.languages.kind_by_head(path, &head())) {
                Kind::Other => {}
                Kind::Unsupported(extension) => listing.count_unsupported(extension),
                Kind::Known(language) if known(item).is_some() => {
                    let missing_filter = filter.missing_filter(filter.attributes_of(path).filter);
                    listing.entries.push(Entry { missing_filter, ..entry(language) });
                }
                Kind::Known(_) if item.is_unmerged => {
                    listing.skip(path, SkipReason::Unmerged, None)
                }
                Kind::Known(language) => filter.admit(path, entry(language), &mut listing),
            }
        }
        failure.take().map_or(Ok(listing), Err)
    }

    /// Under a filter the text is not in the blob. Where the work tree has it, no filter need run.
    fn origin(&self, item: &Item, filter: &Filter) -> Origin {
        let (git, id) = (&self.git, item.id.clone());
        // A file that is only meant to be added has the empty blob, which no filter wrote.
        let applies = |name: &String| git.config().can_smudge(name) && id != git.id_of(&[]);
        let Some(name) = filter.attributes_of(&item.path).filter.filter(applies) else {
            return Origin::Blob(id);
        };
        if git.unmodified().is_ok_and(|on_disk| on_disk.get(&item.path) == Some(&id)) {
            return Origin::Disk(git.root().join(&item.path));
        }
        let (path, commit) = (item.path.clone(), self.commit.clone());
        Origin::Filtered(Filtered { id, path, filter: name, commit }.into())
    }
}
