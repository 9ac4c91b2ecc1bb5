//! What one shared helper would have to take, to stand in for all members of a group.

use rustc_hash::FxHashSet;

use super::Report;
use super::gap_kinds::quoted;
use crate::find::clones::CloneGroup;
use crate::matching::Class;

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
    pub fn of(report: &Report, group: &CloneGroup) -> Parameters {
        let (corpus, reference) = (&report.scanned.corpus, group.reference.span);
        let mut by_position = std::collections::BTreeMap::<(usize, bool), Vec<String>>::new();
        let mut add = |position: usize, is_edit: bool, [own, other]: [&str; 2]| {
            note(by_position.entry((position, is_edit)).or_insert_with(|| vec![own.into()]), other);
        };
        let first_use = |at: usize| {
            reference.range().find(|&first| corpus.symbols[first] == corpus.symbols[at])
        };
        for copy in &group.copies {
            let (lined_up, mut seen) = (report.alignment(group, copy), FxHashSet::default());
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
            } else if !corpus.brings_in(reference, position) {
                parameters.names.push(values);
            }
        }
        parameters
    }
}
