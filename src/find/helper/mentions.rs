//! Finds each place where a function declares, sets or reads a name.

use std::collections::BTreeMap;

use super::dialect::{Dialect, Types};
use super::nesting::Nesting;
use crate::corpus::Span;
use crate::matching::Class;
use crate::syntax::{Marks, Role};

/// Keywords that an expression follows. Any other before a name is its type.
const BEFORE_EXPRESSION: &str = "return else case do in is as new delete throw goto await yield sizeof typeof \
    nameof instanceof assert out ref co_await co_return co_yield not and or when break continue lock using \
    struct union enum class namespace default extends implements throws from select where by on equals";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    /// As in `x += 1`.
    Update,
    /// As in `f(&x)`, which may do either.
    Lend,
    Set,
    /// Without a value.
    Declare,
}

#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub name: &'a str,
    pub at: usize,
    /// When it takes effect: `x = x + 1` sets after it reads.
    pub when: usize,
    pub access: Access,
    /// If it brings in a variable, where that can be seen.
    pub scope: Option<Span>,
    /// The name with its type, if that is written.
    pub typed: Span,
}

pub(super) struct Mentions<'a> {
    pub code: Nesting<'a>,
    dialect: &'static Dialect,
    /// By their places.
    claimed: BTreeMap<usize, Mention<'a>>,
    /// Named or not, from their parameters on, in order.
    pub functions: Vec<Span>,
    /// Those of `functions` that the reading has not passed.
    open: Vec<Span>,
    /// Nothing before this place starts a list of parameters.
    parameters_end: usize,
}

