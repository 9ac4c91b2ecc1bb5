//! The `[layout]` table of a data file. It goes by tokens and not by nodes, so it also applies in macros.
//!
//! A pair of parentheses is dropped if the loosest operator inside it binds more tightly than those on
//! either side, as in `a + (b * c)`.

use rustc_hash::FxHashMap;
use serde::Deserialize;

/// Each string is a list of tokens with blanks between them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Layout {
    /// A comma before one of these is dropped. `common.toml` gives `) ] }`.
    trailing_comma_before: String,
    /// Keywords that start a list whose last comma stands before `{`, as Rust's `where` does.
    trailing_comma_clause: String,
    /// If true, the comma of `(a,)` stays, unless the parentheses are a call's.
    pub lone_comma_makes_tuple: bool,
    /// Static tokens after which `(` opens a call and no tuple, as in `int(a,)`.
    callees: String,
    /// If true, the commas of `x = a,` and `x[a,]` stay too.
    pub has_bare_tuples: bool,
    /// Names that are no call at the start of a statement, as in `case (a,):`.
    pub statement_words: String,
    /// Which are dropped: `none` (the default), those `between-statements` or at the end of a block, or
    /// all `outside-parentheses`.
    pub semicolons: Semicolons,
    /// Tokens that can start a statement and also go on with the one before, such as `(`. An `<end>`
    /// stands between the two.
    pub continues: String,
    /// Tokens that start a statement when they start a line, whatever the grammar says.
    starts_line: String,
    /// Keywords that may end a statement or go on, such as `return`. An `<end>` follows them too.
    open_ended: String,
    /// Keywords whose head in parentheses may have an empty body, as in `while (a);`.
    controls: String,
    /// If true, `f a` is a call, so a statement that ends in a name needs an `<end>`.
    pub calls_without_parentheses: bool,
    /// The same for `a to b`.
    pub has_infix_names: bool,
    /// With `semicolons = "none"`, keywords whose statement loses its `;` at the end of a block, as in
    /// `{ return 1; }`.
    jumps: String,
    /// The arrow of a match arm. The comma between two arms is dropped.
    arm: String,
    /// After these, braces around one expression are dropped, as in `A => { f() }`.
    optional_braces_after: String,
    /// Keywords after which a name loses its `()`, as in `new Cart()`.
    empty_parentheses_after: String,
    /// Operators that may also stand before their first operand, as in `type A = | B | C`.
    leading: String,
    /// The tokens after which a `leading` operator is dropped.
    leading_after: String,
    /// Operators that are read as if no blank stood between them, so that `> >` is `>>`.
    joined: String,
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
    /// Tokens after which a word keeps its case, as in `Kind::LIST`.
    names_after: String,
    /// Lists of operators, loosest first. `<prefix>` stands for the level of the prefix operators. All
    /// parentheses stay unless `,` has a level.
    precedence: Vec<String>,
    /// Operators that group from the right, as in `a = (b = c)`.
    right_to_left: String,
    /// Operators that end the search for the `<` of `f<T>(x)`.
    logical: String,
    /// Operators for which `(a < b) < c` is not `a < b < c`.
    chained: String,
    /// Prefixes that bind more tightly than any operator.
    tightest_prefixes: String,
    /// Operators that may stand before an operand, such as `-` and `await`.
    prefixes: String,
    /// Tokens that bind to the value before them, so that `(a + b).c` keeps its pair.
    suffixes: String,
    /// Tokens that end the expression before them whatever their level, as `:` does in `if (a):`.
    ends_operand: String,
    /// Keywords that bind names. `for (a, b) in c` loses its pair, and a pair around a `for` stays.
    binders: String,
    /// If true, `f<T>(x)` is a call, a JSX element is one operand, and JSX's `{" "}` is dropped.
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
