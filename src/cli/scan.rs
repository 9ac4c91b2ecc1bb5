//! The default command.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::args::ScanFlags;
use super::progress::ProgressDisplay;
use super::{Verdict, config, current_folder, output, tell, verdict};
use crate::report::{Format, Presentation, Report};
use crate::workspace::{Outcome, Workspace};
use crate::{Error, Options};

pub(super) fn run(paths: Vec<PathBuf>, flags: ScanFlags) -> Result<Verdict, Error> {
    let configured = config::complete(flags, &paths)?;
    run_with(&configured.scan_options(paths)?, &configured.flags, |_| ())
}

pub(super) fn run_with(
    options: &Options,
    flags: &ScanFlags,
    narrow: impl FnOnce(&mut Outcome),
) -> Result<Verdict, Error> {
    let extra = flags.also.iter().map(|extra| (extra.format, Some(extra.file.as_path())));
    let reports: Vec<(Format, Option<&Path>)> =
        extra.chain([(flags.format.unwrap_or(Format::Text), flags.output.as_deref())]).collect();
    output::check(
        reports.iter().filter_map(|(_, file)| *file).chain(flags.write_baseline.as_deref()),
    )?;
    flags.input.start_threads()?;

    let progress = ProgressDisplay::new(flags.input.timings == Some(true));
    let mut outcome =
        Workspace { options, folder: &current_folder(), progress: &progress }.scan()?;
    narrow(&mut outcome);
    let found = verdict::kinds_in(&outcome);
    let report = Report::of(outcome);
    progress.hide();
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    if let Some(file) = &flags.write_baseline {
        output::write_to(Some(file), |out| report.baseline().write(&report.settings, out))?;
        let (groups, suspects) = (report.summary.groups, report.summary.suspects);
        tell("note", &format!("wrote {} (groups: {groups}, suspects: {suspects})", file.display()));
    }
    for (format, file) in reports {
        let is_asked_for =
            file.is_some() || flags.format.is_some() || flags.write_baseline.is_none();
        let presentation = Presentation {
            colour: output::has_colour(file),
            show_code: flags.show_code == Some(true),
        };
        if is_asked_for {
            write_report(&report, format, presentation, file)?;
        }
    }
    progress.finish();

    let verdict = verdict::judge(&report, &found, flags, options.changes.is_none());
    // The process is about to end, and freeing a large corpus piece by piece would only delay that.
    std::mem::forget(report);
    Ok(verdict)
}

fn write_report(
    report: &Report,
    format: Format,
    presentation: Presentation,
    file: Option<&Path>,
) -> Result<(), Error> {
    let mut notes = Vec::new();
    output::write_to(file, |out| report.present(format, presentation, out).map(|all| notes = all))?;
    if let Some(format) = format.to_possible_value() {
        notes.iter().for_each(|note| tell("note", &format!("{}: {note}", format.get_name())));
    }
    Ok(())
}
