//! Edits that missed a copy of the code that they changed. docs/twins.md explains the evidence.

mod align;
mod edits;
mod evidence;
mod parameters;
mod patch;
mod purpose;
mod search;
mod translate;
mod vocabulary;

use std::cmp::Reverse;

use rayon::prelude::*;

pub(crate) use edits::{Hunk, hunks};
pub(crate) use patch::Patch;

use crate::corpus::{Corpus, File, Punctuation, Scanned, Span, mix};
use crate::index::{Likeness, Question};
use crate::matching::sieve::Tolerance;
use crate::syntax::{Marks, Role};
use align::Alignment;
use evidence::Measures;
use parameters::PARAMETERS;
use purpose::{Purpose, Survey};
use vocabulary::Vocabulary;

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
    /// From content.
    pub key: u64,
}

/// The files that one change edited, before and after it.
pub(crate) struct Change<'a> {
    pub corpora: [&'a Corpus; 2],
    pub files: Vec<Versions<'a>>,
    /// Whether the code after it is that of an earlier commit, and not today's.
    pub is_past: bool,
}

/// Hunks whose old code is in `before`, and whose new code is in `today`.
struct Edit<'a> {
    before: &'a Corpus,
    today: &'a Corpus,
    /// In `before`, and in `today`.
    files: [Span; 2],
    hunks: Vec<Hunk>,
    purpose: Purpose,
}

/// A span, or else the token at it, within a file.
fn at_least_a_token(span: Span, file: Span) -> Span {
    if span.is_empty() { Span::at(span.start().min(file.end() - 1), 1) } else { span }
}

impl Edit<'_> {
    /// A token of the old code.
    fn position(&self) -> usize {
        at_least_a_token(self.hunks[0].old, self.files[0]).start()
    }

    fn change(&self) -> Span {
        let all = self.hunks.iter().map(|hunk| hunk.new).reduce(Span::hull).unwrap_or_default();
        at_least_a_token(all, self.files[1])
    }

    /// An edit that opens or closes a bracket has its other half elsewhere, and cannot go alone.
    fn is_balanced(&self) -> bool {
        let depth = |corpus: &Corpus, span: Span| -> isize {
            let step = |at| match corpus.punctuation_at(at) {
                Punctuation::Opener => 1,
                Punctuation::Closer => -1,
                _ => 0,
            };
            span.range().map(step).sum()
        };
        let change = |hunk: &Hunk| depth(self.today, hunk.new) - depth(self.before, hunk.old);
        self.hunks.iter().map(change).sum::<isize>() == 0
    }

    /// The tokens removed and added.
    fn lengths(&self) -> [usize; 2] {
        [0, 1].map(|side| self.hunks.iter().map(|hunk| [hunk.old, hunk.new][side].len()).sum())
    }
}

/// The old and the new version of a file.
pub(crate) type Versions<'a> = [&'a File; 2];

