//! Draws the score vectors of the files that come closest to a pattern.

use std::io;

use super::page::{FAINT, MISMATCH, Page, RENAMED, WIDTH};
use crate::corpus::{Corpus, Span};
use crate::jobs::Scores;
use crate::report::Describer;
use crate::report::wording::counted;

const MOST_FILES: usize = 10;
const CELLS: usize = WIDTH - 20;
const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The first place of the highest score.
fn best(values: &[f64]) -> Option<(usize, f64)> {
    values.iter().copied().enumerate().rev().max_by(|a, b| a.1.total_cmp(&b.1))
}

impl Page<'_> {
    /// The pattern has `length` tokens.
    pub(super) fn strips(
        &mut self,
        corpus: &Corpus,
        scores: &[Scores],
        length: usize,
    ) -> io::Result<()> {
        let files = counted(scores.len(), "file", "files");
        let scored = corpus.files.iter().zip(scores);
        let mut closest = Vec::from_iter(
            scored.filter_map(|(file, scores)| Some((file, scores, best(&scores.values())?))),
        );
        if closest.is_empty() {
            return writeln!(self.out, "The pattern is longer than each of {files}.");
        }
        closest.sort_by(|a, b| b.2.1.total_cmp(&a.2.1));
        closest.truncate(MOST_FILES);
        // Unrelated code agrees in part too, so the bars start at what is usual.
        let mut all: Vec<f64> = closest.iter().flat_map(|(_, scores, _)| scores.values()).collect();
        let middle = (all.len() - 1) / 2;
        let (_, median, _) = all.select_nth_unstable_by(middle, f64::total_cmp);
        let usual = median.floor().clamp(0.0, length as f64 - 1.0);

        for &(file, scores, (offset, score)) in &closest {
            let place =
                self.lines(&Describer(corpus).region(Span::at(file.span.start() + offset, length)));
            let about = if matches!(scores, Scores::Exact(_)) { "" } else { "about " };
            writeln!(self.out, "{place}  {about}{score:.0} of {length} tokens agree")?;
            let values = scores.values();
            let cells = values.chunks(values.len().div_ceil(CELLS)).filter_map(best);
            let bars = cells.map(|(_, score)| self.bar((score - usual) / (length as f64 - usual)));
            let strip: String = bars.collect();
            let [first, last] =
                [0, values.len() - 1].map(|offset| file.place(file.span.start() + offset).0.line);
            let lines = self.paint(FAINT, &format!("lines {first}-{last}"));
            writeln!(self.out, "  {strip} {lines}")?;
        }
        let (shown, [low, .., full]) = (closest.len(), BARS);
        writeln!(
            self.out,
            "\nThe closest {shown} of {files}. A bar is the best score in its part of the file:\n\
             {low} for {usual} or fewer, {full} for all {length}. --format json has every score."
        )
    }

    /// Only a `share` of 1 gets the full bar.
    fn bar(&self, share: f64) -> String {
        let height = (share.clamp(0.0, 1.0) * (BARS.len() - 1) as f64) as usize;
        let style = [FAINT, MISMATCH, RENAMED]
            [usize::from(2 * height >= BARS.len()) + usize::from(height + 1 == BARS.len())];
        self.paint(style, &BARS[height].to_string())
    }
}
