//! Names a family by its functions, classes, files or folders.

use std::cmp::Reverse;

use itertools::Itertools;

use super::classes::Classes;
use super::copied_files::FileSet;
use crate::corpus::{Corpus, FileId, Span};
use crate::find::clones::CloneGroup;

/// Up to this many names are listed whole.
const MOST_NAMES: usize = 3;
/// Only its folder tells what such a file is.
const NAMELESS: [&str; 6] = ["__init__", "__main__", "index", "lib", "main", "mod"];

/// The first of `groups` is the one that the family grew from.
pub(super) fn title(
    corpus: &Corpus,
    groups: &[&CloneGroup],
    set: Option<&FileSet>,
    classes: &Classes,
) -> String {
    if let Some((folders, _)) = set.and_then(|set| set.mirror.as_ref()) {
        let [a, b] = folders.each_ref().map(|folder| if folder.is_empty() { "." } else { folder });
        return format!("{a}/ and {b}/");
    }
    let named = |files: &[FileId]| {
        let paths = files.iter().map(|file| corpus.files[file.0].path.as_str()).unique();
        listed(&short_paths(&paths.collect_vec()), "files")
    };
    let files = |regions: &[Span]| {
        named(&Vec::from_iter(regions.iter().map(|region| corpus.file_id(region.start()))))
    };
    let longest = Vec::from_iter(groups[0].members().map(|member| member.span));
    let first = corpus.definitions_around(groups[0].reference.span.start()).last();
    let is_in_first = |region: Span| first.is_some_and(|function| function.span.contains(region));
    let is_one_function =
        groups.iter().all(|group| group.members().any(|member| is_in_first(member.span)));
    if !is_one_function && let Some(names) = classes.copied_by(groups) {
        return match &names.into_iter().unique().collect_vec()[..] {
            [only] => format!("{only} in {}", files(&longest)),
            names => listed(names, "classes"),
        };
    } else if !is_one_function && let Some(set) = set {
        return named(&set.files);
    }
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
    let functions = longest.iter().filter_map(function).unique().collect_vec();
    let is_in_one = longest.iter().all(|&region| is_in_first(region));
    match functions[..] {
        [] => format!("code in {}", files(&longest)),
        [only] if is_in_one => format!("repeats in {only}"),
        [only] => format!("{only} in {}", files(&longest)),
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
