//! The kinds of comment and string that a data file describes, compiled.

use regex::bytes::Regex;

use super::compile;
use crate::syntax::grammar::Lexicon;
use crate::syntax::lexer::Lexeme;
use crate::syntax::plain_tables::{Form, Kind};

impl Kind {
    pub(super) fn lexeme(self) -> Lexeme {
        match self {
            Kind::String => Lexeme::String,
            Kind::Comment => Lexeme::Comment,
            Kind::Name => Lexeme::Word,
            Kind::Number => Lexeme::Number,
            Kind::Operator => Lexeme::Operator,
        }
    }
}

pub(super) struct Forms {
    /// Most tokens are none of the forms, which one search tells.
    pub any: Regex,
    pub each: Vec<(Regex, Form)>,
}

impl Forms {
    /// The `forms`, and then those that the simpler keys stand for.
    pub fn of(lexicon: &Lexicon) -> Forms {
        let form = |kind, open: &str, close: &str| Form {
            kind,
            open: open.bytes().map(|byte| format!(r"\x{byte:02x}")).collect(),
            close: Some(close.into()),
            ..Form::default()
        };
        let blocks = lexicon.block_comments.iter().map(|(open, close)| Form {
            nests: lexicon.comments_nest,
            ..form(Kind::Comment, open, close)
        });
        let lines = lexicon.line_comments.iter().map(|open| form(Kind::Comment, open, "\n"));
        let quoted = |quote: &str, one_line| Form {
            escape: (!lexicon.quotes_double).then_some('\\'),
            doubles: lexicon.quotes_double,
            one_line,
            ..form(Kind::String, quote, quote)
        };
        let long = lexicon.long_quotes.iter().map(|quote| quoted(quote, false));
        let short = lexicon.quotes.chars().map(|quote| quoted(&quote.to_string(), true));
        let all = Vec::from_iter(
            lexicon.forms.iter().cloned().chain(blocks).chain(lines).chain(long).chain(short),
        );
        let any = Vec::from_iter(all.iter().map(|form| format!("(?:{})", form.open))).join("|");
        let each = all.into_iter().map(|form| (compile(&form.open, lexicon.ignores_case), form));
        Forms { any: compile(&any, lexicon.ignores_case), each: each.collect() }
    }
}
