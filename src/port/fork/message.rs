//! Tells from a commit's message whether it fixes something, and how urgent that is.
//!
//! A word such as "cleanup" or "format" may name the work, or only the code that a fix is in. So what
//! counts is where it stands: before the fix, as the thing that is fixed, or after that.

use std::sync::LazyLock;

use regex::Regex;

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

const FIXING: &str = r"(bug|hot)?fix(e[sd]|ing|up)?\b";
const HARMS: &str = r"bug|leak|crash|overflow|underflow|race|panic|deadlock|hangs?\b|regression|cve-|segfault|corrupt|use.after.free|double.free|off.by.one|out.of.bounds";
const LOOKS: &str = r"typos?|spelling|warnings?|lints?|clippy|style|formatting|whitespace|indentation|docs?|documentation|comments?|deprecations?|chore";

const FLAWS: &str = "wrong|incorrect|invalid|missing|avoid|prevent|guard|null";
const TIDYING: &str = r"refactor|clean|tidy|rename|simplif|style|format|lint|clippy|typo|warning|chore|docs?\b|feat|revert|optimi[sz]|perf\b|unused|deprecat|moderni[sz]";
const DANGERS: &str = r"security|vulnerab|overflow|overrun|over-?read|use.after.free|double.free|out.of.bounds|injection|xss|csrf|denial.of.service";
const END_OF_OBJECT: &str =
    r" (in|on|of|for|from|with|when|while|during|after|before|about|at|by|if) |[,;]| \(";

/// Words in any case, compiled once.
macro_rules! words {
    ($pattern:literal) => {{
        static WORDS: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(&format!(r"(?i)\b({})", format_args!($pattern)))
                .expect("the pattern is valid")
        });
        &*WORDS
    }};
}

/// The first in a message.
pub(super) fn cve_in(message: &str) -> Option<String> {
    Some(words!(r"CVE-\d{{4}}-\d{{4,}}").find(message)?.as_str().to_uppercase())
}

impl CommitKind {
    pub(super) fn of(message: &str) -> CommitKind {
        let (subject, danger) = (message.lines().next().unwrap_or_default(), words!("{DANGERS}"));
        let (fix_verb, tidying) = (words!("{FIXING}"), words!("{TIDYING}"));
        if cve_in(message).is_some() {
            return CommitKind::Security;
        }
        let Some(fix) = fix_verb.find(subject).or_else(|| words!("{HARMS}|{FLAWS}").find(subject))
        else {
            let is_danger = danger.is_match(subject) && !tidying.is_match(subject);
            return if is_danger { CommitKind::Security } else { CommitKind::Other };
        };
        let (lead, rest) = subject.split_at(fix.start());
        let object = words!("{END_OF_OBJECT}").find(rest).map_or(rest, |end| &rest[..end.start()]);
        let tidying_lead = if fix_verb.is_match(object) { words!(r"({LOOKS})\b") } else { tidying };
        let averts_harm = words!(r"({FIXING}|avoid|prevent|guard).*\b({HARMS})").is_match(rest);
        let mends_looks = words!(r"({LOOKS}|fix\w* format|unused \w+)\W*$").is_match(object)
            && !words!("{HARMS}").is_match(object);
        if words!(r"^revert\b").is_match(lead)
            || (tidying_lead.is_match(lead) && !averts_harm)
            || mends_looks
        {
            CommitKind::Other
        } else if danger.is_match(message) {
            CommitKind::Security
        } else {
            CommitKind::Fix
        }
    }
}
