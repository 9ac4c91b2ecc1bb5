//! Turns a report into what review bots take: alerts that each stand at one place.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::wording::{Message, each_counted};
use super::{
    CodeCopy, Gap, Group, Mismatch, Region, Rename, Report, Suspect, Twin, UpstreamCommit,
};
use crate::align::Match;
use crate::corpus::{Claims, Span, mix};
use crate::find::clones::CloneGroup;

/// A kind of alert. Readers track alerts by `id`, so it must not change.
pub(crate) struct Rule {
    pub id: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    pub help: &'static str,
}

pub(super) const SUSPECT_RULE: Rule = Rule {
    id: "forgotten-rename",
    title: "Possibly forgotten rename",
    description: "Pasted code keeps a name that the rest of the paste renames.",
    help: "Compare the paste with the code that it was copied from. If the name is meant, put a \
           comment holding `clonefind: ok` on its line.",
};

pub(super) const CLONE_RULE: Rule = Rule {
    id: "duplicate-code",
    title: "Duplicated code",
    description: "This code matches other code under one consistent renaming, but for a few tokens.",
    help: "Let the copies share one definition, and check any mismatch: it may be a fix that only \
           one copy got. To keep a copy, put a comment holding `clonefind: ok` and \
           the reason above it.",
};

pub(super) const TWIN_RULE: Rule = Rule {
    id: "missed-twin",
    title: "An edit may have missed a copy",
    description: "This edit changes code that has a copy, which was not changed.",
    help: "Make the same edit in the copy if it needs it. If it does not, put a comment holding \
           `clonefind: ok` on its line.",
};

pub(super) const UPSTREAM_RULE: Rule = Rule {
    id: "missing-upstream-commit",
    title: "A commit of the upstream is missing",
    description: "This code was copied from another project, which has changed it since.",
    help: "Port the commit; `--format patch --show COMMIT` may have a patch. To decline it, list it in a \
           baseline with `--write-baseline`.",
};

pub(crate) enum Alert<'a> {
    Suspect(Suspect<'a>),
    Clone(Occurrence<'a>),
    /// It stands on the change, as bots drop comments outside the changed lines.
    Twin(Twin<'a>),
    /// A missing one. It stands on the first of its regions.
    Commit(UpstreamCommit<'a>),
}

/// One member of a group, seen as a copy of another.
pub(crate) struct Occurrence<'a> {
    pub group: Rc<Group<'a>>,
    pub copy: CodeCopy<'a>,
    pub original: Region<'a>,
    /// Where its alert stands: on the longest run of added lines, as bots drop comments outside those.
    place: Region<'a>,
    /// Whether any member of the group is new.
    has_new: bool,
}

impl<'a> Occurrence<'a> {
    /// Starts with where the copy is.
    pub fn line(&self) -> String {
        Message::default().at(self.copy.region).copy_of(&self.copy, self.original).line()
    }

    /// What matches, the copy's side first.
    pub fn pieces(&self) -> Vec<Match> {
        let (mut pieces, mut next) =
            (Vec::new(), (self.copy.region.span.start(), self.original.span.start()));
        for &[source, copy] in &self.copy.gap_spans {
            pieces.push(Match::new(next.0, next.1, copy.start() - next.0));
            next = (copy.end(), source.end());
        }
        pieces.push(Match::new(next.0, next.1, self.copy.region.span.end() - next.0));
        pieces
    }

    /// The group's members but for these two.
    pub fn others(&self) -> impl Iterator<Item = Region<'a>> {
        let shown = [self.copy.region.span, self.original.span];
        self.group.regions().copied().filter(move |region| !shown.contains(&region.span))
    }
}

impl<'a> Alert<'a> {
    pub fn region(&self) -> &Region<'a> {
        match self {
            Alert::Suspect(suspect) => &suspect.region,
            Alert::Clone(occurrence) => &occurrence.place,
            Alert::Twin(twin) => &twin.change,
            Alert::Commit(commit) => &commit.regions[0],
        }
    }

    /// Without the other copies of a clone.
    pub fn summary(&self) -> Message<'a> {
        let mut message = Message::default();
        match self {
            Alert::Suspect(suspect) => message.suspect(suspect),
            Alert::Twin(twin) => message.twin(twin),
            Alert::Commit(commit) => message.commit(commit),
            Alert::Clone(clone) => message.copy_of(&clone.copy, clone.original),
        };
        message
    }

    pub fn message(&self, most_others: usize) -> Message<'a> {
        let mut message = self.summary();
        if let Alert::Clone(clone) = self {
            message.others((clone.others(), clone.group.copies.len() - 1), most_others);
        }
        message
    }

    /// The places to go to from here, each with a few words on what is there.
    pub fn counterparts(&self, most: usize) -> Vec<(Region<'a>, &'static str)> {
        match self {
            Alert::Clone(clone) => {
                let others = clone.others().map(|other| (other, "Another copy"));
                [(clone.original, "The code that this copies")]
                    .into_iter()
                    .chain(others)
                    .take(most)
                    .collect()
            }
            Alert::Suspect(suspect) => vec![(suspect.source, "The code that was copied")],
            Alert::Twin(twin) => vec![(twin.region, "The copy that was not changed")],
            Alert::Commit(_) => Vec::new(),
        }
    }

    pub fn rule(&self) -> &'static Rule {
        match self {
            Alert::Suspect(_) => &SUSPECT_RULE,
            Alert::Clone(_) => &CLONE_RULE,
            Alert::Twin(_) => &TWIN_RULE,
            Alert::Commit(_) => &UPSTREAM_RULE,
        }
    }

    pub fn fails(&self) -> bool {
        match self {
            Alert::Suspect(suspect) => suspect.fails,
            Alert::Clone(clone) => {
                clone.group.fails && (clone.copy.region.is_new || !clone.has_new)
            }
            Alert::Twin(twin) => twin.fails,
            Alert::Commit(_) => true,
        }
    }

    /// Chooses from a format's names for an error, a warning and a note.
    pub fn level(&self, [error, warning, note]: [&'static str; 3]) -> &'static str {
        match self {
            _ if self.fails() => error,
            Alert::Suspect(suspect) if !suspect.is_likely() => note,
            _ => warning,
        }
    }
}

/// Which member an alert stands on. Each holds an index into the copies.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Copy(usize),
    ReferenceAgainst(usize),
}

