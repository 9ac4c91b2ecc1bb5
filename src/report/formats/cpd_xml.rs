//! The XML of PMD's copy-paste detector. What it has no element for goes into comments.

use std::io::{self, Write};

use crate::report::alerts::Occurrence;
use crate::report::escape::{is_unsafe, starts_log_command};
use crate::report::sources::{ColumnUnit, Sources};
use crate::report::wording::{Message, counted};
use crate::report::{Notes, Region, Report};

const NAMESPACE: &str = "https://pmd-code.org/schema/cpd-report";
/// The schema demands a time, and the same input has to give the same bytes.
const TIMESTAMP: &str = "1970-01-01T00:00:00Z";

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let version = env!("CARGO_PKG_VERSION");
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<pmd-cpd xmlns="{NAMESPACE}" version="1.0.0" "#)?;
    writeln!(out, r#"pmdVersion="clonefind {version}" timestamp="{TIMESTAMP}">"#)?;
    let twins = report.twins().map(|twin| Message::default().at(twin.change).twin(&twin).line());
    let suspects =
        report.suspects().map(|one| Message::default().at(one.region).suspect(&one).line());
    twins.chain(suspects).try_for_each(|line| comment(&line, out))?;
    for file in &report.scanned.corpus.files {
        let (path, tokens) = (attribute(&file.path), file.tokens);
        writeln!(out, r#"  <file path="{path}" totalNumberOfTokens="{tokens}"/>"#)?;
    }
    let mut sources = Sources::new(report);
    for occurrences in report.occurrences() {
        duplication(&occurrences.collect::<Vec<_>>(), &mut sources, out)?;
    }
    for file in report.skipped.iter().filter(|file| file.reason.is_problem()) {
        let detail = file.detail.as_ref().map(|detail| format!(" ({})", attribute(detail)));
        let (path, detail) = (attribute(&file.path), detail.unwrap_or_default());
        writeln!(out, r#"  <error filename="{path}" msg="skipped: {}{detail}"/>"#, file.reason)?;
    }
    writeln!(out, "</pmd-cpd>")?;

    let suspects = Some(report.summary.suspects).filter(|&count| count > 0).map(|count| {
        let suspects = counted(count, "suspect", "suspects");
        format!("wrote {suspects} only in comments, because the format has no element for them")
    });
    Ok(suspects.into_iter().chain(sources.note("code")).collect())
}

fn duplication(
    occurrences: &[Occurrence],
    sources: &mut Sources,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Some(Occurrence { group, copy, .. }) = occurrences.first() else { return Ok(()) };
    for occurrence in occurrences {
        comment(&occurrence.line(), out)?;
    }
    let mut regions: Vec<&Region> = group.regions().collect();
    if copy.region.is_new {
        regions.sort_by_key(|region| (**region != copy.region, !region.is_new));
    }
    let first = regions[0];
    let lines = first.end.line - first.start.line + 1;
    writeln!(out, r#"  <duplication lines="{lines}" tokens="{}">"#, first.tokens)?;
    for region @ Region { path, start, end, span, .. } in regions {
        let [column, end_column] =
            sources.columns(region, ColumnUnit::Utf16).unwrap_or([start.column, end.column]);
        write!(out, r#"    <file path="{}" "#, attribute(path))?;
        write!(out, r#"line="{}" endline="{}" "#, start.line, end.line)?;
        write!(out, r#"column="{column}" endcolumn="{end_column}" "#)?;
        writeln!(out, r#"begintoken="{}" endtoken="{}"/>"#, span.start(), span.end() - 1)?;
    }
    let code = sources.excerpt(first.span).map(|excerpt| excerpt.text).unwrap_or_default();
    writeln!(out, "    <codefragment>{}</codefragment>", character_data(&code))?;
    writeln!(out, "  </duplication>")
}

fn comment(message: &str, out: &mut dyn Write) -> io::Result<()> {
    let text = without_forbidden(message).replace("--", "- -").replace("--", "- -");
    writeln!(out, "  <!-- {text} -->")
}

/// XML 1.0 has no way to write these, not even as references.
fn without_forbidden(text: &str) -> String {
    let is_forbidden = |character: char| match character {
        '\t' | '\n' | '\r' => false,
        _ => character < ' ' || matches!(character, '\u{fffe}' | '\u{ffff}'),
    };
    text.replace(is_forbidden, "")
}

fn attribute(text: &str) -> String {
    let text = without_forbidden(text);
    let spell = |(at, character): (usize, char)| match "&<>\"".contains(character)
        || is_unsafe(character)
        || starts_log_command(&text[at..])
    {
        true => format!("&#{};", u32::from(character)),
        false => character.into(),
    };
    text.char_indices().map(spell).collect()
}

/// CDATA, interrupted for a character reference wherever a parser, a terminal or a CI runner would
/// act on the text.
fn character_data(code: &str) -> String {
    let mut data = String::from("<![CDATA[");
    for line in without_forbidden(code).replace('\r', "").split_inclusive('\n') {
        let indent = line.len() - line.trim_start().len();
        for (at, character) in line.char_indices() {
            let acts = (is_unsafe(character) && !matches!(character, '\t' | '\n'))
                || (character == '>' && data.ends_with("]]"))
                || (at == indent && line[at..].starts_with("::"))
                || starts_log_command(&line[at..]);
            match acts {
                true => data += &format!("]]>&#{};<![CDATA[", u32::from(character)),
                false => data.push(character),
            }
        }
    }
    data + "]]>"
}
