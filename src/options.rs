//! What to scan, and what counts as a clone.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Error;

/// Everything that [`scan`](crate::scan) takes. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub settings: Settings,
    pub selection: Selection,
    /// Report only what these changes add.
    pub changes: Option<Changes>,
    /// Report only what this baseline file does not list.
    pub baseline: Option<PathBuf>,
    /// A folder to keep tokens and the index in. Results never depend on it.
    pub cache: Option<PathBuf>,
    /// Orders the findings with git's history.
    pub history: bool,
    /// Overrides `history`, and keeps `--show` from reading any.
    pub no_history: bool,
    /// With `changes`, does not look for copies that they missed.
    pub no_twins: bool,
    /// With `upstream`, the range of its commits to look at, such as `v1.0..HEAD`.
    pub audit: Option<String>,
    /// Looks only for the commits of this local repository that the tree lacks.
    pub upstream: Option<PathBuf>,
    /// Reads git's history for one finding.
    pub(crate) wants_timeline: bool,
    /// With `upstream`, the patches are to apply one after the other, without those of declined commits.
    pub(crate) wants_series: bool,
    /// Also measures this many past commits.
    pub(crate) trend: Option<usize>,
    /// With `changes`, also measures the whole tree before them and after.
    pub(crate) wants_shift: bool,
    /// For a server: compares changes only with the selected paths, and lets git ask no questions.
    pub(crate) is_confined: bool,
    /// Warns of skipped files as a gate does, even without `changes` or a `baseline`.
    pub(crate) is_hook: bool,
    /// Paths from the root. If there are any, a finding has to touch one.
    pub(crate) focus: Vec<PathBuf>,
    pub(crate) policy: Policy,
    pub(crate) fail: FailRules,
    pub(crate) config: Option<ConfigFile>,
}

/// What makes a run fail.
#[derive(Clone, Debug)]
pub(crate) struct FailRules {
    pub kinds: Vec<Kind>,
    /// The fewest tokens in a new clone that does.
    pub min_len: u32,
    pub max_percent: Option<f64>,
}

impl Default for FailRules {
    fn default() -> Self {
        FailRules { kinds: vec![Kind::Clones], min_len: 60, max_percent: None }
    }
}

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Kind {
    /// Groups with a region outside tests
    Clones,
    /// Groups whose regions are all in tests
    TestClones,
    /// Likely forgotten renames
    Suspects,
    /// Forgotten renames, however weak the evidence
    PossibleSuspects,
    /// Fixes that missed a copy
    Twins,
}

/// The config that the options come from.
#[derive(Clone, Debug)]
pub(crate) struct ConfigFile {
    /// Absolute, without links.
    pub path: PathBuf,
    pub keys: toml::Table,
}

impl Options {
    pub(crate) fn is_in_focus(&self, path: &str) -> bool {
        self.focus.iter().any(|above| std::path::Path::new(path).starts_with(above))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.audit.is_some() && self.upstream.is_none() {
            return Err(Error::new(
                "--audit chooses the commits of --upstream REPO, and does nothing alone; --staged and --since name the copies that a change missed",
            ));
        }
        self.settings.check()
    }
}

/// Which clones a team cares about, by where they lie and how large they are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    pub tables: Vec<Table>,
    /// What the config's patterns count from, if that is not the root.
    pub folder: Option<PathBuf>,
    /// Patterns for the folders that are packages.
    pub across: Vec<String>,
    pub within: Vec<String>,
    pub min_copies: usize,
    pub min_lines: usize,
}

/// What a config says of some paths.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub rule: Rule,
    pub paths: Vec<String>,
    pub reason: Option<String>,
    /// In the config.
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    Accept,
    /// Each path is one side.
    Mirror,
    Limit {
        max_percent: f64,
    },
}

impl std::fmt::Display for Table {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let name = match self.rule {
            Rule::Accept => "accept",
            Rule::Mirror => "mirror",
            Rule::Limit { .. } => "limit",
        };
        write!(out, "the [[{name}]] on line {} of the config", self.line)
    }
}

/// What counts as a clone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Settings {
    /// The fewest tokens in a region.
    pub min_len: u32,
    /// The most mismatches in a match.
    pub k: u32,
    pub literals: Literals,
    /// The most tokens between two pieces of one clone; 0 turns gaps off.
    pub max_gap: u32,
    /// Turns the noise rules off.
    pub raw: bool,
    /// Lists every match as a group of its own.
    pub pairs: bool,
    /// Looks for pastes where a rename was forgotten.
    pub suspects: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            min_len: 40,
            k: 2,
            literals: Literals::Rename,
            max_gap: 0,
            raw: false,
            pairs: false,
            suspects: true,
        }
    }
}

