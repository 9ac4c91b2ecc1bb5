//! `--max-gap`.

use crate::samples::*;
use crate::sandbox::*;

#[test]
fn a_short_function_with_two_added_lines_is_one_clone() {
    let grown = renamed_total()
        .replace("        if", "        trace(i);\n        if")
        .replace("    return", "    assert(amount >= 0);\n    return")
        .replace("<=", "==");
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", &grown)]);
    sandbox.run("").expect(0);
    sandbox.run("--max-gap 6").prints("No clones");
    sandbox
        .run("--max-gap 30")
        .prints("b.c:1-12  renamed copy, 1 mismatch, 2 gaps")
        .prints("b.c:5  5 tokens only in this copy");
    let copy = &sandbox.json("--max-gap 7")["groups"][0]["copies"][0];
    let gaps: Vec<_> = items(&copy["gaps"])
        .iter()
        .map(|gap| (gap["reference"].is_null(), place(&gap["copy"])))
        .collect();
    assert_eq!(gaps, [(true, "b.c:5-5".into()), (true, "b.c:10-10".into())]);
}

#[test]
fn more_than_k_edits_make_one_clone_of_several_pieces() {
    let edited = FLUSH
        .replace("data +", "data -")
        .replace("&&", "||")
        .replace("+=", "-=")
        .replace("sent <", "sent >");
    let report = Sandbox::with(&[("a.c", FLUSH), ("b.c", &edited)]).json("--max-gap 30 -k 2");
    assert_eq!(places(&report), ["a.c:1-11 b.c:1-11"]);
    let copy = &report["groups"][0]["copies"][0];
    assert_eq!((&copy["distance"], items(&copy["gaps"]).len()), (&3.into(), 1));
}

#[test]
fn pieces_under_different_bijections_are_not_joined() {
    let (head, tail) = FLUSH.split_at(FLUSH.find("        buffer->sent +=").unwrap());
    let swapped = renamed(
        tail,
        &[("sent", "used"), ("used", "sent"), ("buffer", "written"), ("written", "buffer")],
    );
    let sandbox = Sandbox::with(&[
        ("a.c", FLUSH),
        ("b.c", &format!("{head}        trace();\n{swapped}")),
        ("c.c", &format!("{head}        trace();\n{tail}")),
    ]);
    assert_eq!(places(&sandbox.json("--max-gap 30 --min-len 70 -k 0")), ["a.c:1-11 c.c:1-12"]);
}
