//! Holds the aligner to a search through every alignment.

use super::aligner::GAP_COST;
use super::*;
use crate::corpus::Span;
use crate::matching::join::Encoded;
use crate::matching::{Class, Symbol};
use crate::syntax::Marks;

const NAMES: u32 = 6;

fn random(rng: &mut fastrand::Rng, length: usize) -> Vec<Symbol> {
    let one =
        |_| Symbol::new(if rng.bool() { Class::Name } else { Class::Static }, rng.u32(..NAMES));
    (0..length).map(one).collect()
}

fn with_aligner<T>(sides: [&[Symbol]; 2], run: impl FnOnce(&mut Aligner, [Span; 2]) -> T) -> T {
    let symbols = sides.concat();
    let shape = |symbol: Symbol| if symbol.is_parameter() { 0 } else { 1 + symbol.id() as u8 };
    let (text, marks) =
        (Encoded::new(&symbols, NAMES as usize, shape), vec![Marks::empty(); symbols.len()]);
    run(
        &mut Aligner::new(&text, &marks, 30),
        [Span::at(0, sides[0].len()), Span::at(sides[0].len(), sides[1].len())],
    )
}

fn score_of(aligner: &Aligner, pairs: &[[usize; 2]], ranges: [Span; 2]) -> Option<isize> {
    let (mut score, mut next) = (0, ranges.map(Span::start));
    for &[a, b] in pairs {
        score += aligner.score(aligner.text.symbols[a], aligner.text.symbols[b])?;
        score -= GAP_COST * isize::from(std::mem::replace(&mut next, [a + 1, b + 1]) != [a, b]);
    }
    Some(score - GAP_COST * isize::from(next != ranges.map(Span::end)))
}

fn best_by_search(
    aligner: &Aligner,
    pairs: &mut Vec<[usize; 2]>,
    ranges: [Span; 2],
) -> Option<isize> {
    let mut best = score_of(aligner, pairs, ranges)?;
    let from = pairs.last().map_or(ranges.map(Span::start), |last| last.map(|at| at + 1));
    for pair in
        (from[0]..ranges[0].end()).flat_map(|a| (from[1]..ranges[1].end()).map(move |b| [a, b]))
    {
        pairs.push(pair);
        best = best.max(best_by_search(aligner, pairs, ranges).unwrap_or(best));
        pairs.pop();
    }
    Some(best)
}

#[test]
fn no_alignment_scores_more_under_the_same_renaming() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [left, right] = [rng.usize(..9), rng.usize(..9)].map(|length| random(&mut rng, length));
        with_aligner([&left, &right], |aligner, ranges| {
            for _ in 0..rng.usize(..4) {
                aligner.bind(
                    Symbol::new(Class::Name, rng.u32(..NAMES)),
                    Symbol::new(Class::Name, rng.u32(..NAMES)),
                );
            }
            let pieces = aligner.fill(ranges);
            let pairs = Vec::from_iter(
                positions(&pieces, 0).zip(positions(&pieces, 1)).map(<[usize; 2]>::from),
            );
            assert!(pairs.is_sorted_by(|a, b| a[0] < b[0] && a[1] < b[1]));
            assert_eq!(
                score_of(aligner, &pairs, ranges),
                best_by_search(aligner, &mut Vec::new(), ranges),
                "{left:?} {right:?}"
            );
        });
    }
}

/// The last length is beyond one table.
#[test]
fn a_renamed_copy_with_a_moved_stretch_gives_its_renaming_and_the_move() {
    let mut rng = fastrand::Rng::with_seed(2);
    for length in [120; 50].into_iter().chain([3500]) {
        let stretch = Vec::from_iter((10..18).map(|id| Symbol::new(Class::Static, id)));
        let (code, [from, to]) =
            (random(&mut rng, length), [rng.usize(20..40), rng.usize(80..100)]);
        let rename = |&symbol: &Symbol| match symbol.class() {
            Class::Name => Symbol::new(Class::Name, (symbol.id() + 1) % NAMES),
            _ => symbol,
        };
        let left = [&code[..from], &stretch, &code[from..]].concat();
        let right =
            Vec::from_iter([&code[..to], &stretch, &code[to..]].concat().iter().map(rename));
        let alignment = with_aligner([&left, &right], |aligner, ranges| {
            Alignment::of(&aligner.whole(ranges), |at| aligner.text.symbols[at])
        });
        assert_eq!((alignment.facing.len(), alignment.mismatches.len()), (length, 0));
        assert!(alignment.bijection.iter().all(|(a, b)| rename(a) == *b));
        assert_eq!(alignment.is_moved, [true; 2]);
    }
}
