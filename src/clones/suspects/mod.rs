//! Pastes where one rename was forgotten.

use super::{Finding, Hidden};
use crate::corpus::{Corpus, Span};

#[derive(Clone, Debug)]
pub(crate) struct Suspicion {
    pub position: usize,
    /// The token that it was copied from.
    pub original: usize,
    pub expected: String,
    pub block: Span,
    pub source: Span,
    pub evidence: Vec<String>,
}

impl Suspicion {
    pub fn key(&self, corpus: &Corpus) -> u64 {
        corpus.content_hash(Span::at(self.position, 1))
    }
}

pub(crate) fn find(_: &Corpus, _: &[Span], _: &[Finding], _: Hidden) -> Vec<Suspicion> {
    Vec::new()
}

pub(crate) fn drop_known(_: &Corpus, _: &mut Vec<Suspicion>, _: &[(String, u64)]) {}
