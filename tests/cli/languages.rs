//! One suite for every language. Each folder of tests/languages/ is a case; CONTRIBUTING.md says
//! what it holds.

mod particular;
mod plain;
mod templates;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use serde_json::Value;

use crate::samples::renamed;
use crate::sandbox::{Sandbox, items, places, regions, skipped};

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    #[serde(skip)]
    folder: PathBuf,
    language: String,
    extension: String,
    comment: String,
    /// What a file starts with before any code or comment.
    #[serde(default)]
    prefix: String,
    test_file: String,
    generated_file: Option<String>,
    shebang: Option<String>,
    /// A built-in type or value that the awkward fixture holds.
    static_word: String,
    /// Whether the awkward fixture uses the name `inner` inside a string.
    #[serde(default)]
    interpolates: bool,
    /// An import, with `{n}` for a number.
    import: String,
    /// A table's head, a row with `{n}` for a number, and its foot.
    table: [String; 3],
    /// Literals of the awkward fixture that are one token each.
    literals: Vec<String>,
}

/// The names that this build gives when it is asked for a language that it lacks.
static BUILT: LazyLock<Vec<String>> = LazyLock::new(|| {
    let message = Sandbox::new().run("tokens any --lang none").expect(2).stderr;
    let (_, names) = message.trim().split_once("this build has ").unwrap();
    names.split(", ").map(String::from).collect()
});

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/languages"));
    let read = |folder: PathBuf| {
        let case = toml::from_str(&fs::read_to_string(folder.join("case.toml")).unwrap());
        Case { folder, ..case.unwrap() }
    };
    let cases = folders.unwrap().map(|entry| read(entry.unwrap().path()));
    cases.filter(|case| BUILT.contains(&case.language)).collect()
});

/// Says which case it is at, for the output of a test that fails.
fn cases() -> impl Iterator<Item = &'static Case> {
    CASES.iter().inspect(|case| println!("case {}", case.folder.display()))
}

impl Case {
    fn file(&self, stem: &str) -> String {
        format!("{stem}.{}", self.extension)
    }

    fn fixture(&self, stem: &str) -> String {
        fs::read_to_string(self.folder.join(self.file(stem))).unwrap().replace("\r\n", "\n")
    }

    fn function(&self) -> String {
        self.fixture("function")
    }

    fn under_comment(&self, comment: &str) -> String {
        let code = &self.function()[self.prefix.len()..];
        format!("{}{} {comment}\n{code}", self.prefix, self.comment)
    }

    fn pair(&self, first: &str, second: &str) -> Sandbox {
        Sandbox::with(&[(&self.file("a"), first), (&self.file("b"), second)])
    }

    fn tokens(&self, code: &str) -> Vec<Value> {
        let listing = self.pair(code, "").json(&format!("tokens {}", self.file("a")));
        assert_eq!(listing["language"], *self.language);
        items(&listing["tokens"]).to_vec()
    }

    /// The bytes from the line that says FIRST to the comment that says LAST, without layout.
    fn marked_bytes(&self, code: &str) -> std::ops::Range<usize> {
        let before = |word| &code[..code.find(&format!("{} {word}", self.comment)).unwrap()];
        let first_line = before("FIRST").rsplit('\n').next().unwrap();
        before("FIRST").len() - first_line.trim_start().len()
            ..before("LAST").trim_end().trim_end_matches(';').len()
    }
}

fn bytes(region_or_token: &Value) -> std::ops::Range<usize> {
    let offset = |end: &str| region_or_token[end]["offset"].as_u64().unwrap() as usize;
    offset("start")..offset("end")
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[track_caller]
fn token<'a>(tokens: &'a [Value], spelling: &str) -> &'a Value {
    let found =
        tokens.iter().find(|token| text(&token["text"]).trim_start_matches('$') == spelling);
    found.unwrap_or_else(|| panic!("no token {spelling}"))
}

#[track_caller]
fn only_group(sandbox: &Sandbox) -> Value {
    let report = sandbox.json("");
    assert_eq!(places(&report).len(), 1, "{:?}", places(&report));
    report["groups"][0].clone()
}

fn group_count(sandbox: &Sandbox, arguments: &str) -> usize {
    places(&sandbox.json(arguments)).len()
}

#[test]
fn every_language_has_a_case() {
    for name in BUILT.iter() {
        assert!(
            plain::has_sample(name) || cases().any(|case| case.language == *name),
            "{name} has no fixtures"
        );
    }
}

