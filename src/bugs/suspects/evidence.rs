//! Gathers the signs for and against a leftover being a slip. docs/suspects.md lists them.

use std::ops::Range;

use super::leftovers::{Kind, Leftover};
use super::names::{Kinship, is_change_of_axis, is_same_change, kinship};
use super::parameters::{LIMITS, Sign};
use super::words::{Change, find_words, has_all_words};
use crate::corpus::Span;
use crate::matching::Class;
use crate::syntax::{Marks, Role, Use, Uses};

fn holding<const N: usize>(signs: [(Sign, bool); N]) -> impl Iterator<Item = Sign> {
    signs.into_iter().filter_map(|(sign, holds)| holds.then_some(sign))
}

impl Leftover<'_> {
    pub fn signs(&self) -> Vec<Sign> {
        let mut signs: Vec<Sign> = match self.kind {
            Kind::Name => self.signs_of_name().collect(),
            Kind::Repeat => vec![Sign::Repeated],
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
            (Sign::NeverRenamedInSameUse, alike.is_empty() && !breaks_mirror),
            (Sign::RenamedTwice, alike.len() >= 2),
            (Sign::RenamedOften, alike.len() >= 3),
            (Sign::Counterparts, kinship == Kinship::Counterparts),
            (Sign::Parallel, kinship == Kinship::Parallel),
            (Sign::BreaksMirror, breaks_mirror),
            (Sign::BothInStatement, !breaks_mirror && !beside_it.is_empty()),
            (
                Sign::SameOwner,
                is_member && has_same_owner && !self.uses().is_scope(self.beside(at, -1)),
            ),
            (
                Sign::BetweenRenames,
                alike.first().is_some_and(|&first| first < at) && alike.last() > Some(&at),
            ),
            (Sign::BeforeAnyRename, self.changed[0] > at),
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
                Sign::BreaksMirror,
                self.changed
                    .iter()
                    .any(|&at| own.contains(&at) && at < self.position && self.is_set(at)),
            ),
            (Sign::Axis, is_change_of_axis(&self.change)),
            (
                Sign::StringSpellsName,
                self.found.class() == Class::String && self.changed.iter().any(is_spelt_out),
            ),
            (Sign::WordChangedTwice, self.changed.len() >= 2),
            (Sign::OppositeWords, kinship(&self.change) == Kinship::Counterparts),
            (Sign::SourceHasNewWord, has(paste.source, &self.change.to)),
            (Sign::PasteHasOldWord, has(paste.block, &self.change.from)),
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
            (Sign::KeptTwice, self.times_kept > 1),
            (Sign::Called, own_use == Some(Use::Call)),
            (Sign::TypeOrLabel, own_use == Some(Use::TypeOrLabel)),
            (Sign::Declared, corpus.marks[at].role() == Role::Declaration),
            (Sign::Overwrites, is_name && self.overwrites(&own)),
            (
                Sign::BesideOtherRename,
                [at.wrapping_sub(2), at + 2].into_iter().any(is_renamed_otherwise),
            ),
            (
                Sign::Guarded,
                self.changed.iter().any(|&other| {
                    other < own.start
                        && at - other < LIMITS.far_from_rename
                        && corpus.text_at(self.statement(other).start) == "if"
                }),
            ),
            (Sign::Tested, corpus.text_at(own.start) == "if"),
            (
                Sign::SameStatement,
                own.end + self.original <= paste.source.end() + at
                    && own.clone().all(|at| in_source(at) == Some(corpus.symbols[at])),
            ),
            (
                Sign::FarFromChange,
                !self.changed.is_empty()
                    && self.changed.iter().all(|other| other.abs_diff(at) > LIMITS.far_from_rename),
            ),
            (Sign::RowOfList, self.has_changed_row_beside(&own)),
            (
                Sign::CutOff,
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
        names.filter(|[from, to]| is_same_change(&self.change, &Change::between(from, to)))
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
            (Sign::SameChange, is_of_name && same > 0),
            (Sign::SeveralSameChanges, same > 1),
            (Sign::Inconsistent, inconsistent > 0),
            (Sign::OnlyChange, unrelated == 0 && inconsistent == 0),
            (Sign::ManyOtherRenames, 100 * unrelated > LIMITS.many_renames_percent * kept),
            (Sign::MostlyOtherRenames, unrelated > kept),
            (Sign::LongBlock, paste.block.len() >= LIMITS.long_block),
            (Sign::ShortBlock, paste.block.len() < LIMITS.short_block),
            (Sign::Edits, edits.next().is_some()),
            (Sign::Neighbours, is_one_file && are_neighbours),
            (Sign::OtherFile, !is_one_file),
            (Sign::BeforeSource, is_one_file && paste.block < paste.source),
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
            (Sign::Alone, nearby == 0),
            (Sign::Apart, is_apart),
            (Sign::InTest, paste.corpus.is_test(Span::at(self.position, 1))),
            (Sign::StillNeeded, nearby > 0 && is_apart),
            (Sign::MuchUsed, nearby >= LIMITS.many_uses),
            (
                Sign::Balanced,
                is_name
                    && expected > 0
                    && found < LIMITS.common
                    && found.abs_diff(expected + 2 * self.times_kept) <= expected / 4,
            ),
            (Sign::Dominant, found >= LIMITS.dominance * (expected + self.times_kept)),
            (Sign::ExpectedDominant, expected > found),
            (Sign::Common, found >= LIMITS.common),
            (Sign::KeptByOthers, kept_by > 1),
            (Sign::KeptByMany, kept_by > 2),
        ])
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
