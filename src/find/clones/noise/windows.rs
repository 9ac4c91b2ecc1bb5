//! Which windows are informative enough to start a match from.

use rayon::prelude::*;

use super::Parameters;
use super::counter::{WindowCounter, repeated};
use crate::Settings;
use crate::corpus::{Corpus, Ends, File, Span};
use crate::find::clones::{Hidden, segments};
use crate::matching::vector::prefetch;
use crate::parallel::split_lengths;

pub(crate) struct Windows {
    /// Sorted, and each at least a window long.
    pub segments: Vec<Span>,
    ends: Ends,
    /// How far back the last informative window starts, up to 255.
    since_informative: Vec<u8>,
    /// A bit for each window that is informative only against a verbatim copy.
    if_verbatim: Vec<u64>,
}

impl Windows {
    pub fn of(
        corpus: &Corpus,
        settings: &Settings,
        parameters: &Parameters,
        skip_tests: bool,
    ) -> Windows {
        let length = settings.min_len as usize;
        let mut since_informative = vec![u8::MAX; corpus.symbols.len()];
        let by_file =
            split_lengths(&mut since_informative, corpus.files.iter().map(|f| f.span.len()));
        let judge_file = |counter: &mut WindowCounter, (file, since): (&File, &mut [u8])| {
            let segments = long_segments(corpus, file, settings, skip_tests);
            let mut if_verbatim = Vec::new();
            for segment in &segments {
                let since = &mut since[segment.start() - file.span.start()..][..segment.len()];
                mark(corpus, settings, counter, *segment, since, &mut if_verbatim);
                let mut distance = u8::MAX;
                for since in since {
                    distance = distance.saturating_add(1) & *since;
                    *since = distance;
                }
            }
            (segments, if_verbatim)
        };
        let files = corpus.files.par_iter().zip(by_file);
        let (segments, if_verbatim): (Vec<_>, Vec<_>) =
            files.map_init(|| WindowCounter::new(length, parameters), judge_file).unzip();
        let starts =
            repeated(corpus, if_verbatim.into_iter().flatten().collect(), length, parameters);
        let mut if_verbatim = vec![0; corpus.symbols.len().div_ceil(64)];
        for start in starts.into_iter().rev().map(|start| start as usize) {
            if_verbatim[start / 64] |= 1 << (start % 64);
            let following = since_informative[start..].iter_mut().zip(0..u8::MAX);
            let nearer = following.take_while(|(since, distance)| *distance < **since);
            nearer.for_each(|(since, distance)| *since = distance);
        }
        let (segments, mut ends) = (segments.concat(), Ends::default());
        segments.iter().for_each(|segment| ends.push(segment.end()));
        Windows { segments, ends, since_informative, if_verbatim }
    }

    #[inline]
    pub fn is_informative(&self, start: usize) -> bool {
        self.since_informative[start] == 0 && self.if_verbatim[start / 64] >> (start % 64) & 1 == 0
    }

    /// Whether an informative window may start at most `slack` tokens before a position.
    #[inline]
    pub fn follows_informative(&self, position: usize, slack: usize) -> bool {
        self.since_informative.get(position).is_some_and(|&since| usize::from(since) <= slack)
    }

    #[inline]
    pub fn prefetch(&self, position: usize) {
        prefetch(&self.since_informative, position);
    }

    pub fn segment_at(&self, position: usize) -> Option<Span> {
        self.segments
            .get(self.ends.passed(position))
            .copied()
            .filter(|segment| segment.start() <= position)
    }

    pub fn segments_in(&self, span: Span) -> &[Span] {
        span.overlapping(&self.segments)
    }
}

/// Each segment of a file that is a window long, with the starts of its informative windows, and of
/// those that would be against a verbatim copy.
pub(crate) fn window_starts(
    corpus: &Corpus,
    file: &File,
    settings: &Settings,
    parameters: &Parameters,
    skip_tests: bool,
) -> Vec<(Span, [Vec<usize>; 2])> {
    let mut counter = WindowCounter::new(settings.min_len as usize, parameters);
    let starts = |segment: Span| {
        let (mut marks, mut if_verbatim) = (vec![u8::MAX; segment.len()], Vec::new());
        mark(corpus, settings, &mut counter, segment, &mut marks, &mut if_verbatim);
        let informative =
            segment.range().zip(marks).filter(|&(_, mark)| mark == 0).map(|(at, _)| at);
        (segment, [informative.collect(), if_verbatim.into_iter().map(|at| at as usize).collect()])
    };
    long_segments(corpus, file, settings, skip_tests).into_iter().map(starts).collect()
}

fn long_segments(corpus: &Corpus, file: &File, settings: &Settings, skip_tests: bool) -> Vec<Span> {
    let mut segments = segments(corpus, file, Hidden { imports: !settings.raw, tests: skip_tests });
    segments.retain(|segment| segment.len() >= settings.min_len as usize);
    segments
}

/// In a raw scan, every window is informative.
fn mark(
    corpus: &Corpus,
    settings: &Settings,
    counter: &mut WindowCounter,
    segment: Span,
    starts: &mut [u8],
    if_verbatim: &mut Vec<u32>,
) {
    match settings.raw {
        true => starts[..=segment.len() - settings.min_len as usize].fill(0),
        false => counter.mark_windows(corpus, segment, starts, if_verbatim),
    }
}
