//! Writes a merge into the bytes of its target.
//!
//! The new text is the edited file's own, respelt and indented as the target is. The result is then read
//! again, and dropped unless it has exactly the intended tokens and no new error.

use std::ops::Range;
use std::path::Path;

use super::edit::Edit;
use super::hunks::Hunk;
use super::names::{Respelt, respellings};
use super::pairing::Pairing;
use crate::Error;
use crate::corpus::{Corpus, File, Loaded, Reading, Request, Scanned, Span};
use crate::source::{Git, Origin};
use crate::syntax::Marks;

/// Other whole lines for some lines of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Patch {
    /// From the root.
    pub path: String,
    /// The file as it is.
    pub bytes: std::sync::Arc<[u8]>,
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
pub(crate) fn read_patched(file: &File, reading: Reading, bytes: Vec<u8>) -> Result<Corpus, Error> {
    let (path, origin) = (Path::new(&file.path), Origin::Memory(bytes[..].into()));
    let extension = path.extension().unwrap_or_default().to_string_lossy().into();
    let request =
        Request { bytes, language: file.language, extension, reading, may_be_generated: false };
    Corpus::in_order(vec![Loaded::of(path, origin, request)?])
}

struct Side<'a> {
    corpus: &'a Corpus,
    file: &'a File,
    reading: Reading,
    bytes: Vec<u8>,
}

impl<'a> Side<'a> {
    /// `None` if the file has changed, or is in UTF-16, which git does not patch.
    fn of(git: &Git, reading: Reading, corpus: &'a Corpus, position: usize) -> Option<Side<'a>> {
        let file = corpus.file_at(position);
        let bytes = file.origin.read(git, u32::MAX.into()).ok()?.ok()?;
        let is_same = reading.decode(bytes.clone())?.checksum() == file.about.checksum;
        (is_same && !bytes.contains(&0)).then_some(Side { corpus, file, reading, bytes })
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

    fn has_comment(&self, bytes: Range<usize>, span: Span) -> bool {
        self.comments(bytes, span).next().is_some()
    }

    fn indentation(&self, byte: usize) -> &[u8] {
        let line = &self.bytes[self.lines(byte..byte)];
        &line[..line.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count()]
    }
}

/// The patch that makes all of an edit at the place that its old code is paired with, if that is certain.
pub(crate) fn carry(scanned: &Scanned, edit: &Edit, pairing: &Pairing) -> Option<Patch> {
    let mut respelt = respellings(edit, pairing)?;
    let side = |corpus, span: Span| Side::of(&scanned.git, scanned.reading, corpus, span.start());
    let source = side(edit.corpora[1], edit.files[1])?;
    let target = side(pairing.corpora[1], pairing.scopes[1])?;
    let placed = |hunk: &Hunk| Some([hunk.new, pairing.place_of(hunk.old)?]);
    // Punctuation that is no token, such as a `;`, only comes out right with whole lines.
    let mut with_lines = |hunk: &Hunk, always: bool| {
        let wide = hunk.with_margins();
        let spans_lines = |side: &Side, span: Span| {
            side.extent(span).is_some_and(|bytes| side.bytes[bytes].contains(&b'\n'))
        };
        let suits = |&[new, old]: &[Span; 2]| {
            source.own_lines(new).is_some()
                && target.own_lines(old).is_some_and(|lines| !target.has_comment(lines, old))
                && (always || spans_lines(&source, new) || spans_lines(&target, old))
        };
        let Some([new, old]) = placed(&wide).filter(suits) else { return placed(hunk) };
        let before = (new.start()..hunk.new.start()).zip(old.range());
        for (own, other) in before.chain((hunk.new.end()..new.end()).rev().zip(old.range().rev())) {
            if source.corpus.symbols[own].is_parameter() {
                respelt.insert(own, target.corpus.written_at(other).into());
            }
        }
        Some([new, old])
    };
    let mut ways = vec![edit.hunks.iter().map(placed).collect::<Option<Vec<_>>>()?];
    ways.insert(0, edit.hunks.iter().map(|hunk| with_lines(hunk, false)).collect::<Option<_>>()?);
    ways.push(edit.hunks.iter().map(|hunk| with_lines(hunk, true)).collect::<Option<_>>()?);
    ways.dedup();
    ways.iter().find_map(|hunks| written([&source, &target], hunks, &respelt))
}

/// The same where the places are known. The `files` are the old and the new version, which are in the
/// repository of `git`, and the target. Each of the `ways` has all hunks, and the first that works is taken.
pub(crate) fn carry_to(
    scanned: &Scanned,
    git: &Git,
    files: [(&Corpus, &File); 3],
    ways: &[Vec<[Span; 2]>],
    respelt: &Respelt,
) -> Option<Patch> {
    let side =
        |git, (corpus, file): (_, &File)| Side::of(git, scanned.reading, corpus, file.span.start());
    let (old, source, target) =
        (side(git, files[0])?, &side(git, files[1])?, &side(&scanned.git, files[2])?);
    // A comment that only the target has must not be lost.
    let keeps_comments = |&[new, place]: &[Span; 2]| {
        let inside = target.extent(place).filter(|_| !new.is_empty());
        let mut lines = inside.into_iter().flat_map(|bytes| target.comments(bytes, place));
        lines.all(|line| memchr::memmem::find(&old.bytes, line).is_some())
    };
    let mut ways = ways.iter().filter(|hunks| hunks.iter().all(keeps_comments));
    ways.find_map(|hunks| written([source, target], hunks, respelt))
}

/// `hunks` has each hunk's new tokens, and the target's that they replace.
fn written([source, target]: [&Side; 2], hunks: &[[Span; 2]], respelt: &Respelt) -> Option<Patch> {
    let replacements = hunks.iter().map(|&hunk| replacement(source, target, hunk, respelt));
    let replacements: Vec<_> = replacements.collect::<Option<_>>()?;
    let (first, last) = (&replacements.first()?.0, &replacements.last()?.0);
    let start = target.lines(first.start..first.start).start;
    let ends_line = last.end == 0
        || (target.bytes[last.end - 1] == b'\n'
            && replacements.last()?.1.last().is_none_or(|&byte| byte == b'\n'));
    let end = if ends_line { last.end } else { target.lines(last.clone()).end };
    let (mut text, mut from) = (Vec::new(), start);
    for (bytes, new) in &replacements {
        text.extend(target.bytes.get(from..bytes.start)?.iter().chain(new));
        from = bytes.end;
    }
    text.extend(target.bytes.get(from..end)?);

    let patched = [&target.bytes[..start], &text, &target.bytes[end..]].concat();
    let count = |bytes: &[u8]| bytes.split_inclusive(|&byte| byte == b'\n').count();
    let lines = count(&target.bytes[..start])..count(&target.bytes[..end]);
    let is_right = reads_as_intended([source, target], patched, hunks, respelt)?;
    is_right.then(|| Patch {
        path: target.file.path.clone(),
        bytes: target.bytes[..].into(),
        lines,
        text,
    })
}

/// The bytes of the target to replace, and what with.
fn replacement(
    source: &Side,
    target: &Side,
    [new, old]: [Span; 2],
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
                |side: &Side, span: Span| Some(side.previous(span)?.end..side.next(span)?.start);
            let (from, to) = (between(source, new)?, between(target, old)?);
            (!target.has_comment(to.clone(), old)).then_some(())?;
            ([from.clone(), to.clone()], [from.start, to.start])
        }
    };
    let (mut text, mut read) = (Vec::new(), from.start);
    for (at, spelling) in new.range().filter_map(|at| Some((at, respelt.get(&at)?))) {
        text.extend(source.bytes.get(read..source.token(at).start)?);
        text.extend(spelling.as_bytes());
        read = source.token(at).end;
        // A word that is dropped takes its blank along, and `.await` the line break before it.
        match (spelling.is_empty(), source.corpus.text_at(at)) {
            (true, ".") => text.truncate(text.trim_ascii_end().len()),
            (true, _) if source.corpus.text_at(at.max(1) - 1) != "." => {
                read = from.end.min(read + usize::from(source.bytes.get(read) == Some(&b' ')));
            }
            _ => {}
        }
    }
    text.extend(source.bytes.get(read..from.end)?);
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
            code = code.strip_prefix(from)?;
            // What is deeper would mix tabs and blanks.
            let mixes = matches!(code.first(), Some(b' ' | b'\t')) && from.first() != to.first();
            (!mixes).then_some(())?;
            result.extend(to);
        }
        result.extend(code);
        result.extend(ended.map_or(&b""[..], |_| if is_crlf { b"\r\n" } else { b"\n" }));
    }
    Some(result)
}

