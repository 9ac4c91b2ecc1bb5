//! What the page knows without opening any code: files, groups, suspects and twins.

use itertools::Itertools;
use serde::Serialize;

use super::MOST_LISTED;
use super::code::FINDINGS_PER_PACK;
use super::shares::{self, Shares};
use crate::Settings;
use crate::corpus::{Corpus, Span};
use crate::report::helper::{BEFORE_DIFFERENCES, BEFORE_SIGNATURE};
use crate::report::timeline::TimelineEntry;
use crate::report::wording::sentence;
use crate::report::{
    Confidence, Family, Group, Presentation, Region, Report, Skipped, Streamed, Summary, Suspect,
    TrendPoint, Twin, UpstreamCommit,
};

const MOST_COMMITS: usize = 8;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Index<'a, Groups> {
    name: String,
    version: &'static str,
    settings: &'a Settings,
    summary: &'a Summary,
    notes: Vec<String>,
    findings_per_pack: usize,
    before_signature: &'static str,
    before_differences: &'static str,
    is_only_new: bool,
    /// Whether to list the families that are not worth fixing too, as the user asked for them.
    lists_all: bool,
    #[serde(flatten)]
    shares: Shares<'a>,
    /// Each has as many of `groups`, in order, as it has ids.
    families: Vec<FamilyEntry<'a>>,
    trend: &'a [TrendPoint],
    groups: Groups,
    suspects: Vec<SuspectEntry<'a>>,
    twins: Vec<TwinEntry<'a>>,
    /// Under `--upstream`: a few sentences, and the missing commits.
    fork: Vec<String>,
    commits: Vec<CommitEntry>,
    skipped: &'a [Skipped],
}

#[derive(Serialize)]
struct FamilyEntry<'a> {
    #[serde(flatten)]
    family: &'a Family,
    saving: String,
    /// Some commits to its first group, and how many more there are.
    timeline: (Vec<TimelineEntry>, usize),
}

/// An index into the files, the first and last line, and 1 if the region is new.
type Place = [u32; 4];

#[derive(Serialize)]
struct GroupEntry<'a> {
    id: String,
    language: &'a str,
    tokens: usize,
    test: bool,
    /// The reference, then each copy.
    places: Vec<Place>,
    /// One for each place.
    functions: Vec<Vec<&'a str>>,
    distances: Vec<usize>,
    kinds: Vec<String>,
}

#[derive(Serialize)]
struct SuspectEntry<'a> {
    id: String,
    found: &'a str,
    expected: &'a str,
    line: u32,
    /// The source, then the paste.
    places: [Place; 2],
    evidence: &'a [String],
    confidence: Confidence,
}

#[derive(Serialize)]
struct TwinEntry<'a> {
    id: String,
    /// The change, then the twin.
    places: [Place; 2],
    mirror: bool,
    evidence: &'a [String],
    patch: Vec<String>,
}

#[derive(Serialize)]
struct CommitEntry {
    title: String,
    places: Vec<Place>,
    patch: Vec<String>,
}

/// The function that a region starts in, and those that start in it.
fn functions_of(corpus: &Corpus, region: Span) -> Vec<&str> {
    let all = corpus.definitions_in(corpus.file_at(region.start()));
    let later = &all[all.partition_point(|one| one.span.start() <= region.start())..];
    let starts = later.iter().map(|one| one.span.start()).take_while(|&at| at < region.end());
    let starts = std::iter::once(region.start()).chain(starts);
    starts.filter_map(|at| corpus.function_at(at)).unique().collect()
}

pub(super) fn of<'a>(
    report: &'a Report,
    presentation: &Presentation,
    notes: &[String],
) -> impl Serialize + use<'a> {
    let corpus = &report.scanned.corpus;
    let place = |region: &Region| {
        let file = corpus.file_id(region.span.start()).0 as u32;
        [file, region.start.line, region.end.line, region.is_new.into()]
    };
    let group = move |group: Group<'a>| GroupEntry {
        language: group.language,
        tokens: group.reference.tokens,
        test: group.is_test,
        places: group.regions().map(place).collect(),
        functions: group.regions().map(|region| functions_of(corpus, region.span)).collect(),
        distances: group.copies.iter().map(|copy| copy.distance).collect(),
        kinds: group.copies.iter().map(|copy| copy.headline()).collect(),
        id: group.id,
    };
    let suspect = |suspect: Suspect<'a>| SuspectEntry {
        id: suspect.id,
        found: suspect.found,
        expected: suspect.expected,
        line: suspect.region.start.line,
        places: [place(&suspect.source), place(&suspect.paste)],
        evidence: suspect.evidence,
        confidence: suspect.confidence,
    };
    let twin = |Twin { id, change, region, is_in_mirror, evidence, rows, .. }| TwinEntry {
        id,
        places: [place(&change), place(&region)],
        mirror: is_in_mirror,
        evidence,
        patch: rows,
    };
    let commit = |commit: &UpstreamCommit| CommitEntry {
        title: format!("{:.10} {} ({})", commit.commit, commit.subject, commit.tags()),
        places: commit.regions.iter().map(place).collect(),
        patch: commit.rows(),
    };
    let family = |(family, groups): (&'a Family, std::ops::Range<usize>)| FamilyEntry {
        family,
        saving: family.saving(),
        timeline: report.timeline_entries(family, &report.groups[groups.start], MOST_COMMITS),
    };
    let listed = report.family_ranges().take_while(|(_, groups)| groups.start < MOST_LISTED);
    Index {
        name: report.scanned.scope.root.file_name().unwrap_or_default().to_string_lossy().into(),
        version: env!("CARGO_PKG_VERSION"),
        settings: &report.settings,
        summary: &report.summary,
        notes: shares::partial(report, &presentation.focus)
            .into_iter()
            .chain(report.warnings.iter().map(|warning| format!("Warning: {warning}.")))
            .chain(notes.iter().map(|note| sentence(note)))
            .collect(),
        findings_per_pack: FINDINGS_PER_PACK,
        before_signature: BEFORE_SIGNATURE,
        before_differences: BEFORE_DIFFERENCES,
        is_only_new: report.is_only_new,
        lists_all: report.is_only_new || report.shown.is_some() || presentation.top.is_some(),
        shares: shares::of(report, &presentation.focus),
        families: listed.map(family).collect(),
        trend: report.trend.as_deref().unwrap_or_default(),
        groups: Streamed(move || report.groups().take(MOST_LISTED).map(group)),
        suspects: report.suspects().take(MOST_LISTED).map(suspect).collect(),
        twins: report.twins().map(twin).collect(),
        fork: report.fork_sentences(),
        commits: report.missing_commits().iter().map(commit).collect(),
        skipped: &report.skipped,
    }
}
