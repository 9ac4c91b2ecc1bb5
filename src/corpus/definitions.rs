//! Finds the definition around a token, and its name.

use super::{Corpus, File, Punctuation, Span};
use crate::matching::Class;
use crate::syntax::{Marks, Naming, Role, Use};

/// A name is looked for this far into a definition.
const LONGEST_SIGNATURE: usize = 200;

#[derive(Clone, Copy)]
pub(crate) struct Definition {
    pub span: Span,
    /// The position of its name.
    pub name: Option<usize>,
    /// An index into the file's definitions.
    parent: Option<usize>,
    /// How many others it lies in.
    pub depth: usize,
}

impl Corpus {
    /// The definitions that a position is in, the innermost first.
    pub fn definitions_around(&self, position: usize) -> impl Iterator<Item = &Definition> {
        let all = self.definitions_in(self.file_at(position));
        let latest = all.partition_point(|found| found.span.start() <= position).checked_sub(1);
        std::iter::successors(latest, |&number| all[number].parent)
            .map(|number| &all[number])
            .filter(move |found| position < found.span.end())
    }

    /// The innermost definition that has all of a region.
    pub fn function_holding(&self, region: Span) -> Option<Span> {
        self.definitions_around(region.start()).map(|one| one.span).find(|it| it.contains(region))
    }

    /// Those of a file that are in no other, in order.
    pub fn outermost_definitions<'a>(
        &self,
        file: &'a File,
    ) -> impl Iterator<Item = &'a Definition> + use<'a> {
        self.definitions_in(file).iter().filter(|one| one.parent.is_none())
    }

    /// In the order of their starts.
    pub fn definitions_in<'a>(&self, file: &'a File) -> &'a [Definition] {
        file.definitions.get_or_init(|| self.definitions_of(file))
    }

    /// The name of the innermost definition around a position that has one.
    pub fn function_at(&self, position: usize) -> Option<&str> {
        let name = self.definitions_around(position).find_map(|found| found.name)?;
        Some(self.written_at(name).trim_matches(['"', '\'', '`']))
    }

    /// What a name is used as, by the tokens beside it.
    pub fn use_at(&self, position: usize) -> Use {
        let near = self.around(position, 1);
        let [before, after] = [near.start(), near.end() - 1].map(|at| self.text_at(at));
        self.file_at(position).language.uses().of(before, after, false)
    }

    /// Whether a name's first use in a region defines or declares it.
    pub fn brings_in(&self, region: Span, first: usize) -> bool {
        let function = self.definitions_around(first).next();
        let uses = self.file_at(first).language.uses();
        let text = |at: usize| if region.range().contains(&at) { self.text_at(at) } else { "" };
        let is_name =
            |at: usize| region.range().contains(&at) && self.symbols[at].class() == Class::Name;
        let (before, after) = (text(first.wrapping_sub(1)), text(first + 1));
        let is_used_earlier = function.is_some_and(|function| {
            (function.span.start()..region.start())
                .any(|at| self.symbols[at] == self.symbols[first])
        });
        // Over the others of a tuple, as in `key, value = pair`.
        let last = (first..)
            .step_by(2)
            .find(|&at| text(at + 1) != "," || !is_name(at + 2))
            .unwrap_or(first);
        let is_parameter = self.marks[first].role() == Role::Declaration
            && !uses.introduces_type(before)
            && !is_name(first + 1)
            && text(first + 1) != "*";
        let is_variable = uses.of(before, after, is_name(first + 1)) == Use::Variable;
        function.is_some_and(|function| function.name == Some(first))
            || (!is_used_earlier
                && (is_parameter
                    || is_variable
                        && (uses.binds(text(last + 1))
                            || is_name(first.wrapping_sub(1))
                            || uses.declares(before))))
    }

    fn definitions_of(&self, file: &File) -> Vec<Definition> {
        let (mut all, mut innermost) = (Vec::<Definition>::new(), None);
        let bounds = Marks::DEFINITION_BOUND.places_in(&self.marks[file.span.range()]);
        for at in bounds.map(|at| file.span.start() + at) {
            if self.marks[at].intersects(Marks::DEFINITION_START) {
                let span = Span::new(at, file.span.end());
                let parent = innermost.replace(all.len());
                let depth = parent.map_or(0, |parent| all[parent].depth + 1);
                all.push(Definition { span, name: None, parent, depth });
            }
            if let Some(open) =
                innermost.filter(|_| self.marks[at].intersects(Marks::DEFINITION_END))
            {
                let span = Span::new(all[open].span.start(), at + 1);
                (all[open].span, all[open].name) = (span, self.name_in(span, file));
                innermost = all[open].parent;
            }
        }
        all
    }

    /// The name after `def` or its like, else the first that is called or assigned to.
    fn name_in(&self, definition: Span, file: &File) -> Option<usize> {
        let uses = file.language.uses();
        let text = |at: usize| if at < definition.end() { self.text_at(at) } else { "" };
        let class = |at: usize| self.symbols[at.min(definition.end() - 1)].class();
        if uses.naming == Naming::First {
            return definition.range().take(LONGEST_SIGNATURE).find(|&at| class(at) == Class::Name);
        }
        let after_generics = |mut at: usize| {
            let mut depth = 0;
            while at < definition.end() && (depth > 0 || text(at) == "<") {
                depth += isize::from(text(at) == "<") - text(at).matches('>').count() as isize;
                at += 1;
            }
            at
        };
        let (mut at, mut depth, mut is_introduced) = (definition.start(), 0usize, false);
        let mut is_annotation = false;
        while at < definition.end().min(definition.start() + LONGEST_SIGNATURE) {
            let (word, next) = (text(at), after_generics(at + 1));
            let is_qualifier = uses.qualifies(text(next));
            match self.punctuation_at(at) {
                Punctuation::Opener if depth == 0 && matches!(word, "{" | "<indent>") => {
                    return None;
                }
                Punctuation::Opener => depth += 1,
                Punctuation::Closer => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                _ if word.starts_with('@') => is_annotation = word == "@" || is_qualifier,
                _ if uses.introduces_function(word) && !is_introduced && text(at + 1) != "=" => {
                    (is_introduced, is_annotation) = (true, false);
                }
                _ if is_qualifier
                    || !word.starts_with(|first: char| {
                        first.is_alphabetic() || "_$#".contains(first)
                    }) => {}
                _ if is_annotation => is_annotation = false,
                _ if uses.naming == Naming::AfterResults && text(next) == "=" => {}
                // As in `it("adds up", ...)`.
                _ if !is_introduced
                    && class(at) == Class::Name
                    && text(next) == "("
                    && class(next + 1) == Class::String =>
                {
                    return Some(next + 1);
                }
                _ if !is_introduced && class(at) == Class::Name && class(next) == Class::String => {
                    return Some(next);
                }
                _ if is_introduced
                    || (class(at) == Class::Name
                        && (matches!(text(next), "(" | ":" | "{" | "=>")
                            || uses.is_assignment(text(next)))) =>
                {
                    return Some(at);
                }
                _ => {}
            }
            at = if depth == 0 { next } else { at + 1 };
        }
        None
    }
}