impl Change<'_> {
    /// For each file that has tokens before and after.
    fn hunks(&self) -> Vec<(Versions<'_>, Vec<Hunk>)> {
        let [before, after] = self.corpora;
        let files =
            self.files.par_iter().filter(|pair| pair.iter().all(|file| !file.span.is_empty()));
        files.map(|&[old, new]| ([old, new], hunks([(before, old), (after, new)]))).collect()
    }

    fn small_edits<'b>(
        &self,
        by_file: &'b [(Versions<'b>, Vec<Hunk>)],
    ) -> Vec<(Versions<'b>, &'b [Hunk])> {
        let before = self.corpora[0];
        let is_searched = |([old, _], edit): &(Versions, &[Hunk])| {
            let first = at_least_a_token(edit[0].old, old.span);
            edits::is_small(edit)
                && !before.is_test(first)
                && before.marks[first.start()].role() != Role::Import
        };
        let all = by_file
            .iter()
            .flat_map(|(pair, hunks)| edits::edits(before, hunks).map(|edit| (*pair, edit)));
        all.filter(is_searched).collect()
    }

    /// Asks the index for the files in which a twin is likeliest.
    pub fn questions(&self) -> Vec<Box<dyn Question>> {
        let by_file = self.hunks();
        let small =
            Some(self.small_edits(&by_file)).filter(|small| small.len() <= PARAMETERS.most_edits);
        let starts = small.into_iter().flatten().flat_map(|([old, _], edit)| {
            edit.iter().flat_map(|hunk| search::pattern_starts(hunk.old, old.span))
        });
        let tolerance = Tolerance {
            length: PARAMETERS.pattern_length,
            k: PARAMETERS.k,
            reach: PARAMETERS.reach,
        };
        Likeness::of(self.corpora[0], starts.collect(), tolerance, PARAMETERS.likest_files, true)
    }

    /// The likeliest first, or else the number of small edits if those are too many to search.
    pub fn missed_twins(&self, scanned: &Scanned) -> Result<Vec<Missed>, usize> {
        let ([before, after], today) = (self.corpora, &scanned.corpus);
        let by_file = self.hunks();
        let (small, all_hunks) =
            (self.small_edits(&by_file), || by_file.iter().flat_map(|(_, hunks)| hunks));
        if small.is_empty() {
            return Ok(Vec::new());
        } else if small.len() > PARAMETERS.most_edits {
            return Err(small.len());
        }
        let survey =
            Survey::of(self.corpora, by_file.iter().map(|([old, _], _)| old.span), all_hunks());
        let in_today = |&([old, new], hunks): &(Versions, &[Hunk])| {
            let (file, moved) = match self.is_past {
                true => still_standing(after, new, hunks, today)?,
                false => (new.span, hunks.to_vec()),
            };
            Some(Edit {
                before,
                today,
                files: [old.span, file],
                hunks: moved,
                purpose: survey.purpose(hunks, small.len()),
            })
        };
        let edits: Vec<Edit> = small.iter().filter_map(in_today).collect();
        let mut edited: Vec<Span> = edits.iter().map(Edit::change).collect();
        if !self.is_past {
            edited.extend(
                all_hunks().map(|hunk| {
                    Span::new(hunk.new.start(), hunk.new.end().max(hunk.new.start() + 1))
                }),
            );
        }
        let edited = Span::union(edited);
        let mut missed: Vec<Missed> =
            edits.par_iter().flat_map_iter(|edit| edit.twins(scanned, &edited)).collect();
        keep_likeliest(&mut missed);
        Ok(missed)
    }
}

/// Sorts, and keeps one for each place.
pub(crate) fn keep_likeliest(missed: &mut Vec<Missed>) {
    missed.sort_by_key(|one| (one.twin, Reverse(one.score), one.change));
    missed.dedup_by(|next, kept| next.twin.overlap(kept.twin) > 0);
    missed.sort_by_key(|one| (Reverse(one.score), one.twin));
}

/// Today's version of a file, and the first place where the hunks stand in a function of the same name.
fn still_standing(
    after: &Corpus,
    file: &File,
    hunks: &[Hunk],
    today: &Corpus,
) -> Option<(Span, Vec<Hunk>)> {
    let now = today.files.iter().find(|now| now.path == file.path)?.span;
    let all = hunks.iter().map(|hunk| hunk.new).reduce(Span::hull)?;
    let start = all.start().saturating_sub(PARAMETERS.context_of_fix).max(file.span.start());
    let sought = Span::new(start, file.span.end().min(all.end() + PARAMETERS.context_of_fix));
    let stands_at = |&at: &usize| {
        sought.range().zip(at..).all(|(then, now)| after.hash_at(then) == today.hash_at(now))
    };
    let function = |corpus: &'_ Corpus, at: usize| corpus.function_at(at).map(String::from);
    let mut places = (now.start()..(now.end() + 1).saturating_sub(sought.len())).filter(stands_at);
    let place = places.find(|&at| function(today, at) == function(after, start))?;
    let moved = |hunk: &Hunk| Hunk {
        new: Span::at(place + hunk.new.start() - start, hunk.new.len()),
        ..*hunk
    };
    Some((now, hunks.iter().map(moved).collect()))
}

/// A place that has the old code of an edit's hunk.
struct Candidate<'a> {
    hunk: usize,
    twin: Span,
    alignment: Alignment<'a>,
}

