//! Decodes a file's bytes, keeping track of where each character was stored.

use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use xxhash_rust::xxh3::xxh3_64;

use super::{Language, encoding};

/// A file as UTF-8, without its byte-order mark, and with `\n` for each lone `\r`.
pub(crate) struct Text {
    text: String,
    mark_length: u32,
    stored: Stored,
}

enum Stored {
    Utf8,
    Utf16,
    /// Where each character ends that has another length in the file, and by how many bytes the text
    /// is longer than the file up to there.
    Legacy(Vec<(u32, i32)>),
}

impl Text {
    /// What is not Unicode is read as Windows-1252. `None` for binary content.
    pub fn decode(bytes: Vec<u8>) -> Option<Text> {
        Text::decode_with(bytes, |_| None)
    }

    /// The same for source code, whose encoding is detected unless it is given.
    pub fn decode_source(
        bytes: Vec<u8>,
        language: &Language,
        encoding: Option<&'static Encoding>,
    ) -> Option<Text> {
        Text::decode_with(bytes, |bytes| encoding.or_else(|| encoding::detect(bytes, language)))
    }

    fn decode_with(
        mut bytes: Vec<u8>,
        legacy: impl FnOnce(&[u8]) -> Option<&'static Encoding>,
    ) -> Option<Text> {
        let (encoding, mark_length) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (guess_unmarked(&bytes), 0));
        bytes.drain(..mark_length);
        let (text, stored) = if encoding != UTF_8 {
            (encoding.decode_without_bom_handling(&bytes).0.into_owned(), Stored::Utf16)
        } else if is_binary(&bytes) {
            return None;
        } else {
            match String::from_utf8(bytes) {
                Ok(text) => (text, Stored::Utf8),
                Err(error) => match legacy(error.as_bytes()).filter(|&found| found != UTF_8) {
                    Some(encoding) if mark_length == 0 => decode_legacy(error.as_bytes(), encoding),
                    _ => decode_stray_bytes(error.as_bytes()),
                },
            }
        };
        let mark_length = mark_length as u32;
        (!is_binary(text.as_bytes())).then(|| Text {
            text: mend_line_ends(text),
            mark_length,
            stored,
        })
    }

    /// The same for any kind of line end, as git may convert them.
    pub fn checksum(&self) -> u64 {
        match self.text.contains('\r') {
            true => xxh3_64(self.text.replace('\r', "").as_bytes()),
            false => xxh3_64(self.text.as_bytes()),
        }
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
            Stored::Legacy(surpluses) => {
                let stored = |position: usize| {
                    let passed = surpluses.partition_point(|&(end, _)| end as usize <= position);
                    position as i64 - surpluses[..passed].last().map_or(0, |last| last.1.into())
                };
                (stored(range.end) - stored(range.start)) as u32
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

/// Builds a text a piece at a time, noting where its length parts from the file's.
#[derive(Default)]
struct Transcript {
    text: String,
    surpluses: Vec<(u32, i32)>,
}

impl Transcript {
    fn push(&mut self, text: &str, stored_length: usize) {
        self.text.push_str(text);
        if text.len() != stored_length {
            let before = self.surpluses.last().map_or(0, |last| last.1);
            self.surpluses
                .push((self.text.len() as u32, before + text.len() as i32 - stored_length as i32));
        }
    }

    fn finish(self) -> (String, Stored) {
        (self.text, Stored::Legacy(self.surpluses))
    }
}

/// UTF-8 but for some single bytes of Windows-1252.
fn decode_stray_bytes(bytes: &[u8]) -> (String, Stored) {
    let mut transcript = Transcript::default();
    for chunk in bytes.utf8_chunks() {
        transcript.push(chunk.valid(), chunk.valid().len());
        for byte in chunk.invalid().chunks(1) {
            transcript.push(&WINDOWS_1252.decode_without_bom_handling(byte).0, 1);
        }
    }
    transcript.finish()
}

/// None of these encodings has a state, and no character has more than four bytes.
fn decode_legacy(mut bytes: &[u8], encoding: &'static Encoding) -> (String, Stored) {
    let mut transcript = Transcript::default();
    while !bytes.is_empty() {
        let decode = |length: usize| {
            let text = encoding
                .decode_without_bom_handling_and_without_replacement(bytes.get(..length)?)?;
            Some((text, length))
        };
        let lengths = match Encoding::ascii_valid_up_to(bytes) {
            0 => 1..=4,
            ascii => ascii..=ascii,
        };
        let (text, length) = lengths.into_iter().find_map(decode).unwrap_or(("\u{fffd}".into(), 1));
        transcript.push(&text, length);
        bytes = &bytes[length..];
    }
    transcript.finish()
}

/// A zero byte near the top, among more control codes than a few stray ones.
fn is_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(8000)];
    let is_control = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    memchr::memchr(0, head).is_some()
        && head.iter().filter(is_control).count() > (head.len() / 16).min(32)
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
