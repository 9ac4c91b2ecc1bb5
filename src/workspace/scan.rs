//! The main job, from paths to findings.

use std::sync::Arc;

use super::Workspace;
use crate::bugs::suspects::{self, Suspicion};
use crate::changes::{Baseline, Changed, Fresh, duplicated_spans, lead_with_new};
use crate::corpus::{Corpus, Scanned, Span};
use crate::detect::{Finding, Focus, Hidden, find_clones, matched_symbols};
use crate::matching::compare_within;
use crate::{Error, Options, Settings};

/// What a scan found, as positions in a corpus that it shares with others.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub scanned: Arc<Scanned>,
    pub settings: Settings,
    pub findings: Vec<Finding>,
    pub suspicions: Vec<Suspicion>,
    /// Whether these are only the findings that changes add, or that a baseline lacks.
    pub is_only_new: bool,
}

impl Outcome {
    /// Keeps the findings that touch a file whose path from the root is `wanted`.
    pub fn keep_files(&mut self, wanted: impl Fn(&str) -> bool) {
        let is_wanted = |position: usize| wanted(&self.scanned.corpus.file_at(position).path);
        self.findings
            .retain(|finding| finding.members().any(|member| is_wanted(member.span.start())));
        self.suspicions.retain(|suspicion| is_wanted(suspicion.position));
    }
}

impl Workspace<'_> {
    pub fn scan(&self) -> Result<Outcome, Error> {
        let Workspace { options, folder, progress } = *self;
        let Options { settings, selection, .. } = options;
        settings.check()?;
        let mut baseline = options
            .baseline
            .as_ref()
            .map(|path| Baseline::read(folder, path, settings))
            .transpose()?;
        let (scanned, changed) = match &options.changes {
            Some(changes) => {
                self.load_changes(changes).map(|(scanned, changed)| (scanned, Some(changed)))?
            }
            None => (self.load_tree(None)?, None),
        };
        let corpus = &scanned.corpus;
        baseline
            .iter_mut()
            .for_each(|baseline| baseline.drop_unscanned(corpus, &scanned.scope.root));

        let fresh = changed
            .as_ref()
            .map(|changed| changed.fresh(corpus, settings.min_len, baseline.as_ref()));
        let mut findings = find_clones(
            corpus,
            settings,
            selection.skip_tests,
            fresh.as_ref().map(|fresh| fresh as &dyn Focus),
            progress,
        )?;
        let mut suspicions = self.find_suspects(corpus, &findings, changed.as_ref());
        if let Some(baseline) = &baseline {
            suspects::drop_known(corpus, &mut suspicions, &baseline.suspects, changed.is_none());
            if changed.is_none() {
                let duplicated = duplicated_spans(&findings);
                let mut fresh = Fresh::new(corpus, duplicated.clone(), settings.min_len);
                fresh.subtract(&duplicated, &baseline.stretches, true);
                fresh.keep_new(&mut findings);
            }
        }
        let is_only_new = changed.is_some() || baseline.is_some();
        if is_only_new {
            let symbols = matched_symbols(corpus, settings.literals);
            let is_match = |a: Span, b: Span| {
                compare_within(&symbols[a.range()], &symbols[b.range()], settings.k as usize)
                    .is_some()
            };
            findings.iter_mut().for_each(|finding| lead_with_new(finding, is_match));
        }
        progress.start("reporting", 0);
        progress.check()?;
        Ok(Outcome {
            scanned: scanned.into(),
            settings: settings.clone(),
            findings,
            suspicions,
            is_only_new,
        })
    }

    fn find_suspects(
        &self,
        corpus: &Corpus,
        findings: &[Finding],
        changed: Option<&Changed>,
    ) -> Vec<Suspicion> {
        let Workspace { options, progress, .. } = *self;
        if !options.settings.suspects || options.settings.raw {
            return Vec::new();
        }
        progress.start("suspects", 0);
        let hidden = Hidden { imports: true, tests: options.selection.skip_tests };
        let files: Vec<Span> = match changed {
            Some(changed) => changed.files.clone(),
            None => corpus.files.iter().map(|file| file.span).collect(),
        };
        let mut suspicions = suspects::find(corpus, &files, findings, hidden);
        if let Some(changed) = changed {
            changed.keep_changed(corpus, &mut suspicions, |suspicion| suspicion.position);
        }
        suspicions
    }
}
