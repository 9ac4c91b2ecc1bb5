//! Valid code that a grammar misreads, and input that it cannot survive.

use crate::samples::*;
use crate::sandbox::*;

/// The function `last` has to keep its bounds, and `sentinel` in it has to be a name.
#[test]
fn what_follows_a_construct_that_the_grammar_misreads_is_read_as_usual() {
    let c = "int last(void) { return sentinel; }\n";
    let js = "function last() { return sentinel; }\n";
    let ruby = "def last\n  sentinel\nend\n";
    for (name, construct, rest) in [
        ("a.c", "void f() {\n#ifdef A\nif (a) { // it's {\n#else\nif (\"}\") {\n#endif\n}\n}\n", c),
        ("a.c", "#if A\nint f(int a)\n#else\nint f(long a)\n#endif\n{ return a; }\n", c),
        ("a.c", "void f() {\n#if 0\n{{\n#else\n{\n#endif\n}}\n", c),
        ("a.c", "void f() { g(a,\n#ifdef A\n b\n#else\n c\n#endif\n); }\n", c),
        ("a.c", "#define EMPTY /* none */\t\r\n", c),
        ("a.cpp", "void f() {\n#if A\nfor (;;) {\n#endif\ng();\n#if A\n}\n#endif\n}\n", c),
        (
            "a.cs",
            "class A { void f() { g($@\"\"\"{path}\"\"\"); }\n",
            "int last() { return sentinel; } }\n",
        ),
        ("a.js", "const f = <T: Key>(a: ?T, b: {| +c: T |}): Array<T> => (a: any);\n", js),
        ("a.js", "class A<T> extends B<T> { m = <U>(u: U) => u; }\n", js),
        ("a.tsx", "const a = <a href=\"x?a&b\">R&D &amp; more</a>;\n", js),
        ("a.rb", "def f(rows, row)\n  rows<<row\n  row\nend\n", ruby),
        ("a.rb", "class A\n  class<<self\n    b <<C\n  end\nend\n", ruby),
        ("a.rb", &format!("def f(out)\n  out <<\"<html>\n{}\"\nend\n", "text\n".repeat(80)), ruby),
    ] {
        let sandbox = Sandbox::with(&[(name, &[construct, rest].concat())]);
        let listing = sandbox.run(&format!("tokens {name}")).expect(0).stdout;
        let line = format!("{}:", construct.lines().count() + 1);
        let first = listing.lines().find(|token| token.starts_with(&line));
        assert!(
            first.is_some_and(|token| token.contains("definition-start")),
            "{construct}\n{listing}"
        );
        assert!(listing.contains("name\tsentinel\tlogic"), "{construct}\n{listing}");
    }
}

#[test]
fn a_file_that_crashes_a_grammar_is_read_without_it_and_the_scan_goes_on() {
    let indented: String =
        (0..600).map(|depth| format!("{}if f'{{a}}':\n", " ".repeat(depth))).collect();
    let names: String =
        (0..40).map(|number| format!("f(<<a{number:040})\n").replace('\n', ";")).collect();
    let closers: String = (0..40).map(|number| format!("a{number:040}\n")).collect();
    let sandbox = Sandbox::with(&[
        ("a.rs", LONGEST),
        ("b.rs", LONGEST),
        ("deep.py", &indented),
        ("deep.kt", &format!("val a = {}1", "\"${\n".repeat(600))),
        ("long.rb", &format!("a = <<{0}\nb\n{0}\n", "a".repeat(300))),
        ("many.rb", &format!("{names}\n{closers}")),
        ("open.rb", &format!("a = <<'{}", "name\n".repeat(100))),
    ]);
    for jobs in [1, 2] {
        let run = sandbox.run(&format!("--no-cache -j {jobs} --format json"));
        assert_eq!(places(&run.json()), ["a.rs:1-10 b.rs:1-10"]);
        assert_eq!(skipped(&run.json()), [""; 0]);
        assert!(run.stderr.contains("deep.kt:1: the code from here on is too much for its parser"));
    }
    sandbox.run("tokens deep.kt").expect(0).prints("val");
}

#[test]
fn a_list_of_numbers_without_brackets_is_read() {
    let sandbox = Sandbox::with(&[("table.h", &"0x12, 3, -4,\n".repeat(100_000))]);
    assert_eq!(sandbox.json("")["summary"]["tokens"], 699_999);
}

#[test]
fn text_on_which_a_parser_crawls_meets_the_limit() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("slow.swift", &"/* \n".repeat(100_000))]);
    assert!(sandbox.run("").expect(0).stderr.contains("slow.swift:1: the code from here on"));
}

const TALLY: &str = "def tally(items, limit):
    total = 0
    for item in items:
        if item.size > limit:
            continue
        total += item.size * 2
    print(f'{total} of {limit}')
    return total / max(len(items), 1)
";

#[test]
fn a_file_at_the_limit_is_gated_and_cached_and_its_old_clones_stay_old() {
    let remarks = "    # total += weigh(item, limit) * 2\n".repeat(4000);
    // The quicker parser leaves Python 2 to tree-sitter.
    let end = "    print a\n\n\n";
    let slow = format!("def slow(a):\n    a += 1\n{remarks}{end}");
    let sandbox = Sandbox::repository(&[("a.py", TALLY), ("slow.py", &slow)]);
    sandbox.write("slow.py", format!("{slow}{TALLY}"));
    sandbox.git("add -A");
    for format in ["text", "github", "gitlab", "rdjson"] {
        let run = sandbox.run(&format!("--staged --format {format}")).expect(1).prints("slow.py");
        assert!(run.stderr.contains("slow.py:1: the code from here on"), "{}", run.stderr);
    }
    sandbox.commit();
    let stamps = || {
        Vec::from_iter(
            sandbox.cache_entries().iter().map(|path| path.metadata().unwrap().modified().unwrap()),
        )
    };
    sandbox.run("").expect(1);
    let before = stamps();
    sandbox.run("").expect(1);
    assert_eq!(stamps(), before);
    sandbox.write("slow.py", format!("def slow(a):\n    a += 1\n    return a\n\n\n{TALLY}"));
    assert_eq!(sandbox.run("--since HEAD").expect(0).stderr, "");
}

#[test]
fn a_string_that_swallows_code_without_definitions_gets_a_warning() {
    let script = format!("a=1\necho \"open\n{}", "rm -f $a\n".repeat(10));
    let run = Sandbox::with(&[("a.sh", &script)]).run("").expect(0);
    assert!(run.stderr.contains("a.sh:2: a string that starts here"), "{}", run.stderr);
}

#[test]
fn only_the_code_of_a_notebook_or_component_counts_as_lines() {
    let notebooks = ["a", "b"].map(|name| {
        std::fs::read_to_string(format!("tests/cases/notebook-lines/{name}.ipynb")).unwrap()
    });
    let report = Sandbox::with(&[("a.ipynb", &notebooks[0]), ("b.ipynb", &notebooks[1])]).json("");
    assert_eq!([&report["summary"]["duplicated_lines"], &report["families"][0]["lines"]], [22, 7]);
    let component =
        "<template>\n<p/>\n</template>\n<script>\nf()\ng()\n</script>\n<style>\n</style>\n";
    assert_eq!(Sandbox::with(&[("a.vue", component)]).json("")["summary"]["lines"], 5);
}
