//! Slides a window over the code, and marks where it is informative: varied, and mostly logic.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Parameters;
use super::parameters::Window;
use crate::corpus::{Corpus, Punctuation, Span};
use crate::find::clones::ngrams::{self, Distinct};
use crate::matching::Class;
use crate::syntax::{Marks, Role};

const TRIGRAM_CELLS: usize = 1 << 11;

/// Counts what a sliding window holds.
pub(super) struct WindowCounter<'a> {
    length: usize,
    parameters: &'a Parameters,
    shapes: Vec<u8>,
    trigram_cells: Vec<u16>,
    kinds: Distinct<256>,
    trigrams: Distinct<TRIGRAM_CELLS>,
}

const INFORMATIVE: u8 = 0;
const UNINFORMATIVE: u8 = u8::MAX;
/// Becomes one of the others once the definition that starts there has been seen whole.
const IF_FUNCTION: u8 = 1;

impl<'a> WindowCounter<'a> {
    pub fn new(length: usize, parameters: &'a Parameters) -> Self {
        let (shapes, trigram_cells) = Default::default();
        let (kinds, trigrams) = (Distinct::new(), Distinct::new());
        WindowCounter { length, parameters, shapes, trigram_cells, kinds, trigrams }
    }

    /// Writes 0 at the start of each informative window, and 255 at the others. Those that would do
    /// if they were pasted verbatim are added to `if_verbatim`.
    pub fn mark_windows(
        &mut self,
        corpus: &Corpus,
        segment: Span,
        starts: &mut [u8],
        if_verbatim: &mut Vec<u32>,
    ) {
        let WindowCounter {
            length,
            parameters,
            ref mut shapes,
            ref mut trigram_cells,
            ref mut kinds,
            ref mut trigrams,
        } = *self;
        let window = &parameters.window;
        let least = |count: usize| parameters.scaled(count, length) as i32;
        let [least_kinds, least_trigrams, least_logic] =
            [window.shapes, window.trigrams, window.logic].map(least);
        let marks = &corpus.marks[segment.range()];
        shapes.clear();
        shapes.extend(corpus.symbols[segment.range()].iter().map(|&s| corpus.alphabet.shape(s)));
        trigram_cells.clear();
        trigram_cells.extend(ngrams::hashed::<3>(shapes, TRIGRAM_CELLS).map(|cell| cell as u16));
        let is_logic = |at: usize| i32::from(marks[at].role() == Role::Logic);

        let (mut kind_count, mut trigram_count, mut logic, mut last_bound) = (0, 0, 0, 0);
        // Data counts in a verbatim window if it stands in a function's body and is made of calls.
        let is_data = |at: usize| i32::from(marks[at].role() == Role::Data);
        let symbols = &corpus.symbols[segment.range()];
        let is_call = |at: usize| {
            let is_opener = || corpus.alphabet.punctuation(symbols[at]) == Punctuation::Opener;
            i32::from(
                is_data(at) == 1 && at > 0 && symbols[at - 1].class() == Class::Name && is_opener(),
            )
        };
        let (mut data, mut calls, mut depth, mut is_in_body) = (0, 0, 0usize, false);
        (*kinds, *trigrams) = (Distinct::new(), Distinct::new());
        for last in 0..marks.len() {
            kind_count += kinds.change(shapes[last].into(), 1);
            (logic, data) = (logic + is_logic(last), data + is_data(last));
            calls += is_call(last);
            is_in_body = depth > 0 && (is_in_body || is_logic(last) == 1);
            if last >= 2 {
                trigram_count += trigrams.change(trigram_cells[last - 2].into(), 1);
            }
            if marks[last].intersects(Marks::DEFINITION_START) {
                (last_bound, depth) = (last, depth + 1);
            }
            if let Some(first) = (last + 1).checked_sub(length) {
                let is_varied = (kind_count >= least_kinds) & (trigram_count >= least_trigrams);
                let is_inside = last_bound <= first;
                starts[first] = if is_varied & is_inside & (logic >= least_logic) {
                    INFORMATIVE
                } else {
                    UNINFORMATIVE
                };
                if marks[first].intersects(Marks::DEFINITION_START) {
                    if is_varied && logic >= least(window.logic_at_definition_start) {
                        starts[first] = INFORMATIVE;
                    } else if trigram_count >= least(window.trigrams_at_function_start) {
                        starts[first] = IF_FUNCTION;
                    }
                } else if (starts[first] == UNINFORMATIVE) & is_inside {
                    let are_calls = is_in_body && calls >= least(window.calls_in_verbatim_data);
                    if (marks[first].intersects(Marks::STATEMENT_START) || is_data(first) == 1)
                        && logic + data * i32::from(are_calls) >= least(window.logic_if_verbatim)
                        && trigram_count >= least(window.trigrams_if_verbatim)
                    {
                        if_verbatim.push((segment.start() + first) as u32);
                    }
                }
                kind_count += kinds.change(shapes[first].into(), -1);
                trigram_count += trigrams.change(trigram_cells[first].into(), -1);
                (logic, data) = (logic - is_logic(first), data - is_data(first));
                calls -= is_call(first);
            }
            if marks[last].intersects(Marks::DEFINITION_END) {
                (last_bound, depth) = (last + 1, depth.saturating_sub(1));
            }
        }
        let mut from = 0;
        while let Some(start) = memchr::memchr(IF_FUNCTION, &starts[from..]).map(|at| from + at) {
            starts[start] = if is_function(&marks[start..], length, window) {
                INFORMATIVE
            } else {
                UNINFORMATIVE
            };
            from = start + 1;
        }
        drop_lead_ins(marks, length, starts);
    }
}

