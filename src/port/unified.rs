//! Writes patches as unified diffs that `git apply` takes.

use std::sync::Arc;

use super::Patch;
use crate::align::{ChangedLines, changed_lines};

const CONTEXT: usize = 3;

fn lines_of(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// As git quotes a path.
fn quoted(side: &str, path: &str) -> String {
    if !path.contains(|sign: char| sign.is_control() || "\"\\".contains(sign)) {
        // The tab tells where a name with blanks ends.
        return format!("{side}/{path}{}", if path.contains(' ') { "\t" } else { "" });
    }
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{side}/{}\"", path.bytes().map(escape).collect::<String>())
}

/// For several files, each with its patches in a row.
pub(crate) fn diffs<'a>(patches: impl IntoIterator<Item = &'a Patch>) -> Vec<u8> {
    let patches = Vec::from_iter(patches);
    patches.chunk_by(|a, b| a.path == b.path).flat_map(|all| diff(&all[0].path, all)).collect()
}

/// `patches` are to one file, in order, and do not overlap.
pub(crate) fn diff(path: &str, patches: &[&Patch]) -> Vec<u8> {
    with_paths(Some(path), Some(path), patches)
}

/// A side is `None` where there is no such file.
pub(super) fn diff_of_file(path: &str, old: Option<&[u8]>, new: Option<&[u8]>) -> Vec<u8> {
    let bytes = Arc::<[u8]>::from(old.unwrap_or_default());
    let lines = Vec::from_iter(lines_of(new.unwrap_or_default()));
    let patch = |ChangedLines { old, new }| Patch {
        path: String::new(),
        bytes: bytes.clone(),
        lines: old,
        text: lines[new].concat(),
    };
    let patches = Vec::from_iter(
        changed_lines(lines_of(&bytes), lines.iter().copied()).into_iter().map(patch),
    );
    with_paths(old.and(Some(path)), new.and(Some(path)), &Vec::from_iter(&patches))
}

fn with_paths(old: Option<&str>, new: Option<&str>, patches: &[&Patch]) -> Vec<u8> {
    let name =
        |side, path: Option<&str>| path.map_or("/dev/null".into(), |path| quoted(side, path));
    let mut out = format!("--- {}\n+++ {}\n", name("a", old), name("b", new)).into_bytes();
    let (lines, mut growth) =
        (Vec::from_iter(patches.iter().take(1).flat_map(|it| lines_of(&it.bytes))), 0);
    for run in patches.chunk_by(|a, b| b.lines.start <= a.lines.end + 2 * CONTEXT) {
        let first = run[0].lines.start.saturating_sub(CONTEXT);
        let (mut rows, mut from) = (Vec::<(u8, &[u8])>::new(), first);
        for patch in run {
            rows.extend(lines[from..patch.lines.start].iter().map(|&line| (b' ', line)));
            rows.extend(changed_rows(patch));
            from = patch.lines.end;
        }
        rows.extend(lines[from..].iter().take(CONTEXT).map(|&line| (b' ', line)));
        let [old, new] = [b'+', b'-'].map(|other| rows.iter().filter(|row| row.0 != other).count());
        let (old_first, new_first) =
            (first + old.min(1), (first + new.min(1)).wrapping_add_signed(growth));
        out.extend(format!("@@ -{old_first},{old} +{new_first},{new} @@\n").bytes());
        growth += new as isize - old as isize;
        for (sign, line) in rows {
            out.extend([&[sign], line].concat());
            if !line.ends_with(b"\n") {
                out.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    out
}

/// The patch's lines, each with `-`, `+` or a blank.
pub(crate) fn changed_rows(patch: &Patch) -> Vec<(u8, &[u8])> {
    let old = Vec::from_iter(lines_of(&patch.bytes).take(patch.lines.end).skip(patch.lines.start));
    let new = Vec::from_iter(lines_of(&patch.text));
    let (mut rows, mut from) = (Vec::new(), 0);
    for changed in changed_lines(old.iter().copied(), new.iter().copied()) {
        rows.extend(old[from..changed.old.start].iter().map(|&line| (b' ', line)));
        from = changed.old.end;
        rows.extend(old[changed.old].iter().map(|&line| (b'-', line)));
        rows.extend(new[changed.new].iter().map(|&line| (b'+', line)));
    }
    rows.extend(old[from..].iter().map(|&line| (b' ', line)));
    rows
}
