//! `clonefind hook`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::args::ScanFlags;
use super::console::current_folder;
use super::{Verdict, config, repeat, runners, scan};
use crate::options::Rule;
use crate::source::{Git, Scope, path_text, real_path};
use crate::{Changes, Error, Options};

pub(super) fn run(
    is_push: bool,
    arguments: &[PathBuf],
    flags: ScanFlags,
) -> Result<Verdict, Error> {
    let is_stray_flag = |file: &&PathBuf| path_text(file).starts_with('-') && !file.exists();
    if let Some(flag) = arguments.iter().find(is_stray_flag) {
        let flag = flag.display();
        return Err(Error::new(format!(
            "unexpected argument `{flag}`; flags go before files, see `clonefind hook --help`"
        )));
    }
    let scope = Scope::of(&[], &current_folder())?;
    if !scope.in_git() {
        return Err(Error::new(
            "the hook needs a git repository, and the current folder is not in one",
        ));
    }
    let git = Git::for_changes(&scope);
    // Git gives a pre-push hook the remote's name and address, which are no files.
    let files = if is_push { Vec::new() } else { from_root(arguments, &scope)? };
    let is_told = flags.staged.is_some() || flags.since.is_some();
    let told = (flags.staged == Some(true))
        .then_some(Changes::Staged)
        .or(flags.since.clone().map(Changes::Since));
    // One for a commit, and one for each ref of a push.
    let all = match told {
        Some(changes) => Some(vec![changes]),
        None if is_told => None,
        None if is_push => Some(runners::pushes_on_standard_input(&git)?),
        None => runners::infer(&git, &files)?.map(|changes| vec![changes]),
    };
    let arguments = repeat::arguments(&[], &flags);
    let configure = |changes: Option<&Changes>| {
        // The config cannot choose the changes.
        let flags = ScanFlags { staged: flags.staged.or(Some(false)), ..flags.clone() };
        let configured = config::complete_for(changes, flags, &[])?;
        let mut options = configured.scan_options(Vec::new())?;
        (options.selection.tracked_only, options.selection.allow_empty) = (true, true);
        (options.audit, options.upstream, options.is_hook) = (None, None, true);
        Ok::<_, Error>((options, configured.flags))
    };
    let Some(all) = all else {
        let (options, flags) = configure(None)?;
        return check_whole(options, &flags, &arguments, &files, &git);
    };
    if flags.write_baseline.is_some() {
        return Err(Error::new(
            "a baseline lists the whole tree, so it cannot be written for a commit or a push",
        ));
    }
    for changes in all {
        let (mut options, flags) = configure(Some(&changes))?;
        options.selection.paths = answered_for(&changes, &files, &scope);
        options.changes = Some(changes);
        if scan::run_with(&options, &flags, &arguments, |_| ())? == Verdict::Fail {
            return Ok(Verdict::Fail);
        }
    }
    Ok(Verdict::Pass)
}

/// Runners name files from the current folder or absolutely. One may no longer be on disk.
fn from_root(arguments: &[PathBuf], scope: &Scope) -> Result<Vec<PathBuf>, Error> {
    let resolve = |argument: &PathBuf| {
        let is_folder = |path: &PathBuf| path.is_dir() && !argument.is_symlink();
        let folder = real_path(argument).ok().filter(is_folder);
        let path = folder.or_else(|| scope.resolve(argument));
        let path = path.unwrap_or_else(|| scope.current.join(argument));
        let inside = path.strip_prefix(&scope.root).map(Path::to_path_buf);
        inside.map_err(|_| Error::at("check", argument, "it is outside the repository"))
    };
    arguments.iter().map(resolve).collect()
}

/// The paths whose changes are this run's business; none means all. The hook of a project in a
/// subfolder answers for that folder.
fn answered_for(changes: &Changes, files: &[PathBuf], scope: &Scope) -> Vec<PathBuf> {
    let files: Vec<PathBuf> = files.iter().map(|file| scope.root.join(file)).collect();
    let is_for_project = (!files.is_empty() || runners::is_under_pre_commit())
        && files.iter().all(|file| file.starts_with(&scope.current));
    let on_disk: Vec<PathBuf> =
        files.into_iter().filter(|file| file.is_file() && !file.is_symlink()).collect();
    match changes {
        Changes::Uncommitted if !on_disk.is_empty() => on_disk,
        _ if is_for_project => vec![scope.current.clone()],
        _ => Vec::new(),
    }
}

fn check_whole(
    mut options: Options,
    flags: &ScanFlags,
    arguments: &[String],
    files: &[PathBuf],
    git: &Git,
) -> Result<Verdict, Error> {
    let identity = |path: &Path| git.config().identity(path);
    let tracked = git.index()?.into_iter().map(|item| item.path).chain(git.staged_paths()?);
    let tracked: FxHashSet<_> = tracked.map(|path| identity(&path)).collect();
    options.selection.paths = vec![git.root().into()];
    for file in files.iter().filter(|file| !tracked.contains(&identity(file))) {
        let path = git.root().join(file);
        let metadata = path.symlink_metadata().map_err(|error| Error::at("check", file, error))?;
        options.selection.paths.extend(metadata.is_file().then_some(path));
    }
    // A long list of files comes in several calls, and each should tell only its own part.
    let named: FxHashSet<_> =
        files.iter().map(|file| identity(Path::new(&path_text(file)))).collect();
    let has_limit = flags.max_percent.is_some()
        || options.policy.tables.iter().any(|table| matches!(table.rule, Rule::Limit { .. }));
    let is_partial = !named.is_empty() && !has_limit && flags.write_baseline.is_none();
    let is_named =
        |path: &str| Path::new(path).ancestors().any(|above| named.contains(&identity(above)));
    scan::run_with(&options, flags, arguments, |outcome| {
        outcome.keep_files(|path| !is_partial || is_named(path))
    })
}
