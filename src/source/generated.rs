//! Tells from its text that a program wrote a file.

use std::sync::LazyLock;

use regex::Regex;

use super::SkipReason;
use crate::syntax::{Language, leading_comments};

/// "Generated" alone is too common in prose, so each form needs the file to be talking of itself.
static MARKER: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        r"@generated\b",
        r"<auto-?generated",
        r"generated\b(?s:.){0,200}?\b(do not|don't) (edit|modify)",
        r"\b(do not|don't) (edit|modify)\b(?s:.){0,200}?generated",
        r"\bthis (file|code|source|header) (is|was|has been) (auto-?|(automatically|mechanically) )generated",
        r"(?m:^)[^\w\n]*(auto-?|automatically )generated (by|file|code|from)\b",
    ];
    let any_form = forms.join("|").replace(r"\b", r"(?-u:\b)").replace(r"\w", "a-z0-9");
    Regex::new(&any_form).expect("the patterns are valid")
});

const MINIFIED_SIZE: usize = 4096;
const MINIFIED_LINE_LENGTH: usize = 400;

pub(crate) fn why_generated(text: &str, language: &Language) -> Option<SkipReason> {
    let header = leading_comments(text, language);
    let lower = header.to_ascii_lowercase();
    let last_line = text.trim_end().rsplit('\n').next().unwrap_or_default();
    if (lower.contains("generated") && MARKER.is_match(&lower))
        || language.has_generated_marker(header)
        || language.is_generated_trailer(last_line)
    {
        return Some(SkipReason::Generated);
    }
    let code = &text.as_bytes()[header.len()..];
    let lines = memchr::memchr_iter(b'\n', code).count() + 1;
    let longest_mean = language.minified_line_length().unwrap_or(MINIFIED_LINE_LENGTH);
    let is_dense = code.len() >= MINIFIED_SIZE && code.len() / lines > longest_mean;
    is_dense.then_some(SkipReason::Minified)
}
