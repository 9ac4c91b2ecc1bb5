//! Finds blocks of one file that have the same shape, however short they are.
//!
//! Each statement is tried against the last few that start alike, so the work is linear and
//! neighbours come first.

use rustc_hash::FxHashMap;

use crate::align::Match;
use crate::corpus::{Corpus, Punctuation, Span};
use crate::matching::runs::{common_prefix, common_suffix};
use crate::syntax::Marks;

const SHORTEST: usize = 6;
/// Up to this much of an unfinished statement is cut off a block: it lines up by chance.
const RAGGED_END: usize = 8;
/// Statements start alike if this many shapes are equal, at most 8, or this many symbols.
pub(super) const SHAPES_IN_KEY: usize = 7;
const SYMBOLS_IN_KEY: usize = 5;
const EARLIER_TO_TRY: usize = 3;
/// A block may have this many other tokens, each with so many equal shapes beyond it.
const MOST_EDITS: usize = 2;
const TOKENS_AFTER_EDIT: usize = 6;

pub(super) fn find(corpus: &Corpus, segments: &[Span]) -> Vec<Match> {
    let Some(all) = segments.iter().copied().reduce(Span::hull) else { return Vec::new() };
    let symbols = &corpus.symbols[all.range()];
    let shapes: Vec<u8> = symbols.iter().map(|&symbol| corpus.alphabet.shape(symbol)).collect();
    let starts_statement =
        |at: usize| corpus.marks[all.start() + at].intersects(Marks::STATEMENT_START);

    let mut statements = Vec::new();
    for segment in segments {
        let segment = Span::at(segment.start() - all.start(), segment.len());
        let roomy = segment.start()..segment.end().saturating_sub(SHAPES_IN_KEY);
        statements.extend(roomy.filter(|&at| starts_statement(at)).map(|at| (at, segment)));
    }
    let by_shape = earlier_alike(&statements, |at| {
        shapes[at..]
            .first_chunk::<8>()
            .map(|key| u64::from_le_bytes(*key) << (8 * (8 - SHAPES_IN_KEY)))
    });
    let by_text = earlier_alike(&statements, |at| symbols[at..].first_chunk::<SYMBOLS_IN_KEY>());

    let mut pairs = Vec::new();
    // By the distance between two blocks.
    let mut done_until = vec![0u32; all.len()];
    for (index, &(later, later_segment)) in statements.iter().enumerate() {
        let chain = |links: &'_ [Option<u32>]| {
            let mut link = links[index];
            std::array::from_fn::<_, EARLIER_TO_TRY, _>(|_| {
                link.inspect(|&earlier| link = links[earlier as usize])
            })
        };
        for earlier in [chain(&by_shape), chain(&by_text)].into_iter().flatten().flatten() {
            let (earlier, earlier_segment) = statements[earlier as usize];
            let distance = later - earlier;
            if distance < SHORTEST || later < done_until[distance] as usize {
                continue;
            }
            let room = (earlier_segment.end() - earlier).min(later_segment.end() - later);
            let ahead = reach(|from| {
                let [a, b] = [earlier, later].map(|at| &shapes[at + from.min(room)..at + room]);
                common_prefix(a, b)
            });
            let room = (earlier - earlier_segment.start()).min(later - later_segment.start());
            let behind = reach(|from| {
                let [a, b] = [earlier, later].map(|at| &shapes[at - room..at - from.min(room)]);
                common_suffix(a, b)
            });
            if ahead + behind >= SHORTEST {
                done_until[distance] = (later + ahead) as u32;
                add_blocks(
                    corpus,
                    Span::new(all.start() + earlier - behind, all.start() + earlier + ahead),
                    distance,
                    &mut pairs,
                );
            }
        }
    }
    pairs
}

/// For each statement, the last one before it with the same key.
fn earlier_alike<Key: std::hash::Hash + Eq>(
    statements: &[(usize, Span)],
    key: impl Fn(usize) -> Key,
) -> Vec<Option<u32>> {
    let mut last = FxHashMap::with_capacity_and_hasher(statements.len(), Default::default());
    statements.iter().zip(0..).map(|(&(at, _), index)| last.insert(key(at), index)).collect()
}

/// How many steps the shapes stay the same for, across a few edits.
fn reach(run_from: impl Fn(usize) -> usize) -> usize {
    let mut length = run_from(0);
    for _ in 0..MOST_EDITS {
        match run_from(length + 1) {
            more if more >= TOKENS_AFTER_EDIT => length += 1 + more,
            _ => break,
        }
    }
    length
}

/// Cuts a stretch that recurs `distance` tokens later into blocks that do not overlap their counterparts.
fn add_blocks(corpus: &Corpus, stretch: Span, distance: usize, pairs: &mut Vec<Match>) {
    let on_both_sides = |at: usize, mark| {
        corpus.marks[at].intersects(mark) && corpus.marks[at + distance].intersects(mark)
    };
    let can_start = |&at: &usize| {
        on_both_sides(at, Marks::STATEMENT_START) && corpus.punctuation_at(at) == Punctuation::None
    };
    let first = stretch.range().find(can_start).unwrap_or(stretch.start());
    let first = if first - stretch.start() < RAGGED_END { first } else { stretch.start() };
    let last = stretch.range().rev().take(RAGGED_END).find(|&at| {
        on_both_sides(at, Marks::STATEMENT_END) || corpus.punctuation_at(at) == Punctuation::Closer
    });
    let end = last.map_or(stretch.end(), |last| last + 1);
    // In a repeat, any statement could start a block. Two cuts are tried, the first at a definition.
    let is_repeat = end > first + distance;
    let period = first..if is_repeat { first + distance } else { first };
    let one =
        period.clone().find(|&at| on_both_sides(at, Marks::DEFINITION_START)).unwrap_or(first);
    let other = if one == first {
        period.filter(can_start).min_by_key(|at| at.abs_diff(first + distance / 2))
    } else {
        Some(first)
    };
    for cut in std::iter::once(one).chain(other.filter(|&other| other != one)) {
        for start in (cut..end).step_by(distance) {
            let length = distance.min(end - start);
            if length >= SHORTEST {
                pairs.push(Match::new(start, start + distance, length));
            }
        }
    }
}
