//! Search for exact names with k mismatches and don't-cares.
//!
//! Choose the 2k positions of the pattern whose symbols are rarest in the text, and *mark*, for
//! each occurrence of such a symbol, the location that it supports. A match needs k marks, so few
//! locations remain to be verified by kangaroo jumps. If 2k positions would make too many marks,
//! the pattern has few frequent symbols, and one convolution for each counts all matches exactly.
//!
//! An *island* is a maximal stretch of the pattern without holes. With q of them, verifying by
//! islands gives O(n √((q + k) log m)). Verifying by *sections* of several islands first finds
//! where each section matches exactly, and jumps only through the others, which gives
//! O(n ∛(qk log² m) + n √(k log m)). The paper's sum of fourth powers for that test would outgrow
//! an `f64`, so it is done bit by bit, at a further factor of log s for s distinct symbols. A hole
//! in the text costs a mark for each chosen position, and a jump in each verification over it.
//!
//! Nicolae and Rajasekaran, *On pattern matching with k mismatches and few don't cares* (2016).
//!
//! ```
//! # use clonefind::matching::{Class, Symbol, search::*};
//! let [a, b, c] = [0, 1, 2].map(|id| Symbol::new(Class::Name, id));
//! let options = Options::default().names(Names::Exact).k(1).engine(Engine::Islands);
//! let searcher = Searcher::new(&[a, b, Symbol::HOLE, c], options)?;
//! assert_eq!(searcher.find(&[c, a, b, b, a, c]), [1, 2]);
//! # Ok::<(), Error>(())
//! ```

use std::ops::Range;
use std::sync::OnceLock;

use super::bitwise;
use super::kangaroo::{Kangaroo, SuffixIndex};
use super::letters::{FIRST, HOLE};
use super::pattern::Pattern;
use crate::matching::convolution::{Signal, correlate};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verifier {
    Islands,
    Sections,
}

/// What Algorithm 3 decides from the frequencies of the letters in a text.
pub(super) struct Plan<'a> {
    /// For each letter, the positions of the pattern to mark with.
    chosen: Vec<&'a [u32]>,
    pub marks: usize,
    /// The letters to convolve. Without any, the marks are a filter and what passes is verified.
    pub frequent: Vec<u32>,
    /// The marks and convolved matches that a location needs.
    pub needed: usize,
}

pub(super) struct Nicolae {
    /// For each letter, its positions in the pattern.
    positions: Vec<Vec<u32>>,
    /// Built on first use.
    index: OnceLock<SuffixIndex>,
}

impl Nicolae {
    pub fn new(pattern: &Pattern) -> Nicolae {
        Nicolae { positions: pattern.positions_by_letter(), index: OnceLock::new() }
    }

    /// Reports the matches in a chunk of letters, and returns the [`Kangaroo::steps`] taken.
    pub fn scan(
        &self,
        pattern: &Pattern,
        text: &[u32],
        verifier: Verifier,
        found: impl FnMut(usize),
    ) -> usize {
        let plan = self.plan(pattern, text, verifier);
        let (all, mut chosen) = (plan.chosen.concat(), plan.chosen.clone());
        chosen[HOLE as usize] = &all;
        let mut counts = vec![0; pattern.locations(text.len())];
        mark(&chosen, text, &mut counts);
        if !plan.frequent.is_empty() {
            let is_letter = |plane: usize, letter: u32| i8::from(letter == plan.frequent[plane]);
            let matches_letter =
                |plane, letter| is_letter(plane, letter) | i8::from(letter == HOLE);
            let convolved = correlate(
                &Signal { letters: &pattern.letters, value: is_letter },
                &Signal { letters: text, value: matches_letter },
                plan.frequent.len(),
            );
            counts.iter_mut().zip(convolved).for_each(|(count, more)| *count += more as u32);
        }
        let mut passed: Vec<usize> =
            (0..counts.len()).filter(|&at| counts[at] as usize >= plan.needed).collect();
        let mut steps = 0;
        if plan.needs_verifying(pattern) {
            steps = self.verify(pattern, text, verifier, &mut passed);
        }
        passed.into_iter().for_each(found);
        steps
    }

    pub fn plan(&self, pattern: &Pattern, text: &[u32], verifier: Verifier) -> Plan<'_> {
        let mut frequency = vec![0; self.positions.len()];
        for &letter in text {
            frequency[letter as usize] += 1;
        }
        let mut rarest: Vec<usize> = (FIRST as usize..frequency.len()).collect();
        rarest.sort_by_key(|&letter| frequency[letter]);