/// A match holds all of each definition that it enters. So where one has an informative window of its own
/// at its start, none that reaches into it is needed. Many functions open alike, and so would these.
fn drop_lead_ins(marks: &[Marks], length: usize, starts: &mut [u8]) {
    let mut open = Vec::new();
    for at in Marks::DEFINITION_BOUND.places_in(marks) {
        open.extend(marks[at].intersects(Marks::DEFINITION_START).then_some(at));
        if marks[at].intersects(Marks::DEFINITION_END)
            && let Some(first) = open.pop()
            && first + length <= at + 1
            && starts[first] == INFORMATIVE
        {
            starts[(first + 1).saturating_sub(length)..first].fill(UNINFORMATIVE);
        }
    }
}

/// Of the windows that count only against a verbatim copy, those that may have a verbatim copy, and hold
/// enough different tokens to be no list of one statement. Sorted.
pub(super) fn repeated(
    corpus: &Corpus,
    starts: Vec<u32>,
    length: usize,
    parameters: &Parameters,
) -> Vec<u32> {
    let length = length.min(parameters.usual_length);
    let head = |start: u32| &corpus.symbols[start as usize..][..length];
    // In halves, as a `u64` would pad each of these from 12 bytes to 16.
    let halves = |hash: u64| [(hash >> 32) as u32, hash as u32];
    let mut keyed: Vec<([u32; 2], u32)> = starts
        .into_par_iter()
        .map(|start| (halves(FxBuildHasher.hash_one(head(start))), start))
        .collect();
    keyed.par_sort_unstable();
    let says_enough = |start: u32| {
        parameters.usual_length * head(start).iter().collect::<FxHashSet<_>>().len()
            >= parameters.window.tokens_if_verbatim * length
    };
    let equal = keyed.par_chunk_by(|a, b| a.0 == b.0);
    let kept = equal.filter(|equal| equal.len() > 1 && says_enough(equal[0].1));
    let mut starts: Vec<u32> = kept.flatten_iter().map(|&(_, start)| start).collect();
    starts.par_sort_unstable();
    starts
}

/// Whether the definition that starts here is long enough, has a body, and is no table.
fn is_function(marks: &[Marks], shortest: usize, window: &Window) -> bool {
    let (mut depth, mut logic, mut data) = (0, 0, 0);
    for (length, token) in (1..).zip(marks) {
        logic += usize::from(token.role() == Role::Logic);
        data += usize::from(token.role() == Role::Data);
        depth += isize::from(token.intersects(Marks::DEFINITION_START))
            - isize::from(token.intersects(Marks::DEFINITION_END));
        if depth == 0 {
            return length >= shortest
                && logic > 0
                && (length <= window.longest_constructor
                    || 100 * data < window.data_percent_of_table * length);
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::find::clones::bounds::cuts;

    #[test]
    fn a_range_that_needs_no_cut_keeps_an_informative_window() {
        let (mut rng, length, mut dropped) = (fastrand::Rng::with_seed(1), 5, 0);
        for _ in 0..300 {
            let (mut marks, mut depth) = ([Marks::empty(); 40], 0);
            for token in &mut marks {
                let (starts, ends) = (rng.u8(..6) == 0, depth > 0 && rng.u8(..5) == 0);
                token.set(Marks::DEFINITION_START, starts);
                token.set(Marks::DEFINITION_END, ends);
                depth += i32::from(starts) - i32::from(ends);
            }
            // As in a scan, a window that holds a start is informative only if it opens with one.
            let may_count = |at: usize| {
                let starts = |token: &Marks| token.intersects(Marks::DEFINITION_START);
                starts(&marks[at]) || !marks[at..].iter().take(length).any(starts)
            };
            let mark = |at| if may_count(at) && rng.bool() { INFORMATIVE } else { UNINFORMATIVE };
            let all = Vec::from_iter((0..marks.len()).map(mark));
            let mut kept = all.clone();
            drop_lead_ins(&marks, length, &mut kept);
            dropped += usize::from(kept != all);
            for end in length..=marks.len() {
                for start in (0..=end - length).filter(|&at| cuts(&marks, &(at..end)).is_empty()) {
                    let has_one =
                        |starts: &[u8]| starts[start..=end - length].contains(&INFORMATIVE);
                    assert_eq!(has_one(&kept), has_one(&all), "{marks:?} {start}..{end}");
                }
            }
        }
        assert!(dropped > 30, "{dropped}");
    }
}
