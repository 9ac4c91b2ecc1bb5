//! `--upstream`: the commits that a fork or a vendored copy lacks.

use serde_json::Value;

use crate::samples::*;
use crate::sandbox::*;

/// Each commit's message, and its edit. Later ones build on earlier ones.
const HISTORY: [(&str, &str, &str); 5] = [
    ("Skip refunds too", "<= 0", "< 1"),
    (
        "Check the table first\n\nThis is CVE-2031-12345.",
        "    unsigned slot",
        "    if (table->size == 0)\n        return acme_fail(\"acme: empty\");\n    unsigned slot",
    ),
    ("Count hits", "            return node;", "            return acme_hit(table, node);"),
    ("Fix the check", "size == 0", "size < 1"),
    ("Drop the count of misses", "    table->misses++;\n", ""),
];

fn source(commits: impl IntoIterator<Item = usize>) -> String {
    let helpers = "void *acme_fail(const char *why) { return acme_log(\"acme: failed\", why); }\nvoid *acme_hit(struct table *table, void *node) { table->hits++; return node; }\n";
    let first = [helpers, TOTAL, FIND].concat();
    commits
        .into_iter()
        .fold(first, |code, commit| code.replace(HISTORY[commit].1, HISTORY[commit].2))
}

fn forked(code: &str) -> String {
    code.replace("acme", "zeta").replace("table", "store")
}

fn commit(upstream: &Sandbox, message: &str, code: &str) {
    upstream.write("src/acme.c", code);
    upstream.git("add -A");
    Run::of(upstream.command("git").args(["commit", "-qm", message])).expect(0);
}

fn upstream() -> Sandbox {
    let upstream = Sandbox::repository(&[("src/acme.c", &source([]))]);
    upstream.git("tag v1");
    (0..HISTORY.len()).for_each(|last| commit(&upstream, HISTORY[last].0, &source(0..=last)));
    upstream
}

/// A tree without git, whose copy has other names and another path.
struct Copy {
    tree: Sandbox,
    flag: String,
}

const PATH: &str = "vendor/zeta/core.c";

impl Copy {
    fn of(upstream: &Sandbox, code: &str) -> Copy {
        let tree =
            Sandbox::with(&[(PATH, &forked(code)), ("main.c", "int main(void) { return 0; }\n")]);
        Copy { tree, flag: format!("--upstream {}", upstream.path("").display()) }
    }

    fn run(&self, flags: &str) -> Run {
        self.tree.run(&format!("{} {flags}", self.flag))
    }

    fn commits(&self, flags: &str) -> Vec<Value> {
        items(&self.run(&format!("{flags} --format json")).json()["upstream"]).into()
    }

    fn take_series(&self, flags: &str) {
        self.run(&format!("{flags} --format patch -o all.patch")).expect(1);
        self.tree.git("apply all.patch");
    }

    fn states(&self, flags: &str) -> String {
        Vec::from_iter(self.commits(flags).iter().map(|one| one["state"].as_str().unwrap()))
            .join(" ")
    }
}

#[test]
fn whichever_commits_a_fork_has_ported_just_the_others_are_missing() {
    let upstream = upstream();
    // The second and the fourth go together, as one rewrites the other.
    for ported in 0..16 {
        let has = |commit: usize| ported >> [0, 1, 2, 1, 3][commit] & 1 == 1;
        let copy = Copy::of(&upstream, &source((0..5).filter(|&commit| has(commit))));
        for (commit, found) in copy.commits("--audit=v1..main").iter().enumerate() {
            let is_missing = found["state"] == "missing";
            let is_rewritten = commit == 1 && found["state"] == "diverged";
            assert!(
                if has(commit) { found["state"] == "present" || is_rewritten } else { is_missing },
                "{ported} {found}"
            );
            assert_eq!(is_missing || is_rewritten, !items(&found["regions"]).is_empty());
        }
        copy.run("--audit=v1..main --format patch -o all.patch").expect(i32::from(ported != 15));
        copy.tree.git("apply --allow-empty all.patch");
        assert_eq!(copy.tree.read(PATH), forked(&source(0..5)), "{ported}");
    }
}

#[test]
fn without_a_range_it_goes_on_from_the_closest_commit() {
    let upstream = upstream();
    let (copy, base) = (Copy::of(&upstream, &source(0..4)), upstream.git("rev-parse main~1"));
    let run = copy.run("").expect(1).prints(&format!("`{PATH}` holds a copy"));
    run.prints(&format!("closest to commit {base:.10}")).prints("Drop the count of misses (patch)");
    assert_eq!(copy.states(""), "missing");
    Copy::of(&upstream, &source(0..5)).run("").expect(0).prints("0 missing");
    assert_eq!(Copy::of(&upstream, &source([])).commits("").len(), 5);
}

