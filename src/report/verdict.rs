//! Whether a run fails, and which findings make it.

use super::Report;
use crate::find::clones::CloneGroup;
use crate::find::suspects::Suspicion;
use crate::jobs::Measure;
use crate::options::FailRules;

#[derive(Default)]
pub(super) struct Verdict {
    pub rules: FailRules,
    /// Whether findings were told into new and old.
    pub has_past: bool,
    /// Where limits on the share of duplicated lines take the place of the rules: whether one is passed.
    pub by_share: Option<bool>,
}

impl Report {
    pub(super) fn group_fails(&self, group: &CloneGroup) -> bool {
        let Verdict { rules, has_past, by_share } = &self.verdict;
        by_share.unwrap_or_else(|| rules.fails_group(&self.scanned.corpus, group, *has_past))
    }

    pub(super) fn suspect_fails(&self, suspicion: &Suspicion) -> bool {
        let Verdict { rules, has_past, by_share } = &self.verdict;
        by_share.is_none() && rules.fails_suspect(suspicion, *has_past)
    }

    /// Before the report is cut to what is shown. Limits hold only for a whole tree.
    pub(super) fn judge(&mut self, is_whole: bool) {
        let all =
            Measure { lines: self.summary.lines, duplicated_lines: self.summary.duplicated_lines };
        let overall = self
            .verdict
            .rules
            .max_percent
            .map(|most| (all, most, "the lines".into(), "--max-percent".into()));
        let in_parts = self.limits().into_iter().map(|(table, most, share)| {
            (share, most, format!("the lines in {}", table.paths.join(", ")), table.to_string())
        });
        let limits: Vec<(Measure, f64, String, String)> =
            overall.into_iter().chain(in_parts).filter(|_| is_whole).collect();
        for (measure, most, lines, limit) in limits {
            let percent = measure.percent();
            let is_passed = percent > most || (most == 0.0 && measure.duplicated_lines > 0);
            *self.verdict.by_share.get_or_insert(false) |= is_passed;
            let note = format!("{percent}% of {lines} are duplicated, and {limit} is {most}");
            self.scanned.notes.extend(is_passed.then_some(note));
        }
        self.fails = self.groups.iter().any(|group| self.group_fails(group))
            || self.suspicions.iter().any(|suspicion| self.suspect_fails(suspicion))
            || self.missed.iter().any(|twin| self.verdict.rules.fails_twin(twin.is_in_mirror))
            || self.fork().is_some_and(|lag| lag.commits.iter().any(|commit| commit.is_lacking()));
    }
}
