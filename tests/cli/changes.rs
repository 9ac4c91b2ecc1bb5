//! `--staged` and `--since`, on real repositories.

use crate::samples::*;
use crate::sandbox::*;

/// A repository that already has a clone.
pub fn with_old_clone() -> Sandbox {
    Sandbox::repository(&[
        ("a.c", &[TOTAL, FLUSH].concat()),
        ("sub/b.c", &renamed_total()),
        ("c.c", FIND),
    ])
}

fn new_places(report: &serde_json::Value) -> Vec<String> {
    items(&report["groups"])
        .iter()
        .flat_map(regions)
        .filter(|region| region["new"] == true)
        .map(place)
        .collect()
}

/// Makes the change, and checks that both ways of looking at it call the same regions new.
#[track_caller]
fn assert_new(change: impl Fn(&Sandbox), expected: &[&str]) {
    let sandbox = with_old_clone();
    change(&sandbox);
    assert_eq!(new_places(&sandbox.json("--since HEAD")), expected);
    sandbox.git("add -A");
    assert_eq!(new_places(&sandbox.json("--staged")), expected);
    sandbox.run("--staged").expect(i32::from(!expected.is_empty()));
}

#[test]
fn a_paste_is_new() {
    assert_new(|repo| repo.write("0.c", FIND), &["0.c:1-12"]);
    assert_new(
        |repo| repo.write("sub/b.c", renamed_total() + &renamed(FIND, &[("key", "name")])),
        &["sub/b.c:11-22"],
    );
    assert_new(
        |repo| repo.write("c.c", renamed(FIND, &[("find", "look_up")]) + FIND),
        &["c.c:1-12"],
    );
}

#[test]
fn one_more_copy_of_an_old_clone_is_new() {
    assert_new(|repo| repo.write("c.c", [FIND, TOTAL].concat()), &["c.c:13-22"]);
    assert_new(|repo| repo.write("d.c", renamed_total()), &["d.c:1-10"]);
}

#[test]
fn a_paste_that_lengthens_an_old_clone_is_new() {
    let sandbox = Sandbox::repository(&[
        ("a.c", &[TOTAL, FLUSH, FIND].concat()),
        ("b.c", &[TOTAL, FLUSH].concat()),
    ]);
    sandbox.write("b.c", [TOTAL, FLUSH, FIND].concat());
    assert_eq!(new_places(&sandbox.json("--since HEAD")), ["b.c:1-33"]);
}

#[test]
fn touching_an_old_clone_is_not_new() {
    let edits = [
        renamed_total().replace("{\n", "{ // why\n"),
        renamed_total().replace('\n', " ").replace("; ", ";\n\t"),
        renamed_total().replace("<=", "<").replace("* 2", "* 4"),
        renamed_total().replace("    return", "    log(amount);\n    return"),
        renamed(&renamed_total(), &[("rows", "entries"), ("amount", "s"), ("i", "j")]),
        format!("int unrelated;\n{}", renamed_total()),
    ];
    edits.iter().for_each(|edited| assert_new(|repo| repo.write("sub/b.c", edited), &[]));
}

#[test]
fn replacing_a_long_stretch_with_a_call_to_a_shared_helper_is_not_new() {
    let call = "    if (prepare(items, count, &shared_state, STRICT) == RETRY || !is_ready(&shared_state, count - 1))\n        return fail(&shared_state, \"busy\", count);\n";
    let with_opening =
        |code: &str, opening: &str| code.replace("    long sum", &format!("{opening}    long sum"));
    let inlined = &FLUSH[FLUSH.find("    do").unwrap()..FLUSH.find("    return 0").unwrap()];
    let sandbox = Sandbox::repository(&[
        ("a.c", &with_opening(TOTAL, call)),
        ("b.c", &with_opening(TOTAL, &inlined.repeat(4))),
    ]);
    sandbox.write("b.c", with_opening(TOTAL, call));
    sandbox.run("").expect(1);
    sandbox.run("--since HEAD").expect(0);
}

#[test]
fn moving_code_is_not_new() {
    assert_new(|repo| drop(repo.git("mv sub/b.c renamed.c")), &[]);
    assert_new(|repo| repo.write("a.c", [FLUSH, TOTAL].concat()), &[]);
    let move_function = |repo: &Sandbox| {
        repo.write("a.c", FLUSH);
        repo.write("c.c", [FIND, &TOTAL.replace("<=", "<")].concat());
    };
    assert_new(move_function, &[]);
    assert_new(|repo| drop(repo.git("rm -q a.c sub/b.c c.c")), &[]);
}

#[test]
fn the_report_leads_with_the_new_copy() {
    let sandbox = with_old_clone();
    sandbox.write("0.c", renamed(FIND, &[("key", "name")]));
    sandbox.git("add -A");
    sandbox.run("--staged").prints(
        "\n  0.c:1-12  new renamed copy: key → name\n  c.c:1-12  the code that it copies\n",
    );
}

