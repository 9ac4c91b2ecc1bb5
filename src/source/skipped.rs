//! The files that a run did not read, and why.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    pub path: String,
    pub reason: SkipReason,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SkipReason {
    Generated,
    Minified,
    /// Nearly all of it is in a few strings, as the page around PHP is.
    MostlyText,
    Vendored,
    Test,
    Symlink,
    Binary,
    NotAFile,
    TooLarge,
    Unmerged,
    Unreadable,
    /// A notebook or component that holds no code in a known language.
    NoCode,
}

impl SkipReason {
    /// Whether something went wrong, as opposed to a rule leaving the file out.
    pub fn is_problem(self) -> bool {
        self >= SkipReason::Binary
    }
}

impl fmt::Display for SkipReason {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}
