//! `clonefind hook`, called as each runner calls it. tests/install/hooks runs the real ones.

use std::io::Write;

use crate::changes::with_old_clone;
use crate::samples::*;
use crate::sandbox::*;

#[test]
fn the_hook_follows_what_pre_commit_asks_for() {
    let sandbox = with_old_clone();
    sandbox.run("hook").expect(1).prints("Clone 1");
    sandbox.run("hook a.c c.c").expect(1);
    sandbox.run("hook c.c").expect(0);
    sandbox.write("-d.c", "int x;\n");
    sandbox.git("add -A");
    sandbox.run("hook --min-len 30 -d.c").expect(0);
    sandbox.run("hook -d.c a.c").expect(1);
    sandbox.run("hook --no-such-flag").fails_with("--no-such-flag");

    sandbox.write("-d.c", FIND);
    sandbox.commit();
    let from = |name: &str| Run::of(sandbox.clonefind("hook").env("PRE_COMMIT_FROM_REF", name));
    from("HEAD~1").expect(1).prints("-d.c:1-12  new");
    from("HEAD").expect(0);
    let up_to = |tip: &str| {
        let refs = [("PRE_COMMIT_FROM_REF", "HEAD~1"), ("PRE_COMMIT_TO_REF", tip)];
        Run::of(sandbox.clonefind("hook").envs(refs))
    };
    up_to("HEAD").expect(1).prints("-d.c:1-12  new");
    up_to("HEAD~1").expect(0);
    up_to("nowhere").fails_with("no commit is named `nowhere`");

    sandbox.run("--write-baseline accepted.txt").expect(0);
    sandbox.write("clonefind.toml", "baseline = 'accepted.txt'\n");
    sandbox.run("hook a.c c.c").expect(0);
}

#[test]
fn the_hook_passes_over_untracked_files_and_repositories_without_code() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    sandbox.write("scratch.c", TOTAL);
    sandbox.run("--since HEAD").expect(1);
    sandbox.run("hook a.c").expect(0);
    Run::of(sandbox.clonefind("hook a.c").env("PRE_COMMIT_FROM_REF", "HEAD")).expect(0);
    Sandbox::repository(&[("README.md", "Words.")]).run("hook README.md").expect(0);
}

#[test]
fn files_may_be_named_from_anywhere() {
    let sandbox = with_old_clone();
    sandbox.write("d.c", FIND);
    sandbox.git("add -A");
    let absolute = format!("hook {}", sandbox.path("d.c").display());
    for (folder, arguments) in
        [("", &*absolute), ("sub", &absolute), ("sub", "hook ../d.c"), ("", "hook ./sub/../d.c")]
    {
        sandbox.run_in(folder, arguments).expect(1).prints("d.c:1-12  new");
    }
    sandbox.run("hook sub").expect(1).prints("sub/b.c:1-10");
    sandbox.run("hook ../elsewhere.c").fails_with("outside the repository");
    sandbox.run("hook misspelt.c").fails_with("cannot check misspelt.c");
}

#[test]
fn outside_a_commit_named_files_are_checked_as_they_are_on_disk() {
    let sandbox = with_old_clone();
    sandbox.write("d.c", FIND);
    sandbox.run("hook d.c").expect(1);
    sandbox.git("add -N d.c");
    sandbox.run("hook d.c").expect(1).prints("d.c:1-12  new");

    sandbox.write("sub/b.c", format!("// why\n{}", renamed_total()));
    sandbox.git("add sub/b.c");
    sandbox.write("sub/b.c", format!("// because\n{}", renamed_total()));
    sandbox.run("hook sub/b.c").expect(0);
    sandbox.write("sub/b.c", renamed_total() + FLUSH);
    sandbox.run("hook sub/b.c").expect(1).prints("sub/b.c:1-21  new");
    Run::of(sandbox.clonefind("hook sub/b.c").env("GIT_INDEX_FILE", ".git/index")).expect(0);
}

#[test]
fn the_hook_of_one_project_leaves_the_others_alone() {
    let sandbox = with_old_clone();
    sandbox.write("sub/e.c", "int e;");
    sandbox.write("other/d.c", FIND);
    sandbox.git("add -A");
    sandbox.run_in("sub", "hook e.c").expect(0);
    sandbox.run_in("other", "hook d.c").expect(1);
}

