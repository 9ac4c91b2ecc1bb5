//! SARIF 2.1.0, within what GitHub's code scanning takes.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::json::{json_line, write_json};
use super::line_hash::LineHashes;
use crate::report::alerts::{Alert, CLONE_RULE, Rule, SUSPECT_RULE, TWIN_RULE, UPSTREAM_RULE};
use crate::report::escape::code_span;
use crate::report::wording::{
    MOST_OWN_PLACES, Message, Part, path_in_uri, place_label, sentence, short_code,
};
use crate::report::{Notes, Region, Rename, Report};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";
/// GitHub accepts 25,000, but keeps only this many, and would not know which are worst.
const MOST_RESULTS: usize = 5000;
const MOST_RELATED: usize = 100;
/// GitHub refuses more than 10 MB. The rest is room for what the compressor has yet to put out.
const MOST_GZIPPED_BYTES: usize = 9_000_000;

#[derive(Serialize)]
struct Log {
    #[serde(rename = "$schema")]
    schema: &'static str,
    version: &'static str,
    runs: [Run; 1],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run {
    tool: Value,
    column_kind: &'static str,
    newline_sequences: [&'static str; 3],
    results: Vec<Box<RawValue>>,
    invocations: [Value; 1],
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let tool = json!({ "driver": {
        "name": "clonefind",
        "semanticVersion": env!("CARGO_PKG_VERSION"),
        "rules": [rule(&SUSPECT_RULE, "warning"), rule(&CLONE_RULE, "error"), rule(&TWIN_RULE, "warning"), rule(&UPSTREAM_RULE, "error")],
    }});
    let mut hashes = LineHashes::new(report);
    let mut gzipped = GzEncoder::new(Vec::new(), Compression::default());
    let mut suspects = 0;
    let results = report.fingerprinted_alerts().take(MOST_RESULTS).map_while(|(alert, hash)| {
        let result = json_line(&result(&alert, &hash, &mut hashes)).expect("its keys are strings");
        gzipped.write_all(result.get().as_bytes()).ok()?;
        let fits = gzipped.get_ref().len() <= MOST_GZIPPED_BYTES;
        suspects += usize::from(fits && matches!(alert, Alert::Suspect(_)));
        fits.then_some(result)
    });
    let results = Vec::from_iter(results);
    let written = results.len();

    let why = match written {
        MOST_RESULTS => format!("GitHub keeps {MOST_RESULTS} results"),
        _ => "GitHub takes 10 MB after gzip".into(),
    };
    let note = report.left_out(suspects, written - suspects, &why);
    let notification =
        |note: &String| json!({ "level": "warning", "message": { "text": sentence(note) } });
    let notifications: Vec<Value> = note.iter().map(notification).collect();
    let invocation =
        json!({ "executionSuccessful": true, "toolExecutionNotifications": notifications });
    let (column_kind, newline_sequences) = ("unicodeCodePoints", ["\r\n", "\n", "\r"]);
    let run = Run { tool, column_kind, newline_sequences, results, invocations: [invocation] };
    write_json(&Log { schema: SCHEMA, version: "2.1.0", runs: [run] }, out)?;
    Ok(note.into_iter().collect())
}

fn rule(rule: &Rule, level: &str) -> Value {
    json!({
        "id": rule.id,
        "shortDescription": { "text": rule.title },
        "fullDescription": { "text": rule.description },
        "help": { "text": rule.help },
        "defaultConfiguration": { "level": level },
    })
}

fn result(alert: &Alert, fingerprint: &str, hashes: &mut LineHashes) -> Value {
    let message = alert.message(MOST_RELATED - MOST_OWN_PLACES);
    let related = message.places().zip(1..).map(|((region, role), id)| {
        json!({ "id": id, "physicalLocation": location(region), "message": { "text": role } })
    });
    let mut fingerprints = json!({ "clonefind/v1": fingerprint });
    if let Some(hash) = hashes.of(alert.region()) {
        fingerprints["primaryLocationLineHash"] = hash.into();
    }
    let mut result = json!({
        "ruleId": alert.rule().id,
        "level": alert.level(["error", "warning", "note"]),
        "message": { "text": linked_text(&message) },
        "locations": [{ "physicalLocation": location(alert.region()) }],
        "relatedLocations": related.collect::<Vec<_>>(),
        "partialFingerprints": fingerprints,
        "properties": properties(alert),
    });
    if let Alert::Twin(twin) = alert
        && let Some((lines, text)) = &twin.replacement
    {
        let deleted = json!({ "startLine": lines.start, "startColumn": 1, "endLine": lines.end, "endColumn": 1 });
        result["fixes"] = json!([{
            "description": { "text": "Make the same edit in the copy" },
            "artifactChanges": [{
                "artifactLocation": location(&twin.region)["artifactLocation"],
                "replacements": [{ "deletedRegion": deleted, "insertedContent": { "text": text } }],
            }],
        }]);
    }
    result
}

fn properties(alert: &Alert) -> Value {
    let renames = |renames: &[Rename]| -> Vec<Value> {
        let pair =
            |pair: &Rename| json!({ "from": short_code(pair.from), "to": short_code(pair.to) });
        renames.iter().map(pair).collect()
    };
    match alert {
        Alert::Suspect(suspect) => {
            json!({ "found": short_code(suspect.found), "expected": short_code(suspect.expected) })
        }
        Alert::Twin(twin) => json!({ "twin": twin.id, "bijection": renames(&twin.bijection) }),
        Alert::Commit(commit) => {
            json!({ "commit": commit.commit, "cve": commit.cve, "patch": commit.patch })
        }
        Alert::Clone(occurrence) => json!({
            "group": occurrence.group.id,
            "tokens": occurrence.copy.region.tokens,
            "distance": occurrence.copy.distance,
            "bijection": renames(&occurrence.copy.bijection),
            "literals": renames(&occurrence.copy.literals),
        }),
    }
}

fn location(Region { path, start, end, .. }: &Region) -> Value {
    json!({
        "artifactLocation": {
            "uri": path_in_uri(path),
            "uriBaseId": "%SRCROOT%",
        },
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}

/// Each place becomes a link to the related location of the same number.
fn linked_text(message: &Message) -> String {
    let mut links = 0;
    let spell = |part: &Part| match part {
        Part::Prose(prose) => prose.clone(),
        // Outside a label nothing can be escaped, and `f[1](0)` would be a link.
        Part::Code(code) => code_span(&code.replace("](", "] (")),
        Part::Place(region, _) => {
            links += 1;
            // GitHub reads some Markdown here, and SARIF has escapes for only three characters.
            let label =
                place_label(region).replace('<', "‹").replace('`', "'").replace('\\', r"\\");
            format!("[{}]({links})", label.replace('[', r"\[").replace(']', r"\]"))
        }
    };
    message.parts.iter().map(spell).collect::<String>().replace('{', "{{").replace('}', "}}")
}
