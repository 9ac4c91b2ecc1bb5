//! The code of the findings, with its marks, in compressed packs.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use serde::Serialize;

use super::MOST_LISTED;
use crate::corpus::{Corpus, Span};
use crate::find::helper::Helpers;
use crate::matching::Class;
use crate::report::helper::Advice;
use crate::report::marks::{Mark, Marked, Marker};
use crate::report::sources::Sources;
use crate::report::wording::counted;
use crate::report::{Notes, Report};

pub(super) const FINDINGS_PER_PACK: usize = 200;
const MOST_COPIES: usize = 100;
const LINES_AROUND: usize = 3;
/// Laying out more than this at once would stall the page.
const MOST_REGION_TOKENS: usize = 20_000;
const MOST_CODE_MEGABYTES: usize = 64;

/// A region's code, or why the page lacks it.
#[derive(Serialize)]
#[serde(untagged)]
enum Code {
    Shown {
        /// Tokens are at the odd indices.
        pieces: Vec<String>,
        /// A letter for each token.
        classes: String,
        /// The lines before the region, and those after it.
        around: [Vec<String>; 2],
    },
    Absent(String),
}

#[derive(Serialize)]
struct Comparison {
    code: Code,
    /// Stretches that face each other: the first token of each side, and the length.
    facing: Vec<[usize; 3]>,
    /// For each side, the marked tokens: index, kind and number.
    marks: [Vec<(usize, &'static str, usize)>; 2],
}

#[derive(Serialize)]
struct FindingCode<'a> {
    reference: Code,
    copies: Vec<Comparison>,
    advice: Option<Advice<'a>>,
}

/// Gives the notes on what it left out.
pub(super) fn write_packs<'a>(report: &'a Report, out: &mut dyn Write) -> io::Result<Notes> {
    let (marker, corpus) = (Marker::new(report), &report.scanned.corpus);
    let mut packer = Packer { corpus, sources: Sources::new(report), bytes: 0, left_out: 0 };
    let (helpers, mut last) = (Helpers::new(corpus), None);
    // Each pack is compressed while the next is made.
    let mut add = |id: String, findings: &mut dyn Iterator<Item = FindingCode<'a>>| {
        let mut script = Ok(String::new());
        let previous = last.take();
        last = rayon::in_place_scope(|scope| {
            scope.spawn(|_| script = script_of(previous));
            Some((id, Vec::from_iter(findings)))
        });
        out.write_all(script?.as_bytes())
    };
    for (number, pack) in packs(&report.suspicions) {
        let mut findings = pack.iter().map(|suspicion| {
            packer.finding(suspicion.source, 1, std::iter::once(marker.suspect(suspicion)))
        });
        add(format!("suspects-{number}"), &mut findings)?;
    }
    for (number, pack) in packs(&report.groups) {
        let advice: Vec<_> = pack.par_iter().map(|group| report.advice(&helpers, group)).collect();
        let mut findings = pack.iter().zip(advice).map(|(group, advice)| FindingCode {
            advice: Some(advice),
            ..packer.finding(group.reference.span, group.copies.len(), marker.copies(group))
        });
        add(format!("groups-{number}"), &mut findings)?;
    }
    out.write_all(script_of(last)?.as_bytes())?;

    let over_limits = (packer.left_out > 0).then(|| {
        format!(
            "left out the code of {}, because the page shows at most {MOST_COPIES} copies of a \
             group, {MOST_REGION_TOKENS} tokens of a region and {MOST_CODE_MEGABYTES} MB of code",
            counted(packer.left_out, "region", "regions")
        )
    });
    Ok(over_limits.into_iter().chain(packer.sources.note("code")).collect())
}

fn packs<T>(findings: &[T]) -> impl Iterator<Item = (usize, &[T])> {
    findings[..findings.len().min(MOST_LISTED)].chunks(FINDINGS_PER_PACK).enumerate()
}

fn script_of(pack: Option<(String, Vec<FindingCode>)>) -> io::Result<String> {
    let Some((id, findings)) = pack else { return Ok(String::new()) };
    let mut gzipped = GzEncoder::new(Vec::new(), Compression::default());
    gzipped.write_all(&serde_json::to_vec(&findings)?)?;
    let text = BASE64_STANDARD.encode(gzipped.finish()?);
    Ok(format!("<script type=\"text/plain\" id=\"{id}\">{text}</script>\n"))
}

struct Packer<'a> {
    corpus: &'a Corpus,
    sources: Sources<'a>,
    /// Of the code packed so far.
    bytes: usize,
    /// The regions that a limit kept out.
    left_out: usize,
}

impl Packer<'_> {
    fn finding(
        &mut self,
        reference: Span,
        count: usize,
        copies: impl Iterator<Item = Marked>,
    ) -> FindingCode<'static> {
        let reference = self.code(reference);
        let most = if self.is_full() { 0 } else { MOST_COPIES };
        let copies: Vec<_> = copies.take(most).map(|marked| self.comparison(&marked)).collect();
        self.left_out += count - copies.len();
        FindingCode { reference, copies, advice: None }
    }

    fn is_full(&self) -> bool {
        self.bytes > MOST_CODE_MEGABYTES * 1_000_000
    }

    fn comparison(&mut self, Marked { spans, marks, pieces, .. }: &Marked) -> Comparison {
        let code = self.code(spans[1]);
        if matches!(code, Code::Absent(_)) {
            return Comparison { code, facing: Vec::new(), marks: Default::default() };
        }
        let facing = pieces.iter().map(|piece| {
            let start =
                |side: usize| piece.sides()[side].start().saturating_sub(spans[side].start());
            [start(0), start(1), piece.len()]
        });
        let entry = |(token, mark): (usize, &Option<Mark>)| match (*mark)? {
            Mark::Renamed(pair) => Some((token, "renamed", pair)),
            Mark::Mismatch(number) => Some((token, "mismatch", number)),
            Mark::Gap => Some((token, "gap", 0)),
            Mark::Suspect => Some((token, "suspect", 0)),
        };
        let marks =
            marks.each_ref().map(|side| side.iter().enumerate().filter_map(entry).collect());
        Comparison { code, facing: facing.collect(), marks }
    }

    fn code(&mut self, span: Span) -> Code {
        if span.len() > MOST_REGION_TOKENS || self.is_full() {
            self.left_out += 1;
            return Code::Absent("This code is past the page's limits.".into());
        }
        let Some(excerpt) = self.sources.excerpt(span) else {
            return Code::Absent("The file changed during the run.".into());
        };
        let around = self.sources.lines_around(span, &excerpt, LINES_AROUND);
        self.bytes += excerpt.text.len() + around.iter().flatten().map(String::len).sum::<usize>();
        let class = |position: usize| match self.corpus.symbols[position].class() {
            Class::Static if self.corpus.text_at(position).ends_with(char::is_alphanumeric) => 'k',
            Class::Number | Class::String => 'l',
            Class::Static | Class::Name => '.',
        };
        Code::Shown {
            pieces: excerpt.pieces().map(|piece| piece.replace('\r', "")).collect(),
            classes: span.range().map(class).collect(),
            around,
        }
    }
}
