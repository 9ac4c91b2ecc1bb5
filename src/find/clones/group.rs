//! Groups, as positions in the corpus.

use std::cmp::Reverse;

use crate::align::Match;
use crate::corpus::{Corpus, FileId, Span};

/// One reference and its copies.
#[derive(Clone, Debug)]
pub(crate) struct CloneGroup {
    pub reference: Member,
    pub copies: Vec<Member>,
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub span: Span,
    /// What it matched before it was cut to the length of its group.
    pub matched: Span,
    /// Set only when the scan looks for what is new.
    pub is_new: bool,
    /// For a copy with gaps: what matches, the reference's side first.
    pub pieces: Vec<Match>,
}

impl Member {
    pub fn at(span: Span) -> Member {
        Member { span, matched: span, is_new: false, pieces: Vec::new() }
    }

    /// What this copy has in common with a reference, gaps or not.
    pub fn pieces_against(&self, reference: Span) -> Vec<Match> {
        match self.pieces.is_empty() {
            true => vec![Match::new(reference.start(), self.span.start(), reference.len())],
            false => self.pieces.clone(),
        }
    }
}

impl CloneGroup {
    pub fn pair(found: Match) -> CloneGroup {
        let [reference, copy] = found.sides().map(Member::at);
        CloneGroup { reference, copies: vec![copy] }
    }

    pub fn members(&self) -> impl Iterator<Item = &Member> + Clone {
        std::iter::once(&self.reference).chain(&self.copies)
    }

    pub fn members_mut(&mut self) -> impl Iterator<Item = &mut Member> {
        std::iter::once(&mut self.reference).chain(&mut self.copies)
    }

    pub fn is_new(&self) -> bool {
        self.members().any(|member| member.is_new)
    }

    /// Member 0 is the reference.
    pub fn member(&self, number: usize) -> &Member {
        number.checked_sub(1).map_or(&self.reference, |copy| &self.copies[copy])
    }

    pub fn is_among_tests(&self, corpus: &Corpus) -> bool {
        self.members().all(|member| corpus.is_test(member.span))
    }

    /// Sorts first what would remove most tokens.
    pub(super) fn rank(&self) -> (Reverse<usize>, Span, Span) {
        let removable = self.copies.iter().map(|copy| copy.span.len()).sum();
        (Reverse(removable), self.reference.span, self.copies[0].span)
    }
}

/// For each file, the lines that lie in any region of the groups.
pub(crate) fn duplicated_lines<'a>(
    corpus: &Corpus,
    groups: impl Iterator<Item = &'a CloneGroup>,
) -> Vec<u32> {
    lines_in(corpus, groups.flat_map(CloneGroup::members).map(|member| member.span))
}

pub(crate) fn lines_in(corpus: &Corpus, spans: impl Iterator<Item = Span>) -> Vec<u32> {
    let mut by_file = vec![0; corpus.files.len()];
    let mut counted = (FileId(0), 0);
    for span in Span::union(spans.collect()) {
        let file = corpus.file_id(span.start());
        let (first, last) = corpus.files[file.0].counted_lines(span).into_inner();
        let first = if counted.0 == file { first.max(counted.1 + 1) } else { first };
        by_file[file.0] += last + 1 - first;
        counted = (file, last);
    }
    by_file
}
