//! Runs tree-sitter, with one parser per thread and a limit on its time.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tree_sitter::{ParseOptions, ParseState, Parser};

use super::{Language, Tokens, walk};
use crate::source::Text;

/// Error recovery can take quadratic time. Real code parses some fifty times faster than this.
const TIME_FOR_ANY_FILE: Duration = Duration::from_secs(10);
const TIME_PER_BYTE: Duration = Duration::from_micros(5);

/// The parser passed its time limit.
#[derive(Debug)]
pub(crate) struct TooSlow;

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

pub(crate) fn tokenize(text: &Text, language: &Language) -> Result<Tokens, TooSlow> {
    let source = text.as_str().as_bytes();
    let deadline = Instant::now() + TIME_FOR_ANY_FILE + TIME_PER_BYTE * source.len() as u32;
    let mut watch = |_: &ParseState| {
        if Instant::now() > deadline { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.set_language(&language.parser.into()).expect("grammars match the library's ABI");
        let options = ParseOptions::new().progress_callback(&mut watch);
        let mut read = |offset: usize, _| source.get(offset..).unwrap_or_default();
        parser.parse_with_options(&mut read, None, Some(options))
    });
    Ok(walk::tokens_of(&tree.ok_or(TooSlow)?, text, language))
}
