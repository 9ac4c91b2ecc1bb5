//! Tells of what a user probably meant, where doing it instead would change a released behaviour.

use std::path::{Path, PathBuf};

use super::console::tell;
use crate::Error;
use crate::report::Format;

/// Words that people try as commands, and what does their job.
const NOT_COMMANDS: [(&str, &str); 8] = [
    ("scan", "clonefind ."),
    ("check", "clonefind ."),
    ("run", "clonefind ."),
    ("find", "clonefind ."),
    ("init", "clonefind --init"),
    ("show", "clonefind --show ID"),
    ("report", "clonefind --format html -o clones.html"),
    ("baseline", "clonefind --write-baseline FILE"),
];

const FORMATS_BY_EXTENSION: [(&str, &str); 8] = [
    ("svg", "badge"),
    ("html", "html"),
    ("htm", "html"),
    ("json", "json"),
    ("sarif", "sarif"),
    ("md", "markdown"),
    ("xml", "cpd-xml"),
    ("rdjson", "rdjson"),
];

pub(super) fn check_first_path(paths: &[PathBuf]) -> Result<(), Error> {
    let Some(first) = paths.first().filter(|path| path.symlink_metadata().is_err()) else {
        return Ok(());
    };
    match NOT_COMMANDS.iter().find(|(word, _)| first == Path::new(word)) {
        Some((word, instead)) => Err(Error::new(format!(
            "cannot read {word}: there is no such file or folder, and no such command; try `{instead}`"
        ))),
        None => Ok(()),
    }
}

pub(super) fn on_output(file: Option<&Path>, format: Option<Format>) {
    let extension = file.and_then(Path::extension).filter(|_| format.is_none()).unwrap_or_default();
    let known =
        FORMATS_BY_EXTENSION.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
    if let Some((file, (_, format))) = file.zip(known) {
        let file = file.display();
        tell("note", &format!("{file} gets plain text, whatever its name; add --format {format}"));
    }
}

/// `given` are those of the command line. The others are the config's.
pub(super) fn on_unused_excludes(unused: &[String], given: &[String], also_configs: bool) {
    for pattern in unused.iter().filter(|pattern| also_configs || given.contains(pattern)) {
        let apart: Vec<String> =
            pattern.split(',').map(|part| format!("--exclude {}", part.trim())).collect();
        let mut note = match given.contains(pattern) {
            true => format!("--exclude `{pattern}` matches nothing"),
            false => {
                format!("in the config's `exclude`, `{pattern}` matches nothing that is scanned")
            }
        };
        if pattern.contains('\\') {
            note += "; write `/` between folders";
        } else if apart.len() > 1 && !pattern.contains('{') && given.contains(pattern) {
            note += &format!("; give each by itself, as in `{}`", apart.join(" "));
        }
        tell("note", &note);
    }
}

/// For a search with no pattern.
pub(super) fn missing_pattern(paths: &[PathBuf]) -> Error {
    let is_excerpt = |path: &&PathBuf| !path.is_dir();
    Error::new(match paths.iter().find(is_excerpt) {
        Some(file) => format!(
            "paths say where to search; to look for this code, run `clonefind search --pattern-file {}`",
            file.display()
        ),
        None => "say what to look for, with --pattern CODE --lang NAME or --pattern-file FILE:FIRST-LAST".into(),
    })
}
