//! Tells where the tree has each of upstream's files, or would have it.

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::closest::Closest;
use super::debts::declared_names;
use super::text::Text;
use super::upstream::Reader;
use crate::Error;
use crate::corpus::{Corpus, File, Scanned};
use crate::port::copies::{Copies, Originals, folder_of, name_of};
use crate::port::dialect::Dialect;
use crate::port::diff::Version;
use crate::port::pairing::Pairing;
use crate::source::{Stored, common_end};

/// The copy's names are learned from files of about this many tokens in all.
const TOKENS_TO_LEARN_FROM: usize = 150_000;
/// Once there are some, no more files than this are tried.
const FILES_TO_TRY: usize = 128;

pub(super) enum Home<'a> {
    /// With how many commits it is sure to have.
    Copy(Closest<'a>, usize),
    /// Upstream adds it later. The tree has most of the files around it, such as this one.
    New(String, &'a File),
    /// The same, but the tree has only a few of those.
    Unplaced,
    /// Other files here define some of its functions.
    Scattered,
    None,
}

pub(super) struct Homes<'a> {
    /// For each of upstream's files.
    pub all: Vec<Home<'a>>,
    /// How many commits lead to the state that most copied files are closest to.
    pub base: usize,
    /// The names that upstream defines then, and the tree lacks.
    pub foreign: FxHashSet<String>,
    /// The files that define a function of each name, but for exact copies.
    pub definers: FxHashMap<&'a str, Vec<&'a File>>,
}

pub(super) struct Finder<'a> {
    pub reader: &'a Reader<'a>,
    pub scanned: &'a Scanned,
    pub copies: Copies<'a>,
    pub originals: &'a Originals<'a>,
}

/// Some copied files, with their closest versions.
pub(super) struct Sample<'a>(Vec<(usize, Closest<'a>, Arc<Text>)>);

impl<'a> Sample<'a> {
    pub fn dialect(&self) -> Dialect<'_> {
        let pair = |(_, closest, text)| Pairing::of_files(Text::version(text), closest);
        let files = Vec::from_iter(self.0.iter().map(|it| (it.0, it.1.copy, &*it.2)));
        let pairings: Vec<_> = files.into_par_iter().map(pair).collect();
        Dialect::of(&Vec::from_iter(&pairings))
    }
}

impl<'a> Finder<'a> {
    /// A file that git cannot give is not needed unless the tree has one of its name.
    fn read(&self, file: usize, stored: &Stored) -> Result<Option<Arc<Text>>, Error> {
        let is_namesake = |file: &&File| name_of(&file.path) == name_of(&stored.path);
        let read = self.reader.read(file, stored);
        read.or_else(
            |why| if self.copies.files.iter().any(is_namesake) { Err(why) } else { Ok(None) },
        )
    }

    fn copy_of(&self, text: &Text) -> Option<(usize, Version<'a>)> {
        let (score, file) = self.copies.scored(text.code()?, self.originals)?;
        Some((score, Version { corpus: &self.scanned.corpus, file }))
    }

