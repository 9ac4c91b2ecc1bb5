//! One edited file beside its counterpart, and which of its hunks that lacks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::places::{Place, Places};
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::matching::Class;
use crate::patch::{Hunk, at_least_a_token};
use crate::syntax::{Marks, Role};

/// The other side has made an edit if its own edits nearby have this much of it.
const MADE_PERCENT: usize = 60;
/// An edit of the other side within so many tokens of a place is at that place.
const NEAR: usize = 2;

pub(super) struct Edited<'a> {
    pub scanned: &'a Scanned,
    /// Between its old version and the counterpart's new one.
    pub places: Places<'a>,
    pub new: &'a File,
    /// The hunks of each.
    pub own: Vec<Hunk>,
    pub theirs: Vec<Hunk>,
}

impl Edited<'_> {
    pub fn lacking(&self) -> Vec<(Hunk, Place)> {
        let lacking = |hunk: &Hunk| {
            let place = self.places.of(hunk.old)?;
            let is_free = self.is_excused(hunk, &place) || self.is_only_dialect(hunk);
            (!is_free && !self.is_made(hunk, &place)).then_some((*hunk, place))
        };
        let mut lacking = Vec::from_iter(self.own.iter().filter_map(lacking));
        // One helper may be there only for another.
        while let Some(free) = lacking.iter().position(|(hunk, _)| {
            self.serves_free_code(hunk, &lacking) || self.drops_what_is_needed(hunk, &lacking)
        }) {
            lacking.remove(free);
        }
        lacking
    }

    /// A token of either version of the edited file, as the other side would write it near a hunk.
    pub fn translated(&self, hunk: &Hunk, corpus: &Corpus, at: usize) -> String {
        let Places { pair, dialect } = self.places;
        let local =
            pair.function_around(hunk.old).and_then(|part| pair.name_in(part, corpus.hash_at(at)));
        local.map_or_else(
            || dialect.translated(corpus.text_at(at), corpus.symbols[at].class()),
            String::from,
        )
    }

    /// Side 0 is the old code.
    fn words_of(&self, hunk: &Hunk, side: usize) -> Vec<String> {
        let corpus = [self.places.pair.corpora[0], &self.scanned.corpus][side];
        let telling =
            hunk.side(side).range().filter(|&at| !self.places.dialect.waiting.skips(corpus, at));
        telling.map(|at| self.translated(hunk, corpus, at)).collect()
    }

    fn is_only_dialect(&self, hunk: &Hunk) -> bool {
        self.words_of(hunk, 0) == self.words_of(hunk, 1)
    }

    /// By a comment on its lines, on those of its place, or on the first line of its function.
    fn is_excused(&self, hunk: &Hunk, place: &Place) -> bool {
        let today = &self.scanned.corpus;
        let is_marked = |file: &File, span: Span| {
            let span = at_least_a_token(span, file.span);
            let lines = file.place(span.start()).0.line..=file.place(span.end() - 1).1.line;
            file.about.silenced_lines.iter().any(|line| lines.contains(line))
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
        let mut users = self.own.iter().filter(uses_one).peekable();
        pair.function_around(hunk.old).is_none()
            && users.peek().is_some()
            && users.all(|user| lacking.iter().all(|(other, _)| other != user))
    }

    /// Whether it removes an import that the other side would go on using.
    fn drops_what_is_needed(&self, hunk: &Hunk, lacking: &[(Hunk, Place)]) -> bool {
        let Places { pair, .. } = self.places;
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
                    pair.files[1]
                        .span
                        .range()
                        .filter(stays)
                        .any(|at| today.symbols[at] == today.symbols[face])
                })
        };
        hunk.old.range().any(is_needed)
    }

    /// Whether the other side edited the place too, made the edit elsewhere, or had the new code before.
    fn is_made(&self, hunk: &Hunk, place: &Place) -> bool {
        let (pair, today) = (self.places.pair, &self.scanned.corpus);
        let function = pair.function_around(hunk.old);
        let scope = function
            .and_then(|part| pair.partner_of(part))
            .map_or(pair.files[1].span, |part| part.span);
        let touches =
            |span: Span, other: Span| span.start() <= other.end() && other.start() <= span.end();
        let nearby = || self.theirs.iter().filter(|their| touches(their.new, scope));
        let near = place.span.widened(NEAR, scope);
        let is_edited =
            function.is_some() && nearby().any(|their| touches(their.with_margins().new, near));
        let new = self.words_of(hunk, 1);
        let mut added = FxHashMap::<&str, usize>::default();
        nearby()
            .flat_map(|their| their.new.range())
            .for_each(|at| *added.entry(today.text_at(at)).or_default() += 1);
        let is_word =
            |text: &&String| text.contains(char::is_alphanumeric) && !text.starts_with('<');
        let has_words = new.iter().any(|text| is_word(&text));
        let sought = Vec::from_iter(new.iter().filter(|text| !has_words || is_word(text)));
        let mut take = |text: &&&String| {
            added
                .get_mut(text.as_str())
                .is_some_and(|left| left.checked_sub(1).map(|less| *left = less).is_some())
        };
        let is_added = !sought.is_empty()
            && 100 * sought.iter().filter(&mut take).count() >= MADE_PERCENT * sought.len();
        is_edited || is_added || self.was_there(hunk, scope, function.is_some())
    }

    /// Whether the other side has the new code as often as this side now does, and the old code no more often.
    fn was_there(&self, hunk: &Hunk, scope: Span, is_in_function: bool) -> bool {
        let (Places { pair, dialect }, today) = (&self.places, &self.scanned.corpus);
        let theirs =
            Vec::from_iter(self.places.telling(1, scope).map(|at| today.text_at(at).to_owned()));
        let at = at_least_a_token(hunk.new, self.new.span).start();
        let function = today.definitions_around(at).last().filter(|_| is_in_function);
        let own = function.map_or(self.new.span, |function| function.span).range();
        let own = Vec::from_iter(
            own.filter(|&at| !dialect.waiting.skips(today, at))
                .map(|at| self.translated(hunk, today, at)),
        );
        let counts = |side: usize| {
            let code = self.words_of(hunk, side);
            [&own, &theirs]
                .map(|text| text.windows(code.len().max(1)).filter(|run| *run == code).count())
        };
        let ([old, new], is_whole) = ([0, 1].map(counts), hunk.with_margins() == *hunk);
        let defines_it = |at: usize| {
            let name = self.translated(hunk, today, at);
            let owner = pair.parts[0][pair.part_at(
                at_least_a_token(hunk.old, pair.files[0].span)
                    .start()
                    .max(pair.files[0].span.start() + 1)
                    - 1,
            )]
            .owner;
            let within =
                owner.and_then(|owner| pair.partner_of(owner)).map_or(scope, |part| part.span);
            let mut functions =
                today.outermost_definitions(pair.files[1]).filter(|one| within.contains(one.span));
            functions.any(|one| one.name.is_some_and(|at| today.text_at(at) == name))
        };
        let mut functions = today
            .outermost_definitions(self.new)
            .filter(|one| hunk.new.contains(one.span))
            .peekable();
        if hunk.old.is_empty() && functions.peek().is_some() {
            return functions.all(|one| one.name.is_some_and(defines_it));
        }
        // An import may have another form there.
        let is_import = |at: usize| today.marks[at].role() == Role::Import;
        let mut imported =
            hunk.new.range().filter(|&at| today.symbols[at].class() == Class::Name).peekable();
        if hunk.old.is_empty() && imported.peek().is_some() && hunk.new.range().all(is_import) {
            let there: FxHashSet<&str> =
                scope.range().filter(|&at| is_import(at)).map(|at| today.text_at(at)).collect();
            if imported.all(|at| there.contains(&*self.translated(hunk, today, at))) {
                return true;
            }
        }
        // Within a function the order counts, so code that has only moved is an edit.
        let is_moved = is_in_function
            && self.own.iter().any(|other| {
                (0..2).any(|side| {
                    !hunk.side(side).is_empty()
                        && other != hunk
                        && self.words_of(other, 1 - side) == self.words_of(hunk, side)
                })
            });
        (is_whole || !is_in_function) && !is_moved && new[1] >= new[0] && old[1] <= old[0]
    }
}
