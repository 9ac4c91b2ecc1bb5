//! Decodes a file's bytes, keeping track of where each character was stored.

use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file as UTF-8, without its byte-order mark, and with `\n` for each lone `\r`.
pub(crate) struct Text {
    text: String,
    mark_length: u32,
    stored: Stored,
}

enum Stored {
    Utf8,
    Utf16,
    /// UTF-8 but for some single bytes of Windows-1252, which now start at these positions.
    Legacy(Vec<u32>),
}

impl Text {
    /// `None` for binary content.
    pub fn decode(mut bytes: Vec<u8>) -> Option<Text> {
        let (encoding, mark_length) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (guess_unmarked(&bytes), 0));
        bytes.drain(..mark_length);
        let (text, stored) = if encoding == UTF_8 {
            String::from_utf8(bytes)
                .map_or_else(|error| decode_legacy(error.as_bytes()), |text| (text, Stored::Utf8))
        } else {
            (encoding.decode_without_bom_handling(&bytes).0.into_owned(), Stored::Utf16)
        };
        let mark_length = mark_length as u32;
        (!is_binary(text.as_bytes())).then(|| Text {
            text: mend_line_ends(text),
            mark_length,
            stored,
        })
    }

    /// Reads a settings file such as `.gitignore`, if there is one.
    pub fn read(path: &Path) -> Option<Text> {
        path.is_file().then(|| std::fs::read(path).ok()).flatten().and_then(Text::decode)
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The bytes of the byte-order mark.
    pub fn mark_length(&self) -> u32 {
        self.mark_length
    }

    /// How many bytes of the file a stretch of the text came from.
    #[inline]
    pub fn stored_length(&self, range: Range<usize>) -> u32 {
        match &self.stored {
            Stored::Utf8 => range.len() as u32,
            Stored::Utf16 => 2 * self.text[range].encode_utf16().count() as u32,
            Stored::Legacy(widened) => {
                let before = |position| widened.partition_point(|&at| (at as usize) < position);
                let width = |&at: &u32| self.text.as_bytes()[at as usize].leading_ones() - 1;
                let inside = &widened[before(range.start)..before(range.end)];
                range.len() as u32 - inside.iter().map(width).sum::<u32>()
            }
        }
    }
}

/// Source code is mostly ASCII, so in UTF-16 most bytes at one parity are zero, and few at the other.
fn guess_unmarked(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1024)];
    if memchr::memchr(0, head).is_none() {
        return UTF_8;
    }
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (most, few) = (head.len() / 4, head.len() / 50);
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > most && even <= few => UTF_16LE,
        (even, odd) if even > most && odd <= few => UTF_16BE,
        _ => UTF_8,
    }
}

fn decode_legacy(bytes: &[u8]) -> (String, Stored) {
    let (mut text, mut widened) = (String::with_capacity(bytes.len() + 64), Vec::new());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid().chunks(1) {
            widened.push(text.len() as u32);
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(byte).0);
        }
    }
    (text, Stored::Legacy(widened))
}

/// Git's test: a zero byte near the top.
fn is_binary(bytes: &[u8]) -> bool {
    memchr::memchr(0, &bytes[..bytes.len().min(8000)]).is_some()
}

fn mend_line_ends(mut text: String) -> String {
    let mut from = 0;
    while let Some(at) = memchr::memchr(b'\r', &text.as_bytes()[from..]).map(|at| from + at) {
        if text.as_bytes().get(at + 1) != Some(&b'\n') {
            text.replace_range(at..=at, "\n");
        }
        from = at + 1;
    }
    text
}
