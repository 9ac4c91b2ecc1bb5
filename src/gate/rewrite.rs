//! Writes a baseline again from a scan that read only some of its files.

use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Baseline;
use super::baseline::VERSION;
use super::diff::{Stretch, accounted_for, runs};
use crate::Options;
use crate::corpus::Scanned;
use crate::source::{Patterns, path_text};

impl Baseline {
    /// Takes over what an `earlier` baseline accepts and this scan could not judge. Tells for how many
    /// unread files it did.
    pub fn keep_unscanned(
        &mut self,
        earlier: &str,
        scanned: &Scanned,
        options: &Options,
    ) -> Result<usize, String> {
        let (corpus, scope) = (&scanned.corpus, &scanned.scope);
        let paths = Baseline::paths_in(earlier);
        // Outside git, paths count from the scanned folder, which may have been one further up.
        let roots = scope.root.ancestors().take(if scope.in_git() { 1 } else { usize::MAX });
        let missing = |root: &&Path| paths.iter().filter(|path| !root.join(path).exists()).count();
        let root = roots.min_by_key(missing).unwrap_or(&scope.root);
        let from_root = |path: &str| {
            let whole = scope.root.join(path);
            path_text(whole.strip_prefix(root).unwrap_or(&whole))
        };
        let read: FxHashSet<String> =
            corpus.files.iter().map(|file| from_root(&file.path)).collect();
        let is_unread = |path: &str| {
            let whole = root.join(path);
            !read.contains(path) && whole.exists() && !is_excluded_by_config(&whole, options)
        };
        let unread = paths.iter().filter(|path| is_unread(path)).collect_vec();
        if unread.is_empty() {
            return Ok(0);
        }
        let usable = Baseline::parse(earlier, &options.settings, "").ok();
        let Some(earlier) = usable.filter(|earlier| earlier.version == VERSION) else {
            let Some(outside) = unread.iter().find(|path| !scope.contains(&root.join(path))) else {
                return Ok(0);
            };
            return Err(format!(
                "it also covers {outside}, whose entries cannot be kept, as they are damaged or of other \
                 settings or an earlier release; write it from a scan of all its paths, or remove it first"
            ));
        };

        // Code that this scan read may be a copy of code that it did not.
        let local = |stretch: &Stretch| {
            let path = path_text(root.join(&stretch.path).strip_prefix(&scope.root).ok()?);
            Some(Stretch { path, ..stretch.clone() })
        };
        let files = corpus.files.iter().map(|file| file.span).collect_vec();
        let old = earlier.stretches.iter().filter_map(local).collect_vec();
        let [old, new] =
            [&old, &self.stretches].map(|all| accounted_for(corpus, &files, all, false));
        let accepted = runs(&files, old.into_iter().zip(new).map(|(old, new)| old || new));
        self.stretches = accepted.into_iter().map(|span| Stretch::of(corpus, span)).collect();

        self.stretches.iter_mut().for_each(|stretch| stretch.path = from_root(&stretch.path));
        self.stretches.extend(earlier.stretches.into_iter().filter(|one| is_unread(&one.path)));
        let suspects =
            self.suspects.drain(..).map(|(path, key)| (from_root(&path), key)).collect_vec();
        let others = earlier.suspects.into_iter().filter(|one| !suspects.contains(one));
        self.suspects = others.chain(suspects.clone()).collect();
        let lines = std::mem::replace(&mut self.inventory, earlier.inventory).0;
        self.inventory.0.extend(lines.into_iter().map(|(path, lines)| (from_root(&path), lines)));
        self.languages = earlier.languages;
        Ok(unread.len())
    }
}

/// No later scan reads such a file either.
fn is_excluded_by_config(file: &Path, options: &Options) -> bool {
    options.selection.exclude_below.iter().any(|(folder, globs)| {
        let verdict = || Patterns::of(globs).ok()?.verdict(file.strip_prefix(folder).ok()?, false);
        verdict() == Some(true)
    })
}
