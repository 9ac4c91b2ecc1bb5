//! Keeps one bad spot from costing the rest of a file.
//!
//! An unclosed string or bracket makes a reader misread all that follows. The text is then cut at the
//! next line that looks like the start of a definition, and the two pieces are read by themselves.

use std::ops::Range;

use super::tree_sitter::TreeSitter;
use super::{ParserChoice, lex, parse};
use crate::syntax::builder::Collected;
use crate::syntax::code::Part;
use crate::syntax::{BlindSpot, Code, Marks};

/// Each try parses the rest of the file again.
const MOST_TRIES: usize = 8;
/// A string of this many lines that meets an error is worth a warning.
const LONG_STRING: usize = 5;

pub(in crate::syntax) fn read_parts(
    code: &Code,
    parts: &[Part],
    parsers: ParserChoice,
) -> Collected {
    let (grammar, mut all) = (TreeSitter::new(parsers), Collected::default());
    for part in parts.iter().map(|part| part.bytes.clone()) {
        match parse(code, part.clone(), grammar) {
            Some(found) if found.errors.is_empty() => all.append(found),
            Some(found) => recover(code, part, grammar, found, &mut all),
            None => read_in_pieces(code, part, grammar, &mut all),
        }
    }
    all
}

/// `rest` is what was found in these bytes.
fn recover(
    code: &Code,
    bytes: Range<usize>,
    grammar: TreeSitter,
    mut rest: Collected,
    all: &mut Collected,
) {
    let (mut start, mut tries) = (bytes.start, 0);
    for head in likely_definitions(code, bytes.clone()) {
        let is_in_string = rest.long_strings.iter().any(|string| string.contains(&head.start));
        if head.start == start || !rest.has_lost(&head, is_in_string) {
            continue;
        }
        tries += 1;
        if tries > MOST_TRIES {
            all.blind_spots.extend(is_in_string.then_some((BlindSpot::UnclosedString, head.start)));
            break;
        }
        let Some(tail) = parse(code, head.start..bytes.end, grammar) else { continue };
        // Code that is quoted on purpose has definitions too, but starting inside it mends no error.
        let most_errors = rest.errors_from(head.start).saturating_sub(is_in_string.into());
        if tail.definitions_from(0) > rest.definitions_from(head.start)
            && tail.errors_from(0) <= most_errors
        {
            all.append(read_piece(code, start..head.start, grammar));
            (start, rest) = (head.start, tail);
        }
    }
    all.append(rest.with_blind_spots(&code.text));
}

/// For a text that is too much for its parser. Only the definitions that are so go to the lexer.
fn read_in_pieces(code: &Code, bytes: Range<usize>, grammar: TreeSitter, all: &mut Collected) {
    let is_at_margin = |&start: &usize| !code.text[start..].starts_with([' ', '\t']);
    let starts = likely_definitions(code, bytes.clone()).map(|it| it.start).filter(is_at_margin);
    let (grammar, mut start) = (TreeSitter { is_piece: true, ..grammar }, bytes.start);
    for end in starts.chain([bytes.end]).filter(|&end| end > bytes.start) {
        let piece = std::mem::replace(&mut start, end)..end;
        all.append(if piece == bytes {
            lex(code, piece)
        } else {
            read_piece(code, piece, grammar)
        });
    }
}

fn read_piece(code: &Code, bytes: Range<usize>, grammar: TreeSitter) -> Collected {
    let parsed = parse(code, bytes.clone(), grammar);
    parsed.map_or_else(|| lex(code, bytes), |found| found.with_blind_spots(&code.text))
}

/// The bytes of each head that looks like a definition's, from the start of its line.
fn likely_definitions(code: &Code, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let (text, table) = (&code.text.as_bytes()[..bytes.end], &code.language.data().structure);
    let later =
        memchr::memchr_iter(b'\n', &text[bytes.start..]).map(move |at| bytes.start + at + 1);
    let mut last_end = 0;
    std::iter::once(bytes.start).chain(later).filter_map(move |line| {
        let first = line + text[line..].iter().take_while(|byte| b" \t".contains(byte)).count();
        last_end = first + (line >= last_end).then(|| table.head_in(&text[first..]))??;
        Some(line..last_end)
    })
}

impl Collected {
    /// Whether an error has kept a likely definition from being read as one.
    fn has_lost(&self, head: &Range<usize>, is_in_string: bool) -> bool {
        let tokens = &self.tokens;
        let from = &tokens[tokens.partition_point(|token| (token.start as usize) < head.start)..];
        let inside = &from[..from.partition_point(|token| (token.start as usize) < head.end)];
        let meets_error =
            || self.errors.iter().any(|error| error.start < head.end && error.end > head.start);
        match is_in_string {
            true => self.errors_from(head.start) > 0,
            // Without tokens, it is in a comment.
            false => {
                !inside.is_empty()
                    && !inside.iter().any(|token| token.marks.intersects(Marks::DEFINITION_START))
                    && meets_error()
            }
        }
    }

    fn definitions_from(&self, byte: usize) -> usize {
        let tokens = self.tokens.iter().filter(|token| token.start as usize >= byte);
        tokens.filter(|token| token.marks.intersects(Marks::DEFINITION_START)).count()
    }

    /// In bytes, and one more for each error, as a token that is missing has none.
    fn errors_from(&self, byte: usize) -> usize {
        let errors = self.errors.iter().filter(|error| error.end >= byte);
        errors.map(|error| 1 + error.end - error.start.max(byte)).sum()
    }

    /// Notes a long string that was most likely opened by mistake.
    fn with_blind_spots(mut self, text: &str) -> Collected {
        let is_unclosed = |string: &&Range<usize>| {
            let line_end =
                || text[string.end..].find('\n').map_or(text.len(), |length| string.end + length);
            let first = self.errors.partition_point(|error| error.start < string.start);
            self.errors.get(first).is_some_and(|error| error.start <= line_end())
                && text[string.start..string.end].lines().count() >= LONG_STRING
        };
        let start = self.long_strings.iter().find(is_unclosed).map(|string| string.start);
        self.blind_spots.extend(start.map(|start| (BlindSpot::UnclosedString, start)));
        self
    }
}
