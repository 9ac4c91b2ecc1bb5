//! Source text and file names stay text in every format.

#![cfg(unix)]

use crate::readers::*;

#[test]
fn no_format_holds_anything_that_a_terminal_or_a_ci_runner_obeys() {
    let sandbox = hostile();
    for format in ALL_FORMATS {
        let run = sandbox.run(&format!("--show-code --format {format}")).expect(1);
        for line in run.stdout.lines().chain(run.stderr.lines()) {
            let is_ours = format == "github" && line.contains(",title=");
            assert!(is_ours || !line.trim_start().starts_with("::"), "{format}: {line}");
            assert!(!line.contains("##["), "{format}: {line}");
            assert!(!line.contains(['\u{1b}', '\u{85}', '\u{202e}', '\r']), "{format}: {line:?}");
        }
    }
}

#[test]
fn paths_read_back_as_they_are() {
    let sandbox = hostile();
    let wanted = format!("z/{HOSTILE_NAME}:1-12");
    for format in ["gitlab", "rdjson"] {
        let alerts = sandbox.alerts(format, "");
        assert!(alert_places(&alerts).contains(&wanted.as_str()), "{alerts:?}");
        assert!(alert_places(&alerts).contains(&r"latin\xe9.c:1-12"), "{alerts:?}");
    }
    let last = sandbox.alerts("sarif", "--no-suspects").pop().unwrap().place;
    assert_eq!(percent_encoding::percent_decode_str(&last).decode_utf8().unwrap(), wanted);
    assert!(last.starts_with("z/%20%3A%3Aa%2Cb%2520%20%5Bx") && last.ends_with("%C3%A9.c:1-12"));
    let last = sandbox.alerts("github", "--no-suspects").pop().unwrap().place;
    assert!(
        last.starts_with("z/ %3A%3Aa%2Cb%2520 [x]") && last.contains("%0A%3A%3Astop"),
        "{last}"
    );
}

#[test]
fn sarif_messages_have_no_stray_link_or_placeholder() {
    let link = regex::Regex::new(r"\[(?:\\.|[^\\\[\]])*\]\((\d+)\)").unwrap();
    let log = hostile().run("--format sarif").json();
    for result in crate::sandbox::items(&log["runs"][0]["results"]) {
        let message = text(&result["message"]["text"]);
        let ids: Vec<usize> =
            link.captures_iter(message).map(|it| it[1].parse().unwrap()).collect();
        assert_eq!(ids, Vec::from_iter(1..=result["relatedLocations"].as_array().unwrap().len()));
        assert!(!link.replace_all(message, "").contains("]("), "{message}");
        assert!(message.contains("{{0}}"), "{message}");
        assert!(!message.replace("{{", "").replace("}}", "").contains(['{', '}']), "{message}");
    }
}

/// What is left of a line of Markdown without its code spans.
fn outside_code(mut line: &str) -> String {
    let ticks = regex::Regex::new("`+").unwrap();
    let mut prose = String::new();
    while let Some(opening) = ticks.find(line) {
        prose += &line[..opening.start()];
        line = &line[opening.end()..];
        let closing = ticks.find_iter(line).find(|run| run.len() == opening.len());
        line = &line[closing.expect("a code span is left open").end()..];
    }
    prose + line
}

#[test]
fn markup_and_mentions_stand_only_in_code_spans() {
    let sandbox = hostile();
    let comment = sandbox.run("--format markdown").prints("@team").stdout;
    let messages = ["rdjson", "gitlab"].map(|format| sandbox.alerts(format, ""));
    for line in comment.lines().skip(1).chain(messages.iter().flatten().map(|it| &*it.message)) {
        assert!(!outside_code(line).contains(['@', '<', '|', '[', '&', '\\']), "{line}");
    }
}

#[test]
fn xml_reads_back_without_only_what_it_cannot_hold() {
    let xml = hostile().run("--format cpd-xml").stdout;
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let [name, code] = [HOSTILE_NAME, hostile_code().trim_end()].map(|it| it.replace('\u{1b}', ""));
    assert_eq!(elements(&xml, "file")[0].attribute("path"), Some(&*name));
    assert_eq!(elements(&xml, "codefragment")[0].text(), Some(&*code));
}

#[test]
fn html_has_no_tag_of_the_sources() {
    let sandbox = hostile();
    sandbox.write("</script><!--.c", hostile_code());
    let page = sandbox.run("--format html").stdout;
    assert_eq!(page.matches("<script").count(), page.matches("</script").count());
    assert!(!page.contains("<!--"));
}
