//! Finds the comments, strings and other forms that a data file describes.

use std::borrow::Cow;
use std::ops::Range;

use super::Lexer;
use crate::matching::Few;
use crate::syntax::language::{Form, Lexeme, Position};

/// A form that has so often found no closer before the end of the file is given up.
const MOST_FAILURES: u8 = 16;
/// Inside interpolated code, a string in other quotes is followed this far.
const LONGEST_INNER_STRING: usize = 80;
/// Stands in `close` for the counterpart of the opener's last character.
const PAIRED: &str = "paired";

/// What the searches for one form's closer have shown, so that no byte is read again and again.
#[derive(Clone, Copy, Default)]
pub(super) struct Memory {
    pub failures: u8,
    /// It has no closer before this byte, which ends a line.
    unclosed_until: usize,
    pub is_kept_to_lines: bool,
}

/// One whose body starts on the next line.
pub(super) struct Heredoc {
    form: usize,
    tag: String,
}

pub(in crate::syntax) fn counterpart(opener: u8) -> u8 {
    b"([{<".iter().position(|&known| known == opener).map_or(opener, |at| b")]}>"[at])
}

impl Lexer<'_> {
    /// The kind and the end of the first form that opens here and closes.
    pub(super) fn form_at(&mut self, start: usize, only_comments: bool) -> Option<(Lexeme, usize)> {
        let (lexicon, rest) = (self.lexicon, &self.text.as_bytes()[start..]);
        lexicon.byte(rest[0]).forms.iter().find_map(|&number| {
            let form = &lexicon.forms[number];
            let is_sought = !only_comments || form.kind == Lexeme::Comment;
            (is_sought && self.may_open(form, start)).then_some(())?;
            let inside = start + form.opener_in(rest)?;
            let close = match form.close.as_deref() {
                Some(close) if close.contains("${") => Some(form.open.expand(close, rest)?.into()),
                close => close.map(Cow::from),
            };
            let end = match close {
                None => inside,
                Some(tag) if form.is_heredoc => {
                    self.heredocs.push_back(Heredoc { form: number, tag: tag.into() });
                    inside
                }
                Some(close) if close == "\n" => self.line_end(inside),
                Some(close) => self.closed(number, start..inside, &close)?,
            };
            let is_flag = |byte: &&u8| form.has_flags && byte.is_ascii_lowercase();
            let end = end + self.text.as_bytes()[end..].iter().take_while(is_flag).count();
            self.text.is_char_boundary(end).then_some((form.kind, end))
        })
    }

    fn line_end(&self, from: usize) -> usize {
        let rest = &self.text.as_bytes()[from..];
        let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        from + line.strip_suffix(b"\r").unwrap_or(line).len()
    }

    fn may_open(&self, form: &Form, start: usize) -> bool {
        let (lexeme, bytes) = &self.previous;
        let (previous, lexicon) = (&self.text[bytes.clone()], self.lexicon);
        let follows_value = || match lexeme {
            Lexeme::Word if lexicon.keywords.has(previous) => {
                bytes.end == start && lexicon.values.has(previous)
            }
            Lexeme::Operator => lexicon.values.has(previous),
            _ => true,
        };
        let is_placed = match form.at {
            Position::Anywhere => true,
            Position::Margin => self.is_at_margin(start),
            Position::LineStart => self.is_line_start,
            Position::Operand => !follows_value(),
            Position::Apart => bytes.end < start || !follows_value(),
        };
        is_placed
            && form.after.as_ref().is_none_or(|list| list.has_in_any_case(previous))
            && !form.unless_after.has_in_any_case(previous)
    }

    /// The next body that waits for this line, up to the end of the line that has just its tag.
    pub(super) fn heredoc_body(&mut self) -> Option<Range<usize>> {
        let start = self.position;
        while let Some(Heredoc { form, tag }) = self.heredocs.pop_front() {
            let (failures, mut end) = (&mut self.memories[form].failures, start);
            let is_sought = *failures < MOST_FAILURES;
            for line in self.text[start..].split_inclusive('\n').take_while(|_| is_sought) {
                if line.trim() == tag.trim() {
                    return Some(start..end + line.trim_end().len()).filter(|it| !it.is_empty());
                }
                end += line.len();
            }
            *failures += u8::from(is_sought);
        }
        None
    }

    /// Where a form ends.
    fn closed(&mut self, number: usize, opener: Range<usize>, close: &str) -> Option<usize> {
        let (form, memory, text) =
            (&self.lexicon.forms[number], &mut self.memories[number], self.text.as_bytes());
        (memory.failures < MOST_FAILURES
            && memory.unclosed_until <= opener.start
            && !close.is_empty())
        .then_some(())?;
        let search = Search { text, form, is_one_line: form.one_line || memory.is_kept_to_lines };
        let paired = |inside: usize| {
            let (open, close) = (&text[inside - 1..inside], [counterpart(text[inside - 1])]);
            search.end(inside, Some(open).filter(|open| *open != close), &close)
        };
        let nested = form.nests.then_some(&text[opener.clone()]);
        let mut end = match close {
            PAIRED => paired(opener.end),
            _ => search.end(opener.end, nested, close.as_bytes()),
        };
        if let (Ok(first), true) = (end, form.has_two_parts) {
            // `s{a} {b}` opens again, and `s/a/b/` does not.
            let next = text[first..].iter().position(|byte| !byte.is_ascii_whitespace());
            end = match text[first - 1] == text[opener.end - 1] {
                true => paired(first),
                false => next.map_or(Err(text.len()), |blanks| paired(first + blanks + 1)),
            };
        }
        match end {
            Ok(end) if !form.has_flags && is_between_strays(text, opener.start..end, close) => {
                memory.unclosed_until = end - 1
            }
            Ok(end) => return Some(end),
            Err(_) if form.may_end_file => return Some(text.len()),
            Err(line_end) if search.is_one_line && line_end < text.len() => {
                memory.unclosed_until = line_end
            }
            Err(_) => memory.failures += 1,
        }
        None
    }
}