#[test]
fn a_commit_that_was_left_out_before_many_that_were_taken_is_not_forgotten() {
    let upstream = Sandbox::repository(&[("src/acme.c", &source([]))]);
    let step = |number: usize| {
        format!("int step{number}(int a) {{ return acme_log(a, {number}) + 1; }}\n")
    };
    let steps = |fixed: usize| -> String {
        (0..6)
            .map(|number| {
                step(number).replace("+ 1", if number < fixed { "- a * 2" } else { "+ 1" })
            })
            .collect()
    };
    commit(&upstream, "Add steps", &(source([]) + &steps(0)));
    commit(&upstream, "Skip refunds too", &(source([0]) + &steps(0)));
    let left_out = upstream.git("rev-parse main");
    (1..=6).for_each(|fixed| commit(&upstream, "Mend a step", &(source([0]) + &steps(fixed))));

    let copy = Copy::of(&upstream, &(source([]) + &steps(6)));
    let [missing] = &copy.commits("")[..] else { panic!() };
    assert!(missing["state"] == "missing" && missing["commit"] == left_out.trim(), "{missing}");
    copy.take_series("");
    assert_eq!(copy.tree.read(PATH), forked(&(source([0]) + &steps(6))));
}

#[test]
fn a_follow_up_is_missing_with_the_fix_that_it_builds_on() {
    let upstream = upstream();
    let copy = Copy::of(&upstream, &source([]));
    assert_eq!(copy.states(""), ["missing"; 5].join(" "));
    let follow_up = &copy.commits("")[3];
    assert!(follow_up["patch"].is_null() && follow_up["series_patch"].is_string(), "{follow_up}");
    assert_eq!(copy.states("--audit=main~2..main~1"), "diverged");

    // Code of its own at that place leaves the fix without a patch.
    let own = source([]).replace("    unsigned slot", "    lock(1, 2);\n    unsigned slot");
    let copy = Copy::of(&upstream, &own);
    let (commits, fix) = (copy.commits(""), upstream.git("rev-parse main~3"));
    assert_eq!(copy.states(""), ["missing"; 5].join(" "));
    assert!(commits[3]["no_patch"].as_str().unwrap().contains(&fix[..10]), "{}", commits[3]);
    copy.take_series("");
    assert!(copy.tree.read(PATH).contains("zeta_hit(store, node)"));
    assert!(!copy.tree.read(PATH).contains("size < 1"));
}

#[test]
fn a_name_that_upstream_changes_later_is_not_taken_for_the_copys_own() {
    let upstream = Sandbox::repository(&[("src/acme.c", &source([]))]);
    let renamed =
        |code: String| code.replace("slot", "slot_number").replace("acme_log", "acme_note");
    commit(&upstream, "Rename", &renamed(source([])));
    commit(&upstream, "Check", &renamed(source([1])));
    let copy = Copy::of(&upstream, &source([]));
    assert_eq!(copy.states(""), "missing missing");
    copy.take_series("");
    assert_eq!(copy.tree.read(PATH), forked(&renamed(source([1]))));
}

#[test]
fn files_are_followed_as_they_are_renamed_added_and_removed() {
    let upstream =
        Sandbox::repository(&[("src/a.c", &source([])), ("src/b.c", &function("b", 1, 9))]);
    let tree = Sandbox::with(&[("lib/a.c", &source([])), ("lib/b.c", &function("b", 1, 9))]);
    upstream.git("mv src/a.c src/moved.c");
    upstream.write("src/moved.c", source([0]));
    upstream.commit();
    upstream.write("src/b.c", function("b", 1, 8));
    upstream.commit();
    upstream.git("rm -q src/b.c");
    upstream.commit();
    for seed in [2, 3] {
        upstream.write("src/new/c.c", function("c", seed, 3));
        upstream.commit();
    }
    let copy = Copy { tree, flag: format!("--upstream {}", upstream.path("").display()) };
    assert_eq!(copy.states(""), ["missing"; 5].join(" "));
    copy.take_series("");
    assert_eq!(copy.tree.read("lib/moved.c"), source([0]));
    assert_eq!(copy.tree.read("lib/new/c.c"), function("c", 3, 3));
    assert!(!copy.tree.path("lib/a.c").exists() && !copy.tree.path("lib/b.c").exists());
    copy.run("").expect(0);
}

