//! What a data file says of a language without a parser. docs/reference/own-languages.md explains each key.

use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Form {
    pub kind: Kind,
    pub open: String,
    /// Without one, the opener is all of it.
    pub close: Option<String>,
    pub escape: Option<char>,
    pub doubles: bool,
    pub nests: bool,
    pub one_line: bool,
    pub may_end_file: bool,
    pub interpolation: Option<String>,
    pub is_heredoc: bool,
    pub has_two_parts: bool,
    pub has_flags: bool,
    pub at: Place,
    pub after: String,
    pub unless_after: String,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Kind {
    #[default]
    String,
    Comment,
    Name,
    Number,
    Operator,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Place {
    #[default]
    Anywhere,
    /// In the first column.
    Margin,
    LineStart,
    /// Where no value comes before it, so that `/` cannot divide.
    Operand,
    /// Where no value touches it, so that `'` cannot transpose.
    Apart,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Structure {
    pub lines: Lines,
    pub opens: String,
    pub opens_at_start: String,
    pub closes: String,
    pub bodies: String,
    pub before_block: String,
    pub starts_statement: String,
    pub goes_on: String,
    pub needs_body: bool,
    pub has_static_properties: bool,
    pub roles_follow_indentation: bool,
    pub definitions_at: Level,
    pub definition: Option<String>,
    pub not_definition: Option<String>,
    pub last_line: Option<String>,
    pub next_line: Option<String>,
    pub import: Option<String>,
    pub declaration: Option<String>,
    pub test: Option<String>,
}

/// Whether a line end can end a statement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Lines {
    #[default]
    OutsideBrackets,
    Always,
    Never,
}

/// Where a definition can start.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Level {
    #[default]
    Anywhere,
    Margin,
    /// In no other.
    Outermost,
}

impl Structure {
    /// Each with its key.
    pub fn patterns(&self) -> [(&'static str, Option<&str>); 7] {
        [
            ("definition", &self.definition),
            ("not_definition", &self.not_definition),
            ("last_line", &self.last_line),
            ("next_line", &self.next_line),
            ("import", &self.import),
            ("declaration", &self.declaration),
            ("test", &self.test),
        ]
        .map(|(key, pattern)| (key, pattern.as_deref()))
    }
}
