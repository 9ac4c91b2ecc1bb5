//! Clones in several pieces under one bijection. docs/gaps.md says what is guaranteed.
//!
//! A seed is a few tokens at the start or the end of a statement that match exactly under some
//! renaming. A chain grows from it statement by statement, and is then checked exactly.

mod align;
mod chain;
mod check;
mod parameters;
mod units;

use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::{Detector, Finding, Focus, Match, Member};
use crate::corpus::{File, Span};
use crate::matching::Class;
use crate::matching::join::Index;
use crate::parallel::map_costliest_first;
use crate::progress::Progress;
use crate::syntax::Marks;
pub(crate) use align::align_with_gaps;
use chain::Chainer;
pub(super) use parameters::Parameters;
use units::Units;

#[derive(Clone, Copy)]
struct Seed {
    length: usize,
    ends_statement: bool,
}

/// The pieces of one clone, in order. The side that comes first in the corpus is the left.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Chain(Vec<Match>);

impl Chain {
    fn sides(&self) -> [Span; 2] {
        let (first, last) = (self.0[0].sides(), self.0[self.0.len() - 1].sides());
        [0, 1].map(|side| first[side].hull(last[side]))
    }
}

pub(super) fn find(
    detector: &Detector,
    gapless: &[Match],
    focus: Option<&dyn Focus>,
    progress: &dyn Progress,
) -> Vec<Chain> {
    if detector.settings.max_gap == 0 {
        return Vec::new();
    }
    let mut chains = Vec::new();
    for units in [Units::flat(detector), Units::nesting(detector)] {
        // Code that is a copy from end to end has nothing to gain from a gap.
        let explained = gapless.iter().flat_map(|found| units.within(found.sides()[1]));
        let explained = Span::union(explained.collect());
        for files in detector.corpus.families() {
            chains.extend(find_in_family(detector, &units, files, &explained, focus, progress));
        }
    }
    chains.sort_unstable();
    chains.dedup();
    chains
}

fn find_in_family(
    detector: &Detector,
    units: &Units,
    files: &[File],
    explained: &[Span],
    focus: Option<&dyn Focus>,
    progress: &dyn Progress,
) -> Vec<Chain> {
    let mut swept = detector.files_to_sweep(files, focus);
    swept.retain(|&file| units.within(file).next().is_some());
    if swept.is_empty() {
        return Vec::new();
    }
    let seeding = &detector.parameters.gaps.seeds;
    let lengths = [seeding.long, seeding.short];
    progress.start("gaps", (2 * lengths.len() * swept.len()) as u64);

    let mut by_file: Vec<Vec<Chain>> = vec![Vec::new(); swept.len()];
    for (length, ends_statement) in
        lengths.into_iter().flat_map(|length| [(length, false), (length, true)])
    {
        let seed = Seed { length: detector.scaled(length).max(seeding.shortest), ends_statement };
        let taps: Vec<usize> = (0..seed.length).collect();
        let wanted = |position| {
            seed.fits_at(detector, position)
                && units.around(Span::at(position, seed.length)).is_some()
        };
        let index = detector.index(&taps, files, wanted, focus.map(|_| &swept[..]));
        let is_long = length == seeding.long;
        let sweep = SeedSweep { detector, units, index, seed, is_long, focus };
        let sweep_file = |chainer: &mut Chainer, file: usize| {
            let mut cover = Cover::default();
            cover.add(swept[file].overlapping(explained).iter().copied(), swept[file]);
            by_file[file].iter().for_each(|chain| cover.add(sweep.own_sides(chain), swept[file]));
            progress.advance(1);
            if progress.is_cancelled() {
                Vec::new()
            } else {
                sweep.file(swept[file], cover, chainer)
            }
        };
        let found = map_costliest_first(
            swept.len(),
            |file| swept[file].len() as u64,
            || Chainer::new(detector),
            sweep_file,
        );
        by_file.iter_mut().zip(found).for_each(|(all, found)| all.extend(found));
    }
    by_file.concat()
}

impl Seed {
    fn fits_at(self, detector: &Detector, position: usize) -> bool {
        let marks = &detector.corpus.marks;
        match self.ends_statement {
            true => marks
                .get(position + self.length - 1)
                .is_some_and(|last| last.intersects(Marks::STATEMENT_END)),
            false => marks[position].intersects(Marks::STATEMENT_START),
        }
    }
}

struct SeedSweep<'a> {
    detector: &'a Detector<'a>,
    units: &'a Units,
    index: Index,
    seed: Seed,
    is_long: bool,
    focus: Option<&'a dyn Focus>,
}

