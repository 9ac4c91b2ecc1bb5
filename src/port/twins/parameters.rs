//! The limits of the search for missed twins. Lengths are in tokens.

/// An edit that removes or adds more is a rewrite.
pub(super) const LONGEST_REMOVED: usize = 200;
pub(super) const LONGEST_ADDED: usize = 300;
/// A change with more edits is a rewrite or a sweep, and is not searched.
pub(super) const MOST_EDITS: usize = 60;
/// An edit is looked for by so many of its hunks.
pub(super) const HUNKS_TO_SEARCH: usize = 4;
/// A pattern is a hunk's old code and its context on one side, this long, with k mismatches.
pub(super) const PATTERN_LENGTH: usize = 14;
pub(super) const K: usize = 1;
/// What a pattern has of the far side of an insertion.
pub(super) const BESIDE_INSERTION: usize = 3;
/// The index gives this many files for each pattern: those that match it best within this reach.
pub(super) const LIKEST_FILES: usize = 24;
pub(super) const REACH: usize = 150;
pub(super) const WIDEST_GAP: usize = 30;
pub(super) const LEAST_MATCHED: usize = 16;
/// The twin may differ in one of this many tokens of a hunk.
pub(super) const TOKENS_PER_DIFFERENCE: usize = 8;
/// The share of names that a twin keeps, unless this much of both functions matches.
pub(super) const LEAST_KEPT_PERCENT: usize = 60;
pub(super) const WHOLE_PERCENT: usize = 90;
/// An edit with more twins is to an idiom.
pub(super) const MOST_TWINS: usize = 4;
/// So is a pattern with more hits, each of which would have to be aligned.
pub(super) const MOST_HITS: usize = 1000;
/// A fix of the past is looked for with this many tokens on each side.
pub(super) const CONTEXT_OF_FIX: usize = 4;
/// A finding's id covers this many tokens on either side of its place.
pub(super) const KEY_CONTEXT: usize = 4;
/// Less new code than this is in any function by chance.
pub(super) const SHORTEST_NEW_CODE: usize = 4;
