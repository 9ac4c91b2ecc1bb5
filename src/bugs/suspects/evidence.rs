//! Gathers the signs for and against a leftover being a slip. docs/suspects.md lists them.

use std::ops::Range;

use super::leftovers::{Kind, Leftover};
use super::names::{Kinship, is_change_of_axis, is_same_change, kinship};
use super::parameters::LIMITS;
use crate::bugs::scorer::{Sign, holding};
use crate::corpus::{Punctuation, Span};
use crate::matching::Class;
use crate::syntax::words::{WordChange, find_words, has_all_words};
use crate::syntax::{Marks, Role, Use, Uses};

impl Leftover<'_> {
    pub fn signs(&self) -> Vec<Sign> {
        let mut signs: Vec<Sign> = match self.kind {
            Kind::Name => self.signs_of_name().collect(),
            Kind::Repeat => vec!["repeated"],
            Kind::Words | Kind::Axis => self.signs_of_words().collect(),
        };
        signs.extend(
            self.signs_at_place().chain(self.signs_in_other_names()).chain(self.signs_in_file()),
        );
        signs
    }

    fn signs_of_name(&self) -> impl Iterator<Item = Sign> {
        let (at, own) = (self.position, self.statement(self.position));
        let (own_use, kinship) = (self.use_at(at), kinship(&self.change));
        let alike: Vec<usize> =
            self.changed.iter().copied().filter(|&at| self.use_at(at) == own_use).collect();
        let beside_it: Vec<usize> =
            self.changed.iter().copied().filter(|at| own.contains(at)).collect();
        let is_member = own_use == Use::Member;
        let breaks_mirror =
            is_member && matches!(beside_it[..], [target] if target < at && self.is_set(target));
        let has_same_owner =
            alike.iter().any(|&other| self.beside(other, -2) == self.beside(at, -2));
        holding([
            ("never-renamed-in-same-use", alike.is_empty() && !breaks_mirror),
            ("renamed-twice", alike.len() >= 2),
            ("renamed-often", alike.len() >= 3),
            ("counterparts", kinship == Kinship::Counterparts),
            ("parallel", kinship == Kinship::Parallel),
            ("breaks-mirror", breaks_mirror),
            ("both-in-statement", !breaks_mirror && !beside_it.is_empty()),
            (
                "same-owner",
                is_member && has_same_owner && !self.uses().is_scope(self.beside(at, -1)),
            ),
            (
                "between-renames",
                alike.first().is_some_and(|&first| first < at) && alike.last() > Some(&at),
            ),
            ("before-any-rename", self.changed[0] > at),
        ])
    }

    fn signs_of_words(&self) -> impl Iterator<Item = Sign> {
        let paste = self.paste;
        let has = |span: Span, words: &[&str]| {
            let mut others = span.range().filter(|&at| paste.corpus.symbols[at] != self.found);
            others.any(|at| {
                paste.corpus.symbols[at].is_parameter()
                    && find_words(paste.corpus.text_at(at), words).is_some()
            })
        };
        let own = self.statement(self.position);
        let is_spelt_out = |&at: &usize| {
            let old = at - paste.block.start() + paste.source.start();
            paste.corpus.symbols[old].class() == Class::Name
                && has_all_words(paste.spelling(self.found), paste.corpus.text_at(old))
        };
        holding([
            (
                "breaks-mirror",
                self.changed
                    .iter()
                    .any(|&at| own.contains(&at) && at < self.position && self.is_set(at)),
            ),
            ("axis", is_change_of_axis(&self.change)),
            (
                "string-spells-name",
                self.found.class() == Class::String && self.changed.iter().any(is_spelt_out),
            ),
            ("word-changed-twice", self.changed.len() >= 2),
            ("opposite-words", kinship(&self.change) == Kinship::Counterparts),
            ("source-has-new-word", has(paste.source, &self.change.to)),
            ("paste-has-old-word", has(paste.block, &self.change.from)),
        ])
    }

    fn signs_at_place(&self) -> impl Iterator<Item = Sign> {
        let (paste, at, own) = (self.paste, self.position, self.statement(self.position));
        let (corpus, is_name) = (paste.corpus, self.found.class() == Class::Name);
        let own_use = Some(self.use_at(at)).filter(|_| is_name);
        let in_source = |position: usize| {
            (position + self.original).checked_sub(at).map(|at| corpus.symbols[at])
        };
        let is_renamed_otherwise = |other: usize| {
            let is_joined = || self.uses().qualifies(corpus.text_at(at.midpoint(other)));
            own.contains(&other)
                && is_joined()
                && in_source(other) != Some(corpus.symbols[other])
                && !self.changed.contains(&other)
        };
        holding([
            ("kept-twice", self.times_kept > 1),
            ("expected-follows", self.expected_follows()),
            ("expected-on-line", self.is_expected_beside()),
            (
                "delegates",
                self.changes_only_definition()
                    && own_use == Some(Use::Call)
                    && (kinship(&self.change) == Kinship::Derived
                        || !self.uses().qualifies(self.beside(at, -1))),
            ),
            ("same-argument", self.kind == Kind::Repeat && self.is_in_call()),
            (
                "reworded",
                !is_name
                    && (kinship(&self.change) == Kinship::Derived
                        || self.change.from.len() != self.change.to.len()),
            ),
            ("named-after", is_name && self.changes_only_definition()),
            (
                "copies-counterpart",
                is_name
                    && self.copies_member(&own)
                    && kinship(&self.change) == Kinship::Counterparts,
            ),
            ("nested", self.is_nested()),
            ("other-function", self.is_apart_from_changes()),
            (
                "brings-in",
                is_name && corpus.brings_in(self.surroundings(), at) && self.is_first_use(),
            ),
            ("unrelated-names", kinship(&self.change) == Kinship::None),
            ("outside-logic", corpus.marks[at].role() != Role::Logic),
            ("outside-definition", corpus.definitions_around(at).next().is_none()),
            ("numbered", self.change.to.iter().all(|word| word.parse::<u32>().is_ok())),
            ("qualifier", self.uses().qualifies(self.beside(at, 1))),
            ("unqualified", !self.uses().qualifies(self.beside(at, -1))),
            ("other-use", is_name && self.is_other_use()),
            ("copies-member", is_name && self.copies_member(&own)),
            (
                "found-in-statement",
                own.clone().any(|other| other != at && corpus.symbols[other] == self.found),
            ),
            ("in-call", self.is_in_call()),
            ("longer-word", self.change.from.len() != self.change.to.len()),
            ("same-function", self.surroundings().overlap(paste.source) > 0),
            (
                "whole-statements",
                [paste.source, paste.block]
                    .iter()
                    .all(|side| corpus.marks[side.start()].intersects(Marks::STATEMENT_START)),
            ),
            ("never-changed-elsewhere", self.changed.len() == 1),
            ("whole-name", self.kind == Kind::Name),
            ("string", !is_name),
            ("member", own_use == Some(Use::Member)),
            ("derived", kinship(&self.change) == Kinship::Derived),
            ("kin", kinship(&self.change) == Kinship::Counterparts),
            ("prose", !is_name && paste.spelling(self.found).split(' ').count() > 3),
            (
                "argument",
                self.kind == Kind::Repeat && matches!(corpus.text_at(paste.block.start() - 1), ","),
            ),
            ("both-next", self.both_follow(&own)),
            ("expected-in-statement", own.clone().any(|at| corpus.text_at(at) == self.expected)),
            ("expected-unused", is_name && self.is_expected_unused()),
            (
                "others-change-it",
                paste.census.times_changed(self.original).max(paste.census.times_changed(at)) > 0,
            ),
            ("returned", corpus.text_at(own.start) == "return"),
            ("assigned", self.is_set(at)),
            ("called", own_use == Some(Use::Call)),
            ("type-or-label", own_use == Some(Use::TypeOrLabel)),
            ("declared", corpus.marks[at].role() == Role::Declaration),
            ("overwrites", is_name && self.overwrites(&own)),
            (
                "beside-other-rename",
                [at.wrapping_sub(2), at + 2].into_iter().any(is_renamed_otherwise),
            ),
            (
                "guarded",
                self.changed.iter().any(|&other| {
                    other < own.start
                        && at - other < LIMITS.far_from_rename
                        && corpus.text_at(self.statement(other).start) == "if"
                }),
            ),
            ("tested", corpus.text_at(own.start) == "if"),
            (
                "same-statement",
                own.end + self.original <= paste.source.end() + at
                    && own.clone().all(|at| in_source(at) == Some(corpus.symbols[at])),
            ),
            (
                "far-from-change",
                !self.changed.is_empty()
                    && self.changed.iter().all(|other| other.abs_diff(at) > LIMITS.far_from_rename),
            ),
            ("row-of-list", self.has_changed_row_beside(&own)),
            (
                "cut-off",
                own.end == paste.block.end()
                    && !corpus.marks[own.end - 1].intersects(Marks::STATEMENT_END),
            ),
        ])
    }

    /// The other renames that make the same change.
    pub fn same_changes(&self) -> impl Iterator<Item = [&str; 2]> {
        let renames =
            self.paste.uses().filter(|uses| uses[0].0 != self.found && uses[0].0 != uses[0].1);
        let names =
            renames.map(|uses| [uses[0].0, uses[0].1].map(|name| self.paste.spelling(name)));
        names.filter(|[from, to]| is_same_change(&self.change, &WordChange::between(from, to)))
    }

    fn signs_in_other_names(&self) -> impl Iterator<Item = Sign> {
        let (paste, (mut kept, mut renamed, mut inconsistent)) = (self.paste, (0, 0usize, 0));
        for uses in
            paste.uses().filter(|uses| uses[0].0 != self.found && uses[0].0.class() == Class::Name)
        {
            let (from, to, _) = uses[0];
            *(if uses[uses.len() - 1].1 != to {
                &mut inconsistent
            } else if from == to {
                &mut kept
            } else {
                &mut renamed
            }) += 1;
        }
        let same = self.same_changes().count();
        let (unrelated, is_of_name) = (renamed.saturating_sub(same), self.kind == Kind::Name);
        let mut edits = paste
            .source
            .range()
            .zip(paste.block.range())
            .filter(|&(a, b)| paste.corpus.shape_at(a) != paste.corpus.shape_at(b));
        let are_neighbours = paste.source.hull(paste.block).len()
            <= paste.source.len() + paste.block.len() + LIMITS.between_neighbours;
        let is_one_file = paste.corpus.file_at(self.position).span.contains(paste.source);
        holding([
            ("same-change", is_of_name && same > 0),
            ("several-same-changes", same > 1),
            ("inconsistent", inconsistent > 0),
            ("only-change", unrelated == 0 && inconsistent == 0),
            ("many-other-renames", 100 * unrelated > LIMITS.many_renames_percent * kept),
            ("mostly-other-renames", unrelated > kept),
            ("long-block", paste.block.len() >= LIMITS.long_block),
            ("short-block", paste.block.len() < LIMITS.short_block),
            ("edits", edits.next().is_some()),
            ("neighbours", is_one_file && are_neighbours),
            ("other-file", !is_one_file),
            ("before-source", is_one_file && paste.block < paste.source),
        ])
    }

    fn signs_in_file(&self) -> impl Iterator<Item = Sign> {
        let (paste, around) = (self.paste, self.surroundings());
        let outside = around
            .range()
            .filter(|at| !paste.source.range().contains(at) && !paste.block.range().contains(at));
        let nearby = outside.filter(|&at| paste.corpus.symbols[at] == self.found).count();
        let is_apart = around.overlap(paste.source) == 0;
        let [found, expected] = [paste.spelling(self.found), &self.expected]
            .map(|text| paste.census.count(self.found.class(), text));
        let is_one_file = paste.corpus.file_at(self.position).span.contains(paste.source);
        let in_source = paste.source.range().filter(|&at| paste.corpus.symbols[at] == self.found);
        let found = found + if is_one_file { 0 } else { in_source.count() };
        let kept_by =
            paste.census.times_kept(self.original).max(paste.census.times_kept(self.position));
        let is_name = self.found.class() == Class::Name;
        holding([
            ("alone", nearby == 0),
            ("apart", is_apart),
            ("in-test", paste.corpus.is_test(Span::at(self.position, 1))),
            ("still-needed", nearby > 0 && is_apart),
            ("much-used", nearby >= LIMITS.many_uses),
            (
                "balanced",
                is_name
                    && expected > 0
                    && found < LIMITS.common
                    && found.abs_diff(expected + 2 * self.times_kept) <= expected / 4,
            ),
            ("dominant", found >= LIMITS.dominance * (expected + self.times_kept)),
            ("expected-dominant", expected > found),
            ("common", found >= LIMITS.common),
            ("kept-by-others", kept_by > 1),
            ("kept-by-many", kept_by > 2),
        ])
    }

    /// Whether the paste changed the word only in the name of a function.
    fn changes_only_definition(&self) -> bool {
        let is_its_name =
            |&at: &usize| self.paste.corpus.definitions_around(at).any(|one| one.name == Some(at));
        !self.changed.is_empty() && self.changed.iter().all(is_its_name)
    }

    /// Whether the expected name comes right after the paste, as where both are used in turn.
    fn expected_follows(&self) -> bool {
        let end = self.surroundings().end().min(self.position + LIMITS.between_neighbours);
        (self.paste.block.end()..end).any(|at| self.paste.corpus.text_at(at) == self.expected)
    }

    /// Whether the expected name is another argument or operand right beside the leftover.
    fn is_expected_beside(&self) -> bool {
        let (corpus, at) = (self.paste.corpus, self.position);
        let is_one_statement = |other: usize| {
            (at.min(other)..at.max(other))
                .all(|at| !corpus.marks[at].intersects(Marks::STATEMENT_END) && !self.is_set(at))
        };
        corpus
            .around(at, LIMITS.short_block)
            .range()
            .any(|other| corpus.text_at(other) == self.expected && is_one_statement(other))
    }

    /// Whether one block lies in brackets that the other opens, as an inner loop does.
    fn is_nested(&self) -> bool {
        let (corpus, source, block) = (self.paste.corpus, self.paste.source, self.paste.block);
        let (first, second) = (source.min(block), source.max(block));
        let step = |depth: &mut isize, at: usize| {
            *depth += match corpus.punctuation_at(at) {
                Punctuation::Opener => 1,
                Punctuation::Closer => -1,
                _ => 0,
            };
            Some(*depth)
        };
        // The depth after the first block has opened something that stays open until the second.
        let depths = (first.start()..second.start()).scan(0, step).skip(first.len() - 1);
        second.start() - first.start() < LIMITS.surroundings
            && depths.min().is_some_and(|least| least > 0)
    }

    /// Whether the paste made its changes only in other functions.
    fn is_apart_from_changes(&self) -> bool {
        let function =
            |at: usize| self.paste.corpus.definitions_around(at).next().map(|one| one.span);
        !self.changed.is_empty()
            && self.changed.iter().all(|&at| function(at) != function(self.position))
    }

    fn is_first_use(&self) -> bool {
        let before = self.surroundings().start()..self.position;
        !self.paste.corpus.symbols[before].contains(&self.found)
    }

    /// Whether a member is taken for a variable of the same spelling, or the other way round.
    fn is_other_use(&self) -> bool {
        let is_member = |at: usize| self.uses().qualifies(self.beside(at, -1));
        self.kind == Kind::Name
            && self.changed.iter().all(|&at| is_member(at) != is_member(self.position))
    }

    /// As in `a.height = b.width;`, where the source has `a.width = b.width;`.
    fn copies_member(&self, own: &Range<usize>) -> bool {
        let is_target = |&at: &usize| own.contains(&at) && at < self.position && self.is_set(at);
        self.changed.iter().any(is_target)
            && !self.uses().qualifies(self.beside(self.position, 1))
            && !matches!(kinship(&self.change), Kinship::Derived)
    }

    /// Whether the block is an argument of a call.
    fn is_in_call(&self) -> bool {
        let corpus = self.paste.corpus;
        let mut depth = 0;
        let before = corpus.around(self.paste.block.start(), LIMITS.surroundings).start();
        let opener = (before..self.paste.block.start()).rfind(|&at| {
            depth += match corpus.punctuation_at(at) {
                Punctuation::Opener => -1,
                Punctuation::Closer => 1,
                _ => 0,
            };
            depth < 0
        });
        opener.is_some_and(|at| at > 0 && self.use_at(at - 1) == Use::Call)
    }

    /// Whether the next statement has both names, as where one is compared with the other.
    fn both_follow(&self, own: &Range<usize>) -> bool {
        let corpus = self.paste.corpus;
        let is_last = |at: &usize| corpus.marks[*at].intersects(Marks::STATEMENT_END);
        let limit = self.surroundings().end();
        let start = (own.end - 1..limit).find(is_last).map_or(limit, |last| last + 1);
        let next = start..(start..limit).find(is_last).map_or(limit, |last| last + 1);
        next.clone().any(|at| corpus.symbols[at] == self.found)
            && next.clone().any(|at| corpus.text_at(at) == self.expected)
    }

    /// Whether the function declares or sets the expected name, and then never reads it.
    fn is_expected_unused(&self) -> bool {
        let (corpus, around) = (self.paste.corpus, self.surroundings());
        let mut places = around.range().filter(|&at| corpus.text_at(at) == self.expected);
        let is_set = |at: usize| self.is_set(at) || corpus.marks[at].role() == Role::Declaration;
        let only = places.next().filter(|_| places.next().is_none());
        only.is_some_and(|at| {
            at < self.position
                && is_set(at)
                && self.use_at(at) != Use::Call
                && self.use_at(at) != Use::Member
        })
    }

    /// Whether the statement sets again, in the same function, just what the source set.
    fn overwrites(&self, own: &Range<usize>) -> bool {
        let symbols = &self.paste.corpus.symbols;
        let last = (self.position..own.end).find(|&at| self.is_set(at));
        let is_same = |at: usize| {
            (at + self.original).checked_sub(self.position).map(|at| symbols[at])
                == Some(symbols[at])
        };
        self.surroundings().range().contains(&self.original)
            && last.is_some_and(|last| (own.start..=last).all(is_same))
    }

    /// The definition around the leftover, as far as is near.
    fn surroundings(&self) -> Span {
        let (position, marks) = (self.position, &self.paste.corpus.marks);
        let limits = self.paste.corpus.around(position, LIMITS.surroundings);
        let start =
            (limits.start()..=position).rfind(|&at| marks[at].intersects(Marks::DEFINITION_START));
        let end = (position..limits.end()).find(|&at| marks[at].intersects(Marks::DEFINITION_END));
        Span::new(start.unwrap_or(limits.start()), end.unwrap_or(limits.end()))
    }

    /// The text `step` tokens from a position.
    fn beside(&self, position: usize, step: isize) -> &str {
        let corpus = self.paste.corpus;
        position
            .checked_add_signed(step)
            .filter(|&at| at < corpus.symbols.len())
            .map_or("", |at| corpus.text_at(at))
    }

    fn is_set(&self, position: usize) -> bool {
        self.uses().is_assignment(self.beside(position, 1))
    }

    fn use_at(&self, position: usize) -> Use {
        let corpus = self.paste.corpus;
        let precedes_name =
            corpus.symbols.get(position + 1).is_some_and(|next| next.class() == Class::Name)
                && !corpus.marks[position].intersects(Marks::STATEMENT_END);
        self.uses().of(self.beside(position, -1), self.beside(position, 1), precedes_name)
    }

    fn uses(&self) -> &'static Uses {
        self.paste.census.uses
    }

    /// The statement around a position, as far as the block has it.
    fn statement(&self, position: usize) -> Range<usize> {
        let (marks, block) = (&self.paste.corpus.marks, self.paste.block);
        let is_bound = |&at: &usize| {
            marks[at].intersects(Marks::STATEMENT_START)
                || marks[at - 1].intersects(Marks::STATEMENT_END)
        };
        let start = (block.start() + 1..=position).rfind(is_bound).unwrap_or(block.start());
        start..(position + 1..block.end()).find(is_bound).unwrap_or(block.end())
    }

    fn has_changed_row_beside(&self, own: &Range<usize>) -> bool {
        let shapes = |row: &Range<usize>| row.clone().map(|at| self.paste.corpus.shape_at(at));
        let neighbours = [own.start.wrapping_sub(1), own.end]
            .into_iter()
            .filter(|at| self.paste.block.range().contains(at));
        neighbours.map(|at| self.statement(at)).any(|row| {
            shapes(&row).eq(shapes(own)) && self.changed.iter().any(|at| row.contains(at))
        })
    }
}
