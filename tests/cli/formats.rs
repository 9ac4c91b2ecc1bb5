//! What each reader needs that its schema does not check.

use std::collections::BTreeSet;

use clonefind::report::{Format, Report};
use serde_json::{Value, json};

use crate::readers::*;
use crate::samples::{FIND, TOTAL, renamed_total};
use crate::sandbox::{Sandbox, items};

#[test]
fn each_copy_gets_an_alert_with_its_differences_and_paths_from_the_repository_root() {
    let sandbox = three_copies();
    for format in ALERT_FORMATS {
        let alerts = alerts(format, &sandbox.run_in("src", &format!("--format {format}")).stdout);
        assert_eq!(alert_places(&alerts), ["src/b.c:1-10", "src/c.c:1-10"], "{format}");
        for fact in
            ["src/a.c:1-10", "`items` → `rows`", "`<` for `<=`", "src/b.c:5", "src/c.c:1-10"]
        {
            assert!(alerts[0].message.contains(fact), "{format}: {}", alerts[0].message);
        }
    }
    for format in ["markdown", "cpd-xml"] {
        let run = sandbox.run_in("src", &format!("--format {format}"));
        run.prints("`src/b.c:1-10`: Renamed copy of `src/a.c:1-10`").prints("`items` → `rows`");
    }
}

#[test]
fn alerts_stand_on_the_new_copy_only() {
    let sandbox = Sandbox::repository(&[("m.c", TOTAL), ("n.c", TOTAL)]);
    sandbox.write("a.c", renamed_total());
    sandbox.git("add a.c");
    for mode in ["--staged", "--since HEAD"] {
        for format in ALERT_FORMATS {
            let alerts = sandbox.alerts(format, mode);
            assert_eq!(alert_places(&alerts), ["a.c:1-10"], "{format} {mode}");
            assert!(alerts[0].message.starts_with("New renamed copy of"));
        }
        let xml = sandbox.run(&format!("{mode} --format cpd-xml")).stdout;
        let xml = roxmltree::Document::parse(&xml).unwrap();
        let first = elements(&xml, "duplication")[0].first_element_child().unwrap();
        assert_eq!(first.attribute("path"), Some("a.c"));
        assert_eq!(elements(&xml, "codefragment")[0].text(), Some(renamed_total().trim_end()));
    }
}

#[test]
fn a_new_reference_is_told_as_a_copy_of_old_code() {
    // The old file does not match the second new one, so it cannot be their reference.
    let one = TOTAL.replace("<= 0", "< 0").replace("+=", "-=");
    let other = TOTAL.replace("price *", "price /").replace("i++", "i--");
    let sandbox = Sandbox::repository(&[("m.c", &one)]);
    sandbox.write("a.c", renamed_total());
    sandbox.write("n.c", other);
    sandbox.git("add a.c n.c");
    assert_eq!(sandbox.json("--staged")["groups"][0]["reference"]["new"], true);
    let alerts = sandbox.alerts("gitlab", "--staged");
    assert_eq!(alert_places(&alerts), ["a.c:1-10", "n.c:1-10"]);
    for fact in ["copy of `m.c:1-10`", "`items` → `rows`", "`<=` for `<` at `a.c:5`", "`n.c:1-10`"]
    {
        assert!(alerts[0].message.contains(fact), "{}", alerts[0].message);
    }
}

#[test]
fn suspects_come_after_the_clones() {
    let sandbox = three_copies();
    sandbox.write("z.c", WITH_SUSPECT);
    for format in ALERT_FORMATS {
        let first = sandbox.alerts(format, "").pop().unwrap();
        assert_eq!(first.place, "z.c:8-8", "{format}");
        assert!(first.message.starts_with("`width`") && first.message.contains("`height`"));
    }
    sandbox
        .run("--format github")
        .prints("::warning file=z.c,line=8,endLine=8,col=27,endColumn=32,");
    sandbox.run("--format markdown").prints("### Suspects\n\n- `z.c:8`: `width`");
    let xml = sandbox.run("--format cpd-xml").prints("<!-- `z.c:8`: `width`");
    assert!(xml.stderr.contains("1 suspect only in comments"));
}

