//! Judges a whole commit by its hunks, and makes its patch.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::hunk::{Found, found_at};
use crate::corpus::{File, Scanned, Span};
use crate::port::copies::Originals;
use crate::port::dialect::Dialect;
use crate::port::diff::{Diff, Hunk, Version};
use crate::port::likeness::Likeness;
use crate::port::locator::Locator;
use crate::port::pairing::{Pairing, Part};
use crate::port::patch::Patch;
use crate::port::porter::Porter;
use crate::source::Git;

/// A commit is missing only if one in so many of its hunks in copied files is.
const HUNKS_PER_MISSING: usize = 4;
/// A function may have moved to one of so many files that define its name.
const FILES_TO_TRY: usize = 4;
/// New code is looked for in a later version with context up to this length.
const SOUGHT_LENGTH: usize = 8;

/// Whether a tree has a commit of its upstream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum State {
    /// The tree has the code from before the commit.
    Missing,
    /// It has the commit's code, or has changed the place in its own way.
    Present,
    /// It has no such code, or upstream has since replaced what the commit wrote.
    #[default]
    Unrelated,
}

#[derive(Default)]
pub(super) struct Verdict {
    pub state: State,
    /// In the corpus of each copy. None is empty.
    pub regions: Vec<Span>,
    /// For each lacking hunk: upstream's path, and the hashes of the new code.
    pub new_code: Vec<(String, Vec<u64>)>,
    /// By path and line. `None` if some hunk cannot be carried over.
    pub patches: Option<Vec<Patch>>,
}

/// What all commits are judged with.
pub(super) struct Judge<'a> {
    pub scanned: &'a Scanned,
    pub upstream: &'a Git,
    pub originals: &'a Originals<'a>,
    pub dialect: &'a Dialect<'a>,
    /// The files here that define a function of each name.
    pub definers: FxHashMap<&'a str, Vec<&'a File>>,
}

/// Gives a file of the tree as the patches so far have left it.
pub(super) type Latest<'a, 'c> = &'c dyn Fn(&'a File) -> Version<'c>;

/// Some hunks of one of upstream's files, and the file here that has their functions.
struct Target<'a> {
    diff: &'a Diff<'a>,
    hunks: Vec<Hunk>,
    /// From upstream's old version, and from its new.
    older: Pairing<'a>,
    newer: Pairing<'a>,
}

impl<'a> Judge<'a> {
    /// Each of the `diffs` comes with the copy of its file.
    pub fn commit<'c>(
        &self,
        diffs: &'c [(Diff<'c>, Option<&'a File>)],
        latest: Latest<'a, 'c>,
    ) -> Verdict {
        let &Judge { scanned, upstream: git, dialect, .. } = self;
        let targets =
            Vec::from_iter(diffs.iter().flat_map(|(diff, copy)| self.targets(diff, *copy, latest)));
        let declared = FxHashSet::from_iter(targets.iter().flat_map(declared_names));
        let is_foreign = &|own: &str, there: &str| {
            !dialect.target_names.contains(there) && !declared.contains(own)
        };
        let mut files = Vec::new();
        for Target { diff, hunks, older, newer } in &targets {
            let porter = Porter {
                diff,
                locator: Locator { pairing: older, dialect },
                git,
                scanned,
                is_foreign,
            };
            let (hunks, newer) = (
                hunks.iter().filter(|hunk| !porter.is_only_dialect(hunk)),
                Locator { pairing: newer, dialect },
            );
            let found = Vec::from_iter(hunks.map(|hunk| (*hunk, found_at(hunk, &porter, newer))));
            files.push((porter, found));
        }
        let mut verdict = Verdict { state: state_of(&files), ..Verdict::default() };
        if verdict.state != State::Missing {
            return verdict;
        }
        for (Porter { diff: Diff { new, .. }, locator, .. }, hunks) in &files {
            for &(hunk, found) in hunks {
                let Found::OldCode(place) = found else { continue };
                let context = SOUGHT_LENGTH.saturating_sub(hunk.new.len()).div_ceil(2);
                let code =
                    hunk.new.widened(context, new.span()).range().map(|at| new.corpus.hash_at(at));
                verdict.regions.push(locator.pairing.target.at_least_a_token(place));
                verdict.new_code.push((new.file.path.clone(), code.collect()));
            }
        }
        let by_file = files.iter().map(|(porter, hunks)| patches(porter, hunks));
        verdict.patches =
            by_file.collect::<Option<Vec<_>>>().and_then(|all| in_order(all.concat()));
        verdict
    }

    /// A hunk belongs to the `copy` of its file, unless the fork has moved its function to another.
    fn targets<'c>(
        &self,
        diff: &'c Diff<'c>,
        copy: Option<&'a File>,
        latest: Latest<'a, 'c>,
    ) -> Vec<Target<'c>> {
        let (old, copy) = (diff.old, copy.filter(|_| !diff.hunks.is_empty()));
        let against = |file: &'a File| (Pairing::of_files(old, latest(file)), Vec::new());
        let mut found = Vec::from_iter(copy.map(against));
        for &hunk in &diff.hunks {
            let start = old.at_least_a_token(hunk.old).start();
            let function = old
                .corpus
                .definitions_around(start)
                .last()
                .filter(|one| one.span.start() < hunk.old.start());
            let has_it = |pairing: &Pairing| {
                function.is_some() && pairing.partners[pairing.part_at(start)].is_some()
            };
            let mut home = found.iter().position(|(pairing, _)| has_it(pairing));
            if let (None, Some((name, span))) =
                (home, function.and_then(|one| Some((one.name?, one.span))))
            {
                let definers =
                    self.definers.get(&*self.dialect.translated(old, name)).into_iter().flatten();
                let untried = definers.filter(|file| {
                    self.originals.may_be_copy(file, old.file)
                        && found.iter().all(|(known, _)| known.target.file.path != file.path)
                });
                let is_it = |other: &Part, there: Version| {
                    Likeness::of(there.corpus, &[other.span])
                        .to(old.corpus, span)
                        .any(|one| one.is_copy)
                };
                let moved =
                    untried.take(FILES_TO_TRY).map(|file| against(file)).find(|(pairing, _)| {
                        pairing
                            .partner_of(pairing.part_at(start))
                            .is_some_and(|other| is_it(other, pairing.target))
                    });
                home = moved.is_some().then_some(found.len());
                found.extend(moved);
            }
            home.or(copy.map(|_| 0)).into_iter().for_each(|home| found[home].1.push(hunk));
        }
        let target = |(older, hunks): (Pairing<'c>, _)| Target {
            diff,
            hunks,
            newer: Pairing::of_files(diff.new, older.target),
            older,
        };
        found.into_iter().map(target).collect()
    }
}

