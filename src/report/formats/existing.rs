//! Where a tree already has a snippet, with the signatures to call it by.

use std::io::{self, Write};

use super::agent::MOST_DETAILS;
use super::page::Page;
use crate::corpus::{Corpus, Punctuation, Span};
use crate::report::escape::{log_safe, shortened};
use crate::report::sources::Sources;
use crate::report::wording::counted;
use crate::report::{Describer, Report};
use crate::syntax::Role;
use crate::workspace::Outcome;

const MOST_PLACES: usize = 5;
const LONGEST_SIGNATURE: usize = 300;

/// Each of the outcome's findings is the snippet, of `length` tokens, and one place.
pub(crate) fn write_existing(
    mut outcome: Outcome,
    length: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let findings = std::mem::take(&mut outcome.findings);
    let report = Report::of(outcome);
    let (corpus, mut sources) = (&report.scanned.corpus, Sources::new(&report));
    let mut page = Page::new(out, &report.root, &report.scanned.scope, false);
    for finding in findings.iter().take(MOST_PLACES) {
        let (place, lined_up) =
            (finding.copies[0].span, report.alignment(finding, &finding.copies[0]));
        let mut copy = Describer(corpus).copy(place, &lined_up);
        // A match may take in the end of the definition before.
        let middle = place.start().midpoint(place.end());
        let function = corpus.definitions_around(middle).find(|function| function.name.is_some());
        copy.region.function = corpus.function_at(middle);
        let percent = 100 * (lined_up.facing.len() - lined_up.mismatches.len()) / length;
        let is_part = function
            .is_some_and(|function| 3 * function.span.overlap(place) < 2 * function.span.len());
        let part = if is_part { ", as part of that function" } else { "" };
        writeln!(page.out, "{} has {percent}% of it{part}", page.named(&copy.region))?;
        if let Some(excerpt) = function
            .and_then(|function| sources.excerpt(signature(corpus, function.span, function.name?)))
        {
            let text = &excerpt.text
                [excerpt.tokens[0].start..excerpt.tokens[excerpt.tokens.len() - 1].end];
            let text = Vec::from_iter(text.split_whitespace()).join(" ");
            writeln!(page.out, "  signature: {}", log_safe(&shortened(&text, LONGEST_SIGNATURE)))?;
        }
        writeln!(page.out, "  {}", copy.in_brief(MOST_DETAILS).concat())?;
    }
    let files = counted(corpus.files.len() - 1, "file", "files");
    match findings.len() {
        0 => writeln!(page.out, "None of {files} has this code.")?,
        count if count > MOST_PLACES => writeln!(
            page.out,
            "Left out: {} of {count} places, which are no closer.",
            count - MOST_PLACES
        )?,
        count => writeln!(page.out, "{} in {files}.", counted(count, "place", "places"))?,
    }
    page.skipped_up_to(&report.skipped, MOST_PLACES)
}

/// A definition up to where its body opens.
fn signature(corpus: &Corpus, definition: Span, name: usize) -> Span {
    let (mut depth, mut has_parameters) = (0usize, false);
    let opens_body = |&at: &usize| {
        let is_body = depth == 0
            && (matches!(corpus.text_at(at), "{" | "<indent>")
                || (has_parameters && corpus.marks[at].role() == Role::Logic));
        match corpus.punctuation_at(at) {
            Punctuation::Opener => depth += 1,
            Punctuation::Closer => (depth, has_parameters) = (depth.saturating_sub(1), true),
            _ => {}
        }
        is_body
    };
    Span::new(
        definition.start(),
        (name + 1..definition.end()).find(opens_body).unwrap_or(definition.end()),
    )
}
