//! `--similar`.

use crate::samples::*;
use crate::sandbox::*;

/// It does what `TOTAL` does, and shares no run of tokens with it.
pub const REWRITTEN: &str = "long order_total(struct line *line, struct line *end)
{
    long due = 0;
    while (line != end) {
        due += line->quantity > 0 ? line->quantity * line->price : 0;
        line++;
    }
    return due;
}
";

fn shop() -> Sandbox {
    Sandbox::with(&[
        ("a.c", &[FIND, TOTAL, FLUSH].concat()),
        ("b.c", REWRITTEN),
        ("c.py", "def total(price):\n    return price + 1\n"),
    ])
}

fn listed(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    items(&sandbox.json(arguments)["similar"]).iter().map(|one| place(&one["region"])).collect()
}

#[test]
fn a_function_that_was_written_again_leads_the_list_and_fails_no_run() {
    let sandbox = shop();
    sandbox.run("--max-gap 30").expect(0);
    sandbox
        .run("--similar b.c:5")
        .expect(0)
        .prints("Most like b.c:1-9 in `order_total`\n 1. a.c:13-22 in `total` (0.")
        .prints("signature: long total(const struct line *items, int count)\n")
        .prints("`quantity`")
        .prints("The likest of 3 functions.");
    assert_eq!(listed(&sandbox, "--similar b.c:1 --top 1"), ["a.c:13-22"]);
    assert_eq!(listed(&sandbox, "--similar a.c:22")[0], "b.c:1-9");
    assert!(sandbox.json("").get("similar").is_none());
}

#[test]
fn the_answer_depends_on_neither_the_cache_nor_the_folder() {
    let sandbox = shop();
    sandbox.git("init -q");
    let expected = sandbox.json("--similar b.c:1 --no-cache");
    for _ in 0..2 {
        assert_eq!(sandbox.json("--similar b.c:1"), expected);
    }
    sandbox.write("sub/note.txt", "");
    let from_below = sandbox.run_in("sub", ".. --similar ../b.c:1 --format json").json();
    assert_eq!(from_below["similar"], expected["similar"]);
    sandbox.write("a.c", [TOTAL, FIND].concat());
    assert_eq!(listed(&sandbox, "--similar b.c:1")[0], "a.c:1-10");
}

#[test]
fn the_function_may_lie_outside_the_scanned_paths() {
    let sandbox =
        Sandbox::with(&[("lib/a.c", TOTAL), ("draft.c", REWRITTEN), ("lib/bad.c", "\0\0\0")]);
    let report = sandbox.json("lib --similar draft.c:2");
    assert_eq!(report["similar"][0]["region"]["function"], "total");
    assert_eq!(skipped(&report), ["bad.c binary"]);
    sandbox
        .run("lib --similar lib/a.c:2")
        .expect(0)
        .prints("Of 0 functions, none is like lib/a.c:1-10");
}

#[test]
fn a_place_without_a_function_is_an_error_that_says_so() {
    let sandbox = shop();
    sandbox.run("--similar b.c").fails_with("FILE:LINE");
    sandbox.run("--similar b.c:99").fails_with("line 99 is in no function");
    sandbox.run("--similar gone.c:1").fails_with("gone.c");
    sandbox.run("--similar b.c:1 --format sarif").fails_with("text, json and agent");
    sandbox.run("--similar b.c:1 --staged").fails_with("cannot be used with");
}
