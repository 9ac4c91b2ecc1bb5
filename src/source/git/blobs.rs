//! Reads files out of git's store, and fetches those that a partial clone lacks.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use itertools::Itertools;
use rustc_hash::FxHashSet;
use sha1::{Digest, Sha1};
use sha2::Sha256;

use super::Git;
use crate::Error;
use crate::parallel::lock;

/// In hexadecimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId(pub String);

/// A blob that a filter, such as git-crypt's, turns into the file's text.
#[derive(Debug)]
pub(crate) struct Filtered {
    pub id: ObjectId,
    pub path: PathBuf,
    pub filter: String,
    /// The commit whose attributes apply, if not the work tree's.
    pub commit: Option<String>,
}

impl Git {
    /// The id that git would give these bytes, so that a file and its blob share a cache entry.
    pub fn id_of(&self, bytes: &[u8]) -> ObjectId {
        fn hash<Hash: Digest>(bytes: &[u8]) -> ObjectId {
            let header = format!("blob {}\0", bytes.len());
            let digest = Hash::new().chain_update(header).chain_update(bytes).finalize();
            let digits = digest.iter().flat_map(|byte| [byte >> 4, byte & 15]);
            ObjectId(digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect())
        }
        if self.config().has_sha256_ids { hash::<Sha256>(bytes) } else { hash::<Sha1>(bytes) }
    }

    /// `None` if the commit has no such file.
    pub fn blob_at(&self, commit: &str, path: &str) -> Option<ObjectId> {
        self.ask_line(&["rev-parse", "--verify", "--quiet", &format!("{commit}:{path}")])
            .ok()?
            .map(ObjectId)
    }

    /// A config or a baseline, by its absolute path: from a `revision` that has it, else from the disk.
    pub fn read_settings(&self, revision: Option<&str>, file: &Path) -> io::Result<Vec<u8>> {
        let whole = crate::source::without_links(file).filter(|_| !file.is_symlink());
        let path = whole.as_ref().and_then(|whole| whole.strip_prefix(self.root()).ok()?.to_str());
        match revision
            .zip(path)
            .and_then(|(revision, path)| self.blob_at(revision, &path.replace('\\', "/")))
        {
            Some(id) => Ok(self.read_blob(&id, u64::MAX)?.unwrap_or_default()),
            None => std::fs::read(file),
        }
    }

    /// A blob's bytes, or its size if that is above `limit`.
    pub fn read_blob(&self, id: &ObjectId, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
        let mut slot = lock(&self.blob_reader);
        let mut reader = match slot.take() {
            Some(reader) => reader,
            None => BlobReader::start(self.command(&["cat-file", "--batch"]), Stdio::piped())?,
        };
        let blob = reader.read(id, limit)?;
        *slot = Some(reader);
        Ok(blob)
    }

    /// The same for many, several times as fast. It ends early at the first that cannot be read.
    pub fn read_blobs(
        &self,
        ids: &[&ObjectId],
        limit: u64,
    ) -> impl Iterator<Item = Result<Vec<u8>, u64>> {
        let start = || {
            let list = list_of(ids.iter().copied())?;
            BlobReader::start(self.command(&["cat-file", "--batch", "--buffer"]), list.into())
        };
        let mut reader = (!ids.is_empty()).then(start).and_then(Result::ok);
        ids.iter().map_while(move |id| reader.as_mut()?.answer(id, limit).ok())
    }

    /// Each blob takes a process: in a batch, git gives the size from before the filter.
    pub fn read_filtered(&self, blob: &Filtered, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
        // Otherwise git answers a filter's failure with the blob as it is stored.
        let required = format!("filter.{}.required=true", blob.filter);
        let mut path = OsString::from("--path=");
        path.push(&blob.path);
        let mut command = self.command(&["-c", &required, "cat-file", "--filters"]);
        command.envs(blob.commit.iter().map(|id| ("GIT_ATTR_SOURCE", id)));
        let bytes = output_of(command.arg(path).arg(&blob.id.0))?;
        Ok(if bytes.len() as u64 > limit { Err(bytes.len() as u64) } else { Ok(bytes) })
    }

    pub fn is_partial_clone(&self) -> bool {
        !self.config().promisors.is_empty()
    }

    /// In a partial clone, gets the `needed` blobs of these commits in one request. Left to itself,
    /// git would make one for each.
    pub fn fetch_missing(&self, commits: &[&str], mut needed: Vec<ObjectId>) -> Result<(), Error> {
        if commits.is_empty() {
            return Ok(());
        }
        let list = ["rev-list", "--objects", "--quiet", "--missing=print", "--no-walk"];
        let objects = self.lines(&[&list, commits].concat())?;
        let mut missing: FxHashSet<&str> =
            objects.iter().filter_map(|line| line.strip_prefix('?')).collect();
        needed.retain(|id| missing.remove(&*id.0));
        if needed.is_empty() {
            return Ok(());
        }
        let (count, mut failure) = (needed.len(), None);
        for remote in &self.config().promisors {
            let Err(cause) = self.fetch(remote, &needed) else { return Ok(()) };
            failure.get_or_insert(Error::new(format!(
                "this partial clone lacks {count} of the files to compare, and fetching from `{remote}` failed: {cause}"
            )));
        }
        failure.map_or(Ok(()), Err)
    }

    /// The command that git itself runs for a missing object.
    fn fetch(&self, remote: &str, ids: &[ObjectId]) -> io::Result<()> {
        let mut command = self.command(&["-c", "fetch.negotiationAlgorithm=noop", "fetch"]);
        command.args(["--quiet", "--no-tags", "--no-write-fetch-head", "--recurse-submodules=no"]);
        command.args(["--no-auto-gc", "--filter=blob:none", "--stdin", "--", remote]);
        output_of(command.stdin(list_of(ids.iter())?)).map(drop)
    }
}

/// A file, as git would wait for room in its output while we waited for room in a pipe.
fn list_of<'a>(ids: impl Iterator<Item = &'a ObjectId>) -> io::Result<std::fs::File> {
    let mut list = tempfile::tempfile()?;
    list.write_all(ids.flat_map(|id| [&id.0, "\n"]).collect::<String>().as_bytes())?;
    list.rewind().map(|()| list)
}

/// If the command fails, the error is its message on one line.
fn output_of(command: &mut Command) -> io::Result<Vec<u8>> {
    let output = command.output()?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    Err(io::Error::other(String::from_utf8_lossy(&output.stderr).split_whitespace().join(" ")))
}

pub(super) struct BlobReader {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl BlobReader {
    fn start(mut command: Command, requests: Stdio) -> io::Result<BlobReader> {
        let mut child =
            command.stdin(requests).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(BlobReader { child, output })
    }

    fn read(&mut self, id: &ObjectId, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
        let input = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        input.write_all(format!("{}\n", id.0).as_bytes())?;
        self.answer(id, limit)
    }

    fn answer(&mut self, id: &ObjectId, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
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
