//! Judges two functions as a whole: by how much of both lines up, and by the names that they share.
//!
//! The noise rules put a price on each difference, which a function with many small edits cannot pay.

use rustc_hash::FxHashMap;

use super::check::{is_clone, trimmed};
use super::{Chain, pieces};
use crate::align::{Aligner, between, compared, gap, length, positions, sides};
use crate::corpus::{Corpus, Span};
use crate::find::clones::bounds::Bounds;
use crate::find::clones::noise::Side;
use crate::find::clones::{Detector, Match};
use crate::matching::{Class, Comparison, Symbol};
use crate::syntax::{Role, Use};

/// What has been learnt of the functions that one file's seeds lie in.
pub(super) struct Judge<'a> {
    detector: &'a Detector<'a>,
    /// For each function: its calls, members, types and strings, sorted. Unlike variables, those are not
    /// an author's to choose. Their rarity in the tree is left out, as a third file must not sway a verdict.
    vocabularies: FxHashMap<Span, Vec<Symbol>>,
    /// How many more times a pair may be lined up.
    tries_left: FxHashMap<[Span; 2], u8>,
}

/// An interface dictates a signature, so only what follows it counts.
fn body(corpus: &Corpus, function: Span) -> Span {
    let start = function.range().find(|&at| corpus.marks[at].role() == Role::Logic);
    Span::new(start.unwrap_or(function.end()), function.end())
}

fn reaches(part: usize, percent: usize, whole: usize) -> bool {
    100 * part >= percent * whole
}

fn shorter_and_longer([a, b]: [Span; 2]) -> [usize; 2] {
    [a.len().min(b.len()), a.len().max(b.len())]
}

impl<'a> Judge<'a> {
    pub fn new(detector: &'a Detector<'a>) -> Self {
        Judge { detector, vocabularies: FxHashMap::default(), tries_left: FxHashMap::default() }
    }

    /// The chain through all of the two functions around a seed, if they are copies and the `known` chains
    /// do not say so. `grown` is what the aligner grew last.
    pub fn whole(
        &mut self,
        aligner: &Aligner,
        seed: Match,
        grown: &[Match],
        known: &[Chain],
    ) -> Option<Chain> {
        let (detector, limits) = (self.detector, &self.detector.parameters.gaps.functions);
        (!detector.settings.raw && length(grown) >= detector.scaled(limits.shortest_grown))
            .then_some(())?;
        let functions = self.around(seed)?;
        let (inside, [shorter, _]) =
            (pieces::within(grown, functions), shorter_and_longer(functions));
        let covers = |(side, function): (Span, Span)| {
            reaches(side.overlap(function), limits.told_percent, function.len())
        };
        let is_told = |chain: &Chain| chain.sides().into_iter().zip(functions).all(covers);
        if !reaches(length(&inside), limits.grown_percent, shorter)
            || length(&inside) + limits.longest_rest < shorter
            || known.iter().any(is_told)
        {
            return None;
        }
        let shares_vocabulary = self.share_vocabulary(functions);
        (shares_vocabulary || self.is_renamed_throughout(&inside)).then_some(())?;
        let tries = self.tries_left.entry(functions).or_insert(limits.tries);
        *tries = tries.checked_sub(1)?;

        let (pieces, comparison) =
            self.settled(aligner.complete(&aligner.refine(&inside), functions))?;
        let is_sound = |side: &Span| {
            Bounds::new(detector.corpus, [0; 2]).cuts(&side.range()).is_empty()
                && side.range().any(|at| detector.windows.is_informative(at))
        };
        let is_copy = is_clone(detector, &pieces, &comparison)
            && sides(&pieces).iter().all(is_sound)
            && (shares_vocabulary && self.is_edited(&pieces, &comparison, functions)
                || self.is_disguised(&pieces, &comparison, functions));
        is_copy.then(|| {
            self.tries_left.insert(functions, 0);
            Chain(pieces)
        })
    }

    /// The innermost definitions of a clone's length that hold the two sides of a seed.
    fn around(&self, seed: Match) -> Option<[Span; 2]> {
        let Detector { corpus, windows, parameters, .. } = self.detector;
        let [left, right] = seed.sides().map(|side| {
            let mut around = corpus.definitions_around(side.start().midpoint(side.end()));
            let function = around.find(|one| one.span.len() >= self.detector.min_len())?.span;
            windows.segment_at(function.start())?.contains(function).then_some(function)
        });
        let functions = [left?, right?];
        let [shorter, longer] = shorter_and_longer(functions);
        let may_cover = reaches(shorter, parameters.gaps.functions.disguised.of_longer, longer);
        (may_cover && functions[0].end() <= functions[1].start()).then_some(functions)
    }