#[test]
fn a_renamed_copy_with_two_edits_is_found_whole_with_its_bijection() {
    let renames = [("items", "rows"), ("sum", "amount"), ("total", "grand_total")];
    for case in cases() {
        let original = case.function();
        let copy = renamed(&original, &renames).replace("> 0", "< 0").replace("e * ", "e / ");
        let group = only_group(&case.pair(&original, &copy));
        assert_eq!(group["language"], *case.language);
        let found: Vec<_> = regions(&group).into_iter().map(bytes).collect();
        assert_eq!(found, [case.marked_bytes(&original), case.marked_bytes(&copy)]);

        let copy = &group["copies"][0];
        let mut bijection: Vec<_> = items(&copy["bijection"])
            .iter()
            .map(|pair| ["from", "to"].map(|side| text(&pair[side]).trim_start_matches('$')).into())
            .collect::<Vec<(&str, &str)>>();
        bijection.sort();
        assert_eq!(bijection, renames);
        let edits = items(&copy["mismatches"]).iter().map(|edit| text(&edit["copy"]["text"]));
        assert_eq!(edits.collect::<Vec<_>>(), ["<", "/"]);
    }
}

#[test]
fn a_definition_runs_from_its_first_modifier_to_its_end_and_a_class_is_none() {
    for case in cases() {
        let code = case.function();
        let tokens = case.tokens(&code);
        let marked = |mark: &str| -> Vec<_> {
            let has_mark = |token: &&Value| items(&token["marks"]).iter().any(|one| one == mark);
            tokens.iter().filter(has_mark).map(bytes).collect()
        };
        let (starts, ends) = (marked("definition-start"), marked("definition-end"));
        assert_eq!((starts.len(), ends.len()), (1, 1));
        assert_eq!(starts[0].start..ends[0].end, case.marked_bytes(&code));
        assert_eq!(token(&tokens, "total")["role"], "declaration");
        assert_eq!(token(&tokens, "price")["role"], "logic");
    }
}

#[test]
fn licences_imports_and_tables_are_no_clones() {
    let repeat = |line: &str| -> String {
        (0..40).map(|number| line.replace("{n}", &number.to_string()) + "\n").collect()
    };
    for case in cases() {
        let licence =
            repeat(&format!("{} Clause {{n}}: if (you.copy(it)) keep[this];", case.comment));
        let [head, row, foot] = &case.table;
        let table = format!("{head}\n{}{foot}\n", repeat(row));
        for (code, word, role) in [(repeat(&case.import), "", "import"), (table, "scale", "data")] {
            let code = format!("{}{licence}{code}", case.prefix);
            let sandbox = case.pair(&code, &code);
            assert_eq!(group_count(&sandbox, ""), 0);
            assert!(group_count(&sandbox, "--raw") > 0);
            for token in case.tokens(&code).iter().filter(|t| text(&t["text"]).contains(word)) {
                assert_eq!(token["role"], role, "{token}");
            }
        }
    }
}

/// Every comment of the awkward fixtures says REMARK, and no code does.
#[test]
fn all_but_comments_and_layout_is_in_exactly_one_token() {
    for case in cases() {
        let code = case.fixture("awkward");
        let tokens = case.tokens(&code);
        let mut read = 0;
        for token in tokens.iter().map(bytes).chain(std::iter::once(code.len()..code.len())) {
            assert!(!code[token.clone()].contains("REMARK"), "{}", &code[token]);
            for line in code[read..token.start].lines().map(str::trim) {
                let is_layout = ["\\", "=begin", "=end"].contains(&line)
                    || line.chars().all(|sign| ",;(){} ".contains(sign));
                assert!(is_layout || line.contains("REMARK"), "lost: {line}");
            }
            read = token.end;
        }
    }
}

#[test]
fn awkward_syntax_swallows_nothing() {
    for case in cases() {
        let tokens = case.tokens(&case.fixture("awkward"));
        for literal in &case.literals {
            let class = text(&token(&tokens, literal)["class"]);
            assert!(["string", "number"].contains(&class), "{literal} is {class}");
        }
        assert_eq!(token(&tokens, &case.static_word)["class"], "static");
        assert_eq!(token(&tokens, "last")["role"], "declaration");
        assert_eq!(token(&tokens, "sentinel")["role"], "logic");
        assert_eq!(token(&tokens, "sentinel")["class"], "name");
    }
}

#[test]
fn code_inside_a_string_is_code() {
    for case in cases().filter(|case| case.interpolates) {
        assert_eq!(token(&case.tokens(&case.fixture("awkward")), "inner")["class"], "name");
    }
}

