//! Decodes a file's bytes, keeping track of where each character was stored.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use xxhash_rust::xxh3::xxh3_64;

use crate::Error;

/// A file as UTF-8, without its byte-order mark, and with `\n` for each lone `\r`.
pub(crate) struct Text {
    text: String,
    mark_length: u32,
    /// Where each byte of the text, and its end, stands after the mark. Empty for UTF-8.
    offsets: Vec<u32>,
}

impl Text {
    /// `None` for binary content.
    pub fn decode(bytes: Vec<u8>) -> Option<Text> {
        Text::decode_or(bytes, None)
    }

    /// `legacy` is the encoding of what has no mark and is not UTF-8. Without it, that is guessed.
    pub fn decode_or(mut bytes: Vec<u8>, legacy: Option<&'static Encoding>) -> Option<Text> {
        let (marked, mark_length) = Encoding::for_bom(&bytes).unzip();
        bytes.drain(..mark_length.unwrap_or(0));
        let (text, offsets) = match marked.filter(|&encoding| encoding != UTF_8) {
            Some(utf_16) => transcode(&bytes, utf_16),
            None if is_binary(&bytes) => return None,
            None => {
                String::from_utf8(bytes).map(|text| (text, Vec::new())).unwrap_or_else(|error| {
                    let bytes = error.as_bytes();
                    transcode(bytes, marked.or(legacy).unwrap_or_else(|| guess(bytes)))
                })
            }
        };
        let mark_length = mark_length.unwrap_or(0) as u32;
        Some(Text { text: mend_line_ends(text), mark_length, offsets })
    }

    /// Reads a settings file such as `.gitignore`, if there is one.
    pub fn read(path: &Path) -> Option<Text> {
        path.is_file().then(|| std::fs::read(path).ok()).flatten().and_then(Text::decode)
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The same for any kind of line end, as git may convert them.
    pub fn checksum(&self) -> u64 {
        match self.text.contains('\r') {
            true => xxh3_64(self.text.replace('\r', "").as_bytes()),
            false => xxh3_64(self.text.as_bytes()),
        }
    }

    /// Where a byte of the text stands in the file.
    #[inline]
    pub(super) fn offset(&self, position: usize) -> u32 {
        self.mark_length + self.offsets.get(position).map_or(position as u32, |&offset| offset)
    }
}

/// What `--encoding` names.
pub(crate) fn named_encoding(name: &str) -> Result<&'static Encoding, Error> {
    let label = name.to_ascii_lowercase().replace("cp932", "sjis").replace("cp936", "gbk");
    let label =
        label.replace("cp949", "euc-kr").replace("cp950", "big5").replace("latin-", "latin");
    let encoding = Encoding::for_label(label.as_bytes());
    encoding.filter(|encoding| encoding.is_ascii_compatible()).ok_or_else(|| {
        Error::new(format!(
            "--encoding cannot be `{name}`; give a name such as shift_jis, gbk, big5, euc-kr, koi8-r \
             or windows-1251. UTF-16 is known by its byte-order mark"
        ))
    })
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// The text, and where each of its bytes came from. The decoder tells that only if it gets one at a time.
fn transcode(bytes: &[u8], encoding: &'static Encoding) -> (String, Vec<u32>) {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut piece) = (String::new(), String::with_capacity(32));
    let mut offsets = vec![0];
    for (byte, end) in bytes.chunks(1).zip(1..) {
        piece.clear();
        _ = decoder.decode_to_string(byte, &mut piece, end as usize == bytes.len());
        if !piece.is_empty() {
            text += &piece;
            // A byte that cuts a character short comes out with it, and starts the piece's last one.
            offsets.resize(text.len(), end - 1);
            offsets.push(end);
        }
    }
    (text, offsets)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_character_keeps_its_offset_in_the_file() {
        let mut rng = fastrand::Rng::with_seed(1);
        // In Shift_JIS, one character ends in the byte of a backslash, and one is cut short.
        let pieces: [(&[u8], &str); 5] = [
            (b"a", "a"),
            (b"\n", "\n"),
            (b"\x95\x5c", "表"),
            (b"\xb1", "ｱ"),
            (b"\x95\"", "\u{fffd}\""),
        ];
        for _ in 0..200 {
            let (mut bytes, mut expected, mut starts) =
                (b"\xb1".to_vec(), String::from("ｱ"), Vec::new());
            for _ in 0..20 {
                let (stored, piece) = pieces[rng.usize(..pieces.len())];
                starts.push((expected.len(), bytes.len()));
                bytes.extend(stored);
                expected += piece;
                starts
                    .extend(piece.ends_with('"').then_some((expected.len() - 1, bytes.len() - 1)));
            }
            starts.push((expected.len(), bytes.len()));
            let text = Text::decode_or(bytes, Some(encoding_rs::SHIFT_JIS)).unwrap();
            assert_eq!(text.as_str(), expected);
            assert!(starts.iter().all(|&(at, offset)| text.offset(at) as usize == offset));
        }
    }
}
