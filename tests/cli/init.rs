//! `--init` and `--fail-on`.

use crate::changes::with_old_clone;
use crate::samples::*;
use crate::sandbox::*;

#[test]
fn init_writes_only_a_config_and_tries_the_gate_on_the_history() {
    let sandbox = with_old_clone();
    for (path, code) in [("d.c", FIND), ("e.rs", LONGEST), ("tests/e.rs", LONGEST)] {
        sandbox.write(path, code);
        sandbox.commit();
    }
    let paste = sandbox.git("rev-parse HEAD~2");
    let said = format!("Of the last 3 commits, it would have blocked 1: {paste:.10}.");
    sandbox.run_in("sub", "--init").expect(0).prints("Wrote ../clonefind.toml").prints(&said);
    assert_eq!(sandbox.git("status --short"), "?? clonefind.toml\n");
    sandbox.commit();
    sandbox.run("").expect(1);
    sandbox.run("--since HEAD").expect(0);
    sandbox.write("f.c", FIND);
    sandbox.run("--since HEAD").expect(1).prints("f.c:1-12  new");
}

#[test]
fn init_writes_a_baseline_that_is_asked_for() {
    let sandbox = with_old_clone();
    sandbox.run_in("sub", "--init --baseline base").expect(0).prints("/sub/base merge=union");
    assert!(sandbox.read("clonefind.toml").contains("baseline = \"sub/base\""));
    sandbox.run("").expect(0);
    sandbox.run("--no-baseline").expect(1);
}

#[test]
fn init_names_the_hook_that_git_runs() {
    let sandbox = with_old_clone();
    sandbox.git("worktree add -q ../linked");
    sandbox.run_in("../linked", "--init").prints("Put this in ../work/.git/hooks/pre-commit,");
    sandbox.git("config core.hooksPath tools/hooks");
    sandbox.run_in("sub", "--init").prints("Put this in ../tools/hooks/pre-commit,");
    sandbox.write("lefthook.toml", "");
    sandbox.run("--init").prints("[pre-commit.commands.clonefind]");
}

#[test]
fn init_accepts_the_clones_even_if_the_config_asks_for_an_audit() {
    let sandbox = with_old_clone();
    sandbox.write("clonefind.toml", "audit = ''\nbaseline = 'accepted'");
    sandbox.run("--init").expect(0).prints("accepts today's 1 clone group");
}

#[test]
fn init_overwrites_nothing() {
    let sandbox = with_old_clone();
    sandbox.write("clonefind.baseline", "mine");
    sandbox.run("--init --baseline clonefind.baseline").fails_with("overwrites nothing");
    assert!(!sandbox.path("clonefind.toml").exists());
    sandbox.write("clonefind.toml", "k = 1");
    sandbox.run("--init -k 0").fails_with("overwrites nothing");
    sandbox.run("--init").expect(0).prints("Kept clonefind.toml");
    assert_eq!(
        [sandbox.read("clonefind.toml"), sandbox.read("clonefind.baseline")],
        ["k = 1", "mine"]
    );

    sandbox.write("clonefind.toml", "k = 1\nbaseline = 'accepted'");
    sandbox.run("--init").expect(0).prints("Wrote accepted");
    sandbox.run("").expect(0);
    sandbox.write("clonefind.toml", "baseline = '../outside'");
    sandbox.run("--init").fails_with("not below the config's folder");
}

#[test]
fn init_keeps_its_flags_in_the_config_and_writes_nothing_if_they_are_wrong() {
    let sandbox = with_old_clone();
    sandbox.run("--init --min-len 5").fails_with("too short");
    sandbox
        .run("--init --min-len 30 --max-gap 9 --exclude /sub --fail-on suspects --no-twins")
        .expect(0);
    assert!(sandbox.read("clonefind.toml").contains("no-twins = true"));
    let report = sandbox.json("");
    let settings = &report["settings"];
    assert_eq!(
        [&settings["min_len"], &settings["max_gap"], &report["summary"]["files"]],
        [30, 9, 2]
    );
    sandbox.write("d.c", FIND);
    sandbox.run("--since HEAD").expect(0).prints("d.c:1-12  new");
}

