//! Decides a run's exit status.

use super::args::{Kind, ScanFlags, name_of};
use super::console::tell;
use crate::jobs::Measure;
use crate::report::{Report, Summary};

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
pub(super) fn kinds_in(findings: &Report) -> Vec<Kind> {
    let corpus = &findings.scanned.corpus;
    let has_groups =
        |is_test| findings.groups.iter().any(|group| group.is_among_tests(corpus) == is_test);
    let kinds = [
        (Kind::Clones, has_groups(false)),
        (Kind::TestClones, has_groups(true)),
        (Kind::Suspects, findings.suspicions.iter().any(|suspicion| suspicion.is_likely())),
        (Kind::PossibleSuspects, !findings.suspicions.is_empty()),
        (Kind::Twins, !findings.missed.is_empty()),
    ];
    kinds.into_iter().filter_map(|(kind, is_found)| is_found.then_some(kind)).collect()
}

/// For `--max-percent` and each `[[limit]]`: what to say if it is exceeded. They hold only for a whole tree.
pub(super) fn shares(report: &Report, flags: &ScanFlags, is_whole: bool) -> Vec<Option<String>> {
    let excess = |measure: Measure, most: f64, lines: &str, limit: &str| {
        let percent = measure.percent();
        (percent > most || (most == 0.0 && measure.duplicated_lines > 0))
            .then(|| format!("{percent}% of {lines} are duplicated, and {limit} is {most}"))
    };
    let Summary { lines, duplicated_lines, .. } = report.summary;
    let (all, limits) = (Measure { lines, duplicated_lines }, report.limits().into_iter());
    let overall = flags.max_percent.map(|most| excess(all, most, "the lines", "--max-percent"));
    let in_parts = limits.map(|(table, most, share)| {
        excess(share, most, &format!("the lines in {}", table.paths.join(", ")), &table.to_string())
    });
    overall.into_iter().chain(in_parts).filter(|_| is_whole).collect()
}

pub(super) fn judge(
    found: &[Kind],
    shares: &[Option<String>],
    is_out_of_step: bool,
    flags: &ScanFlags,
) -> Verdict {
    let failing = flags.fail_on.as_deref().unwrap_or(&DEFAULT_KINDS);
    let passes = match shares {
        [] => has_none_of(failing, found) && !is_out_of_step,
        _ => {
            shares.iter().flatten().for_each(|excess| tell("note", excess));
            shares.iter().all(Option::is_none)
        }
    };
    Verdict::pass_if(passes || flags.exit_zero == Some(true) || flags.write_baseline.is_some())
}

fn has_none_of(failing: &[Kind], found: &[Kind]) -> bool {
    let (blocking, others): (Vec<Kind>, Vec<Kind>) =
        found.iter().partition(|kind| failing.contains(kind));
    let is_covered =
        |kind: &Kind| *kind == Kind::Suspects && failing.contains(&Kind::PossibleSuspects);
    let only_shown = others.iter().filter(|kind| DEFAULT_KINDS.contains(kind) && !is_covered(kind));
    let names = Vec::from_iter(only_shown.map(name_of)).join(" and ");
    if !names.is_empty() {
        tell("note", &format!("fail-on leaves out {names}, so those are only shown"));
    }
    blocking.is_empty()
}
