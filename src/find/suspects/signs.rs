//! Scores a leftover by the signs for and against its being a slip, and says why.

use std::ops::Range;

use super::leftovers::{Kind, Leftover};
use super::names::{Kinship, is_same_change, kinship};
use crate::corpus::{Punctuation, Span};
use crate::matching::Class;
use crate::syntax::words::{WordChange, find_words};
use crate::syntax::{Marks, Role, Use};

/// A leftover is reported from this score on, which gives Linux's `fs/` about a hundred.
const LISTED: i32 = 15;
pub(super) const LIKELY: i32 = 40;

type Sign = fn(&Leftover) -> bool;

/// A point is a tenth of a weight in a logistic regression on slips that projects later fixed. After any
/// change, run `benches/run.py renames`. The signs that take a pass over the file come last.
const POINTS: [(i32, Sign); 20] = [
    (9, |it| it.is_beside_source()),
    (-11, |it| it.is_in_file_of_source() && it.paste.block < it.paste.source),
    (13, |it| it.is_renamed_twice()),
    (-10, |it| it.kind == Kind::Name && it.changed[0] > it.position),
    (-16, |it| it.role() == Role::Declaration),
    (-19, |it| it.paste.corpus.is_test(Span::at(it.position, 1))),
    (10, |it| !it.is_name() && it.text().split(' ').count() > 3),
    (11, |it| it.is_guarded()),
    (-5, |it| it.has_both_names_in_statement()),
    (7, |it| kinship(&it.change) == Kinship::Counterparts),
    (9, |it| it.kind == Kind::Name && it.same_changes().next().is_some()),
    (6, |it| it.is_only_change()),
    (-16, |it| it.has_many_other_renames()),
    (11, |it| !it.is_used_nearby()),
    (8, |it| it.evens_out_the_file()),
    (-9, |it| it.uses_in_file() >= COMMON),
    (-11, |it| !it.has_source_nearby() && it.is_used_nearby()),
    (-17, |it| it.source_has_new_word()),
    (-8, |it| it.blocks_that_keep_it() > 1),
    (-13, |it| it.blocks_that_keep_it() > 2),
];

/// Each of these is a kind of false alarm, whatever the score.
const MEANT: [Sign; 6] = [
    // `read_all` is meant to call `read`.
    |it| it.calls_namesake(),
    // A call may well get one value twice.
    |it| it.kind == Kind::Repeat && it.is_argument(),
    // Prose does not follow a name word for word.
    |it| {
        !it.is_name()
            && (kinship(&it.change) == Kinship::Derived
                || it.change.from.len() != it.change.to.len())
    },
    // The rows of a table repeat numbered values freely.
    |it| it.role() == Role::Data && it.change.to.iter().all(|word| word.parse::<u32>().is_ok()),
    // An inner loop is meant to use the outer one's names.
    |it| it.is_nested(),
    // What was renamed in one function says nothing of the next.
    |it| it.is_apart_from_changes(),
];

/// In tokens: how far around a paste its names are looked for, what may lie between neighbours, and how
/// far back a guard may be.
const SURROUNDINGS: usize = 200;
const BETWEEN_NEIGHBOURS: usize = 30;
const FARTHEST_GUARD: usize = 40;
/// A name is common with so many uses in its file.
const COMMON: usize = 20;

fn times(count: usize) -> String {
    match count {
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{count} times"),
    }
}

