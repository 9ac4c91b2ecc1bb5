//! The main job, from paths to findings.

use std::path::PathBuf;
use std::sync::Arc;

use super::Workspace;
use super::tree::Subject;
use super::unsearched::blind_spots;
use super::unsearched::warn_of_all_skipped;
use crate::bugs::suspects::{self, Suspicion};
use crate::bugs::twins::Missed;
use crate::changes::{Baseline, Changed, Fresh, duplicated_spans, lead_with_new};
use crate::corpus::{Corpus, Scanned, Span};
use crate::detect::{Finding, Focus, Hidden, find_clones, matched_symbols};
use crate::matching::compare_within;
use crate::rank::History;
use crate::{Error, Options, Settings};

/// What a scan found, as positions in a corpus that it shares with others.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub scanned: Arc<Scanned>,
    pub settings: Settings,
    pub findings: Vec<Finding>,
    pub suspicions: Vec<Suspicion>,
    pub twins: Vec<Missed>,
    /// The commits that an audit went through.
    pub audited: Option<usize>,
    /// Whether these are only the findings that changes add, or that a baseline lacks.
    pub is_only_new: bool,
    /// Empty if it has no say in the order.
    pub history: History,
    /// On a baseline of another release. Unlike the warnings of `scanned`, it tells of nothing unsearched.
    pub upgrade_warning: Option<String>,
}

impl Outcome {
    pub fn empty(scanned: Scanned, settings: &Settings) -> Outcome {
        let (findings, suspicions, twins, history) = Default::default();
        let (scanned, settings) = (scanned.into(), settings.clone());
        Outcome {
            scanned,
            settings,
            findings,
            suspicions,
            twins,
            audited: None,
            upgrade_warning: None,
            is_only_new: false,
            history,
        }
    }

    /// Keeps the findings that touch a file whose path from the root is `wanted`.
    pub fn keep_files(&mut self, wanted: impl Fn(&str) -> bool) {
        let is_wanted = |position: usize| wanted(&self.scanned.corpus.file_at(position).path);
        self.findings
            .retain(|finding| finding.members().any(|member| is_wanted(member.span.start())));
        self.suspicions.retain(|suspicion| is_wanted(suspicion.position));
        self.twins.retain(|one| is_wanted(one.twin.start()) || is_wanted(one.change.start()));
    }
}

