//! SonarQube's generic issues, in the form that it has read since 10.3.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::json::{Streamed, write_json};
use crate::report::alerts::{Alert, CLONE_RULE, Rule, SUSPECT_RULE, TWIN_RULE, UPSTREAM_RULE};
use crate::report::wording::FEW_OTHERS;
use crate::report::{CommitKind, Notes, Region, Report};

/// Only a rule can have a severity there, so each of ours is split by level.
const KINDS: [(&Rule, &str, [&str; 3]); 7] = [
    (&UPSTREAM_RULE, "", ["COMPLETE", "RELIABILITY", "MEDIUM"]),
    (&UPSTREAM_RULE, SECURITY, ["COMPLETE", "SECURITY", "HIGH"]),
    (&CLONE_RULE, "", ["DISTINCT", "MAINTAINABILITY", "MEDIUM"]),
    (&SUSPECT_RULE, "", ["LOGICAL", "RELIABILITY", "HIGH"]),
    (&SUSPECT_RULE, POSSIBLE, ["LOGICAL", "RELIABILITY", "LOW"]),
    (&TWIN_RULE, "", ["COMPLETE", "RELIABILITY", "MEDIUM"]),
    (&TWIN_RULE, MIRROR, ["COMPLETE", "RELIABILITY", "HIGH"]),
];
const POSSIBLE: &str = "-possible";
const SECURITY: &str = "-security";
const MIRROR: &str = "-in-mirror";

#[derive(serde::Serialize)]
struct Document<Rules, Issues> {
    rules: Rules,
    issues: Issues,
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let rule = |(rule, suffix, [attribute, quality, severity]): (&Rule, &str, [&str; 3])| {
        json!({
            "id": format!("{}{suffix}", rule.id),
            "name": rule.title,
            "description": format!("{} {}", rule.description, rule.help),
            "engineId": "clonefind",
            "cleanCodeAttribute": attribute,
            "impacts": [{ "softwareQuality": quality, "severity": severity }],
        })
    };
    let issue = |alert: Alert| {
        let suffix = match &alert {
            Alert::Suspect(suspect) if !suspect.is_likely() => POSSIBLE,
            Alert::Twin(twin) if twin.is_in_mirror => MIRROR,
            Alert::Commit(commit) if commit.kind == Some(CommitKind::Security) => SECURITY,
            _ => "",
        };
        let message = alert.message(FEW_OTHERS);
        json!({
            "ruleId": format!("{}{suffix}", alert.rule().id),
            "primaryLocation": location(alert.region(), &message.line()),
            "secondaryLocations": Vec::from_iter(message.places().map(|(region, role)| location(region, role))),
        })
    };
    let issues = Streamed(|| report.alerts().map(issue));
    write_json(&Document { rules: KINDS.map(rule), issues }, out).map(|()| Notes::new())
}

/// Without columns: one that lies beyond its line in SonarQube's encoding would end the whole analysis.
fn location(region: &Region, message: &str) -> Value {
    let range = json!({ "startLine": region.start.line, "endLine": region.end.line });
    json!({ "message": message, "filePath": region.path, "textRange": range })
}
