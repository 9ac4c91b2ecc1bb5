//! The main job, from paths to findings.

use super::novelty::{Input, Novelty};
use super::tree::Subject;
use super::unsearched::{blind_spots, warn_of_all_skipped};
use super::{Findings, Outcome, Tree, Workspace};
use crate::Error;
use crate::bugs::mirrors::lacking_edits;
use crate::bugs::suspects::{self, Suspicion};
use crate::changes::{Baseline, Changed};
use crate::corpus::{Corpus, Scanned, Span};
use crate::detect::{CloneGroup, Hidden};

/// Tells, by its path from the root, a file that findings have to touch.
type Focus<'a> = Option<&'a dyn Fn(&str) -> bool>;

impl Workspace<'_> {
    pub fn scan(&self) -> Result<Outcome, Error> {
        self.scan_with_focus(None)
    }

    pub fn scan_with_focus(&self, focus: Focus) -> Result<Outcome, Error> {
        self.options.settings.check()?;
        let mut outcome = match (&self.options.upstream, &self.options.audit) {
            (Some(repository), _) => self.upstream(repository)?,
            (None, Some(range)) => self.audit(range)?,
            (None, None) => self.scan_tree(focus)?,
        };
        self.progress.start("reporting", 0);
        self.progress.check()?;
        if let Some(is_in_focus) = focus {
            outcome.keep_files(is_in_focus);
        }
        Ok(outcome)
    }

    fn scan_tree(&self, focus: Focus) -> Result<Outcome, Error> {
        let (tree, baseline) = self.select()?;
        // Other commits are measured first, so that memory never has to hold two corpora.
        let trend = self.trend(&tree)?;
        let input = self.read(tree, baseline, focus)?;
        let novelty = self.novelty(&input)?;
        let mut findings = self.find(&input, &novelty)?;
        self.keep_new(&input, &novelty, &mut findings)?;
        self.prepare_ranking(&input, &mut findings);
        Ok(self.outcome(input.scanned, Findings { trend, ..findings }))
    }

    fn select(&self) -> Result<(Tree, Option<Baseline>), Error> {
        let baseline = self.baseline()?;
        let tree = if self.options.changes.is_some() { self.list() } else { self.list_some() };
        Ok((tree?, baseline))
    }

    /// All of the tree, or just the files that bear on the changes or on the focus.
    fn read(&self, tree: Tree, baseline: Option<Baseline>, focus: Focus) -> Result<Input, Error> {
        let (mut scanned, changed) = match (&self.options.changes, focus) {
            (Some(_), _) => self.load_around(&tree, Subject::Changes)?,
            (None, Some(is_in_focus)) => self.load_around(&tree, Subject::Files(is_in_focus))?,
            (None, None) => (self.load_all(tree, Corpus::of)?, None),
        };
        if changed.is_none() {
            if baseline.is_some() || self.options.is_hook {
                warn_of_all_skipped(&mut scanned);
            }
            scanned.warnings.extend(blind_spots(&scanned.corpus, None));
        }
        let baseline = baseline.map(|baseline| baseline.without_unscanned(&scanned));
        Ok(Input { is_whole: changed.is_none() && focus.is_none(), scanned, changed, baseline })
    }

    /// The search leaves out what cannot be new. Some of what it finds may still be old.
    fn find(&self, input: &Input, novelty: &Novelty) -> Result<Findings, Error> {
        let (scanned, corpus) = (&input.scanned, &input.scanned.corpus);
        let zones = self.zones(scanned)?;
        let groups = self.find_clones(corpus, zones.reported(), novelty.focus())?;
        let accepted = self.count_accepted(corpus, &zones, novelty.focus())?;
        let suspicions = self.find_suspects(corpus, &groups, &novelty.files(corpus));
        let notes = self.stale_tables(scanned, &zones, input.is_whole.then_some(&accepted));
        let mut findings =
            Findings { groups, suspicions, zones, accepted, notes, ..Findings::default() };
        self.find_twins(scanned, input.changed.as_ref(), &mut findings);
        findings.notes.extend(scanned.notes.clone());
        findings.warnings.extend(findings.zones.warnings.clone());
        Ok(findings)
    }

    /// The report puts the groups in order, as a caller may yet drop some. That takes the history, for
    /// which a gate has too few findings and no time.
    fn prepare_ranking(&self, input: &Input, findings: &mut Findings) {
        if !findings.groups.is_empty() && input.changed.is_none() && !self.options.no_history {
            findings.history = self.history(&input.scanned);
        }
    }

    pub(super) fn find_suspects(
        &self,
        corpus: &Corpus,
        groups: &[CloneGroup],
        files: &[Span],
    ) -> Vec<Suspicion> {
        let Workspace { options, progress, .. } = *self;
        if !options.settings.suspects || options.settings.raw {
            return Vec::new();
        }
        progress.start("suspects", 0);
        let hidden = Hidden { imports: true, tests: options.selection.skip_tests };
        suspects::find(corpus, files, groups, hidden)
    }

    /// Adds them, or a warning that they could not be looked for.
    pub(super) fn find_twins(
        &self,
        scanned: &Scanned,
        changed: Option<&Changed>,
        to: &mut Findings,
    ) {
        let Some(changeset) = self.edits(&scanned.corpus, changed) else { return };
        let Findings { twins, warnings, zones, .. } = to;
        self.progress.start("twins", 0);
        *twins = lacking_edits(scanned, zones, &changeset);
        if self.options.no_twins {
            return;
        }
        match changeset.missed_twins(scanned) {
            // Between the sides of a mirror, nothing is left to a score.
            Ok(found) => twins
                .extend(found.into_iter().filter(|one| !zones.are_mirrored([one.change, one.twin]))),
            Err(edits) => warnings.push(format!(
                "{edits} small edits are too many to look for missed twins; check fewer changes at a time, or pass --no-twins"
            )),
        }
    }
}
