//! Estimates what a group costs its owners. docs/internals/findings.md gives the formula and its evidence.

use rustc_hash::FxHashSet;

use super::history::Activity;
use super::variants::Variants;
use super::{History, member_files};
use crate::corpus::Corpus;
use crate::find::clones::{CloneGroup, variety};
use crate::matching::Class;
use crate::source::is_example_path;
use crate::syntax::Role;

/// A token outside logic counts for this much.
const WEIGHT_OF_OTHERS: f64 = 1.0 / 3.0;
/// Repetitive code counts for at most this many tokens for each different trigram.
const TOKENS_PER_TRIGRAM: f64 = 4.0;
/// Sameness is measured on this many copies.
const COPIES_TO_READ: usize = 3;
/// The cost is a product, with each measure to its power.
const NAMES_POWER: f64 = 0.9;
const TOKENS_POWER: f64 = 0.4;
const COPIES_POWER: f64 = 0.2;
const CHANGES_POWER: f64 = 0.6;
const COUPLING_POWER: f64 = 0.5;
/// Within one file, this share of its commits is taken to change two copies together.
const COUPLING_IN_ONE_FILE: f64 = 0.5;
/// Two files start with one commit together in this many, so that a few commits say little.
const PRIOR_COMMITS: f64 = 3.0;

/// A shorter clone is seldom worth a helper, and loses by the square of what it lacks.
const LEAST_WORTH_MERGING: f64 = 80.0;
const WEIGHT_OF_VARIANTS: f64 = 0.5;
/// A long clone with less substance than this is a table.
const SUBSTANCE_OF_TABLE: f64 = 0.2;
const SHORTEST_TABLE: usize = 200;

/// Whose code a group is. Each comes before the next, whatever they cost.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tier {
    Own,
    /// Examples, benchmarks, templates, vendored code and tables, and own code whose copies are all there or in tests.
    Examples,
    Tests,
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub tier: Tier,
    /// The share of the tokens that count, as varied logic.
    pub substance: f64,
    /// The share of names and literals that the copies spell the same.
    pub sameness: f64,
    pub is_table: bool,
    pub variants: Option<Variants>,
    pub activity: Activity,
    /// Without history.
    pub size: f64,
}

impl Cost {
    pub(super) fn of(corpus: &Corpus, group: &CloneGroup, history: &History) -> Cost {
        let reference = group.reference.span;
        let roles = corpus.marks[reference.range()].iter().map(|marks| marks.role());
        let logic = roles.filter(|&role| role == Role::Logic).count();
        let tokens = (logic as f64 + WEIGHT_OF_OTHERS * (reference.len() - logic) as f64)
            .min(TOKENS_PER_TRIGRAM * variety(corpus, reference) as f64);
        let sameness = sameness(corpus, group);
        let names = corpus.symbols[reference.range()].iter().filter(|s| s.class() == Class::Name);
        let names = names.collect::<FxHashSet<_>>().len();
        let substance = tokens / reference.len() as f64;
        let (tier, variants) = (tier(corpus, group), Variants::of(corpus, group));
        let is_table = tier == Tier::Own
            && substance < SUBSTANCE_OF_TABLE
            && reference.len() >= SHORTEST_TABLE;
        Cost {
            tier: if is_table { Tier::Examples } else { tier },
            is_table,
            variants,
            substance,
            sameness,
            activity: history.activity(member_files(corpus, group).collect()),
            size: (names as f64).powf(NAMES_POWER)
                * tokens.powf(TOKENS_POWER)
                * (group.copies.len() as f64).powf(COPIES_POWER)
                * (reference.len() as f64 / LEAST_WORTH_MERGING).min(1.0).powi(2)
                * variants.map_or(1.0, |_| WEIGHT_OF_VARIANTS)
                * sameness
                * substance,
        }
    }

    pub(super) fn with_history(&self) -> f64 {
        let Activity { changes, together } = self.activity;
        let changes = changes as f64;
        let together = together.map_or(COUPLING_IN_ONE_FILE * changes, |together| together as f64);
        let coupling = ((1.0 + together) / (PRIOR_COMMITS + changes)).min(1.0);
        self.size * (1.0 + changes).powf(CHANGES_POWER) * coupling.powf(COUPLING_POWER)
    }
}

fn sameness(corpus: &Corpus, CloneGroup { reference, copies }: &CloneGroup) -> f64 {
    let (mut same, mut all) = (1.0, 1.0);
    let copies = copies.iter().take(COPIES_TO_READ);
    for piece in copies.flat_map(|copy| copy.pieces_against(reference.span)) {
        let [left, right] = piece.sides().map(|side| &corpus.symbols[side.range()]);
        for (a, b) in left.iter().zip(right).filter(|(a, _)| a.is_parameter()) {
            (same, all) = (same + f64::from(a == b), all + 1.0);
        }
    }
    same / all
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
