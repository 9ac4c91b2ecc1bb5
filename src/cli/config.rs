//! Reads `clonefind.toml`, and lays the command line's flags over it.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use clap::Args;
use conflate::Merge;

use super::args::{InputFlags, ScanFlags};
use super::console::current_folder;
use super::tables::{self, Mistake, Tables};
use crate::options::{ConfigFile, FailRules, Policy, Table};
use crate::report::Format;
use crate::source::{Git, Scope, real_path};
use crate::syntax::{Language, Text};
use crate::{Changes, Error, Options, Selection, Settings};

pub(super) const FILE_NAME: &str = "clonefind.toml";

/// The flags, with what they leave open taken from a config.
#[derive(Default)]
pub(super) struct Configured {
    pub flags: ScanFlags,
    pub tables: Vec<Table>,
    pub file: Option<ConfigFile>,
    /// The config's patterns, under the folder that they count from.
    exclude_below: BTreeMap<PathBuf, Vec<String>>,
}

/// Reads the config that applies to `paths`.
pub(super) fn complete(flags: ScanFlags, paths: &[PathBuf]) -> Result<Configured, Error> {
    let is_staged = |flags: &ScanFlags| flags.staged == Some(true);
    if !is_staged(&flags) {
        let configured = complete_for(None, flags.clone(), paths)?;
        if !is_staged(&configured.flags) {
            return Ok(configured);
        }
    }
    complete_for(Some(&Changes::Staged), flags, paths)
}

/// The config is taken from where the code of the `changes` is, unless git does not track it.
pub(super) fn complete_for(
    changes: Option<&Changes>,
    flags: ScanFlags,
    paths: &[PathBuf],
) -> Result<Configured, Error> {
    if flags.input.no_config {
        return Ok(Configured { flags, ..Configured::default() });
    }
    let scope = Scope::of(paths, &current_folder())?;
    let (git, revision) =
        (Git::for_changes(&scope), changes.and_then(Changes::revision).filter(|_| scope.in_git()));
    let named = flags.input.config.clone();
    for file in named.clone().map_or_else(|| places(&scope).collect(), |file| vec![file]) {
        let bytes = match git.read_settings(revision, &scope.current.join(&file)) {
            Err(_) if named.is_none() && !file.is_file() => continue,
            bytes => bytes.map_err(|error| Error::at("read", &file, error))?,
        };
        let text = Text::decode(bytes).ok_or_else(|| Error::at("use", &file, "it is not text"))?;
        return complete_with(flags, text.as_str(), &file, &scope);
    }
    Ok(Configured { flags, ..Configured::default() })
}

/// The same with a config's text, which need not be in its `file` yet.
pub(super) fn complete_with(
    flags: ScanFlags,
    text: &str,
    file: &Path,
    scope: &Scope,
) -> Result<Configured, Error> {
    let (folder, mut exclude_below) = (file.parent().unwrap_or(Path::new("")), BTreeMap::new());
    let (mut config, tables) =
        parse(text, folder).map_err(|problem| Error::at("use", file, problem))?;
    // The patterns of a config that lies elsewhere can only count as those of flags do.
    let above = real_path(scope.current.join(folder)).ok();
    if let Some(folder) = above.filter(|folder| scope.common.starts_with(folder)) {
        exclude_below.insert(folder, std::mem::take(&mut config.input.exclude));
    }
    let file =
        scope.resolve(file).zip(text.parse().ok()).map(|(path, keys)| ConfigFile { path, keys });
    Ok(Configured { flags: flags.over(config), tables, exclude_below, file })
}

impl Configured {
    pub fn scan_options(&self, paths: Vec<PathBuf>) -> Result<Options, Error> {
        let (flags, default) = (self.flags.clone(), Settings::default());
        flags.check().map_err(Error::new)?;
        let staged = (flags.staged == Some(true)).then_some(Changes::Staged);
        Ok(Options {
            wants_shift: flags.asks_for(Format::Markdown),
            wants_series: flags.show.is_none() && flags.asks_for(Format::Patch),
            settings: Settings {
                min_len: flags.min_len.unwrap_or(default.min_len),
                k: flags.mismatches.unwrap_or(default.k),
                literals: flags.literals.unwrap_or(default.literals),
                max_gap: flags.max_gap.unwrap_or(default.max_gap),
                raw: flags.raw == Some(true),
                pairs: flags.pairs == Some(true),
                suspects: flags.no_suspects != Some(true),
            },
            policy: Policy {
                tables: self.tables.clone(),
                folder: self.exclude_below.keys().next().cloned(),
                across: flags.across,
                within: flags.within,
                min_copies: flags.min_copies.unwrap_or(0),
                min_lines: flags.min_lines.unwrap_or(0),
            },
            changes: staged.or(flags.since.map(Changes::Since)),
            baseline: flags
                .baseline
                .filter(|_| flags.write_baseline.is_none() && flags.no_baseline != Some(true)),
            fail: FailRules {
                kinds: flags.fail_on.unwrap_or(FailRules::default().kinds),
                min_len: flags.fail_len.unwrap_or(FailRules::default().min_len),
                max_percent: flags.max_percent,
            },
            config: self.file.clone(),
            history: flags.history == Some(true),
            wants_timeline: flags.show.is_some(),
            no_history: flags.no_history == Some(true),
            no_twins: flags.no_twins == Some(true),
            audit: flags.audit,
            upstream: flags.upstream,
            trend: flags.trend.map(|count| count.get().into()),
            ..self.input_options(paths)
        })
    }