impl Leftover<'_> {
    /// `None` as soon as it is certain not to be reported.
    pub fn score(&self) -> Option<i32> {
        let mut at_best: i32 = POINTS.iter().map(|&(points, _)| points.max(0)).sum();
        for (points, holds) in POINTS {
            at_best += if holds(self) { points.min(0) } else { -points.max(0) };
            (at_best >= LISTED).then_some(())?;
        }
        (!MEANT.iter().any(|holds| holds(self))).then_some(at_best)
    }

    /// What the paste did, and a clause for some of the signs in favour.
    pub fn evidence(&self) -> Vec<String> {
        let what = if self.kind == Kind::Name { "name" } else { "word" };
        let is_plain = |text: &str| {
            text.chars().all(|letter| letter.is_alphanumeric() || "_$".contains(letter))
        };
        let other_changes = match self.same_changes().next() {
            _ if self.kind == Kind::Repeat || !self.is_only_change() => None,
            None => Some("no other name was changed".into()),
            Some((from, to)) => (is_plain(from) && is_plain(to))
                .then(|| format!("likewise, `{from}` became `{to}`")),
        };
        let is_alone = is_plain(self.text()) && !self.has_source_nearby() && !self.is_used_nearby();
        let clauses = [
            Some(self.what_changed()),
            (kinship(&self.change) == Kinship::Counterparts)
                .then(|| format!("the two {what}s are counterparts")),
            other_changes,
            self.is_beside_source().then(|| "the two blocks are neighbours".into()),
            self.is_guarded().then(|| format!("the `if` before it tests the new {what}")),
            is_alone.then(|| format!("nothing else around it uses `{}`", self.text())),
        ];
        clauses.into_iter().flatten().collect()
    }

    fn what_changed(&self) -> String {
        let (from, to) = (self.change.from.join(" "), self.change.to.join(" "));
        let (found, expected, changed) = (self.text(), &self.expected, times(self.changed.len()));
        let stayed = match self.times_kept {
            1 => "stayed only here".into(),
            count => format!("stayed {}, first here", times(count)),
        };
        match self.kind {
            Kind::Name => format!("`{found}` became `{expected}` {changed}, and {stayed}"),
            Kind::Repeat => {
                format!("it repeats the code before it, and the file also has `{expected}`")
            }
            Kind::Axis => format!("the paste is for the other axis, and `{from}` {stayed}"),
            Kind::Words => {
                format!("`{from}` became `{to}` {changed} within names or strings, and {stayed}")
            }
        }
    }

    fn text(&self) -> &str {
        self.paste.spelling(self.found)
    }

    fn is_name(&self) -> bool {
        self.found.class() == Class::Name
    }

    fn role(&self) -> Role {
        self.paste.corpus.marks[self.position].role()
    }

    fn is_in_file_of_source(&self) -> bool {
        self.paste.corpus.file_at(self.position).span.contains(self.paste.source)
    }

    fn is_beside_source(&self) -> bool {
        let (source, block) = (self.paste.source, self.paste.block);
        source.hull(block).len() <= source.len() + block.len() + BETWEEN_NEIGHBOURS
            && self.is_in_file_of_source()
    }

    /// Only where the name is used in the same way.
    fn is_renamed_twice(&self) -> bool {
        let is_alike = |&&at: &&usize| self.use_at(at) == self.use_at(self.position);
        self.kind == Kind::Name
            && self.changed.len() > 1
            && self.changed.iter().filter(is_alike).count() > 1
    }

    /// Whether an `if` just before tests the new name.
    fn is_guarded(&self) -> bool {
        let start = self.statement(self.position).start;
        let mut near =
            self.changed.iter().filter(|&&at| at < start && self.position - at < FARTHEST_GUARD);
        near.any(|&at| self.paste.corpus.text_at(self.statement(at).start) == "if")
    }

    /// But not as in `a.height = b.width`.
    fn has_both_names_in_statement(&self) -> bool {
        let own = self.statement(self.position);
        let mut beside =
            self.changed.iter().filter(|at| self.kind == Kind::Name && own.contains(*at));
        let is_set = |at: usize| {
            at < self.position && self.paste.census.uses.is_assignment(self.beside(at, 1))
        };
        match (beside.next(), beside.next()) {
            (Some(&only), None) => !(is_set(only) && self.use_at(self.position) == Use::Member),
            (first, _) => first.is_some(),
        }
    }

    /// The other renames that make the same change.
    fn same_changes(&self) -> impl Iterator<Item = (&str, &str)> {
        let renames =
            self.paste.uses().filter(|uses| uses[0].0 != self.found && uses[0].0 != uses[0].1);
        let names =
            renames.map(|uses| (self.paste.spelling(uses[0].0), self.paste.spelling(uses[0].1)));
        names.filter(|(from, to)| is_same_change(&self.change, &WordChange::between(from, to)))
    }

    /// For each other name of the source, whether the paste keeps it. `None` if it has several in its place.
    fn other_names(&self) -> impl Iterator<Item = Option<bool>> {
        let others = self
            .paste
            .uses()
            .filter(|uses| uses[0].0 != self.found && uses[0].0.class() == Class::Name);
        others.map(|uses| (uses[0].1 == uses[uses.len() - 1].1).then_some(uses[0].0 == uses[0].1))
    }

    /// Whether the paste makes more than so many renames that are not the same change.
    fn has_more_renames_than(&self, count: usize) -> bool {
        let renamed = self.other_names().filter(|&is_kept| is_kept == Some(false)).count();
        renamed > count && renamed > count + self.same_changes().count()
    }

    fn is_only_change(&self) -> bool {
        self.other_names().all(|is_kept| is_kept.is_some()) && !self.has_more_renames_than(0)
    }

    fn has_many_other_renames(&self) -> bool {
        self.has_more_renames_than(
            self.other_names().filter(|&is_kept| is_kept == Some(true)).count() / 2,
        )
    }

    fn source_has_new_word(&self) -> bool {
        let mut others = self.paste.corpus.symbols[self.paste.source.range()]
            .iter()
            .filter(|&&one| one != self.found);
        matches!(self.kind, Kind::Words | Kind::Axis)
            && others.any(|&one| {
                one.is_parameter()
                    && find_words(self.paste.spelling(one), &self.change.to).is_some()
            })
    }

    /// The definition around the leftover, as far as is near.
    fn surroundings(&self) -> Span {
        let (position, marks) = (self.position, &self.paste.corpus.marks);
        let limits = self.paste.corpus.around(position, SURROUNDINGS);
        let start =
            (limits.start()..=position).rfind(|&at| marks[at].intersects(Marks::DEFINITION_START));
        let end = (position..limits.end()).find(|&at| marks[at].intersects(Marks::DEFINITION_END));
        Span::new(start.unwrap_or(limits.start()), end.unwrap_or(limits.end()))
    }

    fn has_source_nearby(&self) -> bool {
        self.surroundings().overlap(self.paste.source) > 0
    }

    /// Outside the two blocks.
    fn is_used_nearby(&self) -> bool {
        let mut uses =
            self.surroundings().range().filter(|&at| self.paste.corpus.symbols[at] == self.found);
        uses.any(|at| {
            !self.paste.source.range().contains(&at) && !self.paste.block.range().contains(&at)
        })
    }

    /// With those in its source.
    fn uses_in_file(&self) -> usize {
        let in_source = self.paste.corpus.symbols[self.paste.source.range()]
            .iter()
            .filter(|&&one| one == self.found);
        self.paste.census.count(self.found.class(), self.text())
            + if self.is_in_file_of_source() { 0 } else { in_source.count() }
    }

    /// Whether the file would use both names about equally with the slip mended.
    fn evens_out_the_file(&self) -> bool {
        let (found, expected) =
            (self.uses_in_file(), self.paste.census.count(Class::Name, &self.expected));
        self.is_name()
            && expected > 0
            && found < COMMON
            && found.abs_diff(expected + 2 * self.times_kept) <= expected / 4
    }

    fn blocks_that_keep_it(&self) -> u8 {
        self.paste.census.times_kept(self.original).max(self.paste.census.times_kept(self.position))
    }

    /// Whether it is a call, and the paste changed the word only in the name of a function.
    fn calls_namesake(&self) -> bool {
        let names_function =
            |&at: &usize| self.paste.corpus.definitions_around(at).any(|one| one.name == Some(at));
        let is_member = self.paste.census.uses.qualifies(self.beside(self.position, -1));
        self.is_name()
            && self.use_at(self.position) == Use::Call
            && (kinship(&self.change) == Kinship::Derived || !is_member)
            && !self.changed.is_empty()
            && self.changed.iter().all(names_function)
    }

    /// How many brackets are open after each of some tokens, counted from the first.
    fn depths(&self, tokens: impl Iterator<Item = usize>) -> impl Iterator<Item = (usize, isize)> {
        tokens.scan(0, |depth, at| {
            let kind = self.paste.corpus.punctuation_at(at);
            *depth +=
                isize::from(kind == Punctuation::Opener) - isize::from(kind == Punctuation::Closer);
            Some((at, *depth))
        })
    }

    fn is_argument(&self) -> bool {
        let start = self.paste.block.start();
        let before = (self.paste.corpus.around(start, SURROUNDINGS).start()..start).rev();
        let opener = self.depths(before).find(|&(_, depth)| depth > 0);
        opener.is_some_and(|(at, _)| at > 0 && self.use_at(at - 1) == Use::Call)
    }

    /// Whether one block lies in brackets that the other opens.
    fn is_nested(&self) -> bool {
        let (first, second) =
            (self.paste.source.min(self.paste.block), self.paste.source.max(self.paste.block));
        let between = self.depths(first.start()..second.start()).skip(first.len() - 1);
        second.start() - first.start() < SURROUNDINGS
            && between.map(|(_, depth)| depth).min() > Some(0)
    }

    fn is_apart_from_changes(&self) -> bool {
        let function =
            |at: usize| self.paste.corpus.definitions_around(at).next().map(|one| one.span);
        !self.changed.is_empty()
            && self.changed.iter().all(|&at| function(at) != function(self.position))
    }

    /// The text `step` tokens from a position.
    fn beside(&self, position: usize, step: isize) -> &str {
        let at =
            position.checked_add_signed(step).filter(|&at| at < self.paste.corpus.symbols.len());
        at.map_or("", |at| self.paste.corpus.text_at(at))
    }

    fn use_at(&self, position: usize) -> Use {
        let corpus = self.paste.corpus;
        let precedes_name =
            corpus.symbols.get(position + 1).is_some_and(|next| next.class() == Class::Name)
                && !corpus.marks[position].intersects(Marks::STATEMENT_END);
        self.paste.census.uses.of(
            self.beside(position, -1),
            self.beside(position, 1),
            precedes_name,
        )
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
}
