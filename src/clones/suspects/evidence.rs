//! Weighs the case that a name was left behind in a paste. docs/suspects.md lists the signs.

use std::ops::Range;

use super::Suspicion;
use super::leftovers::Leftover;
use super::names::{Kinship, is_same_change, kinship};
use crate::corpus::Span;
use crate::matching::{Class, Symbol};
use crate::token::{Marks, Role};

pub(super) const CONVINCING: i32 = 6;

/// How far around a paste, within its definition, to look for other uses of the two names.
const SURROUNDINGS: usize = 200;
const NEIGHBOURS: usize = 30;
const FAR_FROM_RENAME: usize = 40;
const LONG_BLOCK: usize = 30;
const SHORT_BLOCK: usize = 12;

/// One spelling often serves several of these, as in `struct node *node = list->node`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Variable,
    Member,
    Call,
    TypeOrLabel,
}

#[derive(Clone, Copy)]
enum Sign {
    /// With the number of renames in the same use as the leftover.
    Renamed(usize),
    Kin(Kinship),
    /// The source says `x = point.x`, whose point is that both names are the same.
    BreaksMirror,
    /// Another rename makes the same change, and whether there are more.
    SameChange(Symbol, Symbol, bool),
    OnlyChange,
    Neighbours,
    /// Nothing around uses the old name, and whether there is more reason to expect the new one.
    Alone(bool),
    SameOwner,
    BetweenRenames,
    LongBlock,
    /// A statement with both names usually means it, as in `copy(old, new)`. Tells if it may not.
    BothInStatement(bool),
    UsedAs(Use),
    Declared,
    Capitalised,
    FarFromRename,
    /// In a list of like statements, any row lines up with any other.
    RowOfList,
    /// The blocks part ways within this statement, so it was rewritten and not overlooked.
    CutOff,
    ShortBlock,
    OtherInconsistentNames(i32),
    ManyOtherRenames,
    MostlyOtherRenames,
    /// The code around still has a use for the old name. Each such sign counts.
    StillNeeded,
}

impl Sign {
    fn points(self) -> i32 {
        use Sign::*;
        match self {
            Renamed(3..) => 4,
            Renamed(2) | Kin(Kinship::Counterparts) | SameChange(_, _, true) => 3,
            Kin(Kinship::Parallel) | BreaksMirror | SameChange(_, _, false) | Alone(true) => 2,
            Renamed(1) | OnlyChange | Neighbours | Alone(false) | SameOwner | BetweenRenames
            | LongBlock => 1,
            Kin(Kinship::None) | UsedAs(Use::Variable | Use::Member) => 0,
            Kin(Kinship::Derived)
            | BothInStatement(true)
            | Declared
            | Capitalised
            | FarFromRename => -1,
            ShortBlock | ManyOtherRenames | StillNeeded => -1,
            UsedAs(Use::Call) | CutOff | MostlyOtherRenames => -2,
            Renamed(0) | BothInStatement(false) | UsedAs(Use::TypeOrLabel) | RowOfList => -3,
            OtherInconsistentNames(count) => -2 * count,
        }
    }
}

fn holding<const N: usize>(signs: [(Sign, bool); N]) -> impl Iterator<Item = Sign> {
    signs.into_iter().filter_map(|(sign, holds)| holds.then_some(sign))
}

