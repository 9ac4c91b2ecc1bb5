//! Abridging, the quicker parsers and the scopes of C#, Go, Java and PHP each give a file that parses the tokens, places
//! and marks that tree-sitter gives its whole text.

use super::*;
use crate::syntax::builder::Collected;
use crate::syntax::layout::normalise;
use crate::syntax::readers::tree_sitter::TreeSitter;
use crate::syntax::readers::{Reader, own_reader};
use crate::syntax::tokenize::store;

/// `None` for a text that says nothing, and else where the two readings first differ. After an error,
/// any change may move the parser's recovery.
fn difference(source: &str, language: &'static Language) -> Option<Option<String>> {
    let abridged = TreeSitter::new(ParserChoice::TreeSitter);
    let reader = match own_reader(language, ParserChoice::All) {
        _ if language.name() == "shell" || !language.with_grammar().has_parser() => return None,
        Some(own) => own,
        None => language.data().abridge.as_ref().map(|_| &abridged)?,
    };
    let whole = TreeSitter { abridges: false, ..abridged };
    // Flow's types parse only after a second try, and tree-sitter takes `type(a).b = c` for an alias.
    let tree = whole.parse(source.replace('&', "|").as_bytes(), language.with_grammar());
    let is_misread = (language.language_set() == "javascript" && tree?.root_node().has_error())
        || source.lines().any(|line| line.trim_start().starts_with("type("));
    let expected = whole.read(source, language.with_grammar());
    let expected = expected.filter(|found| found.errors.is_empty() && !is_misread)?;
    let (text, code) = (Text::decode(source.into())?, Code::whole(source, language));
    let describe = |found: Collected| {
        let Tokens { symbols, marks, spellings, places, .. } =
            store(normalise(found, &code.text, code.language), &text, &code);
        let token = |at: usize| {
            let (class, spelling) = (symbols[at].class(), spellings.get(symbols[at].id()));
            (places.of(at), class, spelling.to_owned(), marks[at].role(), marks[at])
        };
        Vec::from_iter((0..symbols.len()).map(token))
    };
    let found = reader.read(source, language)?;
    if let Some(error) = found.errors.first().filter(|_| !language.has_parser()) {
        return Some(Some(format!("an error at byte {}", error.start)));
    }
    let (expected, found) = (describe(expected), describe(found));
    let mut both = (0..=expected.len()).map(|at| (expected.get(at), found.get(at)));
    Some(both.find(|(a, b)| a != b).map(|(a, b)| format!("{a:?} against {b:?}")))
}

