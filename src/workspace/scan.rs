//! The main job, from paths to findings.

use std::path::PathBuf;
use std::sync::Arc;

use super::novelty::Novelty;
use super::tree::Subject;
use super::unsearched::blind_spots;
use super::unsearched::warn_of_all_skipped;
use super::upgrade::Found;
use super::{Lag, Measure, Resemblance, Tree, TrendPoint, Workspace};
use crate::bugs::mirrors::lacking_edits;
use crate::bugs::suspects::{self, Suspicion};
use crate::bugs::twins::Missed;
use crate::changes::{Baseline, Changed, lead_with_new};
use crate::corpus::{Corpus, Scanned, Span};
use crate::detect::{CloneGroup, Hidden, matched_symbols};
use crate::matching::compare_within;
use crate::policy::Zones;
use crate::rank::History;
use crate::{Error, Settings};

/// What a scan found, as positions in a corpus that it shares with others.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub scanned: Arc<Scanned>,
    pub settings: Settings,
    pub groups: Vec<CloneGroup>,
    pub suspicions: Vec<Suspicion>,
    pub twins: Vec<Missed>,
    /// The commits that an audit went through.
    pub audited: Option<usize>,
    /// Under `--upstream`.
    pub lag: Option<Lag>,
    /// Under `--similar`.
    pub similar: Option<Resemblance>,
    /// Whether these are only the findings that changes add, or that a baseline lacks.
    pub is_only_new: bool,
    /// Empty if it has no say in the order.
    pub history: History,
    /// Under `--trend`.
    pub trend: Option<Vec<TrendPoint>>,
    /// The whole tree before the changes and after, if a format tells of that.
    pub shift: Option<[Measure; 2]>,
    /// On a baseline of another release, or on the trend. Unlike those of `scanned`, they tell of nothing unsearched.
    pub side_warnings: Vec<String>,
    pub zones: Zones,
    /// For each of its tables, the groups that it kept out of `groups`.
    pub accepted: Vec<usize>,
    /// On tables that do nothing.
    pub notes: Vec<String>,
}

impl Outcome {
    pub fn empty(scanned: Scanned, settings: &Settings) -> Outcome {
        let (groups, suspicions, twins, history, zones, accepted, notes) = Default::default();
        let (scanned, settings) = (scanned.into(), settings.clone());
        Outcome {
            scanned,
            settings,
            groups,
            suspicions,
            twins,
            audited: None,
            lag: None,
            similar: None,
            trend: None,
            shift: None,
            side_warnings: Vec::new(),
            is_only_new: false,
            history,
            zones,
            accepted,
            notes,
        }
    }

