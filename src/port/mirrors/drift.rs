//! Where the sides of a mirror differ by more than their dialects.

use itertools::Itertools;
use rayon::prelude::*;

use super::sides::{counterpart, sides};
use crate::align::Alignment;
use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, File, Span};
use crate::port::counterparts::{Correspondence, Dialect, Places};
use crate::port::patch::is_written;

/// A function of the first side, and its counterpart. Either may be missing.
pub(crate) struct Drifted {
    pub sides: [Option<Span>; 2],
    /// Without what the sides always write differently.
    pub alignment: Alignment,
}

/// Each further side is held against the first. Also counts the functions that are in step.
pub(crate) fn drift<'a>(corpus: &'a Corpus, zones: &Zones, table: usize) -> (Vec<Drifted>, usize) {
    let (sides, mut drifted, mut in_step) = (sides(corpus, zones, table), Vec::new(), 0);
    let alone = |sides| Drifted { sides, alignment: Alignment::default() };
    for others in sides.iter().skip(1) {
        let paired = |&file: &&'a File| {
            let other = counterpart(corpus, file, [&sides[0], others])?;
            Some(Correspondence::of([corpus; 2], [file, other]))
        };
        let pairs: Vec<Correspondence> = sides[0].par_iter().filter_map(paired).collect();
        let dialect = &Dialect::of(&Vec::from_iter(&pairs));
        for pair in &pairs {
            let functions = |side: usize| {
                pair.parts[side].iter().enumerate().filter(|(_, part)| part.owner.is_some())
            };
            for (number, own) in functions(0) {
                let Some(other) = pair.partner_of(number) else {
                    drifted.push(alone([Some(own.span), None]));
                    continue;
                };
                let alignment = differences(&Places { pair, dialect }, [own.span, other.span]);
                if alignment.gaps.is_empty() && alignment.mismatches.is_empty() {
                    in_step += 1;
                } else {
                    drifted.push(Drifted { sides: [own.span, other.span].map(Some), alignment });
                }
            }
            let unpaired =
                functions(1).filter(|(number, _)| !pair.partners.contains(&Some(*number)));
            drifted.extend(unpaired.map(|(_, part)| alone([None, Some(part.span)])));
        }
    }
    (drifted, in_step)
}

fn differences(places: &Places, functions: [Span; 2]) -> Alignment {
    let pair = places.pair;
    let facing = Vec::from_iter(functions[0].range().filter_map(|at| Some([at, pair.face(at)?])));
    let mismatches = facing.iter().positions(|&[own, _]| !places.is_shared(own)).collect();
    let starts = std::iter::once(functions.map(Span::start))
        .chain(facing.iter().map(|pair| pair.map(|at| at + 1)));
    let ends = facing.iter().copied().chain([functions.map(Span::end)]);
    let gap = |(start, end): ([usize; 2], [usize; 2])| {
        [0, 1].map(|side| Span::new(start[side], end[side]))
    };
    let differs =
        |gap: &[Span; 2]| (0..2).any(|side| places.compared(side, gap[side]).next().is_some());
    let mut gaps = Vec::from_iter(starts.zip(ends).map(gap).filter(differs));
    // A block that one side opens has an end too, which need not be told.
    let has_text = |gap: &[Span; 2]| {
        (0..2).any(|side| gap[side].range().any(|at| is_written(pair.files[side], at)))
    };
    if gaps.iter().any(has_text) {
        gaps.retain(has_text);
    }
    Alignment { is_moved: vec![false; gaps.len()], facing, mismatches, gaps, bijection: Vec::new() }
}
