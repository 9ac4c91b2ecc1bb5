//! What blocks a change, what it is told, and what a reviewer learns of what it lets pass.

use serde_json::{Value, json};

use crate::samples::*;
use crate::sandbox::*;

fn accepted(report: &Value) -> Vec<String> {
    let brief =
        |one: &Value| format!("{} {} {}", one["path"], one["by"], one["reason"]).replace('"', "");
    items(&report["accepted"]).iter().map(brief).collect()
}

fn staged(sandbox: &Sandbox, files: &[(&str, &str)]) -> Value {
    files.iter().for_each(|(path, text)| sandbox.write(path, text));
    sandbox.git("add -A");
    sandbox.json("--staged")
}

#[test]
fn only_a_long_copy_outside_tests_fails_and_every_format_agrees() {
    for (path, flags, fails) in [
        ("b.c", "", true),
        ("b.c", "--fail-len 71", true),
        ("b.c", "--fail-len 72", false),
        ("tests/b.c", "", false),
        ("tests/b.c", "--fail-on test-clones", true),
        ("regress/b.c", "", false),
        ("benches/b.c", "", false),
        ("src/SumBenchmark.c", "", false),
        ("alembic/versions/b.c", "", false),
        ("versions/b.c", "", true),
    ] {
        let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
        sandbox.write(path, renamed_total());
        let run = |format: &str| {
            sandbox.run(&format!("--since HEAD {flags} --format {format}")).expect(fails.into())
        };
        let report = run("json").json();
        assert_eq!([&report["fails"], &report["groups"][0]["fails"]], [fails; 2], "{path} {flags}");
        for (format, [warning, error]) in [
            ("text", ["Passed with 1 warning", "Failed on 1 new copy."]),
            ("markdown", ["### Warnings, which do not fail", "### What fails"]),
            ("agent", ["(only a warning)", "(fails)"]),
            ("rdjson", ["\"WARNING\"", "\"ERROR\""]),
            ("sarif", ["\"warning\",\"locations", "\"error\",\"locations"]),
            ("gitlab", ["\"minor\"", "\"major\""]),
            ("github", ["::warning ", "::error "]),
        ] {
            run(format).prints(if fails { error } else { warning });
        }
    }
}

#[test]
fn gaps_do_not_add_short_pieces_up_to_a_block() {
    let sandbox = Sandbox::repository(&[("a.c", FIND)]);
    sandbox.write("b.c", FIND.replace("        if (", "        trace(table, slot);\n        if ("));
    let report = sandbox.run("--since HEAD --max-gap 30 --format json").expect(0).json();
    assert_eq!(report["groups"][0]["reference"]["tokens"], 79);
}

#[test]
fn a_block_fits_a_screen_and_a_clean_pass_is_one_line() {
    let old = String::from_iter((0..30).map(|seed| function(&format!("old{seed}"), seed, 60)));
    let sandbox = Sandbox::repository(&[("old.c", &old)]);
    assert_eq!(sandbox.run("--since HEAD").expect(0).stdout.lines().count(), 1);
    for seed in 0..30 {
        let folder = ["src", "tests"][seed as usize % 2];
        sandbox.write(format!("{folder}/{seed}.c"), function("new", seed, 60));
    }
    let run = sandbox
        .run("--since HEAD")
        .expect(1)
        .prints(" | ")
        .prints("Reuse `old")
        .prints("// clonefind: ok REASON");
    assert!(run.stdout.lines().count() <= 40, "{}", run.stdout);
    assert_eq!(sandbox.run("--since HEAD --top 0").stdout.matches("New clone").count(), 30);
}

#[test]
fn a_paste_is_one_finding_with_its_true_source() {
    let cousins = [renamed_total(), renamed(TOTAL, &[("total", "other"), ("items", "parts")])];
    let source = [TOTAL, FIND].concat();
    let sandbox =
        Sandbox::repository(&[("a.c", &cousins[0]), ("b.c", &cousins[1]), ("z.c", &source)]);
    assert_eq!(places(&staged(&sandbox, &[("new.c", &source)])), ["z.c:1-22 new.c:1-22"]);
    let report = staged(&sandbox, &[("new.c", TOTAL)]);
    assert_eq!(
        (places(&report).len(), place(&report["groups"][0]["reference"])),
        (1, "z.c:1-10".into())
    );
}

