//! Writes new code into the bytes of its target.
//!
//! The new text is the edited file's own, respelt and indented as the target is. The result is then read
//! again, and dropped unless it has exactly the intended tokens and no new error.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::diff::Version;
use crate::Error;
use crate::corpus::{Corpus, File, Loaded, Reading, Request, Span};
use crate::source::{Git, Origin};
use crate::syntax::Marks;

/// What to write in the place of some new tokens, by their positions: another, several, or nothing.
pub(super) type Respelt = FxHashMap<usize, String>;

/// Tokens of the edited file, and those of the target that they replace.
#[derive(Clone, Copy)]
pub(super) struct Replacement {
    pub new: Span,
    pub place: Span,
}

/// Other whole lines for some lines of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patch {
    /// From the root.
    pub path: String,
    /// The file as it is.
    pub bytes: Arc<[u8]>,
    /// From 0.
    pub lines: Range<usize>,
    pub text: Vec<u8>,
}

impl Patch {
    /// Whether it overlaps a patch that starts no earlier.
    pub fn runs_into(&self, next: &Patch) -> bool {
        self.path == next.path && next.lines.start < self.lines.end
    }

    /// The file with some patches to it, which are in order and do not overlap.
    pub fn applied(patches: &[Patch]) -> Vec<u8> {
        let bytes = patches.first().map_or(&[][..], |patch| &patch.bytes);
        let mut lines = Vec::from_iter(bytes.split_inclusive(|&byte| byte == b'\n'));
        for patch in patches.iter().rev() {
            lines.splice(patch.lines.clone(), [&patch.text[..]]);
        }
        lines.concat()
    }
}

/// Reads a file again, with other bytes, as a corpus of its own.
fn read_patched(file: &File, reading: Reading, bytes: Vec<u8>) -> Result<Corpus, Error> {
    let (path, origin) = (Path::new(&file.path), Origin::Memory(bytes[..].into()));
    let extension = path.extension().unwrap_or_default().to_string_lossy().into();
    let request =
        Request { bytes, language: file.language, extension, reading, may_be_generated: false };
    Corpus::in_order(vec![Loaded::of(path, origin, request)?])
}

/// A version with its bytes.
pub(super) struct Bytes<'a> {
    corpus: &'a Corpus,
    file: &'a File,
    reading: Reading,
    bytes: Vec<u8>,
}

impl<'a> Bytes<'a> {
    /// `None` if the file has changed, or is in UTF-16, which git does not patch.
    pub fn of(Version { corpus, file }: Version<'a>, git: &Git, reading: Reading) -> Option<Self> {
        let bytes = file.origin.read(git, u32::MAX.into()).ok()?.ok()?;
        let is_same = reading.decode(bytes.clone())?.checksum() == file.about.checksum;
        (is_same && !bytes.contains(&0)).then_some(Bytes { corpus, file, reading, bytes })
    }

    fn token(&self, position: usize) -> Range<usize> {
        let (start, end) = self.file.place(position);
        start.offset as usize..end.offset as usize
    }

