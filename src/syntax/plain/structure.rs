//! Finds the statements, definitions and roles of some lexemes, by the `[structure]` table of a data file.

use std::ops::Range;

use regex::bytes::Regex;
use rustc_hash::FxHashMap;

use super::scanner::Lexemes;
use super::{compile, window};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Lexeme;
use crate::syntax::plain_tables::{Level, Lines, Structure};
use crate::syntax::{Language, Marks, Role};

/// A bracket of this many tokens is data if a third of them are literals, and none is a keyword.
const SHORTEST_DATA: usize = 12;
const CONSTANTS: [&str; 4] = ["true", "false", "nil", "null"];
const TAB_WIDTH: usize = 8;

bitflags::bitflags! {
    /// The lists that a token is in.
    #[derive(Clone, Copy, Default)]
    struct Traits: u16 {
        const OPENS = 1;
        const OPENS_AT_START = 1 << 1;
        const CLOSES = 1 << 2;
        const BODY = 1 << 3;
        const BEFORE_BLOCK = 1 << 4;
        const STARTS = 1 << 5;
        const GOES_ON = 1 << 6;
        const OPENING_BRACKET = 1 << 7;
        const CLOSING_BRACKET = 1 << 8;
        /// A line that ends in another operator goes on in the next.
        const MAY_END = 1 << 9;
        /// A line that starts with this goes on with the last.
        const JOINS = 1 << 10;
        const CLOSER = Self::CLOSES.bits() | Self::CLOSING_BRACKET.bits();
    }
}

pub(super) struct Outline {
    traits: FxHashMap<String, Traits>,
    definition: Option<Regex>,
    not_definition: Option<Regex>,
    last_line: Option<Regex>,
    next_line: Option<Regex>,
    import: Option<Regex>,
    declaration: Option<Regex>,
    test: Option<Regex>,
}

