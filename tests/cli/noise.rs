//! The noise rules: what they keep out, and what they must not.

use crate::sandbox::*;

#[test]
fn imports_declarations_and_labels_are_noise() {
    let lines = |line: &dyn Fn(usize) -> String| (0..40).map(line).collect::<String>();
    let noise = [
        ("c", lines(&|n| format!("#include <h{n}.h>\n"))),
        (
            "c",
            lines(&|n| {
                format!(
                    "extern const struct s{n} *f{n}(int a[], char (*b)(void), unsigned long c);\n"
                )
            }),
        ),
        (
            "c",
            format!(
                "struct s {{\n{}}};\n",
                lines(&|n| format!("unsigned a{n}[4]; struct t *b{n}; int (*c{n})(void);\n"))
            ),
        ),
        (
            "c",
            format!(
                "struct s v = {{\n{}}};\n",
                lines(&|n| format!(".a{n} = &b{n}, .c{n}[1] = F(2) | -G,\n"))
            ),
        ),
        ("rs", lines(&|n| format!("use crate::m{n}::{{self, A{n} as B, c::*}};\n"))),
    ];
    for (extension, text) in noise {
        let sandbox = Sandbox::with(&[
            (&format!("a.{extension}"), &text),
            (&format!("b.{extension}"), &text),
        ]);
        sandbox.run("").expect(0);
        sandbox.run("--raw").expect(1);
    }
    let labels = format!("    switch (x) {{\n{}    }}\n", lines(&|n| format!("    case K{n}:\n")));
    let (first, second) = (
        format!("void f(int x) {{\n{labels}}}\n"),
        format!("int g(void) {{\n    x *= 2;\n{labels}    return 0;\n}}\n"),
    );
    Sandbox::with(&[("a.c", &first), ("b.c", &second)]).run("").expect(0);
}

#[test]
fn statements_pasted_as_they_are_need_little_variety() {
    let block = "    os.chmod(new.name, mode)
    try:
        os.rename(new.name, self.path)
    except FileExistsError:
        os.remove(self.path)
        os.rename(new.name, self.path)
";
    let files = [("a.py", "def one(p):\n    assert p\n"), ("b.py", "def two():\n    yield\n")];
    let sandbox = Sandbox::new();
    files.iter().for_each(|(path, head)| sandbox.write(path, [head, block].concat()));
    assert_eq!(places(&sandbox.json("")), ["a.py:3-8 b.py:3-8"]);
}

#[test]
fn a_table_written_as_statements_is_no_clone() {
    let table = |first: usize| {
        let row =
            |n| format!("    if (parse(\"{n}\", &out) != 0 || out.parts[0] > limit) fail();\n");
        format!("void check(void)\n{{\n{}}}\n", (first..first + 12).map(row).collect::<String>())
    };
    let across = |other: usize| {
        let sandbox = Sandbox::with(&[("a.c", &table(0)), ("b.c", &table(other))]);
        places(&sandbox.json("--pairs --min-len 200")).contains(&"a.c:1-15 b.c:1-15".into())
    };
    assert_eq!((across(0), across(100)), (true, false));
}

fn found(extension: &str, a: &str, b: &str) -> Vec<String> {
    let [first, second] = ["a", "b"].map(|name| format!("{name}.{extension}"));
    places(&Sandbox::with(&[(&first, a), (&second, b)]).json(""))
}

#[test]
fn constructors_that_only_assign_other_fields_are_no_clones_however_long() {
    let class = |name: &str, fields: usize| {
        let each = |text: &str| -> String {
            (0..fields).map(|n| text.replace('@', &format!("{name}{n}"))).collect()
        };
        let (parameters, body) = (each(", int @"), each("        this.@ = @;\n"));
        format!(
            "class {name} {{\n    {name}(Owner owner{parameters}) {{\n        super(owner);\n{body}    }}\n}}\n"
        )
    };
    for fields in [5, 12, 100] {
        assert_eq!(found("java", &class("Cart", fields), &class("Door", fields)), [""; 0]);
    }
    assert_eq!(found("java", &class("Cart", 12), &class("Cart", 12)).len(), 1);
}

#[test]
fn a_verbatim_chain_of_calls_is_a_clone_even_inside_a_list() {
    let chain: String =
        (0..8).map(|n| format!("      .replace(/key{n}/g, Names.global{n})\n")).collect();
    let file = |head: &str| format!("function {head}\n    load('runtime')\n{chain}  ];\n}}\n");
    let [a, b] = [file("one() {\n  return [1,"), file("two(x) {\n  x = [{ x },")];
    assert_eq!(found("js", &a, &b).len(), 1);
}

#[test]
fn the_piece_before_an_edit_in_mid_statement_is_kept() {
    let file = |last: &str| {
        format!(
            "def add(self, name, *args):
    label = 'check %s' % name
    if not self.allow(label):
        return
    words = list(args)
    words[0:0] = [sys.executable, self.tool, self.flags(label), {last}]\n"
        )
    };
    let [a, b] = [file("1 + 2 + 3"), file("[x for x in y]")];
    assert_eq!(found("py", &a, &b), ["a.py:1-6 b.py:1-6"]);
}
