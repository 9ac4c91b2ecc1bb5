//! Reads a stretch of code with the best reader that may run: repair, abridge, parse and walk.

use std::borrow::Cow;
use std::ops::Range;

use super::abridged::Abridged;
use super::builder::{Builder, Collected};
use super::grammar::Skimmer;
use super::parse::{GaveUp, parse};
use super::repair::Repaired;
use super::spans::Tree;
use super::walk::{self, Walked};
use super::{BlindSpot, Code, Language, go, plain, python, shell, unparsed};

const MOST_PARSES: usize = 4;
/// A line that looks like a definition is none if it starts with one of these.
const NOT_DEFINITIONS: [&str; 9] =
    ["catch", "else", "for", "foreach", "if", "new", "return", "switch", "while"];

/// Which parsers a process can afford to run.
#[derive(Clone, Copy, PartialEq, Eq, bitcode::Encode, bitcode::Decode)]
pub(crate) enum ParserChoice {
    /// They have crashed on this text.
    None,
    /// None, and a text that its language's skimmer declines is not read at all.
    Skimmer,
    /// Tree-sitter, unless the text is known to abort it.
    Safe,
    TreeSitter,
    /// Oxc too, which recurses and has no limit on its work.
    All,
}

pub(super) struct Reader<'a> {
    pub code: &'a Code<'a>,
    pub as_written: bool,
    pub parsers: ParserChoice,
    pub abridges: bool,
}

