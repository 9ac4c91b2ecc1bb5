//! Answers "was this here before" for every finding.
//!
//! There are up to three witnesses: the parent commits, a baseline's clones, and a baseline's lines.
//! Each is asked by itself, or two of them could vouch for two copies of one old text. A finding is
//! new only if none of them knows it.

use rustc_hash::FxHashSet;

use super::accepted::{Acceptance, Means};
use super::baseline::{VERSION, duplicated_spans};
use super::diff::{accounted_for, laid_over};
use super::inventory::OldLines;
use super::{Baseline, Changed, Fresh, migration};
use crate::Error;
use crate::corpus::{Corpus, Scanned, Workspace};
use crate::find::clones::{CloneGroup, Focus};
use crate::find::suspects::Suspicion;

pub(crate) struct Past<'a> {
    workspace: Workspace<'a>,
    scanned: &'a Scanned,
    parents: Option<(&'a Changed, Fresh<'a>)>,
    baseline: Option<Baseline>,
}

/// What a baseline has done.
#[derive(Default)]
pub(crate) struct BaselineUse {
    /// The copies that a change adds and it accepts.
    pub accepted: Vec<Acceptance>,
    /// How many of its entries are for code that is duplicated no more.
    pub stale: usize,
    pub warnings: Vec<String>,
}

impl<'a> Past<'a> {
    pub fn new(
        workspace: Workspace<'a>,
        scanned: &'a Scanned,
        changed: Option<&'a Changed>,
        baseline: Option<Baseline>,
    ) -> Self {
        let min_len = workspace.options.settings.min_len;
        let parents = changed.map(|changed| (changed, changed.fresh(&scanned.corpus, min_len)));
        Past { workspace, scanned, parents, baseline }
    }

    /// Whether there is anything to compare with.
    pub fn is_known(&self) -> bool {
        self.parents.is_some() || self.baseline.is_some()
    }

    /// The code that the changes add. Only its clones can be new.
    pub fn added_code(&self) -> Option<&dyn Focus> {
        self.parents.as_ref().map(|(_, fresh)| fresh as &dyn Focus)
    }

    /// Only a scan of all its files can tell that an entry is a clone no more. A change shows what it removes.
    fn count_stale(&self, baseline: &Baseline, groups: &[CloneGroup]) -> usize {
        let (corpus, is_read) = (&self.scanned.corpus, self.scanned.may_have_moved());
        let (spans, stretches) = match &self.parents {
            _ if baseline.version < VERSION => return 0,
            Some((changed, _)) => {
                let old = changed.parents.iter().flat_map(|parent| parent.replaced_paths());
                let old = FxHashSet::from_iter(old);
                let entries = baseline.stretches.iter().filter(|one| old.contains(&*one.path));
                (
                    changed.parents.first().map_or(Vec::new(), |it| it.after.clone()),
                    entries.cloned().collect(),
                )
            }
            None if baseline.stretches.iter().all(|one| is_read(&one.path)) => {
                (duplicated_spans(groups), baseline.stretches.clone())
            }
            None => return 0,
        };
        laid_over(corpus, &spans, &stretches, true).1
    }

    /// Sets `is_new` on the suspects and the members of the groups.
    pub fn mark_new(
        self,
        groups: &mut [CloneGroup],
        suspicions: &mut [Suspicion],
    ) -> Result<BaselineUse, Error> {
        let (corpus, is_known) = (&self.scanned.corpus, self.is_known());
        let settings = &self.workspace.options.settings;
        groups.iter_mut().flat_map(CloneGroup::members_mut).for_each(|one| one.is_new = is_known);
        suspicions.iter_mut().for_each(|one| one.is_new = is_known);
        if let Some((changed, fresh)) = &self.parents {
            ask(fresh, groups);
            changed.unmark_old(corpus, suspicions);
        }
        let stale = self.baseline.as_ref().map_or(0, |baseline| self.count_stale(baseline, groups));
        let mut used = BaselineUse { stale, ..BaselineUse::default() };
        if let Some(mut baseline) = self.baseline.filter(|_| has_new(groups, suspicions)) {
            let first_new =
                |group: &CloneGroup| group.members().find(|it| it.is_new).map(|it| it.span);
            let added = Vec::from_iter(groups.iter().map(first_new));
            // The files that a change leaves alone are not laid out, so they must not vouch for others.
            let (spans, across_files) = match &self.parents {
                Some((changed, _)) => (changed.files.clone(), false),
                None => (duplicated_spans(groups), true),
            };
            baseline.retain(self.scanned.may_have_moved());
            migration::translate(&mut baseline, self.workspace, self.scanned, &spans, suspicions)?;
            let is_old = accounted_for(corpus, &spans, &baseline.stretches, across_files);
            ask(&Fresh::less(corpus, &spans, is_old, settings.min_len), groups);
            unmark_listed(corpus, &baseline, suspicions, across_files);

            if has_new(groups, suspicions) {
                used.warnings.extend(migration::add_lines(
                    &mut baseline,
                    self.workspace,
                    self.scanned,
                ));
                let lines = OldLines::of(&baseline.inventory, self.scanned, across_files);
                let is_old = spans.iter().flat_map(|span| span.range()).map(|at| lines.has(at));
                ask(&Fresh::less(corpus, &spans, is_old.collect(), settings.min_len), groups);
                for one in suspicions.iter_mut().filter(|one| one.is_new) {
                    // Those that it lists have been counted.
                    let is_listed =
                        baseline.suspects.iter().any(|entry| entry.1 == one.key(corpus));
                    one.is_new = is_listed || !lines.has(one.token.start());
                }
            }
            let accepted =
                groups.iter().zip(added).filter(|(group, _)| !across_files && !group.is_new());
            let accepted = accepted.filter_map(|(_, copy)| {
                Some(Acceptance::of_copy(corpus, copy?, Means::Baseline, None))
            });
            used.accepted = accepted.collect();
        }
        Ok(used)
    }
}

fn has_new(groups: &[CloneGroup], suspicions: &[Suspicion]) -> bool {
    groups.iter().any(CloneGroup::is_new) || suspicions.iter().any(|one| one.is_new)
}

/// Where two witnesses each see a new member, but not the same one, the first is believed.
fn ask(witness: &Fresh, groups: &mut [CloneGroup]) {
    for group in groups.iter_mut().filter(|group| group.is_new()) {
        let verdicts = Vec::from_iter(group.members().map(|member| witness.is_new(member)));
        let agrees =
            group.members().zip(&verdicts).any(|(member, &is_new)| member.is_new && is_new);
        if agrees || !verdicts.contains(&true) {
            group.members_mut().zip(verdicts).for_each(|(member, is_new)| member.is_new &= is_new);
        }
    }
}

/// Each entry of a baseline accepts one suspect, in its own file if there is one.
fn unmark_listed(corpus: &Corpus, baseline: &Baseline, suspicions: &mut [Suspicion], across: bool) {
    let mut unused = Vec::from_iter(&baseline.suspects);
    for any_file in [false, across] {
        for suspicion in suspicions.iter_mut().filter(|one| one.is_new) {
            let (path, key) =
                (&corpus.file_at(suspicion.token.start()).path, suspicion.key(corpus));
            let entry = unused.iter().position(|it| it.1 == key && (any_file || it.0 == *path));
            suspicion.is_new = entry.map(|entry| unused.swap_remove(entry)).is_none();
        }
    }
}
