//! What tells that a machine wrote a file: the comments above its code, and its long lines.

use super::language::{Language, Lexeme};
use super::lexer::Lexer;

const SMALLEST: usize = 512;
/// A file below this size may be a test's or a page's one line of written code.
const SMALL: usize = 4096;
/// A minifier leaves a blank before at most one token in so many.
const TOKENS_PER_BLANK: usize = 5;
const USUAL_LINE_LENGTH: usize = 400;
/// Beside this many ordinary lines of code, one long line is an embedded thing.
const ORDINARY_LINES: usize = 5;

/// Its mean line is too long, and the long lines are where the calls are.
pub(crate) fn is_minified(code: &str, language: &Language) -> bool {
    let limit = language.files().minified_line_length.unwrap_or(USUAL_LINE_LENGTH);
    let lines = memchr::memchr_iter(b'\n', code.as_bytes()).count() + 1;
    if code.len() < SMALLEST || code.len() / lines <= limit {
        return false;
    }
    // Each counts ordinary lines, then long ones.
    let (mut lines, mut calls) = ([0; 2], [0; 2]);
    let (mut line_end, mut is_long, mut tokens, mut blanks) = (0, false, 0, 0);
    let lexemes = Lexer::new(code, language).within_lines();
    for (_, bytes) in lexemes.filter(|(lexeme, _)| *lexeme != Lexeme::Comment) {
        if bytes.start >= line_end {
            line_end =
                code[bytes.start..].find('\n').map_or(code.len(), |length| bytes.start + length);
            is_long = line_end - bytes.start > limit;
            lines[usize::from(is_long)] += 1;
        }
        tokens += 1;
        blanks += usize::from(code[..bytes.start].ends_with(' '));
        calls[usize::from(is_long)] += usize::from(&code[bytes] == "(");
    }
    (code.len() >= SMALL || blanks * TOKENS_PER_BLANK <= tokens)
        && lines[1] > 0
        && calls[1] >= calls[0]
        && (lines[1] > 1 || lines[0] < ORDINARY_LINES)
}

/// The text above a file's first line of code.
pub(crate) fn leading_comments<'a>(text: &'a str, language: &Language) -> &'a str {
    let mut lexer = Lexer::new(text, language);
    lexer.position = preamble_length(text, language.fragment_prefix().trim_end());
    lexer
        .find(|(lexeme, _)| *lexeme != Lexeme::Comment)
        .map_or(text, |(_, code)| &text[..code.start])
}

/// What has to come before any comment: a shebang, an XML declaration, the tag that opens code.
fn preamble_length(text: &str, opening_tag: &str) -> usize {
    let mut rest = text;
    if rest.starts_with("#!") || rest.starts_with("<?xml") {
        rest = rest.split_once('\n').map_or("", |(_, rest)| rest);
    }
    text.len() - rest.trim_start().strip_prefix(opening_tag).unwrap_or(rest).len()
}