#[test]
fn the_commits_of_a_branch_and_the_edits_of_its_merge_are_missing() {
    // The branch's edit is far from the main line's, or else on the same line.
    for (on_branch, merged) in
        [(source([2]), source([0, 1, 2])), (source([]).replace("<= 0", "== 0"), source([0, 1]))]
    {
        let upstream = Sandbox::repository(&[("src/acme.c", &source([]))]);
        upstream.git("checkout -q -b branch");
        commit(&upstream, "On the branch", &on_branch);
        upstream.git("checkout -q main");
        commit(&upstream, "On the main line", &source([0]));
        upstream.try_git("merge --no-commit --no-ff branch");
        commit(&upstream, "Merge, and check the table", &merged);
        let copy = Copy::of(&upstream, &source([]));
        assert_eq!(copy.states(""), "missing missing missing");
        copy.take_series("");
        assert_eq!(copy.tree.read(PATH), forked(&merged));
    }
}

#[test]
fn a_copy_in_another_layout_gets_upstreams_tokens_and_keeps_its_comments() {
    let laid_out =
        |code: &str| code.replace(")\n{", ") {").replace(")\n        return", ") return");
    let comment = "/* Vendored: ask the platform team. */\n";
    let upstream = upstream();
    let copy = Copy::of(&upstream, &[comment, &laid_out(&source([]))].concat());
    copy.take_series("");
    let words = |code: String| Vec::from_iter(code.split_whitespace().map(String::from));
    assert_eq!(words(copy.tree.read(PATH)), words(forked(&[comment, &source(0..5)].concat())));
}

