//! What each token of two regions is to a reader: renamed, mismatched, in a gap, or a suspect.

use rustc_hash::FxHashMap;

use super::Report;
use crate::align::{Alignment, Match, around, pieces_across, sides};
use crate::corpus::{Corpus, Span};
use crate::find::clones::{CloneGroup, Member};
use crate::find::suspects::Suspicion;
use crate::matching::Symbol;

/// In rising order of importance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// With the number of its pair, which all copies of a group agree on.
    Renamed(usize),
    Gap,
    /// With its number within the copy.
    Mismatch(usize),
    Suspect,
}

/// Two regions, the reference first.
pub(super) struct Marked {
    pub spans: [Span; 2],
    /// One for each token of each region.
    pub marks: [Vec<Option<Mark>>; 2],
    pub pieces: Vec<Match>,
    /// What the finding itself has of each.
    pub matched: [Span; 2],
}

impl Marked {
    fn set_gaps(&mut self, gaps: &[[Span; 2]]) {
        for (side, gap) in gaps.iter().flat_map(|sides| sides.iter().enumerate()) {
            gap.range().for_each(|position| self.set(side, position, Mark::Gap));
        }
    }

    fn set(&mut self, side: usize, position: usize, mark: Mark) {
        let index = position.checked_sub(self.spans[side].start());
        if let Some(slot) = index.and_then(|index| self.marks[side].get_mut(index)) {
            *slot = Some(mark);
        }
    }
}

/// The number of each renamed parameter of a reference.
type PairNumbers = FxHashMap<Symbol, usize>;

pub(super) struct Marker<'a> {
    report: &'a Report,
    /// The positions of all suspects, sorted.
    suspects: Vec<usize>,
}

impl<'a> Marker<'a> {
    pub fn new(report: &'a Report) -> Marker<'a> {
        let mut suspects: Vec<_> =
            report.suspicions.iter().map(|found| found.token.start()).collect();
        suspects.sort_unstable();
        Marker { report, suspects }
    }

    /// Each copy of a group against the reference.
    pub fn copies(&self, group: &CloneGroup) -> impl Iterator<Item = Marked> {
        let mut numbers = PairNumbers::default();
        group.copies.iter().map(move |copy: &Member| {
            let spans = [group.reference.span, copy.span];
            let alignment = self.report.alignment(group, copy);
            let mut marked =
                self.mark(spans, copy.pieces_against(spans[0]), &alignment, &mut numbers);
            self.mark_suspects(&mut marked);
            marked
        })
    }

    /// Any two regions, with the pieces in which they match.
    pub fn pair(&self, spans: [Span; 2], pieces: Vec<Match>) -> Marked {
        let alignment = self.report.describer().align(&pieces, self.report.settings.literals);
        self.mark(spans, pieces, &alignment, &mut PairNumbers::default())
    }

    /// A copy against its reference, with the rest of the two functions that they lie in, or else of their lines.
    pub fn with_functions(&self, group: &CloneGroup, copy: &Member) -> Marked {
        let (corpus, matched) = (&self.report.scanned.corpus, [group.reference.span, copy.span]);
        let functions = matched.map(|region| corpus.function_holding(region));
        let choices = [functions, matched.map(|region| Some(whole_lines(corpus, region)))];
        let spans = choices.into_iter().find_map(|[left, right]| {
            Some([left?, right?]).filter(|[left, right]| left.overlap(*right) == 0)
        });
        let spans = spans.unwrap_or(matched);
        let [before, after] = around(matched, spans).map(|rest| pieces_across([corpus; 2], rest));
        let pieces = [before, copy.pieces_against(matched[0]), after].concat();
        let alignment = self.report.describer().align(&pieces, self.report.settings.literals);
        let unaligned = around(sides(&pieces), spans);
        let mut marked =
            Marked { matched, ..self.mark(spans, pieces, &alignment, &mut PairNumbers::default()) };
        marked.set_gaps(&unaligned);
        self.mark_suspects(&mut marked);
        marked
    }

    fn mark_suspects(&self, marked: &mut Marked) {
        for (side, span) in marked.spans.into_iter().enumerate() {
            let from = &self.suspects[self.suspects.partition_point(|&at| at < span.start())..];
            let inside = from.iter().take_while(|&&at| at < span.end());
            inside.for_each(|&at| marked.set(side, at, Mark::Suspect));
        }
    }

    /// A paste against the code that it was copied from.
    pub fn suspect(&self, suspicion: &Suspicion) -> Marked {
        let &Suspicion { token, original, block, source, .. } = suspicion;
        let (position, original) = (token.start(), original.start());
        let before =
            original.saturating_sub(source.start()).min(position.saturating_sub(block.start()));
        let after = source.end().saturating_sub(original).min(block.end().saturating_sub(position));
        let pieces = vec![Match::new(original - before, position - before, before + after)];
        // The suspect must not vote for the bijection that it is suspected of breaking.
        let symbols = &self.report.scanned.corpus.symbols;
        let seen_as = |at: usize| if at == position { Symbol::HOLE } else { symbols[at] };
        let alignment = Alignment::of(&pieces, seen_as);
        let mut marked =
            self.mark([source, block], pieces, &alignment, &mut PairNumbers::default());
        marked.set(0, original, Mark::Suspect);
        marked.set(1, position, Mark::Suspect);
        marked
    }

    fn mark(
        &self,
        spans: [Span; 2],
        pieces: Vec<Match>,
        alignment: &Alignment,
        numbers: &mut PairNumbers,
    ) -> Marked {
        let symbols = &self.report.scanned.corpus.symbols;
        let marks = spans.map(|span| vec![None; span.len()]);
        let mut marked = Marked { spans, marks, pieces, matched: spans };
        for (index, &[reference, copy]) in alignment.facing.iter().enumerate() {
            let mark = match alignment.mismatches.binary_search(&index) {
                Ok(number) => Mark::Mismatch(number),
                Err(_) if symbols[reference] == symbols[copy] => continue,
                Err(_) => {
                    let next = numbers.len();
                    Mark::Renamed(*numbers.entry(symbols[reference]).or_insert(next))
                }
            };
            marked.set(0, reference, mark);
            marked.set(1, copy, mark);
        }
        marked.set_gaps(&alignment.gaps);
        marked
    }
}

/// A line of minified code is not taken whole.
fn whole_lines(corpus: &Corpus, region: Span) -> Span {
    const MOST_TOKENS: usize = 50;
    let file = corpus.file_at(region.start());
    let shares_line =
        |edge: usize| move |at: &usize| file.place(*at).0.line == file.place(edge).0.line;
    let before = (file.span.start()..region.start()).rev().take(MOST_TOKENS);
    let before = before.take_while(shares_line(region.start()));
    let after = (region.end()..file.span.end()).take(MOST_TOKENS);
    let after = after.take_while(shares_line(region.end() - 1));
    Span::new(region.start() - before.count(), region.end() + after.count())
}
