//! Works out which commits hold the old code.

use std::path::PathBuf;

use super::{Git, path_from};
use crate::Error;

pub(crate) const DEEPEN: &str = "this clone is shallow: run `git fetch --unshallow`, or in CI fetch with \
    `fetch-depth: 0` (GitHub) or `GIT_DEPTH: 0` (GitLab)";

impl Git {
    pub fn commit(&self, name: &str) -> Result<Option<String>, Error> {
        let commit = format!("{name}^{{commit}}");
        self.ask_line(&["rev-parse", "--quiet", "--verify", "--end-of-options", &commit])
    }

    /// The parents that a commit made now would have: none at first, several during a merge.
    pub fn next_parents(&self) -> Result<Vec<String>, Error> {
        let file = self.ask(&["rev-parse", "--git-path", "MERGE_HEAD"])?.unwrap_or_default();
        let merged = std::fs::read_to_string(self.root().join(path_from(file.trim_ascii_end())))
            .unwrap_or_default();
        let mut parents: Vec<String> = merged.lines().map(String::from).collect();
        // The pre-merge-commit hook runs before that file exists, with the same news in its environment.
        let names = std::env::vars_os().filter_map(|(name, _)| name.into_string().ok());
        for id in names.filter_map(|name| name.strip_prefix("GITHEAD_").map(String::from)) {
            parents.extend(self.commit(&id)?);
        }
        parents.extend(self.commit("HEAD")?);
        parents.sort();
        parents.dedup();
        Ok(parents)
    }

    /// Where git looks for hooks, which a linked worktree or `core.hooksPath` moves.
    pub fn hooks_folder(&self) -> Result<PathBuf, Error> {
        Ok(self
            .root()
            .join(self.ask_line(&["rev-parse", "--git-path", "hooks"])?.unwrap_or_default()))
    }

    pub fn is_shallow(&self) -> bool {
        self.ask_line(&["rev-parse", "--is-shallow-repository"]) == Ok(Some("true".into()))
    }

    /// The commits of these `revisions`, as git takes them, whose parents a shallow clone lacks.
    pub fn cut_offs(&self, revisions: &[&str]) -> Result<Vec<String>, Error> {
        if !self.is_shallow() {
            return Ok(Vec::new());
        }
        let list = ["rev-list", "--max-parents=0", "--end-of-options"];
        let mut cut_offs = Vec::new();
        for id in self.lines(&[&list, revisions, &["--"]].concat())? {
            // Only the commit as it is stored tells a cut from a true first commit.
            let stored = self.lines(&["cat-file", "commit", &id])?;
            cut_offs.extend(stored.get(1).filter(|line| line.starts_with("parent ")).map(|_| id));
        }
        Ok(cut_offs)
    }

    /// Whether a shallow clone may hide a later ancestor of all `tips` than `bases`. The way to that
    /// would be cut at a commit which is not behind them.
    pub fn may_hide_base(&self, tips: &[&str], bases: &[String]) -> Result<bool, Error> {
        if !self.is_shallow() {
            return Ok(false);
        }
        let mut range = tips.iter().map(|tip| self.resolve(tip)).collect::<Result<Vec<_>, _>>()?;
        if range.iter().any(|tip| bases.contains(tip)) {
            return Ok(false);
        }
        range.extend(bases.iter().map(|base| format!("^{base}")));
        Ok(!self.cut_offs(&Vec::from_iter(range.iter().map(String::as_str)))?.is_empty())
    }

    /// The commit that a name has to stand for.
    pub fn resolve(&self, name: &str) -> Result<String, Error> {
        if name.contains("..") {
            return Err(Error::new(format!("`{name}` is a range; give --since only its start")));
        }
        let unknown = || format!("no commit is named `{name}`; {}", self.remedy_for_unknown_name());
        self.commit(name)?.ok_or_else(|| Error::new(unknown()))
    }

    pub(super) fn remedy_for_unknown_name(&self) -> &'static str {
        let fetch =
            "check its spelling, or get it with `git fetch` (a remote branch is `origin/NAME`)";
        if self.is_shallow() { DEEPEN } else { fetch }
    }

    /// There are several after criss-cross merges, and none if the histories are unrelated.
    pub fn merge_bases(&self, reference: &str, tip: &str) -> Result<Vec<String>, Error> {
        let (from, to) = (self.resolve(reference)?, self.resolve(tip)?);
        match self.ask_line(&["merge-base", "--all", &from, &to])? {
            Some(bases) => Ok(bases.lines().map(String::from).collect()),
            None if self.is_shallow() => {
                Err(Error::new(format!("`{reference}` and {tip} have no merge base; {DEEPEN}")))
            }
            None => Ok(Vec::new()),
        }
    }

    /// The latest commits in the history of `tip` that some remote has, and `replaced`, which is what
    /// the push overwrites. Remotes are known by their tracking branches.
    pub fn published_parents(
        &self,
        tip: &str,
        replaced: Option<&str>,
    ) -> Result<Vec<String>, Error> {
        let replaced = replaced.map(|name| self.resolve(name)).transpose()?;
        let mut arguments = vec!["rev-list", "--boundary", tip, "--not", "--remotes"];
        arguments.extend(replaced.as_deref());
        let commits = self.lines(&arguments)?;
        if commits.is_empty() {
            return Ok(vec![tip.into()]);
        }
        let mut parents: Vec<&str> =
            commits.iter().filter_map(|line| line.strip_prefix('-')).collect();
        if parents.is_empty() && self.is_shallow() {
            return Err(Error::new(format!("cannot tell what the remote has of {tip}; {DEEPEN}")));
        }
        parents.extend(replaced.as_deref());
        match parents.len() {
            0 | 1 => Ok(parents.into_iter().map(String::from).collect()),
            _ => self.lines(&[&["merge-base", "--independent"], &parents[..]].concat()),
        }
    }

    pub fn is_other_than_commit(&self, id: &str) -> bool {
        let kind = self.ask_line(&["cat-file", "-t", "--end-of-options", &format!("{id}^{{}}")]);
        kind.is_ok_and(|kind| kind.is_some_and(|kind| kind != "commit"))
    }

    /// Whether a range leads from what a remote has of the current branch to `HEAD`.
    pub fn is_push_of_branch(&self, from: &str, to: &str) -> Result<bool, Error> {
        let branch = self.ask_line(&["symbolic-ref", "--quiet", "--short", "HEAD"])?;
        let (Some(branch), Some(commit)) = (branch, self.commit(from)?) else { return Ok(false) };
        let pattern = format!("refs/remotes/*/{branch}");
        Ok(self.lines(&["for-each-ref", "--format=%(objectname)", &pattern])?.contains(&commit)
            && self.commit(to)? == self.commit("HEAD")?)
    }

    /// The paths that hook runners name for a push of `HEAD`: those in which it differs from a remote.
    pub fn unpushed_paths(&self) -> Result<Vec<PathBuf>, Error> {
        let Some(head) = self.commit("HEAD")? else { return Ok(Vec::new()) };
        let mut others = self.published_parents(&head, None).unwrap_or_default();
        // Git fails on the first if the branch has no upstream.
        others.extend(["@{push}", "origin/HEAD"].iter().filter_map(|name| self.commit(name).ok()?));
        let differing =
            |other: &String| self.paths(&["diff-tree", "-r", "--name-only", "-z", other, &head]);
        Ok(others.iter().map(differing).collect::<Result<Vec<_>, _>>()?.concat())
    }
}
