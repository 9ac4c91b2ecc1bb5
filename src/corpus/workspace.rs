//! What every job is given.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use super::Loader;
use crate::progress::{Progress, Silent};
use crate::source::{Git, Scope};
use crate::{Error, Options};

#[derive(Clone, Copy)]
pub(crate) struct Workspace<'a> {
    pub options: &'a Options,
    /// What relative paths count from. Absolute, without links.
    pub folder: &'a Path,
    pub progress: &'a dyn Progress,
}

impl<'a> Workspace<'a> {
    pub fn scope(self) -> Result<Scope, Error> {
        Scope::of(&self.options.selection.paths, self.folder)
    }

    pub fn cache_folder(self) -> Option<PathBuf> {
        self.options.cache.as_ref().map(|cache| self.folder.join(cache))
    }

    pub fn loader(self, git: &'a Git) -> Result<Loader<'a>, Error> {
        Loader::new(git, self.cache_folder().as_deref(), &self.options.selection, self.progress)
    }

    /// For the work within one step of a phase. It shows no progress, and is never cancelled.
    pub fn quiet(self) -> Workspace<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        static QUIET: Silent = Silent(&NEVER);
        Workspace { progress: &QUIET, ..self }
    }
}
