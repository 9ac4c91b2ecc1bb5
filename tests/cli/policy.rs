//! Packages, `[[accept]]`, `[[limit]]` and the least sizes of a group.

use std::collections::BTreeSet;

use serde_json::json;

use crate::samples::*;
use crate::sandbox::*;

/// `TOTAL` is twice in `a` and once in `b`. `FIND` is twice in `b`, and once in no package.
fn monorepo() -> Sandbox {
    Sandbox::repository(&[
        ("pkg/a/one.c", TOTAL),
        ("pkg/a/two.c", TOTAL),
        ("pkg/b/three.c", TOTAL),
        ("pkg/b/four.c", FIND),
        ("pkg/b/deep/five.c", FIND),
        ("six.c", FIND),
    ])
}

/// The names of each group's files, sorted.
fn files(sandbox: &Sandbox, flags: &str) -> BTreeSet<Vec<String>> {
    let name = |region: &serde_json::Value| region["path"].as_str().unwrap().to_owned();
    let of_group =
        |group| Vec::from_iter(BTreeSet::from_iter(regions(group).into_iter().map(name)));
    items(&sandbox.json(flags)["groups"]).iter().map(of_group).collect()
}

fn listed(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let short = |path: &String| path.rsplit('/').next().unwrap().replace(".c", "");
    files(sandbox, flags)
        .iter()
        .map(|group| Vec::from_iter(group.iter().map(short)).join(" "))
        .collect()
}

#[test]
fn a_group_keeps_the_regions_that_count_and_percentages_follow() {
    let sandbox = monorepo();
    assert_eq!(listed(&sandbox, "--across pkg/*"), ["one two three"]);
    assert_eq!(listed(&sandbox, "--within pkg/*"), ["one two", "five four"]);
    assert_eq!(listed(&sandbox, "pkg --across *"), ["one two three"]);
    assert_eq!(listed(&sandbox, "--within pkg/* --across pkg/b --across deep"), ["five four"]);
    let lines = |flags: &str| sandbox.json(flags)["summary"]["duplicated_lines"].as_u64().unwrap();
    assert_eq!(lines("--across pkg/*"), 3 * TOTAL.trim().lines().count() as u64);
    sandbox.run("--across lib/*").warns("--across `lib/*` matches no folder");
    sandbox.run("--across pkg/* --within pkg/*").fails_with("one at a time");
}

#[test]
fn packages_keep_just_the_pairs_that_a_filter_would() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..4 {
        let sandbox = Sandbox::new();
        // More copies than a seed takes partners.
        (0..30).for_each(|file| {
            sandbox.write(
                format!("p{}/{file}.c", rng.usize(..12) / 5),
                [TOTAL, FIND][rng.usize(..8) / 7],
            )
        });
        let all = files(&sandbox, "--pairs");
        for (flag, is_within) in [("--across", false), ("--within", true)] {
            let kept = all.iter().filter(|pair| (pair[0][..2] == pair[1][..2]) == is_within);
            assert_eq!(
                files(&sandbox, &format!("--pairs {flag} p*")),
                kept.clone().cloned().collect()
            );
            let grouped = files(&sandbox, &format!("{flag} p*"));
            assert_eq!(BTreeSet::from_iter(grouped.iter().flatten()), kept.flatten().collect());
        }
    }
}

#[test]
fn a_gate_obeys_packages_and_sizes() {
    let sandbox = monorepo();
    sandbox.write("pkg/a/seven.c", FIND);
    sandbox.git("add -A");
    for (flags, status) in
        [("--within pkg/*", 0), ("--across pkg/*", 1), ("--min-copies 4", 1), ("--min-copies 5", 0)]
    {
        sandbox.run(&format!("--staged {flags}")).expect(status);
    }
    (0..10).for_each(|file| sandbox.write(format!("{file}.c"), FIND));
    sandbox.commit();
    sandbox.write("last.c", FIND);
    sandbox.run("--since HEAD --min-copies 15").expect(1);
}

#[test]
fn small_groups_can_be_left_out() {
    let sandbox = Sandbox::with(&[
        ("a.c", TOTAL),
        ("b.c", TOTAL),
        ("c.c", TOTAL),
        ("d.c", FIND),
        ("e.c", FIND),
    ]);
    assert_eq!(listed(&sandbox, "--min-copies 3"), ["a b c"]);
    let longest = [TOTAL, FIND].map(|code| code.trim().lines().count()).into_iter().max().unwrap();
    assert!(!listed(&sandbox, &format!("--min-lines {longest}")).is_empty());
    sandbox.run(&format!("--min-lines {}", longest + 1)).expect(0);
}

