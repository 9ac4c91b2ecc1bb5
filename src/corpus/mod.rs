//! All scanned files as one string of symbols.

mod alphabet;
mod cache;
mod load;
mod record;
mod span;

use std::sync::Arc;

use rayon::prelude::*;

pub(crate) use alphabet::{Alphabet, Punctuation};
pub(crate) use cache::Cache;
pub(crate) use load::{Loaded, Loader};
pub(crate) use span::{FileId, Span};

use crate::Error;
use crate::matching::Symbol;
use crate::parallel::split_lengths;
use crate::source::Origin;
use crate::token::{Language, Marks, Places, Point};

/// Positions are 32 bits wide, and an index holds up to three numbers for every two.
const MOST_TOKENS: usize = 1 << 31;

#[derive(Default)]
pub(crate) struct Corpus {
    /// In the order of their tokens.
    pub files: Vec<File>,
    pub symbols: Vec<Symbol>,
    pub marks: Vec<Marks>,
    pub alphabet: Alphabet,
}

pub(crate) struct File {
    pub path: String,
    pub origin: Origin,
    pub language: &'static Language,
    pub span: Span,
    pub lines: u32,
    pub silenced_lines: Vec<u32>,
    places: Arc<Places>,
}

impl Corpus {
    /// Sorts the files by family and path, so that nothing later depends on how they were found.
    pub fn of(mut loaded: Vec<Loaded>) -> Result<Corpus, Error> {
        loaded.sort_by(|a, b| (a.language.family(), &a.path).cmp(&(b.language.family(), &b.path)));
        Corpus::in_order(loaded)
    }

    pub fn in_order(loaded: Vec<Loaded>) -> Result<Corpus, Error> {
        let lengths: Vec<usize> = loaded.iter().map(|file| file.tokens.symbols.len()).collect();
        let total: usize = lengths.iter().sum();
        let text: usize = loaded.iter().map(|file| file.tokens.spellings.text.len()).sum();
        if total > MOST_TOKENS || text > u32::MAX as usize {
            let limits = format!("{MOST_TOKENS} tokens, or 4 GiB of names and strings");
            return Err(Error::new(format!(
                "a scan takes at most {limits}; scan fewer folders at a time"
            )));
        }
        let (alphabet, translations) =
            Alphabet::of(&loaded.iter().map(|file| &file.tokens.spellings).collect::<Vec<_>>());
        let mut symbols = vec![Symbol::new(crate::matching::Class::Static, 0); total];
        let mut marks = vec![Marks::default(); total];
        let slots = split_lengths(&mut symbols, lengths.iter().copied())
            .into_par_iter()
            .zip(split_lengths(&mut marks, lengths.iter().copied()));
        let place = |((file, translation), (symbols, marks)): (
            (Loaded, Vec<Symbol>),
            (&mut [Symbol], &mut [Marks]),
        )| {
            let Loaded { path, origin, language, tokens } = file;
            for (global, local) in symbols.iter_mut().zip(&tokens.symbols) {
                *global = translation[local.id() as usize];
            }
            marks.copy_from_slice(&tokens.marks);
            let (silenced_lines, places) = (tokens.silenced_lines.clone(), tokens.places.clone());
            File {
                path,
                origin,
                language,
                span: Span::default(),
                lines: tokens.lines,
                silenced_lines,
                places,
            }
        };
        let mut files: Vec<File> =
            loaded.into_par_iter().zip(translations).zip(slots).map(place).collect();
        let mut start = 0;
        for (file, length) in files.iter_mut().zip(lengths) {
            file.span = Span::at(start, length);
            start += length;
        }
        Ok(Corpus { files, symbols, marks, alphabet })
    }

    pub fn file_id(&self, position: usize) -> FileId {
        FileId(self.files.partition_point(|file| file.span.end() <= position))
    }

    pub fn file_at(&self, position: usize) -> &File {
        &self.files[self.file_id(position).0]
    }

    /// The files that are compared with each other.
    pub fn families(&self) -> impl Iterator<Item = &[File]> {
        self.files.chunk_by(|a, b| a.language.family() == b.language.family())
    }

    /// A token with up to `reach` more on either side, within its file.
    pub fn around(&self, position: usize, reach: usize) -> Span {
        let file = self.file_at(position).span;
        Span::new(
            position.saturating_sub(reach).max(file.start()),
            (position + reach + 1).min(file.end()),
        )
    }

    pub fn text_at(&self, position: usize) -> &str {
        self.alphabet.spelling(self.symbols[position])
    }

    pub fn punctuation_at(&self, position: usize) -> Punctuation {
        self.alphabet.punctuation(self.symbols[position])
    }

    /// A hash of the tokens' text that is the same in every run.
    pub fn content_hash(&self, span: Span) -> u64 {
        let hashes = self.symbols[span.range()].iter().map(|&symbol| self.alphabet.hash(symbol));
        hashes.fold(span.len() as u64, mix)
    }
}

/// Folds one more value into a hash. Ids and baselines are made with this, so it must not change.
pub(crate) fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(27) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl File {
    /// The start and the exclusive end of the token at a position of the corpus.
    pub fn place(&self, position: usize) -> (Point, Point) {
        self.places.of(position - self.span.start())
    }
}
