//! Tells the encoding of source code that is not Unicode.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

use super::Language;
use super::lexer::{Lexeme, lex};
use crate::Error;

/// Tried after the detector's guess, in this order.
const COMMON: [&Encoding; 6] = [WINDOWS_1252, SHIFT_JIS, GBK, BIG5, EUC_KR, EUC_JP];
/// The guess is made from the first lines that are not ASCII, up to this many bytes of them.
const SAMPLE: usize = 1 << 16;

pub(crate) fn named_encoding(name: &str) -> Result<&'static Encoding, Error> {
    let label = name.to_ascii_lowercase().replace("cp932", "sjis").replace("cp936", "gbk");
    let label =
        label.replace("cp949", "euc-kr").replace("cp950", "big5").replace("latin-", "latin");
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible()).ok_or_else(|| {
        Error::new(format!(
            "--encoding cannot be `{name}`; give a name such as shift_jis, gbk, big5, euc-kr, koi8-r \
             or windows-1251. UTF-16 is always recognised"
        ))
    })
}

/// `None` for UTF-8 with a few stray bytes.
///
/// Code has few characters beyond ASCII, often too few for statistics. So the detector's guess
/// stands only if no common encoding makes better code of the bytes.
pub(super) fn detect(bytes: &[u8], language: &Language) -> Option<&'static Encoding> {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    if valid >= invalid {
        return None;
    }
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
        if sample.len() < SAMPLE {
            sample.extend(line);
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let candidates = std::iter::once(detector.guess(None, Utf8Detection::Deny)).chain(COMMON);
    candidates
        .min_by_key(|encoding| faults(&encoding.decode_without_bom_handling(&sample).0, language))
}

/// Counts what a wrong encoding leaves: bytes that are no character, strings that do not close,
/// and the second half of a character read as a backslash.
fn faults(text: &str, language: &Language) -> usize {
    let quotes = &language.grammar().text.quotes;
    let is_undecoded = |character: &char| matches!(character, '\u{fffd}' | '\u{80}'..='\u{9f}');
    let ends_in_escape = |text: &str| {
        text.trim_end()
            .strip_suffix('\\')
            .is_some_and(|rest| rest.ends_with(|last: char| !last.is_ascii()))
    };
    let is_fault =
        |(lexeme, bytes): &(Lexeme, std::ops::Range<usize>)| match (lexeme, &text[bytes.clone()]) {
            (Lexeme::Operator, "\\") => ends_in_escape(&text[..bytes.end]),
            (Lexeme::Operator, sign) => quotes.contains(sign),
            (Lexeme::Comment, comment) => ends_in_escape(comment),
            _ => false,
        };
    text.chars().filter(is_undecoded).count() + lex(text, language).filter(is_fault).count()
}
