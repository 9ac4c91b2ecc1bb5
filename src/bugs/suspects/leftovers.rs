//! Finds the names that one of two aligned blocks keeps once, and otherwise renames in one way.

use super::Suspicion;
use super::parameters::BLOCKS;
use crate::corpus::{Corpus, Span};
use crate::detect::Match;
use crate::matching::{Class, Symbol};

/// A name of the source, what faces it in the paste, and their offset.
pub(super) type Facing = (Symbol, Symbol, usize);

pub(super) struct Leftover<'a> {
    pub corpus: &'a Corpus,
    pub source: Span,
    pub paste: Span,
    /// Sorted.
    pub facing: &'a [Facing],
    pub found: Symbol,
    pub expected: Symbol,
    /// Offsets into both blocks.
    pub kept: usize,
    pub renamed: Vec<usize>,
}

/// Each leftover, weighed, with either block as the paste.
pub(super) fn weighed(corpus: &Corpus, blocks: Match) -> Vec<Suspicion> {
    let [left, right] = blocks.sides().map(|side| &corpus.symbols[side.range()]);
    if !may_keep_and_change_a_name(left, right) {
        return Vec::new();
    }
    [blocks, blocks.flipped()]
        .into_iter()
        .flat_map(|blocks| in_second_block(corpus, blocks))
        .collect()
}

fn in_second_block(corpus: &Corpus, blocks: Match) -> Vec<Suspicion> {
    let [source, paste] = blocks.sides();
    let [from, to] = [source, paste].map(|side| &corpus.symbols[side.range()]);
    let pairs = from.iter().zip(to).zip(0..).map(|((&a, &b), offset)| (a, b, offset));
    let mut facing: Vec<Facing> =
        pairs.filter(|(a, b, _)| a.class() == Class::Name && b.class() == Class::Name).collect();
    facing.sort_unstable();

    let leftover = |uses: &[Facing]| {
        let mut partners = uses.chunk_by(|a, b| a.1 == b.1);
        let (Some(one), Some(other), None) = (partners.next(), partners.next(), partners.next())
        else {
            return None;
        };
        let found = uses[0].0;
        let (&[(_, stayed, kept)], renamed) =
            (if one[0].1 == found { (one, other) } else { (other, one) })
        else {
            return None;
        };
        let (expected, renamed) =
            (renamed[0].1, renamed.iter().map(|&(_, _, offset)| offset).collect());
        (stayed == found).then_some(Leftover {
            corpus,
            source,
            paste,
            facing: &facing,
            found,
            expected,
            kept,
            renamed,
        })
    };
    let leftovers: Vec<Leftover> =
        facing.chunk_by(|a, b| a.0 == b.0).filter_map(leftover).collect();
    let is_few = leftovers.len() <= BLOCKS.most_leftovers;
    leftovers
        .iter()
        .filter(|leftover| is_few && leftover.is_exclusive())
        .map(Leftover::weigh)
        .collect()
}

impl Leftover<'_> {
    /// Whether the two names face nothing but each other, the leftover aside.
    fn is_exclusive(&self) -> bool {
        let fits = |a, b| {
            a != self.expected && b != self.found && (a == self.found) == (b == self.expected)
        };
        self.facing.iter().all(|&(a, b, offset)| offset == self.kept || fits(a, b))
    }
}

/// A quick test that most blocks fail.
fn may_keep_and_change_a_name(left: &[Symbol], right: &[Symbol]) -> bool {
    const CELLS: usize = 512;
    let (mut seen, mut both) = ([0u8; CELLS], false);
    for (a, b) in left.iter().zip(right) {
        let news = u8::from(a.class() == Class::Name) << u8::from(a != b);
        for symbol in [a, b] {
            let seen = &mut seen[symbol.id() as usize % CELLS];
            *seen |= news;
            both |= *seen == 3;
        }
    }
    both
}
