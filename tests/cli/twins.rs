//! Edits that missed a copy: at commit time, and as patches.

use serde_json::Value;

use crate::samples::*;
use crate::sandbox::*;

const GUARD: (&str, &str) =
    ("        sum +=", "        if (sum > items[i].price)\n            break;\n        sum +=");

fn twin_of_total() -> String {
    renamed(TOTAL, &[("total", "grand_total"), ("items", "rows")])
}

/// `a.c` is edited and staged, and `b.c` is its twin.
fn staged(twin: &str, (from, to): (&str, &str)) -> Sandbox {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("b.c", twin)]);
    sandbox.write("a.c", TOTAL.replace(from, to));
    sandbox.git("add a.c");
    sandbox
}

fn twins(sandbox: &Sandbox, flags: &str) -> Vec<Value> {
    items(&sandbox.json(flags)["twins"]).into()
}

fn apply(sandbox: &Sandbox, flags: &str) {
    sandbox.run(&format!("{flags} --format patch -o fix.patch"));
    sandbox.git("apply fix.patch");
}

#[test]
fn an_edit_that_misses_its_twin_is_a_warning() {
    let sandbox = staged(&twin_of_total(), ("<= 0", "< 0"));
    for command in ["--staged", "--since HEAD", "hook"] {
        sandbox
            .run(command)
            .expect(0)
            .prints("a.c:5  b.c:5 still has the code that you changed here");
        sandbox
            .run(&format!("{command} --top 0"))
            .expect(0)
            .prints(
                "You changed `total` at a.c:5; `grand_total` has the same code and was not changed",
            )
            .prints("Does it need the same edit?")
            .prints("`--show c317d27d` prints a patch");
        sandbox
            .run(&format!("{command} --show c317d27d"))
            .prints("| +        if (rows[i].quantity < 0)");
    }
    sandbox.run("--staged --fail-on twins").expect(1);
    let twin = &twins(&sandbox, "--staged")[0];
    assert_eq!([place(&twin["change"]), place(&twin["region"])], ["a.c:5-5", "b.c:5-5"]);
    assert!(twins(&sandbox, "--staged --no-twins").is_empty() && twins(&sandbox, "").is_empty());
}

#[test]
fn a_twin_that_is_changed_too_or_silenced_or_has_other_code_there_is_not_missed() {
    let edit = ("<= 0", "< 0");
    let sandbox = staged(&twin_of_total(), edit);
    sandbox.write("b.c", twin_of_total().replace("<= 0", "< 1"));
    sandbox.git("add b.c");
    assert!(twins(&sandbox, "--staged").is_empty());
    for twin in [
        twin_of_total().replace("<= 0)", "<= 0) // clonefind: ok"),
        twin_of_total().replace("<= 0", "< 0"),
    ] {
        assert!(twins(&staged(&twin, edit), "--staged").is_empty(), "{twin}");
    }
    let guarded = twin_of_total().replace(GUARD.0, &GUARD.1.replace("items", "rows"));
    assert!(twins(&staged(&guarded, GUARD), "--staged").is_empty());
}

#[test]
fn a_rename_is_no_fix_and_a_twin_may_have_all_names_changed() {
    assert!(twins(&staged(&twin_of_total(), ("sum", "amount")), "--staged").is_empty());
    let names =
        [("total", "mass"), ("line", "part"), ("items", "parts"), ("count", "n"), ("sum", "all")];
    let twin =
        renamed(&renamed(TOTAL, &names), &[("i", "j"), ("quantity", "size"), ("price", "weight")]);
    let sandbox = staged(&twin, ("<= 0", "< 0"));
    sandbox.run("--staged --format patch").prints("+        if (parts[j].size < 0)");
}