impl Workspace<'_> {
    pub fn scan(&self) -> Result<Outcome, Error> {
        self.scan_with_focus(None)
    }

    /// With a `focus` on some paths from the root, what does not touch those may be missing.
    pub fn scan_with_focus(&self, focus: Option<&dyn Fn(&str) -> bool>) -> Result<Outcome, Error> {
        let Workspace { options, progress, .. } = *self;
        let Options { settings, selection, .. } = options;
        settings.check()?;
        if let Some(range) = &options.audit {
            return self.audit(range);
        }
        let mut baseline = self.baseline()?;
        let (mut scanned, changed) = match (&options.changes, focus) {
            (Some(_), _) => self.load_around(&self.list()?, Subject::Changes)?,
            (None, Some(is_named)) => {
                self.load_around(&self.list_some()?, Subject::Files(is_named))?
            }
            (None, None) => (self.load_tree(None)?, None),
        };
        if changed.is_none() && (baseline.is_some() || options.is_hook) {
            warn_of_all_skipped(&mut scanned);
        }
        let corpus = &scanned.corpus;
        baseline
            .iter_mut()
            .for_each(|baseline| baseline.drop_unscanned(corpus, &scanned.scope.root));

        let accepted_in_changes =
            baseline.as_ref().zip(changed.as_ref()).map(|(baseline, changed)| {
                self.accepted(baseline, &scanned, changed.files.iter().map(|file| file.start()))
            });
        let accepted = accepted_in_changes.transpose()?;
        let fresh = changed
            .as_ref()
            .map(|changed| changed.fresh(corpus, settings.min_len, accepted.as_ref()));
        let focus = fresh.as_ref().map(|fresh| fresh as &dyn Focus);
        let mut findings = find_clones(corpus, settings, selection.skip_tests, focus, progress)?;
        let files: Vec<Span> = changed.as_ref().map_or_else(
            || corpus.files.iter().map(|file| file.span).collect(),
            |changed| changed.files.clone(),
        );
        let mut suspicions = self.find_suspects(corpus, &findings, &files);
        if let Some(changed) = &changed {
            changed.keep_changed(corpus, &mut suspicions, |suspicion| suspicion.position);
        }
        if let Some(accepted) = &accepted {
            suspects::drop_known(corpus, &mut suspicions, accepted, false);
        } else if let Some(baseline) = &baseline {
            self.drop_accepted(baseline, &scanned, &mut findings, &mut suspicions)?;
        }
        let is_only_new = changed.is_some() || baseline.is_some();
        let upgrade_warning = baseline.and_then(|baseline| {
            self.excuse_upgrade(baseline, &scanned, &mut findings, &mut suspicions)
        });
        if is_only_new {
            self.lead_with_new(corpus, &mut findings);
        }
        // A gate has few findings and no time.
        let reads_history = findings.len() > 1
            && changed.is_none()
            && !options.no_history
            && scanned.scope.in_git();
        let history = if reads_history { self.history(&scanned) } else { History::default() };
        let mut warnings = blind_spots(corpus, changed.as_ref());
        let twins = self.find_twins(&scanned, changed.as_ref(), &mut warnings);
        progress.start("reporting", 0);
        progress.check()?;
        scanned.warnings.extend(warnings);
        Ok(Outcome {
            findings,
            suspicions,
            twins,
            is_only_new,
            history,
            upgrade_warning,
            ..Outcome::empty(scanned, settings)
        })
    }

    pub(super) fn baseline(&self) -> Result<Option<Baseline>, Error> {
        let read = |path: &PathBuf| Baseline::read(self.folder, path, &self.options.settings);
        self.options.baseline.as_ref().map(read).transpose()
    }

    pub(super) fn lead_with_new(&self, corpus: &Corpus, findings: &mut [Finding]) {
        let Settings { literals, k, .. } = self.options.settings;
        let symbols = matched_symbols(corpus, literals);
        let is_match = |a: Span, b: Span| {
            compare_within(&symbols[a.range()], &symbols[b.range()], k as usize).is_some()
        };
        findings.iter_mut().for_each(|finding| lead_with_new(finding, is_match));
    }

    pub(super) fn find_twins(
        &self,
        scanned: &Scanned,
        changed: Option<&Changed>,
        warnings: &mut Vec<String>,
    ) -> Vec<Missed> {
        let Some(change) = self.edits(&scanned.corpus, changed) else { return Vec::new() };
        self.progress.start("twins", 0);
        change.missed_twins(scanned).unwrap_or_else(|edits| {
            warnings.push(format!("{edits} small edits are too many to look for missed twins; check fewer changes at a time, or pass --no-twins"));
            Vec::new()
        })
    }

    fn drop_accepted(
        &self,
        baseline: &Baseline,
        scanned: &Scanned,
        findings: &mut Vec<Finding>,
        suspicions: &mut Vec<Suspicion>,
    ) -> Result<(), Error> {
        let duplicated = duplicated_spans(findings);
        let positions = duplicated
            .iter()
            .map(|span| span.start())
            .chain(suspicions.iter().map(|found| found.position));
        let accepted = self.accepted(baseline, scanned, positions)?;
        suspects::drop_known(&scanned.corpus, suspicions, &accepted, true);
        let mut fresh =
            Fresh::new(&scanned.corpus, duplicated.clone(), self.options.settings.min_len);
        fresh.subtract(&duplicated, accepted.accepts(&duplicated, true));
        fresh.keep_new(findings);
        Ok(())
    }

    pub(super) fn find_suspects(
        &self,
        corpus: &Corpus,
        findings: &[Finding],
        files: &[Span],
    ) -> Vec<Suspicion> {
        let Workspace { options, progress, .. } = *self;
        if !options.settings.suspects || options.settings.raw {
            return Vec::new();
        }
        progress.start("suspects", 0);
        let hidden = Hidden { imports: true, tests: options.selection.skip_tests };
        suspects::find(corpus, files, findings, hidden)
    }
}