/// The names that some hunks define.
fn declared_names<'a>(target: &Target<'a>) -> impl Iterator<Item = &'a str> {
    let new = target.diff.new;
    target.hunks.iter().flat_map(move |hunk| {
        let defines = move |&at: &usize| {
            (at > hunk.new.start() && new.text(at - 1).ends_with("define"))
                || new.corpus.brings_in(hunk.new, at)
        };
        new.names_in(hunk.new).filter(defines).map(move |at| new.text(at))
    })
}

/// Forks often leave tests out, so those count only in a commit that edits nothing else here.
fn state_of(files: &[(Porter, Vec<(Hunk, Found)>)]) -> State {
    let (mut in_code, mut in_tests) = (Vec::new(), Vec::new());
    for (Porter { diff: Diff { new, .. }, .. }, hunks) in files {
        for &(hunk, found) in hunks {
            let is_test = new.corpus.is_test(new.at_least_a_token(hunk.new));
            if is_test { &mut in_tests } else { &mut in_code }.push(found);
        }
    }
    let all = if in_code.is_empty() { in_tests } else { in_code };
    let count = |sought: Found| all.iter().filter(|&&found| found == sought).count();
    let (new, other) = (count(Found::NewCode), count(Found::OtherCode));
    let old = all.len() - new - other - count(Found::Nothing);
    if old > new && HUNKS_PER_MISSING * old >= all.len() {
        State::Missing
    } else if new + other >= old.max(1) && 2 * (new + other) >= all.len() {
        State::Present
    } else {
        State::Unrelated
    }
}

/// A function gets all of its hunks or none.
fn patches(porter: &Porter, hunks: &[(Hunk, Found)]) -> Option<Vec<Patch>> {
    let lacking = hunks.iter().filter(|(_, found)| matches!(found, Found::OldCode(_)));
    let lacking: Vec<_> =
        lacking.map(|(hunk, _)| porter.locator.locate(hunk)).collect::<Option<_>>()?;
    let mut lost =
        hunks.iter().filter(|(_, found)| matches!(found, Found::OtherCode | Found::Nothing));
    if lost
        .any(|(hunk, _)| lacking.iter().any(|one| porter.diff.are_in_one_function(hunk, &one.hunk)))
    {
        return None;
    }
    porter.edits(&lacking).map(|edit| porter.patch(edit)).collect()
}

/// `None` if two overlap.
fn in_order(mut patches: Vec<Patch>) -> Option<Vec<Patch>> {
    patches.sort_by_key(|patch| (patch.path.clone(), patch.lines.start, patch.lines.end));
    patches.iter().tuple_windows().all(|(one, next)| !one.runs_into(next)).then_some(patches)
}
