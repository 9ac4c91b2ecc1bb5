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
use crate::port::{Change, MissedEdit, mirrors, twins};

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
    let twins = find_twins(workspace, &scanned, changed, &zones)?;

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

fn find_twins(
    Workspace { options, progress, .. }: Workspace,
    scanned: &Scanned,
    changed: Option<&Changed>,
    zones: &Zones,
) -> Result<Vec<MissedEdit>, Error> {
    let Some(change) = changed.and_then(|changed| Change::of(&scanned.corpus, changed)) else {
        return Ok(Vec::new());
    };
    progress.start("twins", 0);
    let mut missed = mirrors::missed_edits(scanned, zones, &change);
    if !options.no_twins {
        let twins = twins::missed_edits(scanned, &change, &options.settings, progress)?;
        // Between the sides of a mirror, its own rules decide.
        missed.extend(twins.into_iter().filter(|one| !zones.are_mirrored([one.change, one.twin])));
    }
    Ok(missed)
}
