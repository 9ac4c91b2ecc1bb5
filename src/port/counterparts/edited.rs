//! An edited file beside its counterpart.

use rustc_hash::FxHashSet;

use super::places::{Place, Places};
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::matching::Class;
use crate::port::patch::{Hunk, at_least_a_token, hunks, occurrences};
use crate::source::Git;
use crate::syntax::Role;

pub(crate) struct Edited<'a> {
    /// The counterpart's tree, and the repository of the edited file.
    pub scanned: &'a Scanned,
    pub git: &'a Git,
    /// Between its old version and the counterpart.
    pub places: Places<'a>,
    /// Its new version.
    pub after: &'a Corpus,
    pub new: &'a File,
    pub hunks: &'a [Hunk],
    /// Tells a name that the counterpart cannot use, unless the edit declares it.
    pub is_foreign: &'a (dyn Fn(&str, &str) -> bool + Sync),
}

pub(crate) fn whole_line_hunks(versions: [(&Corpus, &File); 2]) -> Vec<Hunk> {
    hunks(versions).iter().map(|hunk| hunk.as_whole_lines(versions)).collect()
}

impl Edited<'_> {
    /// A token of either version of the edited file, as the other side would write it near a hunk.
    pub fn translated(&self, hunk: &Hunk, corpus: &Corpus, at: usize) -> String {
        let Places { pair, dialect } = self.places;
        let local =
            pair.function_around(hunk.old).and_then(|part| pair.name_in(part, corpus.hash_at(at)));
        let anywhere = || dialect.translated(corpus.text_at(at), corpus.symbols[at].class());
        local.map_or_else(anywhere, String::from)
    }

    /// The same for all tokens of some code that are compared.
    fn words_in(&self, hunk: &Hunk, corpus: &Corpus, code: Span) -> Vec<String> {
        let compared = code.range().filter(|&at| !self.places.dialect.waiting.skips(corpus, at));
        compared.map(|at| self.translated(hunk, corpus, at)).collect()
    }

    /// Side 0 is the old code.
    pub fn words_of(&self, hunk: &Hunk, side: usize) -> Vec<String> {
        self.words_in(hunk, [self.places.pair.corpora[0], self.after][side], hunk.side(side))
    }

    pub fn is_only_dialect(&self, hunk: &Hunk) -> bool {
        self.words_of(hunk, 0) == self.words_of(hunk, 1)
    }

    /// The counterpart of a hunk's function, or else the whole file.
    pub fn scope(&self, hunk: &Hunk) -> Span {
        let pair = self.places.pair;
        let function = pair.function_around(hunk.old).and_then(|part| pair.partner_of(part));
        function.map_or(pair.files[1].span, |part| part.span)
    }

    /// Whether the counterpart has the new code as often as this file now does, and the old code no more often.
    pub fn was_there(&self, hunk: &Hunk) -> bool {
        if let Some(answer) = self.has_new_functions(hunk) {
            return answer;
        }
        let (pair, after) = (self.places.pair, self.after);
        let is_in_function = pair.function_around(hunk.old).is_some();
        let theirs = self.places.compared(1, self.scope(hunk));
        let theirs = Vec::from_iter(theirs.map(|at| pair.corpora[1].text_at(at).to_owned()));
        let start = at_least_a_token(hunk.new, self.new.span).start();
        let function = after.definitions_around(start).last().filter(|_| is_in_function);
        let own = self.words_in(hunk, after, function.map_or(self.new.span, |one| one.span));
        let [old, new] = [0, 1].map(|side| {
            let code = self.words_of(hunk, side);
            [&own, &theirs].map(|text| occurrences(text, &code))
        });
        // Within a function the order counts, and a few tokens of a line are anywhere.
        let may_be_elsewhere =
            !is_in_function || (hunk.with_margins() == *hunk && !self.is_move(hunk));
        self.has_new_imports(hunk) || (may_be_elsewhere && new[1] >= new[0] && old[1] <= old[0])
    }

    fn is_move(&self, hunk: &Hunk) -> bool {
        let has_code_of = |other: &Hunk, side: usize| {
            !hunk.side(side).is_empty()
                && self.words_of(other, 1 - side) == self.words_of(hunk, side)
        };
        self.hunks
            .iter()
            .any(|other| other != hunk && (has_code_of(other, 0) || has_code_of(other, 1)))
    }

    /// Whether the counterpart's class has functions of their names. `None` if the hunk adds none.
    fn has_new_functions(&self, hunk: &Hunk) -> Option<bool> {
        let pair = self.places.pair;
        let owner = pair.owner_before(hunk.old.start());
        let classes = pair.partner_of(owner).map(|other| [pair.parts[0][owner].span, other.span]);
        let within = classes.unwrap_or(pair.files.map(|file| file.span));
        let count = |side: usize, name: &str| {
            let all = pair.corpora[side].outermost_definitions(pair.files[side]);
            let names =
                all.filter(|one| within[side].contains(one.span)).filter_map(|one| one.name);
            names.filter(|&at| pair.corpora[side].text_at(at) == name).count()
        };
        // Overloads, and Go's methods, share a name.
        let is_there = |name: usize| {
            count(1, &self.translated(hunk, self.after, name)) > count(0, self.after.text_at(name))
        };
        let all = self.after.outermost_definitions(self.new);
        let new = all.filter(|one| hunk.old.is_empty() && hunk.new.contains(one.span));
        new.map(|one| one.name.is_some_and(is_there)).reduce(|a, b| a && b)
    }

    /// An import may have another form there.
    fn has_new_imports(&self, hunk: &Hunk) -> bool {
        let (pair, after) = (self.places.pair, self.after);
        let is_import = |corpus: &Corpus, at: usize| corpus.marks[at].role() == Role::Import;
        let names =
            Vec::from_iter(hunk.new.range().filter(|&at| after.symbols[at].class() == Class::Name));
        let adds_imports = hunk.old.is_empty() && hunk.new.range().all(|at| is_import(after, at));
        if !adds_imports || names.is_empty() {
            return false;
        }
        let imports = pair.files[1].span.range().filter(|&at| is_import(pair.corpora[1], at));
        let there = FxHashSet::from_iter(imports.map(|at| pair.corpora[1].text_at(at)));
        names.iter().all(|&at| there.contains(&*self.translated(hunk, after, at)))
    }

    /// The function of the new version that a hunk lies in, be it at the very end.
    pub fn function_of(&self, hunk: &Hunk) -> Option<Span> {
        let before =
            hunk.new.start().checked_sub(1).filter(|at| self.new.span.range().contains(at))?;
        let around = self.after.definitions_around(before).last()?.span;
        (hunk.new.start() < around.end() || !hunk.old.is_empty()).then_some(around)
    }

    /// The hunks of one function go together, and so do those whose places touch.
    pub fn edits<'h>(
        &self,
        placed: &'h [(Hunk, Place)],
    ) -> impl Iterator<Item = &'h [(Hunk, Place)]> {
        placed.chunk_by(|(a, at), (b, next)| {
            self.function_of(a).is_some_and(|function| Some(function) == self.function_of(b))
                || (at.span <= next.span && at.span.end() >= next.span.start())
        })
    }
}
