//! What two sides always write differently, learned from the code that they share.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::awaits::Awaits;
use super::diff::Version;
use super::pairing::{Pairing, Part, are_related, parts_of, positions};
use crate::matching::Class;
use crate::syntax::words::{WordChange, find_words, words};

/// A change of words is a rule if it is made in this many times as many spellings as it is not.
const CHANGED_PER_KEPT: usize = 2;

/// A prefix is a rule only if so many names have it changed.
const LEAST_PREFIXED: usize = 3;

#[derive(Default)]
pub(super) struct Dialect<'a> {
    /// What most often faces each name or string, be it itself.
    spellings: FxHashMap<&'a str, &'a str>,
    /// What the target has for the start of a name, letter for letter. The longest first.
    prefixes: Vec<(&'a str, &'a str)>,
    /// The commonest first, each with whether it is a rule.
    changes: Vec<(WordChange<'a>, bool)>,
    /// What is put around some names.
    affixes: Vec<Affix<'a>>,
    /// The one of those that most classes have, and the new classes that get it.
    class_affix: Option<Affix<'a>>,
    new_classes: FxHashSet<&'a str>,
    pub source_names: FxHashSet<&'a str>,
    pub target_names: FxHashSet<&'a str>,
    pub awaits: Awaits<'a>,
}

/// What stands before a name, and after it.
type Affix<'a> = (&'a str, &'a str);

fn commonest_faces<'a>(pairings: &[&Pairing<'a>]) -> FxHashMap<&'a str, &'a str> {
    let mut votes = BTreeMap::new();
    for pairing @ Pairing { source, parts, .. } in pairings {
        for at in positions(parts) {
            let Some(to) = pairing.text_facing(at) else { continue };
            let is_known = match source.corpus.symbols[at].class() {
                Class::Name => {
                    pairing.name_in(pairing.part_at(at), source.corpus.hash_at(at)) == Some(to)
                }
                class => class == Class::String && are_related(source.text(at), to),
            };
            if is_known {
                *votes.entry((source.text(at), to)).or_insert(0) += 1;
            }
        }
    }
    // Of several for one spelling, the last stays.
    votes
        .into_iter()
        .sorted_by_key(|&((from, to), count)| (count, from == to))
        .map(|vote| vote.0)
        .collect()
}

fn prefixes<'a>(
    renames: &[(&'a str, &'a str)],
    spellings: &FxHashMap<&str, &str>,
) -> Vec<(&'a str, &'a str)> {
    // A prefix ends with a word, or with the underscore after one.
    let prefix = |&(from, to): &(&'a str, &'a str)| {
        let ends = words(from).skip(1).map(|word| word.as_ptr().addr() - from.as_ptr().addr());
        let ends =
            ends.map(|end| from[..end].find("__").filter(|&at| at > 0).map_or(end, |at| at + 1));
        let mut ends = ends.filter_map(|end| Some((&from[..end], to.strip_suffix(&from[end..])?)));
        ends.next().filter(|(_, to)| !to.is_empty())
    };
    let is_rule = |&((prefix, _), count): &((&str, &str), usize)| {
        let kept =
            spellings.iter().filter(|(from, to)| from == to && after(prefix, from).is_some());
        count >= LEAST_PREFIXED && count >= CHANGED_PER_KEPT * kept.count()
    };
    let rules = renames.iter().filter_map(prefix).counts().into_iter().filter(is_rule);
    rules
        .sorted_by_key(|&(rule, count)| Reverse((rule.0.len(), count, rule)))
        .map(|it| it.0)
        .collect()
}

/// The further words of a name that has a prefix.
fn after<'n>(prefix: &str, name: &'n str) -> Option<&'n str> {
    let rest = name.strip_prefix(prefix)?;
    rest.starts_with(|first: char| prefix.ends_with('_') || !first.is_lowercase()).then_some(rest)
}

fn prefixed(prefixes: &[(&str, &str)], name: &str) -> Option<String> {
    prefixes.iter().find_map(|(from, to)| Some([to, after(from, name)?].concat()))
}

fn word_changes<'a>(
    renames: &[(&'a str, &'a str)],
    prefixes: &[(&str, &str)],
    spellings: &FxHashMap<&str, &str>,
) -> Vec<(WordChange<'a>, bool)> {
    let mut counted: Vec<(WordChange, usize)> = Vec::new();
    for (from, to) in renames {
        // What a prefix explains says nothing of the word in other places.
        let (change, vote) =
            (WordChange::between(from, to), usize::from(prefixed(prefixes, from).is_none()));
        match counted.iter_mut().find(|(known, _)| known.is_same_as(&change)) {
            Some((_, count)) => *count += vote,
            None if change.shares_words && !change.from.is_empty() => counted.push((change, vote)),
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

/// What the target puts around the names of most classes.
fn class_affix<'a>(pairings: &[&Pairing<'a>]) -> Option<Affix<'a>> {
    let mut affixes = Vec::new();
    for pairing in pairings {
        for (number, own) in pairing.parts.iter().enumerate().filter(|(_, part)| !part.is_function)
        {
            let names = own.name.zip(pairing.partner_of(number).and_then(|other| other.name));
            affixes.extend(names.map(|(own, other)| {
                pairing.target.text(other).split_once(pairing.source.text(own))
            }));
        }
    }
    *affixes.iter().counts().into_iter().find(|(_, count)| 2 * count > affixes.len())?.0
}

