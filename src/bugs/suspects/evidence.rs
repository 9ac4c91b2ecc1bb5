//! Weighs the case that a name was left behind in a paste. docs/suspects.md lists the signs.

use std::ops::Range;

use super::Suspicion;
use super::leftovers::Leftover;
use super::names::{Kinship, is_same_change, kinship};
use super::parameters::{LIMITS, PARAMETERS, POINTS};
use crate::corpus::Span;
use crate::matching::{Class, Symbol};
use crate::syntax::{Marks, Role, Use, Uses};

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
            Renamed(times) => POINTS.renamed[times.min(POINTS.renamed.len() - 1)],
            Kin(Kinship::Counterparts) => POINTS.counterparts,
            Kin(Kinship::Parallel) => POINTS.parallel,
            Kin(Kinship::Derived) => POINTS.derived,
            Kin(Kinship::None) | UsedAs(Use::Variable | Use::Member) => 0,
            BreaksMirror => POINTS.breaks_mirror,
            SameChange(_, _, several) => POINTS.same_change[usize::from(several)],
            OnlyChange => POINTS.only_change,
            Neighbours => POINTS.neighbours,
            Alone(has_reason) => POINTS.alone[usize::from(has_reason)],
            SameOwner => POINTS.same_owner,
            BetweenRenames => POINTS.between_renames,
            LongBlock => POINTS.long_block,
            BothInStatement(may_be_slip) => POINTS.both_in_statement[usize::from(may_be_slip)],
            UsedAs(Use::Call) => POINTS.called,
            UsedAs(Use::TypeOrLabel) => POINTS.type_or_label,
            Declared => POINTS.declared,
            Capitalised => POINTS.capitalised,
            FarFromRename => POINTS.far_from_rename,
            RowOfList => POINTS.row_of_list,
            CutOff => POINTS.cut_off,
            ShortBlock => POINTS.short_block,
            OtherInconsistentNames(count) => POINTS.per_inconsistent_name * count,
            ManyOtherRenames => POINTS.many_other_renames,
            MostlyOtherRenames => POINTS.mostly_other_renames,
            StillNeeded => POINTS.still_needed,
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
        let cited = signs.iter().filter(|_| score >= PARAMETERS.convincing);
        Suspicion {
            leads: false,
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
            && matches!(beside_it[..], [target] if target < kept && self.uses().is_assignment(self.beside(target, 1)));
        let both_may_be_a_slip =
            is_member || (kinship == Kinship::None && alike.len() >= LIMITS.renames_for_slip);
        let has_same_owner = alike.iter().any(|&at| self.beside(at, -2) == self.beside(kept, -2));
        holding([
            (Sign::Renamed(alike.len().max(breaks_mirror.into())), true),
            (Sign::Kin(kinship), true),
            (Sign::UsedAs(own_use), true),
            (Sign::BreaksMirror, breaks_mirror),
            (Sign::BothInStatement(both_may_be_a_slip), !breaks_mirror && !beside_it.is_empty()),
            (
                Sign::SameOwner,
                is_member && has_same_owner && !self.uses().is_scope(self.beside(kept, -1)),
            ),
            (Sign::Declared, self.marks(kept).role() == Role::Declaration),
            (Sign::Capitalised, self.spelling(self.found).starts_with(char::is_uppercase)),
            (
                Sign::BetweenRenames,
                alike.first().is_some_and(|&first| first < kept) && alike.last() > Some(&kept),
            ),
            (
                Sign::FarFromRename,
                self.renamed.iter().all(|at| at.abs_diff(kept) > LIMITS.far_from_rename),
            ),
            (Sign::RowOfList, self.has_renamed_row_beside(own.clone())),
            (
                Sign::CutOff,
                own.end == self.paste.len()
                    && !self.marks(own.end - 1).intersects(Marks::STATEMENT_END),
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
            (Sign::ManyOtherRenames, 100 * renamed > LIMITS.many_renames_percent * kept),
            (Sign::MostlyOtherRenames, renamed > kept),
            (Sign::LongBlock, self.paste.len() >= LIMITS.long_block),
            (Sign::ShortBlock, self.paste.len() < LIMITS.short_block),
        ]))
    }

    fn signs_in_surroundings(&self) -> impl Iterator<Item = Sign> {
        let (position, marks) = (self.paste.start() + self.kept, &self.corpus.marks);
        let limits = self.corpus.around(position, LIMITS.surroundings);
        let start =
            (limits.start()..=position).rfind(|&at| marks[at].intersects(Marks::DEFINITION_START));
        let end = (position..limits.end()).find(|&at| marks[at].intersects(Marks::DEFINITION_END));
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
            (Sign::StillNeeded, found >= LIMITS.many_uses),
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
            && !self.marks(offset).intersects(Marks::STATEMENT_END);
        self.uses().of(self.beside(offset, -1), self.beside(offset, 1), precedes_name)
    }

    fn uses(&self) -> &'static Uses {
        self.corpus.file_at(self.paste.start()).language.uses()
    }

    fn are_neighbours(&self) -> bool {
        self.source.hull(self.paste).len() <= 2 * self.paste.len() + LIMITS.between_neighbours
            && self.corpus.file_at(self.paste.start()).span.contains(self.source)
    }

    /// The statement around an offset, as far as the block has it.
    fn statement(&self, offset: usize) -> Range<usize> {
        let is_bound = |&at: &usize| {
            self.marks(at).intersects(Marks::STATEMENT_START)
                || (at > 0 && self.marks(at - 1).intersects(Marks::STATEMENT_END))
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
