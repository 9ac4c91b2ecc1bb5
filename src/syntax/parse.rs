//! Runs tree-sitter, with one parser per thread and a limit on its work.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::Language;

/// Work is counted in the parser's steps, so that a report never depends on the machine's load.
/// Error recovery and scanners that look ahead can both take quadratic time.
const STEPS_FOR_ANY_FILE: u64 = 2_000_000;
/// A file that was too much is read in pieces, and there may be thousands of those.
const STEPS_FOR_ANY_PIECE: u64 = 20_000;
const STEPS_PER_BYTE: u64 = 10;
/// tree-sitter reports after this many steps.
const STEPS_PER_REPORT: u64 = 100;
/// The text is handed over in chunks, so that reading it again and again counts too.
const CHUNK: usize = 512;
const STEPS_PER_CHUNK: u64 = 20;

/// The parser passed its limit on work, or was not run as it would have crashed.
#[derive(Debug)]
pub(crate) struct GaveUp;

/// Grows whenever a parser of this process gets on.
pub(crate) static ACTIVITY: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

pub(super) fn parse(source: &[u8], language: &Language, is_piece: bool) -> Result<Tree, GaveUp> {
    let least = if is_piece { STEPS_FOR_ANY_PIECE } else { STEPS_FOR_ANY_FILE };
    let (steps, limit) = (Cell::new(0), least + STEPS_PER_BYTE * source.len() as u64);
    let spend = |more: u64| {
        steps.set(steps.get() + more);
        steps.get() <= limit
    };
    let mut watch = |_: &ParseState| {
        if spend(STEPS_PER_REPORT) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    // Past the limit the text seems to end, which stops a scanner that is far ahead.
    let mut read = |offset: usize, _| {
        ACTIVITY.fetch_add(1, Relaxed);
        let rest = source.get(offset..).filter(|_| spend(STEPS_PER_CHUNK)).unwrap_or_default();
        &rest[..rest.len().min(CHUNK)]
    };
    let tree = PARSER.with_borrow_mut(|parser| {
        parser.set_language(&language.parser()).expect("grammars match the library's ABI");
        parser.parse_with_options(
            &mut read,
            None,
            Some(ParseOptions::new().progress_callback(&mut watch)),
        )
    });
    tree.filter(|_| steps.get() <= limit).ok_or(GaveUp)
}
