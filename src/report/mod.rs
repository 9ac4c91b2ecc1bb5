//! The report model, and its formats.

mod alerts;
mod describe;
mod difference;
mod escape;
mod families;
mod formats;
mod gap_kinds;
mod helper;
mod marks;
mod model;
mod one_file;
mod policy;
mod similar;
mod sources;
mod timeline;
mod upstream;
mod verdict;
mod wording;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(crate) use crate::jobs::TrendPoint;
pub use crate::port::fork::CommitKind;
pub use crate::port::fork::State;
pub use crate::source::{SkipReason, Skipped};
pub use crate::syntax::Point;
pub(crate) use alerts::Alert;
pub(crate) use describe::Describer;
pub(crate) use escape::log_safe;
pub(crate) use formats::{
    Answer, Presentation, SCHEMA_VERSION, Streamed, write_existing, write_json,
};
pub use formats::{Format, Notes};
pub use helper::SharedHelper;
pub use model::*;
pub(crate) use sources::{ColumnUnit, Sources};
pub(crate) use wording::{FEW_OTHERS, counted, short_code};

use crate::Settings;
use crate::align::Alignment;
use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, Scanned, Span, mix};
use crate::find::clones::{CloneGroup, Member, duplicated_lines, lines_in};
use crate::find::helper::Helpers;
use crate::find::rank::History;
use crate::find::suspects::Suspicion;
use crate::gate::Baseline;
use crate::gate::accepted::Acceptance;
use crate::jobs::{Findings, Measure, Outcome, Product, Resemblance};
use crate::port::MissedEdit;
use crate::port::fork::ForkStatus;
use crate::syntax::Language;

/// Groups are spelt out this many at a time, on all cores, so a report never has to fit in memory.
const BATCH: usize = 2048;

/// What `--show` named.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Family,
    Group,
    Suspect,
    Twin,
    Commit,
    /// With the number of its table.
    Mirror(usize),
    /// No finding has the id, as after a fix.
    Gone,
}

/// What a report is about. Only a scan has groups, suspects and twins.
enum Topic {
    Scan,
    Upstream(ForkStatus),
    Similar(Resemblance),
}

/// What a scan found.
#[non_exhaustive]
pub struct Report {
    /// The git work tree, else the scanned folder, as reached from the current folder.
    pub root: String,
    pub settings: Settings,
    pub summary: Summary,
    pub skipped: Vec<Skipped>,
    /// What may have kept code out of the scan, beside the skipped files.
    pub warnings: Vec<String>,
    /// Whether the findings are only those that changes add, or that a baseline lacks.
    pub is_only_new: bool,
    /// Whether a finding fails the run. The others are warnings.
    pub fails: bool,
    verdict: verdict::Verdict,
    /// Under `--staged` and `--since`: what the change newly lets pass, and the commit that it starts from.
    newly_accepted: Option<Vec<Acceptance>>,
    parent: Option<String>,
    /// The code on its added lines.
    added: Vec<Span>,
    commented_groups: usize,
    pub(crate) scanned: Scanned,
    groups: Vec<CloneGroup>,
    /// Those that `--top` or `--show` leave out. The shares still count them.
    unlisted: Vec<CloneGroup>,
    /// One for each group.
    ids: Vec<u64>,
    /// They have `groups` among them, in order.
    families: Vec<Family>,
    suspicions: Vec<Suspicion>,
    suspect_ids: Vec<u64>,
    missed: Vec<MissedEdit>,
    twin_ids: Vec<u64>,
    topic: Topic,
    history: History,
    trend: Option<Vec<TrendPoint>>,
    shift: Option<[Measure; 2]>,
    shown: Option<Shown>,
    zones: Zones,
    /// For each table, the groups that it accepts.
    accepted: Vec<usize>,
    /// Those that look like the sides of a mirror, but are not declared as one.
    mirrored_folders: Vec<[String; 2]>,
}

