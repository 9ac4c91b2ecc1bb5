//! All scanned files as one string of symbols.

mod alphabet;
mod cache;
mod definitions;
mod ends;
mod examine;
mod excerpt;
mod load;
pub(crate) mod policy;
mod record;
mod scanned;
mod span;
mod workers;
mod workspace;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use alphabet::{Alphabet, Punctuation, shape_and_hash};
pub(crate) use cache::{Cache, EntryKind};
pub(crate) use definitions::Definition;
pub(crate) use ends::Ends;
pub(crate) use examine::{Failure, Reading, Request};
pub(crate) use excerpt::{FileLines, load_file, load_fragment, span_of_lines};
pub(crate) use load::{Loaded, Loader, Parsers};
pub(crate) use scanned::Scanned;
pub(crate) use span::{Claims, FileId, Span};
pub use workers::isolate_parsers;
pub(crate) use workspace::Workspace;

use alphabet::Interner;

use crate::Error;
use crate::matching::Symbol;
use crate::parallel::split_lengths;
use crate::source::{Origin, is_test_path};
use crate::syntax::{About, Language, Marks, Places, Point};

/// Positions are 32 bits wide, and an index holds up to three numbers for every two.
const MOST_TOKENS: usize = 1 << 31;
const BATCH: usize = 256;

#[derive(Default)]
pub(crate) struct Corpus {
    /// In the order of their tokens.
    pub files: Vec<File>,
    /// Those of the files.
    ends: Ends,
    pub symbols: Vec<Symbol>,
    pub marks: Vec<Marks>,
    pub alphabet: Alphabet,
    /// The positions, in order, whose text is not their symbol's spelling, each with that text.
    respelt: Vec<(u32, Symbol)>,
}

#[derive(Clone)]
pub(crate) struct File {
    pub path: String,
    pub origin: Origin,
    pub language: &'static Language,
    /// Empty if the index showed that the file need not be read.
    pub span: Span,
    /// How many it has, read or not.
    pub tokens: usize,
    pub about: About,
    places: Arc<Places>,
    /// In the order of their starts. Most files are never asked.
    definitions: OnceLock<Vec<definitions::Definition>>,
    is_test: OnceLock<bool>,
}

impl Corpus {
    /// By language set and path, so that nothing later depends on how the files were found.
    pub fn sort(loaded: &mut [Loaded]) {
        loaded.sort_by(|a, b| {
            (a.language.language_set(), &a.path).cmp(&(b.language.language_set(), &b.path))
        });
    }

    pub fn of(mut loaded: Vec<Loaded>) -> Result<Corpus, Error> {
        Corpus::sort(&mut loaded);
        Corpus::in_order(loaded)
    }

    pub fn in_order(loaded: Vec<Loaded>) -> Result<Corpus, Error> {
        let total: usize = loaded.iter().map(|file| file.tokens.symbols.len()).sum();
        let text: usize = loaded.iter().map(|file| file.tokens.spellings.text.len()).sum();
        if total > MOST_TOKENS || text > u32::MAX as usize {
            let limits = format!("{MOST_TOKENS} tokens, or 4 GiB of names and strings");
            return Err(Error::new(format!(
                "a scan takes at most {limits}; scan fewer folders at a time"
            )));
        }
        let (symbols, marks) = (Vec::with_capacity(total), Vec::with_capacity(total));
        let mut corpus = Corpus { symbols, marks, ..Corpus::default() };
        let mut interner =
            Interner::for_spellings(loaded.iter().map(|file| file.tokens.spellings.len()).sum());
        // A batch at a time, so that the files' own tokens are freed as the corpus grows.
        let mut loaded = loaded.into_iter().peekable();
        while loaded.peek().is_some() {
            let batch: Vec<Loaded> = loaded.by_ref().take(BATCH).collect();
            let translations = interner
                .translate(&batch.iter().map(|file| &file.tokens.spellings).collect::<Vec<_>>());
            corpus.append(batch, translations);
        }
        Ok(Corpus { alphabet: interner.finish(), ..corpus })
    }

