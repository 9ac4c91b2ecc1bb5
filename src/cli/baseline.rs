//! `--write-baseline`.

use std::path::Path;

use super::console::tell;
use super::output;
use crate::gate::{Baseline, with_declined};
use crate::report::{Report, State, Summary, counted};
use crate::syntax::Text;
use crate::{Error, Options};

/// Clones and declined commits share one file, and writing either keeps the other.
pub(super) fn write(report: &Report, file: &Path, options: &Options) -> Result<(), Error> {
    let earlier = Text::read(file).filter(|text| !text.as_str().is_empty());
    let missing = Vec::from_iter(
        report.upstream().filter(|commit| matches!(commit.state, State::Missing | State::Diverged)),
    );
    let text = match &earlier {
        Some(text) if report.is_on_upstream() => {
            Baseline::of_file(std::fs::read(file), file, &report.settings)?;
            text.as_str().into()
        }
        _ => {
            let (mut baseline, mut bytes) = (report.baseline(), Vec::new());
            if let Some(earlier) = &earlier {
                let kept = baseline.keep_unscanned(earlier.as_str(), &report.scanned, options);
                let kept = kept.map_err(|problem| Error::at("write", file, problem))?;
                if kept > 0 {
                    let files = counted(kept, "file", "files");
                    tell(
                        "note",
                        &format!("kept the entries of {files} that this scan did not read"),
                    );
                }
            }
            let written = baseline.write(&report.settings, &mut bytes);
            written.map_err(|error| Error::at("write", file, error))?;
            String::from_utf8_lossy(&bytes).into_owned()
        }
    };
    let declined = missing.iter().map(|commit| (commit.commit, commit.subject));
    let text = with_declined(&text, earlier.as_ref().map_or("", Text::as_str), declined);
    output::write_to(Some(file), |out| out.write_all(text.as_bytes()))?;
    let Summary { groups, suspects, .. } = report.summary;
    let counts = match report.is_on_upstream() {
        true => format!("declined commits: {}", missing.len()),
        false => format!("groups: {groups}, suspects: {suspects}"),
    };
    tell("note", &format!("wrote {} ({counts})", file.display()));
    Ok(())
}
