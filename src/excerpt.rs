//! Code that the user points at: one file, some of its lines, or text on the command line.

use std::path::Path;
use std::sync::Arc;

use crate::corpus::Loaded;
use crate::source::{Git, Origin, Text, language_of, path_text};
use crate::token::{Language, tokenize};
use crate::{Error, Selection};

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
    let tokens = tokenize(&text, language).map_err(|failure| Error::at("parse", path, failure))?;
    Ok(Loaded { path: path_text(path), origin, language, tokens: Arc::new(tokens) })
}
