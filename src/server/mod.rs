//! Serves editors and coding agents on standard input and output. No protocol type leaves this folder.

pub(crate) mod lsp;
pub(crate) mod mcp;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::source::Scope;
use crate::{Changes, Error, Options};

/// Gives the options for a folder, by the flags and by the config as it is now.
pub(crate) type Configure = Arc<dyn Fn(&Path) -> Result<Options, Error> + Send + Sync>;

/// A folder that is served. Nothing outside it is scanned.
pub(crate) struct Folder {
    /// Absolute, without links.
    path: PathBuf,
    configure: Configure,
    /// Stands in for a cache that is turned off, as no server could do without one.
    private_cache: Option<tempfile::TempDir>,
}

impl Folder {
    pub fn open(path: &Path, configure: Configure) -> Result<Folder, Error> {
        let whole = dunce::canonicalize(path).map_err(|error| Error::at("serve", path, error))?;
        whole.is_dir().then_some(()).ok_or_else(|| Error::at("serve", path, "it is no folder"))?;
        Ok(Folder { path: whole, configure, private_cache: None })
    }

    /// For the whole folder, whatever the config says of modes and reports.
    fn options(&mut self) -> Result<Options, Error> {
        let mut options = Options {
            changes: None,
            audit: None,
            is_confined: true,
            ..(self.configure)(&self.path)?
        };
        (options.selection.paths, options.selection.allow_empty) = (vec![self.path.clone()], true);
        if options.cache.is_none() {
            self.private_cache = self.private_cache.take().or_else(|| tempfile::tempdir().ok());
            options.cache = self.private_cache.as_ref().map(|folder| folder.path().into());
        }
        Ok(options)
    }

    /// What is not committed, if the folder is in a repository.
    fn uncommitted(&self) -> Result<Option<Changes>, Error> {
        Ok(Scope::of(&[], &self.path)?.in_git().then_some(Changes::Uncommitted))
    }
}
