//! Pastes where a rename was forgotten. docs/internals/findings.md explains the evidence.

mod blocks;
mod census;
mod items;
mod leftovers;
mod names;
mod signs;

use rustc_hash::FxHashMap;

use crate::align::Match;
use crate::corpus::{Corpus, Span, mix};
use crate::find::clones::{CloneGroup, Hidden, segments};
use crate::matching::Class;
use crate::parallel::map_costliest_first;
use census::{Census, WordBits};
use leftovers::Paste;

/// A suspect's key covers this many tokens on either side of it.
const KEY_CONTEXT: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Suspicion {
    pub token: Span,
    /// The token that it was copied from.
    pub original: Span,
    pub expected: String,
    pub block: Span,
    pub source: Span,
    pub evidence: Vec<String>,
    pub score: i32,
    /// Set only when the scan looks for what is new.
    pub is_new: bool,
}

impl Suspicion {
    pub fn is_likely(&self) -> bool {
        self.score >= signs::LIKELY
    }

    /// From content. Baselines store it, so it must not change.
    pub fn key(&self, corpus: &Corpus) -> u64 {
        self.key_at(corpus, self.token.start())
    }

    /// The same, where the file has been read into other tokens.
    pub fn key_at(&self, corpus: &Corpus, position: usize) -> u64 {
        let context = corpus.around(position, KEY_CONTEXT);
        mix(corpus.content_hash(context), xxhash_rust::xxh3::xxh3_64(self.expected.as_bytes()))
    }
}

/// The suspects in `files`, among their look-alike blocks and in `groups`: the strongest first.
pub(crate) fn find(
    corpus: &Corpus,
    files: &[Span],
    groups: &[CloneGroup],
    hidden: Hidden,
) -> Vec<Suspicion> {
    let mut from_elsewhere: FxHashMap<Span, Vec<Match>> = FxHashMap::default();
    for CloneGroup { reference, copies } in groups {
        let home = corpus.file_at(reference.span.start()).span;
        for copy in copies.iter().filter(|copy| !home.contains(copy.span)) {
            let pieces = copy.pieces_against(reference.span);
            from_elsewhere
                .entry(home)
                .or_default()
                .extend(pieces.iter().map(|piece| piece.flipped()));
            from_elsewhere
                .entry(corpus.file_at(copy.span.start()).span)
                .or_default()
                .extend(pieces);
        }
    }
    let files = Vec::from_iter(files.iter().copied().filter(|file| !file.is_empty()));
    let (word_bits, dividers) = (WordBits::new(corpus), items::dividers(corpus));
    let in_file = |&file: &Span| {
        let segments = segments(corpus, corpus.file_at(file.start()), hidden);
        let mut own = blocks::find(corpus, &segments);
        segments.iter().for_each(|&segment| items::find(corpus, dividers, segment, &mut own));
        let mut pastes: Vec<Match> =
            own.into_iter().flat_map(|blocks| [blocks, blocks.flipped()]).collect();
        pastes.extend(from_elsewhere.get(&file).into_iter().flatten());
        weighed(corpus, &Census::of(&word_bits, file, &pastes), &pastes)
    };
    let mut suspicions: Vec<Suspicion> = map_costliest_first(
        files.len(),
        |file| files[file].len() as u64,
        || (),
        |(), file| in_file(&files[file]),
    )
    .concat();
    suspicions.sort_by_key(|s| {
        (s.token, -s.score, s.token.start().abs_diff(s.original.start()), s.source)
    });
    suspicions.dedup_by_key(|suspicion| suspicion.token);
    suspicions.sort_by_key(|suspicion| -suspicion.score);
    suspicions
}

fn weighed(corpus: &Corpus, census: &Census, pastes: &[Match]) -> Vec<Suspicion> {
    let mut suspicions = Vec::new();
    for paste in pastes.iter().filter_map(|&blocks| Paste::of(corpus, census, blocks)) {
        for leftover in paste.leftovers() {
            let token = Span::at(leftover.position, 1);
            if let Some(score) = leftover.score()
                && !corpus.file_at(token.start()).is_silenced(token)
            {
                suspicions.push(Suspicion {
                    token,
                    original: Span::at(leftover.original, 1),
                    evidence: leftover.evidence(),
                    expected: in_written_case(corpus, paste.block, leftover.expected),
                    block: paste.block,
                    source: paste.source,
                    score,
                    is_new: false,
                });
            }
        }
    }
    suspicions
}

/// Where letter case does not count, a symbol is in lower case.
fn in_written_case(corpus: &Corpus, block: Span, name: String) -> String {
    let is_it =
        |&at: &usize| corpus.text_at(at) == name && corpus.symbols[at].class() == Class::Name;
    let written = block.range().find(is_it).map(|at| corpus.written_at(at));
    written.filter(|written| written.eq_ignore_ascii_case(&name)).map_or(name, String::from)
}
