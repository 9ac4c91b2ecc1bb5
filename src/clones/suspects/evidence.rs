//! Weighs the case that a name was left behind in a paste.

use std::ops::Range;

use super::Suspicion;
use super::names::{Kinship, is_same_change, kinship};
use super::twins::may_keep_and_change_a_name;
use crate::clones::Match;
use crate::corpus::{Corpus, Span};
use crate::matching::{Class, Symbol};
use crate::token::{Marks, Role};

pub(super) const CONVINCING: i32 = 6;

/// How far around a paste, within its definition, to look for other uses of the two names.
const SURROUNDINGS: usize = 200;
const NEIGHBOURS: usize = 30;
const FAR_FROM_RENAME: usize = 40;

/// A name of the source, what faces it in the paste, and their offset.
type Facing = (Symbol, Symbol, usize);

/// The names that the second side keeps once and otherwise renames in one way.
pub(super) fn leftovers(corpus: &Corpus, twins: Match) -> Vec<Suspicion> {
    let [source, paste] = twins.sides();
    let [from, to] = [source, paste].map(|side| &corpus.symbols[side.range()]);
    if !may_keep_and_change_a_name(from, to) {
        return Vec::new();
    }
    let pairs = from.iter().zip(to).zip(0..).map(|((&a, &b), offset)| (a, b, offset));
    let mut facing: Vec<Facing> =
        pairs.filter(|(a, b, _)| a.class() == Class::Name && b.class() == Class::Name).collect();
    facing.sort_unstable();
    let by_name = || facing.chunk_by(|a, b| a.0 == b.0);
    let case = |uses: &[Facing]| {
        if uses[0].1 == uses[uses.len() - 1].1 {
            return None;
        }
        let (kept, renamed): (Vec<Facing>, Vec<Facing>) = uses.iter().partition(|(a, b, _)| a == b);
        let (&[(found, _, kept)], &[(_, expected, _), ..]) = (&kept[..], &renamed[..]) else {
            return None;
        };
        // Each name has to be the other's alone, or these are not two versions of one block.
        let is_exclusive = facing.iter().all(|&(a, b, at)| {
            at == kept || (a != expected && b != found && (a == found) == (b == expected))
        });
        let renamed = renamed.iter().map(|&(_, _, offset)| offset).collect();
        is_exclusive.then(|| {
            Case { corpus, source, paste, facing: &facing, found, expected, kept, renamed }.weigh()
        })
    };
    by_name().filter_map(case).collect()
}

struct Case<'a> {
    corpus: &'a Corpus,
    source: Span,
    paste: Span,
    facing: &'a [Facing],
    found: Symbol,
    expected: Symbol,
    /// Offsets into both blocks.
    kept: usize,
    renamed: Vec<usize>,
}

/// One spelling often serves several of these, as in `struct node *node = list->node`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Variable,
    Member,
    Call,
    Type,
    Label,
}

#[derive(Default)]
struct Scales {
    score: i32,
    clauses: Vec<String>,
}

impl Scales {
    fn add(&mut self, points: i32) {
        self.score += points;
    }

    fn cite(&mut self, points: i32, clause: String) {
        self.add(points);
        self.clauses.push(clause);
    }
}

