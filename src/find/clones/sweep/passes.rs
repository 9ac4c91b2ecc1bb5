//! Which windows each pass of a sweep joins.
//!
//! Windows shorter than the usual length match by chance so often that even rejecting them one by one
//! is slow. But the noise rules ask more of a match that short. So one pass finds the longer matches
//! with windows of the usual length, and another the shorter ones among candidates that keep names.

use std::ops::Range;

use rayon::prelude::*;

use crate::find::clones::Detector;
use crate::matching::Class;
use crate::matching::join::{PADDING, Seeds, around};
use crate::matching::vector::{Kernel, Lanes, prefetch};
use crate::syntax::Marks;

pub(super) struct Pass {
    pub seeds: Seeds,
    sought: Sought,
}

enum Sought {
    All,
    Long,
    /// With a byte of each name's hash, and 0 for other symbols, between paddings.
    Short(Vec<u8>),
}

impl Pass {
    pub fn plan(detector: &Detector, windows: usize) -> Vec<Pass> {
        let pass = |length: usize, sought| Pass {
            seeds: Seeds::choose(length, detector.k(), windows),
            sought,
        };
        if detector.settings.raw || detector.min_len() >= detector.noise().usual_length {
            return vec![pass(detector.min_len(), Sought::All)];
        }
        let corpus = detector.corpus;
        let mut names = vec![0; corpus.symbols.len() + 2 * PADDING];
        (&mut names[PADDING..], &corpus.symbols).into_par_iter().for_each(|(byte, &symbol)| {
            *byte = if symbol.class() == Class::Name {
                (corpus.alphabet.hash(symbol) as u8).max(1)
            } else {
                0
            };
        });
        vec![
            pass(detector.noise().usual_length, Sought::Long),
            pass(detector.min_len(), Sought::Short(names)),
        ]
    }

    /// How far into one of this pass's windows an informative one may start.
    fn leeway(&self, detector: &Detector) -> usize {
        if matches!(self.sought, Sought::Long) {
            detector.noise().usual_length - detector.min_len()
        } else {
            0
        }
    }

    #[inline]
    pub fn has_seed_at(&self, detector: &Detector, position: usize) -> bool {
        let leeway = self.leeway(detector);
        detector.windows.follows_informative(position + leeway, self.seeds.slack + leeway)
    }

    #[inline]
    pub fn has_window_at(&self, detector: &Detector, start: usize) -> bool {
        let leeway = self.leeway(detector);
        detector.windows.follows_informative(start + leeway, leeway)
    }

    /// The candidates that are worth probing. `kept` is room for them.
    pub fn sift<'a>(
        &self,
        detector: &Detector,
        position: usize,
        candidates: &'a [u32],
        kept: &'a mut Vec<u32>,
    ) -> &'a [u32] {
        let Sought::Short(names) = &self.sought else { return candidates };
        let slack = self.seeds.slack;
        if slack + detector.min_len() >= PADDING {
            return candidates;
        }
        let starts = (position.saturating_sub(slack)..=position)
            .filter(|&start| detector.windows.follows_informative(start, 0));
        let names_in = |start: usize| {
            names[PADDING + start..][..detector.min_len()].iter().filter(|&&byte| byte != 0).count()
        };
        let fewest = starts.clone().map(names_in).min().unwrap_or(0);
        let needed =
            (fewest * detector.noise().kept_names.percent_in_short_match).div_ceil(100) as u32;
        let definition = starts
            .filter(|&start| detector.corpus.marks[start].intersects(Marks::DEFINITION_START))
            .map(|start| position - start);
        let before_seed = definition.fold(None, |hull: Option<Range<usize>>, before| {
            Some(before..hull.map_or(before + 1, |hull| hull.end))
        });
        kept.clear();
        detector.text.isa.run(Sift {
            detector,
            names,
            slack,
            position,
            needed,
            definitions: before_seed.unwrap_or_default(),
            candidates,
            kept,
        });
        kept
    }
}

struct Sift<'a> {
    detector: &'a Detector<'a>,
    names: &'a [u8],
    slack: usize,
    position: usize,
    /// The names that the window around the seed with fewest of them has to keep.
    needed: u32,
    /// How far before the seed a definition may start; a whole one need keep no names.
    definitions: Range<usize>,
    candidates: &'a [u32],
    kept: &'a mut Vec<u32>,
}

impl Kernel for Sift<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, lanes: impl Lanes) {
        let Sift { detector, names, slack, position, needed, definitions, candidates, kept } = self;
        let own = around(names, position, slack);
        let own_names =
            lanes.differing(own, &[0; 64]) & !(u64::MAX << (slack + detector.min_len()));
        for (index, &candidate) in candidates.iter().enumerate() {
            prefetch(names, PADDING + candidates.get(index + 8).map_or(0, |&ahead| ahead as usize));
            let starts_definition = |before: usize| {
                (candidate as usize).checked_sub(before).is_some_and(|start| {
                    detector.corpus.marks[start].intersects(Marks::DEFINITION_START)
                })
            };
            if (own_names & !lanes.differing(own, around(names, candidate as usize, slack)))
                .count_ones()
                >= needed
                || definitions.clone().any(starts_definition)
            {
                kept.push(candidate);
            }
        }
    }
}