#[test]
fn a_patch_has_the_names_the_indentation_and_the_line_ends_of_the_twin() {
    let own_style = |code: &str| {
        let lines = renamed(code, &[("total", "grand_total"), ("items", "rows")]);
        let lines: String = lines.lines().map(|line| format!("  {line}\r\n")).collect();
        [b"// caf\xe9\r\n", lines.trim_end().as_bytes()].concat()
    };
    for (from, to) in [
        GUARD,
        ("<= 0", "< 0"),
        ("<= 0", "<= 0 || !items[i].price"),
        (" + count * 2", ""),
        ("        if (items[i].quantity <= 0)\n            continue;\n", ""),
    ] {
        let sandbox = Sandbox::repository(&[("a.c", TOTAL)]);
        sandbox.write("b c.c", own_style(TOTAL));
        sandbox.commit();
        sandbox.write("a.c", TOTAL.replace(from, to));
        apply(&sandbox, "--since HEAD");
        let patched = std::fs::read(sandbox.path("b c.c")).unwrap();
        assert_eq!(
            patched.escape_ascii().to_string(),
            own_style(&TOTAL.replace(from, to)).escape_ascii().to_string()
        );
    }
}

#[test]
fn a_patch_keeps_the_blocks_of_python() {
    let code = "def load(path, limit):
    with open(path) as stream:
        rows = [parse(line) for line in stream if line.strip()]
    rows.sort(key=len, reverse=True)
    return rows[:limit] if limit else rows
";
    let fixed =
        code.replace("    rows.sort", "    if not rows:\n        return None\n    rows.sort");
    let method = |code: &str| {
        format!(
            "class A:\n    {}\n",
            code.replace("rows", "items").trim_end().replace('\n', "\n    ")
        )
    };
    let sandbox = Sandbox::repository(&[("a.py", code), ("b.py", &method(code))]);
    sandbox.write("a.py", &fixed);
    apply(&sandbox, "--since HEAD");
    assert_eq!(sandbox.read("b.py"), method(&fixed));
}

#[test]
fn there_is_no_patch_where_a_name_has_no_counterpart_or_a_bracket_no_partner() {
    for new in ["<= SMALLEST", "<= total_floor", "< (0"] {
        let found = twins(
            &staged(&twin_of_total().replace("grand_total", "amount"), ("<= 0", new)),
            "--staged",
        );
        assert_eq!((found.len(), &found[0]["patch"]), (1, &Value::Null), "{new}");
    }
}

#[test]
fn a_patch_has_all_hunks_of_a_function_however_far_apart() {
    let old = function("one", 1, 16);
    let twin = renamed(&old, &[("one", "two")]);
    let mut lines: Vec<String> = old.lines().map(|line| format!("{line}\n")).collect();
    lines[13] = lines[13].replace("(x ", "(floor ");
    lines.insert(2, "    int floor = lowest(x);\n".into());
    let sandbox = Sandbox::repository(&[("a.c", &(old.clone() + &twin))]);
    sandbox.write("a.c", lines.concat() + &twin);
    apply(&sandbox, "--since HEAD");
    assert_eq!(sandbox.read("a.c"), lines.concat() + &renamed(&lines.concat(), &[("one", "two")]));
}

#[test]
fn bots_get_the_warning_on_the_change_and_the_fix_on_the_twin() {
    let sandbox = staged(&twin_of_total(), ("<= 0", "< 0"));
    for format in crate::readers::ALERT_FORMATS {
        let alert = sandbox.alerts(format, "--staged --fail-on twins").remove(0);
        assert!(alert.place == "a.c:5-5" && alert.message.contains("`grand_total`"), "{format}");
    }
    let line = "        if (rows[i].quantity < 0)\n";
    let sarif = sandbox.run("--staged --format sarif").json();
    let change = &sarif["runs"][0]["results"][0]["fixes"][0]["artifactChanges"][0];
    assert_eq!(change["artifactLocation"]["uri"], "b.c");
    assert_eq!(change["replacements"][0]["insertedContent"]["text"], line);
    let rdjson = sandbox.run("--staged --format rdjson").json();
    assert_eq!(rdjson["diagnostics"][1]["suggestions"][0]["text"], line);
    sandbox.run("--staged --format markdown --show c317d27d").prints(&format!("+{line}"));
    assert!(!sandbox.run("--staged --format markdown").stdout.contains("```diff"));
}

