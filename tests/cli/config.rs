//! `clonefind.toml`.

use crate::samples::*;
use crate::sandbox::*;

fn configured(config: &str) -> Sandbox {
    Sandbox::repository(&[
        ("clonefind.toml", config),
        ("src/a.c", TOTAL),
        ("src/b.c", &renamed_total()),
    ])
}

#[test]
fn it_applies_from_anywhere_and_flags_win() {
    let sandbox = configured("min-len = 100\nk = 1\nexit-zero = true\nformat = 'json'\n");
    for folder in ["", "src"] {
        let settings = &sandbox.run_in(folder, "").json()["settings"];
        assert_eq!((&settings["min_len"], &settings["k"]), (&100.into(), &1.into()));
    }
    assert_eq!(sandbox.run_in("..", "work").json()["settings"]["min_len"], 100);
    sandbox.run("--min-len 40 --format text").expect(0).prints("1 clone group");
    sandbox.run("--min-len 40 --exit-zero=false").expect(1);
    sandbox.run("--no-config").expect(1);
    sandbox.write("other.toml", "exclude = ['b.c']");
    sandbox.run("--config other.toml").expect(0).prints("in 1 file");
    sandbox.run("--config other.toml --exclude !b.c").expect(1);
}

#[test]
fn every_flag_of_a_scan_is_a_key_that_is_read() {
    let sandbox = configured("");
    let help = sandbox.run("--help").stdout;
    let flags = help
        .lines()
        .filter(|line| line.trim_start().starts_with('-'))
        .filter_map(|line| line.split("--").nth(1));
    let keys: Vec<&str> = flags.filter_map(|flag| flag.split([' ', '[']).next()).collect();
    assert!(keys.len() > 25, "{keys:?}");
    for key in keys.into_iter().filter(|key| {
        !["help", "version", "config", "no-config", "init", "lsp", "mcp"].contains(key)
    }) {
        sandbox.write("clonefind.toml", format!("{key} = [[1]]"));
        sandbox.run("").fails_with(&format!("line 1 (`{key} = [[1]]`)"));
    }
}

#[test]
fn mistakes_are_errors_that_help() {
    let mistakes = [
        ("min_len = 50", "did you mean `min-len`?"),
        ("exlude = []", "did you mean `exclude`?"),
        ("zzz = 1", "the keys are min-len"),
        ("k = 1\nmin-len = 'forty'", "line 2"),
        ("min-len = ", "clonefind.toml"),
        ("literals = 'some'", "`rename` or `exact`"),
        ("[extensions]\ninc = 'cobol'", "unknown language `cobol`"),
        ("output = '../elsewhere'", "only write below its own folder"),
        ("also = ['json=.git/config']", "only write below its own folder"),
    ];
    mistakes
        .into_iter()
        .for_each(|(config, message)| configured(config).run("").fails_with(message));
}

#[test]
fn its_paths_count_from_its_own_folder() {
    let sandbox = configured("baseline = 'base'\nalso = ['json=report.json']\n");
    sandbox.run("--write-baseline base").expect(0);
    sandbox.run_in("src", "").expect(0);
    assert!(sandbox.read("report.json").contains("\"groups\":[]"));
}

#[test]
fn its_patterns_count_from_its_folder_whatever_is_scanned() {
    let sandbox = Sandbox::repository(&[
        ("pkg/clonefind.toml", "exclude = ['src/gen/', '/build']"),
        ("pkg/src/a.c", TOTAL),
    ]);
    sandbox.write("pkg/src/gen/b.c", TOTAL);
    sandbox.git("add -A");
    for arguments in ["", "src", "--staged", "--since HEAD", "hook"] {
        sandbox.run_in("pkg", arguments).expect(0);
    }
    sandbox.write("pkg/src/build/c.c", TOTAL);
    sandbox.run_in("pkg", "src").expect(1).prints("  src/build/c.c:1-10");
}
