//! Warns of the skipped files and the parts of files that could hide something from a run.

use super::Changed;
use crate::Error;
use crate::corpus::{Corpus, File, Scanned};
use crate::source::{SkipReason, Skipped};
use crate::syntax::BlindSpot;

const MOST_NAMED: usize = 20;

/// A file that surely has code counts wherever it is, as it may hold the original of a paste. One that
/// only looked like no source counts if it `is_checked`. What a rule leaves out does not.
pub(crate) fn warn_of_skipped(scanned: &mut Scanned, is_checked: impl Fn(&Skipped) -> bool) {
    use SkipReason::*;
    let mut files = scanned.sorted_skipped();
    files.retain(|file| match file.reason {
        TooLarge | Unmerged | Unreadable => true,
        Minified | Binary | NotAFile | NoCode => is_checked(file),
        Generated | MostlyText | Vendored | Test | Symlink => false,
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

/// A paste in a changed file that could not be searched would pass.
pub(crate) fn refuse_unsearched(
    scanned: &Scanned,
    is_changed: impl Fn(&str) -> bool,
) -> Result<(), Error> {
    let mut files = scanned.sorted_skipped();
    files.retain(|file| file.reason.is_problem() && is_changed(&file.path));
    let Some(first) = files.first() else { return Ok(()) };
    let more = if files.len() > 1 {
        format!(". The same holds for {} more", files.len() - 1)
    } else {
        String::new()
    };
    Err(Error::new(format!("cannot check the change, because {}{more}", warning(first))))
}

/// For a run that checks every file. Minified ones are taken to be libraries there.
pub(crate) fn warn_of_all_skipped(scanned: &mut Scanned) {
    warn_of_skipped(scanned, |file| file.reason.is_problem());
}

fn warning(Skipped { path, reason, detail }: &Skipped) -> String {
    let remedy = match reason {
        SkipReason::TooLarge => "raise --max-file-size, or exclude the file",
        SkipReason::Minified => "pass --include-generated, or exclude the file",
        SkipReason::Unmerged => "resolve its conflict, and stage it",
        _ => "mend the file, or exclude it",
    };
    let detail = detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
    format!("{path} is skipped, and was not searched ({reason}{detail}); {remedy}")
}

/// A warning for each file, or each changed one, in which copies may go unseen.
pub(crate) fn blind_spots(corpus: &Corpus, changed: Option<&Changed>) -> Vec<String> {
    let is_asked_about = |file: &&File| {
        changed.is_none_or(|changed| changed.files.binary_search(&file.span).is_ok())
    };
    corpus.files.iter().filter(is_asked_about).flat_map(warnings_on).collect()
}

fn warnings_on(file: &File) -> impl Iterator<Item = String> {
    let explained = |&(spot, line): &(BlindSpot, u32)| match spot {
        BlindSpot::UnclosedString => (
            line,
            "a string that starts here seems not to be closed, so the code in it is not searched; close it",
        ),
        BlindSpot::Unparsed => (
            line,
            "the code from here on is too much for its parser and was read without it, so some copies may be missed",
        ),
    };
    let unclosed = "`clonefind: off` is never closed, so the rest of the file is not searched; close it with `clonefind: on`";
    let blind_spots = file.about.blind_spots.iter().map(explained);
    let all = blind_spots.chain(file.about.open_suppression.map(|line| (line, unclosed)));
    all.map(|(line, what)| format!("{}:{line}: {what}", file.path))
}
