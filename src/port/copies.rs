//! Finds, by content and by path, the file that was copied from another.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::diff::Version;
use super::likeness::{Alike, Likeness};
use crate::corpus::{Corpus, File};
use crate::source::common_end;

/// Files of one name have to be only this alike, in percent.
const WITH_ONE_NAME: usize = 12;
/// Added to the percentage for a file name in common, or else the folder, and for each folder before a name.
const FOR_NAME: usize = 20;
const PER_FOLDER: usize = 2;

/// Files among which copies are sought.
pub(super) struct Copies<'a> {
    pub files: Vec<&'a File>,
    likeness: Likeness,
}

/// The paths of the files whose copies are sought.
pub(super) struct Originals<'a> {
    paths: FxHashSet<&'a str>,
    names: FxHashSet<&'a str>,
}

pub(super) fn name_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// With its last slash.
pub(super) fn folder_of(path: &str) -> &str {
    &path[..path.len() - name_of(path).len()]
}

impl<'a> Originals<'a> {
    pub fn at(paths: impl Iterator<Item = &'a str>) -> Self {
        let paths = FxHashSet::from_iter(paths);
        Originals { names: paths.iter().map(|path| name_of(path)).collect(), paths }
    }

    /// Whether a file may stand for an original. One that has a namesake among them stands for that.
    pub fn may_be_copy(&self, file: &File, original: &File) -> bool {
        let name = name_of(&file.path);
        file.language.language_set() == original.language.language_set()
            && (name == name_of(&original.path)
                || !self.names.contains(name)
                || !self.paths.contains(&*original.path))
    }
}

impl<'a> Copies<'a> {
    /// The `files` have tokens.
    pub fn among(corpus: &Corpus, files: Vec<&'a File>) -> Self {
        let spans = Vec::from_iter(files.iter().map(|file| file.span));
        Copies { likeness: Likeness::of(corpus, &spans), files }
    }

    /// The likest copy of one of the `originals`.
    pub fn of(&self, original: Version, originals: &Originals) -> Option<&'a File> {
        Some(self.scored(original, originals)?.1)
    }

    /// The same, after its score.
    pub fn scored(&self, original: Version, originals: &Originals) -> Option<(usize, &'a File)> {
        let scored = |Alike { number, percent, is_copy }| {
            let file = self.files[number];
            let (is_copy, points) = match common_end(&file.path, &original.file.path) {
                0 if folder_of(&file.path) == folder_of(&original.file.path) => (is_copy, FOR_NAME),
                0 => (is_copy, 0),
                steps => (percent >= WITH_ONE_NAME, FOR_NAME + (steps - 1) * PER_FOLDER),
            };
            (is_copy && originals.may_be_copy(file, original.file))
                .then_some((percent + points, Reverse(number)))
        };
        let best = self.likeness.to(original.corpus, original.span()).filter_map(scored).max();
        best.map(|(score, Reverse(number))| (score, self.files[number]))
    }
}
