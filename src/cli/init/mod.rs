//! `--init`: takes a repository with old clones to a gate that only new ones fail.

mod advice;
mod jscpd;

use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::args::{InputFlags, Kind, ScanFlags};
use super::config::{self, Configured, FILE_NAME};
use super::console::{current_folder, tell};
use super::progress::ProgressDisplay;
use super::{Verdict, output};
use crate::Error;
use crate::jobs::Job;
use crate::report::{Report, counted, log_safe};
use crate::source::{Scope, path_text};

const BASELINE_NAME: &str = "clonefind.baseline";
/// About two statements.
const MAX_GAP: u32 = 30;
const MOST_MIRRORS: usize = 3;

pub(super) fn run(paths: &[PathBuf], mut flags: ScanFlags) -> Result<Verdict, Error> {
    let scope = Scope::of(paths, &current_folder())?.widened();
    let (root, config_file) = (&scope.root, scope.root.join(FILE_NAME));
    let shown = |file: &Path| {
        let path = pathdiff::diff_paths(file, &scope.current).unwrap_or_else(|| file.into());
        log_safe(&path_text(&path)).into_owned()
    };
    let has_config = exists(&config_file);
    let moved = if has_config { None } else { jscpd::carry_over(root, &mut flags)? };
    let (chosen, running) = (chosen_keys(&flags), flags.input.only_running());
    if has_config && !chosen.is_empty() {
        let problem = "it exists, and --init overwrites nothing; put these flags in it, and run --init without them";
        return Err(Error::at("write", &config_file, problem));
    }
    let new_config = (!has_config).then(|| config_text(&flags, &chosen));
    let running = ScanFlags { input: running, ..ScanFlags::default() };
    let configured = match &new_config {
        Some(text) => config::complete_with(running, text, &config_file, &scope)?,
        None => config::complete(running, std::slice::from_ref(root))?,
    };
    let baseline = configured.flags.baseline.clone().unwrap_or_else(|| root.join(BASELINE_NAME));
    if exists(&baseline) && !has_config {
        let problem =
            "it exists, and --init overwrites nothing; remove it, or name it in a clonefind.toml";
        return Err(Error::at("write", &baseline, problem));
    }
    let report = (!exists(&baseline)).then(|| scan(&configured, &scope, &baseline)).transpose()?;

    // In this order, a second run completes one that was cut short.
    let mut said = vec![match &new_config {
        Some(text) => {
            output::create(&config_file, |out| out.write_all(text.as_bytes()))?;
            format!("Wrote {}.", shown(&config_file))
        }
        None => format!("Kept {}.", shown(&config_file)),
    }];
    if let Some(jscpd::Moved { file, carried, left }) = moved {
        let carried = if carried.is_empty() { "nothing".into() } else { carried.join(", ") };
        said.push(log_safe(&format!("Carried over from {file}: {carried}.")).into());
        said.extend((!left.is_empty()).then(|| "These have no counterpart:".into()));
        said.extend(left.iter().map(|line| format!("  {}", log_safe(line))));
    }
    said.push(match &report {
        Some(report) => {
            output::create(&baseline, |out| report.baseline().write(&report.settings, out))?;
            let groups = counted(report.summary.groups, "clone group", "clone groups");
            let suspects = counted(report.summary.suspects, "suspect", "suspects");
            format!("Wrote {}, which accepts today's {groups} and {suspects}.", shown(&baseline))
        }
        None => format!(
            "Kept {}. To accept today's findings, write it again with --write-baseline.",
            shown(&baseline)
        ),
    });
    said.push("Commit both files. To see what is accepted, scan without the `baseline` line of the config.".into());

    let mut steps = Vec::new();
    if configured.flags.baseline.is_none() {
        let line = format!("baseline = \"{BASELINE_NAME}\"\n");
        steps.push((format!("Add at the top of {FILE_NAME}:"), line));
    }
    let tables = report.iter().flat_map(Report::suggested_mirrors).take(MOST_MIRRORS);
    let tables = Vec::from_iter(tables.map(|table| {
        table.lines().map(|line| format!("{}\n", log_safe(line))).collect::<String>()
    }));
    if !tables.is_empty() {
        let what = "Some folders mirror each other. To fail an edit that one side lacks, add to the end of";
        steps.push((format!("{what} {FILE_NAME}:"), tables.join("\n")));
    }
    if scope.in_git() {
        steps.extend(advice::for_hooks(root).into_iter().chain(advice::for_agents(root)));
    }
    steps.extend(advice::for_ci(root));
    output::write_to(None, |out| write_steps(&said, &steps, out))?;
    Ok(Verdict::Pass)
}

