//! Measures the duplication at other commits, from git's store and without a checkout.

use serde::Serialize;

use super::Tree;
use super::tables::find_clones;
use crate::Error;
use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, Workspace};
use crate::find::clones::{CloneGroup, duplicated_lines};
use crate::source::{Entry, SkipReason, Snapshot};

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Measure {
    pub lines: u64,
    pub duplicated_lines: u64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct TrendPoint {
    pub commit: String,
    pub date: String,
    #[serde(flatten)]
    pub measure: Measure,
}

/// What was asked about other commits than the scanned one.
#[derive(Default)]
pub(crate) struct Trend {
    /// Under `--trend`, the oldest first.
    pub points: Option<Vec<TrendPoint>>,
    /// The whole tree before the changes and after, if a format tells of that.
    pub shift: Option<[Measure; 2]>,
    pub warnings: Vec<String>,
}

impl Measure {
    pub fn of(corpus: &Corpus, groups: &[CloneGroup]) -> Measure {
        let lines = corpus.files.iter().map(|file| u64::from(file.about.lines)).sum();
        let duplicated: u64 =
            duplicated_lines(corpus, groups.iter()).into_iter().map(u64::from).sum();
        Measure { lines, duplicated_lines: duplicated.min(lines) }
    }

    pub fn total(parts: &[Measure]) -> Measure {
        Measure {
            lines: parts.iter().map(|part| part.lines).sum(),
            duplicated_lines: parts.iter().map(|part| part.duplicated_lines).sum(),
        }
    }

    /// Rounded to two decimals.
    pub fn percent(self) -> f64 {
        (1e4 * self.duplicated_lines as f64 / self.lines.max(1) as f64).round() / 100.0
    }
}

/// Up to `count` of `0..all`, evenly spread, with the last among them.
fn spread(all: usize, count: usize) -> impl Iterator<Item = usize> {
    let steps = count.min(all).saturating_sub(1);
    (0..count.min(all)).map(move |step| (step * (all - 1)).checked_div(steps).unwrap_or(all - 1))
}

/// Every commit is measured by today's settings.
pub(super) fn of(workspace: Workspace, tree: &Tree) -> Result<Trend, Error> {
    let past =
        workspace.options.trend.map(|count| past_commits(workspace, tree, count)).transpose()?;
    let shift = if workspace.options.wants_shift { shift(workspace, tree)? } else { None };
    Ok(Trend { shift, ..past.unwrap_or_default() })
}

fn past_commits(workspace: Workspace, tree: &Tree, count: usize) -> Result<Trend, Error> {
    if !tree.scope.in_git() || tree.git.commit("HEAD")?.is_none() {
        return Err(tree.scope.unmet("--trend needs a git repository with a commit"));
    }
    let (mut commits, mut points) = (tree.git.dated_main_line()?, Vec::new());
    let chosen = Vec::from_iter(spread(commits.len(), count));
    workspace.progress.start("trend", chosen.len() as u64);
    for &number in &chosen {
        let (commit, date) = std::mem::take(&mut commits[number]);
        let measure = measure_commit(workspace, tree, &commit)?;
        points.extend(measure.map(|measure| TrendPoint { commit, date, measure }));
        workspace.progress.advance(1);
        workspace.progress.check()?;
    }
    let mut warnings = Vec::new();
    if points.len() < chosen.len() {
        let lacking = chosen.len() - points.len();
        warnings.push(format!(
            "the trend leaves out {lacking} of {} commits, as git cannot read all of their files",
            chosen.len()
        ));
    }
    if tree.git.is_shallow() {
        warnings.push(
            "the trend starts where this shallow clone does; `git fetch --unshallow` gets the rest"
                .into(),
        );
    }
    Ok(Trend { points: Some(points), shift: None, warnings })
}

/// Before some changes and after, if they have one parent.
fn shift(workspace: Workspace, tree: &Tree) -> Result<Option<[Measure; 2]>, Error> {
    let parents = Vec::from_iter(tree.states.iter().flat_map(|states| states.parent_commits()));
    let [parent] = parents[..] else { return Ok(None) };
    let named = tree.listing.entries.iter().filter(|entry| tree.is_named(&entry.path));
    let after = measure(workspace, tree, named.cloned().collect())?;
    Ok(measure_commit(workspace, tree, parent)?.zip(after).map(Into::into))
}

fn measure_commit(
    workspace: Workspace,
    tree: &Tree,
    commit: &str,
) -> Result<Option<Measure>, Error> {
    let listed = Snapshot::of_commit(&tree.git, commit).and_then(|mut snapshot| {
        snapshot.confine_to(&tree.named);
        snapshot.list(&tree.scope, &workspace.options.selection, |_| true, |_| None)
    });
    listed.map_or(Ok(None), |listing| measure(workspace, tree, listing.entries))
}

/// `None` if a file cannot be read, as in a partial clone.
fn measure(
    workspace: Workspace,
    tree: &Tree,
    entries: Vec<Entry>,
) -> Result<Option<Measure>, Error> {
    let (quiet, mut skipped) = (workspace.quiet(), Vec::new());
    let loaded = tree.loader(quiet)?.load(entries, &mut skipped)?;
    if skipped.iter().any(|file| file.reason == SkipReason::Unreadable) {
        return Ok(None);
    }
    let corpus = Corpus::of(loaded)?;
    let zones = Zones::of(&workspace.options.policy, &tree.scope, &corpus)?;
    Ok(Some(Measure::of(&corpus, &find_clones(quiet, &corpus, zones.reported(), None)?)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_points_are_distinct_evenly_spread_and_end_with_the_last() {
        for (all, count) in (1..40).flat_map(|all| (1..50).map(move |count| (all, count))) {
            let points = Vec::from_iter(super::spread(all, count));
            let steps = || points.windows(2).map(|pair| pair[1] - pair[0]);
            assert_eq!((points.len(), points.last()), (all.min(count), Some(&(all - 1))));
            assert!(steps().all(|step| step > 0 && Some(step + 1) >= steps().max()));
            assert!(count == 1 || points[0] == 0);
        }
    }
}
