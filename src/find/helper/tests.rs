use std::collections::BTreeSet;

use super::*;
use crate::corpus::load_fragment;
use crate::syntax::Language;

/// Of the code between `«` and `»`, taken as a copy of itself.
fn of_marked<T>(language: &str, code: &str, read: impl Fn(&Corpus, Flow) -> T) -> Option<T> {
    let (start, end) = (code.find('«').unwrap(), code.find('»').unwrap() - '«'.len_utf8());
    let language = Language::named(language).ok()?;
    let (file, _) = load_fragment("a", &code.replace(['«', '»'], ""), language).unwrap();
    let corpus = Corpus::of(vec![file]).unwrap();
    let place = |at: usize| corpus.files[0].place(at);
    let all = corpus.files[0].span.range();
    let first = all
        .clone()
        .find(|&at| place(at).0.offset as usize >= start && place(at).0 != place(at).1)
        .unwrap();
    let length = (first..all.end).take_while(|&at| place(at).1.offset as usize <= end).count();
    let group = CloneGroup::pair(crate::align::Match::new(first, first, length));
    Some(read(&corpus, Helpers::new(&corpus).flow(&group).expect(code)))
}

#[test]
fn each_language_has_its_signature() {
    for (language, code, expected) in [
        (
            "c",
            "int f(struct a *p, int n) { int i, sum = 0; char *s; «for (i = 0; i < n; i++) { if (p->n) break; sum += p->v[i]; } get(&s);» return sum + *s; }",
            "(sum, s) helper(struct a *p, int n, sum) []",
        ),
        (
            "c",
            "int f(int n) { int r; «r = g(n); if (r) goto out;» r = 0; out: return r; }",
            "int helper(int n) [goto]",
        ),
        (
            "java",
            "class A { int f(@Nullable List<String> a, int size) { for (String s : a) { «if (s == null) continue; Map<K, V> m = of(s, e -> { return e.size(); });» use(m); } } }",
            "Map<K, V> helper(String s) [continue]",
        ),
        (
            "csharp",
            "class A { int F(string s, int name) { «Parse(s, out var k, name: 1);» return k; } }",
            "(k) Helper(string s) []",
        ),
        (
            "go",
            "func (r *T) f(a, b int) (T, error) {\n«x, err := g(a)\nif k := T{b: 1}; err != nil {\nreturn r.v, err\n}»\nreturn x, k\n}\n",
            "func helper(r *T, a) (x, …) [return]",
        ),
        (
            "rust",
            "impl A { fn f(&self, a: u8, b: u8, v: &[u8]) -> R { let mut n = 0; «let a = v.map(|b| b + a)?; match self.k { Some(b) => n += b, None => {} } log!(\"{b}\");» Ok(a + n) } }",
            "fn helper(self, a: u8, b: u8, v: &[u8], n) -> (a, n, …) [?]",
        ),
        (
            "python",
            "def f(a: int, k, i):\n    «x, y = g(a, k=1)\n    z: list[int] = [i for i in y]\n    o.k = lambda k: k»\n    return x, z\n",
            "def helper(a: int): … return x, z []",
        ),
        (
            "typescript",
            "const f = ({ a, b: c }: P, d?: number, e = 1) => { let t = 0; «const { k, e: w } = { a, e: c }; for (const e of k) t += e; h((d) => { return d })» return t + w }",
            "function helper(a, c, t) { … return { w, t }; } []",
        ),
        (
            "php",
            "<?php function f(Cart $a, $b) { «foreach ($a as $k => $b) { $x = \"$b\"; } $y = $this->b;» return $y; }",
            "function helper($a) { … return $y; } []",
        ),
    ] {
        let tell = |corpus: &Corpus, flow: Flow| {
            format!("{} [{}]", flow.signature(corpus, std::iter::empty()), flow.exits.join(" "))
        };
        of_marked(language, code, tell).inspect(|told| assert_eq!(told, expected, "{code}"));
    }
}

enum Statement {
    /// A variable, and those that its value is made of.
    Set(u8, [u8; 2]),
    If(u8, Vec<Statement>),
    While(u8, Vec<Statement>),
}

fn statements(rng: &mut fastrand::Rng, depth: usize) -> Vec<Statement> {
    let statement = |rng: &mut fastrand::Rng| match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        3 => Statement::If(rng.u8(..8), statements(rng, depth - 1)),
        4 => Statement::While(rng.u8(..8), statements(rng, depth - 1)),
        _ => Statement::Set(rng.u8(..8), [rng.u8(..12), rng.u8(..12)]),
    };
    (0..rng.usize(1..4)).map(|_| statement(rng)).collect()
}

fn written(all: &[Statement]) -> String {
    let one = |statement: &Statement| match statement {
        Statement::Set(target, [a, b]) => format!("v{target} = v{a} + v{b};\n"),
        Statement::If(test, body) => format!("if (v{test}) {{\n{}}}\n", written(body)),
        Statement::While(test, body) => format!("while (v{test}) {{\n{}}}\n", written(body)),
    };
    all.iter().map(one).collect()
}

/// Every way through, as each variable that it touches and whether it sets that. A second round of a loop adds nothing.
fn paths(all: &[Statement]) -> Vec<Vec<(u8, bool)>> {
    let ways = all.iter().map(|statement| match statement {
        &Statement::Set(target, [a, b]) => vec![vec![(a, false), (b, false), (target, true)]],
        Statement::If(test, body) | Statement::While(test, body) => {
            let ways = paths(body).into_iter().chain([Vec::new()]);
            ways.map(|way| [vec![(*test, false)], way].concat()).collect()
        }
    });
    ways.multi_cartesian_product().map(|way| way.concat()).collect()
}

#[test]
fn inputs_and_outputs_are_those_of_every_path() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..300 {
        let (region, after) = (statements(&mut rng, 2), statements(&mut rng, 2));
        let first =
            |way: &[(u8, bool)], variable| way.iter().find(|it| it.0 == variable).map(|it| it.1);
        let is_read =
            |code, variable| paths(code).iter().any(|way| first(way, variable) == Some(false));
        let is_set = |variable| paths(&region).concat().contains(&(variable, true));
        let is_output = |&variable: &u8| is_set(variable) && is_read(&after, variable);
        let is_input = |&variable: &u8| {
            is_read(&region, variable)
                || (is_output(&variable)
                    && paths(&region).iter().any(|way| first(way, variable).is_none()))
        };
        let name = |variable: u8| format!("v{variable}");
        let expected: [BTreeSet<_>; 2] = [
            (0..8).filter(is_input).map(name).collect(),
            (0..8).filter(is_output).map(name).collect(),
        ];

        let (language, head, kind) =
            [("c", "void", "int "), ("javascript", "function", "")][round % 2];
        let parameters = (0..8).map(|variable| format!("{kind}v{variable}")).join(", ");
        let code =
            format!("{head} f({parameters}) {{\n«{}»{}}}\n", written(&region), written(&after));
        let names = |_: &Corpus, flow: Flow| {
            [flow.inputs, flow.outputs]
                .map(|all| all.iter().map(|it| it.name.to_owned()).collect::<BTreeSet<_>>())
        };
        of_marked(language, &code, names).inspect(|found| assert_eq!(*found, expected, "{code}"));
    }
}