/// A link that leads nowhere counts too.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn scan(configured: &Configured, scope: &Scope, baseline: &Path) -> Result<Report, Error> {
    let below_root = baseline.strip_prefix(&scope.root).unwrap_or(baseline);
    let problem = "it is not below the config's folder; write it with --write-baseline";
    config::inside(&scope.root, below_root).map_err(|_| Error::at("write", baseline, problem))?;
    let mut options = configured.scan_options(vec![scope.root.clone()])?;
    // Whatever else the config asks of a run, the baseline is of a plain scan.
    (options.changes, options.baseline, options.audit, options.upstream) = (None, None, None, None);
    let progress = ProgressDisplay::begin(&configured.flags.input)?;
    let report =
        progress.show_while(&options, |workspace| Job::Scan.run(workspace).map(Report::of))?;
    progress.finish();
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    for file in report.skipped.iter().filter(|file| file.reason.is_problem()) {
        tell("warning", &format!("skipped {}: {}", file.path, file.reason));
    }
    Ok(report)
}

fn key(name: &str, value: Option<impl Serialize>) -> Option<String> {
    Some(format!("{name} = {}\n", toml::Value::try_from(value?).ok()?))
}

/// The flags that decide what is found, as lines of a config.
fn chosen_keys(flags: &ScanFlags) -> Vec<String> {
    let input = InputFlags { no_cache: None, jobs: None, timings: None, ..flags.input.clone() };
    let keys =
        toml::Table::try_from(flags).into_iter().chain(toml::Table::try_from(input)).flatten();
    let given = keys.filter(|(_, value)| !["[]", "{}"].contains(&&*value.to_string()));
    given.map(|(name, value)| format!("{name} = {value}\n")).collect()
}

fn config_text(flags: &ScanFlags, chosen: &[String]) -> String {
    let max_gap = key("max-gap", flags.max_gap.or(Some(MAX_GAP))).unwrap_or_default();
    let kinds = flags.fail_on.as_deref().unwrap_or(&[Kind::Clones, Kind::Suspects]);
    let fail_on = key("fail-on", Some(kinds)).unwrap_or_default();
    let others = chosen.iter().filter(|line| ![&max_gap, &fail_on].contains(line));
    let others: String = others.map(String::as_str).collect();
    let others = match others.is_empty() {
        true => "# Paths to leave out, as in .gitignore.\n# exclude = [\"/third_party\"]\n",
        false => &others,
    };
    format!(
        "# The flags of `clonefind --help` are keys here.

# The duplication that is accepted. To accept more, or after changing what counts as a clone, run
# `clonefind --write-baseline {BASELINE_NAME}`.
baseline = \"{BASELINE_NAME}\"

# Also find copies that gained or lost up to this many tokens in a row.
{max_gap}
# What fails a run, of clones, test-clones, suspects, possible-suspects and twins. The rest is only shown.
{fail_on}
{others}"
    )
}

fn write_steps(
    said: &[String],
    steps: &[advice::Step],
    out: &mut dyn Write,
) -> std::io::Result<()> {
    said.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    for (what, lines) in steps {
        writeln!(out, "\n{}{}", log_safe(what), if lines.is_empty() { "" } else { "\n" })?;
        lines.lines().try_for_each(|line| writeln!(out, "{}", format!("    {line}").trim_end()))?;
    }
    Ok(())
}
