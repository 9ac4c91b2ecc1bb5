//! `--write-baseline`, `--baseline` and `--max-percent`.

use crate::samples::*;
use crate::sandbox::*;

fn accepted() -> Sandbox {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("b.c", &renamed_total()), ("c.c", FIND)]);
    sandbox.run("--write-baseline base").expect(0);
    sandbox
}

/// Users have stored these bytes, so every later version has to read them.
const VERSION_1: &str = include_str!("../released/baseline-v1.txt");

#[test]
fn version_1_is_read_and_has_the_hashes_of_today_where_tokens_are_the_same() {
    let sandbox = accepted();
    sandbox.write("label.c", include_str!("../../fixtures/shop/label.c"));
    sandbox.run("--write-baseline base").expect(0);
    let entries = VERSION_1.replace("baseline 1", "baseline 3").replace("end\n", "languages ");
    assert!(sandbox.read("base").starts_with(&entries));
    sandbox.write("base", VERSION_1.replace('\n', "\r\n"));
    assert_eq!(sandbox.run("--baseline base").expect(0).stderr, "");
}

/// Each release wrote its baseline for two copies of a folder of `tests/released`.
#[test]
fn released_versions_accept_their_code_although_the_tokens_have_changed() {
    accepts_two_copies_of("code", include_str!("../released/layout-baseline-v1.txt"));
    accepts_two_copies_of("code-v2", include_str!("../released/baseline-v2.txt"));
}

fn accepts_two_copies_of(code: &str, baseline: &str) {
    let sandbox = Sandbox::repository(&[]);
    for file in std::fs::read_dir(format!("tests/released/{code}")).unwrap().map(Result::unwrap) {
        for folder in ["one", "two"] {
            sandbox.write(
                std::path::Path::new(folder).join(file.file_name()),
                std::fs::read(file.path()).unwrap(),
            );
        }
    }
    sandbox.write("base", baseline);
    sandbox.git("add -A");
    assert!(sandbox.json("")["summary"]["groups"].as_u64() >= Some(7));
    sandbox.run("--baseline base").expect(0);
    sandbox.run("--baseline base --staged").expect(0);
    sandbox.git("mv two moved");
    sandbox.run("--baseline base").expect(0);
    sandbox.write("third.js", sandbox.read("one/load.js"));
    let run = sandbox.run("--baseline base").expect(1).prints("third.js:1-");
    assert!(run.stderr.contains("earlier release") && run.stderr.contains("--write-baseline base"));
}

#[test]
fn it_survives_moved_lines_moved_files_and_small_fixes() {
    let sandbox = accepted();
    sandbox.git("mv a.c z.c");
    sandbox.write("b.c", format!("{FLUSH}\n\n// moved\n{}", renamed_total().replace("<=", "<")));
    sandbox.run("--baseline base").expect(0).prints("No new clones");
}

#[test]
fn one_more_copy_or_another_clone_fails() {
    let sandbox = accepted();
    sandbox.write("0.c", TOTAL);
    sandbox.run("--baseline base").expect(1).prints("0.c:1-10  new exact copy");
    sandbox.write("0.c", FIND);
    assert_eq!(places(&sandbox.json("--baseline base")), ["c.c:1-12 0.c:1-12"]);
}

#[test]
fn it_accepts_a_staged_paste_but_not_the_next() {
    let sandbox = accepted();
    sandbox.write("d.c", TOTAL);
    sandbox.git("add d.c");
    sandbox.run("--staged --baseline base").expect(1);
    sandbox.run("--write-baseline base --baseline base").expect(0);
    sandbox.run("--staged --baseline base").expect(0);
}

#[test]
fn two_branches_baselines_merge() {
    let sandbox = accepted();
    sandbox.commit();
    for (branch, prefix, function) in [("left", "0", FLUSH), ("right", "z", LONGEST)] {
        sandbox.git(&format!("checkout -q -b {branch} main"));
        sandbox.write(
            format!("{prefix}.{}", if function == FLUSH { "c" } else { "rs" }),
            function.repeat(2),
        );
        sandbox.run("--write-baseline base").expect(0);
        sandbox.commit();
    }
    sandbox.git("merge --no-edit left");
    sandbox.run("--baseline base").expect(0);
}

#[test]
fn it_works_with_gaps() {
    let sandbox = accepted();
    let with_gap = FIND.replace("    while", "    trace(table, slot);\n    while");
    sandbox.write("d.c", &with_gap);
    sandbox.run("--max-gap 30 --write-baseline base").expect(0);
    sandbox.run("--max-gap 30 --baseline base").expect(0);
    sandbox
        .write("e.c", FIND.replace("        node = node", "        steps++;\n        node = node"));
    sandbox.run("--max-gap 30 --baseline base").expect(1).prints("e.c:1-13  new");
}

