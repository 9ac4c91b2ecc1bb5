//! Decides from its path whether a file is scanned, and in which language.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::attributes::{Assigned, Attributes, ReadFile};
use super::kinds::Languages;
use super::patterns::Patterns;
use super::{Entry, Git, Listing, Scope, SkipReason, is_test_path};
use crate::source::real_path;
use crate::{Error, Selection};

const PACKAGE_FOLDERS: &[&str] = &["node_modules", "bower_components", ".ipynb_checkpoints"];

/// Offsets are 32 bits wide, and decoding can triple a file.
pub(crate) const LARGEST_SIZE_LIMIT: u64 = 1 << 30;

pub(super) struct Filter<'a> {
    scope: &'a Scope,
    selection: &'a Selection,
    exclude: Patterns,
    /// A flag's pattern may count from the root or from a scanned folder. These are often one.
    exclude_anchors: BTreeSet<&'a PathBuf>,
    /// Each pattern that has not yet matched, by itself.
    unused: RefCell<Vec<(&'a String, Patterns)>>,
    /// Deepest first.
    exclude_below: Vec<(PathBuf, Patterns)>,
    git: &'a Git,
    attributes: RefCell<Attributes<'a>>,
    pub languages: Languages<'a>,
}

impl<'a> Filter<'a> {
    pub fn new(
        scope: &'a Scope,
        selection: &'a Selection,
        git: &'a Git,
        read: ReadFile<'a>,
    ) -> Result<Self, Error> {
        if selection.max_file_size > LARGEST_SIZE_LIMIT {
            return Err(Error::new(format!("--max-file-size can be at most {LARGEST_SIZE_LIMIT}")));
        }
        let below = selection.exclude_below.iter().filter(|(_, globs)| !globs.is_empty());
        let below = below.map(|(folder, globs)| {
            let resolved = real_path(scope.current.join(folder));
            Ok((resolved.map_err(|error| Error::at("read", folder, error))?, Patterns::of(globs)?))
        });
        let mut exclude_below = below.collect::<Result<Vec<_>, Error>>()?;
        exclude_below.sort_by(|a, b| b.0.cmp(&a.0));
        let alone = |glob| Ok((glob, Patterns::of(std::slice::from_ref(glob))?));
        let all = selection.exclude.iter().chain(selection.exclude_below.values().flatten());
        Ok(Filter {
            unused: all.map(alone).collect::<Result<Vec<_>, Error>>()?.into(),
            scope,
            selection,
            exclude: Patterns::of(&selection.exclude)?,
            exclude_anchors: [&scope.root, &scope.common]
                .into_iter()
                .chain(&scope.targets)
                .collect(),
            exclude_below,
            git,
            attributes: Attributes::new(read, git.config()).into(),
            languages: Languages::of(selection)?,
        })
    }

    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        if self.selection.exclude.is_empty() && self.exclude_below.is_empty() {
            return false;
        }
        let absolute = self.scope.root.join(path);
        let verdict = |folder: &Path, globs: &Patterns| {
            globs.verdict(absolute.strip_prefix(folder).ok()?, is_folder)
        };
        self.unused.borrow_mut().retain(|(_, glob)| {
            let folders = self.exclude_below.iter().map(|(folder, _)| folder);
            folders
                .chain(self.exclude_anchors.iter().copied())
                .all(|folder| verdict(folder, glob).is_none())
        });
        let by_flags =
            self.exclude_anchors.iter().filter_map(|folder| verdict(folder, &self.exclude)).max();
        let by_folder = || self.exclude_below.iter().find_map(|(from, globs)| verdict(from, globs));
        by_flags.or_else(by_folder).unwrap_or(false)
    }

    pub fn unused_excludes(&self) -> Vec<String> {
        self.unused.borrow().iter().map(|&(glob, _)| glob.clone()).collect()
    }

    /// Whether a folder holds installed packages, which are left out like generated files.
    pub fn is_package_folder(&self, folder: &Path) -> bool {
        let name = folder.file_name().unwrap_or_default();
        !self.selection.include_generated
            && PACKAGE_FOLDERS.iter().any(|known| name.eq_ignore_ascii_case(known))
            && !self.scope.targets.iter().any(|t| self.scope.relative(t).starts_with(folder))
    }

    pub fn attributes_of(&self, path: &Path) -> Assigned {
        self.attributes.borrow_mut().of(path)
    }

    pub fn missing_filter(&self, filter: Option<String>) -> Option<String> {
        filter.filter(|name| !self.git.config().can_smudge(name))
    }

    /// Lists a file of a known language, as one to read or as skipped.
    pub fn admit(&self, path: &Path, entry: Entry, listing: &mut Listing) {
        let language = entry.language;
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let leave_out = !self.selection.include_generated;
        let Assigned { generated, vendored, filter } = self.attributes_of(path);
        let mut folders = path.ancestors().skip(1);

        if self.selection.skip_tests && is_test_path(path, language) {
            listing.skip(path, SkipReason::Test, None);
        } else if leave_out && generated.unwrap_or_else(|| language.is_generated_file(&name)) {
            listing.skip(path, SkipReason::Generated, None);
        } else if leave_out
            && vendored.unwrap_or_else(|| folders.any(|f| self.is_package_folder(f)))
        {
            listing.skip(path, SkipReason::Vendored, None);
        } else {
            let may_be_generated = leave_out && generated.is_none();
            let missing_filter = self.missing_filter(filter);
            listing.entries.push(Entry { may_be_generated, missing_filter, ..entry });
        }
    }
}
