//! Holds the source to the layers of docs/internals/architecture.md.

use std::collections::HashMap;
use std::path::Path;

use regex::Regex;

/// From the bottom up. A module may use only those before it.
const LAYERS: [&str; 16] = [
    "error", "parallel", "progress", "options", "matching", "syntax", "source", "corpus", "align",
    "find", "gate", "port", "jobs", "report", "server", "cli",
];

/// What the crate's root passes on, from the lowest layers.
const FROM_THE_BOTTOM: [&str; 6] =
    ["Error", "Options", "Settings", "Selection", "Changes", "Literals"];

/// Each file's path below `src` and its code, without comments and unit tests.
fn sources() -> Vec<(String, String)> {
    let comment = Regex::new(r"(?m)^\s*//.*$").unwrap();
    let files = walkdir::WalkDir::new("src").min_depth(1).into_iter().map(Result::unwrap);
    let files = files.filter(|file| file.path().extension().is_some_and(|name| name == "rs"));
    let read = |file: walkdir::DirEntry| {
        let text = std::fs::read_to_string(file.path()).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let steps = file.path().iter().skip(1).map(|step| step.to_str().unwrap());
        (steps.collect::<Vec<_>>().join("/"), comment.replace_all(code, "").into_owned())
    };
    let is_product =
        |path: &str| !path.contains("/tests") && !["lib.rs", "main.rs"].contains(&path);
    files.map(read).filter(|(path, _)| is_product(path)).collect()
}

fn module_of(path: &str) -> &str {
    path.split(['/', '.']).next().unwrap()
}

/// The names that a file takes from the crate's root and may not.
fn upward_uses(path: &str, code: &str) -> Vec<String> {
    let layer = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    let own = layer(module_of(path)).unwrap_or_else(|| panic!("{path} is in no layer"));
    let depth = Path::new(path).iter().count() - usize::from(path.ends_with("/mod.rs"));
    let root = format!(r"(?:\bcrate::|\b(?:super::){{{depth}}})(\w+|\*|\{{[^;]*\}})");
    let (uses, inner) = (Regex::new(&root).unwrap(), Regex::new(r"::(\{[^}]*\}|\w+)").unwrap());
    let mut names = Vec::new();
    for found in uses.captures_iter(code) {
        let list = inner.replace_all(&found[1], "");
        names.extend(list.split(['{', '}', ',']).map(|name| name.trim().to_owned()));
    }
    names.retain(|name| {
        !name.is_empty()
            && !FROM_THE_BOTTOM.contains(&&**name)
            && layer(name).is_none_or(|used| used > own)
    });
    names
}

#[test]
fn no_module_uses_one_above_it() {
    let sources = sources();
    assert!(sources.len() > 100);
    for (path, code) in sources {
        assert_eq!(upward_uses(&path, &code), [""; 0], "in {path}");
    }
}

#[test]
fn an_upward_use_is_caught_however_it_is_written() {
    for code in [
        "use crate::report::Report;",
        "use crate::{Error, matching::{a, b}, report::Report};",
        "let x = super::super::report::Report::new();",
    ] {
        assert_eq!(upward_uses("source/git.rs", code), ["report"]);
    }
    assert_eq!(upward_uses("source/mod.rs", "use super::scan;"), ["scan"]);
    assert_eq!(upward_uses("source/git.rs", "use super::Scope; use crate::syntax::Text;"), [""; 0]);
}

#[test]
fn only_the_command_line_asks_for_the_current_folder() {
    let asks =
        Regex::new(r#"current_dir\(\)|current_folder|path::absolute|real_path\("\."\)"#).unwrap();
    let askers: Vec<String> = sources()
        .into_iter()
        .filter(|(_, code)| asks.is_match(&code.replace("skip_current_dir", "")))
        .map(|(path, _)| path)
        .collect();
    assert!(!askers.is_empty() && askers.iter().all(|path| module_of(path) == "cli"), "{askers:?}");
}

/// The modules of a folder that are on a circle of uses, or lead to one.
fn in_circles(folder: &str, sources: &[(String, String)]) -> Vec<String> {
    let [word, passed_on] = [r"\w+", r"use ([a-z_]+)::([^;]*);"].map(|it| Regex::new(it).unwrap());
    let words = |text: &str| Vec::from_iter(word.find_iter(text).map(|it| it.as_str().to_owned()));
    // A name that the folder's mod.rs passes on stands for the module that it comes from.
    let top = sources.iter().filter(|(path, _)| *path == format!("{folder}/mod.rs"));
    let mut origins = HashMap::new();
    for found in top.flat_map(|(_, code)| passed_on.captures_iter(code)) {
        origins.extend(words(&found[2]).into_iter().map(|name| (name, found[1].to_owned())));
    }
    let mut uses = Vec::new();
    for (path, code) in sources {
        let Some(inside) = path.strip_prefix(&format!("{folder}/")) else { continue };
        let depth = Path::new(inside).iter().count() - usize::from(inside.ends_with("/mod.rs"));
        let whole = folder.replace('/', "::");
        let sibling = format!(r"(?:crate::{whole}::|[^:](?:super::){{{depth}}})(\w+|\{{[^;]*\}})");
        for found in Regex::new(&sibling).unwrap().captures_iter(code) {
            let module = |name: String| origins.get(&name).cloned().unwrap_or(name);
            uses.extend(words(&found[1]).into_iter().map(|name| (module_of(inside), module(name))));
        }
    }
    uses.retain(|(user, used)| user != used);
    loop {
        let users = Vec::from_iter(uses.iter().map(|(user, _)| user.to_string()));
        uses.retain(|(_, used)| users.contains(used));
        if uses.len() == users.len() {
            uses.dedup();
            return uses.iter().map(|(user, used)| format!("{user} > {used}")).collect();
        }
    }
}

#[test]
fn the_modules_of_a_folder_use_each_other_in_no_circle() {
    let sources = sources();
    for folder in ["syntax", "find", "gate", "jobs", "report", "server/lsp", "cli"] {
        assert_eq!(in_circles(folder, &sources), [""; 0], "in {folder}");
    }
    let circle = [
        ("f/a.rs", "use super::{Other, B};"),
        ("f/b/c.rs", "use crate::f::a::A;"),
        ("f/mod.rs", "pub use b::{B, C};"),
    ];
    let circle = circle.map(|(path, code)| (path.into(), code.into()));
    assert_eq!(in_circles("f", &circle), ["a > b", "b > a"]);
}
