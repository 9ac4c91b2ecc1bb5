//! The shape of a data file under `grammars/`. docs/reference/own-languages.md explains the keys that
//! need no parser.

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

/// A folder of `src/syntax/`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Skimmer {
    Go,
    Python,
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
    /// Extensions of files that hold code among other text. `ipynb` is read as a notebook, the others
    /// as components.
    pub containers: Vec<String>,
    /// Interpreters, without a version.
    pub shebangs: Vec<String>,
    pub tests: Vec<String>,
    pub generated: Vec<String>,
    pub generated_markers: Vec<String>,
    /// How the last line of a generated file starts.
    pub generated_trailer: Option<String>,
    pub minified_line_length: Option<usize>,
    /// A regex for text that makes the parser abort. Such a file is read without it if there is no
    /// worker to parse it.
    pub parser_hazard: Option<Pattern>,
    /// The grammar has no hand-written scanner, so its files need no worker.
    pub has_no_scanner: bool,
    /// The reader in `src/syntax/shell/` takes the place of the grammar.
    pub has_shell_syntax: bool,
    /// It reads the file first. A node kind that the language's lists gain has to be added to it too.
    pub skimmer: Option<Skimmer>,
    /// `jsx`, `ts` or `tsx`: how oxc reads the file first. A node kind that such a language's lists
    /// gain has to be added to `src/syntax/oxc/` too.
    pub oxc_dialect: Option<String>,
    /// Extensions of another language of the family, whose files this one may claim.
    pub shared_extensions: Vec<String>,
    pub signature: Option<Pattern>,
    /// Like `signature`, on the text without its comments and strings.
    pub code_signature: Option<Pattern>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Lexicon {
    pub keywords: String,
    pub operators: String,
    /// Starts a keyword that may hold blanks, as in `# define`.
    pub directive: Option<char>,
    pub sigils: String,
    /// Starts a name that stands for any token, as in a Rust macro.
    pub wildcard_sigil: Option<char>,
    pub word_characters: String,
    pub line_comments: Vec<String>,
    pub block_comments: Vec<(String, String)>,
    pub comments_nest: bool,
    /// Look for comments in parsed text too.
    pub tree_omits_comments: bool,
    /// Strings in these count among the comments above the code.
    pub docstring_quotes: Vec<String>,
    pub quotes: String,
    pub long_quotes: Vec<String>,
    /// What may stand before such a quote.
    pub string_prefixes: Vec<String>,
    pub digit_separator: Option<char>,
    /// Digits after a dot are a field, as in `pair.0`, and start no fraction.
    pub has_numbered_fields: bool,
    /// What a fragment needs before it to be code, such as `<?php `.
    pub fragment_prefix: String,
    pub ignores_case: bool,
    /// A quote is escaped by writing it twice, and not by a backslash.
    pub quotes_double: bool,
    pub forms: Vec<super::plain_tables::Form>,
}

/// Lists of selectors, each of which says what its nodes are.
///
/// | Selector | Selects |
/// |---|---|
/// | `a\|b` | A node of either kind |
/// | `p > a` | An `a` whose parent is a `p` |
/// | `a < b < c` | An `a` whose last named child is a `b`, whose own is a `c` |
/// | `a /regex/`, `a !/regex/` | An `a` whose first 400 bytes start, or do not start, with a match |
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Nodes {
    /// One name.
    pub parameters: Vec<String>,
    /// One number.
    pub numbers: Vec<String>,
    /// One string.
    pub strings: Vec<String>,
    /// Text between tags.
    pub markup: Vec<String>,
    /// Code inside a string.
    pub interpolations: Vec<String>,
    /// No token.
    pub comments: Vec<String>,
    /// Code that is searched for suppression markers, as comments are.
    pub markers: Vec<String>,
    /// Left to the lexer, comments and strings included.
    pub unparsed: Vec<String>,
    /// Imports, or declarations inside a definition.
    pub imports: Vec<String>,
    /// Definitions. Of two that share a bound, the outer one counts.
    pub definitions: Vec<String>,
    /// Definitions unless they are inside another, or in data.
    pub outer_definitions: Vec<String>,
    /// `false` if an indented definition inside another is a misread macro.
    pub definitions_nest: Option<bool>,
    /// Part of the definition that is their next sibling.
    pub modifiers: Vec<String>,
    /// Parents whose commas are dropped, as between the members of a TypeScript interface.
    pub optional_commas: Vec<String>,
    /// Tests.
    pub tests: Vec<String>,
    /// Marks of the next item as a test.
    pub test_attributes: Vec<String>,
    /// Allowed between such a mark and its item.
    pub attributes: Vec<String>,
    /// Classes or namespaces that the grammar took for functions; their body is declarations.
    pub containers: Vec<String>,
    /// Logic, wherever they are.
    pub bodies: Vec<String>,
    /// Parents of statements.
    pub statement_lists: Vec<String>,
    /// Data up to their colon.
    pub cases: Vec<String>,
    /// Tokens without statements; `;` and braces stand in for those.
    pub token_soup: Vec<String>,
    /// Enclosed in `<indent>` and `<dedent>`.
    pub indented: Vec<String>,
    /// The same where indentation is optional; the second only around two statements or more.
    pub bracketed: Vec<String>,
    pub bracketed_if_several: Vec<String>,
    /// Declarations, unless they are in data. A file starts in this role.
    pub declarations: Vec<String>,
    /// Logic, unless they are in data.
    pub logic: Vec<String>,
    /// Data, down to the next body or definition.
    pub data: Vec<String>,
}

/// What the parser need not see, and what it must. The lexer still reads all of it.
/// With this table present, the inside of a plain argument list is left out.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Abridging {
    /// Indentation beyond one blank.
    pub indentation: bool,
    /// The inside of a C-style comment that starts a line, up to this text, which could close a string.
    pub comments_up_to: Option<String>,
    /// Plain arguments after `name!`.
    pub macros: bool,
    /// If true, arguments that hold a tuple, which is data.
    pub tuples: bool,
    /// Arguments that hold one of these texts, such as `lambda`.
    pub kept: Vec<String>,
    /// The arguments of calls to these names, such as `offsetof`.
    pub kept_calls: Vec<String>,
    /// What follows a name after one of these operators.
    pub members: Vec<String>,
    /// The same after these keywords, such as `self`.
    pub receivers: Vec<String>,
    /// All but one name of a plain condition after these keywords.
    pub conditions: Vec<String>,
}