fn assert_same(folders: &[&str]) {
    // Markdown holds fragments, whose outer statements only the scopes take for statements.
    let mut files = source_files(folders);
    files.retain(|(.., language)| language.name() != "markdown");
    let of_file =
        |(path, extension, language): &(std::path::PathBuf, String, &'static Language)| {
            let text = Text::decode(std::fs::read(path).unwrap())?;
            let code = Code::of(text.as_str(), language, extension).ok()?;
            Some(
                difference(&code.text, code.language)?
                    .map(|what| format!("{}: {what}", path.display())),
            )
        };
    let results: Vec<_> = files.par_iter().filter_map(of_file).collect();
    let differences: Vec<&str> = results.iter().flatten().map(String::as_str).collect();
    println!("{} files, {} parse, {} differ", files.len(), results.len(), differences.len());
    assert!(results.len() > 20 && differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn in_our_own_files() {
    assert_same(&["tests/languages", "tests/cases", "fixtures", "src", "benches"]);
}

#[test]
#[ignore = "needs CLONEFIND_TREES, folders of real code with `:` between them"]
fn in_real_trees() {
    assert_same(&real_trees());
}

const HARD: [(&str, &[&str]); 5] = [
    ("csharp", &HARD_CSHARP),
    ("go", &HARD_GO),
    ("java", &HARD_JAVA),
    ("php", &HARD_PHP),
    ("python", &HARD_PYTHON),
];

const HARD_JAVA: [&str; 14] = [
    "@Deprecated package a.b;\nimport static c.D.*;\nsealed interface E permits F { int g(); }\n",
    "module a.b { requires transitive c; exports d to e; }\n",
    "@interface A { String[] b() default {\"c\"}; int D = 1; }\n@A(b = {\"e\"}) class F {}\n",
    "record A<B>(@C({1}) B d) { A { e(); } static { f(); } }\nclass G { G record; void record() {} }",
    "enum A { B, @C D(1, e -> f) { void g() {} }; { h(); } A() { this(1); } int[] i = {1}; }",
    "class A { B c = () -> d, e = (f, g) -> { h(); }; I j = (K l) -> m ? n : o; P q = (P) r -> s; }",
    "class A { B c = d(e -> new F<G, H>(), i -> J.<K, L>m(), List::of); N o = new N() { void p() {} }; }",
    "class A { void b() { if (c) d(); else if (e) { f(); } else g: for (;;) break g; do h(); while (i); } }",
    "class A { void b() { try (C d = e()) { } catch (F | G h) { } finally { ; } synchronized (i) { { j(); } } } }",
    "class A { int b() { switch (c) { case 1: case 2: d(); default: { } } return switch (e) { case F(int g) when g > 0 -> 1; case H, I -> { yield 2; } default -> throw j; }; } }",
    "class A { void b() { final class C { int d; } record E(int f) {} record.g(C.class); assert h : i; } }",
    "class A { B c = List.of(1).stream().map(d -> e).f, g = java.util.List.of(2), h = List.copyOf(i); }",
    "class A extends TestCase { int b; }\nclass C { @Timeout(1) @Test void d() { e = 0x1.f_fp-2 + 1_0L + .5f; } }",
    "class A { String b = \"\"\"\n c \\\"\"\" \"\"\"; char d = '\"'; Map<E, List<F<G>>> h = i >>> 2; }",
];

const HARD_CSHARP: [&str; 10] = [
    "extern alias A; global using static B; using C = D.E;\n[assembly: F]\nnamespace G;\nenum H { I = 1 }",
    "namespace A { using B; [C(new[] { 1 })] record D(int E) : F(E); delegate void G<H>() where H : class; }",
    "class A { int B { get; set; } = 1; int C { get; set { } } int D { get => 1; } int this[int e] => e; }",
    "class A { event B C; event B D { add { } remove { } } (int, int) e; List<(F, G)> H() => []; ~A() { } }",
    "class A { B c = d => e, f = async (g, h) => { }; A() : this(new { I = 1 }) { }\n#region j's\n[Fact] void K() { }\n#endregion\n}",
    "class A { string b = $\"c {d,5:N2}{(e ? 1 : 2)} \\\" \" + @\"f\"\"\\\" + $@\"\n{g}\" + \"\"\"h\\\"\"\" + '\"'; }",
    "class A { B c = new D<E, F> { G = { 1 }, [2] = h => I<J, K>(), L = m => n ? [3] : o?[4] } with { P = 5 }; }",
    "class A { int B() => c switch { 1 or D.E => f<G, H>(), I { J: [1] } k when k is not { L: 2 } => 3, _ => 4 }; }",
    "class A { void B() { static int C<D>(int[] e) where D : new() => 1; using var f = g; using (h) i(); j: ; } }",
    "class A { async void B() { await foreach (var c in d) try { } catch (E) when (f) { } switch (g) { case 1: case H { I: 2 }: j(delegate (int k) { }); break; default: { } } } }",
];

const HARD_PHP: [&str; 10] = [
    "<?php declare(strict_types=1); namespace A\\B; use C\\{D, E as F}; require_once 'g';;",
    "<?php namespace A { #[B([1])] final class C extends TestCase { use D; #[E([2])] const FUNCTION = [1]; } }",
    "<?php enum A: int { case B = 1; public static function c(?D $e = []): static { f(); } }",
    "<?php $a = \"b $c {$d->e('f')} $g[0] $h->i $1 \\$j $k[l] $$m\n\" . \"$n$o\" . '$p\n\\'';",
    "<?php [$a, $b] = [[1], array(2)][0]; foreach ([3] as $c => [$d]) (object) [(array) [4], $e[5]];",
    "<?php $a = [#[A] static fn &(B $c): ?D => $e ? f($g) : $h, function () use ($i): J { return [1]; }];",
    "<?php $a = match ($b) { 1, C::D => fn () => 2, default => e(match: 1, function: 2, class: 3), };",
    "<?php function a() { yield from [1]; require 'b'; return new class ([2]) extends C { var $d; }; }",
    "<?php IF ($a) b(); ELSEIF ($c) { } else if ($d) do e(); while ($f); try { } catch (G | H) { } finally { }",
    "<?php switch ($a) { case B::C: case $d ? 1 : 2: $e->{'f'}()->if; break; default: { } } # g",
];

const HARD_GO: [&str; 16] = [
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
    "func a() {\nb:\n\tvar c = d()\ng: const h = 1\ni: type j k\n}\nvar _ (E) = f\n",
    "var a, b, c, d = e[F](g), h[1](i), j[K](), (*L[M, N])(nil)\n",
    "// clonefind: off\nfunc a() { defer func() { b &^= 1 }() }\n// clonefind: on\n",
];

const HARD_PYTHON: [&str; 18] = [
    "(a, [b, c]), d[(1, 2)] = e = (f, g)\nh: (i, j) = [k]\n",
    "for (a, b) in [(1, 2)]: pass\nelse: c = [(d, e) for (d, e) in f]\n",
    "a = {1: lambda b, c=(1, 2): [b], 2: lambda: lambda: 3}\n",
    "a = (yield b, c), (lambda d, e: d), (), (f), (g,)\n",
    "with (a as b, c([1])):\n\tdel (e, f)\nwith (a, b) as c: d\n",
    "a = f'{b!r:>{c}} {{d}} {e[\"f\"]=} {g != h} \\N{EM DASH}' r'\\'' '''\n'''\n",
    "def a():\n    'One' \"doc\"\n    from b import (c, d)\n    return 1.e-5j, 0xE+1, .5\n",
    "@a.b([1])\n# note\n@c\nasync def d(e=[1], *, f: g[h, i] = ()) -> (j, k): await l; m;\n",
    "class A(TestCase):\n    b = 1\n\n  # note\n    class C: pass\nd = 2",
    "try:\n    a\nexcept (B, C) as d:\n    raise e from d\nfinally:\n    f\n",
    "if (a := 1) and \\\n  b:\r\n    c\r\nelif d[1:2]: ...\r\n",
    "while a: # note\n    b = (c, # note\n d)\n",
    "match a:\n    case [b, *c] | {'d': 1} if e: f\n    case (G(h=i)):\n        pass\n",
    "with a as (b, c): type D[E] = list[E]\n",
    "match = a(b)[c]\nprint(match, end='')\n",
    "@pytest.mark.slow\ndef a(): assert (b, c), {d}\n",
    "# clonefind: off\na = 1\n# clonefind: on\nb = 2\n",
    "é = 'é' if not é is None else {**a, 'b': {c for c in d}}\n",
];

fn hard_sources() -> impl Iterator<Item = (&'static str, &'static Language)> {
    let built = HARD.into_iter().filter_map(|(name, all)| Some((all, Language::named(name).ok()?)));
    built.flat_map(|(all, language)| all.iter().map(move |&source| (source, language)))
}

#[test]
fn in_hard_syntax() {
    for (source, language) in hard_sources() {
        assert_eq!(difference(source, language), Some(None), "{source}");
    }
}

#[test]
fn damaged_hard_syntax_is_read_soundly() {
    for (source, language) in hard_sources() {
        let mut rng = Rng::with_seed(3);
        for _ in 0..rounds(300) {
            let source =
                String::from_utf8_lossy(&mutated(source.as_bytes(), &mut rng)).into_owned();
            assert_sound(&tokens_of(&source, language), source.len(), || source.clone());
        }
    }
}

/// A patch that adds one is not offered.
#[test]
fn a_bracket_without_its_counterpart_is_an_error_of_go() {
    let Ok(go) = Language::named("go") else { return };
    let deep = format!("var a = {}b{}", "(".repeat(50_000), ")".repeat(50_000));
    for (source, errors) in [("func a() {\n", 1), ("func a() { b(1] }\n", 2), ("}", 1), (&deep, 0)]
    {
        assert_eq!(tokens_of(source, go).about.errors, errors, "{source}");
    }
}
