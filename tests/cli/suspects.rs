//! Forgotten renames, in the shapes that real ones have.

use std::sync::LazyLock;

use crate::samples::*;
use crate::sandbox::*;

/// Each one's file name and code.
static SLIPS: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
    let cases = include_str!("../slips.txt").split("=== ").skip(1);
    let cases = cases.map(|case| case.split_once('\n').unwrap());
    cases.map(|(heading, code)| (heading.split(' ').next().unwrap(), code)).collect()
});

struct Slip {
    wrong: String,
    right: String,
    line: usize,
    found: &'static str,
    expected: &'static str,
}

fn slip(index: usize) -> Slip {
    let (before, rest) = SLIPS[index].1.split_once('«').unwrap();
    let names = rest.split_once('»').unwrap().0;
    let (found, expected) = names.split_once('|').unwrap();
    let [wrong, right] =
        [found, expected].map(|name| SLIPS[index].1.replace(&format!("«{names}»"), name));
    Slip { wrong, right, line: before.matches('\n').count() + 1, found, expected }
}

#[test]
fn a_slip_is_reported_with_both_names_and_its_fix_is_not() {
    for (index, (path, _)) in SLIPS.iter().copied().enumerate() {
        let Slip { wrong, right, line, found, expected } = slip(index);
        let report = Sandbox::with(&[(path, &wrong)]).json("");
        let [suspect] = items(&report["suspects"]) else { panic!("{wrong}{}", report["suspects"]) };
        assert_eq!((&suspect["found"], &suspect["expected"]), (&found.into(), &expected.into()));
        assert_eq!(
            (&suspect["region"]["start"]["line"], &suspect["region"]["tokens"]),
            (&line.into(), &1.into())
        );
        assert_eq!(
            items(&Sandbox::with(&[(path, &right)]).json("")["suspects"]).len(),
            0,
            "{right}"
        );
    }
}

#[test]
fn a_paste_into_another_file_is_checked_too() {
    let pasted = renamed(FIND, &[("find", "find_user"), ("table", "users")])
        .replace("users->misses", "table->misses")
        .replace("struct users", "struct table");
    let original = FIND.replace("struct table", "struct map");
    let sandbox = Sandbox::with(&[
        ("a.c", &original),
        ("b.c", &pasted.replace("struct table", "struct map")),
    ]);
    let run = sandbox
        .run("")
        .expect(1)
        .prints("`table` here, but the code that it was copied from suggests `users`");
    run.prints("Suspect: b.c:10:5");
}

#[test]
fn one_spelling_in_two_roles_is_no_slip() {
    let pasted = FIND.replace("*table", "*users").replace("table->", "users->");
    assert_eq!(
        items(&Sandbox::with(&[("a.c", &[FIND, &pasted].concat())]).json("")["suspects"]).len(),
        0
    );
}

#[test]
fn a_comment_a_baseline_or_a_flag_silences_one() {
    let wrong = slip(3).wrong;
    let run = |text: &str, flags: &str| Sandbox::with(&[("a.c", text)]).run(flags);
    run(&wrong, "").expect(1);
    run(&wrong, "--no-suspects").expect(0);
    run(&wrong.replace(";\n}", "; // clonefind: ok\n}"), "").expect(0);
    run(
        &wrong.replace("    to->height", "    // clonefind: ok, it is a square\n    to->height"),
        "",
    )
    .expect(0);
    run(&format!("// clonefind: ok\n{wrong}"), "").expect(1);
    run(&format!("// clonefind: off\n{wrong}"), "").expect(0);

    let sandbox = Sandbox::with(&[("a.c", &wrong)]);
    sandbox.run("--write-baseline base").expect(0);
    sandbox.write("a.c", format!("{TOTAL}{wrong}"));
    sandbox.run("--baseline base").expect(0);
    sandbox.write("b.c", &wrong);
    sandbox.run("--baseline base").expect(1).prints("Suspect: b.c:4");
}

#[test]
fn the_hook_shows_those_in_changed_lines() {
    let Slip { wrong, right, .. } = slip(3);
    let sandbox = Sandbox::repository(&[("a.c", &right)]);
    sandbox.write("a.c", &wrong);
    sandbox.git("add -A");
    sandbox.run("hook").expect(1).prints("Suspect: a.c:4");
    sandbox.commit();
    sandbox.write("a.c", format!("{TOTAL}{wrong}"));
    sandbox.git("add -A");
    sandbox.run("hook").expect(0);
}

#[test]
fn only_a_likely_one_fails_a_run_unless_the_others_are_asked_for() {
    let wrong = slip(0).wrong;
    for (path, confidence, status) in [("a.c", "likely", 1), ("tests/a.c", "possible", 0)] {
        let sandbox = Sandbox::with(&[(path, &wrong)]);
        assert_eq!(sandbox.json("")["suspects"][0]["confidence"], confidence);
        let text =
            sandbox.run("--fail-on suspects --top 10").expect(status).prints("Suspect: ").stdout;
        assert_eq!(text.contains("Likely bugs"), status == 1);
        sandbox.run("--fail-on possible-suspects").expect(1);
    }
}
