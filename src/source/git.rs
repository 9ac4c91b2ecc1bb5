//! Asks git about a repository, with plumbing commands that change nothing.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Mutex, PoisonError};

use sha1::{Digest, Sha1};

use super::{Scope, is_work_tree};
use crate::Error;

/// In hexadecimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId(pub String);

impl ObjectId {
    /// The id that git would give these bytes, so that a file and its blob share a cache entry.
    pub fn of_blob(bytes: &[u8]) -> ObjectId {
        let digest = Sha1::new()
            .chain_update(format!("blob {}\0", bytes.len()))
            .chain_update(bytes)
            .finalize();
        let digits = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        ObjectId(digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect())
    }
}

/// A regular file of a tree or of the index.
pub(crate) struct Item {
    pub path: PathBuf,
    pub id: ObjectId,
    pub is_unmerged: bool,
}

pub(crate) struct Git {
    root: PathBuf,
    /// Whether the run was started in this repository.
    is_current: bool,
    blob_reader: Mutex<Option<BlobReader>>,
}

impl Git {
    pub fn new(scope: &Scope) -> Git {
        let current = scope.current.ancestors().find(|folder| is_work_tree(folder));
        let is_current = current == Some(&scope.root);
        Git { root: scope.root.clone(), is_current, blob_reader: Mutex::new(None) }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        // A scanned repository's own config must not get to run a program.
        command.args(["-c", "core.fsmonitor=false"]).args(arguments);
        command.current_dir(&self.root).env("GIT_OPTIONAL_LOCKS", "0").stdin(Stdio::null());
        // In a hook these name the commit's own index, but only for the repository that we are in.
        if !self.is_current {
            for name in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR"] {
                command.env_remove(name);
            }
        }
        command
    }

    /// The output, or `None` if git quietly answers no.
    fn ask(&self, arguments: &[&str]) -> Result<Option<Vec<u8>>, Error> {
        let output = self.command(arguments).output();
        let output = output.map_err(|error| Error::new(format!("cannot run git: {error}")))?;
        match output.status.code() {
            Some(0) => Ok(Some(output.stdout)),
            Some(1) => Ok(None),
            _ => {
                let message = String::from_utf8_lossy(&output.stderr);
                Err(Error::new(format!("git {} failed: {}", arguments[0], message.trim())))
            }
        }
    }

    fn ask_line(&self, arguments: &[&str]) -> Result<Option<String>, Error> {
        Ok(self.ask(arguments)?.map(|output| String::from_utf8_lossy(&output).trim().to_owned()))
    }

    fn commit(&self, name: &str) -> Result<Option<String>, Error> {
        self.ask_line(&[
            "rev-parse",
            "--quiet",
            "--verify",
            "--end-of-options",
            &format!("{name}^{{commit}}"),
        ])
    }

    /// The parents that a commit made now would have: none at first, several during a merge.
    pub fn next_parents(&self) -> Result<Vec<String>, Error> {
        let file = self.ask(&["rev-parse", "--git-path", "MERGE_HEAD"])?.unwrap_or_default();
        let merged = std::fs::read_to_string(self.root.join(path_from(file.trim_ascii_end())))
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

    /// The merge base, and the commit that `tip` names.
    pub fn merge_base(&self, reference: &str, tip: &str) -> Result<(String, String), Error> {
        let is_shallow =
            || self.ask_line(&["rev-parse", "--is-shallow-repository"]) == Ok(Some("true".into()));
        let fail = |problem: String, remedy: &str| {
            let deepen = "this clone is shallow: run `git fetch --unshallow`, or in CI fetch with \
                          `fetch-depth: 0` (GitHub) or `GIT_DEPTH: 0` (GitLab)";
            Error::new(format!("{problem}; {}", if is_shallow() { deepen } else { remedy }))
        };
        if reference.contains("..") {
            return Err(Error::new(format!(
                "`{reference}` is a range; give --since only its start"
            )));
        }
        let remedy =
            "check its spelling, or get it with `git fetch` (a remote branch is `origin/NAME`)";
        let commit = |name: &str| {
            self.commit(name)?.ok_or_else(|| fail(format!("no commit is named `{name}`"), remedy))
        };
        let (from, to) = (commit(reference)?, commit(tip)?);
        let base = self.ask_line(&["merge-base", &from, &to])?;
        base.map(|base| (base, to)).ok_or_else(|| {
            fail(
                format!("`{reference}` and {tip} have no merge base"),
                &format!("name a ref that shares history with {tip}"),
            )
        })
    }

    pub fn index(&self) -> Result<Vec<Item>, Error> {
        self.items(&["ls-files", "--stage", "-z"], |[_, id, stage]| (id, stage != "0"))
    }

    pub fn tree(&self, commit: &str) -> Result<Vec<Item>, Error> {
        self.items(&["ls-tree", "-r", "-z", "--full-tree", commit], |[_, _, id]| (id, false))
    }

    /// The paths whose staged content differs from HEAD's.
    pub fn staged_paths(&self) -> Result<Vec<PathBuf>, Error> {
        let Some(head) = self.commit("HEAD")? else {
            return Ok(self.index()?.into_iter().map(|item| item.path).collect());
        };
        let names =
            self.ask(&["diff-index", "--cached", "--name-only", "-z", &head])?.unwrap_or_default();
        Ok(names.split(|&byte| byte == 0).filter(|name| !name.is_empty()).map(path_from).collect())
    }

    fn items(
        &self,
        arguments: &[&str],
        pick: fn([&str; 3]) -> (&str, bool),
    ) -> Result<Vec<Item>, Error> {
        let item = |record: &[u8]| {
            let tab = memchr::memchr(b'\t', record)?;
            let mut fields = std::str::from_utf8(&record[..tab]).ok()?.split(' ');
            let fields = [fields.next()?, fields.next()?, fields.next()?];
            let (id, is_unmerged) = pick(fields);
            let is_regular = fields[0].starts_with("100");
            is_regular.then(|| Item {
                path: path_from(&record[tab + 1..]),
                id: ObjectId(id.into()),
                is_unmerged,
            })
        };
        let output = self
            .ask(arguments)?
            .ok_or_else(|| Error::new(format!("git {} failed", arguments[0])))?;
        let mut items: Vec<Item> = output.split(|&byte| byte == 0).filter_map(item).collect();
        items.dedup_by(|a, b| a.path.as_os_str() == b.path.as_os_str());
        Ok(items)
    }

    /// A blob's bytes, or its size if that is above `limit`.
    pub fn read_blob(&self, id: &ObjectId, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
        let mut slot = self.blob_reader.lock().unwrap_or_else(PoisonError::into_inner);
        let mut reader = match slot.take() {
            Some(reader) => reader,
            None => BlobReader::start(self.command(&["cat-file", "--batch"]))?,
        };
        let blob = reader.read(id, limit)?;
        *slot = Some(reader);
        Ok(blob)
    }
}

struct BlobReader {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl BlobReader {
    fn start(mut command: Command) -> io::Result<BlobReader> {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(BlobReader { child, output })
    }

    fn read(&mut self, id: &ObjectId, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
        let input = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        input.write_all(format!("{}\n", id.0).as_bytes())?;
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let size = header.split_whitespace().nth(2).and_then(|size| size.parse::<u64>().ok());
        let size = size.ok_or_else(|| io::Error::other(format!("git has no object {}", id.0)))?;
        if size > limit {
            io::copy(&mut self.output.by_ref().take(size + 1), &mut io::sink())?;
            return Ok(Err(size));
        }
        let mut bytes = vec![0; size as usize + 1];
        self.output.read_exact(&mut bytes)?;
        bytes.pop();
        Ok(Ok(bytes))
    }
}

impl Drop for BlobReader {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[cfg(unix)]
fn path_from(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_from(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}
