//! Tells which files are copies of each other, and which folders mirror each other.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::member_files;
use crate::corpus::{Corpus, FileId, Span};
use crate::find::clones::CloneGroup;
use crate::source::common_end;

/// A group with more members is an idiom, or else says little that its reference's pairs do not.
const MOST_MEMBERS_TO_PAIR: usize = 8;
/// Two files are related if they share this much of the smaller,
const PERCENT_OF_SMALLER: usize = 30;
/// or this much if they have one name,
const PERCENT_OF_NAMESAKE: usize = 10;
/// or this many tokens.
const MANY_TOKENS: usize = 500;
/// Two pairs are in one set if they share this much of their code in a file that both have.
const PERCENT_OF_SAME_CODE: usize = 30;
/// A pair is held against this many others of each of its files, the largest.
const PAIRS_TO_TRY: usize = 4;
/// Folders mirror each other with this many related files of one name, or this many of any names.
const NAMESAKES_IN_MIRROR: usize = 2;
const PAIRS_IN_MIRROR: usize = 3;

type Pair = [FileId; 2];

/// Sets of files that are copied from each other, by their numbers.
pub(super) struct CopiedFiles {
    /// For each set, two folders that mirror each other and have most of its code.
    pub mirrors: Vec<Option<[String; 2]>>,
    by_pair: FxHashMap<Pair, usize>,
}

/// Two files that share much.
struct Related<'a> {
    pair: Pair,
    /// In each file, sorted and disjoint.
    code: [Vec<Span>; 2],
    tokens: usize,
    folders: [&'a str; 2],
    is_namesake: bool,
}

fn length(spans: &[Span]) -> usize {
    spans.iter().map(|span| span.len()).sum()
}

/// The largest first.
fn related_pairs<'a>(corpus: &'a Corpus, groups: &[CloneGroup]) -> Vec<Related<'a>> {
    let mut shared: BTreeMap<Pair, [Vec<Span>; 2]> = BTreeMap::new();
    for (pair, [first, second]) in groups.iter().flat_map(|group| pairs_of(corpus, group)) {
        let code = shared.entry(pair).or_default();
        code[0].push(first);
        code[1].push(second);
    }
    let related = shared.into_iter().filter_map(|(pair, code)| {
        let (code, files) = (code.map(Span::union), pair.map(|file| &corpus.files[file.0]));
        let tokens = length(&code[0]).min(length(&code[1]));
        let (folders, is_namesake) = folders_of(files.map(|file| file.path.as_str()));
        let percent = if is_namesake { PERCENT_OF_NAMESAKE } else { PERCENT_OF_SMALLER };
        let smaller = files[0].span.len().min(files[1].span.len());
        let shares_much = tokens >= MANY_TOKENS || 100 * tokens >= percent * smaller;
        shares_much.then_some(Related { pair, code, tokens, folders, is_namesake })
    });
    related.sorted_by_key(|related| Reverse(related.tokens)).collect()
}

/// The pairs, by their numbers, of each two folders that mirror each other.
fn mirrors<'a>(related: &[Related<'a>]) -> BTreeMap<[&'a str; 2], Vec<usize>> {
    let mut by_folders: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (number, Related { folders, .. }) in related.iter().enumerate() {
        by_folders.entry(*folders).or_default().push(number);
    }
    // Pairs that all have one file are that file's copies, and no mirror.
    by_folders.retain(|folders, pairs| {
        let pairs = || pairs.iter().map(|&number| &related[number]);
        let files = |side: usize| pairs().map(|one| one.pair[side]).collect::<BTreeSet<_>>().len();
        folders[0] != folders[1]
            && (pairs().filter(|one| one.is_namesake).count() >= NAMESAKES_IN_MIRROR
                || files(0).min(files(1)) >= PAIRS_IN_MIRROR)
    });
    by_folders
}