/// Whether one number or string may stand for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Literals {
    /// A number may stand for another number, and a string for another string
    Rename,
    /// Numbers and strings match only themselves
    Exact,
}

/// Which files to read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection {
    /// Files and folders. None means the current folder.
    pub paths: Vec<PathBuf>,
    /// Patterns in `.gitignore` syntax.
    pub exclude: Vec<String>,
    pub no_ignore: bool,
    pub include_generated: bool,
    pub skip_tests: bool,
    /// Larger files, in bytes, are listed as skipped.
    pub max_file_size: u64,
    /// The encoding of files that are not Unicode, such as `shift_jis`. By default it is detected.
    pub encoding: Option<String>,
    /// Further file extensions, each with the name of its language.
    pub extensions: BTreeMap<String, String>,
    /// The names of the languages to read, or `all`. None means those that are on by default.
    pub languages: Vec<String>,
    /// Data files that describe further languages.
    pub grammars: Vec<PathBuf>,
    /// Patterns that count from the folder that they are listed under, as those of a `.gitignore`
    /// there would. Deeper folders win, and `exclude` wins over all.
    pub exclude_below: BTreeMap<PathBuf, Vec<String>>,
    /// Leaves out the files that git does not track, unless `paths` names them.
    pub tracked_only: bool,
    /// Makes it no error that there is no source file.
    pub allow_empty: bool,
    /// Contents to read in place of the work tree's, such as an editor's unsaved buffers. Neither
    /// the file nor its folder need exist.
    pub buffers: BTreeMap<PathBuf, Arc<[u8]>>,
}

impl Default for Selection {
    fn default() -> Self {
        Selection {
            paths: Vec::new(),
            exclude: Vec::new(),
            no_ignore: false,
            include_generated: false,
            skip_tests: false,
            max_file_size: 32 << 20,
            encoding: None,
            extensions: BTreeMap::new(),
            languages: Vec::new(),
            grammars: Vec::new(),
            exclude_below: BTreeMap::new(),
            tracked_only: false,
            allow_empty: false,
            buffers: BTreeMap::new(),
        }
    }
}

/// Two states of a git repository to compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Changes {
    /// The index with `HEAD`.
    Staged,
    /// The work tree with the merge base of `HEAD` and this ref.
    Since(String),
    /// The second ref with its merge base with the first, or with the first if there is none.
    Between(String, String),
    /// The work tree with `HEAD`, which need not exist yet.
    Uncommitted,
    /// A commit with what the remotes have of its history, and with the commit that it replaces there.
    Pushed { tip: String, replaced: Option<String> },
}

impl Changes {
    /// Where git has the state that is checked, as `git show` takes it before a `:`. `None` for the work tree.
    pub(crate) fn revision(&self) -> Option<&str> {
        match self {
            Changes::Staged => Some(""),
            Changes::Between(_, tip) | Changes::Pushed { tip, .. } => Some(tip),
            Changes::Since(_) | Changes::Uncommitted => None,
        }
    }
}

impl Settings {
    /// Below this many tokens for each mismatch, nearly every window is a candidate for every other.
    pub(crate) const TOKENS_PER_MISMATCH: u64 = 6;
    const LARGEST_GAP: u32 = 1000;

    pub(crate) fn check(&self) -> Result<(), Error> {
        let (min_len, k) = (u64::from(self.min_len), u64::from(self.k));
        let needed = Self::TOKENS_PER_MISMATCH * (k + 1);
        if min_len < needed {
            let largest_k = (min_len / Self::TOKENS_PER_MISMATCH).checked_sub(1);
            let or_lower = largest_k.map(|k| format!(", or -k {k} or less")).unwrap_or_default();
            return Err(Error::new(format!(
                "--min-len {min_len} is too short for -k {k}: it has to be at least 6(k+1); \
                 use --min-len {needed} or more{or_lower}"
            )));
        }
        if self.max_gap > Self::LARGEST_GAP {
            return Err(Error::new(format!("--max-gap can be at most {}", Self::LARGEST_GAP)));
        }
        Ok(())
    }
}
