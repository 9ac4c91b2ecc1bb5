//! Judges upstream's commits in order, each in the state that the patches of those before it left.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::debts::{Debt, Names, declared_names};
use super::homes::Home;
use super::hunk::Found;
use super::judge::{Draft, Judge, Verdict};
use super::steps::{Step, Steps};
use super::text::{Content, Shared, Text, hashes, merged};
use super::{FileDiff, JudgedCommit, State};
use crate::corpus::Span;
use crate::port::diff::{Diff, Version};
use crate::port::unified::diff_of_file;
use crate::source::is_test_path;

/// In a copy that has drifted, a commit is missing only if one in so many of its hunks is.
const HUNKS_PER_MISSING: usize = 4;

pub(super) struct Replay<'a> {
    pub judge: Judge<'a>,
    /// The missing commits whose edits the drafts lack.
    pub unapplied: FxHashSet<usize>,
}

fn code(text: Option<&Arc<Text>>) -> Option<Version<'_>> {
    text?.code()
}

impl Replay<'_> {
    /// `is_wanted` tells whether its patch is to be applied.
    pub fn commit(&mut self, all: &Steps, is_wanted: bool) -> JudgedCommit {
        let diff = |step| Some(Diff::between(code(Step::old(step))?, code(Step::next(step))?));
        let diffs: Vec<Option<Diff>> = all.steps.par_iter().map(diff).collect();
        let declared =
            FxHashSet::from_iter(diffs.iter().flatten().flat_map(|Diff { new, hunks, .. }| {
                hunks.iter().flat_map(|hunk| declared_names(*new, hunk.new)).map(|at| new.text(at))
            }));
        let steps = all.steps.par_iter().zip(&diffs);
        let judged = steps
            .flat_map_iter(|(step, diff)| self.judge.step(all, step, diff.as_ref(), &declared));
        let mut verdicts: Vec<Verdict> = judged.collect();
        verdicts
            .iter_mut()
            .filter(|_| !all.is_aside)
            .for_each(|verdict| self.mark_owed(all.commit, verdict));

        let mut commit =
            JudgedCommit { state: state_of(&verdicts, all.has_settled), ..JudgedCommit::default() };
        let regions: Vec<_> = verdicts.par_iter().map(regions).collect();
        let (own, beside): (Vec<_>, Vec<_>) = (verdicts.iter().zip(&regions))
            .partition(|(it, _)| code(it.draft.original.as_ref()).is_some());
        if matches!(commit.state, State::Missing | State::Diverged) {
            let listed = |files: Vec<(&Verdict, &Vec<Option<Span>>)>| {
                let hunks =
                    files.into_iter().flat_map(|(it, regions)| it.hunks.iter().zip(regions));
                let hunks = hunks.filter(|((_, found), _)| {
                    commit.state == State::Diverged || found.is_lacking()
                });
                Span::union(hunks.filter_map(|(_, region)| *region).collect())
            };
            // A file that is yet to be added or moved has no place of its own.
            let anywhere =
                || Vec::from_iter(verdicts.first().map(|it| Span::at(it.draft.span.start(), 1)));
            let found = [own, beside].into_iter().map(listed).find(|all| !all.is_empty());
            commit.regions = found.unwrap_or_else(anywhere);
        }
        for (step, diff) in all.steps.iter().zip(&diffs).filter(|_| !all.is_aside) {
            self.judge.debts.follow(step.file, diff.as_ref());
        }
        for Verdict { draft, .. } in &verdicts {
            self.judge.drafts.entry(draft.name.clone()).or_insert_with(|| draft.clone());
        }
        if commit.state != State::Missing {
            return commit;
        } else if all.is_aside {
            let merge = self.id(self.judge.reader.upstream.commits[all.commit].merge);
            commit.no_patch = Some(format!(
                "other commits edit the same lines, and the series has what the merge {merge} made of them"
            ));
            return commit;
        }

        let mut names = Names::default();
        for Verdict { step, hunks, .. } in &verdicts {
            let lacking =
                Vec::from_iter(hunks.iter().filter(|it| it.1.is_lacking()).map(|it| it.0));
            names.add(code(step.old()), code(step.next()), &lacking, self.judge.dialect);
        }
        let needed = self.judge.debts.needed_by(&names);
        let patched = self
            .obstacle(all, &verdicts, &names, &needed)
            .map_or_else(|| self.joined(&verdicts), Err);
        self.judge.debts.note(all.commit, names, self.judge.dialect);
        match &patched {
            Err(why) => commit.no_patch = Some(why.clone()),
            Ok(files) => {
                let diffs =
                    files.iter().flat_map(|(it, after)| file_diffs(&it.draft, after.as_deref()));
                commit.in_series = Some(diffs.collect());
                let alone =
                    files.par_iter().map(|(verdict, after)| alone(verdict, after.as_deref()));
                commit.patch = needed
                    .is_empty()
                    .then(|| alone.collect::<Option<Vec<_>>>())
                    .flatten()
                    .map(|it| it.concat());
                let why =
                    "it builds on other missing commits, so it applies only after their patches";
                commit.no_patch = commit.patch.is_none().then(|| why.into());
            }
        }
        match patched.ok().filter(|_| is_wanted) {
            Some(files) => self.judge.drafts.extend(files.into_iter().map(
                |(Verdict { step, draft, .. }, now)| {
                    let is_pristine =
                        now.as_ref().map(|it| &it.bytes) == step.next().map(|it| &it.bytes);
                    (draft.name.clone(), Draft { now, is_pristine, ..draft.clone() })
                },
            )),
            None => {
                self.unapplied.insert(all.commit);
                for (Verdict { step, hunks, .. }, regions) in verdicts.iter().zip(&regions) {
                    let lacking = hunks.iter().zip(regions).filter(|(it, _)| it.1.is_lacking());
                    for ((hunk, _), region) in lacking {
                        let region = region.unwrap_or(commit.regions[0]);
                        self.judge
                            .debts
                            .owe(step.file, Debt { code: hunk.new, commit: all.commit, region });
                    }
                }
            }
        }
        commit
    }

    fn id(&self, commit: usize) -> String {
        format!("{:.10}", self.judge.reader.upstream.commits[commit].revision.id)
    }

    /// An edit to code that the copy is still owed is missing too.
    fn mark_owed(&self, commit: usize, Verdict { step, hunks, is_certain, .. }: &mut Verdict) {
        let Judge { homes, debts, .. } = &self.judge;
        // An exact copy of an earlier version lacks all that follows, whatever a place looks like.
        let is_older = match &homes.all[step.file] {
            Home::Copy(closest, _) => closest.is_exact() && closest.since <= commit,
            home => matches!(home, Home::New(..)),
        };
        *is_certain |= is_older;
        for (hunk, found) in hunks.iter_mut().filter(|it| !matches!(it.1, Found::OldCode(_))) {
            let is_there = matches!(found, Found::NewCode) && !hunk.new.is_empty() && !is_older;
            let debt =
                debts.at(step.file, hunk.old).or(debts.latest(step.file).filter(|_| is_older));
            *found = debt.filter(|_| !is_there).map_or(*found, Found::Owed);
        }
    }

    /// Why a missing commit can have no patch, whatever its files allow.
    fn obstacle(
        &self,
        all: &Steps,
        verdicts: &[Verdict],
        names: &Names,
        needed: &[usize],
    ) -> Option<String> {
        let Judge { homes, reader, debts, .. } = &self.judge;
        let hunks = verdicts.iter().flat_map(|verdict| &verdict.hunks);
        let owed =
            hunks.filter_map(
                |(_, found)| if let Found::Owed(debt) = found { Some(debt.commit) } else { None },
            );
        if let Some(commit) =
            owed.chain(needed.iter().copied().filter(|it| self.unapplied.contains(it))).min()
        {
            return Some(format!(
                "it builds on commit {}, which the series lacks",
                self.id(commit)
            ));
        }
        let foreign = names
            .needed()
            .map(|name| &name.1)
            .filter(|it| homes.foreign.contains(*it) && !debts.is_brought(it));
        if let Some(name) = foreign.min() {
            return Some(format!("it uses `{name}`, which this tree lacks"));
        }
        reader.upstream.commits[all.commit].changes.iter().find_map(|(file, change)| {
            let path = &change.after.as_ref().filter(|_| change.before.is_none())?.path;
            let is_test = is_test_path(path.as_ref(), reader.upstream.files[*file].language);
            (matches!(homes.all[*file], Home::Unplaced) && !is_test)
                .then(|| format!("it adds `{path}`, which has no place here"))
        })
    }

    /// The files that a commit changes. A fork may have put functions of several files in one.
    fn joined<'v>(
        &self,
        verdicts: &'v [Verdict],
    ) -> Result<Vec<(&'v Verdict<'v>, Content)>, String> {
        let mut files = Vec::<(&Verdict, Content)>::new();
        for verdict @ Verdict { draft, patched, .. } in verdicts {
            let differs = || format!("`{}` differs from upstream's where it edits", draft.name);
            let after = patched.clone().ok_or_else(differs)?;
            if after.as_ref().map(Arc::as_ptr) == draft.now.as_ref().map(Arc::as_ptr) {
                continue;
            }
            let Some((_, other)) = files.iter_mut().find(|it| it.0.draft.name == draft.name) else {
                files.push((verdict, after));
                continue;
            };
            let texts = draft.now.as_ref().zip(after).zip(other.as_ref());
            let both = texts.and_then(|((now, after), other)| {
                self.judge.reread(now, merged(&now.bytes, &after.bytes, &other.bytes)?)
            });
            *other = Some(both.ok_or_else(differs)?);
        }
        Ok(files)
    }
}

