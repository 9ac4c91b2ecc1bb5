//! Which groups are one job, and the order of the jobs.

use serde_json::Value;

use crate::samples::*;
use crate::sandbox::*;

fn titles(report: &Value) -> Vec<&str> {
    items(&report["families"]).iter().map(|family| family["title"].as_str().unwrap()).collect()
}

/// Code of its own, which keeps a file from being a copy of another.
fn filler(seed: u64) -> String {
    function("filler", 1000 + seed, 120)
}

#[test]
fn a_copied_file_is_one_family_whose_lines_count_once() {
    let file = |seed: u64| -> String {
        (0..4)
            .map(|n| function(&format!("f{n}"), n, 8) + &function("own", 10 * seed + n, 2))
            .collect()
    };
    let report = Sandbox::with(&[("a.c", &file(1)), ("b.c", &file(2))]).json("");
    assert_eq!((titles(&report), places(&report).len()), (vec!["a.c and b.c"], 4));
    let family = &report["families"][0];
    assert_eq!((&family["lines"], &family["test"]), (&40.into(), &false.into()));
    assert!(items(&family["groups"]).iter().eq(items(&report["groups"]).iter().map(|g| &g["id"])));
}

#[test]
fn a_folder_that_mirrors_another_is_one_family() {
    let sandbox = Sandbox::new();
    for (seed, name) in (0..).zip(["client", "pool", "lock"]) {
        sandbox.write(format!("net/{name}.c"), function(name, seed, 9));
        sandbox.write(format!("net/async/{name}.c"), function(name, seed, 9));
    }
    assert_eq!(titles(&sandbox.json("")), ["net/ and net/async/"]);
}

#[test]
fn an_idiom_in_two_jobs_does_not_join_them() {
    let idiom = &TOTAL[TOTAL.find("    long sum").unwrap()..TOTAL.find("    return").unwrap()];
    let sandbox = Sandbox::new();
    for (file, name) in (0..).zip(["load", "load_all", "save", "save_all"]) {
        let code = function(name, file / 2, 20).replace("    v10", &format!("{idiom}    v10"));
        sandbox.write(format!("{file}.c"), code + &filler(file));
    }
    let report = sandbox.json("");
    let mut families = titles(&report);
    assert_eq!(families.pop(), Some("load, load_all and 2 more functions"));
    families.sort_unstable();
    assert_eq!(families, ["load and load_all", "save and save_all"]);
}

#[test]
fn pieces_and_further_copies_of_a_function_are_one_family() {
    let whole = function("sort", 1, 20);
    let edited = whole.replace("sort", "order").replace("    v14", "    while (x) x--;\n    v14");
    let files = [("a.c", &whole), ("b.c", &whole), ("c.c", &edited)];
    let sandbox = Sandbox::new();
    (0..).zip(files).for_each(|(seed, (path, code))| sandbox.write(path, filler(seed) + code));
    let report = sandbox.json("");
    assert_eq!((titles(&report), places(&report).len()), (vec!["sort in a.c and b.c"], 3));
}

/// Each folder gets a longer clone than the one before, with the name of its top folder.
fn with_clones_in(folders: [&str; 3]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (seed, folder) in (0..).zip(folders) {
        let code = |name| function(name, seed, 6 + 10 * seed as usize);
        sandbox.write(
            format!("{folder}/a.c"),
            code(folder.split('/').next().unwrap()) + &code("copy"),
        );
    }
    sandbox
}

#[test]
fn own_code_comes_before_examples_and_those_before_tests() {
    let report = with_clones_in(["src", "examples", "tests"]).json("");
    assert_eq!(titles(&report), ["src and copy", "examples and copy", "tests and copy"]);
    assert_eq!(report["families"][2]["test"], true);
}

