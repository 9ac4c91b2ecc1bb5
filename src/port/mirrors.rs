//! The edits to one side of a mirror that another side lacks. docs/reference/fixes.md says which count.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::change::{Change, MissedEdit};
use super::copies::{Copies, Originals};
use super::dialect::Dialect;
use super::diff::{Diff, Hunk, Version};
use super::locator::{Located, Locator};
use super::pairing::Pairing;
use super::porter::Porter;
use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::syntax::Marks;

/// Beside the edited files, the sides' differences are learned from files of up to so many tokens in all.
const TOKENS_TO_LEARN_FROM: usize = 50_000;
/// The other side has made an edit if its own edits nearby have this much of it.
const MADE_PERCENT: usize = 60;
/// An edit of the other side within so many tokens of a place is at that place.
const NEAR: usize = 2;

pub(super) struct Side<'a> {
    corpus: &'a Corpus,
    copies: Copies<'a>,
    paths: Originals<'a>,
}

impl<'a> Side<'a> {
    /// Those of a table that have any code.
    pub fn all(corpus: &'a Corpus, zones: &Zones, table: usize) -> Vec<Self> {
        let mut sides = vec![Vec::new(); zones.tables[table].paths.len()];
        let files = zones.files_of(table).map(|(file, side)| (&corpus.files[file.0], side));
        files
            .filter(|(file, _)| !file.span.is_empty())
            .for_each(|(file, side)| sides[side].push(file));
        let side = |files: Vec<&'a File>| {
            let paths = Originals::at(files.iter().map(|file| &*file.path));
            Side { corpus, copies: Copies::among(corpus, files), paths }
        };
        sides.into_iter().filter(|files| !files.is_empty()).map(side).collect()
    }

    pub fn files(&self) -> impl Iterator<Item = Version<'a>> {
        self.copies.files.iter().map(|&file| Version { corpus: self.corpus, file })
    }

    /// The other side's file that is most like one of this side, if that is most like it in turn.
    pub fn counterpart(&self, own: Version, other: &Side<'a>) -> Option<Version<'a>> {
        if self.copies.files.len() == 1 && other.copies.files.len() == 1 {
            return other.files().find(|other| {
                other.file.language.language_set() == own.file.language.language_set()
            });
        }
        let copy = Version { corpus: other.corpus, file: other.copies.of(own, &self.paths)? };
        (self.copies.of(copy, &other.paths)?.span == own.span()).then_some(copy)
    }
}

/// In the order of their places.
pub(crate) fn missed_edits(scanned: &Scanned, zones: &Zones, change: &Change) -> Vec<MissedEdit> {
    let mut missed: Vec<MissedEdit> = Vec::new();
    for sides in zones.mirrors().map(|table| Side::all(&scanned.corpus, zones, table)) {
        for pair in sides.iter().permutations(2) {
            let mut found = between(scanned, change, pair[0], pair[1]);
            // Two sides may have made the edit that a third lacks.
            found.retain(|one| missed.iter().all(|known| known.twin.overlap(one.twin) == 0));
            missed.extend(found);
        }
    }
    missed.sort_by_key(|one| (one.twin, one.change));
    missed
}

fn between(scanned: &Scanned, change: &Change, side: &Side, other: &Side) -> Vec<MissedEdit> {
    let diffs = Vec::from_iter(side.files().filter_map(|own| change.diff_of(own.file)));
    if diffs.is_empty() {
        return Vec::new();
    }
    let mut budget = TOKENS_TO_LEARN_FROM;
    let fits =
        |own: &Version| budget.checked_sub(own.span().len()).map(|left| budget = left).is_some();
    let unedited = side.files().filter(|own| change.diff_of(own.file).is_none()).filter(fits);
    let files = diffs.iter().map(|diff| (diff.old, diff.new)).chain(unedited.map(|own| (own, own)));
    let paired = |(old, new)| Some(Pairing::of_files(old, side.counterpart(new, other)?));
    let pairings: Vec<_> = Vec::from_iter(files).into_par_iter().map(paired).collect();
    let mut dialect = Dialect::of(&Vec::from_iter(pairings.iter().flatten()));
    diffs.iter().for_each(|diff| dialect.name_new_classes(diff.new));
    let dialect = &dialect;
    // This side has always had it, and the other never.
    let is_foreign = &|own: &str, there: &str| {
        dialect.source_names.contains(own) && !dialect.target_names.contains(there)
    };
    let in_file = |(&diff, pairing): (&&Diff, &Option<Pairing>)| {
        let pairing = pairing.as_ref().filter(|one| !change.added.contains(&one.target.span()))?;
        let porter = Porter {
            diff,
            locator: Locator { pairing, dialect },
            git: &scanned.git,
            scanned,
            is_foreign,
        };
        let theirs = change.diff_of(pairing.target.file).map_or(&[][..], |diff| &diff.hunks);
        let missed = |edit: &[Located]| MissedEdit {
            patch: porter.patch(edit),
            is_in_mirror: true,
            ..MissedEdit::of(&porter, edit, "the config says that the two are kept in step".into())
        };
        Some(Vec::from_iter(porter.edits(&lacking(&porter, theirs)).map(missed)))
    };
    diffs.par_iter().zip(&pairings).filter_map(in_file).flatten_iter().collect()
}

