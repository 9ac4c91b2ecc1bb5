//! The files that the editor has open.

use lsp_types::{Position, TextDocumentContentChangeEvent, Url};

use super::review::Review;
use super::wire;
use crate::report::ColumnUnit;
use lsp_types::PublishDiagnosticsParams;
use lsp_types::notification::PublishDiagnostics;

pub(super) struct Document {
    pub uri: Url,
    pub version: i32,
    pub text: String,
    /// Whether its file has been on disk since the last edit. If so and it is gone now, it was moved or
    /// deleted, and the editor only shows what is left of it.
    pub had_file: bool,
    /// The server's generation when it was last edited, and when `review` was begun.
    pub edited: u64,
    pub reviewed: u64,
    pub review: Review,
}

impl Document {
    pub fn publish(&self) {
        let Document { uri, version, review, .. } = self;
        let params =
            PublishDiagnosticsParams::new(uri.clone(), review.diagnostics(), Some(*version));
        wire::notify::<PublishDiagnostics>(params);
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent, unit: ColumnUnit) {
        match change.range {
            None => self.text = change.text,
            Some(range) => {
                let [start, end] =
                    [range.start, range.end].map(|position| byte_at(&self.text, position, unit));
                self.text.replace_range(start.min(end)..start.max(end), &change.text);
            }
        }
    }
}

/// A position beyond its line is that line's end, and one beyond the text is the text's.
fn byte_at(text: &str, position: Position, unit: ColumnUnit) -> usize {
    let ends_line = |&at: &usize| !text[at..].starts_with("\r\n");
    let line_starts =
        memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter(ends_line).map(|at| at + 1);
    let Some(start) = std::iter::once(0).chain(line_starts).nth(position.line as usize) else {
        return text.len();
    };
    let mut column = 0;
    let is_reached = |&(_, character): &(usize, char)| {
        column += unit.width(character.encode_utf8(&mut [0; 4]));
        column > position.character || matches!(character, '\n' | '\r')
    };
    text[start..].char_indices().find(is_reached).map_or(text.len(), |(at, _)| start + at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_is_found_by_its_line_and_column() {
        let mut rng = fastrand::Rng::with_seed(1);
        for unit in [ColumnUnit::Utf8, ColumnUnit::Utf16, ColumnUnit::CodePoint] {
            let (mut text, mut expected) = (String::new(), Vec::new());
            for line in 0..30 {
                let start = text.len();
                for _ in 0..rng.usize(1..6) {
                    expected.push((Position::new(line, unit.width(&text[start..])), text.len()));
                    text.push(['a', 'é', '€', '😀'][rng.usize(..4)]);
                }
                expected.push((Position::new(line, 99), text.len()));
                text += ["\n", "\r\n", "\r"][rng.usize(..3)];
            }
            expected.push((Position::new(99, 0), text.len()));
            expected
                .iter()
                .for_each(|&(position, byte)| assert_eq!(byte_at(&text, position, unit), byte));
        }
    }
}
