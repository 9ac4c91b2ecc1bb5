//! Puts upstream's commits in one line, so that each edits a file as the one before left it.
//!
//! A commit of a branch is merged into the main line's version by lines. The branch's merge then makes
//! only what is left: its own edits, and those that conflicted.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::homes::{Home, Homes};
use super::text::{Text, merged};
use super::upstream::Reader;
use crate::Error;
use crate::source::{FileChange, Stored};

/// Files are parsed about this many at a time.
const BATCH: usize = 64;

pub(super) struct Blob {
    file: usize,
    path: String,
    bytes: Arc<[u8]>,
    text: OnceLock<Option<Arc<Text>>>,
}

/// `None` where the file does not exist.
type State = Option<Arc<Blob>>;

/// What a commit does to one file.
pub(super) struct Step {
    pub file: usize,
    old: State,
    new: State,
    /// What the line has before it.
    line: State,
}

fn text(state: &State) -> Option<&Arc<Text>> {
    state.as_ref()?.text.get()?.as_ref()
}

impl Step {
    pub fn old(&self) -> Option<&Arc<Text>> {
        text(&self.old)
    }

    pub fn next(&self) -> Option<&Arc<Text>> {
        text(&self.new)
    }

    pub fn line(&self) -> Option<&Arc<Text>> {
        text(&self.line)
    }
}

#[derive(Default)]
pub(super) struct Steps {
    pub commit: usize,
    pub steps: Vec<Step>,
    /// Whether it has no place in the line, and so the steps are as its branch has them.
    pub is_aside: bool,
    /// Whether it also edits files whose copies are sure to have it.
    pub has_settled: bool,
}

pub(super) struct Line<'a> {
    reader: &'a Reader<'a>,
    homes: &'a Homes<'a>,
    latest: FxHashMap<usize, State>,
    next: usize,
}

impl<'a> Line<'a> {
    pub fn new(reader: &'a Reader<'a>, homes: &'a Homes<'a>) -> Self {
        Line { reader, homes, latest: FxHashMap::default(), next: 0 }
    }

    /// The next few commits, or none at the end.
    pub fn batch(&mut self) -> Result<Vec<Steps>, Error> {
        let (reader @ Reader { upstream, .. }, mut batch, mut size) = (self.reader, Vec::new(), 0);
        while size < BATCH && self.next < upstream.commits.len() {
            batch.push(self.steps(self.next)?);
            size += batch.last().map_or(0, |last: &Steps| last.steps.len());
            self.next += 1;
        }
        let steps = batch.iter().flat_map(|commit| &commit.steps);
        let blobs = steps.flat_map(|step| [&step.old, &step.new, &step.line]).flatten();
        let unread = blobs.filter(|it| it.text.get().is_none()).unique_by(|it| Arc::as_ptr(it));
        Vec::from_iter(unread).into_par_iter().try_for_each(|blob| {
            let language = upstream.files[blob.file].language;
            let text = reader.text(&blob.path, language, blob.bytes.clone())?;
            blob.text.get_or_init(|| text);
            Ok::<_, Error>(())
        })?;
        Ok(batch)
    }

    fn steps(&mut self, number: usize) -> Result<Steps, Error> {
        let upstream = self.reader.upstream;
        let (commit, mut own) = (&upstream.commits[number], Vec::new());
        let mut steps = Steps { commit: number, ..Steps::default() };
        // What the merge does not take has no place in the line.
        let is_merged = |file: usize| {
            upstream.commits[commit.merge].changes.binary_search_by_key(&file, |it| it.0).is_ok()
        };
        for (file, FileChange { before, after }) in &commit.changes {
            let start = match self.homes.all[*file] {
                Home::Copy(_, start) => start,
                Home::Scattered if upstream.has_range => 0,
                Home::Scattered | Home::New(..) => self.homes.base,
                Home::Unplaced | Home::None => continue,
            };
            // A branch's edit that its merge dropped is in no version, so only the base can tell its age.
            if number < start || (!is_merged(*file) && commit.merge < self.homes.base) {
                steps.has_settled |= matches!(self.homes.all[*file], Home::Copy(..));
                continue;
            }
            let line = match self.latest.get(file) {
                Some(line) => line.clone(),
                None => self.blob(*file, upstream.files[*file].at(number))?,
            };
            self.latest.insert(*file, line.clone());
            let old = match commit.merge == number {
                true => line.clone(),
                false => self.blob(*file, before.as_ref())?,
            };
            own.push(Step { file: *file, old, new: self.blob(*file, after.as_ref())?, line });
        }
        let placed: Option<Vec<Step>> =
            own.iter().filter(|step| is_merged(step.file)).map(placed).collect();
        steps.steps = placed.unwrap_or_default();
        steps.steps.retain(|step| !are_same(&step.old, &step.new));
        self.latest.extend(steps.steps.iter().map(|step| (step.file, step.new.clone())));
        if steps.steps.is_empty() && commit.merge != number {
            (steps.steps, steps.is_aside) = (own, true);
        }
        Ok(steps)
    }

    fn blob(&self, file: usize, stored: Option<&Stored>) -> Result<State, Error> {
        stored.map(|it| Ok(blob(file, &it.path, self.reader.bytes(it)?))).transpose()
    }
}

fn blob(file: usize, path: &str, bytes: Arc<[u8]>) -> Arc<Blob> {
    Arc::new(Blob { file, path: path.into(), bytes, text: OnceLock::new() })
}

fn are_same(a: &State, b: &State) -> bool {
    a.as_ref().map(|it| (&it.path, &it.bytes)) == b.as_ref().map(|it| (&it.path, &it.bytes))
}

/// The same step, made in the line's version. `None` if that conflicts.
fn placed(Step { file, old, new, line }: &Step) -> Option<Step> {
    let new = match (old, new, line) {
        _ if are_same(old, line) || are_same(new, line) => new.clone(),
        (Some(old), Some(new), Some(line)) => {
            let path = if old.path == new.path { &line.path } else { &new.path };
            Some(blob(*file, path, merged(&old.bytes, &new.bytes, &line.bytes)?.into()))
        }
        _ => return None,
    };
    Some(Step { file: *file, old: line.clone(), new, line: line.clone() })
}