/// Every copy, or every new one where some member is new. A new reference is a copy too, unless the
/// whole group is new.
fn anchors(group: &CloneGroup) -> impl Iterator<Item = Anchor> {
    let has_new = group.members().any(|member| member.is_new);
    let old = group.copies.iter().position(|copy| !copy.is_new);
    let copies = (0..group.copies.len()).filter(move |&at| group.copies[at].is_new || !has_new);
    let reference = old.filter(|_| group.reference.is_new).map(Anchor::ReferenceAgainst);
    reference.into_iter().chain(copies.map(Anchor::Copy))
}

pub(super) fn occurrences<'a>(
    report: &'a Report,
    group: Group<'a>,
    anchors: impl IntoIterator<Item = Anchor>,
) -> impl Iterator<Item = Occurrence<'a>> {
    let has_new = group.regions().any(|region| region.is_new);
    let group = Rc::new(group);
    anchors.into_iter().map(move |anchor| {
        let (copy, original) = match anchor {
            Anchor::Copy(at) => (group.copies[at].clone(), group.reference),
            Anchor::ReferenceAgainst(at) => {
                (reversed(&group.copies[at], group.reference), group.copies[at].region)
            }
        };
        let span = copy.region.span;
        let added = span.overlapping(&report.added).iter().max_by_key(|it| it.overlap(span));
        let part = added.map(|it| Span::at(it.start().max(span.start()), it.overlap(span)));
        let place = part.map_or(copy.region, |it| Region {
            is_new: copy.region.is_new,
            ..report.describer().region(it)
        });
        Occurrence { group: group.clone(), place, copy, original, has_new }
    })
}

