//! Turns a file's bytes into a record.

use std::sync::Arc;

use encoding_rs::Encoding;

use super::record::Record;
use crate::source::{SkipReason, why_generated};
use crate::syntax::{Code, Edition, Language, ParserChoice, Text, named_encoding, tokenize};
use crate::{Error, Selection};

/// Why a file has no record, and the details.
pub(crate) type Failure = (SkipReason, Option<String>);

pub(super) type Outcome = Result<Record, Failure>;

/// How the files of a run are read.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub edition: Edition,
    pub encoding: Option<&'static Encoding>,
}

impl Reading {
    pub fn of(selection: &Selection) -> Result<Reading, Error> {
        let encoding = selection.encoding.as_deref().map(named_encoding).transpose()?;
        Ok(Reading { edition: Edition::Current, encoding })
    }

    /// `None` for binary content.
    pub fn decode(self, bytes: Vec<u8>, language: &Language) -> Option<Text> {
        match self.edition {
            Edition::First => Text::decode(bytes),
            _ => Text::decode_source(bytes, language, self.encoding),
        }
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{:?} {}", self.edition, self.encoding.map_or("", Encoding::name))
    }
}

/// All that a record depends on.
#[derive(Clone)]
pub(crate) struct Request {
    pub bytes: Vec<u8>,
    pub language: &'static Language,
    /// It may make the language another one.
    pub extension: String,
    pub reading: Reading,
    /// Whether a generated file need not be parsed.
    pub may_be_generated: bool,
}

impl Request {
    /// `None` if it takes a parser.
    pub(super) fn skim(&self) -> Option<Record> {
        let may_skim = self.language.has_skimmer() && self.reading.edition == Edition::Current;
        may_skim.then(|| self.clone().examine(ParserChoice::Skimmer).ok())?
    }

    pub(super) fn examine(self, parsers: ParserChoice) -> Result<Record, Failure> {
        let Request { bytes, language, extension, reading, may_be_generated } = self;
        let size = bytes.len() as u64;
        let Some(text) = reading.decode(bytes, language) else {
            return Ok(Record { size, language, flaw: Some(SkipReason::Binary), tokens: None });
        };
        let code = Code::of(text.as_str(), language, &extension, reading.edition);
        let code = code.map_err(|why| (SkipReason::NoCode, Some(why)))?;
        let (language, flaw) = (code.language, why_generated(&code.text, code.language));
        let parse = || {
            tokenize(&text, &code, reading.edition, parsers).ok_or((SkipReason::ParserLimit, None))
        };
        let tokens = (flaw.is_none() || !may_be_generated).then(parse).transpose()?;
        Ok(Record { size, language, flaw, tokens: tokens.map(Arc::new) })
    }
}
