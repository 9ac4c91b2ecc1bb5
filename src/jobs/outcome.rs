//! What a job hands to the report.

use super::{Resemblance, Trend};
use crate::Settings;
use crate::corpus::policy::Zones;
use crate::corpus::{Scanned, Span};
use crate::find::clones::CloneGroup;
use crate::find::rank::History;
use crate::find::suspects::Suspicion;
use crate::gate::accepted::Acceptance;
use crate::options::FailRules;
use crate::port::MissedEdit;
use crate::port::fork::ForkStatus;

pub(crate) struct Outcome {
    pub scanned: Scanned,
    pub settings: Settings,
    pub product: Product,
}

#[allow(clippy::large_enum_variant, reason = "there is one value in a run")]
pub(crate) enum Product {
    Findings(Findings),
    Fork(ForkStatus),
    Similar(Resemblance),
}

/// What a scan found, as positions in its corpus.
#[derive(Default)]
pub(crate) struct Findings {
    pub groups: Vec<CloneGroup>,
    pub suspicions: Vec<Suspicion>,
    pub twins: Vec<MissedEdit>,
    /// Whether these are only what changes add, or what a baseline lacks.
    pub is_only_new: bool,
    /// Empty if it has no say in the order.
    pub history: History,
    pub is_by_history: bool,
    pub trend: Trend,
    pub zones: Zones,
    /// For each of its tables, the groups that it kept out of `groups`.
    pub accepted: Vec<usize>,
    /// The groups that `clonefind: ok` comments kept out.
    pub commented_groups: usize,
    /// Whether they were told into new and old.
    pub has_past: bool,
    pub change: Option<ChangeSummary>,
    pub rules: FailRules,
    /// Those that do not mean that the search is incomplete.
    pub warnings: Vec<String>,
}

/// What a change does, beside adding findings.
pub(crate) struct ChangeSummary {
    pub accepted: Vec<Acceptance>,
    /// The code on its added lines, in order.
    pub added: Vec<Span>,
    /// The copies that it gets rid of.
    pub removed: usize,
    /// The commit that it is compared with.
    pub parent: Option<String>,
}

impl Outcome {
    /// Keeps the findings that touch a file whose path from the root is `wanted`.
    pub fn keep_files(&mut self, wanted: impl Fn(&str) -> bool) {
        let is_wanted = |span: Span| wanted(&self.scanned.corpus.file_at(span.start()).path);
        match &mut self.product {
            Product::Findings(Findings { groups, suspicions, twins, .. }) => {
                groups.retain(|group| group.members().any(|member| is_wanted(member.span)));
                suspicions.retain(|suspicion| is_wanted(suspicion.token));
                twins.retain(|one| is_wanted(one.twin) || is_wanted(one.change));
            }
            Product::Fork(fork) => {
                for commit in &mut fork.commits {
                    commit.is_hidden |= !commit.regions.iter().copied().any(is_wanted);
                }
            }
            Product::Similar(_) => {}
        }
    }
}
