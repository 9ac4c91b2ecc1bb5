//! Tells which files of a tree are worth reading, without reading them.
//!
//! The index has an outline of each file, in pages of neighbours. A page is named by the identities
//! of its files, so it is never changed and never stale: a run that needs another writes another.
//! Without a cache, the same questions are put to the same outlines, made on the spot.

mod likeness;
mod outline;
mod page;
mod paging;
mod profiles;

pub(crate) use likeness::Likeness;
pub(crate) use outline::{Outline, OwnedOutline, is_name, outermost_bounds, shapes_of};
pub(crate) use profiles::profiles;

use itertools::izip;

use crate::Error;
use crate::corpus::{EntryKind, Failure, Loaded, Loader};
use crate::parallel::map_costliest_first;
use crate::source::{Entry, Skipped};
use page::{FLAWS, Known};
use paging::Page;

/// Chooses files by their outlines.
pub(crate) trait Question: Sync {
    /// Files come in any order. Returns whether this one may yet be chosen.
    fn consider(&self, number: usize, outline: &Outline) -> bool;

    /// The numbers of the chosen files.
    fn answer(&self) -> Vec<usize>;
}

/// Reads the files that a question chooses, and of the others gives only the size.
pub(crate) fn load_chosen(
    loader: &Loader,
    entries: &[Entry],
    questions: &[Box<dyn Question + '_>],
    skipped: &mut Vec<Skipped>,
) -> Result<Vec<Loaded>, Error> {
    let mut lookup =
        Lookup { loader, entries, questions, files: vec![(Known::Nothing, None); entries.len()] };
    let missing = lookup.read_pages()?;
    lookup.outline_the_rest(&missing, skipped)?;

    let mut is_chosen = vec![false; entries.len()];
    for number in questions.iter().flat_map(|question| question.answer()) {
        is_chosen[number] = true;
    }
    let (mut loaded, mut to_read) = (Vec::with_capacity(entries.len()), Vec::new());
    for (entry, file, is_chosen) in izip!(entries, lookup.files, is_chosen) {
        match file {
            (_, Some(file)) if is_chosen => loaded.push(file),
            (Known::Code { .. }, _) if is_chosen => to_read.push(entry.clone()),
            (Known::Code { language, lines, tokens }, _) => {
                loaded.push(Loaded::unread(entry, language, lines, tokens))
            }
            (Known::Skipped(reason), _) => {
                skipped.push(Skipped { path: entry.path.clone(), reason, detail: None })
            }
            (Known::Nothing, _) => {}
        }
    }
    loaded.extend(loader.load(to_read, skipped)?);
    Ok(loaded)
}

struct Lookup<'a> {
    loader: &'a Loader<'a>,
    entries: &'a [Entry],
    questions: &'a [Box<dyn Question + 'a>],
    /// For each entry. Tokens that had to be made are kept if they may be wanted.
    files: Vec<(Known, Option<Loaded>)>,
}

impl Lookup<'_> {
    fn ask(&self, number: usize, file: page::Stored, shapes: &mut Vec<u8>) -> bool {
        let (Known::Code { language, .. }, bytes, definitions) = file else { return false };
        shapes.clear();
        shapes.extend(shapes_of(bytes));
        let outline = Outline { language, bytes, shapes, definitions };
        self.questions.iter().filter(|question| question.consider(number, &outline)).count() > 0
    }

    /// Returns the pages that the cache lacks.
    fn read_pages(&mut self) -> Result<Vec<Page>, Error> {
        let Some(cache) = self.loader.cache() else { return Ok(Vec::new()) };
        let (ranges, progress) = (paging::ranges(self.entries), self.loader.progress);
        progress.start("index", ranges.len() as u64);
        let read = |(buffer, shapes, header): &mut (Vec<u8>, Vec<u8>, page::Header),
                    number: usize| {
            progress.advance(1);
            let page = Page::of(self.loader, self.entries, ranges[number].clone());
            let bytes =
                (!progress.is_cancelled()).then(|| cache.read(EntryKind::Index, &page.key, buffer));
            let files = bytes.flatten().and_then(|bytes| page::decode(bytes, header));
            let known = files.filter(|files| files.len() == page.members.len()).map(|files| {
                let considered = page.members.iter().zip(files).map(|(&number, file)| {
                    self.ask(number, file, shapes);
                    file.0
                });
                Vec::from_iter(considered)
            });
            (page, known)
        };
        let cost = |number: usize| ranges[number].len() as u64;
        let pages = map_costliest_first(ranges.len(), cost, Default::default, read);
        progress.check()?;
        let mut missing = Vec::new();
        for (page, known) in pages {
            match known {
                Some(known) => page
                    .members
                    .iter()
                    .zip(known)
                    .for_each(|(&number, known)| self.files[number].0 = known),
                None => missing.extend((!page.members.is_empty()).then_some(page)),
            }
        }
        Ok(missing)
    }

    /// Reads the files of which nothing is known, and writes the `missing` pages.
    fn outline_the_rest(
        &mut self,
        missing: &[Page],
        skipped: &mut Vec<Skipped>,
    ) -> Result<(), Error> {
        let is_unknown = |&number: &usize| matches!(self.files[number].0, Known::Nothing);
        let numbers: Vec<usize> = (0..self.entries.len()).filter(is_unknown).collect();
        let entries: Vec<&Entry> = numbers.iter().map(|&number| &self.entries[number]).collect();
        let outline = |index: usize, file: Loaded| {
            let OwnedOutline { bytes, definitions } = OwnedOutline::of_tokens(&file.tokens);
            let known = Known::Code {
                language: file.language,
                lines: file.tokens.about.lines,
                tokens: bytes.len() as u32,
            };
            let stored = (known, &bytes[..], definitions.each_ref().map(Vec::as_slice));
            let may_be_chosen = self.ask(numbers[index], stored, &mut Vec::new());
            let is_lasting = self.loader.cache().is_some() && !file.tokens.about.is_makeshift;
            let to_store = is_lasting.then_some(OwnedOutline { bytes, definitions });
            ((known, may_be_chosen.then_some(file)), to_store)
        };
        let results: Vec<Result<_, Failure>> = self.loader.digest(&entries, outline)?;
        let mut outlines = vec![Some(OwnedOutline::default()); numbers.len()];
        for (&number, outline, result) in izip!(&numbers, &mut outlines, results) {
            match result {
                Ok(made) => (self.files[number], *outline) = made,
                Err((reason, _)) if FLAWS.contains(&reason) => {
                    self.files[number].0 = Known::Skipped(reason)
                }
                Err((reason, detail)) => skipped.push(Skipped {
                    path: self.entries[number].path.clone(),
                    reason,
                    detail,
                }),
            }
        }
        let Some(cache) = self.loader.cache() else { return Ok(()) };
        for Page { key, members } in missing {
            let file = |number: &usize| {
                let outline = &outlines[numbers.partition_point(|other| other < number)];
                Some((self.files[*number].0, outline.as_ref()?))
            };
            if let Some(files) = members.iter().map(file).collect::<Option<Vec<_>>>() {
                cache.write(EntryKind::Index, key, &page::encode(files.into_iter()));
            }
        }
        cache.trim();
        Ok(())
    }
}
