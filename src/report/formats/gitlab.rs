//! GitLab's Code Quality report.

use std::io::{self, Write};

use serde_json::json;

use super::json::{Streamed, write_json};
use crate::report::wording::FEW_OTHERS;
use crate::report::{Notes, Report};

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let items = || {
        report.fingerprinted_alerts().map(|(alert, fingerprint)| {
            let region = alert.region();
            json!({
                "check_name": alert.rule().id,
                "description": alert.message(FEW_OTHERS).line(),
                "fingerprint": fingerprint,
                "severity": alert.level(["major", "minor", "info"]),
                "location": {
                    "path": region.path,
                    "lines": { "begin": region.start.line, "end": region.end.line },
                },
            })
        })
    };
    write_json(&Streamed(items), out).map(|()| Notes::new())
}