impl Report {
    pub(crate) fn of(Outcome { scanned, settings, product }: Outcome) -> Report {
        let (topic, findings) = match product {
            Product::Findings(findings) => (Topic::Scan, findings),
            Product::Fork(fork) => (Topic::Upstream(fork), Findings::default()),
            Product::Similar(similar) => (Topic::Similar(similar), Findings::default()),
        };
        let Findings { groups, suspicions, twins, trend, change, .. } = findings;
        let removed = change.as_ref().map(|change| change.removed);
        let corpus = &scanned.corpus;
        let mut report = Report {
            root: scanned.scope.shown_root.clone(),
            settings,
            summary: Summary::default(),
            skipped: scanned.sorted_skipped(),
            warnings: [scanned.warnings.clone(), findings.warnings, trend.warnings].concat(),
            is_only_new: findings.is_only_new,
            fails: false,
            verdict: verdict::Verdict {
                rules: findings.rules,
                has_past: findings.has_past,
                by_share: None,
            },
            parent: change.as_ref().and_then(|change| change.parent.clone()),
            added: change.as_ref().map_or(Vec::new(), |change| change.added.clone()),
            newly_accepted: change.map(|change| change.accepted),
            commented_groups: findings.commented_groups,
            ids: distinct(groups.par_iter().map(|group| content_id(corpus, group)).collect()),
            groups,
            unlisted: Vec::new(),
            families: Vec::new(),
            suspect_ids: distinct(suspicions.iter().map(|one| one.key(corpus)).collect()),
            suspicions,
            twin_ids: distinct(twins.iter().map(|twin| mix(twin.key, 1).swap_bytes()).collect()),
            missed: twins,
            scanned,
            topic,
            history: findings.history,
            trend: trend.points,
            shift: trend.shift,
            shown: None,
            zones: findings.zones,
            accepted: findings.accepted,
            mirrored_folders: Vec::new(),
        };
        report.rank(findings.is_by_history);
        report.summary = Summary { removed, ..report.summarise() };
        report.judge(removed.is_none() && !report.is_on_upstream());
        report
    }

