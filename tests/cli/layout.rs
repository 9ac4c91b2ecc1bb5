//! What formatters change is no symbol, and what changes the meaning is.

use crate::sandbox::*;

fn are_same(extension: &str, sides: [&str; 2]) -> bool {
    let [a, b] = ["a", "b"].map(|stem| format!("{stem}.{extension}"));
    let sandbox = Sandbox::with(&[(&a, sides[0]), (&b, sides[1])]);
    let count = |file: &str| items(&sandbox.json(&format!("tokens {file}"))["tokens"]).len();
    let compared = sandbox.json(&format!("compare {a} {b} --literals exact"));
    count(&a) == count(&b) && compared["distance"] == 0 && items(&compared["bijection"]).is_empty()
}

#[test]
fn formatted_code_has_the_same_symbols() {
    for (extension, before, after) in [
        (
            "c",
            r#"int a[] = {1, 2}; char *s = "one two";"#,
            r#"int a[] = {1, 2,}; char *s = "one " "two";"#,
        ),
        ("cpp", "A<B<C<int> > > a; A<B<C<int> >> b;", "A<B<C<int>>> a; A<B<C<int>> > b;"),
        ("cs", "var a = new A<B<int> > { X = 1 };", "var a = new A<B<int>> { X = 1, };"),
        ("go", "func f() { a := T{1}; g(a, 2); }", "func f() {\na := T{\n1,\n}\ng(a,\n2,\n)\n}"),
        ("java", "enum E { A, B; A<B<C> > x; }", "enum E { A, B,; A<B<C>> x; }"),
        (
            "js",
            "f(x => x ? 1 : 2, {'a': .50}, 'it\\'s')",
            "f((x) => (x ? 1 : 2), { a: 0.5 }, \"it's\",);",
        ),
        (
            "js",
            "x = a && b || new C\n;(function(){}())",
            "x = (a && b) || new C();\n(function () {})();",
        ),
        (
            "js",
            "f(a && <p x='1'>one <b/> two</p>)",
            "f(a && (<p x=\"1\">\none{\" \"}\n<b/> two\n</p>));",
        ),
        ("kt", "fun f(a: Int) { g(a); h() }", "fun f(\na: Int,\n) {\ng(a,)\nh()\n}"),
        ("php", "<?php IF (NULL) Return [TRUE];", "<?php if (null) return [true,];"),
        ("py", "class A(): x = a, b; y = 'a' 'b'", "class A:\n  x = (\n a,\n b,\n )\n  y = \"ab\""),
        (
            "py",
            "for (a, b) in c:\n  if(a and b): return(u'x')",
            "for a, b in c:\n  if a and b:\n    return \"x\"",
        ),
        ("rb", "a = [1]; b(c)", "a = [\n1,\n]\nb(c,)"),
        (
            "rs",
            "fn f() { match a { A => b, C => { d; }, E => return } }",
            "fn f() { match a { A => { b } C => { d; } E => { return; } } }",
        ),
        (
            "rs",
            "fn f<T: A<B>>(a: T) where T: C { g(|x| x) }",
            "fn f<T: A<B>,>(a: T,) where T: C, { g(|x| { x },) }",
        ),
        ("dart", "void f() { g('a' 'b'); }", "void f() { g(\"ab\",); }"),
        ("scala", "object A { f(a); g }", "object A {\nf(\na,\n)\ng\n}"),
        ("sh", "if a; then b; fi", "if a\nthen\nb\nfi"),
        ("swift", "let a = [1]; f(a)", "let a = [1,]\nf(a)"),
        ("ts", "type A = B | { c: 1, d: 2 }", "type A =\n| B\n| { c: 1; d: 2; };"),
    ] {
        assert!(are_same(extension, [before, after]), "{before}");
    }
}

