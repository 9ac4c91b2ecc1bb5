//! Turns matches into findings: noise rules, groups, and what is new.

pub(crate) mod baseline;
mod bounds;
mod carry;
mod cover;
mod finding;
mod fresh;
mod gaps;
mod groups;
mod hopeless;
mod passes;
mod rules;
mod substance;
pub(crate) mod suspects;
mod sweep;
mod windows;
mod worth;

use std::borrow::Cow;

use rayon::prelude::*;

pub(crate) use carry::Sketch;
pub(crate) use finding::{Finding, Match, Member};
pub(crate) use fresh::{Fresh, lead_with_new};
pub(crate) use gaps::align_with_gaps;
pub(crate) use windows::{Hidden, segments};

use crate::corpus::{Corpus, File, Span};
use crate::matching::Symbol;
use crate::matching::join::{Encoded, Index};
use crate::progress::Progress;
use crate::{Error, Literals, Settings};
use windows::Windows;

/// What every step of a search for clones reads.
struct Search<'a> {
    corpus: &'a Corpus,
    settings: &'a Settings,
    text: Encoded<'a>,
    windows: Windows,
}

impl<'a> Search<'a> {
    /// `symbols` come from [`matched_symbols`].
    fn new(
        corpus: &'a Corpus,
        symbols: &'a [Symbol],
        settings: &'a Settings,
        skip_tests: bool,
    ) -> Self {
        let (alphabet, parameters) = (&corpus.alphabet, corpus.alphabet.parameter_count());
        let text = match settings.literals {
            Literals::Rename => Encoded::new(symbols, parameters, |symbol| alphabet.shape(symbol)),
            Literals::Exact => {
                Encoded::new(symbols, parameters, |symbol| alphabet.pinned_shape(symbol))
            }
        };
        Search { corpus, settings, text, windows: Windows::of(corpus, settings, skip_tests) }
    }

    fn min_len(&self) -> usize {
        self.settings.min_len as usize
    }

    fn k(&self) -> usize {
        self.settings.k as usize
    }

    /// Grouping may leave out fewer tokens in a row than this. It is less than any seed's span.
    fn negligible(&self) -> usize {
        (self.min_len() / 3).min(16)
    }

    /// Indexes a seed over one family's files. With a `focus`, only for matches that touch it.
    fn index(
        &self,
        seed: &[usize],
        files: &[File],
        wanted: impl Fn(usize) -> bool + Sync,
        focus: Option<&[Span]>,
    ) -> Index {
        let positions = files.iter().map(|file| file.span).reduce(Span::hull).unwrap_or_default();
        Index::build(
            &self.text,
            seed,
            positions.range(),
            wanted,
            focus.map(|spans| spans.iter().map(|span| span.range())),
        )
    }

    fn files_to_sweep(&self, files: &[File], focus: Option<&Fresh>) -> Vec<Span> {
        let has_windows = |file: &Span| !self.windows.segments_in(*file).is_empty();
        let is_in_focus = |file: &Span| focus.is_none_or(|fresh| fresh.touches(*file));
        files.iter().map(|file| file.span).filter(has_windows).filter(is_in_focus).collect()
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

/// The clones of a corpus, or with `fresh` those that have a new member, most worth fixing first.
pub(crate) fn find_clones(
    corpus: &Corpus,
    settings: &Settings,
    skip_tests: bool,
    fresh: Option<&Fresh>,
    progress: &dyn Progress,
) -> Result<Vec<Finding>, Error> {
    if fresh.is_some_and(Fresh::is_empty) {
        return Ok(Vec::new());
    }
    progress.start("encoding", 0);
    let symbols = matched_symbols(corpus, settings.literals);
    let search = Search::new(corpus, &symbols, settings, skip_tests);
    let mut matches = Vec::new();
    for files in corpus.families() {
        matches.extend(sweep::find_matches(&search, files, fresh, progress)?);
    }
    let gapped = gaps::find(&search, &matches, fresh, progress);

    progress.start("grouping", 0);
    let mut findings = match settings.pairs {
        true => matches.into_iter().map(Finding::pair).collect(),
        false => groups::gather(&search, matches),
    };
    gaps::add_to(&mut findings, gapped, settings.pairs);
    if let Some(fresh) = fresh {
        fresh.keep_new(&mut findings);
    }
    if !settings.pairs {
        groups::drop_redundant(&search, &mut findings, |member| fresh.is_none() || member.is_new);
    }
    findings.par_sort_by_cached_key(Finding::rank);
    Ok(findings)
}

#[cfg(test)]
mod tests;
