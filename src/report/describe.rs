//! Spells positions of the corpus out as paths, places and names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CodeCopy, Gap, Mismatch, Region, Rename, Token};
use crate::Literals;
use crate::clones::Match;
use crate::corpus::{Corpus, File, Span};
use crate::matching::{Class, Symbol, compare};

/// How a region lines up with its reference.
pub(crate) struct Alignment {
    /// The positions that face each other, the reference's first.
    pub facing: Vec<[usize; 2]>,
    /// Indices into `facing`.
    pub mismatches: Vec<usize>,
    pub bijection: Vec<(Symbol, Symbol)>,
    /// What each side has between two pieces.
    pub gaps: Vec<[Span; 2]>,
}

impl Alignment {
    /// Compares pieces under one bijection. `seen_as` gives the symbol that the matcher saw.
    pub fn of(pieces: &[Match], seen_as: impl Fn(usize) -> Symbol) -> Alignment {
        let pairs = |piece: &Match| {
            let [left, right] = piece.sides();
            left.range().zip(right.range()).map(<[usize; 2]>::from)
        };
        let mut facing = Vec::with_capacity(pieces.iter().map(|piece| piece.len()).sum());
        pieces.iter().for_each(|piece| facing.extend(pairs(piece)));
        let [left, right] =
            [0, 1].map(|side| facing.iter().map(|pair| seen_as(pair[side])).collect::<Vec<_>>());
        let comparison = compare(&left, &right);
        let between = |pair: &[Match]| {
            [0, 1].map(|side| Span::new(pair[0].sides()[side].end(), pair[1].sides()[side].start()))
        };
        let gaps = pieces
            .windows(2)
            .map(between)
            .filter(|gap| gap.iter().any(|side| !side.is_empty()))
            .collect();
        Alignment {
            facing,
            mismatches: comparison.mismatches,
            bijection: comparison.bijection,
            gaps,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Describer<'a>(pub &'a Corpus);

impl<'a> Describer<'a> {
    pub fn align(self, pieces: &[Match], literals: Literals) -> Alignment {
        let Corpus { symbols, alphabet, .. } = self.0;
        match literals {
            Literals::Rename => Alignment::of(pieces, |at| symbols[at]),
            Literals::Exact => Alignment::of(pieces, |at| alphabet.pin_literal(symbols[at])),
        }
    }

    pub fn region(self, span: Span) -> Region<'a> {
        let file = self.0.file_at(span.start());
        let (start, end) = (file.place(span.start()).0, file.place(span.end() - 1).1);
        Region { path: &file.path, start, end, tokens: span.len(), is_new: false, span }
    }

    pub fn token(self, position: usize) -> Token<'a> {
        self.token_of(self.0.file_at(position), position)
    }

    fn token_of(self, file: &File, position: usize) -> Token<'a> {
        let (start, end) = file.place(position);
        Token { text: self.0.text_at(position), start, end }
    }

    pub fn copy(self, span: Span, alignment: &Alignment) -> CodeCopy<'a> {
        let mismatch = |&index: &usize| {
            let [reference, copy] = alignment.facing[index].map(|position| self.token(position));
            Mismatch { reference, copy }
        };
        let gap = |sides: &[Span; 2]| {
            let [reference, copy] = sides.map(|side| (!side.is_empty()).then(|| self.region(side)));
            Gap { reference, copy }
        };
        let (mut bijection, mut literals) = (Vec::new(), Vec::new());
        for (from, to) in self.renames(alignment) {
            let rename =
                Rename { from: self.0.alphabet.spelling(from), to: self.0.alphabet.spelling(to) };
            if from.class() == Class::Name { &mut bijection } else { &mut literals }.push(rename);
        }
        CodeCopy {
            region: self.region(span),
            distance: alignment.mismatches.len(),
            bijection,
            literals,
            mismatches: alignment.mismatches.iter().map(mismatch).collect(),
            gaps: alignment.gaps.iter().map(gap).collect(),
        }
    }

    /// Readers take an unlisted name to stay. One that matches nowhere cannot stay if another takes
    /// its spelling, so it gets the spelling that this frees, and the whole remains one to one.
    fn renames(self, alignment: &Alignment) -> Vec<(Symbol, Symbol)> {
        let mut renames: Vec<_> =
            alignment.bijection.iter().copied().filter(|(from, to)| from != to).collect();
        if alignment.mismatches.is_empty() {
            return renames;
        }
        let source_of: FxHashMap<Symbol, Symbol> =
            renames.iter().map(|&(from, to)| (to, from)).collect();
        let mut listed: FxHashSet<Symbol> = renames.iter().map(|&(from, _)| from).collect();
        for &index in &alignment.mismatches {
            let displaced = self.0.symbols[alignment.facing[index][0]];
            if source_of.contains_key(&displaced) && listed.insert(displaced) {
                let chain =
                    std::iter::successors(Some(displaced), |name| source_of.get(name).copied());
                renames.extend(chain.last().map(|freed| (displaced, freed)));
            }
        }
        renames
    }
}
