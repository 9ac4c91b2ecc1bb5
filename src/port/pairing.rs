//! What faces each token of a *source* in its target. Their functions are paired up, by name and by
//! likeness, and the aligner lines each pair up when it is first asked about.

use std::cmp::Reverse;
use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diff::Version;
use super::likeness::Likeness;
use crate::align::whole_across;
use crate::corpus::Span;
use crate::syntax::words::WordChange;

/// Parts are paired from this score on: how alike they are in percent, and the points that follow.
const LEAST_SCORE: usize = 50;
const SAME_OWNER: usize = 20;
const SAME_NAME: usize = 50;
/// A name that only puts a word before or after another, as `AsyncClient` does.
const AFFIXED_NAME: usize = 30;
const RELATED_NAME: usize = 20;
/// What a common name counts between classes that do not stand for each other.
const SAME_NAME_ELSEWHERE: usize = 10;
/// A part is held against a namesake, and so many of the likest.
const CANDIDATES: usize = 8;

/// A function, or an *owner*: a class, or what comes before the first class.
pub(super) struct Part {
    pub span: Span,
    /// Those of an owner leave its functions out.
    pub positions: Vec<usize>,
    pub name: Option<usize>,
    pub is_function: bool,
    /// The number of the owner that it is, or is in.
    pub owner: usize,
}

pub(super) struct Pairing<'a> {
    pub source: Version<'a>,
    pub target: Version<'a>,
    /// Each owner comes before its functions.
    pub parts: Vec<Part>,
    pub target_parts: Vec<Part>,
    /// For each part of the source, the number of the target's that stands for it.
    pub partners: Vec<Option<usize>>,
    aligned: Vec<OnceLock<Aligned>>,
}

#[derive(Default)]
struct Aligned {
    /// The target's position for each of the source's that faces one.
    faces: FxHashMap<usize, usize>,
    /// By the hash of a name: a place of what the target calls it.
    names: FxHashMap<u64, usize>,
}

/// Whether one spelling is made from the other.
pub(super) fn are_related(a: &str, b: &str) -> bool {
    let (long, short) = if a.len() > b.len() { (a, b) } else { (b, a) };
    let short = short.trim_matches('_');
    WordChange::between(a, b).shares_words || (short.len() > 2 && long.contains(short))
}

pub(super) fn parts_of(version @ Version { corpus, file }: Version) -> Vec<Part> {
    let functions = Vec::from_iter(corpus.outermost_definitions(file));
    let spans = Vec::from_iter(functions.iter().map(|function| function.span));
    let is_outside = |at: &usize| Span::at(*at, 1).overlapping(&spans).is_empty();
    let is_header = |at: &usize| {
        !corpus.symbols[*at].is_parameter()
            && file.language.uses().introduces_owner(version.text(*at))
    };
    let headers = file.span.range().filter(is_outside).filter(is_header);
    let cuts = [file.span.start()].into_iter().chain(headers).chain([file.span.end()]);
    let (mut parts, mut functions) = (Vec::new(), functions.into_iter().peekable());
    for span in cuts.dedup().tuple_windows().map(|(start, end)| Span::new(start, end)) {
        let name = version.names_in(span).next().filter(|_| is_header(&span.start()));
        let (owner, positions) = (parts.len(), span.range().filter(is_outside).collect());
        parts.push(Part { span, positions, name, is_function: false, owner });
        while let Some(function) = functions.next_if(|function| span.contains(function.span)) {
            parts.push(Part { name: function.name, owner, ..Part::function(function.span) });
        }
    }
    parts
}

impl Part {
    fn function(span: Span) -> Part {
        Part { span, positions: span.range().collect(), name: None, is_function: true, owner: 0 }
    }
}

impl<'a> Pairing<'a> {
    pub fn of_files(source: Version<'a>, target: Version<'a>) -> Self {
        let mut pairing = Pairing::unpaired(source, parts_of(source), target, parts_of(target));
        // Owners go first, as they help to tell functions of one name apart.
        pairing.pair_up(false);
        pairing.pair_up(true);
        pairing
    }

    /// Takes two regions for one function and its counterpart. The rest of the source faces nothing.
    pub fn of_regions(source: Version<'a>, own: Span, target: Version<'a>, other: Span) -> Self {
        let (own, other) = (vec![Part::function(own)], vec![Part::function(other)]);
        Pairing { partners: vec![Some(0)], ..Pairing::unpaired(source, own, target, other) }
    }

    fn unpaired(
        source: Version<'a>,
        parts: Vec<Part>,
        target: Version<'a>,
        target_parts: Vec<Part>,
    ) -> Self {
        let (partners, aligned) = parts.iter().map(|_| (None, OnceLock::new())).unzip();
        Pairing { source, target, parts, target_parts, partners, aligned }
    }