/// `topic` is on the remote, and `main` has since gained a clone there.
fn with_remote() -> Sandbox {
    let sandbox = with_old_clone();
    sandbox.git("init -q --bare ../remote");
    sandbox.git("remote add origin ../remote");
    for (branch, file, code) in [("topic", "t.c", FLUSH), ("main", "m.c", FIND)] {
        sandbox.git(&format!("checkout -q -B {branch} main"));
        sandbox.write(file, code);
        sandbox.commit();
        sandbox.git(&format!("push -qu origin {branch}"));
    }
    sandbox.git("checkout -q topic");
    sandbox
}

/// The statuses of a push of `HEAD` to `topic`, under pre-commit and as git's own hook.
fn push_statuses(sandbox: &Sandbox) -> [i32; 2] {
    let [from, to] = ["origin/topic", "HEAD"]
        .map(|name| sandbox.git(&format!("rev-parse {name}")).trim().to_owned());
    let variables = [
        ("PRE_COMMIT_FROM_REF", &*from),
        ("PRE_COMMIT_TO_REF", &to),
        ("PRE_COMMIT_REMOTE_NAME", "origin"),
    ];
    let lines = format!(
        "(delete) {0} refs/heads/old {from}\nHEAD {to} refs/heads/topic {from}\n",
        "0".repeat(40)
    );
    [Run::of(sandbox.clonefind("hook").envs(variables)).status, push_with(sandbox, &lines).status]
}

fn push_with(sandbox: &Sandbox, lines: &str) -> Run {
    let mut input = tempfile::NamedTempFile::new().unwrap();
    input.write_all(lines.as_bytes()).unwrap();
    Run::of(sandbox.clonefind("hook --push origin ../remote").stdin(input.reopen().unwrap()))
}

#[test]
fn what_a_remote_has_is_old_in_a_push() {
    for update in ["merge -q --no-edit main", "rebase -q main"] {
        let sandbox = with_remote();
        sandbox.git(update);
        sandbox.write("uncommitted.c", TOTAL);
        assert_eq!(push_statuses(&sandbox), [0, 0]);
        let range = [("PRE_COMMIT_FROM_REF", "origin/topic"), ("PRE_COMMIT_TO_REF", "HEAD")];
        Run::of(sandbox.clonefind("hook").envs(range)).expect(0);
        sandbox.commit();
        assert_eq!(push_statuses(&sandbox), [1, 1]);
    }
}

#[test]
fn a_range_that_is_no_push_is_checked_although_the_remote_has_it() {
    let range = [("PRE_COMMIT_FROM_REF", "origin/main"), ("PRE_COMMIT_TO_REF", "HEAD")];
    Run::of(with_remote().clonefind("hook").envs(range)).expect(1).prints("t.c:1-11  new");
}

#[test]
fn a_push_of_unrelated_history_is_checked() {
    let sandbox = with_remote();
    sandbox.git("checkout -q --orphan fresh");
    sandbox.commit();
    assert_eq!(push_statuses(&sandbox), [0, 0]);
    sandbox.write("d.c", FIND);
    sandbox.commit();
    assert_eq!(push_statuses(&sandbox), [1, 1]);
    push_with(&sandbox, "").expect(1);
    push_with(&sandbox, "nonsense").fails_with("not a line that git gives");
    push_with(&sandbox, "HEAD 1234abcd refs/heads/x 0").fails_with("no commit is named");
}

#[test]
fn files_that_only_unpushed_commits_change_mean_a_push() {
    let sandbox = with_remote();
    sandbox.write("sub/b.c", format!("// why\n{}", renamed_total()));
    sandbox.commit();
    sandbox.run("hook sub/b.c").expect(0);
    Run::of(sandbox.clonefind("hook sub/b.c a.c").env("GIT_PREFIX", "")).expect(0);
    Run::of(sandbox.clonefind("hook sub/b.c").env("PRE_COMMIT", "1")).expect(1);
    sandbox.write("d.c", FIND);
    sandbox.commit();
    sandbox.run("hook sub/b.c d.c").expect(1).prints("d.c:1-12  new");
}
