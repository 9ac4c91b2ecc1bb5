//! reviewdog's diagnostic format.
//!
//! Nothing is left out for reviewdog's limit on comments, since it applies after the diff filter.

use std::cell::RefCell;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::json::{Streamed, write_json};
use crate::report::alerts::{Alert, TWIN_RULE};
use crate::report::sources::{ColumnUnit, Sources};
use crate::report::wording::{FEW_OTHERS, Message};
use crate::report::{Notes, Region, Report, Twin};

#[derive(serde::Serialize)]
struct Document<Diagnostics> {
    source: Value,
    diagnostics: Diagnostics,
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let sources = RefCell::new(Sources::new(report));
    let diagnostic = |alert: Alert| {
        let message = alert.message(FEW_OTHERS);
        let related = |(region, role)| json!({ "message": role, "location": location(region, &mut sources.borrow_mut()) });
        let related: Vec<Value> = message.places().map(related).collect();
        json!({
            "message": message.line(),
            "location": location(alert.region(), &mut sources.borrow_mut()),
            "severity": alert.level(["ERROR", "WARNING", "INFO"]),
            "code": { "value": alert.rule().id },
            "related_locations": related,
        })
    };
    let diagnostics =
        Streamed(|| report.alerts().map(diagnostic).chain(report.twins().filter_map(suggestion)));
    write_json(&Document { source: json!({ "name": "clonefind" }), diagnostics }, out)?;
    Ok(sources.borrow().note("columns").into_iter().collect())
}

/// A suggestion is for its diagnostic's file, so it needs one of its own at the twin.
fn suggestion(twin: Twin) -> Option<Value> {
    let (lines, text) = twin.replacement.as_ref()?;
    let range = json!({ "start": { "line": lines.start, "column": 1 }, "end": { "line": lines.end, "column": 1 } });
    Some(json!({
        "message": Message::default().say("The same edit as at ").at(twin.change).say("see the warning there.").line(),
        "location": { "path": twin.region.path, "range": range },
        "severity": "INFO",
        "code": { "value": TWIN_RULE.id },
        "suggestions": [{ "range": range, "text": text }],
    }))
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