impl<'a> Mentions<'a> {
    pub fn of(code: Nesting<'a>, dialect: &'static Dialect) -> Mentions<'a> {
        let (claimed, functions, open) = Default::default();
        let mut all = Mentions { code, dialect, claimed, functions, open, parameters_end: 0 };
        for at in all.code.span.range() {
            while all.open.pop_if(|function| function.end() <= at).is_some() {}
            all.claim_from(at);
        }
        all
    }

    /// In the order of their places.
    pub fn all(&self) -> impl Iterator<Item = Mention<'a>> {
        self.code.span.range().flat_map(move |at| {
            let own = self.claimed.get(&at).copied().or_else(|| self.unclaimed(at));
            let in_format =
                self.names_in_format(at).map(move |name| Mention { name, ..self.read(at) });
            own.into_iter().chain(in_format)
        })
    }

    fn read(&self, at: usize) -> Mention<'a> {
        let (name, typed) = (self.code.text(at), Span::at(at, 1));
        Mention { name, at, when: at, access: Access::Read, scope: None, typed }
    }

    fn names_in_format(&self, at: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let is_format =
            self.dialect.is_rust && self.code.corpus.symbols[at].class() == Class::String;
        let parts = if is_format { self.code.text(at) } else { "" }.split("{{");
        let holes = parts.flat_map(|part| part.split('{').skip(1));
        holes.filter_map(|hole| Some(hole.split_once(['}', ':'])?.0))
    }

    /// Whether a token may be a variable, and no member, key or label.
    fn is_bare(&self, at: usize) -> bool {
        let (code, dialect) = (&self.code, self.dialect);
        let (before, after) = (code.before(at), code.text(at + 1));
        let starts_item = matches!(before, "{" | "," | "(");
        // Where only keywords name arguments, the keys of a table are expressions.
        let is_key = match dialect.has_function_scope {
            true => after == "=" && starts_item && code.parent_text(at) == "(",
            false => after == ":" && starts_item,
        };
        let is_attribute = code.has_role(at, Role::Data) && after == "=";
        (code.is_name(at) || (dialect.is_rust && code.text(at) == "self"))
            && code.text(at).starts_with(&dialect.sigil)
            && !(dialect.members.has(before) || dialect.not_before.has(after))
            && !((is_key && dialect.sigil.is_empty()) || is_attribute)
    }

    fn unclaimed(&self, at: usize) -> Option<Mention<'a>> {
        let code = &self.code;
        let (before, after) = (code.before(at), code.text(at + 1));
        let is_whole = !matches!(after, "." | "->" | "[" | "?." | "(");
        let is_prefix = || at > code.span.start() && !code.follows_value(at - 1);
        let is_compound = after.ends_with('=')
            && !matches!(after, "=" | "==" | "===" | "!=" | "!==" | "<=" | ">=" | ":=");
        let is_dereferenced = before == "*" && is_prefix();
        let is_stepped = matches!(after, "++" | "--")
            || (is_whole && matches!(before, "++" | "--") && is_prefix());
        let access = if is_stepped || (is_compound && !is_dereferenced) {
            Access::Update
        } else if is_whole && self.dialect.lenders.has(before) && is_prefix() {
            Access::Lend
        } else {
            Access::Read
        };
        self.is_bare(at).then(|| Mention { access, ..self.read(at) })
    }

    fn claim_from(&mut self, at: usize) {
        let (code, dialect) = (&self.code, self.dialect);
        let (word, is_member) = (code.text(at), dialect.members.has(code.before(at)));
        if let Some(list) = self.parameters_at(at).filter(|_| at >= self.parameters_end) {
            self.function(at, list);
        }
        let code = &self.code;
        if is_member || at + 1 == code.span.end() {
        } else if dialect.namers.has(word) && code.is_name(at + 1) {
            self.declare(vec![Span::at(at + 1, 1)], at, at + 1, Access::Set);
        } else if dialect.declarators.has(word) && code.before(at) != "as" && code.end(at) > at + 1
        {
            self.declaration(at + 1);
        } else if word == "catch" && code.text(at + 1) == "(" && dialect.types != Types::Before {
            let names = self.pattern(Span::new(at + 2, code.partner(at + 1).max(at + 2)), true);
            self.declare(names, at, at + 1, Access::Set);
        } else if dialect.is_rust && code.head(at) == at && self.is_match_arm(at) {
            let names =
                self.pattern(Span::new(at, code.find(at, |it| matches!(it, "=>" | "if"))), true);
            self.claim(names, at, Access::Set, Some(Span::new(at, code.end(at))));
        } else if matches!(word, "=" | ":=") {
            self.assignment(at);
        } else if dialect.types == Types::Before
            && let Some(typed) = self.typed_name(at)
        {
            let end = code.item_end(at);
            let has_value =
                (at..end).any(|at| matches!(code.text(at), "=" | ":" | "in" | "(" | "{"));
            let has_value = has_value || code.in_statement(at) != at;
            self.declare(
                vec![typed],
                at,
                at,
                if has_value { Access::Set } else { Access::Declare },
            );
        }
    }

    fn is_match_arm(&self, at: usize) -> bool {
        let code = &self.code;
        code.parent_text(at) == "{" && code.text(code.find(at, |it| it == "=>")) == "=>"
    }

    /// The list of parameters, if a function starts to give that here.
    fn parameters_at(&self, at: usize) -> Option<Span> {
        let (code, dialect, word) = (&self.code, self.dialect, self.code.text(at));
        let last = code.partner(at).max(at);
        let has_arrow =
            dialect.arrow.has(code.text(last + 1)) && code.text(code.head(at)) != "case";
        if word == "(" && last > at {
            let is_named = code.corpus.marks[code.head(at)].intersects(Marks::DEFINITION_START);
            let is_marked = code.has_role(at, Role::Declaration)
                && (dialect.marks_parameters || is_named || code.before(at) == "]")
                && !matches!(code.before(at), "var" | "const" | "use")
                && code.corpus.symbols[at + 1].class() != Class::String;
            (has_arrow || is_marked).then(|| Span::new(at + 1, last))
        } else if let [opener, closer] = &dialect.lambda.0[..] {
            let starts =
                code.head(at) != at && !code.follows_value(at) || code.parent_text(at) != "{";
            let starts = starts && !code.follows_value(at) && !code.has_role(at, Role::Declaration);
            if starts && word == "||" {
                return Some(Span::at(at, 0));
            }
            (starts && word == opener && code.end(at) > at + 1)
                .then(|| Span::new(at + 1, code.find(at + 1, |it| it == closer)))
        } else {
            // The reader drops the parentheses of an only parameter. Before an arrow may also stand a type.
            let in_head =
                |&it: &usize| code.has_role(it, Role::Declaration) && code.text(it) != ",";
            let is_type = || code.backward(at).take_while(in_head).any(|it| code.text(it) == "(");
            let is_pattern =
                code.is_name(at) || (last > at && code.has_role(at, Role::Declaration));
            (has_arrow && is_pattern && !is_type()).then(|| Span::new(at, last + 1))
        }
    }

    fn function(&mut self, at: usize, list: Span) {
        let code = &self.code;
        let is_named = code.corpus.marks[code.head(at)].intersects(Marks::DEFINITION_START);
        let last = list.end().min(code.end(at) - 1).max(at);
        let end = if is_named {
            code.end(at)
        } else {
            code.item_end(if code.text(at) == "(" { at } else { last })
        };
        let mut names = match self.dialect.types {
            Types::Before => Vec::from_iter(list.range().filter_map(|at| self.typed_name(at))),
            _ => Vec::new(),
        };
        if names.is_empty() && !(self.dialect.types == Types::Before && is_named) {
            names = self.pattern(list, true);
        }
        // As in Go's `(T, error)`, which names nothing.
        if self.dialect.types == Types::After && names.iter().all(|typed| typed.len() == 1) {
            names.clear();
        }
        let span = Span::new(at, end);
        self.claim(names, at, Access::Set, Some(span));
        self.functions.push(span);
        self.open.push(span);
        self.parameters_end = list.end() + 1;
    }

    /// The names that a pattern binds, each with its type. In one that is `declared`, `Some(x)` binds `x`.
    fn pattern(&self, span: Span, is_declared: bool) -> Vec<Span> {
        let (code, dialect) = (&self.code, self.dialect);
        let is_in_braces =
            |at| code.parent(at).is_some_and(|it| it >= span.start() && code.text(it) == "{");
        let (mut names, mut at) = (Vec::new(), span.start());
        while at < span.end() {
            let (word, after) = (code.text(at), code.text(at + 1));
            let item_end = || code.item_end(at).min(span.end());
            let is_path = matches!(after, "." | "->" | "?." | "::" | "(" | "[" | "{")
                && code.head(at + 1) <= at;
            let is_constant = dialect.is_rust && word.starts_with(char::is_uppercase);
            let can_bind = (code.is_name(at) || word == "self")
                && word.starts_with(&dialect.sigil)
                && word != "_";
            if word == "=" || (word == ":" && !is_in_braces(at)) {
                at = item_end();
                continue;
            } else if code.partner(at) > at
                && !is_declared
                && (at > span.start() && code.follows_value(at)
                    || code.partner(at) + 1 < span.end() && code.text(code.partner(at) + 1) != ",")
            {
                at = code.partner(at);
            } else if is_declared && dialect.types == Types::After && can_bind {
                // In a group, each line declares.
                let line = |at: usize| code.corpus.file_at(at).place(at).0.line;
                let ends = |&next: &usize| code.text(next) == "=" || line(next) > line(next - 1);
                let end = code.onward(at).skip(1).take_while(|&it| it < item_end()).find(ends);
                let end = end.unwrap_or_else(item_end);
                names.extend((after != ".").then(|| Span::new(at, end)));
                at = if code.text(end) == "=" {
                    code.onward(end).find(|&it| line(it) > line(it - 1)).unwrap_or(span.end())
                } else {
                    end
                };
                continue;
            } else if can_bind
                && !(is_path || is_constant || dialect.members.has(code.before(at)))
                && !matches!(code.before(at), "->" | "." if at > span.start())
                && !(!is_declared && code.before(at) == "*" && !dialect.has_function_scope)
                && !(after == ":" && is_in_braces(at))
            {
                let has_type = after == ":" || (after == "?" && code.text(at + 2) == ":");
                let end =
                    if has_type { code.find(at, |it| it == "=").min(item_end()) } else { at + 1 };
                names.push(Span::new(at, end.max(at + 1)));
            }
            at += 1;
        }
        names
    }

    /// Where types come first: a name that is being declared, with its type if that is right before it.
    fn typed_name(&self, at: usize) -> Option<Span> {
        let code = &self.code;
        let is_declaration = code.has_role(at, Role::Declaration);
        let can_end = matches!(
            code.text(at + 1),
            "=" | ";" | "," | ")" | "[" | ":" | "in" | "&&" | "(" | "{"
        );
        if !code.is_name(at)
            || !can_end
            || code.corpus.marks[code.head(at)].intersects(Marks::DEFINITION_START)
                && code.text(at + 1) == "("
        {
            return None;
        }
        let (mut first, mut angles, mut has_word) = (at, 0usize, false);
        for earlier in code.backward(at) {
            let word = code.text(earlier);
            let is_word = code.is_name(earlier)
                || (word.starts_with(char::is_alphabetic)
                    && !code.corpus.symbols[earlier].is_parameter()
                    && (has_word || !BEFORE_EXPRESSION.split(' ').any(|known| known == word)));
            match word {
                ">" | ">>" | ">>>" => angles += word.len(),
                "<" if angles > 0 => angles -= 1,
                _ if matches!(word, "instanceof" | "is" | "else")
                    || code.before(earlier) == "@" =>
                {
                    break;
                }
                _ if is_word => has_word = true,
                "," | "?" if angles > 0 => {}
                "." | "::" if has_word => {}
                "*" | "&" | "&&" | "?" | "..." if is_declaration => {}
                "?" if code.text(at + 1) == "=" => {}
                "[" if code.partner(earlier) == earlier + 1 => {}
                // A further name, as in `int a = 1, *b`.
                "," if !has_word => {
                    let mut others = self.claimed.range(code.head(at)..at).rev();
                    let is_listed = |(&other, it): (&usize, &Mention)| {
                        it.scope.is_some()
                            && code.parent(other) == code.parent(at)
                            && it.typed.len() > 1
                    };
                    return others.any(is_listed).then(|| Span::at(at, 1));
                }
                "=" if !code.text(first).is_empty() => return None,
                _ => break,
            }
            first = earlier;
        }
        (has_word && angles == 0).then(|| Span::new(first, at + 1))
    }

    fn declaration(&mut self, first: usize) {
        let code = &self.code;
        let end = code.find(first, |word| self.dialect.pattern_ends.has(word));
        let has_value = code.onward(first).any(|at| matches!(code.text(at), "=" | "in" | "of"));
        // Go's variables start at zero, and PHP's `as` and Python's `import` have their values elsewhere.
        let has_value =
            has_value || self.dialect.types == Types::After || self.dialect.has_function_scope;
        let names = self.pattern(Span::new(first, end), true);
        self.declare(
            names,
            first - 1,
            first,
            if has_value { Access::Set } else { Access::Declare },
        );
    }

    fn assignment(&mut self, at: usize) {
        let (code, dialect) = (&self.code, self.dialect);
        let is_statement = code.in_statement(at) == at;
        let is_target = |&earlier: &usize| match code.text(earlier) {
            "," | ":" | "*" => dialect.has_bare_tuples && is_statement,
            "." | "->" | "?." | "::" | "this" | "self" | "list" => true,
            text => code.is_name(earlier) || matches!(text, "(" | "[" | "{"),
        };
        // In `if (a) b = 1`, the target starts after the condition.
        let mut later = at;
        let joins = |&earlier: &usize| {
            let is_apart = code.is_name(std::mem::replace(&mut later, earlier))
                && code.text(earlier) != "list"
                && (code.is_name(earlier) || code.partner(earlier) > earlier);
            is_target(&earlier) && !is_apart
        };
        let Some(first) = code.backward(at).take_while(joins).last() else { return };
        let is_annotated =
            dialect.has_bare_tuples && is_statement && code.text(code.head(at) + 1) == ":";
        let first = if is_annotated { code.head(at) } else { first };
        let mut names = self.pattern(Span::new(first, at), false);
        names.retain(|name| self.is_bare(name.start()));
        if dialect.has_function_scope || code.text(at) == ":=" {
            self.declare(names, at, at, Access::Set);
        } else {
            self.claim(names, self.value_end(at, false), Access::Set, None);
        }
    }

    /// Where the value ends that follows a token.
    fn value_end(&self, at: usize, is_header: bool) -> usize {
        let code = &self.code;
        let start =
            code.find(at, |word| matches!(word, "=" | ":=" | "in" | "of" | ";" | "<indent>"));
        let ends = |&at: &usize| match code.text(at) {
            "{" => is_header && code.is_block(at),
            "," => !self.dialect.has_bare_tuples && !self.dialect.is_rust,
            word => matches!(word, ";" | "<indent>"),
        };
        let found =
            (start < code.end(at)).then(|| code.onward(start).find(ends).unwrap_or(code.end(at)));
        found.unwrap_or(at)
    }

    /// `keyword` is any token of the declaration, and the value follows `value`.
    fn declare(&mut self, names: Vec<Span>, keyword: usize, value: usize, access: Access) {
        let (code, dialect) = (&self.code, self.dialect);
        let outer = code.in_statement(keyword);
        let words = code.backward(outer).chain([outer]).map(|at| code.text(at));
        let is_header = { words }.any(|word| dialect.headers.has(word));
        let mut when = self.value_end(value, is_header);
        let scope = match code.parent(keyword) {
            // A comprehension.
            Some(bracket)
                if dialect.has_function_scope
                    && outer != keyword
                    && code.text(keyword) == "for" =>
            {
                when = bracket;
                Span::new(bracket, code.partner(bracket).max(bracket))
            }
            _ if dialect.has_function_scope => self.open.last().copied().unwrap_or(code.span),
            _ if is_header && code.text(code.head(outer)) != "case" => {
                Span::new(keyword, code.end(outer))
            }
            _ => Span::new(code.parent(outer).unwrap_or(code.span.start()), code.block_end(outer)),
        };
        self.claim(names, when, access, Some(scope));
    }

    fn claim(&mut self, names: Vec<Span>, when: usize, access: Access, scope: Option<Span>) {
        for typed in names {
            let at =
                if self.dialect.types == Types::Before { typed.end() - 1 } else { typed.start() };
            let mention = Mention { when, access, scope, typed, ..self.read(at) };
            self.claimed.entry(at).or_insert(mention);
        }
    }
}
