//! Works out what a hook runner is asking about, since it says so only indirectly.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::source::Git;
use crate::{Changes, Error};

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// prek sets the same variables.
pub(super) fn is_under_pre_commit() -> bool {
    variable("PRE_COMMIT").is_some()
}

/// `None` for the tree as it is, as under `pre-commit run --all-files`. `files` count from the root.
pub(super) fn infer(git: &Git, files: &[PathBuf]) -> Result<Option<Changes>, Error> {
    match told_by_pre_commit(git)? {
        None => shown_by_files(git, files),
        told => Ok(told),
    }
}

fn told_by_pre_commit(git: &Git) -> Result<Option<Changes>, Error> {
    let (from, to) = (variable("PRE_COMMIT_FROM_REF"), variable("PRE_COMMIT_TO_REF"));
    if variable("PRE_COMMIT_REMOTE_NAME").is_some() {
        // A push that includes the first commit comes without a range.
        let tip =
            to.or_else(|| variable("PRE_COMMIT_LOCAL_BRANCH")).unwrap_or_else(|| "HEAD".into());
        return Ok(Some(Changes::Pushed { tip, replaced: from }));
    }
    Ok(match (from, to) {
        (Some(from), Some(tip)) if git.is_push_of_branch(&from, &tip)? => {
            Some(Changes::Pushed { tip, replaced: Some(from) })
        }
        (Some(from), Some(to)) => Some(Changes::Between(from, to)),
        (from, _) => from.map(Changes::Since),
    })
}

fn shown_by_files(git: &Git, files: &[PathBuf]) -> Result<Option<Changes>, Error> {
    let set = |paths: &[PathBuf]| -> FxHashSet<Vec<u8>> {
        paths.iter().map(|path| git.config().identity(path)).collect()
    };
    let (named, staged) = (set(files), set(&git.staged_paths()?));
    if variable("GIT_INDEX_FILE").is_some() {
        // Git is making a commit. In a merge, pre-commit also names conflicts resolved as HEAD had them.
        let is_about_it = named.is_subset(&staged) || git.next_parents()?.len() > 1;
        return Ok(is_about_it.then_some(Changes::Staged));
    }
    if named.is_empty() {
        return Ok((!staged.is_empty()).then_some(Changes::Staged));
    }
    let is_modified = !named.is_disjoint(&set(&git.modified_paths()?));
    // lefthook and lint-staged say nothing of a push but which files it changes.
    if !is_under_pre_commit() {
        let unpushed = set(&git.unpushed_paths()?);
        let is_push = match std::env::var_os("GIT_PREFIX") {
            // Git sets this for its hooks.
            Some(_) => !named.is_disjoint(&unpushed),
            None => named.is_subset(&unpushed) && named.is_disjoint(&staged) && !is_modified,
        };
        if is_push {
            return Ok(Some(Changes::Pushed { tip: "HEAD".into(), replaced: None }));
        }
    }
    // Outside a commit, nothing has set unstaged changes aside, and the runner means the files on disk.
    let changes = if is_modified { Changes::Uncommitted } else { Changes::Staged };
    Ok(named.is_subset(&staged).then_some(changes))
}

/// Git gives a line for each ref: its name and id here, then on the remote. Without any, `HEAD` is meant.
pub(super) fn pushes_on_standard_input(git: &Git) -> Result<Vec<Changes>, Error> {
    let mut input = Vec::new();
    if !io::stdin().is_terminal() {
        io::Read::read_to_end(&mut io::stdin(), &mut input)
            .map_err(|error| Error::new(format!("cannot read standard input: {error}")))?;
    }
    let input = String::from_utf8_lossy(&input);
    if input.trim().is_empty() {
        return Ok(vec![Changes::Pushed { tip: "HEAD".into(), replaced: None }]);
    }
    let mut pushes = Vec::new();
    for line in input.trim().lines() {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let [_, .., local, _, remote] = fields[..] else {
            return Err(Error::new(format!(
                "`{line}` is not a line that git gives a pre-push hook"
            )));
        };
        // A ref that is deleted has zeros for its id, and a tag may name something else than a commit.
        if local.bytes().all(|digit| digit == b'0') || git.is_other_than_commit(local) {
            continue;
        }
        let push = Changes::Pushed { tip: local.into(), replaced: git.commit(remote)? };
        if !pushes.contains(&push) {
            pushes.push(push);
        }
    }
    Ok(pushes)
}
