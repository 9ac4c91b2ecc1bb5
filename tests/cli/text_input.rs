//! Files as people really have them: other encodings, broken syntax, and extremes of size.

use crate::samples::*;
use crate::sandbox::*;

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_clone_on_the_same_lines() {
    let text = format!("/* café */\n{}", renamed(TOTAL, &[("sum", "größe")]));
    let marked = format!("\u{feff}{text}");
    let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
    let windows_1252 = [b"// \x93\x80\x94".as_slice(), &latin1].concat();
    let forms = [
        (marked.clone().into_bytes(), 1),
        (utf16(&marked, u16::to_le_bytes), 2),
        (utf16(&marked, u16::to_be_bytes), 2),
        (latin1, 1),
        (windows_1252, 1),
        (text.replace('\n', "\r\n").into_bytes(), 1),
        (text.replace('\n', "\r").into_bytes(), 1),
        (text.trim_end().into(), 1),
    ];
    for (bytes, width) in forms {
        let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
        sandbox.write("b.c", &bytes);
        let report = sandbox.json("");
        assert_eq!(places(&report), ["a.c:1-10 b.c:2-11"]);
        let copy = &report["groups"][0]["copies"][0];
        assert_eq!((&copy["distance"], &copy["bijection"][0]["to"]), (&0.into(), &"größe".into()));
        let end = copy["region"]["end"]["offset"].as_u64().unwrap() as usize;
        assert!(bytes[end - width..end].contains(&b'}'), "offsets count the file's own bytes");
    }
}

#[test]
fn columns_count_code_points() {
    let sandbox = Sandbox::with(&[("a.rs", "/* é😀 */ x")]);
    let start = &sandbox.json("tokens a.rs")["tokens"][0]["start"];
    assert_eq!((&start["column"], &start["offset"]), (&10.into(), &13.into()));
}

#[test]
fn the_rest_of_a_broken_file_is_searched() {
    let c_damage = [
        "int broken( { ) ] ;\n",
        "#error don't do this\n",
        "#if 0\nit's not code\n#endif\n",
        "<<<<<<< HEAD\nint a;\n=======\nlong a;\n>>>>>>> theirs\n",
        "constexpr typeof_unqual(x) y = 1wb; [[reproducible]] _BitInt(7) z;\n#embed \"x\"\n",
        "#define OPEN \"/*\"\n",
        "char *unfinished = \"abc;\n",
    ];
    let rust_damage = [
        "fn broken( { let = ;\n",
        "<<<<<<< HEAD\n=======\n>>>>>>> x\n",
        "fn f() { let x = become try bikeshed y.await.use; }\n",
    ];
    let cases = c_damage
        .map(|damage| (damage, "c", TOTAL))
        .into_iter()
        .chain(rust_damage.map(|damage| (damage, "rs", LONGEST)));
    for (damage, extension, function) in cases {
        let broken = format!("{damage}{function}/* the end */\n");
        let report = Sandbox::with(&[
            (&format!("a.{extension}"), function),
            (&format!("b.{extension}"), &broken),
        ])
        .json("");
        let copy = &report["groups"][0]["copies"][0];
        assert_eq!(copy["distance"], 0, "{damage}");
        assert_eq!(copy["region"]["end"]["line"], damage.lines().count() + 10, "{damage}");
    }
}

fn tokens(name: &str, text: &str) -> Vec<String> {
    let report = Sandbox::with(&[(name, text)]).json(&format!("tokens {name}"));
    let describe = |token: &serde_json::Value| {
        format!("{} {}", token["class"].as_str().unwrap(), token["text"].as_str().unwrap())
    };
    items(&report["tokens"]).iter().map(describe).collect()
}

#[test]
fn awkward_literals_are_one_token_each() {
    let rust = [
        r###"string r#"a "quoted" // text"#"###,
        r#"string b"\"/*""#,
        r"string '\''",
        "string '\"'",
        "number 1_000u64",
        "number 0x_ff",
        "number 1.5e-3",
        "name r#type",
    ];
    let c = [
        r#"string "a\"b // c""#,
        r"string '\''",
        "string '\"'",
        r#"string L"wide""#,
        "number 1'000'000",
        "number 0x1p-3",
        "number .5f",
        "number 1e+5",
    ];
    for (name, shapes, cases) in [
        ("a.rs", ["fn f() { g(@, next); }", "m! { g(@, next); }"], rust),
        ("a.c", ["int v = g(@, next);", "#define V g(@, next);\n"], c),
    ] {
        for (shape, case) in shapes.iter().flat_map(|shape| cases.map(|case| (shape, case))) {
            let found = tokens(name, &shape.replace('@', case.split_once(' ').unwrap().1));
            assert!(
                found.windows(4).any(|four| four == ["static (", case, "static ,", "name next"]),
                "{case} in {shape}: {found:?}"
            );
        }
    }
    let lifetimes =
        tokens("a.rs", "fn f<'a>(x: &'a str, y: &'static str) { 'outer: loop { break 'outer } }");
    assert_eq!(
        lifetimes.iter().filter(|token| token.contains('\'')).collect::<Vec<_>>(),
        ["name 'a", "name 'a", "static 'static", "name 'outer", "name 'outer"]
    );
}

