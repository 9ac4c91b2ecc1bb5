//! The main job: what is reported, and how.

use serde_json::json;

use crate::samples::*;
use crate::sandbox::*;

fn edited_total() -> String {
    renamed_total().replace("<=", "==").replace("* 2", "* 3")
}

#[test]
fn the_text_report_reads_like_this() {
    let sandbox = Sandbox::with(&[
        ("repo/a.c", TOTAL),
        ("repo/lib/b.c", &format!("\n{}", edited_total())),
        ("repo/run.nix", ""),
    ]);
    sandbox.write("repo/table.c", "/* @generated */\n");
    let report = sandbox.json("repo");
    let [id, family] = ["groups", "families"].map(|kind| report[kind][0]["id"].as_str().unwrap());
    let family = &family[..8];
    let expected = format!(
        "\
Clone 1: 71 tokens in 2 places (c, id {id})
  repo/a.c:1-10  reference
  repo/lib/b.c:2-11  renamed copy, 1 mismatch
    names: total → grand_total, items → rows, sum → amount
    literals: 2 → 3
    repo/lib/b.c:6:30  `==` where repo/a.c:5:31 has `<=`

1 clone group with 1 copy in 2 files (142 tokens).
20 of 21 lines are duplicated (95.24%).
Skipped: 1 generated.
Not scanned, for lack of a grammar: 1 .nix.

Next, add one of these to the command:
  --show {family}               the code, and the helper that would replace it
  --format html -o clones.html  a page to browse
"
    );
    let run = sandbox.run("./repo --min-len 40 -k 2").expect(1);
    assert_eq!((run.stdout, run.stderr), (expected, String::new()));
}

#[test]
fn json_has_the_renaming_and_each_mismatch() {
    let report = Sandbox::with(&[("repo/a.c", TOTAL), ("repo/b.c", &edited_total())]).json("repo");
    assert_eq!((&report["schema_version"], &report["root"]), (&json!(1), &json!("repo")));
    assert_eq!(places(&report), ["a.c:1-10 b.c:1-10"]);
    assert_eq!(
        report["groups"][0]["reference"]["end"],
        json!({"line": 10, "column": 2, "offset": TOTAL.len() - 1})
    );
    let copy = &report["groups"][0]["copies"][0];
    assert_eq!(copy["bijection"][1], json!({"from": "items", "to": "rows"}));
    assert_eq!(copy["literals"], json!([{"from": "2", "to": "3"}]));
    assert_eq!(copy["mismatches"][0]["reference"]["start"]["offset"], TOTAL.find("<=").unwrap());
    assert_eq!(
        (&copy["distance"], &copy["mismatches"][0]["copy"]["text"]),
        (&json!(1), &json!("=="))
    );
}

#[test]
fn json_fits_the_documented_schema() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/report.schema.json");
    let mut schemas = boon::Schemas::new();
    let schema = boon::Compiler::new().compile(file, &mut schemas).unwrap();
    let sandbox =
        Sandbox::repository(&[("a.c", TOTAL), ("f.c", FIND), ("bad.c", "\0"), ("x.nix", "")]);
    sandbox.write("b.c", edited_total());
    sandbox.write("g.c", FIND.replace("    while", "    trace(table, slot);\n    while"));
    sandbox.write("label.c", include_str!("../../fixtures/shop/label.c"));
    for arguments in [
        ".",
        "--since HEAD --max-gap 30",
        "--max-file-size 1",
        "search --pattern-file a.c -k 1",
        "search --pattern-file a.c --scores",
        "search --pattern-file a.c --scores --samples 3",
        "compare a.c b.c",
        "--similar a.c:1",
        "--trend",
    ] {
        let mut report = sandbox.json(arguments);
        schemas.validate(&report, schema).unwrap_or_else(|error| panic!("{arguments}: {error:#}"));
        report["unheard_of"] = json!(1);
        assert!(schemas.validate(&report, schema).is_err());
    }
}

