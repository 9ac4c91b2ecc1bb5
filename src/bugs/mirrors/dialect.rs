//! The standing differences between two sides, learned from the code that they share.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::correspondence::{Correspondence, are_related};
use super::waiting::Waiting;
use crate::matching::Class;
use crate::syntax::words::{WordChange, find_words};

/// A change of words stands if it is made in this many times as many spellings as it is not.
const CHANGED_PER_KEPT: usize = 2;

pub(super) struct Dialect<'a> {
    /// What most often faces each name or string, be it itself.
    spellings: FxHashMap<&'a str, &'a str>,
    /// The commonest first, each with whether it stands.
    changes: Vec<(WordChange<'a>, bool)>,
    /// What is put before and after some names.
    affixes: Vec<[&'a str; 2]>,
    /// The names that each side has.
    pub names: [FxHashSet<&'a str>; 2],
    pub waiting: Waiting<'a>,
}

impl<'a> Dialect<'a> {
    pub fn of(pairs: &[&Correspondence<'a>]) -> Dialect<'a> {
        let (mut votes, mut names) = (BTreeMap::new(), <[FxHashSet<&str>; 2]>::default());
        for pair in pairs {
            let [own, other] = pair.corpora;
            for (side, corpus) in pair.corpora.into_iter().enumerate() {
                let all = pair.files[side].span.range();
                let all = all.filter(|&at| corpus.symbols[at].class() == Class::Name);
                names[side].extend(all.map(|at| corpus.text_at(at)));
            }
            for at in pair.files[0].span.range() {
                let Some(to) = pair.face(at).map(|face| other.text_at(face)) else { continue };
                let is_known = match own.symbols[at].class() {
                    Class::Name => pair.name_in(pair.part_at(at), own.hash_at(at)) == Some(to),
                    class => class == Class::String && are_related(own.text_at(at), to),
                };
                *votes.entry((own.text_at(at), to)).or_insert(0) += usize::from(is_known);
            }
        }
        let mut votes = Vec::from_iter(votes.into_iter().filter(|vote| vote.1 > 0));
        votes.sort_by_key(|&((from, to), count)| (count, from == to));
        let spellings: FxHashMap<&str, &str> = votes.iter().map(|vote| vote.0).collect();
        let is_name = |text: &str| names[0].contains(text);
        // A name that the other side has too was only used otherwise in some function.
        let is_standing = |&(from, to): &(&str, &str)| {
            from != to && spellings[from] == to && !(names[1].contains(from) && is_name(to))
        };
        let renames = Vec::from_iter(votes.iter().rev().map(|vote| vote.0).filter(is_standing));
        let mut counted: Vec<(WordChange, usize)> = Vec::new();
        for change in renames.iter().map(|(from, to)| WordChange::between(from, to)) {
            match counted.iter_mut().find(|(known, _)| known.is_same_as(&change)) {
                Some((_, count)) => *count += 1,
                None if change.shares_words && !change.from.is_empty() => counted.push((change, 1)),
                None => {}
            }
        }
        counted.sort_by_key(|(_, count)| Reverse(*count));
        let judged = |(change, count): (WordChange<'a>, usize)| {
            let has_words = |text: &&str| find_words(text, &change.from).is_some();
            let kept = spellings.iter().filter(|(from, to)| from == to && has_words(from)).count();
            let stands = count >= CHANGED_PER_KEPT * kept && !(kept > 0 && count == 1);
            (change, stands)
        };
        let changes = counted.into_iter().map(judged).collect();
        let of_names = renames.iter().filter(|(from, _)| is_name(from));
        let mut affixes = Vec::from_iter(of_names.filter_map(|(from, to)| Some(to.split_once(from)?.into())));
        affixes.sort_unstable();
        affixes.dedup();
        let is_kept = |from: &&str, to: &mut &str| from == to || renames.contains(&(*from, *to));
        let mut spellings = spellings.clone();
        spellings.retain(is_kept);
        Dialect { spellings, changes, affixes, names, waiting: Waiting::of(pairs) }
    }

    /// A token in the other side's terms.
    pub fn translated(&self, text: &str, class: Class) -> String {
        match (self.spellings.get(text), class) {
            (Some(&known), _) => known.into(),
            (None, Class::Name) => self.name(text),
            (None, Class::String) => self.string(text),
            (None, _) => text.into(),
        }
    }

    fn name(&self, text: &str) -> String {
        let changed = self.changes.iter().filter_map(|(change, _)| change.made_in(text));
        let affixed = self.affixes.iter().map(|[before, after]| [before, text, after].concat());
        let mut known = std::iter::once(text.into()).chain(changed).chain(affixed);
        known.find(|name| self.names[1].contains(&**name)).unwrap_or_else(|| self.reworded(text))
    }

    /// A string may quote a name, which is told from a plain word by a capital or an underscore.
    fn string(&self, text: &str) -> String {
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        let piece = |piece: &str| {
            let word = piece.trim_end_matches(|letter| !is_letter(letter));
            let is_name = word.contains(|letter: char| letter.is_uppercase() || letter == '_');
            let known = self.spellings.get(word).filter(|_| is_name);
            [known.copied().unwrap_or(word), &piece[word.len()..]].concat()
        };
        self.reworded(&text.split_inclusive(|letter| !is_letter(letter)).map(piece).collect::<String>())
    }

    fn reworded(&self, text: &str) -> String {
        let standing = self.changes.iter().filter(|(_, stands)| *stands);
        let mut changed = standing.filter_map(|(change, _)| change.made_in(text));
        changed.find(|new| !new.is_empty()).unwrap_or_else(|| text.into())
    }

    /// Whether the other file has a token of the first, in its own terms.
    pub fn is_shared(&self, pair: &Correspondence, at: usize) -> bool {
        let [own, other] = pair.corpora;
        pair.face(at).map(|face| other.text_at(face)).is_some_and(|text| {
            text == own.text_at(at)
                || pair.name_in(pair.part_at(at), own.hash_at(at)) == Some(text)
                || self.translated(own.text_at(at), own.symbols[at].class()) == text
        })
    }
}
