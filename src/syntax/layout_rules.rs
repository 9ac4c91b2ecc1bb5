//! The `[layout]` table of a data file. docs/grammars.md explains each key.

use rustc_hash::FxHashMap;
use serde::Deserialize;

/// Each string is a list of tokens with blanks between them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Layout {
    trailing_comma_before: String,
    trailing_comma_clause: String,
    pub lone_comma_makes_tuple: bool,
    callees: String,
    pub lone_comma_makes_record: bool,
    pub has_bare_tuples: bool,
    pub statement_words: String,
    pub semicolons: Semicolons,
    pub continues: String,
    starts_line: String,
    open_ended: String,
    controls: String,
    pub calls_without_parentheses: bool,
    pub has_infix_names: bool,
    jumps: String,
    arm: String,
    optional_braces_after: String,
    empty_parentheses_after: String,
    leading: String,
    leading_after: String,
    joined: String,
    pub joins_strings: bool,
    pub either_quote: bool,
    pub respells_numbers: bool,
    pub unquotes_keys: bool,
    pub keywords_ignore_case: bool,
    names_after: String,
    precedence: Vec<String>,
    right_to_left: String,
    logical: String,
    chained: String,
    tightest_prefixes: String,
    prefixes: String,
    suffixes: String,
    ends_operand: String,
    binders: String,
    pub has_angle_brackets: bool,
}

/// Which semicolons are optional.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Semicolons {
    #[default]
    None,
    BetweenStatements,
    OutsideParentheses,
}

/// Stands in `precedence` where the prefix operators do.
const PREFIX_LEVEL: &str = "<prefix>";

bitflags::bitflags! {
    /// The lists that a token is in.
    #[derive(Clone, Copy, Default)]
    pub(super) struct Traits: u32 {
        const PARENTHESIS = 1 << 0;
        const BRACKET = 1 << 1;
        const BRACE = 1 << 2;
        const CLOSER = 1 << 3;
        const COMMA = 1 << 4;
        const SEMICOLON = 1 << 5;
        const AFTER_TRAILING_COMMA = 1 << 6;
        const CLAUSE = 1 << 7;
        const CALLEE = 1 << 8;
        const JUMP = 1 << 9;
        const ARM = 1 << 10;
        const BEFORE_OPTIONAL_BRACES = 1 << 11;
        const BEFORE_EMPTY_PARENTHESES = 1 << 12;
        const LEADING = 1 << 13;
        const BEFORE_LEADING = 1 << 14;
        const JOINED = 1 << 15;
        const BEFORE_NAME = 1 << 16;
        const RIGHT_TO_LEFT = 1 << 17;
        const LOGICAL = 1 << 18;
        const PREFIX = 1 << 19;
        const SUFFIX = 1 << 20;
        const ENDS_OPERAND = 1 << 21;
        const BINDER = 1 << 22;
        const CONTINUES = 1 << 23;
        const OPEN_ENDED = 1 << 24;
        const CONTROL = 1 << 25;
        const CHAINED = 1 << 26;
        const TIGHTEST_PREFIX = 1 << 27;
        const STARTS_LINE = 1 << 28;
        const OPENER = Self::PARENTHESIS.bits() | Self::BRACKET.bits() | Self::BRACE.bits();
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub traits: Traits,
    /// How tightly it binds, from 1; 0 if it is no operator.
    pub level: u8,
}

pub(crate) struct Rules {
    pub table: Layout,
    usages: FxHashMap<String, Usage>,
    pub(super) prefix_level: u8,
}

impl Rules {
    pub fn new(table: &Layout) -> Rules {
        let mut usages: FxHashMap<String, Usage> = FxHashMap::default();
        for (list, traits) in [
            ("(", Traits::PARENTHESIS),
            ("[ #[", Traits::BRACKET),
            ("{ ${ #{", Traits::BRACE),
            (") ] }", Traits::CLOSER),
            (",", Traits::COMMA),
            (";", Traits::SEMICOLON),
            (&table.trailing_comma_before, Traits::AFTER_TRAILING_COMMA),
            (&table.trailing_comma_clause, Traits::CLAUSE),
            (&table.callees, Traits::CALLEE),
            (&table.jumps, Traits::JUMP),
            (&table.arm, Traits::ARM),
            (&table.optional_braces_after, Traits::BEFORE_OPTIONAL_BRACES),
            (&table.empty_parentheses_after, Traits::BEFORE_EMPTY_PARENTHESES),
            (&table.leading, Traits::LEADING),
            (&table.leading_after, Traits::BEFORE_LEADING),
            (&table.joined, Traits::JOINED),
            (&table.names_after, Traits::BEFORE_NAME),
            (&table.right_to_left, Traits::RIGHT_TO_LEFT),
            (&table.logical, Traits::LOGICAL),
            (&table.chained, Traits::CHAINED),
            (&table.tightest_prefixes, Traits::TIGHTEST_PREFIX),
            (&table.continues, Traits::CONTINUES),
            (&table.starts_line, Traits::STARTS_LINE),
            (&table.open_ended, Traits::OPEN_ENDED),
            (&table.controls, Traits::CONTROL),
            (&table.prefixes, Traits::PREFIX),
            (&table.suffixes, Traits::SUFFIX),
            (&table.ends_operand, Traits::ENDS_OPERAND),
            (&table.binders, Traits::BINDER),
        ] {
            list.split_whitespace()
                .for_each(|text| usages.entry(text.into()).or_default().traits |= traits);
        }
        for (list, level) in table.precedence.iter().zip(1..) {
            list.split_whitespace()
                .for_each(|text| usages.entry(text.into()).or_default().level = level);
        }
        let prefix_level = usages.remove(PREFIX_LEVEL).map_or(0, |usage| usage.level);
        Rules { table: table.clone(), usages, prefix_level }
    }

    pub(super) fn usage(&self, text: &str) -> Usage {
        self.usages.get(text).copied().unwrap_or_default()
    }
}