#[test]
fn exit_status_tells_findings_from_none() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", &edited_total()), ("c.c", FIND)]);
    sandbox.run("").expect(1);
    sandbox.run("--exit-zero").expect(0).prints("1 clone group");
    sandbox.run("a.c c.c").expect(0).prints("No clones in 2 files");
    sandbox.run("--min-len 71 -k 1").expect(1);
    sandbox.run("--min-len 72 -k 1").expect(0);
    sandbox.run("--min-len 60 -k 0").expect(0);
    sandbox.run("--min-len 71 -k 1 --literals exact").expect(0);
    assert_eq!(sandbox.json("--literals exact")["groups"][0]["copies"][0]["distance"], 2);
}

#[test]
fn unsupported_settings_are_refused_with_ones_that_work() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    sandbox.run("--min-len 20 -k 4").fails_with("use --min-len 30 or more, or -k 2 or less");
    sandbox.run("--min-len 0 -k 0").fails_with("use --min-len 6 or more");
    sandbox.run("-k 4294967295").fails_with("-k 5 or less");
    sandbox.run("--min-len 30 -k 4").expect(0);
    sandbox.run("--min-len 4294967295 -k 100000000").expect(0);
    sandbox.run("--max-gap 5000").fails_with("at most 1000");
}

#[test]
fn groups_come_most_worth_fixing_first() {
    let sandbox = Sandbox::with(&[
        ("x.c", FIND),
        ("y.c", FIND),
        ("c.c", TOTAL),
        ("d.c", TOTAL),
        ("e.c", &renamed_total()),
    ]);
    assert_eq!(places(&sandbox.json("")), ["c.c:1-10 d.c:1-10 e.c:1-10", "x.c:1-12 y.c:1-12"]);
    assert_eq!(places(&sandbox.json("--pairs")).len(), 4);
}

#[test]
fn an_id_survives_moving_renaming_and_reformatting() {
    let id = |files: &[(&str, &str)]| Sandbox::with(files).json("")["groups"][0]["id"].clone();
    let before = id(&[("a.c", TOTAL), ("b.c", &renamed_total())]);
    let reformatted = format!("{FIND}/* moved */ {}", TOTAL.replace('\n', " "));
    assert_eq!(id(&[("z/z.c", &reformatted), ("b.c", &renamed_total())]), before);
    assert_ne!(id(&[("a.c", FIND), ("b.c", FIND)]), before);
}

#[test]
fn an_exact_copy_borrows_nothing_from_its_surroundings() {
    let body = &TOTAL[TOTAL.find("    long sum").unwrap()..TOTAL.find("    return").unwrap()];
    let first = format!(
        "void one(void)\n{{\n    start(1);\n{body}    finish(sum + 1);\n}}\nint x(void) {{ return 1; }}\n"
    );
    let second = format!(
        "int two(int limit)\n{{\n    begin(limit);\n{body}    stop(sum - 1);\n}}\nint y(void) {{ return z; }}\n"
    );
    let report = Sandbox::with(&[("a.c", &first), ("b.c", &second)]).json("");
    assert_eq!(places(&report), ["a.c:4-9 b.c:4-9"]);
    assert_eq!(report["groups"][0]["copies"][0]["distance"], 0);
}

#[test]
fn macro_bodies_are_searched() {
    let as_macro =
        format!("#define DEFINE_TOTAL \\\n{}\n", renamed_total().trim_end().replace('\n', " \\\n"));
    let in_macro = format!("macro_rules! pick {{\n    () => {{\n{LONGEST}    }};\n}}\n");
    let sandbox = Sandbox::with(&[
        ("a.c", TOTAL),
        ("b.h", &as_macro),
        ("c.rs", LONGEST),
        ("d.rs", &in_macro),
    ]);
    assert_eq!(places(&sandbox.json("")), ["c.rs:1-10 d.rs:3-12", "a.c:1-10 b.h:2-11"]);
}

