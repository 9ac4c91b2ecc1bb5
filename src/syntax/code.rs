//! The code of a file, and where each part of it stands there.

use std::borrow::Cow;
use std::ops::Range;

use super::Language;

pub(crate) struct Code<'a> {
    pub language: &'static Language,
    pub text: Cow<'a, str>,
    /// The bytes of each stretch in the code, and in the file's text. Empty if the two are one.
    pub(super) origins: Vec<(Range<usize>, Range<usize>)>,
    /// Where each script or cell ends. Each is read by itself.
    pub(super) part_ends: Vec<usize>,
}

impl<'a> Code<'a> {
    /// For parts to be added to.
    pub(super) fn empty(language: &'static Language) -> Code<'a> {
        Code { text: String::new().into(), ..Code::whole("", language) }
    }

    pub fn whole(text: &'a str, language: &'static Language) -> Code<'a> {
        Code { language, text: text.into(), origins: Vec::new(), part_ends: Vec::new() }
    }

    /// Adds these bytes of a file's text as a part, without the blank lines around them.
    pub(super) fn push_part(&mut self, text: &str, bytes: Range<usize>) {
        let part = text[bytes.clone()].trim_end();
        let blank = part.len() - part.trim_start().len();
        let skipped = part[..blank].rfind('\n').map_or(0, |line_end| line_end + 1);
        self.push(&part[skipped..], bytes.start + skipped..bytes.start + part.len());
        self.end_part();
    }

    pub(super) fn end_part(&mut self) {
        if self.text.len() > self.part_ends.last().copied().unwrap_or(0) {
            if !self.text.ends_with('\n') {
                self.text.to_mut().push('\n');
            }
            self.part_ends.push(self.text.len());
        }
    }

    /// Whether it was taken out of a component or a notebook.
    pub(super) fn is_extracted(&self) -> bool {
        matches!(self.text, Cow::Owned(_))
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = Range<usize>> {
        let whole = self.part_ends.is_empty().then_some(self.text.len());
        let ends = self.part_ends.iter().copied().chain(whole);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end))
    }

    /// Adds text that stands for these bytes of the file. An escape has more of them than its character.
    pub(super) fn push(&mut self, text: &str, origin: Range<usize>) {
        self.origins.extend(
            (!text.is_empty()).then(|| (self.text.len()..self.text.len() + text.len(), origin)),
        );
        self.text.to_mut().push_str(text);
    }

    /// Where bytes of the code stand in the file's text.
    pub(super) fn place(&self, bytes: Range<usize>) -> Range<usize> {
        let origin = |byte: usize, within: usize| {
            let stretches = self.origins.partition_point(|(code, _)| code.start <= within);
            self.origins[..stretches].last().map_or(byte, |(code, file)| match byte < code.end {
                true => file.start + byte - code.start,
                false => file.end,
            })
        };
        let end = origin(bytes.end, bytes.end.saturating_sub(1));
        (if bytes.is_empty() { end } else { origin(bytes.start, bytes.start) })..end
    }
}
