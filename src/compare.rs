//! Compares two pieces of code, whatever their distance.

use crate::clones::{Finding, Match, Member, align_with_gaps, matched_symbols};
use crate::corpus::{Corpus, Span};
use crate::excerpt::{FileLines, load_file};
use crate::matching::{Symbol, align, optimal_bijections};
use crate::report::{Alignment, Report, Scanned};
use crate::source::{Git, Scope};
use crate::token::Language;
use crate::{Error, Options};

/// Equally good bijections are counted this far; there can be exponentially many.
pub(crate) const MOST_BIJECTIONS: usize = 100;

pub(crate) struct Compared {
    /// It has one group with one copy: the parts that line up best.
    pub report: Report,
    /// The tokens of each side that lie outside those parts.
    pub left_out: [usize; 2],
    pub optimal_bijections: usize,
}

pub(crate) fn compare(
    sides: [&FileLines; 2],
    language: Option<&'static Language>,
    options: &Options,
) -> Result<Compared, Error> {
    let loaded = sides.iter().map(|side| load_file(&side.path, language, &options.selection));
    let corpus = Corpus::in_order(loaded.collect::<Result<_, _>>()?)?;
    let languages = [0, 1].map(|side| corpus.files[side].language);
    if languages[0].family() != languages[1].family() {
        let [left, right] = languages.map(Language::name);
        return Err(Error::new(format!(
            "{left} is not compared with {right}; --lang reads both files as one language"
        )));
    }
    let spans = [sides[0].span_in(&corpus.files[0])?, sides[1].span_in(&corpus.files[1])?];
    let text = matched_symbols(&corpus, options.settings.literals);

    let [left, right] = spans.map(|span| &text[span.range()]);
    let (offset, length) = (align(left, right).offset, left.len().min(right.len()));
    let [left_start, right_start] =
        spans.map(|span| span.start() + if span.len() > length { offset } else { 0 });
    let gapless = vec![Match::new(left_start, right_start, length)];
    let matched = |pieces: &Vec<Match>| {
        let alignment = Alignment::of(pieces, |position| text[position]);
        (alignment.facing.len() - alignment.mismatches.len(), std::cmp::Reverse(pieces.len()))
    };
    let chains = align_with_gaps(&corpus, &options.settings, spans);
    let pieces = chains.into_iter().chain([gapless]).max_by_key(matched).unwrap_or_default();

    let symbols = |side: usize| -> Vec<Symbol> {
        pieces.iter().flat_map(|piece| &text[piece.sides()[side].range()]).copied().collect()
    };
    let optimal_bijections =
        optimal_bijections(&symbols(0), &symbols(1)).take(MOST_BIJECTIONS).count();
    let aligned = [0, 1].map(|side| {
        pieces.iter().map(|piece| piece.sides()[side]).reduce(Span::hull).unwrap_or_default()
    });
    let finding = Finding {
        reference: Member::at(aligned[0]),
        copies: vec![Member { pieces, ..Member::at(aligned[1]) }],
    };

    // Paths stay as the user gave them.
    let scope = Scope { shown_root: ".".into(), ..Scope::of(&[])? };
    let scanned = Scanned {
        git: Git::new(&scope.root),
        scope,
        corpus,
        skipped: Vec::new(),
        unsupported: Default::default(),
    };
    Ok(Compared {
        report: Report::new(scanned, options.settings.clone(), vec![finding], Vec::new()),
        left_out: [0, 1].map(|side| spans[side].len() - aligned[side].len()),
        optimal_bijections,
    })
}
