//! Tells from an edit, and from the change that it is part of, what it is for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::corpus::{Corpus, Span};
use crate::port::patch::{Edit, Hunk};

/// Code has moved if most of its runs of this many tokens are on the other side of another edit.
const RUN: usize = 5;
const SHORTEST_MOVE: usize = 12;

/// What all edits of a change remove and add.
pub(super) struct ChangedRuns {
    /// For each side, how many edits have each run.
    counts: [FxHashMap<u64, usize>; 2],
}

fn runs(edit: &Edit, side: usize) -> impl Iterator<Item = u64> {
    let starts = |span: Span| span.start()..(span.end() + 1).saturating_sub(RUN);
    let all = edit.hunks.iter().flat_map(move |hunk| starts(hunk.side(side)));
    all.map(move |at| edit.corpora[side].content_hash(Span::at(at, RUN)))
}

fn keys(edit: &Edit, side: usize) -> FxHashSet<u64> {
    runs(edit, side).collect()
}

impl ChangedRuns {
    pub fn of(edits: &[Edit]) -> ChangedRuns {
        let mut changed = ChangedRuns { counts: Default::default() };
        for (edit, side) in edits.iter().flat_map(|edit| [(edit, 0), (edit, 1)]) {
            for key in keys(edit, side) {
                *changed.counts[side].entry(key).or_default() += 1;
            }
        }
        changed
    }

    /// Tells whether another edit has a run on that side.
    fn elsewhere(&self, edit: &Edit, side: usize) -> impl Fn(&u64) -> bool {
        let own = keys(edit, side);
        move |key| {
            self.counts[side].get(key).is_some_and(|&count| count > usize::from(own.contains(key)))
        }
    }

    /// Whether it takes code to another definition, or from one.
    pub fn is_move(&self, edit: &Edit) -> bool {
        let is_moved = |side: usize| {
            let own = keys(edit, 1 - side);
            let gone = runs(edit, side).filter(|run| !own.contains(run));
            let count = gone.filter(self.elsewhere(edit, 1 - side)).count();
            let is_most = |count: usize| 2 * count > runs(edit, side).count();
            // Code that several edits add, or remove, is repeated and not moved.
            let is_repeated =
                || is_most(runs(edit, side).filter(self.elsewhere(edit, side)).count());
            count + RUN > SHORTEST_MOVE && is_most(count) && !is_repeated()
        };
        is_moved(0) || is_moved(1)
    }
}

/// Whether an edit only adds or removes rows of a list, a switch or a chain: code with the shape of
/// what stands right beside it.
pub(super) fn adds_a_row(edit: &Edit) -> bool {
    let is_row = |corpus: &Corpus, row: Span, file: Span| {
        let is_alike = |start: usize| {
            let has_shape = |(own, other)| corpus.shape_at(own) == corpus.shape_at(other);
            file.contains(Span::at(start, row.len())) && row.range().zip(start..).all(has_shape)
        };
        let before = |rows: usize| row.start().checked_sub(rows * row.len()).is_some_and(is_alike);
        let after = |rows: usize| is_alike(row.start() + rows * row.len());
        // Two statements of one shape are common, and three are a list.
        (before(1) && (before(2) || after(1))) || (after(1) && after(2))
    };
    let is_of_rows = |hunk: &Hunk| {
        (0..2).any(|side| {
            hunk.side(1 - side).is_empty()
                && is_row(edit.corpora[side], hunk.side(side), edit.files[side])
        })
    };
    edit.hunks.iter().all(is_of_rows)
}