    /// Files of other corpora, in this order.
    pub fn gathered<'a>(files: impl Iterator<Item = (&'a Corpus, &'a File)>) -> Corpus {
        let (mut corpus, mut interner) = (Corpus::default(), Interner::for_spellings(0));
        for (from, file) in files {
            let span = Span::at(corpus.symbols.len(), file.span.len());
            let mut adopt = |symbol: Symbol| interner.adopt(&from.alphabet, symbol);
            corpus.symbols.extend(from.symbols[file.span.range()].iter().copied().map(&mut adopt));
            let respelt = from.respelt_between(file.span).iter();
            let moved = |at: u32| (at as usize - file.span.start() + span.start()) as u32;
            corpus.respelt.extend(respelt.map(|&(at, written)| (moved(at), adopt(written))));
            corpus.marks.extend(&from.marks[file.span.range()]);
            corpus.ends.push(span.end());
            corpus.files.push(File { span, definitions: OnceLock::new(), ..file.clone() });
        }
        Corpus { alphabet: interner.finish(), ..corpus }
    }

    fn append(&mut self, batch: Vec<Loaded>, translations: Vec<Vec<Symbol>>) {
        let (first, lengths) =
            (self.symbols.len(), || batch.iter().map(|file| file.tokens.symbols.len()));
        self.symbols.par_extend(rayon::iter::repeat_n(Symbol::HOLE, lengths().sum()));
        let slots = split_lengths(&mut self.symbols[first..], lengths());
        (slots, &batch, &translations).into_par_iter().for_each(|(slot, file, translation)| {
            slot.iter_mut()
                .zip(&file.tokens.symbols)
                .for_each(|(global, own)| *global = translation[own.id() as usize]);
        });
        for (Loaded { path, origin, language, tokens, length }, translation) in
            batch.into_iter().zip(translations)
        {
            let span = Span::at(self.marks.len(), tokens.marks.len());
            // Left where they are, the places would hold on to the pages of the tokens around them.
            let places = match Arc::strong_count(&tokens) {
                1 => Arc::new(Places::clone(&tokens.places)),
                _ => tokens.places.clone(),
            };
            let respelt = tokens.respelt.iter();
            self.respelt.extend(
                respelt.map(|&(at, id)| (span.start() as u32 + at, translation[id as usize])),
            );
            self.marks.extend(&tokens.marks);
            self.ends.push(span.end());
            self.files.push(File {
                path,
                origin,
                language,
                span,
                tokens: length,
                about: tokens.about.clone(),
                places,
                definitions: OnceLock::new(),
                is_test: OnceLock::new(),
            });
        }
    }

    #[inline]
    pub fn file_id(&self, position: usize) -> FileId {
        FileId(self.ends.passed(position))
    }

    pub fn file_at(&self, position: usize) -> &File {
        &self.files[self.file_id(position).0]
    }

    /// `None` also for a file without tokens.
    pub fn file_named(&self, path: &str) -> Option<&File> {
        self.files.iter().find(|file| file.path == path && !file.span.is_empty())
    }

    pub fn languages_by_path(&self) -> FxHashMap<&str, &'static Language> {
        self.files.iter().map(|file| (&*file.path, file.language)).collect()
    }

    /// The files that are compared with each other.
    pub fn language_sets(&self) -> impl Iterator<Item = &[File]> {
        self.files.chunk_by(|a, b| a.language.language_set() == b.language.language_set())
    }

    /// A token with up to `reach` more on either side, within its file.
    pub fn around(&self, position: usize, reach: usize) -> Span {
        Span::at(position, 1).widened(reach, self.file_at(position).span)
    }

    /// Whether a span starts where a definition starts, and ends where one ends.
    pub fn has_definition_ends(&self, span: Span) -> bool {
        self.marks[span.start()].intersects(Marks::DEFINITION_START)
            && self.marks[span.end() - 1].intersects(Marks::DEFINITION_END)
    }

    /// Whether a region lies in a file of tests, or starts and ends in tests among other code.
    pub fn is_test(&self, span: Span) -> bool {
        let file = self.file_at(span.start());
        [span.start(), span.end() - 1].iter().all(|&at| self.marks[at].intersects(Marks::TEST))
            || *file.is_test.get_or_init(|| is_test_path(Path::new(&file.path), file.language))
    }

    pub fn lines_outside_tests(&self, file: &File) -> u32 {
        if is_test_path(Path::new(&file.path), file.language) {
            return 0;
        }
        let is_test = |marks: &Marks| marks.intersects(Marks::TEST);
        let (mut at, mut lines) = (file.span.start(), file.about.lines);
        for run in self.marks[file.span.range()].chunk_by(|a, b| is_test(a) == is_test(b)) {
            let tests =
                is_test(&run[0]).then(|| file.counted_lines(Span::at(at, run.len())).count());
            (at, lines) = (at + run.len(), lines.saturating_sub(tests.unwrap_or(0) as u32));
        }
        lines
    }

    /// A hash of a token's spelling, which is the same in every corpus.
    #[inline]
    pub fn hash_at(&self, position: usize) -> u64 {
        self.alphabet.hash(self.symbols[position])
    }

    #[inline]
    pub fn shape_at(&self, position: usize) -> u8 {
        self.alphabet.shape(self.symbols[position])
    }

    pub fn text_at(&self, position: usize) -> &str {
        self.alphabet.spelling(self.symbols[position])
    }

    /// A token as its file spells it, such as `'a'` where the symbol is `"a"`.
    pub fn written_at(&self, position: usize) -> &str {
        match self.respelt.binary_search_by_key(&(position as u32), |&(at, _)| at) {
            Ok(index) => self.alphabet.spelling(self.respelt[index].1),
            Err(_) => self.text_at(position),
        }
    }

    /// A span's code on one line, with a blank wherever it has any.
    pub fn written(&self, span: Span) -> String {
        let (mut code, mut end) = (String::new(), None);
        for at in span.range() {
            let place = self.file_at(at).place(at);
            code += if end.is_some_and(|end| end < place.0.offset) { " " } else { "" };
            code += self.written_at(at);
            end = Some(place.1.offset);
        }
        code
    }

    /// The literals in a span that are written otherwise than their symbols are spelt.
    pub fn respelt_in(&self, span: Span) -> impl Iterator<Item = (Symbol, &str)> {
        let inside = self.respelt_between(span).iter();
        let pairs = inside.map(|&(at, written)| (self.symbols[at as usize], written));
        pairs
            .filter(|(symbol, written)| symbol.class() == written.class())
            .map(|(symbol, written)| (symbol, self.alphabet.spelling(written)))
    }

    fn respelt_between(&self, span: Span) -> &[(u32, Symbol)] {
        let before = |end: usize| self.respelt.partition_point(|&(at, _)| (at as usize) < end);
        &self.respelt[before(span.start())..before(span.end())]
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
    pub fn is_read(&self) -> bool {
        self.span.len() == self.tokens
    }

    pub fn lines(&self, span: Span) -> std::ops::RangeInclusive<u32> {
        self.place(span.start()).0.line..=self.place(span.end() - 1).1.line
    }

    /// The lines of a span as the totals count them: in a component or notebook, among those of its code.
    pub fn counted_lines(&self, span: Span) -> std::ops::RangeInclusive<u32> {
        let starts = &self.about.tokens_before_line;
        let line = |position: usize| {
            starts.partition_point(|&before| before as usize <= position - self.span.start()) as u32
        };
        match starts.is_empty() {
            true => self.lines(span),
            false => line(span.start())..=line(span.end() - 1),
        }
    }

    /// Those of [`File::counted_lines`] that a token starts on.
    pub fn lines_of_code(&self, span: Span) -> Vec<u32> {
        let places = self.places(span).zip(span.range());
        let line = |((start, _), at): ((Point, Point), usize)| match self
            .about
            .tokens_before_line
            .is_empty()
        {
            true => start.line,
            false => *self.counted_lines(Span::at(at, 1)).start(),
        };
        let mut lines = Vec::from_iter(places.filter(|((start, end), _)| start != end).map(line));
        lines.dedup();
        lines
    }

    /// The stretches of a component's markup, where the rules of the file's language do not hold.
    pub fn markup(&self) -> impl Iterator<Item = Span> {
        let at = |token: u32| self.span.start() + token as usize;
        let spans =
            self.about.markup.iter().map(move |&(start, end)| Span::new(at(start), at(end)));
        spans.filter(|span| !span.is_empty())
    }

    /// That of a span's code. With any markup of a component, it is the component's.
    pub fn language_of(&self, span: Span) -> &'static Language {
        let has_markup = self.markup().any(|it| it.start() < span.end() && span.start() < it.end());
        let extension = self.path.rsplit('.').next().filter(|_| has_markup);
        extension.map_or(self.language, |it| Language::dialect(&it.to_ascii_lowercase()))
    }

    /// What opens a comment on the line above a token.
    pub fn line_comment_at(&self, position: usize) -> Option<&str> {
        let is_markup = self.markup().any(|span| span.range().contains(&position));
        self.language.line_comment().filter(|_| !is_markup)
    }

    /// Whether a `clonefind: ok` comment is on or above a line of a span.
    pub fn is_silenced(&self, span: Span) -> bool {
        let lines = self.place(span.start()).0.line..=self.place(span.end() - 1).0.line;
        self.about.silenced_lines.iter().any(|line| lines.contains(line))
    }

    /// Cuts a span into the tokens that start on each line.
    pub fn rows(&self, span: Span) -> Vec<Span> {
        let lines: Vec<u32> = self.places(span).map(|(start, _)| start.line).collect();
        let row = |start: &mut usize, row: &[u32]| {
            Some(Span::at(std::mem::replace(start, *start + row.len()), row.len()))
        };
        lines.chunk_by(|a, b| a == b).scan(span.start(), row).collect()
    }

    /// The start and the exclusive end of the token at a position of the corpus.
    pub fn place(&self, position: usize) -> (Point, Point) {
        self.places.of(position - self.span.start())
    }

    /// The same for each token of a span, which is quicker.
    pub fn places(&self, span: Span) -> impl Iterator<Item = (Point, Point)> {
        self.places.starting_at(span.start() - self.span.start()).take(span.len())
    }
}