        // The paper's 2k positions would filter nothing at k = 0.
        let (k, wanted) = (pattern.k, (2 * pattern.k).max(1));
        let jumps = jumps_per_verification(pattern, verifier) as f64;
        let budget = text.len() as f64 * k.max(1) as f64 * (log_length(pattern) / jumps).sqrt();
        let mut chosen = vec![&[][..]; frequency.len()];
        let (mut count, mut marks) = (0, 0);
        for (rank, &letter) in rarest.iter().enumerate() {
            let taken = self.positions[letter].len().min(wanted - count);
            if (marks + taken * frequency[letter]) as f64 > budget {
                // This letter is convolved whole: marking some of it would count those twice.
                let frequent = rarest[rank..].iter().map(|&letter| letter as u32).collect();
                return Plan { chosen, marks, frequent, needed: pattern.solid_len() - k };
            }
            chosen[letter] = &self.positions[letter][..taken];
            count += taken;
            marks += taken * frequency[letter];
        }
        Plan { chosen, marks, frequent: Vec::new(), needed: count - k }
    }

    /// Keeps the true matches, and returns the steps taken.
    fn verify(
        &self,
        pattern: &Pattern,
        text: &[u32],
        verifier: Verifier,
        found: &mut Vec<usize>,
    ) -> usize {
        let (Some(&first), Some(&last)) = (found.first(), found.last()) else { return 0 };
        let index = self.index.get_or_init(|| SuffixIndex::new(&pattern.letters));
        let mut kangaroo = Kangaroo::new(index, &pattern.letters, text);
        if verifier == Verifier::Islands {
            found.retain(|&at| kangaroo.spend(at, &pattern.islands, pattern.k).is_some());
            return kangaroo.steps();
        }
        let with_exact_matches = |islands| {
            let Range { start, end } = span(islands);
            let (section, under) = (&pattern.letters[start..end], &text[first + start..last + end]);
            (islands, bitwise::matches(section, under, pattern.alphabet.size()))
        };
        let sections: Vec<_> = sections(pattern).map(with_exact_matches).collect();
        found.retain(|&at| {
            let mut inexact = sections.iter().filter(|(_, matches)| !matches[at - first]);
            inexact.clone().count() <= pattern.k
                && inexact
                    .try_fold(pattern.k, |budget, (islands, _)| kangaroo.spend(at, islands, budget))
                    .is_some()
        });
        kangaroo.steps()
    }
}

impl Plan<'_> {
    /// False if the counts cover the whole pattern.
    pub fn needs_verifying(&self, pattern: &Pattern) -> bool {
        self.needed + pattern.k < pattern.solid_len()
    }
}

/// Algorithm 1: adds to each location's count how many of the positions chosen for each letter match.
pub(super) fn mark(chosen: &[impl AsRef<[u32]>], text: &[u32], marks: &mut [u32]) {
    for (at, &letter) in text.iter().enumerate() {
        for &position in chosen[letter as usize].as_ref() {
            if let Some(count) = marks.get_mut(at.wrapping_sub(position as usize)) {
                *count += 1;
            }
        }
    }
}

fn log_length(pattern: &Pattern) -> f64 {
    (pattern.len() as f64).log2().max(1.0)
}

/// The islands in ∛(kq / log m) groups, the number that section 2.4 finds best.
pub(super) fn sections(pattern: &Pattern) -> std::slice::Chunks<'_, Range<usize>> {
    let islands = pattern.islands.len();
    let count = (pattern.k as f64 * islands as f64 / log_length(pattern)).cbrt().ceil().max(1.0);
    pattern.islands.chunks(islands.div_ceil(count as usize))
}

pub(super) fn span(islands: &[Range<usize>]) -> Range<usize> {
    islands[0].start..islands[islands.len() - 1].end
}

/// The paper's V.
pub(super) fn jumps_per_verification(pattern: &Pattern, verifier: Verifier) -> usize {
    let (k, islands, sections) = (pattern.k, pattern.islands.len(), sections(pattern).len());
    match verifier {
        Verifier::Islands => islands + k,
        Verifier::Sections => sections + k + k.min(sections) * islands.div_ceil(sections),
    }
}