#[test]
fn a_paste_above_its_original_is_the_new_one_and_a_baseline_does_not_hide_it() {
    for paste in [FIND.replace("*find", "*seek"), FIND.replace("misses", "faults")] {
        let sandbox =
            Sandbox::repository(&[("a.c", &[FLUSH, FIND, TOTAL].concat()), ("b.c", FIND)]);
        sandbox.run("--max-gap 30 --write-baseline base");
        sandbox.write("a.c", [FLUSH, &paste, FIND, TOTAL].concat());
        for flags in ["", "--max-gap 30 --baseline base"] {
            sandbox.run(&format!("--since HEAD {flags}")).expect(1).prints("a.c:12-23  new");
        }
    }
}

#[test]
fn a_bots_comment_stands_on_a_changed_line() {
    let opening = String::from_iter(FLUSH.split_inclusive('\n').take(2)).replace("flush", "drain");
    let sandbox = Sandbox::repository(&[("a.c", FLUSH), ("b.c", &format!("{opening}}}\n"))]);
    sandbox.write("b.c", FLUSH.replace("flush", "drain"));
    let items = sandbox.run("--since HEAD --format gitlab").expect(1).json();
    assert_eq!(items[0]["location"]["lines"], json!({ "begin": 3, "end": 10 }));
}

#[test]
fn a_comment_accepts_one_copy_and_the_next_paste_fails() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    for copy in [
        format!("// clonefind: ok each shop has its own rules\n{TOTAL}"),
        format!("/* clonefind: ok, each shop has its own rules */\n/* Adds up. */\n\n{TOTAL}"),
        TOTAL.replacen('\n', " // clonefind: ok each shop has its own rules\n", 1),
    ] {
        let report = staged(&sandbox, &[("b.c", &copy)]);
        assert_eq!(
            (&report["fails"], accepted(&report)),
            (&json!(false), vec!["b.c ok each shop has its own rules".into()])
        );
    }
    sandbox.commit();
    sandbox.run("").expect(0).prints("Accepted 1 group by `clonefind: ok`");
    let report = staged(&sandbox, &[("c.c", TOTAL)]);
    assert_eq!((&report["fails"], accepted(&report).len()), (&json!(true), 0));
    let elsewhere = format!("int a; // clonefind: ok\n{TOTAL}");
    assert_eq!(staged(&sandbox, &[("c.c", &elsewhere)])["fails"], true);
}

#[test]
fn a_report_lists_all_that_a_change_lets_pass() {
    let sandbox = Sandbox::repository(&[
        ("a.c", TOTAL),
        ("f.c", FIND),
        ("clonefind.toml", "baseline = 'base'"),
    ]);
    sandbox.run("--write-baseline base");
    sandbox.commit();
    sandbox.write("kept.c", FIND);
    sandbox.run("--write-baseline base");
    let config = "baseline = 'base'\nfail-len = 70\nexclude = ['hidden']\n[[accept]]\npaths = ['a.c', 'twin.c']\nreason = 'Two tills'";
    let report = staged(
        &sandbox,
        &[
            ("clonefind.toml", config),
            ("hidden/a.c", TOTAL),
            ("made.c", &format!("// @generated\n{TOTAL}")),
            ("off.c", &format!("// clonefind: off for now\n{TOTAL}// clonefind: on\n")),
            ("twin.c", TOTAL),
        ],
    );
    let expected = [
        "clonefind.toml config changes fail-len",
        "hidden/a.c config a new `exclude`",
        "kept.c baseline null",
        "made.c generated generated",
        "off.c off for now",
        "twin.c config Two tills",
    ];
    assert_eq!(accepted(&report), expected);
    sandbox
        .run("--staged --format markdown")
        .expect(0)
        .prints("### Let pass")
        .prints("`kept.c:1`, by the baseline");
    sandbox.commit();
    assert_eq!(
        accepted(&staged(&sandbox, &[("off.c", &(sandbox.read("off.c") + "int more;\n"))])),
        [""; 0]
    );
}

