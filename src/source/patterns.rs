//! The patterns of `--exclude`: those of `.gitignore`, and alternatives in braces.

use std::path::Path;

use gix_ignore::Search;
use gix_ignore::glob::pattern::Case;

use super::path_str;
use crate::Error;

const MOST_ALTERNATIVES: usize = 10_000;

#[derive(Default)]
pub(crate) struct Patterns(Search);

impl Patterns {
    pub fn of(globs: &[String]) -> Result<Patterns, Error> {
        Patterns::named("--exclude", globs)
    }

    /// An error calls them `what`.
    pub fn named(what: &str, globs: &[String]) -> Result<Patterns, Error> {
        let mut lines = String::new();
        for glob in globs {
            let anchored = glob.strip_prefix("./").map_or(glob.clone(), |rest| format!("/{rest}"));
            let bad = |why| Error::new(format!("bad {what} pattern `{glob}`: {why}"));
            lines.extend(alternatives(anchored).map_err(bad)?.into_iter().map(|line| line + "\n"));
        }
        Ok(Patterns::of_files([lines.into_bytes()]))
    }

    /// From the texts of files such as `.gitignore`, the weakest first.
    pub(super) fn of_files(texts: impl IntoIterator<Item = Vec<u8>>) -> Patterns {
        let mut search = Search::default();
        for text in texts {
            // It fails only on a path to count from, and none is given.
            search.add_patterns_buffer(&text, "", None, Default::default()).ok();
        }
        Patterns(search)
    }

    /// Whether they exclude a path, by the nearest of it and its folders that one matches.
    pub fn verdict(&self, path: &Path, is_folder: bool) -> Option<bool> {
        let mut paths = path.ancestors().filter(|path| !path.as_os_str().is_empty()).enumerate();
        paths.find_map(|(height, path)| {
            self.own_verdict(path_str(path).as_bytes(), is_folder || height > 0, Case::Sensitive)
        })
    }

    /// Whether they exclude a path, if one matches the path itself.
    pub(super) fn own_verdict(&self, path: &[u8], is_folder: bool, case: Case) -> Option<bool> {
        let found = self.0.pattern_matching_relative_path(path.into(), Some(is_folder), case)?;
        Some(!found.pattern.is_negative())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.patterns.is_empty()
    }
}

/// `*.{c,h}` is `*.c` and `*.h`.
fn alternatives(glob: String) -> Result<Vec<String>, &'static str> {
    let (mut waiting, mut plain) = (vec![glob], Vec::new());
    while let Some(glob) = waiting.pop() {
        let Some(cuts) = innermost_braces(&glob)? else {
            plain.push(glob);
            continue;
        };
        let (before, after) = (&glob[..cuts[0]], &glob[cuts[cuts.len() - 1] + 1..]);
        waiting
            .extend(cuts.windows(2).map(|cut| [before, &glob[cut[0] + 1..cut[1]], after].concat()));
        if waiting.len() + plain.len() > MOST_ALTERNATIVES {
            return Err("its braces give over 10,000 alternatives");
        }
    }
    Ok(plain)
}

/// Where the first braces to close have their opener, their commas and their closer.
fn innermost_braces(glob: &str) -> Result<Option<Vec<usize>>, &'static str> {
    let (mut signs, mut cuts) = (glob.char_indices(), Vec::new());
    let is_bracket = |&(_, sign): &(usize, char)| sign == ']';
    while let Some((at, sign)) = signs.next() {
        match sign {
            '\\' => _ = signs.next().ok_or("it ends in a backslash")?,
            '[' => _ = signs.by_ref().skip(1).find(is_bracket).ok_or("a `[` is not closed")?,
            '{' => cuts = vec![at],
            ',' if !cuts.is_empty() => cuts.push(at),
            '}' if cuts.is_empty() => return Err("a `}` is not opened"),
            '}' => return Ok(Some([cuts, vec![at]].concat())),
            _ => {}
        }
    }
    if cuts.is_empty() { Ok(None) } else { Err("a `{` is not closed") }
}
