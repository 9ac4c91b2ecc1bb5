//! Every tuned number of the search for forgotten renames. Lengths are in tokens.

pub(super) struct Parameters {
    pub blocks: Blocks,
    pub limits: Limits,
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
    pub long_block: usize,
    pub short_block: usize,
    /// A name is common with so many uses in its file, and dominant with so many times the expected one's.
    pub common: usize,
    pub dominance: usize,
    /// This many other uses of the old name count against it once more.
    pub many_uses: usize,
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
        long_block: 30,
        short_block: 12,
        common: 20,
        dominance: 3,
        many_uses: 3,
        many_renames_percent: 50,
        shared_per_differing_letter: 2,
        shared_letters: 4,
    },
    convincing: 13,
    strong: 18,
};

pub(super) const BLOCKS: &Blocks = &PARAMETERS.blocks;
pub(super) const LIMITS: &Limits = &PARAMETERS.limits;

/// What speaks for or against a slip. evidence.rs says when each holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    KeptName,
    NeverRenamedInSameUse,
    RenamedTwice,
    RenamedOften,
    Counterparts,
    Parallel,
    BreaksMirror,
    BothInStatement,
    SameOwner,
    BetweenRenames,
    BeforeAnyRename,
    WordChangedTwice,
    Axis,
    StringSpellsName,
    OppositeWords,
    SourceHasNewWord,
    PasteHasOldWord,
    KeptTwice,
    Called,
    TypeOrLabel,
    Declared,
    InData,
    Overwrites,
    BesideOtherRename,
    Guarded,
    Tested,
    SameStatement,
    FarFromChange,
    RowOfList,
    CutOff,
    SameChange,
    SeveralSameChanges,
    Inconsistent,
    OnlyChange,
    ManyOtherRenames,
    MostlyOtherRenames,
    LongBlock,
    ShortBlock,
    Edits,
    Neighbours,
    OtherFile,
    BeforeSource,
    Alone,
    Apart,
    InTest,
    StillNeeded,
    MuchUsed,
    Balanced,
    Dominant,
    ExpectedDominant,
    Common,
    KeptByOthers,
    KeptByMany,
}
impl Sign {
    /// Fitted on the `fit` half of benches/forgotten-renames.tsv, as docs/suspects.md describes.
    pub fn points(self) -> i32 {
        use Sign::*;
        match self {
            Axis | BreaksMirror | Parallel | StringSpellsName => 6,
            Guarded | RenamedTwice => 5,
            Balanced | RenamedOften | SameOwner => 4,
            Counterparts | Overwrites | SameChange | Tested => 3,
            Alone | KeptName | LongBlock | Neighbours | OnlyChange | OppositeWords
            | SameStatement | SeveralSameChanges => 2,
            BetweenRenames | WordChangedTwice => 1,
            Dominant | Edits | InData | OtherFile => -1,
            Apart | BesideOtherRename | BothInStatement | Common | ExpectedDominant
            | FarFromChange | KeptTwice | PasteHasOldWord => -2,
            BeforeAnyRename | Called | KeptByOthers | MuchUsed | ShortBlock | SourceHasNewWord => {
                -3
            }
            BeforeSource | CutOff | Declared | InTest | Inconsistent | ManyOtherRenames
            | MostlyOtherRenames | RowOfList | StillNeeded | TypeOrLabel => -4,
            KeptByMany => -5,
            NeverRenamedInSameUse => -6,
        }
    }
}
