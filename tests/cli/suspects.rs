//! Forgotten renames, in the shapes that real ones have.

use crate::samples::*;
use crate::sandbox::*;

const SQUARE: &str = "\
void copy(struct size *to, const struct size *from)
{
    to->width = from->width;
    to->height = from->«width|height»;
}
";

struct Slip {
    wrong: String,
    right: String,
    /// As [`suspects`] gives it.
    suspect: String,
}

fn slip(code: &str) -> Option<Slip> {
    let (before, rest) = code.split_once('«')?;
    let (names, after) = rest.split_once('»').unwrap();
    let (found, expected) = names.split_once('|').unwrap();
    let [wrong, right] = [found, expected].map(|name| [before, name, after].concat());
    let line = before.matches('\n').count() + 1;
    Some(Slip { wrong, right, suspect: format!("{line}: {found} for {expected}") })
}

fn suspects(path: &str, code: &str) -> Vec<String> {
    let told = |one: &serde_json::Value| {
        let [found, expected] = ["found", "expected"].map(|key| one[key].as_str().unwrap());
        format!("{}: {found} for {expected}", one["region"]["start"]["line"])
    };
    items(&Sandbox::with(&[(path, code)]).json("")["suspects"]).iter().map(told).collect()
}

#[test]
fn each_kind_of_slip_is_reported_and_neither_its_fix_nor_what_is_meant() {
    for case in include_str!("../slips.txt").split("=== ").skip(1) {
        let (heading, code) = case.split_once('\n').unwrap();
        let (path, slip) = (heading.split(' ').next().unwrap(), slip(code));
        assert_eq!(
            suspects(path, slip.as_ref().map_or(code, |slip| &slip.right)),
            [""; 0],
            "{case}"
        );
        if let Some(Slip { wrong, suspect, .. }) = slip {
            assert_eq!(suspects(path, &wrong), [suspect], "{case}");
        }
    }
}

/// The oracle pastes a random block under another name, and knows which use it left out.
#[test]
fn a_slip_in_a_random_paste_is_nearly_always_found_and_nothing_else_is_blamed() {
    const STATEMENTS: [&str; 6] = [
        "@ = fetch(store, key, 1);",
        "if (@ == NULL) return fail(store);",
        "total += weight(@) * 2;",
        "while (step(@, limit)) count++;",
        "log_event(store->log, @->name);",
        "@->flags |= SEEN;",
    ];
    const NAMES: [&str; 6] = ["apple", "lemon", "old_item", "new_item", "slot1", "slot2"];
    let (mut rng, mut found) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..40 {
        let (count, first) = (rng.usize(3..=5), 2 * rng.usize(..3));
        let mut lines = rng.choose_multiple(STATEMENTS, count);
        rng.shuffle(&mut lines);
        let (old, new, left_out) = (NAMES[first], NAMES[first + 1], rng.usize(..count));
        let source = String::from_iter(lines.iter().map(|line| line.replace('@', old) + "\n"));
        let paste = lines.iter().enumerate().map(|(number, line)| {
            let name = if number == left_out { format!("«{old}|{new}»") } else { new.into() };
            line.replace('@', &name) + "\n"
        });
        let code = format!("int run(void)\n{{\n{source}{}}}\n", String::from_iter(paste));
        let Slip { wrong, right, suspect } = slip(&code).unwrap();
        let reported = suspects("a.c", &wrong);
        assert!(reported.iter().all(|one| *one == suspect), "{code}{reported:?}");
        assert_eq!(suspects("a.c", &right), [""; 0], "{code}");
        found += reported.len();
    }
    assert!(found >= 36, "{found}");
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
    let wrong = slip(SQUARE).unwrap().wrong;
    let run = |text: &str, flags: &str| {
        Sandbox::with(&[("a.c", text)]).run(&format!("--fail-on suspects {flags}"))
    };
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
    sandbox.run("--baseline base --fail-on suspects").expect(0);
    sandbox.write("b.c", &wrong);
    sandbox.run("--baseline base --fail-on suspects").expect(1).prints("Suspect: b.c:4");
}

#[test]
fn the_hook_shows_those_in_changed_lines() {
    let Slip { wrong, right, .. } = slip(SQUARE).unwrap();
    let sandbox = Sandbox::repository(&[("a.c", &right)]);
    sandbox.write("a.c", &wrong);
    sandbox.git("add -A");
    sandbox.run("hook").expect(0).prints("a.c:4  `width` may be meant as `height`");
    sandbox.run("hook --fail-on suspects").expect(1).prints("Suspect: a.c:4");
    sandbox.commit();
    sandbox.write("a.c", format!("{TOTAL}{wrong}"));
    sandbox.git("add -A");
    sandbox.run("hook --fail-on suspects").expect(0);
}

#[test]
fn only_a_likely_one_fails_a_run_unless_the_others_are_asked_for() {
    let wrong = slip(SQUARE).unwrap().wrong;
    for (path, confidence, status) in [("a.c", "likely", 1), ("tests/a.c", "possible", 0)] {
        let sandbox = Sandbox::with(&[(path, &wrong)]);
        assert_eq!(sandbox.json("")["suspects"][0]["confidence"], confidence);
        sandbox.run("--fail-on suspects").expect(status).prints("Suspect: ");
        sandbox.run("--fail-on possible-suspects").expect(1);
    }
}
