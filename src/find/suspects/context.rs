//! What stands around a leftover.

use std::ops::Range;

use super::leftovers::Leftover;
use super::names::is_same_change;
use super::parameters::LIMITS;
use crate::corpus::{Punctuation, Span};
use crate::matching::Class;
use crate::syntax::words::WordChange;
use crate::syntax::{Marks, Use, Uses};

impl Leftover<'_> {
    /// The other renames that make the same change.
    pub fn same_changes(&self) -> impl Iterator<Item = [&str; 2]> {
        let renames =
            self.paste.uses().filter(|uses| uses[0].0 != self.found && uses[0].0 != uses[0].1);
        let names =
            renames.map(|uses| [uses[0].0, uses[0].1].map(|name| self.paste.spelling(name)));
        names.filter(|[from, to]| is_same_change(&self.change, &WordChange::between(from, to)))
    }

    /// Whether the paste changed the word only in the name of a function.
    pub fn changes_only_definition(&self) -> bool {
        let is_its_name =
            |&at: &usize| self.paste.corpus.definitions_around(at).any(|one| one.name == Some(at));
        !self.changed.is_empty() && self.changed.iter().all(is_its_name)
    }

    /// Whether one block lies in brackets that the other opens, as an inner loop does.
    pub fn is_nested(&self) -> bool {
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
    pub fn is_apart_from_changes(&self) -> bool {
        let function =
            |at: usize| self.paste.corpus.definitions_around(at).next().map(|one| one.span);
        !self.changed.is_empty()
            && self.changed.iter().all(|&at| function(at) != function(self.position))
    }

    /// Whether a member is taken for a variable of the same spelling, or the other way round.
    pub fn is_other_use(&self) -> bool {
        let is_member = |at: usize| self.uses().qualifies(self.beside(at, -1));
        self.changed.iter().all(|&at| is_member(at) != is_member(self.position))
    }

    /// Whether the block is an argument of a call.
    pub fn is_in_call(&self) -> bool {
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

    /// The definition around the leftover, as far as is near.
    pub fn surroundings(&self) -> Span {
        let (position, marks) = (self.position, &self.paste.corpus.marks);
        let limits = self.paste.corpus.around(position, LIMITS.surroundings);
        let start =
            (limits.start()..=position).rfind(|&at| marks[at].intersects(Marks::DEFINITION_START));
        let end = (position..limits.end()).find(|&at| marks[at].intersects(Marks::DEFINITION_END));
        Span::new(start.unwrap_or(limits.start()), end.unwrap_or(limits.end()))
    }

    /// The text `step` tokens from a position.
    pub fn beside(&self, position: usize, step: isize) -> &str {
        let corpus = self.paste.corpus;
        position
            .checked_add_signed(step)
            .filter(|&at| at < corpus.symbols.len())
            .map_or("", |at| corpus.text_at(at))
    }

    pub fn is_set(&self, position: usize) -> bool {
        self.uses().is_assignment(self.beside(position, 1))
    }

    pub fn use_at(&self, position: usize) -> Use {
        let corpus = self.paste.corpus;
        let precedes_name =
            corpus.symbols.get(position + 1).is_some_and(|next| next.class() == Class::Name)
                && !corpus.marks[position].intersects(Marks::STATEMENT_END);
        self.uses().of(self.beside(position, -1), self.beside(position, 1), precedes_name)
    }

    pub fn uses(&self) -> &'static Uses {
        self.paste.census.uses
    }

    /// The statement around a position, as far as the block has it.
    pub fn statement(&self, position: usize) -> Range<usize> {
        let (marks, block) = (&self.paste.corpus.marks, self.paste.block);
        let is_bound = |&at: &usize| {
            marks[at].intersects(Marks::STATEMENT_START)
                || marks[at - 1].intersects(Marks::STATEMENT_END)
        };
        let start = (block.start() + 1..=position).rfind(is_bound).unwrap_or(block.start());
        start..(position + 1..block.end()).find(is_bound).unwrap_or(block.end())
    }

    pub fn has_changed_row_beside(&self, own: &Range<usize>) -> bool {
        let shapes = |row: &Range<usize>| row.clone().map(|at| self.paste.corpus.shape_at(at));
        let neighbours = [own.start.wrapping_sub(1), own.end]
            .into_iter()
            .filter(|at| self.paste.block.range().contains(at));
        neighbours.map(|at| self.statement(at)).any(|row| {
            shapes(&row).eq(shapes(own)) && self.changed.iter().any(|at| row.contains(at))
        })
    }
}
