//! Tells copies that their authors would keep apart: opposites, and one for each type.

use crate::corpus::{Corpus, Span};
use crate::find::clones::CloneGroup;
use crate::syntax::words::WordChange;

const OPPOSITES: &str = "\
    set reset, set clear, get set, get put, read write, reader writer, load store, load save, add remove, \
    add sub, add delete, insert remove, push pop, open close, start stop, start end, begin end, enable disable, \
    show hide, min max, first last, next prev, next previous, left right, up down, top bottom, width height, \
    x y, row column, horizontal vertical, in out, input output, send recv, send receive, encode decode, \
    encrypt decrypt, inc dec, increment decrement, true false, before after, lower upper, and or";
const NEGATIONS: [&str; 4] = ["un", "de", "dis", "not"];
const TYPES: &str =
    "bool boolean byte char short int integer long float double string str i u f uint";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variants {
    Opposites,
    ByType,
}

impl Variants {
    /// By the names of the functions that the reference and its first copy end in.
    pub(super) fn of(corpus: &Corpus, group: &CloneGroup) -> Option<Variants> {
        let ends = [&group.reference, &group.copies[0]].map(|member| member.span.end() - 1);
        let [own, other] = ends.map(|at| corpus.function_at(at));
        let letters = WordChange::between(own?, other?).letters();
        let [a, b] = letters.each_ref().map(String::as_str);
        let is_type = |word: &str| {
            let stem = word.trim_end_matches(|digit: char| digit.is_ascii_digit());
            TYPES.split(' ').any(|known| known == stem) || ["8", "16", "32", "64"].contains(&word)
        };
        let negates =
            |a: &str, b: &str| NEGATIONS.iter().any(|prefix| a.strip_prefix(prefix) == Some(b));
        let is_pair =
            |pair: &str| [(a, b), (b, a)].iter().any(|&words| pair.split_once(' ') == Some(words));
        let functions @ [first, second] =
            ends.map(|at| corpus.definitions_around(at).next().map(|one| one.span));
        let is_overload =
            own == other && first != second && corpus.file_id(ends[0]) == corpus.file_id(ends[1]);
        if OPPOSITES.split(", ").any(is_pair) || negates(a, b) || negates(b, a) {
            return Some(Variants::Opposites);
        }
        (is_type(a) && is_type(b) || is_overload && differ_in_types(corpus, functions, is_type))
            .then_some(Variants::ByType)
    }
}

/// Whether the signatures of two functions of one name start to differ at a primitive type.
fn differ_in_types(corpus: &Corpus, spans: [Option<Span>; 2], is_type: fn(&str) -> bool) -> bool {
    let [left, right] =
        spans.map(|span| span.unwrap_or_default().range().map(|at| corpus.text_at(at)));
    left.zip(right)
        .find(|(a, b)| a != b)
        .is_some_and(|(a, b)| is_type(&a.to_lowercase()) || is_type(&b.to_lowercase()))
}
