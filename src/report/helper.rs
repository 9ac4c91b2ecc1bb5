//! What one shared helper would have to take, to stand in for all members of a group.

use rustc_hash::FxHashSet;

use super::Report;
use super::gap_kinds::quoted;
use crate::corpus::{Corpus, Span};
use crate::detect::Finding;
use crate::matching::Class;
use crate::syntax::{Role, Use};

/// Each difference has what the reference has there, and then what else its copies have.
#[derive(Default)]
pub(super) struct Parameters {
    /// Renamed names that the code does not bring in itself.
    pub names: Vec<Vec<String>>,
    pub literals: Vec<Vec<String>>,
    /// Mismatches and gaps, each with its line in the reference.
    pub edits: Vec<(u32, Vec<String>)>,
}

fn note(values: &mut Vec<String>, value: &str) {
    values.extend((!values.iter().any(|known| known == value)).then(|| value.into()));
}

impl Parameters {
    pub fn of(report: &Report, finding: &Finding) -> Parameters {
        let (corpus, reference) = (&report.scanned.corpus, finding.reference.span);
        let mut by_position = std::collections::BTreeMap::<(usize, bool), Vec<String>>::new();
        let mut add = |position: usize, is_edit: bool, [own, other]: [&str; 2]| {
            note(by_position.entry((position, is_edit)).or_insert_with(|| vec![own.into()]), other);
        };
        let first_use = |at: usize| {
            reference.range().find(|&first| corpus.symbols[first] == corpus.symbols[at])
        };
        for copy in &finding.copies {
            let (lined_up, mut seen) = (report.correspondence(finding, copy), FxHashSet::default());
            for (index, &[own, other]) in lined_up.facing.iter().enumerate() {
                let texts = [own, other].map(|at| corpus.written_at(at));
                if lined_up.mismatches.binary_search(&index).is_ok() {
                    add(own, true, texts);
                } else if corpus.symbols[own] != corpus.symbols[other]
                    && seen.insert(corpus.symbols[own])
                {
                    add(first_use(own).unwrap_or(own), false, texts);
                }
            }
            for gap in lined_up.gaps {
                let code = quoted(corpus, gap).unwrap_or_else(|| {
                    gap.map(|side| if side.is_empty() { "" } else { "…" }.into())
                });
                add(gap[0].start(), true, [&code[0], &code[1]]);
            }
        }
        let mut parameters = Parameters::default();
        for ((position, is_edit), values) in by_position {
            if is_edit {
                parameters.edits.push((corpus.file_at(position).place(position).0.line, values));
            } else if corpus.symbols[position].class() != Class::Name {
                parameters.literals.push(values);
            } else if !is_brought_in(corpus, reference, position) {
                parameters.names.push(values);
            }
        }
        parameters
    }
}

/// Whether a name's first use in a region defines or declares it.
fn is_brought_in(corpus: &Corpus, region: Span, first: usize) -> bool {
    let function = corpus.definitions_around(first).next();
    let uses = corpus.file_at(first).language.uses();
    let text = |at: usize| if region.range().contains(&at) { corpus.text_at(at) } else { "" };
    let is_name =
        |at: usize| region.range().contains(&at) && corpus.symbols[at].class() == Class::Name;
    let (before, after) = (text(first.wrapping_sub(1)), text(first + 1));
    let is_used_earlier = function.is_some_and(|function| {
        (function.span.start()..region.start())
            .any(|at| corpus.symbols[at] == corpus.symbols[first])
    });
    // Over the others of a tuple, as in `key, value = pair`.
    let last =
        (first..).step_by(2).find(|&at| text(at + 1) != "," || !is_name(at + 2)).unwrap_or(first);
    let is_parameter = corpus.marks[first].role() == Role::Declaration
        && !uses.introduces_type(before)
        && !is_name(first + 1)
        && text(first + 1) != "*";
    let is_variable = uses.of(before, after, is_name(first + 1)) == Use::Variable;
    function.is_some_and(|function| function.name == Some(first))
        || (!is_used_earlier
            && (is_parameter
                || is_variable
                    && (uses.binds(text(last + 1))
                        || is_name(first.wrapping_sub(1))
                        || uses.declares(before))))
}
