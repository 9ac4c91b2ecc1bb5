//! How two names are related by their spelling.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::parameters::LIMITS;

/// Words that name the two halves of something.
const OPPOSITES: &[&str] = &[
    "x y z",
    "i j k",
    "u v",
    "r g b a",
    "red green blue alpha",
    "w h",
    "width height depth",
    "left right top bottom",
    "row col column",
    "rows cols columns",
    "horizontal vertical",
    "min max",
    "src dst dest",
    "source target destination",
    "read write",
    "rd wr",
    "rx tx",
    "send recv receive",
    "in out",
    "input output",
    "start end",
    "begin end",
    "first last second",
    "old new",
    "prev next",
    "lo hi",
    "low high",
    "lower upper",
    "up down",
    "uid gid",
    "user group",
    "lhs rhs",
    "head tail",
    "front back",
    "local remote",
    "key value",
    "from to",
    "before after",
    "lat lon lng",
    "latitude longitude",
    "train test",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kinship {
    None,
    /// One is the other with something added, like `node` and `new_node`.
    Derived,
    /// They share words and each has its own, like `shape_region` and `input_region`.
    Parallel,
    /// They differ in a digit or in a pair of opposites, like `pll2` and `pll3`.
    Counterparts,
}

/// Lower-case words, split at underscores, capitals and digits.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in name.split(|character: char| !character.is_alphanumeric()) {
        let characters: Vec<char> = part.chars().collect();
        let together = |a: &char, b: &char| {
            a.is_numeric() == b.is_numeric() && !(a.is_lowercase() && b.is_uppercase())
        };
        words.extend(
            characters
                .chunk_by(together)
                .map(|word| word.iter().collect::<String>().to_lowercase()),
        );
    }
    words
}

/// What is left of each name without the words that both start and end with, and whether there are any.
fn difference(a: &str, b: &str) -> ([String; 2], bool) {
    let (a, b) = (words(a), words(b));
    let prefix = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let suffix =
        a[prefix..].iter().rev().zip(b[prefix..].iter().rev()).take_while(|(a, b)| a == b).count();
    ([a, b].map(|words| words[prefix..words.len() - suffix].concat()), prefix + suffix > 0)
}

/// Without the letters that both start and end with.
fn differing_letters<'a>(a: &'a str, b: &'a str) -> [&'a str; 2] {
    let same = |pairs: &mut dyn Iterator<Item = (char, char)>| {
        pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>()
    };
    let prefix = same(&mut a.chars().zip(b.chars()));
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = same(&mut a.chars().rev().zip(b.chars().rev()));
    [&a[..a.len() - suffix], &b[..b.len() - suffix]]
}

/// For each word, a bit for each set of `OPPOSITES` that has it.
static SETS_OF_WORD: LazyLock<FxHashMap<&str, u64>> = LazyLock::new(|| {
    let mut sets = FxHashMap::default();
    for (index, set) in OPPOSITES.iter().enumerate() {
        set.split(' ').for_each(|word| *sets.entry(word).or_default() |= 1 << index);
    }
    sets
});

fn are_counterparts([a, b]: [&str; 2]) -> bool {
    let is_number = |word: &str| !word.is_empty() && word.chars().all(char::is_numeric);
    let sets = |word: &str| SETS_OF_WORD.get(word).copied().unwrap_or(0);
    (is_number(a) && is_number(b)) || sets(a) & sets(b) != 0
}

pub(super) fn kinship(a: &str, b: &str) -> Kinship {
    let ([a, b], share_words) = difference(a, b);
    let letters = differing_letters(&a, &b);
    let shared_letters = a.len() - letters[0].len();
    if a.is_empty() || b.is_empty() || letters.contains(&"") {
        Kinship::Derived
    } else if are_counterparts([&a, &b])
        || (shared_letters
            < LIMITS.shared_per_differing_letter * letters[0].len() + LIMITS.shared_letters
            && are_counterparts(letters)
            && shared_letters > 0)
    {
        Kinship::Counterparts
    } else if share_words || (shared_letters >= letters[0].len().max(letters[1].len())) {
        Kinship::Parallel
    } else {
        Kinship::None
    }
}

/// Whether a second rename makes the same change, as `solid_offset → gradient_offset` does for
/// `solid → gradient`, or changes one pair of opposites where the first changes another.
pub(super) fn is_same_change(first: [&str; 2], second: [&str; 2]) -> bool {
    let (change, _) = difference(first[0], first[1]);
    let (other, _) = difference(second[0], second[1]);
    let [change, other] = [&change, &other].map(|[from, to]| differing_letters(from, to));
    (change == other && !change.contains(&""))
        || (kinship(first[0], first[1]) == Kinship::Counterparts
            && kinship(second[0], second[1]) == Kinship::Counterparts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kinship_goes_by_words() {
        let cases = [
            ("width", "height", Kinship::Counterparts),
            ("minWidth", "minHeight", Kinship::Counterparts),
            ("port1", "port2", Kinship::Counterparts),
            ("dx", "dy", Kinship::Counterparts),
            ("fill_colour", "border_colour", Kinship::Parallel),
            ("node", "new_node", Kinship::Derived),
            ("größe", "größer", Kinship::Derived),
            ("count", "buffer", Kinship::None),
        ];
        for (a, b, expected) in cases {
            assert_eq!((kinship(a, b), kinship(b, a)), (expected, expected), "{a} {b}");
        }
    }

    #[test]
    fn a_change_is_recognised_inside_longer_names() {
        assert!(is_same_change(["cat", "dog"], ["num_cats", "num_dogs"]));
        assert!(!is_same_change(["cat", "dog"], ["num_cats", "num_birds"]));
    }
}
