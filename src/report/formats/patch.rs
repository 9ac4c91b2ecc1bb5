//! The twins' patches, for `git apply`.

use std::io::{self, Write};

use crate::report::wording::counted;
use crate::report::{Notes, Report, unified};

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let corpus = &report.scanned.corpus;
    let patches = report.missed.iter().filter_map(|one| Some((one.twin, one.patch.as_ref()?)));
    let mut patches =
        Vec::from_iter(patches.map(|(twin, patch)| (corpus.file_id(twin.start()), patch)));
    patches.sort_by_key(|(file, patch)| (*file, patch.lines.start));
    patches.dedup_by(|next, kept| next.0 == kept.0 && next.1.lines.start < kept.1.lines.end);
    for of_file in patches.chunk_by(|a, b| a.0 == b.0) {
        let path = &corpus.files[of_file[0].0.0].path;
        out.write_all(&unified::diff(path, &Vec::from_iter(of_file.iter().map(|patch| patch.1))))?;
    }
    let note = match report.missed.len() - patches.len() {
        0 if patches.is_empty() => {
            Some("there are no twins; --staged, --since and --audit look for them".into())
        }
        0 => None,
        lacking => Some(format!(
            "has no patch for {}, which the other formats list",
            counted(lacking, "twin", "twins")
        )),
    };
    Ok(note.into_iter().collect())
}
