//! Words: their quotes, expansions and substitutions.

use super::Shell;
use crate::syntax::Role;
use crate::syntax::language::Lexeme;

/// Stands between two parts of one word, so that `"$d"/tmp` is not `"$d" /tmp`.
const JOIN: &str = "<join>";
/// The value in `a= b`.
const EMPTY: &str = "<empty>";
/// An expansion that is nested deeper is read as text, as each takes some of the stack.
const DEEPEST: usize = 64;
/// `((` opens two subshells unless its `))` comes within this many bytes.
const LONGEST_ARITHMETIC: usize = 1000;
/// What may follow the name in `${name...}`, longest first.
const MODIFIERS: [&str; 20] = [
    ":-", ":=", ":+", ":?", "%%", "##", "//", "^^", ",,", ":", "-", "=", "+", "?", "%", "#", "/",
    "^", ",", "@",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Command,
    Argument,
    /// After `=~`, where `|` and parentheses are text.
    Regex,
    DoubleQuotes,
    Heredoc,
    /// After the name in `${name...}`.
    Braces {
        is_quoted: bool,
    },
}

fn ends_word(byte: u8) -> bool {
    byte <= b' ' || b";&|<>()".contains(&byte)
}

fn name_length(text: &str) -> usize {
    text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
}

impl<'a> Shell<'a> {
    /// The word that stands here, or nothing if it has quotes or expansions.
    pub(super) fn plain_word(&self) -> &'a str {
        let rest = self.rest();
        match rest.bytes().position(|byte| ends_word(byte) || b"\"'`$".contains(&byte)) {
            Some(length) if ends_word(rest.as_bytes()[length]) => &rest[..length],
            Some(_) => "",
            None => rest,
        }
    }

    pub(super) fn word(&mut self, context: Context) {
        let (start, mut open) = (self.at, 0);
        while self.at < self.end {
            let literal = self.literal_length(context, &mut open);
            let is_process =
                self.at == start && matches!(self.rest().as_bytes(), [b'<' | b'>', b'(', ..]);
            if literal == 0 && !is_process && !b"\"'`$".contains(&self.peek(0)) {
                break;
            }
            if self.at > start {
                self.builder.push_virtual(JOIN);
            }
            match self.peek(0) {
                _ if literal > 0 => self.literal(context, literal, self.at == start),
                _ if is_process => self.substitution(),
                b'"' => self.double_quoted(0),
                b'$' if self.peek(1) == b'"' => self.double_quoted(1),
                b'\'' => self.single_quoted(0),
                b'$' if self.peek(1) == b'\'' => self.single_quoted(1),
                _ => self.expansion(false),
            }
        }
        // `2>log` redirects a stream, and `2 >log` has an argument.
        let is_stream =
            self.at > start && self.text[start..self.at].bytes().all(|byte| byte.is_ascii_digit());
        if is_stream && matches!(self.peek(0), b'<' | b'>') {
            self.builder.push_virtual(JOIN);
        }
    }

    /// `open` counts the parentheses of a pattern such as `*.@(a|b)`, inside which only a line ends a word.
    fn literal_length(&self, context: Context, open: &mut usize) -> usize {
        let (bytes, mut length) = (self.rest().as_bytes(), 0);
        while let Some(&byte) = bytes.get(length) {
            match byte {
                b'\\' if matches!(bytes[length + 1..], [b'\n' | b'\r', ..]) => {
                    let after = self.rest()[length + 1..].trim_start_matches('\r');
                    if after.as_bytes().get(1).is_none_or(|&next| ends_word(next)) {
                        break;
                    }
                    length = bytes.len() - after.len();
                }
                b'\\' => length += 1,
                b'$' if !self.starts_expansion(length)
                    && !matches!(self.peek(length + 1), b'"' | b'\'') => {}
                b'"' | b'\'' | b'`' | b'$' | b'\n' => break,
                b'(' if length > 0 || *open > 0 || context == Context::Regex => *open += 1,
                b')' if *open > 0 => *open -= 1,
                b'|' if context == Context::Regex => {}
                _ if *open == 0 && ends_word(byte) => break,
                _ => {}
            }
            length += 1;
        }
        length.min(bytes.len())
    }

    /// Options, paths and patterns are strings without the quotes.
    fn literal(&mut self, context: Context, length: usize, is_first: bool) {
        let text = &self.rest()[..length];
        let is_whole = is_first && ends_word(self.peek(length));
        let lexeme = match text.trim_start_matches('-') {
            digits if is_whole && digits.parse::<u64>().is_ok() && context != Context::Command => {
                Lexeme::Number
            }
            _ if is_whole && (context == Context::Command || name_length(text) == length) => {
                Lexeme::Word
            }
            _ => Lexeme::String,
        };
        self.take(lexeme, length);
    }

    /// Reads `name=value` or `name=(values)`, if that is what stands here.
    pub(super) fn assignment(&mut self) -> bool {
        let (rest, name) = (self.rest(), name_length(self.rest()));
        let subscript = match self.peek(name) {
            b'[' => self.closer_after(name, b'[', b']').map_or(name, |closer| closer + 1),
            _ => name,
        };
        let sign = ["=", "+="].into_iter().find(|sign| rest[subscript..].starts_with(sign));
        let is_named = !self.peek(0).is_ascii_digit() && (name > 0 || subscript > 0);
        let Some(sign) = sign.filter(|_| is_named) else { return false };
        self.take(Lexeme::Word, name);
        self.expression(subscript - name);
        self.take(Lexeme::Operator, sign.len());
        let start = self.at;
        if self.peek(0) == b'(' && self.depth < DEEPEST {
            self.array();
        }
        self.word(Context::Argument);
        if self.at == start {
            self.builder.push_virtual(EMPTY);
        }
        true
    }

    fn array(&mut self) {
        let (start, outer) = (self.at, self.builder.context.role());
        self.set_role(Role::Data);
        self.take(Lexeme::Operator, 1);
        self.depth += 1;
        loop {
            self.skip_blanks();
            match self.peek(0) {
                _ if self.at == self.end => break self.builder.found.errors.push(start..self.end),
                b')' => break self.take(Lexeme::Operator, 1),
                b'\n' => self.line_end(),
                b'[' if self.assignment() => {}
                b'(' => self.word(Context::Regex),
                byte if ends_word(byte) => self.take(Lexeme::Operator, 1),
                _ => self.word(Context::Argument),
            }
        }
        self.depth -= 1;
        self.set_role(outer);
    }

    /// How far ahead the bracket closes that opens so far ahead.
    fn closer_after(&self, ahead: usize, opener: u8, closer: u8) -> Option<usize> {
        let mut open = 0;
        let closes = |byte: u8| {
            open += i32::from(byte == opener) - i32::from(byte == closer);
            open == 0
        };
        Some(ahead + self.rest().bytes().skip(ahead).take(LONGEST_ARITHMETIC).position(closes)?)
    }

    /// Reads `((...))` with so many bytes before it, if that is what stands here.
    pub(super) fn arithmetic(&mut self, prefix: usize) -> bool {
        let inner =
            (self.peek(prefix + 1) == b'(').then(|| self.closer_after(prefix + 1, b'(', b')'));
        let Some(inner) = inner.flatten().filter(|&inner| self.peek(inner + 1) == b')') else {
            return false;
        };
        self.take(Lexeme::Operator, prefix + 1);
        self.expression(inner - prefix);
        self.take(Lexeme::Operator, 1);
        true
    }

    /// Reads so many bytes of arithmetic or of a subscript, where `<<` opens no heredoc.
    fn expression(&mut self, length: usize) {
        let outer_end = std::mem::replace(&mut self.end, self.at + length);
        while self.at < self.end {
            let rest = self.rest();
            match self.peek(0) {
                ..=b' ' | b'\\' => self.at += 1,
                b'"' => self.double_quoted(0),
                b'\'' => self.single_quoted(0),
                _ if self.starts_expansion(0) => self.expansion(false),
                b'0'..=b'9' => self.take(Lexeme::Number, name_length(rest)),
                0x80.. => self
                    .take(Lexeme::String, rest.bytes().take_while(|byte| !byte.is_ascii()).count()),
                _ if name_length(rest) > 0 => self.take(Lexeme::Word, name_length(rest)),
                _ => self.take(
                    Lexeme::Operator,
                    self.builder.data.text.operator_in(rest.as_bytes()).unwrap_or(1),
                ),
            }
        }
        self.end = outer_end;
    }

    /// Where the quote that opens so far ahead closes.
    fn closing_quote(&self, ahead: usize, has_escapes: bool) -> Option<usize> {
        let (quote, mut is_escaped) = (self.peek(ahead), false);
        let closes = |byte: u8| {
            let was_escaped = is_escaped;
            is_escaped = has_escapes && byte == b'\\' && !was_escaped;
            byte == quote && !was_escaped
        };
        Some(ahead + 1 + self.rest()[ahead + 1..].bytes().position(closes)?)
    }

    /// After a `$`, backslashes escape.
    fn single_quoted(&mut self, prefix: usize) {
        let closer = self.closing_quote(prefix, prefix > 0);
        self.builder.found.errors.extend(closer.is_none().then_some(self.at..self.end));
        self.take(Lexeme::String, closer.map_or(self.rest().len(), |closer| closer + 1));
    }

    fn double_quoted(&mut self, prefix: usize) {
        let start = self.at;
        self.at += prefix + 1;
        self.text_with_expansions(Context::DoubleQuotes, start);
    }

    /// Reads up to what ends the `context`. The text since `start` belongs to its first string.
    pub(super) fn text_with_expansions(&mut self, context: Context, start: usize) {
        let (mut from, is_quoted) = (start, context != Context::Braces { is_quoted: false });
        let is_in_braces = matches!(context, Context::Braces { .. });
        loop {
            let byte = self.peek(0);
            if self.at == self.end {
                break self
                    .builder
                    .found
                    .errors
                    .extend((context != Context::Heredoc).then_some(start..self.end));
            } else if byte == b'"' && context == Context::DoubleQuotes {
                self.at += 1;
                break;
            } else if byte == b'}' && is_in_braces {
                break;
            } else if let Some(name) = self.lone_name().filter(|_| !is_in_braces) {
                // Only the name is code in `"$a"` and `"${a}"`, so that the two have one shape.
                self.builder.claim(Lexeme::String, from..name.start);
                (from, self.at) = (name.end, name.end);
                self.builder.claim(Lexeme::Word, name);
            } else if self.starts_expansion(0)
                && (is_in_braces || byte == b'`' || matches!(self.peek(1), b'(' | b'{'))
            {
                self.builder.claim(Lexeme::String, from..self.at);
                self.expansion(is_quoted);
                from = self.at;
            } else if is_in_braces && byte == b'"' && self.depth < DEEPEST {
                self.at += 1;
                self.text_with_expansions(Context::DoubleQuotes, from);
                from = self.at;
            } else {
                let length = match (byte, self.peek(1)) {
                    (b'\\', _) | (b'$', b'$') => 2,
                    (b'$', b'\'') if is_in_braces => self.quoted_in_braces(1, is_quoted),
                    (b'\'', _) if is_in_braces => self.quoted_in_braces(0, is_quoted),
                    _ => 1,
                };
                self.at = self.text.ceil_char_boundary(self.at + length).min(self.end);
            }
        }
        self.builder.claim(Lexeme::String, from..self.at);
        self.builder.note_string(start..self.at);
    }

    /// The length of a string in single quotes. Shells differ on `"${a:-it's}"`, so inside double quotes
    /// it has to close before they do.
    fn quoted_in_braces(&self, prefix: usize, is_quoted: bool) -> usize {
        let is_whole = |&closer: &usize| {
            let inside = &self.rest()[..closer];
            !is_quoted || !(inside.contains("}\"") || inside.contains('\n'))
        };
        self.closing_quote(prefix, prefix > 0).filter(is_whole).map_or(1, |closer| closer + 1)
    }

    /// The bytes of the name, if `$name` or `${name}` stands here.
    fn lone_name(&self) -> Option<std::ops::Range<usize>> {
        let after = self.rest().strip_prefix('$')?;
        let (skipped, length) = match after.strip_prefix('{') {
            Some(inside) => {
                (2, Some(name_length(inside)).filter(|&length| self.peek(2 + length) == b'}')?)
            }
            None if self.peek(1).is_ascii_digit() => (1, 1),
            None => (1, name_length(after)),
        };
        (length > 0).then_some(self.at + skipped..self.at + skipped + length)
    }

    fn starts_expansion(&self, ahead: usize) -> bool {
        match (self.peek(ahead), self.peek(ahead + 1)) {
            (b'`', _) => true,
            (b'$', next) => next.is_ascii_alphanumeric() || b"_({@*#?$!-".contains(&next),
            _ => false,
        }
    }

    fn expansion(&mut self, is_quoted: bool) {
        match (self.peek(0), self.peek(1)) {
            _ if self.depth >= DEEPEST => self.take(Lexeme::Operator, 1),
            (b'`', _) => self.backquoted(),
            (_, b'(') => self.substitution(),
            (_, b'{') => self.braced(is_quoted),
            _ => match self.lone_name() {
                Some(name) => {
                    self.take(Lexeme::Operator, 1);
                    self.take(Lexeme::Word, name.len());
                }
                None => self.take(Lexeme::Operator, 2),
            },
        }
    }

    /// `$(...)`, `$((...))`, `<(...)` or `>(...)`.
    fn substitution(&mut self) {
        let start = self.at;
        self.depth += 1;
        if self.depth > DEEPEST {
            self.take(Lexeme::Operator, 2);
        } else if !self.arithmetic(1) {
            self.take(Lexeme::Operator, 2);
            // A heredoc that was opened before it starts after the line on which it closes.
            let waiting = std::mem::take(&mut self.heredocs);
            self.commands(true);
            let inner = std::mem::replace(&mut self.heredocs, waiting);
            self.heredocs.extend(inner);
            match self.peek(0) {
                b')' => self.take(Lexeme::Operator, 1),
                _ => self.builder.found.errors.push(start..self.end),
            }
        }
        self.depth -= 1;
    }

    fn backquoted(&mut self) {
        let closer = self.closing_quote(0, true).map(|closer| self.at + closer);
        self.take(Lexeme::Operator, 1);
        let Some(closer) = closer else {
            return self.builder.found.errors.push(self.at - 1..self.at);
        };
        let (outer_end, errors) =
            (std::mem::replace(&mut self.end, closer), self.builder.found.errors.len());
        let waiting = std::mem::take(&mut self.heredocs);
        self.depth += 1;
        self.commands(false);
        self.depth -= 1;
        // Backslashes mean something else in there, so quotes may seem to be open.
        self.builder.found.errors.truncate(errors);
        (self.end, self.heredocs) = (outer_end, waiting);
        self.take(Lexeme::Operator, 1);
    }

    fn braced(&mut self, is_quoted: bool) {
        self.depth += 1;
        self.take(Lexeme::Operator, 2);
        if self.peek(0) == b'(' {
            // Zsh's flags.
            let length = self.closer_after(0, b'(', b')').map_or(0, |closer| closer + 1);
            self.take(Lexeme::String, length);
        }
        if matches!(self.peek(0), b'#' | b'!') {
            self.take(Lexeme::Operator, 1);
        }
        self.take(Lexeme::Word, name_length(self.rest()));
        if let (b'[', Some(closer)) = (self.peek(0), self.closer_after(0, b'[', b']')) {
            let errors = self.builder.found.errors.len();
            self.expression(closer + 1);
            self.builder.found.errors.truncate(errors);
        }
        let modifier = MODIFIERS.into_iter().find(|sign| self.rest().starts_with(sign));
        self.take(Lexeme::Operator, modifier.map_or(0, str::len));
        self.text_with_expansions(Context::Braces { is_quoted }, self.at);
        self.take(Lexeme::Operator, usize::from(self.peek(0) == b'}'));
        self.depth -= 1;
    }
}
