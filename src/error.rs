//! The one error type.

use std::fmt;
use std::path::Path;

/// Why a run could not be done. The message names the cause and, where there is one, the remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error(message.into())
    }

    /// `action` completes "cannot ...".
    pub(crate) fn at(action: &str, path: &Path, cause: impl fmt::Display) -> Error {
        Error(format!("cannot {action} {}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
