//! Tells minified code from written code that has a long line.

use super::Language;
use super::lexer::{Lexeme, lex};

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
    let limit = language.minified_line_length().unwrap_or(USUAL_LINE_LENGTH);
    let lines = memchr::memchr_iter(b'\n', code.as_bytes()).count() + 1;
    if code.len() < SMALLEST || code.len() / lines <= limit {
        return false;
    }
    // Each counts ordinary lines, then long ones.
    let (mut lines, mut calls) = ([0; 2], [0; 2]);
    let (mut line_end, mut is_long, mut tokens, mut blanks) = (0, false, 0, 0);
    for (_, bytes) in lex(code, language).filter(|(lexeme, _)| *lexeme != Lexeme::Comment) {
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
