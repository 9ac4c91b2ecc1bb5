//! The flags. Those of a scan are also the keys of `clonefind.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use conflate::Merge;
use serde::{Deserialize, Serialize};

use crate::Literals;
use crate::options::Kind;
use crate::report::Format;

/// The formats of the commands other than a scan.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum PlainFormat {
    Text,
    Json,
}

/// As the user writes it.
pub(super) fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

/// Makes a flag a switch that `=false` turns off again.
pub(super) trait Switch {
    fn switch(self, _: ()) -> Self;
}

impl Switch for clap::Arg {
    fn switch(self, _: ()) -> Self {
        self.num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true")
            .value_name("BOOL")
            .hide_possible_values(true)
    }
}

#[derive(Args, Clone, Default, Deserialize, Serialize, Merge)]
#[serde(default, rename_all = "kebab-case")]
#[merge(strategy = conflate::option::overwrite_none)]
pub(super) struct ScanFlags {
    /// The fewest tokens in a clone; at least 6(k+1) [default: 40]
    #[arg(long, value_name = "N", help_heading = "What counts as a clone")]
    pub min_len: Option<u32>,
    /// The most tokens that may differ after renaming [default: 2]
    #[arg(short = 'k', long, value_name = "N", help_heading = "What counts as a clone")]
    #[serde(alias = "k")]
    pub mismatches: Option<u32>,
    /// Whether numbers and strings may be renamed too [default: rename]
    #[arg(long, help_heading = "What counts as a clone")]
    pub literals: Option<Literals>,
    /// Join pieces that are at most this many tokens apart [default: 0]
    #[arg(long, value_name = "TOKENS", help_heading = "What counts as a clone")]
    pub max_gap: Option<u32>,
    /// Report only groups with at least this many places
    #[arg(long, value_name = "N", help_heading = "What counts as a clone")]
    pub min_copies: Option<usize>,
    /// Report only groups whose reference has at least this many lines
    #[arg(long, value_name = "N", help_heading = "What counts as a clone")]
    pub min_lines: Option<usize>,
    /// Report only clones between packages: the folders that match; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "What counts as a clone")]
    #[merge(strategy = conflate::vec::overwrite_empty)]
    pub across: Vec<String>,
    /// Report only clones inside one package: a folder that matches; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "What counts as a clone")]
    #[merge(strategy = conflate::vec::overwrite_empty)]
    pub within: Vec<String>,
    /// Turn the noise rules off
    #[arg(long, switch = (), help_heading = "What counts as a clone")]
    pub raw: Option<bool>,
    /// List every match by itself, not in groups
    #[arg(long, switch = (), help_heading = "What counts as a clone")]
    pub pairs: Option<bool>,
    /// Do not look for forgotten renames
    #[arg(long, switch = (), help_heading = "What counts as a clone")]
    pub no_suspects: Option<bool>,
    /// Do not look for copies that the changes missed
    #[arg(long, switch = (), help_heading = "What counts as a clone")]
    pub no_twins: Option<bool>,
    /// With --upstream, the range of its commits to look at
    #[arg(long, value_name = "RANGE", num_args = 0..=1, require_equals = true, default_missing_value = "", help_heading = "When to fail")]
    pub audit: Option<String>,
    /// List the commits of this local repository that the tree lacks
    #[arg(long, value_name = "REPO", help_heading = "When to fail")]
    pub upstream: Option<PathBuf>,

    /// Report only what the staged changes add
    #[arg(long, switch = (), help_heading = "When to fail")]
    pub staged: Option<bool>,
    /// Report only what the work tree adds to its merge base with REF
    #[arg(long, value_name = "REF", help_heading = "When to fail")]
    pub since: Option<String>,
    /// Report only what this baseline does not list
    #[arg(long, value_name = "FILE", help_heading = "When to fail")]
    pub baseline: Option<PathBuf>,
    /// Ignore the config's baseline
    #[arg(long, switch = (), help_heading = "When to fail")]
    pub no_baseline: Option<bool>,
    /// Accept all of today's findings by writing them to a baseline
    #[arg(long, value_name = "FILE", help_heading = "When to fail")]
    pub write_baseline: Option<PathBuf>,
    /// Fail only if more than P percent of the lines are duplicated
    #[arg(long, value_name = "P", help_heading = "When to fail")]
    pub max_percent: Option<f64>,
    /// The findings that give exit status 1 [default: clones]
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', action = clap::ArgAction::Set, help_heading = "When to fail")]
    pub fail_on: Option<Vec<Kind>>,
    /// The fewest tokens in a new clone that fails a change or a baseline; shorter ones warn [default: 60]
    #[arg(long, value_name = "N", help_heading = "When to fail")]
    pub fail_len: Option<u32>,
    /// Exit with 0 even if there are findings
    #[arg(long, switch = (), help_heading = "When to fail")]
    pub exit_zero: Option<bool>,

