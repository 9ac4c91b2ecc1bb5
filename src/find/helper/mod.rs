//! Works out the one function that could stand in for all members of a group.

mod dialect;
mod differences;
mod flow;
mod mentions;
mod nesting;
mod signature;

use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub(crate) use differences::Difference;
pub(crate) use flow::Variable;

use crate::corpus::{Corpus, Span};
use crate::find::clones::{CloneGroup, Member};
use dialect::Dialect;
use flow::Variables;

/// In the reference's names.
pub(crate) struct Flow<'a> {
    /// The whole statements of the reference that it would hold.
    pub body: Span,
    pub inputs: Vec<Variable<'a>>,
    pub outputs: Vec<Variable<'a>>,
    /// The keywords that jump out.
    pub exits: Vec<&'a str>,
    has_result: bool,
    dialect: &'static Dialect,
}

/// Reads each function once, however many groups lie in it.
pub(crate) struct Helpers<'a> {
    corpus: &'a Corpus,
    functions: Mutex<FxHashMap<Span, Arc<OnceLock<Arc<Variables<'a>>>>>>,
}

impl<'a> Helpers<'a> {
    pub fn new(corpus: &'a Corpus) -> Helpers<'a> {
        Helpers { corpus, functions: Mutex::default() }
    }

    /// Those of the outermost function at a place.
    fn variables_at(&self, at: usize) -> Option<Arc<Variables<'a>>> {
        let dialect = Dialect::of(self.corpus.file_at(at).language)?;
        let function = self.corpus.definitions_around(at).last()?.span;
        let cell = self.functions.lock().ok()?.entry(function).or_default().clone();
        Some(cell.get_or_init(|| Arc::new(Variables::of(self.corpus, function, dialect))).clone())
    }

    /// Whether a name is a function's own, or that of one of its variables.
    fn is_local(&self, region: Span, at: usize) -> bool {
        let corpus = self.corpus;
        let is_defined =
            |it: usize| region.range().contains(&it) && corpus.symbols[it] == corpus.symbols[at];
        corpus.definitions_around(at).any(|function| function.name.is_some_and(is_defined))
            || match self.variables_at(at) {
                Some(variables) => variables.is_local(at),
                None => {
                    let first = region.range().find(|&it| is_defined(it)).unwrap_or(at);
                    corpus.use_at(at) == corpus.use_at(first) && corpus.brings_in(region, first)
                }
            }
    }

    pub fn differences(&self, group: &CloneGroup) -> Vec<Difference> {
        differences::of(self, group)
    }

    /// With the part of the region that a helper would hold.
    fn inside(&self, region: Span) -> Option<(Arc<Variables<'a>>, Span)> {
        let function = self.corpus.definitions_around(region.start()).last()?;
        let variables =
            self.variables_at(region.start()).filter(|_| function.span.contains(region))?;
        variables.body_of(region).map(|body| (variables, body))
    }

    /// `None` if the language's data cannot tell, or the reference is no run of statements in one function.
    pub fn flow(&self, group: &CloneGroup) -> Option<Flow<'a>> {
        let reference = group.reference.span;
        let (variables, body) = self.inside(reference)?;
        let of_copy = |copy: &Member| {
            let (pieces, inside) = (copy.pieces_against(reference), self.inside(copy.span));
            let in_reference = |variable: Variable| {
                let mut sides = pieces.iter().map(|piece| piece.sides());
                let [own, other] = sides.find(|sides| sides[1].range().contains(&variable.at))?;
                variables.at(own.start() + variable.at - other.start())
            };
            let outputs = inside.iter().flat_map(|(variables, body)| variables.outputs(*body));
            outputs.filter_map(in_reference).collect_vec()
        };
        let outputs = variables.outputs(body).chain(group.copies.iter().flat_map(of_copy));
        let outputs = outputs.sorted_by_key(|it| it.at).unique_by(|it| it.name).collect_vec();
        let exits = variables.exits(body);
        Some(Flow {
            body,
            has_result: variables.has_result(body, &exits),
            inputs: variables.inputs(body, |name| outputs.iter().any(|it| it.name == name)),
            outputs,
            exits,
            dialect: Dialect::of(self.corpus.file_at(reference.start()).language)?,
        })
    }
}

#[cfg(test)]
mod tests;
