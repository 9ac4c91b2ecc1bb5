//! Every tuned number of the search for forgotten renames. Lengths are in tokens.

pub(super) struct Parameters {
    pub blocks: Blocks,
    pub limits: Limits,
}

/// Which stretches of one file are compared.
pub(super) struct Blocks {
    pub shortest: usize,
    /// Up to this much of an unfinished statement is cut off a block: it lines up by chance.
    pub ragged_end: usize,
    /// Statements start alike if this many shapes are equal, at most 8, or this many symbols.
    pub shapes_in_key: usize,
    pub symbols_in_key: usize,
    pub earlier_to_try: usize,
    /// An item of a list has this many tokens, and is tried against so many before it.
    pub shortest_item: usize,
    pub earlier_items_to_try: usize,
    /// Longer code that stands twice in a row is meant to.
    pub longest_repeat: usize,
    /// A block may have this many other tokens, each with so many equal shapes beyond it.
    pub most_edits: usize,
    pub tokens_after_edit: usize,
    /// What is kept more often is meant.
    pub most_kept: usize,
    /// The most words that one change takes out, or puts in.
    pub most_words: usize,
    /// In bytes.
    pub longest_string: usize,
    pub shortest_word_in_string: usize,
    /// Blocks with more candidates than this are not one block and its paste.
    pub most_leftovers: usize,
}

/// Where each sign starts to hold.
pub(super) struct Limits {
    /// How far around a paste, within its definition, to look for other uses of the two names.
    pub surroundings: usize,
    pub between_neighbours: usize,
    pub far_from_rename: usize,
    /// A name is common with so many uses in its file.
    pub common: usize,
    /// Other renames are many from this share of the kept names.
    pub many_renames_percent: usize,
    /// Counterparts inside one word, as in `dx`, may share fewer letters than this many for each
    /// one that differs, plus so many.
    pub shared_per_differing_letter: usize,
    pub shared_letters: usize,
}

pub(super) const PARAMETERS: Parameters = Parameters {
    blocks: Blocks {
        shortest: 6,
        ragged_end: 8,
        shapes_in_key: 7,
        symbols_in_key: 5,
        earlier_to_try: 3,
        shortest_item: 3,
        earlier_items_to_try: 2,
        longest_repeat: 24,
        most_edits: 2,
        tokens_after_edit: 6,
        most_kept: 4,
        most_words: 3,
        longest_string: 160,
        shortest_word_in_string: 3,
        most_leftovers: 16,
    },
    limits: Limits {
        surroundings: 200,
        between_neighbours: 30,
        far_from_rename: 40,
        common: 20,
        many_renames_percent: 50,
        shared_per_differing_letter: 2,
        shared_letters: 4,
    },
};

pub(super) const BLOCKS: &Blocks = &PARAMETERS.blocks;
pub(super) const LIMITS: &Limits = &PARAMETERS.limits;
