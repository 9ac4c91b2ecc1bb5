//! Narrows a scan to the clones that some code has.

use super::{CloneGroup, Member};
use crate::corpus::Span;

/// The code that a scan is about, such as what a commit adds.
pub(crate) trait Focus: Sync {
    /// Whether a span has enough of it for some region inside to be new.
    fn may_be_new_within(&self, span: Span) -> bool;

    /// Whether a region has enough of it to be reported as new.
    fn makes_new(&self, region: Span) -> bool;

    fn is_new(&self, member: &Member) -> bool {
        self.makes_new(member.span) || self.makes_new(member.matched)
    }

    /// Marks new members and drops the findings without one.
    fn keep_new(&self, findings: &mut Vec<CloneGroup>) {
        findings.retain_mut(|finding| {
            finding.members_mut().for_each(|member| member.is_new = self.is_new(member));
            finding.is_new()
        });
    }
}
