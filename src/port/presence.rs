//! Tells whether the target has a hunk's new code already.

use rustc_hash::FxHashSet;

use super::diff::{Diff, Hunk, Version};
use super::pairing::Pairing;
use super::porter::Porter;
use crate::corpus::Span;

/// Empty code occurs nowhere.
pub(super) fn occurrences<T: PartialEq>(text: &[T], code: &[T]) -> usize {
    text.windows(code.len().max(1)).filter(|run| *run == code).count()
}

impl Porter<'_> {
    /// The tokens of some code that are compared, as the target would write them near a hunk.
    fn words_in(&self, hunk: &Hunk, version: Version, code: Span) -> Vec<String> {
        self.locator.compared(version, code).map(|at| self.translated(hunk, version, at)).collect()
    }

    pub fn old_words(&self, hunk: &Hunk) -> Vec<String> {
        self.words_in(hunk, self.diff.old, hunk.old)
    }

    pub fn new_words(&self, hunk: &Hunk) -> Vec<String> {
        self.words_in(hunk, self.diff.new, hunk.new)
    }

    /// Whether a hunk changes only what the two sides always write differently.
    pub fn is_only_dialect(&self, hunk: &Hunk) -> bool {
        self.old_words(hunk) == self.new_words(hunk)
    }

    /// The counterpart of a hunk's function, or else all of the target.
    pub fn scope(&self, hunk: &Hunk) -> Span {
        let pairing = self.locator.pairing;
        let function = pairing.function_around(hunk.old).and_then(|part| pairing.partner_of(part));
        function.map_or(pairing.target.span(), |part| part.span)
    }

    /// Whether the target has the new code as often as the edited file now does, and the old code no more often.
    pub fn is_present(&self, hunk: &Hunk) -> bool {
        if let Some(answer) = self.has_new_functions(hunk) {
            return answer;
        }
        let (pairing @ Pairing { target, .. }, new) = (self.locator.pairing, self.diff.new);
        let is_in_function = pairing.function_around(hunk.old).is_some();
        // Within a function the order counts, and a few tokens of a line are anywhere.
        if is_in_function && (hunk.with_margins() != *hunk || self.is_move(hunk)) {
            return self.has_new_imports(hunk);
        }
        let function = new.functions_around(hunk.new).last().filter(|_| is_in_function);
        let own = self.words_in(hunk, new, function.unwrap_or(new.span()));
        let theirs = self.locator.compared(*target, self.scope(hunk));
        let theirs = Vec::from_iter(theirs.map(|at| target.text(at).to_owned()));
        let there = |code: &[String]| occurrences(&theirs, code).cmp(&occurrences(&own, code));
        self.has_new_imports(hunk)
            || (there(&self.new_words(hunk)).is_ge() && there(&self.old_words(hunk)).is_le())
    }

    fn is_move(&self, hunk: &Hunk) -> bool {
        let (old, new) = (self.old_words(hunk), self.new_words(hunk));
        self.diff.hunks.iter().filter(|&other| other != hunk).any(|other| {
            (!hunk.old.is_empty() && self.new_words(other) == old)
                || (!hunk.new.is_empty() && self.old_words(other) == new)
        })
    }

    /// Whether the target's class has functions of their names. `None` if the hunk adds none.
    fn has_new_functions(&self, hunk: &Hunk) -> Option<bool> {
        let (pairing, &Diff { old, new, .. }) = (self.locator.pairing, self.diff);
        let owner = pairing.owner_before(hunk.old.start());
        let (own, other) = match pairing.partner_of(owner) {
            Some(other) => (pairing.parts[owner].span, other.span),
            None => (old.span(), pairing.target.span()),
        };
        let count = |version: Version, within: Span, name: &str| {
            let all = version.corpus.outermost_definitions(version.file);
            all.filter(|one| {
                within.contains(one.span) && one.name.is_some_and(|at| version.text(at) == name)
            })
            .count()
        };
        // Overloads, and Go's methods, share a name.
        let is_there = |name: usize| {
            count(pairing.target, other, &self.translated(hunk, new, name))
                > count(old, own, new.text(name))
        };
        let all = new.corpus.outermost_definitions(new.file);
        let added = all.filter(|one| hunk.old.is_empty() && hunk.new.contains(one.span));
        added.map(|one| one.name.is_some_and(is_there)).reduce(|a, b| a && b)
    }

    /// An import may have another form there.
    fn has_new_imports(&self, hunk: &Hunk) -> bool {
        let (target, new) = (self.locator.pairing.target, self.diff.new);
        let adds_imports = hunk.old.is_empty() && hunk.new.range().all(|at| new.is_import(at));
        if !adds_imports || new.names_in(hunk.new).next().is_none() {
            return false;
        }
        let imports = target.span().range().filter(|&at| target.is_import(at));
        let there = FxHashSet::from_iter(imports.map(|at| target.text(at)));
        new.names_in(hunk.new).all(|at| there.contains(&*self.translated(hunk, new, at)))
    }
}
