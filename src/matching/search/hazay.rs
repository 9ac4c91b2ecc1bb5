//! Search under renaming in time per location that does not depend on the pattern's length.
//!
//! Each location gets a [`Witness`]. The *maximal stopper* is the earlier location whose witness
//! reaches furthest into the text. Up to there the text is a renaming of the pattern but for O(k)
//! positions, and a table says where the pattern differs from its own shifts. Only those positions
//! need a look, and text beyond the stop is read once. The table is built by the same scan, run on
//! the pattern in groups of shifts that triple in size while their witnesses shrink to a third.
//!
//! A location costs O(k log k), and a matching on O(k) edges if it has between k/2 and k conflicts.
//! The table costs O(km log m) steps. The stopper knows nothing of the text under its holes, so h
//! holes in the pattern turn k into k + h. Holes in the text can hide the conflicts that the table
//! promises, so a location with such holes under it may cost O(m), and so may a shift in the table
//! of a pattern with holes.
//!
//! Hazay, Lewenstein and Sokol, *Approximate parameterized matching* (2007), sections 4 and 5.
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b, x, y] = [0, 1, 2, 3].map(|id| Symbol::new(Class::Name, id));
//! let searcher = Searcher::new(&[a, b, a, b], Options::default().k(1).engine(Engine::Hazay))?;
//! assert_eq!(searcher.find(&[x, y, x, x, x, x]), [0, 1]);
//! # Ok::<(), Error>(())
//! ```

use std::sync::OnceLock;

use super::links::Links;
use super::pattern::Pattern;
use super::witness::{Collector, Conflict, Sides, Witness};
use crate::matching::Symbol;

/// The table keeps this many conflicts, or m if that is more. If that leaves out the large shifts,
/// the scan starts afresh whenever it needs one, which adds only O(k) to a location.
const TABLE_CONFLICTS: usize = 1 << 18;

/// An overlap of at most this many offsets for each conflict sought is quicker read than derived.
const SHORT_OVERLAP: usize = 6;

#[derive(Default)]
pub(super) struct Hazay {
    /// For each shift, the witness of the pattern against itself. Built on first use.
    table: OnceLock<Vec<Witness>>,
}

impl Hazay {
    /// Reports the matches in a chunk, and returns the [`Collector::steps`] that it took.
    pub fn scan(&self, pattern: &Pattern, text: &[Symbol], mut found: impl FnMut(usize)) -> usize {
        let links = Links::of(text);
        let of_pattern = pattern.links.view(&pattern.symbols, 0..pattern.len());
        let hole_from = |start: usize| {
            start + text[start..].iter().take_while(|&&symbol| symbol != Symbol::HOLE).count()
        };
        let mut next_hole = hole_from(0);
        let mut scan = ChunkScan::new(pattern, pattern.k + 1);
        for location in 0..pattern.locations(text.len()) {
            if next_hole < location {
                next_hole = hole_from(location);
            }
            let table = scan.has_long_overlap(location).then(|| {
                self.table
                    .get_or_init(|| self_witnesses(pattern, TABLE_CONFLICTS.max(pattern.len())))
            });
            let table = table.map_or(&[][..], Vec::as_slice);
            if scan.is_ruled_out(location, table, next_hole - location) {
                continue;
            }
            let sides = [of_pattern, links.view(text, location..location + pattern.len())];
            scan.collect(location, &sides, table);
            if scan.collector.is_within(&sides, pattern.k) {
                found(location);
            }
            scan.update_stopper(location, table);
        }
        scan.collector.steps
    }
}

/// Section 5. Two shifts of one group differ by a shift of an earlier group, whose witness is at
/// least three times as large, as Lemma 4.2 needs.
fn self_witnesses(pattern: &Pattern, most_conflicts: usize) -> Vec<Witness> {
    let (length, final_limit) = (pattern.len(), 3 * (pattern.k + 1));
    let shifts = length.min(most_conflicts.div_ceil(final_limit));
    let last_width = 3usize.pow((shifts.max(2) - 1).ilog(3));
    let view = |range| pattern.links.view(&pattern.symbols, range);
    let mut table = vec![Witness { conflicts: Vec::new(), stop: length }];
    while table.len() < shifts {
        let first = table.len();
        let width = 3usize.pow(first.ilog(3));
        let mut scan = ChunkScan::new(pattern, final_limit * (last_width / width));
        for shift in first..shifts.min(first + width) {
            let sides = [view(0..length - shift), view(shift..length)];
            let known = if scan.has_long_overlap(shift) { &table[..] } else { &[] };
            scan.collect(shift, &sides, known);
            let witness = scan.collector.witness.clone();
            scan.update_stopper(shift, known);
            table.push(witness);
        }
    }
    let trimmed = table.iter().map(|witness| witness.prefix(final_limit));
    trimmed.map(|(conflicts, stop)| Witness { conflicts: conflicts.to_vec(), stop }).collect()
}

/// The filter stage of section 4.1. Its methods read the overlap afresh if given an empty table.
struct ChunkScan<'a> {
    holes: &'a [usize],
    /// The number of conflicts at which a witness stops.
    limit: usize,
    collector: Collector,
    stopper: Witness,
    stopper_location: usize,
}

