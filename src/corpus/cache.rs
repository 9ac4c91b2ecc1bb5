//! Keeps records and pages of the index on disk by content, and git's log by its commit.
//!
//! Every failure is a miss. Entries appear by renaming and carry a checksum, so a run never sees half
//! of one, and their names include a hash of this program, so it never sees another version's.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

use xxhash_rust::xxh3::{xxh3_64_with_seed, xxh3_128_with_seed};

use super::record::Record;
use crate::Error;

/// Each folder has its share of the size bound, so that a small run has little to look through.
const FOLDERS: u64 = 64;
/// On average, a folder is trimmed this often while it grows by its share.
const TRIMS_PER_SHARE: u64 = 32;
const SIZE_VARIABLE: &str = "CLONEFIND_CACHE_MB";
const DEFAULT_MEGABYTES: u64 = 2048;
const FOLDER: &str = "tokens";
/// An entry that is used gets a new date at most this often.
const REFRESH_AFTER: Duration = Duration::from_secs(3600);
const BLOCK_SIZE: u64 = 4096;

/// A page of the index stands for many records, so it is kept as if it had been used this much later.
const HEAD_START_OF_PAGE: Duration = Duration::from_secs(24 * 3600);

/// The kind of an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EntryKind {
    Tokens,
    Index,
}

impl EntryKind {
    fn extension(self) -> &'static str {
        match self {
            EntryKind::Tokens => "tokens",
            EntryKind::Index => "index",
        }
    }

    /// Entries go in the order of this. `None` for a file that is none of ours.
    fn last_use(path: &Path, date: SystemTime) -> Option<SystemTime> {
        match path.extension()? {
            extension if extension == EntryKind::Index.extension() => {
                date.checked_add(HEAD_START_OF_PAGE)
            }
            extension => (extension == EntryKind::Tokens.extension()).then_some(date),
        }
    }
}

pub(crate) struct Cache {
    root: PathBuf,
    program: u64,
    bytes_per_folder: u64,
    /// One bit for each folder that is due to be trimmed.
    due: AtomicU64,
}

impl Cache {
    /// `None` if the program cannot tell its own version for certain.
    pub fn open(folder: &Path) -> Result<Option<Cache>, Error> {
        let megabytes = match std::env::var(SIZE_VARIABLE) {
            Ok(text) => text.parse::<u64>().map_err(|_| {
                Error::new(format!(
                    "{SIZE_VARIABLE} has to be a whole number of megabytes, not `{text}`"
                ))
            })?,
            Err(_) => DEFAULT_MEGABYTES,
        };
        let bytes_per_folder = megabytes.saturating_mul(1 << 20) / FOLDERS;
        let root = folder.join(FOLDER);
        static PROGRAM: OnceLock<Option<u64>> = OnceLock::new();
        Ok(PROGRAM.get_or_init(|| program_hash().ok()).map(|program| Cache {
            root,
            program,
            bytes_per_folder,
            due: 0.into(),
        }))
    }

    fn entry(&self, kind: EntryKind, key: &str) -> (u64, PathBuf) {
        let name = xxh3_128_with_seed(key.as_bytes(), self.program);
        (name as u64, self.folder(name as u64).join(format!("{name:032x}.{}", kind.extension())))
    }

    fn folder(&self, hash: u64) -> PathBuf {
        self.root.join(format!("{:02x}", hash % FOLDERS))
    }

    pub(super) fn get(&self, key: &str, buffer: &mut Vec<u8>) -> Option<Record> {
        Record::decode(self.read(EntryKind::Tokens, key, buffer)?)
    }

    pub(super) fn put(&self, key: &str, record: &Record) {
        self.write(EntryKind::Tokens, key, &record.encode());
    }

    pub fn read<'a>(
        &self,
        kind: EntryKind,
        key: &str,
        buffer: &'a mut Vec<u8>,
    ) -> Option<&'a [u8]> {
        let (hash, path) = self.entry(kind, key);
        let mut file = File::open(&path).ok()?;
        let metadata =
            file.metadata().ok().filter(|metadata| metadata.len() <= self.bytes_per_folder)?;
        buffer.resize(metadata.len() as usize, 0);
        file.read_exact(buffer).ok()?;
        let (checksum, body) = buffer.split_first_chunk()?;
        if u64::from_le_bytes(*checksum) != xxh3_64_with_seed(body, hash) {
            return None;
        }
        if metadata.modified().ok()?.elapsed().is_ok_and(|age| age > REFRESH_AFTER) {
            // Windows sets a date only through a handle that may write.
            let writable = File::options().write(true).open(&path);
            writable.and_then(|file| file.set_modified(SystemTime::now())).ok();
        }
        Some(body)
    }

    pub fn write(&self, kind: EntryKind, key: &str, body: &[u8]) {
        let (hash, path) = self.entry(kind, key);
        // Looking through a full folder takes far longer than writing to it, so the hash draws lots.
        let size = (body.len() as u64).max(BLOCK_SIZE);
        let is_due = (hash / FOLDERS) % (self.bytes_per_folder / TRIMS_PER_SHARE + 1) <= size;
        self.due.fetch_or(u64::from(is_due) << (hash % FOLDERS), Relaxed);
        let write = || -> io::Result<()> {
            let (folder, suffix) =
                (self.folder(hash), format!(".{}", EntryKind::Tokens.extension()));
            let create = || tempfile::Builder::new().suffix(&suffix).tempfile_in(&folder);
            let mut file =
                create().or_else(|_| fs::create_dir_all(&folder).and_then(|()| create()))?;
            file.write_all(&[&xxh3_64_with_seed(body, hash).to_le_bytes(), body].concat())?;
            Ok(file.persist(path).map(drop)?)
        };
        write().ok();
    }

    /// Removes the entries used longest ago, and what killed runs left, from folders past their share.
    pub fn trim(&self) {
        let due = self.due.swap(0, Relaxed);
        for folder in (0..FOLDERS).filter(|folder| due >> folder & 1 != 0) {
            let describe = |entry: io::Result<fs::DirEntry>| {
                let path = entry.ok()?.path();
                let metadata = path.symlink_metadata().ok()?;
                Some((EntryKind::last_use(&path, metadata.modified().ok()?)?, metadata.len(), path))
            };
            let mut entries: Vec<_> = fs::read_dir(self.folder(folder))
                .into_iter()
                .flatten()
                .filter_map(describe)
                .collect();
            entries.sort_unstable();
            let mut kept = 0;
            for (_, size, path) in entries.into_iter().rev() {
                let size = size.next_multiple_of(BLOCK_SIZE);
                if kept + size <= self.bytes_per_folder {
                    kept += size;
                } else {
                    fs::remove_file(path).ok();
                }
            }
        }
    }
}

/// Tells builds apart, which a version number would not: pre-commit builds one release with whichever
/// dependencies are newest. Hashing all of the file would be a tenth of a warm run. Its headers have
/// the size of each section, and mostly the linker's own hash.
fn program_hash() -> io::Result<u64> {
    const HEADERS: u64 = 1 << 16;
    let running = Path::new("/proc/self/exe");
    let program = File::open(running).or_else(|_| File::open(std::env::current_exe()?))?;
    let (length, mut identity) = (program.metadata()?.len(), Vec::from(env!("CLONEFIND_RELEASE")));
    program.take(HEADERS).read_to_end(&mut identity)?;
    Ok(xxh3_64_with_seed(&identity, length))
}
