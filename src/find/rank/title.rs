//! Names a family by the functions of its best group.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::corpus::{Corpus, Span};
use crate::find::clones::CloneGroup;
use crate::matching::Class;

/// Up to this many names are listed whole.
const MOST_NAMES: usize = 3;
/// Beside a function, files with longer names are counted, as their places follow.
const LONGEST_FILES: usize = 32;
/// Only its folder tells what such a file is.
const NAMELESS: [&str; 6] = ["__init__", "__main__", "index", "lib", "main", "mod"];

/// `has_more` tells that the family has more groups between files that are copied from each other.
pub(super) fn title(corpus: &Corpus, group: &CloneGroup, has_more: bool) -> String {
    let regions = Vec::from_iter(group.members().map(|member| member.span));
    let files = || {
        let paths = regions.iter().map(|region| corpus.file_at(region.start()).path.as_str());
        listed(&short_paths(&paths.unique().collect_vec()), "files")
    };
    let file_count = regions.iter().map(|it| corpus.file_id(it.start())).unique().count();
    if has_more && file_count > 1 {
        return files();
    }
    let first = corpus.definitions_around(regions[0].start()).next();
    // Of several functions in one region, the longest says most.
    let function = |region: &Span| {
        let named = region.range().filter_map(|at| {
            corpus
                .definitions_around(at)
                .filter(|found| found.name.is_some())
                .map(|found| found.span)
                .reduce(|inner, outer| if region.contains(outer) { outer } else { inner })
        });
        corpus.function_at(named.min_by_key(|function| Reverse(function.overlap(*region)))?.start())
    };
    let functions = regions.iter().filter_map(function).unique().collect_vec();
    let is_in_one = first.is_some_and(|it| regions.iter().all(|&region| it.span.contains(region)));
    match functions[..] {
        [] => {
            let mut names =
                regions[0].range().filter(|&at| corpus.symbols[at].class() == Class::Name);
            format!("{}… in {}", names.next().map_or("", |at| corpus.written_at(at)), files())
        }
        [only] if is_in_one => format!("{only} repeats itself"),
        [only] if file_count > 1 && files().len() > LONGEST_FILES => {
            format!("{only} in {file_count} files")
        }
        [only] => format!("{only} in {}", files()),
        _ => listed(&functions, "functions"),
    }
}

/// The first few lose the folders that are not needed to tell them apart.
fn short_paths<'a>(paths: &[&'a str]) -> Vec<&'a str> {
    let end = |path: &'a str, names: usize| {
        path.rmatch_indices('/').nth(names - 1).map_or(path, |(at, _)| &path[at + 1..])
    };
    let shown = &paths[..paths.len().min(MOST_NAMES)];
    let shorten = |&path: &&'a str| {
        let is_unique = |names: &usize| {
            shown.iter().all(|&other| other == path || end(other, *names) != end(path, *names))
        };
        let stem = end(path, 1).split('.').next().unwrap_or_default();
        (1 + usize::from(NAMELESS.contains(&stem))..=path.split('/').count())
            .find(is_unique)
            .map_or(path, |names| end(path, names))
    };
    shown.iter().map(shorten).chain(paths[shown.len()..].iter().copied()).collect()
}

fn listed(names: &[&str], noun: &str) -> String {
    match names {
        [first, second, ..] if names.len() > MOST_NAMES => {
            format!("{first}, {second} and {} more {noun}", names.len() - 2)
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
