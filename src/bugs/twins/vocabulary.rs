//! Which names the code around an edit and around its twin has.

use rustc_hash::FxHashSet;

use super::Edit;
use super::parameters::PARAMETERS;
use crate::corpus::{Corpus, Span};

/// The hashes of the spellings in each.
pub(super) struct Vocabulary {
    pub old_function: FxHashSet<u64>,
    /// Today's version of the edited function, without the edit.
    pub rest_of_function: FxHashSet<u64>,
    pub twin_function: FxHashSet<u64>,
    pub twin_file: FxHashSet<u64>,
}

impl Vocabulary {
    pub fn of(edit: &Edit, twin: usize) -> Vocabulary {
        let (before, today, change) = (edit.before, edit.today, edit.change());
        let is_added = |at: &usize| edit.hunks.iter().any(|hunk| hunk.new.range().contains(at));
        let rest = function_around(today, change.start()).range().filter(|at| !is_added(at));
        Vocabulary {
            old_function: spellings(before, function_around(before, edit.position()).range()),
            rest_of_function: spellings(today, rest),
            twin_function: spellings(today, function_around(today, twin).range()),
            twin_file: spellings(today, today.file_at(twin).span.range()),
        }
    }
}

/// The definition around a position, or the tokens around it.
pub(super) fn function_around(corpus: &Corpus, position: usize) -> Span {
    let Some(function) = corpus.definitions_around(position).next() else {
        return corpus.around(position, PARAMETERS.surroundings);
    };
    let near = corpus.around(position, PARAMETERS.farthest);
    Span::new(function.span.start().max(near.start()), function.span.end().min(near.end()))
}

fn spellings(corpus: &Corpus, positions: impl Iterator<Item = usize>) -> FxHashSet<u64> {
    positions.map(|at| corpus.hash_at(at)).collect()
}
