//! Every tuned number of the search for clones with gaps. Lengths are in tokens.

#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    pub seeds: Seeding,
    pub check: Check,
    pub functions: Functions,
}

/// Which pairs of places a chain is grown from.
#[derive(Clone, Debug)]
pub(crate) struct Seeding {
    /// It shrinks with `--min-len`, down to `shortest`.
    pub length: usize,
    pub shortest: usize,
    pub longest_block: usize,
    /// Each seed votes for this many of its other places, the nearest.
    pub candidates: usize,
    /// A vote counts this much towards a likeness, which is otherwise in percent.
    pub likeness_per_vote: usize,
    pub least_likeness: usize,
    /// Each block grows chains with this many others, the likest.
    pub partners: usize,
    /// The index is asked for the start of each statement, this long, and gives so many files for each.
    pub length_in_index: usize,
    pub files_from_index: usize,
    /// With more statements than this, all files are read.
    pub most_in_index: usize,
    /// Code that has been in this many long chains is repetitive, and seeds no more.
    pub long_chain: usize,
    pub most_long_chains: u8,
}

/// What a finished chain has to be.
#[derive(Clone, Debug)]
pub(crate) struct Check {
    /// The share of the shorter side that matches.
    pub matched_percent: usize,
    /// Each difference is a chance to line unrelated code up, and costs this many tokens of
    /// evidence. So an end piece also has to be as long as a wide gap's price,
    pub price_of_wide_gap: usize,
    pub price_of_edit: usize,
    /// and as its gap divided by this.
    pub gap_per_end_token: usize,
    /// A gap up to this long is priced as an edit, like a mismatch.
    pub longest_edit: usize,
    /// What is left has to be a clone's length, in statements also after this for each rename.
    pub price_of_rename: usize,
    pub logic_percent: usize,
    /// Two functions that are renamed throughout are a whole definition up to this price.
    pub price_if_renamed: usize,
    /// The price may be this share of the matching tokens,
    pub price_percent: usize,
    /// this share if two functions are to count as a whole definition,
    pub price_percent_in_definition: usize,
    /// and this share in a chain of several functions.
    pub price_percent_across_definitions: usize,
}

/// When two functions are lined up as a whole. Shares are in percent.
#[derive(Clone, Debug)]
pub(crate) struct Functions {
    /// A chain has to have grown this long, over this much of the shorter, and to leave at most so much.
    pub shortest_grown: usize,
    pub grown_percent: usize,
    pub longest_rest: usize,
    /// A chain that has this much of both functions already tells of them.
    pub told_percent: usize,
    pub tries: u8,
    pub edited: Edited,
    pub disguised: Disguised,
}

/// A copy that keeps most of its names. It is measured on the bodies.
#[derive(Clone, Debug)]
pub(crate) struct Edited {
    pub shortest_body: usize,
    pub of_shorter: usize,
    pub of_longer: usize,
    /// Of the calls, members, types and strings of the one that has fewer.
    pub vocabulary_percent: usize,
    /// Of the uses of names and literals in what matches.
    pub kept_percent: usize,
    pub logic_percent: usize,
    pub variety: usize,
    /// With more changed literals than these and one for so many tokens, the two are rows of a table.
    pub literals: usize,
    pub tokens_per_literal: usize,
    /// With more of these, at the same rate, the parts have different renamings.
    pub broken_renames: usize,
}

/// A copy that is renamed throughout. Only its shapes tell it from an idiom, so it has to be longer and closer.
#[derive(Clone, Debug)]
pub(crate) struct Disguised {
    pub kept_percent: usize,
    pub shortest: usize,
    pub of_shorter: usize,
    pub of_longer: usize,
    pub edits: usize,
}

impl Parameters {
    pub const DEFAULT: Parameters = Parameters {
        seeds: Seeding {
            length: 10,
            shortest: 3,
            longest_block: 160,
            candidates: 48,
            likeness_per_vote: 3,
            least_likeness: 70,
            partners: 4,
            length_in_index: 11,
            files_from_index: 6,
            most_in_index: 300,
            long_chain: 400,
            most_long_chains: 8,
        },
        check: Check {
            matched_percent: 70,
            price_of_wide_gap: 8,
            price_of_edit: 4,
            gap_per_end_token: 2,
            longest_edit: 4,
            price_of_rename: 2,
            logic_percent: 40,
            price_if_renamed: 28,
            price_percent: 60,
            price_percent_in_definition: 30,
            price_percent_across_definitions: 15,
        },
        functions: Functions {
            shortest_grown: 16,
            grown_percent: 25,
            longest_rest: 200,
            told_percent: 90,
            tries: 2,
            edited: Edited {
                shortest_body: 30,
                of_shorter: 75,
                of_longer: 60,
                vocabulary_percent: 50,
                kept_percent: 55,
                logic_percent: 50,
                variety: 22,
                literals: 2,
                tokens_per_literal: 40,
                broken_renames: 3,
            },
            disguised: Disguised {
                kept_percent: 10,
                shortest: 48,
                of_shorter: 70,
                of_longer: 55,
                edits: 4,
            },
        },
    };
}
