//! Reads files again for the formats that need their text, and notices when one has changed.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::wording::counted;
use super::{Point, Region, Report};
use crate::corpus::{Corpus, FileId, Span};
use crate::syntax::Text;

/// Past this many bytes of text, the files read so far are forgotten.
const CACHE_BYTES: usize = 256 << 20;
/// The most bytes shown of what shares a line with a region. A line can have megabytes.
const LONGEST_CONTEXT: usize = 200;

#[derive(Clone, Copy)]
pub(crate) enum ColumnUnit {
    Utf8,
    Utf16,
    CodePoint,
}

impl ColumnUnit {
    pub fn width(self, text: &str) -> u32 {
        (match self {
            ColumnUnit::Utf8 => text.len(),
            ColumnUnit::Utf16 => text.encode_utf16().count(),
            ColumnUnit::CodePoint => text.chars().count(),
        }) as u32
    }
}

/// Turns a file's columns, which count code points, into other units.
pub(super) struct Columns {
    /// The line and column of each character beyond ASCII.
    wide: Vec<(u32, u32)>,
    /// For the first two units, how many more of it than code points the first n of those characters take.
    surplus: Vec<[u32; 2]>,
}

impl Columns {
    fn of(text: &str) -> Columns {
        let mut columns = Columns { wide: Vec::new(), surplus: vec![[0, 0]] };
        if text.is_ascii() {
            return columns;
        }
        let (mut utf8, mut utf16) = (0, 0);
        for (characters, line) in text.split('\n').zip(1..) {
            for (character, column) in characters.chars().zip(1..).filter(|(c, _)| !c.is_ascii()) {
                utf8 += character.len_utf8() as u32 - 1;
                utf16 += character.len_utf16() as u32 - 1;
                columns.wide.push((line, column));
                columns.surplus.push([utf8, utf16]);
            }
        }
        columns
    }

    /// From 1.
    pub fn convert(&self, point: Point, unit: ColumnUnit) -> u32 {
        let surplus_before = |column| {
            let count = self.wide.partition_point(|&place| place < (point.line, column));
            self.surplus[count].get(unit as usize).copied().unwrap_or(0)
        };
        point.column + surplus_before(point.column) - surplus_before(1)
    }
}

/// A file's text, ready to be addressed by line and column.
struct Source {
    text: Text,
    line_starts: Vec<usize>,
    columns: Rc<Columns>,
}

impl Source {
    fn of(text: Text) -> Source {
        let line_ends = memchr::memchr_iter(b'\n', text.as_str().as_bytes());
        let line_starts = std::iter::once(0).chain(line_ends.map(|at| at + 1)).collect();
        Source { columns: Columns::of(text.as_str()).into(), line_starts, text }
    }

    fn byte(&self, point: Point) -> Option<usize> {
        let line = point.line as usize;
        let column = self.columns.convert(point, ColumnUnit::Utf8) as usize;
        let byte = self.line_starts.get(line - 1)? + column - 1;
        self.line_starts.get(line).is_none_or(|&next| byte < next).then_some(byte)
    }

    fn token(&self, (start, end): (Point, Point)) -> Option<Range<usize>> {
        Some(self.byte(start)?..self.byte(end)?)
            .filter(|bytes| self.text.as_str().get(bytes.clone()).is_some())
    }

    fn excerpt(&self, corpus: &Corpus, span: Span) -> Option<Excerpt> {
        let (file, text) = (corpus.file_at(span.start()), self.text.as_str());
        let places = file.places(span);
        let tokens: Vec<_> = places.map(|place| self.token(place)).collect::<Option<_>>()?;
        let (start, end) = (tokens.first()?.start, tokens.last()?.end);

        let (before, after) = (context_before(&text[..start]), context_after(&text[end..]));
        let moved = |byte: usize| byte - start + before.len();
        Some(Excerpt {
            first_line: file.place(span.start()).0.line,
            tokens: tokens.iter().map(|bytes| moved(bytes.start)..moved(bytes.end)).collect(),
            text: [&before, &text[start..end], &after].concat(),
        })
    }

    /// From 1, and cut short if it is long. `None` outside the file.
    fn line(&self, number: usize) -> Option<String> {
        let rest = &self.text.as_str()[*self.line_starts.get(number.checked_sub(1)?)?..];
        (!rest.is_empty()).then(|| context_after(rest))
    }
}

