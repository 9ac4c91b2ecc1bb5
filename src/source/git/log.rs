//! What the latest commits of the main line changed.

use std::borrow::Cow;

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

    /// The first-parent commits, the latest first, to be read with [`logged`]. A merge has all that it
    /// brought in. Only trees are compared, so no filter or diff program runs.
    pub fn main_line(&self, most_commits: usize) -> Result<Vec<u8>, Error> {
        let count = format!("--max-count={most_commits}");
        let settings = [
            "-c",
            "log.showRoot=false",
            "-c",
            "log.showSignature=false",
            "-c",
            "diff.relative=false",
            "-c",
            "log.diffMerges=first-parent",
        ];
        let log = [
            "log",
            &count,
            "--first-parent",
            "-m",
            "--no-renames",
            "--raw",
            "--no-abbrev",
            "--no-color",
            "-z",
        ];
        self.demand(&[&settings[..], &log, &["--format=%H %ct %cs %s", "HEAD", "--"]].concat())
    }

    /// The id and date of each first-parent commit, the oldest first.
    pub fn dated_main_line(&self) -> Result<Vec<(String, String)>, Error> {
        let log = [
            "log",
            "--first-parent",
            "--reverse",
            "--no-show-signature",
            "--format=%H %cs",
            "HEAD",
            "--",
        ];
        let dated = |line: &String| line.split_once(' ').map(|(id, date)| (id.into(), date.into()));
        Ok(self.lines(&log)?.iter().filter_map(dated).collect())
    }
}

/// A commit of [`Git::main_line`].
pub(crate) struct Logged<'a> {
    pub id: &'a str,
    pub seconds: i64,
    pub date: &'a str,
    pub subject: Cow<'a, str>,
    /// Each path with its blob before and after, if it has one.
    pub changes: Vec<(&'a [u8], [Option<&'a str>; 2])>,
}

pub(crate) fn logged(log: &[u8]) -> Vec<Logged<'_>> {
    let (mut commits, mut fields) = (Vec::<Logged>::new(), super::fields(log));
    while let Some(field) = fields.next().map(<[u8]>::trim_ascii_start) {
        let mut words =
            field.splitn(if field.starts_with(b":") { 5 } else { 4 }, |&byte| byte == b' ');
        let mut word = || str::from_utf8(words.next()?).ok();
        if field.starts_with(b":") {
            let [_, _, old, new] =
                [(); 4].map(|()| word().filter(|id| id.bytes().any(|digit| digit != b'0')));
            let change = fields.next().map(|path| (path, [old, new]));
            commits.last_mut().into_iter().for_each(|commit| commit.changes.extend(change));
        } else if let (Some(id), Some(Ok(seconds)), Some(date)) =
            (word(), word().map(str::parse), word())
        {
            let subject = String::from_utf8_lossy(words.next().unwrap_or_default());
            commits.push(Logged { id, seconds, date, subject, changes: Vec::new() });
        }
    }
    commits
}