    /// The files that upstream edits most tell the copy's age best. It is an error if there is none.
    pub fn sample(&self, dialect: &Dialect) -> Result<Sample<'a>, Error> {
        let (reader @ Reader { upstream, .. }, corpus) = (self.reader, &self.scanned.corpus);
        let commits = if upstream.has_range { 0 } else { upstream.commits.len() };
        let names = FxHashSet::from_iter(corpus.files.iter().map(|file| name_of(&file.path)));
        let files = upstream.files.iter().enumerate();
        let files =
            files.filter_map(|(file, it)| Some((file, it.near(commits)?.1, it.versions.len())));
        let files = files.sorted_by_key(|it| Reverse((names.contains(name_of(&it.1.path)), it.2)));
        let (mut found, mut tokens) = (Vec::new(), 0);
        for (tried, (file, stored, _)) in files.enumerate() {
            if tokens >= TOKENS_TO_LEARN_FROM || (tokens > 0 && tried >= FILES_TO_TRY) {
                break;
            }
            upstream.workspace.progress.check()?;
            if let Some((_, copy)) = self.read(file, stored)?.and_then(|it| self.copy_of(&it)) {
                tokens += copy.span().len();
                found.push((file, copy));
            }
        }
        let closest = |(file, copy)| {
            let closest = Closest::of(reader, file, copy, dialect, commits)?;
            let text = closest.text(reader, file)?.filter(|text| text.code().is_some());
            Ok(text.map(|text| (file, closest, text)))
        };
        let found: Vec<_> = found.into_par_iter().map(closest).collect::<Result<_, Error>>()?;
        let found =
            found.into_iter().flatten().sorted_by(|a, b| b.1.likeness.total_cmp(&a.1.likeness));
        let sample = Vec::from_iter(found.unique_by(|it| it.1.copy.span()));
        if sample.is_empty() {
            return Err(Error::new(format!(
                "this tree has nothing in common with {}: no source file here is a copy of one there; check both paths, and what --exclude and .gitignore leave out",
                upstream.name
            )));
        }
        Ok(Sample(sample))
    }

    /// The first state in which the most files have their closest versions. After a revert, a file may
    /// have its own more than once.
    fn base<'c>(&self, closest: impl Iterator<Item = (usize, &'c Closest<'c>)>) -> usize {
        let ends = closest.flat_map(|(file, closest)| {
            let versions = &self.reader.upstream.files[file].versions;
            let id = |number: usize| versions[number].file.as_ref().map(|it| &it.id);
            let same = (0..versions.len()).filter(move |&it| id(it) == id(closest.number));
            let since = |number: usize| versions.get(number).map_or(usize::MAX, |it| it.since);
            same.flat_map(move |number| [(since(number), 1), (since(number + 1), -1)])
        });
        let counts = ends.sorted().scan(0, |count, (since, step): (usize, isize)| {
            *count += step;
            Some((*count, Reverse(since)))
        });
        counts.max().map_or(0, |(_, Reverse(since))| since)
    }

    pub fn homes(&self, sample: &Sample, dialect: &Dialect) -> Result<Homes<'a>, Error> {
        let (reader @ Reader { upstream, .. }, corpus) = (self.reader, &self.scanned.corpus);
        let progress = upstream.workspace.progress;
        let guess = self.base(sample.0.iter().map(|it| (it.0, &it.1)));
        progress.start("origins", upstream.files.len() as u64);
        let sets = FxHashSet::from_iter(corpus.files.iter().map(|it| it.language.language_set()));
        let survey = |file: usize| {
            progress.advance(1);
            progress.check()?;
            let history = &upstream.files[file];
            let near =
                history.near(guess).filter(|_| sets.contains(&history.language.language_set()));
            let text = near.map(|it| self.read(file, it.1)).transpose()?.flatten();
            let Some(code) = text.as_ref().and_then(|it| it.code()) else {
                return Ok(Survey::default());
            };
            let has_code = history.at(guess).is_some();
            let is_outside = |&at: &usize| {
                code.corpus.definitions_around(at).all(|function| function.name == Some(at))
            };
            let names =
                declared_names(code, code.span()).filter(|&at| has_code && !code.is_import(at));
            let names = names.filter(is_outside).map(|at| dialect.translated(code, at));
            let names = Vec::from_iter(names.filter(|it| !dialect.target_names.contains(&**it)));
            let functions = code.corpus.outermost_definitions(code.file).filter_map(|it| it.name);
            let functions = functions.map(|at| dialect.translated(code, at)).collect();
            Ok(Survey {
                copy: text.as_ref().and_then(|it| self.copy_of(it)),
                has_code,
                functions,
                names,
            })
        };
        let surveys = (0..upstream.files.len()).into_par_iter().map(survey);
        let surveys: Vec<Survey> = surveys.collect::<Result<_, Error>>()?;

        // A file here stands for one file there.
        let claims =
            surveys.iter().enumerate().filter_map(|(file, it)| Some((file, it.copy?, it.has_code)));
        let claims = claims.sorted_by_key(|&(_, (score, _), has_code)| Reverse((score, has_code)));
        let claims = Vec::from_iter(claims.unique_by(|(_, (_, copy), _)| copy.span()));
        let copied = claims.into_par_iter().map(|(file, (_, copy), _)| {
            progress.check()?;
            let closest = Closest::of(reader, file, copy, dialect, guess)?;
            let start = match closest.is_exact() {
                true => closest.since,
                false if upstream.is_cut_off => return Err(upstream.too_shallow()),
                false if upstream.has_range => 0,
                false => closest.start(reader, file, dialect)?,
            };
            Ok((file, (closest, start)))
        });
        let mut copied: FxHashMap<_, _> = copied.collect::<Result<_, Error>>()?;
        let base = self.base(copied.iter().map(|(&file, it)| (file, &it.0)));
        let exact = copied.values().filter(|it| it.0.is_exact()).map(|it| it.0.copy.span());
        let exact = FxHashSet::from_iter(exact);
        let definers = definers(corpus, corpus.files.iter().filter(|it| !exact.contains(&it.span)));

        let neighbours =
            (0..surveys.len()).filter(|&file| surveys[file].has_code).filter_map(|file| {
                Some((
                    &*upstream.files[file].at(guess)?.path,
                    copied.get(&file).map(|it| it.0.copy.file),
                ))
            });
        let neighbours = Vec::from_iter(neighbours);
        let is_other = |&file: &usize| {
            upstream.files[file].at(base).is_some()
                && copied.get(&file).is_none_or(|it| !it.0.is_exact())
        };
        let foreign = (0..surveys.len()).filter(is_other).flat_map(|file| &surveys[file].names);
        let foreign = foreign.cloned().collect();
        let home = |(file, survey): (usize, &Survey)| {
            let history = &upstream.files[file];
            let is_edited = history.versions.last().is_some_and(|last| last.since > base);
            let is_new = is_edited
                && sets.contains(&history.language.language_set())
                && (history.at(base).is_none() || !survey.has_code);
            match (copied.remove(&file), history.near(base)) {
                (Some((closest, start)), _) => Home::Copy(closest, start),
                (_, Some((_, first))) if is_new => self.place(&first.path, &neighbours),
                _ if survey.functions.iter().any(|it| definers.contains_key(&**it)) => {
                    Home::Scattered
                }
                _ => Home::None,
            }
        };
        let all = surveys.iter().enumerate().map(home).collect();
        Ok(Homes { all, base, foreign, definers })
    }

    /// `neighbours` are upstream's other files, each with its copy if it has one.
    fn place(&self, path: &str, neighbours: &[(&str, Option<&'a File>)]) -> Home<'a> {
        let nearest = neighbours.iter().max_set_by_key(|(other, _)| {
            let folders =
                folder_of(path).split_inclusive('/').zip(folder_of(other).split_inclusive('/'));
            (folders.take_while(|(a, b)| a == b).count(), folder_of(path) == folder_of(other))
        });
        let copied =
            Vec::from_iter(nearest.iter().filter_map(|&&(other, copy)| Some((other, copy?))));
        let placed =
            copied.iter().find_map(|&(other, copy)| Some((moved(other, &copy.path, path)?, copy)));
        // A file that is there and was not scanned is none of this run's business.
        let is_free = |path: &str| {
            self.scanned.corpus.files.iter().any(|file| file.path == path)
                || !self.scanned.scope.root.join(path).exists()
        };
        match placed.filter(|_| 2 * copied.len() > nearest.len()) {
            Some((path, neighbour)) if is_free(&path) => Home::New(path, neighbour),
            _ if copied.is_empty() => Home::None,
            _ => Home::Unplaced,
        }
    }
}

/// What one of upstream's files is like when the copy was made, or else when it is added or last seen.
#[derive(Default)]
struct Survey<'a> {
    /// With its score.
    copy: Option<(usize, Version<'a>)>,
    /// Whether it has code at that time.
    has_code: bool,
    functions: Vec<String>,
    /// Those that it defines, and the tree lacks.
    names: Vec<String>,
}

/// Where upstream's `path` belongs in a tree that has its `original` as `copy`.
pub(super) fn moved(original: &str, copy: &str, path: &str) -> Option<String> {
    let (from, to) = (folder_of(original), folder_of(copy));
    let shared =
        from.rsplit('/').take(common_end(from, to)).map(|it| it.len() + 1).sum::<usize>() - 1;
    Some([&to[..to.len() - shared], path.strip_prefix(&from[..from.len() - shared])?].concat())
}

fn definers<'a>(
    corpus: &'a Corpus,
    files: impl Iterator<Item = &'a File>,
) -> FxHashMap<&'a str, Vec<&'a File>> {
    let mut all = FxHashMap::<&str, Vec<&File>>::default();
    for file in files {
        let names =
            corpus.outermost_definitions(file).filter_map(|one| Some(corpus.text_at(one.name?)));
        names.unique().for_each(|name| all.entry(name).or_default().push(file));
    }
    all
}
