//! Checks a user's data file, so that each mistake is an error with its line and none shows later.

use std::ops::Range;

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::data::{Data, Files};
use super::lexicon::Lexicon;
use super::registry::COMMON;
use super::structure::Structure;
use super::values::Anchored;

type Mistake = (Option<Range<usize>>, String);

/// Keys that are not for users.
const BUILT_IN_KEYS: &str = "containers shared_extensions code_signature parser_hazard has_no_scanner \
    reader is_optional tree_omits_comments fragment_prefix directive shebangs indents_after";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Described {
    name: Spanned<String>,
    #[serde(rename = "language_set")]
    _set: Option<String>,
    files: Spanned<Files>,
    text: Option<Spanned<Lexicon>>,
    #[serde(rename = "structure")]
    _structure: Option<Structure>,
    uses: Option<Spanned<toml::Table>>,
}

/// `is_taken` tells whether a built-in language has a name.
pub(super) fn check(text: &str, is_taken: impl Fn(&str) -> bool) -> Result<(), String> {
    mistakes_in(text, is_taken).map_err(|(span, problem)| {
        let line = 1 + text
            .bytes()
            .take(span.map_or(0, |span| span.start))
            .filter(|&byte| byte == b'\n')
            .count();
        format!("line {line}: {}", problem.trim())
    })
}

fn mistakes_in(text: &str, is_taken: impl Fn(&str) -> bool) -> Result<(), Mistake> {
    let explain = |error: toml::de::Error| (error.span(), error.message().into());
    let Described { name, files, text: lexicon, uses, .. } =
        toml::from_str(text).map_err(explain)?;
    let (own, is_plain) = (name.get_ref(), |sign: char| {
        sign.is_ascii_lowercase() || sign.is_ascii_digit() || "-_+#".contains(sign)
    });
    if own.is_empty() || own == "all" || !own.chars().all(is_plain) || is_taken(own) {
        return Err((
            Some(name.span()),
            "`name` has to be one word in lower case that no built-in language has".into(),
        ));
    }
    let Files { extensions, ambiguous_extensions, names, signature, .. } = files.get_ref();
    if extensions.len() + ambiguous_extensions.len() + names.len() == 0 {
        return Err((Some(files.span()), "give the language some `extensions` or `names`".into()));
    } else if !ambiguous_extensions.is_empty() && signature.is_none() {
        return Err((Some(files.span()), "`ambiguous_extensions` need a `signature`".into()));
    }
    for (key, value) in DeTable::parse(text).map_err(explain)?.get_ref() {
        check_value(key, value)?;
    }
    let lacks_opener = |it: &Lexicon| it.forms.iter().any(|form| form.open.text.is_empty());
    if let Some(lexicon) = lexicon.filter(|lexicon| lacks_opener(lexicon.get_ref())) {
        return Err((Some(lexicon.span()), "each form needs an `open`".into()));
    }
    let merged = Data::from_layers(&[COMMON, text]);
    merged.map(drop).map_err(|error| (uses.map(|uses| uses.span()), error.message().into()))
}

fn check_value(
    key: &Spanned<std::borrow::Cow<str>>,
    value: &Spanned<DeValue>,
) -> Result<(), Mistake> {
    let name = &**key.get_ref();
    if BUILT_IN_KEYS.split(' ').any(|key| key == name) {
        return Err((Some(key.span()), format!("`{name}` is only for built-in languages")));
    }
    let text = match value.get_ref() {
        DeValue::Table(table) => {
            return table.iter().try_for_each(|(key, value)| check_value(key, value));
        }
        DeValue::Array(items) => return items.iter().try_for_each(|item| check_value(key, item)),
        DeValue::String(text) => &**text,
        _ => return Ok(()),
    };
    let is_line_pattern = Structure::default().patterns().iter().any(|(key, _)| *key == name);
    let problem = match name {
        "signature" | "generated_markers" => {
            regex::Regex::new(text).err().map(|error| error.to_string())
        }
        "tests" | "generated" => globset::Glob::new(text).err().map(|error| error.to_string()),
        "operators" => {
            text.split_whitespace().find(|operator| operator.len() < 2).map(|operator| {
                format!("`{operator}` need not be listed, as every single sign is an operator")
            })
        }
        "extensions" if text.starts_with('.') => Some("write an extension without its dot".into()),
        "escape" | "quotes" | "sigils" | "digit_separator" if !text.is_ascii() => {
            Some(format!("`{name}` has to be ASCII"))
        }
        "line_comments" | "block_comments" | "long_quotes" | "close" | "interpolation" | "open"
            if text.is_empty() =>
        {
            Some(format!("`{name}` cannot be empty"))
        }
        _ if is_line_pattern || name == "open" || name == "unless" => {
            let mut pattern = Anchored::new(text);
            pattern.ignores_case = true;
            pattern.compile().err().map(|error| error.to_string())
        }
        _ => None,
    };
    problem.map_or(Ok(()), |problem| Err((Some(value.span()), problem)))
}
