//! What two sides always write differently, learned from the code that they share.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::correspondence::{Correspondence, are_related};
use super::parts::parts_of;
use super::waiting::Waiting;
use crate::corpus::{Corpus, File};
use crate::matching::Class;
use crate::syntax::words::{WordChange, find_words};

/// A change of words is a rule if it is made in this many times as many spellings as it is not.
const CHANGED_PER_KEPT: usize = 2;

pub(crate) struct Dialect<'a> {
    /// What most often faces each name or string, be it itself.
    spellings: FxHashMap<&'a str, &'a str>,
    /// The commonest first, each with whether it is a rule.
    changes: Vec<(WordChange<'a>, bool)>,
    /// What is put before and after some names.
    affixes: Vec<[&'a str; 2]>,
    /// The one of those that most classes have, and the new classes that get it.
    class_affix: Option<[&'a str; 2]>,
    new_classes: FxHashSet<&'a str>,
    /// The names that each side has.
    pub names: [FxHashSet<&'a str>; 2],
    pub waiting: Waiting<'a>,
}

fn commonest_faces<'a>(pairs: &[&Correspondence<'a>]) -> FxHashMap<&'a str, &'a str> {
    let mut votes = BTreeMap::new();
    for pair in pairs {
        let own = pair.corpora[0];
        for at in pair.files[0].span.range() {
            let Some(to) = pair.text_facing(at) else { continue };
            let is_known = match own.symbols[at].class() {
                Class::Name => pair.name_in(pair.part_at(at), own.hash_at(at)) == Some(to),
                class => class == Class::String && are_related(own.text_at(at), to),
            };
            *votes.entry((own.text_at(at), to)).or_insert(0) += usize::from(is_known);
        }
    }
    let mut votes = Vec::from_iter(votes.into_iter().filter(|vote| vote.1 > 0));
    // Of several for one spelling, the last stays.
    votes.sort_by_key(|&((from, to), count)| (count, from == to));
    votes.into_iter().map(|vote| vote.0).collect()
}

fn word_changes<'a>(
    renames: &[(&'a str, &'a str)],
    spellings: &FxHashMap<&str, &str>,
) -> Vec<(WordChange<'a>, bool)> {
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
        let is_kept =
            |(from, to): &(&&str, &&str)| from == to && find_words(from, &change.from).is_some();
        let is_rule = count >= CHANGED_PER_KEPT * spellings.iter().filter(is_kept).count();
        (change, is_rule)
    };
    counted.into_iter().map(judged).collect()
}

/// What the other side puts around the names of most classes.
fn class_affix<'a>(pairs: &[&Correspondence<'a>]) -> Option<[&'a str; 2]> {
    let mut affixes = Vec::new();
    for pair in pairs {
        let classes = pair.parts[0].iter().enumerate().filter(|(_, part)| part.owner.is_none());
        for (number, own) in classes {
            let names = own.name.zip(pair.partner_of(number).and_then(|other| other.name));
            let affix = |(own, other)| {
                pair.corpora[1].text_at(other).split_once(pair.corpora[0].text_at(own))
            };
            affixes.extend(names.map(affix));
        }
    }
    affixes.sort_unstable();
    let commonest = affixes.chunk_by(|a, b| a == b).find(|same| 2 * same.len() > affixes.len())?;
    commonest[0].map(Into::into)
}

impl<'a> Dialect<'a> {
    pub fn of(pairs: &[&Correspondence<'a>]) -> Dialect<'a> {
        let names = [0, 1].map(|side| {
            let of_file = |pair: &&Correspondence<'a>| {
                let (corpus, all) = (pair.corpora[side], pair.files[side].span.range());
                all.filter(move |&at| corpus.symbols[at].class() == Class::Name)
                    .map(move |at| corpus.text_at(at))
            };
            pairs.iter().flat_map(of_file).collect::<FxHashSet<&str>>()
        });
        let mut spellings = commonest_faces(pairs);
        // Where each side has both names, one was only used otherwise in some function.
        spellings
            .retain(|from, to| from == to || !(names[1].contains(from) && names[0].contains(to)));
        let renames =
            spellings.iter().map(|(&from, &to)| (from, to)).filter(|(from, to)| from != to);
        let renames = Vec::from_iter(renames.sorted_unstable());
        let of_names = renames.iter().filter(|(from, _)| names[0].contains(from));
        let affixes = of_names.filter_map(|(from, to)| Some(to.split_once(from)?.into()));
        Dialect {
            changes: word_changes(&renames, &spellings),
            spellings,
            affixes: affixes.sorted_unstable().dedup().collect(),
            class_affix: class_affix(pairs),
            new_classes: FxHashSet::default(),
            names,
            waiting: Waiting::of(pairs),
        }
    }

    /// Takes note of the classes that an edited file has gained.
    pub fn name_new_classes(&mut self, corpus: &'a Corpus, file: &File) {
        let classes = parts_of(corpus, file).into_iter().filter(|part| part.owner.is_none());
        let names = classes.filter_map(|part| Some(corpus.text_at(part.name?)));
        self.new_classes.extend(names.filter(|name| !self.names[0].contains(name)));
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
        let new = || match self.class_affix.filter(|_| self.new_classes.contains(text)) {
            Some([before, after]) => [before, text, after].concat(),
            None => self.reworded(text),
        };
        known.find(|name| self.names[1].contains(&**name)).unwrap_or_else(new)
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
        self.reworded(&String::from_iter(text.split_inclusive(|sign| !is_letter(sign)).map(piece)))
    }

    fn reworded(&self, text: &str) -> String {
        let rules = self.changes.iter().filter(|(_, is_rule)| *is_rule);
        let mut changed = rules.filter_map(|(change, _)| change.made_in(text));
        changed.find(|new| !new.is_empty()).unwrap_or_else(|| text.into())
    }
}