#[test]
fn clones_in_a_first_commit_are_new() {
    let sandbox = Sandbox::repository(&[]);
    sandbox.run("--staged").expect(0);
    sandbox.write("a.c", [TOTAL, TOTAL].concat());
    sandbox.git("add -A");
    assert_eq!(new_places(&sandbox.json("--staged")), ["a.c:1-10", "a.c:11-20"]);
}

#[test]
fn a_paste_with_gaps_is_new_with_max_gap() {
    let sandbox = with_old_clone();
    sandbox.write(
        "0.c",
        FIND.replace("    while", "    trace(table, slot);\n    while")
            .replace("    table->misses++;\n", ""),
    );
    sandbox.run("--since HEAD").expect(0);
    let report = sandbox.json("--since HEAD --max-gap 30");
    assert_eq!(places(&report), ["c.c:1-12 0.c:1-12"]);
    assert_eq!(place(&report["groups"][0]["copies"][0]["gaps"][0]["copy"]), "0.c:5-5");
    sandbox.commit();
    sandbox.write("0.c", format!("// why\n{}", sandbox.read("0.c").replace("slot);", "slot, 1);")));
    sandbox.run("--since HEAD --max-gap 30").expect(0);
}

#[test]
fn staged_sees_the_index_only_and_changes_nothing() {
    let sandbox = with_old_clone();
    sandbox.write("untracked.c", FIND);
    sandbox.write("a.c", [TOTAL, FLUSH, FIND].concat());
    sandbox.write("intended.c", FIND);
    sandbox.git("add -N intended.c");
    sandbox.run("--staged").expect(0);

    sandbox.git("add a.c");
    sandbox.write("a.c", "");
    std::fs::remove_file(sandbox.path("c.c")).unwrap();
    let state = || {
        let entries = walkdir::WalkDir::new(sandbox.path(""))
            .sort_by_file_name()
            .into_iter()
            .map(Result::unwrap);
        entries
            .map(|entry| {
                (std::fs::metadata(entry.path()).unwrap().modified().unwrap(), entry.into_path())
            })
            .collect::<Vec<_>>()
    };
    let before = state();
    assert_eq!(places(&sandbox.json("--staged")), ["c.c:1-12 a.c:22-33"]);
    assert_eq!(state(), before);
}

#[test]
fn a_subfolder_is_compared_with_the_whole_repository() {
    let sandbox = with_old_clone();
    sandbox.write("sub/d.c", FIND);
    sandbox.write("e.c", FLUSH);
    sandbox.git("add -A");
    let report = sandbox.run_in("sub", "--staged --format json").json();
    assert_eq!(
        (new_places(&report), &report["root"]),
        (vec!["e.c:1-11".into(), "sub/d.c:1-12".into()], &"..".into())
    );
    assert_eq!(places(&sandbox.json("--staged sub")), ["c.c:1-12 sub/d.c:1-12"]);
}

#[test]
fn since_goes_back_to_the_merge_base() {
    let sandbox = with_old_clone();
    sandbox.git("branch topic");
    sandbox.git("rm -q sub/b.c");
    sandbox.commit();
    sandbox.git("checkout -q topic");
    sandbox.run("--since main").expect(0);
    sandbox.write("d.c", FIND);
    sandbox.commit();
    assert_eq!(new_places(&sandbox.json("--since main")), ["d.c:1-12"]);
}

#[test]
fn missing_history_is_an_error_with_its_remedy() {
    let sandbox = with_old_clone();
    sandbox.run("--since nowhere").fails_with("git fetch");
    sandbox.run("--since=--output=x").fails_with("no commit is named");
    sandbox.git("branch old");
    let commit_and_clone = |code: &str, folder: &str| {
        sandbox.write("d.c", code);
        sandbox.commit();
        let origin = sandbox.path("");
        sandbox.git(&format!(
            "clone -q --depth 1 --no-single-branch file://{} {folder}",
            origin.display()
        ));
    };
    commit_and_clone("int x;", "../shallow");
    sandbox.run_in("../shallow", "--since HEAD~1").fails_with("git fetch --unshallow");
    commit_and_clone("int y;", "../apart");
    sandbox.run_in("../apart", "--since origin/old").fails_with("git fetch --unshallow");
    Sandbox::with(&[("a.c", TOTAL)]).run("--staged").fails_with("need a git repository");
}

#[test]
fn submodules_keep_their_changes_to_themselves() {
    let (inner, sandbox) = (with_old_clone(), with_old_clone());
    sandbox.git(&format!(
        "-c protocol.file.allow=always submodule add -q {} module",
        inner.path("").display()
    ));
    sandbox.run("--staged").expect(0);
    sandbox.run("--since HEAD").expect(0);
    sandbox.write("module/d.c", FIND);
    sandbox.git("-C module add d.c");
    assert_eq!(
        places(&sandbox.run_in("module", "--staged --format json").json()),
        ["c.c:1-12 d.c:1-12"]
    );
}

