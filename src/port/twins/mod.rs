//! Edits that missed a copy of the code that they changed. docs/reference/fixes.md explains the steps.

mod doubts;
mod evidence;
mod parameters;
mod purpose;
mod search;

use std::cmp::Reverse;
use std::sync::LazyLock;

use rayon::prelude::*;

use crate::corpus::{Corpus, File, Scanned, Span, mix};
use crate::find::index::{Likeness, Question};
use crate::find::suspects::scorer::Scorer;
use crate::gate::Changed;
use crate::matching::sieve::Tolerance;
use crate::port::patch::{Edit, Hunk, Patch, at_least_a_token, carry, hunks};
use crate::syntax::Role;
use parameters::*;
use purpose::ChangedRuns;
use rustc_hash::FxHashMap;
use search::{Candidate, Search};

static SCORER: LazyLock<Scorer> = LazyLock::new(|| Scorer::of(include_str!("weights.toml")));

#[derive(Clone, Debug)]
pub(crate) struct Missed {
    /// Neither is empty: an insertion or deletion has the token beside it.
    pub change: Span,
    pub twin: Span,
    pub bijection: Vec<(String, String)>,
    pub patch: Option<Patch>,
    pub commit: Option<String>,
    pub evidence: Vec<String>,
    pub score: i32,
    /// Whether the two lie on different sides of a declared mirror.
    pub is_in_mirror: bool,
    /// From content.
    pub key: u64,
}

impl Missed {
    pub(super) fn key_of(today: &Corpus, change: Span, twin: Span) -> u64 {
        mix(today.content_hash(change), today.content_hash(today.around(twin.start(), KEY_CONTEXT)))
    }
}

/// The files that one commit edited, or that are about to be committed.
pub(crate) struct Changeset<'a> {
    /// Before and after.
    pub corpora: [&'a Corpus; 2],
    pub files: Vec<[&'a File; 2]>,
    /// The files that it adds.
    pub added: Vec<Span>,
    /// Whether the code after it is that of an earlier commit, and not today's.
    pub is_past: bool,
}

impl<'a> Changeset<'a> {
    /// A merge brings in other people's edits, so only a change with one parent has any.
    pub fn of(corpus: &'a Corpus, Changed { files, parents }: &'a Changed) -> Option<Self> {
        let [parent] = &parents[..] else { return None };
        let old: FxHashMap<&str, &File> =
            parent.before.files.iter().map(|file| (&*file.path, file)).collect();
        let new = files.iter().map(|file| corpus.file_at(file.start()));
        let added =
            new.clone().filter(|new| !old.contains_key(&*new.path)).map(|new| new.span).collect();
        let files = new.filter_map(|new| Some([*old.get(&*new.path)?, new])).collect();
        Some(Changeset { corpora: [&parent.before, corpus], files, added, is_past: false })
    }

    fn edits(&self) -> Vec<Edit<'a>> {
        let files =
            self.files.par_iter().filter(|pair| pair.iter().all(|file| !file.span.is_empty()));
        let [before, after] = self.corpora;
        let edits = |&[old, new]: &[&File; 2]| {
            Edit::all(self.corpora, [old.span, new.span], &hunks([(before, old), (after, new)]))
        };
        files.flat_map_iter(edits).collect()
    }

    /// Asks the index for the files in which a twin is likeliest.
    pub fn questions(&self) -> Vec<Box<dyn Question>> {
        let searched = Vec::from_iter(self.edits().into_iter().filter(is_searched));
        let searched = searched.iter().filter(|_| searched.len() <= MOST_EDITS);
        let tolerance = Tolerance { length: PATTERN_LENGTH, k: K, reach: REACH };
        let starts = searched.flat_map(search::pattern_starts).collect();
        Likeness::of(self.corpora[0], starts, tolerance, LIKEST_FILES, true)
    }

    /// The likeliest first, or else the number of edits if those are too many to search.
    pub fn missed_twins(&self, scanned: &Scanned) -> Result<Vec<Missed>, usize> {
        let (all, today) = (self.edits(), &scanned.corpus);
        let searched = Vec::from_iter(all.iter().filter(|edit| is_searched(edit)));
        if searched.is_empty() {
            return Ok(Vec::new());
        } else if searched.len() > MOST_EDITS {
            return Err(searched.len());
        }
        let in_today = |edit: &Edit| {
            if self.is_past { place_today(edit, today) } else { Some(edit.extent(1)) }
        };
        let touched = |edit: &Edit| match self.is_past {
            true => Vec::from_iter(in_today(edit)),
            false => {
                edit.hunks.iter().map(|hunk| hunk.new.hull(Span::at(hunk.new.start(), 1))).collect()
            }
        };
        let edited =
            Span::union(all.iter().flat_map(touched).chain(self.added.iter().copied()).collect());
        let changed = ChangedRuns::of(&all);
        let twins = |edit: &&Edit| {
            let is_no_fix = || {
                changed.is_move(edit)
                    || purpose::adds_a_row(edit)
                    || (self.is_past && doubts::doubts_edit(edit))
            };
            let change = in_today(edit).filter(|_| !is_no_fix())?;
            let search = Search { edit, today, change, edited: &edited };
            let mut places = search.places();
            places.retain(|place| !self.is_past || !doubts::has_doubt(&search, place));
            Some(Vec::from_iter(places.iter().filter_map(|place| judge(scanned, &search, place))))
        };
        let mut missed: Vec<Missed> =
            searched.par_iter().filter_map(twins).flatten_iter().collect();
        keep_likeliest(&mut missed);
        Ok(missed)
    }
}