/// A file that moves is removed and added.
fn file_diffs(draft: &Draft, after: Option<&Text>) -> Vec<FileDiff> {
    let now = draft.now.as_deref();
    let paths = now.iter().chain(&after).map(|text| text.path()).dedup();
    Vec::from_iter(paths.map(|path| {
        let bytes = |text: Option<&Text>| Some(text.filter(|it| it.path() == path)?.bytes.clone());
        let [original, old, new] = [draft.original.as_deref(), now, after].map(bytes);
        let removal = || original.map_or(Vec::new(), |it| diff_of_file(path, Some(&it), None));
        let diff = diff_of_file(path, old.as_deref(), new.as_deref());
        FileDiff { path: path.into(), diff, removal: new.is_none().then(removal) }
    }))
}

/// The same edit as a diff of the file before any patch.
fn alone(Verdict { step, draft, .. }: &Verdict, after: Option<&Text>) -> Option<Vec<u8>> {
    if draft.now.as_ref().map(Arc::as_ptr) == draft.original.as_ref().map(Arc::as_ptr) {
        return Some(file_diffs(draft, after).into_iter().flat_map(|file| file.diff).collect());
    }
    let (original, now) = (draft.original.as_ref()?, draft.now.as_ref()?);
    let after = after.filter(|after| after.path() == now.path())?;
    // A file that takes upstream's bytes also takes the comments of other commits.
    let old = step.old().filter(|_| step.next().is_some_and(|new| new.bytes == after.bytes));
    let patched = merged(&old.unwrap_or(now).bytes, &after.bytes, &original.bytes)?;
    let is_changed = *patched != *original.bytes;
    is_changed.then(|| diff_of_file(original.path(), Some(&original.bytes), Some(&patched)))
}

