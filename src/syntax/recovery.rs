//! Keeps one bad spot from costing the rest of a file.
//!
//! An unclosed string or bracket makes a parser misread all that follows. The text is then cut at the
//! next line that looks like the start of a definition, and the two pieces are read by themselves.

use std::ops::Range;

use super::builder::Collected;
use super::reader::Reader;
use super::walk::Walked;
use super::{BlindSpot, Marks};

/// Each try parses the rest of the file again.
const MOST_TRIES: usize = 8;
/// A string of this many lines that meets an error is worth a warning.
const LONG_STRING: usize = 5;

/// Adds the tokens of some bytes of the code to `all`.
pub(super) fn read(reader: &Reader, bytes: Range<usize>, all: &mut Collected) {
    let Ok(mut rest) = reader.parse(bytes.clone(), false) else {
        return read_in_pieces(reader, bytes, all);
    };
    let (text, mut start, mut tries) = (&*reader.code.text, bytes.start, 0);
    for head in (!rest.errors.is_empty())
        .then(|| reader.likely_definitions(bytes.clone()))
        .into_iter()
        .flatten()
    {
        let is_in_string =
            rest.found.long_strings.iter().any(|string| string.contains(&head.start));
        if head.start == start || !rest.has_lost(&head, is_in_string) {
            continue;
        }
        tries += 1;
        if tries > MOST_TRIES {
            all.blind_spots.extend(is_in_string.then_some((BlindSpot::UnclosedString, head.start)));
            break;
        }
        let Ok(tail) = reader.parse(head.start..bytes.end, false) else { continue };
        // Code that is quoted on purpose has definitions too, but starting inside it mends no error.
        let most_errors = rest.errors_from(head.start).saturating_sub(is_in_string.into());
        if tail.definitions_from(0) > rest.definitions_from(head.start)
            && tail.errors_from(0) <= most_errors
        {
            let before = reader.parse(start..head.start, false);
            all.append(before.map_or_else(
                |_| reader.lex(start..head.start),
                |walked| walked.with_blind_spots(text),
            ));
            (start, rest) = (head.start, tail);
        }
    }
    all.append(rest.with_blind_spots(text));
}

/// For a text that is too much for its parser. Only the definitions that are so go to the lexer.
fn read_in_pieces(reader: &Reader, bytes: Range<usize>, all: &mut Collected) {
    let is_at_margin = |&start: &usize| !reader.code.text[start..].starts_with([' ', '\t']);
    let starts =
        reader.likely_definitions(bytes.clone()).map(|head| head.start).filter(is_at_margin);
    let mut start = bytes.start;
    for end in starts.chain([bytes.end]).filter(|&end| end > bytes.start) {
        let piece = std::mem::replace(&mut start, end)..end;
        let parsed = (piece != bytes).then(|| reader.parse(piece.clone(), true).ok()).flatten();
        all.append(parsed.map_or_else(
            || reader.lex(piece),
            |walked| walked.with_blind_spots(&reader.code.text),
        ));
    }
}

impl Walked {
    /// Whether an error has kept a likely definition from being read as one.
    fn has_lost(&self, head: &Range<usize>, is_in_string: bool) -> bool {
        let tokens = &self.found.tokens;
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
        let tokens = self.found.tokens.iter().filter(|token| token.start as usize >= byte);
        tokens.filter(|token| token.marks.intersects(Marks::DEFINITION_START)).count()
    }

    /// In bytes, and one more for each error, as a token that is missing has none.
    fn errors_from(&self, byte: usize) -> usize {
        let errors = self.errors.iter().filter(|error| error.end >= byte);
        errors.map(|error| 1 + error.end - error.start.max(byte)).sum()
    }

    /// Notes a long string that was most likely opened by mistake.
    fn with_blind_spots(mut self, text: &str) -> Collected {
        let is_doubtful = |string: &&Range<usize>| {
            let line_end =
                || text[string.end..].find('\n').map_or(text.len(), |length| string.end + length);
            let first = self.errors.partition_point(|error| error.start < string.start);
            self.errors.get(first).is_some_and(|error| error.start <= line_end())
                && text[string.start..string.end].lines().count() >= LONG_STRING
        };
        let start = self.found.long_strings.iter().find(is_doubtful).map(|string| string.start);
        self.found.blind_spots.extend(start.map(|start| (BlindSpot::UnclosedString, start)));
        self.found.errors = self.errors.len() as u32;
        self.found
    }
}