#[test]
fn the_same_text_gives_the_same_symbols_wherever_it_stands() {
    let c = "x = (size_t) y -1 >> sizeof(bool); if (p == NULL) return;";
    let rust =
        "let v: Vec<Vec<u8>> = self.default(&'a', union) as usize >> g(t.0.1, 2.floor(), 1e3);";
    for (name, code, shapes) in [
        ("a.c", c, ["void f(void) { @ }", "#define M @\n", ") ] @"]),
        ("a.rs", rust, ["fn f() { @ }", "m! { @ }", ") ] @"]),
    ] {
        let alone = tokens(name, code);
        for shape in shapes {
            assert!(
                tokens(name, &shape.replace('@', code))
                    .windows(alone.len())
                    .any(|window| window == alone),
                "{shape}"
            );
        }
    }
}

#[test]
fn tables_are_no_clones() {
    let table = |entry: &dyn Fn(usize) -> usize| {
        (0..50_000).map(|n| format!("{},\n", entry(n))).collect::<String>()
    };
    for entries in [table(&|n| n), table(&|_| 0)] {
        let (c, rust) = (
            format!("int table[] = {{\n{entries}}};\n"),
            format!("fn table(scale: usize) -> Vec<u32> {{\n[{entries}].into()\n}}\n"),
        );
        Sandbox::with(&[("a.c", &c), ("b.c", &c), ("a.rs", &rust), ("b.rs", &rust)])
            .run("")
            .expect(0);
    }
}

#[test]
fn repeats_are_one_group_and_overlap_nothing() {
    let one_statement =
        format!("void f(void) {{\n{}}}\n", "    total += step(i, 1);\n".repeat(10_000));
    let sandbox = Sandbox::with(&[("a.c", &one_statement)]);
    sandbox.run("").expect(0);
    let report = sandbox.json("--raw");
    for group in items(&report["groups"]) {
        let bytes =
            |region: &serde_json::Value| ["start", "end"].map(|end| region[end]["offset"].as_u64());
        let [start, end] = bytes(&group["reference"]);
        assert!(
            regions(group)[1..]
                .iter()
                .map(|copy| bytes(copy))
                .all(|copy| copy[0] >= end || copy[1] <= start)
        );
    }
    assert!((99.0..=100.0).contains(&report["summary"]["duplicated_percent"].as_f64().unwrap()));

    let report = Sandbox::with(&[("a.c", &TOTAL.repeat(1000))]).json("");
    assert_eq!(
        (&report["summary"]["groups"], &report["summary"]["copies"]),
        (&1.into(), &999.into())
    );
    assert_eq!(report["summary"]["duplicated_percent"], 100.0);
}

#[test]
fn two_thousand_copies_are_one_group() {
    let sandbox = Sandbox::new();
    (0..2000).for_each(|n| {
        sandbox.write(format!("f{n}.c"), renamed(TOTAL, &[("sum", &format!("sum{}", n / 2))]))
    });
    let report = sandbox.json("--no-cache");
    assert_eq!(
        items(&report["groups"]).iter().map(|group| regions(group).len()).collect::<Vec<_>>(),
        [2000]
    );
}

#[test]
fn overlapping_clones_count_each_line_once() {
    let sandbox = Sandbox::with(&[
        ("a.c", &[TOTAL, FIND].concat()),
        ("b.c", &[TOTAL, FIND].concat()),
        ("c.c", FIND),
        ("d.c", TOTAL),
    ]);
    let summary = &sandbox.json("--pairs")["summary"];
    assert_eq!(
        (&summary["duplicated_lines"], &summary["duplicated_percent"]),
        (&66.into(), &100.0.into())
    );
}

#[test]
fn deep_nesting_and_long_lines_are_scanned() {
    let nested =
        |open: &str, close: &str| format!("{}x{}", open.repeat(100_000), close.repeat(100_000));
    let sandbox = Sandbox::with(&[
        ("a.c", TOTAL),
        ("a.rs", LONGEST),
        ("deep.c", &format!("int v = {};\n{TOTAL}", nested("(\n", ")"))),
        ("deep.rs", &format!("fn f() {}\n{LONGEST}", nested("{\n", "}"))),
        (
            "line.c",
            &format!("int t[] = {{{}}}; {}", "1234567, ".repeat(300_000), TOTAL.replace('\n', " ")),
        ),
    ]);
    assert_eq!(skipped(&sandbox.json("")), ["line.c minified"]);
    assert_eq!(
        places(&sandbox.json("--include-generated")),
        ["a.rs:1-10 deep.rs:100002-100011", "a.c:1-10 deep.c:100002-100011 line.c:1-1"]
    );
}

#[test]
fn a_unicode_blank_ends_a_word() {
    let sandbox = Sandbox::with(&[("a.c", "int\u{a0}größe\u{2003}= 1;")]);
    let report = sandbox.json("tokens a.c");
    let texts: Vec<_> = report["tokens"].as_array().unwrap().iter().map(|t| &t["text"]).collect();
    assert_eq!(texts, ["int", "größe", "=", "1", ";"]);
}
