//! Reasons not to bet on a twin. They may still be worth a question to the author of the edit.

use rustc_hash::FxHashSet;

use super::evidence::{roles, uses_foreign_member};
use super::search::{Candidate, Search};
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::port::patch::{Edit, Pairing};
use crate::syntax::words::words;
use crate::syntax::{Role, Use};

/// The reason for a fix seldom holds in a function that shares only a few lines with the fixed one.
const LEAST_ALIKE_PERCENT: usize = 70;
/// Shorter words are in any name.
const SHORTEST_WORD: usize = 3;

/// Those that hold wherever the twin is, so that none need be looked for.
pub(super) fn doubts_edit(edit: &Edit) -> bool {
    !roles(edit).any(|role| role == Role::Logic)
        || only_drops_or_tidies(edit)
        || only_swaps_words(edit)
}

pub(super) fn has_doubt(search: &Search, candidate: &Candidate) -> bool {
    let (&Search { edit, today, change, .. }, Candidate { pairing, region }) = (search, candidate);
    // The author had the whole function in view.
    pairing.scopes[1].overlap(change) > 0
        || replaces_another_name(edit, pairing)
        || candidate.alike_percent() < LEAST_ALIKE_PERCENT
        || uses_foreign_member(edit, pairing)
        || is_about_something_else(edit, pairing)
        || tells_them_apart(edit, [change, *region].map(|place| own_words(today, place)))
}

/// Code that is taken out with nothing in its place was seldom harmful elsewhere.
fn only_drops_or_tidies(edit: &Edit) -> bool {
    let mut new = edit.tokens(1).map(|at| edit.corpora[1].text_at(at));
    new.all(|text| ["{", "}", "(", ")", ";"].contains(&text))
}

/// Whether the twin has some other name where the edit takes one out, and so not the same mistake.
fn replaces_another_name(edit: &Edit, pairing: &Pairing) -> bool {
    let [before, after] = edit.corpora;
    let stays = |hash: u64| edit.scopes[1].range().any(|at| after.hash_at(at) == hash);
    let mut gone = edit.tokens(0).map(|at| before.hash_at(at)).filter(|&hash| !stays(hash));
    gone.any(|hash| pairing.renamed(hash) != hash)
}

/// Where a paste got a name or a string wrong, its original has it right.
fn only_swaps_words(edit: &Edit) -> bool {
    (0..2).all(|side| edit.tokens(side).all(|at| is_word(edit.corpora[side], at)))
}

fn is_word(corpus: &Corpus, at: usize) -> bool {
    matches!(corpus.symbols[at].class(), Class::Name | Class::String)
}

/// Whether the edited lines have another call, member or string at the twin. Those may have other types.
fn is_about_something_else(edit: &Edit, pairing: &Pairing) -> bool {
    let [before, today] = pairing.corpora;
    let differs = |at: usize| {
        let is_variable =
            before.symbols[at].class() == Class::Name && before.use_at(at) == Use::Variable;
        let is_same =
            pairing.face(at).is_some_and(|face| today.hash_at(face) == before.hash_at(at));
        before.symbols[at].is_parameter() && !is_variable && !is_same
    };
    edit.hunks.iter().flat_map(|hunk| hunk.with_margins().old.range()).any(differs)
}

/// Those of the names of a place's function, class and path.
fn own_words(corpus: &Corpus, place: Span) -> FxHashSet<String> {
    let file = corpus.file_at(place.start());
    let is_header = |&at: &usize| file.language.uses().introduces_owner(corpus.text_at(at));
    let class =
        (file.span.start()..place.start()).rfind(is_header).map(|at| corpus.text_at(at + 1));
    let names = [corpus.function_at(place.start()), class, Some(&file.path)].into_iter().flatten();
    let long_enough = names.flat_map(words).filter(|word| word.len() >= SHORTEST_WORD);
    long_enough.map(str::to_lowercase).collect()
}

/// Whether the edit brings in a word that sets its own place apart, as in the fix of a forgotten rename.
fn tells_them_apart(edit: &Edit, [own, twins]: [FxHashSet<String>; 2]) -> bool {
    let words_in = |side: usize| {
        let corpus = edit.corpora[side];
        let named = edit.tokens(side).filter(|&at| is_word(corpus, at));
        FxHashSet::from_iter(named.flat_map(|at| words(corpus.text_at(at))).map(str::to_lowercase))
    };
    let old = words_in(0);
    !old.is_empty()
        && words_in(1).difference(&old).any(|word| own.contains(word) && !twins.contains(word))
}
