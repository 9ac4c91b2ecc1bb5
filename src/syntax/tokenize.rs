//! From a file's code to its tokens: repair, abridge, parse, walk, and take the layout out.

use std::sync::Arc;

use super::abridge::Abridged;
use super::builder::{Builder, Collected};
use super::parse::{ParseFailure, parse};
use super::places::PlaceWriter;
use super::repair::Repaired;
use super::walk::{self, Walked};
use super::{Code, Edition, Language, Text, Tokens, layout};

const MOST_PARSES: usize = 4;

/// `code` comes from `text`. Oxc recurses and its work has no limit, so only a process that may crash
/// should try it.
pub(crate) fn tokenize(
    text: &Text,
    code: &Code,
    edition: Edition,
    tries_oxc: bool,
) -> Result<Tokens, ParseFailure> {
    let reader = Reader { code, edition, abridges: true };
    match (tries_oxc && edition == Edition::Current).then(|| reader.oxc_walk()).flatten() {
        Some(walked) => Ok(reader.store(walked.found, text)),
        None => reader.tokens(text),
    }
}

pub(super) struct Reader<'a> {
    pub code: &'a Code<'a>,
    pub edition: Edition,
    pub abridges: bool,
}

impl Reader<'_> {
    pub fn tokens(&self, text: &Text) -> Result<Tokens, ParseFailure> {
        Ok(self.store(self.best_walk()?.found, text))
    }

    /// `None` unless it is JavaScript or TypeScript without errors.
    #[cfg(feature = "oxc")]
    pub fn oxc_walk(&self) -> Option<Walked> {
        let Code { language, text, .. } = self.code;
        let tree = super::oxc::parse(text, language)?;
        let builder = Builder::new(text, &[], language, self.edition);
        Some(walk::tokens_of(tree.root(), &Abridged::whole(text), builder, language))
    }

    #[cfg(not(feature = "oxc"))]
    pub fn oxc_walk(&self) -> Option<Walked> {
        None
    }

    /// After errors, tries the language's repairs and other grammars, and keeps what has fewest.
    pub fn best_walk(&self) -> Result<Walked, ParseFailure> {
        let (Code { language, text, .. }, repairs) =
            (self.code, &self.code.language.grammar.repairs);
        if self.edition == Edition::First {
            return self.walk(&Repaired::untouched(text), language);
        }
        let repaired = Repaired::of(text, repairs);
        let mut best = self.walk(&repaired, language)?;
        if best.error_bytes == 0 {
            return Ok(best);
        }
        let again = repaired.after_errors(repairs);
        let others = repairs
            .other_grammars
            .iter()
            .filter_map(|extension| Language::for_extension(extension));
        let own =
            again.is_some().then_some(*language).filter(|_| repairs.other_grammars.is_empty());
        for grammar in own.into_iter().chain(others) {
            if best.error_bytes > 0
                && let Ok(walked) = self.walk(again.as_ref().unwrap_or(&repaired), grammar)
                && walked.error_bytes < best.error_bytes
            {
                best = walked;
            }
        }
        Ok(best)
    }

    fn walk(&self, repaired: &Repaired, grammar: &Language) -> Result<Walked, ParseFailure> {
        let mut source = match self.abridges {
            true => Abridged::of(repaired.text(), grammar),
            false => Abridged::whole(repaired.text()),
        };
        let mut parses_left = MOST_PARSES;
        loop {
            let tree = parse(&source.bytes, grammar)?;
            let builder =
                Builder::new(&self.code.text, &repaired.hidden, self.code.language, self.edition);
            let mut walked = walk::tokens_of(tree.root_node(), &source, builder, grammar);
            parses_left -= 1;
            if walked.false_comments.is_empty() || parses_left == 0 {
                // A token that the parser had to make up takes no bytes.
                walked.error_bytes += usize::from(tree.root_node().has_error());
                return Ok(walked);
            }
            // C's grammar takes `#define OPEN "/*"` to open a comment, and so misses the code after it.
            walked.false_comments.into_iter().for_each(|start| source.bytes[start] = b' ');
        }
    }

    fn store(&self, mut found: Collected, text: &Text) -> Tokens {
        if self.edition == Edition::Current {
            layout::normalise(&mut found.tokens, &mut found.spellings, self.code);
        }
        let Collected { tokens, mut spellings, silencers, open_suppression } = found;
        let mut writer = PlaceWriter::new(text);
        tokens.iter().for_each(|token| {
            writer.push(self.code.place(token.start as usize..token.end as usize))
        });
        let (places, lines) = writer.finish();
        let line_ends: Vec<usize> = match silencers.is_empty() && open_suppression.is_none() {
            true => Vec::new(),
            false => memchr::memchr_iter(b'\n', text.as_str().as_bytes()).collect(),
        };
        let line_of = |byte: usize| {
            let byte = self.code.place(byte..byte + 1).start;
            1 + line_ends.partition_point(|&end| end < byte) as u32
        };
        let respelt = tokens.iter().zip(0..).filter(|(token, _)| token.written != token.symbol);
        spellings.shrink_to_fit();
        Tokens {
            symbols: tokens.iter().map(|token| token.symbol).collect(),
            marks: tokens.iter().map(|token| token.marks).collect(),
            respelt: respelt.map(|(token, index)| (index, token.written.id())).collect(),
            spellings,
            places: Arc::new(places),
            about: super::About {
                lines,
                silenced_lines: silencers
                    .iter()
                    .map(|&(byte, is_alone)| line_of(byte) + u32::from(is_alone))
                    .collect(),
                open_suppression: open_suppression.map(line_of),
                checksum: text.checksum(),
            },
        }
    }
}