impl Leftover<'_> {
    pub fn weigh(&self) -> Suspicion {
        let signs: Vec<Sign> = self
            .signs_in_renames()
            .chain(self.signs_in_other_names())
            .chain(self.signs_in_surroundings())
            .collect();
        let score = signs.iter().map(|sign| sign.points()).sum();
        let cited = signs.iter().filter(|_| score >= CONVINCING);
        Suspicion {
            position: self.paste.start() + self.kept,
            original: self.source.start() + self.kept,
            expected: self.spelling(self.expected).into(),
            block: self.paste,
            source: self.source,
            evidence: cited.filter_map(|&sign| self.clause(sign)).collect(),
            score,
        }
    }

    fn clause(&self, sign: Sign) -> Option<String> {
        let (found, expected) = (self.spelling(self.found), self.spelling(self.expected));
        Some(match sign {
            Sign::Renamed(_) => {
                let times = match self.renamed.len() {
                    1 => "once".into(),
                    2 => "twice".into(),
                    times => format!("{times} times"),
                };
                format!("`{found}` became `{expected}` {times}, and stayed only here")
            }
            Sign::Kin(Kinship::Counterparts) => "the two names are counterparts".into(),
            Sign::Kin(Kinship::Parallel) => "the two names are built alike".into(),
            Sign::BreaksMirror => format!("the source sets `{found}` from `{found}`"),
            Sign::SameChange(from, to, _) => {
                format!("likewise, `{}` became `{}`", self.spelling(from), self.spelling(to))
            }
            Sign::OnlyChange => "no other name was changed".into(),
            Sign::Neighbours => "the two blocks are neighbours".into(),
            Sign::Alone(_) => format!("nothing else around it uses `{found}`"),
            _ => return None,
        })
    }

    fn signs_in_renames(&self) -> impl Iterator<Item = Sign> {
        let (kept, own_use, own) = (self.kept, self.use_at(self.kept), self.statement(self.kept));
        let kinship = kinship(self.spelling(self.found), self.spelling(self.expected));
        let alike: Vec<usize> =
            self.renamed.iter().copied().filter(|&at| self.use_at(at) == own_use).collect();
        let beside_it: Vec<usize> =
            self.renamed.iter().copied().filter(|at| own.contains(at)).collect();
        let is_member = own_use == Use::Member;
        let breaks_mirror = is_member
            && (kinship == Kinship::Counterparts
                || (kinship == Kinship::Parallel && self.are_neighbours()))
            && matches!(beside_it[..], [target] if target < kept && matches!(self.beside(target, 1), "=" | ":="));
        let both_may_be_a_slip = is_member || (kinship == Kinship::None && alike.len() > 2);
        let has_same_owner = alike.iter().any(|&at| self.beside(at, -2) == self.beside(kept, -2));
        holding([
            (Sign::Renamed(alike.len().max(breaks_mirror.into())), true),
            (Sign::Kin(kinship), true),
            (Sign::UsedAs(own_use), true),
            (Sign::BreaksMirror, breaks_mirror),
            (Sign::BothInStatement(both_may_be_a_slip), !breaks_mirror && !beside_it.is_empty()),
            (Sign::SameOwner, is_member && has_same_owner && self.beside(kept, -1) != "::"),
            (Sign::Declared, self.marks(kept).role() == Role::Declaration),
            (Sign::Capitalised, self.spelling(self.found).starts_with(char::is_uppercase)),
            (
                Sign::BetweenRenames,
                alike.first().is_some_and(|&first| first < kept) && alike.last() > Some(&kept),
            ),
            (
                Sign::FarFromRename,
                self.renamed.iter().all(|at| at.abs_diff(kept) > FAR_FROM_RENAME),
            ),
            (Sign::RowOfList, self.has_renamed_row_beside(own.clone())),
            (
                Sign::CutOff,
                own.end == self.paste.len() && !self.marks(own.end - 1).has(Marks::STATEMENT_END),
            ),
        ])
    }

    fn signs_in_other_names(&self) -> impl Iterator<Item = Sign> {
        let (mut kept, mut renamed, mut inconsistent) = (0, 0, 0);
        let mut same_changes = Vec::new();
        let change = [self.found, self.expected].map(|name| self.spelling(name));
        for uses in self.facing.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses[0].0 != self.found) {
            let (from, to, offset) = uses[0];
            if uses[uses.len() - 1].1 != to {
                inconsistent += 1;
            } else if from == to {
                kept += 1;
            } else if is_same_change(change, [from, to].map(|name| self.spelling(name))) {
                same_changes.push((offset, from, to));
            } else {
                renamed += 1;
            }
        }
        let same_change = same_changes
            .iter()
            .min()
            .map(|&(_, from, to)| Sign::SameChange(from, to, same_changes.len() > 1));
        same_change.into_iter().chain(holding([
            (Sign::OtherInconsistentNames(inconsistent), true),
            (Sign::OnlyChange, renamed == 0 && inconsistent == 0 && same_changes.is_empty()),
            (Sign::ManyOtherRenames, 2 * renamed > kept),
            (Sign::MostlyOtherRenames, renamed > kept),
            (Sign::LongBlock, self.paste.len() >= LONG_BLOCK),
            (Sign::ShortBlock, self.paste.len() < SHORT_BLOCK),
        ]))
    }

    fn signs_in_surroundings(&self) -> impl Iterator<Item = Sign> {
        let (position, marks) = (self.paste.start() + self.kept, &self.corpus.marks);
        let limits = self.corpus.around(position, SURROUNDINGS);
        let start = (limits.start()..=position).rfind(|&at| marks[at].has(Marks::DEFINITION_START));
        let end = (position..limits.end()).find(|&at| marks[at].has(Marks::DEFINITION_END));
        let around = Span::new(start.unwrap_or(limits.start()), end.unwrap_or(limits.end()));
        let [found, expected] = [self.found, self.expected].map(|name| {
            let uses = around.range().filter(|&at| self.corpus.symbols[at] == name);
            uses.filter(|at| !self.source.range().contains(at) && !self.paste.range().contains(at))
                .count()
        });
        let is_apart = around.overlap(self.source) == 0;
        let (is_variable, is_renamed_once) =
            (self.use_at(self.kept) == Use::Variable, self.renamed.len() == 1);
        holding([
            (Sign::Neighbours, self.are_neighbours()),
            (
                Sign::Alone(expected > 0 || (self.paste.contains(around) && !is_renamed_once)),
                found == 0 && is_apart,
            ),
            (Sign::StillNeeded, found > 0 && is_renamed_once && (is_variable || is_apart)),
            (Sign::StillNeeded, found > 0 && is_variable && is_apart),
            (Sign::StillNeeded, found > 2),
        ])
    }

    fn spelling(&self, symbol: Symbol) -> &str {
        self.corpus.alphabet.spelling(symbol)
    }

    fn marks(&self, offset: usize) -> Marks {
        self.corpus.marks[self.paste.start() + offset]
    }

    /// The text `step` tokens from an offset of the paste.
    fn beside(&self, offset: usize, step: isize) -> &str {
        let position = (self.paste.start() + offset).checked_add_signed(step);
        position
            .filter(|&at| at < self.corpus.symbols.len())
            .map_or("", |at| self.corpus.text_at(at))
    }

    fn use_at(&self, offset: usize) -> Use {
        let next = self.corpus.symbols.get(self.paste.start() + offset + 1);
        let precedes_name = next.is_some_and(|next| next.class() == Class::Name)
            && !self.marks(offset).has(Marks::STATEMENT_END);
        match (self.beside(offset, -1), self.beside(offset, 1)) {
            ("struct" | "union" | "enum" | "class" | "new", _) | (_, "::") => Use::TypeOrLabel,
            _ if precedes_name => Use::TypeOrLabel,
            (_, "(") => Use::Call,
            ("." | "->" | "?." | "::", _) => Use::Member,
            ("goto", _) | ("{" | "," | "(" | ";" | "}", ":") => Use::TypeOrLabel,
            _ => Use::Variable,
        }
    }

    fn are_neighbours(&self) -> bool {
        self.source.hull(self.paste).len() <= 2 * self.paste.len() + NEIGHBOURS
            && self.corpus.file_at(self.paste.start()).span.contains(self.source)
    }

    /// The statement around an offset, as far as the block has it.
    fn statement(&self, offset: usize) -> Range<usize> {
        let is_bound = |&at: &usize| {
            self.marks(at).has(Marks::STATEMENT_START)
                || (at > 0 && self.marks(at - 1).has(Marks::STATEMENT_END))
        };
        let start = (0..=offset).rfind(is_bound).unwrap_or(0);
        start..(offset + 1..self.paste.len()).find(is_bound).unwrap_or(self.paste.len())
    }

    fn has_renamed_row_beside(&self, own: Range<usize>) -> bool {
        let shapes = |row: &Range<usize>| {
            let symbols = &self.corpus.symbols[self.paste.range()][row.clone()];
            symbols.iter().map(|symbol| symbol.shape())
        };
        let neighbours =
            [own.start.checked_sub(1), Some(own.end).filter(|&next| next < self.paste.len())];
        let mut rows = neighbours.into_iter().flatten().map(|at| self.statement(at));
        rows.any(|row| {
            shapes(&row).eq(shapes(&own)) && self.renamed.iter().any(|at| row.contains(at))
        })
    }
}
