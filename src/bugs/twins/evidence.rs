//! Weighs whether an edit is a fix that its twin needs too. docs/twins.md lists the points.

use rustc_hash::FxHashSet;

use super::Edit;
use super::align::Alignment;
use super::parameters::{PARAMETERS, POINTS};
use super::vocabulary::{Vocabulary, function_around};
use crate::corpus::Span;
use crate::matching::Class;

pub(super) struct Measures {
    pub matched: usize,
    pub kept_percent: usize,
    /// The share of the two functions' trigrams that both have, after renaming.
    pub alike_percent: usize,
    pub is_namesake: bool,
    pub is_same_function: bool,
    /// Names that the edit brings in, and that the twin's file does not have.
    pub foreign_names: usize,
    /// Whether the twin's function has the new code somewhere.
    pub has_new_code: bool,
    /// Whether the edit gives a name another spelling throughout its function.
    pub is_rename: bool,
    /// Whether the twin has the old code of all of the edit's hunks.
    pub is_whole: bool,
}

impl Measures {
    pub fn of(
        edit: &Edit,
        alignment: &Alignment,
        twin: usize,
        known: &Vocabulary,
        is_whole: bool,
    ) -> Measures {
        let (before, today, old) = (edit.before, edit.today, edit.position());
        let renamed = |hash: u64| alignment.renamed(hash);
        let (own, other) = (function_around(before, old), function_around(today, twin));
        let texts: [Vec<u64>; 2] = [
            own.range().map(|at| renamed(before.hash_at(at))).collect(),
            other.range().map(|at| today.hash_at(at)).collect(),
        ];
        let [a, b] = texts.each_ref().map(|text| text.windows(3).collect::<FxHashSet<_>>());
        let (names, kept) = alignment.names();

        let (in_file, was_there) = (&known.twin_file, &known.old_function);
        let added = edit
            .hunks
            .iter()
            .flat_map(|hunk| hunk.new.range())
            .filter(|&at| today.symbols[at].class() == Class::Name);
        let foreign = added
            .map(|at| today.hash_at(at))
            .filter(|name| !was_there.contains(name) && !in_file.contains(name));
        let has = |new: Span| {
            let new: Vec<u64> = new.range().map(|at| renamed(today.hash_at(at))).collect();
            new.len() >= PARAMETERS.limits.telling_new_code
                && texts[1].windows(new.len()).any(|window| window == new)
        };
        let is_there = |name: u64| {
            let mut added = edit.hunks.iter().flat_map(|hunk| hunk.new.range());
            known.rest_of_function.contains(&name) || added.any(|at| today.hash_at(at) == name)
        };
        let is_renamed = |(old, new): (usize, usize)| {
            let (from, to) = (before.hash_at(old), today.hash_at(new));
            before.symbols[old].class() == Class::Name
                && !is_there(from)
                && !was_there.contains(&to)
                && own.range().filter(|&at| before.hash_at(at) == from).count() > 1
        };
        let in_place = edit.hunks.iter().filter(|hunk| hunk.old.len() == hunk.new.len());
        let is_rename =
            in_place.flat_map(|hunk| hunk.old.range().zip(hunk.new.range())).any(is_renamed);
        let names_of = [before.function_at(old), today.function_at(twin)];
        let is_same_function = other.overlap(edit.change()) > 0;
        Measures {
            is_rename,
            is_whole,
            matched: alignment.facing.len(),
            kept_percent: 100 * kept / names.max(1),
            alike_percent: 200 * a.intersection(&b).count() / (a.len() + b.len()).max(1),
            is_namesake: !is_same_function && names_of[0].is_some() && names_of[0] == names_of[1],
            is_same_function,
            foreign_names: foreign.collect::<FxHashSet<_>>().len(),
            has_new_code: !is_same_function && edit.hunks.iter().any(|hunk| has(hunk.new)),
        }
    }
}

/// The score, and a clause for each point in its favour.
pub(super) fn weigh(edit: &Edit, measures: &Measures) -> (i32, Vec<String>) {
    let Measures { matched, kept_percent, alike_percent, .. } = *measures;
    let ([removed, added], limits, purpose) = (edit.lengths(), &PARAMETERS.limits, edit.purpose);
    let is_alike = alike_percent >= limits.alike_percent && !measures.is_same_function;
    let for_length = limits.matched.iter().filter(|&&step| matched >= step).count() as i32;
    let in_favour = [
        (true, for_length, format!("{matched} tokens at and around the edit match")),
        (
            kept_percent >= limits.kept_percent,
            POINTS.keeps_names,
            format!("{kept_percent}% of their names are the same"),
        ),
        (measures.is_namesake, POINTS.namesake, "the two functions have one name".into()),
        (is_alike, POINTS.alike, format!("the two functions are {alike_percent}% alike")),
        (
            removed > 0 && added <= limits.added_by_correction,
            POINTS.correction,
            "the edit corrects or removes code that both have".into(),
        ),
    ];
    let is_look_alike = kept_percent < PARAMETERS.least_kept_percent
        && alike_percent < limits.alike_percent_if_renamed;
    let against = [
        (matched < limits.short_match, POINTS.short_match),
        (is_look_alike, POINTS.look_alike),
        (added > limits.added_by_feature, POINTS.feature),
        (measures.is_rename, POINTS.rename),
        (purpose.moves_code, POINTS.moved),
        (measures.has_new_code, POINTS.has_new_code),
        (purpose.uses_fresh_name, POINTS.fresh_name),
        (measures.foreign_names > 1, POINTS.foreign_names),
        (!measures.is_whole, POINTS.partial),
        (purpose.edits_in_change > limits.edits, POINTS.many_edits),
        (measures.is_same_function, POINTS.same_function),
        (!purpose.is_in_logic, POINTS.outside_logic),
    ];
    let (points, clauses): (Vec<i32>, _) = in_favour
        .into_iter()
        .filter(|sign| sign.0)
        .map(|(_, points, clause)| (points, clause))
        .unzip();
    (points.iter().chain(against.iter().filter(|sign| sign.0).map(|sign| &sign.1)).sum(), clauses)
}
