//! The commits of a range, each with the files that it edited.

use std::path::PathBuf;

use super::{Git, ObjectId, path_from};
use crate::Error;

pub(crate) struct Revision {
    pub id: String,
    pub subject: String,
    /// Each with its blob before and after.
    pub edited: Vec<(PathBuf, [ObjectId; 2])>,
}

impl Git {
    /// The latest first, without merges. Only trees are compared, so no filter or diff program runs.
    pub fn revisions(&self, range: &str, most: Option<usize>) -> Result<Vec<Revision>, Error> {
        let count = format!("--max-count={}", most.map_or(-1, |most| most as isize));
        let log = [
            "log",
            &count,
            "--no-merges",
            "--no-renames",
            "--raw",
            "--no-abbrev",
            "--no-show-signature",
            "--no-color",
            "-z",
        ];
        let arguments =
            [&log[..], &["--format=%x00%H %s", "--end-of-options", range, "--"]].concat();
        let output = self.demand(&arguments)?;
        let (mut revisions, mut fields) = (Vec::<Revision>::new(), output.split(|&byte| byte == 0));
        while let Some(field) = fields.next() {
            let field = String::from_utf8_lossy(field);
            if let Some(entry) = field.trim_start().strip_prefix(':') {
                let (words, path) =
                    (Vec::from_iter(entry.split(' ')), fields.next().unwrap_or_default());
                if let (&[_, "100644" | "100755", old, new, "M"], Some(last)) =
                    (&words[..], revisions.last_mut())
                {
                    last.edited.push((path_from(path), [old, new].map(|id| ObjectId(id.into()))));
                }
            } else if let Some((id, subject)) = field.split_once(' ') {
                revisions.push(Revision {
                    id: id.into(),
                    subject: subject.into(),
                    edited: Vec::new(),
                });
            }
        }
        Ok(revisions)
    }
}
