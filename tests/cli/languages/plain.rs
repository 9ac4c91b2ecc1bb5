//! The languages without a parser: the samples of tests/plain-languages.txt, and how files are chosen.

use super::*;
use crate::samples::TOTAL;

const FLAGS: &str = "--languages all --min-len 25";

struct Sample {
    language: &'static str,
    extension: &'static str,
    code: String,
}

fn samples() -> impl Iterator<Item = Sample> {
    include_str!("../../plain-languages.txt").split("\n=== ").skip(1).map(|part| {
        let (head, code) = part.split_once('\n').unwrap();
        let (language, extension) = head.split_once(' ').unwrap();
        println!("sample {head}");
        Sample { language, extension, code: format!("{code}\n") }
    })
}

pub fn has_sample(language: &str) -> bool {
    ["html", "markdown"].contains(&language) || samples().any(|sample| sample.language == language)
}

fn code_of(language: &str) -> String {
    samples().find(|sample| sample.language == language).unwrap().code
}

impl Sample {
    fn line_of(&self, word: &str) -> u64 {
        1 + self.code.lines().position(|line| line.contains(word)).unwrap() as u64
    }

    fn beside(&self, copy: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::with(&[(&format!("a.{}", self.extension), &self.code)]);
        sandbox.write(format!("b.{}", self.extension), copy);
        sandbox
    }
}

#[test]
fn comments_strings_and_the_function_are_where_the_sample_says() {
    for sample in samples() {
        let listing = sample.beside("").json(&format!("tokens a.{}", sample.extension));
        assert_eq!(listing["language"], sample.language);
        let (mut read, mut texts, mut bounds) = (0, 0, Vec::new());
        for token in items(&listing["tokens"]) {
            let (own, skipped) =
                (&sample.code[bytes(token)], &sample.code[read..bytes(token).start]);
            assert!(
                !own.contains("REMARK")
                    && (skipped.contains("REMARK")
                        || skipped.trim_matches([' ', '\t', '\n', ',', '$', '=', '"']).is_empty()),
                "{skipped}{own}"
            );
            // In a style sheet, a property's value is static.
            let is_string = token["class"] == "string" || own.starts_with(['"', 'u']);
            texts += if is_string { own.matches("TEXT").count() } else { 0 };
            let marks =
                items(&token["marks"]).iter().filter(|mark| text(mark).starts_with("definition"));
            bounds.extend(marks.map(|_| token["start"]["line"].as_u64().unwrap()));
            read = bytes(token).end;
        }
        assert_eq!(texts, sample.code.matches("TEXT").count());
        let has_none =
            sample.code.contains("<ul") || ["yaml", "dockerfile"].contains(&sample.language);
        assert!(
            has_none || bounds.ends_with(&[sample.line_of("FIRST"), sample.line_of("LAST")]),
            "{bounds:?}"
        );
    }
}

#[test]
fn a_renamed_copy_is_found_in_any_encoding_and_can_be_suppressed() {
    for sample in samples() {
        let copy = renamed(
            &sample.code,
            &[("sum", "amount"), ("items", "rows"), ("Sum", "Amount"), ("Items", "Rows")],
        );
        let report = sample.beside(&copy).json(FLAGS);
        let group = &report["groups"][0];
        assert_eq!(
            (&group["copies"][0]["distance"], items(&group["copies"][0]["bijection"]).len()),
            (&0.into(), 2)
        );
        assert!(group["reference"]["end"]["line"].as_u64() >= Some(sample.line_of("LAST")));

        let windows = format!("\u{feff}{}", copy.replace('\n', "\r\n"));
        let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
        assert_eq!(places(&sample.beside(utf16).json(FLAGS)), places(&report));
        let suppressed = copy.replace("REMARK FIRST", "clonefind: off");
        let rest = sample.beside(suppressed).json(FLAGS);
        assert_ne!(places(&rest), places(&report));
    }
}

#[test]
fn deep_nesting_and_unclosed_forms_are_read_to_the_end() {
    let sandbox = Sandbox::new();
    for sample in samples() {
        let openers =
            ["(", "do\nif ", "--[[ /* (* {- #= <<A ", "\"${ #{ $( '", "<a {{ <b c=\"{% <!-- </i"];
        sandbox.write(
            format!("{}.{}", sample.language, sample.extension),
            sample.code + &openers.map(|opener| format!("{opener}\n").repeat(3000)).concat(),
        );
    }
    let report = sandbox.json("--languages all --include-generated");
    assert_eq!(
        (&report["summary"]["files"], skipped(&report)),
        (&samples().count().into(), vec![])
    );
}

