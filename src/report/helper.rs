//! Puts into words the helper that could stand in for a group, and what lies just outside the group.

use itertools::Itertools;
use serde::Serialize;

use super::gap_kinds::{LONGEST_QUOTED, kind_of};
use super::marks::Marker;
use super::wording::{bounded, counted, line_range, quoted_code};
use super::{GapKind, Report};
use crate::align::{around, between, length, sides};
use crate::corpus::Span;
use crate::find::clones::CloneGroup;
use crate::find::helper::{Difference, Helpers, Variable};

pub(super) const BEFORE_SIGNATURE: &str = "A shared helper would be:";
pub(super) const BEFORE_DIFFERENCES: &str = "What differs between the copies:";
/// The values of one difference that are listed.
const MOST_VALUES: usize = 4;
/// Two functions are alike if they have this much of the longer in common.
const PERCENT_IF_ALIKE: usize = 70;
/// Lining functions up takes quadratic time, so that is tried only if a clone is a fair part of them.
const MOST_TIMES_LONGER: usize = 4;

/// One function that all members of a group could call, in the reference's names.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SharedHelper<'a> {
    /// The variables that the region reads before it sets them.
    pub inputs: Vec<&'a str>,
    /// Those that it sets, and that are read after it in any copy.
    pub outputs: Vec<&'a str>,
    /// The keywords that jump out of it.
    pub exits: Vec<&'a str>,
    /// In the language's style, with a parameter for each value that differs.
    pub signature: String,
}

/// What to tell of a group's helper. The lines are safe to print.
#[derive(Serialize)]
pub(super) struct Advice<'a> {
    pub helper: Option<SharedHelper<'a>>,
    /// Whole sentences.
    pub remarks: Vec<String>,
    pub differences: Vec<String>,
}

impl Report {
    pub(super) fn advice<'a>(&'a self, helpers: &Helpers<'a>, group: &CloneGroup) -> Advice<'a> {
        let corpus = &self.scanned.corpus;
        let (flow, differences) = (helpers.flow(group), helpers.differences(group));
        let values = differences.iter().filter(|difference| difference.is_value).count();
        let names = |all: &[Variable<'a>]| Vec::from_iter(all.iter().map(|it| it.name));
        let lines = |span: Span| line_range(&self.describer().region(span));
        let part = flow.as_ref().map(|flow| flow.body).filter(|it| {
            !corpus.has_definition_ends(group.reference.span)
                && lines(*it) != lines(group.reference.span)
        });
        let helper = flow.map(|flow| SharedHelper {
            signature: flow.signature(corpus, (1..=values).map(|number| format!("arg{number}"))),
            inputs: names(&flow.inputs),
            outputs: names(&flow.outputs),
            exits: flow.exits,
        });
        let code = |span: &Span| match span.len() {
            0 => "nothing".into(),
            1..=LONGEST_QUOTED => quoted_code(&corpus.written(*span)),
            tokens => counted(tokens, "token", "tokens"),
        };
        let mut parameters = 1..;
        let difference = |Difference { place, others, is_value }: &Difference| {
            let line = corpus.file_at(place.start()).place(place.start()).0.line;
            let all = [place].into_iter().chain(others).map(code).unique().collect_vec();
            let choice = bounded(&all, MOST_VALUES, String::clone).join(" or ");
            match parameters.by_ref().take(usize::from(*is_value && helper.is_some())).next() {
                _ if all.len() == 1 => {
                    format!("line {line}: {choice} is another variable in a copy")
                }
                Some(number) => format!("arg{number}, at line {line}: {choice}"),
                None => format!("line {line}: {choice}"),
            }
        };
        let differences = Vec::from_iter(differences.iter().map(difference));

        let is_whole = group.members().all(|member| corpus.has_definition_ends(member.span));
        let exits = helper.iter().flat_map(|helper| &helper.exits).map(|word| quoted_code(word));
        let exits = exits.filter(|_| !is_whole).join(" and ");
        let remarks = [
            part.map(|body| {
                format!("It would hold the whole statements, at {} of the first.", lines(body))
            }),
            (is_whole && differences.is_empty())
                .then(|| "Keep one of these, and delete the rest.".into()),
            (!exits.is_empty())
                .then(|| format!("The code leaves by {exits}, which each caller has to repeat.")),
            self.beyond(group).map(|clause| format!("Mind that {clause}.")),
        ];
        Advice { helper, remarks: remarks.into_iter().flatten().collect(), differences }
    }

    /// How the functions of the reference and its first copy differ, if they are alike. It has no text of the user's.
    pub(super) fn beyond(&self, group: &CloneGroup) -> Option<String> {
        let (corpus, copy) = (&self.scanned.corpus, &group.copies[0]);
        let [own, other] = [group.reference.span, copy.span].map(|it| corpus.function_holding(it));
        let (own, other) = own.zip(other).filter(|(own, other)| own.overlap(*other) == 0)?;
        let (shorter, longer) = (own.len().min(other.len()), own.len().max(other.len()));
        if 100 * shorter < PERCENT_IF_ALIKE * longer || longer > MOST_TIMES_LONGER * copy.span.len()
        {
            return None;
        }
        let marked = Marker::new(self).with_functions(group, copy);
        let (spans, pieces) = (marked.spans, &marked.pieces);
        let is_alike = 100 * length(pieces) >= PERCENT_IF_ALIKE * longer;
        let gaps = pieces.windows(2).map(between).chain(around(sides(pieces), spans));
        let gaps = gaps.filter(|&gap| gap.iter().any(|side| !side.is_empty()));
        let gaps =
            gaps.filter(|&gap| kind_of(corpus, gap, false) == GapKind::Statements).collect_vec();
        let one_sided = gaps.iter().filter(|gap| gap.iter().any(|side| side.is_empty()));
        match one_sided.max_by_key(|[own, other]| own.len() + other.len()).filter(|_| is_alike) {
            Some(&[own, other]) => {
                let (part, which) =
                    if other.is_empty() { (own, "first") } else { (other, "second") };
                let lines = line_range(&self.describer().region(part));
                let noun = if lines.contains('-') { "lines" } else { "line" };
                Some(format!("only the {which} function has {noun} {lines}"))
            }
            None => (is_alike && !gaps.is_empty() && spans[0] != group.reference.span)
                .then(|| "the functions differ outside this part".into()),
        }
    }
}
