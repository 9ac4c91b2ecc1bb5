//! The signs for and against a leftover being a slip. `weights.toml` and `likely.toml` have their points.

use super::leftovers::{Kind, Leftover};
use super::names::{Kinship, kinship};
use super::parameters::LIMITS;
use crate::corpus::Span;
use crate::find::suspects::scorer::{Scorer, Sign, holding};
use crate::matching::Class;
use crate::syntax::words::find_words;
use crate::syntax::{Role, Use};

/// With the slip mended, the file would use both names about equally. No suspect is likely without that.
pub(super) const BALANCED: Sign = "balanced";

/// These take a pass over the file or over all of its blocks, so they are looked for last.
const IN_FILE: [Sign; 4] = [BALANCED, "alone", "still-needed", "common"];
const IN_OTHER_BLOCKS: [Sign; 2] = ["kept-by-others", "kept-by-many"];

impl Leftover<'_> {
    /// `None` as soon as it is certain that the `scorer` would not list it.
    pub fn signs(&self, scorer: &Scorer) -> Option<Vec<Sign>> {
        let mut signs = Vec::with_capacity(16);
        signs.extend((self.kind == Kind::Name).then(|| self.signs_of_name()).into_iter().flatten());
        signs.extend(self.signs_of_change().chain(self.signs_in_other_names()));
        signs.extend(self.signs_at_place());
        scorer.may_list(&signs, IN_FILE.iter().chain(&IN_OTHER_BLOCKS)).then_some(())?;
        signs.extend(self.signs_in_file());
        scorer.may_list(&signs, &IN_OTHER_BLOCKS).then_some(())?;
        let census = self.paste.census;
        let kept_by = census.times_kept(self.original).max(census.times_kept(self.position));
        let [by_others, by_many] = IN_OTHER_BLOCKS;
        signs.extend(holding([(by_others, kept_by > 1), (by_many, kept_by > 2)]));
        Some(signs)
    }

    fn signs_of_name(&self) -> impl Iterator<Item = Sign> {
        let (at, own) = (self.position, self.statement(self.position));
        let own_use = self.use_at(at);
        let alike = self.changed.iter().filter(|&&at| self.use_at(at) == own_use).count();
        let beside_it = Vec::from_iter(self.changed.iter().copied().filter(|at| own.contains(at)));
        let has_same_owner = |&other: &usize| {
            self.use_at(other) == own_use && self.beside(other, -2) == self.beside(at, -2)
        };
        // As in `a.height = b.width`.
        let copies_member = own_use == Use::Member
            && matches!(beside_it[..], [target] if target < at && self.is_set(target));
        holding([
            ("never-renamed-in-same-use", alike == 0 && !copies_member),
            ("renamed-twice", alike >= 2),
            ("renamed-often", alike >= 3),
            ("before-any-rename", self.changed[0] > at),
            (
                "same-owner",
                own_use == Use::Member
                    && !self.uses().is_scope(self.beside(at, -1))
                    && self.changed.iter().any(has_same_owner),
            ),
            ("parallel", kinship(&self.change) == Kinship::Parallel),
            ("both-in-statement", !copies_member && !beside_it.is_empty()),
            ("other-use", self.found.class() == Class::Name && self.is_other_use()),
        ])
    }

    fn signs_of_change(&self) -> impl Iterator<Item = Sign> {
        let (paste, at, kinship) = (self.paste, self.position, kinship(&self.change));
        let (corpus, is_name) = (paste.corpus, self.found.class() == Class::Name);
        let has = |span: Span, words: &[&str]| {
            let mut others = span.range().filter(|&at| corpus.symbols[at] != self.found);
            others.any(|at| {
                corpus.symbols[at].is_parameter() && find_words(corpus.text_at(at), words).is_some()
            })
        };
        let is_of_words = matches!(self.kind, Kind::Words | Kind::Axis);
        let is_derived = kinship == Kinship::Derived;
        let delegates = is_name
            && self.use_at(at) == Use::Call
            && (is_derived || !self.uses().qualifies(self.beside(at, -1)))
            && self.changes_only_definition();
        holding([
            ("kin", kinship == Kinship::Counterparts),
            ("source-has-new-word", is_of_words && has(paste.source, &self.change.to)),
            ("kept-twice", self.times_kept > 1),
            ("prose", !is_name && paste.spelling(self.found).split(' ').count() > 3),
            (
                "reworded",
                !is_name && (is_derived || self.change.from.len() != self.change.to.len()),
            ),
            ("delegates", delegates),
            (
                "numbered-row",
                corpus.marks[at].role() == Role::Data
                    && self.change.to.iter().all(|word| word.parse::<u32>().is_ok()),
            ),
            ("other-function", self.is_apart_from_changes()),
        ])
    }

    fn signs_at_place(&self) -> impl Iterator<Item = Sign> {
        let (corpus, at, own) = (self.paste.corpus, self.position, self.statement(self.position));
        let guards = |&other: &usize| {
            other < own.start
                && at - other < LIMITS.far_from_rename
                && corpus.text_at(self.statement(other).start) == "if"
        };
        holding([
            ("member", self.found.class() == Class::Name && self.use_at(at) == Use::Member),
            ("declared", corpus.marks[at].role() == Role::Declaration),
            ("returned", corpus.text_at(own.start) == "return"),
            ("tested", corpus.text_at(own.start) == "if"),
            ("guarded", self.changed.iter().any(guards)),
            ("row-of-list", self.has_changed_row_beside(&own)),
            ("in-test", corpus.is_test(Span::at(at, 1))),
            ("same-argument", self.kind == Kind::Repeat && self.is_in_call()),
            ("nested", self.is_nested()),
        ])
    }

    fn signs_in_other_names(&self) -> impl Iterator<Item = Sign> {
        let (paste, (mut kept, mut renamed, mut inconsistent)) = (self.paste, (0, 0usize, 0));
        for uses in
            paste.uses().filter(|uses| uses[0].0 != self.found && uses[0].0.class() == Class::Name)
        {
            let (from, to, _) = uses[0];
            *(if uses[uses.len() - 1].1 != to {
                &mut inconsistent
            } else if from == to {
                &mut kept
            } else {
                &mut renamed
            }) += 1;
        }
        let unrelated = renamed.saturating_sub(self.same_changes().count());
        let mut edits = paste
            .source
            .range()
            .zip(paste.block.range())
            .filter(|&(a, b)| paste.corpus.shape_at(a) != paste.corpus.shape_at(b));
        let are_neighbours = paste.source.hull(paste.block).len()
            <= paste.source.len() + paste.block.len() + LIMITS.between_neighbours;
        let is_one_file = paste.corpus.file_at(self.position).span.contains(paste.source);
        holding([
            ("same-change", self.kind == Kind::Name && self.same_changes().next().is_some()),
            ("inconsistent", inconsistent > 0),
            ("only-change", unrelated == 0 && inconsistent == 0),
            ("many-other-renames", 100 * unrelated > LIMITS.many_renames_percent * kept),
            ("edits", edits.next().is_some()),
            ("neighbours", is_one_file && are_neighbours),
            ("before-source", is_one_file && paste.block < paste.source),
        ])
    }

    fn signs_in_file(&self) -> impl Iterator<Item = Sign> {
        let (paste, around) = (self.paste, self.surroundings());
        let is_found = |at: &usize| paste.corpus.symbols[*at] == self.found;
        let is_outside =
            |at: &usize| !paste.source.range().contains(at) && !paste.block.range().contains(at);
        let nearby = around.range().filter(is_outside).filter(is_found).count();
        let is_one_file = paste.corpus.file_at(self.position).span.contains(paste.source);
        let uses = paste.census.count(self.found.class(), paste.spelling(self.found))
            + if is_one_file { 0 } else { paste.source.range().filter(is_found).count() };
        let is_name = self.found.class() == Class::Name;
        let expected = paste.census.count(self.found.class(), &self.expected);
        let [balanced, alone, still_needed, common] = IN_FILE;
        holding([
            (
                balanced,
                is_name
                    && expected > 0
                    && uses < LIMITS.common
                    && uses.abs_diff(expected + 2 * self.times_kept) <= expected / 4,
            ),
            (alone, nearby == 0),
            (still_needed, nearby > 0 && around.overlap(paste.source) == 0),
            (common, uses >= LIMITS.common),
        ])
    }
}
