//! The functions that are like one, as text.

use std::io::{self, Write};

use super::page::{FAINT, HEADING, Page};
use crate::report::escape::log_safe;
use crate::report::wording::counted;
use crate::report::{Notes, Report, SimilarFunction, Topic};

const MOST_SKIPPED: usize = 5;

pub(super) fn write(report: &Report, colour: bool, out: &mut dyn Write) -> io::Result<Notes> {
    let mut page = Page::of(report, colour, out);
    let (Topic::Similar(answer), Some(similar)) = (&report.topic, report.similar()) else {
        return Ok(Notes::new());
    };
    let sought = answer.sought.map(|span| page.named(&report.describer().region(span)));
    let sought = sought.unwrap_or_default();
    let among = counted(answer.among, "function", "functions");
    match similar.is_empty() {
        true => writeln!(page.out, "Of {among}, none is like {sought}.")?,
        false => {
            writeln!(page.out, "{} {sought}", page.paint(HEADING, "Most like"))?;
            page.similar_functions(&similar)?;
            writeln!(page.out, "\nThe likest of {among}. They need not be duplicates.")?;
        }
    }
    page.skipped(&report.skipped, MOST_SKIPPED).map(|()| Notes::new())
}

impl Page<'_> {
    pub(super) fn similar_functions(&mut self, similar: &[SimilarFunction]) -> io::Result<()> {
        for (one, number) in similar.iter().zip(1..) {
            let score = self.paint(FAINT, &format!("({:.2})", one.score));
            writeln!(self.out, "{number:>2}. {} {score}", self.named(&one.region))?;
            if let Some(signature) = &one.signature {
                writeln!(self.out, "    signature: {}", log_safe(signature))?;
            }
            if let Some(clause) = one.in_common() {
                writeln!(self.out, "    {}", self.paint(FAINT, &clause))?;
            }
        }
        Ok(())
    }
}
