//! The `[layout]` table of a data file. It goes by tokens and not by nodes, so it also applies in macros.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::values::{Words, flag_named};

/// Stands in `precedence` where the prefix operators do.
const PREFIX_LEVEL: &str = "<prefix>";

#[derive(Deserialize, Default)]
#[serde(default)]
pub(in crate::syntax) struct Layout {
    /// If true, the comma of `(a,)` stays, unless the parentheses are a call's.
    pub lone_comma_makes_tuple: bool,
    /// If true, the commas of `x = a,` and `x[a,]` stay too.
    pub has_bare_tuples: bool,
    /// Names that are no call at the start of a statement, as in `case (a,):`.
    pub statement_words: Words,
    /// Brackets in which a blank parts elements and a line end rows, as in `[a -b]`.
    pub spaced_lists: Words,
    pub semicolons: Semicolons,
    /// If true, `f a` is a call, so a statement that ends in a name needs an `<end>`.
    pub calls_without_parentheses: bool,
    /// The same for `a to b`.
    pub has_infix_names: bool,
    /// If true, `"a" "b"` is `"ab"`.
    pub joins_strings: bool,
    /// If true, `'a'` is `"a"`. Escapes before quotes and the case of a prefix do not count.
    pub either_quote: bool,
    /// If true, `0XFF` is `0xff`, `.50` is `0.5` and `1e+3` is `1e3`.
    pub respells_numbers: bool,
    /// If true, `{"a": 1}` is `{a: 1}`.
    pub unquotes_keys: bool,
    /// If true, `NULL` is `null`.
    pub keywords_ignore_case: bool,
    /// If true, `f<T>(x)` is a call, a JSX element is one operand, and JSX's `{" "}` is dropped.
    pub has_angle_brackets: bool,
    /// Lists of operators, loosest first. All parentheses stay unless `,` has a level.
    precedence: Vec<Words>,
    /// Each other key is one of the `Traits`, in lower case.
    #[serde(flatten)]
    lists: BTreeMap<String, Words>,
    #[serde(skip)]
    usages: FxHashMap<Box<str>, Usage>,
    /// Those of the lists that are not empty.
    #[serde(skip)]
    pub listed: Traits,
}

/// Which semicolons are optional.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::syntax) enum Semicolons {
    #[default]
    None,
    /// Also at the end of a block.
    BetweenStatements,
    OutsideParentheses,
}

bitflags::bitflags! {
    /// The lists that a token is in.
    #[derive(Clone, Copy, Default)]
    pub(in crate::syntax) struct Traits: u32 {
        const PARENTHESIS = 1 << 0;
        const BRACKET = 1 << 1;
        const BRACE = 1 << 2;
        const OPENER = Self::PARENTHESIS.bits() | Self::BRACKET.bits() | Self::BRACE.bits();
        const CLOSER = 1 << 3;
        const COMMA = 1 << 4;
        const SEMICOLON = 1 << 5;
        /// A comma before one of these is dropped.
        const TRAILING_COMMA_BEFORE = 1 << 6;
        /// Keywords that start a list whose last comma stands before `{`, as Rust's `where` does.
        const TRAILING_COMMA_CLAUSE = 1 << 7;
        /// Static tokens after which `(` opens a call and no tuple, as in `int(a,)`.
        const CALLEES = 1 << 8;
        /// Where no semicolon is optional, these still lose theirs in `{ return 1; }`.
        const JUMPS = 1 << 9;
        /// The arrow of a match arm. The comma between two arms is dropped.
        const ARM = 1 << 10;
        /// After these, braces around one expression are dropped, as in `A => { f() }`.
        const OPTIONAL_BRACES_AFTER = 1 << 11;
        /// Keywords after which a name loses its `()`, as in `new Cart()`.
        const EMPTY_PARENTHESES_AFTER = 1 << 12;
        /// Operators that may also stand before their first operand, as in `type A = | B | C`.
        const LEADING = 1 << 13;
        /// The tokens after which a `leading` operator is dropped.
        const LEADING_AFTER = 1 << 14;
        /// Operators that are read as if no blank stood between them, so that `> >` is `>>`.
        const JOINED = 1 << 15;
        /// Tokens after which a word keeps its case, as in `Kind::LIST`.
        const NAMES_AFTER = 1 << 16;
        /// Operators that group from the right, as in `a = (b = c)`.
        const RIGHT_TO_LEFT = 1 << 17;
        /// Operators that end the search for the `<` of `f<T>(x)`.
        const LOGICAL = 1 << 18;
        /// Operators for which `(a < b) < c` is not `a < b < c`.
        const CHAINED = 1 << 19;
        /// Operators that may stand before an operand, such as `-` and `await`.
        const PREFIXES = 1 << 20;
        /// Prefixes that bind more tightly than any operator.
        const TIGHTEST_PREFIXES = 1 << 21;
        /// Tokens that bind to the value before them, so that `(a + b).c` keeps its pair.
        const SUFFIXES = 1 << 22;
        /// Tokens that end the expression before them whatever their level, as `:` does in `if (a):`.
        const ENDS_OPERAND = 1 << 23;
        /// Keywords that bind names. `for (a, b) in c` loses its pair, and a pair around a `for` stays.
        const BINDERS = 1 << 24;
        /// Beside one of the `negatable` it is half of an operator, as in `a not in b`.
        const NEGATION = 1 << 25;
        const NEGATABLE = 1 << 26;
        /// Keywords that would start a declaration without their pair, as in `(function () {})`.
        const DECLARING = 1 << 27;
        /// Tokens that can start a statement and also go on with the one before, such as `(`. An `<end>`
        /// stands between the two.
        const CONTINUES = 1 << 28;
        /// Tokens that start a statement when they start a line, whatever the grammar says.
        const STARTS_LINE = 1 << 29;
        /// Keywords that may end a statement or go on, such as `return`. An `<end>` follows them too.
        const OPEN_ENDED = 1 << 30;
        /// Keywords whose head in parentheses may have an empty body, as in `while (a);`.
        const CONTROLS = 1 << 31;
    }
}

#[derive(Clone, Copy, Default)]
pub(in crate::syntax) struct Usage {
    pub traits: Traits,
    /// How tightly it binds, from 1; 0 if it is no operator.
    pub level: u8,
}

impl Layout {
    pub(super) fn prepare(&mut self) -> Result<(), String> {
        for (key, list) in &self.lists {
            let traits: Traits = flag_named(key)?;
            self.listed.set(traits, !list.0.is_empty());
            list.0
                .iter()
                .for_each(|it| self.usages.entry(it.clone()).or_default().traits |= traits);
        }
        for (list, level) in self.precedence.iter().zip(1..) {
            list.0.iter().for_each(|it| self.usages.entry(it.clone()).or_default().level = level);
        }
        Ok(())
    }

    pub fn usage(&self, text: &str) -> Usage {
        self.usages.get(text).copied().unwrap_or_default()
    }

    pub fn prefix_level(&self) -> u8 {
        self.usage(PREFIX_LEVEL).level
    }
}