    /// Only which files are read, and the cache.
    pub fn input_options(&self, paths: Vec<PathBuf>) -> Options {
        let flags = self.flags.input.clone();
        let selection = Selection {
            paths,
            exclude: flags.exclude,
            exclude_below: self.exclude_below.clone(),
            no_ignore: flags.no_ignore == Some(true),
            include_generated: flags.include_generated == Some(true),
            skip_tests: flags.skip_tests == Some(true),
            max_file_size: flags.max_file_size.unwrap_or(Selection::default().max_file_size),
            encoding: flags.encoding,
            extensions: flags.extensions,
            languages: flags.languages,
            grammars: flags.grammar,
            ..Selection::default()
        };
        let cache = cache_folder().filter(|_| flags.no_cache != Some(true));
        Options { selection, cache, ..Options::default() }
    }
}

/// For commands that read single files, and take only the config's languages, extensions, encoding and size limit.
pub(super) fn options_near(file: &Path, encoding: Option<String>) -> Result<Options, Error> {
    let paths = if file.is_file() { vec![file.into()] } else { Vec::new() };
    let input = InputFlags { encoding, ..InputFlags::default() };
    Ok(complete(ScanFlags { input, ..ScanFlags::default() }, &paths)?.input_options(Vec::new()))
}

/// A language by its name, which may be one that the options describe.
pub(super) fn language(
    name: Option<&str>,
    options: &Options,
) -> Result<Option<&'static Language>, Error> {
    options.selection.grammars.iter().try_for_each(|file| Language::from_file(file).map(drop))?;
    name.map(Language::named).transpose()
}

/// Looks from the scanned folder up to the root, and then in the current folder if that is above.
fn places(scope: &Scope) -> impl Iterator<Item = PathBuf> {
    let is_below_current = !scope.in_git() && scope.root.starts_with(&scope.current);
    let top = if is_below_current { &scope.current } else { &scope.root };
    let folders = scope.common.ancestors().take_while(move |folder| folder.starts_with(top));
    folders.map(|folder| folder.join(FILE_NAME))
}

fn parse(text: &str, folder: &Path) -> Result<(ScanFlags, Vec<Table>), String> {
    let at_line = |(byte, problem): Mistake| {
        let line = tables::line_at(text, byte);
        match text.lines().nth(line - 1) {
            Some(code) => format!("line {line} (`{}`): {problem}", code.trim()),
            None => problem,
        }
    };
    let explain = |error: toml::de::Error| match (error.span(), error.message().trim().into()) {
        (Some(span), problem) => at_line((span.start, problem)),
        (None, problem) => problem,
    };
    let keys: BTreeMap<toml::Spanned<String>, toml::Value> =
        toml::from_str(text).map_err(explain)?;
    for key in keys.keys() {
        check_key(key.get_ref()).map_err(|problem| at_line((key.span().start, problem)))?;
    }
    let tables = toml::from_str::<Tables>(text).map_err(explain)?.checked(text).map_err(at_line)?;
    let mut config: ScanFlags = toml::from_str(text).map_err(explain)?;
    config.input = toml::from_str(text).map_err(explain)?;

    let also = config.also.iter_mut().map(|report| &mut report.file);
    for written in config.output.iter_mut().chain(&mut config.write_baseline).chain(also) {
        *written = inside(folder, written)?;
    }
    config.baseline = config.baseline.map(|baseline| folder.join(baseline));
    config.upstream = config.upstream.map(|upstream| folder.join(upstream));
    for path in config.focus.iter_mut().chain(&mut config.input.grammar) {
        *path = folder.join(&*path);
    }
    Ok((config, tables))
}

/// Scanning somebody else's repository must not let its config overwrite files elsewhere.
pub(super) fn inside(folder: &Path, path: &Path) -> Result<PathBuf, String> {
    let is_plain = |part| {
        part == Component::CurDir || matches!(part, Component::Normal(name) if name != ".git")
    };
    let joined = folder.join(path);
    let has_link = joined.ancestors().take_while(|above| *above != folder).any(Path::is_symlink);
    match path.components().all(is_plain) && !has_link {
        true => Ok(joined),
        false => Err(format!(
            "a config can only write below its own folder, so give {} as a flag",
            path.display()
        )),
    }
}

