//! Whether a window has enough variety and logic to be the heart of a clone. docs/noise.md gives
//! the rule.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::worth::{self, USUAL_LENGTH};
use crate::corpus::{Corpus, Span};
use crate::token::{Marks, Role};

const TRIGRAM_CELLS: usize = 1 << 11;
/// A function longer than this that is nine tenths data is a table.
const LONGEST_CONSTRUCTOR: usize = 200;
/// The different tokens that a plain window of 40 needs.
const TOKENS_IF_VERBATIM: usize = 14;

/// Counts what a sliding window holds.
pub(super) struct Substance {
    length: usize,
    least: Least,
    shapes: Vec<u8>,
    trigram_cells: Vec<u16>,
    kinds: Distinct<256>,
    trigrams: Distinct<TRIGRAM_CELLS>,
}

#[derive(Clone, Copy)]
struct Least {
    kinds: i32,
    trigrams: i32,
    logic: i32,
    logic_in_short_definitions: i32,
    trigrams_in_function_head: i32,
    logic_if_verbatim: i32,
    trigrams_if_verbatim: i32,
}

const SUBSTANTIAL: u8 = 0;
const INSUBSTANTIAL: u8 = u8::MAX;
/// Becomes one of the others once the definition that starts there has been seen whole.
const IF_FUNCTION: u8 = 1;

impl Substance {
    pub fn new(length: usize) -> Substance {
        // The figures are for 40 tokens. Variety grows more slowly than length, so they stop there.
        let scaled = |at_forty: usize| worth::scaled(at_forty, length) as i32;
        let least = Least {
            kinds: scaled(9),
            trigrams: scaled(18),
            logic: scaled(22),
            logic_in_short_definitions: scaled(8),
            trigrams_in_function_head: scaled(12),
            logic_if_verbatim: scaled(30),
            trigrams_if_verbatim: scaled(8),
        };
        let (shapes, trigram_cells) = Default::default();
        Substance {
            length,
            least,
            shapes,
            trigram_cells,
            kinds: Distinct::new(),
            trigrams: Distinct::new(),
        }
    }

    /// Writes 0 at the start of each substantial window, and 255 at the others. Those that would do
    /// if they were pasted verbatim are added to `plain`.
    pub fn mark_windows(
        &mut self,
        corpus: &Corpus,
        segment: Span,
        starts: &mut [u8],
        plain: &mut Vec<u32>,
    ) {
        let Substance {
            length,
            least,
            ref mut shapes,
            ref mut trigram_cells,
            ref mut kinds,
            ref mut trigrams,
        } = *self;
        let marks = &corpus.marks[segment.range()];
        shapes.clear();
        shapes.extend(corpus.symbols[segment.range()].iter().map(|&s| corpus.alphabet.shape(s)));
        trigram_cells.clear();
        trigram_cells.extend(shapes.windows(3).map(|three| {
            let packed = u32::from_le_bytes([three[0], three[1], three[2], 0]);
            (packed.wrapping_mul(0x9e37_79b1) >> (32 - TRIGRAM_CELLS.ilog2())) as u16
        }));
        let is_logic = |at: usize| i32::from(marks[at].role() == Role::Logic);

        let (mut kind_count, mut trigram_count, mut logic, mut last_bound) = (0, 0, 0, 0);
        (*kinds, *trigrams) = (Distinct::new(), Distinct::new());
        for last in 0..marks.len() {
            kind_count += kinds.change(shapes[last].into(), 1);
            logic += is_logic(last);
            if last >= 2 {
                trigram_count += trigrams.change(trigram_cells[last - 2].into(), 1);
            }
            if marks[last].has(Marks::DEFINITION_START) {
                last_bound = last;
            }
            if let Some(first) = (last + 1).checked_sub(length) {
                let is_varied = (kind_count >= least.kinds) & (trigram_count >= least.trigrams);
                let is_inside = last_bound <= first;
                starts[first] = if is_varied & is_inside & (logic >= least.logic) {
                    SUBSTANTIAL
                } else {
                    INSUBSTANTIAL
                };
                if marks[first].has(Marks::DEFINITION_START) {
                    if is_varied && logic >= least.logic_in_short_definitions {
                        starts[first] = SUBSTANTIAL;
                    } else if trigram_count >= least.trigrams_in_function_head {
                        starts[first] = IF_FUNCTION;
                    }
                } else if !is_varied & is_inside & marks[first].has(Marks::STATEMENT_START)
                    && logic >= least.logic_if_verbatim
                    && trigram_count >= least.trigrams_if_verbatim
                {
                    plain.push((segment.start() + first) as u32);
                }
                kind_count += kinds.change(shapes[first].into(), -1);
                trigram_count += trigrams.change(trigram_cells[first].into(), -1);
                logic -= is_logic(first);
            }
            if marks[last].has(Marks::DEFINITION_END) {
                last_bound = last + 1;
            }
        }
        let mut from = 0;
        while let Some(start) = memchr::memchr(IF_FUNCTION, &starts[from..]).map(|at| from + at) {
            starts[start] =
                if is_function(&marks[start..], length) { SUBSTANTIAL } else { INSUBSTANTIAL };
            from = start + 1;
        }
    }
}

/// The plain windows that may have a verbatim copy, and hold enough different tokens to be no list of
/// one statement.
pub(super) fn repeated(corpus: &Corpus, plain: Vec<u32>, length: usize) -> FxHashSet<u32> {
    let length = length.min(USUAL_LENGTH);
    let head = |start: u32| &corpus.symbols[start as usize..][..length];
    let mut keyed: Vec<(u64, u32)> =
        plain.into_par_iter().map(|start| (FxBuildHasher.hash_one(head(start)), start)).collect();
    keyed.par_sort_unstable();
    let says_enough = |start: u32| {
        USUAL_LENGTH * head(start).iter().collect::<FxHashSet<_>>().len()
            >= TOKENS_IF_VERBATIM * length
    };
    let twins = keyed.chunk_by(|a, b| a.0 == b.0).filter(|twins| twins.len() > 1).flatten();
    twins.map(|&(_, start)| start).filter(|&start| says_enough(start)).collect()
}

/// Whether the definition that starts here is long enough, has a body, and is no table.
fn is_function(marks: &[Marks], shortest: usize) -> bool {
    let (mut depth, mut logic, mut data) = (0, 0, 0);
    for (length, token) in (1..).zip(marks) {
        logic += usize::from(token.role() == Role::Logic);
        data += usize::from(token.role() == Role::Data);
        depth += isize::from(token.has(Marks::DEFINITION_START))
            - isize::from(token.has(Marks::DEFINITION_END));
        if depth == 0 {
            return length >= shortest
                && logic > 0
                && (length <= LONGEST_CONSTRUCTOR || 10 * data < 9 * length);
        }
    }
    false
}

/// How often each value occurs.
struct Distinct<const CELLS: usize>([i32; CELLS]);

impl<const CELLS: usize> Distinct<CELLS> {
    fn new() -> Self {
        Distinct([0; CELLS])
    }

    /// Counts a value in (1) or out (-1), and returns the change in the number of different values.
    #[inline]
    fn change(&mut self, cell: usize, by: i32) -> i32 {
        let times = &mut self.0[cell % CELLS];
        let before = std::mem::replace(times, *times + by);
        i32::from(*times > 0) - i32::from(before > 0)
    }
}