    /// Most worth doing first. Each group is in one.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// Family by family, so most worth fixing first.
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        self.map_groups(|group| group)
    }

    /// Maps them on all cores.
    fn map_groups<'a, T: Send>(
        &'a self,
        map: impl Fn(Group<'a>) -> T + Sync,
    ) -> impl Iterator<Item = T> {
        (0..self.groups.len()).step_by(BATCH).flat_map(move |first| {
            let batch = first..self.groups.len().min(first + BATCH);
            batch.into_par_iter().map(|index| map(self.group(index))).collect::<Vec<_>>()
        })
    }

    /// Strongest evidence first, so the likely ones before the possible ones.
    pub fn suspects(&self) -> impl Iterator<Item = Suspect<'_>> {
        let (corpus, describer) = (&self.scanned.corpus, self.describer());
        self.suspicions.iter().zip(&self.suspect_ids).map(move |(suspicion, id)| Suspect {
            id: format!("{id:016x}"),
            region: describer.region(suspicion.token),
            found: corpus.written_at(suspicion.token.start()),
            expected: &suspicion.expected,
            source: describer.region(suspicion.source),
            paste: describer.region(suspicion.block),
            original: describer.token(suspicion.original.start()),
            evidence: &suspicion.evidence,
            score: suspicion.score,
            fails: self.suspect_fails(suspicion),
            is_new: suspicion.is_new,
            confidence: match suspicion.is_likely() {
                true => Confidence::Likely,
                false => Confidence::Possible,
            },
        })
    }

    /// Those of mirrors, then the longest clones first. They are warnings, so [`Report::is_empty`] does not count them.
    pub fn twins(&self) -> impl Iterator<Item = Twin<'_>> {
        let twins = self.missed.iter().zip(&self.twin_ids);
        twins.map(|(missed, id)| {
            let mut twin = self.describer().twin(missed, *id);
            twin.fails = self.verdict.rules.fails_twin(missed.is_in_mirror);
            twin.prints_patch = missed.is_in_mirror || self.shown.is_some();
            twin
        })
    }

    /// How many suspects are likely ones. They come first.
    fn leading_suspects(&self) -> usize {
        self.suspicions.partition_point(Suspicion::is_likely)
    }

    /// The sentence for having found none of `what` in `searched`. With warnings it is no all-clear.
    fn found_none(&self, what: &str, searched: &str) -> String {
        match self.scanned.warnings.len() {
            0 => format!("No {what} in {searched}."),
            count => format!(
                "0 {what} in {searched}, but the search may be incomplete: see {}.",
                counted(count, "warning", "warnings")
            ),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.suspicions.is_empty()
    }

    fn describer(&self) -> Describer<'_> {
        Describer(&self.scanned.corpus)
    }

    fn alignment(&self, group: &CloneGroup, copy: &Member) -> Alignment {
        self.describer().align(&copy.pieces_against(group.reference.span), self.settings.literals)
    }

    fn group(&self, index: usize) -> Group<'_> {
        let (group, describer) = (&self.groups[index], self.describer());
        let copy = |member: &Member| {
            let mut copy = describer.copy(member.span, &self.alignment(group, member));
            copy.region.is_new = member.is_new;
            copy
        };
        let Member { span, is_new, .. } = group.reference;
        Group {
            id: format!("{:016x}", self.ids[index]),
            language: self.scanned.corpus.file_at(span.start()).language_of(span).name(),
            fails: self.group_fails(group),
            is_test: group.is_among_tests(&self.scanned.corpus),
            reference: Region { is_new, ..describer.region(span) },
            copies: group.copies.par_iter().with_min_len(16).map(copy).collect(),
            helper: self.shown.and_then(|_| self.advice(&Helpers::new(describer.0), group).helper),
        }
    }

    /// For each file.
    fn duplicated_lines(&self) -> Vec<u32> {
        duplicated_lines(&self.scanned.corpus, self.groups.iter().chain(&self.unlisted))
    }

    /// For each file. Tests inside other files count on neither side.
    fn measures_outside_tests(&self) -> Vec<Measure> {
        let corpus = &self.scanned.corpus;
        let is_own = |member: &&Member| !corpus.is_test(member.span);
        let groups = self.groups.iter().chain(&self.unlisted);
        let groups = groups.filter(|group| group.members().filter(is_own).count() > 1);
        let spans = groups.flat_map(|group| group.members().filter(is_own).map(|it| it.span));
        let measure = |(file, duplicated): (_, u32)| Measure {
            lines: corpus.lines_outside_tests(file).max(duplicated).into(),
            duplicated_lines: duplicated.into(),
        };
        corpus.files.par_iter().zip(lines_in(corpus, spans)).map(measure).collect()
    }

    fn summarise(&self) -> Summary {
        let corpus = &self.scanned.corpus;
        let measure @ Measure { lines, duplicated_lines } = Measure::of(corpus, &self.groups);
        let is_optional = |(extension, _): &(String, usize)| {
            Language::for_extension(extension).is_some_and(Language::is_optional)
        };
        let (optional, unsupported) =
            self.scanned.unsupported.clone().into_iter().partition(is_optional);
        Summary {
            files: corpus.files.len(),
            lines,
            tokens: corpus.files.iter().map(|file| file.tokens).sum(),
            families: self.families.len(),
            groups: self.groups.len(),
            copies: self.groups.iter().map(|group| group.copies.len()).sum(),
            suspects: self.suspicions.len(),
            accepted: self.accepted.iter().sum::<usize>() + self.commented_groups,
            removed: None,
            duplicated_lines,
            duplicated_percent: measure.percent(),
            unsupported,
            optional,
        }
    }

    pub(crate) fn baseline(&self) -> Baseline {
        let corpus = &self.scanned.corpus;
        let entry = |suspicion: &Suspicion| {
            (corpus.file_at(suspicion.token.start()).path.clone(), suspicion.key(corpus))
        };
        Baseline::of(&self.scanned, &self.groups, self.suspicions.iter().map(entry).collect())
    }
}

/// Does not depend on which member is the reference, nor on how often one text occurs.
fn content_id(corpus: &Corpus, group: &CloneGroup) -> u64 {
    let mut hashes: Vec<u64> =
        group.members().map(|member| corpus.content_hash(member.span)).collect();
    hashes.sort_unstable();
    hashes.dedup();
    let hash = hashes.into_iter().fold(0, mix);
    hash ^ hash >> 32
}

/// Tells findings of equal content apart by their order.
fn distinct(mut ids: Vec<u64>) -> Vec<u64> {
    let mut times_seen = FxHashMap::default();
    for id in &mut ids {
        let earlier: &mut u64 = times_seen.entry(*id).or_default();
        *id = if *earlier == 0 { *id } else { mix(*id, *earlier) };
        *earlier += 1;
    }
    ids
}
