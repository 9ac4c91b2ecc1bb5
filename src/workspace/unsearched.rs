//! Warns of the skipped files that could hide something from a gate or an audit.

use crate::corpus::Scanned;
use crate::source::{SkipReason, Skipped};

const MOST_NAMED: usize = 20;

/// A file that surely has code counts wherever it is, as it may hold the original of a paste. One that
/// only looked like no source counts if it `is_checked`. What a rule leaves out does not.
pub(super) fn warn_of_skipped(scanned: &mut Scanned, is_checked: impl Fn(&Skipped) -> bool) {
    use SkipReason::*;
    let mut files = scanned.sorted_skipped();
    files.retain(|file| match file.reason {
        TooLarge | ParserLimit | Unmerged | Unreadable => true,
        Minified | Binary | NotAFile | NoCode => is_checked(file),
        Generated | Vendored | Test | Symlink => false,
    });
    files.sort_by_key(|file| !is_checked(file));
    scanned.warnings.extend(files.iter().take(MOST_NAMED).map(warning));
    if files.len() > MOST_NAMED {
        let count = files.len();
        scanned
            .warnings
            .push(format!("in all, {count} files were not searched; --format json lists them"));
    }
}

/// For a run that checks every file. Minified ones are taken to be libraries there.
pub(super) fn warn_of_all_skipped(scanned: &mut Scanned) {
    warn_of_skipped(scanned, |file| file.reason.is_problem());
}

fn warning(Skipped { path, reason, detail }: &Skipped) -> String {
    let remedy = match reason {
        SkipReason::TooLarge => "raise the limit, or exclude the file",
        SkipReason::Minified => "pass --include-generated, or exclude the file",
        SkipReason::Unmerged => "resolve its conflict, and stage it",
        _ => "mend the file, or exclude it",
    };
    let detail = detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
    format!("{path} is skipped, and was not searched ({reason}{detail}); {remedy}")
}
