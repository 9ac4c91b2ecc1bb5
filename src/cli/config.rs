//! Reads `clonefind.toml`, and lays the command line's flags over it.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use clap::Args;

use super::args::{InputFlags, ScanFlags};
use super::console::current_folder;
use super::tables::{self, Mistake, Tables};
use crate::options::{Policy, Table};
use crate::report::Format;
use crate::source::{Scope, real_path};
use crate::syntax::{Language, Text};
use crate::{Changes, Error, Options, Selection, Settings};

pub(super) const FILE_NAME: &str = "clonefind.toml";

/// The flags, with what they leave open taken from a config.
#[derive(Default)]
pub(super) struct Configured {
    pub flags: ScanFlags,
    pub tables: Vec<Table>,
    /// The config's patterns, under the folder that they count from.
    exclude_below: BTreeMap<PathBuf, Vec<String>>,
}

/// Reads the config that applies to `paths`.
pub(super) fn complete(flags: ScanFlags, paths: &[PathBuf]) -> Result<Configured, Error> {
    if flags.input.no_config {
        return Ok(Configured { flags, ..Configured::default() });
    }
    let scope = Scope::of(paths, &current_folder())?;
    let Some(file) = flags.input.config.clone().or_else(|| nearest(&scope)) else {
        return Ok(Configured { flags, ..Configured::default() });
    };
    let bytes = std::fs::read(&file).map_err(|error| Error::at("read", &file, error))?;
    let text = Text::decode(bytes).ok_or_else(|| Error::at("use", &file, "it is not text"))?;
    complete_with(flags, text.as_str(), &file, &scope)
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
    Ok(Configured { flags: flags.over(config), tables, exclude_below })
}

impl Configured {
    pub fn scan_options(&self, paths: Vec<PathBuf>) -> Result<Options, Error> {
        let (flags, default) = (self.flags.clone(), Settings::default());
        if let Some(glob) = flags.across.iter().find(|glob| flags.within.contains(glob)) {
            return Err(Error::new(format!(
                "no clone is both across and within `{glob}`; ask one at a time"
            )));
        } else if let Some(problem) = flags.problem() {
            return Err(Error::new(problem));
        }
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
            baseline: flags.baseline.filter(|_| flags.write_baseline.is_none()),
            no_history: flags.no_history == Some(true),
            no_twins: flags.no_twins == Some(true),
            audit: flags.audit,
            upstream: flags.upstream,
            trend: flags.trend.filter(|_| flags.show.is_none()).map(|count| count.get().into()),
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
pub(super) fn nearest(scope: &Scope) -> Option<PathBuf> {
    let is_below_current = !scope.in_git() && scope.root.starts_with(&scope.current);
    let top = if is_below_current { &scope.current } else { &scope.root };
    let folders = scope.common.ancestors().take_while(|folder| folder.starts_with(top));
    folders.map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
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
    fn over(self, config: ScanFlags) -> ScanFlags {
        // Flags that decide one thing together replace the config's as a set.
        let picks_changes = self.staged.is_some() || self.since.is_some();
        let picks_mode = picks_changes
            || self.audit.is_some()
            || self.upstream.is_some()
            || self.write_baseline.is_some()
            || self.max_percent.is_some();
        let picks_other_format = self.format.is_some() && self.format != config.format;
        let picks_packages = !self.across.is_empty() || !self.within.is_empty();
        ScanFlags {
            across: if picks_packages { self.across } else { config.across },
            within: if picks_packages { self.within } else { config.within },
            min_copies: self.min_copies.or(config.min_copies),
            min_lines: self.min_lines.or(config.min_lines),
            min_len: self.min_len.or(config.min_len),
            mismatches: self.mismatches.or(config.mismatches),
            literals: self.literals.or(config.literals),
            max_gap: self.max_gap.or(config.max_gap),
            raw: self.raw.or(config.raw),
            pairs: self.pairs.or(config.pairs),
            no_suspects: self.no_suspects.or(config.no_suspects),
            no_twins: self.no_twins.or(config.no_twins),
            audit: if picks_mode { self.audit } else { config.audit },
            upstream: self.upstream.or(config.upstream.filter(|_| !picks_changes)),
            staged: if picks_mode { self.staged } else { config.staged },
            since: if picks_mode { self.since } else { config.since },
            write_baseline: if picks_mode { self.write_baseline } else { config.write_baseline },
            baseline: self.baseline.or(config.baseline),
            max_percent: self.max_percent.or(config.max_percent),
            fail_on: self.fail_on.or(config.fail_on),
            exit_zero: self.exit_zero.or(config.exit_zero),
            output: self.output.or(config.output.filter(|_| !picks_other_format)),
            format: self.format.or(config.format),
            also: if self.also.is_empty() { config.also } else { self.also },
            show_code: self.show_code.or(config.show_code),
            top: self.top.or(config.top),
            show: self.show.or(config.show),
            focus: if self.focus.is_empty() { config.focus } else { self.focus },
            trend: self.trend.or(config.trend),
            no_history: self.no_history.or(config.no_history),
            input: self.input.over(config.input),
        }
    }

    fn asks_for(&self, format: Format) -> bool {
        self.format == Some(format) || self.also.iter().any(|extra| extra.format == format)
    }

    /// Why these flags cannot be used. Clap sees only the command line's, and a config may have added some.
    fn problem(&self) -> Option<&'static str> {
        let (is_staged, writes_baseline) =
            (self.staged == Some(true), self.write_baseline.is_some());
        let (has_changes, has_upstream) =
            (is_staged || self.since.is_some(), self.upstream.is_some());
        Some(if is_staged && self.since.is_some() {
            "`staged` and `since` cannot both be set"
        } else if has_changes && writes_baseline {
            "a baseline lists the whole tree, so it cannot be written with --staged or --since"
        } else if self.max_percent.is_some_and(|percent| !(0.0..=100.0).contains(&percent)) {
            "--max-percent has to be from 0 to 100"
        } else if !self.focus.is_empty() && writes_baseline {
            "a baseline lists the whole tree, so it cannot be written with `focus`"
        } else if has_upstream && (self.asks_for(Format::CpdXml) || self.asks_for(Format::Badge)) {
            "`cpd-xml` and `badge` tell only of clones, which --upstream does not look for"
        } else if has_upstream && has_changes {
            "`upstream` cannot be set with `staged` or `since`"
        } else if self.pairs == Some(true) && self.min_copies.is_some_and(|places| places > 2) {
            "--pairs lists two places at a time, so --min-copies would leave nothing"
        } else {
            return None;
        })
    }
}

impl InputFlags {
    fn over(self, config: InputFlags) -> InputFlags {
        InputFlags {
            // A later pattern wins, so `!pattern` takes one of the config's back.
            exclude: [config.exclude, self.exclude].concat(),
            languages: if self.languages.is_empty() { config.languages } else { self.languages },
            grammar: [config.grammar, self.grammar].concat(),
            no_ignore: self.no_ignore.or(config.no_ignore),
            include_generated: self.include_generated.or(config.include_generated),
            skip_tests: self.skip_tests.or(config.skip_tests),
            max_file_size: self.max_file_size.or(config.max_file_size),
            encoding: self.encoding.or(config.encoding),
            extensions: config.extensions,
            no_cache: self.no_cache.or(config.no_cache),
            jobs: self.jobs.or(config.jobs),
            timings: self.timings.or(config.timings),
            ..self
        }
    }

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