#[test]
fn a_baseline_that_does_not_fit_is_an_error() {
    let sandbox = accepted();
    let good = sandbox.read("base");
    sandbox.run("--baseline base -k 1").fails_with("its settings are `--min-len 40 -k 2");
    sandbox.run("--baseline missing").fails_with("--write-baseline missing");
    sandbox.run("--staged --write-baseline base").fails_with("cannot be used with");
    let damages = [
        (good.replace("baseline 3", "baseline 4"), "upgrade clonefind"),
        (good.replace("end\n", ""), "last line"),
        (good.replace("\"b.c", "<<<<<<< ours\n\"b.c"), "line 4 starts a merge conflict"),
        (good.replace("clone ", "clone é"), "line 3 is not an entry"),
        (String::new(), "damaged"),
        ("\0\0\0".into(), "damaged"),
    ];
    for (text, message) in damages {
        sandbox.write("base", text);
        sandbox.run("--baseline base").fails_with(message);
    }
}

#[test]
fn max_percent_gates_on_the_share() {
    let sandbox = accepted();
    sandbox.run("--max-percent 62.5").expect(0).prints("(62.5%)");
    assert!(sandbox.run("--max-percent 62.4").expect(1).stderr.contains("--max-percent is 62.4"));
    sandbox.run("--max-percent 101").fails_with("from 0 to 100");
    sandbox.run("--max-percent NaN").fails_with("from 0 to 100");
}

#[test]
fn a_file_outside_the_scan_does_not_vouch_for_a_copy() {
    let sandbox =
        Sandbox::repository(&[("lib/a.c", TOTAL), ("src/b.c", TOTAL), ("src/c.c", TOTAL)]);
    sandbox.run("--write-baseline base").expect(0);
    sandbox.run("src --baseline base").expect(0);
    sandbox.write("src/new.c", TOTAL);
    sandbox.run("src --baseline base").expect(1).prints("src/new.c:1-10  new");
}

/// As from a release that did not see the clone of `c.c` and `d.c`, or the suspect.
fn upgraded(edit: impl Fn(&str) -> String) -> Sandbox {
    let sandbox = accepted();
    sandbox.write("d.c", FIND);
    sandbox.write("label.c", include_str!("../../fixtures/shop/label.c"));
    sandbox.run("--write-baseline base").expect(0);
    let is_seen = |line: &&str| {
        !["c.c\" clone", "d.c\" clone", "\" suspect"].iter().any(|entry| line.contains(entry))
    };
    sandbox.write(
        "base",
        edit(&String::from_iter(sandbox.read("base").split_inclusive('\n').filter(is_seen))),
    );
    sandbox
}

fn assert_only_pastes_fail(sandbox: &Sandbox) {
    sandbox.write(
        "c.c",
        format!("{FLUSH}\n{}", FIND.replacen("    while", "    // A new comment.\n    while", 1)),
    );
    std::fs::rename(sandbox.path("d.c"), sandbox.path("moved.c")).unwrap();
    assert_eq!(sandbox.run("--baseline base").expect(0).stderr, "");
    for (path, paste) in [("e.c", FIND), ("e.c", FLUSH), ("moved.c", &FIND.repeat(2))] {
        sandbox.write("e.c", "");
        sandbox.write(path, paste);
        sandbox.run("--baseline base").expect(1).prints(path);
    }
}

#[test]
fn what_a_later_release_finds_in_old_code_passes_even_without_history() {
    assert_only_pastes_fail(&upgraded(str::to_owned));
}

#[test]
fn git_tells_what_was_there_when_a_released_baseline_was_written() {
    let sandbox = upgraded(|text| {
        text[..text.find("languages ").unwrap()].replace("baseline 3", "baseline 2") + "end\n"
    });
    let cannot_tell = |run: Run| assert!(run.expect(1).stderr.contains("git cannot tell"));
    cannot_tell(sandbox.run("--baseline base"));
    sandbox.commit();
    sandbox.write("later.c", "int later;\n");
    sandbox.commit();
    sandbox.git(&format!("clone -q --depth 1 file://{} ../shallow", sandbox.path("").display()));
    cannot_tell(sandbox.run_in("../shallow", "--baseline base"));
    assert_only_pastes_fail(&sandbox);
    sandbox.git("mv base renamed");
    sandbox.commit();
    sandbox.run("--baseline renamed").expect(1).prints("moved.c");
}
