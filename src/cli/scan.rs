//! The default command.

use std::path::{Path, PathBuf};

use super::args::{ScanFlags, name_of};
use super::console::{current_folder, tell};
use super::overwrite::Output;
use super::progress::ProgressDisplay;
use super::{Verdict, baseline, config, hints, output, repeat};
use crate::corpus::Scanned;
use crate::jobs::{Job, Outcome};
use crate::report::{Format, Presentation, Report};
use crate::source::{Scope, path_text, real_path};
use crate::{Changes, Error, Options};

pub(super) fn run(paths: Vec<PathBuf>, flags: ScanFlags) -> Result<Verdict, Error> {
    hints::check_first_path(&paths)?;
    let excludes = flags.input.exclude.clone();
    let arguments = repeat::arguments(&paths, &flags);
    let configured = config::complete(flags, &paths)?;
    let options = configured.scan_options(paths)?;
    run_with(&options, &configured.flags, &arguments, |Outcome { scanned, .. }| {
        // A config's patterns may be for folders that this run does not look at.
        let folder = options.policy.folder.as_ref().unwrap_or(&scanned.scope.root);
        let is_whole = options.changes.is_none() && scanned.scope.contains(folder);
        hints::on_unused_excludes(&scanned.unused_excludes, &excludes, is_whole);
        if options.changes == Some(Changes::Staged)
            && scanned.git.staged_paths().is_ok_and(|paths| paths.is_empty())
        {
            let hint = "`git add` your changes, or check them with --since HEAD";
            tell("note", &format!("nothing is staged; {hint}"));
        }
    })
}

/// The paths from the root that `--focus` names.
fn focused(flags: &ScanFlags, options: &Options) -> Result<Vec<PathBuf>, Error> {
    if flags.focus.is_empty() {
        return Ok(Vec::new());
    }
    let scope = Scope::of(&options.selection.paths, &current_folder())?;
    let from_root = |path: &PathBuf| {
        let whole = real_path(path).map_err(|error| Error::at("focus on", path, error))?;
        let is_scanned =
            scope.contains(&whole) || scope.targets.iter().any(|target| target.starts_with(&whole));
        if !is_scanned {
            let problem = "it is outside the scanned paths; name a folder that holds it";
            return Err(Error::at("focus on", path, problem));
        }
        let inside =
            if scope.root.starts_with(&whole) { Path::new("") } else { scope.relative(&whole) };
        Ok(path_text(inside).into())
    };
    flags.focus.iter().map(from_root).collect()
}

pub(super) fn run_with(
    options: &Options,
    flags: &ScanFlags,
    arguments: &[String],
    narrow: impl FnOnce(&mut Outcome),
) -> Result<Verdict, Error> {
    let extra = flags.also.iter().map(|extra| (extra.format, Some(extra.file.as_path())));
    let reports: Vec<(Format, Option<&Path>)> =
        extra.chain([(flags.format.unwrap_or(Format::Text), flags.output.as_deref())]).collect();
    let files = reports.iter().filter_map(|(_, file)| Some(((*file)?, Output::Report)));
    output::check(files.chain(flags.write_baseline.as_deref().zip(Some(Output::Baseline))))?;
    let options = &Options { focus: focused(flags, options)?, ..options.clone() };
    hints::on_output(flags.output.as_deref(), flags.format);

    let progress = ProgressDisplay::begin(&flags.input)?;
    let mut outcome = progress.show_while(options, |workspace| Job::of(options).run(workspace))?;
    narrow(&mut outcome);
    let mut report = Report::of(outcome);
    let Scanned { corpus, scope, notes, .. } = &report.scanned;
    if !options.focus.is_empty() && !corpus.files.iter().any(|file| options.is_in_focus(&file.path))
    {
        tell("warning", "--focus names no file that was scanned");
    }
    let offers_init = scope.in_git() && !report.is_only_new && options.config.is_none();
    notes.iter().for_each(|note| tell("note", note));
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    if let Some(file) = &flags.write_baseline {
        baseline::write(&report, file, options)?;
    }
    let top = flags.top.map(|count| if count == 0 { usize::MAX } else { count });
    match (&flags.show, top) {
        (Some(id), _) => report.keep_only(id)?,
        (None, Some(count)) => report.keep_top(count),
        (None, None) => {}
    }
    for (format, file) in reports {
        let is_asked_for =
            file.is_some() || flags.format.is_some() || flags.write_baseline.is_none();
        let presentation = Presentation {
            colour: output::has_colour(file),
            show_code: flags.show_code == Some(true),
            is_terminal: output::is_terminal(file),
            top,
            focus: options.focus.clone(),
            offers_init,
            width: terminal_size::terminal_size()
                .filter(|_| output::is_terminal(file))
                .map(|(columns, _)| columns.0.into()),
            arguments: arguments.into(),
            address: repeat::address_of_code(),
        };
        if is_asked_for {
            let mut notes = Vec::new();
            output::write_to(file, |out| {
                report.present(format, presentation, out).map(|all| notes = all)
            })?;
            notes.iter().for_each(|note| tell("note", &format!("{}: {note}", name_of(&format))));
        }
    }
    progress.finish();

    let verdict = Verdict::pass_if(
        !report.fails || flags.exit_zero == Some(true) || flags.write_baseline.is_some(),
    );
    // The process is about to end, and freeing a large corpus piece by piece would only delay that.
    std::mem::forget(report);
    Ok(verdict)
}
