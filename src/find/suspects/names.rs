//! How two names are related by their spelling.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::syntax::words::{WordChange, word_bits};

/// Sets of words that name the halves of something.
const OPPOSITES: &str = "x y z, i j k, u v, r g b a, red green blue alpha, w h, width height depth, \
    left right top bottom, row col column, rows cols columns, horizontal vertical, min max, src dst dest, \
    source target destination, read write, rd wr, rx tx, send recv receive, in out, input output, start end, \
    begin end, first last second, old new, prev next, lo hi, low high, lower upper, up down, uid gid, \
    user group, lhs rhs, head tail, front back, local remote, key value, from to, before after, lat lon lng, \
    latitude longitude, train test, 0 1 2 3 4";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kinship {
    None,
    /// One is the other with something added, like `node` and `new_node`.
    Derived,
    /// They differ in a digit or in a pair of opposites, like `pll2` and `pll3`.
    Counterparts,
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
    for (index, set) in OPPOSITES.split(", ").enumerate() {
        set.split(' ').for_each(|word| *sets.entry(word).or_default() |= 1 << index);
    }
    sets
});

fn are_counterparts([a, b]: [&str; 2]) -> bool {
    let is_number = |word: &str| !word.is_empty() && word.chars().all(char::is_numeric);
    let sets = |word: &str| SETS_OF_WORD.get(word).copied().unwrap_or(0);
    (is_number(a) && is_number(b)) || sets(a) & sets(b) != 0
}

/// The words that could take this one's place: first those that follow it in its set.
pub(super) fn counterparts(word: &str) -> Vec<&'static str> {
    let sets = OPPOSITES.split(", ").map(|set| Vec::from_iter(set.split(' ')));
    let others = |set: Vec<&'static str>| {
        let own = set.iter().position(|known| known.eq_ignore_ascii_case(word))?;
        Some([&set[own + 1..], &set[..own]].concat())
    };
    sets.filter_map(others).flatten().collect()
}

pub(super) fn kinship(change: &WordChange) -> Kinship {
    let [a, b] = change.letters();
    let letters = differing_letters(&a, &b);
    // Counterparts may lie inside one word, as in `dx`, but not inside a much longer one.
    let is_short = (1..2 * letters[0].len() + 4).contains(&(a.len() - letters[0].len()));
    if letters.contains(&"") {
        Kinship::Derived
    } else if are_counterparts([&a, &b]) || (is_short && are_counterparts(letters)) {
        Kinship::Counterparts
    } else {
        Kinship::None
    }
}

/// Whether a second rename makes the same change, as `solid_offset → gradient_offset` does for
/// `solid → gradient`, or changes one pair of opposites where the first changes another.
pub(super) fn is_same_change(first: &WordChange, second: &WordChange) -> bool {
    let letters = [first, second].map(WordChange::letters);
    let [change, other] = letters.each_ref().map(|[from, to]| differing_letters(from, to));
    (change == other && !change.contains(&""))
        || [first, second].iter().all(|change| kinship(change) == Kinship::Counterparts)
}

/// Where one of these changes, so should the others.
const AXES: [[&str; 2]; 8] = [
    ["x", "y"],
    ["w", "h"],
    ["width", "height"],
    ["left", "top"],
    ["right", "bottom"],
    ["col", "row"],
    ["cols", "rows"],
    ["horizontal", "vertical"],
];

/// The side that a change starts from, and its place in `AXES`.
fn place_in_axes(change: &WordChange) -> Option<(usize, usize)> {
    let ([from], [to]) = (&change.from[..], &change.to[..]) else { return None };
    let is_pair = |side: usize, pair: &[&str; 2]| {
        from.eq_ignore_ascii_case(pair[side]) && to.eq_ignore_ascii_case(pair[1 - side])
    };
    (0..2).find_map(|side| Some((side, AXES.iter().position(|pair| is_pair(side, pair))?)))
}

pub(super) fn is_change_of_axis(change: &WordChange) -> bool {
    place_in_axes(change).is_some()
}

/// The changes that go with a change of axis, as `width → height` does with `x → y`.
pub(super) fn implied_changes(
    change: &WordChange,
) -> impl Iterator<Item = WordChange<'static>> + use<> {
    place_in_axes(change).into_iter().flat_map(|(side, own)| {
        let others = AXES.iter().enumerate().filter(move |&(number, _)| number != own);
        others.map(move |(_, pair)| WordChange::between(pair[side], pair[1 - side]))
    })
}

/// The [`word_bits`] of each word for an axis.
pub(super) static AXIS_BITS: LazyLock<u64> = LazyLock::new(|| word_bits(&AXES.concat().join(" ")));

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
            ("fill_colour", "border_colour", Kinship::None),
            ("node", "new_node", Kinship::Derived),
            ("größe", "größer", Kinship::Derived),
            ("count", "buffer", Kinship::None),
        ];
        for (a, b, expected) in cases {
            let both = [WordChange::between(a, b), WordChange::between(b, a)];
            assert_eq!(both.each_ref().map(kinship), [expected; 2], "{a} {b}");
        }
    }

    #[test]
    fn a_change_is_recognised_inside_longer_names() {
        let is_same = |to| {
            is_same_change(&WordChange::between("cat", "dog"), &WordChange::between("num_cats", to))
        };
        assert!(is_same("num_dogs") && !is_same("num_birds"));
    }
}
