//! The `[text]` table of a data file. docs/reference/own-languages.md explains the keys without a comment.

use itertools::Itertools;
use serde::Deserialize;

use super::values::{Anchored, Pattern, Words};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::syntax) enum Lexeme {
    /// A keyword or a name.
    #[serde(rename = "name")]
    Word,
    Operator,
    Number,
    #[default]
    String,
    Comment,
    /// Text between tags: a string in which blanks are layout.
    #[serde(skip)]
    Markup,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Lexicon {
    pub keywords: Words,
    operators: Words,
    /// Signs that end a value, as a name does. A keyword here does so for what touches it.
    pub values: Words,
    /// Starts a keyword that may hold blanks, as in `# define`.
    pub directive: Option<char>,
    pub sigils: String,
    /// Starts a name that stands for any token, as in a Rust macro.
    pub wildcard_sigil: Option<char>,
    word_characters: String,
    pub line_comments: Vec<String>,
    block_comments: Vec<(String, String)>,
    comments_nest: bool,
    /// Look for comments in parsed text too.
    pub tree_omits_comments: bool,
    quotes: String,
    long_quotes: Vec<String>,
    /// In a string with one of these openers, the groups of that regex are code.
    pub code_follows: Words,
    pub code_in_strings: Option<Pattern>,
    /// What may stand before a quote.
    string_prefixes: Vec<String>,
    quotes_double: bool,
    pub digit_separator: Option<char>,
    /// Digits after a dot are a field, as in `pair.0`, and start no fraction.
    pub has_numbered_fields: bool,
    /// What a fragment needs before it to be code, such as `<?php `.
    pub fragment_prefix: String,
    pub ignores_case: bool,
    /// `prepare` adds those that the simpler keys stand for.
    pub forms: Vec<Form>,
    #[serde(skip)]
    by_byte: Vec<Byte>,
}

/// What a byte can start, so that most tokens try no form and no regex.
#[derive(Clone, Default)]
pub(in crate::syntax) struct Byte {
    pub is_in_word: bool,
    /// Longest first.
    pub operators: Vec<Box<[u8]>>,
    /// Indices of `Lexicon::forms`, in order.
    pub forms: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(in crate::syntax) struct Form {
    pub kind: Lexeme,
    pub open: Anchored,
    /// The text of `open` is the opener itself, and no regex.
    #[serde(skip)]
    is_literal: bool,
    pub unless: Option<Anchored>,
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
    pub at: Position,
    pub after: Option<Words>,
    pub unless_after: Words,
}

/// Where a form can open.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::syntax) enum Position {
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

impl Form {
    fn between(kind: Lexeme, open: &str, close: &str) -> Form {
        let (open, close) = (Anchored::new(open), Some(close.into()));
        Form { kind, open, is_literal: true, close, ..Form::default() }
    }

    /// The length of its opener, if that starts a text.
    pub fn opener_in(&self, text: &[u8]) -> Option<usize> {
        if !self.is_literal {
            let is_excepted = || self.unless.as_ref().is_some_and(|it| it.starts(text));
            return self.open.length_in(text).filter(|&length| length > 0 && !is_excepted());
        }
        let opener = self.open.text.as_bytes();
        let own = text.get(..opener.len())?;
        let is_same = own == opener || (self.open.ignores_case && own.eq_ignore_ascii_case(opener));
        is_same.then_some(opener.len())
    }

    /// Whether a stray closer would be taken for an opener.
    pub fn is_quoted(&self) -> bool {
        self.close.as_ref().is_some_and(|close| close.starts_with(['"', '\'', '`']))
    }

    fn first_bytes(&self) -> Vec<u8> {
        match self.open.text.bytes().next().filter(|_| self.is_literal) {
            Some(first) => vec![first.to_ascii_lowercase(), first.to_ascii_uppercase()],
            None => self.open.first_bytes(),
        }
    }
}

impl Lexicon {
    pub(super) fn prepare(&mut self) {
        self.forms.extend(self.simple_forms());
        self.by_byte = vec![Byte::default(); 256];
        for (byte, character) in self.by_byte.iter_mut().zip('\0'..) {
            byte.is_in_word = !character.is_ascii()
                || character.is_ascii_alphanumeric()
                || character == '_'
                || self.word_characters.contains(character);
        }
        for operator in self.operators.0.iter().sorted_by_key(|operator| operator.len()).rev() {
            let operator = operator.as_bytes();
            self.by_byte[usize::from(operator[0])].operators.push(operator.into());
        }
        for (index, form) in self.forms.iter_mut().enumerate() {
            form.open.ignores_case = self.ignores_case;
            for first in form.first_bytes().into_iter().unique() {
                self.by_byte[usize::from(first)].forms.push(index);
            }
        }
    }

    fn simple_forms(&self) -> Vec<Form> {
        let blocks = self.block_comments.iter().map(|(open, close)| Form {
            nests: self.comments_nest,
            ..Form::between(Lexeme::Comment, open, close)
        });
        let lines = self.line_comments.iter().map(|it| Form::between(Lexeme::Comment, it, "\n"));
        let long = self.long_quotes.iter().map(|quote| (quote.clone(), false));
        let short = self.quotes.chars().map(|quote| (quote.to_string(), true));
        let prefixes = self.string_prefixes.iter().map(String::as_str).chain([""]);
        let strings = long.chain(short).cartesian_product(prefixes);
        let strings = strings.map(|((quote, one_line), prefix)| Form {
            escape: (!self.quotes_double).then_some('\\'),
            doubles: self.quotes_double,
            one_line,
            ..Form::between(Lexeme::String, &[prefix, &quote].concat(), &quote)
        });
        blocks.chain(lines).chain(strings).collect()
    }

    #[inline]
    pub fn byte(&self, byte: u8) -> &Byte {
        &self.by_byte[usize::from(byte)]
    }

    #[inline]
    pub fn in_word(&self, byte: u8) -> bool {
        self.byte(byte).is_in_word
    }

    /// The length of the longest operator of several signs that starts a text.
    #[inline]
    pub fn operator_in(&self, text: &[u8]) -> Option<usize> {
        let fits = |it: &&[u8]| text.get(1) == it.get(1) && text.starts_with(it);
        self.byte(*text.first()?).operators.iter().map(|it| &**it).find(fits).map(<[u8]>::len)
    }
}
