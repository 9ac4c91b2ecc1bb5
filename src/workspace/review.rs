//! Everything about one open file: its clones, old and new, its suspects and the twins of its edits.

use super::tree::Subject;
use super::unsearched::blind_spots;
use super::{Outcome, Tree, Workspace};
use crate::Error;
use crate::bugs::suspects;
use crate::changes::Fresh;
use crate::detect::{Focus, find_clones};

impl Workspace<'_> {
    /// `path` counts from the root. A file that a scan would leave out has no findings.
    pub fn review(&self, tree: &Tree, path: &str) -> Result<Outcome, Error> {
        let (settings, baseline) = (&self.options.settings, self.baseline()?);
        let (mut scanned, changed) = self.load_around(tree, Subject::Buffer(path))?;
        let corpus = &scanned.corpus;
        let Some(file) = corpus.file_named(path) else {
            return Ok(Outcome::empty(scanned, settings));
        };
        let whole = Fresh::new(corpus, vec![file.span], settings.min_len);
        let mut findings = find_clones(
            corpus,
            settings,
            self.options.selection.skip_tests,
            Some(&whole),
            self.progress,
        )?;
        let mut suspicions = self.find_suspects(corpus, &findings, &[file.span]);

        let accepted = baseline
            .as_ref()
            .map(|baseline| self.accepted(baseline, &scanned, [file.span.start()].into_iter()));
        let accepted = accepted.transpose()?;
        accepted
            .iter()
            .for_each(|accepted| suspects::drop_known(corpus, &mut suspicions, accepted, false));
        if let Some(changed) = changed.as_ref().filter(|_| !findings.is_empty()) {
            let fresh = changed.fresh(corpus, settings.min_len, accepted.as_ref());
            findings.iter_mut().for_each(|finding| fresh.mark_new(finding));
        }
        self.lead_with_new(corpus, &mut findings);
        let mut warnings = blind_spots(corpus, changed.as_ref());
        let twins = self.find_twins(&scanned, changed.as_ref(), &mut warnings);
        self.progress.check()?;
        scanned.warnings.extend(warnings);
        Ok(Outcome { findings, suspicions, twins, ..Outcome::empty(scanned, settings) })
    }
}
