//! Tells the files that an output may replace: only earlier outputs, known by how they open.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use regex::RegexSet;

use crate::Error;
use crate::syntax::{Language, Text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Output {
    Report,
    Baseline,
}

const BASELINE: &[&str] = &[r"\A(<<<<<<< .*\s+)?clonefind baseline \d"];
/// Those of every release. A test writes each format twice, so none can be missing.
const REPORTS: &[&str] = &[
    r#"\A\{\s*"schema_version":\s*1,\s*"root":"#,
    r#"\A\{(?s:.)*"(name|engineId)":\s*"clonefind""#,
    r#"\A\[\s*(\]\s*\z|\{"check_name":"(duplicate-code|forgotten-rename|missed-twin|missing-upstream-commit)")"#,
    r"\A::(error|warning|notice) ",
    r#"\A<\?xml.*\s*<pmd-cpd .*"clonefind "#,
    r"\A<!-- clonefind -->",
    r"\A<!doctype html>(?s:.)*<title>clonefind ",
    r#"\A<svg .* aria-label="(new )?duplication: "#,
    r#"\A--- "?a/.*\n\+\+\+ "?b/"#,
    r"\A(Clone|New clone) \d+: \d+ tokens",
    r"\A(Suspect|Missed twin|Mirror out of step): ",
    r"\A(Warnings, which do not fail:|Let pass:|Failed\.)\r?\n",
    r"\A(clone|suspect|twin) [0-9a-f]{8} ",
    r"\A(No|0|Nothing) (new |missed )?(clones|twins|findings|found|new)\b.* in \d+ ",
    r"\A.*: (\d+ lines? to remove|saves \d+ lines?) \(family ",
    r"\A(No such clone is left|Passed with \d+ warning)",
    r"\A(Commit|#) [0-9a-f]{40}",
    r"\A(.* holds a copy of `|Of \d+ functions?, |Most like |Mirror .*: \d+ function)",
    r"\A(  \S.*:\d+(-\d+)?  .*copy|.*  \d+ of \d+ tokens agree|\d+ matches of the pattern)",
];
const HEAD_LENGTH: u64 = 4096;

impl Output {
    /// Fails if `file` holds something else than an output of this kind.
    pub fn check_replaces_only_its_own(self, file: &Path) -> Result<(), Error> {
        let mut head = Vec::new();
        let read = File::open(file).and_then(|old| old.take(HEAD_LENGTH).read_to_end(&mut head));
        read.map_err(|error| Error::at("replace", file, error))?;
        let (openings, name) = match self {
            Output::Report => (REPORTS, "report"),
            Output::Baseline => (BASELINE, "baseline"),
        };
        let openings = RegexSet::new(openings).expect("the patterns are valid");
        // Some formats write nothing for a clean tree, and `mktemp` leaves an empty file.
        let is_spare = head.is_empty() && !has_source_name(file);
        if is_spare || Text::decode(head).is_some_and(|head| openings.is_match(head.as_str())) {
            return Ok(());
        }
        let problem = format!(
            "it exists, and is no {name} that clonefind wrote; give the {name} another name, or remove this file"
        );
        Err(Error::at("write", file, problem))
    }
}

fn has_source_name(file: &Path) -> bool {
    let language =
        file.extension().and_then(|extension| Language::for_extension(extension.to_str()?));
    language.is_some_and(|language| !language.is_optional())
}