#[test]
fn gaps_are_told() {
    let sandbox = with_gap();
    for format in ALERT_FORMATS.iter().chain(&["markdown", "cpd-xml"]) {
        let run = sandbox.run(&format!("{GAP_FLAGS} --format {format}"));
        run.prints("1 gap").prints("5 tokens only in the copy at ");
    }
}

#[test]
fn columns_are_in_each_readers_unit_whatever_the_encoding() {
    let code = format!("/*é😀*/{}", TOTAL.replace("\n}\n", "\n/*é😀*/}\n"));
    let utf16: Vec<u8> =
        format!("\u{feff}{code}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let with_mark = format!("\u{feff}{}", code.replace('\n', "\r\n"));
    for stored in
        [code.as_bytes(), with_mark.as_bytes(), &utf16, code.replace('\n', "\r").as_bytes()]
    {
        let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
        sandbox.write("b.c", stored);

        let run = &sandbox.run("--format sarif").json()["runs"][0];
        assert_eq!(run["columnKind"], "unicodeCodePoints");
        let region = json!({ "startLine": 1, "startColumn": 7, "endLine": 10, "endColumn": 8 });
        assert_eq!(run["results"][0]["locations"][0]["physicalLocation"]["region"], region);
        let range =
            json!({ "start": { "line": 1, "column": 11 }, "end": { "line": 10, "column": 12 } });
        assert_eq!(
            sandbox.run("--format rdjson").json()["diagnostics"][0]["location"]["range"],
            range
        );
        sandbox
            .run("--format cpd-xml")
            .prints(r#""b.c" line="1" endline="10" column="8" endcolumn="9""#);
        sandbox.run("--format github").prints("file=b.c,line=1,endLine=10,title=");
    }
}

#[test]
fn fingerprints_differ_between_equal_copies_and_survive_moved_lines() {
    let twice = format!("{TOTAL}\n{FIND}\n{TOTAL}");
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", &twice), ("c.c", TOTAL)]);
    let fingerprints = |format| -> BTreeSet<String> {
        sandbox.alerts(format, "").into_iter().map(|alert| alert.fingerprint.unwrap()).collect()
    };
    let before = ["sarif", "gitlab"].map(fingerprints);
    assert_eq!(before.each_ref().map(BTreeSet::len), [3, 3]);
    sandbox.write("b.c", format!("int unrelated;\n\n{twice}"));
    assert_eq!(["sarif", "gitlab"].map(fingerprints), before);
}

#[test]
fn sarif_has_all_that_github_demands() {
    let log = three_copies().run("--format sarif").json();
    assert!(text(&log["$schema"]).ends_with("sarif-2.1.0.json") && log["version"] == "2.1.0");
    let rules = items(&log["runs"][0]["tool"]["driver"]["rules"]);
    for part in ["shortDescription", "fullDescription", "help"] {
        assert!(rules.iter().all(|rule| (1..=1024).contains(&text(&rule[part]["text"]).len())));
    }
    let result = &log["runs"][0]["results"][0];
    assert!(rules.iter().any(|rule| rule["id"] == result["ruleId"]));
    assert_eq!(items(&result["locations"]).len(), 1);
    assert!(text(&result["partialFingerprints"]["primaryLocationLineHash"]).ends_with(":1"));
    let links = ["[src/a.c:1-10](1)", "[src/b.c:5](2)", "[src/c.c:1-10](3)"];
    assert_eq!(items(&result["relatedLocations"]).len(), links.len());
    for (related, link) in items(&result["relatedLocations"]).iter().zip(links) {
        assert!(text(&result["message"]["text"]).contains(link));
        assert!(link.contains(text(&related["physicalLocation"]["artifactLocation"]["uri"])));
        assert!(link.ends_with(&format!("({})", related["id"])));
    }
}

#[test]
fn gitlab_items_have_all_that_its_parser_demands() {
    for item in items(&three_copies().run("--format gitlab").json()) {
        assert_eq!([&item["check_name"], &item["severity"]], ["duplicate-code", "major"]);
        assert!(item["location"]["lines"]["begin"].is_u64() && item["fingerprint"].is_string());
    }
}

#[test]
fn cpd_counts_tokens_across_files_and_lists_failures() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL), ("c.c", "\0\0\0\0")]);
    let tokens = sandbox.json("")["groups"][0]["reference"]["tokens"].as_u64().unwrap();
    sandbox
        .run("--format cpd-xml")
        .prints(&format!(r#"<file path="b.c" totalNumberOfTokens="{tokens}"/>"#))
        .prints(&format!(r#"<duplication lines="10" tokens="{tokens}">"#))
        .prints(&format!(r#"begintoken="{tokens}" endtoken="{}""#, 2 * tokens - 1))
        .prints(r#"<error filename="c.c" msg="skipped: binary"/>"#);
}

#[test]
fn a_clean_tree_gives_reports_without_alerts() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL)]);
    for format in ALERT_FORMATS {
        assert!(
            alerts(format, &sandbox.run(&format!("--format {format}")).expect(0).stdout).is_empty()
        );
    }
    sandbox.run("--format markdown").expect(0).prints("No clones in 1 file.");
}

#[test]
fn one_scan_writes_the_same_bytes_as_many_whatever_the_threads() {
    let sandbox = three_copies();
    let also = ALL_FORMATS.map(|format| format!("--also {format}=report.{format}"));
    sandbox.write("clonefind.toml", "exclude = ['report.*']");
    sandbox.run(&format!("-j 1 --no-cache {}", also.join(" "))).expect(1);
    for format in ALL_FORMATS {
        let alone = sandbox.run(&format!("-j 3 --format {format}")).stdout;
        assert!(alone == sandbox.read(&format!("report.{format}")), "{format} differs");
        assert!(
            !alone.contains(sandbox.path("").to_str().unwrap()),
            "{format} has an absolute path"
        );
    }
}

/// Through the library, so that files can change between the scan and its report.
fn scanned(sandbox: &Sandbox) -> Report {
    let mut options = clonefind::Options::default();
    options.selection.paths = vec![sandbox.path("")];
    clonefind::scan(&options).unwrap()
}

#[test]
fn a_file_that_changed_after_the_scan_loses_its_code_and_columns() {
    for replacement in [None, Some("é".into()), Some(format!("\n{TOTAL}"))] {
        let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL)]);
        let report = scanned(&sandbox);
        for file in ["a.c", "b.c"] {
            std::fs::remove_file(sandbox.path(file)).unwrap();
            replacement.iter().for_each(|text: &String| sandbox.write(file, text));
        }
        let written = |format, has_note: bool| {
            let mut bytes = Vec::new();
            let notes = report.write(format, &mut bytes).unwrap();
            assert_eq!(notes.concat().contains("2 files that changed"), has_note, "{notes:?}");
            String::from_utf8(bytes).unwrap()
        };
        assert!(written(Format::CpdXml, true).contains("<![CDATA[]]>"));
        assert!(written(Format::Html, true).contains("2 files that changed during the run"));
        assert!(!written(Format::Sarif, false).contains("primaryLocationLineHash"));
        let rdjson: Value = serde_json::from_str(&written(Format::Rdjson, true)).unwrap();
        assert_eq!(rdjson["diagnostics"][0]["location"]["range"]["start"], json!({ "line": 1 }));
    }
}

#[test]
fn an_edit_that_moves_nothing_is_noticed_too() {
    let sandbox = Sandbox::with(&[("a.c", TOTAL), ("b.c", TOTAL)]);
    let report = scanned(&sandbox);
    sandbox.write("b.c", TOTAL.replace("<= 0", ">= 0"));
    let notes = report.write(Format::Html, &mut Vec::new()).unwrap();
    assert_eq!(notes, ["left out the code of 1 file that changed during the run, such as b.c"]);
}