impl SeedSweep<'_> {
    /// A full scan finds each clone from its later side.
    fn own_sides(&self, chain: &Chain) -> impl Iterator<Item = Span> + use<> {
        chain.sides().into_iter().skip(usize::from(self.focus.is_none()))
    }

    fn file(&self, file: Span, mut cover: Cover, chainer: &mut Chainer) -> Vec<Chain> {
        let (seeding, mut found) = (&self.detector.parameters.gaps.seeds, Vec::new());
        let mut tried_until: FxHashMap<isize, usize> = FxHashMap::default();
        let may_be_new =
            |unit: &Span| self.focus.is_none_or(|focus| focus.may_be_new_within(*unit));
        for unit in self.units.within(file).filter(may_be_new) {
            for position in unit.start()..=unit.end() - self.seed.length {
                let (candidates, seed) =
                    (self.index.candidates(position), Span::at(position, self.seed.length));
                if candidates.is_empty() || cover.contains(seed) {
                    continue;
                }
                let own = candidates.partition_point(|&candidate| (candidate as usize) < position);
                let later = if self.focus.is_some() { seeding.candidates } else { 0 };
                let near = &candidates
                    [own.saturating_sub(seeding.candidates)..candidates.len().min(own + later)];
                let partners =
                    near.iter().filter_map(|&other| self.partner(seed, unit, other as usize));
                for (other, other_unit) in partners.take(seeding.chains) {
                    let until = tried_until.entry(other as isize - position as isize).or_default();
                    if position < *until {
                        continue;
                    }
                    let mut sides = [(position, unit), (other, other_unit)];
                    sides.sort_unstable();
                    let pieces = chainer.grow(
                        Match::new(sides[0].0, sides[1].0, seed.len()),
                        sides.map(|side| side.1),
                    );
                    let own_side =
                        pieces.iter().map(|piece| piece.sides()[usize::from(other < position)]);
                    *until = own_side
                        .filter(|side| side.overlap(seed) > 0)
                        .map(Span::end)
                        .max()
                        .unwrap_or(seed.end());
                    let is_wanted = |chain: &Chain| {
                        self.focus.is_none_or(|focus| {
                            chain.sides().iter().any(|&side| focus.makes_new(side))
                        })
                    };
                    if let Some(chain) = check::verified(self.detector, pieces) {
                        cover.add(self.own_sides(&chain), file);
                        found.extend(Some(chain).filter(is_wanted));
                        break;
                    }
                }
            }
        }
        found
    }

    /// Short seeds match by chance, so one needs a further sign that the noise rules could pass
    /// its chain: most of its names in common, or the same place in a function much like its own.
    fn partner(&self, seed: Span, unit: Span, other: usize) -> Option<(usize, Span)> {
        let Detector { corpus, settings, .. } = self.detector;
        let seeding = &self.detector.parameters.gaps.seeds;
        let other_seed = Span::at(other, seed.len());
        let other_number = self
            .units
            .around(other_seed)
            .filter(|_| seed.start().abs_diff(other) >= self.detector.min_len())?;
        let other_unit = self.units.span(other_number);
        let is_aligned = || {
            let before = (seed.start() - unit.start()).abs_diff(other - other_unit.start());
            let after = (unit.end() - seed.end()).abs_diff(other_unit.end() - other_seed.end());
            before + after <= 2 * settings.max_gap as usize
                && 100 * (before + after)
                    <= seeding.displacement_percent * unit.len().max(other_unit.len())
                && self.units.around(seed).is_some_and(|number| {
                    self.units.are_alike([number, other_number], seeding.alike_percent)
                })
        };
        let keeps_names = || {
            let pairs =
                corpus.symbols[seed.range()].iter().zip(&corpus.symbols[other_seed.range()]);
            let names = pairs.filter(|(a, _)| a.class() == Class::Name);
            let (all, kept) =
                names.fold((0, 0), |(all, kept), (a, b)| (all + 1, kept + usize::from(a == b)));
            100 * kept >= seeding.kept_names_percent * all
        };
        (self.is_long || settings.raw || is_aligned() || keeps_names())
            .then_some((other, other_unit))
    }
}

/// Adds each chain to the group that has its left side as reference, or as a group of its own.
pub(super) fn add_to(findings: &mut Vec<Finding>, chains: Vec<Chain>, as_pairs: bool) {
    if chains.is_empty() {
        return;
    }
    let mut by_reference: FxHashMap<Span, usize> = FxHashMap::default();
    if as_pairs {
        drop_pieces_of(findings, &chains);
    } else {
        by_reference.extend(
            findings.iter().enumerate().map(|(index, finding)| (finding.reference.span, index)),
        );
    }
    for chain in chains {
        let [reference, copy] = chain.sides();
        let copy = Member { pieces: chain.0, ..Member::at(copy) };
        match by_reference.get(&reference).map(|&index| &mut findings[index].copies) {
            Some(copies) => {
                let place = copies.partition_point(|other| other.span.end() <= copy.span.start());
                if copies.get(place).is_none_or(|next| next.span.overlap(copy.span) == 0) {
                    copies.insert(place, copy);
                }
            }
            None => {
                by_reference.extend((!as_pairs).then_some((reference, findings.len())));
                findings.push(Finding { reference: Member::at(reference), copies: vec![copy] });
            }
        }
    }
}

/// Drops the pairs that lie inside a chain on both sides. The chains are sorted.
fn drop_pieces_of(pairs: &mut Vec<Finding>, chains: &[Chain]) {
    let sides: Vec<[Span; 2]> = chains.iter().map(Chain::sides).collect();
    let longest = sides.iter().map(|[left, _]| left.len()).max().unwrap_or(0);
    pairs.retain(|pair| {
        let (left, right) = (pair.reference.span, pair.copies[0].span);
        let earlier =
            sides[..sides.partition_point(|[chain, _]| chain.start() <= left.start())].iter().rev();
        let mut near = earlier.take_while(|[chain, _]| chain.start() + longest >= left.end());
        !near.any(|chain| chain[0].contains(left) && chain[1].contains(right))
    });
}
