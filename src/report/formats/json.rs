//! The JSON report.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use crate::Settings;
use crate::gate::accepted::Acceptance;
use crate::report::escape::{is_unsafe, starts_log_command};
use crate::report::policy::Drift;
use crate::report::{
    Family, Report, SimilarFunction, Skipped, Summary, TrendPoint, Twin, UpstreamCommit,
};

pub(crate) const SCHEMA_VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a, Groups, Suspects> {
    schema_version: u32,
    root: &'a str,
    fails: bool,
    settings: &'a Settings,
    summary: &'a Summary,
    families: &'a [Family],
    groups: Groups,
    suspects: Suspects,
    twins: Vec<Twin<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    accepted: Option<&'a [Acceptance]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mirror: Option<Drift<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upstream: Option<Vec<UpstreamCommit<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upstream_base: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    similar: Option<Vec<SimilarFunction<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trend: Option<&'a [TrendPoint]>,
    skipped: &'a [Skipped],
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    warnings: &'a [String],
}

/// Serialises as an array that is never held whole.
pub(crate) struct Streamed<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let Report { root, settings, summary, families, skipped, warnings, .. } = report;
    let document = Document {
        schema_version: SCHEMA_VERSION,
        root,
        fails: report.fails,
        settings,
        summary,
        families,
        // They are most of it, and are spelt out on all cores.
        groups: Streamed(|| {
            report.map_groups(|group| json_line(&group).expect("its keys are strings"))
        }),
        suspects: Streamed(|| report.suspects()),
        twins: report.twins().collect(),
        accepted: report.newly_accepted.as_deref(),
        mirror: report.drift(),
        upstream: report.is_on_upstream().then(|| report.upstream().collect()),
        upstream_base: report.fork().and_then(|fork| Some(&*fork.base.as_ref()?.id)),
        similar: report.similar(),
        trend: report.trend.as_deref(),
        skipped,
        warnings,
    };
    write_json(&document, out)
}

/// Compact JSON with a line for each item of the outermost arrays, and safe to print in a CI log.
pub(crate) fn write_json(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    // The serialiser writes a few bytes at a time, which is slow through a trait object.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    value.serialize(&mut serde_json::Serializer::with_formatter(
        &mut out,
        Layout { open_arrays: 0 },
    ))?;
    writeln!(out)?;
    out.flush()
}

/// JSON on one line, and safe to print in a CI log.
pub(super) fn json_line(value: &impl Serialize) -> serde_json::Result<Box<RawValue>> {
    let (mut line, layout) = (Vec::with_capacity(1 << 10), Layout { open_arrays: 1 });
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut line, layout))?;
    serde_json::from_slice(&line)
}

struct Layout {
    open_arrays: usize,
}

impl Formatter for Layout {
    fn begin_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_arrays += 1;
        out.write_all(b"[")
    }

    fn end_array<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_arrays -= 1;
        out.write_all(b"]")
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if !first {
            out.write_all(b",")?;
        }
        if self.open_arrays == 1 { out.write_all(b"\n") } else { Ok(()) }
    }

    #[inline]
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7f && byte != b'#') {
            return out.write_all(text.as_bytes());
        }
        text.char_indices().try_for_each(|(at, character)| {
            match is_unsafe(character) || starts_log_command(&text[at..]) {
                true => write!(out, "\\u{:04x}", u32::from(character)),
                false => write!(out, "{character}"),
            }
        })
    }
}
