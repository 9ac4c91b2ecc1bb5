//! Code that the user points at: one file, some of its lines, or text on the command line.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::Workspace;
use crate::Error;
use crate::corpus::{File, Loaded, Reading, Request, Span};
use crate::source::{Origin, language_of, read_file};
use crate::syntax::Language;

/// `FILE`, `FILE:LINE` or `FILE:FIRST-LAST`.
#[derive(Clone, Debug)]
pub(crate) struct FileLines {
    pub path: PathBuf,
    lines: Option<RangeInclusive<u32>>,
}

impl FileLines {
    /// A name that exists in `folder` is taken whole, even if it ends like a range.
    pub fn parse(argument: &Path, folder: &Path) -> FileLines {
        let with_lines = || {
            let (path, lines) = argument.to_str()?.rsplit_once(':')?;
            let (first, last) = lines.split_once('-').unwrap_or((lines, lines));
            let lines = Some(first.parse().ok()?..=last.parse().ok()?);
            Some(FileLines { path: path.into(), lines })
        };
        let with_lines = with_lines().filter(|_| !folder.join(argument).exists());
        with_lines.unwrap_or(FileLines { path: argument.into(), lines: None })
    }

    pub fn first_line(&self) -> Option<u32> {
        self.lines.as_ref().map(|lines| *lines.start())
    }

    /// The tokens that start on these lines of the loaded file. There is at least one.
    pub fn span_in(&self, file: &File) -> Result<Span, Error> {
        let (lines, count) = (self.lines.clone().unwrap_or(1..=u32::MAX), file.about.last_line);
        let (first, last) = (*lines.start(), *lines.end());
        if self.lines.is_some() && (first > last || !(1..=count).contains(&first)) {
            let problem = format!("{first}-{last} is not a range of its {count} lines");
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
    workspace: Workspace,
    path: &Path,
    language: Option<&'static Language>,
) -> Result<Loaded, Error> {
    let (selection, file) = (&workspace.options.selection, workspace.folder.join(path));
    let bytes = read_file(&file, selection.max_file_size)
        .map_err(|error| Error::at("read", path, error))?;
    let bytes = bytes.map_err(|size| {
        Error::at("read", path, format!("it has {size} bytes, more than max-file-size"))
    })?;
    // A language that the user names is taken as it is.
    let extension = path.extension().filter(|_| language.is_none()).unwrap_or_default();
    let language = match language {
        Some(language) => language,
        None => language_of(path, &bytes, selection)?.ok_or_else(|| {
            let remedy = format!("give --lang with one of {}", Language::names());
            Error::at("tell the language of", path, remedy)
        })?,
    };
    let (extension, reading) = (extension.to_string_lossy().into(), Reading::of(selection)?);
    Loaded::of(
        path,
        Origin::Disk(file),
        Request { bytes, language, extension, reading, may_be_generated: false },
    )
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
    let origin = Origin::Memory(code.as_bytes().into());
    let reading = Reading::default();
    let request = Request {
        bytes: code.into(),
        language,
        extension: String::new(),
        reading,
        may_be_generated: false,
    };
    Ok((Loaded::of(Path::new(name), origin, request)?, 1 + u32::from(prefix.is_some())))
}
