//! Twins: a change edits one copy of a clone, outside tests, and leaves another with the old code.
//!
//! The clones are those that a scan reports with the edited files as they were.

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;

use super::change::{Change, MissedEdit};
use super::dialect::Dialect;
use super::diff::{Diff, Hunk, Version};
use super::locator::Locator;
use super::pairing::Pairing;
use super::porter::Porter;
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::find::clones::{CloneGroup, Focus, Wanted, find_clones, questions_about};
use crate::find::index::Question;
use crate::progress::Progress;
use crate::{Error, Settings};

/// The edited function has this many tokens in the clone. Shorter ones are mostly idioms, and so are
/// those with more copies.
const LEAST_TOKENS: usize = 50;
const MOST_COPIES: usize = 4;
/// The functions around two copies are lined up this far beyond them.
const REACH: usize = 200;

/// The old code of the hunks that count, in order.
struct Edited(Vec<Span>);

impl Focus for Edited {
    fn may_be_new_within(&self, span: Span) -> bool {
        let from = self.0.partition_point(|old| old.start() < span.start());
        self.0.get(from).is_some_and(|&old| span.contains(old))
    }

    fn makes_new(&self, region: Span) -> bool {
        self.may_be_new_within(region)
    }
}

/// Tests, imports and whole new or removed functions do not count.
fn counted<'a>(
    &Diff { old, new, .. }: &'a Diff,
    hunks: &'a [Hunk],
) -> impl Iterator<Item = &'a Hunk> {
    let is_function =
        |version: Version, code: Span| !code.is_empty() && version.corpus.has_definition_ends(code);
    hunks.iter().filter(move |hunk| {
        let first = old.at_least_a_token(hunk.old);
        !old.corpus.is_test(first)
            && !old.is_import(first.start())
            && !is_function(old, hunk.old)
            && !is_function(new, hunk.new)
    })
}

/// A twin is found by its offset in a group.
fn without_gaps(scan: &Settings) -> Settings {
    Settings { max_gap: 0, pairs: false, ..scan.clone() }
}

/// Asks the index for the files that may hold a clone of the old code.
pub(crate) fn questions<'a>(
    change: &Change<'a>,
    settings: &Settings,
) -> Vec<Box<dyn Question + 'a>> {
    // A window that has a hunk at its very end then has a third in these.
    let margin = (settings.min_len as usize).div_ceil(3);
    let spans = change.diffs.iter().flat_map(|diff| {
        counted(diff, &diff.hunks).map(|hunk| hunk.old.widened(margin, diff.old.span()))
    });
    questions_about(change.before, &Span::union(spans.collect()), &without_gaps(settings), true)
}

/// The longest clones first.
pub(crate) fn missed_edits(
    scanned: &Scanned,
    change: &Change,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Vec<MissedEdit>, Error> {
    if change.diffs.iter().all(|diff| counted(diff, &diff.hunks).next().is_none()) {
        return Ok(Vec::new());
    }
    let past = Past::of(change);
    let wanted = Wanted { skip_tests: true, ..Wanted::default() };
    let groups =
        find_clones(&past.corpus, &without_gaps(settings), wanted, Some(&past.edited()), progress)?;
    let groups = groups.iter().filter(|group| group.members().count() <= MOST_COPIES);
    let pairs = Vec::from_iter(groups.flat_map(|group| past.pairs_in(group)));
    let missed = |pair: &Pair| Some((pair.own.len(), pair.missed_edit(scanned)?));
    let mut found: Vec<_> = pairs.par_iter().filter_map(missed).collect();
    found.sort_by_key(|(length, one)| (one.twin, Reverse(*length), one.change));
    found.dedup_by(|next, kept| next.1.twin.overlap(kept.1.twin) > 0);
    found.sort_by_key(|(length, one)| (Reverse(*length), one.twin));
    Ok(found.into_iter().map(|(_, one)| one).collect())
}

/// Today's files outside tests, with the old version of each that was edited.
struct Past<'a> {
    corpus: Corpus,
    /// For each of its files.
    files: Vec<(Version<'a>, Option<&'a Diff<'a>>)>,
}

impl<'a> Past<'a> {
    fn of(change @ Change { today, added, .. }: &'a Change<'a>) -> Self {
        let was_there = |file: &&File| {
            !file.span.is_empty()
                && added.binary_search(&file.span).is_err()
                && !today.is_test(file.span)
        };
        let files = Vec::from_iter(today.files.iter().filter(was_there).map(|file| {
            let diff = change.diff_of(file);
            (diff.map_or(Version { corpus: today, file }, |diff| diff.old), diff)
        }));
        Past {
            corpus: Corpus::gathered(files.iter().map(|(old, _)| (old.corpus, old.file))),
            files,
        }
    }

    fn edited(&self) -> Edited {
        let diffs = self
            .corpus
            .files
            .iter()
            .zip(&self.files)
            .filter_map(|(own, file)| Some((own.span, file.1?)));
        let old_code = diffs.flat_map(|(own, diff)| {
            counted(diff, &diff.hunks).map(move |hunk| hunk.old.moved(diff.old.span(), own))
        });
        Edited(old_code.collect())
    }

    fn pairs_in(&self, group: &CloneGroup) -> Vec<Pair<'a>> {
        let members = Vec::from_iter(group.members().map(|member| {
            let number = self.corpus.file_id(member.span.start()).0;
            let (old, diff) = self.files[number];
            (member.span.moved(self.corpus.files[number].span, old.span()), old, diff)
        }));
        let mut pairs = Vec::new();
        for (region, diff) in members.iter().filter_map(|&(region, _, diff)| Some((region, diff?)))
        {
            let inside =
                counted(diff, diff.touching(region)).filter(|hunk| region.contains(hunk.old));
            for first in inside.dedup_by(|a, b| diff.are_in_one_function(a, b)) {
                // A clone may be made of many functions, and only the edited one counts.
                let function = diff
                    .old
                    .functions_around(first.old)
                    .last()
                    .filter(|all| all.contains(first.old));
                let near = function.unwrap_or(first.old.widened(REACH, region));
                let own = Span::at(region.start().max(near.start()), region.overlap(near));
                let hunks = diff
                    .touching(near)
                    .iter()
                    .filter(|hunk| *hunk == first || diff.are_in_one_function(first, hunk));
                let hunks = Vec::from_iter(hunks.copied());
                for &(other, old, theirs) in members.iter().filter(|_| own.len() >= LEAST_TOKENS) {
                    let copy = own.moved(region, other);
                    let (target, copy) = match theirs {
                        Some(theirs) if !theirs.touching(copy).is_empty() => continue,
                        Some(theirs) => {
                            (theirs.new, Span::at(theirs.moved(copy.start()), copy.len()))
                        }
                        None => (old, copy),
                    };
                    pairs.push(Pair { diff, hunks: hunks.clone(), own, target, copy });
                }
            }
        }
        pairs
    }
}