impl<'a> ChunkScan<'a> {
    fn new(pattern: &'a Pattern, limit: usize) -> Self {
        let (collector, stopper) = Default::default();
        ChunkScan { holes: &pattern.holes, limit, collector, stopper, stopper_location: 0 }
    }

    /// How far the stopper's witness reaches past `location`.
    fn overlap(&self, location: usize) -> usize {
        (self.stopper_location + self.stopper.stop).saturating_sub(location)
    }

    fn has_long_overlap(&self, location: usize) -> bool {
        self.overlap(location) > SHORT_OVERLAP * self.limit
    }

    /// The pattern's witness against itself, at the shift from the stopper to `location`.
    fn self_witness<'t>(
        &self,
        location: usize,
        table: &'t [Witness],
    ) -> Option<(&'t [Conflict], usize)> {
        Some(table.get(location - self.stopper_location)?.prefix(3 * self.limit))
    }

    /// Lemma 4.2: the stopper's conflicts can cancel only two thirds of the pattern's own, provided
    /// that all of those lie within the `solid` offsets before the text's next hole.
    fn is_ruled_out(&self, location: usize, table: &[Witness], solid: usize) -> bool {
        self.self_witness(location, table).is_some_and(|(conflicts, stop)| {
            conflicts.len() == 3 * self.limit && stop <= self.overlap(location).min(solid)
        })
    }

    fn collect(&mut self, location: usize, sides: &Sides, table: &[Witness]) {
        self.collector.begin(sides[0].symbols.len());
        if let Some((own, stop)) = self.self_witness(location, table) {
            let shift = location - self.stopper_location;
            let end = stop.min(self.overlap(location));
            let holes = &self.holes[self.holes.partition_point(|&hole| hole < shift)..];
            let holes = holes.iter().copied().take_while(|&hole| hole < shift + end);
            let unknown = offsets(&self.stopper.conflicts).chain(holes);
            let suspects = offsets(own).chain(unknown.filter_map(|at| at.checked_sub(shift)));
            self.collector.skip_to(sides, end, suspects, self.limit);
        }
        self.collector.extend(sides, self.limit);
    }

    /// Uses up the collector's witness.
    fn update_stopper(&mut self, location: usize, table: &[Witness]) {
        let is_beyond_table = !table.is_empty() && location - self.stopper_location >= table.len();
        if is_beyond_table || self.collector.witness.stop >= self.overlap(location) {
            std::mem::swap(&mut self.stopper, &mut self.collector.witness);
            self.stopper_location = location;
        }
    }
}

fn offsets(conflicts: &[Conflict]) -> impl Iterator<Item = usize> {
    let distinct = conflicts.iter().flat_map(|pair| &pair[usize::from(pair[0] == pair[1])..]);
    distinct.map(|&offset| offset as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matching::search::Options;
    use crate::matching::search::tests::{brute_force, near_periodic, random_case};

    #[test]
    fn the_table_equals_reading_every_shift_afresh() {
        let mut rng = fastrand::Rng::with_seed(5);
        for round in 0..120 {
            let alphabet = ["ab", "abc+", "abc1_"][round % 3];
            let (length, rate) = (rng.usize(20..400), rng.usize(10..200));
            let symbols = near_periodic(&mut rng, alphabet, length, rate);
            let Ok(pattern) = Pattern::new(&symbols, Options::default().k(round % 4)) else {
                continue;
            };
            let table = self_witnesses(&pattern, TABLE_CONFLICTS);
            assert_eq!(table.len(), length);
            let mut collector = Collector::default();
            for (shift, witness) in table.iter().enumerate() {
                let sides =
                    [0..length - shift, shift..length].map(|r| pattern.links.view(&symbols, r));
                collector.begin(length);
                collector.extend(&sides, 3 * (pattern.k + 1));
                assert_eq!(witness.conflicts, collector.witness.conflicts);
                assert_eq!(witness.stop, collector.witness.stop);
            }
        }
    }

    #[test]
    fn a_table_without_the_large_shifts_gives_the_same_matches() {
        let mut rng = fastrand::Rng::with_seed(6);
        for _ in 0..300 {
            let (symbols, text, k) = random_case(&mut rng);
            let options = Options::default().k(k);
            let pattern = Pattern::new(&symbols, options).unwrap();
            let hazay = Hazay { table: self_witnesses(&pattern, rng.usize(1..40)).into() };
            let mut found = Vec::new();
            hazay.scan(&pattern, &text, |location| found.push(location));
            assert_eq!(found, brute_force(&symbols, &text, options));
        }
    }

    #[test]
    fn steps_per_location_do_not_grow_with_the_pattern() {
        // Flaws as far apart as the pattern is long keep most locations at or near a match.
        for length in [64, 512, 4096] {
            let mut text: Vec<Symbol> =
                crate::matching::testing::symbols("ab+").into_iter().cycle().take(40_000).collect();
            for flaw in (length / 2..text.len() - 1).step_by(length) {
                text[flaw] = text[flaw + 1];
            }
            let pattern = Pattern::new(&text[..length], Options::default().k(2)).unwrap();
            let mut matches = 0;
            let steps = Hazay::default().scan(&pattern, &text, |_| matches += 1);
            assert!(matches > 5_000, "{matches} matches of {length}");
            assert!(steps < 60 * text.len(), "{steps} steps for {length}");
        }
    }
}
