//! Every tuned number of the search for clones with gaps. Lengths are in tokens.

#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    pub seeds: Seeding,
    pub growth: Growth,
    pub check: Check,
}

/// Which pairs of places a chain is grown from.
#[derive(Clone, Debug)]
pub(crate) struct Seeding {
    /// Long seeds go first, as they have fewest false partners. They shrink with `--min-len`.
    pub long: usize,
    pub short: usize,
    pub shortest: usize,
    /// Each seed looks at this many candidates, the nearest, and grows this many chains.
    pub candidates: usize,
    pub chains: usize,
    /// A short seed needs this share of its names in common,
    pub kept_names_percent: usize,
    /// or the same place, to within this share of their length, in two functions that have this
    /// share of their four-grams in common.
    pub displacement_percent: usize,
    pub alike_percent: usize,
    /// For `compare`, which has no noise rules to go by. Seeds beyond the limit are left untried:
    /// the first lie near the starts, where most copies agree.
    pub length_in_compare: usize,
    pub chains_in_compare: usize,
}

/// How a chain chooses between a mismatch and a gap.
#[derive(Clone, Debug)]
pub(crate) struct Growth {
    /// A choice is judged by this many tokens after it.
    pub lookahead: usize,
    /// What has to match after a gap between statements, unless the code ends. At most 8.
    pub shortest_piece: usize,
    /// The same after a gap inside a statement.
    pub shortest_piece_in_statement: usize,
    /// Such a gap is tried only once this share of `--min-len` has matched.
    pub percent_before_gap_in_statement: usize,
    /// A statement may have one mismatch for this many tokens, and a second from this length on.
    pub tokens_per_mismatch: usize,
    pub length_for_second_mismatch: usize,
    /// A mismatch undoes this many matching tokens.
    pub mismatch_cost: usize,
    /// A choice scores this for each matching token, less 1 for each skipped one and this for a gap.
    pub score_per_token: isize,
    pub gap_cost: isize,
}

/// What a finished chain has to be.
#[derive(Clone, Debug)]
pub(crate) struct Check {
    /// The share of the shorter side that matches.
    pub matched_percent: usize,
    /// Each gap and each mismatch is a chance to line unrelated code up, and costs this many tokens
    /// of evidence. So an end piece also has to be as long as a gap's price,
    pub price_of_gap: usize,
    pub price_of_mismatch: usize,
    /// and as its gap divided by this.
    pub gap_per_end_token: usize,
    /// Two functions count as a whole definition if this many tokens match for each one of price,
    pub tokens_per_price_in_definition: usize,
    /// or if they pay at most this and match in this share of `--min-len`.
    pub light_price: usize,
    pub light_length_percent: usize,
    /// Anything else needs these two.
    pub tokens_per_price: usize,
    pub logic_percent: usize,
}

impl Parameters {
    pub const DEFAULT: Parameters = Parameters {
        seeds: Seeding {
            long: 24,
            short: 12,
            shortest: 3,
            candidates: 150,
            chains: 4,
            kept_names_percent: 66,
            displacement_percent: 50,
            alike_percent: 60,
            length_in_compare: 5,
            chains_in_compare: 200,
        },
        growth: Growth {
            lookahead: 24,
            shortest_piece: 5,
            shortest_piece_in_statement: 8,
            percent_before_gap_in_statement: 50,
            tokens_per_mismatch: 4,
            length_for_second_mismatch: 10,
            mismatch_cost: 3,
            score_per_token: 4,
            gap_cost: 8,
        },
        check: Check {
            matched_percent: 70,
            price_of_gap: 8,
            price_of_mismatch: 4,
            gap_per_end_token: 2,
            tokens_per_price_in_definition: 4,
            light_price: 20,
            light_length_percent: 120,
            tokens_per_price: 3,
            logic_percent: 50,
        },
    };
}
