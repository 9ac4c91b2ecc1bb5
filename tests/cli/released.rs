//! What the releases wrote and took, in `tests/released`, still works.

use serde_json::Value;

use crate::sandbox::*;

fn stored(name: &str) -> String {
    std::fs::read_to_string(format!("tests/released/{name}")).unwrap()
}

fn with_fixtures() -> Sandbox {
    let sandbox = Sandbox::repository(&[]);
    for file in
        ["inventory/stock.rs", "shop/cart.c", "shop/invoice.c", "shop/label.c", "shop/shop.h"]
    {
        sandbox.write(file, std::fs::read(format!("fixtures/{file}")).unwrap());
    }
    sandbox
}

/// Later releases may add fields, and change nothing else.
#[track_caller]
fn assert_holds(today: &Value, released: &Value, path: &str) {
    match (today, released) {
        (Value::Object(today), Value::Object(released)) => {
            for (key, value) in released {
                let own = today.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
                assert_holds(own, value, &format!("{path}.{key}"));
            }
        }
        (Value::Array(today), Value::Array(released)) if today.len() == released.len() => {
            today
                .iter()
                .zip(released)
                .for_each(|(today, released)| assert_holds(today, released, path));
        }
        // Scores and savings are estimates, and reasons are for people.
        _ if path.ends_with(".score") || path.ends_with(".families.lines") => {
            assert!(today.is_i64(), "at {path}")
        }
        _ if path.ends_with(".evidence") || path.ends_with(".why") => {
            let clauses = today.as_array().map_or(std::slice::from_ref(today), Vec::as_slice);
            assert!(!clauses.is_empty() && clauses.iter().all(Value::is_string), "at {path}")
        }
        _ => assert_eq!(today, released, "at {path}"),
    }
}

#[test]
fn json_of_schema_1_keeps_every_field_and_value() {
    let sandbox = with_fixtures();
    for (name, arguments) in [
        ("scan", ""),
        ("search", "search --pattern-file shop/cart.c:3-14 -k 1"),
        ("compare", "compare shop/cart.c:3-14 shop/invoice.c:10-21"),
        ("tokens", "tokens shop/shop.h"),
    ] {
        let released = serde_json::from_str(&stored(&format!("{name}-v1.json"))).unwrap();
        assert_holds(&sandbox.json(arguments), &released, name);
    }
    assert_holds(
        &sandbox.json(""),
        &serde_json::from_str(&stored("scan-cdd6d2d.json")).unwrap(),
        "scan",
    );
}

#[test]
fn a_config_of_version_1_is_obeyed_whole() {
    let sandbox = with_fixtures();
    sandbox.write("clonefind.toml", stored("config-v1.toml"));
    sandbox.write("accepted.baseline", stored("configured-baseline-v1.txt"));
    sandbox.write("left_out/cart.c", sandbox.read("shop/cart.c"));
    sandbox.write("shop/basket.cu", sandbox.read("shop/cart.c"));
    assert!(sandbox.run("").expect(0).stderr.contains("time: parsing"));
    let released = serde_json::from_str(&stored("configured-v1.json")).unwrap();
    assert_holds(&serde_json::from_str(&sandbox.read("out.json")).unwrap(), &released, "report");
    assert!(sandbox.read("out.md").contains("basket.cu"));
}

/// Each line has the status that the release ended with, and its arguments. They cover its flags and values.
#[test]
fn every_command_of_a_release_ends_as_it_did() {
    let sandbox = with_fixtures();
    sandbox.commit();
    for line in stored("statuses-a3bcb90.txt").lines() {
        let (status, arguments) = line.split_once(' ').unwrap();
        let run = sandbox.run(arguments);
        assert_eq!(run.status.to_string(), status, "{arguments}: {}", run.stderr);
    }
}

#[test]
fn a_baseline_of_version_3_accepts_what_it_did_and_no_more() {
    let sandbox = with_fixtures();
    sandbox.write("base", stored("baseline-v3.txt"));
    let names =
        std::fs::read_dir("tests/released/code-v2").unwrap().map(|file| file.unwrap().file_name());
    let files = Vec::from_iter(names.map(|name| name.into_string().unwrap()));
    let copy = |folder: &str, name: &str| {
        sandbox.write(
            format!("{folder}/{name}"),
            std::fs::read(format!("tests/released/code-v2/{name}")).unwrap(),
        )
    };
    files.iter().for_each(|name| ["one", "two"].into_iter().for_each(|folder| copy(folder, name)));
    assert_eq!(sandbox.run("--baseline base --fail-on clones,suspects").expect(0).stderr, "");
    for name in &files {
        copy("three", name);
        sandbox.run("--baseline base").expect(1).prints(&format!("three/{name}"));
        std::fs::remove_dir_all(sandbox.path("three")).unwrap();
    }
}

#[test]
fn files_that_a_release_left_unread_are_old_and_a_paste_is_new() {
    let case = |name: &str| std::fs::read_to_string(format!("tests/cases/{name}")).unwrap();
    let (script, query) = (case("matlab-script/a.m"), case("sql-query-body/a.sql"));
    let function = format!("function a = b(c)\n{script}");
    for is_committed in [true, false] {
        let sandbox = with_fixtures();
        sandbox.write("base", stored("baseline-v3.txt"));
        [("a.m", &script), ("b.m", &script), ("a.pkb", &query), ("b.pkb", &query)]
            .into_iter()
            .for_each(|(name, text)| sandbox.write(name, text));
        if is_committed {
            sandbox.commit();
        }
        let warnings = sandbox.run("--baseline base").expect(0).stderr;
        assert_eq!(warnings.contains("counts as old"), !is_committed, "{warnings}");
        // Without git, only what the release would have read can be told from old code.
        let pastes = [("c.m", &function), ("c.sql", &query), ("d.m", &script), ("d.pkb", &query)];
        for (name, text) in &pastes[..if is_committed { 4 } else { 2 }] {
            sandbox.write(name, text);
            sandbox.run("--baseline base").expect(1).prints(name);
            std::fs::remove_file(sandbox.path(name)).unwrap();
        }
        sandbox.run("--write-baseline base").expect(0);
        sandbox.write("d.m", &script);
        sandbox.run("--baseline base").expect(1).prints("d.m");
    }
}

#[test]
fn no_subcommand_is_new() {
    let help = Sandbox::new().run("--help").expect(0).stdout;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let names: Vec<&str> = commands
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty())
        .collect();
    assert_eq!(names, ["hook", "search", "compare", "tokens", "completions", "help"]);
}
