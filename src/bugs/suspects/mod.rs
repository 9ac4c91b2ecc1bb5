//! Pastes where one rename was forgotten. docs/suspects.md explains the evidence.

mod blocks;
mod evidence;
mod leftovers;
mod names;
mod parameters;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::changes::Accepted;
use crate::corpus::{Corpus, Span, mix};
use crate::detect::{Finding, Hidden, segments};
use parameters::{PARAMETERS, POINTS};

/// A suspect's key covers this many tokens on either side of it.
const KEY_CONTEXT: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Suspicion {
    pub position: usize,
    /// The token that it was copied from.
    pub original: usize,
    pub expected: String,
    pub block: Span,
    pub source: Span,
    pub evidence: Vec<String>,
    pub score: i32,
    /// Whether it is strong and outside tests, and so comes before the clones.
    pub leads: bool,
}

impl Suspicion {
    /// From content. Baselines store it, so it must not change.
    pub fn key(&self, corpus: &Corpus) -> u64 {
        self.key_at((corpus, self.position))
    }

    /// The same, where the file has been read into other tokens.
    fn key_at(&self, (corpus, position): (&Corpus, usize)) -> u64 {
        let context = corpus.around(position, KEY_CONTEXT);
        mix(corpus.content_hash(context), xxhash_rust::xxh3::xxh3_64(self.expected.as_bytes()))
    }
}

/// The suspects among look-alike blocks within each of `files`, and in `findings`, those that lead first
/// and then the strongest.
pub(crate) fn find(
    corpus: &Corpus,
    files: &[Span],
    findings: &[Finding],
    hidden: Hidden,
) -> Vec<Suspicion> {
    let in_one_file = files.par_iter().filter(|file| !file.is_empty()).flat_map_iter(|file| {
        blocks::find(corpus, &segments(corpus, corpus.file_at(file.start()), hidden))
    });
    let across_files = findings.par_iter().flat_map_iter(|finding| {
        let file = corpus.file_at(finding.reference.span.start()).span;
        let elsewhere = finding.copies.iter().filter(move |copy| !file.contains(copy.span));
        elsewhere.flat_map(|copy| copy.pieces_against(finding.reference.span))
    });
    let mut suspicions: Vec<Suspicion> = in_one_file
        .chain(across_files)
        .flat_map_iter(|pair| leftovers::weighed(corpus, pair))
        .collect();

    // Where several pastes keep the same name and change it differently elsewhere, it may be shared.
    let mut expectations: FxHashMap<usize, Option<String>> = FxHashMap::default();
    for Suspicion { original, expected, .. } in &suspicions {
        let only = expectations.entry(*original).or_insert_with(|| Some(expected.clone()));
        only.take_if(|only| only != expected);
    }
    suspicions.retain_mut(|suspicion| {
        let file = corpus.file_at(suspicion.position);
        suspicion.score +=
            POINTS.shared_name * i32::from(expectations[&suspicion.original].is_none());
        suspicion.score >= PARAMETERS.convincing
            && !file.about.silenced_lines.contains(&file.place(suspicion.position).0.line)
    });
    suspicions.sort_by_key(|s| (s.position, -s.score, s.position.abs_diff(s.original), s.source));
    suspicions.dedup_by_key(|suspicion| suspicion.position);
    for suspicion in &mut suspicions {
        suspicion.leads = suspicion.score >= PARAMETERS.strong
            && !corpus.is_test(Span::at(suspicion.position, 1));
    }
    suspicions.sort_by_key(|suspicion| (!suspicion.leads, -suspicion.score));
    suspicions
}

/// Each entry of a baseline silences one suspect, in its own file if there is one.
pub(crate) fn drop_known(
    corpus: &Corpus,
    suspicions: &mut Vec<Suspicion>,
    accepted: &Accepted,
    across_files: bool,
) {
    let mut unused: Vec<&(String, u64)> = accepted.baseline.suspects.iter().collect();
    for any_file in [false, across_files] {
        suspicions.retain(|suspicion| {
            let (path, key) = (
                &corpus.file_at(suspicion.position).path,
                suspicion.key_at(accepted.locate(suspicion.position)),
            );
            let entry =
                unused.iter().position(|entry| entry.1 == key && (any_file || entry.0 == *path));
            entry.map(|entry| unused.swap_remove(entry)).is_none()
        });
    }
}
