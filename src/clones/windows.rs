//! Which tokens are searched, and which windows could be the heart of a clone.

use rayon::prelude::*;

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
    /// How far back the last substantial window starts, up to 255.
    since_substantial: Vec<u8>,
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
            for segment in &segments {
                let since = &mut since[segment.start() - file.span.start()..][..segment.len()];
                match settings.raw {
                    true => since[..=segment.len() - length].fill(0),
                    false => counter.mark_windows(corpus, *segment, since),
                }
                let mut distance = u8::MAX;
                for since in since {
                    distance = distance.saturating_add(1) & *since;
                    *since = distance;
                }
            }
            segments
        };
        let files = corpus.files.par_iter().zip(by_file);
        let segments =
            files.map_init(|| Substance::new(length), judge_file).flatten_iter().collect();
        Windows { segments, since_substantial }
    }

    #[inline]
    pub fn is_substantial(&self, start: usize) -> bool {
        self.since_substantial[start] == 0
    }

    /// Whether a substantial window may start at most `slack` tokens before a position.
    #[inline]
    pub fn follows_substantial(&self, position: usize, slack: usize) -> bool {
        usize::from(self.since_substantial[position]) <= slack
    }

    /// The segment of a position that lies in one.
    pub fn segment_at(&self, position: usize) -> Span {
        self.segments[self.segments.partition_point(|segment| segment.end() <= position)]
    }

    pub fn segments_in(&self, span: Span) -> &[Span] {
        span.overlapping(&self.segments)
    }
}

const TRIGRAM_CELLS: usize = 1 << 12;

/// Counts what a sliding window holds. docs/noise.md gives the rule.
struct Substance {
    length: usize,
    least_kinds: u32,
    least_trigrams: u32,
    shapes: Vec<u8>,
    kinds: Distinct<256>,
    trigrams: Distinct<TRIGRAM_CELLS>,
}

impl Substance {
    fn new(length: usize) -> Substance {
        let (short, extra) = (length.min(40), length.saturating_sub(40).min(200));
        Substance {
            length,
            least_kinds: (short * tune("KINDS", 9) / 40) as u32,
            least_trigrams: (short * tune("TRI", 18) / 40 + extra / 8) as u32,
            shapes: Vec::new(),
            kinds: Distinct::default(),
            trigrams: Distinct::default(),
        }
    }

    /// Sets the start of each substantial window to 0.
    fn mark_windows(&mut self, corpus: &Corpus, segment: Span, starts: &mut [u8]) {
        let Substance {
            length,
            least_kinds,
            least_trigrams,
            ref mut shapes,
            ref mut kinds,
            ref mut trigrams,
        } = *self;
        shapes.clear();
        shapes.extend(corpus.symbols[segment.range()].iter().map(|&s| corpus.alphabet.shape(s)));
        let marks = &corpus.marks[segment.range()];
        let trigram = |at: usize| {
            let packed = u32::from_le_bytes([shapes[at], shapes[at + 1], shapes[at + 2], 0]);
            (packed.wrapping_mul(0x9e37_79b1) >> (32 - TRIGRAM_CELLS.ilog2())) as usize
        };
        let is_logic = |at: usize| usize::from(marks[at].role() == Role::Logic);
        let (least_logic, least_logic_at_start) =
            (length * tune("LOGIC", 24) / 40, length * tune("LOGIC0", 8) / 40);

        let (mut logic, mut last_bound) = (0, 0);
        (*kinds, *trigrams) = Default::default();
        for last in 0..marks.len() {
            kinds.add(shapes[last].into());
            logic += is_logic(last);
            if last >= 2 {
                trigrams.add(trigram(last - 2));
            }
            if marks[last].has(Marks::DEFINITION_START) {
                last_bound = last;
            }
            if let Some(first) = (last + 1).checked_sub(length) {
                let opens = marks[first].has(Marks::DEFINITION_START);
                let is_varied = (kinds.count >= least_kinds) & (trigrams.count >= least_trigrams);
                let is_inside = (last_bound <= first) & (logic >= least_logic);
                let is_substantial =
                    is_varied & (is_inside | (opens & (logic >= least_logic_at_start)));
                starts[first] = if is_substantial { 0 } else { u8::MAX };
                kinds.remove(shapes[first].into());
                trigrams.remove(trigram(first));
                logic -= is_logic(first);
            }
            if marks[last].has(Marks::DEFINITION_END) {
                last_bound = last + 1;
            }
        }
    }
}

struct Distinct<const CELLS: usize> {
    times: [u32; CELLS],
    count: u32,
}

impl<const CELLS: usize> Default for Distinct<CELLS> {
    fn default() -> Self {
        Distinct { times: [0; CELLS], count: 0 }
    }
}

impl<const CELLS: usize> Distinct<CELLS> {
    #[inline]
    fn add(&mut self, cell: usize) {
        self.count += u32::from(self.times[cell] == 0);
        self.times[cell] += 1;
    }

    #[inline]
    fn remove(&mut self, cell: usize) {
        self.times[cell] -= 1;
        self.count -= u32::from(self.times[cell] == 0);
    }
}

pub fn tune(name: &str, default: usize) -> usize {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}