#[cfg(unix)]
mod as_git_hook {
    use super::*;

    fn hooked() -> Sandbox {
        let sandbox = with_old_clone();
        for hook in [".git/hooks/pre-commit", ".git/hooks/pre-merge-commit"] {
            sandbox.write(hook, format!("#!/bin/sh\ncd sub && exec '{PROGRAM}' hook\n"));
            Run::of(sandbox.command("chmod").args(["+x", hook])).expect(0);
        }
        sandbox
    }

    #[track_caller]
    fn assert_blocked(run: Run, place: &str) {
        assert!(run.status != 0 && run.stderr.contains(&format!("{place}  new")), "{run:?}");
    }

    #[test]
    fn commit_all_and_partial_commits_are_seen_as_they_will_be() {
        let sandbox = hooked();
        sandbox.write("c.c", [FIND, FLUSH].concat());
        assert_blocked(sandbox.try_git("commit -a -m paste"), "c.c:13-23");
        assert_blocked(sandbox.try_git("commit -m paste c.c"), "c.c:13-23");
        sandbox.git("add c.c");
        sandbox.write("sub/b.c", format!("// why\n{}", renamed_total()));
        sandbox.git("commit -m comment sub/b.c");
        sandbox.git("reset -q --hard");
        sandbox.git("commit --amend -m reworded");
    }

    #[test]
    fn a_linked_worktree_has_its_own_index() {
        let sandbox = hooked();
        sandbox.git("worktree add -q ../linked");
        sandbox.write("../linked/c.c", [FIND, FLUSH].concat());
        assert_blocked(sandbox.try_git("-C ../linked commit -a -m paste"), "c.c:13-23");
        sandbox.run("--staged").expect(0);
    }

    #[test]
    fn a_merge_answers_only_for_what_neither_parent_had() {
        let sandbox = hooked();
        for branch in ["clean", "conflicting"] {
            sandbox.git(&format!("checkout -q -b {branch} main"));
            sandbox.write(format!("{branch}.c"), FIND);
            sandbox.write("notes.c", format!("int {branch};\n"));
            sandbox.commit();
        }
        sandbox.git("checkout -q main");
        sandbox.git("merge --no-ff --no-edit clean");
        sandbox.try_git("merge conflicting").expect(1);
        sandbox.run("--staged").fails_with("resolve its conflict");
        sandbox.write("notes.c", FLUSH);
        assert_blocked(sandbox.try_git("commit -a -m merge"), "notes.c:1-11");
        sandbox.write("notes.c", "int both;\n");
        sandbox.git("commit -a -m merge");
    }
}

#[test]
fn a_range_is_not_a_ref() {
    with_old_clone().run("--since HEAD~1..HEAD").fails_with("is a range");
}

#[test]
fn a_worktree_inside_the_repository_is_no_copy_of_it() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    sandbox.git("worktree add -q trees/other");
    assert_eq!(skipped(&sandbox.json("")), ["trees/other vendored"]);
    sandbox.run("").expect(0);
}

#[test]
fn a_paste_into_or_out_of_repetitive_code_is_new_and_an_edit_to_it_is_not() {
    let repeated = [TOTAL, FLUSH].concat().repeat(40);
    let sandbox = Sandbox::repository(&[("a.c", &repeated), ("c.c", FIND)]);
    for gap in [0, 30] {
        let arguments = format!("--since HEAD --max-gap {gap}");
        sandbox.write("a.c", format!("{}// why\n", repeated.replacen("<=", "<", 20)));
        sandbox.run(&arguments).expect(0);
        for paste in [FIND, FLUSH] {
            sandbox.write("a.c", [&repeated, paste].concat());
            sandbox.run(&arguments).expect(1).prints("a.c:841-");
        }
    }
}

#[test]
fn staged_scripts_are_told_from_the_other_files_without_an_extension() {
    let function = "def total(rows, rate):\n    sum = 0\n    for row in rows:\n        \
        if row.count > 0 and not row.is_void:\n            sum += row.count * price(row, rate)\n    \
        return round(sum / len(rows), 2)\n";
    let (script, large) = (format!("#!/usr/bin/python3\n{function}"), "text\n".repeat(1000));
    let sandbox = Sandbox::repository(&[
        ("a-excluded", &script),
        ("b-large", &large),
        ("c-text", function),
        ("d-script", &script),
        ("e-text", function),
    ]);
    sandbox.write("f-script", &script);
    sandbox.git("add -A");
    let report = sandbox.json("--staged --exclude a-excluded --max-file-size 1000");
    assert_eq!(places(&report), ["d-script:2-7 f-script:2-7"]);
}