#[test]
fn only_clones_that_lie_wholly_in_accepted_paths_are_dropped_and_counted() {
    let sandbox = monorepo();
    sandbox.write("clonefind.toml", "[[accept]]\npaths = ['/pkg']\nreason = 'Each ships alone'\n");
    assert_eq!(listed(&sandbox, ""), ["five four six"]);
    sandbox.run("").prints("Accepted 2 groups in /pkg: Each ships alone");
    assert_eq!(sandbox.json("")["summary"]["accepted"], 2);
    sandbox.run_in("pkg", "").expect(0);
    sandbox.write("pkg/a/seven.c", TOTAL);
    sandbox.run("--since HEAD").expect(0);
}

#[test]
fn a_limit_holds_for_the_lines_of_its_paths() {
    let sandbox = monorepo();
    sandbox.write("core/clean.c", "int zero(void) { return 0; }\n");
    let limit = |path: &str| {
        sandbox.write("clonefind.toml", format!("[[limit]]\npaths = ['{path}']\nmax-percent = 3\n"))
    };
    limit("/core");
    sandbox.run("").expect(0);
    sandbox.run("--max-percent 3").expect(1);
    limit("/pkg/b/deep");
    for flags in ["", "--top 1", "--max-percent 100"] {
        let said = sandbox.run(flags).expect(1).stderr;
        assert!(
            said.contains(
                "of the lines in /pkg/b/deep are duplicated, and the [[limit]] on line 1"
            ),
            "{said}"
        );
    }
}

#[test]
fn a_stale_table_gets_a_note() {
    let sandbox = monorepo();
    let tables = "[[accept]]\npaths = ['six.c']\nreason = 'Old'\n\n[[mirror]]\npaths = ['/pkg/a', '/gone']\n";
    sandbox.write("clonefind.toml", tables);
    let said = sandbox.run("").stderr;
    assert!(
        said.contains("note: the [[accept]] on line 1 of the config matches no clone"),
        "{said}"
    );
    assert!(
        said.contains("the [[mirror]] on line 5 of the config, `/gone` matches nothing"),
        "{said}"
    );
    assert_eq!(sandbox.run("pkg/b").stderr, "");
}

#[test]
fn a_wrong_table_is_an_error_with_its_line() {
    for (table, error) in [
        ("[[accept]]\npaths = ['a']", "line 2 (`[[accept]]`): missing field `reason`"),
        ("[[accept]]\npaths = []\nreason = 'x'", "line 3 (`paths = []`): `paths` needs"),
        ("[[accept]]\npaths = ['{a']\nreason = 'x'", "line 3 (`paths = ['{a']`): bad path pattern"),
        ("[[mirror]]\npaths = ['a', 'a']", "line 3 (`paths = ['a', 'a']`): a mirror needs two"),
        ("[[mirror]]\npath = ['a', 'b']", "line 3 (`path = ['a', 'b']`): unknown field `path`"),
        ("[[limit]]\npaths = ['a']\nmax-percent = 101", "line 4 (`max-percent = 101`)"),
        ("[mirror]\npaths = ['a', 'b']", "line 2 (`[mirror]`)"),
        (
            "[[mirrors]]\npaths = ['a', 'b']",
            "line 2 (`[[mirrors]]`): unknown key `mirrors`; did you mean `mirror`?",
        ),
    ] {
        Sandbox::with(&[("a.c", TOTAL), ("clonefind.toml", &format!("k = 1\n{table}\n"))])
            .run("")
            .fails_with(error);
    }
}

#[test]
fn init_keeps_a_config_and_does_not_list_what_that_accepts() {
    let (sandbox, config) = (monorepo(), "[[accept]]\npaths = ['*.c']\nreason = 'All fine'\n");
    sandbox.write("clonefind.toml", config);
    sandbox.write(".jscpd.json", "{ \"minTokens\": 70 }");
    sandbox.run("--init").expect(0).prints("Today's 0 clone groups");
    assert_eq!(sandbox.read("clonefind.toml"), config);
}

