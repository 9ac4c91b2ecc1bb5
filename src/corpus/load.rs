//! Reads and tokenises files on all cores. Files of one content share their tokens.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::examine::{Failure, Reading, Request};
use super::record::Record;
use super::workers::Workers;
use crate::parallel::{lock, map_costliest_first};
use crate::progress::Progress;
use crate::source::{Entry, Git, ObjectId, Origin, path_text};
use crate::source::{SkipReason, Skipped};
use crate::syntax::{About, Language, Tokens};
use crate::{Error, Selection};

/// A file is small if one thread's work is more than this many times its size.
const SHARES_PER_THREAD: u64 = 64;
/// Small files are read in batches, of up to about this many bytes. Each counts as at least `LEAST_SIZE`.
const BATCH_SIZE: u64 = 48 << 10;
const LEAST_SIZE: u64 = 1 << 10;

/// A file's tokens. Its text and syntax tree are gone.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub path: String,
    pub origin: Origin,
    pub language: &'static Language,
    pub tokens: Arc<Tokens>,
    /// How many tokens the file has, even if it is unread.
    pub length: usize,
}

impl Loaded {
    /// Tokenises one text by itself, whatever the rules for a scan would say of it.
    pub fn of(path: &Path, origin: Origin, request: Request) -> Result<Loaded, Error> {
        let explain = |(_, detail): Failure| Error::at("parse", path, detail.unwrap_or_default());
        let Record { language, tokens, .. } =
            Workers::default().examine(request).map_err(explain)?;
        let tokens = tokens.ok_or_else(|| Error::at("read", path, "it is binary"))?;
        Ok(Loaded { path: path_text(path), origin, language, length: tokens.symbols.len(), tokens })
    }

    /// A file that counts in the totals, and has no part in the search.
    pub fn unread(entry: &Entry, language: &'static Language, lines: u32, length: u32) -> Loaded {
        let tokens =
            Tokens { about: About { lines, ..About::default() }, ..Tokens::default() }.into();
        Loaded {
            path: entry.path.clone(),
            origin: entry.origin.clone(),
            language,
            tokens,
            length: length as usize,
        }
    }
}

/// What a loader keeps that is of use to the next.
#[derive(Default)]
pub(crate) struct Parsers {
    workers: Workers,
    /// The latest record of each unsaved buffer, with its key. The cache would fill up with them.
    unsaved: Mutex<FxHashMap<String, (String, Record)>>,
}

pub(crate) struct Loader<'a> {
    git: &'a Git,
    cache: Option<Cache>,
    max_file_size: u64,
    pub reading: Reading,
    pub parsers: Arc<Parsers>,
    pub progress: &'a dyn Progress,
}

/// The record of each content that this run has read, by its key.
type Seen = Mutex<FxHashMap<String, Record>>;

/// What is known of a file before any parser runs.
struct Begun {
    id: ObjectId,
    /// Of its content and how that is read.
    key: String,
    record: Option<Record>,
}

impl<'a> Loader<'a> {
    /// The same loader, with another limit on a file's size.
    pub fn up_to(self, max_file_size: u64) -> Self {
        Loader { max_file_size, ..self }
    }

    pub fn new(
        git: &'a Git,
        cache: Option<&Path>,
        selection: &Selection,
        progress: &'a dyn Progress,
    ) -> Result<Self, Error> {
        let (cache, reading) =
            (cache.map(Cache::open).transpose()?.flatten(), Reading::of(selection)?);
        Ok(Loader {
            git,
            cache,
            max_file_size: selection.max_file_size,
            reading,
            parsers: Arc::default(),
            progress,
        })
    }

    pub fn cache(&self) -> Option<&Cache> {
        self.cache.as_ref()
    }

    /// What decides, beside its entry, how a file is read.
    pub fn cache_key(&self) -> String {
        format!("{} {}", self.reading, self.max_file_size)
    }

