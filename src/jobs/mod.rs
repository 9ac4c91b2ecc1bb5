//! The jobs that a run can do. Each lists and reads the files, and sets the layers below to work.

mod compare;
mod existing;
mod outcome;
mod pattern;
mod scan;
mod search;
mod similar;
mod subject;
mod tables;
mod tree;
mod trend;

use std::path::Path;

pub(crate) use compare::{Compared, MOST_BIJECTIONS, compare};
pub(crate) use existing::{Existing, find_existing};
pub(crate) use outcome::{ChangeSummary, Findings, Outcome, Product};
pub(crate) use pattern::PatternSource;
pub(crate) use search::{Found, Mode, Query, Scores, search};
pub(crate) use similar::{Alike, Resemblance, Sought, USUAL_SIMILAR};
pub(crate) use tree::Tree;
pub(crate) use trend::{Measure, Trend, TrendPoint};

use crate::corpus::{Corpus, Scanned, Workspace};
use crate::gate::{Baseline, blind_spots, warn_of_all_skipped};
use crate::port::fork::{ForkStatus, Upstream};
use crate::source::path_text;
use crate::{Error, Options};
use subject::Subject;

/// Those that end in a report. `search`, `compare` and `find_existing` have answers of their own.
#[derive(Clone, Copy)]
pub(crate) enum Job<'a> {
    /// The findings in the tree, or in what the options narrow it to.
    Scan,
    /// The findings, old and new, in the file with this path from the root.
    Review(&'a str),
    /// The commits of this repository that the tree lacks.
    Upstream(&'a Path),
    /// Up to so many functions that are like one.
    Similar(Sought<'a>, usize),
}

impl<'a> Job<'a> {
    pub fn of(options: &'a Options) -> Job<'a> {
        options.upstream.as_deref().map_or(Job::Scan, Job::Upstream)
    }

    pub fn run(self, workspace: Workspace) -> Result<Outcome, Error> {
        let mut options = workspace.options.clone();
        options.check()?;
        // A copy of another project is often marked as vendored.
        options.selection.include_generated |= matches!(self, Job::Upstream(_));
        let workspace = Workspace { options: &options, ..workspace };
        self.run_on(&Tree::list(workspace)?, workspace)
    }

    /// For a server, which keeps the tree from one job to the next.
    pub fn run_on(self, tree: &Tree, workspace: Workspace) -> Result<Outcome, Error> {
        let options = workspace.options;
        let (scanned, product) = match self {
            Job::Scan => scan::scan(workspace, tree, Subject::of(options))?,
            Job::Review(path) => scan::scan(workspace, tree, Subject::Buffer(path))?,
            Job::Upstream(repository) => upstream(workspace, tree, repository)?,
            Job::Similar(sought, most) => {
                let (scanned, answer) = similar::similar(workspace, tree, sought, most)?;
                (scanned, Product::Similar(answer))
            }
        };
        workspace.progress.start("reporting", 0);
        workspace.progress.check()?;
        let mut outcome = Outcome { scanned, settings: options.settings.clone(), product };
        if !options.focus.is_empty() {
            outcome.keep_files(|path| options.is_in_focus(path));
        }
        Ok(outcome)
    }
}

fn upstream(
    workspace: Workspace,
    tree: &Tree,
    repository: &Path,
) -> Result<(Scanned, Product), Error> {
    let upstream = Upstream::open(workspace, repository)?;
    let declined = Baseline::named_in(workspace, &tree.git)?.map(|baseline| baseline.declined);
    // Upstream's own work tree may lie inside this one.
    let inside = upstream.git.root().strip_prefix(&tree.scope.root).map(path_text).ok();
    let inside = inside.filter(|inside| !inside.is_empty());
    let is_own =
        |path: &str| inside.as_ref().is_none_or(|inside| !Path::new(path).starts_with(inside));
    let mut scanned = tree.load(workspace, |entry| is_own(&entry.path), Corpus::of)?;
    warn_of_all_skipped(&mut scanned);
    scanned.warnings.extend(blind_spots(&scanned.corpus, None));
    let fork = ForkStatus::of(&scanned, &upstream, &declined.unwrap_or_default())?;
    Ok((scanned, Product::Fork(fork)))
}
