//! What a run hands to the report.

use super::{Lag, Resemblance, Trend, Workspace};
use crate::Settings;
use crate::bugs::suspects::Suspicion;
use crate::bugs::twins::Missed;
use crate::corpus::{Scanned, Span};
use crate::detect::CloneGroup;
use crate::policy::Zones;
use crate::rank::History;

pub(crate) struct Outcome {
    pub scanned: Scanned,
    pub settings: Settings,
    pub findings: Findings,
}

/// What a run found, as positions in its corpus. Each kind of run fills in its own part.
#[derive(Default)]
pub(crate) struct Findings {
    pub groups: Vec<CloneGroup>,
    pub suspicions: Vec<Suspicion>,
    pub twins: Vec<Missed>,
    /// Whether these are only what changes add, or what a baseline lacks.
    pub is_only_new: bool,
    /// Empty if it has no say in the order.
    pub history: History,
    pub trend: Trend,
    /// The commits that an audit went through.
    pub audited: Option<usize>,
    /// Under `--upstream`.
    pub lag: Option<Lag>,
    /// Under `--similar`.
    pub similar: Option<Resemblance>,
    pub zones: Zones,
    /// For each of its tables, the groups that it kept out of `groups`.
    pub accepted: Vec<usize>,
    /// On what was read and yet not searched.
    pub warnings: Vec<String>,
    /// On a baseline of another release.
    pub baseline_warnings: Vec<String>,
    /// Such as on tables that do nothing.
    pub notes: Vec<String>,
}

impl Outcome {
    /// Keeps the findings that touch a file whose path from the root is `wanted`.
    pub fn keep_files(&mut self, wanted: impl Fn(&str) -> bool) {
        let Findings { groups, suspicions, twins, lag, .. } = &mut self.findings;
        let is_wanted = |span: Span| wanted(&self.scanned.corpus.file_at(span.start()).path);
        groups.retain(|group| group.members().any(|member| is_wanted(member.span)));
        suspicions.retain(|suspicion| is_wanted(suspicion.token));
        twins.retain(|one| is_wanted(one.twin) || is_wanted(one.change));
        for commit in lag.iter_mut().flat_map(|lag| &mut lag.commits) {
            commit.is_hidden |= !commit.regions.iter().copied().any(is_wanted);
        }
    }
}

impl Workspace<'_> {
    pub(super) fn outcome(&self, scanned: Scanned, findings: Findings) -> Outcome {
        Outcome { scanned, settings: self.options.settings.clone(), findings }
    }
}