    pub fn load(
        &self,
        entries: Vec<Entry>,
        skipped: &mut Vec<Skipped>,
    ) -> Result<Vec<Loaded>, Error> {
        Ok(self.load_with_ids(entries, skipped)?.into_iter().map(|(file, _)| file).collect())
    }

    /// On this thread alone. `None` if it is skipped.
    pub fn load_one(&self, entry: &Entry) -> Option<Loaded> {
        Some(self.load_batch(&[entry], None, &mut Vec::new()).pop()?.ok()?.0)
    }

    /// Also gives each file's id as a git blob.
    pub fn load_with_ids(
        &self,
        entries: Vec<Entry>,
        skipped: &mut Vec<Skipped>,
    ) -> Result<Vec<(Loaded, ObjectId)>, Error> {
        let results =
            self.each(&Vec::from_iter(&entries), Some(&Seen::default()), |_, file| file)?;
        let mut loaded = Vec::with_capacity(entries.len());
        for (Entry { path, .. }, result) in entries.into_iter().zip(results) {
            match result {
                Ok(file) => loaded.push(file),
                Err((reason, detail)) => skipped.push(Skipped { path, reason, detail }),
            }
        }
        Ok(loaded)
    }

    /// Hands each file over as soon as it is read, with its index, and holds on to none.
    pub fn digest<T: Send>(
        &self,
        entries: &[&Entry],
        digest: impl Fn(usize, Loaded) -> T + Sync,
    ) -> Result<Vec<Result<T, Failure>>, Error> {
        self.each(entries, None, |index, (file, _)| digest(index, file))
    }

    fn each<T: Send>(
        &self,
        entries: &[&Entry],
        seen: Option<&Seen>,
        digest: impl Fn(usize, (Loaded, ObjectId)) -> T + Sync,
    ) -> Result<Vec<Result<T, Failure>>, Error> {
        let total: u64 = entries.iter().map(|entry| entry.size + 1).sum();
        self.progress.start("parsing", total);
        let small = total / (SHARES_PER_THREAD * rayon::current_num_threads() as u64);
        let batches = batches(entries, small.min(BATCH_SIZE));
        let size = |batch: usize| -> u64 {
            entries[batches[batch].clone()].iter().map(|entry| entry.size + 1).sum()
        };
        let work = |buffer: &mut Vec<u8>, batch: usize| {
            let indices = if self.progress.is_cancelled() { 0..0 } else { batches[batch].clone() };
            let files = self.load_batch(&entries[indices.clone()], seen, buffer);
            self.progress.advance(size(batch));
            Vec::from_iter(indices.zip(files).map(|(index, file)| Ok(digest(index, file?))))
        };
        // The small files keep their order, as the corpus frees their memory in that order too.
        let results =
            map_costliest_first(batches.len(), |batch| size(batch).max(small), Vec::new, work);
        self.cache.iter().for_each(Cache::trim);
        self.progress.check()?;
        Ok(results.into_iter().flatten().collect())
    }

    fn load_batch(
        &self,
        entries: &[&Entry],
        seen: Option<&Seen>,
        buffer: &mut Vec<u8>,
    ) -> Vec<Result<(Loaded, ObjectId), Failure>> {
        let mut requests = Vec::new();
        let begun = Vec::from_iter(
            entries.iter().map(|entry| self.begin(entry, seen, buffer, &mut requests)),
        );
        let mut parsed = self.parsers.workers.examine_all(requests).into_iter();
        let finish = |(entry, begun): (&&Entry, Result<Begun, Failure>)| {
            let Begun { id, key, record } = begun?;
            let record = match record {
                Some(record) => record,
                None => {
                    let record = parsed.next().expect("each request is answered")?;
                    self.keep(entry, &key, record)
                }
            };
            seen.map(|seen| lock(seen).insert(key, record.clone()));
            Ok((self.admit(entry, record)?, id))
        };
        entries.iter().zip(begun).map(finish).collect()
    }

