//! Matches a path against the patterns of tables and packages.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::options::Policy;
use crate::source::{Patterns, Scope};

pub(crate) struct Paths<'a> {
    root: &'a Path,
    folder: &'a Path,
    /// A pattern for packages may count from any of these, as one of `--exclude` may.
    anchors: BTreeSet<&'a Path>,
    /// Each table's patterns, with whether each takes files in.
    tables: Vec<Vec<(Patterns, bool)>>,
    /// Those of `--across`, and of `--within`.
    packages: [Vec<Patterns>; 2],
}

impl<'a> Paths<'a> {
    pub fn of(policy: &'a Policy, scope: &'a Scope) -> Result<Paths<'a>, Error> {
        let in_table = |glob: &String| {
            let plain = glob.strip_prefix('!').unwrap_or(glob);
            Ok((Patterns::named("path", &[plain.into()])?, plain == glob))
        };
        let packages = |flag: &str, globs: &[String]| {
            globs.chunks(1).map(|glob| Patterns::named(flag, glob)).collect::<Result<_, _>>()
        };
        let tables = policy.tables.iter().map(|table| table.paths.iter().map(in_table).collect());
        let folder = policy.folder.as_deref().unwrap_or(&scope.root);
        Ok(Paths {
            root: &scope.root,
            folder,
            anchors: [&scope.root, &scope.common, folder].into(),
            tables: tables.collect::<Result<_, Error>>()?,
            packages: [
                packages("--across", &policy.across)?,
                packages("--within", &policy.within)?,
            ],
        })
    }

    /// Which of a table's paths a file belongs to: the last that matches.
    pub fn side(&self, table: usize, file: &str) -> Option<usize> {
        let (whole, patterns) = (self.root.join(file), &self.tables[table]);
        let below = whole.strip_prefix(self.folder).ok()?;
        let last =
            patterns.iter().rposition(|(pattern, _)| pattern.verdict(below, false).is_some());
        last.filter(|&side| patterns[side].1)
    }

    /// For each pattern of `--across` (0) or `--within`, the outermost folder above a file that it matches.
    pub(super) fn packages(&self, flag: usize, file: &str) -> Vec<Option<PathBuf>> {
        let by_pattern = |pattern: &Patterns| {
            let whole = self.root.join(file);
            let from_anchor = |anchor: &&Path| {
                let folders = whole.strip_prefix(anchor).ok()?.ancestors().skip(1);
                let outermost =
                    folders.filter(|folder| pattern.verdict(folder, true) == Some(true));
                outermost.last().map(|folder| anchor.join(folder))
            };
            self.anchors.iter().filter_map(from_anchor).max()
        };
        self.packages[flag].iter().map(by_pattern).collect()
    }
}
