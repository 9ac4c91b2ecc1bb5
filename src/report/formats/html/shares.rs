//! How much of each file is duplicated, and what the page leaves out on the user's word.

use std::path::{Path, PathBuf};

use itertools::{Itertools, izip};
use serde::Serialize;

use crate::jobs::Measure;
use crate::report::Report;
use crate::report::wording::thousands;
use crate::source::{is_test_path, path_text};

/// The path and whether it is a file of tests. Then its lines and the duplicated ones, in all and outside tests.
type FileEntry<'a> = (&'a str, bool, (u64, u64), (u64, u64));

#[derive(Serialize)]
struct Share {
    lines: u64,
    duplicated: u64,
    percent: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Shares<'a> {
    files: Vec<FileEntry<'a>>,
    with_tests: Share,
    outside_tests: Share,
}

/// A file outside the `focus` counts as having no lines, as not all of its clones are known.
pub(super) fn of<'a>(report: &'a Report, focus: &[PathBuf]) -> Shares<'a> {
    let (mut files, mut all, mut own) = (Vec::new(), Vec::new(), Vec::new());
    let scanned = &report.scanned.corpus.files;
    for (file, duplicated, outside_tests) in
        izip!(scanned, report.duplicated_lines(), report.measures_outside_tests())
    {
        let (path, lines) = (Path::new(&file.path), file.about.lines);
        let is_test = is_test_path(path, file.language);
        if !focus.is_empty() && !focus.iter().any(|above| path.starts_with(above)) {
            files.push((&*file.path, is_test, (0, 0), (0, 0)));
            continue;
        }
        let whole = Measure { lines: lines.into(), duplicated_lines: duplicated.min(lines).into() };
        let counts = |measure: Measure| (measure.lines, measure.duplicated_lines);
        files.push((&*file.path, is_test, counts(whole), counts(outside_tests)));
        all.push(whole);
        own.push(outside_tests);
    }
    let share = |parts: &[Measure]| {
        let total = Measure::total(parts);
        Share { lines: total.lines, duplicated: total.duplicated_lines, percent: total.percent() }
    };
    Shares { files, with_tests: share(&all), outside_tests: share(&own) }
}

/// A sentence or two for each way in which the report is partial.
pub(super) fn partial(report: &Report, focus: &[PathBuf]) -> Vec<String> {
    let paths = focus.iter().map(|path| format!("/{}", path_text(path))).join(", ");
    let (listed, all) = (report.families.len(), report.summary.families);
    let narrowed = match report.shown {
        Some(_) => Some("what --show named".into()),
        None => (listed < all)
            .then(|| format!("the first {listed} of {} families (--top)", thousands(all))),
    };
    let parts = [
        report.is_only_new.then(|| "what is new.".into()),
        (!focus.is_empty()).then(|| {
            format!("what touches {paths} (--focus). Its shares count only the files there.")
        }),
        narrowed.map(|what| format!("{what}. Its totals and shares count the rest too.")),
    ];
    parts
        .iter()
        .flatten()
        .map(|part| format!("This report is partial: it has only {part}"))
        .collect()
}