impl Report {
    /// Upstream's missing commits, or twins.
    pub(super) fn lacking_edits(&self) -> impl Iterator<Item = Alert<'_>> {
        let commits = self.missing_commits().into_iter().map(Alert::Commit);
        commits.chain(self.twins().map(Alert::Twin))
    }

    /// Those, the copies of each group, worst first, and the suspects.
    pub(super) fn alerts(&self) -> impl Iterator<Item = Alert<'_>> {
        let clones = self.alerted().flatten().map(Alert::Clone);
        self.lacking_edits().chain(clones).chain(self.suspects().map(Alert::Suspect))
    }

    /// Each alert with a hash of its path, its tokens and how many such alerts came before. Never of a line number.
    pub(super) fn fingerprinted_alerts(&self) -> impl Iterator<Item = (Alert<'_>, String)> {
        let (corpus, mut times_seen) = (&self.scanned.corpus, FxHashMap::<u64, u64>::default());
        self.alerts().map(move |alert| {
            let content = match &alert {
                Alert::Suspect(suspect) => {
                    mix(corpus.content_hash(suspect.paste.span), xxh3_64(suspect.found.as_bytes()))
                }
                Alert::Twin(twin) => xxh3_64(twin.id.as_bytes()),
                Alert::Commit(commit) => xxh3_64(commit.commit.as_bytes()),
                Alert::Clone(clone) => corpus.content_hash(clone.copy.region.span),
            };
            let key = mix(xxh3_64(alert.region().path.as_bytes()), content);
            let ordinal = times_seen.entry(key).and_modify(|times| *times += 1).or_default();
            (alert, format!("{:016x}", mix(key, *ordinal)))
        })
    }

    /// For each group, its copies, or its new ones if it has any.
    pub(super) fn occurrences(&self) -> impl Iterator<Item = impl Iterator<Item = Occurrence<'_>>> {
        let groups = self.groups().zip(&self.groups);
        groups.map(|(described, group)| occurrences(self, described, anchors(group)))
    }

    pub(super) fn occurrences_of(&self, index: usize) -> impl Iterator<Item = Occurrence<'_>> {
        occurrences(self, self.group(index), anchors(&self.groups[index]))
    }

    /// The same without the places that have an alert from an earlier group.
    pub(super) fn alerted(&self) -> impl Iterator<Item = impl Iterator<Item = Occurrence<'_>>> {
        let groups =
            self.groups().zip(self.anchors_by_place()).filter(|(_, anchors)| !anchors.is_empty());
        groups.map(|(group, anchors)| occurrences(self, group, anchors))
    }

    /// `--pairs` asks for every match.
    fn anchors_by_place(&self) -> impl Iterator<Item = Vec<Anchor>> {
        let mut taken = Claims::default();
        self.groups.iter().map(move |group| {
            let span = |anchor: &Anchor| match *anchor {
                Anchor::Copy(at) => group.copies[at].span,
                Anchor::ReferenceAgainst(_) => group.reference.span,
            };
            anchors(group)
                .filter(|anchor| self.settings.pairs || taken.claim(span(anchor)))
                .collect()
        })
    }

    /// Says how many alerts a report lacks that holds only so many of each kind, if it lacks any.
    /// `clones` counts the twins too, which come first.
    pub(super) fn left_out(&self, suspects: usize, clones: usize, why: &str) -> Option<String> {
        let all_clones: usize = self.anchors_by_place().map(|anchors| anchors.len()).sum();
        let left = all_clones + self.lacking_edits().count() - clones;
        let (one, many) =
            if self.is_on_upstream() { ("commit", "commits") } else { ("copy", "copies") };
        describe_left_out(self.suspicions.len() - suspects, (left, one, many), why)
    }
}

/// `clones` is a count with its noun in the singular and the plural.
pub(super) fn describe_left_out(
    suspects: usize,
    clones: (usize, &str, &str),
    why: &str,
) -> Option<String> {
    let counts = each_counted(&[(suspects, "suspect", "suspects"), clones]);
    (!counts.is_empty()).then(|| format!("left out {}, because {why}", counts.join(" and ")))
}

/// The reference as a copy of `copy`.
fn reversed<'a>(copy: &CodeCopy<'a>, reference: Region<'a>) -> CodeCopy<'a> {
    let back = |renames: &[Rename<'a>]| {
        renames.iter().map(|&Rename { from, to }| Rename { from: to, to: from }).collect()
    };
    let mismatch = |old: &Mismatch<'a>| Mismatch { reference: old.copy, copy: old.reference };
    let gap = |old: &Gap<'a>| Gap { reference: old.copy, copy: old.reference, kind: old.kind };
    CodeCopy {
        region: reference,
        distance: copy.distance,
        bijection: back(&copy.bijection),
        literals: back(&copy.literals),
        mismatches: copy.mismatches.iter().map(mismatch).collect(),
        gaps: copy.gaps.iter().map(gap).collect(),
        gap_spans: copy.gap_spans.iter().map(|&[a, b]| [b, a]).collect(),
        gap_code: copy.gap_code.iter().map(|code| code.clone().map(|[a, b]| [b, a])).collect(),
    }
}
