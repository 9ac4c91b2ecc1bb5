//! Asks git about a repository. Nothing here changes its refs, index or work tree.

mod blobs;
mod commits;
mod config;
mod items;
mod location;
mod log;
mod revisions;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

pub(crate) use blobs::{Filtered, ObjectId};
pub(crate) use commits::DEEPEN;
pub(crate) use config::Config;
pub(crate) use items::Item;
pub(crate) use location::{Location, is_linked_worktree, is_work_tree};
pub(crate) use log::{Logged, PathChange, logged};
pub(crate) use revisions::{FileChange, Revision, Stored};

use super::Scope;
use crate::Error;
use crate::source::real_path;
use blobs::BlobReader;

/// Whether a partial clone gets what it lacks.
#[derive(Clone, Copy)]
enum Fetching {
    Never,
    WithoutPrompts,
    AsGitDoes,
}

pub(crate) struct Git {
    location: Location,
    is_repository: bool,
    fetching: Fetching,
    config: OnceLock<Config>,
    unmodified: OnceLock<Result<FxHashMap<PathBuf, ObjectId>, Error>>,
    blob_reader: Mutex<Option<BlobReader>>,
}

impl Git {
    /// For a plain scan, which fetches nothing.
    pub fn new(scope: &Scope) -> Git {
        match scope.repository.clone() {
            Some(location) => Git::at(location),
            None => Git { is_repository: false, ..Git::at(Location::apart(&scope.root)) },
        }
    }

    /// For comparing two states. As with `git diff`, a partial clone fetches what it lacks.
    pub fn for_changes(scope: &Scope) -> Git {
        Git { fetching: Fetching::AsGitDoes, ..Git::new(scope) }
    }

    /// The same for a server, whose terminal belongs to the editor or the agent.
    pub fn for_server(scope: &Scope) -> Git {
        Git { fetching: Fetching::WithoutPrompts, ..Git::new(scope) }
    }

    /// Another repository, bare or not, which is only read. `folder` is absolute, and has to be its top.
    pub fn open(folder: &Path) -> Result<Git, String> {
        let (git, no_top) =
            (Git::at(Location::apart(folder)), "it is not the top of a git repository");
        let own = git.ask_line(&["rev-parse", "--absolute-git-dir"]);
        let own = own.map_err(|why| format!("{no_top}, or git refuses it; {why}"))?;
        let is_bare = own.and_then(|own| real_path(own).ok()).is_some_and(|own| own == folder);
        (is_work_tree(folder) || is_bare).then_some(git).ok_or(no_top.into())
    }

    pub(super) fn at(location: Location) -> Git {
        let (config, unmodified, blob_reader) = Default::default();
        let fetching = Fetching::Never;
        Git { location, is_repository: true, fetching, config, unmodified, blob_reader }
    }

    pub fn root(&self) -> &Path {
        &self.location.work_tree
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        // A scanned repository's own config must not get to run a program.
        command.args(["-c", "core.fsmonitor=false"]);
        command.args(["-c", "i18n.logOutputEncoding=UTF-8"]).args(arguments);
        command.env("GIT_OPTIONAL_LOCKS", "0").stdin(Stdio::null());
        command.envs(match self.fetching {
            // The second is for versions of git that do not know the first.
            Fetching::Never => vec![("GIT_NO_LAZY_FETCH", "1"), ("GIT_ALLOW_PROTOCOL", "none")],
            Fetching::WithoutPrompts => vec![("GIT_TERMINAL_PROMPT", "0")],
            Fetching::AsGitDoes => Vec::new(),
        });
        self.location.enter(&mut command);
        command
    }

    /// The output, or `None` if git quietly answers no.
    fn ask(&self, arguments: &[&str]) -> Result<Option<Vec<u8>>, Error> {
        let output = self.command(arguments).output();
        let output = output.map_err(|error| Error::new(format!("cannot run git: {error}")))?;
        match output.status.code() {
            Some(0) => Ok(Some(output.stdout)),
            Some(1) => Ok(None),
            _ => {
                let message = String::from_utf8_lossy(&output.stderr);
                let name = arguments.chunks(2).find(|pair| pair[0] != "-c").map_or("", |it| it[0]);
                Err(Error::new(format!("git {name} failed: {}", message.trim())))
            }
        }
    }

    fn ask_line(&self, arguments: &[&str]) -> Result<Option<String>, Error> {
        Ok(self.ask(arguments)?.map(|output| String::from_utf8_lossy(&output).trim().to_owned()))
    }

    /// The output of a command that has no quiet no.
    fn demand(&self, arguments: &[&str]) -> Result<Vec<u8>, Error> {
        self.ask(arguments)?.ok_or_else(|| Error::new(format!("git {} failed", arguments[0])))
    }

    fn lines(&self, arguments: &[&str]) -> Result<Vec<String>, Error> {
        Ok(String::from_utf8_lossy(&self.demand(arguments)?).lines().map(String::from).collect())
    }

    /// For a command with `-z`.
    fn paths(&self, arguments: &[&str]) -> Result<Vec<PathBuf>, Error> {
        let output = self.demand(arguments)?;
        Ok(fields(&output).filter(|name| !name.is_empty()).map(path_from).collect())
    }
}

/// What a command with `-z` printed.
fn fields(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|&byte| byte == 0)
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
