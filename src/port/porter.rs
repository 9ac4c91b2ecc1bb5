//! Writes an edit in the target's terms. An *edit* is the hunks that have to go together, and its patch
//! has all of them or there is none. docs/reference/fixes.md lists the checks.

use itertools::Itertools;

use super::diff::{Diff, Hunk, Version};
use super::locator::{Located, Locator};
use super::pairing::Pairing;
use super::patch::{Bytes, Patch, Replacement, Respelt};
use crate::corpus::{Scanned, Span};
use crate::matching::Class;
use crate::source::Git;
use crate::syntax::Use;

/// Parentheses and indentation may be no tokens, and then only come out right with the lines around them.
/// So many lines on each side are tried in turn.
const MARGINS: [usize; 5] = [0, 1, 2, 5, 20];

/// The target may be a version in memory, so that one patch can be made on top of another.
pub(super) struct Porter<'a> {
    pub diff: &'a Diff<'a>,
    /// Between its old version and the target.
    pub locator: Locator<'a>,
    /// The repository of the edited file, and the target's tree.
    pub git: &'a Git,
    pub scanned: &'a Scanned,
    /// Tells, from the source's spelling and the target's, a name that the target cannot use unless the
    /// edit declares it.
    pub is_foreign: &'a (dyn Fn(&str, &str) -> bool + Sync),
}

