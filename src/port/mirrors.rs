//! The edits to one side of a mirror that another side lacks. docs/reference/fixes.md says which count.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::change::{Change, MissedEdit};
use super::copies::{Copies, Originals, name_of};
use super::dialect::Dialect;
use super::diff::{Diff, Hunk, Version};
use super::locator::{Located, Locator};
use super::pairing::Pairing;
use super::porter::Porter;
use crate::corpus::policy::{Paths, Zones};
use crate::corpus::{Corpus, File, Scanned, Span, mix};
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
    /// Those of a table, by the number of the side that each file is on.
    pub fn all(
        corpus: &'a Corpus,
        files: impl Iterator<Item = (usize, &'a File)>,
    ) -> Vec<(usize, Self)> {
        let sides = files.filter(|(_, file)| !file.span.is_empty()).into_group_map();
        let side = |(number, files): (usize, Vec<&'a File>)| {
            let paths = Originals::at(files.iter().map(|file| &*file.path));
            (number, Side { corpus, copies: Copies::among(corpus, files), paths })
        };
        sides.into_iter().sorted_by_key(|side| side.0).map(side).collect()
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
pub(crate) fn missed_edits(
    scanned: &Scanned,
    zones: &Zones,
    paths: &Paths,
    change: &Change,
) -> Vec<MissedEdit> {
    let (corpus, mut missed) = (&scanned.corpus, Vec::<MissedEdit>::new());
    for table in zones.mirrors() {
        // A file that is renamed stays on its side, though the config may not say so yet.
        let side_of = |file: &File| {
            paths
                .side(table, &file.path)
                .or_else(|| paths.side(table, &change.diff_of(file)?.old.file.path))
        };
        let sides =
            Side::all(corpus, corpus.files.iter().filter_map(|file| Some((side_of(file)?, file))));
        let mut sources = FxHashMap::<Vec<u8>, &Side>::default();
        for (number, side) in &sides {
            // Of many sides with one edit, only the first has to be held against all others.
            let first = *sources.entry(edit_shapes(side, change)).or_insert(side);
            let is_repeat =
                !std::ptr::eq(first, side) && between(scanned, change, side, first).is_empty();
            for (_, other) in sides.iter().filter(|other| other.0 != *number) {
                let mut found =
                    if is_repeat { Vec::new() } else { between(scanned, change, side, other) };
                // Two sides may have made the edit that a third lacks.
                found.retain(|one| missed.iter().all(|known| known.twin.overlap(one.twin) == 0));
                missed.extend(found);
                let added =
                    side.files().filter(|own| change.added.binary_search(&own.span()).is_ok());
                missed.extend(added.filter_map(|own| added_alone(own, side, other)));
            }
        }
        for &file in &change.removed {
            let (old, Some(number)) =
                (Version { corpus: change.before, file }, paths.side(table, &file.path))
            else {
                continue;
            };
            let own = sides.iter().find(|side| side.0 == number).map(|side| &side.1);
            let others = sides.iter().filter(|other| other.0 != number);
            missed.extend(others.filter_map(|(_, other)| removed_alone(old, own, other)));
        }
    }
    missed.sort_by_key(|one| (one.twin, one.change));
    missed.dedup_by_key(|one| (one.twin, one.key));
    missed
}

fn edit_shapes(side: &Side, change: &Change) -> Vec<u8> {
    let diffs = side.files().filter_map(|own| change.diff_of(own.file));
    let hunks = diffs
        .flat_map(|it| it.hunks.iter().flat_map(|hunk| [(it.old, hunk.old), (it.new, hunk.new)]));
    hunks
        .flat_map(|(version, code)| code.range().map(move |at| version.corpus.shape_at(at)))
        .collect()
}

/// A comment on or above the first line of the file that is left excuses it.
fn of_file(left: Version, other: Version, evidence: String) -> Option<MissedEdit> {
    let [change, twin] = [left, other].map(|file| Span::at(file.span().start(), 1));
    let key = mix(left.corpus.content_hash(left.span()), other.corpus.content_hash(other.span()));
    let (evidence, usual) = (vec![evidence], MissedEdit::default());
    (!is_marked(left, change)).then_some(MissedEdit {
        change,
        twin,
        evidence,
        is_in_mirror: true,
        is_of_file: true,
        key,
        ..usual
    })
}

fn added_alone(new: Version, side: &Side, other: &Side) -> Option<MissedEdit> {
    let has_namesake = other.files().any(|it| name_of(&it.file.path) == name_of(&new.file.path));
    (!has_namesake && side.counterpart(new, other).is_none()).then_some(())?;
    let evidence = format!("`{}` is new, and the other side has no such file", new.file.path);
    of_file(new, other.files().next()?, evidence)
}

/// The removed file's own `side` may have no others.
fn removed_alone(old: Version, side: Option<&Side>, other: &Side) -> Option<MissedEdit> {
    let originals =
        Originals::at(side.iter().flat_map(|it| it.files()).chain([old]).map(|it| &*it.file.path));
    let left = Version { corpus: other.corpus, file: other.copies.of(old, &originals)? };
    side.is_none_or(|side| other.counterpart(left, side).is_none()).then_some(())?;
    let evidence = format!(
        "`{}` is removed, and the other side still has `{}`",
        old.file.path, left.file.path
    );
    of_file(left, left, evidence)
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
        let theirs = change.diff_of(pairing.target.file);
        let missed = |edit: &[Located], patch| MissedEdit {
            patch,
            is_in_mirror: true,
            ..MissedEdit::of(&porter, edit, "the config says that the two are kept in step".into())
        };
        let lacking = lacking(&porter, theirs.map_or(&[], |diff| &diff.hunks));
        let mut all =
            Vec::from_iter(porter.edits(&lacking).map(|edit| missed(edit, porter.patch(edit))));
        let in_part = theirs.map_or(Vec::new(), |theirs| made_in_part(&porter, theirs));
        let in_part =
            in_part.into_iter().filter(|one| lacking.iter().all(|it| it.hunk != one.hunk));
        all.extend(in_part.map(|one| missed(&[one], None)));
        Some(all)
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

/// The hunks of which the other side made a part at the same place, and nothing else.
fn made_in_part(porter: &Porter, theirs: &Diff) -> Vec<Located> {
    let (diff, dialect) = (porter.diff, porter.locator.dialect);
    let before = Locator { pairing: &Pairing::of_files(diff.old, theirs.old), dialect };
    let older = Porter { locator: before, ..*porter };
    // For each word, how many more of it some hunks leave.
    let balance = |words: &mut dyn Iterator<Item = (String, isize)>| {
        let mut balance = FxHashMap::<String, isize>::default();
        words.for_each(|(word, step)| *balance.entry(word).or_default() += step);
        balance
    };
    let their_words = |hunk: &Hunk| {
        [(theirs.old, hunk.old, -1), (theirs.new, hunk.new, 1)].into_iter().flat_map(
            |(side, code, step)| {
                before.compared(side, code).map(move |at| (side.text(at).to_owned(), step))
            },
        )
    };
    let own_words = |hunk: &Hunk| {
        let words = [(older.old_words(hunk), -1), (older.new_words(hunk), 1)];
        words.into_iter().flat_map(|(all, step)| all.into_iter().map(move |word| (word, step)))
    };
    let in_part = |hunk: &Hunk| {
        let met = theirs.touching(before.exactly(hunk.with_margins().old)?);
        let place = met.iter().map(|their| their.with_margins().new).reduce(Span::hull)?;
        let own = balance(&mut own_words(hunk));
        let made = balance(&mut met.iter().flat_map(their_words));
        let is_within = made.iter().all(|(word, &count)| {
            let own = own.get(word).copied().unwrap_or(0);
            (own.min(0)..=own.max(0)).contains(&count)
        });
        // The rest may have been made elsewhere in the function.
        let nearby = theirs.hunks.iter().filter(|it| it.new.touches(porter.scope(hunk)));
        let nearby = balance(&mut nearby.flat_map(their_words));
        let beside =
            diff.hunks.iter().filter(|it| *it == hunk || diff.are_in_one_function(it, hunk));
        let beside = balance(&mut beside.flat_map(own_words));
        let is_left = |word: &String| {
            let count = |all: &FxHashMap<String, isize>| all.get(word).map_or(0, |it| it.abs());
            let is_telling = !word.starts_with(['(', ')', '{', '}', ',']) && !is_layout(word);
            is_telling && count(&own) > count(&made) && count(&beside) > count(&nearby)
        };
        let one = Located { hunk: *hunk, place, is_exact: false };
        (is_within && own.keys().any(is_left) && !is_excused(porter, &one)).then_some(one)
    };
    diff.hunks.iter().filter_map(in_part).collect()
}

/// Such as Python's `<indent>`.
fn is_layout(word: &str) -> bool {
    word.starts_with('<') && word.contains(char::is_alphanumeric)
}

fn is_marked(version: Version, span: Span) -> bool {
    version.file.is_silenced(span)
        || span.range().all(|at| version.corpus.marks[at].intersects(Marks::SUPPRESSED))
}

/// By a comment on its lines, on those of its place, or on the first line of its function.
fn is_excused(porter: &Porter, Located { hunk, place, .. }: &Located) -> bool {
    let (new, target) = (porter.diff.new, porter.locator.pairing.target);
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
    let is_word = |text: &String| text.contains(char::is_alphanumeric) && !is_layout(text);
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
