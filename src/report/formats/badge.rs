//! A badge for a README: plain SVG, with no script, link or outside font.

use std::io::{self, Write};

use crate::report::{Notes, Report};

/// The colour up to each percentage. White text can be read on all of them.
const COLOURS: [(f64, &str); 3] = [(5.0, "#2e7d32"), (15.0, "#946200"), (100.0, "#c62828")];
/// In pixels, for a font of 11.
const LETTER_WIDTH: usize = 7;
const PADDING: usize = 12;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<Notes> {
    let percent = report.summary.duplicated_percent;
    let label = if report.is_only_new { "new duplication" } else { "duplication" };
    let value = format!("{percent}%");
    let colour = COLOURS.iter().find(|(most, _)| percent <= *most).unwrap_or(&COLOURS[2]).1;
    let [left, right] = [label.len(), value.len()].map(|letters| letters * LETTER_WIDTH + PADDING);
    let (width, middles) = (left + right, [left / 2, left + right / 2]);
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20" viewBox="0 0 {width} 20" role="img" aria-label="{label}: {value}">
<title>{label}: {value}</title>
<clipPath id="corners"><rect width="{width}" height="20" rx="3"/></clipPath>
<g clip-path="url(#corners)"><rect width="{left}" height="20" fill="#555"/><rect x="{left}" width="{right}" height="20" fill="{colour}"/></g>
<g fill="#fff" text-anchor="middle" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
<text x="{}" y="14">{label}</text><text x="{}" y="14">{value}</text>
</g>
</svg>"##,
        middles[0], middles[1]
    )?;
    let note =
        "counts only new clones; add --no-config, or leave --baseline out, for all of the tree";
    Ok(report.is_only_new.then(|| note.into()).into_iter().collect())
}