impl Porter<'_> {
    /// A token of either version of the edited file, as the target would write it near a hunk.
    pub fn translated(&self, hunk: &Hunk, version: Version, at: usize) -> String {
        let Locator { pairing, dialect } = self.locator;
        let function = pairing.function_around(hunk.old);
        let local = function.and_then(|part| pairing.name_in(part, version.corpus.hash_at(at)));
        local.map_or_else(|| dialect.translated(version, at), String::from)
    }

    /// The hunks of one function go together, and so do those whose places touch.
    pub fn edits<'h>(&self, hunks: &'h [Located]) -> impl Iterator<Item = &'h [Located]> {
        hunks.chunk_by(|a, b| {
            self.diff.are_in_one_function(&a.hunk, &b.hunk)
                || (a.place <= b.place && a.place.end() >= b.place.start())
        })
    }

    pub fn patch(&self, edit: &[Located]) -> Option<Patch> {
        let is_sound = |one: &Located| {
            (one.is_exact || !one.hunk.old.is_empty())
                && self.has_its_names(one)
                && !self.overwrites_own_wording(&one.hunk)
                && !self.drops_a_needed_variable(one, edit)
        };
        edit.iter().all(is_sound).then_some(())?;
        let Scanned { git, reading, .. } = self.scanned;
        let old = Bytes::of(self.diff.old, self.git, *reading)?;
        let new = Bytes::of(self.diff.new, self.git, *reading)?;
        let target = Bytes::of(self.locator.pairing.target, git, *reading)?;
        self.ways_to_cut(edit).find_map(|hunks| {
            let cut = Vec::from_iter(
                hunks.iter().map(|one| Replacement { new: one.hunk.new, place: one.place }),
            );
            let keeps_comments = cut.iter().all(|one| !target.loses_comment(one, &old));
            keeps_comments.then(|| target.patched(&new, &cut, &self.respelt(edit, &hunks)))?
        })
    }

    /// Whether the target has each name of the new code that the change does not declare. A variable of
    /// the function has to be in the target's function.
    fn has_its_names(&self, Located { hunk, place, .. }: &Located) -> bool {
        let (&Diff { old, new, ref hunks }, target) = (self.diff, self.locator.pairing.target);
        let is_in_function = self.locator.pairing.function_around(hunk.old).is_some();
        new.names_in(hunk.new).unique_by(|&at| new.text(at)).all(|at| {
            let (name, there) = (new.text(at), self.translated(hunk, new, at));
            let declares = |hunk: &Hunk| {
                let mut uses = hunk.new.range().filter(|&own| new.text(own) == name);
                uses.any(|own| new.is_import(own) || new.corpus.brings_in(hunk.new, own))
            };
            let mut functions = old.functions_around(hunk.old).zip(target.functions_around(*place));
            let is_local = is_in_function && new.corpus.use_at(at) == Use::Variable;
            match functions.find(|&(own, _)| is_local && variables(old, own, name).next().is_some())
            {
                Some((_, other)) if variables(target, other, &there).next().is_some() => true,
                Some(_) => declares(hunk),
                None => !(self.is_foreign)(name, &there) || hunks.iter().any(declares),
            }
        })
    }

    /// Whether the target words a string in its own way, and would get the source's words for it.
    fn overwrites_own_wording(&self, hunk: &Hunk) -> bool {
        let has_string = |version: Version, code: Span, is_reworded: bool| {
            let mut strings =
                code.range().filter(|&at| version.corpus.symbols[at].class() == Class::String);
            strings
                .any(|at| is_reworded == (self.translated(hunk, version, at) != version.text(at)))
        };
        let Diff { old, new, .. } = *self.diff;
        has_string(old, hunk.old, true)
            && has_string(new, hunk.new, false)
            && !has_string(new, hunk.new, true)
    }

    /// Whether an edit takes a variable out for good, and the target's function has more uses of it.
    fn drops_a_needed_variable(
        &self,
        Located { hunk, place, .. }: &Located,
        edit: &[Located],
    ) -> bool {
        let (&Diff { old, new, .. }, pairing @ &Pairing { target, .. }) =
            (self.diff, self.locator.pairing);
        let functions = old.functions_around(hunk.old).zip(target.functions_around(*place)).next();
        let Some((own, other)) = functions.filter(|_| pairing.function_around(hunk.old).is_some())
        else {
            return false;
        };
        let stays = |at: usize, side: fn(&Located) -> Span| {
            edit.iter().all(|one| !side(one).range().contains(&at))
        };
        old.names_in(hunk.old).filter(|&at| old.corpus.use_at(at) == Use::Variable).any(|at| {
            old.corpus.brings_in(hunk.with_margins().old, at)
                && !variables(old, own, old.text(at)).any(|at| stays(at, |one| one.hunk.old))
                && edit
                    .iter()
                    .all(|one| variables(new, one.hunk.new, old.text(at)).next().is_none())
                && variables(target, other, &self.translated(hunk, old, at))
                    .any(|at| stays(at, |one| one.place))
        })
    }

    /// The edit with its lines, by itself, and then with ever more lines around it, wherever the target
    /// has just that old code.
    fn ways_to_cut(&self, edit: &[Located]) -> impl Iterator<Item = Vec<Located>> {
        let exact = |hunk: Hunk| {
            Some(Located { hunk, place: self.locator.exactly(hunk.old)?, is_exact: true })
        };
        let narrow = |one: &Located| one.is_exact.then_some(*one);
        let with_lines =
            edit.iter().map(|one| exact(one.hunk.with_margins()).or_else(|| narrow(one)));
        let close: [Option<Vec<Located>>; 2] =
            [with_lines.collect(), edit.iter().map(narrow).collect()];
        let rows = self.diff.old.file.rows(self.diff.old.span());
        let wider = MARGINS
            .into_iter()
            .map(move |lines| self.widened(edit, &rows, lines).into_iter().map(exact).collect());
        close.into_iter().chain(wider).flatten().dedup()
    }

    /// The hunks with `lines` around them, as far as those are shared and stay.
    fn widened(&self, edit: &[Located], rows: &[Span], lines: usize) -> Vec<Hunk> {
        let is_usable = |row: &&Span| {
            let is_own = |hunk: &Hunk| edit.iter().any(|own| own.hunk == *hunk);
            self.locator.exactly(**row).is_some() && self.diff.touching(**row).iter().all(is_own)
        };
        let (mut all, file) = (Vec::<Hunk>::new(), self.diff.new.span());
        for Hunk { old, new, .. } in edit.iter().map(|one| one.hunk) {
            let first = rows.partition_point(|row| row.end() <= old.start());
            let end = rows.partition_point(|row| row.start() < old.end()).max(first);
            let above = rows[..first].iter().rev().take(lines).take_while(is_usable);
            let below = rows[end..].iter().take(lines).take_while(is_usable);
            let wide =
                rows[first..end].iter().chain(above).chain(below).copied().fold(old, Span::hull);
            let start = (new.start() + wide.start()).saturating_sub(old.start()).max(file.start());
            let end = file.end().min(new.end() + wide.end() - old.end());
            match all.last_mut().filter(|last| last.old.end() >= wide.start()) {
                Some(last) => {
                    *last = Hunk::new(last.old.hull(wide), Span::new(last.new.start(), end))
                }
                None => all.push(Hunk::new(wide, Span::new(start, end))),
            }
        }
        all
    }

    /// The new code is translated, and what stays around it in a `cut` is written as the target has it.
    fn respelt(&self, edit: &[Located], cut: &[Located]) -> Respelt {
        let (Locator { pairing, dialect }, diff @ &Diff { old, new, .. }) =
            (self.locator, self.diff);
        let mut respelt = Respelt::default();
        let stays = |at: &usize| edit.iter().all(|one| !one.hunk.old.range().contains(at));
        for at in cut.iter().flat_map(|one| one.hunk.old.range()).filter(stays) {
            let face = pairing.face(at).filter(|_| !dialect.awaits.skips(old.corpus, at));
            let written = face.into_iter().flat_map(|face| {
                let text = move |at: usize| {
                    [pairing.target.corpus.written_at(at), if at < face { " " } else { "" }]
                };
                self.locator.with_awaits(face).range().flat_map(text)
            });
            respelt.extend(
                Some((diff.moved(at), String::from_iter(written)))
                    .filter(|(_, text)| text != old.corpus.written_at(at)),
            );
        }
        let added = Vec::from_iter(diff.hunks.iter().map(|hunk| hunk.new));
        for hunk in edit.iter().map(|one| &one.hunk).filter(|hunk| !hunk.new.is_empty()) {
            let changed = hunk
                .new
                .range()
                .filter(|&at| new.corpus.symbols[at].is_parameter())
                .filter_map(|at| {
                    let (text, there) = (new.text(at), self.translated(hunk, new, at));
                    (there != text).then(|| (at, requoted(&there, text, new.corpus.written_at(at))))
                });
            let mut own = Respelt::from_iter(changed);
            dialect.awaits.adapt(new.corpus, hunk.new, &added, &mut own);
            respelt.extend(own);
        }
        respelt
    }
}

/// Where some code has a name, other than as a member.
fn variables(version: Version, code: Span, name: &str) -> impl Iterator<Item = usize> {
    code.range()
        .filter(move |&at| version.text(at) == name && version.corpus.use_at(at) != Use::Member)
}

/// A string's symbol has double quotes, whatever it was `written` with.
pub(super) fn requoted(translated: &str, symbol: &str, written: &str) -> String {
    match symbol == written {
        true => translated.into(),
        false => written.replacen(symbol.trim_matches('"'), translated.trim_matches('"'), 1),
    }
}
