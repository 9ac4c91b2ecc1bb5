//! The words and the runs of shapes in some code, as weighted hashes.

use crate::corpus::{Corpus, Span, mix};
use crate::matching::Class;
use crate::syntax::Use;
use crate::syntax::words::words;

pub(super) const HASH_BITS: u32 = 22;
const WEIGHT_BITS: u32 = 2;
const SHAPES_IN_TERM: usize = 3;
/// A longer literal is a text or data, and only its start is read.
const MOST_WORDS: usize = 24;
const LONGEST_NAME: usize = 200;

/// A hash above a weight, so that equal hashes sort together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bitcode::Encode, bitcode::Decode)]
pub(super) struct Term(u32);

/// What is called, read or spelt out says more than the name of a variable, which each author picks anew.
#[derive(Clone, Copy)]
pub(super) enum Weight {
    Light = 1,
    Full = 2,
}

impl Term {
    pub fn new(hash: u64, weight: Weight) -> Term {
        Term(((hash >> (64 - HASH_BITS)) as u32) << WEIGHT_BITS | weight as u32)
    }

    pub fn key(self) -> usize {
        (self.0 >> WEIGHT_BITS) as usize % (1 << HASH_BITS)
    }

    pub fn weight(self) -> f32 {
        (self.0 % (1 << WEIGHT_BITS)) as f32
    }

    /// Whatever its case, and without the ending of an English plural or verb.
    pub fn of_word(word: &str, weight: Weight) -> Term {
        let without = |word: &'_ [u8], ending: &[u8]| {
            let stem = word.len().checked_sub(ending.len()).filter(|&stem| stem >= 3)?;
            word[stem..].eq_ignore_ascii_case(ending).then_some(stem)
        };
        let (word, endings) = (word.as_bytes(), [&b"ing"[..], b"es", b"ed", b"e", b"s"]);
        let stem = endings.iter().find_map(|ending| without(word, ending));
        let stem = stem.filter(|_| without(word, b"ss").is_none()).unwrap_or(word.len());
        let letters = word[..stem].iter().map(|letter| u64::from(letter.to_ascii_lowercase()));
        Term::new(letters.fold(1, mix), weight)
    }
}

/// Sorted, and each hash once, with its greatest weight.
pub(super) fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut terms = Vec::from_iter(terms);
    terms.sort_unstable();
    terms.dedup_by(|next, kept| {
        let is_same = next.key() == kept.key();
        *kept = if is_same { *next } else { *kept };
        is_same
    });
    terms.shrink_to_fit();
    terms
}

pub(super) fn in_text(text: &str, weight: Weight) -> impl Iterator<Item = Term> {
    words(text).map(move |word| Term::of_word(word, weight))
}

/// Each three letters in a row, so that `ll2str` is like `sdsll2string`.
pub(super) fn in_name(name: &str) -> impl Iterator<Item = Term> {
    let letters =
        words(name).flat_map(str::bytes).map(|letter| u64::from(letter.to_ascii_lowercase()));
    let letters = Vec::from_iter(letters.take(LONGEST_NAME));
    (0..letters.len().saturating_sub(2))
        .map(move |at| Term::new(letters[at..at + 3].iter().copied().fold(3, mix), Weight::Light))
}

/// A token's words, and all of it if it has several.
pub(super) fn in_token(corpus: &Corpus, at: usize) -> impl Iterator<Item = Term> {
    let weight = match corpus.symbols[at].class() {
        Class::Static => Weight::Light,
        Class::Name if corpus.use_at(at) == Use::Variable => Weight::Light,
        _ => Weight::Full,
    };
    let text = corpus.text_at(at);
    let text = if text.starts_with('<') { "" } else { text };
    let whole = words(text).nth(1).map(|_| Term::new(corpus.hash_at(at), weight));
    in_text(text, weight).take(MOST_WORDS).chain(whole)
}

pub(super) fn in_code(corpus: &Corpus, code: Span) -> Vec<Term> {
    let has_words = |&at: &usize| {
        corpus.symbols[at].is_parameter() || corpus.text_at(at).starts_with(char::is_alphabetic)
    };
    distinct(code.range().filter(has_words).flat_map(|at| in_token(corpus, at)))
}

pub(super) fn shapes(corpus: &Corpus, code: Span) -> Vec<Term> {
    let shapes = Vec::from_iter(code.range().map(|at| u64::from(corpus.shape_at(at))));
    let term = |run: &[u64]| Term::new(run.iter().copied().fold(2, mix), Weight::Full);
    distinct(shapes.windows(SHAPES_IN_TERM).map(term))
}
