//! Tells from its text that a program wrote a file.
//!
//! A generator says so of the file itself, at the start of a line of the leading comments. Prose about
//! other generated things does not count, as a file that is skipped can hide a paste.

use std::sync::LazyLock;

use regex::bytes::{Regex, RegexBuilder};

use super::SkipReason;
use crate::syntax::{Language, is_minified, leading_comments};

const ORDER: &str = r"(please )?(do not|don't) (edit|modify)";
const THIS_FILE_IS: &str = r"((this|the following) (source )?(file|code|source|header|module|script) (is|was|has been)|it was|this is)( an?)? ";
const BY_MACHINE: &str = r"(auto|automatically|machine|mechanically)[- ]?@?";
/// Such as `scripts/unicode.py`.
const SCRIPT: &str = r"(`|\S*\w[./]\w)";

/// Says that the file is generated.
static BANNER: LazyLock<Regex> = LazyLock::new(|| {
    line_opening(&[
        r"@generated(\W*$| (by|from|with|signedsource)\b)",
        r"<auto-?generated",
        &format!("{THIS_FILE_IS}({BY_MACHINE}generated|@generated|generated automatically)"),
        &format!(r"{BY_MACHINE}generated (by|from|with)\b"),
        &format!("({THIS_FILE_IS})?generated (automatically )?(by|from) {SCRIPT}"),
        &format!(r"({THIS_FILE_IS})?({BY_MACHINE})?generated (code|file)\W*$"),
    ])
});

/// Says so if the comments also forbid edits.
static CLAIM: LazyLock<Regex> = LazyLock::new(|| {
    line_opening(&[
        &format!("({THIS_FILE_IS}|code |file (is )?)({BY_MACHINE})?generated"),
        &format!(r"({BY_MACHINE})?generated(\W*$|\W+{ORDER}| (by|from|with|using|code|file)\b)"),
    ])
});

static NO_EDITS: LazyLock<Regex> = LazyLock::new(|| compiled(ORDER));

fn compiled(pattern: &str) -> Regex {
    let ascii_only = RegexBuilder::new(pattern).unicode(false).case_insensitive(true).build();
    ascii_only.expect("the patterns are valid")
}

/// One of the forms, after the comment's own signs and words such as "Note:".
fn line_opening(forms: &[&str]) -> Regex {
    let lead_in = format!(r"note|warning|important|@fileoverview|{ORDER}[\w ]*");
    compiled(&format!(r"^\W*(({lead_in})\W+)*({})", forms.join("|")))
}

fn has_banner(header: &str) -> bool {
    let mut above = "";
    let mut openings = header.lines().filter(|line| {
        let text = line.trim_start_matches(|sign: char| !sign.is_alphanumeric() && sign != '@');
        let goes_on = std::mem::replace(&mut above, text.trim_end()).ends_with(char::is_lowercase)
            && text.starts_with(char::is_lowercase);
        !goes_on && text.to_ascii_lowercase().contains("generated")
    });
    openings.any(|line| {
        let line = line.as_bytes();
        BANNER.is_match(line) || (CLAIM.is_match(line) && NO_EDITS.is_match(header.as_bytes()))
    })
}

pub(crate) fn why_generated(text: &str, language: &Language) -> Option<SkipReason> {
    let header = leading_comments(text, language);
    let last_line = text.trim_end().rsplit('\n').next().unwrap_or_default();
    if has_banner(header)
        || language.has_generated_marker(header)
        || language.is_generated_trailer(last_line)
    {
        return Some(SkipReason::Generated);
    }
    is_minified(&text[header.len()..], language).then_some(SkipReason::Minified)
}
