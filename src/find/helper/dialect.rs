//! What `grammars/variables.toml` says of one language set.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use crate::syntax::Language;

#[derive(Default, Deserialize)]
#[serde(from = "String")]
pub(super) struct Words(pub Vec<String>);

impl From<String> for Words {
    fn from(text: String) -> Words {
        Words(text.split_whitespace().map(String::from).collect())
    }
}

impl Words {
    pub fn has(&self, text: &str) -> bool {
        self.0.iter().any(|word| word == text)
    }
}

/// Where a declaration has its type.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Types {
    Before,
    After,
    #[default]
    AfterColon,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Dialect {
    pub types: Types,
    /// What every variable starts with.
    pub sigil: String,
    /// A pattern of new variables follows each of these, up to one of `pattern_ends`.
    pub declarators: Words,
    pub pattern_ends: Words,
    /// One new name follows each of these.
    pub namers: Words,
    /// A name after one of the first, or before one of the second, is no variable.
    pub members: Words,
    pub not_before: Words,
    /// What follows the parameters of an unnamed function, or else the two tokens around them.
    pub arrow: Words,
    pub lambda: Words,
    /// Whether the reader gives the parameters of unnamed functions the role of a declaration.
    pub marks_parameters: bool,
    /// A callee may set the variable that follows one of these.
    pub lenders: Words,
    /// What these statements declare ends with them.
    pub headers: Words,
    /// As in `a, b = pair`.
    pub has_bare_tuples: bool,
    /// Whether setting a name declares it, for the whole function.
    pub has_function_scope: bool,
    /// Whether a name can be used above its declaration.
    pub hoists: bool,
    /// For match arms, `self`, `?` and the names in format strings.
    pub is_rust: bool,
    /// `{results}` is `void`, the type of the one output, or a list of the outputs.
    pub signature: String,
    /// Whether a signature has to show that the function returns something.
    pub names_results: bool,
    /// What follows the signature if there are outputs. `result` is for one, if that differs.
    pub results: String,
    pub result: Option<String>,
}

impl Dialect {
    pub fn of(language: &Language) -> Option<&'static Dialect> {
        static ALL: LazyLock<BTreeMap<String, Dialect>> = LazyLock::new(|| {
            toml::from_str(include_str!("../../../grammars/variables.toml")).expect("it is tested")
        });
        ALL.get(language.language_set())
    }
}
