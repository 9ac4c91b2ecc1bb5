//! The lines that each commit changed in a file, and where a range of lines was before.

use std::ops::Range;

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::history::{History, Step};
use crate::align::changed_lines;
use crate::corpus::{EntryKind, FileId, Scanned};

/// The older versions of a file are left out once it has taken this many bytes.
const MOST_BYTES: usize = 64 << 20;

/// Lines count from 0.
#[derive(Clone, Debug, bitcode::Encode, bitcode::Decode)]
pub(super) struct Hunk {
    old: [u32; 2],
    new: [u32; 2],
}

pub(super) struct FileHunks {
    /// From the last commit to what was scanned.
    pub uncommitted: Vec<Hunk>,
    /// For each of the file's steps, as far as git has the versions.
    pub by_step: Vec<Vec<Hunk>>,
}

/// A new indentation or line end is no edit.
fn line_hashes(bytes: &[u8]) -> Vec<u64> {
    bytes.split_inclusive(|&byte| byte == b'\n').map(|line| xxh3_64(line.trim_ascii())).collect()
}

fn between(old: &[u64], new: &[u64]) -> Vec<Hunk> {
    let ends = |lines: Range<usize>| [lines.start as u32, lines.end as u32];
    let changed = changed_lines(old.iter().copied(), new.iter().copied());
    changed.into_iter().map(|lines| Hunk { old: ends(lines.old), new: ends(lines.new) }).collect()
}

impl FileHunks {
    /// `None` if the file's lines are not git's, as in UTF-16, or if it has changed since it was read.
    pub fn of(scanned: &Scanned, history: &History, file: FileId) -> Option<FileHunks> {
        let (git, steps) = (&scanned.git, history.steps(file));
        let Some(latest) = steps.first() else {
            return Some(FileHunks { uncommitted: Vec::new(), by_step: Vec::new() });
        };
        let bytes = scanned.corpus.files[file.0].origin.read(git, u32::MAX.into()).ok()?.ok()?;
        let mut uncommitted = Vec::new();
        if git.id_of(&bytes) != latest.after {
            let committed = git.read_blob(&latest.after, u32::MAX.into()).ok()?.ok()?;
            uncommitted = between(&line_hashes(&committed), &line_hashes(&bytes));
        }
        let is_plain = |at: usize| bytes[at] == b'\r' && bytes.get(at + 1) == Some(&b'\n');
        memchr::memchr2_iter(0, b'\r', &bytes).all(is_plain).then_some(())?;
        scanned.decode(file, bytes)?;

        let mut hasher = Xxh3::new();
        let ids = steps.iter().flat_map(|step| step.before.iter().chain([&step.after]));
        ids.for_each(|id| hasher.update(id.0.as_bytes()));
        let (key, cache) = (format!("hunks {:x}", hasher.digest128()), history.cache.as_ref());
        let stored = cache.and_then(|cache| {
            bitcode::decode(cache.read(EntryKind::Tokens, &key, &mut Vec::new())?).ok()
        });
        let by_step = stored.unwrap_or_else(|| {
            let (by_step, is_final) = read_steps(scanned, steps);
            let cache = cache.filter(|_| is_final);
            cache.inspect(|cache| cache.write(EntryKind::Tokens, &key, &bitcode::encode(&by_step)));
            by_step
        });
        Some(FileHunks { uncommitted, by_step })
    }
}

/// Also tells whether that is all there will ever be. A partial clone may yet get what it lacks.
fn read_steps(scanned: &Scanned, steps: &[Step]) -> (Vec<Vec<Hunk>>, bool) {
    let olds = steps.iter().filter_map(|step| step.before.as_ref());
    let ids = Vec::from_iter([&steps[0].after].into_iter().chain(olds));
    let (mut blobs, mut read) = (scanned.git.read_blobs(&ids, MOST_BYTES as u64), 0);
    let mut next = || {
        let bytes = blobs.next()?.ok()?;
        read += bytes.len();
        (read <= MOST_BYTES).then(|| line_hashes(&bytes))
    };
    let mut new = next();
    let step_back = |step: &Step| {
        let old = if step.before.is_some() { next()? } else { Vec::new() };
        let hunks = between(&old, new.as_ref()?);
        new = Some(old);
        Some(hunks)
    };
    let by_step = Vec::from_iter(steps.iter().map_while(step_back));
    let is_final = by_step.len() == steps.len() || read > MOST_BYTES;
    (by_step, is_final)
}

/// Where some lines were before the hunks, and whether those edited them.
pub(super) fn before(lines: Range<u32>, hunks: &[Hunk]) -> (Range<u32>, bool) {
    let (mut old, mut is_edited) = (lines.clone(), false);
    for Hunk { old: [from, to], new: [start, end] } in
        hunks.iter().take_while(|hunk| hunk.new[0] < lines.end)
    {
        // A hunk that crosses an edge must not pull its other lines in.
        let place = |line: u32| match line.checked_sub(*end) {
            Some(past) => to + past,
            None => (from + line - start).min(*to),
        };
        if *start < lines.start || *end <= lines.start {
            old.start = place(lines.start);
        }
        old.end = place(lines.end);
        is_edited |= *end > lines.start;
    }
    (old, is_edited)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The oracle knows each line by its text, which no other line has.
    #[test]
    fn lines_that_keep_their_ends_are_followed_exactly() {
        let (mut rng, mut edited) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let old = Vec::from_iter(0..20u64);
            let mut new = Vec::new();
            for &line in &old {
                new.extend(
                    (0..rng.u64(..24).saturating_sub(20)).map(|added| 100 + 4 * line + added),
                );
                new.extend((rng.u8(..8) > 0).then_some(line));
            }
            let kept = Vec::from_iter((0..new.len()).filter(|&at| new[at] < 100));
            let [a, b] = [(); 2].map(|()| kept[rng.usize(..kept.len())]);
            let (first, last) = (a.min(b), a.max(b));
            let was = new[first] as usize..new[last] as usize + 1;
            let is_edited = old[was.clone()] != new[first..=last];
            let found = before(first as u32..last as u32 + 1, &between(&old, &new));
            assert_eq!(
                found,
                (was.start as u32..was.end as u32, is_edited),
                "{new:?} {first} {last}"
            );
            edited += usize::from(is_edited);
        }
        assert!((200..1800).contains(&edited));
    }

    #[test]
    fn lines_that_were_inserted_had_no_place() {
        assert!(before(1..3, &between(&[1, 2], &[1, 7, 8, 2])).0.is_empty());
    }
}
