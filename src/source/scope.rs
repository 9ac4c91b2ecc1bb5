//! Resolves the paths that the user named, and finds the root that reports count from.

use std::path::{Path, PathBuf};

use super::git::Location;
use super::path_text;
use crate::Error;

/// An absolute path without links.
pub(crate) fn real_path(path: impl AsRef<Path>) -> std::io::Result<PathBuf> {
    const LONGEST_PLAIN: usize = 260;
    let path = path.as_ref();
    let real = dunce::canonicalize(path).or_else(|error| {
        // Some drives on Windows cannot tell a file's real name, and Wine cannot tell a long one.
        let is_there = cfg!(windows) && path.exists();
        is_there.then(|| without_links(path)).flatten().ok_or(error)
    })?;
    // Windows puts `\\?\` before a long path, which would then lie in no folder with a short one.
    let long = real.to_str().filter(|text| text.len() > LONGEST_PLAIN);
    let plain =
        long.and_then(|text| text.strip_prefix(r"\\?\")).filter(|it| !it.starts_with("UNC"));
    Ok(plain.map(PathBuf::from).unwrap_or(real))
}

/// Resolves the links in the folders of an absolute path, as far as those exist.
pub(crate) fn without_links(file: &Path) -> Option<PathBuf> {
    let folder = file.parent()?;
    let folder = real_path(folder).ok().or_else(|| without_links(folder))?;
    Some(folder.join(file.file_name()?))
}

#[derive(Clone)]
pub(crate) struct Scope {
    /// The git work tree, else the scanned folder. Absolute, without links.
    pub root: PathBuf,
    /// The root as reached from the current folder.
    pub shown_root: String,
    /// Absolute, without links, sorted.
    pub targets: Vec<PathBuf>,
    /// The deepest folder that holds all targets.
    pub common: PathBuf,
    pub repository: Option<Location>,
    /// The folder that the run was started in, which relative paths count from.
    pub current: PathBuf,
}

impl Scope {
    /// `current` is absolute and without links.
    pub fn of(paths: &[PathBuf], current: &Path) -> Result<Scope, Error> {
        let here = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &here } else { paths };
        let resolve =
            |path: &PathBuf| real_path(current.join(path)).map_err(|e| Error::at("read", path, e));
        let mut targets = paths.iter().map(resolve).collect::<Result<Vec<_>, _>>()?;
        targets.sort();
        targets.dedup();

        let holds_all =
            |folder: &&Path| folder.is_dir() && targets.iter().all(|t| t.starts_with(folder));
        let common = targets[0].ancestors().find(holds_all).ok_or_else(|| {
            Error::new("the paths have no folder in common; scan one drive at a time")
        })?;
        let repository = Location::find(common, current);
        let root = repository.as_ref().map_or(common, |found| &found.work_tree).to_path_buf();

        let is_near = root.starts_with(current)
            || current.starts_with(&root)
            || paths.iter().all(|p| p.is_relative());
        let shown = pathdiff::diff_paths(&root, current).filter(|_| is_near);
        let shown_root = Some(path_text(shown.as_ref().unwrap_or(&root))).filter(|s| !s.is_empty());
        let common = common.to_path_buf();
        Ok(Scope {
            root,
            common,
            shown_root: shown_root.unwrap_or_else(|| ".".into()),
            targets,
            repository,
            current: current.into(),
        })
    }

    pub fn in_git(&self) -> bool {
        self.repository.is_some()
    }

    /// The error for a run outside git. `need` is such as "--audit needs a git repository".
    pub fn unmet(&self, need: &str) -> Error {
        Error::new(format!("{need}, and {} is not in one", self.shown_root))
    }

    /// The names of the folders from the root down to the current one, if that is below it.
    pub fn way_down(&self) -> Vec<String> {
        let below = self.current.strip_prefix(&self.root).unwrap_or(Path::new(""));
        below.iter().map(|name| path_text(Path::new(name))).collect()
    }

    /// An absolute path without links, for a file that need not exist.
    pub fn resolve(&self, file: &Path) -> Option<PathBuf> {
        without_links(&self.current.join(file))
    }

    /// The same root, with everything under it.
    pub fn widened(&self) -> Scope {
        Scope { targets: vec![self.root.clone()], ..self.clone() }
    }

    pub fn relative<'a>(&self, path: &'a Path) -> &'a Path {
        path.strip_prefix(&self.root).unwrap_or(path)
    }

    /// Whether an absolute path is, or lies under, one that the user named.
    pub fn contains(&self, path: &Path) -> bool {
        self.targets.iter().any(|target| path.starts_with(target))
    }
}
