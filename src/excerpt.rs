//! Code that the user points at: one file, some of its lines, or text on the command line.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::corpus::{File, Loaded, Span};
use crate::source::{Git, Origin, Text, language_of, path_text};
use crate::token::{Language, tokenize};
use crate::{Error, Selection};

/// `FILE`, `FILE:LINE` or `FILE:FIRST-LAST`.
#[derive(Clone, Debug)]
pub(crate) struct FileLines {
    pub path: PathBuf,
    lines: Option<RangeInclusive<u32>>,
}

impl From<&std::ffi::OsStr> for FileLines {
    fn from(argument: &std::ffi::OsStr) -> FileLines {
        let with_lines = || {
            let (path, lines) = argument.to_str()?.rsplit_once(':')?;
            let (first, last) = lines.split_once('-').unwrap_or((lines, lines));
            Some(FileLines {
                path: path.into(),
                lines: Some(first.parse().ok()?..=last.parse().ok()?),
            })
        };
        let is_a_name = Path::new(argument).exists();
        with_lines()
            .filter(|_| !is_a_name)
            .unwrap_or(FileLines { path: argument.into(), lines: None })
    }
}

impl FileLines {
    /// The tokens that start on these lines of the loaded file. There is at least one.
    pub fn span_in(&self, file: &File) -> Result<Span, Error> {
        let lines = self.lines.clone().unwrap_or(1..=u32::MAX);
        if let Some(lines) = self
            .lines
            .as_ref()
            .filter(|lines| lines.is_empty() || !(1..=file.lines).contains(lines.start()))
        {
            let problem = format!(
                "{}-{} is not a range of its {} lines",
                lines.start(),
                lines.end(),
                file.lines
            );
            return Err(Error::at("use", &self.path, problem));
        }
        span_of_lines(file, lines).ok_or_else(|| {
            Error::at("use", &self.path, "the code there is empty, or only comments")
        })
    }
}

/// Without the indents and dedents at its ends, which belong to the code around it.
pub(crate) fn span_of_lines(file: &File, lines: RangeInclusive<u32>) -> Option<Span> {
    let is_inside = |&position: &usize| {
        let (start, end) = file.place(position);
        start != end && lines.contains(&start.line)
    };
    Some(Span::new(file.span.range().find(is_inside)?, file.span.range().rfind(is_inside)? + 1))
}

/// Tokenises a file whatever the rules for a scan would say of it.
pub(crate) fn load_file(
    path: &Path,
    language: Option<&'static Language>,
    selection: &Selection,
) -> Result<Loaded, Error> {
    let origin = Origin::Disk(path.into());
    let bytes = origin
        .read(&Git::new(path), selection.max_file_size)
        .map_err(|error| Error::at("read", path, error))?;
    let bytes = bytes.map_err(|size| {
        Error::at("read", path, format!("it has {size} bytes, more than max-file-size"))
    })?;
    let text = Text::decode(bytes).ok_or_else(|| Error::at("read", path, "it is binary"))?;
    let language = match language {
        Some(language) => language,
        None => language_of(path, text.as_str(), selection)?.ok_or_else(|| {
            Error::at(
                "tell the language of",
                path,
                format!("give --lang with one of {}", Language::names()),
            )
        })?,
    };
    load(path, &text, language)
}

/// Tokenises a fragment. Its first line is line 1, or 2 in a language that needs an opening tag.
pub(crate) fn load_fragment(
    name: &str,
    code: &str,
    language: &'static Language,
) -> Result<(Loaded, u32), Error> {
    let prefix = Some(language.fragment_prefix().trim())
        .filter(|prefix| !code.trim_start().starts_with(prefix));
    let code = prefix.map_or_else(|| format!("{code}\n"), |prefix| format!("{prefix}\n{code}\n"));
    let text = Text::decode(code.into_bytes())
        .ok_or_else(|| Error::new(format!("the {name} is binary")))?;
    Ok((load(Path::new(name), &text, language)?, 1 + u32::from(prefix.is_some())))
}

fn load(path: &Path, text: &Text, language: &'static Language) -> Result<Loaded, Error> {
    let tokens = tokenize(text, language).map_err(|failure| Error::at("parse", path, failure))?;
    Ok(Loaded {
        path: path_text(path),
        origin: Origin::Disk(path.into()),
        language,
        tokens: Arc::new(tokens),
    })
}
