//! Serves editors and coding agents on standard input and output. No protocol type leaves this folder.

#[cfg(feature = "lsp")]
pub(crate) mod lsp;
#[cfg(feature = "mcp")]
pub(crate) mod mcp;
mod private_cache;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::corpus::{Cache, EntryKind};
use crate::source::{Scope, real_path};
use crate::{Changes, Error, Options};

/// Gives the options for a folder, by the flags and by the config as it is now.
pub(crate) type Configure = Arc<dyn Fn(&Path) -> Result<Options, Error> + Send + Sync>;

/// A folder that is served. Nothing outside it is scanned.
pub(crate) struct Folder {
    /// Absolute, without links.
    path: PathBuf,
    configure: Configure,
    /// The cache that the options named when it was last tried, and the one to use.
    caches: Option<[Option<PathBuf>; 2]>,
    /// What the user has yet to be told about the cache.
    notice: Option<String>,
}

impl Folder {
    pub fn open(path: &Path, configure: Configure) -> Result<Folder, Error> {
        let whole = real_path(path).map_err(|error| Error::at("serve", path, error))?;
        if !whole.is_dir() {
            return Err(Error::at("serve", path, "it is no folder"));
        }
        Ok(Folder { path: whole, configure, caches: None, notice: None })
    }

    /// For the whole folder, whatever the config says of modes and reports.
    fn options(&mut self) -> Result<Options, Error> {
        let mut options = Options {
            changes: None,
            audit: None,
            upstream: None,
            trend: None,
            wants_shift: false,
            is_confined: true,
            ..(self.configure)(&self.path)?
        };
        (options.selection.paths, options.selection.allow_empty) = (vec![self.path.clone()], true);
        let named = options.cache.take().map(|cache| self.path.join(cache));
        options.cache = match self.caches.take() {
            Some([tried, usable]) if tried == named => usable,
            _ => self.usable_cache(named.as_deref())?,
        };
        self.caches = Some([named, options.cache.clone()]);
        Ok(options)
    }

    fn usable_cache(&mut self, named: Option<&Path>) -> Result<Option<PathBuf>, Error> {
        if named.map_or(Ok(false), keeps_entries)? {
            return Ok(named.map(PathBuf::from));
        }
        let private = private_cache::folder().ok();
        let works = private.as_deref().map_or(Ok(false), keeps_entries)?;
        self.notice = match (named.map(Path::display), works) {
            (None, true) => None,
            (Some(named), true) => Some(format!(
                "the cache {named} cannot be written, so the index is kept in a temporary folder and \
                 built at each start; set CLONEFIND_CACHE_DIR to a folder that can be written"
            )),
            (_, false) => Some(
                "no cache can be written, so each check reads all files and is slow; see to it that \
                 CLONEFIND_CACHE_DIR or TMPDIR can be written, and that CLONEFIND_CACHE_MB is not 0"
                    .into(),
            ),
        };
        Ok(private.filter(|_| works))
    }

    /// What is not committed, if the folder is in a repository.
    fn uncommitted(&self) -> Result<Option<Changes>, Error> {
        Ok(Scope::of(&[], &self.path)?.in_git().then_some(Changes::Uncommitted))
    }
}

/// The cache takes every failure for a miss, so only a new entry shows whether it works.
fn keeps_entries(folder: &Path) -> Result<bool, Error> {
    let key = format!("trial {:?}", SystemTime::now());
    Ok(Cache::open(folder)?.is_some_and(|cache| {
        cache.write(EntryKind::Tokens, &key, &[]);
        cache.read(EntryKind::Tokens, &key, &mut Vec::new()).is_some()
    }))
}
