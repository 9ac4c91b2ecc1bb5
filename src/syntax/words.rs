//! The words of names and strings, and how one spelling changes them into another's.

use std::ops::Range;

use crate::matching::Few;

/// Other letters than ASCII's count as small ones.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Letter {
    Small,
    Capital,
    Digit,
    None,
}

#[inline]
fn letter_at(text: &[u8], at: usize) -> Letter {
    match text.get(at) {
        Some(b'a'..=b'z' | 0x80..) => Letter::Small,
        Some(b'A'..=b'Z') => Letter::Capital,
        Some(b'0'..=b'9') => Letter::Digit,
        _ => Letter::None,
    }
}

/// Where each word is. Words end at signs, at digits, and before a capital that starts one.
fn word_ranges(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (text, mut end) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = (end..text.len()).find(|&at| letter_at(text, at) != Letter::None)?;
        let letter = match [start, start + 1].map(|at| letter_at(text, at)) {
            [Letter::Capital, Letter::Small] => Letter::Small,
            [first, _] => first,
        };
        end = start + 1;
        while letter_at(text, end) == letter
            && (letter != Letter::Capital || letter_at(text, end + 1) != Letter::Small)
        {
            end += 1;
        }
        Some(start..end)
    })
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    word_ranges(text).map(|range| &text[range])
}

/// One of 64 bits for each word, whatever its case.
pub(crate) fn word_bits(text: &str) -> u64 {
    let bit = |word: &str| {
        let hash = word
            .bytes()
            .fold(0u64, |hash, byte| hash.wrapping_mul(31).wrapping_add((byte | b' ').into()));
        1 << (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58)
    };
    words(text).fold(0, |bits, word| bits | bit(word))
}

/// What is left of two spellings without the words that both start and end with.
#[derive(Clone, Debug)]
pub(crate) struct WordChange<'a> {
    pub from: Vec<&'a str>,
    pub to: Vec<&'a str>,
    pub shares_words: bool,
}

fn are_same(a: &[&str], b: &[&str]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.eq_ignore_ascii_case(b))
}

/// Where a text first has these words in a row.
pub(crate) fn find_words(text: &str, sought: &[&str]) -> Option<Range<usize>> {
    let ranges: Few<Range<usize>> = word_ranges(text).collect();
    let is_it = |row: &&[Range<usize>]| {
        row.iter().zip(sought).all(|(range, word)| text[range.clone()].eq_ignore_ascii_case(word))
    };
    let row = ranges.windows(Some(sought.len()).filter(|&count| count > 0)?).find(is_it)?;
    Some(row[0].start..row[row.len() - 1].end)
}

/// Takes some words out with one separator. What then comes first keeps the first letter's case.
fn without(text: &str, words: Range<usize>) -> String {
    let (before, after, separators) = (&text[..words.start], &text[words.end..], ['_', ' ', '-']);
    match after.strip_prefix(separators) {
        Some(rest) => [before, rest].concat(),
        None if !after.starts_with(char::is_alphanumeric) => {
            [before.strip_suffix(separators).unwrap_or(before), after].concat()
        }
        None if text[words].starts_with(char::is_lowercase) && after.is_char_boundary(1) => {
            [before, &after[..1].to_lowercase(), &after[1..]].concat()
        }
        None => [before, after].concat(),
    }
}

impl<'a> WordChange<'a> {
    pub fn between(a: &'a str, b: &'a str) -> WordChange<'a> {
        let [mut from, mut to] = [a, b].map(|text| Vec::from_iter(words(text)));
        let is_same = |(a, b): &(&&str, &&str)| a.eq_ignore_ascii_case(b);
        let prefix = from.iter().zip(&to).take_while(is_same).count();
        let suffix =
            from[prefix..].iter().rev().zip(to[prefix..].iter().rev()).take_while(is_same).count();
        for side in [&mut from, &mut to] {
            side.truncate(side.len() - suffix);
            side.drain(..prefix);
        }
        WordChange { from, to, shares_words: prefix + suffix > 0 }
    }

    pub fn is_same_as(&self, other: &WordChange) -> bool {
        are_same(&self.from, &other.from) && are_same(&self.to, &other.to)
    }

    /// Each side as one word in lower case.
    pub fn letters(&self) -> [String; 2] {
        [&self.from, &self.to].map(|words| words.concat().to_lowercase())
    }

    /// Makes the change in another spelling, in that one's style.
    pub fn made_in(&self, text: &str) -> Option<String> {
        let old = find_words(text, &self.from)?;
        if self.to.is_empty() {
            return Some(without(text, old));
        }
        let is_shouted = !text[old.clone()].contains(char::is_lowercase)
            && (old.len() > 1 || !text.contains(char::is_lowercase));
        let separator =
            ["_", " ", "-"].into_iter().find(|separator| text.contains(separator)).unwrap_or("");
        let styled = |(number, word): (usize, &&str)| {
            let is_capital = text[old.start..].starts_with(char::is_uppercase)
                || (number > 0 && separator.is_empty());
            let capitals = if is_shouted { usize::MAX } else { usize::from(is_capital) };
            let upper = word.chars().take(capitals).flat_map(char::to_uppercase);
            upper
                .chain(word.chars().skip(capitals).flat_map(char::to_lowercase))
                .collect::<String>()
        };
        let new: Vec<String> = self.to.iter().enumerate().map(styled).collect();
        Some([&text[..old.start], &new.join(separator), &text[old.end..]].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_end_at_signs_digits_and_capitals() {
        assert!(words("\"getAPIToken2_größe: x\"").eq(["get", "API", "Token", "2", "größe", "x"]));
    }

    #[test]
    fn a_change_takes_the_style_of_the_name_that_it_is_made_in() {
        let change = WordChange::between("on_read_done", "on_late_write_done");
        for (old, new) in [
            ("MAX_READ", "MAX_LATE_WRITE"),
            ("isReadOpen", "isLateWriteOpen"),
            ("'no read'", "'no late write'"),
        ] {
            assert_eq!(change.made_in(old).as_deref(), Some(new));
        }
        assert_eq!(change.made_in("ready"), None);
        let dropped = WordChange::between("AsyncClient", "Client");
        for (old, new) in
            [("read_async", "read"), ("asyncRead", "read"), ("'an async read'", "'an read'")]
        {
            assert_eq!(dropped.made_in(old).as_deref(), Some(new));
        }
    }
}
