//! Runs tree-sitter, with one parser per thread and a limit on its time.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::Text;
use super::abridge::Abridged;
use super::{Language, Tokens, walk};

/// Error recovery can take quadratic time. Real code parses some thirty times faster than this.
const TIME_FOR_ANY_FILE: Duration = Duration::from_secs(10);
const TIME_PER_BYTE: Duration = Duration::from_micros(5);
const MOST_PARSES: usize = 4;

/// Why a text has no tokens.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ParseFailure {
    #[error("parsing passed its limit of 10 s plus 5 s a megabyte")]
    TooSlow,
    #[error("its heredocs or nested strings would overflow the parser")]
    Overflow,
}

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

pub(crate) fn tokenize(text: &Text, language: &Language) -> Result<Tokens, ParseFailure> {
    tokenize_as(Abridged::of(text.as_str(), language), text, language)
}

fn tokenize_as(
    mut abridged: Abridged,
    text: &Text,
    language: &Language,
) -> Result<Tokens, ParseFailure> {
    if language.endangers_parser(text.as_str()) {
        return Err(ParseFailure::Overflow);
    }
    let deadline = Instant::now() + TIME_FOR_ANY_FILE + TIME_PER_BYTE * text.as_str().len() as u32;
    let mut parses_left = MOST_PARSES;
    loop {
        let tree = parse(&abridged.bytes, language, deadline).ok_or(ParseFailure::TooSlow)?;
        let (tokens, false_comments) = walk::tokens_of(&tree, &abridged, text, language);
        parses_left -= 1;
        if false_comments.is_empty() || parses_left == 0 {
            return Ok(tokens);
        }
        // C's grammar takes `#define OPEN "/*"` to open a comment, and so misses the code after it.
        false_comments.into_iter().for_each(|start| abridged.bytes[start] = b' ');
    }
}

fn parse(source: &[u8], language: &Language, deadline: Instant) -> Option<Tree> {
    let mut watch = |_: &ParseState| {
        if Instant::now() > deadline { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    PARSER.with_borrow_mut(|parser| {
        parser.set_language(&language.parser.into()).expect("grammars match the library's ABI");
        let options = ParseOptions::new().progress_callback(&mut watch);
        let mut read = |offset: usize, _| source.get(offset..).unwrap_or_default();
        parser.parse_with_options(&mut read, None, Some(options))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Real code, and awkward code in every language.
    #[test]
    fn abridging_changes_no_token_and_no_place() {
        let (mut compared, mut spared) = (0, 0);
        let folders = ["tests/languages", "fixtures", "src/syntax"].map(walkdir::WalkDir::new);
        for file in folders.into_iter().flatten().flatten() {
            let extension = file.path().extension().unwrap_or_default().to_string_lossy();
            let Some(language) = Language::for_extension(&extension) else { continue };
            let text = Text::read(file.path()).unwrap();
            let abridged = Abridged::of(text.as_str(), language);
            spared += text.as_str().len() - abridged.bytes.len();
            let [whole, abridged] = [Abridged::whole(text.as_str()), abridged]
                .map(|source| tokenize_as(source, &text, language).unwrap());
            assert_eq!(whole.symbols, abridged.symbols, "{}", file.path().display());
            assert_eq!((whole.spellings, whole.places), (abridged.spellings, abridged.places));
            compared += 1;
        }
        assert!(compared > 2 && spared > 1000);
    }
}
