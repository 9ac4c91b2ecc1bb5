//! What faces each token of a file in its counterpart, part by part.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parts::{Part, paired, parts_of};
use crate::align::whole_across;
use crate::corpus::{Corpus, File, Span};
use crate::matching::Class;
use crate::syntax::words::WordChange;

pub(crate) struct Correspondence<'a> {
    pub corpora: [&'a Corpus; 2],
    pub files: [&'a File; 2],
    pub parts: [Vec<Part>; 2],
    /// For each part of the first file.
    pub partners: Vec<Option<usize>>,
    /// For each of its tokens, the number of its part.
    part_of: Vec<u32>,
    /// For each part. Most are never asked about.
    aligned: Vec<OnceLock<Aligned>>,
}

#[derive(Default)]
struct Aligned {
    /// The positions that face each other, in order.
    facing: Vec<[usize; 2]>,
    /// By the hash of a name: a place of what the other side calls it.
    names: FxHashMap<u64, usize>,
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
        let partners = paired(corpora, &parts);
        let mut part_of = vec![0; files[0].span.len()];
        for (part, number) in parts[0].iter().zip(0..) {
            part.positions.iter().for_each(|at| part_of[at - files[0].span.start()] = number);
        }
        let aligned = partners.iter().map(|_| OnceLock::new()).collect();
        Correspondence { corpora, files, parts, partners, part_of, aligned }
    }

    fn aligned(&self, part: usize) -> &Aligned {
        self.aligned[part].get_or_init(|| {
            let Some(other) = self.partner_of(part) else { return Aligned::default() };
            let ([ours, theirs], part) = (self.corpora, &self.parts[0][part]);
            let (mut aligned, mut seen) = (Aligned::default(), FxHashSet::default());
            for ([own, face], is_mismatch) in
                whole_across(self.corpora, [&part.positions, &other.positions])
            {
                aligned.facing.push([own, face]);
                let hash = ours.hash_at(own);
                // Any two names can face each other once.
                if !is_mismatch
                    && ours.symbols[own].class() == Class::Name
                    && (!seen.insert(hash)
                        || part.name == Some(own)
                        || hash == theirs.hash_at(face)
                        || are_related(ours.text_at(own), theirs.text_at(face)))
                {
                    aligned.names.insert(hash, face);
                }
            }
            aligned
        })
    }

    pub fn face(&self, own: usize) -> Option<usize> {
        let part = self.part_of.get(own.checked_sub(self.files[0].span.start())?)?;
        let facing = &self.aligned(*part as usize).facing;
        Some(facing[facing.binary_search_by_key(&own, |pair| pair[0]).ok()?][1])
    }

    pub fn text_facing(&self, own: usize) -> Option<&'a str> {
        self.face(own).map(|face| self.corpora[1].text_at(face))
    }

    pub fn part_at(&self, own: usize) -> usize {
        self.part_of[own - self.files[0].span.start()] as usize
    }

    /// The class, or the like, to which a member that is added here belongs.
    pub fn owner_before(&self, at: usize) -> usize {
        let part = self.part_at(self.files[0].span.start().max(at.saturating_sub(1)));
        self.parts[0][part].owner.unwrap_or(part)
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
        self.aligned(part).names.get(&hash).map(|&at| self.corpora[1].text_at(at))
    }
}