    fn share_vocabulary(&mut self, functions: [Span; 2]) -> bool {
        let corpus = self.detector.corpus;
        let is_telling = |&at: &usize| match corpus.symbols[at].class() {
            Class::Name => corpus.use_at(at) != Use::Variable,
            class => class == Class::String,
        };
        for function in functions {
            self.vocabularies.entry(function).or_insert_with(|| {
                let telling = body(corpus, function).range().filter(is_telling);
                let mut symbols = Vec::from_iter(telling.map(|at| corpus.symbols[at]));
                symbols.sort_unstable_by_key(|symbol| symbol.id());
                symbols.dedup();
                symbols
            });
        }
        let [left, right] = functions.map(|function| &self.vocabularies[&function]);
        let is_shared =
            |symbol: &&Symbol| right.binary_search_by_key(&symbol.id(), |own| own.id()).is_ok();
        let percent = self.detector.parameters.gaps.functions.edited.vocabulary_percent;
        reaches(left.iter().filter(is_shared).count(), percent, left.len().min(right.len()))
    }

    /// How many uses of names and literals are spelt the same on both sides, and how many there are.
    fn kept(&self, pieces: &[Match], counts: impl Fn(Symbol) -> bool) -> [usize; 2] {
        let symbols = &self.detector.corpus.symbols;
        let pairs =
            positions(pieces, 0).zip(positions(pieces, 1)).filter(|&(at, _)| counts(symbols[at]));
        pairs.fold([0, 0], |[kept, all], (a, b)| {
            [kept + usize::from(symbols[a] == symbols[b]), all + 1]
        })
    }

    fn is_renamed_throughout(&self, pieces: &[Match]) -> bool {
        let [kept, all] = self.kept(pieces, |symbol| symbol.class() == Class::Name);
        100 * kept <= self.detector.parameters.gaps.functions.disguised.kept_percent * all
    }

    /// The longest part that has no wide gap, with at most k mismatches in each piece.
    fn settled(&self, mut pieces: Vec<Match>) -> Option<(Vec<Match>, Comparison)> {
        let detector = self.detector;
        loop {
            let is_close =
                |&a: &Match, &b: &Match| gap(&[a, b]) <= detector.settings.max_gap as usize;
            let longest = pieces.chunk_by(is_close).max_by_key(|part| length(part))?;
            let kept = Some(trimmed(detector, longest.to_vec()))
                .filter(|kept| length(kept) >= detector.min_len())?;
            let comparison = compared(&kept, detector.text.symbols);
            let mended = pieces::split_at_mismatches(&kept, &comparison.mismatches, detector.k());
            if std::mem::replace(&mut pieces, mended) == pieces {
                return Some((pieces, comparison));
            }
        }
    }

    fn is_edited(&self, pieces: &[Match], comparison: &Comparison, functions: [Span; 2]) -> bool {
        let (detector, limits) = (self.detector, &self.detector.parameters.gaps.functions.edited);
        let bodies = functions.map(|function| body(detector.corpus, function));
        let (inside, [shorter, longer]) =
            (pieces::within(pieces, bodies), shorter_and_longer(bodies));
        let (matched, [kept, parameters]) =
            (length(&inside), self.kept(&inside, Symbol::is_parameter));
        let side = Side::measure(detector.corpus, positions(pieces, 0));
        let for_length = length(pieces) / limits.tokens_per_literal;
        matched >= detector.scaled(limits.shortest_body)
            && reaches(matched, limits.of_shorter, shorter)
            && reaches(matched, limits.of_longer, longer)
            && reaches(kept, limits.kept_percent, parameters)
            && reaches(side.logic, limits.logic_percent, matched)
            && side.variety >= detector.scaled(limits.variety)
            && self.broken_renames(pieces, comparison) <= limits.broken_renames + for_length
            && changed_literals(comparison) <= limits.literals + for_length
    }

    /// The names that face another than their partner.
    fn broken_renames(&self, pieces: &[Match], comparison: &Comparison) -> usize {
        let symbols = self.detector.text.symbols;
        let facing = Vec::from_iter(positions(pieces, 0).zip(positions(pieces, 1)));
        let even_gaps =
            pieces.windows(2).map(between).filter(|[left, right]| left.len() == right.len());
        let in_gaps = even_gaps.flat_map(|[left, right]| left.range().zip(right.range()));
        let differing = comparison.mismatches.iter().map(|&index| facing[index]).chain(in_gaps);
        differing.filter(|&(a, b)| symbols[a].can_rename_to(symbols[b])).count()
    }

    fn is_disguised(
        &self,
        pieces: &[Match],
        comparison: &Comparison,
        functions: [Span; 2],
    ) -> bool {
        let (detector, limits) =
            (self.detector, &self.detector.parameters.gaps.functions.disguised);
        let (matched, [shorter, longer]) =
            (length(pieces) - comparison.distance(), shorter_and_longer(functions));
        let side = Side::measure(detector.corpus, positions(pieces, 0));
        let names = comparison.bijection.iter().filter(|(from, _)| from.class() == Class::Name);
        self.is_renamed_throughout(pieces)
            && matched >= detector.scaled(limits.shortest)
            && reaches(matched, limits.of_shorter, shorter)
            && reaches(matched, limits.of_longer, longer)
            && comparison.distance() + pieces.len() - 1 <= limits.edits
            && side.logic > 0
            && side.whole_variety >= detector.scaled(detector.noise().shared.if_renamed)
            && side.whole_variety >= names.count() + changed_literals(comparison)
    }
}

fn changed_literals(comparison: &Comparison) -> usize {
    let changed = comparison.bijection.iter().filter(|(from, to)| from != to);
    changed.filter(|(from, _)| from.class() != Class::Name).count()
}
