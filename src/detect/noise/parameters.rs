//! Every tuned number of the noise rules. The rules and the prefilters read them here and nowhere
//! else, and a test holds the prefilters to the rules under random values.

#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    /// Counts below are for this `--min-len`. They shrink with a smaller one, and do not grow.
    pub usual_length: usize,
    /// A match this long passes whatever it holds. Turning one down would also be slow: a long
    /// repetitive file would be tried against itself at every distance.
    pub certain_length: usize,
    pub ends: Ends,
    pub window: Window,
    pub kept_names: KeptNames,
    pub weight: Weight,
    pub variety: Variety,
    /// Grouping may leave out fewer tokens in a row than `--min-len` divided by this.
    pub negligible_divisor: usize,
}

/// Where a region is trimmed.
#[derive(Clone, Debug)]
pub(crate) struct Ends {
    /// A statement with more logic than this inside the match is kept in part.
    pub snap_reach: usize,
    /// A mismatch near an end is included only if this many tokens match beyond it.
    pub tokens_beyond_mismatch: usize,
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
pub(crate) struct Weight {
    /// This many tokens of declarations or data weigh as much as one of logic.
    pub others_per_logic: usize,
    pub definition: usize,
    /// A definition of this share of `--min-len` needs no weight.
    pub definition_length_percent: usize,
    pub statements: usize,
    /// The more ragged a region is, the less likely it is something that one could take out.
    pub per_unclosed_bracket: usize,
    pub per_unopened_bracket: usize,
    pub per_end_inside_statement: usize,
}

/// In different trigrams.
#[derive(Clone, Debug)]
pub(crate) struct Variety {
    /// What statements have to share after paying for their differences.
    pub statements: usize,
    pub per_renamed_name: usize,
    pub per_other_difference: usize,
    /// With fewer changed literals, a match is no table.
    pub literals_in_table: usize,
    /// A function with less is a wrapper or an accessor.
    pub definition: usize,
    /// Such a function passes all the same if it renames at most this many names,
    pub renames_in_plain_copy: usize,
    /// or keeps at most this share of them.
    pub kept_percent_if_renamed_throughout: usize,
}

impl Parameters {
    pub const DEFAULT: Parameters = Parameters {
        usual_length: 40,
        certain_length: 400,
        ends: Ends { snap_reach: 24, tokens_beyond_mismatch: 10 },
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
        },
        kept_names: KeptNames {
            short_definitions: Falling { percent: 90, none_at: 400 },
            statements: Falling { percent: 60, none_at: 100 },
            statements_with_gaps: Falling { percent: 75, none_at: 200 },
            percent_in_short_match: 50,
        },
        weight: Weight {
            others_per_logic: 3,
            definition: 28,
            definition_length_percent: 125,
            statements: 35,
            per_unclosed_bracket: 8,
            per_unopened_bracket: 4,
            per_end_inside_statement: 8,
        },
        variety: Variety {
            statements: 23,
            per_renamed_name: 2,
            per_other_difference: 3,
            literals_in_table: 6,
            definition: 20,
            renames_in_plain_copy: 1,
            kept_percent_if_renamed_throughout: 20,
        },
        negligible_divisor: 3,
    };

    /// A count for `usual_length`, shrunk for a smaller `min_len` and rounded down.
    pub fn scaled(&self, count: usize, min_len: usize) -> usize {
        count * min_len.min(self.usual_length) / self.usual_length
    }
}
