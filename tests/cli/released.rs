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
        // Only the order of scores is promised, and evidence is for people.
        _ if path.ends_with(".score") => assert!(today.is_i64(), "at {path}"),
        _ if path.ends_with(".evidence") => {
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

/// Each line of the list is a subcommand, if any, and a flag or one of its values.
#[test]
fn every_flag_and_value_is_still_offered_and_no_subcommand_is_new() {
    let sandbox = Sandbox::new();
    let help = |command: &str| sandbox.run(&format!("{command} --help")).expect(0).stdout;
    for line in (stored("flags-v1.txt") + &stored("flags-cdd6d2d.txt")).lines() {
        let (command, words) = line.split_once(':').unwrap();
        let help = help(command);
        let offered: Vec<&str> = help.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        words
            .split_whitespace()
            .for_each(|word| assert!(offered.contains(&word), "{command} {word}"));
    }
    let help = help("");
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").take_while(|line| !line.is_empty());
    let names: Vec<&str> = commands
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !name.is_empty())
        .collect();
    assert_eq!(names, ["hook", "search", "compare", "tokens", "completions", "help"]);
}
