//! Holds ignore rules and attributes to real git, on random trees and rules.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::sandbox::*;

const FOLDERS: [&str; 6] = ["", "a/", "B/", "a/b/", "a/x y/", "B/a/"];
const NAMES: [&str; 7] = ["a.c", "B.c", "ab.h", "{c,h}.c", "x y.c", "[a].c", "é.c"];
/// `a**` is left out: git lets it cross folders, although its manual says that it does not.
const STEPS: [&str; 20] = [
    "*",
    "**",
    "a",
    "b",
    "B",
    "*.c",
    "*.C",
    "*.{c,h}",
    "{c,h}.c",
    "a*",
    "?.c",
    "[ab].c",
    "[!a].c",
    "\\[a].c",
    "[[:upper:]].c",
    "x?y",
    "**a",
    "é.c",
    "[a",
    "ab.h",
];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn pattern(rng: &mut Rng) -> String {
    let steps: Vec<&str> =
        (0..[1, 1, 1, 2, 3][rng.usize(..5)]).map(|_| pick(rng, &STEPS)).collect();
    [pick(rng, &["", "", "/", "**/"]), &steps.join("/"), pick(rng, &["", "", "", "/"])].concat()
}

/// A repository with rules from `line` in every place that git reads them from.
fn with_rules(
    rng: &mut Rng,
    [name, key, info]: [&str; 3],
    line: fn(&mut Rng) -> String,
) -> Sandbox {
    let sandbox = Sandbox::repository(&[]);
    for folder in FOLDERS {
        NAMES.iter().for_each(|file| sandbox.write(format!("{folder}{file}"), ""));
    }
    let in_tree = FOLDERS.map(|folder| format!("{folder}{name}"));
    for file in in_tree.iter().map(String::as_str).chain([info, "../my rules"]) {
        let rules: String = (0..rng.usize(..4)).map(|_| line(rng)).collect();
        println!("{file}: {rules:?}");
        sandbox.write(file, rules);
    }
    let setting = format!("[core]\n{key} = ~/my rules\nignoreCase = {}\n", rng.bool());
    println!("{setting:?}");
    sandbox.write("../included", &setting);
    let config = if rng.bool() { "[include]\npath = ../../included\n" } else { &setting };
    sandbox.write(".git/config", sandbox.read(".git/config") + config);
    sandbox
}

fn read_files(sandbox: &Sandbox, arguments: &str) -> BTreeSet<String> {
    let xml = sandbox.run(&format!("{arguments} --format cpd-xml")).stdout;
    let paths =
        xml.lines().filter_map(|line| line.strip_prefix("  <file path=\"")?.split('"').next());
    paths.map(String::from).collect()
}

#[test]
fn the_files_read_are_those_that_git_lists() {
    let line = |rng: &mut Rng| {
        [pick(rng, &["", "", "!", "#"]), &pattern(rng), pick(rng, &["\n", "\n", " \n", "\r\n"])]
            .concat()
    };
    let mut sizes = BTreeSet::new();
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let sandbox =
            with_rules(&mut rng, [".gitignore", "excludesFile", ".git/info/exclude"], line);
        sandbox.git(&format!("add -f {}a.c", pick(&mut rng, &FOLDERS[..4])));
        let listed = sandbox.git("ls-files -coz --exclude-standard *.c *.h");
        let listed: BTreeSet<String> = listed.split_terminator('\0').map(String::from).collect();
        assert_eq!(read_files(&sandbox, ""), listed, "seed {seed}");
        sizes.insert(listed.len());
    }
    assert!(sizes.len() > 10, "{sizes:?}");
}

#[test]
fn attributes_are_those_of_check_attr() {
    let line = |rng: &mut Rng| {
        let subject = match rng.u8(..6) {
            0 => format!("[attr]{}", pick(rng, &["made", "other"])),
            1 => format!("\"{}\"", pattern(rng).replace('\\', "\\\\").replace('?', " ")),
            _ => pattern(rng),
        };
        let settings = [
            "linguist-generated",
            "linguist-generated=true",
            "linguist-generated=false",
            "-linguist-generated",
            "!linguist-generated",
            "made",
            "made",
            "-made",
            "other",
            "text",
        ];
        format!("{subject} {}\t{}\n", pick(rng, &settings), pick(rng, &settings))
    };
    let mut sizes = BTreeSet::new();
    for seed in 0..60 {
        let rules = [".gitattributes", "attributesFile", ".git/info/attributes"];
        let sandbox = with_rules(&mut Rng::with_seed(seed), rules, line);
        sandbox.git("add -A");
        let files = FOLDERS.iter().flat_map(|folder| NAMES.map(|name| format!("{folder}{name}")));
        let answer = Run::of(
            sandbox.command("git").args(["check-attr", "-z", "linguist-generated"]).args(files),
        );
        let fields: Vec<&str> = answer.stdout.split_terminator('\0').collect();
        let written = fields.chunks(3).filter(|answer| !["set", "true"].contains(&answer[2]));
        let written: BTreeSet<String> = written.map(|answer| answer[0].into()).collect();
        for flags in ["", "--staged"] {
            assert_eq!(read_files(&sandbox, flags), written, "seed {seed}");
        }
        sizes.insert(written.len());
    }
    assert!(sizes.len() > 10, "{sizes:?}");
}
