//! The signs for and against an edit being a fix that its twin needs too.

use super::parameters::WHOLE_PERCENT;
use super::purpose::Survey;
use super::search::{Candidate, Search};
use crate::bugs::scorer::{Sign, holding};
use crate::corpus::{Corpus, Span};
use crate::matching::Class;
use crate::patch::{Edit, respellings};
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
        ("repeated", survey.is_repeated(edit)),
        ("only-edit", survey.searched_edits == 1),
        ("many-edits", survey.searched_edits > 5),
    ])
    .collect()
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
