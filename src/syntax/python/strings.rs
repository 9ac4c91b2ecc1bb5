//! Finds where a string ends, and the code inside an f-string.

use super::Skimmer;
use super::expressions::Until;

impl Skimmer<'_> {
    /// `prefix` is the word that starts here, if any.
    #[inline]
    pub(super) fn is_at_string(&self, prefix: &[u8]) -> bool {
        matches!(self.text.get(self.at + prefix.len()), Some(b'"' | b'\''))
            && prefix.len() <= 2
            && prefix.iter().all(|letter| b"bfruBFRU".contains(letter))
    }

    pub(super) fn string(&mut self, prefix: &[u8]) -> Option<()> {
        let has = |letter: u8| prefix.iter().any(|own| own.eq_ignore_ascii_case(&letter));
        let (is_raw, is_format) = (has(b'r'), has(b'f'));
        let string = self.open(self.kinds.string);
        let rest = &self.text[self.at + prefix.len()..];
        let quotes = &rest[..if rest.starts_with(&[rest[0]; 3]) { 3 } else { 1 }];
        self.take(prefix.len() + quotes.len());
        loop {
            let rest = &self.text[self.at..];
            self.at += match rest {
                [first, ..] if *first == quotes[0] && rest.starts_with(quotes) => break,
                [] | [b'\\'] => return None,
                [b'\n', ..] if quotes.len() == 1 => return None,
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', b'N', b'{', ..] if is_format && !is_raw => memchr::memchr(b'}', rest)? + 1,
                [b'\\', b'{' | b'}', ..] => 1,
                [b'\\', ..] => 2,
                [b'{', b'{', ..] | [b'}', b'}', ..] => 2,
                [b'{', ..] if is_format => self.interpolation().map(|()| 0)?,
                [b'}', ..] if is_format => return None,
                _ => 1,
            };
        }
        self.take(quotes.len());
        self.close(string);
        Some(())
    }

    /// As in `{width!r:>{room}}`.
    fn interpolation(&mut self) -> Option<()> {
        let whole = self.open(self.kinds.interpolation);
        self.take(1);
        self.in_brackets(Until::Format).filter(|held| held.tokens > 0)?;
        if let [b'!', b'a'..=b'z', ..] = self.text[self.at..] {
            let conversion = self.open(self.kinds.type_conversion);
            self.take(2);
            self.close(conversion);
        }
        if self.byte() == b':' {
            let format = self.open(self.kinds.format_specifier);
            while self.byte() != b'}' {
                match self.byte() {
                    b'{' => self.nested(Self::interpolation)?,
                    0 | b'\n' => return None,
                    _ => self.take(1),
                }
            }
            self.close(format);
        }
        self.expect(b'}')?;
        self.close(whole);
        Some(())
    }
}
