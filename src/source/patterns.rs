//! The patterns of `--exclude` and of the config: those of `.gitignore`, and alternatives in braces.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::Error;

pub(crate) struct Patterns(Gitignore);

impl Patterns {
    pub fn of(globs: &[String]) -> Result<Patterns, Error> {
        Patterns::named("--exclude", globs)
    }

    /// An error calls them `what`.
    pub fn named(what: &str, globs: &[String]) -> Result<Patterns, Error> {
        let bad = |error: ignore::Error| Error::new(format!("bad {what} pattern: {error}"));
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for glob in globs {
            let anchored = glob.strip_prefix("./").map_or(glob.clone(), |rest| format!("/{rest}"));
            builder.add_line(None, &anchored).map_err(bad)?;
        }
        builder.build().map(Patterns).map_err(bad)
    }

    /// Whether they exclude a path, by the nearest of it and its folders that one matches.
    pub fn verdict(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let paths = path.ancestors().filter(|path| !path.as_os_str().is_empty()).enumerate();
        let mut matches = paths.map(|(height, path)| self.0.matched(path, is_folder || height > 0));
        matches.find(|found| !found.is_none()).map(|found| found.is_ignore())
    }
}