impl Outline {
    pub fn of(Grammar { structure: table, text, .. }: &Grammar) -> Outline {
        let mut traits = FxHashMap::<String, Traits>::default();
        for (list, own) in [
            ("( [ {", Traits::OPENING_BRACKET),
            (") ] }", Traits::CLOSING_BRACKET | Traits::MAY_END),
            ("; ' ! ? > * ++ -- . $$", Traits::MAY_END),
            ("{ . , ? && || |> >>= + * & $", Traits::JOINS),
            (&table.opens, Traits::OPENS),
            (&table.opens_at_start, Traits::OPENS_AT_START),
            (&table.closes, Traits::CLOSES),
            (&table.bodies, Traits::BODY),
            (&table.before_block, Traits::BEFORE_BLOCK),
            (&table.starts_statement, Traits::STARTS),
            (&table.goes_on, Traits::GOES_ON),
        ] {
            list.split_whitespace().for_each(|word| *traits.entry(word.into()).or_default() |= own);
        }
        let [definition, not_definition, last_line, next_line, import, declaration, test] = table
            .patterns()
            .map(|(_, pattern)| pattern.map(|pattern| compile(pattern, text.ignores_case)));
        Outline {
            traits,
            definition,
            not_definition,
            last_line,
            next_line,
            import,
            declaration,
            test,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Token<'a> {
    text: &'a str,
    traits: Traits,
    is_operator: bool,
    /// If it starts a line.
    indentation: Option<usize>,
}

/// A bracket or a block that is open.
struct Frame {
    first: usize,
    is_bracket: bool,
    holds_statements: bool,
    /// How many literals and keywords came before it.
    counts: [usize; 2],
}

struct Open {
    first: usize,
    /// The frames around it.
    depth: usize,
    indentation: usize,
    has_body: bool,
    /// Its last line has begun, or its last token has been read.
    is_ending: bool,
    is_test: bool,
}

struct Pass<'a> {
    table: &'a Structure,
    outline: &'a Outline,
    marks: Vec<Marks>,
    frames: Vec<Frame>,
    open_brackets: usize,
    definitions: Vec<Open>,
    /// The first token of the definition that ended last.
    last_marked: Option<usize>,
    counts: [usize; 2],
    data: Vec<Range<usize>>,
    tests: Vec<Range<usize>>,
    /// What the rest of this statement is, and how many frames are around that.
    role: Option<(Role, usize)>,
    /// That of the line which gave the role.
    role_indentation: usize,
    is_in_signature: bool,
}

/// One for each lexeme that is no comment. In a style sheet, it also makes the properties static.
pub(super) fn marks(text: &str, language: &Language, lexemes: &mut Lexemes) -> Vec<Marks> {
    let (grammar, outline) = (language.grammar(), &language.plain().outline);
    let mut pass = Pass {
        table: &grammar.structure,
        outline,
        marks: Vec::new(),
        frames: Vec::new(),
        open_brackets: 0,
        definitions: Vec::new(),
        last_marked: None,
        counts: [0; 2],
        data: Vec::new(),
        tests: Vec::new(),
        role: None,
        role_indentation: 0,
        is_in_signature: false,
    };
    let (mut previous, mut read, mut folded) = (Token::default(), 0, String::new());
    let mut indentation = Some(0);
    for (lexeme, bytes) in lexemes.iter() {
        let (gap, word) = (&text[read..bytes.start], &text[bytes.clone()]);
        let blanks = gap.rsplit_once('\n').map(|(_, blanks)| blanks).or((read == 0).then_some(gap));
        let width = |blanks: &str| {
            blanks.bytes().map(|blank| if blank == b'\t' { TAB_WIDTH } else { 1 }).sum()
        };
        (indentation, read) = (blanks.map(width).or(indentation), bytes.end);
        if *lexeme == Lexeme::Comment {
            continue;
        }
        folded.clear();
        folded.push_str(if matches!(lexeme, Lexeme::Word | Lexeme::Operator) { word } else { "" });
        if grammar.text.ignores_case {
            folded.make_ascii_lowercase();
        }
        // A keyword after a dot, or before a colon that makes it a key, is only a name.
        let is_key = text[bytes.end..].starts_with(':') && !text[bytes.end..].starts_with("::");
        let is_name = *lexeme == Lexeme::Word && (is_key || previous.text == "." && gap.is_empty());
        let traits = outline.traits.get(&folded).copied().filter(|_| !is_name).unwrap_or_default();
        let token = Token {
            text: word,
            traits,
            is_operator: *lexeme == Lexeme::Operator,
            indentation: indentation.take(),
        };
        pass.counts[0] += usize::from(matches!(lexeme, Lexeme::Number | Lexeme::String));
        pass.counts[1] += usize::from(computes(language, &folded, *lexeme));
        pass.take(token, previous, || window(text, bytes.start));
        previous = token;
    }
    let marks = pass.finish();
    if grammar.structure.has_static_properties {
        make_properties_static(text, lexemes, &marks);
    }
    marks
}

/// A keyword or an operator that computes. The constants of a table do not count.
fn computes(language: &Language, word: &str, lexeme: Lexeme) -> bool {
    let is_constant = || CONSTANTS.iter().any(|constant| constant.eq_ignore_ascii_case(word));
    match lexeme {
        Lexeme::Word => language.vocabulary().is_keyword(word) && !is_constant(),
        Lexeme::Operator => ["+", "*", "/", "<", ">", "==", "&&", "||", ".."].contains(&word),
        _ => false,
    }
}

/// In a statement that opens no block, all but the variables.
fn make_properties_static(text: &str, lexemes: &mut Lexemes, marks: &[Marks]) {
    let (tokens, mut is_property) =
        (lexemes.iter_mut().rev().filter(|(lexeme, _)| *lexeme != Lexeme::Comment), false);
    for ((lexeme, bytes), marks) in tokens.zip(marks.iter().rev()) {
        let word = &text[bytes.clone()];
        is_property = word != "{" && (is_property || marks.intersects(Marks::STATEMENT_END));
        if is_property
            && !word.starts_with(['$', '@'])
            && !word.starts_with("--")
            && !word.contains('\n')
        {
            *lexeme = Lexeme::Operator;
        }
    }
}

fn matches(pattern: &Option<Regex>, line: &[u8]) -> bool {
    pattern.as_ref().is_some_and(|pattern| pattern.is_match(line))
}

impl Pass<'_> {
    fn take<'t>(&mut self, token: Token, previous: Token, line: impl Fn() -> &'t [u8]) {
        let mut starts = self.marks.is_empty() || self.starts_statement(token, previous);
        if let Some(indentation) = token.indentation {
            starts |= self.start_line(token, indentation, line());
        } else if token.text != ";" {
            self.end_definitions(|open| open.is_ending && open.has_body);
        }
        let is_closer =
            token.traits.intersects(Traits::CLOSER) && (token.text == "}" || !token.is_operator);
        if (starts || is_closer) && previous.text != "{" {
            self.marks.last_mut().into_iter().for_each(|last| *last |= Marks::STATEMENT_END);
        }
        if starts && self.definitions.last().is_none_or(|open| open.first < self.marks.len()) {
            let is_indented = self.table.roles_follow_indentation
                && token.indentation.is_none_or(|own| own > self.role_indentation);
            self.role = self.role.filter(|&(_, depth)| {
                (is_indented || depth < self.frames.len()) && !self.is_in_signature
            });
            self.is_in_signature = false;
        }
        if let Some(indentation) = token.indentation.filter(|_| starts && self.role.is_none()) {
            self.role_indentation = indentation;
            let Outline { import, declaration, .. } = self.outline;
            let roles = [(import, Role::Import), (declaration, Role::Declaration)];
            let found = roles.into_iter().find(|(pattern, _)| matches(pattern, line()));
            self.role = found.map(|(_, role)| (role, self.frames.len()));
        }
        let bound = if starts && !is_closer { Marks::STATEMENT_START } else { Marks::empty() };
        self.marks.push(bound.with_role(self.role.map_or(Role::Logic, |(role, _)| role)));
        self.nest(token, previous, starts);
        let ends_head = token.traits.contains(Traits::BEFORE_BLOCK)
            || token.text == "{"
            || (token.text == ")" && self.table.lines != Lines::Always);
        if let Some(open) = self.definitions.last().filter(|_| self.is_in_signature && ends_head)
            && self.frames.len() == open.depth + usize::from(open.has_body)
            && (token.text != ")" || open.has_body)
        {
            (self.role, self.is_in_signature) = (None, false);
        }
    }

    fn starts_statement(&self, token: Token, previous: Token) -> bool {
        let is_among_statements = self.frames.last().is_none_or(|frame| frame.holds_statements);
        let is_after = |traits: Traits| previous.traits.intersects(traits);
        if token.indentation.is_none() {
            return is_among_statements
                && token.text != ";"
                && (matches!(previous.text, ";" | "{")
                    || is_after(Traits::BEFORE_BLOCK) && !previous.is_operator);
        } else if token.traits.contains(Traits::STARTS) || self.table.lines == Lines::Always {
            return true;
        }
        let goes_on = previous.is_operator && !is_after(Traits::MAY_END)
            || token.traits.contains(Traits::JOINS);
        let has_ended = match self.table.lines {
            Lines::Never => previous.text == "}" || is_after(Traits::CLOSES),
            _ => true,
        };
        is_among_statements
            && (matches!(previous.text, ";" | "{")
                || is_after(Traits::BEFORE_BLOCK)
                || has_ended && !goes_on)
    }

    /// Ends the definitions that a line is no part of. Tells whether it starts one.
    fn start_line(&mut self, token: Token, indentation: usize, line: &[u8]) -> bool {
        let Outline { definition, not_definition, last_line, next_line, test, .. } = self.outline;
        let may_start = match self.table.definitions_at {
            Level::Anywhere => true,
            Level::Margin => indentation == 0,
            Level::Outermost => {
                self.definitions.last().is_none_or(|open| indentation <= open.indentation)
            }
        };
        let is_head = may_start && matches(definition, line) && !matches(not_definition, line);
        let goes_on = token.text == "{"
            || token.traits.intersects(Traits::GOES_ON | Traits::CLOSER | Traits::BODY);
        let (depth, is_next) = (self.frames.len(), matches(next_line, line));
        self.end_definitions(|open| {
            let is_outside = indentation <= open.indentation;
            open.is_ending
                || (is_head && is_outside)
                || match (last_line, next_line) {
                    (Some(_), _) => false,
                    (_, Some(_)) => indentation < open.indentation || (is_next && is_outside),
                    _ => {
                        !open.has_body
                            && is_outside
                            && depth <= open.depth
                            && (!goes_on || indentation < open.indentation)
                    }
                }
        });
        if is_head {
            // A bracket that is still open at the margin was never closed.
            while indentation == 0
                && self.frames.last().is_some_and(|frame| !frame.holds_statements)
            {
                self.pop_frame();
            }
            let (first, depth, is_test) =
                (self.marks.len(), self.frames.len(), matches(test, line));
            self.definitions.push(Open {
                first,
                depth,
                indentation,
                has_body: false,
                is_ending: false,
                is_test,
            });
            (self.role, self.is_in_signature) = (Some((Role::Declaration, depth)), true);
        } else if let Some(open) = self.definitions.last_mut().filter(|_| matches(last_line, line))
        {
            open.is_ending = true;
        }
        is_head
    }

    fn end_definitions(&mut self, is_over: impl Fn(&Open) -> bool) {
        while let Some(open) = self.definitions.pop_if(|open| is_over(open)) {
            while self.frames.len() > open.depth {
                self.pop_frame();
            }
            let (first, last) = (open.first, self.marks.len() - 1);
            let is_whole = open.has_body || open.is_ending || !self.table.needs_body;
            if is_whole && first < last {
                // Of two that end on one token, the outer one counts.
                if let Some(inner) =
                    self.last_marked.filter(|_| self.marks[last].intersects(Marks::DEFINITION_END))
                {
                    self.marks[inner].remove(Marks::DEFINITION_START);
                }
                self.marks[first] |= Marks::DEFINITION_START;
                self.marks[last] |= Marks::DEFINITION_END | Marks::STATEMENT_END;
                self.last_marked = Some(first);
            }
            self.tests.extend(open.is_test.then_some(first..last + 1));
            (self.role, self.is_in_signature) = (None, false);
        }
    }

    fn pop_frame(&mut self) -> Option<Frame> {
        self.frames.pop().inspect(|frame| self.open_brackets -= usize::from(frame.is_bracket))
    }

    fn nest(&mut self, token: Token, previous: Token, starts: bool) {
        let (at, has) = (self.marks.len() - 1, |traits| token.traits.intersects(traits));
        let is_head = self.definitions.last().is_some_and(|open| open.first == at);
        if has(Traits::OPENING_BRACKET | Traits::OPENS)
            || has(Traits::OPENS_AT_START) && (starts || previous.text == "=")
        {
            let depth = self.frames.len();
            let is_body = |open: &&mut Open| {
                has(Traits::BODY) && open.depth == depth && (token.text != "(" || is_head)
            };
            if let Some(open) = self.definitions.last_mut().filter(is_body) {
                open.has_body = true;
            }
            let is_bracket = has(Traits::OPENING_BRACKET);
            let holds_statements = !is_bracket || token.text == "{";
            self.open_brackets += usize::from(is_bracket);
            self.frames.push(Frame {
                first: at,
                is_bracket,
                holds_statements,
                counts: self.counts,
            });
            return;
        }
        let mut closed = None;
        // A bracket also closes the blocks in it that lack their word. `a[end]` closes nothing.
        if has(Traits::CLOSING_BRACKET) && self.open_brackets > 0 {
            closed = std::iter::from_fn(|| self.pop_frame()).find(|frame| frame.is_bracket);
        } else if has(Traits::CLOSES) && self.frames.last().is_some_and(|frame| !frame.is_bracket) {
            closed = self.pop_frame();
        }
        let Some(Frame { first, is_bracket, counts, .. }) = closed else { return };
        let (length, [literals, logic]) =
            (at + 1 - first, [0, 1].map(|kind| self.counts[kind] - counts[kind]));
        if is_bracket
            && length >= SHORTEST_DATA
            && 3 * literals >= length - 2
            && logic == 0
            && !self.table.has_static_properties
        {
            self.data.push(first..at + 1);
        }
        let depth = self.frames.len();
        if let Some(open) =
            self.definitions.last_mut().filter(|open| open.has_body && depth <= open.depth)
        {
            open.is_ending = true;
        }
    }

    fn finish(mut self) -> Vec<Marks> {
        self.end_definitions(|_| true);
        self.marks.last_mut().into_iter().for_each(|last| *last |= Marks::STATEMENT_END);
        for (ranges, is_data) in [(self.data, true), (self.tests, false)] {
            // Outer ranges come after those in them, so going backwards marks each token once.
            let mut done = usize::MAX;
            for Range { start, end } in ranges.into_iter().rev() {
                let fresh = start.min(done)..end.min(done);
                done = fresh.start;
                for marks in self.marks.get_mut(fresh).into_iter().flatten() {
                    *marks = match marks.role() {
                        _ if !is_data => *marks | Marks::TEST,
                        Role::Logic => marks.with_role(Role::Data),
                        _ => *marks,
                    };
                }
            }
        }
        self.marks
    }
}
