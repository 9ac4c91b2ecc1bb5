//! The twins' patches, for `git apply`.

use std::io::{self, Write};

use crate::port::unified;
use crate::report::wording::counted;
use crate::report::{Notes, Report};

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let corpus = &report.scanned.corpus;
    let of_twins = report.missed.iter().filter_map(|one| Some((one.twin, one.patch.as_ref()?)));
    let mut patches = Vec::from_iter(of_twins);
    patches.sort_by_key(|(twin, patch)| (corpus.file_id(twin.start()), patch.lines.start));
    patches.dedup_by(|next, kept| kept.1.runs_into(next.1));
    out.write_all(&unified::diffs(patches.iter().map(|one| one.1)))?;
    let note = match report.missed.len() - patches.len() {
        0 if patches.is_empty() => {
            Some("there are no twins; --staged and --since look for them".into())
        }
        0 => None,
        lacking => Some(format!(
            "has no patch for {}, which the other formats list",
            counted(lacking, "twin", "twins")
        )),
    };
    Ok(note.into_iter().collect())
}
