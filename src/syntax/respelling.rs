//! One spelling for a literal that formatters respell.

use std::iter::repeat_n;
use std::ops::Range;

const QUOTES: [char; 2] = ['\'', '"'];
const PREFIXES: [char; 8] = ['r', 'b', 'f', 'u', 'R', 'B', 'F', 'U'];

/// What a text is of its string, which interpolations may have cut up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Piece {
    opens: bool,
    closes: bool,
    /// `None` if the text itself tells.
    quoting: Option<Quoting>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Quoting {
    prefix: u8,
    /// One or three, or none for a template or a regular expression.
    quotes: u8,
    is_raw: bool,
}

impl Piece {
    pub const WHOLE: Piece = Piece { opens: true, closes: true, quoting: None };

    pub fn of(bytes: &Range<usize>, string: &Range<usize>, source: &str) -> Piece {
        let quoting = source.get(string.clone()).map(Quoting::of);
        Piece { opens: bytes.start <= string.start, closes: bytes.end >= string.end, quoting }
    }
}

impl Quoting {
    fn of(string: &str) -> Quoting {
        let prefix = string.chars().take(3).take_while(|letter| PREFIXES.contains(letter)).count();
        let quotes = match &string[prefix..] {
            rest if rest.len() >= 6 && (rest.starts_with("'''") || rest.starts_with(r#"""""#)) => 3,
            rest => rest.starts_with(QUOTES).into(),
        };
        Quoting { prefix: prefix as u8, quotes, is_raw: string[..prefix].contains(['r', 'R']) }
    }
}

/// In double quotes, with an escape before each of those inside and before no other quote, and with a
/// prefix in lower case. A raw string that holds a double quote gets single ones.
pub(crate) fn of_string(text: &str, piece: Piece) -> Option<String> {
    let Quoting { prefix, quotes, is_raw } = piece.quoting.unwrap_or_else(|| Quoting::of(text));
    let count = |has_it: bool, length: u8| if has_it { usize::from(length) } else { 0 };
    let (prefix, opening, closing) =
        (count(piece.opens, prefix), count(piece.opens, quotes), count(piece.closes, quotes));
    let inside =
        text.get(prefix + opening..text.len().checked_sub(closing)?).filter(|_| quotes > 0)?;
    let quote = if is_raw && inside.contains('"') { "'" } else { "\"" };
    let mut spelling = String::with_capacity(text.len());
    spelling.extend(text[..prefix].to_ascii_lowercase().chars().filter(|&letter| letter != 'u'));
    spelling.extend(repeat_n(quote, opening));
    let plain = memchr::memchr2(b'"', b'\\', inside.as_bytes()).unwrap_or(inside.len());
    spelling.push_str(&inside[..plain]);
    let mut signs = inside[plain..].chars();
    while let Some(sign) = signs.next() {
        match (sign, (sign == '\\' && !is_raw).then(|| signs.next()).flatten()) {
            ('"', _) | (_, Some('"')) if !is_raw => spelling.push_str("\\\""),
            (_, Some('\'')) => spelling.push('\''),
            (sign, escaped) => spelling.extend([sign].into_iter().chain(escaped)),
        }
    }
    spelling.extend(repeat_n(quote, closing));
    Some(spelling).filter(|new| new != text)
}

/// Lower case, one digit on either side of a point, and no `+` in an exponent.
pub(crate) fn of_number(text: &str) -> Option<String> {
    let lower = text.to_ascii_lowercase().replace("e+", "e");
    let spelling = match lower.split_once('.') {
        None => lower,
        Some((whole, rest)) => {
            let (fraction, exponent) =
                rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
            let [whole, fraction] = [whole, fraction.trim_end_matches('0')]
                .map(|digits| if digits.is_empty() { "0" } else { digits });
            format!("{whole}.{fraction}{exponent}")
        }
    };
    Some(spelling).filter(|new| new != text)
}
