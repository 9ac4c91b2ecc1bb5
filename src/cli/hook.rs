//! Works out what pre-commit is asking for, since it says so only indirectly.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::args::ScanFlags;
use super::{Verdict, config, current_folder, scan};
use crate::source::{Git, Scope, path_text};
use crate::{Changes, Error};

pub(super) fn run(files: &[PathBuf], flags: ScanFlags) -> Result<Verdict, Error> {
    let is_stray_flag = |file: &&PathBuf| path_text(file).starts_with('-') && !file.exists();
    if let Some(flag) = files.iter().find(is_stray_flag) {
        let flag = flag.display();
        return Err(Error::new(format!(
            "unexpected argument `{flag}`; flags go before files, see `clonefind hook --help`"
        )));
    }
    let scope = Scope::of(&[], &current_folder())?;
    if !scope.in_git {
        return Err(Error::new(
            "the hook needs a git repository, and the current folder is not in one",
        ));
    }
    let is_told = flags.staged.is_some() || flags.since.is_some();
    let mut configured = config::complete(flags, &[])?;
    let folder = scope.relative(&scope.common);
    let files: FxHashSet<PathBuf> =
        files.iter().map(|file| folder.join(file.strip_prefix(".").unwrap_or(file))).collect();
    let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty() && !is_told);
    if !is_told {
        let flags = &mut configured.flags;
        flags.since = variable("PRE_COMMIT_FROM_REF");
        flags.staged = Some(flags.since.is_none() && is_about_staged(&Git::new(&scope), &files)?);
    }
    let (mut options, flags) = (configured.scan_options(Vec::new())?, &configured.flags);
    (options.selection.tracked_only, options.selection.allow_empty) = (true, true);
    if let Some((from, to)) = flags.since.clone().zip(variable("PRE_COMMIT_TO_REF")) {
        options.changes = Some(Changes::Between(from, to));
    }
    if options.changes.is_some() {
        return scan::run_with(&options, flags, |_| ());
    }
    // A long list of files comes in several calls, and each should tell only its own part.
    let named: FxHashSet<String> = files.iter().map(|file| path_text(file)).collect();
    let is_partial =
        !named.is_empty() && flags.max_percent.is_none() && flags.write_baseline.is_none();
    options.selection.paths = vec![scope.root];
    scan::run_with(&options, flags, |outcome| {
        outcome.keep_files(|path| !is_partial || named.contains(path))
    })
}

/// `--all-files` shows itself only by naming files that are not staged.
fn is_about_staged(git: &Git, files: &FxHashSet<PathBuf>) -> Result<bool, Error> {
    let staged: FxHashSet<PathBuf> = git.staged_paths()?.into_iter().collect();
    let is_committing = std::env::var_os("GIT_INDEX_FILE").is_some();
    Ok(match files.is_empty() {
        true => is_committing || !staged.is_empty(),
        // During a merge, pre-commit also names conflicts that were resolved as HEAD had them.
        false => files.is_subset(&staged) || (is_committing && git.next_parents()?.len() > 1),
    })
}
