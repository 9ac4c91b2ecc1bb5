//! Which files the latest commits changed.

use super::Git;
use crate::Error;

impl Git {
    /// Tells this history from any other: `HEAD`, and the commits at which a shallow clone ends.
    pub fn history_id(&self) -> Result<Option<String>, Error> {
        let shallow = std::fs::read(self.location.shared_folder().join("shallow"));
        let ends = xxhash_rust::xxh3::xxh3_64(&shallow.unwrap_or_default());
        Ok(self.commit("HEAD")?.map(|head| format!("{head} {ends:016x}")))
    }

    /// The latest commit that changed what a file holds. `None` if a shallow clone may hide it.
    pub fn last_edit_of(&self, path: &str) -> Option<String> {
        let log = [
            "log",
            "-1",
            "--follow",
            "-M100%",
            "--diff-filter=AM",
            "--no-show-signature",
            "--format=%H %P",
        ];
        let line = self
            .ask_line(&[&log[..], &["HEAD", "--", &format!(":(top,literal){path}")]].concat())
            .ok()??;
        let mut commits = line.split_whitespace();
        commits.next().filter(|_| commits.next().is_some() || !self.is_shallow()).map(String::from)
    }

    /// The paths of each commit, the latest first, to be read with [`changed_paths`]. Only trees
    /// are compared, so no filter or diff program runs.
    pub fn log_of_paths(&self, most_commits: usize) -> Result<Vec<u8>, Error> {
        let count = format!("--max-count={most_commits}");
        let settings = [
            "-c",
            "log.showRoot=false",
            "-c",
            "log.showSignature=false",
            "-c",
            "diff.relative=false",
        ];
        let log = ["log", &count, "--no-merges", "--no-renames", "--name-only", "--no-color", "-z"];
        self.demand(&[&settings[..], &log, &["--format=%x01", "HEAD", "--"]].concat())
    }
}

/// For each commit of a log.
pub(crate) fn changed_paths(log: &[u8]) -> impl Iterator<Item = impl Iterator<Item = &[u8]>> {
    log.split(|&byte| byte == 1).skip(1).map(|commit| {
        let paths = commit.split(|&byte| byte == 0);
        paths.map(|path| path.strip_prefix(b"\n").unwrap_or(path)).filter(|path| !path.is_empty())
    })
}
