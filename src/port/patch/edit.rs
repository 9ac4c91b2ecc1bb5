//! The hunks that belong together, and so go to another place together.

use super::hunks::Hunk;
use crate::corpus::{Corpus, Span};

/// Outside a definition, hunks this close are one edit, and this many tokens each way stand for one.
const HUNK_DISTANCE: usize = 30;
const SURROUNDINGS: usize = 80;
/// A longer definition is compared only this far around an edit.
const FARTHEST: usize = 1000;

/// All that a change did in one definition, or in one spot outside any.
pub(crate) struct Edit<'a> {
    /// Before and after, like the two that follow.
    pub corpora: [&'a Corpus; 2],
    pub files: [Span; 2],
    /// The definition, or what stands for one.
    pub scopes: [Span; 2],
    pub is_in_definition: bool,
    pub hunks: Vec<Hunk>,
}

/// A span, or else the token at it, within a file.
pub(crate) fn at_least_a_token(span: Span, file: Span) -> Span {
    if span.is_empty() { Span::at(span.start().min(file.end() - 1), 1) } else { span }
}

impl<'a> Edit<'a> {
    /// Gathers the hunks of two versions of a file, both of which have tokens.
    pub fn all(corpora: [&'a Corpus; 2], files: [Span; 2], hunks: &[Hunk]) -> Vec<Edit<'a>> {
        let mut groups: Vec<(Option<Span>, Vec<Hunk>)> = Vec::new();
        for &hunk in hunks {
            let mut around =
                corpora[0].definitions_around(at_least_a_token(hunk.old, files[0]).start());
            // A definition that is added beside another is no part of that one.
            let is_beside = |span: Span| {
                (hunk.old.end() == span.start() || hunk.old.start() == span.end())
                    && !hunk.new.is_empty()
                    && corpora[1].has_definition_ends(hunk.new)
            };
            let definition = around.find(|one| {
                one.span.contains(hunk.old) && one.span != hunk.old && !is_beside(one.span)
            });
            let definition = definition.map(|one| one.span);
            let belongs = |(own, hunks): &&mut (Option<Span>, Vec<Hunk>)| {
                let is_near = hunk.old.start() - hunks[hunks.len() - 1].old.end() <= HUNK_DISTANCE;
                *own == definition && (definition.is_some() || is_near)
            };
            match groups.iter_mut().rev().find(belongs) {
                Some((_, hunks)) => hunks.push(hunk),
                None => groups.push((definition, vec![hunk])),
            }
        }
        let edit = |(definition, hunks): (Option<Span>, Vec<Hunk>)| {
            let all =
                [0, 1].map(|side| hunks[0].side(side).hull(hunks[hunks.len() - 1].side(side)));
            let is_in_definition = definition.is_some();
            let reach = if is_in_definition { FARTHEST } else { SURROUNDINGS };
            let old = all[0].widened(reach, definition.unwrap_or(files[0]));
            let new = Span::new(
                all[1].start().saturating_sub(all[0].start() - old.start()).max(files[1].start()),
                files[1].end().min(all[1].end() + old.end() - all[0].end()),
            );
            Edit { corpora, files, scopes: [old, new], is_in_definition, hunks }
        };
        groups.into_iter().map(edit).collect()
    }

    /// What to line the old code up with, around a place of another corpus.
    pub fn scope_around(&self, corpus: &Corpus, place: Span) -> Span {
        let mut around = corpus.definitions_around(place.start()).filter(|_| self.is_in_definition);
        match around.find(|one| one.span.contains(place)) {
            Some(definition) => place.widened(FARTHEST, definition.span),
            None => place.widened(self.scopes[0].len(), corpus.file_at(place.start()).span),
        }
    }

    /// The positions that it removes, for side 0, or adds.
    pub fn tokens(&self, side: usize) -> impl Iterator<Item = usize> + Clone {
        self.hunks.iter().flat_map(move |hunk| hunk.side(side).range())
    }

    /// From its first hunk to its last, and never empty.
    pub fn extent(&self, side: usize) -> Span {
        let all = self.hunks.iter().map(|hunk| hunk.side(side)).reduce(Span::hull);
        at_least_a_token(all.unwrap_or_default(), self.files[side])
    }
}
