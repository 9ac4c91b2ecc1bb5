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
    assert_eq!((&family["lines"], &family["test"]), (&44.into(), &false.into()));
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
fn history_changes_the_order_and_nothing_else() {
    let (calm, busy) = (function("calm", 1, 12), function("busy", 2, 9));
    let files = [("a.c", &*calm), ("b.c", &calm), ("c.c", &busy), ("d.c", &busy)];
    let sandbox = Sandbox::repository(&files);
    for number in 0..4 {
        ["c.c", "d.c"].iter().for_each(|path| sandbox.write(path, format!("{busy}// {number}\n")));
        sandbox.commit();
    }
    sandbox.git("config log.showSignature true");
    let [with, cached, without] = ["", "", "--no-history"].map(|flags| sandbox.json(flags));
    assert_eq!(titles(&with), ["busy in c.c and d.c", "calm in a.c and b.c"]);
    assert_eq!(with["families"][0]["why"][1], "its files changed together in 4 commits");
    assert_eq!(with, cached);
    assert!(items(&with["groups"]).iter().rev().eq(items(&without["groups"])));
    assert_eq!(with["families"][0]["id"], without["families"][1]["id"]);

    sandbox.git(&format!("clone -q --depth 1 file://{} shallow", sandbox.path("").display()));
    assert_eq!(titles(&sandbox.json("shallow")), titles(&without));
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
fn vendored_code_and_templates_rank_behind_smaller_clones_of_the_project() {
    let sandbox = with_clones_in(["src", "deps/lua", "templates"]);
    assert_eq!(titles(&sandbox.json(""))[0], "src and copy");
}

#[test]
fn opposites_and_one_function_for_each_type_go_down_and_say_so() {
    let pair =
        |names: [&str; 2], seed, length| names.map(|name| function(name, seed, length)).concat();
    let files = [
        pair(["set_bit", "reset_bit"], 1, 13),
        pair(["max_int", "max_long"], 2, 12),
        pair(["load", "fetch"], 3, 11),
    ];
    let report =
        Sandbox::with(&[("a.c", &files[0]), ("b.c", &files[1]), ("c.c", &files[2])]).json("");
    assert_eq!(titles(&report)[0], "load and fetch");
    let reasons = report["families"].to_string();
    assert!(reasons.contains("they are opposites") && reasons.contains("for another type"));
}

#[test]
fn no_file_fills_the_screen() {
    let pair = |seed: u64, length| {
        ["f", "g"].map(|name| function(&format!("{name}{seed}"), seed, length)).concat()
    };
    let names = |seed: u64| pair(seed, 20).replace('v', &format!("v{seed}_"));
    let sandbox =
        Sandbox::with(&[("busy.c", &(0..5).map(names).collect::<String>()), ("z.c", &pair(9, 6))]);
    let report = sandbox.json("");
    assert_eq!((titles(&report).len(), titles(&report)[3]), (6, "f9 and g9"));
}

#[test]
fn a_title_names_a_copied_class_and_never_a_bare_init_file() {
    let class =
        |name: &str| format!("class {name} {{\n{}{}}}\n", function("f", 1, 8), function("g", 2, 8));
    let sandbox = Sandbox::with(&[("A.java", &class("Cart")), ("B.java", &class("Basket"))]);
    assert_eq!(titles(&sandbox.json("")), ["Cart and Basket"]);
    let code = "def total(rows):\n    due = 0\n\n    # Skip refunds.\n    for row in rows:\n        if row.count > 0 and not row.is_void:\n            due += round(row.count * row.price, 2)\n    return max(due, 0)\n";
    let report = Sandbox::with(&[("shop/__init__.py", code), ("bill.py", code)]).json("");
    assert_eq!(titles(&report), ["total in bill.py and shop/__init__.py"]);
    assert_eq!(report["families"][0]["lines"], 6);
}
