//! Finds statements, definitions and roles by the look of each line, as `[structure]` describes it.

use std::ops::Range;

use super::indentation;
use crate::matching::Class;
use crate::syntax::builder::{Builder, Lexed, mark_definition};
use crate::syntax::language::{Anchored, Data, Level, Lexeme, LineEnds, Structure};
use crate::syntax::{Marks, Role};

/// A bracket of this many tokens is data if a third of them are literals, and none is a keyword.
const SHORTEST_DATA: usize = 12;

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
        const MAY_END = 1 << 9;
        const JOINS = 1 << 10;
        const COMPUTES = 1 << 11;
        const LOGIC = 1 << 12;
        const CLOSER = Self::CLOSES.bits() | Self::CLOSING_BRACKET.bits();
    }
}

impl Traits {
    fn of(word: &str, Data { structure: table, text, .. }: &Data) -> Traits {
        let (is_keyword, is_sign) = (text.keywords.has(word), !word.contains(char::is_alphabetic));
        let lists = [
            (matches!(word, "(" | "[" | "{"), Traits::OPENING_BRACKET),
            (matches!(word, ")" | "]" | "}"), Traits::CLOSING_BRACKET),
            (table.may_end.has(word), Traits::MAY_END),
            (table.joins.has(word), Traits::JOINS),
            (table.opens.has(word), Traits::OPENS),
            (table.opens_at_start.has(word), Traits::OPENS_AT_START),
            (table.closes.has(word), Traits::CLOSES),
            (table.bodies.has(word), Traits::BODY),
            (table.before_block.has(word), Traits::BEFORE_BLOCK),
            (table.starts_statement.has(word), Traits::STARTS),
            (table.goes_on.has(word), Traits::GOES_ON),
            (table.computing.has(word), Traits::COMPUTES),
            (table.logic.has(word) && (is_keyword || is_sign), Traits::LOGIC),
            (is_keyword && !table.constants.has_in_any_case(word), Traits::COMPUTES),
        ];
        lists.into_iter().filter(|list| list.0).map(|list| list.1).collect()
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
    /// Of the tokens before it.
    counts: Counts,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    literals: usize,
    /// Keywords and operators that compute.
    logic: usize,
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
    tokens: &'a mut [Lexed],
    /// The index of the token that is being read.
    at: usize,
    frames: Vec<Frame>,
    open_brackets: usize,
    definitions: Vec<Open>,
    /// Where the latest head ends in the text. It may have several lines.
    head_end: usize,
    counts: Counts,
    data: Vec<Range<usize>>,
    tests: Vec<Range<usize>>,
    /// What the rest of this statement is, and how many frames are around that.
    role: Option<(Role, usize)>,
    /// The first token that has the role.
    role_start: usize,
    /// That of the line which gave the role.
    role_indentation: usize,
    line_indentation: usize,
    is_in_signature: bool,
}

/// In a style sheet, it also makes the properties static.
pub(super) fn mark(text: &str, data: &Data, builder: &mut Builder) {
    let traits_of = |(class, word): (Class, &str)| match class {
        Class::Static | Class::Name => Traits::of(word, data),
        Class::Number | Class::String => Traits::empty(),
    };
    let all_traits = Vec::from_iter(builder.found.spellings.iter().map(traits_of));
    let (frames, definitions, data_ranges, tests, counts) = Default::default();
    let mut pass = Pass {
        table: &data.structure,
        tokens: &mut builder.found.tokens,
        at: 0,
        frames,
        open_brackets: 0,
        definitions,
        head_end: 0,
        counts,
        data: data_ranges,
        tests,
        role: None,
        role_start: 0,
        role_indentation: 0,
        line_indentation: 0,
        is_in_signature: false,
    };
    let (mut previous, mut read) = (Token::default(), 0);
    while let Some(lexed) = pass.tokens.get(pass.at).copied() {
        let (bytes, traits) = (lexed.bytes(), all_traits[lexed.symbol.id() as usize]);
        // A keyword after a dot, or before a colon that makes it a key, is only a name.
        let is_key = text[bytes.end..].starts_with(':') && !text[bytes.end..].starts_with("::");
        let is_name =
            lexed.lexeme == Lexeme::Word && (is_key || previous.text == "." && read == bytes.start);
        let token = Token {
            text: &text[bytes.clone()],
            traits: if is_name { traits & Traits::LOGIC } else { traits },
            // An indent has no text, and ends its line as a word does.
            is_operator: lexed.lexeme == Lexeme::Operator && !bytes.is_empty(),
            indentation: indentation(text, read, bytes.start),
        };
        pass.counts.literals +=
            usize::from(matches!(lexed.lexeme, Lexeme::Number | Lexeme::String));
        pass.counts.logic += usize::from(traits.contains(Traits::COMPUTES));
        pass.take(token, previous, &text.as_bytes()[bytes.start..]);
        (previous, read, pass.at) = (token, bytes.end, pass.at + 1);
    }
    pass.finish();
    if data.structure.has_static_properties {
        make_properties_static(text, builder);
    }
}

/// In a statement that opens no block, all but the variables.
fn make_properties_static(text: &str, builder: &mut Builder) {
    let mut is_property = false;
    for index in (0..builder.len()).rev() {
        let (word, marks) =
            (&text[builder.found.tokens[index].bytes()], builder.found.tokens[index].marks);
        is_property = word != "{" && (is_property || marks.intersects(Marks::STATEMENT_END));
        let is_variable = word.starts_with(['$', '@']) || word.starts_with("--");
        if is_property && !is_variable && !word.contains('\n') {
            builder.make_static(index);
        }
    }
}

fn matches(pattern: &Option<Anchored>, line: &[u8]) -> bool {
    pattern.as_ref().is_some_and(|pattern| pattern.starts(line))
}

impl Pass<'_> {
    /// `line` is the text from the token on.
    fn take(&mut self, token: Token, previous: Token, line: &[u8]) {
        let mut starts = self.at == 0 || self.starts_statement(token, previous);
        if let Some(indentation) = token.indentation {
            starts |= self.start_line(token, indentation, line);
            self.line_indentation = indentation;
        } else if token.text != ";" {
            self.end_definitions(|open| open.is_ending && open.has_body);
        }
        let is_closer =
            token.traits.intersects(Traits::CLOSER) && (token.text == "}" || !token.is_operator);
        if (starts || is_closer) && previous.text != "{" {
            self.end_statement();
        }
        if starts && self.definitions.last().is_none_or(|open| open.first < self.at) {
            let is_indented = self.table.roles_follow_indentation
                && token.indentation.is_none_or(|own| own > self.role_indentation);
            self.role = self.role.filter(|&(_, depth)| {
                (is_indented || depth < self.frames.len()) && !self.is_in_signature
            });
            self.is_in_signature = false;
        }
        if let Some(indentation) = token.indentation.filter(|_| starts && self.role.is_none()) {
            (self.role_start, self.role_indentation) = (self.at, indentation);
            let Structure { import, declaration, .. } = self.table;
            let roles = [(import, Role::Import), (declaration, Role::Declaration)];
            let found = roles.into_iter().find(|(pattern, _)| matches(pattern, line));
            self.role = found.map(|(_, role)| (role, self.frames.len()));
        }
        if token.traits.contains(Traits::LOGIC) {
            self.give_up_role(token);
        }
        let bound = if starts && !is_closer { Marks::STATEMENT_START } else { Marks::empty() };
        self.tokens[self.at].marks |=
            bound.with_role(self.role.map_or(Role::Logic, |(role, _)| role));
        self.nest(token, previous, starts);
        let ends_head = token.traits.contains(Traits::BEFORE_BLOCK)
            || token.text == "{"
            || (token.text == ")" && self.table.lines != LineEnds::Always);
        if let Some(open) = self.definitions.last().filter(|_| self.is_in_signature && ends_head)
            && self.frames.len() == open.depth + usize::from(open.has_body)
            && (token.text != ")" || open.has_body)
        {
            (self.role, self.is_in_signature) = (None, false);
        }
    }

