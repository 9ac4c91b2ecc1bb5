//! `clonefind search` and `clonefind compare`.

use serde_json::{Value, json};

use crate::samples::*;
use crate::sandbox::*;

fn search(sandbox: &Sandbox, pattern: &str, flags: &str) -> Run {
    Run::of(sandbox.clonefind(&format!("search {flags}")).args(["--pattern", pattern]))
}

/// Each match as `place distance`.
fn matches(report: &Value) -> Vec<String> {
    items(&report["matches"])
        .iter()
        .map(|found| format!("{} {}", place(&found["region"]), found["distance"]))
        .collect()
}

fn found(sandbox: &Sandbox, pattern: &str, flags: &str) -> Vec<String> {
    matches(&search(sandbox, pattern, &format!("{flags} --format json")).json())
}

fn three_totals() -> Sandbox {
    let edited = renamed_total().replace("<=", "==");
    Sandbox::with(&[
        ("a.c", TOTAL),
        ("b.c", &edited),
        ("c.c", &[FIND, &renamed_total()].concat()),
        ("d.rs", LONGEST),
    ])
}

#[test]
fn a_pattern_is_found_under_any_renaming_best_first() {
    let sandbox = three_totals();
    assert_eq!(
        matches(&sandbox.json("search --pattern-file a.c:4-8")),
        ["a.c:4-8 0", "c.c:16-20 0"]
    );
    let report = sandbox.json("search --pattern-file a.c -k 1");
    assert_eq!(matches(&report), ["a.c:1-10 0", "c.c:13-22 0", "b.c:1-10 1"]);
    assert_eq!(report["matches"][2]["bijection"][1], json!({"from": "items", "to": "rows"}));
    let run = sandbox.run("search --pattern-file a.c -k 1").expect(0);
    run.prints("b.c:5:30  `==` where a.c:5:31 has `<=`")
        .prints("3 matches of the pattern in 3 files.");
}

#[test]
fn a_fragment_need_not_parse_and_may_have_holes() {
    let sandbox = three_totals();
    assert_eq!(
        found(&sandbox, "v[n].q <= 0) continue; s +=", "--lang c"),
        ["a.c:5-7 0", "c.c:17-19 0"]
    );
    assert_eq!(
        found(&sandbox, "if (v[n].q $_ 0)", "--lang c"),
        ["a.c:5-5 0", "b.c:5-5 0", "c.c:17-17 0"]
    );
    assert_eq!(found(&sandbox, "if (v[v].q $_ 0)", "--lang c"), [""; 0]);
    assert_eq!(found(&sandbox, "$_ = Some($_),", "--lang rs"), ["d.rs:6-6 0"]);
}

#[test]
fn holes_and_fragments_work_in_every_kind_of_language() {
    let cases = [
        (
            "a.py",
            "def f(a):\n    if a > 1:\n        return g(a)\n    return 0\n",
            "if x $_ 1:\n    return h(x)",
            "a.py:2-3 0",
        ),
        ("a.go", "package p\nfunc f(a int) int { return a * 2 }\n", "return x $_ 2", "a.go:2-2 0"),
        ("a.php", "<?php\n$total = $price * 2;\n", "$a = $_ * 2;", "a.php:2-2 0"),
        ("a.rb", "total = price * 2\n", "a = $_ * 2", "a.rb:1-1 0"),
        ("a.ts", "const total = price * 2;\n", "const a = $_ * 2;", "a.ts:1-1 0"),
        ("a.kt", "val total = price * 2\n", "val a = $_ * 2", "a.kt:1-1 0"),
        ("a.cs", "var total = price * 2;\n", "a = $_ * 2;", "a.cs:1-1 0"),
    ];
    for (path, code, pattern, expected) in cases {
        assert_eq!(
            found(&Sandbox::with(&[(path, code)]), pattern, &format!("--lang {}", &path[2..])),
            [expected]
        );
    }
}

#[test]
fn every_engine_that_serves_the_options_gives_the_same_answer() {
    let sandbox = three_totals();
    let cases = [
        ("", "direct hazay", &["a.c:5-5 0", "c.c:17-17 0"][..]),
        ("-k 1", "direct hazay", &["a.c:5-5 0", "c.c:17-17 0", "b.c:5-5 1"]),
        ("--exact-names", "direct fft islands sections", &["c.c:17-17 0"]),
        (
            "--exact-names -k 1",
            "direct islands sections",
            &["c.c:17-17 0", "a.c:5-5 1", "b.c:5-5 1"],
        ),
    ];
    for (flags, engines, expected) in cases {
        for engine in ["auto", "direct", "hazay", "fft", "islands", "sections"] {
            let (pattern, flags) =
                ("if (rows[$_].quantity <= 0)", format!("--lang c {flags} --engine {engine}"));
            match engine == "auto" || engines.contains(engine) {
                true => assert_eq!(found(&sandbox, pattern, &flags), expected, "{flags}"),
                false => search(&sandbox, pattern, &flags).fails_with("use one of: auto, direct"),
            }
        }
    }
}

#[test]
fn a_macro_variable_in_the_text_is_a_hole_for_exact_names() {
    let sandbox = Sandbox::with(&[(
        "a.rs",
        "macro_rules! m { ($x:expr) => { store($x, 1); } }\nfn f() { store(other, 1); }\n",
    )]);
    for engine in ["direct", "fft", "islands"] {
        assert_eq!(
            found(
                &sandbox,
                "store(value, 1)",
                &format!("--lang rust --exact-names --engine {engine}")
            ),
            ["a.rs:1-1 0"]
        );
    }
}

