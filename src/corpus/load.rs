//! Reads and tokenises files on all cores, each content once.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::examine::{Failure, Reading, Request};
use super::record::Record;
use super::workers::Workers;
use crate::parallel::map_costliest_first;
use crate::progress::Progress;
use crate::source::{Entry, Git, ObjectId, Origin, path_text};
use crate::source::{SkipReason, Skipped};
use crate::syntax::{About, Language, Tokens};
use crate::{Error, Selection};

/// A file is small if one thread's work is more than this many times its size.
const SHARES_PER_THREAD: u64 = 64;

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

type Outcome = Result<Record, Failure>;
/// Each content that this run has met. The first thread to meet it does the work.
type Seen = Mutex<FxHashMap<(String, bool), Arc<OnceLock<Outcome>>>>;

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

    /// Also gives each file's id as a git blob.
    pub fn load(
        &self,
        entries: Vec<Entry>,
        skipped: &mut Vec<Skipped>,
    ) -> Result<Vec<(Loaded, ObjectId)>, Error> {
        let seen = Seen::default();
        let load = |index: usize, buffer: &mut _| self.load_one(&entries[index], &seen, buffer);
        let results = self.each(&Vec::from_iter(&entries), load)?;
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
        self.each(entries, |index, buffer| {
            Ok(digest(index, self.load_one(entries[index], &Seen::default(), buffer)?.0))
        })
    }

    fn each<T: Send>(
        &self,
        entries: &[&Entry],
        work: impl Fn(usize, &mut Vec<u8>) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let total: u64 = entries.iter().map(|entry| entry.size + 1).sum();
        self.progress.start("parsing", total);
        let work = |buffer: &mut Vec<u8>, index: usize| {
            let result = (!self.progress.is_cancelled()).then(|| work(index, buffer));
            self.progress.advance(entries[index].size + 1);
            result
        };
        // The small files keep their order, as the corpus frees their memory in that order too.
        let small = total / (SHARES_PER_THREAD * rayon::current_num_threads() as u64);
        let cost = |index: usize| entries[index].size.max(small);
        let results = map_costliest_first(entries.len(), cost, Vec::new, work);
        self.cache.iter().for_each(Cache::trim);
        self.progress.check()?;
        Ok(results.into_iter().flatten().collect())
    }

    fn load_one(
        &self,
        entry: &Entry,
        seen: &Seen,
        buffer: &mut Vec<u8>,
    ) -> Result<(Loaded, ObjectId), Failure> {
        // A blob's id is known without reading it. A file's size and date prove nothing.
        let (id, bytes) = match &entry.origin {
            Origin::Blob(id) => (id.clone(), None),
            _ => self.read(entry).map(|bytes| (self.git.id_of(&bytes), Some(bytes)))?,
        };
        let extension = Path::new(&entry.path).extension().unwrap_or_default().to_string_lossy();
        let key = format!("{} {} {} {extension}", id.0, entry.language.index, self.reading);
        let is_left_out = |flaw: &SkipReason| *flaw == SkipReason::Binary || entry.may_be_generated;
        let find = || {
            let suffices = |record: &Record| {
                record.tokens.is_some() || record.flaw.as_ref().is_some_and(is_left_out)
            };
            if let Some(record) = self.recall(entry, &key, buffer).filter(suffices) {
                return Ok(record);
            }
            let record = self.parsers.workers.examine(Request {
                bytes: bytes.map_or_else(|| self.read(entry), Ok)?,
                language: entry.language,
                extension: extension.to_string(),
                reading: self.reading,
                may_be_generated: entry.may_be_generated,
            })?;
            self.keep(entry, &key, &record);
            Ok(record)
        };
        let mut all = seen.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = all.entry((key.clone(), entry.may_be_generated)).or_default().clone();
        drop(all);
        let Record { size, language, flaw, tokens } = slot.get_or_init(find).clone()?;
        match (flaw.filter(is_left_out), tokens) {
            _ if size > self.max_file_size => Err(self.too_large(size)),
            (None, Some(tokens)) => {
                let (path, origin) = (entry.path.clone(), entry.origin.clone());
                Ok((Loaded { path, origin, language, length: tokens.symbols.len(), tokens }, id))
            }
            (flaw, _) => Err((flaw.unwrap_or(SkipReason::Binary), None)),
        }
    }

    fn recall(&self, entry: &Entry, key: &str, buffer: &mut Vec<u8>) -> Option<Record> {
        let unsaved = self
            .parsers
            .unsaved
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&entry.path)
            .cloned();
        let unsaved = unsaved.filter(|(known, _)| known == key).map(|(_, record)| record);
        unsaved.or_else(|| self.cache.as_ref()?.get(key, buffer))
    }

    fn keep(&self, entry: &Entry, key: &str, record: &Record) {
        if matches!(entry.origin, Origin::Memory(_)) {
            let mut unsaved = self.parsers.unsaved.lock().unwrap_or_else(PoisonError::into_inner);
            unsaved.insert(entry.path.clone(), (key.into(), record.clone()));
        } else if let Some(cache) = &self.cache {
            cache.put(key, record);
        }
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