#[test]
fn the_hook_takes_the_config_and_the_baseline_from_the_index() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("clonefind.toml", "baseline = 'base'\n")]);
    sandbox.run("--write-baseline base");
    sandbox.commit();
    staged(&sandbox, &[("b.c", TOTAL)]);
    sandbox.run("--write-baseline base");
    sandbox.write("clonefind.toml", "baseline = 'base'\nexclude = ['b.c']");
    for file in ["base", "clonefind.toml"] {
        ["--staged", "hook b.c"].iter().for_each(|gate| drop(sandbox.run(gate).expect(1)));
        sandbox.git(&format!("add {file}"));
        sandbox.run("--staged").expect(0);
        sandbox.git(&format!("reset -q {file}"));
    }
}

#[test]
fn a_change_that_removes_copies_is_told_so_and_its_baseline_is_stale() {
    let sandbox = Sandbox::repository(&[
        ("a.c", TOTAL),
        ("b.c", &[TOTAL, FIND].concat()),
        ("c.c", TOTAL),
        ("d.c", FLUSH),
    ]);
    sandbox.run("--write-baseline base");
    assert_eq!(sandbox.run("--baseline base").stderr, "");
    sandbox.git("rm -q c.c d.c");
    assert_eq!(staged(&sandbox, &[("b.c", FIND)])["summary"]["removed"], 2);
    sandbox.run("--staged").expect(0).prints("This change removes 2 copies.");
    for gate in ["--staged", ""] {
        assert!(
            sandbox
                .run(&format!("{gate} --baseline base"))
                .expect(0)
                .stderr
                .contains("accepts copies that are gone")
        );
    }
    assert_eq!(staged(&sandbox, &[("moved.c", TOTAL)])["summary"]["removed"], 1);
}

#[test]
fn two_branches_can_both_add_to_a_baseline() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("b.c", FIND), ("both.c", FLUSH)]);
    sandbox.run("--init --baseline base");
    sandbox.commit();
    for (branch, text) in [("one", [TOTAL, FLUSH].concat()), ("two", [FLUSH, FIND].concat())] {
        sandbox.git(&format!("checkout -q -b {branch} main"));
        sandbox.write("both.c", text);
        sandbox.run("--write-baseline base");
        sandbox.commit();
    }
    sandbox.try_git("merge one").expect(1);
    sandbox.run("").fails_with("starts a merge conflict; once the code is merged, write it");
    sandbox.git("merge --abort");
    sandbox.write(".gitattributes", "/base merge=union");
    sandbox.git("merge --no-edit one");
    sandbox.run("").expect(0);
}

#[test]
fn a_pull_requests_comment_has_the_code_links_and_a_command_that_works() {
    let sandbox = Sandbox::repository(&[("a b.c", TOTAL)]);
    sandbox.write("b.c", TOTAL);
    sandbox.commit();
    let mut command =
        sandbox.clonefind("--since HEAD^1 --min-len 50 --exclude *.h --format markdown");
    command.envs([
        ("GITHUB_SERVER_URL", "https://example.org"),
        ("GITHUB_REPOSITORY", "o/r"),
        ("GITHUB_SHA", "f00"),
    ]);
    let run = Run::of(&mut command)
        .prints("```c\n     1  long total(")
        .prints("(https://example.org/o/r/blob/f00/a%20b.c#L1-L10)");
    let pasted = run.stdout.lines().last().unwrap().split('`').nth(1).unwrap().replacen(
        "clonefind",
        PROGRAM,
        1,
    );
    assert!(pasted.contains("--min-len=50 '--exclude=*.h' --since "), "{pasted}");
    sandbox.write("later.c", FIND);
    sandbox.commit();
    sandbox.run(&pasted[PROGRAM.len()..].replace('\'', "")).prints("b.c:1-10");
}
