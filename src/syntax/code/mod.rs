//! Finds the code in a file: all of it, a component's scripts and markup, or a notebook's cells. Keeps track of
//! where each part of it stands there.

mod component;
mod fences;
mod notebook;

use std::borrow::Cow;
use std::ops::Range;

use super::language::{Language, Lexeme, finds};
use super::lexer::Lexer;

pub(crate) struct Code<'a> {
    pub language: &'static Language,
    pub text: Cow<'a, str>,
    /// The bytes of each stretch in the code, and in the file's text. Empty if the two are one.
    origins: Vec<(Range<usize>, Range<usize>)>,
    /// Empty if it is all one.
    parts: Vec<Part>,
}

/// A script, a cell or a stretch of markup. Each is read by itself.
#[derive(Clone)]
pub(super) struct Part {
    pub bytes: Range<usize>,
    /// That of a component's markup.
    pub dialect: Option<&'static Language>,
}

impl<'a> Code<'a> {
    /// `language` is what the file's name suggests. An error says why there is no code to read.
    pub fn of(
        text: &'a str,
        language: &'static Language,
        extension: &str,
    ) -> Result<Code<'a>, String> {
        let lower = extension.to_ascii_lowercase();
        // Another version of a file comes with the language that its cells or scripts turned out to have.
        let is_scripted = || {
            language.language_set() == "javascript"
                && Language::for_extension(extension).is_some_and(|it| it.is_container(extension))
        };
        match &*lower {
            "ipynb" => notebook::cells(text, language),
            "md" | "markdown" | "mdx" if language.is_container(extension) => {
                Ok(fences::fenced_code(text, language))
            }
            "md" | "markdown" | "mdx" => Ok(Code::whole(text, language)),
            _ if language.is_container(extension) || is_scripted() => {
                component::parts(text, &lower)
            }
            _ => Ok(Code::whole(text, refined(language, extension, text))),
        }
    }

    /// For parts to be added to.
    fn empty(language: &'static Language) -> Code<'a> {
        Code { text: String::new().into(), ..Code::whole("", language) }
    }

    pub fn whole(text: &'a str, language: &'static Language) -> Code<'a> {
        Code { language, text: text.into(), origins: Vec::new(), parts: Vec::new() }
    }

    /// Adds these bytes of a file's text as a part, without the blank lines around them.
    fn push_part(&mut self, text: &str, bytes: Range<usize>) {
        let part = text[bytes.clone()].trim_end();
        let blank = part.len() - part.trim_start().len();
        let skipped = part[..blank].rfind('\n').map_or(0, |line_end| line_end + 1);
        self.push(&part[skipped..], bytes.start + skipped..bytes.start + part.len());
        self.end_part();
    }

    /// The same for markup, if it has a dialect that is read.
    fn push_markup(&mut self, text: &str, bytes: Range<usize>, dialect: Option<&'static Language>) {
        let count = self.parts.len();
        if dialect.is_some() {
            self.push_part(text, bytes);
        }
        self.parts[count..].iter_mut().for_each(|part| part.dialect = dialect);
    }

    fn end_part(&mut self) {
        let start = self.parts.last().map_or(0, |last| last.bytes.end);
        if self.text.len() > start {
            if !self.text.ends_with('\n') {
                self.text.to_mut().push('\n');
            }
            self.parts.push(Part { bytes: start..self.text.len(), dialect: None });
        }
    }

    /// The text that is in its language, which leaves out a component's markup.
    pub fn without_markup(&self) -> Cow<'_, str> {
        if self.parts.is_empty() {
            return Cow::Borrowed(&self.text);
        }
        let own = self.parts.iter().filter(|part| part.dialect.is_none());
        own.map(|part| &self.text[part.bytes.clone()]).collect()
    }

    /// Whether it was taken out of a component or a notebook.
    pub(super) fn is_extracted(&self) -> bool {
        matches!(self.text, Cow::Owned(_))
    }

    pub(super) fn parts(&self) -> Cow<'_, [Part]> {
        match self.parts.is_empty() {
            true => vec![Part { bytes: 0..self.text.len(), dialect: None }].into(),
            false => Cow::Borrowed(&self.parts),
        }
    }

    /// Adds text that stands for these bytes of the file. An escape has more of them than its character.
    fn push(&mut self, text: &str, origin: Range<usize>) {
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

/// Settles an extension that two languages share, such as `.h`, by the file's text.
fn refined(language: &'static Language, extension: &str, text: &str) -> &'static Language {
    let claims = |other: &&Language| {
        let files = other.files();
        let is_in_code = || {
            finds(&files.code_signature, text)
                && finds(&files.code_signature, &only_code(text, language))
        };
        files.shared_extensions.iter().any(|shared| shared == extension)
            && other.language_set() == language.language_set()
            && (finds(&files.signature, text) || is_in_code())
    };
    Language::all().iter().find(claims).unwrap_or(language)
}

/// The text without its comments and strings.
fn only_code(text: &str, language: &Language) -> String {
    let (mut code, mut from) = (String::with_capacity(text.len()), 0);
    for (_, bytes) in Lexer::new(text, language)
        .filter(|(lexeme, _)| matches!(lexeme, Lexeme::Comment | Lexeme::String))
    {
        code.extend([&text[from..bytes.start], " "]);
        from = bytes.end;
    }
    code + &text[from..]
}
