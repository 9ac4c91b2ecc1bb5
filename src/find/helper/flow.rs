//! Tells which variables flow into and out of a region of a function, and how control leaves it.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::dialect::Dialect;
use super::mentions::{Access, Mention, Mentions};
use super::nesting::Nesting;
use crate::corpus::{Corpus, Span};

const LOOPS: [&str; 5] = ["for", "foreach", "while", "do", "loop"];

/// A variable, by its first mention in a region.
#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub name: &'a str,
    pub at: usize,
    /// Its declaration, with the type if that is written.
    pub typed: Span,
}

/// The variables of a function, and of those in it.
pub(super) struct Variables<'a> {
    code: Nesting<'a>,
    dialect: &'static Dialect,
    functions: Vec<Span>,
    /// The mentions of each in the order of their effects. The first declares it.
    mentions: Vec<Vec<Mention<'a>>>,
    /// Each mention's place, in order, and its variable.
    places: Vec<(usize, usize)>,
}

impl<'a> Variables<'a> {
    pub fn of(corpus: &'a Corpus, span: Span, dialect: &'static Dialect) -> Variables<'a> {
        let found = Mentions::of(Nesting::of(corpus, span), dialect);
        let (mut mentions, mut places) = (Vec::<Vec<Mention>>::new(), Vec::new());
        let by_name = found.all().sorted_by_key(|it| it.when).into_group_map_by(|it| it.name);
        for all in by_name.into_values() {
            let mut scopes = FxHashMap::<Span, usize>::default();
            let mut declared = Vec::new();
            for (mention, scope) in all.iter().filter_map(|it| Some((it, it.scope?))) {
                // Rust's `let` makes a new variable each time, but others have one to a scope.
                if dialect.is_rust || !scopes.contains_key(&scope) {
                    scopes.insert(scope, mentions.len());
                    let is_hoisted = dialect.hoists || dialect.has_function_scope;
                    let from = if is_hoisted { scope.start() } else { mention.when };
                    declared.push((from, scope, mentions.len()));
                    mentions.push(Vec::new());
                }
            }
            declared.sort_by_key(|&(from, ..)| from);
            for mention in &all {
                let sees = |(_, scope, _): &&(_, Span, _)| scope.range().contains(&mention.at);
                let earlier = declared.partition_point(|&(from, ..)| from <= mention.when);
                let variable = match mention.scope {
                    Some(scope) if !dialect.is_rust => Some(scopes[&scope]),
                    _ => declared[..earlier].iter().rfind(sees).map(|it| it.2),
                };
                places.extend(variable.map(|variable| (mention.at, variable)));
                variable.inspect(|&variable| mentions[variable].push(*mention));
            }
        }
        places.sort_unstable_by_key(|&(at, variable)| (at, mentions[variable][0].name));
        Variables { functions: found.functions, code: found.code, dialect, mentions, places }
    }

    pub fn at(&self, at: usize) -> Option<Variable<'a>> {
        self.used_in(Span::at(at, 1)).next().map(|it| it.0)
    }

    pub fn is_local(&self, at: usize) -> bool {
        self.code.is_name(at) && self.places.binary_search_by_key(&at, |it| it.0).is_ok()
    }

    /// The part of a region that could become a function, if that is most of it after any signature.
    pub fn body_of(&self, region: Span) -> Option<Span> {
        let code = &self.code;
        let function = code.corpus.definitions_around(region.start()).next().map(|it| it.span);
        let function = function.filter(|it| it.contains(region)).unwrap_or_default();
        let body =
            function.range().find(|&at| code.is_block(at)).filter(|&it| it >= region.start());
        let body = Span::new(body.unwrap_or(0).clamp(region.start(), region.end()), region.end());
        Some(code.statements_in(body)).filter(|run| 2 * run.len() > body.len())
    }

    /// Whether a region gives a value as a function's last expression, or by `return`.
    pub fn has_result(&self, region: Span, exits: &[&str]) -> bool {
        let code = &self.code;
        let returns_value = |at: usize| {
            code.text(at) == "return"
                && code.end(at) > at + 1
                && !matches!(code.text(at + 1), ";" | ",")
        };
        (self.dialect.is_rust && !matches!(code.before(region.end()), ";" | "}"))
            || exits.contains(&"?")
            || (exits.contains(&"return") && region.range().any(returns_value))
    }

    /// Those that a region mentions, with all their mentions.
    fn used_in(&self, region: Span) -> impl Iterator<Item = (Variable<'a>, &[Mention<'a>])> {
        let from = self.places.partition_point(|it| it.0 < region.start());
        let inside = self.places[from..].iter().take_while(move |it| it.0 < region.end());
        inside.unique_by(|it| it.1).map(|&(at, variable)| {
            let all = &self.mentions[variable][..];
            let declaration = all.iter().find(|it| it.scope.is_some()).unwrap_or(&all[0]);
            (Variable { name: declaration.name, at, typed: declaration.typed }, all)
        })
    }

    /// Up to where a variable is sure to have the value that a mention sets.
    fn holds_until(&self, mention: &Mention) -> usize {
        let code = &self.code;
        let outer = code.in_statement(mention.at);
        let is_conditional = match code.text(code.head(outer)) {
            "for" | "foreach" => outer == mention.at || code.text(mention.at + 1) != "=",
            "if" | "else" | "while" => outer == mention.at && !self.dialect.has_bare_tuples,
            _ => false,
        };
        if is_conditional { code.end(outer) } else { code.block_end(outer) }
    }

    /// Whether a stretch may read the value that a variable comes with, and else up to where it has a new one.
    fn reads_first(&self, all: &[Mention], stretch: Span) -> Result<(), usize> {
        let mut replaced_until = 0;
        for mention in all.iter().filter(|it| stretch.range().contains(&it.at)) {
            match mention.access {
                Access::Set => replaced_until = replaced_until.max(self.holds_until(mention)),
                Access::Declare => {}
                _ if mention.when >= replaced_until => return Ok(()),
                _ => {}
            }
        }
        Err(replaced_until)
    }

    /// An output that the region does not always set has to come in too.
    pub fn inputs(&self, region: Span, is_output: impl Fn(&str) -> bool) -> Vec<Variable<'a>> {
        let is_input = |(variable, all): &(Variable, &[Mention])| {
            let is_outside = |it: &&Mention| !region.range().contains(&it.at);
            let is_declared_outside = all.iter().filter(is_outside).any(|it| it.scope.is_some());
            let mut earlier = all.iter().take_while(is_outside);
            let has_value = earlier.any(|it| it.access != Access::Declare);
            let first = all.iter().find(|it| !is_outside(it)).map(|it| it.access);
            let needs_value = matches!(first, Some(Access::Read | Access::Update));
            is_declared_outside
                && (has_value || needs_value)
                && match self.reads_first(all, region) {
                    Ok(()) => true,
                    Err(until) => until < region.end() && is_output(variable.name),
                }
        };
        let inputs = self.used_in(region).filter(is_input).map(|it| it.0);
        inputs.unique_by(|it| it.name).sorted_by_key(|it| it.typed).collect()
    }

    pub fn outputs(&self, region: Span) -> impl Iterator<Item = Variable<'a>> {
        let around = self.code.upward(region.start()).filter(|&at| self.is_in_loop(at));
        let loops =
            Vec::from_iter(around.map(|at| Span::new(self.code.head(at), self.code.end(at))));
        // A jump may pass by what would set a variable anew.
        let jumps = region.range().any(|at| self.code.text(at) == "goto");
        let is_output = move |(_, all): &(Variable, &[Mention])| {
            let mut inside = all.iter().filter(|it| region.range().contains(&it.at));
            let comes_round = |body: &Span| {
                let is_older = all[0].at < body.start();
                is_older
                    && body.contains(region)
                    && self.reads_first(all, Span::new(body.start(), region.end())).is_ok()
            };
            let rest = Span::new(region.end(), self.code.span.end());
            let is_read_later = |it: &Mention| it.at >= region.end() && it.access != Access::Set;
            inside.any(|it| !matches!(it.access, Access::Read | Access::Declare))
                && (self.reads_first(all, rest).is_ok()
                    || loops.iter().any(comes_round)
                    || (jumps && all.iter().any(is_read_later)))
        };
        self.used_in(region).filter(is_output).map(|it| it.0)
    }

    /// Whether a token's statement is a loop. In C, a macro with a block is taken for one.
    fn is_in_loop(&self, at: usize) -> bool {
        let code = &self.code;
        let is_macro = code.is_block(at)
            && code.before(at) == ")"
            && code.is_name(code.head(at))
            && code.text(code.head(at) + 1) == "(";
        is_macro || code.backward(at).any(|earlier| LOOPS.contains(&code.text(earlier)))
    }

    pub fn exits(&self, region: Span) -> Vec<&'a str> {
        let code = &self.code;
        let from = self.functions.partition_point(|it| it.start() < region.start());
        let inner = self.functions[from..].iter().take_while(|it| it.start() < region.end());
        let inner = Span::union(inner.copied().collect());
        let leaves = |&at: &usize| {
            let (word, label) = (code.text(at), code.text(at + 1));
            let is_label = |at: usize| code.text(at) == label && code.text(at + 1) == ":";
            let has_label = code.is_name(at + 1)
                && code.head(at + 1) <= at
                && (!self.dialect.is_rust || label.starts_with('\''));
            let is_switch = |it: usize| {
                word == "break" && matches!(code.text(code.head(it)), "switch" | "select")
            };
            let is_target = |it: usize| {
                code.head(it) >= region.start() && (self.is_in_loop(it) || is_switch(it))
            };
            match word {
                _ if code.is_name(at) || self.dialect.members.has(code.before(at)) => false,
                "goto" | "break" | "continue" if has_label => !region.range().any(is_label),
                "break" | "continue" => !code.upward(at).any(is_target),
                "?" => self.dialect.is_rust && code.follows_value(at),
                _ => matches!(word, "return" | "yield"),
            }
        };
        let own = region
            .range()
            .filter(leaves)
            .filter(|&at| Span::at(at, 1).overlapping(&inner).is_empty());
        own.map(|at| code.text(at)).unique().collect()
    }
}