#[test]
fn a_twin_is_a_copy_that_a_scan_would_report_and_lies_outside_tests() {
    let sandbox = staged(&twin_of_total(), GUARD);
    assert_eq!(twins(&sandbox, "--staged")[0]["evidence"][0], "the two were copies of 71 tokens");
    assert!(twins(&sandbox, "--staged --min-len 80").is_empty());
    for (edited, other) in [("a.c", "tests/b.c"), ("tests/a.c", "b.c")] {
        let sandbox = Sandbox::repository(&[(edited, TOTAL), (other, &twin_of_total())]);
        sandbox.write(edited, TOTAL.replace(GUARD.0, GUARD.1));
        assert!(twins(&sandbox, "--since HEAD").is_empty(), "{edited}");
    }
}

#[test]
fn each_of_very_many_edits_gets_its_twin() {
    let sandbox =
        Sandbox::repository(&[("a.c", &many_returns(70, 0)), ("b.c", &many_returns(70, 0))]);
    sandbox.write("a.c", many_returns(70, 1));
    assert_eq!(twins(&sandbox, "--since HEAD").len(), 70);
    apply(&sandbox, "--since HEAD");
    assert_eq!(sandbox.read("b.c"), many_returns(70, 1));
}

#[test]
fn there_is_no_patch_that_would_break_a_variable_a_statement_or_a_string_of_the_twin() {
    let logged = |code: &str, text: &str| {
        code.replace("    return", &format!("    trace(sum, \"{text}\");\n    return"))
    };
    let declared = TOTAL.replace("long sum = 0;", "long sum;\n    begin();\n    sum = 0;");
    let with = |code: &str, first: &str, last: &str| {
        code.replace("{\n    long", &format!("{{\n{first}    long"))
            .replace("    return", &format!("{last}    return"))
    };
    let spare = "    int spare = limit();\n";
    for (old, new, twin) in [
        (
            declared.clone(),
            declared
                .replace("    sum = 0", "    check(count);\n    sum = 0")
                .replace("<= 0", "< 0"),
            TOTAL.into(),
        ),
        (logged(TOTAL, "net sum %d"), logged(TOTAL, "it is %ld"), logged(TOTAL, "gross sum %d")),
        (
            with(TOTAL, spare, ""),
            with(TOTAL, spare, "").replace("<= 0", "<= spare"),
            format!("{}int other(int spare);\n", twin_of_total()),
        ),
        (with(TOTAL, spare, ""), TOTAL.into(), with(&twin_of_total(), spare, "    keep(spare);\n")),
    ] {
        let sandbox = Sandbox::repository(&[("a.c", &old), ("b.c", &twin)]);
        sandbox.write("a.c", new);
        let found = twins(&sandbox, "--since HEAD");
        assert_eq!((found.len(), &found[0]["patch"]), (1, &Value::Null), "{twin}");
    }
}

/// The oracle makes each random edit in the twin's text by itself.
#[test]
fn the_patch_of_any_small_edit_equals_that_edit_made_in_the_twin() {
    let mut rng = fastrand::Rng::with_seed(1);
    for seed in 0..12 {
        let old = function("one", seed, 12);
        let mut lines: Vec<String> = old.lines().map(|line| format!("{line}\n")).collect();
        let at = rng.usize(4..12);
        match seed % 3 {
            0 => lines.insert(at, "    if (!x) return;\n".into()),
            1 => lines[at] = lines[at].replace("(x ", "(x + 1 "),
            _ => drop(lines.remove(at)),
        }
        let twin = |code: &str| renamed(code, &[("one", "two"), ("x", "width")]);
        let sandbox = Sandbox::repository(&[("a.c", &old), ("b.c", &twin(&old))]);
        sandbox.write("a.c", lines.concat());
        apply(&sandbox, "--since HEAD");
        assert_eq!(sandbox.read("b.c"), twin(&lines.concat()), "seed {seed}");
    }
}

#[test]
fn a_copy_that_now_calls_its_original_has_no_twin() {
    let head = TOTAL.split_inclusive('{').next().unwrap();
    let count = |callee: &str| {
        let body = format!("{head}\n    return {callee}(items, count);\n}}\n");
        twins(&staged(&twin_of_total(), (TOTAL, &body)), "--staged").len()
    };
    assert_eq!((count("grand_total"), count("shared_total")), (0, 1));
}
