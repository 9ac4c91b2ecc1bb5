//! Finds the matches of a corpus, and gathers those that pass the noise rules into groups.

mod bounds;
mod focus;
mod gaps;
mod group;
mod grouping;
mod links;
mod ngrams;
mod noise;
mod partners;
mod segments;
mod sweep;

use std::borrow::Cow;

use rayon::prelude::*;

pub(crate) use bounds::Bounds;
pub(crate) use focus::Focus;
pub(crate) use group::{CloneGroup, Member, duplicated_lines, lines_in};
pub(crate) use noise::variety;
pub(crate) use partners::questions_about;
pub(crate) use segments::{Hidden, segments};

use crate::align::Match;
use crate::corpus::policy::Pairs;
use crate::corpus::{Corpus, File, Span};
use crate::matching::Symbol;
use crate::matching::join::{Encoded, Index};
use crate::matching::vector::prefetch;
use crate::progress::Progress;
use crate::{Error, Literals, Settings};
use noise::Windows;

#[derive(Clone, Debug)]
struct Parameters {
    noise: noise::Parameters,
    gaps: gaps::Parameters,
}

impl Parameters {
    const DEFAULT: Parameters =
        Parameters { noise: noise::Parameters::DEFAULT, gaps: gaps::Parameters::DEFAULT };
}

/// Which clones a search is for. By default, all.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted<'a> {
    pub skip_tests: bool,
    pub pairs: Option<Pairs<'a>>,
    /// The fewest places in a group, and the fewest lines in its reference.
    pub min_copies: usize,
    pub min_lines: usize,
}

impl Wanted<'_> {
    fn has_pair(&self, sides: [Span; 2]) -> bool {
        self.pairs.is_none_or(|pairs| pairs.has(sides))
    }

    fn has_group(&self, corpus: &Corpus, group: &CloneGroup) -> bool {
        let span = group.reference.span;
        let lines = || corpus.file_at(span.start()).counted_lines(span).count();
        group.copies.len() + 1 >= self.min_copies
            && (self.min_lines <= 1 || lines() >= self.min_lines)
    }
}

/// What every step of a search for clones reads.
struct Detector<'a> {
    corpus: &'a Corpus,
    settings: &'a Settings,
    parameters: &'a Parameters,
    text: Encoded<'a>,
    windows: Windows,
    wanted: Wanted<'a>,
}

impl<'a> Detector<'a> {
    /// `symbols` come from [`matched_symbols`].
    fn new(
        corpus: &'a Corpus,
        symbols: &'a [Symbol],
        settings: &'a Settings,
        parameters: &'a Parameters,
        wanted: Wanted<'a>,
    ) -> Self {
        let text = encoded(corpus, symbols, settings.literals);
        let windows = Windows::of(corpus, settings, &parameters.noise, wanted.skip_tests);
        Detector { corpus, settings, parameters, text, windows, wanted }
    }

    fn min_len(&self) -> usize {
        self.settings.min_len as usize
    }

    fn k(&self) -> usize {
        self.settings.k as usize
    }

    fn noise(&self) -> &'a noise::Parameters {
        &self.parameters.noise
    }

    fn scaled(&self, count: usize) -> usize {
        self.noise().scaled(count, self.min_len())
    }

    /// Grouping may leave out fewer tokens in a row than this. It is less than any seed's span.
    fn negligible(&self) -> usize {
        (self.min_len() / self.noise().negligible_divisor).min(grouping::MOST_NEGLIGIBLE)
    }

    /// Asks at once for all that following a place will read, as it is seldom in the cache.
    #[inline]
    fn prefetch_around(&self, position: usize) {
        (0..4).for_each(|line| prefetch(self.text.symbols, position.saturating_sub(8) + 16 * line));
        for at in [position.saturating_sub(8), position + 40] {
            prefetch(&self.corpus.marks, at);
            self.windows.prefetch(at);
        }
    }

    /// Indexes a seed over one language set's files. With a `focus`, only for matches that touch it.
    fn index(
        &self,
        seed: &[usize],
        files: &[File],
        wanted: impl Fn(usize) -> bool + Sync,
        focus: Option<&[Span]>,
    ) -> Index {
        let positions = files[0].span.hull(files[files.len() - 1].span);
        Index::build(
            &self.text,
            seed,
            positions.range(),
            wanted,
            focus.map(|spans| spans.iter().map(|span| span.range())),
        )
    }

    fn files_to_sweep(&self, files: &[File], focus: Option<&dyn Focus>) -> Vec<Span> {
        let has_windows = |file: &Span| !self.windows.segments_in(*file).is_empty();
        let is_in_focus = |file: &Span| focus.is_none_or(|focus| focus.may_be_new_within(*file));
        let is_paired = |file: &Span| self.wanted.pairs.is_none_or(|pairs| pairs.touch(*file));
        let spans = files.iter().map(|file| file.span);
        spans.filter(has_windows).filter(is_in_focus).filter(is_paired).collect()
    }
}

/// The corpus as the matcher sees it.
pub(crate) fn matched_symbols(corpus: &Corpus, literals: Literals) -> Cow<'_, [Symbol]> {
    match literals {
        Literals::Rename => Cow::Borrowed(&corpus.symbols),
        Literals::Exact => {
            corpus.symbols.par_iter().map(|&s| corpus.alphabet.pin_literal(s)).collect()
        }
    }
}

/// `symbols` come from [`matched_symbols`].
pub(crate) fn encoded<'a>(
    corpus: &Corpus,
    symbols: &'a [Symbol],
    literals: Literals,
) -> Encoded<'a> {
    let (alphabet, count) = (&corpus.alphabet, corpus.alphabet.parameter_count());
    match literals {
        Literals::Rename => Encoded::new(symbols, count, |symbol| alphabet.shape(symbol)),
        Literals::Exact => Encoded::new(symbols, count, |symbol| alphabet.pinned_shape(symbol)),
    }
}

/// The clones of a corpus, or with `focus` those that have a new member, most worth fixing first.
pub(crate) fn find_clones(
    corpus: &Corpus,
    settings: &Settings,
    wanted: Wanted,
    focus: Option<&dyn Focus>,
    progress: &dyn Progress,
) -> Result<Vec<CloneGroup>, Error> {
    if focus.is_some_and(|focus| !focus.may_be_new_within(Span::new(0, corpus.symbols.len()))) {
        return Ok(Vec::new());
    }
    progress.start("encoding", 0);
    let symbols = matched_symbols(corpus, settings.literals);
    let detector = Detector::new(corpus, &symbols, settings, &Parameters::DEFAULT, wanted);
    let mut matches = Vec::new();
    for files in corpus.language_sets() {
        matches.extend(sweep::find_matches(&detector, files, focus, progress)?);
    }
    let gapped = gaps::find(&detector, &matches, focus, progress);

    progress.check()?;
    progress.start("grouping", 0);
    let mut groups = match settings.pairs {
        true => matches.into_iter().map(CloneGroup::pair).collect(),
        false => grouping::gather(&detector, matches),
    };
    gaps::add_to(&mut groups, gapped, settings.pairs);
    if let Some(focus) = focus {
        focus.keep_new(&mut groups);
    }
    groups.retain(|group| wanted.has_group(corpus, group));
    if !settings.pairs {
        links::drop_redundant(&detector, &mut groups, |member| focus.is_none() || member.is_new);
    }
    groups.par_sort_by_cached_key(CloneGroup::rank);
    Ok(groups)
}

#[cfg(test)]
mod tests;