    /// Pairs the functions, or the owners, the best first.
    fn pair_up(&mut self, are_functions: bool) {
        let Pairing { source, target, .. } = *self;
        let of_kind = |parts: &[Part]| {
            Vec::from_iter(parts.iter().positions(|part| part.is_function == are_functions))
        };
        let (own, others) = (of_kind(&self.parts), of_kind(&self.target_parts));
        let spans = Vec::from_iter(others.iter().map(|&other| self.target_parts[other].span));
        let likeness = Likeness::of(target.corpus, &spans);
        let key = |version: Version<'a>, part: &Part, owner: Option<usize>| {
            (part.name.map(|at| version.text(at)), owner.filter(|_| are_functions))
        };
        // Overloads share a name, and are taken in turn.
        let mut namesakes = (others.iter().rev()).into_group_map_by(|&&other| {
            key(target, &self.target_parts[other], Some(self.target_parts[other].owner))
        });
        let for_being_alone = if own.len() == 1 && others.len() == 1 { RELATED_NAME } else { 0 };
        let mut pairs = Vec::new();
        for a in own {
            let part = &self.parts[a];
            let alike =
                likeness.to(source.corpus, part.span).map(|one| (one.percent, others[one.number]));
            let namesake =
                namesakes.get_mut(&key(source, part, self.partners[part.owner])).and_then(Vec::pop);
            for (percent, b) in alike.k_largest(CANDIDATES).chain(namesake.map(|&b| (0, b))) {
                let score = percent + self.points(part, &self.target_parts[b]) + for_being_alone;
                pairs.extend((score >= LEAST_SCORE).then_some((
                    Reverse(score),
                    a.abs_diff(b),
                    a,
                    b,
                )));
            }
        }
        let mut taken = FxHashSet::default();
        for (_, _, a, b) in pairs.into_iter().sorted_unstable() {
            if self.partners[a].is_none() && taken.insert(b) {
                self.partners[a] = Some(b);
            }
        }
    }

    /// For the names and the owners of two parts.
    fn points(&self, own: &Part, other: &Part) -> usize {
        let names =
            (own.name.map(|at| self.source.text(at)), other.name.map(|at| self.target.text(at)));
        if own.is_function && self.partners[own.owner] != Some(other.owner) {
            return if names.0 == names.1 { SAME_NAME_ELSEWHERE } else { 0 };
        }
        let is_affix = |change: WordChange| {
            change.shares_words && (change.from.is_empty() || change.to.is_empty())
        };
        SAME_OWNER
            + match names {
                (a, b) if a == b => SAME_NAME,
                (Some(a), Some(b)) if is_affix(WordChange::between(a, b)) => AFFIXED_NAME,
                (Some(a), Some(b)) if are_related(a, b) => RELATED_NAME,
                _ => 0,
            }
    }

    fn aligned(&self, part: usize) -> &Aligned {
        self.aligned[part].get_or_init(|| {
            let Some(other) = self.partner_of(part) else { return Aligned::default() };
            let (Pairing { source, target, .. }, part) = (self, &self.parts[part]);
            let (mut aligned, mut seen) = (Aligned::default(), FxHashSet::default());
            for ([own, face], is_mismatch) in
                whole_across([source.corpus, target.corpus], [&part.positions, &other.positions])
            {
                aligned.faces.insert(own, face);
                let (hash, text, there) =
                    (source.corpus.hash_at(own), source.text(own), target.text(face));
                // Any two names can face each other once.
                if !is_mismatch
                    && source.is_name(own)
                    && (!seen.insert(hash)
                        || part.name == Some(own)
                        || text == there
                        || are_related(text, there))
                {
                    aligned.names.insert(hash, face);
                }
            }
            aligned
        })
    }

    /// The number of the part that has a token of the source, or else of the nearest.
    pub fn part_at(&self, own: usize) -> usize {
        let last = self.parts.partition_point(|part| part.span.start() <= own).saturating_sub(1);
        if own < self.parts[last].span.end() { last } else { self.parts[last].owner }
    }

    pub fn partner_of(&self, part: usize) -> Option<&Part> {
        self.partners[part].map(|other| &self.target_parts[other])
    }

    pub fn face(&self, own: usize) -> Option<usize> {
        self.aligned(self.part_at(own)).faces.get(&own).copied()
    }

    pub fn text_facing(&self, own: usize) -> Option<&'a str> {
        self.face(own).map(|face| self.target.text(face))
    }

    /// What the target writes, within a part, for the name with this hash.
    pub fn name_in(&self, part: usize, hash: u64) -> Option<&'a str> {
        self.aligned(part).names.get(&hash).map(|&at| self.target.text(at))
    }

    /// The owner to which a member that is added here belongs.
    pub fn owner_before(&self, at: usize) -> usize {
        self.parts[self.part_at(at.saturating_sub(1))].owner
    }

    /// The function that some code is in, which an insertion at either end is not.
    pub fn function_around(&self, code: Span) -> Option<usize> {
        let part = self.part_at(code.start().checked_sub(usize::from(code.is_empty()))?);
        let Part { span, is_function, .. } = self.parts[part];
        let is_at_edge = code.is_empty() && [span.start(), span.end()].contains(&code.start());
        (is_function && span.contains(code) && span != code && !is_at_edge).then_some(part)
    }
}

/// The positions of all parts, owner by owner and function by function.
pub(super) fn positions(parts: &[Part]) -> impl Iterator<Item = usize> {
    parts.iter().flat_map(|part| part.positions.iter().copied())
}
