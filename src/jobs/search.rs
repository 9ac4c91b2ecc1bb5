//! Finds the places where one piece of code occurs.

use std::borrow::Cow;
use std::num::NonZeroU16;

use rayon::prelude::*;

use super::Tree;
use super::pattern::{Pattern, PatternSource};
use crate::align::Alignment;
use crate::corpus::{Corpus, File, Loaded, Scanned, Span, Workspace};
use crate::find::clones::{Hidden, matched_symbols, segments};
use crate::matching::search::{self as engines, BlockSearcher, Columns, Names, Searcher};
use crate::matching::{Comparison, Symbol};
use crate::syntax::Language;
use crate::{Error, Literals};

/// Threads search this many positions at a time, whatever files they lie in.
const CHUNK: usize = 1 << 19;

pub(crate) struct Query {
    pub pattern: PatternSource,
    /// 0 if absent, except that it then does not limit `Mode::Best`.
    pub k: Option<usize>,
    pub names: Names,
    pub engine: engines::Engine,
    pub mode: Mode,
}

#[derive(Clone, Copy)]
pub(crate) enum Mode {
    Every,
    Best {
        count: usize,
        seed: u64,
    },
    Block(Columns),
    /// Every match, and each file's score vector: exact, or estimated from samples with a seed.
    Scores(Option<(NonZeroU16, u64)>),
}

/// The result of a search. The pattern is the corpus's last file.
pub(crate) struct Found {
    pub scanned: Scanned,
    pub pattern: Pattern,
    searcher: Searcher,
    /// The corpus as the engines saw it, if that is not as it is.
    text: Option<Vec<Symbol>>,
    /// Best first.
    pub hits: Vec<Hit>,
    /// For each file but the pattern's.
    pub scores: Option<Vec<Scores>>,
}

/// A value for each token at which the pattern fits.
#[derive(serde::Serialize)]
#[serde(untagged)]
pub(crate) enum Scores {
    Exact(Vec<u32>),
    Estimated(Vec<f64>),
}

