//! What a scan is asked about: all duplication, or only what is new, and against what.

use super::{Findings, Workspace};
use crate::bugs::suspects;
use crate::changes::{Accepted, Baseline, Changed, Fresh, duplicated_spans, lead_with_new};
use crate::corpus::{Corpus, Scanned, Span};
use crate::detect::{CloneGroup, Focus, matched_symbols};
use crate::matching::compare_within;
use crate::{Error, Settings};

/// What a scan has read: today's code, and whatever may show some of it to be old.
pub(super) struct Input {
    pub scanned: Scanned,
    pub changed: Option<Changed>,
    pub baseline: Option<Baseline>,
    /// Whether that is every selected file.
    pub is_whole: bool,
}

pub(super) enum Novelty<'a> {
    /// Nothing is old.
    Everything,
    /// What a baseline does not accept.
    AgainstBaseline(&'a Baseline),
    /// What a change adds, less what a baseline accepts of that.
    AgainstParents { changed: &'a Changed, fresh: Fresh<'a>, accepted: Option<Box<Accepted<'a>>> },
}

impl Workspace<'_> {
    pub(super) fn novelty<'a>(&self, input: &'a Input) -> Result<Novelty<'a>, Error> {
        let (scanned, baseline) = (&input.scanned, input.baseline.as_ref());
        let Some(changed) = &input.changed else {
            return Ok(baseline.map_or(Novelty::Everything, Novelty::AgainstBaseline));
        };
        let starts = changed.files.iter().map(|file| file.start());
        let accepted =
            baseline.map(|baseline| self.accepted(baseline, scanned, starts)).transpose()?;
        let fresh =
            changed.fresh(&scanned.corpus, self.options.settings.min_len, accepted.as_ref());
        Ok(Novelty::AgainstParents { changed, fresh, accepted: accepted.map(Box::new) })
    }

    /// Drops the groups and suspects that are old.
    pub(super) fn keep_new(
        &self,
        Input { scanned, baseline, .. }: &Input,
        novelty: &Novelty,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let (corpus, Findings { groups, suspicions, .. }) = (&scanned.corpus, &mut *findings);
        match novelty {
            Novelty::Everything => return Ok(()),
            Novelty::AgainstBaseline(baseline) => {
                let duplicated = duplicated_spans(groups);
                let places = duplicated.iter().chain(suspicions.iter().map(|found| &found.token));
                let accepted = self.accepted(baseline, scanned, places.map(|span| span.start()))?;
                suspects::drop_known(corpus, suspicions, &accepted, true);
                let mut fresh =
                    Fresh::new(corpus, duplicated.clone(), self.options.settings.min_len);
                fresh.subtract(&duplicated, accepted.accepts(&duplicated, true));
                fresh.keep_new(groups);
            }
            // The search for groups has had its focus.
            Novelty::AgainstParents { changed, accepted, .. } => {
                changed.keep_changed(corpus, suspicions, |suspicion| suspicion.token);
                if let Some(accepted) = accepted {
                    suspects::drop_known(corpus, suspicions, accepted, false);
                }
            }
        }
        if let Some(baseline) = baseline {
            findings.baseline_warnings = self.excuse_old_code(baseline, scanned, findings);
        }
        self.lead_with_new(corpus, &mut findings.groups);
        findings.is_only_new = true;
        Ok(())
    }

    pub(super) fn lead_with_new(&self, corpus: &Corpus, groups: &mut [CloneGroup]) {
        let Settings { literals, k, .. } = self.options.settings;
        let symbols = matched_symbols(corpus, literals);
        let is_match = |a: Span, b: Span| {
            compare_within(&symbols[a.range()], &symbols[b.range()], k as usize).is_some()
        };
        groups.iter_mut().for_each(|group| lead_with_new(group, is_match));
    }
}

impl Novelty<'_> {
    /// The code whose clones are sought, if that is not all of it.
    pub fn focus(&self) -> Option<&dyn Focus> {
        match self {
            Novelty::AgainstParents { fresh, .. } => Some(fresh),
            _ => None,
        }
    }

    /// The files that may hold something new.
    pub fn files(&self, corpus: &Corpus) -> Vec<Span> {
        match self {
            Novelty::AgainstParents { changed, .. } => changed.files.clone(),
            _ => corpus.files.iter().map(|file| file.span).collect(),
        }
    }
}
