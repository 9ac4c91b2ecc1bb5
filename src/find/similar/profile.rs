//! Which definitions are functions, and what the index keeps of each.

use super::terms::{self, Term, Weight};
use crate::corpus::{Corpus, Definition, File, Punctuation, Span};
use crate::matching::Class;
use crate::syntax::Role;
use crate::syntax::words::words;

/// Each level reads the tokens once more, so functions that lie deeper than this are left out.
const DEEPEST: usize = 4;
pub(super) const FACETS: usize = 4;
pub(super) const WORDS: usize = 0;
pub(super) const NAME: usize = 1;
pub(super) const SHAPES: usize = 3;

#[derive(Clone, Default, bitcode::Encode, bitcode::Decode)]
pub(crate) struct Profile {
    /// Its first token, counted from the start of its file.
    first: u32,
    tokens: u32,
    pub is_test: bool,
    /// The words of all of it, the letters of its name, the words of its signature, and its shapes.
    pub(super) facets: [Vec<Term>; FACETS],
}

/// The definitions of a file that have a name and do something, in the order of their starts.
pub(crate) fn functions<'a>(
    corpus: &'a Corpus,
    file: &'a File,
) -> impl Iterator<Item = &'a Definition> {
    corpus.definitions_in(file).iter().filter(|one| {
        let (Some(name), true) = (one.name, one.depth < DEEPEST) else { return false };
        let is_constant = |after: usize| {
            corpus.text_at(after) == "=" && corpus.marks[after + 1].role() == Role::Data
        };
        name + 2 < one.span.end()
            && !is_constant(name + 1)
            && one.span.range().any(|at| corpus.marks[at].role() == Role::Logic)
    })
}

/// A definition up to where its body opens.
pub(crate) fn signature(corpus: &Corpus, definition: Span, name: usize) -> Span {
    let (mut depth, mut has_parameters) = (0usize, false);
    let opens_body = |&at: &usize| {
        // The braces of a type are marked as part of the declaration.
        let is_body = depth == 0
            && corpus.marks[at].role() == Role::Logic
            && (has_parameters || matches!(corpus.text_at(at), "{" | "<indent>"));
        match corpus.punctuation_at(at) {
            Punctuation::Opener => depth += 1,
            Punctuation::Closer => (depth, has_parameters) = (depth.saturating_sub(1), true),
            _ => {}
        }
        is_body
    };
    let body = (name + 1..definition.end()).find(opens_body);
    Span::new(definition.start(), body.unwrap_or(definition.end()))
}

impl Profile {
    pub fn of(corpus: &Corpus, code: Span, name: Option<usize>) -> Profile {
        let of_name = name.into_iter().flat_map(|at| terms::in_name(corpus.text_at(at)));
        let head = name.map_or(Span::default(), |name| signature(corpus, code, name));
        let of_head = head.range().filter(|&at| Some(at) != name);
        Profile {
            first: (code.start() - corpus.file_at(code.start()).span.start()) as u32,
            tokens: code.len() as u32,
            is_test: corpus.is_test(code),
            facets: [
                terms::in_code(corpus, code),
                terms::distinct(of_name),
                terms::distinct(of_head.flat_map(|at| terms::in_token(corpus, at))),
                terms::shapes(corpus, code),
            ],
        }
    }

    /// Of code that is yet to be written: a function, a block, or a bare signature.
    pub fn of_snippet(corpus: &Corpus, file: &File) -> Profile {
        let code = file.span;
        if let Some(function) = functions(corpus, file).next() {
            return Profile::of(corpus, code, function.name);
        }
        let is_called = |&at: &usize| {
            corpus.symbols[at].class() == Class::Name && corpus.text_at(at + 1) == "("
        };
        let is_head = |&name: &usize| signature(corpus, code, name).len() + 3 >= code.len();
        let defined = corpus.definitions_in(file).first().and_then(|one| one.name);
        let name =
            defined.or_else(|| (code.start()..code.end() - 1).find(is_called)).filter(is_head);
        let mut profile = Profile::of(corpus, code, name);
        if name.is_some() {
            profile.facets[SHAPES].clear();
        }
        profile
    }

    /// Adds words that may be in the name of the function, or in its body.
    pub fn described_as(mut self, description: &str) -> Profile {
        self.facets[WORDS].extend(terms::in_text(description, Weight::Full));
        self.facets[NAME].extend(words(description).flat_map(terms::in_name));
        self.facets = self.facets.map(terms::distinct);
        self
    }

    pub fn has_words(&self) -> bool {
        !self.facets[WORDS].is_empty()
    }

    /// For two of one file.
    pub fn overlaps(&self, other: &Profile) -> bool {
        self.first < other.first + other.tokens && other.first < self.first + self.tokens
    }

    /// Where it is, if the file is still as long as it was.
    pub fn span_in(&self, file: &File) -> Option<Span> {
        let span = Span::at(file.span.start() + self.first as usize, self.tokens as usize);
        file.span.contains(span).then_some(span)
    }
}