#[test]
fn skip_tests_leaves_out_folders_files_and_inline_modules() {
    let inline = format!(
        "{LONGEST}\n#[cfg(test)]\n#[allow(unused)]\nmod tests {{\n{LONGEST}}}\n\nfn after() {{}}\n"
    );
    let sandbox = Sandbox::with(&[
        ("lib.rs", &inline),
        ("a.c", TOTAL),
        ("a_test.c", TOTAL),
        ("tests/b.c", TOTAL),
        ("contest/c.c", FIND),
    ]);
    assert_eq!(places(&sandbox.json("")).len(), 2);
    let report = sandbox.json("--skip-tests");
    assert_eq!((places(&report).len(), &report["summary"]["files"]), (0, &json!(3)));
    assert_eq!(skipped(&report), ["a_test.c test", "tests/b.c test"]);
}

#[test]
fn comments_suppress_code_in_three_dialects() {
    for (off, on) in [
        ("clonefind: off", "clonefind: on"),
        ("jscpd:ignore-start", "jscpd:ignore-end"),
        ("CPD-OFF", "CPD-ON"),
    ] {
        let marked =
            format!("// {off}\n{TOTAL}/* {on} */\n{FIND}const char *text = \"{off}\";\n{FLUSH}");
        let report =
            Sandbox::with(&[("a.c", &marked), ("b.c", TOTAL), ("c.c", FIND), ("d.c", FLUSH)])
                .json("");
        assert_eq!(places(&report), ["a.c:26-36 d.c:1-11", "a.c:13-24 c.c:1-12"]);
    }
    Sandbox::with(&[("a.c", &format!("// clonefind: off\n{TOTAL}")), ("b.c", TOTAL)])
        .run("--raw")
        .expect(0);
}

#[test]
fn threads_and_cache_change_no_byte() {
    let sandbox = Sandbox::new();
    for n in 0..30 {
        let names = [("items", format!("items{n}")), ("node", format!("node{}", n % 3))];
        let names: Vec<_> = names.iter().map(|(from, to)| (*from, to.as_str())).collect();
        sandbox.write(
            format!("d{}/f{n}.c", n % 4),
            renamed(&[TOTAL, FIND, FLUSH][n % 3..].concat(), &names),
        );
    }
    let first = sandbox.run("--format json --max-gap 20 -j 1 --no-cache").expect(1).stdout;
    for flags in ["-j 7 --no-cache", "-j 2", "-j 3"] {
        assert_eq!(sandbox.run(&format!("--format json --max-gap 20 {flags}")).stdout, first);
    }
}

#[test]
fn tokens_shows_each_symbol_with_its_class() {
    let sandbox = Sandbox::with(&[("a.c", "int x = -1; /* no */\n"), ("notes.txt", "x")]);
    let rows = sandbox.run("tokens a.c").expect(0).stdout;
    let fields: Vec<Vec<&str>> =
        rows.lines().map(|row| row.split('\t').take(3).collect()).collect();
    let expected = [
        "1:1 static int",
        "1:5 name x",
        "1:7 static =",
        "1:9 static -",
        "1:10 number 1",
        "1:11 static ;",
    ];
    assert_eq!(fields.iter().map(|row| row.join(" ")).collect::<Vec<_>>(), expected);
    sandbox.run("tokens notes.txt").fails_with("--lang");
    sandbox.run("tokens notes.txt --lang rust").expect(0).prints("name\tx");
    sandbox.run("tokens missing.c").fails_with("missing.c");
}

/// `script` gives the program a terminal.
#[cfg(target_os = "linux")]
#[test]
#[cfg_attr(windows, ignore = "needs `script`")]
fn colour_is_for_terminals_and_obeys_no_color() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL)]);
    let has_colour = |no_color: &str| {
        let mut script = sandbox.command("script");
        script.args(["-qec", PROGRAM, "/dev/null"]).env("TERM", "xterm").env("NO_COLOR", no_color);
        Run::of(&mut script).prints("exact copy").stdout.contains("\x1b[36m")
    };
    assert_eq!((has_colour(""), has_colour("1")), (true, false));
    assert!(!sandbox.run("").stdout.contains('\x1b'));
}