    /// The bytes of the tokens that have any, which Python's `<indent>` does not.
    fn written(&self, positions: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> {
        positions.map(|at| self.token(at)).filter(|bytes| !bytes.is_empty())
    }

    fn extent(&self, span: Span) -> Option<Range<usize>> {
        Some(self.written(span.range()).next()?.start..self.written(span.range()).next_back()?.end)
    }

    fn previous(&self, span: Span) -> Option<Range<usize>> {
        self.written(self.file.span.start()..span.start()).next_back()
    }

    fn next(&self, span: Span) -> Option<Range<usize>> {
        self.written(span.end()..self.file.span.end()).next()
    }

    /// The whole lines that some bytes lie on.
    fn lines(&self, bytes: Range<usize>) -> Range<usize> {
        let start = memchr::memrchr(b'\n', &self.bytes[..bytes.start]).map_or(0, |at| at + 1);
        let end = memchr::memchr(b'\n', &self.bytes[bytes.end..]);
        start..end.map_or(self.bytes.len(), |at| bytes.end + at + 1)
    }

    /// Those of a span's tokens, if they hold no others.
    fn own_lines(&self, span: Span) -> Option<Range<usize>> {
        let lines = self.lines(self.extent(span)?);
        let is_alone = self.previous(span).is_none_or(|token| token.end <= lines.start)
            && self.next(span).is_none_or(|token| token.start >= lines.end);
        is_alone.then_some(lines)
    }

    /// The same, but a definition or a class takes along the comments and the blank lines above it.
    fn with_preface(&self, span: Span) -> Option<Range<usize>> {
        let is_definition = self.corpus.marks[span.start()].intersects(Marks::DEFINITION_START)
            || self.file.language.uses().introduces_owner(self.corpus.text_at(span.start()));
        let (lines, previous) =
            (self.own_lines(span)?, self.previous(span).filter(|_| is_definition));
        Some(previous.map_or(lines.start, |token| self.line_after(token, lines.start))..lines.end)
    }

    /// Where the line after a token starts, or that after a docstring which follows it before the `limit`.
    fn line_after(&self, token: Range<usize>, limit: usize) -> usize {
        let start = self.lines(token).end;
        let between = &self.bytes[start..limit.max(start)];
        let text = between.trim_ascii_start();
        let text = text.strip_prefix(b"r").unwrap_or(text);
        let mut quotes = [&b"\"\"\""[..], b"'''", b"\"", b"'"].into_iter();
        let end = quotes.find(|quote| text.starts_with(quote)).and_then(|quote| {
            let inside = &text[quote.len()..];
            Some(start + between.len() - inside.len() + memchr::memmem::find(inside, quote)?)
        });
        end.map_or(start, |end| self.lines(end..end).end)
    }

    /// The lines of comments in some bytes, which hold the tokens of `span`.
    fn comments(&self, bytes: Range<usize>, span: Span) -> impl Iterator<Item = &[u8]> {
        let ends =
            std::iter::once(bytes.start).chain(self.written(span.range()).map(|token| token.end));
        let starts = self.written(span.range()).map(|token| token.start).chain([bytes.end]);
        let between = ends.zip(starts).map(|(end, start)| &self.bytes[end..start.max(end)]);
        let is_text = |byte: &u8| !byte.is_ascii_whitespace() && !b";,(){}\\".contains(byte);
        let lines = between.flat_map(|bytes| bytes.split(|&byte| byte == b'\n'));
        lines.filter_map(move |line| Some(line[line.iter().position(is_text)?..].trim_ascii_end()))
    }

    pub fn all_comments(&self) -> impl Iterator<Item = &[u8]> {
        self.comments(0..self.bytes.len(), self.file.span)
    }

    fn has_comment(&self, bytes: Range<usize>, span: Span) -> bool {
        self.comments(bytes, span).next().is_some()
    }

    fn indentation(&self, byte: usize) -> &[u8] {
        let line = &self.bytes[self.lines(byte..byte)];
        &line[..line.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count()]
    }

    /// Whether a replacement would overwrite a comment that the `old` version of the source lacks.
    pub fn loses_comment(&self, &Replacement { new, place }: &Replacement, old: &Bytes) -> bool {
        let inside = self.extent(place).filter(|_| !new.is_empty());
        let mut lines = inside.into_iter().flat_map(|bytes| self.comments(bytes, place));
        lines.any(|line| memchr::memmem::find(&old.bytes, line).is_none())
    }

    /// The patch that makes some replacements, which are in order, with tokens of the `source`.
    pub fn patched(&self, source: &Bytes, all: &[Replacement], respelt: &Respelt) -> Option<Patch> {
        let patch = self.spliced(source, all, respelt)?;
        let bytes = Patch::applied(std::slice::from_ref(&patch));
        let patched = read_patched(self.file, self.reading, bytes).ok()?;
        (self.reads_as_intended(&patched, source, all, respelt)
            && patched.files[0].about.errors <= self.file.about.errors)
            .then_some(patch)
    }

    /// The same, unchecked.
    pub fn spliced(&self, source: &Bytes, all: &[Replacement], respelt: &Respelt) -> Option<Patch> {
        let texts: Vec<_> =
            all.iter().map(|&one| in_bytes(source, self, one, respelt)).collect::<Option<_>>()?;
        let ((first, _), (last, last_text)) = (texts.first()?, texts.last()?);
        let start = self.lines(first.start..first.start).start;
        let ends_line = last.end == 0
            || (self.bytes[last.end - 1] == b'\n'
                && last_text.last().is_none_or(|&byte| byte == b'\n'));
        let end = if ends_line { last.end } else { self.lines(last.clone()).end };
        let (mut text, mut from) = (Vec::new(), start);
        for (bytes, new) in &texts {
            text.extend(self.bytes.get(from..bytes.start)?.iter().chain(new));
            from = bytes.end;
        }
        text.extend(self.bytes.get(from..end)?);
        let count = |bytes: &[u8]| bytes.split_inclusive(|&byte| byte == b'\n').count();
        let lines = count(&self.bytes[..start])..count(&self.bytes[..end]);
        Some(Patch { path: self.file.path.clone(), bytes: self.bytes[..].into(), lines, text })
    }

    /// The whole file, with other spellings and line ends.
    pub fn all_respelt(&self, respelt: &Respelt, is_crlf: bool) -> Option<Vec<u8>> {
        let text = self.respelt(0..self.bytes.len(), self.file.span, respelt)?;
        laid_out(&text, false, [b"", b""], is_crlf)
    }

    /// Some bytes, which hold the tokens of `code`.
    fn respelt(&self, bytes: Range<usize>, code: Span, respelt: &Respelt) -> Option<Vec<u8>> {
        let (mut text, mut read) = (Vec::new(), bytes.start);
        for (at, spelling) in code.range().filter_map(|at| Some((at, respelt.get(&at)?))) {
            text.extend(self.bytes.get(read..self.token(at).start)?);
            text.extend(spelling.as_bytes());
            read = self.token(at).end;
            // A word that is dropped takes its blank along, and `.await` the line break before it.
            match (spelling.is_empty(), self.corpus.text_at(at)) {
                (true, ".") => text.truncate(text.trim_ascii_end().len()),
                (true, _) if self.corpus.text_at(at.max(1) - 1) != "." => {
                    read = bytes.end.min(read + usize::from(self.bytes.get(read) == Some(&b' ')));
                }
                _ => {}
            }
        }
        text.extend(self.bytes.get(read..bytes.end)?);
        Some(text)
    }

    pub fn reads_as_intended(
        &self,
        patched: &Corpus,
        source: &Bytes,
        all: &[Replacement],
        respelt: &Respelt,
    ) -> bool {
        let starts_statement =
            |corpus: &Corpus, at: usize| corpus.marks[at].intersects(Marks::STATEMENT_START);
        let is_same = |own: usize, corpus: &Corpus, at: usize| {
            patched.written_at(own) == corpus.written_at(at)
        };
        let (mut read, mut from) = (0..patched.symbols.len(), self.file.span.start());
        let has_replacements = all.iter().all(|Replacement { new, place }| {
            let mut kept = std::mem::replace(&mut from, place.end())..place.start();
            kept.all(|at| read.next().is_some_and(|own| is_same(own, self.corpus, at)))
                && new.range().all(|at| match respelt.get(&at) {
                    Some(text) => {
                        spells(&mut read.by_ref().map(|own| patched.written_at(own)), text)
                    }
                    // A `;` is no token, so a statement that lost its place shows only in the marks.
                    None => read.next().is_some_and(|own| {
                        is_same(own, source.corpus, at)
                            && (starts_statement(patched, own)
                                || !starts_statement(source.corpus, at))
                    }),
                })
        });
        has_replacements
            && read
                .map(|own| patched.written_at(own))
                .eq((from..self.file.span.end()).map(|at| self.corpus.written_at(at)))
    }
}

/// The bytes of the target to replace, and what with.
fn in_bytes(
    source: &Bytes,
    target: &Bytes,
    Replacement { new, place: old }: Replacement,
    respelt: &Respelt,
) -> Option<(Range<usize>, Vec<u8>)> {
    let lines = source.own_lines(new).zip(target.own_lines(old)).map(<[_; 2]>::from);
    let lines = lines.filter(|[from, to]| {
        source.bytes[from.end - 1] == b'\n'
            && target.bytes[to.end - 1] == b'\n'
            && !target.has_comment(to.clone(), old)
    });
    // With each range of bytes comes a place whose indentation is the same in spirit.
    let ([from, to], anchors) = match (source.extent(new), target.extent(old)) {
        (None, None) => return None,
        (Some(own), Some(other)) if lines.is_some() => (lines?, [own.start, other.start]),
        (Some(new), Some(old)) => ([new.clone(), old.clone()], [new.start, old.start]),
        (None, Some(_)) if target.own_lines(old).is_some() => {
            return Some((target.with_preface(old)?, Vec::new()));
        }
        (Some(extent), None) if source.own_lines(new).is_some() => {
            let (previous, next) = (target.previous(old)?, target.next(old));
            let limit = next.as_ref().map_or(target.bytes.len(), |next| next.start);
            let after = target.line_after(previous.clone(), limit);
            (limit >= after).then_some(())?;
            let neighbours = [source.previous(new).zip(Some(previous)), source.next(new).zip(next)];
            let is_no_deeper = |(own, _): &(Range<usize>, _)| {
                source.indentation(extent.start).starts_with(source.indentation(own.start))
            };
            let is_level = |(own, other): &(Range<usize>, Range<usize>)| {
                source.indentation(own.start) == target.indentation(other.start)
            };
            let neighbours = neighbours.into_iter().flatten();
            let (own, other) = neighbours
                .clone()
                .filter(is_no_deeper)
                .max_by_key(|(own, _)| source.indentation(own.start).len())
                .or_else(|| neighbours.clone().find(is_level))?;
            ([source.with_preface(new)?, after..after], [own.start, other.start])
        }
        // Within a line, the blanks beside the tokens come along.
        _ => {
            let between =
                |side: &Bytes, span: Span| Some(side.previous(span)?.end..side.next(span)?.start);
            let (from, to) = (between(source, new)?, between(target, old)?);
            (!target.has_comment(to.clone(), old)).then_some(())?;
            ([from.clone(), to.clone()], [from.start, to.start])
        }
    };
    let text = source.respelt(from.clone(), new, respelt)?;
    let are_utf8 = || [source, target].iter().all(|side| str::from_utf8(&side.bytes).is_ok());
    (text.is_ascii() || are_utf8()).then_some(())?;
    let starts_line = source.lines(from.start..from.start).start == from.start
        && target.lines(to.start..to.start).start == to.start;
    let indentation = [source.indentation(anchors[0]), target.indentation(anchors[1])];
    let is_crlf = target.bytes[target.lines(anchors[1]..anchors[1])].ends_with(b"\r\n");
    Some((to, laid_out(&text, starts_line, indentation, is_crlf)?))
}

/// Trades one indentation for another, and ends lines as the target does.
fn laid_out(
    text: &[u8],
    starts_line: bool,
    [from, to]: [&[u8]; 2],
    is_crlf: bool,
) -> Option<Vec<u8>> {
    let mut result = Vec::new();
    for (number, line) in text.split_inclusive(|&byte| byte == b'\n').enumerate() {
        let ended = line.strip_suffix(b"\n").map(|line| line.strip_suffix(b"\r").unwrap_or(line));
        let mut code = ended.unwrap_or(line);
        if (number > 0 || starts_line) && from != to && !(code.is_empty() && ended.is_some()) {
            let (indentation, rest) = reindented(code, from, to)?;
            result.extend(indentation);
            code = rest;
        }
        result.extend(code);
        result.extend(ended.map_or(&b""[..], |_| if is_crlf { b"\r\n" } else { b"\n" }));
    }
    Some(result)
}

/// A line's new indentation, and the rest of it. Between tabs and blanks, the two indentations give the rate.
fn reindented<'a>(line: &'a [u8], from: &[u8], to: &[u8]) -> Option<(Vec<u8>, &'a [u8])> {
    match (from.iter().all_equal_value(), to.iter().all_equal_value()) {
        (Ok(own), Ok(&other)) if *own != other => {
            let depth = line.iter().take_while(|&byte| byte == own).count();
            let levels = depth * to.len() / from.len();
            // Blanks that make up no whole tab line something up, and stay.
            let used = if other == b'\t' { levels * from.len() / to.len() } else { depth };
            Some((vec![other; levels], &line[used..]))
        }
        _ => {
            let rest = line.strip_prefix(from)?;
            let mixes = matches!(rest.first(), Some(b' ' | b'\t')) && from.first() != to.first();
            (!mixes).then(|| (to.into(), rest))
        }
    }
}

