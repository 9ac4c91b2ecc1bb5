//! Cuts a text into lexemes: the forms of its data file, and between them words, numbers and operators.

use std::ops::Range;

use super::forms::Forms;
use super::window;
use crate::syntax::Language;
use crate::syntax::lexer::{Lexeme, Lexer};
use crate::syntax::plain_tables::{Form, Place};

/// A form that has so often found no closer before the end of the file is given up.
const MOST_FAILURES: u8 = 16;
/// Stands in `close` for the counterpart of the opener's last character.
const PAIRED: &str = "paired";

pub(super) type Lexemes = Vec<(Lexeme, Range<usize>)>;

#[derive(Clone, Copy, Default)]
struct Memory {
    failures: u8,
    /// It has no closer before this byte, which ends a line.
    unclosed_until: usize,
    is_kept_to_lines: bool,
}

struct Scanner<'a> {
    text: &'a str,
    language: &'a Language,
    forms: &'a Forms,
    /// For each form.
    memories: Vec<Memory>,
    /// The last lexeme that is no comment.
    previous: (Lexeme, Range<usize>),
    is_line_start: bool,
    /// The form and the tag of each heredoc whose body starts on the next line.
    heredocs: Vec<(usize, String)>,
}

/// One stray quote would turn all later code into strings, and all strings into code. It shows as a string
/// that never closes, and the text is then read again with that kind kept to single lines.
pub(super) fn lexemes(text: &str, language: &Language) -> Lexemes {
    let forms = &language.plain().forms;
    let read = |memories| {
        let (previous, heredocs) = ((Lexeme::Operator, 0..0), Vec::new());
        Scanner { text, language, forms, memories, previous, is_line_start: true, heredocs }.read()
    };
    let (lexemes, memories) = read(vec![Memory::default(); forms.each.len()]);
    let is_stray = |(memory, (_, form)): (&Memory, &(_, Form))| {
        memory.failures > 0
            && form.close.as_ref().is_some_and(|close| ["\"", "'"].contains(&&**close))
    };
    let strays = Vec::from_iter(memories.iter().zip(&forms.each).map(is_stray));
    if !strays.contains(&true) {
        return lexemes;
    }
    let afresh = |is_kept_to_lines| Memory { is_kept_to_lines, ..Memory::default() };
    read(strays.into_iter().map(afresh).collect()).0
}

fn counterpart(opener: u8) -> u8 {
    b"([{<".iter().position(|&known| known == opener).map_or(opener, |at| b")]}>"[at])
}

