//! Everything about one open file: its clones, old and new, its suspects and the twins of its edits.

use super::tree::Subject;
use super::{Findings, Outcome, Tree, Workspace};
use crate::Error;
use crate::bugs::suspects;
use crate::changes::Fresh;
use crate::detect::Focus;

impl Workspace<'_> {
    /// `path` counts from the root. A file that a scan would leave out has no findings.
    pub fn review(&self, tree: &Tree, path: &str) -> Result<Outcome, Error> {
        let (settings, baseline) = (&self.options.settings, self.baseline()?);
        let (scanned, changed) = self.load_around(tree, Subject::Buffer(path))?;
        let corpus = &scanned.corpus;
        let Some(file) = corpus.file_named(path) else {
            return Ok(self.outcome(scanned, Findings::default()));
        };
        let whole = Fresh::new(corpus, vec![file.span], settings.min_len);
        let zones = self.zones(&scanned)?;
        let mut groups = self.find_clones(corpus, zones.reported(), Some(&whole))?;
        let mut suspicions = self.find_suspects(corpus, &groups, &[file.span]);

        let start = std::iter::once(file.span.start());
        let accepted = baseline.as_ref().map(|baseline| self.accepted(baseline, &scanned, start));
        let accepted = accepted.transpose()?;
        if let Some(accepted) = &accepted {
            suspects::drop_known(corpus, &mut suspicions, accepted, false);
        }
        if let Some(changed) = changed.as_ref().filter(|_| !groups.is_empty()) {
            let fresh = changed.fresh(corpus, settings.min_len, accepted.as_ref());
            groups.iter_mut().for_each(|group| fresh.mark_new(group));
        }
        self.lead_with_new(corpus, &mut groups);
        let mut findings = Findings { groups, suspicions, zones, ..Findings::default() };
        self.find_twins(&scanned, changed.as_ref(), &mut findings);
        self.progress.check()?;
        Ok(self.outcome(scanned, findings))
    }
}
