//! The signs for and against an edit being a fix that its twin needs too.

use super::parameters::WHOLE_PERCENT;
use super::purpose::Survey;
use super::search::{Candidate, Search};
use crate::bugs::scorer::{Sign, holding};
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::patch::{Edit, Hunk, Pairing, respellings};
use crate::syntax::Role;
use crate::syntax::words::words;

pub(super) fn signs(
    search: &Search,
    survey: &Survey,
    candidate: &Candidate,
    rivals: usize,
) -> Vec<Sign> {
    let (&Search { edit, today, change, edited }, Candidate { pairing, region }) =
        (search, candidate);
    let ([before, after], matched) = (edit.corpora, pairing.matched.len());
    let [removed, added] = [0, 1].map(|side| edit.tokens(side).count());
    let has = |side: usize, texts: &[&str]| {
        edit.tokens(side).any(|at| texts.contains(&edit.corpora[side].text_at(at)))
    };
    let all = |test: &dyn Fn(&Corpus, usize) -> bool| {
        (0..2).all(|side| edit.tokens(side).all(|at| test(edit.corpora[side], at)))
    };
    let is_same_function = pairing.scopes[1].overlap(change) > 0;
    let file = today.file_at(region.start());
    let functions = [before.function_at(edit.extent(0).start()), today.function_at(region.start())];
    let has_all_hunks = edit.hunks.iter().all(|hunk| pairing.place_of(hunk.old).is_some());
    let is_release = |at: usize| {
        words(after.text_at(at)).any(|word| {
            ["free", "close", "unlock", "release", "destroy", "dispose", "clear", "cancel"]
                .contains(&&*word.to_lowercase())
        })
    };
    let file_name = |span: Span| today.file_at(span.start()).path.rsplit('/').next();
    let is_in_file = |hash: u64| file.span.range().any(|at| today.hash_at(at) == hash);
    holding([
        ("matches-40", matched >= 40),
        ("matches-80", matched >= 80),
        ("matches-160", matched >= 160),
        ("keeps-names", candidate.kept_percent() >= 88),
        ("keeps-all-names", candidate.kept_percent() == 100),
        ("renamed", candidate.kept_percent() < 70),
        ("alike", !is_same_function && candidate.alike_percent() >= 70),
        ("very-alike", !is_same_function && candidate.alike_percent() >= WHOLE_PERCENT),
        ("unlike", candidate.alike_percent() < 40),
        ("namesake", !is_same_function && functions[0].is_some() && functions[0] == functions[1]),
        ("same-function", is_same_function),
        ("other-file", !file.span.contains(change)),
        ("file-namesake", !file.span.contains(change) && file_name(change) == file_name(*region)),
        (
            "function-was-edited",
            !is_same_function && !pairing.scopes[1].overlapping(edited).is_empty(),
        ),
        (
            "file-was-edited",
            !file.span.contains(change) && !file.span.overlapping(edited).is_empty(),
        ),
        ("has-all-hunks", has_all_hunks),
        ("fits", has_all_hunks && respellings(edit, pairing).is_some()),
        ("several-twins", rivals > 1),
        ("many-twins", rivals > 2),
        ("corrects", removed > 0 && added <= 12 && removed <= 12),
        ("only-removes", added == 0),
        ("only-adds", removed == 0),
        ("adds-much", added > 20),
        ("adds-very-much", added > 60),
        ("removes-much", removed > 20),
        ("several-hunks", edit.hunks.len() > 2),
        (
            "guards",
            has(1, &["if", "unless", "guard"])
                && has(1, &["return", "continue", "break", "throw", "raise", "goto"])
                && !has(0, &["if"]),
        ),
        ("adds-condition", has(1, &["&&", "||", "and", "or"]) && !has(1, &["if"]) && added <= 20),
        ("releases", edit.tokens(1).any(is_release)),
        ("changes-operator", all(&|corpus, at| !corpus.symbols[at].is_parameter())),
        (
            "changes-literal",
            all(&|corpus, at| matches!(corpus.symbols[at].class(), Class::String | Class::Number)),
        ),
        ("changes-name", all(&|corpus, at| corpus.symbols[at].class() == Class::Name)),
        ("renames", renames_throughout(edit)),
        ("outside-logic", all(&|corpus, at| corpus.marks[at].role() != Role::Logic)),
        ("in-data", !all(&|corpus, at| corpus.marks[at].role() != Role::Data)),
        (
            "changes-signature",
            edit.is_in_definition
                && !all(&|corpus, at| corpus.marks[at].role() != Role::Declaration),
        ),
        ("outside-definition", !edit.is_in_definition),
        ("fresh-name", survey.uses_fresh_name(edit)),
        (
            "foreign-name",
            edit.tokens(1).any(|at| {
                after.symbols[at].class() == Class::Name
                    && !is_in_file(pairing.renamed(after.hash_at(at)))
            }),
        ),
        ("same-lines", has_same_lines(edit, pairing)),
        ("foreign-member", uses_foreign_member(edit, pairing)),
        ("signature", edit.hunks.iter().any(|hunk| is_in_signature(edit, hunk))),
        ("only-signature", edit.hunks.iter().all(|hunk| is_in_signature(edit, hunk))),
        ("new-arm", adds_an_arm(edit)),
        ("only-renames", renames_throughout(edit) && removed == added),
        ("only-data", all(&|corpus, at| corpus.marks[at].role() == Role::Data)),
        (
            "other-level",
            edit.is_in_definition != today.definitions_around(region.start()).next().is_some(),
        ),
        ("opposites", are_opposites(pairing)),
        ("context", has_context(edit, pairing)),
        ("new-string", edit.tokens(1).any(|at| is_new_string(edit, at))),
        ("repeated", survey.is_repeated(edit)),
        ("only-edit", survey.searched_edits == 1),
        ("many-edits", survey.searched_edits > 5),
    ])
    .collect()
}

