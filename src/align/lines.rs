//! Compares two lists of lines.

use std::hash::Hash;
use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};

/// Some old lines, and the new ones in their place, counted from 0. One of the two may be empty.
pub(crate) struct ChangedLines {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// In order. An insertion or a deletion that could be cut in several ways stands as low as it can.
pub(crate) fn changed_lines<Line: Hash + Eq + Default>(
    old: impl Iterator<Item = Line>,
    new: impl Iterator<Item = Line>,
) -> Vec<ChangedLines> {
    let mut input = InternedInput::default();
    input.update_before(old);
    input.update_after(new);
    let mut diff = Diff::compute(Algorithm::Histogram, &input);
    diff.postprocess_no_heuristic(&input);
    let wide = |lines: Range<u32>| lines.start as usize..lines.end as usize;
    diff.hunks()
        .map(|hunk| ChangedLines { old: wide(hunk.before), new: wide(hunk.after) })
        .collect()
}
