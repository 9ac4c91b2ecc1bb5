//! GitLab's Code Quality report.

use std::io::{self, Write};

use serde_json::json;

use super::json::{json_line, write_array};
use crate::report::alerts::Alert;
use crate::report::wording::FEW_OTHERS;
use crate::report::{Notes, Report};

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let item = |Alert { subject, fingerprint }: Alert| {
        let region = subject.region();
        json_line(&json!({
            "check_name": subject.rule().id,
            "description": subject.message(FEW_OTHERS).line(),
            "fingerprint": fingerprint,
            "severity": subject.level(["major", "minor", "info"]),
            "location": {
                "path": region.path,
                "lines": { "begin": region.start.line, "end": region.end.line },
            },
        }))
    };
    write_array(report.alerts().map(item), out)?;
    writeln!(out)?;
    Ok(Notes::new())
}