    /// Keeps the findings that touch a file whose path from the root is `wanted`.
    pub fn keep_files(&mut self, wanted: impl Fn(&str) -> bool) {
        let is_wanted = |position: usize| wanted(&self.scanned.corpus.file_at(position).path);
        self.groups.retain(|group| group.members().any(|member| is_wanted(member.span.start())));
        self.suspicions.retain(|suspicion| is_wanted(suspicion.token.start()));
        for commit in self.lag.iter_mut().flat_map(|lag| &mut lag.commits) {
            commit.is_hidden |= !commit.regions.iter().any(|region| is_wanted(region.start()));
        }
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
        options.settings.check()?;
        if let Some(repository) = &options.upstream {
            return self.upstream(repository);
        } else if let Some(range) = &options.audit {
            return self.audit(range);
        }
        let mut baseline = self.baseline()?;

        // Select, and read.
        let tree = self.select()?;
        let (trend, trend_warnings) =
            options.trend.map(|count| self.trend(&tree, count)).transpose()?.unzip();
        let shift = if options.wants_shift { self.shift(&tree)? } else { None };
        let (mut scanned, changed) = self.read(tree, focus)?;
        baseline
            .iter_mut()
            .for_each(|baseline| baseline.drop_unscanned(&scanned.corpus, &scanned.scope.root));
        let novelty = self.novelty(&scanned, changed.as_ref(), baseline.as_ref())?;

        // Find.
        let zones = self.zones(&scanned)?;
        let mut groups = self.find_clones(&scanned.corpus, zones.reported(), novelty.focus())?;
        let accepted = self.count_accepted(&scanned.corpus, &zones, novelty.focus())?;
        let mut suspicions = self.find_suspects(&scanned.corpus, &groups, &novelty.files(&scanned));
        let (twins, warnings) = self.find_twins(&scanned, &zones, changed.as_ref());

        // Keep what is asked for.
        self.keep_new(&novelty, &scanned, &mut groups, &mut suspicions)?;
        let is_only_new = !matches!(novelty, Novelty::Everything);
        let found = Found { groups: &mut groups, suspicions: &mut suspicions };
        let excuses = baseline.map(|baseline| self.excuse_old_code(baseline, &scanned, found));
        self.lead_with_new(&scanned.corpus, if is_only_new { &mut groups } else { &mut [] });

        // Rank. The report does that, by the history. A gate has few findings and no time for it.
        let is_ranked = !groups.is_empty() && changed.is_none() && !options.no_history;
        let history = if is_ranked { self.history(&scanned) } else { History::default() };

        progress.start("reporting", 0);
        progress.check()?;
        scanned.warnings.extend(warnings.into_iter().chain(zones.warnings.clone()));
        let is_whole = changed.is_none() && focus.is_none();
        let notes = self.stale_tables(&scanned, &zones, is_whole.then_some(&accepted));
        let found = Outcome::empty(scanned, &options.settings);
        Ok(Outcome {
            groups,
            suspicions,
            twins,
            is_only_new,
            history,
            trend,
            shift,
            side_warnings: excuses.into_iter().chain(trend_warnings).flatten().collect(),
            zones,
            accepted,
            notes,
            ..found
        })
    }

    fn select(&self) -> Result<Tree, Error> {
        if self.options.changes.is_some() { self.list() } else { self.list_some() }
    }

    /// All of the tree, or just the files that bear on the changes or on the focus.
    fn read(
        &self,
        tree: Tree,
        focus: Option<&dyn Fn(&str) -> bool>,
    ) -> Result<(Scanned, Option<Changed>), Error> {
        let mut scanned = match (&self.options.changes, focus) {
            (Some(_), _) => return self.load_around(&tree, Subject::Changes),
            (None, Some(is_named)) => self.load_around(&tree, Subject::Files(is_named))?.0,
            (None, None) => self.load_all(tree, None)?,
        };
        if self.options.baseline.is_some() || self.options.is_hook {
            warn_of_all_skipped(&mut scanned);
        }
        scanned.warnings.extend(blind_spots(&scanned.corpus, None));
        Ok((scanned, None))
    }

    pub(super) fn baseline(&self) -> Result<Option<Baseline>, Error> {
        let read = |path: &PathBuf| Baseline::read(self.folder, path, &self.options.settings);
        self.options.baseline.as_ref().map(read).transpose()
    }

    pub(super) fn lead_with_new(&self, corpus: &Corpus, groups: &mut [CloneGroup]) {
        let Settings { literals, k, .. } = self.options.settings;
        let symbols = matched_symbols(corpus, literals);
        let is_match = |a: Span, b: Span| {
            compare_within(&symbols[a.range()], &symbols[b.range()], k as usize).is_some()
        };
        groups.iter_mut().for_each(|group| lead_with_new(group, is_match));
    }

    /// With a warning if they could not be looked for.
    pub(super) fn find_twins(
        &self,
        scanned: &Scanned,
        zones: &Zones,
        changed: Option<&Changed>,
    ) -> (Vec<Missed>, Option<String>) {
        let Some(changeset) = self.edits(&scanned.corpus, changed) else {
            return Default::default();
        };
        self.progress.start("twins", 0);
        let warning = |edits: &usize| {
            format!(
                "{edits} small edits are too many to look for missed twins; check fewer changes at a time, or pass --no-twins"
            )
        };
        let found =
            if self.options.no_twins { Ok(Vec::new()) } else { changeset.missed_twins(scanned) };
        let warning = found.as_ref().err().map(warning);
        // Between the sides of a mirror, nothing is left to a score.
        let others =
            found.into_iter().flatten().filter(|one| !zones.are_mirrored([one.change, one.twin]));
        (lacking_edits(scanned, zones, &changeset).into_iter().chain(others).collect(), warning)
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
}
