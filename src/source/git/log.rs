//! Reads git's log, and in it what the latest commits of the main line changed.

use std::borrow::Cow;
use std::ops::Range;

use itertools::Itertools;

use super::Git;
use crate::Error;

/// Whatever the user's config says, it has no signatures and no colours.
pub(super) const LOG: &[&str] = &["log", "--no-show-signature", "--no-color"];
/// Has a log list what each commit changed, for [`raw_commits`]. Only trees are compared, so no filter
/// or diff program runs.
pub(super) const RAW: &[&str] = &["--raw", "--no-renames", "--no-abbrev"];

impl Git {
    /// Tells this history from any other: `HEAD`, and the commits at which a shallow clone ends.
    pub fn history_id(&self) -> Result<Option<String>, Error> {
        let shallow = std::fs::read(self.location.shared_folder().join("shallow"));
        let ends = xxhash_rust::xxh3::xxh3_64(&shallow.unwrap_or_default());
        Ok(self.commit("HEAD")?.map(|head| format!("{head} {ends:016x}")))
    }

    /// The latest commit that changed what a file holds. `None` if a shallow clone may hide it.
    pub fn last_edit_of(&self, path: &str) -> Option<String> {
        let options = ["-1", "--follow", "-M100%", "--diff-filter=AM", "--format=%H %P"];
        let file = format!(":(top,literal){path}");
        let line = self.ask_line(&[LOG, &options, &["HEAD", "--", &file]].concat()).ok()??;
        let mut commits = line.split_whitespace();
        commits.next().filter(|_| commits.next().is_some() || !self.is_shallow()).map(String::from)
    }

    /// The first-parent commits, the latest first, to be read with [`logged`]. A merge has all that it
    /// brought in.
    pub fn main_line(&self, most_commits: usize) -> Result<Vec<u8>, Error> {
        let count = format!("--max-count={most_commits}");
        let settings = ["log.showRoot=false", "diff.relative=false", "log.diffMerges=first-parent"];
        let settings = settings.map(|setting| ["-c", setting]);
        let options = [&count, "--first-parent", "-m", "-z", "--format=%H %ct %cs %P%x01%s"];
        self.demand(&[settings.as_flattened(), LOG, RAW, &options, &["HEAD", "--"]].concat())
    }

    /// The id, date and subject of the latest commit that a merge brought to some lines, counted from 0.
    pub fn merged_edit(&self, merge: &str, path: &str, lines: &Range<u32>) -> Option<[String; 3]> {
        let lines = format!("-L{},{}:{path}", lines.start + 1, lines.end);
        let options = [
            "--no-merges",
            "-1",
            "-s",
            "--format=%H %cs %s",
            &lines,
            &format!("{merge}^..{merge}"),
        ];
        let line = self.ask_line(&[LOG, &options].concat()).ok()??;
        line.splitn(3, ' ').map(String::from).collect_array()
    }

    /// The ids of the latest commits that have one parent.
    pub fn latest_commits(&self, count: usize) -> Result<Vec<String>, Error> {
        self.lines(&[
            "rev-list",
            &format!("--max-count={count}"),
            "--min-parents=1",
            "--max-parents=1",
            "HEAD",
            "--",
        ])
    }

    /// The id and date of each first-parent commit, the oldest first.
    pub fn dated_main_line(&self) -> Result<Vec<(String, String)>, Error> {
        let log = [LOG, &["--first-parent", "--reverse", "--format=%H %cs", "HEAD", "--"]].concat();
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
    pub is_merge: bool,
    pub changes: Vec<PathChange<'a>>,
}

/// What a commit did to one path.
#[derive(Clone, Copy)]
pub(crate) struct PathChange<'a> {
    pub path: &'a [u8],
    /// Another only if the log follows renames.
    pub earlier_path: &'a [u8],
    /// Its blob, if it had one.
    pub before: Option<&'a str>,
    pub after: Option<&'a str>,
    /// Whether it is no link or submodule, on either side.
    pub is_regular: bool,
}

pub(crate) fn logged(log: &[u8]) -> Vec<Logged<'_>> {
    let commits = raw_commits(log).into_iter().filter_map(|(header, changes)| {
        let mut words = header.splitn(4, |&byte| byte == b' ');
        let mut word = || str::from_utf8(words.next()?).ok();
        let (id, seconds, date) = (word()?, word()?.parse().ok()?, word()?);
        let (parents, subject) = words.next()?.splitn(2, |&byte| byte == 1).next_tuple()?;
        let (subject, is_merge) = (String::from_utf8_lossy(subject), parents.contains(&b' '));
        Some(Logged { id, seconds, date, subject, is_merge, changes })
    });
    commits.collect()
}

/// Each commit of a log with `-z`: what its format gave, and what it changed.
pub(super) fn raw_commits(log: &[u8]) -> Vec<(&[u8], Vec<PathChange<'_>>)> {
    let (mut commits, mut fields) = (Vec::<(_, Vec<_>)>::new(), super::fields(log));
    while let Some(field) = fields.next().map(<[u8]>::trim_ascii_start) {
        match (field.strip_prefix(b":"), commits.last_mut()) {
            (Some(record), Some((_, changes))) => {
                changes.extend(PathChange::of(record, &mut fields))
            }
            _ if field.is_empty() => {}
            _ => commits.push((field, Vec::new())),
        }
    }
    commits
}

impl<'a> PathChange<'a> {
    fn of(record: &'a [u8], paths: &mut impl Iterator<Item = &'a [u8]>) -> Option<Self> {
        let earlier_path = paths.next()?;
        let (old_mode, mode, old, new, status) =
            str::from_utf8(record).ok()?.split(' ').next_tuple()?;
        let blob = |id: &'a str| id.bytes().any(|digit| digit != b'0').then_some(id);
        let path = if status.starts_with('R') { paths.next()? } else { earlier_path };
        let is_regular =
            [old_mode, mode].iter().all(|mode| matches!(*mode, "000000" | "100644" | "100755"));
        Some(PathChange { path, earlier_path, before: blob(old), after: blob(new), is_regular })
    }
}
