//! Tells from a commit's message whether it fixes something, and how urgent that is.
//!
//! A word such as "cleanup" or "format" may name the work, or only the code that a fix is in. So what
//! counts is where it stands: before the fix, as the thing that is fixed, or after that.

use std::sync::LazyLock;

use regex::{Match, Regex};

pub(super) enum Intent {
    Fix,
    /// Or a feature, or a revert.
    Tidying,
    Unknown,
}

/// What its message makes a commit sound like, the most urgent first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CommitKind {
    Security,
    Fix,
    #[default]
    Other,
}

type Words = LazyLock<Option<Regex>>;

const FIXING: &str = r"(bug|hot)?fix(e[sd]|ing|up)?\b";
const HARMS: &str = r"bug|leak|crash|overflow|underflow|race|panic|deadlock|hangs?\b|regression|cve-|segfault|corrupt|use.after.free|double.free|off.by.one|out.of.bounds";
const LOOKS: &str = r"typos?|spelling|warnings?|lints?|clippy|style|formatting|whitespace|indentation|docs?|documentation|comments?|deprecations?|chore";

static FIX_VERB: Words = LazyLock::new(|| words(FIXING));
static HARM: Words = LazyLock::new(|| words(HARMS));
static AVERTED_HARM: Words =
    LazyLock::new(|| words(&format!(r"({FIXING}|avoid|prevent|guard).*\b({HARMS})")));
static ANY_FIX: Words = LazyLock::new(|| {
    words(&format!("{FIXING}|{HARMS}|wrong|incorrect|invalid|missing|avoid|prevent|guard|null"))
});
static TIDYING: Words = LazyLock::new(|| {
    words(
        r"refactor|clean|tidy|rename|simplif|style|format|lint|clippy|typo|warning|chore|docs?\b|feat|revert|optimi[sz]|perf\b|unused|deprecat|moderni[sz]",
    )
});
static COSMETIC: Words = LazyLock::new(|| words(&format!(r"({LOOKS})\b")));
static COSMETIC_OBJECT: Words =
    LazyLock::new(|| words(&format!(r"({LOOKS}|fix\w* format|unused \w+)\W*$")));
static END_OF_OBJECT: Words = LazyLock::new(|| {
    words(r" (in|on|of|for|from|with|when|while|during|after|before|about|at|by|if) |[,;]| \(")
});
static REVERT: Words = LazyLock::new(|| words(r"^revert\b"));
static CVE: Words = LazyLock::new(|| words(r"CVE-\d{4}-\d{4,}"));
static DANGER: Words = LazyLock::new(|| {
    words(
        r"security|vulnerab|overflow|overrun|over-?read|use.after.free|double.free|out.of.bounds|injection|xss|csrf|denial.of.service",
    )
});

fn words(pattern: &str) -> Option<Regex> {
    Regex::new(&format!(r"(?i)\b({pattern})")).ok()
}

fn find<'a>(words: &Words, text: &'a str) -> Option<Match<'a>> {
    words.as_ref()?.find(text)
}

fn has(words: &Words, text: &str) -> bool {
    find(words, text).is_some()
}

/// The first in a message.
pub(super) fn cve_in(message: &str) -> Option<String> {
    Some(find(&CVE, message)?.as_str().to_uppercase())
}

impl CommitKind {
    pub(super) fn of(message: &str) -> CommitKind {
        let subject = message.lines().next().unwrap_or_default();
        match Intent::of(subject) {
            _ if has(&CVE, message) => CommitKind::Security,
            Intent::Tidying => CommitKind::Other,
            _ if has(&DANGER, subject) => CommitKind::Security,
            Intent::Fix if has(&DANGER, message) => CommitKind::Security,
            Intent::Fix => CommitKind::Fix,
            Intent::Unknown => CommitKind::Other,
        }
    }
}

impl Intent {
    pub fn of(subject: &str) -> Intent {
        let Some(fix) = find(&FIX_VERB, subject).or_else(|| find(&ANY_FIX, subject)) else {
            return if has(&TIDYING, subject) { Intent::Tidying } else { Intent::Unknown };
        };
        let (lead, rest) = subject.split_at(fix.start());
        let object = find(&END_OF_OBJECT, rest).map_or(rest, |end| &rest[..end.start()]);
        let tidying_lead = if has(&FIX_VERB, object) { &COSMETIC } else { &TIDYING };
        let is_tidying = has(&REVERT, lead)
            || (has(tidying_lead, lead) && !has(&AVERTED_HARM, rest))
            || (has(&COSMETIC_OBJECT, object) && !has(&HARM, object));
        if is_tidying { Intent::Tidying } else { Intent::Fix }
    }
}
