//! Follows the regions of a group back through the commits.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::history::History;
use super::hunks::{FileHunks, before};
use super::member_files;
use crate::corpus::{FileId, Scanned};
use crate::find::clones::{CloneGroup, Member};

/// Of a larger group, only the first regions are followed.
const MOST_REGIONS: usize = 16;
/// A commit added a region if less than this much of it stood there before. A diff keeps stray braces.
const PERCENT_IF_OLD: usize = 30;

/// What one commit did to a group's regions, which go by their numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Event {
    pub edited: Vec<usize>,
    pub added: Vec<usize>,
    /// The file of one of those, and its lines after the commit, from 0.
    pub place: Option<(FileId, std::ops::Range<u32>)>,
}

/// By the number of the commit, so the latest first. What a sweep edited is left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timeline(pub BTreeMap<usize, Event>);

impl Timeline {
    /// The commits that edited two regions.
    pub fn in_step(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter(|(_, event)| event.edited.len() > 1).map(|(&commit, _)| commit)
    }
}

impl History {
    /// One for each group, unless the past of one of its files cannot be read.
    pub fn timelines(&self, scanned: &Scanned, groups: &[&CloneGroup]) -> Vec<Option<Timeline>> {
        let corpus = &scanned.corpus;
        let files = groups.iter().flat_map(|group| member_files(corpus, group).take(MOST_REGIONS));
        let read = |file| (file, FileHunks::of(scanned, self, file));
        let hunks: BTreeMap<FileId, _> =
            BTreeSet::from_iter(files).into_par_iter().map(read).collect();
        self.cache.iter().for_each(|cache| cache.trim());

        let timeline = |group: &&CloneGroup| {
            // Past the horizon, an edit of two regions could look like an edit of one.
            let (mut events, mut horizon) = (BTreeMap::<usize, Event>::new(), self.commits.len());
            for (number, &Member { span, .. }) in group.members().take(MOST_REGIONS).enumerate() {
                let (file, lines) =
                    (corpus.file_id(span.start()), corpus.file_at(span.start()).lines(span));
                let (FileHunks { uncommitted, by_step }, steps) =
                    (hunks[&file].as_ref()?, self.steps(file));
                horizon = steps.get(by_step.len()).map_or(horizon, |step| step.commit.min(horizon));
                let mut lines = lines.start() - 1..*lines.end();
                let committed = steps.iter().map(|step| Some(step.commit)).zip(by_step);
                for (commit, hunks) in [(None, uncommitted)].into_iter().chain(committed) {
                    let (old, is_edited) = before(lines.clone(), hunks);
                    let is_added = 100 * old.len() < PERCENT_IF_OLD * lines.len();
                    let counts =
                        |&it: &usize| is_added || (is_edited && !self.commits[it].is_sweep);
                    if let Some(commit) = commit.filter(counts) {
                        let event = events.entry(commit).or_default();
                        event.place = Some((file, lines));
                        if is_added { &mut event.added } else { &mut event.edited }.push(number);
                    }
                    if is_added {
                        break;
                    }
                    lines = old;
                }
            }
            events.retain(|&commit, _| commit < horizon);
            (horizon > 0).then_some(Timeline(events))
        };
        groups.iter().map(timeline).collect()
    }
}
