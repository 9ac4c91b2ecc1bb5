//! Reads shell scripts by the shell's own rules. Its tree-sitter grammar loses track of quotes in about
//! one real script in five. The lexer cannot serve either: in shell, where a token ends and what it is
//! depends on the command around it, as with `<<` in `$((a<<b))` and `)` in `$(case a in b) ...)`.
//!
//! This file follows commands and blocks, and `words.rs` quotes and expansions. Nothing is checked, so a
//! construct of another shell costs at most its own marks.

mod heredocs;
mod words;

use super::Reader;
use crate::syntax::builder::{Builder, Collected, STATEMENT_END, mark_definition};
use crate::syntax::language::{Commands, Lexeme};
use crate::syntax::{Language, Marks, Role};
use heredocs::Heredoc;
use words::Context;

/// Longest first.
const SEPARATORS: [&str; 10] = [";;&", ";;", ";&", ";|", ";", "&&", "||", "|&", "|", "&"];
const REDIRECTIONS: [&str; 12] =
    ["&>>", "<<<", "<<-", "&>", "<<", ">>", ">&", "<&", ">|", "<>", "<", ">"];

pub(super) struct ShellReader;

impl Reader for ShellReader {
    fn read(&self, text: &str, language: &'static Language) -> Option<Collected> {
        let (words, builder) = (&language.data().commands, Builder::new(text, &[], language));
        let mut shell =
            Shell { text, words, at: 0, end: text.len(), depth: 0, heredocs: Vec::new(), builder };
        shell.builder.notes_strings = true;
        shell.commands(false);
        Some(shell.builder.finish())
    }
}

struct Shell<'a> {
    text: &'a str,
    words: &'static Commands,
    at: usize,
    /// Where the text ends for now, as inside backquotes or a heredoc.
    end: usize,
    /// How many expansions are open.
    depth: usize,
    /// Those whose bodies start on the next line.
    heredocs: Vec<Heredoc>,
    builder: Builder<'a>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Expecting {
    #[default]
    Statement,
    /// The rest of a statement, as after `&&`.
    Command,
    Argument,
    /// An argument of `local` or its like.
    Declaration,
    /// The inside of a test, up to this closer.
    Test(&'static str),
    CaseSubject,
    Pattern,
    /// What may follow a block: a redirection or a separator.
    BlockEnd,
}

struct Block {
    closer: &'static str,
    has_patterns: bool,
    /// The first token of the function whose body it is.
    function: Option<usize>,
}

/// The state of one list of commands.
#[derive(Default)]
struct List {
    expecting: Expecting,
    blocks: Vec<Block>,
    open_functions: usize,
    /// The first token of a function whose body has yet to open.
    function: Option<usize>,
    is_in_condition: bool,
    /// A simple command has ended, and another word would read as its argument.
    needs_separator: bool,
}