fn names<'a>(version: Version<'a>, parts: &[Part]) -> impl Iterator<Item = &'a str> {
    positions(parts).filter(move |&at| version.is_name(at)).map(move |at| version.text(at))
}

impl<'a> Dialect<'a> {
    pub fn of(pairings: &[&Pairing<'a>]) -> Dialect<'a> {
        let source_names =
            FxHashSet::from_iter(pairings.iter().flat_map(|one| names(one.source, &one.parts)));
        let target_names = FxHashSet::from_iter(
            pairings.iter().flat_map(|one| names(one.target, &one.target_parts)),
        );
        let mut spellings = commonest_faces(pairings);
        // Where each side has both names, one was only used otherwise in some function.
        spellings.retain(|from, to| {
            from == to || !(target_names.contains(from) && source_names.contains(to))
        });
        let renames =
            spellings.iter().map(|(&from, &to)| (from, to)).filter(|(from, to)| from != to);
        let renames = Vec::from_iter(renames.sorted_unstable());
        let of_names = renames.iter().filter(|(from, _)| source_names.contains(from));
        let affixes = of_names.filter_map(|(from, to)| to.split_once(from));
        let prefixes = prefixes(&renames, &spellings);
        Dialect {
            changes: word_changes(&renames, &prefixes, &spellings),
            prefixes,
            spellings,
            affixes: affixes.sorted_unstable().dedup().collect(),
            class_affix: class_affix(pairings),
            new_classes: FxHashSet::default(),
            source_names,
            target_names,
            awaits: Awaits::of(pairings),
        }
    }

    pub fn has_rules(&self) -> bool {
        !self.prefixes.is_empty() || self.changes.iter().any(|(_, is_rule)| *is_rule)
    }

    /// Without what it knows of single names.
    pub fn only_rules(&self) -> Dialect<'a> {
        Dialect {
            prefixes: self.prefixes.clone(),
            changes: self.changes.clone(),
            ..Dialect::default()
        }
    }

    /// Takes note of the classes that an edited file has gained.
    pub fn name_new_classes(&mut self, new: Version<'a>) {
        let classes = parts_of(new).into_iter().filter(|part| !part.is_function);
        let names = classes.filter_map(|part| Some(new.text(part.name?)));
        self.new_classes.extend(names.filter(|name| !self.source_names.contains(name)));
    }

    /// A token of some version of the source, in the target's terms.
    pub fn translated(&self, version: Version, at: usize) -> String {
        let text = version.text(at);
        match (self.spellings.get(text), version.corpus.symbols[at].class()) {
            (Some(&known), _) => known.into(),
            (None, Class::Name) => self.name(text),
            (None, Class::String) => self.string(text),
            (None, _) => text.into(),
        }
    }

    fn name(&self, text: &str) -> String {
        let changed = self.changes.iter().filter_map(|(change, _)| change.made_in(text));
        let affixed = self.affixes.iter().map(|(before, after)| [before, text, after].concat());
        let mut known = std::iter::once(text.into())
            .chain(prefixed(&self.prefixes, text))
            .chain(changed)
            .chain(affixed);
        let new = || match self.class_affix.filter(|_| self.new_classes.contains(text)) {
            Some((before, after)) => [before, text, after].concat(),
            None => prefixed(&self.prefixes, text).unwrap_or_else(|| self.reworded(text)),
        };
        known.find(|name| self.target_names.contains(&**name)).unwrap_or_else(new)
    }

    /// A string may quote a name, which is told from a plain word by a capital or an underscore.
    pub fn string(&self, text: &str) -> String {
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        let piece = |piece: &str| {
            let word = piece.trim_end_matches(|letter| !is_letter(letter));
            let is_name = word.contains(|letter: char| letter.is_uppercase() || letter == '_');
            let known = self.spellings.get(word).map(|&known| known.into());
            let known = known.or_else(|| prefixed(&self.prefixes, word)).filter(|_| is_name);
            [known.as_deref().unwrap_or(word), &piece[word.len()..]].concat()
        };
        self.reworded(&String::from_iter(text.split_inclusive(|sign| !is_letter(sign)).map(piece)))
    }

    fn reworded(&self, text: &str) -> String {
        let rules = self.changes.iter().filter(|(_, is_rule)| *is_rule);
        let mut changed = rules.filter_map(|(change, _)| change.made_in(text));
        changed.find(|new| !new.is_empty()).unwrap_or_else(|| text.into())
    }
}