impl Scores {
    pub fn values(&self) -> Vec<f64> {
        match self {
            Scores::Exact(values) => values.iter().map(|&value| value.into()).collect(),
            Scores::Estimated(values) => values.clone(),
        }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hit {
    distance: usize,
    start: usize,
    /// For a block: every position that it covers.
    scattered: Vec<usize>,
}

pub(crate) fn search(workspace: Workspace, query: &Query) -> Result<Found, Error> {
    let Workspace { options, progress, .. } = workspace;
    let (loaded, lines) = query.pattern.load(workspace)?;
    let engine_options =
        engines::Options::default().k(query.k.unwrap_or(0)).names(query.names).engine(query.engine);
    let prepare = |corpus: &Corpus, text: &[Symbol]| {
        let pattern = Pattern::of(corpus, text, &query.pattern, lines)?;
        Ok::<_, Error>((Searcher::new(&pattern.symbols, engine_options)?, pattern))
    };
    // A bad pattern is refused before any tree is read.
    let alone = Corpus::in_order(vec![loaded.clone()])?;
    prepare(&alone, &alone.symbols)?;

    let scanned = load_beside(workspace, loaded)?;
    progress.start("searching", 0);
    let corpus = &scanned.corpus;
    let files = &corpus.files[..corpus.files.len() - 1];
    let mut text = matched_symbols(
        corpus,
        if query.names == Names::Exact { Literals::Rename } else { options.settings.literals },
    );
    let (searcher, pattern) = prepare(corpus, &text)?;
    if query.names == Names::Exact {
        open_wildcards(corpus, files, &mut text);
    }
    let hidden = Hidden { imports: false, tests: options.selection.skip_tests };
    let segments: Vec<Span> =
        files.par_iter().flat_map_iter(|file| segments(corpus, file, hidden)).collect();
    let mut hits = match query.mode {
        Mode::Every | Mode::Scores(_) => {
            every_match(&searcher, pattern.symbols.len(), &text, &segments)
        }
        Mode::Best { count, seed } => closest(&searcher, &text, &segments, count, seed),
        Mode::Block(columns) => {
            let rows = pattern.rows(corpus);
            let searcher = BlockSearcher::new(&rows, columns, engine_options)?;
            blocks(&searcher, &rows, corpus, &text, &segments)
        }
    };
    hits.retain(|hit| query.k.is_none_or(|k| hit.distance <= k));
    hits.par_sort_unstable();
    let score = |file: &File, sampling| match (&text[file.span.range()], sampling) {
        (text, None) => Scores::Exact(searcher.scores(text)),
        (text, Some((samples, seed))) => {
            Scores::Estimated(searcher.sample_scores(text, samples, seed))
        }
    };
    let scores = match query.mode {
        Mode::Scores(sampling) => {
            Some(files.par_iter().map(|file| score(file, sampling)).collect())
        }
        _ => None,
    };
    progress.start("reporting", 0);
    let text = if let Cow::Owned(text) = text { Some(text) } else { None };
    Ok(Found { scanned, pattern, searcher, text, hits, scores })
}

/// Reads the selected files of the pattern's language set. The pattern comes last.
fn load_beside(workspace: Workspace, pattern: Loaded) -> Result<Scanned, Error> {
    let (tree, own) = (Tree::list(workspace)?, pattern.language);
    let is_searched = |language: &Language| language.language_set() == own.language_set();
    if !tree.listing.entries.iter().any(|entry| is_searched(entry.language))
        && tree.listing.skipped.is_empty()
    {
        let name = own.name();
        return Err(Error::new(format!("no {name} files to search; check the path and --lang")));
    }
    tree.load(
        workspace,
        |entry| is_searched(entry.language),
        |mut loaded| {
            // Only its content tells a notebook's language.
            loaded.retain(|file| is_searched(file.language));
            Corpus::sort(&mut loaded);
            loaded.push(pattern);
            Corpus::in_order(loaded)
        },
    )
}

/// In the text, a Rust macro's `$x` could be any token.
fn open_wildcards(corpus: &Corpus, files: &[File], text: &mut Cow<[Symbol]>) {
    for file in files.iter().filter(|file| file.language.has_wildcards()) {
        for position in file.span.range() {
            if corpus.symbols[position].is_parameter()
                && file.language.is_wildcard(corpus.text_at(position))
            {
                text.to_mut()[position] = Symbol::HOLE;
            }
        }
    }
}

fn every_match(searcher: &Searcher, length: usize, text: &[Symbol], segments: &[Span]) -> Vec<Hit> {
    let end = segments.last().map_or(0, |last| last.end());
    let step = CHUNK.max(4 * length);
    let in_chunk = |first: usize| {
        let starts = searcher.find(&text[first..end.min(first + step + length - 1)]);
        let regions = starts.into_iter().map(move |start| Span::at(first + start, length));
        regions.filter(|region| {
            region.overlapping(segments).iter().any(|segment| segment.contains(*region))
        })
    };
    let hit = |region: Span| {
        let distance = searcher.compare_at(text, region.start())?.distance();
        Some(Hit { distance, start: region.start(), scattered: Vec::new() })
    };
    (0..end).into_par_iter().step_by(step).flat_map_iter(in_chunk).filter_map(hit).collect()
}

fn closest(
    searcher: &Searcher,
    text: &[Symbol],
    segments: &[Span],
    count: usize,
    seed: u64,
) -> Vec<Hit> {
    let texts: Vec<&[Symbol]> = segments.iter().map(|segment| &text[segment.range()]).collect();
    let hit = |place: engines::Place| Hit {
        distance: place.comparison.distance(),
        start: segments[place.text].start() + place.start,
        scattered: Vec::new(),
    };
    searcher.best(&texts, count, seed).into_iter().map(hit).collect()
}

fn blocks(
    searcher: &BlockSearcher,
    pattern: &[&[Symbol]],
    corpus: &Corpus,
    text: &[Symbol],
    segments: &[Span],
) -> Vec<Hit> {
    let in_segment = |segment: &Span| {
        let rows = corpus.file_at(segment.start()).rows(*segment);
        let hit = |block: engines::Block| {
            let starts =
                rows[block.row..].iter().zip(&block.starts).map(|(row, start)| row.start() + start);
            let scattered: Vec<usize> =
                starts.zip(pattern).flat_map(|(start, row)| start..start + row.len()).collect();
            Hit { distance: block.comparison.distance(), start: scattered[0], scattered }
        };
        let found = searcher.find(&rows.iter().map(|row| &text[row.range()]).collect::<Vec<_>>());
        found.into_iter().map(hit).collect::<Vec<_>>()
    };
    segments.par_iter().flat_map_iter(in_segment).collect()
}

impl Found {
    /// Whether there is a match, or else a score.
    pub fn has_answer(&self) -> bool {
        let mut files = self.scanned.corpus.files.iter().zip(self.scores.iter().flatten());
        !self.hits.is_empty()
            || files.any(|(file, _)| file.span.len() >= self.pattern.symbols.len())
    }

    /// Where a hit lies, and how the pattern lines up with it.
    pub fn align(&self, hit: &Hit) -> (Span, Alignment) {
        let text = self.text.as_ref().unwrap_or(&self.scanned.corpus.symbols);
        let positions = match hit.scattered.is_empty() {
            true => (hit.start..hit.start + self.pattern.symbols.len()).collect(),
            false => hit.scattered.clone(),
        };
        let region: Vec<Symbol> = positions.iter().map(|&position| text[position]).collect();
        let Comparison { bijection, mismatches } =
            self.searcher.compare_at(&region, 0).unwrap_or_default();
        let facing = self.pattern.positions.iter().zip(&positions);
        let facing = facing.map(|(&own, &other)| [own, other]).collect();
        let span = Span::new(hit.start, positions[positions.len() - 1] + 1);
        (span, Alignment { facing, mismatches, bijection, ..Alignment::default() })
    }
}

impl From<engines::Error> for Error {
    fn from(error: engines::Error) -> Error {
        Error::new(error.to_string())
    }
}
