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
    sandbox.run("--max-gap 4").prints("No clones");
    sandbox.run("--max-gap 6").prints("b.c:1-9  renamed copy, 1 mismatch, 1 gap");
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

const RESIZE: &str = "int resize(struct table *table, int wanted)
{
    struct row *rows = realloc(table->rows, wanted * sizeof(*rows));
    if (!rows)
        return -1;
    memset(rows + table->count, 0, wanted - table->count);
    table->rows = rows;
    notify(table->owner, wanted);
    return 0;
}
";

#[test]
fn a_function_with_an_edit_in_most_statements_is_one_clone_if_it_keeps_its_calls() {
    let edited = RESIZE
        .replace("int resize", "static bool grow")
        .replace("realloc(", "realloc(heap(), ")
        .replace("(!rows)", "(rows == NULL)")
        .replace("-1", "false")
        .replace("owner, wanted", "owner")
        .replace("return 0", "return true");
    let sandbox = Sandbox::with(&[("a.c", RESIZE), ("b.c", &edited)]);
    assert_eq!(places(&sandbox.json("--max-gap 30")), ["a.c:1-10 b.c:1-10"]);
    let other_calls = [
        ("realloc", "draw"),
        ("memset", "blit"),
        ("notify", "show"),
        ("count", "left"),
        ("owner", "top"),
        ("rows", "dots"),
    ];
    sandbox.write("b.c", renamed(&edited, &other_calls));
    sandbox.run("--max-gap 30").expect(0);
}

#[test]
fn a_renamed_function_that_lost_its_first_and_last_statements_is_one_clone() {
    let original = FLUSH
        .replacen("{\n", "{\n    lock(buffer->guard, 1);\n", 1)
        .replace("    return 0", "    unlock(buffer->guard, 2);\n    return 0");
    let tokens = Sandbox::with(&[("a.c", FLUSH)]).json("tokens a.c");
    let names = items(&tokens["tokens"]).iter().filter(|token| token["class"] == "name");
    let names =
        std::collections::BTreeSet::from_iter(names.map(|token| token["text"].as_str().unwrap()));
    let new_names = Vec::from_iter((0..names.len()).map(|number| format!("n{number}")));
    let renames = Vec::from_iter(names.into_iter().zip(new_names.iter().map(String::as_str)));
    let sandbox = Sandbox::with(&[("a.c", &original), ("b.c", &renamed(FLUSH, &renames))]);
    assert_eq!(places(&sandbox.json("--max-gap 30")), ["a.c:1-13 b.c:1-11"]);
}
