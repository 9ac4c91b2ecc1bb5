//! Asks the index for the files that may hold a copy of some code.
//!
//! No file with a reported match is left out. Such a match has an informative window, and if it also
//! has some of the code in question, it has the informative window that is nearest to that on one side.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::noise::{Extent, window_starts};
use super::{Parameters, gaps};
use crate::Settings;
use crate::corpus::{Corpus, File, Span};
use crate::find::index::{Outline, OwnedOutline, Question, is_name, outermost_bounds, shapes_of};
use crate::matching::Class;
use crate::matching::sieve::{Sieve, Stretch, Tolerance};
use crate::parallel::lock;

/// With more windows than this, it is quicker to read every file than to ask.
const MOST_WINDOWS: usize = 50_000;

struct Partners<'a> {
    corpus: &'a Corpus,
    settings: Settings,
    language_set: &'static str,
    own: OwnedOutline,
    /// For the informative windows, and for those that count only if verbatim. `None` takes every file.
    sieves: Option<[Sieve; 2]>,
    chosen: Mutex<Vec<usize>>,
}

/// What to ask for the clones that have a window of which a third lies in `spans`, which are sorted.
pub(crate) fn questions_about<'a>(
    corpus: &'a Corpus,
    spans: &[Span],
    settings: &Settings,
    skip_tests: bool,
) -> Vec<Box<dyn Question + 'a>> {
    let mut questions: Vec<Box<dyn Question>> = Vec::new();
    let (length, k, noise) =
        (settings.min_len as usize, settings.k as usize, &Parameters::DEFAULT.noise);
    for files in corpus.language_sets() {
        let is_touched =
            |file: &&File| !file.span.is_empty() && !file.span.overlapping(spans).is_empty();
        let touched: Vec<&File> = files.iter().filter(is_touched).collect();
        let mut starts: [Vec<usize>; 2] = Default::default();
        for (segment, kinds) in
            touched.iter().flat_map(|file| window_starts(corpus, file, settings, noise, skip_tests))
        {
            let sought = sought_windows(segment, spans, length);
            starts
                .iter_mut()
                .zip(kinds)
                .for_each(|(starts, all)| starts.extend(nearest(&all, &sought)));
        }
        let count = starts[0].len() + starts[1].len();
        if count == 0 && (touched.is_empty() || settings.max_gap == 0) {
            continue;
        }
        let with_gaps = match settings.max_gap {
            0 => Some(Vec::new()),
            _ => gaps::questions(
                corpus,
                touched.iter().flat_map(|file| file.span.overlapping(spans)),
                length,
            ),
        };
        let (own, [informative, if_verbatim]) = (OwnedOutline::of_corpus(corpus), starts);
        let reach = length.max(noise.kept_names.statements.none_at);
        let sieves = (count <= MOST_WINDOWS && with_gaps.is_some()).then(|| {
            [
                Sieve::new(
                    shapes_of(&own.bytes).collect(),
                    informative,
                    Tolerance { length, k, reach },
                ),
                Sieve::new(
                    own.bytes.clone(),
                    if_verbatim,
                    Tolerance { length, k: 0, reach: length },
                ),
            ]
        });
        let (language_set, chosen) = (files[0].language.language_set(), Mutex::default());
        questions.extend(with_gaps.into_iter().flatten());
        questions.push(Box::new(Partners {
            corpus,
            settings: settings.clone(),
            language_set,
            own,
            sieves,
            chosen,
        }));
    }
    questions
}

/// The starts of a segment's windows of which a third lies in `spans`.
fn sought_windows(segment: Span, spans: &[Span], length: usize) -> Vec<usize> {
    let is_sought = |&start: &usize| {
        let window = Span::at(start, length);
        3 * window.overlapping(spans).iter().map(|span| span.overlap(window)).sum::<usize>()
            >= length
    };
    (segment.start()..=segment.end() - length).filter(is_sought).collect()
}

/// For each that is `sought`: itself if it is among `all`, and else those on either side of it.
fn nearest(all: &[usize], sought: &[usize]) -> Vec<usize> {
    let around = |start: &usize| match all.binary_search(start) {
        Ok(index) => &all[index..=index],
        Err(index) => &all[index.saturating_sub(1)..all.len().min(index + 1)],
    };
    let mut starts: Vec<usize> = sought.iter().flat_map(around).copied().collect();
    starts.sort_unstable();
    starts.dedup();
    starts
}

impl Partners<'_> {
    /// Whether the noise rules could pass some part of a stretch that has one of its windows.
    fn may_pass(&self, stretch: &Stretch, starts: &[usize], outline: &Outline) -> bool {
        let (noise, min_len) = (&Parameters::DEFAULT.noise, self.settings.min_len as usize);
        let (own, length) = (&stretch.own, stretch.own.len());
        let could_pass = |kept: usize, renamed: usize| {
            [Extent::Statements, Extent::ShortDefinitions]
                .iter()
                .any(|&extent| noise.keeps_enough_names(extent, length, kept + renamed, kept))
        };
        let bounds = [
            outermost_bounds(self.own.definitions.each_ref().map(Vec::as_slice), own),
            outermost_bounds(outline.definitions, &stretch.text),
        ];
        let [first, last] = [
            bounds.iter().filter_map(|side| side[0]).min(),
            bounds.iter().filter_map(|side| side[1]).max(),
        ];
        if self.settings.raw
            || could_pass(0, 1)
            || first.zip(last).is_some_and(|(first, last)| last + 1 >= first + min_len)
        {
            return true;
        }
        // Names with one byte may differ, so this counts too many as kept and too few as renamed.
        let (mut kept, mut renamed_at, mut is_renamed) = (Vec::new(), Vec::new(), [false; 256]);
        for (at, &other) in own.clone().zip(&outline.bytes[stretch.text.clone()]) {
            let (symbol, byte) = (self.corpus.symbols[at], self.own.bytes[at]);
            if symbol.class() != Class::Name || !is_name(other) {
                continue;
            } else if byte == other {
                kept.extend((!kept.contains(&symbol)).then_some(symbol));
            } else if !std::mem::replace(&mut is_renamed[usize::from(byte)], true) {
                renamed_at.push(at);
            }
        }
        let before = |end: usize| renamed_at.partition_point(|&at| at < end);
        let renamed = starts[stretch.windows.clone()]
            .iter()
            .map(|&start| before(start + min_len) - before(start));
        could_pass(kept.len(), renamed.min().unwrap_or(0))
    }
}

impl Question for Partners<'_> {
    fn consider(&self, number: usize, outline: &Outline) -> bool {
        let has_match = |[informative, if_verbatim]: &[Sieve; 2]| {
            let judge =
                |stretch: Stretch| match self.may_pass(&stretch, informative.starts(), outline) {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                };
            informative.search(outline.shapes, judge).is_break()
                || if_verbatim.search(outline.bytes, |_| ControlFlow::Break(())).is_break()
        };
        let is_chosen = outline.language.language_set() == self.language_set
            && self.sieves.as_ref().is_none_or(has_match);
        if is_chosen {
            lock(&self.chosen).push(number);
        }
        is_chosen
    }

    fn answer(&self) -> Vec<usize> {
        lock(&self.chosen).clone()
    }
}
