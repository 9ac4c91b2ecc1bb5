//! Judges a match by its features.

use super::features::Side;
use super::parameters::Falling;
use super::{Extent, Features, Parameters};
use crate::matching::join::Differences;

impl Parameters {
    /// Whether a match is reported. It calls `measure` only if length and names leave that open.
    pub fn passes(
        &self,
        (extent, length, differences): (Extent, usize, Differences),
        min_len: usize,
        measure: impl FnOnce() -> Features,
    ) -> bool {
        length >= self.certain_length
            || (self.keeps_enough_names(extent, length, differences.names, differences.kept_names)
                && self.has_enough_content(&measure(), min_len))
    }

    /// Short stretches of code look alike by chance, so the shorter a match is, the more of its
    /// different names it has to keep.
    pub(super) fn keeps_enough_names(
        &self,
        extent: Extent,
        length: usize,
        names: usize,
        kept: usize,
    ) -> bool {
        let Falling { percent, none_at } = match extent {
            Extent::Definition => return true,
            Extent::ShortDefinitions => self.kept_names.short_definitions,
            Extent::Statements => self.kept_names.statements,
            Extent::StatementsWithGaps => self.kept_names.statements_with_gaps,
        };
        let short_by = none_at.saturating_sub(length.max(self.usual_length));
        100 * kept * none_at.saturating_sub(self.usual_length) >= names * percent * short_by
    }

    /// A verbatim window is no accident, so it needs no variety, unless it is a run of accessors.
    fn has_enough_content(&self, features: &Features, min_len: usize) -> bool {
        let needs_variety =
            !features.has_verbatim_window || features.extent == Extent::ShortDefinitions;
        !self.is_same_steps_on_other_data(features)
            && features.sides.iter().any(|side| {
                self.weighs_enough(features, side, min_len)
                    && (!needs_variety || self.is_varied_enough(features, side, min_len))
            })
    }

    /// Tables are also written as statements, above all in tests, and there the data is the point.
    fn is_same_steps_on_other_data(&self, features: &Features) -> bool {
        let Differences { renamed_literals, edits, .. } = features.differences;
        let is_table =
            |side: &Side| self.variety.per_other_difference * renamed_literals > side.variety;
        let is_test_step = features.extent == Extent::Statements
            && renamed_literals + edits > 0
            && features.sides.iter().all(|side| side.starts_in_test);
        is_test_step
            || (renamed_literals >= self.variety.literals_in_table
                && features.sides.iter().all(is_table))
    }

    fn weighs_enough(&self, features: &Features, side: &Side, min_len: usize) -> bool {
        let weight = &self.weight;
        let in_others = features.length + (weight.others_per_logic - 1) * side.logic;
        let reaches = |needed| self.reaches(in_others, weight.others_per_logic * needed, min_len);
        if features.extent == Extent::Definition {
            return 100 * features.length >= weight.definition_length_percent * min_len
                || reaches(weight.definition);
        }
        let raggedness = weight.per_unclosed_bracket * side.unclosed_brackets
            + weight.per_unopened_bracket * side.unopened_brackets
            + weight.per_end_inside_statement * side.ends_inside_statement;
        reaches(weight.statements + raggedness)
    }

    /// Merging two copies pays only if they have more in common than it takes to say how they differ.
    fn is_varied_enough(&self, features: &Features, side: &Side, min_len: usize) -> bool {
        let Differences { names, kept_names, renamed_literals, edits } = features.differences;
        let (renamed, others, variety) =
            (names - kept_names, renamed_literals + edits, &self.variety);
        if features.extent != Extent::Definition {
            let price = variety.per_renamed_name * renamed + variety.per_other_difference * others;
            return self.reaches(side.variety.saturating_sub(price), variety.statements, min_len);
        }
        // Two thin functions that differ in a few things are siblings that share a helper or an
        // interface. Only a plain copy, or one that was renamed throughout, is a clone of one.
        self.reaches(side.variety, variety.definition, min_len)
            || (renamed <= variety.renames_in_plain_copy && others == 0)
            || 100 * kept_names <= variety.kept_percent_if_renamed_throughout * names
    }

    /// Scales `needed` as [`Parameters::scaled`] does, without rounding.
    fn reaches(&self, amount: usize, needed: usize, min_len: usize) -> bool {
        amount * self.usual_length >= needed * min_len.min(self.usual_length)
    }
}
