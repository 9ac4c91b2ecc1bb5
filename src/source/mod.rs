//! Turns paths or a git state into a list of files, and reads their bytes.

mod attributes;
mod filter;
mod generated;
mod git;
mod ignores;
mod kinds;
mod patterns;
mod scope;
mod skipped;
mod snapshot;
mod stamp;
mod test_paths;
mod walk;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use filter::LARGEST_SIZE_LIMIT;
pub(crate) use generated::why_generated;
pub(crate) use git::{
    DEEPEN, FileChange, Git, Item, Logged, ObjectId, PathChange, Revision, Stored, is_work_tree,
    logged,
};
pub(crate) use kinds::{files_of, language_finder, language_of, languages_read};
pub(crate) use patterns::Patterns;
pub(crate) use scope::{Scope, real_path, without_links};
pub use skipped::{SkipReason, Skipped};
pub(crate) use snapshot::Snapshot;
pub(crate) use stamp::Stamp;
pub(crate) use test_paths::{is_example_path, is_test_path};
pub(crate) use walk::list_files;

use crate::syntax::Language;

const HEAD_LENGTH: u64 = 16 << 10;

/// A file that is going to be read.
#[derive(Clone)]
pub(crate) struct Entry {
    /// From the root, with `/`.
    pub path: String,
    pub origin: Origin,
    pub language: &'static Language,
    /// For scheduling only; 0 if unknown.
    pub size: u64,
    /// For a file on disk.
    pub stamp: Option<Stamp>,
    /// Whether markers in the text may still show it to be generated.
    pub may_be_generated: bool,
    /// A filter that git's attributes name for it, and that is not set up here.
    pub missing_filter: Option<String>,
}

impl Entry {
    /// A file that is to be read whatever the rules for a scan would say of it.
    pub fn unfiltered(path: String, origin: Origin, language: &'static Language) -> Entry {
        Entry {
            path,
            origin,
            language,
            size: 0,
            stamp: None,
            may_be_generated: false,
            missing_filter: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Disk(PathBuf),
    Blob(ObjectId),
    Filtered(Arc<git::Filtered>),
    Memory(Arc<[u8]>),
}

impl Origin {
    /// The file's bytes, or its size if that is above `limit`.
    pub fn read(&self, git: &Git, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
        match self {
            Origin::Blob(id) => git.read_blob(id, limit),
            Origin::Filtered(blob) => git.read_filtered(blob, limit),
            Origin::Memory(bytes) if bytes.len() as u64 > limit => Ok(Err(bytes.len() as u64)),
            Origin::Memory(bytes) => Ok(Ok(bytes.to_vec())),
            Origin::Disk(path) => read_file(path, limit),
        }
    }

    /// Enough of the file's start to tell what it is, or nothing if it cannot be read.
    fn head(&self, git: &Git, limit: u64) -> Vec<u8> {
        let Origin::Disk(path) = self else {
            return head_of(self.read(git, limit).ok().and_then(Result::ok).unwrap_or_default());
        };
        let mut head = Vec::new();
        if path.is_file() {
            File::open(path).and_then(|file| file.take(HEAD_LENGTH).read_to_end(&mut head)).ok();
        }
        head
    }
}

fn head_of(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(HEAD_LENGTH as usize);
    bytes
}

/// A file's bytes, or its size if that is above `limit`.
pub(crate) fn read_file(path: &Path, limit: u64) -> io::Result<Result<Vec<u8>, u64>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limit {
        return Ok(Err(size));
    }
    let mut bytes = Vec::with_capacity(size as usize);
    let read = file.take(limit.saturating_add(1)).read_to_end(&mut bytes)? as u64;
    Ok(if read > limit { Err(read) } else { Ok(bytes) })
}

/// The files that a selection names, and those that it passes over.
#[derive(Clone, Default)]
pub(crate) struct Listing {
    pub entries: Vec<Entry>,
    pub skipped: Vec<Skipped>,
    /// Source files in languages that we lack, by extension.
    pub unsupported: BTreeMap<String, usize>,
    pub warnings: Vec<String>,
    pub unused_excludes: Vec<String>,
}

impl Listing {
    pub fn append(&mut self, other: Listing) {
        self.entries.extend(other.entries);
        self.skipped.extend(other.skipped);
        self.warnings.extend(other.warnings);
        for (extension, count) in other.unsupported {
            *self.unsupported.entry(extension).or_default() += count;
        }
    }

    fn count_unsupported(&mut self, extension: String) {
        *self.unsupported.entry(extension).or_default() += 1;
    }

    fn skip(&mut self, path: &Path, reason: SkipReason, detail: Option<String>) {
        self.skipped.push(Skipped { path: path_text(path), reason, detail });
    }
}

/// How many steps two paths end in alike.
pub(crate) fn common_end(a: &str, b: &str) -> usize {
    a.rsplit('/').zip(b.rsplit('/')).take_while(|(a, b)| a == b).count()
}

/// A path with `/`. Bytes that are not UTF-8 become `\xNN`, so that different names stay different.
pub(crate) fn path_text(path: &Path) -> String {
    path_str(path).into_owned()
}

/// The same, borrowed where it can be.
pub(crate) fn path_str(path: &Path) -> Cow<'_, str> {
    if let Some(text) = path.to_str().filter(|_| std::path::MAIN_SEPARATOR == '/') {
        return text.into();
    }
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        text += &chunk.valid().replace(std::path::MAIN_SEPARATOR, "/");
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text.into()
}