/// Whether the next tokens are a text, which may stand for several or none.
fn spells<'a>(tokens: &mut impl Iterator<Item = &'a str>, mut text: &str) -> bool {
    while !text.is_empty() {
        let after = |token| text.strip_prefix(token).or(text.trim_start().strip_prefix(token));
        match tokens.next().and_then(after) {
            Some(rest) => text = rest,
            None => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    #[test]
    fn tabs_and_blanks_are_traded_at_any_depth() {
        let (blanks, tabs) =
            ("    a\n        b\n            c\n          d\n", "\ta\n\t\tb\n\t\t\tc\n\t\t  d\n");
        let traded = |text: &str, indentation: [&str; 2]| {
            super::laid_out(text.as_bytes(), true, indentation.map(str::as_bytes), false).unwrap()
        };
        assert_eq!(traded(blanks, ["        ", "\t\t"]), tabs.as_bytes());
        assert_eq!(traded(tabs, ["\t\t", "        "]), blanks.as_bytes());
    }

    #[test]
    fn blanks_count_inside_a_token_and_not_between_two() {
        let spells = |tokens: &[&str], text| super::spells(&mut tokens.iter().copied(), text);
        assert!(spells(&["await", "read"], "await read") && spells(&[], ""));
        assert!(!spells(&["awaitread"], "await read"));
        assert!(!spells(&["'a b'"], "'a  b'"));
    }
}
