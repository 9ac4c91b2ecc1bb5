//! Keeps users' text from acting on a terminal or a CI log.

use std::borrow::Cow;

/// Characters that move the cursor, start an escape code, or reorder what follows them.
pub(super) fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// CI runners obey `##[` and `##vso[` anywhere in a line.
pub(super) fn starts_log_command(text: &str) -> bool {
    text.starts_with("##[") || text.starts_with("##vso[")
}

/// One line of text with nothing in it that a terminal or a CI runner obeys. Runners also obey `::`
/// at the start of a line, so callers put something of their own there.
pub(crate) fn log_safe(text: &str) -> Cow<'_, str> {
    if !text.contains(|character| character == '#' || is_unsafe(character)) {
        return text.into();
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for (at, character) in text.char_indices() {
        match character {
            '#' if starts_log_command(&text[at..]) => safe += "#\\",
            _ if is_unsafe(character) => safe.extend(character.escape_default()),
            _ => safe.push(character),
        }
    }
    safe.into()
}

/// At most `longest` characters, the last of them `…` if some were cut.
pub(super) fn shortened(text: &str, longest: usize) -> Cow<'_, str> {
    let mut starts = text.char_indices().map(|(at, _)| at).skip(longest - 1);
    match (starts.next(), starts.next()) {
        (Some(cut), Some(_)) => format!("{}…", &text[..cut]).into(),
        _ => text.into(),
    }
}

/// One line as a Markdown code span, where no markup, link or mention has any effect.
pub(super) fn code_span(text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let needs_room = longest_run > 0 || text.is_empty() || text.starts_with(' ');
    let room = if needs_room { " " } else { "" };
    format!("{fence}{room}{text}{room}{fence}")
}

pub(super) const LONGEST_ROW: usize = 200;

/// A line of a patch, as it may be shown.
pub(super) fn printable_row(line: &str) -> String {
    log_safe(&shortened(&line.trim_end().replace('\t', "    "), LONGEST_ROW)).into_owned()
}