fn context_before(text: &str) -> String {
    let near = &text[text.ceil_char_boundary(text.len().saturating_sub(LONGEST_CONTEXT))..];
    match near.rsplit_once('\n') {
        Some((_, line)) => line.into(),
        None if near.len() < text.len() => format!("…{near}"),
        None => near.into(),
    }
}

fn context_after(text: &str) -> String {
    let near = &text[..text.floor_char_boundary(LONGEST_CONTEXT)];
    match near.split_once('\n') {
        Some((line, _)) => line.trim_end().into(),
        None if near.len() < text.len() => format!("{near}…"),
        None => near.into(),
    }
}

/// The lines that a region lies on.
pub(crate) struct Excerpt {
    pub first_line: u32,
    pub text: String,
    /// The bytes of `text` that each of the region's tokens takes.
    pub tokens: Vec<Range<usize>>,
}

impl Excerpt {
    /// All of the text: what precedes the first token, that token, what precedes the next, and so on.
    pub fn pieces(&self) -> impl Iterator<Item = &str> {
        let cuts = self.tokens.iter().flat_map(|bytes| [bytes.start, bytes.end]);
        let mut from = 0;
        cuts.chain([self.text.len()])
            .map(move |to| &self.text[std::mem::replace(&mut from, to)..to])
    }
}

pub(crate) struct Sources<'a> {
    report: &'a Report,
    texts: FxHashMap<FileId, Option<Source>>,
    cached_bytes: usize,
    columns: FxHashMap<FileId, Option<Rc<Columns>>>,
    changed: BTreeSet<FileId>,
}

impl<'a> Sources<'a> {
    pub fn new(report: &'a Report) -> Sources<'a> {
        let (texts, columns, changed) = Default::default();
        Sources { report, texts, cached_bytes: 0, columns, changed }
    }

    fn source(&mut self, file: FileId) -> Option<&Source> {
        let scanned = &self.report.scanned;
        if !self.texts.contains_key(&file) {
            if self.cached_bytes > CACHE_BYTES {
                self.texts.clear();
                self.cached_bytes = 0;
            }
            let text = scanned.source(file);
            self.cached_bytes += text.as_ref().map_or(0, |text| text.as_str().len());
            self.texts.insert(file, text.map(Source::of));
        }
        self.texts.get(&file)?.as_ref()
    }

    /// `None` if the file has changed.
    pub fn excerpt(&mut self, span: Span) -> Option<Excerpt> {
        let corpus = &self.report.scanned.corpus;
        let file = corpus.file_id(span.start());
        let excerpt = self.source(file).and_then(|source| source.excerpt(corpus, span));
        self.changed.extend(excerpt.is_none().then_some(file));
        excerpt
    }

    /// Up to `count` lines before the excerpt of `span`, and as many after it.
    pub fn lines_around(
        &mut self,
        span: Span,
        excerpt: &Excerpt,
        count: usize,
    ) -> [Vec<String>; 2] {
        let file = self.report.scanned.corpus.file_id(span.start());
        let Some(source) = self.source(file) else { return Default::default() };
        let first = excerpt.first_line as usize;
        let next = first + excerpt.text.split('\n').count();
        [first.saturating_sub(count)..first, next..next + count]
            .map(|numbers| numbers.filter_map(|number| source.line(number)).collect())
    }

    /// The start and end columns of a region. `None` if its file has changed.
    pub fn columns(&mut self, region: &Region, unit: ColumnUnit) -> Option<[u32; 2]> {
        let file = self.report.scanned.corpus.file_id(region.span.start());
        if !self.columns.contains_key(&file) {
            let columns = self.source(file).map(|source| source.columns.clone());
            self.changed.extend(columns.is_none().then_some(file));
            self.columns.insert(file, columns);
        }
        let columns = self.columns.get(&file)?.as_ref()?;
        Some([region.start, region.end].map(|point| columns.convert(point, unit)))
    }

    /// Says that the report lacks `what` for the files that changed, if any did.
    pub fn note(&self, what: &str) -> Option<String> {
        // clonefind: ok
        let first = &self.report.scanned.corpus.files[self.changed.first()?.0].path;
        let files = counted(self.changed.len(), "file", "files");
        Some(format!("left out the {what} of {files} that changed during the run, such as {first}"))
    }
}
