//! The history of regions, and `--trend`.

use serde_json::{Value, json};

use crate::samples::*;
use crate::sandbox::*;

fn commit_as(sandbox: &Sandbox, subject: &str) -> String {
    sandbox.git("add -A");
    Run::of(
        sandbox
            .command("git")
            .args(["commit", "-qm", subject])
            .env("GIT_COMMITTER_DATE", "2025-03-04T12:00:00Z"),
    )
    .expect(0);
    sandbox.git("rev-parse HEAD").trim().into()
}

fn edit(sandbox: &Sandbox, paths: &[&str], old: &str, new: &str) {
    paths.iter().for_each(|path| sandbox.write(path, sandbox.read(path).replace(old, new)));
}

/// `TOTAL` was pasted and twice edited in step. A longer clone was not, though its files were.
fn with_past() -> (Sandbox, [String; 2]) {
    let (sandbox, calm) = (Sandbox::repository(&[]), function("calm", 1, 9));
    [("old/a.c", TOTAL), ("b.c", FIND), ("c.c", &calm), ("d.c", &calm)]
        .iter()
        .for_each(|(path, code)| sandbox.write(path, code));
    commit_as(&sandbox, "Start");
    sandbox.write("b.c", [FIND, TOTAL].concat());
    commit_as(&sandbox, "Paste");
    edit(&sandbox, &["old/a.c", "b.c"], "* 2", "* 3");
    let first = commit_as(&sandbox, "Triple");
    sandbox.git("mv old/a.c a.c");
    edit(&sandbox, &["a.c", "b.c"], "    ", "\t");
    commit_as(&sandbox, "Move and indent");
    for number in 0..2 {
        ["a.c", "b.c", "c.c", "d.c"]
            .iter()
            .for_each(|path| sandbox.write(path, format!("// {number}\n{}", sandbox.read(path))));
        commit_as(&sandbox, "Comment");
    }
    edit(&sandbox, &["a.c", "b.c"], "* 3", "* 4");
    let second = commit_as(&sandbox, "Quadruple");
    edit(&sandbox, &["a.c"], "<= 0", "< 0");
    commit_as(&sandbox, "Allow \u{1b}[31m zero");
    (sandbox, [second, first])
}

#[test]
fn commits_that_edited_two_regions_lift_a_family_and_are_its_reason() {
    let (sandbox, in_step) = with_past();
    let report = sandbox.json("--history --no-cache");
    let [first, second] = [0, 1].map(|number| &report["families"][number]);
    assert_eq!((&first["in_step"], &second["in_step"]), (&json!(in_step), &json!([])));
    assert_eq!(first["why"][1], "edited together 2 times, last in March 2025");
    assert_eq!(
        [sandbox.json("--history"), sandbox.json("--history")],
        [report.clone(), report.clone()]
    );
    let without = sandbox.json("");
    sandbox.write("history.toml", "history = true\n");
    assert_eq!(sandbox.json("--config history.toml --no-history")["families"], without["families"]);
    assert_eq!(
        (&without["families"][0]["id"], &without["families"][0]["followed"]),
        (&second["id"], &json!(false))
    );

    sandbox.write("a.c", format!("{}{}", "// not committed\r\n".repeat(30), sandbox.read("a.c")));
    assert_eq!(sandbox.json("--history")["families"][0]["in_step"], json!(in_step));
}

#[test]
fn show_tells_when_the_copy_appeared_and_what_edited_one_side_alone() {
    let (sandbox, _) = with_past();
    let id = sandbox.json("--history")["families"][0]["id"].take();
    let text = sandbox.run(&format!("--show {}", id.as_str().unwrap())).stdout;
    let rows = text.lines().filter_map(|line| Some(&line.strip_prefix("  2025-03-04 ")?[10..]));
    let expected = [
        "edited only a.c:3: Allow \\u{1b}[31m zero",
        "edited both: Quadruple",
        "edited both: Triple",
        "brought in b.c:15: Paste",
    ];
    assert_eq!(Vec::from_iter(rows), expected, "{text}");
}

#[test]
fn show_names_the_commit_that_a_merge_brought_in() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("b.c", TOTAL)]);
    sandbox.git("checkout -q -b topic");
    edit(&sandbox, &["a.c", "b.c"], "* 2", "* 3");
    commit_as(&sandbox, "Triple");
    sandbox.write("a.c", sandbox.read("a.c") + FIND);
    commit_as(&sandbox, "Elsewhere");
    sandbox.git("checkout -q -");
    sandbox.git("merge -q --no-ff -m Merged topic");
    let id = sandbox.json("")["groups"][0]["id"].take();
    let shown =
        sandbox.run(&format!("--show {}", id.as_str().unwrap())).prints("edited both: Triple");
    assert!(!shown.stdout.contains("Merged"));
}

#[test]
fn a_clone_that_lacks_old_files_claims_nothing_of_them() {
    let (sandbox, _) = with_past();
    for flags in ["--depth 1", "--filter=blob:none"] {
        let report = sandbox.cloned(flags).json("--history");
        assert!(items(&report["families"]).iter().all(|family| family["in_step"] == json!([])));
    }
    sandbox.cloned("--filter=blob:none").run("--trend").warns("leaves out 7 of 8 commits");
    sandbox.cloned("--depth 2").run("--trend").warns("shallow");
}

#[test]
fn each_point_of_a_trend_equals_a_scan_of_that_commit() {
    let (sandbox, _) = with_past();
    let totals = |of: &Value| [of["lines"].clone(), of["duplicated_lines"].clone()];
    let report = sandbox.json("--trend=4 --exclude d.c");
    let (points, clone) = (items(&report["trend"]), sandbox.cloned(""));
    assert_eq!((points.len(), totals(&points[3])), (4, totals(&report["summary"])));
    for point in points {
        clone.git(&format!("checkout -q {}", point["commit"].as_str().unwrap()));
        assert_eq!(totals(point), totals(&clone.json("--exclude d.c")["summary"]));
        assert_eq!(point["date"], "2025-03-04");
    }
    assert_eq!(points[0]["duplicated_lines"], 0);
    assert_eq!(items(&sandbox.json("--trend")["trend"]).len(), 8);
    assert_eq!(sandbox.json("c.c --trend=1")["trend"][0]["duplicated_lines"], 0);
    sandbox.run("--trend=2").prints("Duplicated lines at past commits\n  2025-03-04");
    assert_eq!(sandbox.git("status --short"), "");
    Sandbox::with(&[("a.c", TOTAL)]).run("--trend").fails_with("needs a git repository");
    sandbox.run("--trend=0").fails_with("--trend");
}

#[test]
fn the_comment_says_how_a_change_moves_the_share() {
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("f.c", FIND)]);
    sandbox
        .run("--since HEAD --format markdown")
        .prints("This change leaves the duplicated share at 0%.");
    sandbox.write("b.c", TOTAL);
    sandbox
        .run("--since HEAD --format markdown")
        .prints("takes the duplicated share from 0% to 62.5% (0 to 20 lines).");
}
