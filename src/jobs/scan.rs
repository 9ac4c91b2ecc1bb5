//! The main job, from a listed tree to findings. A plain scan, the gate and the servers all come here.

use super::subject::Subject;
use super::{Findings, Product, Tree, tables, trend};
use crate::Error;
use crate::corpus::policy::Zones;
use crate::corpus::{Corpus, Scanned, Span, Workspace};
use crate::find::clones::{CloneGroup, Focus, Hidden};
use crate::find::rank::History;
use crate::find::suspects::{self, Suspicion};
use crate::gate::{Baseline, Changed, Fresh, Past, comments};
use crate::port::mirrors::lacking_edits;
use crate::port::twins::{Changeset, Missed};

pub(super) fn scan(
    workspace: Workspace,
    tree: &Tree,
    subject: Subject,
) -> Result<(Scanned, Product), Error> {
    let options = workspace.options;
    let baseline = Baseline::named_in(workspace)?;
    // Other commits are measured first, so that memory never has to hold two corpora.
    let trend = trend::of(workspace, tree)?;

    let (mut scanned, changed) = subject.read(workspace, tree)?;
    let (corpus, changed) = (&scanned.corpus, changed.as_ref());
    let zones = Zones::of(&options.policy, &scanned.scope, corpus)?;
    let past = Past::new(workspace, &scanned, changed, baseline);

    let files = subject.files(corpus, changed);
    let is_review = matches!(subject, Subject::Buffer(_));
    let buffer = is_review.then(|| Fresh::new(corpus, files.clone(), options.settings.min_len));
    let focus = buffer.as_ref().map(|all| all as &dyn Focus).or(past.added_code());
    let mut groups = tables::find_clones(workspace, corpus, zones.reported(), focus)?;
    let accepted = tables::count_accepted(workspace, corpus, &zones, focus)?;
    let mut suspicions = find_suspects(workspace, corpus, &groups, &files);

    let is_only_new = past.is_known() && !is_review;
    let warnings = past.mark_new(&mut groups, &mut suspicions)?;
    comments::accept_new(corpus, &mut groups);
    comments::drop_accepted(corpus, &mut groups);
    if is_only_new {
        groups.retain(CloneGroup::is_new);
        suspicions.retain(|suspicion| suspicion.is_new);
    }
    let twins = find_twins(workspace, &mut scanned, changed, &zones);

    let counts = matches!(subject, Subject::Tree).then_some(&accepted[..]);
    scanned.notes.extend(tables::stale(workspace, &scanned, &zones, counts));
    scanned.warnings.extend(zones.warnings.clone());
    // A gate has too few findings to order, and no time.
    let wants_history = !groups.is_empty() && changed.is_none() && !options.no_history;
    let history =
        if wants_history { History::read(workspace, &scanned) } else { History::default() };
    let findings = Findings {
        groups,
        suspicions,
        twins,
        is_only_new,
        history,
        trend,
        zones,
        accepted,
        warnings,
    };
    Ok((scanned, Product::Findings(findings)))
}

fn find_suspects(
    Workspace { options, progress, .. }: Workspace,
    corpus: &Corpus,
    groups: &[CloneGroup],
    files: &[Span],
) -> Vec<Suspicion> {
    if !options.settings.suspects || options.settings.raw {
        return Vec::new();
    }
    progress.start("suspects", 0);
    let hidden = Hidden { imports: true, tests: options.selection.skip_tests };
    suspects::find(corpus, files, groups, hidden)
}

/// Or adds a warning that they could not be looked for.
fn find_twins(
    workspace: Workspace,
    scanned: &mut Scanned,
    changed: Option<&Changed>,
    zones: &Zones,
) -> Vec<Missed> {
    let Some(changeset) = changed.and_then(|changed| Changeset::of(&scanned.corpus, changed))
    else {
        return Vec::new();
    };
    workspace.progress.start("twins", 0);
    let mut twins = lacking_edits(scanned, zones, &changeset);
    if workspace.options.no_twins {
        return twins;
    }
    match changeset.missed_twins(scanned) {
        // Between the sides of a mirror, nothing is left to a score.
        Ok(found) => twins.extend(found.into_iter().filter(|one| !zones.are_mirrored([one.change, one.twin]))),
        Err(edits) => scanned.warnings.push(format!(
            "{edits} small edits are too many to look for missed twins; check fewer changes at a time, or pass --no-twins"
        )),
    }
    twins
}