/// A copy that was edited, in the old version, and one that was left alone, in today's.
struct Pair<'a> {
    diff: &'a Diff<'a>,
    /// All those of its function.
    hunks: Vec<Hunk>,
    own: Span,
    target: Version<'a>,
    copy: Span,
}

impl Pair<'_> {
    fn missed_edit(&self, scanned: &Scanned) -> Option<MissedEdit> {
        let &Pair { diff, ref hunks, own, target, copy } = self;
        let name = target.corpus.function_at(copy.start());
        let reuses_it = |hunk: &Hunk| name.is_some_and(|name| is_cut_down_to(diff, hunk, name));
        if hunks.iter().all(|hunk| only_renames(diff, hunk)) || hunks.iter().any(reuses_it) {
            return None;
        }
        let is_one_function =
            diff.function_of(&hunks[0]).is_some_and(|function| function.overlap(copy) > 0);
        let in_reach_of = |version: Version, code: Span| match version.functions_around(code).last()
        {
            Some(function) if !is_one_function => code.widened(REACH, function.hull(code)),
            _ => code,
        };
        let pairing = &Pairing::of_regions(
            diff.old,
            in_reach_of(diff.old, own),
            target,
            in_reach_of(target, copy),
        );
        let locator = Locator { pairing, dialect: &Dialect::of(&[pairing]) };
        let is_foreign =
            &|_: &str, there: &str| target.span().range().all(|at| target.text(at) != there);
        let porter = Porter { diff, locator, git: &scanned.git, scanned, is_foreign };

        let in_reach = hunks.iter().filter(|hunk| pairing.function_around(hunk.old).is_some());
        let lacking = in_reach
            .filter_map(|hunk| locator.locate(hunk))
            .filter(|one| !porter.is_present(&one.hunk));
        let lacking = Vec::from_iter(lacking);
        // The copy itself has to have old code, and not just the function around it.
        lacking.iter().find(|one| {
            own.contains(one.hunk.old)
                && copy.contains(one.place)
                && !porter.is_only_dialect(&one.hunk)
        })?;
        let missed = MissedEdit::of(
            &porter,
            &lacking,
            format!("the two were copies of {} tokens", own.len()),
        );
        if diff.new.file.is_silenced(missed.change) || target.file.is_silenced(missed.twin) {
            return None;
        }
        Some(MissedEdit {
            patch: (lacking.len() == hunks.len()).then(|| porter.patch(&lacking)).flatten(),
            ..missed
        })
    }
}

/// Whether a hunk's function got shorter, and names another more often than it did.
fn is_cut_down_to(&Diff { old, new, .. }: &Diff, hunk: &Hunk, name: &str) -> bool {
    around(new, hunk.new).len() < around(old, hunk.old).len()
        && uses(new, hunk.new, name) > uses(old, hunk.old, name)
}

fn around(version: Version, code: Span) -> Span {
    version.functions_around(code).last().unwrap_or(version.span())
}

/// In the function around some code.
fn uses(version: Version, code: Span, name: &str) -> usize {
    around(version, code).range().filter(|&at| version.text(at) == name).count()
}

/// Whether all that a hunk does is respell names that its function used more than once, and now never.
fn only_renames(&Diff { old, new, .. }: &Diff, hunk: &Hunk) -> bool {
    let mut swaps =
        hunk.old.range().zip(hunk.new.range()).filter(|&(from, to)| old.text(from) != new.text(to));
    hunk.old.len() == hunk.new.len()
        && swaps.all(|(from, _)| {
            old.is_name(from)
                && uses(old, hunk.old, old.text(from)) > 1
                && uses(new, hunk.new, old.text(from)) == 0
        })
}
