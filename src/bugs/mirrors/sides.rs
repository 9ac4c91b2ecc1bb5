//! Tells which file of one side stands for a file of another.

use super::parts::Sketch;
use crate::corpus::{Corpus, File};
use crate::policy::Zones;

/// Files of different names stand for each other if they are this alike.
const LEAST_PERCENT: usize = 35;

/// The files of each side that has any.
pub(super) fn sides<'a>(corpus: &'a Corpus, zones: &Zones, table: usize) -> Vec<Vec<&'a File>> {
    let mut sides = vec![Vec::new(); zones.tables[table].paths.len()];
    let files = zones.files_of(table).map(|(file, side)| (&corpus.files[file], side));
    files.filter(|(file, _)| !file.span.is_empty()).for_each(|(file, side)| sides[side].push(file));
    sides.retain(|files| !files.is_empty());
    sides
}

/// How many steps two paths end in alike.
fn common_end(a: &File, b: &File) -> usize {
    a.path.rsplit('/').zip(b.path.rsplit('/')).take_while(|(a, b)| a == b).count()
}

/// The file of the `others` that has the same path below its side, or else the most of its code.
pub(super) fn counterpart<'a>(
    corpus: &Corpus,
    file: &File,
    [own, others]: [&[&'a File]; 2],
) -> Option<&'a File> {
    let is_only_one = own.len() == 1 && others.len() == 1;
    let is_free = |other: &&File| {
        other.language.language_set() == file.language.language_set()
            && own.iter().all(|rival| common_end(rival, other) <= common_end(file, other))
    };
    let longest = others.iter().map(|other| common_end(file, other)).max()?;
    let mut namesakes = others.iter().copied().filter(|other| common_end(file, other) == longest);
    if let Some(namesake) = namesakes.find(is_free).filter(|_| longest > 0 || is_only_one) {
        return Some(namesake);
    }
    let sketch = Sketch::of(corpus, file.span);
    let scored = |other: &'a File| (sketch.percent_alike(&Sketch::of(corpus, other.span)), other);
    let best = others.iter().copied().filter(is_free).map(scored).max_by_key(|one| one.0);
    best.filter(|one| one.0 >= LEAST_PERCENT).map(|one| one.1)
}
