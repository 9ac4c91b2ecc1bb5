//! Every tuned number of the search for forgotten renames. Lengths are in tokens.

pub(super) struct Parameters {
    pub blocks: Blocks,
    pub limits: Limits,
    pub points: Points,
    /// The score at which a candidate is reported.
    pub convincing: i32,
    /// The score at which it comes before the clones.
    pub strong: i32,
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
    /// A block may have this many other tokens, each with so many equal shapes beyond it.
    pub most_edits: usize,
    pub tokens_after_edit: usize,
    /// Blocks with more candidates than this are not one block and its paste.
    pub most_leftovers: usize,
}

/// Where each sign starts to hold.
pub(super) struct Limits {
    /// How far around a paste, within its definition, to look for other uses of the two names.
    pub surroundings: usize,
    pub between_neighbours: usize,
    pub far_from_rename: usize,
    pub long_block: usize,
    pub short_block: usize,
    /// With this many renames, an unrelated name beside the new one may still be a slip.
    pub renames_for_slip: usize,
    /// This many other uses of the old name count against it once more.
    pub many_uses: usize,
    /// Other renames are many from this share of the kept names.
    pub many_renames_percent: usize,
    /// Counterparts inside one word, as in `dx`, may share fewer letters than this many for each
    /// one that differs, plus so many.
    pub shared_per_differing_letter: usize,
    pub shared_letters: usize,
}

/// What each sign adds to a score. docs/suspects.md describes them.
pub(super) struct Points {
    /// By the number of renames in the same use: none, one, two, more.
    pub renamed: [i32; 4],
    pub counterparts: i32,
    pub parallel: i32,
    pub derived: i32,
    pub breaks_mirror: i32,
    /// For one such rename, and for several.
    pub same_change: [i32; 2],
    pub only_change: i32,
    pub neighbours: i32,
    /// Without and with a further reason to expect the new name.
    pub alone: [i32; 2],
    pub same_owner: i32,
    pub between_renames: i32,
    pub long_block: i32,
    /// If it is surely meant, and if it may be a slip.
    pub both_in_statement: [i32; 2],
    pub called: i32,
    pub type_or_label: i32,
    pub declared: i32,
    pub capitalised: i32,
    pub far_from_rename: i32,
    pub row_of_list: i32,
    pub cut_off: i32,
    pub short_block: i32,
    pub per_inconsistent_name: i32,
    pub many_other_renames: i32,
    pub mostly_other_renames: i32,
    pub still_needed: i32,
    /// Several pastes keep the name, and each expects another.
    pub shared_name: i32,
}

pub(super) const PARAMETERS: Parameters = Parameters {
    blocks: Blocks {
        shortest: 7,
        ragged_end: 8,
        shapes_in_key: 8,
        symbols_in_key: 5,
        earlier_to_try: 3,
        most_edits: 2,
        tokens_after_edit: 6,
        most_leftovers: 16,
    },
    limits: Limits {
        surroundings: 200,
        between_neighbours: 30,
        far_from_rename: 40,
        long_block: 30,
        short_block: 12,
        renames_for_slip: 3,
        many_uses: 3,
        many_renames_percent: 50,
        shared_per_differing_letter: 2,
        shared_letters: 4,
    },
    points: Points {
        renamed: [-3, 1, 3, 4],
        counterparts: 3,
        parallel: 2,
        derived: -1,
        breaks_mirror: 2,
        same_change: [2, 3],
        only_change: 1,
        neighbours: 1,
        alone: [1, 2],
        same_owner: 1,
        between_renames: 1,
        long_block: 1,
        both_in_statement: [-3, -1],
        called: -2,
        type_or_label: -3,
        declared: -1,
        capitalised: -1,
        far_from_rename: -1,
        row_of_list: -3,
        cut_off: -2,
        short_block: -1,
        per_inconsistent_name: -2,
        many_other_renames: -1,
        mostly_other_renames: -2,
        still_needed: -1,
        shared_name: -2,
    },
    convincing: 6,
    strong: 7,
};

pub(super) const BLOCKS: &Blocks = &PARAMETERS.blocks;
pub(super) const LIMITS: &Limits = &PARAMETERS.limits;
pub(super) const POINTS: &Points = &PARAMETERS.points;