impl Scanner<'_> {
    fn read(mut self) -> (Lexemes, Vec<Memory>) {
        let (mut lexer, mut all, mut at) =
            (Lexer::new(self.text, self.language), Lexemes::new(), 0);
        while let Some(&byte) = self.text.as_bytes().get(at) {
            if byte == b'\n' {
                (at, self.is_line_start) = (at + 1, true);
                for (form, tag) in std::mem::take(&mut self.heredocs) {
                    if let Some(end) = self.heredoc_end(form, at, &tag) {
                        all.push((Lexeme::String, at..end));
                        at = end;
                    }
                }
                continue;
            }
            let may_open = byte > b' ' || at == 0 || self.text.as_bytes()[at - 1] == b'\n';
            lexer.position = at;
            let found =
                may_open.then(|| self.form_at(at)).flatten().or_else(|| lexer.next(at + 1, false));
            let Some((lexeme, bytes)) = found else {
                at = lexer.position;
                continue;
            };
            (at, self.is_line_start) = (bytes.end, false);
            if lexeme != Lexeme::Comment {
                self.previous = (lexeme, bytes.clone());
            }
            all.push((lexeme, bytes));
        }
        (all, self.memories)
    }

    fn form_at(&mut self, start: usize) -> Option<(Lexeme, Range<usize>)> {
        let near = window(self.text, start);
        self.forms.any.is_match(near).then_some(())?;
        self.forms.each.iter().enumerate().find_map(|(number, (open, form))| {
            let length = open
                .find(near)
                .filter(|found| !found.is_empty() && self.may_start(form, start))?
                .end();
            let (inside, mut close) = (start + length, form.close.clone().unwrap_or_default());
            if close.contains("${") {
                let mut expanded = Vec::new();
                open.captures(near)?.expand(close.as_bytes(), &mut expanded);
                close = String::from_utf8(expanded).ok()?;
            }
            let end = match form.close {
                None => inside,
                Some(_) if form.is_heredoc => {
                    self.heredocs.push((number, close));
                    inside
                }
                Some(_) if close == "\n" => self.line_end(inside),
                Some(_) => self.closed(number, start..inside, &close)?,
            };
            let is_flag = |byte: &&u8| form.has_flags && byte.is_ascii_lowercase();
            let end = end + self.text.as_bytes()[end..].iter().take_while(is_flag).count();
            self.text.is_char_boundary(end).then_some((form.kind.lexeme(), start..end))
        })
    }

    fn line_end(&self, from: usize) -> usize {
        let rest = &self.text.as_bytes()[from..];
        let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
        from + line.strip_suffix(b"\r").unwrap_or(line).len()
    }

    fn may_start(&self, form: &Form, start: usize) -> bool {
        let (lexeme, bytes) = &self.previous;
        let (previous, vocabulary) = (&self.text[bytes.clone()], self.language.vocabulary());
        let is_value = match lexeme {
            Lexeme::Word => {
                !vocabulary.is_keyword(previous) || (bytes.end == start && previous == "end")
            }
            Lexeme::Operator => [")", "]", "}", "'", ".'"].contains(&previous),
            _ => true,
        };
        let is_in =
            |list: &str| list.split_whitespace().any(|word| word.eq_ignore_ascii_case(previous));
        let is_placed = match form.at {
            Place::Anywhere => true,
            Place::Margin => start == 0 || self.text.as_bytes()[start - 1] == b'\n',
            Place::LineStart => self.is_line_start,
            Place::Operand => !is_value,
            Place::Apart => !is_value || bytes.end < start,
        };
        is_placed && (form.after.is_empty() || is_in(&form.after)) && !is_in(&form.unless_after)
    }

    /// The end of the line that has just the tag.
    fn heredoc_end(&mut self, form: usize, start: usize, tag: &str) -> Option<usize> {
        (self.memories[form].failures < MOST_FAILURES).then_some(())?;
        let mut end = start;
        for line in self.text[start..].split_inclusive('\n') {
            if line.trim() == tag {
                return Some(end + line.trim_end().len()).filter(|&end| end > start);
            }
            end += line.len();
        }
        self.memories[form].failures += 1;
        None
    }

    /// Where a form ends. Failed searches are remembered, so that no byte is read again and again.
    fn closed(&mut self, number: usize, opener: Range<usize>, close: &str) -> Option<usize> {
        let (form, memory, text) =
            (&self.forms.each[number].1, &mut self.memories[number], self.text.as_bytes());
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
        let mut depths = vec![1usize];
        while let Some(&byte) = text.get(at) {
            let (rest, is_in_code) = (&text[at..], depths.len() % 2 == 0);
            let (mut length, is_outermost) = (1, depths.len() == 1);
            match (brackets.filter(|_| is_in_code), depths.last_mut()) {
                (_, None) => break,
                (None, _) if form.escape.is_some_and(|escape| escape == char::from(byte)) => {
                    length += 1 + usize::from(rest[1..].starts_with(b"\r\n"));
                }
                (None, _) if byte == b'\n' && is_one_line && is_outermost => return Err(at),
                (Some([open, _]), Some(depth)) if byte == open => *depth += 1,
                (Some([_, closer]), Some(depth)) if byte == closer => *depth -= 1,
                (Some(_), _) if rest.starts_with(close) && nested.is_none() => {
                    length = close.len();
                    depths.push(1);
                }
                (Some(_), _) => {}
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
            if depths.pop_if(|depth| *depth == 0).is_some() && depths.is_empty() {
                return Ok(at);
            }
        }
        Err(text.len())
    }
}
