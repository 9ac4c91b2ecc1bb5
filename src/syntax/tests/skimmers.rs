//! A skimmer and tree-sitter give the same tokens, places and marks for a file that both read.

use super::*;

fn skimmed(text: &Text, code: &Code) -> Option<Tokens> {
    tokenize(text, code, ParserChoice::Skimmer)
}

fn difference(text: &Text, code: &Code) -> Option<Option<String>> {
    let skimmed = skimmed(text, code)?;
    let parsed = tokenize(text, code, ParserChoice::TreeSitter)?;
    // Tree-sitter takes Python's `type(a).b = c` for a type alias.
    let is_misread = code.text.lines().any(|line| line.trim_start().starts_with("type("));
    (parsed.about.errors == 0 && !is_misread).then(|| first_difference([&parsed, &skimmed]))
}

fn in_source<T>(language: &str, source: &[u8], read: fn(&Text, &Code) -> Option<T>) -> Option<T> {
    let text = Text::decode(source.into())?;
    read(&text, &Code::whole(text.as_str(), Language::named(language).unwrap()))
}

const HARD: [(&str, &[&str]); 2] = [("go", &HARD_GO), ("python", &HARD_PYTHON)];

const HARD_GO: [&str; 15] = [
    "package a\nimport (\n\tb \"c\"\n\t. `d`\n)\nconst (\n\te, f = iota, 'g'\n\th, i\n)\n",
    "var a, b = c(1).d, []byte(\"e\")\nvar f [len(g)]map[string]*h.I[J]\n",
    "var a = B{c: func() {}, d: func() int { return 1 }(), e: {{1}, f{}}}\n",
    "type A[B interface{ C(); ~D | L }, E any] struct {\n\tf [g.H(i)]byte `j`\n\t*K\n}\n",
    "func (a *B[C]) d(e ...func(f) g) (h <-chan I, j error)\nfunc k[L any]() {}",
    "func a() {\n\tif b := (C{}); b == d {\n\t} else if e(F{}) { g++ } else { h <- -1 }\n}\n",
    "func a() { for _, b := range []C{{}} { break }; for ; ; d-- {}; for {} }\n",
    "func a() {\n\tswitch b := c.(type) {\n\tcase *D, func(e):\n\tdefault:\n\t\tf()\n\t}\n}\n",
    "func a() {\n\tselect {\n\tcase b, c := <-d: // note\n\t\tgo e(b...)\n\t}\n}\n",
    "func a() {\nb:\n\tfor {\n\t\tgoto c\n\t}\n\t{ var d = e[1:f:2] }\nc:\n}\n",
    "func a() { b = c.(interface{ D(e int) }); type f struct{ g h }; i := struct{}{} }\n",
    "func TestA(t *testing.T) {\r\n\tb := 0x1p-2 + 1e+3i - 0xe-.5 /* c */\r\n}\r\n",
    "var a = (*[4]byte)(b(c))\nvar d = (*E)(f)\nvar é = `\\` +\n\t\"\\\"\"\n",
    "var a, b, c, d = e[F](g), h[1](i), j[K](), (*L[M, N])(nil)\n",
    "// clonefind: off\nfunc a() { defer func() { b &^= 1 }() }\n// clonefind: on\n",
];

const HARD_PYTHON: [&str; 16] = [
    "(a, [b, c]), d[(1, 2)] = e = (f, g)\nh: (i, j) = [k]\n",
    "for (a, b) in [(1, 2)]: pass\nelse: c = [(d, e) for (d, e) in f]\n",
    "a = {1: lambda b, c=(1, 2): [b], 2: lambda: lambda: 3}\n",
    "a = (yield b, c), (lambda d, e: d), (), (f), (g,)\n",
    "with (a as b, c([1])):\n\tdel (e, f)\nwith (a, b) as c: d\n",
    "a = f'{b!r:>{c}} {{d}} {e[\"f\"]=} {g != h} \\N{DASH}' rb'\\'' '''\n'''\n",
    "def a():\n    'One' \"doc\"\n    from b import (c, d)\n    return 1.e-5j, 0xE+1, .5\n",
    "@a.b([1])\n# note\n@c\nasync def d(e=[1], *, f: g[h, i] = ()) -> (j, k): await l; m;\n",
    "class A(TestCase):\n    b = 1\n\n  # note\n    class C: pass\nd = 2",
    "try:\n    a\nexcept (B, C) as d:\n    raise e from d\nfinally:\n    f\n",
    "if (a := 1) and \\\n  b:\r\n    c\r\nelif d[1:2]: ...\r\n",
    "while a: # note\n    b = (c, # note\n d)\n",
    "match = a(b)[c]\nprint(match, end='')\n",
    "@pytest.mark.slow\ndef a(): assert (b, c), {d}\n",
    "# clonefind: off\na = 1\n# clonefind: on\nb = 2\n",
    "é = 'é' if not é is None else {**a, 'b': {c for c in d}}\n",
];

#[test]
fn in_hard_syntax() {
    for (language, sources) in HARD {
        for source in sources {
            assert_eq!(in_source(language, source.as_bytes(), difference), Some(None), "{source}");
        }
    }
}

#[test]
fn what_is_broken_or_unknown_is_left_to_the_parser() {
    let deep = format!("a = {}b{}", "(".repeat(5000), ")".repeat(5000));
    let go = [
        "func a() {\n",
        "func a() { b c }\n",
        "func a() { b(1] }\n",
        "var a = \"b\nvar c = \"\n",
        "/* a\n",
        "func a() { {{.B}} }\n",
        "a := 1\n",
        &format!("var {deep}"),
        &format!("var a {}", "func() ".repeat(5000)),
        &format!("func a() {{ {} }}", "b: ".repeat(5000)),
    ];
    let python = [
        "a = (1,\nb = 2\n",
        "a = [1)\n",
        "a = 'b\n",
        "'''\ndef a():\n    '''Adds two up.'''\n'''\n",
        "def a():\nb\n",
        "if a:\n    b\n  c\n",
        "a\n    b\n",
        "else:\n    a\n",
        "print 'a'\n",
        "match (a):\n    case [b]: c\n",
        &deep,
    ];
    for (language, sources) in [("go", &go[..]), ("python", &python)] {
        for source in sources {
            assert!(in_source(language, source.as_bytes(), skimmed).is_none(), "{source}");
        }
    }
}

#[test]
fn a_damaged_text_is_declined_or_read_soundly() {
    for (language, sources) in HARD {
        let (mut rng, mut read) = (Rng::with_seed(3), 0);
        for round in 0..rounds(20_000) {
            let source = mutated(sources[round % sources.len()].as_bytes(), &mut rng);
            if let Some(tokens) = in_source(language, &source, skimmed) {
                assert_sound(&tokens, source.len(), || String::from_utf8_lossy(&source).into());
                read += 1;
            }
        }
        assert!(read > 500, "{language}: {read}");
    }
}

#[test]
fn in_our_own_files() {
    assert_same(difference, &["tests/languages", "tests/cases", "fixtures", "benches"]);
}

#[test]
#[ignore = "needs CLONEFIND_TREES, folders of real code with `:` between them"]
fn in_real_trees() {
    assert_same(difference, &real_trees());
}