    /// Logic ends a signature, and shows that a statement only looked like a declaration or an import.
    fn give_up_role(&mut self, token: Token) {
        if self.is_in_signature {
            let is_head = self.definitions.last().is_some_and(|open| open.first == self.at);
            if !is_head && !token.traits.contains(Traits::BODY) {
                (self.role, self.is_in_signature) = (None, false);
            }
        } else if self.role.take().is_some() {
            let statement = &mut self.tokens[self.role_start..self.at];
            statement.iter_mut().for_each(|it| it.marks = it.marks.with_role(Role::Logic));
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
        } else if token.traits.contains(Traits::STARTS) || self.table.lines == LineEnds::Always {
            return true;
        }
        let goes_on = previous.is_operator && !is_after(Traits::MAY_END)
            || token.traits.contains(Traits::JOINS);
        let has_ended = match self.table.lines {
            LineEnds::Never => previous.text == "}" || is_after(Traits::CLOSES),
            LineEnds::UnlessIndented => token.indentation <= Some(self.line_indentation),
            _ => true,
        };
        is_among_statements
            && (matches!(previous.text, ";" | "{")
                || is_after(Traits::BEFORE_BLOCK)
                || has_ended && !goes_on)
    }

    /// Ends the definitions that a line is no part of. Tells whether it starts one.
    fn start_line(&mut self, token: Token, indentation: usize, line: &[u8]) -> bool {
        let Structure { last_line, next_line, test, .. } = self.table;
        let start = self.tokens[self.at].bytes().start;
        if start + token.text.len() < self.head_end {
            return false;
        }
        let may_start = match self.table.definitions_at {
            Level::Anywhere => true,
            Level::Margin => indentation == 0,
            Level::Outermost => {
                self.definitions.last().is_none_or(|open| indentation <= open.indentation)
            }
        };
        let head = may_start.then(|| self.table.head_in(line)).flatten();
        let is_head = head.is_some();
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
        if let Some(length) = head {
            self.head_end = start + length;
            // A bracket that is still open at the margin was never closed.
            while indentation == 0
                && self.frames.last().is_some_and(|frame| !frame.holds_statements)
            {
                self.pop_frame();
            }
            let (first, depth, is_test) = (self.at, self.frames.len(), matches(test, line));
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
            let (first, last) = (open.first, self.at - 1);
            let is_whole = open.has_body || open.is_ending || !self.table.needs_body;
            if is_whole && first < last {
                mark_definition(&mut self.tokens[first..=last]);
            }
            self.tests.extend(open.is_test.then_some(first..last + 1));
            (self.role, self.is_in_signature) = (None, false);
        }
    }

