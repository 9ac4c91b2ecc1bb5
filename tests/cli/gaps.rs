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
    assert_eq!(items(&copy["gaps"]).len(), 1);
    assert_eq!(copy["distance"], 3);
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

fn gap_kinds(sandbox: &Sandbox) -> Vec<String> {
    let report = sandbox.json("--max-gap 30");
    assert_eq!(places(&report).len(), 1, "{:?}", places(&report));
    let gaps = items(&report["groups"][0]["copies"][0]["gaps"]).iter();
    gaps.map(|gap| gap["kind"].as_str().unwrap().into()).collect()
}

const PUSH: &str = "int push(struct job *job, struct link *t)
{
    int sent = 0;
    if (ready(job) && t->open)
        flush(t, job->queue);
    job->tries += 1;
    note(job, sent);
    while (sent < job->size) {
        sent += write_some(t, job->data + sent, job->size - sent);
        check(job->limit, sent);
    }
    return sent > 0 ? sent : -1;
}
";

#[test]
fn each_difference_inside_a_function_is_said_for_what_it_is() {
    let edited = |edits: &[(&str, &str)]| {
        let copy = edits.iter().fold(PUSH.to_owned(), |code, (from, to)| code.replace(from, to));
        Sandbox::with(&[("a.c", PUSH), ("b.c", &copy)])
    };
    let sandbox = edited(&[("(t,", "(job->remote,"), ("(ready", "(!ready")]);
    assert_eq!(gap_kinds(&sandbox), ["in-statement"; 3]);
    sandbox
        .run("--max-gap 30")
        .prints("b.c:1-13  copy, 3 gaps")
        .prints("b.c:4  `!` only in this copy")
        .prints("b.c:9  `job->remote` where a.c:9 has `t`");
    assert_eq!(gap_kinds(&edited(&[("open)", "open) {"), ("queue);", "queue); }")])), ["block"; 2]);
    let moved = [("    note(job, sent);\n", ""), ("    if (r", "    note(job, sent);\n    if (r")];
    assert_eq!(gap_kinds(&edited(&moved)), ["moved"; 2]);
    let rewritten = [("job->tries += 1;\n    note(job, sent);", "do { wait(); } while (busy);")];
    assert_eq!(gap_kinds(&edited(&rewritten)), ["statements"]);
}

#[test]
fn a_copied_file_with_a_few_lines_added_is_one_clone() {
    let file = [TOTAL, FLUSH, PUSH].concat();
    let copy = file
        .replace("    return sent", "    trace(1);\n    return sent")
        .replace("}\nint push", "}\nint n;\nint push");
    let report = Sandbox::with(&[("a.c", &file), ("b.c", &copy)]).json("--max-gap 30");
    let lines = [&file, &copy].map(|text| text.lines().count());
    assert_eq!(places(&report), [format!("a.c:1-{} b.c:1-{}", lines[0], lines[1])]);
}