/// Whether the twin has the tokens at and right beside each hunk, spelt the same.
fn has_same_lines(edit: &Edit, pairing: &Pairing) -> bool {
    let [before, today] = pairing.corpora;
    let mut near = edit.hunks.iter().flat_map(|hunk| hunk.old.widened(5, edit.scopes[0]).range());
    near.all(|at| pairing.face(at).is_some_and(|other| today.hash_at(other) == before.hash_at(at)))
}

/// Whether the twin matches most of the code on both sides of each hunk.
fn has_context(edit: &Edit, pairing: &Pairing) -> bool {
    edit.hunks.iter().all(|hunk| {
        let around = hunk.old.widened(20, edit.scopes[0]);
        [around.start()..hunk.old.start(), hunk.old.end()..around.end()].into_iter().all(|side| {
            4 * side.clone().filter(|&at| pairing.face(at).is_some()).count() >= 3 * side.len()
        })
    })
}

fn is_new_string(edit: &Edit, at: usize) -> bool {
    let [before, after] = edit.corpora;
    after.symbols[at].class() == Class::String
        && edit.files[0].range().all(|old| before.hash_at(old) != after.hash_at(at))
}

fn are_opposites(pairing: &Pairing) -> bool {
    let name = |side: usize| pairing.corpora[side].function_at(pairing.scopes[side].start());
    name(0).zip(name(1)).is_some_and(|(a, b)| crate::bugs::suspects::are_counterpart_names(a, b))
}

/// Whether the new code takes a member from something that has no such member in the twin's file.
fn uses_foreign_member(edit: &Edit, pairing: &Pairing) -> bool {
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

/// Whether a hunk comes before the first statement of its definition's body.
fn is_in_signature(edit: &Edit, hunk: &Hunk) -> bool {
    let (before, scope) = (edit.corpora[0], edit.scopes[0]);
    let is_in_body = |at: usize| before.marks[at].role() == Role::Logic;
    edit.is_in_definition
        && hunk.old.end() < scope.end()
        && before.marks[scope.start()].intersects(crate::syntax::Marks::DEFINITION_START)
        && !(scope.start()..=hunk.old.end()).any(is_in_body)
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

pub(super) fn clause(sign: Sign) -> Option<&'static str> {
    Some(match sign {
        "namesake" => "the two functions have one name",
        _ => return None,
    })
}
