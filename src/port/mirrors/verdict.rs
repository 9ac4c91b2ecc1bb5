//! Which hunks of an edited file its counterpart in a mirror lacks.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::corpus::{File, Span};
use crate::matching::Class;
use crate::port::counterparts::{Edited, Place};
use crate::port::patch::{Hunk, at_least_a_token};
use crate::syntax::{Marks, Role};

/// The other side has made an edit if its own edits nearby have this much of it.
const MADE_PERCENT: usize = 60;
/// An edit of the other side within so many tokens of a place is at that place.
const NEAR: usize = 2;

impl Edited<'_> {
    /// `theirs` are the hunks of the counterpart in the same change.
    pub(super) fn lacking(&self, theirs: &[Hunk]) -> Vec<(Hunk, Place)> {
        let lacking = |hunk: &Hunk| {
            let place = self.places.of(hunk.old)?;
            let is_free = self.is_excused(hunk, &place) || self.is_only_dialect(hunk);
            (!is_free && !self.is_made(hunk, &place, theirs)).then_some((*hunk, place))
        };
        let mut lacking = Vec::from_iter(self.hunks.iter().filter_map(lacking));
        // One helper may be there only for another.
        while let Some(free) = lacking.iter().position(|(hunk, _)| {
            self.serves_free_code(hunk, &lacking) || self.drops_what_is_needed(hunk, &lacking)
        }) {
            lacking.remove(free);
        }
        lacking
    }

    /// By a comment on its lines, on those of its place, or on the first line of its function.
    fn is_excused(&self, hunk: &Hunk, place: &Place) -> bool {
        let today = &self.scanned.corpus;
        let is_marked = |file: &File, span: Span| {
            let span = at_least_a_token(span, file.span);
            file.is_silenced(span)
                || span.range().all(|at| today.marks[at].intersects(Marks::SUPPRESSED))
        };
        let new = if hunk.new.is_empty() { hunk.new.widened(1, self.new.span) } else { hunk.new };
        let mut names = today.definitions_around(new.start()).filter_map(|function| function.name);
        is_marked(self.new, new)
            || (!place.span.is_empty() && is_marked(self.places.pair.files[1], place.span))
            || names.any(|name| is_marked(self.new, Span::at(name, 1)))
    }

    /// Whether it adds an import or a member for the sake of hunks that the other side does not lack.
    fn serves_free_code(&self, hunk: &Hunk, lacking: &[(Hunk, Place)]) -> bool {
        let (pair, today) = (self.places.pair, &self.scanned.corpus);
        let old: FxHashSet<u64> =
            pair.files[0].span.range().map(|at| pair.corpora[0].hash_at(at)).collect();
        let is_import = |at: usize| today.marks[at].role() == Role::Import;
        let is_brought_in = |&at: &usize| {
            today.symbols[at].class() == Class::Name
                && (is_import(at) || !old.contains(&today.hash_at(at)))
                && today.definitions_around(at).all(|one| one.name == Some(at))
        };
        let names: FxHashSet<u64> =
            hunk.new.range().filter(is_brought_in).map(|at| today.hash_at(at)).collect();
        let uses_one = |other: &&Hunk| {
            *other != hunk
                && other.new.range().any(|at| !is_import(at) && names.contains(&today.hash_at(at)))
        };
        let mut users = self.hunks.iter().filter(uses_one).peekable();
        pair.function_around(hunk.old).is_none()
            && users.peek().is_some()
            && users.all(|user| lacking.iter().all(|(other, _)| other != user))
    }

    /// Whether it removes an import that the other side would go on using.
    fn drops_what_is_needed(&self, hunk: &Hunk, lacking: &[(Hunk, Place)]) -> bool {
        let pair = self.places.pair;
        let [before, today] = pair.corpora;
        let stays = |at: &usize| {
            today.marks[*at].role() != Role::Import
                && lacking.iter().all(|(_, place)| !place.span.range().contains(at))
        };
        let is_needed = |old: usize| {
            before.marks[old].role() == Role::Import
                && before.symbols[old].class() == Class::Name
                && self.new.span.range().all(|at| today.hash_at(at) != before.hash_at(old))
                && pair.face(old).is_some_and(|face| {
                    let mut staying = pair.files[1].span.range().filter(stays);
                    staying.any(|at| today.symbols[at] == today.symbols[face])
                })
        };
        hunk.old.range().any(is_needed)
    }

    /// Whether the other side edited the place too, made the edit elsewhere, or had the new code before.
    fn is_made(&self, hunk: &Hunk, place: &Place, theirs: &[Hunk]) -> bool {
        let (pair, today) = (self.places.pair, &self.scanned.corpus);
        let function = pair.function_around(hunk.old);
        let scope = self.scope(hunk);
        let touches =
            |span: Span, other: Span| span.start() <= other.end() && other.start() <= span.end();
        let nearby = || theirs.iter().filter(|their| touches(their.new, scope));
        let near = place.span.widened(NEAR, scope);
        let is_edited =
            function.is_some() && nearby().any(|their| touches(their.with_margins().new, near));
        let added = nearby().flat_map(|their| their.new.range()).map(|at| today.text_at(at));
        is_edited || has_enough_of(added, self.words_of(hunk, 1)) || self.was_there(hunk)
    }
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