    /// The report's format [default: text]
    #[arg(long, help_heading = "Output")]
    #[serde(skip_serializing)]
    pub format: Option<Format>,
    /// Write the report to a file, not to standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Write one more report from the same scan; may be repeated
    #[arg(long, value_name = "FORMAT=FILE", help_heading = "Output")]
    #[merge(strategy = conflate::vec::overwrite_empty)]
    #[serde(skip_serializing)]
    pub also: Vec<ExtraReport>,
    /// In the text format, print each copy's code with its differences marked
    #[arg(long, switch = (), help_heading = "Output")]
    pub show_code: Option<bool>,
    /// Report the first N families; 0 for all, also of --show [default: 10 for text on a terminal, else all]
    #[arg(long, value_name = "N", help_heading = "Output")]
    pub top: Option<usize>,
    /// Show one family, group, suspect or twin with its code, or where a mirror has drifted; the start of its id will do
    #[arg(long, value_name = "ID", value_parser = clap::builder::NonEmptyStringValueParser::new(), help_heading = "Output")]
    pub show: Option<String>,
    /// Compare with all scanned files, and report only what touches PATH; may be repeated
    #[arg(long, value_name = "PATH", help_heading = "Output")]
    #[merge(strategy = conflate::vec::overwrite_empty)]
    pub focus: Vec<PathBuf>,
    /// Also chart the duplication at N past commits [default: 20]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "20", help_heading = "Output")]
    pub trend: Option<NonZeroU16>,
    /// Put first the copies that git's history shows to be edited together
    #[arg(long, switch = (), help_heading = "Output")]
    pub history: Option<bool>,
    /// Read no history, whatever the config says
    #[arg(long, switch = (), help_heading = "Output")]
    pub no_history: Option<bool>,

    #[command(flatten)]
    #[serde(skip)]
    #[merge(strategy = Merge::merge)]
    pub input: InputFlags,
}

/// The flags of every command that reads a tree.
#[derive(Args, Clone, Default, Deserialize, Serialize, Merge)]
#[serde(default, rename_all = "kebab-case")]
#[merge(strategy = conflate::option::overwrite_none)]
pub(super) struct InputFlags {
    /// Leave out paths that match, as in .gitignore; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Which files")]
    #[merge(strategy = conflate::vec::prepend)]
    pub exclude: Vec<String>,
    /// Read only these languages; `all` adds style sheets, more templates, YAML and the other optional ones
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = "Which files")]
    #[merge(strategy = conflate::vec::overwrite_empty)]
    pub languages: Vec<String>,
    /// Also read the language that this data file describes; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Which files")]
    #[merge(strategy = conflate::vec::prepend)]
    pub grammar: Vec<PathBuf>,
    /// Scan files that git ignores
    #[arg(long, switch = (), help_heading = "Which files")]
    pub no_ignore: Option<bool>,
    /// Scan generated, minified and vendored files
    #[arg(long, switch = (), help_heading = "Which files")]
    pub include_generated: Option<bool>,
    /// Leave out test folders, test files and inline test modules
    #[arg(long, switch = (), help_heading = "Which files")]
    pub skip_tests: Option<bool>,
    /// Skip larger files [default: 33554432]
    #[arg(long, value_name = "BYTES", help_heading = "Which files")]
    pub max_file_size: Option<u64>,
    /// The encoding of files that are not Unicode, such as shift_jis [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Which files")]
    pub encoding: Option<String>,
    #[arg(skip)]
    #[merge(strategy = Extend::extend)]
    pub extensions: BTreeMap<String, String>,

    /// Neither read nor write the cache of tokens and the index
    #[arg(long, switch = (), help_heading = "Running")]
    pub no_cache: Option<bool>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Running")]
    pub jobs: Option<NonZeroU16>,
    /// Print the time of each phase on standard error
    #[arg(long, switch = (), help_heading = "Running")]
    pub timings: Option<bool>,
    /// Read this file instead of the nearest clonefind.toml
    #[arg(long, value_name = "FILE", help_heading = "Running")]
    #[serde(skip)]
    pub config: Option<PathBuf>,
    /// Read no clonefind.toml
    #[arg(long, conflicts_with = "config", help_heading = "Running")]
    #[serde(skip)]
    #[merge(skip)]
    pub no_config: bool,
}

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct ExtraReport {
    pub format: Format,
    pub file: PathBuf,
}

impl std::str::FromStr for ExtraReport {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').filter(|(_, file)| !file.is_empty());
        let (format, file) = parts.ok_or("expected FORMAT=FILE, such as json=clones.json")?;
        let format = Format::from_str(format, false).map_err(|_| {
            let known = Vec::from_iter(Format::value_variants().iter().map(name_of));
            format!("unknown format `{format}`; the formats are {}", known.join(", "))
        })?;
        Ok(ExtraReport { format, file: file.into() })
    }
}

impl TryFrom<String> for ExtraReport {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
