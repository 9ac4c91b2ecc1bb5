//! Every tuned number of the noise rules. The rules and the prefilters read them here and nowhere
//! else, and a test holds the prefilters to the rules under random values.

#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    /// Counts below are for this `--min-len`. They shrink with a smaller one, and do not grow.
    pub usual_length: usize,
    pub ends: Ends,
    pub window: Window,
    pub kept_names: KeptNames,
    pub logic: Logic,
    pub shared: Shared,
    /// Grouping may leave out fewer tokens in a row than `--min-len` divided by this.
    pub negligible_divisor: usize,
}

/// Where a region is trimmed.
#[derive(Clone, Debug)]
pub(crate) struct Ends {
    /// A statement with more logic than this inside the match is kept in part, where there are gaps.
    pub snap_reach: usize,
    /// A mismatch near an end is included only if this many tokens match beyond it.
    pub tokens_beyond_mismatch: usize,
    /// Both of these, for a match that lies mostly outside whole statements.
    pub rough_margin: usize,
}

/// What makes a window of `--min-len` tokens informative. Every match needs one.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub shapes: usize,
    pub trigrams: usize,
    pub logic: usize,
    pub logic_at_definition_start: usize,
    /// A window that starts a function needs only this.
    pub trigrams_at_function_start: usize,
    /// A longer function, with at least this share of data, is a table.
    pub longest_constructor: usize,
    pub data_percent_of_table: usize,
    /// A window in which no token differs needs only these three.
    pub logic_if_verbatim: usize,
    pub trigrams_if_verbatim: usize,
    pub tokens_if_verbatim: usize,
    /// With this many calls, data in a function counts as logic there.
    pub calls_in_verbatim_data: usize,
}

/// The share of different names that have to be spelt the same on both sides.
#[derive(Clone, Debug)]
pub(crate) struct KeptNames {
    pub short_definitions: Falling,
    pub statements: Falling,
    pub statements_with_gaps: Falling,
    /// In the informative window of a match below `usual_length`, counting each use.
    pub percent_in_short_match: usize,
}

/// A share that is `percent` at `usual_length`, and falls evenly to nothing at `none_at` tokens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Falling {
    pub percent: usize,
    pub none_at: usize,
}

/// In tokens of logic.
#[derive(Clone, Debug)]
pub(crate) struct Logic {
    /// This many other tokens of a body count as one of logic.
    pub others_per_logic: usize,
    pub in_definition: usize,
    pub in_statements: usize,
}

/// What two regions share: their different trigrams, and the different names that they keep.
#[derive(Clone, Debug)]
pub(crate) struct Shared {
    pub in_definition: usize,
    /// Statements have to share this after paying for their differences.
    pub in_statements: usize,
    pub per_renamed_name: usize,
    pub per_other_difference: usize,
    pub per_ragged_end: usize,
    /// A list has more entries than it shares, and than this. A renamed name is one entry.
    pub entries_in_list: usize,
    pub per_literal_in_list: usize,
    /// A whole definition that keeps at most this share of its names needs only this many trigrams,
    /// with those of its signature and data.
    pub kept_percent_if_renamed: usize,
    pub if_renamed: usize,
}

impl Parameters {
    pub const DEFAULT: Parameters = Parameters {
        usual_length: 40,
        ends: Ends { snap_reach: 24, tokens_beyond_mismatch: 10, rough_margin: 5 },
        window: Window {
            shapes: 9,
            trigrams: 18,
            logic: 22,
            logic_at_definition_start: 8,
            trigrams_at_function_start: 12,
            longest_constructor: 200,
            data_percent_of_table: 90,
            logic_if_verbatim: 30,
            trigrams_if_verbatim: 8,
            tokens_if_verbatim: 14,
            calls_in_verbatim_data: 3,
        },
        kept_names: KeptNames {
            short_definitions: Falling { percent: 90, none_at: 400 },
            statements: Falling { percent: 60, none_at: 100 },
            statements_with_gaps: Falling { percent: 75, none_at: 200 },
            percent_in_short_match: 50,
        },
        logic: Logic { others_per_logic: 3, in_definition: 16, in_statements: 28 },
        shared: Shared {
            in_definition: 20,
            in_statements: 28,
            per_renamed_name: 2,
            per_other_difference: 3,
            per_ragged_end: 4,
            entries_in_list: 17,
            per_literal_in_list: 3,
            kept_percent_if_renamed: 20,
            if_renamed: 30,
        },
        negligible_divisor: 3,
    };

    /// A count for `usual_length`, shrunk for a smaller `min_len` and rounded down.
    pub fn scaled(&self, count: usize, min_len: usize) -> usize {
        count * min_len.min(self.usual_length) / self.usual_length
    }
}
