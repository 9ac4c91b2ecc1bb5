//! Tells from a commit's message how urgent it is.

use std::sync::LazyLock;

use regex::Regex;

use crate::workspace::intent::Intent;

static CVE: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r"(?i)\bCVE-\d{4}-\d{4,}").ok());
static DANGER: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"(?i)\b(security|vulnerab|overflow|overrun|over-?read|use.after.free|double.free|out.of.bounds|injection|xss|csrf|denial.of.service)").ok()
});

/// What its message makes a commit sound like, the most urgent first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Security,
    Fix,
    #[default]
    Other,
}

/// The first in a message.
pub(super) fn cve_in(message: &str) -> Option<String> {
    Some(CVE.as_ref()?.find(message)?.as_str().to_uppercase())
}

impl Kind {
    pub(super) fn of(message: &str) -> Kind {
        let subject = message.lines().next().unwrap_or_default();
        let has_danger = |text: &str| DANGER.as_ref().is_some_and(|danger| danger.is_match(text));
        match Intent::of(subject) {
            _ if cve_in(message).is_some() => Kind::Security,
            Intent::Tidying => Kind::Other,
            _ if has_danger(subject) => Kind::Security,
            Intent::Fix if has_danger(message) => Kind::Security,
            Intent::Fix => Kind::Fix,
            Intent::Unknown => Kind::Other,
        }
    }
}
