//! Follows pairs of places from one file to their matches, and remembers what it has decided.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cover::Cover;
use super::diagonal::Diagonal;
use crate::corpus::{FileId, Span};
use crate::find::clones::noise::Measured;
use crate::find::clones::{Detector, Focus, Match};
use crate::matching::Few;
use crate::matching::join::Tally;

/// A place is paired with this many others. If it has more, it is *crowded*.
const MOST_PARTNERS: usize = 8;
/// A run this long counts as a partner even if it is noise. Else a long list would be tried against
/// itself at every distance.
const LONG_RUN: usize = 400;
/// For the same reason, a place is crowded after this many shorter runs of noise in one file.
const MOST_NOISE: usize = 16;

/// A group has to be able to reach the size that is asked for.
pub(super) fn most_partners(detector: &Detector) -> usize {
    MOST_PARTNERS.max(detector.wanted.min_copies)
}

/// What one thread uses again for every file.
pub(super) struct Scratch {
    tally: Tally,
    measured: Measured,
}

impl Scratch {
    pub fn new(detector: &Detector) -> Scratch {
        let tally = Tally::new(detector.text.parameters);
        Scratch { tally, measured: Measured::for_corpus(detector.corpus) }
    }
}

pub(super) struct Follower<'a> {
    detector: &'a Detector<'a>,
    focus: Option<&'a dyn Focus>,
    scratch: &'a mut Scratch,
    file: Span,
    /// The latest run on each diagonal, by the distance from this side to the other.
    runs: FxHashMap<isize, Run>,
    /// A region for each partner.
    pub cover: Cover,
    /// The same for the matches that are not new.
    pub old_cover: Cover,
    /// Where this side of the latest runs of noise ends, by the other side's file. None starts after the seed.
    noise: FxHashMap<FileId, Few<u32, 4>>,
    pub found: FxHashSet<Match>,
}

#[derive(Default)]
struct Run {
    /// Windows that start before this have been decided.
    decided: usize,
    /// This side of the run's matches.
    regions: Few<Span, 2>,
}

impl<'a> Follower<'a> {
    pub fn new(
        detector: &'a Detector,
        focus: Option<&'a dyn Focus>,
        scratch: &'a mut Scratch,
        file: Span,
        known: &[Match],
    ) -> Self {
        let (runs, mut cover, old_cover, noise) = <(_, Cover, _, _)>::default();
        cover.add(known.iter().flat_map(|found| found.sides()), file);
        let found = known.iter().copied().collect();
        Follower { detector, focus, scratch, file, runs, cover, old_cover, noise, found }
    }

    /// The first window on a diagonal that is not yet decided, and this side of its latest matches.
    #[inline]
    pub fn latest(&self, position: usize, other: usize) -> (usize, &[Span]) {
        self.runs.get(&shift(position, other)).map_or((0, &[]), |run| (run.decided, &run.regions))
    }

    /// Whether a seed has matched noise so often in the file of `other` that both hold a list.
    pub fn is_in_list_with(&self, seed: Span, other: usize) -> bool {
        let depth = |ends: &[u32]| ends.iter().filter(|&&end| end as usize >= seed.end()).count();
        let ends = self.noise.get(&self.detector.corpus.file_id(other));
        ends.is_some_and(|ends| ends.len() >= MOST_NOISE && depth(ends) >= MOST_NOISE)
    }

    /// Decides the windows that start so many tokens `before` two places, the earliest first.
    /// Returns this side of the matches that were last found on their diagonal.
    pub fn follow(
        &mut self,
        position: usize,
        other: usize,
        before: impl Iterator<Item = usize>,
    ) -> &[Span] {
        let Follower { detector, focus, file, ref mut cover, .. } = *self;
        let (min_len, distance) = (detector.min_len(), position.abs_diff(other));
        let run = self.runs.entry(shift(position, other)).or_default();
        let mut before = before.peekable();
        while before.next_if(|before| position - before < run.decided).is_some() {}
        let segment_at = |position| detector.windows.segment_at(position);
        let segments = before.peek().and_then(|_| segment_at(position).zip(segment_at(other)));
        let Some((segment, other_segment)) = segments.filter(|_| distance >= min_len) else {
            return &run.regions;
        };
        let behind = (position - segment.start()).min(other - other_segment.start());
        let length = behind + (segment.end() - position).min(other_segment.end() - other);
        let own_start = position - behind;
        let starts = [position.min(other) - behind, position.max(other) - behind];
        let whole = Match::new(starts[0], starts[1], length);
        let Scratch { tally, measured } = self.scratch;
        let mut diagonal = Diagonal::new(detector, starts, length, tally, measured);
        for start in before.filter_map(|before| behind.checked_sub(before)) {
            if own_start + start < run.decided || start + min_len > length {
                continue;
            }
            run.decided = own_start + start + 1;
            let maximal = diagonal.slider.maximal_matches(start..start + min_len, detector.k());
            let Some((first, last)) = maximal.first().zip(maximal.last()) else { continue };
            run.decided = own_start + last.end + 2 - min_len;
            run.regions.clear();
            for range in diagonal.matches_to_report(&maximal) {
                let region = Span::at(own_start + range.start, range.len());
                let found = whole.part(range);
                run.regions.push(region);
                if focus.is_some_and(|focus| !focus.makes_new(region)) {
                    self.old_cover.add(found.sides(), file);
                } else if self.found.insert(found) {
                    cover.add(found.sides(), file);
                }
            }
            let [left, right] = whole.part(first.start..last.end).sides();
            let own = if position < other { left } else { right };
            let is_repeat = left.len() >= MOST_PARTNERS * distance;
            let in_regions: usize = run.regions.iter().map(|region| region.len()).sum();
            if is_repeat && (left.len() >= LONG_RUN || in_regions > 0) {
                cover
                    .add(std::iter::repeat_n(left.hull(right), most_partners(self.detector)), file);
            } else if left.len() >= LONG_RUN + in_regions {
                cover.add([own], file);
            } else if in_regions == 0 && !detector.settings.pairs {
                let ends = self.noise.entry(detector.corpus.file_id(other)).or_default();
                ends.retain(|&mut end| end as usize > position);
                ends.push(own.end() as u32);
            }
            if run.decided > position {
                break;
            }
        }
        &run.regions
    }
}

fn shift(position: usize, other: usize) -> isize {
    other as isize - position as isize
}