#[test]
fn a_region_is_named_after_the_definition_that_it_starts_in() {
    let body =
        "x = first(a, b + 1) * c[2]; if (x > limit) { y = -x / d.e; } z = !y && f(g, h) % 3;";
    for (extension, code, name) in [
        ("java", "class A { @Deprecated(since = 1) <T> List<T> pick(int a) { @@ } }", "pick"),
        ("cpp", "static std::vector<int> Shop::pick(int a) const { @@ }", "pick"),
        ("cs", "class A { [Obsolete(1)] T Pick<T>(int a) { @@ } }", "Pick"),
        ("js", "const pick = async (a) => { @@ }", "pick"),
        ("js", "it('picks one', () => { @@ })", "picks one"),
        ("go", "package a\nfunc (s *Shop) pick(a int) { @@ }", "pick"),
        ("rs", "#[inline(always)] pub(crate) fn pick<T>(a: T) { @@ }", "pick"),
        ("kt", "fun <T> Shop.pick(a: T) { @@ }", "pick"),
    ] {
        let path = format!("a.{extension}");
        let sandbox = Sandbox::with(&[(&path, &code.replace("@@", &format!("\n{body}\n")))]);
        let line = code.lines().count() + 1;
        let compared = sandbox.json(&format!("compare {path}:{line}-{line} {path}:{line}-{line}"));
        assert_eq!(compared["region"]["function"], name, "{code}");
    }
}

#[test]
fn a_place_gets_one_alert() {
    let (f, g, h) = (function("f", 1, 9), function("g", 2, 9), function("h", 3, 9));
    let [fg, fh] = [&g, &h].map(|other| format!("{f}{other}"));
    let sandbox = Sandbox::with(&[("a.c", &fg), ("b.c", &fg), ("c.c", &fh), ("d.c", &fh)]);
    let mut places: Vec<_> =
        sandbox.alerts("gitlab", "").into_iter().map(|alert| alert.place).collect();
    places.sort();
    assert_eq!(places, ["b.c:1-24", "c.c:1-12", "d.c:1-24"]);
}

#[test]
fn vendored_code_and_scaffolding_rank_behind_smaller_clones_of_the_project() {
    let sandbox = with_clones_in(["src", "deps/lua", "project_template"]);
    assert_eq!(titles(&sandbox.json(""))[0], "src and copy");
    let sandbox = with_clones_in(["src", "deps/lua", "templates"]);
    assert_eq!(titles(&sandbox.json(""))[0], "templates and copy");
}

#[test]
fn a_copy_that_differs_in_much_is_worth_less_and_the_list_stops() {
    let (long, short) = (function("long1", 1, 14), function("short1", 2, 10));
    let varied = long.replace('y', "other").replace("long1", "long2");
    let files = [("a.c", &*long), ("b.c", &varied), ("c.c", &short), ("d.c", &short)];
    let report = Sandbox::with(&files).json("");
    assert_eq!(titles(&report), ["short1 in c.c and d.c", "long1 and long2"]);
    assert_eq!([&report["families"][0]["worth"], &report["families"][1]["worth"]], [true, false]);
}

#[test]
fn a_family_says_where_only_one_of_two_functions_has_a_part() {
    let code = function("load", 1, 20);
    let fixed = code.replace("    v18", "    if (!x) return;\n    v18");
    let report = Sandbox::with(&[("a.c", &code), ("b.c", &fixed)]).json("");
    assert_eq!(report["families"][0]["why"][1], "only the second function has line 21");
}

#[test]
fn a_title_never_names_a_bare_init_file() {
    let code = "def total(rows):\n    due = 0\n\n    # Skip refunds.\n    for row in rows:\n        if row.count > 0 and not row.is_void:\n            due += round(row.count * row.price, 2)\n    return max(due, 0)\n";
    let report = Sandbox::with(&[("shop/__init__.py", code), ("bill.py", code)]).json("");
    assert_eq!(titles(&report), ["total in bill.py and shop/__init__.py"]);
    assert_eq!(report["families"][0]["lines"], 5);
}
