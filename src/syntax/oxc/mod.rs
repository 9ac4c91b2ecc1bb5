//! Parses JavaScript and TypeScript with oxc, which is many times quicker than tree-sitter.
//!
//! Its tree is retold in tree-sitter's node kinds, as far as `grammars/` names them, so the same data and
//! the same walk make the tokens. `tests/oxc.rs` holds the two parsers to the same result.

mod kinds;
mod retell;

use std::cell::RefCell;
use std::sync::{LazyLock, OnceLock};

use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;

use super::Language;
use super::spans::Tree;
use kinds::Kinds;

static KINDS: LazyLock<Vec<OnceLock<Kinds>>> =
    LazyLock::new(|| Language::all().iter().map(|_| OnceLock::new()).collect());

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::default();
}

/// `None` for another language, and for code with errors, from which tree-sitter recovers better.
pub(super) fn parse<'a>(text: &'a str, language: &Language) -> Option<Tree<'a>> {
    let source_type = match language.grammar().files.oxc_dialect.as_deref()? {
        "jsx" => SourceType::unambiguous().with_jsx(true),
        "ts" => SourceType::ts(),
        "tsx" => SourceType::tsx(),
        _ => return None,
    };
    let kinds = KINDS[language.index].get_or_init(|| Kinds::of(&language.parser()));
    ARENA.with_borrow_mut(|arena| {
        arena.reset();
        let options =
            ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
        let parsed = Parser::new(arena, text, source_type).with_options(options).parse();
        (parsed.diagnostics.is_empty() && !parsed.panicked && !text.is_empty())
            .then(|| Tree::of(text, retell::items(&parsed.program, kinds)))
    })
}