#[test]
fn security_fixes_come_first_and_every_format_has_them() {
    let upstream = upstream();
    let (copy, range) = (Copy::of(&upstream, &source([])), "--audit=v1..main~2");
    let text = copy.run(range).stdout;
    assert!(
        text.find("(CVE-2031-12345, patch)").unwrap() < text.find("Count hits").unwrap(),
        "{text}"
    );
    for format in ["json", "markdown", "sarif", "agent", "gitlab", "github", "sonar", "html"] {
        copy.run(&format!("{range} --format {format}")).expect(1).prints("CVE-2031-12345");
    }
    copy.run(&format!("{range} --format sonar"))
        .prints(r#""ruleId":"missing-upstream-commit-security""#);
    let id = upstream.git("rev-parse main~3");
    let shown = format!("{range} --show {id:.6}");
    copy.run(&shown).prints("| +        return zeta_fail(\"zeta: empty\");");
    copy.run(&format!("{shown} --format patch -o one.patch"));
    copy.tree.git("apply one.patch");
    assert_eq!(copy.tree.read(PATH), forked(&source([1])));
}

/// An upstream with one commit that the copy lacks.
fn one_ahead(message: &str) -> (Sandbox, Copy) {
    let upstream = Sandbox::repository(&[("src/acme.c", &source([]))]);
    commit(&upstream, message, &source([0]));
    let copy = Copy::of(&upstream, &source([]));
    (upstream, copy)
}

#[test]
fn a_subject_sounds_like_a_fix_by_what_it_fixes_and_not_by_where() {
    let (upstream, copy) = one_ahead("Edit");
    let fixes = [
        "Fix leak in cleanup path",
        "Fix crash on rename",
        "Fix rename of folders",
        "Fix feature detection",
        "Fix warning counter",
        "Fix leak and warnings",
        "cleanup: fix order of steps",
        "fix(format): keep the sign",
        "Refactor to avoid a deadlock",
        "Add missing check to the optimizer",
    ];
    let others = [
        "Fix typo in crash handler",
        "Fix compiler warnings",
        "Fix formatting",
        "Fix unused variable",
        "docs: fix example",
        "Rename crash handler",
        "Simplify null checks",
        "Clean up fixtures",
        "feat: add missing option",
        "Revert \"Fix leak\"",
    ];
    let dangers = [
        "Fix format string overflow",
        "Fix a crash\n\nIt is a use after free.",
        "Tidy\n\nCVE-2031-1234",
    ];
    for (messages, kind) in [(&fixes[..], "fix"), (&others, "other"), (&dangers, "security")] {
        for message in messages {
            Run::of(upstream.command("git").args(["commit", "--amend", "-m", message])).expect(0);
            assert_eq!(copy.commits("")[0]["kind"], kind, "{message}");
        }
    }
}

#[test]
fn the_report_does_not_depend_on_the_encoding_of_the_log() {
    let (upstream, copy) = one_ahead("Fix the caf\u{e9}\n\nThis is CVE-2031-1234.");
    let usual = copy.run("").prints("Fix the caf\u{e9} (CVE-2031-1234, patch)").stdout;
    for encoding in ["ISO-8859-1", "UTF-16"] {
        upstream.git(&format!("config i18n.logOutputEncoding {encoding}"));
        assert_eq!(copy.run("").stdout, usual);
    }
}

#[test]
fn a_fix_that_was_taken_back_or_made_in_another_way_is_not_missing() {
    let upstream = upstream();
    commit(&upstream, "Revert the refunds", &source(1..5));
    assert!(!Copy::of(&upstream, &source(1..5)).states("--audit=v1..main").contains("missing"));
    let own = source([]).replace(
        "    unsigned slot",
        "    if (!table->size)\n        return acme_fail(\"none\");\n    unsigned slot",
    );
    let copy = Copy::of(&upstream, &own);
    assert_eq!(copy.states("--audit=main~5..main~4"), "diverged");
    copy.run("--audit=main~5..main~4")
        .expect(0)
        .prints("Check the table first (CVE-2031-12345, diverged)");
    let without_find = source([]).replace(FIND, "");
    assert_eq!(
        Copy::of(&upstream, &without_find).states("--audit=v1..main~3"),
        "missing unrelated unrelated"
    );
}

#[test]
fn a_baseline_declines_commits_and_keeps_its_clones() {
    let upstream = upstream();
    let copy = Copy::of(&upstream, &source(0..4));
    ["a.c", "b.c"].iter().for_each(|path| copy.tree.write(path, TOTAL));
    copy.tree.run("--write-baseline old").expect(0);
    copy.run("--write-baseline old").expect(0);
    copy.tree.run("--baseline old").expect(0);
    copy.tree.run("--write-baseline old").expect(0);
    copy.run("--baseline old").expect(0).prints("1 declined");
    commit(
        &upstream,
        "Compare keys by length",
        &source(0..5).replace("!strcmp(node->key, key)", "!strcmp(node->key, key) && slot"),
    );
    assert_eq!(copy.states("--baseline old"), "missing");
}

#[test]
fn a_bare_upstream_and_another_branch_of_this_repository_will_do() {
    let upstream = upstream();
    let bare = upstream.cloned("--bare");
    assert_eq!(Copy::of(&bare, &source(0..4)).states(""), "missing");
    upstream.git("checkout -q -b release main~1");
    upstream.run("--upstream . --audit=release..main").expect(1).prints("1 missing");
}

#[test]
fn each_obstacle_gets_a_clear_message() {
    let upstream = upstream();
    let copy = Copy::of(&upstream, &source([]));
    copy.tree.run("--audit").fails_with("--upstream REPO");
    copy.tree.run("--upstream nowhere").fails_with("it has to be a clone on this machine");
    copy.tree.run("--upstream vendor").fails_with("not the top of a git repository");
    copy.run("--audit=v0..main").fails_with("cannot list the commits of `v0..main`");
    copy.run("--audit=main..v1").fails_with("that range has no commits");
    copy.run("--exclude vendor").fails_with("nothing in common");
    let shallow = upstream.cloned("--depth 2");
    Copy::of(&shallow, &source([])).run("").fails_with("git fetch --unshallow");
    assert_eq!(Copy::of(&shallow, &source(0..4)).states(""), "missing");
    for filter in ["--filter=blob:none", "--filter=tree:0"] {
        let partial = upstream.cloned(filter);
        Copy::of(&partial, &source([])).run("").fails_with("git fetch --refetch --no-filter");
    }
    upstream.git("config core.repositoryformatversion 9");
    copy.run("").fails_with("found 9");
}

#[test]
fn a_revert_that_was_undone_before_the_copy_was_made_is_not_missing() {
    let upstream = Sandbox::repository(&[("a.c", TOTAL), ("b.c", FIND), ("c.c", &source([]))]);
    upstream.git("tag v1");
    let (edited, last) = (FIND.replace("return node", "return hit(node)"), source(0..3));
    let states = [(true, source([])), (false, source([])), (true, last.clone())];
    for (is_edited, other) in states {
        upstream.write("a.c", TOTAL.replace("<= 0", if is_edited { "< 1" } else { "<= 0" }));
        upstream.write("b.c", if is_edited { &edited } else { FIND });
        upstream.write("c.c", other);
        upstream.commit();
    }
    let total = TOTAL.replace("<= 0", "< 1");
    let copy = Sandbox::with(&[("a.c", &total), ("b.c", &edited), ("c.c", &last)]);
    let flags = format!("--upstream {} --audit=v1..HEAD", upstream.path("").display());
    copy.run(&flags).expect(0).prints("0 missing");
}
