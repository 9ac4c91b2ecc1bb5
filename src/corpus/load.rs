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
use crate::syntax::{Language, Tokens};
use crate::{Error, Selection};

/// A file's tokens. Its text and syntax tree are gone.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub path: String,
    pub origin: Origin,
    pub language: &'static Language,
    pub tokens: Arc<Tokens>,
}

impl Loaded {
    /// Tokenises one text by itself, whatever the rules for a scan would say of it.
    pub fn of(path: &Path, origin: Origin, request: Request) -> Result<Loaded, Error> {
        let explain = |(_, detail): Failure| Error::at("parse", path, detail.unwrap_or_default());
        let Record { language, tokens, .. } =
            Workers::default().examine(request).map_err(explain)?;
        let tokens = tokens.ok_or_else(|| Error::at("read", path, "it is binary"))?;
        Ok(Loaded { path: path_text(path), origin, language, tokens })
    }
}

pub(crate) struct Loader<'a> {
    git: &'a Git,
    cache: Option<Cache>,
    max_file_size: u64,
    pub reading: Reading,
    workers: Workers,
    progress: &'a dyn Progress,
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
            workers: Workers::default(),
            progress,
        })
    }

    /// Also gives each file's id as a git blob.
    pub fn load(
        &self,
        entries: Vec<Entry>,
        skipped: &mut Vec<Skipped>,
    ) -> Result<Vec<(Loaded, ObjectId)>, Error> {
        self.progress.start("parsing", entries.iter().map(|entry| entry.size + 1).sum());
        let seen = Seen::default();
        let load_one = |buffer: &mut Vec<u8>, index: usize| {
            let loaded = (!self.progress.is_cancelled())
                .then(|| self.load_one(&entries[index], &seen, buffer));
            self.progress.advance(entries[index].size + 1);
            loaded
        };
        let results =
            map_costliest_first(entries.len(), |index| entries[index].size, Vec::new, load_one);
        self.cache.iter().for_each(Cache::trim);
        self.progress.check()?;

        let mut loaded = Vec::with_capacity(entries.len());
        for (Entry { path, origin, .. }, result) in
            entries.into_iter().zip(results.into_iter().flatten())
        {
            match result {
                Ok((id, language, tokens)) => {
                    loaded.push((Loaded { path, origin, language, tokens }, id))
                }
                Err((reason, detail)) => skipped.push(Skipped { path, reason, detail }),
            }
        }
        Ok(loaded)
    }

    fn load_one(
        &self,
        entry: &Entry,
        seen: &Seen,
        buffer: &mut Vec<u8>,
    ) -> Result<(ObjectId, &'static Language, Arc<Tokens>), Failure> {
        // A blob's id is known without reading it. A file's size and date prove nothing.
        let (id, bytes) = match &entry.origin {
            Origin::Blob(id) => (id.clone(), None),
            _ => self.read(entry).map(|bytes| (self.git.id_of(&bytes), Some(bytes)))?,
        };
        let extension = Path::new(&entry.path).extension().unwrap_or_default().to_string_lossy();
        let Reading { edition, encoding } = self.reading;
        let encoding = encoding.map_or("", |encoding| encoding.name());
        let key = format!("{} {} {edition:?} {encoding} {extension}", id.0, entry.language.index);
        let is_left_out = |flaw: &SkipReason| *flaw == SkipReason::Binary || entry.may_be_generated;
        let find = || {
            let suffices = |record: &Record| {
                record.tokens.is_some() || record.flaw.as_ref().is_some_and(is_left_out)
            };
            if let Some(record) =
                self.cache.as_ref().and_then(|cache| cache.get(&key, buffer)).filter(suffices)
            {
                return Ok(record);
            }
            let record = self.workers.examine(Request {
                bytes: bytes.map_or_else(|| self.read(entry), Ok)?,
                language: entry.language,
                extension: extension.to_string(),
                reading: self.reading,
                may_be_generated: entry.may_be_generated,
            })?;
            self.cache.iter().for_each(|cache| cache.put(&key, &record));
            Ok(record)
        };
        let mut all = seen.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = all.entry((key.clone(), entry.may_be_generated)).or_default().clone();
        drop(all);
        let record = slot.get_or_init(find).clone()?;
        match (record.flaw.filter(is_left_out), record.tokens) {
            _ if record.size > self.max_file_size => Err(self.too_large(record.size)),
            (None, Some(tokens)) => Ok((id, record.language, tokens)),
            (flaw, _) => Err((flaw.unwrap_or(SkipReason::Binary), None)),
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