/// For each hunk, where the scanned tree has its place.
fn regions(Verdict { draft, hunks, .. }: &Verdict) -> Vec<Option<Span>> {
    let versions = code(draft.now.as_ref()).zip(code(draft.original.as_ref()));
    let shared = std::cell::LazyCell::new(|| {
        versions.map(|(now, original)| Shared::between(&hashes(now), &hashes(original)))
    });
    let region = |(_, found): &(_, Found)| {
        if let Found::Owed(debt) = found {
            return Some(debt.region);
        }
        let place = found.place()?;
        let place = shared.as_ref()?.roughly(place);
        let start = place.start().min(draft.span.len() - 1);
        Some(Span::new(
            draft.span.start() + start,
            draft.span.start() + place.end().clamp(start + 1, draft.span.len()),
        ))
    };
    hunks.iter().map(region).collect()
}

/// Forks often leave tests out, so those count only in a commit that edits nothing else here.
fn state_of(verdicts: &[Verdict], has_settled: bool) -> State {
    let (mut in_code, mut in_tests) = (Vec::new(), Vec::new());
    for Verdict { step, draft, hunks, is_certain, patched } in verdicts {
        let is_test = |code: Version, span| code.corpus.is_test(code.at_least_a_token(span));
        for &(hunk, found) in hunks {
            let is_test = code(step.next())
                .map(|new| is_test(new, hunk.new))
                .or(code(step.old()).map(|old| is_test(old, hunk.old)));
            if is_test == Some(true) { &mut in_tests } else { &mut in_code }
                .push((found, *is_certain));
        }
        let is_moved =
            patched.iter().flatten().zip(&draft.now).any(|(after, now)| after.path() != now.path());
        in_code.extend(is_moved.then_some((Found::OldCode(Span::default()), true)));
    }
    let all = if in_code.is_empty() { in_tests } else { in_code };
    let count = |is_it: fn(&Found) -> bool| all.iter().filter(|(found, _)| is_it(found)).count();
    let (old, new) = (
        count(Found::is_lacking),
        count(|it| matches!(it, Found::NewCode)) + usize::from(has_settled),
    );
    let (newer, other) = (
        count(|it| matches!(it, Found::NewerCode(_))),
        count(|it| matches!(it, Found::OtherCode(_))),
    );
    let is_certain = all.iter().any(|(found, is_certain)| found.is_lacking() && *is_certain);
    if is_certain || (old > new + newer && HUNKS_PER_MISSING * old >= all.len()) {
        State::Missing
    } else if old + newer + other > 0 {
        State::Diverged
    } else if new > 0 && 2 * new >= all.len() {
        State::Present
    } else {
        State::Unrelated
    }
}
