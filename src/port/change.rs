//! What is about to be committed, and the edits of it that a twin or a mirror lacks.

use std::cmp::Reverse;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::{Copies, Originals};
use super::diff::{Diff, Version};
use super::locator::Located;
use super::patch::Patch;
use super::porter::Porter;
use crate::corpus::{Corpus, File, Span, mix};
use crate::gate::Changed;

/// A finding's id covers this many tokens on either side of its place.
const KEY_CONTEXT: usize = 4;
/// A new file is a removed one under another name from this score on.
const RENAMED_SCORE: usize = 50;

pub(crate) struct Change<'a> {
    /// The old versions of the files that it edits or removes.
    pub(super) before: &'a Corpus,
    pub(super) today: &'a Corpus,
    /// In the order of today's files.
    pub(super) diffs: Vec<Diff<'a>>,
    /// The files that it adds, and those that it removes. One that it renames has a diff.
    pub(super) added: Vec<Span>,
    pub(super) removed: Vec<&'a File>,
}

impl<'a> Change<'a> {
    /// A merge brings in other people's edits, so only a change with one parent has any.
    pub fn of(today: &'a Corpus, Changed { files, parents }: &'a Changed) -> Option<Self> {
        let [parent] = &parents[..] else { return None };
        let before = &*parent.before;
        let old = before.files.iter().filter(|file| !file.span.is_empty());
        let mut old = FxHashMap::from_iter(old.map(|file| (&*file.path, file)));
        let paths = FxHashSet::from_iter(today.files.iter().map(|file| &*file.path));
        let mut removed =
            Vec::from_iter(old.values().copied().filter(|it| !paths.contains(&*it.path)));
        removed.sort_by_key(|file| file.span);
        let new = files.iter().map(|span| today.file_at(span.start()));
        let new =
            Vec::from_iter(new.filter(|it| !removed.is_empty() && !old.contains_key(&*it.path)));
        let (new, names) =
            (Copies::among(today, new), Originals::at(removed.iter().map(|it| &*it.path)));
        let renames = removed.iter().filter_map(|&file| {
            Some((new.scored(Version { corpus: before, file }, &names)?, file))
        });
        let renames = renames
            .filter(|((score, _), _)| *score >= RENAMED_SCORE)
            .sorted_by_key(|it| Reverse(it.0.0));
        for ((_, new), file) in renames.unique_by(|it| it.0.1.span) {
            old.insert(&new.path, file);
            removed.retain(|other| other.span != file.span);
        }
        let (diffs, added) = files.par_iter().partition_map(|span| {
            let new = Version::at(today, span.start());
            match old.get(&*new.file.path) {
                Some(&file) => {
                    rayon::iter::Either::Left(Diff::between(Version { corpus: before, file }, new))
                }
                None => rayon::iter::Either::Right(*span),
            }
        });
        Some(Change { before, today, diffs, added, removed })
    }

    /// The code on the lines that it adds, in order.
    pub fn added_code(&self) -> Vec<Span> {
        let hunks = self.diffs.iter().flat_map(|diff| &diff.hunks).map(|it| it.with_margins().new);
        let all = hunks.chain(self.added.iter().copied()).filter(|span| !span.is_empty()).sorted();
        all.coalesce(|a, b| if a.end() >= b.start() { Ok(a.hull(b)) } else { Err((a, b)) })
            .collect()
    }

    /// Whether some code stood in its file before, token for token. So did that of a new file.
    pub fn keeps(&self, code: Span) -> bool {
        let diff = self.diff_of(self.today.file_at(code.start()));
        let stands_at = |at: usize| {
            code.range()
                .zip(at..)
                .all(|(now, then)| self.today.hash_at(now) == self.before.hash_at(then))
        };
        let starts = |old: Span| old.start()..(old.end() + 1).saturating_sub(code.len());
        diff.is_none_or(|it| starts(it.old.span()).any(stands_at))
    }

    /// That of one of today's files, if it was edited.
    pub(super) fn diff_of(&self, file: &File) -> Option<&Diff<'a>> {
        Some(
            &self.diffs
                [self.diffs.binary_search_by_key(&file.span, |diff| diff.new.span()).ok()?],
        )
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct MissedEdit {
    /// Neither is empty: an insertion or deletion has the token beside it.
    pub change: Span,
    pub twin: Span,
    pub bijection: Vec<(String, String)>,
    pub patch: Option<Patch>,
    pub evidence: Vec<String>,
    /// Whether the two lie on different sides of a declared mirror.
    pub is_in_mirror: bool,
    /// Whether the edit is to add or to remove a whole file, which the evidence then tells.
    pub is_of_file: bool,
    /// From content.
    pub key: u64,
}

impl MissedEdit {
    /// It has no patch yet. The edited file and the target are both today's.
    pub(super) fn of(porter: &Porter, edit: &[Located], evidence: String) -> MissedEdit {
        let (&Diff { old, new, .. }, target) = (porter.diff, porter.locator.pairing.target);
        let hull = |side: fn(&Located) -> Span| {
            edit.iter().map(side).reduce(Span::hull).unwrap_or_default()
        };
        let change = new.at_least_a_token(hull(|one| one.hunk.new));
        let twin = target.at_least_a_token(hull(|one| one.place));
        let spellings = edit.iter().flat_map(|Located { hunk, .. }| {
            let lines = hunk.with_margins();
            [(old, lines.old), (new, lines.new)].into_iter().flat_map(move |(version, code)| {
                let pair =
                    move |at| (version.text(at).to_owned(), porter.translated(hunk, version, at));
                version.names_in(code).map(pair)
            })
        });
        let today = target.corpus;
        MissedEdit {
            change,
            twin,
            bijection: spellings.filter(|(own, there)| own != there).unique().collect(),
            evidence: vec![evidence],
            key: mix(
                today.content_hash(change),
                today.content_hash(today.around(twin.start(), KEY_CONTEXT)),
            ),
            ..MissedEdit::default()
        }
    }
}
