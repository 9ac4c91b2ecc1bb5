//! Every tuned number of the search for missed twins. Lengths are in tokens.

pub(super) struct Parameters {
    /// A hunk that removes or adds more is no small edit.
    pub longest_removed: usize,
    pub longest_added: usize,
    /// Hunks this close are one edit.
    pub hunk_distance: usize,
    /// A change with more edits is a rewrite or a sweep, and is not searched.
    pub most_edits: usize,
    /// A pattern is a hunk's old code and its context on one side, this long, with k mismatches.
    pub pattern_length: usize,
    pub k: usize,
    /// How far the code around a hunk is compared, and the gaps that it may have.
    pub reach: usize,
    pub most_gaps: usize,
    pub widest_gap: usize,
    pub after_gap: usize,
    /// What has to match on each side of an insertion.
    pub beside_insertion: usize,
    pub least_matched: usize,
    /// The twin may differ in one of this many tokens of a hunk.
    pub tokens_per_difference: usize,
    /// Outside a definition, this many tokens each way stand for one.
    pub surroundings: usize,
    /// A longer definition is compared only this far around the edit.
    pub farthest: usize,
    /// A fix of the past is looked for with this many tokens on each side.
    pub context_of_fix: usize,
    /// The index gives this many files for each pattern: those that match it best.
    pub likest_files: usize,
    /// Unless the two are whole functions.
    pub least_kept_percent: usize,
    /// An edit with more twins is to an idiom.
    pub most_twins: usize,
    /// The score at which a twin is reported.
    pub convincing: i32,
    pub limits: Limits,
}

/// Where a measure starts to score.
pub(super) struct Limits {
    /// A point for each.
    pub matched: [usize; 3],
    pub short_match: usize,
    pub kept_percent: usize,
    pub alike_percent: usize,
    pub alike_percent_if_renamed: usize,
    pub added_by_correction: usize,
    pub added_by_feature: usize,
    pub edits: usize,
    /// Less new code than this is in any function by chance.
    pub telling_new_code: usize,
}

pub(super) struct Points {
    pub keeps_names: i32,
    pub namesake: i32,
    pub alike: i32,
    pub correction: i32,
    pub short_match: i32,
    pub look_alike: i32,
    pub feature: i32,
    pub rename: i32,
    pub moved: i32,
    pub has_new_code: i32,
    pub fresh_name: i32,
    pub foreign_names: i32,
    pub partial: i32,
    pub many_edits: i32,
    pub same_function: i32,
    pub outside_logic: i32,
}

pub(super) const POINTS: Points = Points {
    keeps_names: 1,
    namesake: 2,
    alike: 1,
    correction: 2,
    short_match: -3,
    look_alike: -5,
    feature: -5,
    rename: -9,
    moved: -3,
    has_new_code: -3,
    fresh_name: -2,
    foreign_names: -2,
    partial: -2,
    many_edits: -2,
    same_function: -1,
    outside_logic: -1,
};

pub(super) const PARAMETERS: Parameters = Parameters {
    longest_removed: 80,
    longest_added: 120,
    hunk_distance: 30,
    most_edits: 60,
    pattern_length: 14,
    k: 1,
    reach: 150,
    most_gaps: 3,
    widest_gap: 16,
    after_gap: 6,
    beside_insertion: 3,
    least_matched: 16,
    tokens_per_difference: 8,
    surroundings: 60,
    farthest: 400,
    context_of_fix: 4,
    likest_files: 24,
    least_kept_percent: 60,
    most_twins: 4,
    convincing: 2,
    limits: Limits {
        matched: [40, 60, 90],
        short_match: 25,
        kept_percent: 88,
        alike_percent: 70,
        alike_percent_if_renamed: 85,
        added_by_correction: 12,
        added_by_feature: 20,
        edits: 8,
        telling_new_code: 4,
    },
};
