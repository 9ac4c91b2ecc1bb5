//! Git's ignore rules for the folder that a walk is in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gix_ignore::Search;

use super::Git;

/// One level for each folder from the root down.
#[derive(Default)]
pub(super) struct Ignores {
    levels: Vec<Level>,
}

struct Level {
    folder: PathBuf,
    rules: Search,
    /// Set at the top of a repository, which does not inherit the rules above it.
    git: Option<Arc<Git>>,
}

impl Ignores {
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub fn leave_to(&mut self, depth: usize) {
        self.levels.truncate(depth);
    }

    /// Forgets the rules of the folders that have been entered.
    pub fn lift(&mut self) {
        self.levels.iter_mut().for_each(|level| level.rules = Search::default());
    }

    /// `git` is given for the root, and for the top of each repository inside it.
    pub fn enter(&mut self, folder: &Path, git: Option<Arc<Git>>) {
        let outside = git.iter().flat_map(|git| &git.config().ignore_files);
        let own = read_rules_in_tree(&folder.join(".gitignore"));
        let mut rules = Search::default();
        for text in outside.filter_map(|file| read_rules(file)).chain(own) {
            // It fails only on a path to count from, and none is given.
            rules.add_patterns_buffer(&text, "", None, Default::default()).ok();
        }
        self.levels.push(Level { folder: folder.into(), rules, git });
    }

    pub fn ignores(&self, path: &Path, is_folder: bool) -> bool {
        let mut tops = self.levels.iter().enumerate().rev();
        let Some((top, git)) = tops.find_map(|(at, level)| Some((at, level.git.as_ref()?))) else {
            return false;
        };
        let config = git.config();
        let verdict = |level: &Level| {
            let below = config.spelling(path.strip_prefix(&level.folder).ok()?);
            let found = level.rules.pattern_matching_relative_path(
                below[..].into(),
                Some(is_folder),
                config.case(),
            );
            Some(!found?.pattern.is_negative())
        };
        let levels = self.levels[top..].iter().rev();
        levels.filter(|level| !level.rules.patterns.is_empty()).find_map(verdict).unwrap_or(false)
    }
}

pub(super) fn read_rules(file: &Path) -> Option<Vec<u8>> {
    file.is_file().then(|| std::fs::read(file).ok()).flatten()
}

/// Git follows no link to a file of rules in the work tree.
pub(super) fn read_rules_in_tree(file: &Path) -> Option<Vec<u8>> {
    file.symlink_metadata().ok().filter(|metadata| metadata.is_file())?;
    std::fs::read(file).ok()
}
