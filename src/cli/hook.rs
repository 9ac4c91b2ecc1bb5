//! Works out what pre-commit is asking for, since it says so only indirectly.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::args::ScanFlags;
use super::{Verdict, config, scan};
use crate::Error;
use crate::source::{Git, Scope, path_text};

pub(super) fn run(files: &[PathBuf], flags: ScanFlags) -> Result<Verdict, Error> {
    let is_stray_flag = |file: &&PathBuf| path_text(file).starts_with('-') && !file.exists();
    if let Some(flag) = files.iter().find(is_stray_flag) {
        let flag = flag.display();
        return Err(Error::new(format!(
            "unexpected argument `{flag}`; flags go before files, see `clonefind hook --help`"
        )));
    }
    let scope = Scope::of(&[])?;
    if !scope.in_git {
        return Err(Error::new(
            "the hook needs a git repository, and the current folder is not in one",
        ));
    }
    let is_told = flags.staged.is_some() || flags.since.is_some();
    let mut flags = config::complete(flags, &[])?;
    flags.input.for_hook = true;
    let folder = scope.relative(&scope.common);
    let files: FxHashSet<PathBuf> =
        files.iter().map(|file| folder.join(file.strip_prefix(".").unwrap_or(file))).collect();
    if !is_told {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        flags.since = variable("PRE_COMMIT_FROM_REF");
        flags.input.until = variable("PRE_COMMIT_TO_REF");
        flags.staged =
            Some(flags.since.is_none() && is_about_staged(&Git::new(&scope.root), &files)?);
    }
    if flags.staged == Some(true) || flags.since.is_some() {
        return scan::run_configured(Vec::new(), &flags, |report| report);
    }
    // A long list of files comes in several calls, and each should tell only its own part.
    let named: FxHashSet<String> = files.iter().map(|file| path_text(file)).collect();
    let is_partial =
        !named.is_empty() && flags.max_percent.is_none() && flags.write_baseline.is_none();
    scan::run_configured(vec![scope.root], &flags, |report| match is_partial {
        true => report.keep_files(|path| named.contains(path)),
        false => report,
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
