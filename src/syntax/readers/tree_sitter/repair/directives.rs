//! Hides the preprocessor's lines where a grammar has no place for them.
//!
//! The grammars take an `#if` only around whole statements and declarations. Anywhere else its lines
//! are hidden, and if its branches cannot all stand one after another, so are all but one.

use std::ops::Range;

use memchr::memmem;

use super::Repaired;
use crate::syntax::language::Directives;

/// What is known of the code at some point.
#[derive(Clone, Copy)]
struct Nesting {
    depth: i32,
    /// A bit for each open bracket, the innermost lowest, that holds a list and not statements.
    lists: u64,
    /// The last byte of code.
    last: u8,
}

impl Nesting {
    fn is_in_list(self) -> bool {
        self.depth > 0 && (self.lists & 1 == 1 || self.last == b',')
    }

    /// At the top, a macro may stand for a declaration and end in anything.
    fn is_between_statements(self) -> bool {
        !self.is_in_list() && (self.depth <= 0 || matches!(self.last, b';' | b'{' | b'}' | b':'))
    }

    fn read(&mut self, byte: u8) {
        match byte {
            b'(' | b'[' | b'{' => {
                let is_initialiser =
                    self.last == b'=' || (self.lists & 1 == 1 && matches!(self.last, b',' | b'{'));
                (self.depth, self.lists) =
                    (self.depth + 1, self.lists << 1 | u64::from(byte != b'{' || is_initialiser));
            }
            b')' | b']' | b'}' => (self.depth, self.lists) = (self.depth - 1, self.lists >> 1),
            _ => {}
        }
        self.last = byte;
    }
}

/// An `#if` whose `#endif` has not come.
struct Conditional {
    before: Nesting,
    /// Its own lines so far, and how the branch before each but the first ended.
    lines: Vec<Range<usize>>,
    ends: Vec<Nesting>,
    is_dead: bool,
}

pub(super) fn repair(code: &[u8], words: &Directives, repaired: &mut Repaired) {
    let mut scanner = Scanner {
        code,
        words,
        nesting: Nesting { depth: 0, lists: 0, last: b';' },
        open: Vec::new(),
        hidden: Vec::new(),
        line_ends: Vec::new(),
    };
    scanner.run();
    let Scanner { mut hidden, line_ends, .. } = scanner;
    hidden.sort_unstable_by_key(|range| range.start);
    hidden.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
        overlaps
    });
    hidden.iter().for_each(|range| repaired.blank(range.clone()));
    line_ends.into_iter().for_each(|at| repaired.put(at, b'\n'));
    repaired.hidden = hidden;
}

/// Most of the code is words, and they mean nothing here.
fn is_in_word(byte: u8) -> bool {
    matches!(byte, b'_'..=b'z')
}

struct Scanner<'a> {
    code: &'a [u8],
    words: &'a Directives,
    nesting: Nesting,
    open: Vec<Conditional>,
    hidden: Vec<Range<usize>>,
    /// Blanks at the end of a `#define`, after which the grammar takes the next line for its body.
    line_ends: Vec<usize>,
}