impl Case<'_> {
    fn weigh(&self) -> Suspicion {
        let mut scales = Scales::default();
        self.weigh_renames(&mut scales);
        self.weigh_rest_of_block(&mut scales);
        self.weigh_surroundings(&mut scales);
        Suspicion {
            position: self.paste.start() + self.kept,
            original: self.source.start() + self.kept,
            expected: self.spelling(self.expected).into(),
            block: self.paste,
            source: self.source,
            evidence: scales.clauses,
            score: scales.score,
        }
    }

    fn spelling(&self, symbol: Symbol) -> &str {
        self.corpus.alphabet.spelling(symbol)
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
        match (self.beside(offset, -1), self.beside(offset, 1)) {
            ("struct" | "union" | "enum" | "class" | "new", _) | (_, "::") => Use::Type,
            _ if next.is_some_and(|next| next.class() == Class::Name)
                && !self.has(offset, Marks::STATEMENT_END) =>
            {
                Use::Type
            }
            (_, "(") => Use::Call,
            ("." | "->" | "?." | "::", _) => Use::Member,
            ("goto", _) | ("{" | "," | "(" | ";" | "}", ":") => Use::Label,
            _ => Use::Variable,
        }
    }

    fn has(&self, offset: usize, marks: Marks) -> bool {
        self.corpus.marks[self.paste.start() + offset].has(marks)
    }

    fn is_assigned(&self, offset: usize) -> bool {
        matches!(self.beside(offset, 1), "=" | ":=")
    }

    fn weigh_renames(&self, scales: &mut Scales) {
        let (found, expected) = (self.spelling(self.found), self.spelling(self.expected));
        let own_use = self.use_at(self.kept);
        let alike: Vec<usize> =
            self.renamed.iter().copied().filter(|&at| self.use_at(at) == own_use).collect();
        let times = match self.renamed.len() {
            1 => "once".into(),
            2 => "twice".into(),
            times => format!("{times} times"),
        };
        let kinship = kinship(found, expected);
        let beside_it: Vec<usize> = self
            .renamed
            .iter()
            .copied()
            .filter(|&at| self.statement(self.kept).contains(&at))
            .collect();
        // As in `x = point.x`, where the statement's point is that both names are the same.
        let breaks_mirror = own_use == Use::Member
            && (kinship == Kinship::Counterparts
                || (kinship == Kinship::Parallel && self.are_neighbours()))
            && matches!(beside_it[..], [target] if target < self.kept && self.is_assigned(target));
        let points = match alike.len().max(usize::from(breaks_mirror)) {
            0 => -3,
            1 => 1,
            2 => 3,
            _ => 4,
        };
        scales.cite(points, format!("`{found}` became `{expected}` {times}, and stayed only here"));
        match kinship {
            Kinship::Counterparts => scales.cite(3, "the two names are counterparts".into()),
            Kinship::Parallel => scales.cite(2, "the two names are built alike".into()),
            Kinship::Derived => scales.add(-1),
            Kinship::None => {}
        }
        if breaks_mirror {
            scales.cite(2, format!("the source sets `{found}` from `{found}`"));
        } else if !beside_it.is_empty() {
            // A statement that has both names usually means to, as in `copy(old, new)` or `b = next(a)`.
            scales.add(if own_use == Use::Member || kinship == Kinship::None && alike.len() > 2 {
                -1
            } else {
                -3
            });
        }
        let has_same_owner =
            alike.iter().any(|&at| self.beside(at, -2) == self.beside(self.kept, -2));
        scales.add(match own_use {
            Use::Member => i32::from(has_same_owner && self.beside(self.kept, -1) != "::"),
            Use::Variable => 0,
            Use::Call => -2,
            Use::Type | Use::Label => -3,
        });
        let is_declared =
            self.corpus.marks[self.paste.start() + self.kept].role() == Role::Declaration;
        scales.add(-i32::from(is_declared));
        scales.add(-i32::from(found.starts_with(char::is_uppercase)));

        let is_enclosed =
            alike.iter().any(|&at| at < self.kept) && alike.iter().any(|&at| at > self.kept);
        scales.add(i32::from(is_enclosed));
        let nearest = self.renamed.iter().map(|at| at.abs_diff(self.kept)).min().unwrap_or(0);
        scales.add(-i32::from(nearest > FAR_FROM_RENAME));
        // In a list of like statements, any row lines up with any other.
        let shapes = |at: usize| {
            self.statement(at)
                .map(|at| self.corpus.alphabet.shape(self.corpus.symbols[self.paste.start() + at]))
        };
        let own = self.statement(self.kept);
        let rows =
            [own.start.checked_sub(1), Some(own.end).filter(|&next| next < self.paste.len())];
        let is_like_row = |row: usize| {
            shapes(row).eq(shapes(self.kept))
                && self.renamed.iter().any(|at| self.statement(row).contains(at))
        };
        scales.add(-3 * i32::from(rows.into_iter().flatten().any(is_like_row)));
        // If the blocks part ways within this statement, it was rewritten and not overlooked.
        let is_cut_off =
            own.end == self.paste.len() && !self.has(own.end - 1, Marks::STATEMENT_END);
        scales.add(-2 * i32::from(is_cut_off));
    }

    fn are_neighbours(&self) -> bool {
        self.source.hull(self.paste).len() <= 2 * self.paste.len() + NEIGHBOURS
            && self.corpus.file_at(self.paste.start()).span.contains(self.source)
    }

    /// The statement around an offset, as far as the block has it.
    fn statement(&self, offset: usize) -> Range<usize> {
        let is_bound = |&at: &usize| {
            self.has(at, Marks::STATEMENT_START)
                || (at > 0 && self.has(at - 1, Marks::STATEMENT_END))
        };
        (0..=offset).rfind(is_bound).unwrap_or(0)
            ..(offset + 1..self.paste.len()).find(is_bound).unwrap_or(self.paste.len())
    }

    fn weigh_rest_of_block(&self, scales: &mut Scales) {
        let (mut kept, mut renamed, mut inconsistent) = (0, 0, 0);
        let mut parallel = Vec::new();
        let change = [self.found, self.expected].map(|name| self.spelling(name));
        for uses in self.facing.chunk_by(|a, b| a.0 == b.0).filter(|uses| uses[0].0 != self.found) {
            let (from, to, offset) = uses[0];
            if uses[uses.len() - 1].1 != to {
                inconsistent += 1;
            } else if from == to {
                kept += 1;
            } else if is_same_change(change, [from, to].map(|name| self.spelling(name))) {
                parallel.push((offset, from, to));
            } else {
                renamed += 1;
            }
        }
        if let Some(&(_, from, to)) = parallel.iter().min() {
            scales.cite(
                2 + i32::from(parallel.len() > 1),
                format!("likewise, `{}` became `{}`", self.spelling(from), self.spelling(to)),
            );
        }
        scales.add(-2 * inconsistent);
        if renamed == 0 && inconsistent == 0 && parallel.is_empty() {
            scales.cite(1, "no other name was changed".into());
        }
        scales.add(-2 * i32::from(renamed > kept) - i32::from(2 * renamed > kept));
        scales.add(i32::from(self.paste.len() >= 30) - i32::from(self.paste.len() < 12));
    }

    fn weigh_surroundings(&self, scales: &mut Scales) {
        if self.are_neighbours() {
            scales.cite(1, "the two blocks are neighbours".into());
        }
        let position = self.paste.start() + self.kept;
        let limits = self.corpus.around(position, SURROUNDINGS);
        let marks = &self.corpus.marks;
        let start = (limits.start()..=position)
            .rfind(|&at| marks[at].has(Marks::DEFINITION_START))
            .unwrap_or(limits.start());
        let end = (position..limits.end())
            .find(|&at| marks[at].has(Marks::DEFINITION_END))
            .unwrap_or(limits.end());
        let others = |symbol: Symbol| {
            let is_other = |&at: &usize| {
                !self.source.range().contains(&at) && !self.paste.range().contains(&at)
            };
            (start..end).filter(is_other).filter(|&at| self.corpus.symbols[at] == symbol).count()
        };
        let has_source = Span::new(start, end).overlap(self.source) > 0;
        let (found, expected) = (others(self.found), others(self.expected));
        if found == 0 && !has_source {
            let is_whole = self.paste.contains(Span::new(start, end));
            let points = if expected > 0 || (is_whole && self.renamed.len() > 1) { 2 } else { 1 };
            scales.cite(
                points,
                format!("nothing else around it uses `{}`", self.spelling(self.found)),
            );
        }
        let is_variable = self.use_at(self.kept) == Use::Variable;
        // One rename is thin evidence against a name that the code around still needs.
        scales
            .add(-i32::from(found > 0 && self.renamed.len() == 1 && (is_variable || !has_source)));
        scales.add(-i32::from(found > 2) - i32::from(found > 0 && is_variable && !has_source));
    }
}
