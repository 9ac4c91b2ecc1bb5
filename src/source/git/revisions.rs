//! The commits of a range, each with the files that it edited.

use std::path::PathBuf;

use rayon::prelude::*;

use super::{Git, ObjectId, path_from};
use crate::Error;

pub(crate) struct Revision {
    pub id: String,
    pub subject: String,
    /// Each with its blob before and after.
    pub edited: Vec<(PathBuf, [ObjectId; 2])>,
    pub added: Vec<PathBuf>,
    /// Whether git cannot tell what it edited, as in a treeless clone.
    pub lacks_trees: bool,
}

impl Git {
    /// The latest first, without merges. Only trees are compared, so no filter or diff program runs.
    pub fn revisions(&self, range: &str, most: Option<usize>) -> Result<Vec<Revision>, Error> {
        self.log(range, most, "--raw").or_else(|_| {
            let commits = self.log(range, most, "--no-patch").map_err(|cause| {
                let remedy = self.remedy_for_unknown_name();
                Error::new(format!(
                    "cannot list the commits of `{range}`; {remedy}. The cause: {cause}"
                ))
            })?;
            // One missing tree ends git's whole log, so each commit is asked about by itself.
            let with_edits = |commit: Revision| {
                let read =
                    self.log(&commit.id, Some(1), "--raw").ok().and_then(|mut one| one.pop());
                read.unwrap_or(Revision { lacks_trees: true, ..commit })
            };
            Ok(commits.into_par_iter().map(with_edits).collect())
        })
    }

    /// The last commit of a range, be it a merge.
    pub fn tip_of(&self, range: &str) -> Result<Option<String>, Error> {
        Ok(self.lines(&["rev-list", "--date-order", "-1", "--end-of-options", range, "--"])?.pop())
    }

    /// A commit's date, as in 2025-03-01, and its whole message.
    pub fn message_of(&self, commit: &str) -> Result<(String, String), Error> {
        let lines =
            self.lines(&["log", "-1", "--no-show-signature", "--format=%cs%n%B", commit, "--"])?;
        Ok(lines
            .split_first()
            .map(|(date, rest)| (date.clone(), rest.join("\n")))
            .unwrap_or_default())
    }

    fn log(&self, range: &str, most: Option<usize>, diff: &str) -> Result<Vec<Revision>, Error> {
        let count = format!("--max-count={}", most.map_or(-1, |most| most as isize));
        let log = [
            "log",
            &count,
            "--no-merges",
            "--date-order",
            "--no-renames",
            diff,
            "--no-abbrev",
            "--no-show-signature",
            "--no-color",
            "-z",
        ];
        let arguments =
            [&log[..], &["--format=%x00%H %s", "--end-of-options", range, "--"]].concat();
        let output = self.demand(&arguments)?;
        let (mut revisions, mut fields) = (Vec::<Revision>::new(), super::fields(&output));
        while let Some(field) = fields.next() {
            let field = String::from_utf8_lossy(field);
            if let Some(entry) = field.trim_start().strip_prefix(':') {
                let (words, path) =
                    (Vec::from_iter(entry.split(' ')), fields.next().unwrap_or_default());
                if let (&[_, "100644" | "100755", old, new, "M"], Some(last)) =
                    (&words[..], revisions.last_mut())
                {
                    last.edited.push((path_from(path), [old, new].map(|id| ObjectId(id.into()))));
                } else if let (Some(&"A"), Some(last)) = (words.last(), revisions.last_mut()) {
                    last.added.push(path_from(path));
                }
            } else if let Some((id, subject)) = field.split_once(' ') {
                revisions.push(Revision {
                    id: id.into(),
                    subject: subject.into(),
                    edited: Vec::new(),
                    added: Vec::new(),
                    lacks_trees: false,
                });
            }
        }
        Ok(revisions)
    }
}
