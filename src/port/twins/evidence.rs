//! The signs for and against an edit being a fix that its twin needs too. `weights.toml` has their points.

use super::search::{Candidate, Search};
use crate::find::suspects::scorer::{Sign, holding};
use crate::matching::Class;
use crate::port::patch::{Edit, Pairing, respellings};
use crate::syntax::Role;
use crate::syntax::words::words;

/// So many tokens on each side of a hunk are its context.
const CONTEXT: usize = 20;
const EXITS: [&str; 6] = ["return", "continue", "break", "throw", "raise", "goto"];
const RELEASES: [&str; 8] =
    ["free", "close", "unlock", "release", "destroy", "dispose", "clear", "cancel"];

pub(super) fn signs(search: &Search, candidate: &Candidate) -> Vec<Sign> {
    let (&Search { edit, change, edited, .. }, pairing) = (search, &candidate.pairing);
    let [removed, added] = [0, 1].map(|side| edit.tokens(side).count());
    let is_data = |role| role == Role::Data;
    let has_all_hunks = edit.hunks.iter().all(|hunk| pairing.place_of(hunk.old).is_some());
    let fits = has_all_hunks && respellings(edit, pairing).is_some();
    let (is_same_function, matched) =
        (pairing.scopes[1].overlap(change) > 0, pairing.matched.len());
    holding([
        ("has-all-hunks", has_all_hunks),
        ("fits", fits),
        ("context", has_context(edit, pairing)),
        ("matches-40", matched >= 40),
        ("matches-160", matched >= 160),
        ("renamed", candidate.kept_percent() < 70),
        ("removes-much", removed > 20),
        ("adds-much", added > 20),
        ("extends", removed == 0 && !is_precaution(edit)),
        ("in-data", roles(edit).any(is_data)),
        ("outside-definition", !edit.is_in_definition),
        ("only-renames", removed == added && renames_throughout(edit)),
        ("next-row", adds_an_arm(edit) || removed == 0 && roles(edit).all(is_data)),
        ("lacks-member", !fits && uses_foreign_member(edit, pairing)),
        ("was-edited", !is_same_function && !pairing.scopes[1].overlapping(edited).is_empty()),
    ])
    .collect()
}

pub(super) fn clause(sign: Sign) -> Option<&'static str> {
    Some(match sign {
        "has-all-hunks" => "it has all of the code that was changed",
        "fits" => "it has the names that the new code uses",
        "context" => "the code before and after is the same too",
        _ => return None,
    })
}

/// Those of all that an edit removes and adds.
pub(super) fn roles(edit: &Edit) -> impl Iterator<Item = Role> {
    let of_side = |side| edit.tokens(side).map(move |at| edit.corpora[side].marks[at].role());
    of_side(0).chain(of_side(1))
}

/// Whether the new code is a guard, one more condition, or lets go of something.
fn is_precaution(edit: &Edit) -> bool {
    let texts = || edit.tokens(1).map(|at| edit.corpora[1].text_at(at));
    let has = |sought: &[&str]| texts().any(|text| sought.contains(&text));
    (has(&["if", "unless", "guard"]) && has(&EXITS))
        || (has(&["&&", "||", "and", "or"]) && !has(&["if"]) && texts().count() <= CONTEXT)
        || texts().flat_map(words).any(|word| RELEASES.contains(&&*word.to_lowercase()))
}

/// Whether the twin matches most of the code on both sides of each hunk.
fn has_context(edit: &Edit, pairing: &Pairing) -> bool {
    edit.hunks.iter().all(|hunk| {
        let around = hunk.old.widened(CONTEXT, edit.scopes[0]);
        [around.start()..hunk.old.start(), hunk.old.end()..around.end()].into_iter().all(|side| {
            4 * side.clone().filter(|&at| pairing.face(at).is_some()).count() >= 3 * side.len()
        })
    })
}

/// Whether the new code takes a member from something that has no such member in the twin's file.
pub(super) fn uses_foreign_member(edit: &Edit, pairing: &Pairing) -> bool {
    let (after, today) = (edit.corpora[1], pairing.corpora[1]);
    let file = today.file_at(pairing.scopes[1].start());
    let is_other_file = file.path != after.file_at(edit.files[1].start()).path;
    let is_foreign = |at: usize| {
        let owner = after.hash_at(at - 2);
        let there = [pairing.renamed(owner), pairing.renamed(after.hash_at(at))];
        let is_there = |own: usize| [today.hash_at(own - 2), today.hash_at(own)] == there;
        file.language.uses().qualifies(after.text_at(at - 1))
            && pairing.partner(owner).is_some()
            && (is_other_file || there[0] != owner)
            && !file.span.range().skip(2).any(is_there)
    };
    let is_name = |&at: &usize| at >= 2 && after.symbols[at].class() == Class::Name;
    edit.tokens(1).filter(is_name).any(is_foreign)
}

/// Whether the edit only adds to a switch or to a chain of `else if`.
fn adds_an_arm(edit: &Edit) -> bool {
    edit.hunks.iter().all(|hunk| {
        let text = |step: usize| hunk.new.range().nth(step).map(|at| edit.corpora[1].text_at(at));
        let starts_arm = |step: usize| match text(step) {
            Some("case" | "elif" | "elsif" | "elseif" | "when") => true,
            word => word == Some("else") && text(step + 1) == Some("if"),
        };
        hunk.old.is_empty() && (0..3).any(starts_arm)
    })
}

/// Whether the edit gives a name that its function uses more than once another spelling there.
fn renames_throughout(edit: &Edit) -> bool {
    let [before, after] = edit.corpora;
    let count = |side: usize, hash: u64| {
        edit.scopes[side].range().filter(|&at| edit.corpora[side].hash_at(at) == hash).count()
    };
    let is_renamed = |(old, new): (usize, usize)| {
        let (from, to) = (before.hash_at(old), after.hash_at(new));
        before.symbols[old].class() == Class::Name
            && count(0, from) > 1
            && count(1, from) == 0
            && count(0, to) == 0
    };
    let in_place = edit.hunks.iter().filter(|hunk| hunk.old.len() == hunk.new.len());
    in_place.flat_map(|hunk| hunk.old.range().zip(hunk.new.range())).any(is_renamed)
}
