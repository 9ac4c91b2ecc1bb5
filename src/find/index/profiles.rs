//! The profiles of a tree's functions, in pages of their own so that a commit's check need not read them.

use rayon::prelude::*;

use super::page::FLAWS;
use super::paging::{self, Page};
use crate::Error;
use crate::corpus::{Corpus, EntryKind, Loaded, Loader};
use crate::find::similar::{Profile, functions};
use crate::source::{Entry, Skipped};

#[derive(Clone, bitcode::Encode, bitcode::Decode)]
pub(crate) struct Profiled {
    pub functions: Vec<Profile>,
    pub lines: u32,
    pub tokens: u32,
    is_makeshift: bool,
}

/// A file, or the number of its flaw. `None` if it has yet to be read, or failed in a way that may pass.
type Row = Option<Result<Profiled, usize>>;

/// One for each entry, unless that is skipped.
pub(crate) fn profiles(
    loader: &Loader,
    entries: &[Entry],
    skipped: &mut Vec<Skipped>,
) -> Result<Vec<Option<Profiled>>, Error> {
    let key = |page: &Page| format!("functions {}", page.key);
    let read = |buffer: &mut Vec<u8>, range| {
        let page = Page::of(loader, entries, range);
        let bytes =
            loader.cache().and_then(|cache| cache.read(EntryKind::Index, &key(&page), buffer));
        let rows = bytes.and_then(|bytes| bitcode::decode::<Vec<Row>>(bytes).ok());
        (rows.filter(|rows| rows.len() == page.members.len()), page)
    };
    loader.progress.start("index", 0);
    let pages: Vec<_> = paging::ranges(entries).into_par_iter().map_init(Vec::new, read).collect();
    let (mut rows, mut missing): (Vec<Row>, _) = (vec![None; entries.len()], Vec::new());
    for (stored, page) in pages {
        match stored {
            Some(stored) => page.members.iter().zip(stored).for_each(|(&at, row)| rows[at] = row),
            None => missing.extend((!page.members.is_empty()).then_some(page)),
        }
    }

    let unknown = Vec::from_iter((0..entries.len()).filter(|&number| rows[number].is_none()));
    let to_read = Vec::from_iter(unknown.iter().map(|&number| &entries[number]));
    for (number, result) in
        unknown.into_iter().zip(loader.digest(&to_read, |_, file| profiled(file))?)
    {
        rows[number] = match result {
            Ok(file) => Some(Ok(file?)),
            Err((reason, detail)) => {
                let flaw = FLAWS.iter().position(|&flaw| flaw == reason);
                let path = entries[number].path.clone();
                skipped.extend(flaw.is_none().then_some(Skipped { path, reason, detail }));
                flaw.map(Err)
            }
        };
    }
    if let Some(cache) = loader.cache() {
        missing.par_iter().for_each(|page| {
            let is_lasting =
                |row: &Result<Profiled, _>| !row.as_ref().is_ok_and(|it| it.is_makeshift);
            let own = page.members.iter().map(|&number| rows[number].clone().filter(is_lasting));
            let own = Vec::from_iter(own);
            cache.write(EntryKind::Index, &key(page), &bitcode::encode(&own));
        });
        cache.trim();
    }
    for (row, entry) in rows.iter().zip(entries) {
        if let Some(Err(flaw)) = *row
            && let Some(&reason) = FLAWS.get(flaw)
        {
            skipped.push(Skipped { path: entry.path.clone(), reason, detail: None });
        }
    }
    Ok(rows.into_iter().map(|row| row?.ok()).collect())
}

fn profiled(file: Loaded) -> Result<Profiled, Error> {
    let corpus = Corpus::in_order(vec![file])?;
    let file = &corpus.files[0];
    let functions = functions(&corpus, file).map(|one| Profile::of(&corpus, one.span, one.name));
    Ok(Profiled {
        functions: functions.collect(),
        lines: file.about.lines,
        tokens: file.tokens as u32,
        is_makeshift: file.about.is_makeshift,
    })
}
