//! `--init`: sets a repository up so that new clones fail a commit.

mod advice;
mod jscpd;

use std::io::Write;
use std::path::{Path, PathBuf};

use super::args::{InputFlags, ScanFlags};
use super::config::{self, FILE_NAME};
use super::console::{current_folder, tell};
use super::progress::ProgressDisplay;
use super::{Verdict, output, repeat};
use crate::corpus::Workspace;
use crate::jobs::Job;
use crate::options::FailRules;
use crate::report::{Report, counted, log_safe};
use crate::source::{Git, Scope, path_text};
use crate::{Changes, Error, Options};

const COMMITS_TO_TRY: usize = 50;
const MOST_NAMED: usize = 3;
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
    // A config's paths count from its folder.
    let from_root =
        |file: PathBuf| Some(pathdiff::diff_paths(scope.resolve(&file)?, root).unwrap_or(file));
    flags.baseline = flags.baseline.map(|file| from_root(file.clone()).unwrap_or(file));
    let (chosen, running) = (chosen_keys(&flags), flags.input.only_running());
    if has_config && !chosen.is_empty() {
        let problem = "it exists, and --init overwrites nothing; put these flags in it, and run --init without them";
        return Err(Error::at("write", &config_file, problem));
    }
    let new_config = (!has_config).then(|| config_text(&chosen));
    let running = ScanFlags { input: running, ..ScanFlags::default() };
    let configured = match &new_config {
        Some(text) => config::complete_with(running, text, &config_file, &scope)?,
        None => config::complete(running, std::slice::from_ref(root))?,
    };
    let mut options = configured.scan_options(vec![root.clone()])?;
    // Whatever else the config asks of a run, these are plain scans.
    let baseline = options.baseline.take();
    (options.changes, options.audit, options.upstream, options.trend) = Default::default();
    if let Some(file) = baseline.as_ref().filter(|file| !has_config || !exists(file)) {
        let inside = config::inside(root, file.strip_prefix(root).unwrap_or(file));
        inside.map_err(|_| {
            Error::at(
                "write",
                file,
                "it is not below the config's folder; write it with --write-baseline",
            )
        })?;
        if exists(file) {
            let problem = "it exists, and --init overwrites nothing; remove it, or name it in a clonefind.toml";
            return Err(Error::at("write", file, problem));
        }
    }
    let progress = ProgressDisplay::begin(&configured.flags.input)?;
    let report =
        progress.show_while(&options, |workspace| Job::Scan.run(workspace).map(Report::of))?;
    let git = Git::new(&scope);
    let trial = progress
        .show_while(&options, |workspace| scope.in_git().then(|| try_on_history(workspace, &git)));
    progress.finish();
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    for file in report.skipped.iter().filter(|file| file.reason.is_problem()) {
        tell("warning", &format!("skipped {}: {}", file.path, file.reason));
    }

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
    let (groups, mut steps) =
        (counted(report.summary.groups, "clone group", "clone groups"), Vec::new());
    said.push(match &baseline {
        None => format!("Today's {groups} will block no commit. `clonefind` shows them."),
        Some(file) if exists(file) => format!(
            "Kept {}. To accept today's findings, write it again with --write-baseline.",
            shown(file)
        ),
        Some(file) => {
            output::create(file, |out| report.baseline().write(&report.settings, out))?;
            let path = path_text(file.strip_prefix(root).unwrap_or(file));
            steps.push((
                "So that two branches can both add to it, put this in .gitattributes:".into(),
                log_safe(&format!("/{path} merge=union")).into(),
            ));
            format!(
                "Wrote {}, which accepts today's {groups}. `clonefind --no-baseline` shows them.",
                shown(file)
            )
        }
    });
    said.extend(trial.flatten());

    let tables = report.suggested_mirrors().take(MOST_MIRRORS);
    let tables = Vec::from_iter(tables.map(|table| {
        table.lines().map(|line| format!("{}\n", log_safe(line))).collect::<String>()
    }));
    if !tables.is_empty() {
        let what = "Some folders mirror each other. To fail an edit that one side lacks, add to the end of";
        steps.push((format!("{what} {FILE_NAME}:"), tables.join("\n")));
    }
    if scope.in_git() {
        steps.extend(
            advice::for_hooks(root, &shown(&git.hooks_folder()?.join("pre-commit")))
                .into_iter()
                .chain(advice::for_agents(root)),
        );
    }
    steps.extend(advice::for_ci(root));
    output::write_to(None, |out| write_steps(&said, &steps, out))?;
    Ok(Verdict::Pass)
}

/// A link that leads nowhere counts too.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// Tells how many of the latest commits the gate would have stopped. `None` without any.
fn try_on_history(workspace: Workspace, git: &Git) -> Option<String> {
    let commits = git.latest_commits(COMMITS_TO_TRY).ok().filter(|all| !all.is_empty())?;
    workspace.progress.start("commits", commits.len() as u64);
    let (mut tried, mut blocked) = (0, Vec::new());
    for commit in commits {
        let changes = Some(Changes::Between(format!("{commit}^"), commit.clone()));
        let options = &Options { changes, is_confined: true, ..workspace.options.clone() };
        // One that git cannot give whole is not counted.
        if let Ok(outcome) = Job::Scan.run(Workspace { options, ..workspace.quiet() }) {
            tried += 1;
            blocked.extend(Report::of(outcome).fails.then(|| format!("{commit:.10}")));
        }
        workspace.progress.advance(1);
    }
    let some = if blocked.len() > MOST_NAMED {
        ", such as"
    } else if blocked.is_empty() {
        ""
    } else {
        ":"
    };
    let (commits, named) =
        (counted(tried, "commit", "commits"), blocked[..blocked.len().min(MOST_NAMED)].join(", "));
    Some(format!(
        "{}.",
        format!("Of the last {commits}, it would have blocked {}{some} {named}", blocked.len())
            .trim_end()
    ))
}

/// The flags that decide what is found, as lines of a config.
fn chosen_keys(flags: &ScanFlags) -> Vec<String> {
    let input = InputFlags { no_cache: None, jobs: None, timings: None, ..flags.input.clone() };
    let flags = ScanFlags { input, ..flags.clone() };
    repeat::keys_of(&flags).map(|(name, value)| format!("{name} = {value}\n")).collect()
}

fn config_text(chosen: &[String]) -> String {
    let fail_len = format!(
        "# A new clone of this many tokens fails a commit. Shorter ones, and those in tests, only warn.\nfail-len = {}\n",
        FailRules::default().min_len
    );
    let exclude =
        "# Paths to leave out, as in .gitignore.\n# exclude = [\"/third_party\"]\n".into();
    let lacks = |key: &str| !chosen.iter().any(|line| line.starts_with(key));
    let usual =
        [("fail-len", fail_len), ("exclude", exclude)].into_iter().filter(|(key, _)| lacks(key));
    let parts = ["# The flags of `clonefind --help` are keys here.\n".into(), chosen.concat()];
    let parts =
        parts.into_iter().chain(usual.map(|(_, text)| text)).filter(|part| !part.is_empty());
    parts.collect::<Vec<_>>().join("\n")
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