impl Edit<'_> {
    fn twins(&self, scanned: &Scanned, edited: &[Span]) -> Vec<Missed> {
        let within = self.today.family_span(self.files[1].start());
        let mut found: Vec<Candidate> =
            (0..self.hunks.len()).flat_map(|hunk| self.candidates(hunk, within, edited)).collect();
        found.sort_by_key(|one| (Reverse(one.alignment.facing.len()), one.twin));
        let mut places: Vec<Candidate> = Vec::new();
        let reach = self.hunks[self.hunks.len() - 1].old.end() - self.hunks[0].old.start()
            + PARAMETERS.least_matched;
        for one in found {
            let is_apart =
                places.iter().all(|known| known.twin.start().abs_diff(one.twin.start()) > reach);
            // Much shorter matches are with an idiom inside the copied code.
            let is_rival = places
                .first()
                .is_none_or(|best| 2 * one.alignment.facing.len() >= best.alignment.facing.len());
            if is_apart && is_rival {
                places.push(one);
            }
            if places.len() > PARAMETERS.most_twins {
                return Vec::new();
            }
        }
        places.into_iter().filter_map(|place| self.judge(scanned, place)).collect()
    }

    fn candidates(&self, hunk: usize, within: Span, edited: &[Span]) -> Vec<Candidate<'_>> {
        let (old, today, corpora) = (self.hunks[hunk].old, self.today, [self.before, self.today]);
        let candidate = |start: usize| {
            let twin = Span::at(start, old.len());
            let file = within
                .range()
                .contains(&start)
                .then(|| today.file_at(start).span)
                .filter(|file| file.contains(twin))?;
            let touched = Span::new(start.saturating_sub(1), twin.end() + 1);
            if !touched.overlapping(edited).is_empty()
                || today.marks[start].intersects(Marks::SUPPRESSED)
            {
                return None;
            }
            let alignment = Alignment::of(corpora, old, twin, [self.files[0], file]);
            let (names, kept) = alignment.names();
            (alignment.facing.len() >= PARAMETERS.least_matched
                && (100 * kept >= PARAMETERS.least_kept_percent * names
                    || alignment.is_whole_function())
                && PARAMETERS.tokens_per_difference * alignment.differing <= old.len()
                && alignment.has_beside(if old.is_empty() {
                    PARAMETERS.beside_insertion
                } else {
                    0
                })
                && !self.is_done_at(hunk, start, &alignment)
                && !today.is_test(at_least_a_token(twin, file)))
            .then_some(Candidate { hunk, twin, alignment })
        };
        search::candidates(corpora, old, self.files[0], within)
            .into_iter()
            .filter_map(candidate)
            .collect()
    }

    /// Whether a place has the new code too, as where that only goes on from the old.
    fn is_done_at(&self, hunk: usize, start: usize, alignment: &Alignment) -> bool {
        let (Hunk { old, new }, today) = (self.hunks[hunk], self.today);
        let is_same = |(own, other): (usize, usize)| {
            other < today.symbols.len()
                && today.hash_at(other) == alignment.renamed(today.hash_at(own))
        };
        let with_next =
            new.start()..self.files[1].end().min(new.end() + PARAMETERS.beside_insertion);
        new.len() > old.len() && with_next.zip(start..).all(is_same)
    }

    fn judge(
        &self,
        scanned: &Scanned,
        Candidate { hunk, twin, alignment }: Candidate,
    ) -> Option<Missed> {
        let today = self.today;
        let file = today.file_at(twin.start());
        let place = |(number, one): (usize, &Hunk)| {
            if number == hunk { Some(twin) } else { alignment.carry_over(one.old) }
        };
        let places: Vec<Option<Span>> = self.hunks.iter().enumerate().map(place).collect();
        let region =
            at_least_a_token(places.iter().flatten().copied().reduce(Span::hull)?, file.span);
        let whole: Option<Vec<[Span; 2]>> =
            self.hunks.iter().zip(places).map(|(hunk, place)| Some([hunk.new, place?])).collect();
        let known = Vocabulary::of(self, twin.start());
        let measures = Measures::of(self, &alignment, twin.start(), &known, whole.is_some());
        let (score, evidence) = evidence::weigh(self, &measures);
        let is_silenced = |span: Span| {
            let file = today.file_at(span.start());
            let lines = file.place(span.start()).0.line..=file.place(span.end() - 1).0.line;
            file.about.silenced_lines.iter().any(|line| lines.contains(line))
        };
        if score < PARAMETERS.convincing || is_silenced(region) || is_silenced(self.change()) {
            return None;
        }
        let patch =
            whole.filter(|_| alignment.differing == 0 && self.is_balanced()).and_then(|hunks| {
                let respelt = translate::respellings(self, &alignment, twin.start(), &known)?;
                patch::carried_over(
                    scanned,
                    &hunks,
                    &respelt,
                    [self.change().start(), twin.start()],
                )
            });
        Some(Missed {
            change: self.change(),
            twin: region,
            bijection: alignment
                .renames()
                .into_iter()
                .map(|(from, to)| (from.into(), to.into()))
                .collect(),
            patch,
            commit: None,
            evidence,
            score,
            key: mix(
                today.content_hash(self.change()),
                today.content_hash(today.around(region.start(), PARAMETERS.context_of_fix)),
            ),
        })
    }
}