    /// Adds to the `requests` for the parsers, unless it finds the file's record.
    fn begin(
        &self,
        entry: &Entry,
        seen: Option<&Seen>,
        buffer: &mut Vec<u8>,
        requests: &mut Vec<Request>,
    ) -> Result<Begun, Failure> {
        // A blob's id is known without reading it. A file's size and date prove nothing.
        let (id, bytes) = match &entry.origin {
            Origin::Blob(id) => (id.clone(), None),
            _ => self.read(entry).map(|bytes| (self.git.id_of(&bytes), Some(bytes)))?,
        };
        let extension = Path::new(&entry.path).extension().unwrap_or_default().to_string_lossy();
        let key = format!("{} {} {} {extension}", id.0, entry.language.index, self.reading);
        let suffices =
            |record: &Record| record.tokens.is_some() || flaw_of(entry, record).is_some();
        let met = seen.and_then(|seen| lock(seen).get(&key).cloned()).filter(suffices);
        let record = met.or_else(|| self.recall(entry, &key, buffer).filter(suffices));
        if record.is_none() {
            requests.push(Request {
                bytes: bytes.map_or_else(|| self.read(entry), Ok)?,
                language: entry.language,
                extension: extension.to_string(),
                reading: self.reading,
                may_be_generated: entry.may_be_generated,
            });
        }
        Ok(Begun { id, key, record })
    }

    fn admit(&self, entry: &Entry, record: Record) -> Result<Loaded, Failure> {
        match (flaw_of(entry, &record), record.tokens) {
            _ if record.size > self.max_file_size => Err(self.too_large(record.size)),
            (None, Some(tokens)) => {
                let (path, origin, language) =
                    (entry.path.clone(), entry.origin.clone(), record.language);
                Ok(Loaded { path, origin, language, length: tokens.symbols.len(), tokens })
            }
            (flaw, _) => Err((flaw.unwrap_or(SkipReason::Binary), None)),
        }
    }

    fn recall(&self, entry: &Entry, key: &str, buffer: &mut Vec<u8>) -> Option<Record> {
        let unsaved = lock(&self.parsers.unsaved).get(&entry.path).cloned();
        let unsaved = unsaved.filter(|(known, _)| known == key).map(|(_, record)| record);
        unsaved.or_else(|| self.cache.as_ref()?.get(key, buffer))
    }

    fn keep(&self, entry: &Entry, key: &str, record: Record) -> Record {
        if record.tokens.as_ref().is_some_and(|tokens| tokens.about.is_makeshift) {
            return record;
        } else if matches!(entry.origin, Origin::Memory(_)) {
            lock(&self.parsers.unsaved).insert(entry.path.clone(), (key.into(), record.clone()));
        } else if let Some(cache) = &self.cache {
            cache.put(key, &record);
        }
        record
    }

    fn read(&self, entry: &Entry) -> Result<Vec<u8>, Failure> {
        let read = entry.origin.read(self.git, self.max_file_size);
        read.map_err(|error| (SkipReason::Unreadable, Some(error.to_string())))?
            .map_err(|size| self.too_large(size))
    }

    fn too_large(&self, size: u64) -> Failure {
        (
            SkipReason::TooLarge,
            Some(format!("{size} bytes; --max-file-size is {}", self.max_file_size)),
        )
    }
}

/// Why a file is left out.
fn flaw_of(entry: &Entry, record: &Record) -> Option<SkipReason> {
    record.flaw.filter(|&flaw| flaw == SkipReason::Binary || entry.may_be_generated)
}

/// Cuts the entries into runs of at most `most` bytes, or of one file.
fn batches(entries: &[&Entry], most: u64) -> Vec<Range<usize>> {
    let (mut batches, mut room) = (Vec::<Range<usize>>::new(), 0);
    for (index, entry) in entries.iter().enumerate() {
        let size = entry.size.max(LEAST_SIZE);
        match batches.last_mut().filter(|_| size <= room) {
            Some(last) => (last.end, room) = (index + 1, room - size),
            None => {
                batches.push(index..index + 1);
                room = most.saturating_sub(size);
            }
        }
    }
    batches
}
