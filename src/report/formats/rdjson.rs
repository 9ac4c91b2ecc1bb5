//! reviewdog's diagnostic format.
//!
//! Nothing is left out for reviewdog's limit on comments, since it applies after the diff filter.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::json::{json_line, write_array};
use crate::report::alerts::{Alert, TWIN_RULE};
use crate::report::sources::{ColumnUnit, Sources};
use crate::report::wording::{FEW_OTHERS, Message};
use crate::report::{Notes, Region, Report, Twin};

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let mut sources = Sources::new(report);
    let diagnostic = |alert: Alert| {
        let message = alert.message(FEW_OTHERS);
        let related =
            |(region, role)| json!({ "message": role, "location": location(region, &mut sources) });
        let related: Vec<Value> = message.places().map(related).collect();
        json_line(&json!({
            "message": message.line(),
            "location": location(alert.region(), &mut sources),
            "severity": alert.level(["ERROR", "WARNING", "INFO"]),
            "code": { "value": alert.rule().id },
            "related_locations": related,
        }))
    };
    write!(out, r#"{{"source":{{"name":"clonefind"}},"diagnostics":"#)?;
    write_array(report.alerts().map(diagnostic).chain(report.twins().filter_map(suggestion)), out)?;
    writeln!(out, "}}")?;
    Ok(sources.note("columns").into_iter().collect())
}

/// A suggestion is for its diagnostic's file, so it needs one of its own at the twin.
fn suggestion(twin: Twin) -> Option<io::Result<String>> {
    let (lines, text) = twin.replacement.as_ref()?;
    let range = json!({ "start": { "line": lines.start, "column": 1 }, "end": { "line": lines.end, "column": 1 } });
    Some(json_line(&json!({
        "message": Message::default().say("The same edit as at ").at(twin.change).say("see the warning there.").line(),
        "location": { "path": twin.region.path, "range": range },
        "severity": "INFO",
        "code": { "value": TWIN_RULE.id },
        "suggestions": [{ "range": range, "text": text }],
    })))
}

fn location(region: &Region, sources: &mut Sources) -> Value {
    let mut range =
        json!({ "start": { "line": region.start.line }, "end": { "line": region.end.line } });
    if let Some([start, end]) = sources.columns(region, ColumnUnit::Utf8) {
        range["start"]["column"] = start.into();
        range["end"]["column"] = end.into();
    }
    json!({ "path": region.path, "range": range })
}
