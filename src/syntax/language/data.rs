//! The shape of a data file under `grammars/`. docs/reference/own-languages.md explains the keys that
//! need no parser.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Deserialize;
use serde::de::Error as _;
use toml::de::Error;
use toml::{Table, Value};

use super::layout::Layout;
use super::lexicon::{Form, Lexicon};
use super::nodes::Nodes;
use super::structure::{Scopes, Structure};
use super::uses::Uses;
use super::values::{Anchored, Pattern, Words};

/// Enough to tell which files are a language's own. A built-in file has it before its other tables.
#[derive(Deserialize)]
pub(super) struct Head {
    pub name: String,
    /// By default, its name.
    pub language_set: Option<String>,
    pub files: Files,
}

/// All other tables.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Data {
    pub text: Lexicon,
    pub structure: Structure,
    pub scopes: Option<Scopes>,
    pub nodes: Nodes,
    pub uses: Uses,
    pub layout: Layout,
    pub repairs: Repairs,
    pub abridge: Option<Abridging>,
    pub commands: Commands,
    pub markup: Option<Markup>,
}

impl Head {
    pub fn from_layers<'a>(layers: impl Iterator<Item = &'a str>) -> Result<Head, Error> {
        merged(layers)?.try_into()
    }

    /// The part of a built-in file that has it.
    pub fn part_of(layer: &str) -> &str {
        let mut tables = layer.match_indices("\n[").map(|(at, _)| at);
        let is_other = |&at: &usize| {
            !["\n[files]", "\n[add.files]"].iter().any(|it| layer[at..].starts_with(it))
        };
        &layer[..tables.find(is_other).unwrap_or(layer.len())]
    }
}

impl Data {
    pub(super) fn from_layers(layers: &[&str]) -> Result<Data, Error> {
        let mut table = merged(layers.iter().copied())?;
        table.retain(|key, _| !["name", "language_set", "files"].contains(&key));
        let mut data: Data = table.try_into()?;
        data.text.prepare();
        if let Some(markup) = &mut data.markup {
            let firsts = markup.delimiters.iter().flat_map(|form| form.open.first_bytes());
            markup.opening_bytes = firsts.unique().collect();
        }
        data.layout.prepare().map_err(Error::custom)?;
        for pattern in data.structure.patterns().into_iter().flat_map(|(_, pattern)| pattern) {
            pattern.ignores_case = data.text.ignores_case;
        }
        Ok(data)
    }
}

/// Reads data files in order. A key replaces the one before it; under `[add]` it extends it.
fn merged<'a>(layers: impl Iterator<Item = &'a str>) -> Result<Table, Error> {
    let mut merged = Table::new();
    for layer in layers {
        let mut layer: Table = layer.parse()?;
        let additions = layer.remove("add").map(Value::try_into).transpose()?;
        merge(&mut merged, layer, false);
        merge(&mut merged, additions.unwrap_or_default(), true);
    }
    Ok(merged)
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

/// A module of `src/syntax/readers/`, which goes before the grammar. A node kind that the language's
/// lists gain has to be added to a parser's module too.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::syntax) enum OwnReader {
    Oxc,
    Ruff,
    /// The lexer with `[scopes]`, for a text without `needs_grammar` in which they find no error.
    Scopes,
    Shell,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Files {
    pub extensions: Vec<String>,
    /// Other languages use these too, so a file needs the `signature`.
    pub ambiguous_extensions: Vec<String>,
    /// It is read only if `--languages` asks for it.
    pub is_optional: bool,
    /// Whole names, or their ends after a `*`. They go before the extensions.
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
    pub reader: Option<OwnReader>,
    /// A regex for text that the scopes cannot read.
    pub needs_grammar: Option<Pattern>,
    /// Extensions of another language of the family, whose files this one may claim.
    pub shared_extensions: Vec<String>,
    pub signature: Option<Pattern>,
    /// Like `signature`, on the text without its comments and strings.
    pub code_signature: Option<Pattern>,
}

/// Valid code that the grammar would misread.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Repairs {
    pub directives: Option<Directives>,
    /// With this key, a `<<` that no terminator follows is an operator, and a heredoc inside another stays
    /// text. The grammar reads it rightly after these words.
    pub heredocs_unless_after: Option<Vec<String>>,
    /// Two ASCII characters. The parser sees the second wherever the file has the first.
    pub substitute: Option<[char; 2]>,
    /// Regexes. If the parse has errors, what their groups match is blanked for another parse.
    pub after_errors: Vec<Pattern>,
    /// Extensions of the languages whose grammars make that parse, in order. The default is the
    /// language's own.
    pub other_grammars: Vec<String>,
}

/// The preprocessor's words, without their `#`. A conditional is hidden unless it encloses whole
/// statements. If its branches cannot stand one after another, so are all but one.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Directives {
    pub opens: Words,
    pub branches: Words,
    pub closes: Words,
    /// Conditions that never hold.
    pub never: Words,
    /// The keyword of the code that goes on with the statement before it.
    pub goes_on: String,
    /// With this key, other directives are hidden inside a list, and these lose their comments and
    /// trailing blanks.
    pub macros: Option<Words>,
    /// These are then always hidden.
    pub hidden: Words,
}

/// The words that steer a shell script.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Commands {
    /// Each word that opens a block, with the one that closes it. Its head is a condition.
    pub blocks: BTreeMap<String, String>,
    /// Those whose head is a list of words.
    pub before_words: Words,
    /// Those whose head is one word, after which `before_patterns` comes.
    pub before_subject: Words,
    pub before_patterns: Words,
    /// Inside a block, these start statements, and these another condition.
    pub before_statements: Words,
    pub before_condition: Words,
    /// A command follows them.
    pub prefixes: Words,
    pub before_function: Words,
    /// Their arguments may be assignments.
    pub declarers: Words,
    pub imports: Words,
}

/// A dialect of markup. The code in it is read by `[text]`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Markup {
    /// Elements without an end tag.
    pub void: Words,
    /// Elements whose content is text up to their end tag, and attributes that make it so.
    pub raw: Words,
    pub raw_attributes: Words,
    /// The raw ones that are part of a component's markup.
    pub inline: Words,
    /// A script is data, and no code, if its `type` or `lang` holds one of these.
    pub data: Words,
    /// The element that holds a component's markup. Those beside it may be in any language.
    pub root: Option<String>,
    /// What encloses comments and code. Code that has no `close` starts with its opener, and ends where
    /// the brackets in that are closed.
    pub delimiters: Vec<Form>,
    /// For the code that ends a block or goes on with it, and so starts no statement.
    pub block_end: Anchored,
    /// For the names of attributes whose value is code.
    pub code_attributes: Option<Anchored>,
    /// No delimiter counts in a quoted value.
    pub has_plain_values: bool,
    pub has_front_matter: bool,
    /// Those that can start a delimiter.
    #[serde(skip)]
    pub opening_bytes: Vec<u8>,
}

/// What the parser need not see, and what it must. The lexer still reads all of it.
/// With this table present, the inside of a plain argument list is left out.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Abridging {
    /// Indentation beyond one blank.
    pub indentation: bool,
    /// The inside of a C-style comment that starts a line, up to this text, which could close a string.
    pub comments_up_to: Option<String>,
    /// Plain arguments after `name!`.
    pub macros: bool,
    /// Arguments that hold one of these texts, such as `=>`.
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