#[test]
fn a_shared_extension_is_settled_by_content_or_left_alone() {
    let sandbox = Sandbox::with(&[
        ("a.c", TOTAL),
        ("mercury.m", ":- module cart.\n% A comment.\n:- interface.\n"),
        ("coq.v", "Require Import List.\nTheorem same : forall n : nat, n = n.\n"),
        ("prolog.pl", "% A comment.\nparent(X, Y) :- child(Y, X).\n"),
        ("both.m", "#import <a.h>\n/*\nfunction y = f(x)\n*/\n"),
        ("free.F", "subroutine a\ncall b\nend\n"),
        ("shop.pkb", "BEGIN NULL; END;\n"),
    ]);
    assert_eq!(sandbox.json("")["summary"]["unsupported"].to_string(), r#"{"m":1,"pl":1,"v":1}"#);
    assert_eq!(sandbox.json("tokens both.m")["language"], "objective-c");
    assert_eq!(sandbox.json("tokens shop.pkb")["language"], "sql");
    sandbox.run("tokens free.F").prints("call");
}

#[test]
fn letter_case_counts_only_where_the_language_says_so() {
    let distance = |language: &str, extension: &str| {
        let code = code_of(language);
        let shouted =
            code.replace("sum", "SUM").replace("return", "RETURN").replace("SELECT", "select");
        let sandbox = Sandbox::with(&[
            (&format!("a.{extension}"), &code),
            (&format!("b.{extension}"), &shouted),
        ]);
        let copy = &sandbox.json(FLAGS)["groups"][0]["copies"][0];
        items(&copy["bijection"]).len()
    };
    assert_eq!((distance("sql", "sql"), distance("lua", "lua")), (0, 1));
}

#[test]
fn optional_languages_are_counted_until_they_are_asked_for() {
    let (css, lua) = (code_of("css"), code_of("lua"));
    let sandbox = Sandbox::with(&[
        ("a.css", &css),
        ("b.css", &css),
        (
            "other.css",
            &css.replace("margin", "top")
                .replace("flex", "grid")
                .replace("auto", "0")
                .replace("solid", "none"),
        ),
        ("a.lua", &lua),
        ("guide.md", &format!("Don't.\n\n```lua\n{lua}```\n")),
        ("page.html", "<p>It's</p><script>run()</script>\n"),
    ]);
    sandbox.run("").expect(0).prints("--languages");
    assert_eq!(sandbox.json("")["summary"]["optional"].to_string(), r#"{"css":3,"html":1,"md":1}"#);
    assert_eq!(places(&sandbox.json("--languages css")), ["a.css:2-5 b.css:2-5"]);
    assert_eq!(places(&sandbox.json("--languages lua,markdown")), ["a.lua:2-10 guide.md:5-13"]);
    sandbox.run("--languages cobol").fails_with("unknown language `cobol`");
}

#[test]
fn what_has_a_meaning_is_a_symbol_and_layout_is_none() {
    for (extension, one, other, is_same) in [
        ("cmake", "set(a ${Foo})", "set(a ${FOO})", false),
        ("cmake", "set(a ${Foo})", "SET(a ${Foo})", true),
        ("sql", r#"SELECT "Id""#, r#"SELECT "id""#, false),
        ("pas", "{$IFDEF A} a;", "{$IFNDEF A} a;", false),
        ("hs", "a = (b,)", "a = (b)", false),
        ("jl", "a = (b,)", "a = (b)", false),
        ("jl", "a = [b -c]", "a = [b - c]", false),
        ("jl", "a = f(\n b,\n [c,\n -d],\n)", "a = f(b, [c, -d])", true),
        ("R", "a <- b\n-c", "a <- b -c", false),
        ("nim", "if a:\n  b()\nc()", "if a:\n  b()\n  c()", false),
        ("hs", "a = do\n b $ do\n  c\n d", "a = do\n b $ do\n  c\n  d", false),
        ("hs", "a = do\n b $ do\n  c\n d", "a = do\n    b $ do\n        c\n    d", true),
        ("fsx", "if a then\n  b ()\nc ()", "if a then\n  b ()\n  c ()", false),
        ("fsx", "if a then\n  b ()\nc ()", "  if a then\n      b ()\n  c ()", true),
        ("lua", "a = {b, c,}", "a = {b, c}", true),
    ] {
        let symbols = |code: &str| {
            let name = format!("a.{extension}");
            let listing = Sandbox::with(&[(&name, code)]).json(&format!("tokens {name}"));
            let symbol = |token: &Value| token.get("symbol").unwrap_or(&token["text"]).clone();
            Vec::from_iter(items(&listing["tokens"]).iter().map(symbol))
        };
        assert_eq!(symbols(one) == symbols(other), is_same, "{one}");
    }
}

#[test]
fn logic_is_never_taken_for_a_signature_a_declaration_or_an_import() {
    for (extension, code) in [
        ("jl", "half(x) = sought(x) / 2"),
        ("ex", "def half(x), do: sought(x) / 2"),
        ("pm", "use overload '+' => sub { sought(@_) };"),
        ("sql", "DROP TABLE a\nUPDATE b SET c = sought WHERE d = 1"),
        ("sql", "CREATE PROCEDURE a AS\nDELETE FROM sought"),
        ("v", "module a;\nalways @(posedge b)\n  if (c) d <= sought;"),
        ("tf", "output \"a\" {\n  value = [for b in sought : b.c]\n}"),
        ("php", "<?php require a(function () { return sought(); });"),
        ("rb", "require File.join(a.map { |b| sought(b) })"),
        ("f90", "if (sought) allocate(real :: a(2))"),
    ] {
        let name = format!("a.{extension}");
        let listing = Sandbox::with(&[(&name, code)]).json(&format!("tokens {name}"));
        let token = items(&listing["tokens"]).iter().find(|token| token["text"] == "sought");
        assert_eq!(token.unwrap()["role"], "logic", "{code}");
    }
}

#[test]
fn stray_quotes_on_two_lines_hide_no_code_between_them() {
    for sample in samples() {
        for quote in ['\'', '"'] {
            let stray = format!("It{quote}s here\n");
            let code = &sample.code;
            let from = code[..code.find("FIRST").unwrap()].rfind('\n').map_or(0, |at| at + 1);
            let to = code.find("LAST").map(|at| at + code[at..].find('\n').unwrap() + 1).unwrap();
            let copy = [&code[..from], &stray, &code[from..to], &stray].concat();
            assert!(!places(&sample.beside(copy).json(FLAGS)).is_empty(), "{quote}");
        }
    }
}

#[test]
fn a_file_of_much_text_and_few_tokens_is_counted_as_not_read() {
    let page = format!("<?php echo 1; ?>\n{}", "<p>Some text.</p>\n".repeat(99));
    let licence = format!("{}int a;\n", "// Some text.\n".repeat(99));
    let sandbox = Sandbox::repository(&[("a.c", &licence), ("b.php", &page)]);
    for flags in ["", "", "--staged"] {
        assert_eq!(skipped(&sandbox.json(flags)), ["b.php mostly-text"]);
    }
}

const OWN: &str = "name = 'recipe'\n[files]\nextensions = ['recipe']\n[text]\nline_comments = ['--']\nkeywords = 'local function'\n";

#[test]
fn a_users_language_is_read_and_read_again_when_its_file_changes() {
    let code = code_of("lua");
    let sandbox = Sandbox::repository(&[
        ("clonefind.toml", "grammar = ['tools/recipe.toml']"),
        ("tools/recipe.toml", OWN),
        ("src/a.recipe", &code),
        ("src/b.recipe", &code.replace("sum", "amount")),
    ]);
    let group = || sandbox.run_in("src", "--format json").json()["groups"][0].clone();
    assert_eq!(
        (&group()["language"], &group()["copies"][0]["bijection"][0]["to"]),
        (&"recipe".into(), &"amount".into())
    );
    sandbox.write("tools/recipe.toml", OWN.replace("local", "local sum amount"));
    assert!(!group().to_string().contains(r#""to":"amount""#));
}

#[test]
fn a_mistake_in_a_users_language_is_an_error_with_its_line() {
    for (text, message) in [
        (format!("{OWN}keyword = 'a'"), "line 7: unknown field `keyword`"),
        (format!("{OWN}[structure]\ndefinition = '(a'"), "line 8: regex parse error"),
        (format!("{OWN}forms = [{{ open = '' }}]"), "line 7: `open` cannot be empty"),
        (OWN.replace("'recipe'\n", "'lua'\n"), "line 1: `name`"),
        (OWN.replace("['recipe']", "['.recipe']"), "line 3: write an extension without"),
    ] {
        Sandbox::with(&[("own.toml", &text), ("a.c", TOTAL)])
            .run("--grammar own.toml")
            .fails_with(message);
    }
}

#[test]
fn a_baseline_from_before_a_language_fails_only_on_its_new_code() {
    let code = code_of("lua");
    let sandbox = Sandbox::repository(&[("a.c", TOTAL), ("a.lua", &code), ("b.lua", &code)]);
    sandbox.run("--languages c --write-baseline old").expect(0);
    sandbox.run("--baseline old").expect(0).warns("run with --write-baseline old");
    sandbox.commit();
    assert_eq!(sandbox.run("--baseline old").expect(0).stderr, "");
    sandbox.write("c.lua", &code);
    sandbox.run("--baseline old --fail-len 40").expect(1).prints("c.lua");
}