fn check_key(key: &str) -> Result<(), String> {
    let command = ScanFlags::augment_args(clap::Command::new("clonefind"));
    let flags = command.get_arguments().filter_map(clap::Arg::get_long);
    let flags = flags.filter(|flag| !flag.ends_with("config"));
    let known: Vec<&str> = flags.chain(["k", "extensions"]).chain(tables::NAMES).collect();
    if known.contains(&key) {
        return Ok(());
    }
    let likeness = |known: &str| strsim::jaro_winkler(known, &key.replace('_', "-"));
    let likest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match likest.filter(|best| likeness(best) > 0.75) {
        Some(best) => Err(format!("unknown key `{key}`; did you mean `{best}`?")),
        None => Err(format!("unknown key `{key}`; the keys are {}", known.join(", "))),
    }
}

impl ScanFlags {
    fn over(mut self, mut config: ScanFlags) -> ScanFlags {
        // Flags that decide one thing together replace the config's as a set.
        let picks_changes = self.staged.is_some() || self.since.is_some();
        let picks_job =
            self.audit.is_some() || self.upstream.is_some() || self.write_baseline.is_some();
        if picks_changes || picks_job || self.max_percent.is_some() {
            (config.staged, config.since, config.audit, config.write_baseline) = Default::default();
        }
        if !self.across.is_empty() || !self.within.is_empty() {
            (config.across, config.within) = Default::default();
        }
        config.no_baseline.take_if(|_| self.baseline.is_some());
        config.upstream.take_if(|_| picks_changes);
        config.output.take_if(|_| self.format.is_some() && self.format != config.format);
        // These keys are for the runs that they suit.
        let (max_percent, trend) = (config.max_percent.take(), config.trend.take());
        self.merge(config);
        let is_scan = self.upstream.is_none();
        self.max_percent =
            self.max_percent.or(max_percent.filter(|_| is_scan && !self.has_changes()));
        self.trend = self.trend.or(trend.filter(|_| is_scan && self.show.is_none()));
        self
    }

    fn has_changes(&self) -> bool {
        self.staged == Some(true) || self.since.is_some()
    }

    fn asks_for(&self, format: Format) -> bool {
        self.format == Some(format) || self.also.iter().any(|extra| extra.format == format)
    }

    /// Every conflict is stated here, as a config may bring one side of it.
    fn check(&self) -> Result<(), String> {
        let (staged, since) =
            (("--staged", self.staged == Some(true)), ("--since", self.since.is_some()));
        let (upstream, show) =
            (("--upstream", self.upstream.is_some()), ("--show", self.show.is_some()));
        let writing = ("--write-baseline", self.write_baseline.is_some());
        let (share, trend) =
            (("--max-percent", self.max_percent.is_some()), ("--trend", self.trend.is_some()));
        let of_clones =
            ("`cpd-xml` or `badge`", self.asks_for(Format::CpdXml) || self.asks_for(Format::Badge));
        let many = ("--min-copies above 2", self.min_copies.is_some_and(|places| places > 2));
        let conflicts = [
            (staged, &[since][..]),
            (writing, &[staged, since, show, ("--focus", !self.focus.is_empty())]),
            (upstream, &[staged, since, share, trend, of_clones]),
            (share, &[staged, since]),
            (trend, &[show]),
            (("--pairs", self.pairs == Some(true)), &[many]),
        ];
        for ((one, _), others) in conflicts.into_iter().filter(|(one, _)| one.1) {
            if let Some((other, _)) = others.iter().find(|other| other.1) {
                return Err(format!(
                    "{one} cannot be used with {other}, be they flags or keys of the config"
                ));
            }
        }
        match self.across.iter().find(|glob| self.within.contains(glob)) {
            Some(glob) => {
                Err(format!("no clone is both across and within `{glob}`; ask one at a time"))
            }
            None if self.max_percent.is_some_and(|percent| !(0.0..=100.0).contains(&percent)) => {
                Err("--max-percent has to be from 0 to 100".into())
            }
            None => Ok(()),
        }
    }
}

impl InputFlags {
    /// Those that change nothing but how the scan runs.
    pub(super) fn only_running(&self) -> InputFlags {
        let InputFlags { no_cache, jobs, timings, .. } = *self;
        InputFlags { no_cache, jobs, timings, ..InputFlags::default() }
    }

    pub(super) fn start_threads(&self) -> Result<(), Error> {
        // A push of several refs scans more than once.
        static STARTED: OnceLock<Result<(), Error>> = OnceLock::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.map_or(0, |jobs| jobs.get().into()));
        let failed =
            |error| Error::new(format!("cannot start the threads: {error}; try a lower -j"));
        STARTED.get_or_init(|| pool.build_global().map_err(failed)).clone()
    }
}

fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("CLONEFIND_CACHE_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("clonefind")))
}
