//! What faces each token of a file in its counterpart, part by part.

use rustc_hash::FxHashMap;

use super::parts::{Part, paired, parts_of};
use crate::align::whole_across;
use crate::corpus::{Corpus, File, Span};
use crate::matching::Class;
use crate::syntax::words::WordChange;

pub(super) struct Correspondence<'a> {
    pub corpora: [&'a Corpus; 2],
    pub files: [&'a File; 2],
    pub parts: [Vec<Part>; 2],
    /// For each part of the first file.
    pub partners: Vec<Option<usize>>,
    /// For each of its tokens: its part, and what faces it.
    tokens: Vec<(usize, Option<usize>)>,
    /// By part and by the hash of a name: a place of what the other side calls it there.
    names: FxHashMap<(usize, u64), usize>,
}

/// Whether one spelling is made from the other.
pub(super) fn are_related(a: &str, b: &str) -> bool {
    let [long, short] = if a.len() > b.len() { [a, b] } else { [b, a] };
    let short = short.trim_matches('_');
    WordChange::between(a, b).shares_words || (short.len() > 2 && long.contains(short))
}

impl<'a> Correspondence<'a> {
    pub fn of(corpora: [&'a Corpus; 2], files: [&'a File; 2]) -> Self {
        let parts = [0, 1].map(|side| parts_of(corpora[side], files[side]));
        let partners = paired(corpora, [&parts[0], &parts[1]]);
        let (mut tokens, mut names) = (vec![(0, None); files[0].span.len()], FxHashMap::default());
        let start = files[0].span.start();
        for (number, part) in parts[0].iter().enumerate() {
            part.positions.iter().for_each(|at| tokens[at - start].0 = number);
            let Some(other) = partners[number].map(|other| &parts[1][other]) else { continue };
            let mut seen = FxHashMap::default();
            for ([own, face], is_mismatch) in
                whole_across(corpora, [&part.positions, &other.positions])
            {
                tokens[own - start].1 = Some(face);
                let hash = corpora[0].hash_at(own);
                // Any two names can face each other once.
                if !is_mismatch
                    && corpora[0].symbols[own].class() == Class::Name
                    && (seen.insert(hash, ()).is_some()
                        || part.name == Some(own)
                        || hash == corpora[1].hash_at(face)
                        || are_related(corpora[0].text_at(own), corpora[1].text_at(face)))
                {
                    names.insert((number, hash), face);
                }
            }
        }
        Correspondence { corpora, files, parts, partners, tokens, names }
    }

    pub fn face(&self, own: usize) -> Option<usize> {
        self.tokens.get(own.checked_sub(self.files[0].span.start())?)?.1
    }

    pub fn part_at(&self, own: usize) -> usize {
        self.tokens[own - self.files[0].span.start()].0
    }

    pub fn partner_of(&self, part: usize) -> Option<&Part> {
        self.partners[part].map(|other| &self.parts[1][other])
    }

    /// The function that some code is in, which an insertion at either end is not.
    pub fn function_around(&self, code: Span) -> Option<usize> {
        let first = code.start().checked_sub(usize::from(code.is_empty()))?;
        let part = self.files[0].span.range().contains(&first).then(|| self.part_at(first))?;
        let Part { span, owner, .. } = self.parts[0][part];
        (owner.is_some() && span.contains(code) && span != code && code.start() < span.end())
            .then_some(part)
    }

    /// What the other side writes for a name within a part.
    pub fn name_in(&self, part: usize, hash: u64) -> Option<&'a str> {
        self.names.get(&(part, hash)).map(|&at| self.corpora[1].text_at(at))
    }
}
