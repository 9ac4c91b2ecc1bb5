//! A regex from a data file, compiled on first use.

use std::sync::OnceLock;

use regex::Regex;
use serde::Deserialize;

/// The data files are part of the binary and a test loads them all, so no user can meet this.
pub(super) const CHECKED: &str = "built-in grammar files are valid";

#[derive(Debug, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Pattern {
    text: String,
    compiled: OnceLock<Regex>,
}

impl From<String> for Pattern {
    fn from(text: String) -> Pattern {
        Pattern { text, compiled: OnceLock::new() }
    }
}

impl Pattern {
    pub fn regex(&self) -> &Regex {
        self.compiled.get_or_init(|| Regex::new(&self.text).expect(CHECKED))
    }
}

pub(super) fn finds(pattern: &Option<Pattern>, text: &str) -> bool {
    pattern.as_ref().is_some_and(|pattern| pattern.regex().is_match(text))
}