/// Tests, imports, rewrites and whole new or removed definitions are not.
fn is_searched(edit: &Edit) -> bool {
    let (before, first) = (edit.corpora[0], edit.extent(0));
    let is_definition = |side: usize| {
        let mut spans =
            edit.hunks.iter().map(|hunk| hunk.side(side)).filter(|span| !span.is_empty());
        !edit.is_in_definition && spans.any(|span| edit.corpora[side].has_definition_ends(span))
    };
    edit.tokens(0).count() <= LONGEST_REMOVED
        && edit.tokens(1).count() <= LONGEST_ADDED
        && !before.is_test(first)
        && before.marks[first.start()].role() != Role::Import
        && !is_definition(0)
        && !is_definition(1)
}

/// Sorts, and keeps one for each place.
pub(crate) fn keep_likeliest(missed: &mut Vec<Missed>) {
    missed.sort_by_key(|one| (one.twin, Reverse(one.score), one.change));
    missed.dedup_by(|next, kept| next.twin.overlap(kept.twin) > 0);
    missed.sort_by_key(|one| (Reverse(one.score), one.twin));
}

/// Where today's version of its file has all of an edit's new code, in a function of the same name.
fn place_today(edit: &Edit, today: &Corpus) -> Option<Span> {
    let after = edit.corpora[1];
    let now = today.file_named(&after.file_at(edit.files[1].start()).path)?.span;
    let place = |hunk: &Hunk| {
        let new = at_least_a_token(hunk.new, edit.files[1]);
        let sought = new.widened(CONTEXT_OF_FIX, edit.files[1]);
        let mut places =
            today.places_of(after, sought, now).map(|at| at + new.start() - sought.start());
        let start = places.find(|&at| today.function_at(at) == after.function_at(new.start()))?;
        Some(Span::at(start, new.len()))
    };
    edit.hunks.iter().map(place).collect::<Option<Vec<_>>>()?.into_iter().reduce(Span::hull)
}

fn judge(scanned: &Scanned, search: &Search, candidate: &Candidate) -> Option<Missed> {
    let (&Search { edit, today, change, .. }, Candidate { pairing, region }) = (search, candidate);
    let is_silenced = |span: Span| today.file_at(span.start()).is_silenced(span);
    let signs = evidence::signs(search, candidate);
    let score = SCORER.score(&signs).filter(|_| !is_silenced(*region) && !is_silenced(change))?;
    let lead = format!("{} tokens at and around the edit match", pairing.matched.len());
    let renames = pairing.names().into_iter().filter(|[from, to]| from != to);
    Some(Missed {
        change,
        twin: *region,
        bijection: renames.map(|[from, to]| (from.into(), to.into())).collect(),
        patch: carry(scanned, edit, pairing),
        commit: None,
        evidence: SCORER.evidence(lead, &signs, |sign| evidence::clause(sign).map(String::from)),
        score,
        is_in_mirror: false,
        key: Missed::key_of(today, change, *region),
    })
}