#[test]
fn init_shows_the_documented_lines_for_what_the_repository_uses() {
    let docs = include_str!("../../docs/guides/stop-new-copies.md").to_owned()
        + include_str!("../../docs/guides/ci.md");
    for (file, text, recipe) in [
        (".pre-commit-config.yaml", "", "pre-commit.yaml"),
        ("prek.toml", "", "prek.toml"),
        (".lefthook.yml", "", "lefthook.yml"),
        ("package.json", r#"{"lint-staged": {}}"#, "lint-staged.json"),
        (".github/workflows/test.yml", "", "github.yml"),
        (".gitlab-ci.yml", "", "gitlab.yml"),
    ] {
        let trimmed = |text: &str, left_out: &str| {
            Vec::from_iter(text.lines().filter(|line| !line.contains(left_out)).map(str::trim))
                .join("\n")
        };
        let lines = std::fs::read_to_string(format!("src/cli/init/recipes/{recipe}")).unwrap();
        let is_documented = recipe != "prek.toml";
        // A build that can have been published also prints how to install it.
        let recipe = trimmed(&lines, "VERSION");
        let printed = |sandbox: &Sandbox| {
            trimmed(&sandbox.run("--init").expect(0).stdout, env!("CARGO_PKG_VERSION"))
        };
        let sandbox = with_old_clone();
        assert!(!printed(&sandbox).contains(&recipe));
        sandbox.write(file, text);
        assert!(printed(&sandbox).contains(&recipe), "{file}");
        assert_eq!(trimmed(&docs, "VERSION").contains(&recipe), is_documented, "{file}");
    }
}

#[test]
fn fail_on_chooses_the_kinds_that_block() {
    let label = include_str!("../../fixtures/shop/label.c");
    for (files, kind) in [
        ([("a.c", TOTAL), ("tests/b.c", TOTAL)], "clones"),
        ([("a_test.c", TOTAL), ("integration-tests/b.c", TOTAL)], "test-clones"),
        ([("a.c", TOTAL), ("label.c", label)], "suspects"),
    ] {
        let sandbox = Sandbox::with(&files);
        let report = sandbox.run("").expect((kind == "clones").into()).stdout;
        for other in ["clones", "test-clones", "suspects", "twins"] {
            assert_eq!(
                sandbox.run(&format!("--fail-on {other}")).expect((other == kind).into()).stdout,
                report
            );
        }
        assert_eq!(sandbox.json("")["groups"][0]["test"] == true, kind == "test-clones");
        sandbox.write("clonefind.toml", "fail-on = []");
        sandbox.run("").expect(0);
        sandbox.run(&format!("--fail-on twins,{kind}")).expect(1);
        sandbox.run("--fail-on tests").fails_with("test-clones");
    }
}

#[test]
fn tests_among_other_code_are_told_in_every_language() {
    for (file, code) in [
        ("a.c", "void adds(struct kunit *test) { inside(); }\nint f() { outside(); }"),
        ("a.cpp", "TEST_F(Cart, Adds) { inside(); }\nint f() { outside(); }"),
        ("a.cs", "class A { [Fact]\nvoid Adds() { inside(); } void Test() { outside(); } }"),
        ("a.go", "func check(t *testing.T) { inside() }\nfunc TestLine() { outside() }"),
        (
            "a.java",
            "class A { @Tag(\"a\") @Test void a() { inside(); } void test() { outside(); } }",
        ),
        ("a.js", "describe('a', () => { inside() })\nit.run(() => { outside() })"),
        ("a.kt", "class A {\n@Test\nfun a() { inside() }\nfun test() { outside() }\n}"),
        ("a.php", "<?php class A extends TestCase { function a() { inside(); } } outside();"),
        ("a.py", "class A(unittest.TestCase):\n  a = inside\ndef test_link():\n  outside()"),
        ("a.rb", "class A < Minitest::Test\n  inside\nend\noutside"),
        ("a.rs", "#[test] fn a() { inside() }\nfn test() { outside() }"),
        ("a.ts", "test.skip('a', async () => { inside() })\noutside()"),
    ] {
        let listing =
            Sandbox::with(&[(file, code)]).run(&format!("tokens {file}")).expect(0).stdout;
        let is_test =
            |name| listing.lines().find(|line| line.contains(name)).unwrap().ends_with(" test");
        assert_eq!([is_test("inside"), is_test("outside")], [true, false], "{file}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs `sh`")]
fn the_hook_for_an_agent_is_offered_where_there_is_one_and_tells_it_of_a_paste() {
    assert!(
        !Sandbox::repository(&[("a.c", TOTAL)]).run("--init").stdout.contains("--format agent")
    );
    for (sign, file, command) in [
        ("CLAUDE.md", ".claude/settings.json", "/hooks/PostToolUse/0/hooks/0/command"),
        ("AGENTS.md", ".codex/hooks.json", "/hooks/PostToolUse/0/hooks/0/command"),
        ("GEMINI.md", ".gemini/settings.json", "/hooks/AfterTool/0/hooks/0/command"),
        (".cursorrules", ".cursor/hooks.json", "/hooks/postToolUse/0/command"),
    ] {
        let sandbox = Sandbox::repository(&[("a.c", TOTAL), (sign, "")]);
        let advice = sandbox.run("--init").prints(file).stdout;
        let settings = serde_json::Deserializer::from_str(&advice[advice.find("{ ").unwrap()..]);
        let settings: serde_json::Value = settings.into_iter().next().unwrap().unwrap();
        let hook =
            settings.pointer(command).unwrap().as_str().unwrap().replacen("clonefind", PROGRAM, 1);
        let run = || Run::of(sandbox.command("sh").args(["-c", &hook]));
        assert_eq!(run().expect(0).stdout, "");
        sandbox.write("b.c", renamed_total());
        match sign {
            ".cursorrules" => assert!(run().expect(0).json()["additional_context"].is_string()),
            _ => assert!(run().expect(2).stderr.contains("b.c:1-10")),
        }
    }
}

#[test]
#[cfg_attr(windows, ignore = "needs `sh`")]
fn the_job_for_gitlab_fails_a_branch_with_a_paste_and_starts_no_pipeline_of_its_own() {
    let recipe = include_str!("../../src/cli/init/recipes/gitlab.yml");
    assert!(!recipe.contains("rules:"));
    let steps = recipe.lines().filter_map(|line| line.strip_prefix("    - "));
    let script = Vec::from_iter(steps.filter(|step| !step.contains("VERSION"))).join("\n");
    let origin = with_old_clone();
    let job = origin.cloned("");
    let run = || {
        let mut shell = job.command("sh");
        Run::of(
            shell
                .env("CI_DEFAULT_BRANCH", "main")
                .args(["-ec", &script.replace("clonefind", PROGRAM)]),
        )
    };
    run().expect(0);
    job.write("pasted.c", renamed_total());
    job.commit();
    run().expect(1).prints("pasted.c:1-10");
}

#[test]
fn a_hook_that_is_there_gets_a_line_and_is_not_replaced() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
    sandbox.write(".git/hooks/pre-commit", "#!/bin/sh\nmake lint\n");
    let printed = sandbox.run("--init").expect(0).prints("clonefind hook --staged || exit").stdout;
    assert!(!printed.contains("#!/bin/sh"), "{printed}");
}
