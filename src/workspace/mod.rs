//! Runs the commands: loads the files that the options select, and sets the layers below to work.

mod accepted;
mod audit;
mod compare;
mod excerpt;
mod existing;
mod history;
mod intent;
mod load;
mod novelty;
mod outcome;
mod pattern;
mod policy;
mod review;
mod scan;
mod search;
mod similar;
mod states;
mod tree;
mod trend;
mod unsearched;
mod upgrade;
mod upstream;
mod versions;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

pub(crate) use compare::{Compared, MOST_BIJECTIONS};
pub(crate) use excerpt::FileLines;
pub use intent::CommitKind;
pub(crate) use outcome::{Findings, Outcome};
pub(crate) use pattern::PatternSource;
pub(crate) use search::{Found, Mode, Query, Scores};
pub(crate) use similar::{Alike, Resemblance, USUAL_SIMILAR};
pub(crate) use tree::Tree;
pub(crate) use trend::{Measure, Trend, TrendPoint};
pub(crate) use upstream::{JudgedCommit, Lag};

use crate::corpus::Loader;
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
    fn scope(&self) -> Result<Scope, Error> {
        Scope::of(&self.options.selection.paths, self.folder)
    }

    fn cache_folder(&self) -> Option<PathBuf> {
        self.options.cache.as_ref().map(|cache| self.folder.join(cache))
    }

    fn loader(&self, git: &'a Git) -> Result<Loader<'a>, Error> {
        Loader::new(git, self.cache_folder().as_deref(), &self.options.selection, self.progress)
    }

    /// For the work within one step of a phase. It shows no progress, and is never cancelled.
    fn quiet(&self) -> Workspace<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        static QUIET: Silent = Silent(&NEVER);
        Workspace { progress: &QUIET, ..*self }
    }
}
