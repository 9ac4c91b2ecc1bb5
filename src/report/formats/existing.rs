//! Where a tree already has a snippet, with the signatures to call it by.

use std::io::{self, Write};

use super::agent::MOST_DETAILS;
use super::page::Page;
use crate::jobs::{Existing, Findings, Outcome, Product};
use crate::report::escape::log_safe;
use crate::report::similar::signature_text;
use crate::report::sources::Sources;
use crate::report::wording::counted;
use crate::report::{Report, SimilarFunction};

const MOST_PLACES: usize = 5;

/// The places that have the snippet, if it was long enough to look for, and then the functions `alike`.
pub(crate) fn write_existing(
    exact: Option<Existing>,
    alike: Outcome,
    out: &mut dyn Write,
) -> io::Result<()> {
    let told = exact.map(|exact| write_places(exact, &alike.settings, out)).transpose()?;
    let (report, told) = (Report::of(alike), told.unwrap_or_default());
    let mut page = Page::of(&report, false, out);
    let mut similar = report.similar().unwrap_or_default();
    similar.retain(|SimilarFunction { region, .. }| {
        let lines = region.start.line..=region.end.line;
        !told.iter().any(|(path, line)| path == region.path && lines.contains(line))
    });
    similar.truncate(MOST_PLACES - told.len());
    if !similar.is_empty() {
        let which = if told.is_empty() { "The" } else { "Other" };
        writeln!(
            page.out,
            "{which} functions that are most like it. Read one before you call it:"
        )?;
        page.similar_functions(&similar)?;
    } else if told.is_empty() {
        writeln!(page.out, "Nothing is like it.")?;
    }
    page.skipped(&report.skipped, MOST_PLACES)
}

/// Gives the path and a line of each place that it tells of.
fn write_places(
    Existing { scanned, groups, length }: Existing,
    settings: &crate::Settings,
    out: &mut dyn Write,
) -> io::Result<Vec<(String, u32)>> {
    let (mut told, product) = (Vec::new(), Product::Findings(Findings::default()));
    let report = Report::of(Outcome { scanned, settings: settings.clone(), product });
    let (corpus, mut sources) = (&report.scanned.corpus, Sources::new(&report));
    let page = Page::of(&report, false, out);
    for group in groups.iter().take(MOST_PLACES) {
        let (place, lined_up) = (group.copies[0].span, report.alignment(group, &group.copies[0]));
        let mut copy = report.describer().copy(place, &lined_up);
        // A match may take in the end of the definition before.
        let middle = place.start().midpoint(place.end());
        let function = corpus.definitions_around(middle).find(|function| function.name.is_some());
        copy.region.function = corpus.function_at(middle);
        told.push((copy.region.path.into(), corpus.file_at(middle).place(middle).0.line));
        let percent = 100 * (lined_up.facing.len() - lined_up.mismatches.len()) / length;
        let is_part = function
            .is_some_and(|function| 3 * function.span.overlap(place) < 2 * function.span.len());
        let part = if is_part { ", as part of that function" } else { "" };
        writeln!(page.out, "{} has {percent}% of it{part}", page.named(&copy.region))?;
        if let Some(text) = function.and_then(|one| signature_text(corpus, &mut sources, one.span))
        {
            writeln!(page.out, "  signature: {}", log_safe(&text))?;
        }
        writeln!(page.out, "  {}", copy.in_brief(MOST_DETAILS).concat())?;
    }
    let files = counted(corpus.files.len() - 1, "file", "files");
    match groups.len() {
        0 => writeln!(page.out, "None of {files} has this code.")?,
        count if count > MOST_PLACES => {
            let left_out = count - MOST_PLACES;
            writeln!(page.out, "Left out: {left_out} of {count} places, which are no closer.")?
        }
        count => writeln!(page.out, "{} in {files}.", counted(count, "place", "places"))?,
    }
    Ok(told)
}
