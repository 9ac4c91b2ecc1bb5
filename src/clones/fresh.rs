//! Which code is new, and which findings that makes new.

use super::carry::carried_over;
use super::{Finding, Match, Sketch};
use crate::corpus::{Corpus, Span};

/// The tokens that no earlier state accounts for.
pub(crate) struct Fresh {
    /// Sorted and disjoint.
    spans: Vec<Span>,
    min_len: usize,
}

impl Fresh {
    /// All of `spans`, which are sorted and disjoint.
    pub fn new(spans: Vec<Span>, min_len: u32) -> Fresh {
        Fresh { spans, min_len: min_len as usize }
    }

    /// Takes away what `old` accounts for, once it is laid over `today`.
    pub fn subtract(
        &mut self,
        corpus: &Corpus,
        today: &[Span],
        old: &[Sketch],
        across_files: bool,
    ) {
        let is_carried = carried_over(corpus, today, old, across_files);
        let positions = today.iter().flat_map(|span| span.range());
        let mut uncarried: Vec<Span> = Vec::new();
        for (position, _) in positions.zip(is_carried).filter(|&(_, is_carried)| !is_carried) {
            match uncarried.last_mut() {
                Some(last) if last.end() == position => {
                    *last = Span::new(last.start(), position + 1)
                }
                _ => uncarried.push(Span::at(position, 1)),
            }
        }
        let outside = |span: &Span| span.overlapping(today).is_empty();
        let common = self.spans.iter().flat_map(|&span| {
            let parts = span.overlapping(&uncarried).iter();
            let parts = parts
                .map(move |part| Span::at(span.start().max(part.start()), span.overlap(*part)));
            parts.chain(Some(span).filter(outside))
        });
        self.spans = common.collect();
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn touches(&self, span: Span) -> bool {
        !span.overlapping(&self.spans).is_empty()
    }

    /// A region is new if half of it is fresh, or if it has grown by a clone's length in one piece.
    pub fn makes_new(&self, region: Span) -> bool {
        let parts = region.overlapping(&self.spans).iter().map(|&span| span.overlap(region));
        2 * parts.clone().sum::<usize>() >= region.len() || parts.max() >= Some(self.min_len)
    }

    /// Marks new members and drops the findings without one.
    pub fn keep_new(&self, findings: &mut Vec<Finding>) {
        findings.retain_mut(|finding| {
            for member in std::iter::once(&mut finding.reference).chain(&mut finding.copies) {
                member.is_new = self.makes_new(member.span) || self.makes_new(member.matched);
            }
            finding.members().any(|member| member.is_new)
        });
    }
}

/// Puts an old member in the reference's place where that keeps every copy a match of it, and new
/// copies before old ones.
pub(crate) fn lead_with_new(finding: &mut Finding, is_match: impl Fn(Span, Span) -> bool) {
    const CANDIDATES: usize = 4;
    let Finding { reference, copies } = finding;
    if reference.is_new {
        let has_gaps = copies.iter().any(|copy| !copy.pieces.is_empty());
        let suits = |&old: &usize| {
            let mut others = (0..copies.len()).filter(|&other| other != old);
            others.all(|other| !has_gaps && is_match(copies[old].span, copies[other].span))
        };
        if let Some(old) =
            (0..copies.len()).filter(|&copy| !copies[copy].is_new).take(CANDIDATES).find(suits)
        {
            std::mem::swap(reference, &mut copies[old]);
            copies[old].pieces = reference.pieces.drain(..).map(Match::flipped).collect();
        }
    }
    copies.sort_by_key(|copy| (!copy.is_new, copy.span));
}
