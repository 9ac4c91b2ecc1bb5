//! What a scan is asked about: all duplication, or only what is new, and against what.

use super::Workspace;
use crate::Error;
use crate::bugs::suspects::{self, Suspicion};
use crate::changes::{Accepted, Baseline, Changed, Fresh, duplicated_spans};
use crate::corpus::{Scanned, Span};
use crate::detect::{CloneGroup, Focus};

pub(super) enum Novelty<'a> {
    /// Nothing is old.
    Everything,
    /// What a baseline does not accept.
    AgainstBaseline(&'a Baseline),
    /// What a change adds, less what a baseline accepts of that.
    AgainstParents { changed: &'a Changed, fresh: Fresh<'a>, accepted: Option<Box<Accepted<'a>>> },
}

impl Workspace<'_> {
    pub(super) fn novelty<'a>(
        &self,
        scanned: &'a Scanned,
        changed: Option<&'a Changed>,
        baseline: Option<&'a Baseline>,
    ) -> Result<Novelty<'a>, Error> {
        let Some(changed) = changed else {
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
        novelty: &Novelty,
        scanned: &Scanned,
        groups: &mut Vec<CloneGroup>,
        suspicions: &mut Vec<Suspicion>,
    ) -> Result<(), Error> {
        let corpus = &scanned.corpus;
        match novelty {
            Novelty::Everything => {}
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
        Ok(())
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
    pub fn files(&self, scanned: &Scanned) -> Vec<Span> {
        match self {
            Novelty::AgainstParents { changed, .. } => changed.files.clone(),
            _ => scanned.corpus.files.iter().map(|file| file.span).collect(),
        }
    }
}
