//! Writes a helper's signature in the style of its language.

use itertools::Itertools;

use super::dialect::Types;
use super::{Flow, Variable};
use crate::corpus::{Corpus, Span};

/// A longer type is left out.
const LONGEST_TYPE: usize = 12;

impl Flow<'_> {
    /// What stands before the name of the function, if the helper would take over its end.
    fn result_of_function(&self, corpus: &Corpus) -> Option<String> {
        let function = corpus.definitions_around(self.body.start()).next()?;
        let head = Span::new(function.span.start(), function.name?);
        let fits =
            self.body.end() + 1 == function.span.end() && (1..=LONGEST_TYPE).contains(&head.len());
        (fits && corpus.text_at(head.start()) != "@").then(|| corpus.written(head))
    }

    /// `more` are the names of further parameters.
    pub fn signature(&self, corpus: &Corpus, more: impl Iterator<Item = String>) -> String {
        let dialect = self.dialect;
        let is_typed = |variable: &Variable| {
            (2..=LONGEST_TYPE).contains(&variable.typed.len())
                && !variable.typed.range().any(|at| matches!(corpus.text_at(at), "var" | "auto"))
        };
        let typed = |variable: &Variable| match is_typed(variable) {
            true => corpus.written(variable.typed),
            false => variable.name.into(),
        };
        let more = more.map(|name| format!("{}{name}", dialect.sigil));
        let inputs = self.inputs.iter().map(typed).chain(more).join(", ");
        // What the code itself returns has no name.
        let unnamed = (self.has_result && dialect.names_results).then_some("…");
        let all = self.outputs.iter().map(|variable| variable.name).chain(unnamed).collect_vec();
        let outputs = all.join(", ");
        let results = match (&self.outputs[..], all.len()) {
            (_, 0) => "void".into(),
            ([only], 1) if is_typed(only) && dialect.types == Types::Before => {
                corpus.written(Span::new(only.typed.start(), only.typed.end() - 1))
            }
            ([], _) => self.result_of_function(corpus).unwrap_or(outputs.clone()),
            _ => format!("({outputs})"),
        };
        let ending = match all.len() {
            0 => "",
            1 => dialect.result.as_ref().unwrap_or(&dialect.results),
            _ => &dialect.results,
        };
        let whole = dialect.signature.replace("{results}", &results) + ending;
        whole.replace("{outputs}", &outputs).replace("{inputs}", &inputs)
    }
}
