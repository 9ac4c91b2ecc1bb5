//! Reads a text with tree-sitter: repair, abridge, parse and walk.

mod abridge;
mod repair;

use std::cell::{Cell, RefCell};
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::{ParserChoice, Reader, walk};
use crate::syntax::Language;
use crate::syntax::builder::{Builder, Collected};
use crate::syntax::language::finds;
use crate::syntax::node::Node;
use abridge::Abridged;
use repair::Repaired;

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
const MOST_PARSES: usize = 4;
/// How many comments may follow a node's last child. Each step back costs a pass over the children.
const TRAILING_COMMENTS: usize = 8;

/// Grows whenever a parser of this process gets on.
pub(crate) static ACTIVITY: AtomicU64 = AtomicU64::new(0);

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

#[derive(Clone, Copy)]
pub(in crate::syntax) struct TreeSitter {
    pub parsers: ParserChoice,
    pub repairs: bool,
    pub abridges: bool,
    /// It may take less work than a file.
    pub is_piece: bool,
}

impl Reader for TreeSitter {
    /// After errors, tries the language's repairs and other grammars, and keeps what has fewest.
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected> {
        let is_barred = match self.parsers {
            ParserChoice::Safe => finds(&language.files().parser_hazard, text),
            parsers => parsers == ParserChoice::None,
        };
        let walk = |repaired: &Repaired, grammar| self.walk(text, repaired, language, grammar);
        if is_barred || !language.has_parser() {
            return None;
        } else if !self.repairs {
            return walk(&Repaired::untouched(text), language);
        }
        let repairs = &language.data().repairs;
        let repaired = Repaired::of(text, repairs);
        let mut best = walk(&repaired, language)?;
        if best.errors.is_empty() {
            return Some(best);
        }
        let again = repaired.after_errors(repairs);
        let others = repairs.other_grammars.iter().filter_map(|it| Language::for_extension(it));
        let own = again.is_some().then_some(language).filter(|_| repairs.other_grammars.is_empty());
        let damage = |found: &Collected| {
            (found.errors.iter().map(Range::len).sum::<usize>(), !found.errors.is_empty())
        };
        for grammar in own.into_iter().chain(others) {
            if !best.errors.is_empty()
                && let Some(found) = walk(again.as_ref().unwrap_or(&repaired), grammar)
                && damage(&found) < damage(&best)
            {
                best = found;
            }
        }
        Some(best)
    }
}

impl TreeSitter {
    pub fn new(parsers: ParserChoice) -> TreeSitter {
        TreeSitter { parsers, repairs: true, abridges: true, is_piece: false }
    }

    fn walk(
        &self,
        text: &str,
        repaired: &Repaired,
        language: &Language,
        grammar: &Language,
    ) -> Option<Collected> {
        let mut source = Abridged::of(repaired.text(), grammar, self.abridges);
        let mut zeros_end = 0;
        // A grammar takes a zero byte for the end of a comment or a string.
        while let Some(at) = memchr::memchr(0, &source.bytes[zeros_end..]) {
            zeros_end += at;
            source.bytes[zeros_end] = b' ';
        }
        let mut parses_left = MOST_PARSES;
        loop {
            let tree = self.parse(&source.bytes, grammar)?;
            let builder = Builder::new(text, &repaired.hidden, language);
            let root = AbridgedNode { node: tree.root_node(), source: &source };
            let (found, false_comments) = walk::tokens_of(root, builder, grammar);
            parses_left -= 1;
            if false_comments.is_empty() || parses_left == 0 {
                return Some(found);
            }
            // C's grammar takes `#define OPEN "/*"` to open a comment, and so misses the code after it.
            false_comments.into_iter().for_each(|start| source.blank(start));
        }
    }

    /// `None` past the limit on work.
    pub fn parse(&self, source: &[u8], language: &Language) -> Option<Tree> {
        let least = if self.is_piece { STEPS_FOR_ANY_PIECE } else { STEPS_FOR_ANY_FILE };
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
        tree.filter(|_| steps.get() <= limit)
    }
}

/// A node that tells its place in the whole text.
#[derive(Clone, Copy)]
struct AbridgedNode<'a> {
    node: tree_sitter::Node<'a>,
    source: &'a Abridged<'a>,
}

impl Node for AbridgedNode<'_> {
    #[inline]
    fn kind_id(self) -> u16 {
        self.node.kind_id()
    }

    #[inline]
    fn bytes(self) -> Range<usize> {
        self.source.origin(self.node.start_byte())..self.source.origin(self.node.end_byte())
    }

    #[inline]
    fn own_bytes(self) -> Range<usize> {
        let bytes = self.node.byte_range();
        let start = self.source.origin(bytes.start);
        start..if bytes.is_empty() { start } else { self.source.origin(bytes.end - 1) + 1 }
    }

    fn text(&self) -> &[u8] {
        self.source.whole.get(self.bytes()).unwrap_or_default()
    }

    fn is_sign(self, sign: &str) -> bool {
        self.node.kind() == sign
    }

    fn has_error(self) -> bool {
        self.node.has_error()
    }

    fn has_children(self) -> bool {
        self.node.child_count() > 0
    }

    fn any_named_child(self, mut test: impl FnMut(Self) -> bool) -> bool {
        let is_it = |node| test(Self { node, ..self });
        self.node.named_child_count() > 0
            && self.node.named_children(&mut self.node.walk()).any(is_it)
    }

    fn last_child(self) -> Option<Self> {
        let from_the_end = (0..self.node.named_child_count()).rev().take(TRAILING_COMMENTS + 1);
        let mut children = from_the_end.filter_map(|index| self.node.named_child(index as u32));
        children.find(|child| !child.is_extra()).map(|node| Self { node, ..self })
    }

    #[inline]
    fn walk(self, mut visit: impl FnMut(Option<Self>) -> bool) {
        let mut cursor = self.node.walk();
        loop {
            if visit(Some(Self { node: cursor.node(), ..self })) {
                if cursor.goto_first_child() {
                    continue;
                }
                visit(None);
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return;
                }
                visit(None);
            }
        }
    }
}