fn reads_as_intended(
    [source, target]: [&Side; 2],
    bytes: Vec<u8>,
    hunks: &[[Span; 2]],
    respelt: &Respelt,
) -> Option<bool> {
    let &Side { corpus: today, file, reading, .. } = target;
    let patched = read_patched(file, reading, bytes).ok()?;
    let mut read = (0..patched.symbols.len()).map(|at| patched.written_at(at));
    let mut from = file.span.start();
    for [new, old] in hunks {
        (from..old.start()).all(|at| read.next() == Some(today.written_at(at))).then_some(())?;
        let mut is_next = |at: usize| match respelt.get(&at) {
            Some(text) => spells(&mut read, text),
            None => read.next() == Some(source.corpus.written_at(at)),
        };
        new.range().all(&mut is_next).then_some(())?;
        from = old.end();
    }
    let has_new_error = patched.files[0].about.errors > file.about.errors;
    Some(!has_new_error && read.eq((from..file.span.end()).map(|at| today.written_at(at))))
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
    fn blanks_count_inside_a_token_and_not_between_two() {
        let spells = |tokens: &[&str], text| super::spells(&mut tokens.iter().copied(), text);
        assert!(spells(&["await", "read"], "await read") && spells(&[], ""));
        assert!(!spells(&["awaitread"], "await read"));
        assert!(!spells(&["'a b'"], "'a  b'"));
    }
}
