//! The shape of a data file under `grammars/`. docs/grammars.md explains each key.

use serde::Deserialize;
use toml::{Table, Value};

use super::pattern::Pattern;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Grammar {
    pub name: String,
    /// By default, its name.
    pub language_set: Option<String>,
    pub files: Files,
    #[serde(default)]
    pub text: Lexicon,
    #[serde(default)]
    pub structure: super::plain_tables::Structure,
    #[serde(default)]
    pub nodes: Nodes,
    pub uses: super::Uses,
    pub layout: super::layout_rules::Layout,
    #[serde(default)]
    pub repairs: super::repair::Repairs,
    pub abridge: Option<Abridging>,
}

/// What a data file has before its `[text]`: enough to tell which files are its own.
#[derive(Deserialize)]
pub(super) struct Head {
    pub name: String,
    pub language_set: Option<String>,
    pub files: Files,
}

impl Grammar {
    /// Reads data files in order. A key replaces the one before it; under `[add]` it extends it.
    pub fn from_layers(layers: &[&str]) -> Result<Grammar, toml::de::Error> {
        let mut merged = Table::new();
        for layer in layers {
            let mut layer: Table = layer.parse()?;
            let additions = layer.remove("add").map(Value::try_into).transpose()?;
            merge(&mut merged, layer, false);
            merge(&mut merged, additions.unwrap_or_default(), true);
        }
        merged.try_into()
    }
}

fn merge(base: &mut Table, layer: Table, extends: bool) {
    for (key, value) in layer {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(old)), Value::Table(new)) => merge(old, new, extends),
            (Some(Value::Array(old)), Value::Array(new)) if extends => old.extend(new),
            (Some(Value::String(old)), Value::String(new)) if extends => *old += &format!(" {new}"),
            (_, value) => _ = base.insert(key, value),
        }
    }
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Files {
    pub extensions: Vec<String>,
    /// Other languages use these too, so a file needs the `signature`.
    pub ambiguous_extensions: Vec<String>,
    /// It is read only if `--languages` asks for it.
    pub is_optional: bool,
    pub names: Vec<String>,
    pub containers: Vec<String>,
    pub shebangs: Vec<String>,
    pub tests: Vec<String>,
    pub generated: Vec<String>,
    pub generated_markers: Vec<String>,
    pub generated_trailer: Option<String>,
    pub minified_line_length: Option<usize>,
    pub parser_hazard: Option<Pattern>,
    pub has_no_scanner: bool,
    pub has_shell_syntax: bool,
    /// `jsx`, `ts` or `tsx`, if oxc is tried first.
    pub oxc_dialect: Option<String>,
    /// Files of these extensions go to another language if their text matches its `signature`.
    pub shared_extensions: Vec<String>,
    pub signature: Option<Pattern>,
    pub code_signature: Option<Pattern>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Lexicon {
    pub keywords: String,
    pub operators: String,
    pub directive: Option<char>,
    pub sigils: String,
    pub wildcard_sigil: Option<char>,
    pub word_characters: String,
    pub line_comments: Vec<String>,
    pub block_comments: Vec<(String, String)>,
    pub comments_nest: bool,
    pub tree_omits_comments: bool,
    pub docstring_quotes: Vec<String>,
    pub quotes: String,
    pub long_quotes: Vec<String>,
    pub string_prefixes: Vec<String>,
    pub digit_separator: Option<char>,
    pub has_numbered_fields: bool,
    pub fragment_prefix: String,
    pub ignores_case: bool,
    /// A quote is escaped by writing it twice, and not by a backslash.
    pub quotes_double: bool,
    pub forms: Vec<super::plain_tables::Form>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Nodes {
    pub parameters: Vec<String>,
    pub numbers: Vec<String>,
    pub strings: Vec<String>,
    pub markup: Vec<String>,
    pub interpolations: Vec<String>,
    pub comments: Vec<String>,
    pub markers: Vec<String>,
    pub unparsed: Vec<String>,
    pub imports: Vec<String>,
    pub definitions: Vec<String>,
    pub outer_definitions: Vec<String>,
    pub definitions_nest: Option<bool>,
    pub modifiers: Vec<String>,
    pub optional_commas: Vec<String>,
    pub tests: Vec<String>,
    pub test_attributes: Vec<String>,
    pub attributes: Vec<String>,
    pub containers: Vec<String>,
    pub bodies: Vec<String>,
    pub statement_lists: Vec<String>,
    pub cases: Vec<String>,
    pub token_soup: Vec<String>,
    pub indented: Vec<String>,
    pub bracketed: Vec<String>,
    pub bracketed_if_several: Vec<String>,
    pub declarations: Vec<String>,
    pub logic: Vec<String>,
    pub data: Vec<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Abridging {
    pub indentation: bool,
    pub comments_up_to: Option<String>,
    pub macros: bool,
    pub tuples: bool,
    pub kept: Vec<String>,
    pub kept_calls: Vec<String>,
    pub members: Vec<String>,
    pub receivers: Vec<String>,
    pub conditions: Vec<String>,
}