/// `theirs` are the hunks of the target in the same change.
fn lacking(porter: &Porter, theirs: &[Hunk]) -> Vec<Located> {
    let located = porter.diff.hunks.iter().filter_map(|hunk| porter.locator.locate(hunk));
    let mut lacking = Vec::from_iter(located.filter(|one| {
        !is_excused(porter, one)
            && !porter.is_only_dialect(&one.hunk)
            && !is_made(porter, one, theirs)
    }));
    // One helper may be there only for another.
    while let Some(free) = lacking.iter().position(|Located { hunk, .. }| {
        serves_free_code(porter, hunk, &lacking) || drops_a_needed_import(porter, hunk, &lacking)
    }) {
        lacking.remove(free);
    }
    lacking
}

/// By a comment on its lines, on those of its place, or on the first line of its function.
fn is_excused(porter: &Porter, Located { hunk, place, .. }: &Located) -> bool {
    let (new, target) = (porter.diff.new, porter.locator.pairing.target);
    let is_marked = |version: Version, span: Span| {
        version.file.is_silenced(span)
            || span.range().all(|at| version.corpus.marks[at].intersects(Marks::SUPPRESSED))
    };
    let code = if hunk.new.is_empty() { hunk.new.widened(1, new.span()) } else { hunk.new };
    let mut names =
        new.corpus.definitions_around(code.start()).filter_map(|function| function.name);
    is_marked(new, code)
        || (!place.is_empty() && is_marked(target, *place))
        || names.any(|name| is_marked(new, Span::at(name, 1)))
}

/// Whether the other side edited the place too, made the edit elsewhere, or had the new code before.
fn is_made(porter: &Porter, Located { hunk, place, .. }: &Located, theirs: &[Hunk]) -> bool {
    let (pairing, scope) = (porter.locator.pairing, porter.scope(hunk));
    let nearby = || theirs.iter().filter(|their| their.new.touches(scope));
    let is_edited = pairing.function_around(hunk.old).is_some()
        && nearby().any(|their| their.with_margins().new.touches(place.widened(NEAR, scope)));
    let added = nearby().flat_map(|their| their.new.range()).map(|at| pairing.target.text(at));
    is_edited || has_enough_of(added, porter.new_words(hunk)) || porter.is_present(hunk)
}

/// Punctuation counts only in `new` code that has nothing else.
fn has_enough_of<'a>(added: impl Iterator<Item = &'a str>, mut new: Vec<String>) -> bool {
    let is_word = |text: &String| text.contains(char::is_alphanumeric) && !text.starts_with('<');
    if new.iter().any(is_word) {
        new.retain(is_word);
    }
    let (added, sought) = (added.counts(), new.iter().map(String::as_str).counts());
    let found = sought.iter().filter_map(|(text, count)| Some(count.min(added.get(text)?)));
    !new.is_empty() && 100 * found.sum::<usize>() >= MADE_PERCENT * new.len()
}

/// Whether it adds an import or a member for the sake of hunks that the other side does not lack.
fn serves_free_code(porter: &Porter, hunk: &Hunk, lacking: &[Located]) -> bool {
    if porter.locator.pairing.function_around(hunk.old).is_some() {
        return false;
    }
    let &Diff { old, new, ref hunks } = porter.diff;
    let known = FxHashSet::from_iter(old.names_in(old.span()).map(|at| old.text(at)));
    let is_brought_in = |&at: &usize| {
        (new.is_import(at) || !known.contains(new.text(at)))
            && new.corpus.definitions_around(at).all(|one| one.name == Some(at))
    };
    let names =
        FxHashSet::from_iter(new.names_in(hunk.new).filter(is_brought_in).map(|at| new.text(at)));
    let uses_one = |other: &&Hunk| {
        *other != hunk
            && new.names_in(other.new).any(|at| !new.is_import(at) && names.contains(new.text(at)))
    };
    let mut users = hunks.iter().filter(uses_one).peekable();
    users.peek().is_some() && users.all(|user| lacking.iter().all(|other| other.hunk != *user))
}

/// Whether it removes an import that the other side would go on using.
fn drops_a_needed_import(porter: &Porter, hunk: &Hunk, lacking: &[Located]) -> bool {
    let (&Diff { old, new, .. }, pairing @ Pairing { target, .. }) =
        (porter.diff, porter.locator.pairing);
    let stays = |&at: &usize| {
        !target.is_import(at) && lacking.iter().all(|one| !one.place.range().contains(&at))
    };
    old.names_in(hunk.old).any(|name| {
        old.is_import(name)
            && new.span().range().all(|at| new.text(at) != old.text(name))
            && target
                .span()
                .range()
                .filter(stays)
                .map(|at| Some(target.text(at)))
                .contains(&pairing.text_facing(name))
    })
}
