//! Git's ignore rules for the folder that a walk is in.

use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::scope::is_work_tree;
use crate::syntax::Text;

/// One level for each folder from the root down.
#[derive(Default)]
pub(super) struct Ignores {
    levels: Vec<Level>,
}

struct Level {
    /// Strongest first.
    rules: Vec<Gitignore>,
    /// A nested repository does not inherit the rules above it.
    is_work_tree: bool,
}

impl Ignores {
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub fn leave_to(&mut self, depth: usize) {
        self.levels.truncate(depth);
    }

    pub fn enter(&mut self, folder: &Path) {
        let is_work_tree = is_work_tree(folder);
        let mut files = vec![folder.join(".gitignore")];
        if is_work_tree {
            files.push(shared_git_folder(folder).join("info/exclude"));
            files.extend(ignore::gitignore::gitconfig_excludes_path());
        }
        let rules = files.iter().filter_map(|file| read_rules(folder, file)).collect();
        self.levels.push(Level { rules, is_work_tree });
    }

    pub fn ignores(&self, path: &Path, is_folder: bool) -> bool {
        let top = self.levels.iter().rposition(|level| level.is_work_tree).unwrap_or(0);
        let rules = self.levels[top..].iter().rev().flat_map(|level| &level.rules);
        let mut verdicts = rules.map(|rules| rules.matched(path, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }
}

fn read_rules(folder: &Path, file: &Path) -> Option<Gitignore> {
    let text = Text::read(file)?;
    let mut builder = GitignoreBuilder::new(folder);
    for line in text.as_str().lines() {
        // Git has no `{a,b}`, and a pattern that it cannot read matches nothing.
        builder.add_line(None, &line.replace('{', "[{]").replace('}', "[}]")).ok();
    }
    builder.build().ok()
}

/// In a submodule or a linked work tree, `.git` is a file that says where the real folder is.
fn own_git_folder(work_tree: &Path) -> Option<PathBuf> {
    let pointer = Text::read(&work_tree.join(".git"))?;
    Some(work_tree.join(pointer.as_str().trim_start_matches("gitdir:").trim()))
}

fn shared_git_folder(work_tree: &Path) -> PathBuf {
    let own = own_git_folder(work_tree).unwrap_or_else(|| work_tree.join(".git"));
    match fs::read_to_string(own.join("commondir")) {
        Ok(shared) => own.join(shared.trim()),
        Err(_) => own,
    }
}

/// A submodule's git folder has no `commondir`.
pub(super) fn is_linked_worktree(folder: &Path) -> bool {
    own_git_folder(folder).is_some_and(|own| own.join("commondir").exists())
}