#[test]
fn init_carries_the_settings_of_jscpd_over() {
    let settings = r#"{ "minTokens": 50, "minLines": "5", "threshold": 2.5, "ignore": ["**/deep/**"],
        "maxSize": "100kb", "formatsExts": { "c": ["inc"] }, "reporters": ["html"], "blame": true }"#;
    let in_package = format!("{{ \"name\": \"shop\", \"jscpd\": {settings} }}");
    for (file, text) in [(".jscpd.json", settings), ("package.json", &in_package)] {
        let sandbox = monorepo();
        sandbox.write(file, text);
        let run = sandbox.run("--init").expect(0).prints(&format!("Carried over from {file}"));
        run.prints("  blame: there is nothing like it").prints("  reporters: choose reports");
        let config = sandbox.read("clonefind.toml");
        for line in [
            "min-len = 50",
            "min-lines = 5",
            "max-percent = 2.5",
            "exclude = [\"**/deep/**\"]",
            "max-file-size = 102400",
            "inc = \"c\"",
        ] {
            assert!(config.contains(line), "{line} is not in {config}");
        }
        assert_eq!(sandbox.run("--format json").expect(1).json()["summary"]["files"], 5);
    }
    let sandbox = monorepo();
    sandbox.write(".jscpd.json", "{ \"minTokens\": ");
    sandbox.run("--init").fails_with(".jscpd.json");
    assert!(!sandbox.path("clonefind.toml").exists());
}

#[test]
fn init_ignores_the_files_that_jscpd_does() {
    let paths = ["top.c", "gen/x.c", "a/gen/x.c", "a/top.c", "a/b/top.c"];
    for (glob, expected) in [
        ("gen/**", &["a/b/top.c", "a/top.c", "top.c"][..]),
        ("/gen/**", &["a/b/top.c", "a/top.c", "top.c"]),
        ("./gen/**", &["a/b/top.c", "a/gen/x.c", "a/top.c", "top.c"]),
        ("a/*.c", &["gen/x.c", "top.c"]),
        ("top.c", &["a/gen/x.c", "gen/x.c"]),
    ] {
        let sandbox = Sandbox::repository(&paths.map(|path| (path, TOTAL)));
        let settings =
            json!({ "ignore": [glob], "formatsExts": "c:inc,h2;python:bzl", "threshold": 1 });
        sandbox.write(".jscpd.json", settings.to_string());
        sandbox.run("--init --baseline known").prints("formatsExts as").prints("  threshold: ");
        let found = places(&sandbox.json("--no-baseline")).concat().replace(":1-10", "");
        assert_eq!(
            BTreeSet::from_iter(found.split(' ')),
            BTreeSet::from_iter(expected.iter().copied())
        );
    }
}

#[test]
fn sonar_gets_what_its_importer_requires() {
    let sandbox = monorepo();
    sandbox.write("label.c", include_str!("../../fixtures/shop/label.c"));
    let report = sandbox.run("--format sonar").json();
    let is_text = |value: &serde_json::Value| value.as_str().is_some_and(|text| !text.is_empty());
    let ids = BTreeSet::from_iter(
        items(&report["rules"]).iter().map(|rule| rule["id"].as_str().unwrap()),
    );
    assert_eq!(ids.len(), items(&report["rules"]).len());
    for rule in items(&report["rules"]) {
        assert!(["name", "engineId", "cleanCodeAttribute"].iter().all(|key| is_text(&rule[key])));
        assert!(
            ["HIGH", "MEDIUM", "LOW"].contains(&rule["impacts"][0]["severity"].as_str().unwrap())
        );
    }
    assert_eq!(items(&report["issues"]).len(), 5);
    for issue in items(&report["issues"]) {
        assert!(ids.contains(issue["ruleId"].as_str().unwrap()) && issue.get("severity").is_none());
        for place in items(&issue["secondaryLocations"]).iter().chain([&issue["primaryLocation"]]) {
            let lines = sandbox.read(place["filePath"].as_str().unwrap()).lines().count() as u64;
            let [start, end] =
                ["startLine", "endLine"].map(|key| place["textRange"][key].as_u64().unwrap());
            assert!(
                is_text(&place["message"]) && 1 <= start && start <= end && end <= lines,
                "{place}"
            );
        }
    }
}

#[test]
fn the_badge_is_plain_svg_with_the_percentage() {
    let sandbox = monorepo();
    let (badge, percent) = (
        sandbox.run("--format badge --top 1").stdout,
        &sandbox.json("")["summary"]["duplicated_percent"],
    );
    let svg = roxmltree::Document::parse(&badge).unwrap();
    assert!(svg.root_element().has_tag_name(("http://www.w3.org/2000/svg", "svg")));
    let texts = Vec::from_iter(
        svg.descendants()
            .filter(|node| node.tag_name().name() == "text")
            .filter_map(|node| node.text()),
    );
    assert_eq!(texts, ["duplication", &format!("{}%", percent.as_f64().unwrap())]);
    assert!(!badge.contains("href") && !badge.contains("<script"));
}
