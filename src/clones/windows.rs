//! Which tokens are searched, and which windows could be the heart of a clone.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::substance::{Substance, repeated};
use crate::Settings;
use crate::corpus::{Corpus, File, Span};
use crate::parallel::split_lengths;
use crate::token::{Marks, Role};

/// The stretches of a file that a region may lie in.
pub(crate) fn segments(corpus: &Corpus, file: &File, hidden: Hidden) -> Vec<Span> {
    let marks = &corpus.marks[file.span.range()];
    let (mut segments, mut at) = (Vec::new(), 0);
    while let Some(skipped) = marks[at..].iter().position(|&marks| !hidden.covers(marks)) {
        at += skipped;
        let length =
            marks[at..].iter().position(|&marks| hidden.covers(marks)).unwrap_or(marks.len() - at);
        segments.push(Span::at(file.span.start() + at, length));
        at += length;
    }
    segments
}

/// What is left out of a search, beside suppressed code.
#[derive(Clone, Copy)]
pub(crate) struct Hidden {
    pub imports: bool,
    pub tests: bool,
}

impl Hidden {
    fn covers(self, marks: Marks) -> bool {
        marks.has(Marks::SUPPRESSED)
            | (self.tests & marks.has(Marks::TEST))
            | (self.imports & (marks.role() == Role::Import))
    }
}

pub(crate) struct Windows {
    /// Sorted, and each at least a window long.
    pub segments: Vec<Span>,
    /// How far back the last substantial or plain window starts, up to 255.
    since_substantial: Vec<u8>,
    /// The windows that count only against a verbatim copy.
    plain: FxHashSet<u32>,
}

impl Windows {
    pub fn of(corpus: &Corpus, settings: &Settings, skip_tests: bool) -> Windows {
        let length = settings.min_len as usize;
        let hidden = Hidden { imports: !settings.raw, tests: skip_tests };
        let mut since_substantial = vec![u8::MAX; corpus.symbols.len()];
        let by_file =
            split_lengths(&mut since_substantial, corpus.files.iter().map(|f| f.span.len()));
        let judge_file = |counter: &mut Substance, (file, since): (&File, &mut [u8])| {
            let mut segments = segments(corpus, file, hidden);
            segments.retain(|segment| segment.len() >= length);
            let mut plain = Vec::new();
            for segment in &segments {
                let since = &mut since[segment.start() - file.span.start()..][..segment.len()];
                match settings.raw {
                    true => since[..=segment.len() - length].fill(0),
                    false => counter.mark_windows(corpus, *segment, since, &mut plain),
                }
                let mut distance = u8::MAX;
                for since in since {
                    distance = distance.saturating_add(1) & *since;
                    *since = distance;
                }
            }
            (segments, plain)
        };
        let files = corpus.files.par_iter().zip(by_file);
        let (segments, plain): (Vec<_>, Vec<_>) =
            files.map_init(|| Substance::new(length), judge_file).unzip();
        let plain = repeated(corpus, plain.concat(), length);
        for &start in &plain {
            let following = since_substantial[start as usize..].iter_mut().zip(0..u8::MAX);
            following.for_each(|(since, distance)| *since = distance.min(*since));
        }
        Windows { segments: segments.concat(), since_substantial, plain }
    }

    #[inline]
    pub fn is_substantial(&self, start: usize) -> bool {
        self.since_substantial[start] == 0 && !self.plain.contains(&(start as u32))
    }

    /// Whether a substantial or plain window may start at most `slack` tokens before a position.
    #[inline]
    pub fn follows_substantial(&self, position: usize, slack: usize) -> bool {
        self.since_substantial.get(position).is_some_and(|&since| usize::from(since) <= slack)
    }

    pub fn segment_at(&self, position: usize) -> Option<Span> {
        Span::at(position, 1).overlapping(&self.segments).first().copied()
    }

    pub fn segments_in(&self, span: Span) -> &[Span] {
        span.overlapping(&self.segments)
    }
}