impl Scanner<'_> {
    fn run(&mut self) {
        let (mut at, mut starts_line) = (0, true);
        while let Some(&byte) = self.code.get(at) {
            if byte <= b' ' {
                starts_line |= byte == b'\n';
                at += 1;
            } else if is_in_word(byte) {
                at += self.code[at..].iter().take_while(|&&byte| is_in_word(byte)).count();
                (self.nesting.last, starts_line) = (self.code[at - 1], false);
            } else if byte == b'#' && starts_line {
                at = self.directive(at);
            } else if let Some(end) = self.comment_end(at) {
                at = end;
            } else {
                self.nesting.read(byte);
                (at, starts_line) = (self.token_end(at), false);
            }
        }
    }

    #[inline]
    fn comment_end(&self, at: usize) -> Option<usize> {
        let rest = &self.code[at..];
        match rest {
            [b'/', b'/', ..] => Some(at + memchr::memchr(b'\n', rest).unwrap_or(rest.len())),
            [b'/', b'*', inside @ ..] => {
                Some(memmem::find(inside, b"*/").map_or(self.code.len(), |end| at + end + 4))
            }
            _ => None,
        }
    }

    /// Steps over a string, at most to the end of its line, and otherwise over one byte.
    #[inline]
    fn token_end(&self, start: usize) -> usize {
        let quote = self.code[start];
        let is_separator = || quote == b'\'' && start > 0 && self.code[start - 1].is_ascii_digit();
        if !matches!(quote, b'"' | b'\'') || is_separator() {
            return start + 1;
        }
        let mut at = start + 1;
        while let Some(&byte) = self.code.get(at).filter(|&&byte| byte != b'\n') {
            at += 1 + usize::from(byte == b'\\');
            if byte == quote {
                break;
            }
        }
        at.min(self.code.len())
    }

    /// Reads a directive to its end, and returns that.
    fn directive(&mut self, start: usize) -> usize {
        let (mut end, mut code_end, mut comments) = (start, start, Vec::new());
        while let Some(&byte) = self.code.get(end).filter(|&&byte| byte != b'\n') {
            if let Some(after) = self.comment_end(end) {
                comments.push(std::mem::replace(&mut end, after)..after);
            } else if let [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..] = self.code[end..] {
                end += 2 + usize::from(self.code[end + 1] == b'\r');
                code_end = end;
            } else {
                end = self.token_end(end);
                code_end = if byte > b' ' { end } else { code_end };
            }
        }
        let line = str::from_utf8(&self.code[start + 1..code_end]).unwrap_or_default().trim_start();
        let (name, argument) =
            line.split_at(line.bytes().take_while(u8::is_ascii_alphabetic).count());
        let Directives { opens, branches, closes, never, macros, hidden, .. } = self.words;
        if opens.has(name) {
            let (lines, ends) = (std::iter::once(start..end).collect(), Vec::new());
            let is_dead = never.has(argument.trim());
            self.open.push(Conditional { before: self.nesting, lines, ends, is_dead });
        } else if branches.has(name) || closes.has(name) {
            self.end_branch(start..end, closes.has(name));
        } else if let Some(macros) = macros {
            if name.is_empty() || hidden.has(name) || self.nesting.is_in_list() {
                self.hidden.push(start..end);
            } else if macros.has(name) {
                self.hidden.extend(comments);
                self.line_ends.extend((code_end < end).then_some(code_end));
            }
        }
        end
    }

    fn end_branch(&mut self, line: Range<usize>, is_last: bool) {
        let Some(conditional) = self.open.last_mut() else { return };
        conditional.lines.push(line);
        conditional.ends.push(std::mem::replace(&mut self.nesting, conditional.before));
        let Some(Conditional { before, lines, ends, is_dead }) = self.open.pop_if(|_| is_last)
        else {
            return;
        };

        let after = |line: &Range<usize>| self.code[line.end..].trim_ascii_start();
        let is_balanced = ends.iter().all(|end| end.depth == before.depth);
        let are_heads =
            ends.iter().any(|end| end.last == b')') && after(&lines[ends.len()]).starts_with(b"{");
        let are_statements = before.is_between_statements()
            && ends.iter().all(|end| end.is_between_statements())
            && !lines.iter().any(|line| after(line).starts_with(self.words.goes_on.as_bytes()));
        // In an expression, as in `f(A)` or `f(B)`, the branches stand for each other.
        let are_alternatives = !is_balanced
            || are_heads
            || ends.iter().any(|end| end.is_in_list() && !matches!(end.last, b',' | b'{' | b'('));
        let kept = usize::from(is_dead && are_alternatives);
        self.nesting = ends.get(kept).copied().unwrap_or(before);
        if are_alternatives {
            let others = lines.windows(2).enumerate().filter(|&(branch, _)| branch != kept);
            self.hidden.extend(others.map(|(_, pair)| pair[0].end..pair[1].start));
        }
        if are_alternatives || !are_statements {
            self.hidden.extend(lines);
        }
    }
}
