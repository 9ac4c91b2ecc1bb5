//! `--upstream`: goes through another repository's commits for those that this tree lacks.

mod origin;
mod series;
mod walk;

use std::path::Path;

use regex::Regex;

use super::intent::Intent;
use super::unsearched::{blind_spots, warn_of_all_skipped};
use super::{Outcome, Workspace};
use crate::bugs::upstream::{Copies, Fork, Judged, State};
use crate::corpus::{Scanned, Span};
use crate::counterparts::{Correspondence, Dialect};
use crate::matching::Class;
use crate::patch::Patch;
use crate::source::path_text;
use crate::{Error, Options};
use origin::Upstream;
use walk::{Walk, Walked};

/// How a tree stands to its upstream.
#[derive(Clone)]
pub(crate) struct Lag {
    /// As the user named it.
    pub name: String,
    /// The paths here of the copied files that were met.
    pub copies: Vec<String>,
    /// Without a range, the commit that the copy is closest to.
    pub base: Option<Upstreamed>,
    /// Those that edit source, oldest first.
    pub commits: Vec<Upstreamed>,
    /// Patches that apply one after the other, each with the number of its commit.
    pub series: series::Series,
}

#[derive(Clone, Default)]
pub(crate) struct Upstreamed {
    pub id: String,
    pub subject: String,
    pub state: State,
    pub regions: Vec<Span>,
    pub patches: Option<Vec<(String, Patch)>>,
    /// Whether a baseline accepts that it is missing.
    pub is_declined: bool,
    /// Whether the report was narrowed to other commits.
    pub is_hidden: bool,
    /// These are known only of the base and of missing commits.
    pub date: String,
    pub cve: Option<String>,
    pub kind: Kind,
}

impl Upstreamed {
    /// Only such a one fails a run.
    pub fn is_lacking(&self) -> bool {
        self.state == State::Missing && !self.is_declined && !self.is_hidden
    }
}

/// What its message makes a commit sound like, the most urgent first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Security,
    Fix,
    #[default]
    Other,
}

const DANGERS: &str = r"(?i)\b(CVE-\d{4}-\d{4,})|\b(security|vulnerab|overflow|overrun|over-?read|use.after.free|double.free|out.of.bounds|injection|xss|csrf|denial.of.service)";

impl Workspace<'_> {
    pub(super) fn upstream(&self, repository: &Path) -> Result<Outcome, Error> {
        let upstream = Upstream::open(self, repository)?;
        let declined = self.baseline()?.map(|baseline| baseline.declined).unwrap_or_default();
        let mut scanned = self.load_fork(&upstream)?;
        let (mut lag, warnings) = self.lag(&scanned, &upstream, &declined)?;
        let dangers = Regex::new(DANGERS).map_err(|error| Error::new(error.to_string()))?;
        let missing = lag.commits.iter_mut().filter(|commit| commit.state == State::Missing);
        for commit in missing.chain(&mut lag.base) {
            let message;
            (commit.date, message) = upstream.git.message_of(&commit.id)?;
            commit.cve = dangers
                .captures_iter(&message)
                .find_map(|found| Some(found.get(1)?.as_str().to_uppercase()));
            commit.kind = match Intent::of(&commit.subject) {
                _ if commit.cve.is_some() => Kind::Security,
                Intent::Tidying => Kind::Other,
                _ if dangers.is_match(&commit.subject) => Kind::Security,
                Intent::Fix if dangers.is_match(&message) => Kind::Security,
                Intent::Fix => Kind::Fix,
                Intent::Unknown => Kind::Other,
            };
        }
        warn_of_all_skipped(&mut scanned);
        scanned.warnings.extend(blind_spots(&scanned.corpus, None).into_iter().chain(warnings));
        self.progress.start("reporting", 0);
        Ok(Outcome { lag: Some(lag), ..Outcome::empty(scanned, &self.options.settings) })
    }

    /// With its vendored files, and without upstream's own work tree if that lies inside it.
    fn load_fork(&self, upstream: &Upstream) -> Result<Scanned, Error> {
        let mut options = Options::clone(self.options);
        options.selection.include_generated = true;
        let whole = Workspace { options: &options, ..*self };
        let mut tree = whole.list_some()?;
        if let Some(inside) = upstream
            .git
            .root()
            .strip_prefix(&tree.scope.root)
            .ok()
            .filter(|inside| inside.iter().next().is_some())
        {
            tree.listing
                .entries
                .retain(|entry| !Path::new(&entry.path).starts_with(path_text(inside)));
        }
        whole.load_all(tree, None)
    }

    fn lag(
        &self,
        scanned: &Scanned,
        upstream: &Upstream,
        declined: &[String],
    ) -> Result<(Lag, Vec<String>), Error> {
        let corpus = &scanned.corpus;
        self.progress.start("origins", 0);
        let copies =
            &Copies::of(corpus, upstream.files.iter().map(|entry| entry.path.clone()).collect());
        let sample = upstream.sample(self, corpus, copies)?;
        let paired = |file| {
            Some(Correspondence::of([&sample, corpus], [file, copies.of_file(&sample, file)?]))
        };
        let pairs = Vec::from_iter(sample.files.iter().filter_map(paired));
        let mut dialect = Dialect::of(&Vec::from_iter(&pairs));
        let names =
            (0..corpus.symbols.len()).filter(|&at| corpus.symbols[at].class() == Class::Name);
        dialect.names[1].extend(names.map(|at| corpus.text_at(at)));

        let fork = Fork { scanned, upstream: &upstream.git, copies, dialect: &dialect };
        let mut walk = Walk::new(self, upstream, &fork);
        let Walked { mut judged, base, warnings } = walk.all()?;
        let handed_on = walk.pass_over_replaced(&mut judged)?;
        let described = |(number, judged): &mut (usize, Judged)| {
            let revision = &upstream.revisions[*number];
            Upstreamed {
                id: revision.id.clone(),
                subject: revision.subject.clone(),
                state: judged.state,
                regions: Span::union(std::mem::take(&mut judged.regions)),
                patches: judged.patches.take(),
                is_declined: judged.state == State::Missing && declined.contains(&revision.id),
                ..Upstreamed::default()
            }
        };
        let commits = Vec::from_iter(judged.iter_mut().map(described));
        let numbers = Vec::from_iter(judged.iter().map(|one| one.0));
        let series = if self.options.wants_series {
            walk.series(&commits, &numbers, &handed_on)?
        } else {
            Vec::new()
        };
        let base = base.map(|number| &upstream.revisions[number]);
        let base = base.map(|base| Upstreamed {
            id: base.id.clone(),
            subject: base.subject.clone(),
            ..Upstreamed::default()
        });
        let mut copies = Vec::from_iter(
            pairs
                .iter()
                .map(|pair| pair.files[1])
                .chain(walk.copies.into_values())
                .map(|file| file.path.clone()),
        );
        copies.sort_unstable();
        copies.dedup();
        Ok((Lag { name: upstream.name.clone(), copies, base, commits, series }, warnings))
    }
}
