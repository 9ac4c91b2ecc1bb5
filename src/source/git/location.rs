//! Finds the repository that a folder belongs to.

use std::env::var_os;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::path_from;
use crate::source::real_path;
use crate::syntax::Text;

#[derive(Clone)]
pub(crate) struct Location {
    pub work_tree: PathBuf,
    /// Set if the environment names it.
    named_folder: Option<PathBuf>,
    /// In a hook, git's variables name the commit's own index, but only for the repository that the
    /// run was started in.
    is_current: bool,
}

impl Location {
    /// The repository that holds `folder`. Both paths are absolute.
    pub fn find(folder: &Path, current: &Path) -> Option<Location> {
        let marked = marked_work_tree(folder);
        let holds_folder = |named: &Location| {
            let is_nested =
                |marked: &Path| marked != named.work_tree && marked.starts_with(&named.work_tree);
            folder.starts_with(&named.work_tree) && !marked.is_some_and(is_nested)
        };
        let named = Location::named_by_environment(current);
        let is_current = named.is_none() && marked_work_tree(current) == marked;
        named
            .filter(holds_folder)
            .or_else(|| Some(Location { is_current, ..Location::apart(marked?) }))
    }

    /// A work tree that the environment says nothing about.
    pub fn apart(work_tree: &Path) -> Location {
        Location { work_tree: work_tree.into(), named_folder: None, is_current: false }
    }

    fn named_by_environment(current: &Path) -> Option<Location> {
        var_os("GIT_DIR").or_else(|| var_os("GIT_WORK_TREE"))?;
        let ask = |question: &str| {
            let mut git = Command::new("git");
            git.args(["rev-parse", question]).current_dir(current).stdin(Stdio::null());
            let output = git.output().ok().filter(|output| output.status.success())?;
            real_path(path_from(output.stdout.strip_suffix(b"\n")?)).ok()
        };
        let (folder, top) = (ask("--absolute-git-dir")?, ask("--show-toplevel")?);
        // Given only its own folder, git takes any subfolder that it is run in for the top.
        let is_its_own = |marked: &&Path| {
            var_os("GIT_WORK_TREE").is_none()
                && real_path(own_git_folder(marked)).is_ok_and(|own| own == folder)
        };
        let work_tree = marked_work_tree(&top).filter(is_its_own).unwrap_or(&top).into();
        Some(Location { work_tree, named_folder: Some(folder), is_current: true })
    }

    /// Points a git command at this repository.
    pub(super) fn enter(&self, command: &mut Command) {
        command.current_dir(&self.work_tree);
        if let Some(folder) = &self.named_folder {
            command.env("GIT_DIR", folder).env("GIT_WORK_TREE", &self.work_tree);
        } else if !self.is_current {
            for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"] {
                command.env_remove(name);
            }
        }
    }

    /// The git folder that all of the repository's work trees share.
    pub fn shared_folder(&self) -> PathBuf {
        let own = self.named_folder.clone().unwrap_or_else(|| own_git_folder(&self.work_tree));
        match Text::read(&own.join("commondir")) {
            Some(shared) => own.join(shared.as_str().trim()),
            None => own,
        }
    }
}

pub(crate) fn is_work_tree(folder: &Path) -> bool {
    folder.join(".git").exists()
}

fn marked_work_tree(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|folder| is_work_tree(folder))
}

/// In a submodule or a linked work tree, `.git` is a file that says where the real folder is.
fn own_git_folder(work_tree: &Path) -> PathBuf {
    match Text::read(&work_tree.join(".git")) {
        Some(pointer) => work_tree.join(pointer.as_str().trim_start_matches("gitdir:").trim()),
        None => work_tree.join(".git"),
    }
}

/// A submodule's git folder has no `commondir`.
pub(crate) fn is_linked_worktree(folder: &Path) -> bool {
    own_git_folder(folder).join("commondir").exists()
}