#[test]
fn comments_suppress_code_until_they_are_undone() {
    for case in cases() {
        let suppressed = case.under_comment("clonefind: off");
        assert_eq!(group_count(&case.pair(&case.function(), &suppressed), ""), 0);

        let around = format!("clonefind: off\n{} clonefind: on", case.comment);
        let code = format!("{}{} clonefind: off\n", case.under_comment(&around), case.comment);
        let group = only_group(&case.pair(&case.function(), &code));
        assert_eq!(bytes(&group["copies"][0]["region"]), case.marked_bytes(&code));
    }
}

#[test]
fn test_files_are_skipped_on_request() {
    for case in cases() {
        let code = case.function();
        let sandbox = Sandbox::with(&[(&case.file("latest"), &code), (&case.test_file, &code)]);
        assert_eq!(group_count(&sandbox, ""), 1);
        assert_eq!(skipped(&sandbox.json("--skip-tests")), [format!("{} test", case.test_file)]);
    }
}

#[test]
fn generated_files_are_known_by_header_or_name() {
    for case in cases() {
        let prose = case.under_comment("Adds up the lines that the till generated.");
        let sandbox =
            case.pair(&prose, &case.under_comment("Code generated by till. DO NOT EDIT."));
        let mut expected = vec![case.file("b") + " generated"];
        if let Some(name) = &case.generated_file {
            sandbox.write(name, case.function());
            expected.push(format!("{name} generated"));
        }
        let mut found = skipped(&sandbox.json(""));
        found.sort();
        expected.sort();
        assert_eq!(found, expected);
        assert_eq!(group_count(&sandbox, "--include-generated"), 1);
    }
}

#[test]
fn a_script_is_known_by_its_shebang() {
    for (case, shebang) in cases().filter_map(|case| Some((case, case.shebang.as_ref()?))) {
        let script = format!("{shebang}\n{}", case.function());
        let sandbox = Sandbox::with(&[("bin/run", &script), (&case.file("a"), &case.function())]);
        assert_eq!(only_group(&sandbox)["copies"][0]["distance"], 0);
    }
}

#[test]
fn other_extensions_are_counted_unless_the_config_maps_them() {
    for case in cases() {
        let code = case.function();
        let sandbox = Sandbox::with(&[(&case.file("a"), &code), ("b.vala", &code), ("c.nix", "")]);
        let unsupported = || sandbox.json("")["summary"]["unsupported"].to_string();
        assert_eq!(unsupported(), r#"{"nix":1,"vala":1}"#);
        sandbox.write("clonefind.toml", format!("[extensions]\nvala = '{}'", case.extension));
        assert_eq!(unsupported(), r#"{"nix":1}"#);
        assert_eq!(only_group(&sandbox)["copies"][0]["distance"], 0);
    }
}

#[test]
fn only_languages_of_one_family_are_compared() {
    let families = [&["c", "cpp"][..], &["js", "ts", "tsx"]];
    for case in cases() {
        let code = case.function();
        let sandbox = Sandbox::new();
        CASES.iter().for_each(|other| sandbox.write(other.file("a"), &code));
        let family_of = |extension| families.iter().position(|family| family.contains(&extension));
        let report = sandbox.json("--raw");
        for group in items(&report["groups"]) {
            let paths = regions(group).into_iter().map(|region| text(&region["path"]));
            let extensions: Vec<&str> = paths.map(|path| &path["a.".len()..]).collect();
            let family = family_of(extensions[0]);
            assert!(
                family.is_some() && extensions.iter().all(|e| family_of(e) == family),
                "{group}"
            );
        }
    }
}

#[test]
fn a_family_reads_the_same_text_alike() {
    let case = |extension| CASES.iter().find(|case| case.extension == extension);
    for (from, to) in [("c", "cpp"), ("js", "ts"), ("js", "tsx")] {
        let (Some(from), Some(to)) = (case(from), case(to)) else { continue };
        let code = from.function();
        let group = only_group(&Sandbox::with(&[(&from.file("a"), &code), (&to.file("b"), &code)]));
        assert_eq!(group["copies"][0]["distance"], 0);
        assert_eq!(bytes(&group["copies"][0]["region"]), from.marked_bytes(&code));

        // JSX is no TypeScript, and C++ reserves `this`.
        let awkward = from.fixture("awkward").replace("this can", "it can");
        let shared = awkward.lines().filter(|line| to.extension != "ts" || !line.contains("<p "));
        let shared = shared.collect::<Vec<_>>().join("\n");
        let symbols = |case: &Case| -> Vec<_> {
            case.tokens(&shared).iter().map(|t| (t["class"].clone(), t["text"].clone())).collect()
        };
        assert_eq!(symbols(from), symbols(to));
    }
}
