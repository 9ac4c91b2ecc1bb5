//! Turns a file's bytes into a record.

use std::sync::Arc;

use encoding_rs::Encoding;

use super::record::Record;
use crate::source::{SkipReason, why_generated};
use crate::syntax::{
    Code, Language, ParserChoice, Text, Tokens, named_encoding, tokenize, tokenize_as_written,
};
use crate::{Error, Selection};

/// Why a file has no record, and the details.
pub(crate) type Failure = (SkipReason, Option<String>);

pub(super) type Outcome = Result<Record, Failure>;

/// How the files of a run are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    /// Each file is all code of the language that it is given, and keeps its layout.
    pub as_written: bool,
    pub encoding: Option<&'static Encoding>,
}

impl Reading {
    pub fn of(selection: &Selection) -> Result<Reading, Error> {
        let encoding = selection.encoding.as_deref().map(named_encoding).transpose()?;
        Ok(Reading { as_written: false, encoding })
    }

    /// `None` for binary content.
    pub fn decode(self, bytes: Vec<u8>) -> Option<Text> {
        Text::decode_or(bytes, self.encoding)
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} {}", self.as_written, self.encoding.map_or("", Encoding::name))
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
    pub(super) fn examine(self, parsers: ParserChoice) -> Result<Record, Failure> {
        let Request { bytes, language, extension, reading, may_be_generated } = self;
        let size = bytes.len() as u64;
        let Some(text) = reading.decode(bytes) else {
            return Ok(Record { size, language, flaw: Some(SkipReason::Binary), tokens: None });
        };
        let code = match reading.as_written {
            true => Ok(Code::whole(text.as_str(), language)),
            false => Code::of(text.as_str(), language, &extension),
        };
        let tokenize = if reading.as_written { tokenize_as_written } else { tokenize };
        let code = code.map_err(|why| (SkipReason::NoCode, Some(why)))?;
        let (language, flaw) =
            (code.language, why_generated(&code.without_markup(), code.language));
        let tokens = (flaw.is_none() || !may_be_generated).then(|| tokenize(&text, &code, parsers));
        let is_text = tokens.as_ref().is_some_and(Tokens::is_mostly_text);
        let flaw = flaw.or(is_text.then_some(SkipReason::MostlyText));
        Ok(Record { size, language, flaw, tokens: tokens.map(Arc::new) })
    }
}
