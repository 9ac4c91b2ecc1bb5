//! The kinds of string in a data file: lists of words, and regexes, which are compiled on first use.

use std::sync::OnceLock;

use regex::bytes::Regex;
use regex_syntax::hir::literal::Extractor;
use rustc_hash::FxHashSet;
use serde::Deserialize;

/// A test loads the built-in data files, and `own.rs` checks a user's, so no user can meet this.
pub(in crate::syntax) const CHECKED: &str = "data files are valid";
/// An anchored pattern sees this many bytes, so reading takes linear time whatever a data file says.
const WINDOW: usize = 400;

/// Tokens with blanks between them.
#[derive(Clone, Default, Deserialize)]
#[serde(from = "String")]
pub(in crate::syntax) struct Words(pub FxHashSet<Box<str>>);

impl From<String> for Words {
    fn from(list: String) -> Words {
        Words(list.split_whitespace().map(Box::from).collect())
    }
}

impl Words {
    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }

    pub fn has_in_any_case(&self, word: &str) -> bool {
        self.0.iter().any(|own| own.eq_ignore_ascii_case(word))
    }
}

/// A regex that is searched for.
#[derive(Deserialize)]
#[serde(transparent)]
pub(in crate::syntax) struct Pattern {
    text: String,
    #[serde(skip)]
    compiled: OnceLock<regex::Regex>,
}

impl Pattern {
    pub fn regex(&self) -> &regex::Regex {
        self.compiled.get_or_init(|| regex::Regex::new(&self.text).expect(CHECKED))
    }
}

pub(in crate::syntax) fn finds(pattern: &Option<Pattern>, text: &str) -> bool {
    pattern.as_ref().is_some_and(|pattern| pattern.regex().is_match(text))
}

/// A regex that has to match where it is tried.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub(in crate::syntax) struct Anchored {
    pub text: String,
    #[serde(skip)]
    pub ignores_case: bool,
    #[serde(skip)]
    compiled: OnceLock<Regex>,
}

impl Anchored {
    pub fn new(text: &str) -> Anchored {
        Anchored { text: text.into(), ..Anchored::default() }
    }

    /// `\w` takes in every letter beyond ASCII.
    fn with_flags(&self) -> String {
        let case = if self.ignores_case { "i" } else { "" };
        format!(r"(?mR{case}-u)\A(?:{})", self.text.replace(r"\w", r"[\w\x80-\xff]"))
    }

    pub fn compile(&self) -> Result<Regex, regex::Error> {
        Regex::new(&self.with_flags())
    }

    fn regex(&self) -> &Regex {
        self.compiled.get_or_init(|| self.compile().expect(CHECKED))
    }

    /// The length of its match at the start of a text.
    pub fn length_in(&self, text: &[u8]) -> Option<usize> {
        self.regex().find(&text[..text.len().min(WINDOW)]).map(|found| found.end())
    }

    pub fn starts(&self, text: &[u8]) -> bool {
        self.regex().is_match(&text[..text.len().min(WINDOW)])
    }

    /// A template such as `${1}`, with the groups of its match at the start of a text.
    pub fn expand(&self, template: &str, text: &[u8]) -> Option<String> {
        let mut expanded = Vec::new();
        let groups = self.regex().captures(&text[..text.len().min(WINDOW)])?;
        groups.expand(template.as_bytes(), &mut expanded);
        String::from_utf8(expanded).ok()
    }

    /// Each byte that a match may start with.
    pub fn first_bytes(&self) -> Vec<u8> {
        let parsed =
            regex_syntax::ParserBuilder::new().utf8(false).build().parse(&self.with_flags());
        let mut extractor = Extractor::new();
        extractor.limit_class(256).limit_literal_len(1).limit_total(1 << 16);
        let prefixes = extractor.extract(&parsed.expect(CHECKED));
        let known = prefixes.literals().and_then(|literals| {
            literals.iter().map(|literal| literal.as_bytes().first().copied()).collect()
        });
        known.unwrap_or_else(|| Vec::from_iter(0..=u8::MAX))
    }
}

/// The flag that a key of a table names.
pub(super) fn flag_named<F: bitflags::Flags>(key: &str) -> Result<F, String> {
    F::from_name(&key.to_ascii_uppercase()).ok_or_else(|| format!("unknown list `{key}`"))
}