impl<'a> Shell<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..self.end]
    }

    /// Zero beyond the end.
    fn peek(&self, ahead: usize) -> u8 {
        self.rest().as_bytes().get(ahead).copied().unwrap_or(0)
    }

    fn take(&mut self, lexeme: Lexeme, length: usize) {
        self.builder.claim(lexeme, self.at..self.at + length);
        self.at += length;
    }

    fn set_role(&mut self, role: Role) {
        self.builder.context = self.builder.context.with_role(role);
    }

    /// Passes blanks and a comment, but no line end.
    fn skip_blanks(&mut self) {
        while self.at < self.end {
            let follows_blank = || !self.text[..self.at].ends_with('(') || self.peek(1) <= b' ';
            match (self.peek(0), self.peek(1), self.peek(2)) {
                (b'\\', b'\n', _) => self.at += 2,
                (b'\\', b'\r', b'\n') => self.at += 3,
                (b'\n', ..) => return,
                (..=b' ', ..) => self.at += 1,
                // Zsh has flags such as `(#i)` in its patterns.
                (b'#', ..) if follows_blank() => {
                    let length = self.rest().find('\n').unwrap_or(self.rest().len());
                    self.take(Lexeme::Comment, length);
                }
                _ => return,
            }
        }
    }

    /// Reads to the end, or in a substitution up to its `)`.
    fn commands(&mut self, is_substitution: bool) {
        let mut list = List::default();
        while self.at < self.end {
            self.skip_blanks();
            let rest = self.rest();
            let starting =
                |signs: &[&'static str]| signs.iter().copied().find(|s| rest.starts_with(s));
            let is_in_test = list.expecting == Expecting::Test("]]");
            if rest.is_empty() {
                break;
            } else if rest.starts_with('\n') {
                if !is_in_test {
                    self.end_command(&mut list);
                }
                self.line_end();
            } else if rest.starts_with("<(") || rest.starts_with(">(") {
                self.word(Context::Argument);
            } else if is_in_test && rest.starts_with(['(', ')', '<', '>', '&', '|']) {
                self.take(Lexeme::Operator, starting(&SEPARATORS).map_or(1, str::len));
            } else if let Some(sign) = starting(&REDIRECTIONS) {
                self.start_command(&mut list);
                self.redirection(sign);
            } else if let Some(sign) = starting(&SEPARATORS) {
                self.separator(&mut list, sign);
            } else if rest.starts_with('(') {
                self.open_parenthesis(&mut list);
            } else if !rest.starts_with(')') {
                self.command_word(&mut list);
            } else if list.expecting == Expecting::Pattern {
                self.take(Lexeme::Operator, 1);
                list.expecting = Expecting::Statement;
            } else if is_substitution && list.blocks.last().is_none_or(|block| block.closer != ")")
            {
                return;
            } else {
                self.close_block(&mut list, ")");
            }
        }
        self.end_command(&mut list);
    }

    fn start_command(&mut self, list: &mut List) {
        if std::mem::take(&mut list.needs_separator) {
            let role = self.builder.context.role();
            self.set_role(self.builder.found.tokens.last().map_or(role, |last| last.marks.role()));
            self.builder.push_virtual(STATEMENT_END);
            self.set_role(role);
            if self.depth == 0 {
                self.builder.mark_last(Marks::STATEMENT_END);
            }
        }
        if list.expecting == Expecting::Statement {
            // Commands inside an expansion are parts of one statement.
            if self.depth == 0 && !list.is_in_condition && list.function.is_none() {
                self.builder.mark_next(Marks::STATEMENT_START);
            }
            list.expecting = Expecting::Command;
        }
    }

    fn end_command(&mut self, list: &mut List) {
        use Expecting::*;
        if matches!(list.expecting, Argument | Declaration | Test(_) | BlockEnd) {
            list.needs_separator = list.expecting != BlockEnd;
            list.expecting = Statement;
            if self.depth == 0 && !list.is_in_condition {
                self.builder.mark_last(Marks::STATEMENT_END);
            }
            if self.depth == 0 {
                self.set_role(Role::Logic);
            }
        }
    }

    fn separator(&mut self, list: &mut List, sign: &str) {
        if sign == ";" {
            self.end_command(list);
            self.builder.skip(self.at..self.at + 1);
            self.at += 1;
            return;
        }
        let ends_arm = sign.starts_with(';');
        if ends_arm {
            self.end_command(list);
        }
        self.take(Lexeme::Operator, sign.len());
        if sign == "&" || ends_arm {
            list.expecting = Expecting::BlockEnd;
            self.end_command(list);
        } else if list.expecting != Expecting::Pattern {
            list.expecting = Expecting::Command;
        }
        if ends_arm && list.blocks.last().is_some_and(|block| block.has_patterns) {
            list.expecting = Expecting::Pattern;
        }
    }

    fn redirection(&mut self, sign: &str) {
        self.take(Lexeme::Operator, sign.len());
        self.skip_blanks();
        match sign {
            "<<" | "<<-" => self.open_heredoc(sign == "<<-"),
            _ => self.word(Context::Argument),
        }
    }

    fn open_parenthesis(&mut self, list: &mut List) {
        if list.expecting == Expecting::Pattern {
            return self.take(Lexeme::Operator, 1);
        }
        self.start_command(list);
        if self.arithmetic(0) {
            list.expecting = Expecting::BlockEnd;
        } else {
            self.open_block(list, "(", ")", Expecting::Statement);
        }
    }

    fn open_block(&mut self, list: &mut List, opener: &str, closer: &'static str, next: Expecting) {
        let function = list.function.take();
        if function.is_some() {
            list.open_functions += 1;
            self.set_role(Role::Logic);
        }
        self.take_reserved(opener);
        list.blocks.push(Block { closer, has_patterns: next == Expecting::CaseSubject, function });
        list.expecting = next;
    }

    fn close_block(&mut self, list: &mut List, closer: &str) {
        // In `(a; b)`, the last command ends without a separator.
        self.end_command(list);
        self.take_reserved(closer);
        (list.expecting, list.needs_separator) = (Expecting::BlockEnd, false);
        let block = list.blocks.pop_if(|block| block.closer == closer);
        if let Some(first) = block.and_then(|block| block.function) {
            list.open_functions -= 1;
            mark_definition(&mut self.builder.found.tokens[first..]);
        }
    }

    fn take_reserved(&mut self, word: &str) {
        let is_word = word.starts_with(char::is_alphabetic);
        self.take(if is_word { Lexeme::Word } else { Lexeme::Operator }, word.len());
    }

    fn command_word(&mut self, list: &mut List) {
        use Expecting::*;
        let (word, words) = (self.plain_word(), self.words);
        let is_closer = || words.blocks.values().any(|closer| closer == word);
        let is_first = matches!(list.expecting, Statement | Command | BlockEnd);
        let closes = list.blocks.last().is_some_and(|block| block.closer == word);
        match (list.expecting, word) {
            (Test(closer), _) if word == closer => {
                self.take_reserved(word);
                list.expecting = if closer == "]]" { BlockEnd } else { Argument };
            }
            (Test(_), _) => self.test_word(word),
            (Pattern, _) if closes => self.close_block(list, word),
            (Pattern, _) => self.word(Context::Argument),
            (CaseSubject, _) if words.before_patterns.has(word) => {
                self.take_reserved(word);
                list.expecting = Pattern;
            }
            // Zsh and bats take braces after other words too.
            (_, "}") if closes => self.close_block(list, word),
            (_, "{") => {
                self.start_command(list);
                list.is_in_condition &= is_first && list.expecting != BlockEnd;
                self.open_block(list, word, "}", Statement);
            }
            _ if is_first && is_closer() => self.close_block(list, word),
            _ if is_first
                && (words.before_statements.has(word) || words.before_condition.has(word)) =>
            {
                self.take_reserved(word);
                (list.expecting, list.needs_separator) = (Statement, false);
                list.is_in_condition = words.before_condition.has(word);
            }
            _ if is_first => {
                self.start_command(list);
                self.first_word(list, word);
            }
            (Declaration, _) if self.assignment() => {}
            _ => self.word(Context::Argument),
        }
    }

    fn first_word(&mut self, list: &mut List, word: &str) {
        use Expecting::*;
        let words = self.words;
        if let Some(closer) = words.blocks.get(word) {
            let next = match word {
                _ if words.before_subject.has(word) => CaseSubject,
                _ if words.before_words.has(word) => Argument,
                _ => Statement,
            };
            list.is_in_condition |= next != CaseSubject;
            return self.open_block(list, word, closer, next);
        }
        match word {
            _ if words.prefixes.has(word) => self.take_reserved(word),
            "[" | "[[" => {
                self.take_reserved(word);
                (list.expecting, list.function) =
                    (Test(if word == "[" { "]" } else { "]]" }), None);
            }
            _ if self.function_head(list, word) => {}
            _ => {
                list.function = None;
                if self.assignment() {
                    // A command may follow it.
                    self.skip_blanks();
                    let ends = matches!(self.peek(0), 0 | b'\n' | b';' | b'&' | b')');
                    list.expecting = if ends { Argument } else { Command };
                    return;
                }
                if words.imports.has(word) && self.depth == 0 && self.names_a_file(word) {
                    let is_outer = list.open_functions == 0;
                    self.set_role(if is_outer { Role::Import } else { Role::Declaration });
                }
                self.word(Context::Command);
                list.expecting = if words.declarers.has(word) { Declaration } else { Argument };
            }
        }
    }

    /// `source <(a)` and `source /dev/stdin <<<"$(a)"` run what a command prints, and import nothing.
    fn names_a_file(&self, command: &str) -> bool {
        let rest = self.rest()[command.len()..].trim_start_matches([' ', '\t', '\\', '\r', '\n']);
        let arguments = rest.split(['\n', ';', '&', '|', '#']).next().unwrap_or_default();
        !arguments.contains("<(") && !arguments.contains("<<")
    }

    /// Reads `name()`, `function name` or both, if that is what stands here.
    fn function_head(&mut self, list: &mut List, word: &str) -> bool {
        let has_parentheses = |after: &str| {
            let inside = after.trim_start_matches([' ', '\t']).strip_prefix('(');
            inside.is_some_and(|inside| inside.trim_start_matches([' ', '\t']).starts_with(')'))
        };
        let is_named = !word.is_empty() && !word.contains('=');
        let is_keyword = self.words.before_function.has(word);
        if !(is_keyword || is_named && has_parentheses(&self.rest()[word.len()..])) {
            return false;
        }
        list.function = Some(self.builder.len());
        self.set_role(Role::Declaration);
        if is_keyword {
            self.take_reserved(word);
            self.skip_blanks();
        }
        let name = self.plain_word();
        self.take(Lexeme::Word, if name == "{" { 0 } else { name.len() });
        if has_parentheses(self.rest()) {
            for _ in ["(", ")"] {
                self.skip_blanks();
                self.take(Lexeme::Operator, 1);
            }
        }
        list.expecting = Expecting::Command;
        true
    }

    fn test_word(&mut self, word: &str) {
        match word {
            "=" | "==" | "!=" | "!" | "=~" => self.take(Lexeme::Operator, word.len()),
            _ if self.builder.data.text.keywords.has(word) => self.take(Lexeme::Word, word.len()),
            _ => self.word(Context::Argument),
        }
        if word == "=~" {
            self.skip_blanks();
            self.word(Context::Regex);
        }
    }
}
