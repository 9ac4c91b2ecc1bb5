//! The duplication at past commits, as a chart in text.

use std::io;

use super::page::{FAINT, HEADING, Page};
use crate::jobs::Measure;
use crate::report::Report;
use crate::report::wording::{ID_DIGITS, thousands};

const WIDEST_BAR: f64 = 36.0;
const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

impl Page<'_> {
    pub(super) fn trend(&mut self, report: &Report) -> io::Result<()> {
        let Some(points) = report.trend.as_ref().filter(|points| !points.is_empty()) else {
            return Ok(());
        };
        writeln!(self.out, "\n{}", self.paint(HEADING, "Duplicated lines at past commits"))?;
        let highest =
            points.iter().map(|point| point.measure.percent()).fold(f64::MIN_POSITIVE, f64::max);
        for point in points {
            let eighths = (8.0 * WIDEST_BAR * (point.measure.percent() / highest)).round() as usize;
            let bar = "█".repeat(eighths / 8) + EIGHTHS[eighths % 8];
            let [part, whole] = [point.measure.duplicated_lines, point.measure.lines]
                .map(|lines| thousands(lines as usize));
            let id = self.paint(FAINT, &point.commit[..ID_DIGITS]);
            let counts = self.paint(FAINT, &format!("{part} of {whole}"));
            let (date, share, width) = (&point.date, point.measure.percent(), WIDEST_BAR as usize);
            writeln!(self.out, "  {date} {id} {share:>5.1}% {bar:<width$} {counts}")?;
        }
        Ok(())
    }
}

/// What the changes do to the share, and what the past commits did, in sentences.
pub(super) fn in_words(report: &Report) -> Vec<String> {
    let moved = |[before, after]: [Measure; 2]| {
        let [old, new] =
            [before, after].map(|measure| thousands(measure.duplicated_lines as usize));
        format!("from {}% to {}% ({old} to {new} lines)", before.percent(), after.percent())
    };
    let shift = report.shift.map(|[before, after]| {
        match (before.percent(), before.duplicated_lines)
            == (after.percent(), after.duplicated_lines)
        {
            true => format!("This change leaves the duplicated share at {}%.", after.percent()),
            false => format!("This change takes the duplicated share {}.", moved([before, after])),
        }
    });
    let trend = match report.trend.as_deref() {
        Some([first, .., last]) => Some(format!(
            "Since {}, the share has gone {}.",
            first.date,
            moved([first.measure, last.measure])
        )),
        _ => None,
    };
    shift.into_iter().chain(trend).collect()
}