#[test]
fn punctuation_that_means_something_still_counts() {
    for (extension, one, other) in [
        ("go", "func f() { for a; b; c {} }", "func f() { for a b c {} }"),
        ("js", "x = (a || b) && c", "x = a || b && c"),
        ("js", "x = a - (b - c)", "x = a - b - c"),
        ("js", "x = (await a).b", "x = await a.b"),
        ("js", "f((a, b))", "f(a, b)"),
        ("js", "p.catch(e)", "p.catch e"),
        ("js", "for (a;;) b", "for (;;a) b"),
        ("php", "<?php A::DEFAULT;", "<?php A::default;"),
        ("py", "x = (a,)", "x = (a)"),
        ("py", "f(x=(a, b))", "f(x=a, b)"),
        ("py", "x = (not a) == b", "x = not a == b"),
        ("rs", "fn f() { g((a,)) }", "fn f() { g((a)) }"),
        ("rs", "fn f() { g(|| { a; }) }", "fn f() { g(|| a) }"),
        ("ts", "f<T>(a)", "f<T>a"),
        ("c", r#"char *s = "\x4" "1";"#, r#"char *s = "\x41";"#),
        ("dart", r#"var s = '"';"#, r#"var s = "'";"#),
        ("dart", "var s = (a,);", "var s = (a);"),
        ("go", "func f() {\nreturn\ng()\n}", "func f() {\nreturn g()\n}"),
        ("js", r#"s = '"'"#, r#"s = "'""#),
        ("js", r#"s = 'a"'"#, r#"s = "a'""#),
        ("js", "if (a); f()", "if (a) f()"),
        ("js", "while (a()); f()", "while (a()) f()"),
        ("js", "if (a) b; else; f()", "if (a) b; else f()"),
        ("js", "g = () => ({ a })", "g = () => { a }"),
        ("js", "function g() { return\nf() }", "function g() { return f() }"),
        ("js", "a = b; [c] = d", "a = b[c] = d"),
        ("js", "a\n++b", "a++\nb"),
        ("js", "x = [a,,]", "x = [a,]"),
        ("js", "x = new A().b", "x = new A.b"),
        ("js", "x = (a?.b).c", "x = a?.b.c"),
        ("js", "x = (a + b)`c`", "x = a + b`c`"),
        ("kt", "fun f() { val x = a\n-b }", "fun f() { val x = a - b }"),
        ("kt", "fun f() { g\n(a) }", "fun f() { g(a) }"),
        ("kt", "fun f() { while (a); g() }", "fun f() { while (a) g() }"),
        ("kt", "fun f() { return\ng() }", "fun f() { return g() }"),
        ("py", r#"s = '"'"#, r#"s = "'""#),
        ("py", r#"s = f'{a}"{b}'"#, r#"s = f"{a}'{b}""#),
        ("py", r#"s = r'\''"#, r#"s = r"'""#),
        ("py", r#"s = r'a' '\n'"#, r#"s = r'a\n'"#),
        ("py", "x = (a < b) == c", "x = a < b == c"),
        ("py", "x = a is not (b == c)", "x = a is not b == c"),
        ("py", "x = (a == b) not in c", "x = a == b not in c"),
        ("py", "x = await (a ** b)", "x = await a ** b"),
        ("py", "y = x[a,]", "y = x[a]"),
        ("py", "y = a,", "y = a"),
        ("py", "y = a,\nb = c", "y = a, b = c"),
        ("py", "y = a\n-b", "y = a - b"),
        ("py", "def f():\n  return\n  g()", "def f():\n  return g()"),
        ("py", "match a:\n  case (b,): c", "match a:\n  case (b): c"),
        ("rb", "puts\na", "puts a"),
        ("scala", "def f =\n  if a then\n    b()\n    c()", "def f =\n  if a then\n    b()\n  c()"),
        ("scala", "object A:\n  val b = 1\n  val c = 2", "object A:\n  val b = 1\nval c = 2"),
        ("sh", r#"rm -rf "$d"/tmp"#, r#"rm -rf "$d" /tmp"#),
        ("sh", "rm -rf $d/tmp", "rm -rf $d /tmp"),
        ("sh", "echo a\nb", "echo a b"),
        ("sh", r"find -exec a \; b", "find -exec a b"),
        ("sh", "a= b", "a=b"),
        ("sh", "a 2>b", "a 2 >b"),
        ("swift", "func f() { g\n(a) }", "func f() { g(a) }"),
    ] {
        assert!(!are_same(extension, [one, other]), "{one}");
    }
}

#[test]
fn reports_quote_a_literal_as_it_is_written() {
    let sandbox = Sandbox::with(&[("a.js", "f('a', 0xFF)"), ("b.js", "f(\"b\", 'c')")]);
    let compared = sandbox.json("compare a.js b.js");
    assert_eq!(compared["literals"].to_string(), r#"[{"from":"'a'","to":"\"b\""}]"#);
    assert_eq!(compared["mismatches"][0]["reference"]["text"], "0xFF");
}