    fn end_statement(&mut self) {
        self.tokens[..self.at]
            .last_mut()
            .into_iter()
            .for_each(|it| it.marks |= Marks::STATEMENT_END);
    }

    fn pop_frame(&mut self) -> Option<Frame> {
        self.frames.pop().inspect(|frame| self.open_brackets -= usize::from(frame.is_bracket))
    }

    fn nest(&mut self, token: Token, previous: Token, starts: bool) {
        let (at, has) = (self.at, |traits| token.traits.intersects(traits));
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
        let (length, literals) = (at + 1 - first, self.counts.literals - counts.literals);
        if is_bracket
            && length >= SHORTEST_DATA
            && 3 * literals >= length - 2
            && self.counts.logic == counts.logic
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

    fn finish(mut self) {
        self.end_definitions(|_| true);
        self.end_statement();
        for (ranges, is_data) in [(self.data, true), (self.tests, false)] {
            // Outer ranges come after those in them, so going backwards marks each token once.
            let mut done = usize::MAX;
            for Range { start, end } in ranges.into_iter().rev() {
                let fresh = start.min(done)..end.min(done);
                done = fresh.start;
                for Lexed { marks, .. } in self.tokens.get_mut(fresh).into_iter().flatten() {
                    *marks = match marks.role() {
                        _ if !is_data => *marks | Marks::TEST,
                        Role::Logic => marks.with_role(Role::Data),
                        _ => *marks,
                    };
                }
            }
        }
    }
}
