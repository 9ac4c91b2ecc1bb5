//! What one shared helper would save, less what it costs to write and to call.
//! docs/internals/findings.md gives the formula and its evidence.

use rustc_hash::FxHashSet;

use crate::corpus::Corpus;
use crate::find::clones::{CloneGroup, variety};
use crate::find::helper::Helpers;
use crate::source::is_example_path;
use crate::syntax::Role;

/// A token outside logic counts for this much.
const WEIGHT_OF_OTHERS: f64 = 1.0 / 3.0;
/// Repetitive code counts for at most this many tokens for each different trigram.
const TOKENS_PER_TRIGRAM: f64 = 4.0;
/// What a helper costs before it has a parameter for any difference, in such parameters.
const COST_OF_HELPER: f64 = 2.0;
const COPIES_POWER: f64 = 0.25;
const LEAST_SCORE: f64 = 37.0;
/// So many arguments or parameters fit on a line.
const ARGUMENTS_IN_A_LINE: usize = 4;

/// Whose code a group is. Each comes before the next, whatever they save.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Own,
    /// Examples, scaffolding and vendored code, and own code whose copies are all there or in tests.
    Examples,
    Tests,
}

#[derive(Clone, Copy)]
pub(crate) struct Saving {
    pub tier: Tier,
    /// The lines that the helper and its calls would add.
    pub added_lines: usize,
    /// The share of the tokens that is neither data nor repeats.
    pub substance: f64,
    /// They are worked out only where that could make a group worth it.
    pub differences: Option<usize>,
    pub score: f64,
}

impl Saving {
    pub(super) fn of(corpus: &Corpus, helpers: &Helpers, group: &CloneGroup) -> Saving {
        let (reference, places) = (group.reference.span, group.copies.len() + 1);
        let roles = corpus.marks[reference.range()].iter().map(|marks| marks.role());
        let logic = roles.filter(|&role| role == Role::Logic).count();
        let tokens = (logic as f64 + WEIGHT_OF_OTHERS * (reference.len() - logic) as f64)
            .min(TOKENS_PER_TRIGRAM * variety(corpus, reference) as f64);
        let score = |differences: usize| {
            tokens * (group.copies.len() as f64).powf(COPIES_POWER)
                / (COST_OF_HELPER + differences as f64)
        };
        let tier = tier(corpus, group);
        let differences = (tier == Tier::Own && score(0) >= LEAST_SCORE)
            .then(|| helpers.differences(group).len());
        let parameters = differences.unwrap_or_else(|| respelt(corpus, group));
        let flow =
            differences.filter(|&it| score(it) >= LEAST_SCORE).and_then(|_| helpers.flow(group));
        let [inputs, outputs, exits] =
            flow.map_or([0; 3], |it| [it.inputs.len(), it.outputs.len(), it.exits.len()]);
        let call = 1 + (inputs + parameters) / ARGUMENTS_IN_A_LINE;
        let added_lines = match (corpus.has_definition_ends(reference), parameters) {
            // Each place that loses a function imports the one that is kept,
            (true, 0) => group.copies.len(),
            // or keeps its first and last line around a call.
            (true, _) => places * (call + 2),
            (false, _) => places * (call + 2 * exits.min(1)) + call + 1 + outputs.min(1),
        };
        let substance = tokens / reference.len() as f64;
        Saving { tier, added_lines, substance, differences, score: score(parameters) }
    }

    pub(super) fn is_high(&self) -> bool {
        self.tier == Tier::Own && self.score >= LEAST_SCORE
    }
}

/// How many symbols the first copy spells otherwise, and its gaps.
fn respelt(corpus: &Corpus, CloneGroup { reference, copies }: &CloneGroup) -> usize {
    let pieces = copies[0].pieces_against(reference.span);
    let facing = pieces.iter().flat_map(|piece| {
        let [own, other] = piece.sides().map(|side| &corpus.symbols[side.range()]);
        own.iter().zip(other)
    });
    FxHashSet::from_iter(facing.filter(|(own, other)| own != other)).len() + pieces.len() - 1
}

fn tier(corpus: &Corpus, group: &CloneGroup) -> Tier {
    let outside_tests =
        group.members().map(|member| member.span).filter(|&span| !corpus.is_test(span));
    let mut own =
        outside_tests.clone().filter(|span| !is_example_path(&corpus.file_at(span.start()).path));
    match (own.nth(1), outside_tests.count()) {
        (Some(_), _) => Tier::Own,
        (None, 0) => Tier::Tests,
        (None, _) => Tier::Examples,
    }
}
