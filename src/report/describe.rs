//! Spells positions of the corpus out as paths, places and names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::escape::printable_row;
use super::gap_kinds::{kind_of, quoted};
use super::{CodeCopy, Gap, GapKind, Mismatch, Region, Rename, Token, Twin};
use crate::Literals;
use crate::align::{Alignment, Match};
use crate::corpus::{Corpus, Span};
use crate::matching::{Class, Symbol};
use crate::port::{MissedEdit, Patch, unified};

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
        let function = self.0.function_at(span.start());
        Region { path: &file.path, start, end, tokens: span.len(), function, is_new: false, span }
    }

    pub(super) fn twin(self, missed: &'a MissedEdit, id: u64) -> Twin<'a> {
        let (region, patch) = (self.region(missed.twin), missed.patch.as_ref());
        let row = |(sign, line): (u8, &[u8])| {
            format!("{}{}", char::from(sign), printable_row(&String::from_utf8_lossy(line)))
        };
        let replacement = |patch: &'a Patch| {
            Some((patch.lines.start + 1..patch.lines.end + 1, str::from_utf8(&patch.text).ok()?))
        };
        Twin {
            id: format!("{id:016x}"),
            change: self.region(missed.change),
            region,
            bijection: missed.bijection.iter().map(|(from, to)| Rename { from, to }).collect(),
            patch: patch
                .and_then(|patch| String::from_utf8(unified::diff(region.path, &[patch])).ok()),
            fails: false,
            prints_patch: false,
            is_in_mirror: missed.is_in_mirror,
            is_of_file: missed.is_of_file,
            evidence: &missed.evidence,
            rows: patch.into_iter().flat_map(unified::changed_rows).map(row).collect(),
            replacement: patch.and_then(replacement),
        }
    }

    pub fn token(self, position: usize) -> Token<'a> {
        let (start, end) = self.0.file_at(position).place(position);
        Token { text: self.0.written_at(position), start, end }
    }

    pub fn copy(self, span: Span, alignment: &Alignment) -> CodeCopy<'a> {
        let mismatch = |&index: &usize| {
            let [reference, copy] = alignment.facing[index].map(|position| self.token(position));
            Mismatch { reference, copy }
        };
        let gap = |(index, sides): (usize, &[Span; 2])| {
            let [reference, copy] = sides.map(|side| (!side.is_empty()).then(|| self.region(side)));
            let kind = kind_of(self.0, *sides, alignment.is_moved[index]);
            Gap { reference, copy, kind }
        };
        let gaps: Vec<Gap> = alignment.gaps.iter().enumerate().map(gap).collect();
        let code = |(gap, &sides): (&Gap, _)| {
            matches!(gap.kind, GapKind::InStatement | GapKind::Block)
                .then(|| quoted(self.0, sides))?
        };
        let ends = alignment.facing.first().zip(alignment.facing.last());
        let respelt: [FxHashMap<Symbol, &str>; 2] = [0, 1].map(|side| {
            let span = ends.map(|(first, last)| Span::new(first[side], last[side] + 1));
            self.0.respelt_in(span.unwrap_or_default()).collect()
        });
        let written = |side: usize, symbol: Symbol| {
            respelt[side].get(&symbol).copied().unwrap_or_else(|| self.0.alphabet.spelling(symbol))
        };
        let (mut bijection, mut literals) = (Vec::new(), Vec::new());
        for (from, to) in self.renames(alignment) {
            let rename = Rename { from: written(0, from), to: written(1, to) };
            if from.class() == Class::Name { &mut bijection } else { &mut literals }.push(rename);
        }
        CodeCopy {
            region: self.region(span),
            distance: alignment.mismatches.len(),
            bijection,
            literals,
            mismatches: alignment.mismatches.iter().map(mismatch).collect(),
            gap_code: gaps.iter().zip(&alignment.gaps).map(code).collect(),
            gap_spans: alignment.gaps.clone(),
            gaps,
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