#[test]
fn no_match_runs_from_one_file_into_the_next_or_into_suppressed_code() {
    let sandbox = Sandbox::with(&[("a.c", "int a ="), ("b.c", "1; // clonefind: off\nint b = 2;")]);
    search(&sandbox, "int x = 0;", "--lang c").expect(1).prints("0 matches");
}

#[test]
fn best_ranks_the_closest_places_however_far() {
    let sandbox = three_totals();
    let far = TOTAL
        .replace("<=", ">")
        .replace("+=", "-=")
        .replace("++", "--")
        .replace("* 2", "/ 2")
        .replace("long", "int");
    assert_eq!(
        found(&sandbox, &far, "--lang c --best 3"),
        ["a.c:1-10 6", "b.c:1-10 6", "c.c:13-22 6"]
    );
    assert_eq!(found(&sandbox, &far, "--lang c --best 1 --seed 5").len(), 1);
    assert_eq!(found(&sandbox, &far, "--lang c --best 3 -k 5"), [""; 0]);
}

#[test]
fn a_block_is_found_whatever_stands_left_and_right() {
    let rows =
        "void f(void) {\n  p.x = a.x * s + 1;\n  q.y = a.y * s;\n\n  r.z = a.z * s - g(2);\n}\n";
    let ragged = "void g(void) {\n  u = b.i * t;\n  v[0] = b.j * t;\n  *w = b.k * t;\n}\n";
    let sandbox =
        Sandbox::with(&[("a.c", rows), ("b.c", ragged), ("c.c", &rows.replace("a.y", "b.y"))]);
    let pattern = "v.x * k\nv.y * k\nv.z * k";
    assert_eq!(found(&sandbox, pattern, "--lang c"), [""; 0]);
    assert_eq!(found(&sandbox, pattern, "--lang c --block -k 1"), ["a.c:2-5 0", "c.c:2-5 1"]);
    assert_eq!(found(&sandbox, pattern, "--lang c --block=end"), ["b.c:2-4 0"]);
}

#[test]
fn bad_patterns_are_clear_errors() {
    let sandbox = three_totals();
    search(&sandbox, "", "--lang c").fails_with("the pattern is empty");
    search(&sandbox, "/* nothing */", "--lang c").fails_with("the pattern is empty");
    search(&sandbox, "$_ $_", "--lang c").fails_with("only holes");
    search(&sandbox, "x", "--lang cobol").fails_with("unknown language");
    search(&sandbox, "x", "").fails_with("--lang");
    sandbox.run("search --pattern-file a.c:40-50").fails_with("not a range of its 10 lines");
    sandbox.run("search --pattern-file a.c:5-2").fails_with("not a range");
    sandbox.run("search --pattern-file missing.c:1-2").fails_with("missing.c");
}

#[test]
fn compare_shows_the_two_side_by_side() {
    let sandbox = Sandbox::with(&[
        ("a.c", "int f(int n)\n{\n    return n + 1;\n}\n"),
        ("b.c", "// other\nint f(int m) {\n    return m - 1;\n}\n"),
    ]);
    let expected = "\
Distance 1 over 13 tokens
  a.c:1-4  reference
  b.c:2-4  renamed copy, 1 mismatch
    names: n → m
    b.c:3:14  `-` where a.c:3:14 has `+`

  1 | int f(int n)        2 | int f(int m) {
    |           ~           |           ~
  2 | {                     |
  3 |     return n + 1;   3 |     return m - 1;
    |            ~ ^        |            ~ ^
  4 | }                   4 | }
";
    assert_eq!(sandbox.run("compare a.c b.c").expect(0).stdout, expected);
}

#[test]
fn compare_has_no_limit_and_says_when_bijections_tie() {
    let sandbox = Sandbox::with(&[
        ("a.c", "a + a"),
        ("b.c", "x + y"),
        ("c.c", TOTAL),
        ("d.c", FIND),
        ("e.rs", LONGEST),
    ]);
    sandbox.run("compare a.c b.c").prints("2 bijections are optimal");
    assert_eq!(sandbox.json("compare b.c b.c")["optimal_bijections"], 1);
    let unrelated = sandbox.json("compare c.c d.c");
    assert!(unrelated["distance"].as_u64() > Some(30));
    assert_eq!(unrelated["distance"], items(&unrelated["mismatches"]).len());
    sandbox.run("compare c.c e.rs").fails_with("c is not compared with rust");
}

#[test]
fn compare_aligns_regions_of_unequal_length() {
    let grown = renamed_total().replace("    return", "    assert(amount >= 0);\n    return");
    let sandbox = Sandbox::with(&[
        ("a.c", TOTAL),
        ("b.c", &[FIND, &renamed_total(), FLUSH].concat()),
        ("c.c", &grown),
    ]);
    let inside = sandbox.json("compare a.c b.c");
    assert_eq!((place(&inside["region"]), &inside["distance"]), ("b.c:13-22".into(), &json!(0)));
    assert_eq!(place(&sandbox.json("compare b.c:5-30 a.c")["reference"]), "b.c:13-22");

    sandbox.run("compare a.c c.c").prints("--max-gap also aligns");
    let gapped = sandbox.json("compare a.c c.c --max-gap 30");
    assert_eq!(
        (place(&gapped["gaps"][0]["copy"]), &gapped["distance"]),
        ("c.c:9-9".into(), &json!(0))
    );
    sandbox.run("compare a.c c.c --max-gap 30").prints("9 |     assert(amount >= 0);");
}

#[test]
fn no_files_in_the_patterns_language_is_an_error() {
    let sandbox = Sandbox::with(&[("a.py", "x + y")]);
    sandbox.run("search --lang c --pattern x+y").fails_with("no c files");
}
