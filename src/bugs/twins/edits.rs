//! Cuts the difference between two versions of a file into small edits.

use imara_diff::{Algorithm, Diff, InternedInput};

use super::parameters::PARAMETERS;
use crate::corpus::{Corpus, File, Span};

/// Tokens of the old version, and those in their place. One of the two may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hunk {
    pub old: Span,
    pub new: Span,
}

/// Lines are compared first, as people edit lines. Each hunk then loses the tokens that stay.
pub(crate) fn hunks(versions: [(&Corpus, &File); 2]) -> Vec<Hunk> {
    let rows = versions.map(|(_, file)| file.rows(file.span));
    let hashes =
        |side: usize| rows[side].iter().map(move |&row| versions[side].0.content_hash(row));
    let mut input = InternedInput::default();
    input.update_before(hashes(0));
    input.update_after(hashes(1));
    let mut diff = Diff::compute(Algorithm::Histogram, &input);
    diff.postprocess_no_heuristic(&input);
    let span = |side: usize, lines: std::ops::Range<u32>| {
        let start = |line: u32| {
            rows[side].get(line as usize).map_or(versions[side].1.span.end(), |row| row.start())
        };
        Span::new(start(lines.start), start(lines.end))
    };
    let trimmed = |hunk: imara_diff::Hunk| {
        let (old, new) = (span(0, hunk.before), span(1, hunk.after));
        let is_same =
            |&(a, b): &(usize, usize)| versions[0].0.hash_at(a) == versions[1].0.hash_at(b);
        let at_end = old.range().rev().zip(new.range().rev()).take_while(is_same).count();
        let room = old.len().min(new.len()) - at_end;
        let at_start = old.range().zip(new.range()).take(room).take_while(is_same).count();
        let [old, new] =
            [old, new].map(|side| Span::new(side.start() + at_start, side.end() - at_end));
        Hunk { old, new }
    };
    diff.hunks().map(trimmed).filter(|hunk| !hunk.old.is_empty() || !hunk.new.is_empty()).collect()
}

/// The runs of hunks that lie close together in one definition.
pub(super) fn edits<'a>(before: &Corpus, hunks: &'a [Hunk]) -> impl Iterator<Item = &'a [Hunk]> {
    let function = |at: usize| {
        before.definitions_around(at.min(before.symbols.len() - 1)).next().map(|found| found.span)
    };
    hunks.chunk_by(move |a, b| {
        b.old.start() - a.old.end() <= PARAMETERS.hunk_distance
            && function(a.old.start()) == function(b.old.start())
    })
}

pub(super) fn is_small(edit: &[Hunk]) -> bool {
    let total = |side: fn(&Hunk) -> Span| edit.iter().map(|hunk| side(hunk).len()).sum::<usize>();
    total(|hunk| hunk.old) <= PARAMETERS.longest_removed
        && total(|hunk| hunk.new) <= PARAMETERS.longest_added
}
