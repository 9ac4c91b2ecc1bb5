//! Judges a match by its features: four rules, which docs/internals/findings.md shows with an example each.

use super::features::Side;
use super::parameters::Falling;
use super::{Extent, Features, Parameters};
use crate::matching::join::Differences;

impl Parameters {
    /// Whether a match is reported. It takes no more of the `sides` than it needs, so they can be
    /// measured as they are taken.
    pub fn passes(
        &self,
        features: &Features,
        sides: impl IntoIterator<Item = Side>,
        min_len: usize,
    ) -> bool {
        let Features { extent, length, differences, .. } = *features;
        self.keeps_enough_names(extent, length, differences.names, differences.kept_names)
            && sides.into_iter().any(|side| {
                self.is_disguised(features, &side, min_len)
                    || (self.has_enough_logic(features, &side, min_len)
                        && !self.is_list(features, &side)
                        && self.shares_enough(features, &side, min_len))
            })
    }

    pub fn is_renamed_throughout(&self, differences: Differences) -> bool {
        100 * differences.kept_names <= self.shared.kept_percent_if_renamed * differences.names
    }

    /// No interface dictates a signature whose every name differs, so there all of a function counts.
    fn is_disguised(&self, features: &Features, side: &Side, min_len: usize) -> bool {
        let Differences { names, renamed_literals, .. } = features.differences;
        features.extent == Extent::Definition
            && self.is_renamed_throughout(features.differences)
            && side.logic > 0
            && self.reaches(side.whole_variety, self.shared.if_renamed, min_len)
            && names + renamed_literals <= side.whole_variety
    }

    /// Short stretches of code look alike by chance, so the shorter a match is, the more of its
    /// different names it has to keep.
    pub fn keeps_enough_names(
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

    /// An interface dictates a signature, so signatures count for nothing.
    fn has_enough_logic(&self, features: &Features, side: &Side, min_len: usize) -> bool {
        let logic = &self.logic;
        let needed = match features.extent {
            Extent::Definition => logic.in_definition,
            _ => logic.in_statements,
        };
        let in_full = if features.has_verbatim_window { side.body } else { side.logic };
        let in_others = side.body + (logic.others_per_logic - 1) * in_full;
        self.reaches(in_others, logic.others_per_logic * needed, min_len)
    }

    /// Tables are also written as statements, and there what differs is the point.
    fn is_list(&self, features: &Features, side: &Side) -> bool {
        let Differences { names, kept_names, renamed_literals, .. } = features.differences;
        let entries = names - kept_names + self.shared.per_literal_in_list * renamed_literals;
        entries > (side.variety + kept_names).max(self.shared.entries_in_list)
    }

    /// Merging two copies pays only if they have more in common than it takes to say how they differ.
    fn shares_enough(&self, features: &Features, side: &Side, min_len: usize) -> bool {
        let Differences { names, kept_names, renamed_literals, edits } = features.differences;
        let (shared, common) = (&self.shared, side.variety + kept_names);
        let price = shared.per_renamed_name * (names - kept_names)
            + shared.per_other_difference * (renamed_literals + edits)
            + shared.per_ragged_end * side.ragged_ends;
        match features.extent {
            Extent::Definition if self.reaches(common, shared.in_definition, min_len) => true,
            // A verbatim window is no accident, unless it is a run of accessors.
            Extent::Definition | Extent::Statements if features.has_verbatim_window => true,
            _ => self.reaches(common.saturating_sub(price), shared.in_statements, min_len),
        }
    }

    /// Scales `needed` as [`Parameters::scaled`] does, without rounding.
    fn reaches(&self, amount: usize, needed: usize, min_len: usize) -> bool {
        amount * self.usual_length >= needed * min_len.min(self.usual_length)
    }
}