/// Whether a string of several lines has a word right outside a quote. That quote is then an apostrophe,
/// or it opens another string, and what lies between is code.
fn is_between_strays(text: &[u8], string: Range<usize>, close: &str) -> bool {
    let is_word = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphanumeric);
    matches!(close, "'" | "\"")
        && (is_word(string.end) || is_word(string.start.wrapping_sub(1)))
        && text[string].contains(&b'\n')
}

/// That of a short string or character at the start of a text.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let quote = text.first().filter(|first| b"'\"".contains(first))?;
    let mut inside = text[1..].iter().take(LONGEST_INNER_STRING).take_while(|&&byte| byte != b'\n');
    Some(inside.position(|byte| byte == quote)? + 2)
}

struct Search<'a> {
    text: &'a [u8],
    form: &'a Form,
    is_one_line: bool,
}

impl Search<'_> {
    /// Just past the closer, or else where the search ended. `nested` opens the form once more.
    fn end(&self, mut at: usize, nested: Option<&[u8]>, close: &[u8]) -> Result<usize, usize> {
        let Search { text, form, is_one_line } = *self;
        let interpolation = form.interpolation.as_deref().map(str::as_bytes);
        let brackets = interpolation.and_then(<[u8]>::last).map(|&open| [open, counterpart(open)]);
        // For each string and each piece of code in one that is open, in turn: how deep it is nested.
        let mut depths: Few<usize> = Few::from_slice(&[1]);
        let is_simple = interpolation.is_none() && nested.is_none();
        let escape = form.escape.map_or(b'\n', |escape| escape as u8);
        loop {
            let rest = text.get(at..).unwrap_or_default();
            let plain =
                if is_simple { memchr::memchr3(close[0], escape, b'\n', rest) } else { Some(0) };
            at += plain.unwrap_or(rest.len());
            let Some(&byte) = text.get(at) else { break };
            let (rest, is_in_code) = (&text[at..], depths.len().is_multiple_of(2));
            let (mut length, is_outermost) = (1, depths.len() == 1);
            match (brackets.filter(|_| is_in_code), depths.last_mut()) {
                (_, None) => break,
                (None, _) if form.escape.is_some_and(|escape| escape == char::from(byte)) => {
                    length += 1 + usize::from(rest[1..].starts_with(b"\r\n"));
                }
                (None, _) if byte == b'\n' && is_one_line && is_outermost => return Err(at),
                (Some([open, _]), Some(depth)) if byte == open => *depth += 1,
                (Some([_, closer]), Some(depth)) if byte == closer => *depth -= 1,
                (Some(_), _) if rest.starts_with(close) && b"'\"`".contains(&byte) => {
                    length = close.len();
                    depths.push(1);
                }
                (Some(_), _) if text[at - 1].is_ascii_alphanumeric() => {}
                (Some(_), _) => length = quoted_length(rest).unwrap_or(1),
                (None, _)
                    if form.doubles
                        && rest.starts_with(close)
                        && rest[close.len()..].starts_with(close) =>
                {
                    length = 2 * close.len();
                }
                (None, Some(depth)) if rest.starts_with(close) => {
                    (*depth, length) = (*depth - 1, close.len())
                }
                (None, Some(depth)) => {
                    if let Some(open) = nested.filter(|open| rest.starts_with(open)) {
                        (*depth, length) = (*depth + 1, open.len());
                    } else if let Some(open) = interpolation.filter(|open| rest.starts_with(open)) {
                        length = open.len();
                        depths.push(1);
                    }
                }
            }
            at += length;
            match depths[..] {
                [0] => return Ok(at),
                [.., 0] => _ = depths.pop(),
                _ => {}
            }
        }
        Err(text.len())
    }
}
