//! Tells which file of one side stands for a file of another.

use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, File};
use crate::port::counterparts::Sketch;
use crate::source::common_end;

/// Files of different names stand for each other if they are this alike.
const LEAST_PERCENT: usize = 35;

/// The files of each side that has any.
pub(super) fn sides<'a>(corpus: &'a Corpus, zones: &Zones, table: usize) -> Vec<Vec<&'a File>> {
    let mut sides = vec![Vec::new(); zones.tables[table].paths.len()];
    let files = zones.files_of(table).map(|(file, side)| (&corpus.files[file.0], side));
    files.filter(|(file, _)| !file.span.is_empty()).for_each(|(file, side)| sides[side].push(file));
    sides.retain(|files| !files.is_empty());
    sides
}

/// The file of the `others` that is most like one of the side's `own`, if that is most like it in turn.
pub(super) fn counterpart<'a>(
    corpus: &Corpus,
    file: &File,
    [own, others]: [&[&'a File]; 2],
) -> Option<&'a File> {
    let (other, percent) = likest(corpus, file, others)?;
    let is_named = common_end(&file.path, &other.path) > 0 || (own.len() == 1 && others.len() == 1);
    let is_mutual = likest(corpus, other, own)?.0.span == file.span;
    (is_mutual && (is_named || percent >= LEAST_PERCENT)).then_some(other)
}

/// By its path, and then by its code.
fn likest<'a>(corpus: &Corpus, file: &File, others: &[&'a File]) -> Option<(&'a File, usize)> {
    let others =
        others.iter().filter(|other| other.language.language_set() == file.language.language_set());
    let longest = others.clone().map(|other| common_end(&file.path, &other.path)).max()?;
    let sketch = Sketch::of(corpus, file.span);
    let scored = |&other: &&'a File| (other, sketch.percent_alike(&Sketch::of(corpus, other.span)));
    others
        .filter(|other| common_end(&file.path, &other.path) == longest)
        .map(scored)
        .max_by_key(|one| one.1)
}
