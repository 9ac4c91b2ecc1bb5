//! Decides a run's exit status.

use clap::ValueEnum;

use super::args::{Kind, ScanFlags};
use super::console::tell;

use crate::report::Report;
use crate::workspace::Outcome;

/// What a command that ran to its end has to say.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Pass,
    Fail,
}

impl Verdict {
    pub fn pass_if(passes: bool) -> Verdict {
        if passes { Verdict::Pass } else { Verdict::Fail }
    }
}

const DEFAULT_KINDS: [Kind; 3] = [Kind::Clones, Kind::TestClones, Kind::Suspects];

/// The kinds that a scan found.
pub(super) fn kinds_in(outcome: &Outcome) -> Vec<Kind> {
    let corpus = &outcome.scanned.corpus;
    let has_groups =
        |is_test| outcome.findings.iter().any(|finding| finding.is_among_tests(corpus) == is_test);
    [
        (Kind::Clones, has_groups(false)),
        (Kind::TestClones, has_groups(true)),
        (Kind::Suspects, outcome.suspicions.iter().any(|suspicion| suspicion.is_likely())),
        (Kind::PossibleSuspects, !outcome.suspicions.is_empty()),
        (Kind::Twins, !outcome.twins.is_empty()),
    ]
    .into_iter()
    .filter_map(|(kind, is_found)| is_found.then_some(kind))
    .collect()
}

/// `is_whole` tells that the report is on a whole tree, and not on a change.
pub(super) fn judge(report: &Report, found: &[Kind], flags: &ScanFlags, is_whole: bool) -> Verdict {
    let passes = match flags.max_percent.filter(|_| is_whole) {
        _ if report.is_audit() => found.is_empty(),
        Some(limit) => is_within(report, limit),
        None => has_none_of(flags.fail_on.as_deref().unwrap_or(&DEFAULT_KINDS), found),
    };
    Verdict::pass_if(passes || flags.exit_zero == Some(true) || flags.write_baseline.is_some())
}

fn has_none_of(failing: &[Kind], found: &[Kind]) -> bool {
    let (blocking, others): (Vec<Kind>, Vec<Kind>) =
        found.iter().partition(|kind| failing.contains(kind));
    let is_covered =
        |kind: &Kind| *kind == Kind::Suspects && failing.contains(&Kind::PossibleSuspects);
    let values = others
        .iter()
        .filter(|kind| DEFAULT_KINDS.contains(kind) && !is_covered(kind))
        .filter_map(ValueEnum::to_possible_value);
    let names: Vec<String> = values.map(|value| value.get_name().into()).collect();
    if !names.is_empty() {
        tell(
            "note",
            &format!("fail-on leaves out {}, so those are only shown", names.join(" and ")),
        );
    }
    blocking.is_empty()
}

fn is_within(report: &Report, limit: f64) -> bool {
    let summary = &report.summary;
    let is_within =
        summary.duplicated_percent <= limit && (limit > 0.0 || summary.duplicated_lines == 0);
    if !is_within {
        tell(
            "note",
            &format!(
                "{}% of the lines are duplicated, and --max-percent is {limit}",
                summary.duplicated_percent
            ),
        );
    }
    is_within
}
