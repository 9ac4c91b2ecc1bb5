//! What the page knows without opening any code: files, groups, suspects and twins.

use std::collections::BTreeMap;

use serde::Serialize;

use super::MOST_LISTED;
use super::code::FINDINGS_PER_PACK;
use crate::Settings;
use crate::find::clones::{CloneGroup, duplicated_lines};
use crate::report::timeline::TimelineEntry;
use crate::report::wording::sentence;
use crate::report::{
    Confidence, Family, Group, Region, Report, Skipped, Streamed, Summary, Suspect, TrendPoint,
    Twin, UpstreamCommit,
};
use crate::source::is_test_path;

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
    /// Each with its lines and duplicated lines, and the latter without tests, or none for a file of tests.
    files: Vec<(&'a str, u32, u32, Option<u32>)>,
    /// Each has as many of `groups`, in order, as it has ids.
    families: &'a [Family],
    /// By a family's id: some commits to its first group, and how many more there are.
    timelines: BTreeMap<&'a str, (Vec<TimelineEntry>, usize)>,
    trend: &'a [TrendPoint],
    groups: Groups,
    suspects: Vec<SuspectEntry<'a>>,
    twins: Vec<TwinEntry<'a>>,
    /// Under `--upstream`: a few sentences, and the missing commits.
    fork: Vec<String>,
    commits: Vec<CommitEntry>,
    skipped: &'a [Skipped],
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
    functions: Vec<Option<&'a str>>,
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

pub(super) fn of<'a>(report: &'a Report, notes: &[String]) -> impl Serialize + use<'a> {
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
        functions: group.regions().map(|region| region.function).collect(),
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
    let is_in_product = |group: &&CloneGroup| {
        group.members().filter(|member| !corpus.is_test(member.span)).count() > 1
    };
    let in_product = duplicated_lines(corpus, report.groups.iter().filter(is_in_product));
    let files = corpus.files.iter().zip(report.duplicated_lines()).zip(in_product);
    let followed = report.family_ranges().filter(|(family, _)| family.is_followed);
    let timeline = |(family, groups): (&'a Family, std::ops::Range<usize>)| {
        (&*family.id, report.timeline_entries(family, &report.groups[groups.start], MOST_COMMITS))
    };
    Index {
        name: report.scanned.scope.root.file_name().unwrap_or_default().to_string_lossy().into(),
        version: env!("CARGO_PKG_VERSION"),
        settings: &report.settings,
        summary: &report.summary,
        notes: (report.warnings.iter().map(|warning| format!("Warning: {warning}.")))
            .chain(notes.iter().map(|note| sentence(note)))
            .collect(),
        findings_per_pack: FINDINGS_PER_PACK,
        files: files
            .map(|((file, duplicated), in_product)| {
                let is_test = is_test_path(file.path.as_ref(), file.language);
                (file.path.as_str(), file.about.lines, duplicated, (!is_test).then_some(in_product))
            })
            .collect(),
        families: &report.families
            [..report.family_ranges().take_while(|(_, groups)| groups.start < MOST_LISTED).count()],
        timelines: followed.map(timeline).collect(),
        trend: report.trend.as_deref().unwrap_or_default(),
        groups: Streamed(move || report.groups().take(MOST_LISTED).map(group)),
        suspects: report.suspects().take(MOST_LISTED).map(suspect).collect(),
        twins: report.twins().map(twin).collect(),
        fork: report.fork_sentences(),
        commits: report.missing_commits().iter().map(commit).collect(),
        skipped: &report.skipped,
    }
}
