//! Where the sides of a mirror differ by more than their dialects.

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::dialect::Dialect;
use super::locator::Locator;
use super::mirrors::Side;
use super::pairing::Pairing;
use crate::align::Alignment;
use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, Span};

/// A function of the first side, and its counterpart. Either may be missing.
pub(crate) struct Drifted {
    pub sides: [Option<Span>; 2],
    /// Without what the sides always write differently.
    pub alignment: Alignment,
}

/// Each further side is held against the first. Also counts the functions that are in step.
pub(crate) fn drift(corpus: &Corpus, zones: &Zones, table: usize) -> (Vec<Drifted>, usize) {
    let files = zones.files_of(table).map(|(file, side)| (side, &corpus.files[file.0]));
    let sides = Vec::from_iter(Side::all(corpus, files).into_iter().map(|(_, side)| side));
    let (mut drifted, mut in_step) = (Vec::new(), 0);
    let alone = |sides| Drifted { sides, alignment: Alignment::default() };
    for other in sides.iter().skip(1) {
        let paired = |own| Some(Pairing::of_files(own, sides[0].counterpart(own, other)?));
        let pairings: Vec<_> =
            Vec::from_iter(sides[0].files()).into_par_iter().filter_map(paired).collect();
        let dialect = &Dialect::of(&Vec::from_iter(&pairings));
        let paired = FxHashSet::from_iter(
            pairings.iter().flat_map(|it| [it.source.span(), it.target.span()]),
        );
        let single =
            sides[0].files().chain(other.files()).filter(|it| !paired.contains(&it.span()));
        drifted.extend(single.map(|file| alone([Some(file.span()), None])));
        for pairing in &pairings {
            for (number, own) in
                pairing.parts.iter().enumerate().filter(|(_, part)| part.is_function)
            {
                let Some(other) = pairing.partner_of(number) else {
                    drifted.push(alone([Some(own.span), None]));
                    continue;
                };
                let alignment = differences(Locator { pairing, dialect }, [own.span, other.span]);
                if alignment.gaps.is_empty() && alignment.mismatches.is_empty() {
                    in_step += 1;
                } else {
                    drifted.push(Drifted { sides: [own.span, other.span].map(Some), alignment });
                }
            }
            let paired = FxHashSet::from_iter(pairing.partners.iter().flatten());
            let others = pairing.target_parts.iter().enumerate();
            let unpaired =
                others.filter(|(number, part)| part.is_function && !paired.contains(number));
            drifted.extend(unpaired.map(|(_, part)| alone([None, Some(part.span)])));
        }
    }
    (drifted, in_step)
}

fn differences(locator: Locator, functions: [Span; 2]) -> Alignment {
    let (pairing, sides) = (locator.pairing, [locator.pairing.source, locator.pairing.target]);
    let facing =
        Vec::from_iter(functions[0].range().filter_map(|at| Some([at, pairing.face(at)?])));
    let mismatches = facing.iter().positions(|&[own, _]| !locator.is_shared(own)).collect();
    let starts = std::iter::once(functions.map(Span::start))
        .chain(facing.iter().map(|pair| pair.map(|at| at + 1)));
    let ends = facing.iter().copied().chain([functions.map(Span::end)]);
    let gaps =
        starts.zip(ends).map(|(start, end)| [0, 1].map(|side| Span::new(start[side], end[side])));
    let differs = |gap: &[Span; 2]| {
        (0..2).any(|side| locator.compared(sides[side], gap[side]).next().is_some())
    };
    let mut gaps = Vec::from_iter(gaps.filter(differs));
    // A block that one side opens has an end too, which need not be told.
    let has_text =
        |gap: &[Span; 2]| (0..2).any(|side| gap[side].range().any(|at| sides[side].is_written(at)));
    if gaps.iter().any(has_text) {
        gaps.retain(has_text);
    }
    Alignment { is_moved: vec![false; gaps.len()], facing, mismatches, gaps, bijection: Vec::new() }
}
