//! The one fingerprint that GitHub's code scanning reads, `primaryLocationLineHash`.
//!
//! The `upload-sarif` action works it out from the file on disk, and warns of any other value.

use rustc_hash::FxHashMap;

use crate::corpus::FileId;
use crate::report::{Region, Report};
use crate::source::read_file;

const WINDOW: usize = 100;
const MULTIPLIER: u64 = 37;
const END_OF_FILE: u16 = u16::MAX;

/// A line's hash, and how many lines up to this one have it.
type LineHash = (u64, u32);

pub(super) struct LineHashes<'a> {
    report: &'a Report,
    by_file: FxHashMap<FileId, Option<Vec<LineHash>>>,
}

impl<'a> LineHashes<'a> {
    pub fn new(report: &'a Report) -> LineHashes<'a> {
        LineHashes { report, by_file: FxHashMap::default() }
    }

    /// For a region's first line. `None` if the file on disk is not the one that was scanned.
    pub fn of(&mut self, region: &Region) -> Option<String> {
        let scanned = &self.report.scanned;
        let file = scanned.corpus.file_id(region.span.start());
        let hashes = self.by_file.entry(file).or_insert_with(|| {
            let path = Some(scanned.scope.root.join(region.path)).filter(|path| path.is_file())?;
            let bytes = read_file(&path, u32::MAX.into()).ok()?.ok()?;
            let hashes = hash_lines(&bytes);
            scanned.decode(file, bytes).map(|_| hashes)
        });
        let (hash, occurrence) = hashes.as_ref()?.get(region.start.line as usize - 1)?;
        Some(format!("{hash:x}:{occurrence}"))
    }
}

/// The action takes every file for UTF-8, byte-order mark included.
fn hash_lines(bytes: &[u8]) -> Vec<LineHash> {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
    let mut units: Vec<u16> = text.replace([' ', '\t'], "").encode_utf16().collect();
    units.push(END_OF_FILE);
    let length = units.len();
    units.resize(length + WINDOW, 0);

    let line_starts = (0..length).filter(|&at| at == 0 || units[at - 1] == u16::from(b'\n'));
    let mut times_seen = FxHashMap::default();
    let hash_line = |start: usize| {
        let step = |hash: u64, &unit: &u16| hash.wrapping_mul(MULTIPLIER).wrapping_add(unit.into());
        let hash = units[start..start + WINDOW].iter().fold(0, step);
        (hash, *times_seen.entry(hash).and_modify(|times| *times += 1).or_insert(1))
    };
    line_starts.map(hash_line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are from the tests of github/codeql-action.
    #[test]
    fn hashes_are_those_of_the_upload_action() {
        for end in ["\n", "\r\n", "\r"] {
            let hashes = hash_lines([" a", "b", "  \t\tc", " d"].join(end).as_bytes());
            assert_eq!((hashes[0], hashes[3]), ((0x271789c17abda88f, 1), (0xa23a3dc5e078b07b, 1)));
        }
        let repeated = hash_lines("Lorem ipsum dolor sit amet.\n".repeat(10).as_bytes());
        assert_eq!(repeated[5..7], [(0xa7f2ff13bc495cf2, 6), (0xa7f2ff1481e87703, 1)]);
    }
}
