//! `--similar`.

use std::path::{Path, PathBuf};

use super::args::ScanFlags;
use super::console::tell;
use super::overwrite::Output;
use super::progress::ProgressDisplay;
use super::{Verdict, config, hints, output};
use crate::Error;
use crate::corpus::FileLines;
use crate::jobs::{Job, Sought, USUAL_SIMILAR};
use crate::report::{Format, Presentation, Report};

/// A config tells only which files to read. Its reports and its `top` are those of a scan.
pub(super) fn run(place: &Path, paths: Vec<PathBuf>, flags: ScanFlags) -> Result<Verdict, Error> {
    let (format, file) = (flags.format.unwrap_or(Format::Text), flags.output.clone());
    if !matches!(format, Format::Text | Format::Json | Format::Agent) {
        return Err(Error::new(
            "--similar lists no findings, so its formats are text, json and agent",
        ));
    }
    let most = flags.top.map_or(USUAL_SIMILAR, |top| if top == 0 { usize::MAX } else { top });
    hints::check_first_path(&paths)?;
    output::check(file.as_deref().zip(Some(Output::Report)).into_iter())?;
    let configured = config::complete(flags, &paths)?;

    let progress = ProgressDisplay::begin(&configured.flags.input)?;
    let report = progress.show_while(&configured.input_options(paths), |workspace| {
        let place = FileLines::parse(place, workspace.folder);
        Job::Similar(Sought::Place(&place), most).run(workspace).map(Report::of)
    })?;
    report.warnings.iter().for_each(|warning| tell("warning", warning));
    let presentation =
        Presentation { colour: output::has_colour(file.as_deref()), ..Default::default() };
    output::write_to(file.as_deref(), |out| report.present(format, presentation, out).map(drop))?;
    progress.finish();
    Ok(Verdict::Pass)
}