impl Reader<'_> {
    /// The bytes of each line among `bytes` that looks like the start of a definition.
    pub fn likely_definitions(&self, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (text, pattern) = (
            &self.code.text[bytes.clone()],
            &self.code.language.grammar().repairs.definition_start,
        );
        let lines = pattern.iter().flat_map(|pattern| pattern.regex().find_iter(text));
        let is_definition = |line: &regex::Match| {
            let first_word = line.as_str().trim_start().split([' ', '(']).next();
            !first_word.is_some_and(|word| NOT_DEFINITIONS.contains(&word))
        };
        lines
            .filter(is_definition)
            .map(move |line| bytes.start + line.start()..bytes.start + line.end())
    }

    /// Reads some bytes of the code as if they were a file. A small piece may take less work.
    pub fn parse(&self, bytes: Range<usize>, is_piece: bool) -> Result<Walked, GaveUp> {
        let prefix = if bytes.start > 0 { self.code.language.fragment_prefix() } else { "" };
        let text = &self.code.text[bytes.clone()];
        let text = if prefix.is_empty() { Cow::from(text) } else { [prefix, text].concat().into() };
        let mut walked = self.best_walk(&text, is_piece)?;
        if bytes.start > 0 {
            walked.found.place_at(bytes.start, prefix.len());
            let bounds =
                walked.errors.iter_mut().flat_map(|error| [&mut error.start, &mut error.end]);
            bounds.for_each(|byte| *byte = bytes.start + byte.saturating_sub(prefix.len()));
        }
        Ok(walked)
    }

    /// The same without a parser.
    pub fn lex(&self, bytes: Range<usize>) -> Collected {
        let (text, language) = (&self.code.text[bytes.clone()], self.code.language);
        let heads = self
            .likely_definitions(bytes.clone())
            .map(|head| head.start - bytes.start..head.end - bytes.start);
        let mut found = unparsed::tokens_of(text, language, heads, self.builder(text, &[]));
        found.place_at(bytes.start, 0);
        found.blind_spots.push((BlindSpot::Unparsed, bytes.start));
        found
    }

    fn builder<'a>(&self, text: &'a str, hidden: &'a [Range<usize>]) -> Builder<'a> {
        Builder::new(text, hidden, self.code.language)
    }

    /// `None` unless it is JavaScript or TypeScript without errors.
    #[cfg(feature = "oxc")]
    pub fn oxc_walk(&self, text: &str) -> Option<Walked> {
        super::oxc::parse(text, self.code.language).map(|tree| self.walk_spans(text, &tree))
    }

    #[cfg(not(feature = "oxc"))]
    pub fn oxc_walk(&self, _: &str) -> Option<Walked> {
        None
    }

    fn walk_spans(&self, text: &str, tree: &Tree) -> Walked {
        let (source, builder) = (Abridged::whole(text), self.builder(text, &[]));
        walk::tokens_of(tree.root(), &source, builder, self.code.language)
    }

    /// Reads some bytes of the code without a parser, if that gives what the parser would.
    pub fn skim(&self, bytes: Range<usize>) -> Option<Collected> {
        let (text, language) = (&self.code.text[bytes.clone()], self.code.language);
        let tree = match language.grammar().files.skimmer? {
            Skimmer::Go => go::skim(text, language)?,
            Skimmer::Python => python::skim(text, language)?,
        };
        let mut found = self.walk_spans(text, &tree).found;
        found.place_at(bytes.start, 0);
        Some(found)
    }

    /// After errors, tries the language's repairs and other grammars, and keeps what has fewest.
    fn best_walk(&self, text: &str, is_piece: bool) -> Result<Walked, GaveUp> {
        let (language, repairs) = (self.code.language, &self.code.language.grammar().repairs);
        if !language.has_parser() {
            return Ok(Walked::new(
                plain::tokens_of(text, language, self.builder(text, &[])),
                Vec::new(),
            ));
        } else if language.grammar().files.has_shell_syntax && !self.as_written {
            return Ok(shell::tokens_of(text, self.builder(text, &[])));
        } else if self.parsers == ParserChoice::None
            || (self.parsers == ParserChoice::Safe && language.endangers_parser(text))
        {
            return Err(GaveUp);
        } else if self.as_written {
            return self.walk(text, &Repaired::untouched(text), language, is_piece);
        } else if let Some(walked) =
            (self.parsers == ParserChoice::All).then(|| self.oxc_walk(text)).flatten()
        {
            return Ok(walked);
        }
        let repaired = Repaired::of(text, repairs);
        let mut best = self.walk(text, &repaired, language, is_piece)?;
        if best.errors.is_empty() {
            return Ok(best);
        }
        let again = repaired.after_errors(repairs);
        let others = repairs
            .other_grammars
            .iter()
            .filter_map(|extension| Language::for_extension(extension));
        let own = again.is_some().then_some(language).filter(|_| repairs.other_grammars.is_empty());
        for grammar in own.into_iter().chain(others) {
            if !best.errors.is_empty()
                && let Ok(walked) =
                    self.walk(text, again.as_ref().unwrap_or(&repaired), grammar, is_piece)
                && walked.error_bytes() < best.error_bytes()
            {
                best = walked;
            }
        }
        Ok(best)
    }

    fn walk(
        &self,
        text: &str,
        repaired: &Repaired,
        grammar: &Language,
        is_piece: bool,
    ) -> Result<Walked, GaveUp> {
        let mut source = match self.abridges {
            true => Abridged::of(repaired.text(), grammar),
            false => Abridged::whole(repaired.text()),
        };
        let mut zeros_end = 0;
        // A grammar takes a zero byte for the end of a comment or a string.
        while let Some(at) = memchr::memchr(0, &source.bytes[zeros_end..]) {
            zeros_end += at;
            source.bytes[zeros_end] = b' ';
        }
        let mut parses_left = MOST_PARSES;
        loop {
            let tree = parse(&source.bytes, grammar, is_piece)?;
            let builder = self.builder(text, &repaired.hidden);
            let walked = walk::tokens_of(tree.root_node(), &source, builder, grammar);
            parses_left -= 1;
            if walked.false_comments.is_empty() || parses_left == 0 {
                return Ok(walked);
            }
            // C's grammar takes `#define OPEN "/*"` to open a comment, and so misses the code after it.
            walked.false_comments.into_iter().for_each(|start| source.bytes[start] = b' ');
        }
    }
}