/// The pairs, by their numbers, that have the same code in one file.
fn with_same_code(related: &[Related]) -> Vec<[usize; 2]> {
    let (mut by_file, mut links) =
        (FxHashMap::<FileId, Vec<(usize, &[Span])>>::default(), Vec::new());
    for (number, one) in related.iter().enumerate() {
        for (file, code) in one.pair.into_iter().zip(&one.code) {
            let larger = by_file.entry(file).or_default();
            for &(other, theirs) in larger.iter().take(PAIRS_TO_TRY) {
                let overlaps = code.iter().flat_map(|&span| {
                    span.overlapping(theirs).iter().map(move |their| their.overlap(span))
                });
                let is_same = 100 * overlaps.sum::<usize>()
                    >= PERCENT_OF_SAME_CODE * length(code).max(length(theirs));
                links.extend(is_same.then_some([other, number]));
            }
            larger.push((number, code));
        }
    }
    links
}

fn pairs_of(corpus: &Corpus, group: &CloneGroup) -> impl Iterator<Item = (Pair, [Span; 2])> {
    let spans = group.members().map(|member| member.span);
    let members = Vec::from_iter(member_files(corpus, group).zip(spans));
    let firsts = if members.len() <= MOST_MEMBERS_TO_PAIR { members.len() } else { 1 };
    let count = members.len();
    (0..firsts).flat_map(move |a| (a + 1..count).map(move |b| (a, b))).filter_map(move |(a, b)| {
        let [first, second] = [members[a].min(members[b]), members[a].max(members[b])];
        (first.0 != second.0).then_some(([first.0, second.0], [first.1, second.1]))
    })
}

/// The folders that are left once the two paths' common end is taken off, and whether there was one.
fn folders_of(paths: [&str; 2]) -> ([&str; 2], bool) {
    let ends = common_end(paths[0], paths[1]);
    let mut folders =
        paths.map(|path| path.rsplitn(ends.max(1) + 1, '/').nth(ends.max(1)).unwrap_or(""));
    folders.sort_unstable();
    (folders, ends > 0)
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}

impl CopiedFiles {
    pub fn of(corpus: &Corpus, groups: &[CloneGroup]) -> CopiedFiles {
        let related = related_pairs(corpus, groups);
        let mirrors = mirrors(&related);
        let mirrored =
            mirrors.values().flat_map(|pairs| pairs.iter().map(|&pair| [pairs[0], pair]));
        let mut parents: Vec<usize> = (0..related.len()).collect();
        for link in with_same_code(&related).into_iter().chain(mirrored) {
            let [a, b] = link.map(|pair| root(&mut parents, pair));
            parents[a.max(b)] = a.min(b);
        }
        let mut by_set = vec![None; related.len()];
        let (mut by_pair, mut totals) = (FxHashMap::default(), vec![0; related.len()]);
        for (number, &Related { pair, tokens, .. }) in related.iter().enumerate() {
            let set = root(&mut parents, number);
            by_pair.insert(pair, set);
            totals[set] += tokens;
        }
        for (folders, pairs) in mirrors {
            let set = root(&mut parents, pairs[0]);
            if 2 * pairs.iter().map(|&pair| related[pair].tokens).sum::<usize>() > totals[set] {
                by_set[set] = Some(folders.map(String::from));
            }
        }
        CopiedFiles { mirrors: by_set, by_pair }
    }

    /// The set whose files have most of a group's members, if they have more than half.
    pub fn set_of(&self, corpus: &Corpus, group: &CloneGroup) -> Option<usize> {
        let in_sets = pairs_of(corpus, group)
            .filter_map(|(pair, spans)| Some((*self.by_pair.get(&pair)?, spans)));
        let members = in_sets.flat_map(|(set, spans)| spans.map(|span| (set, span)));
        let sets = members.sorted_unstable().dedup().map(|(set, _)| set);
        let (count, set) = sets.dedup_with_count().max()?;
        (2 * count > group.copies.len() + 1).then_some(set)
    }
}
