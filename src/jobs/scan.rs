//! The main job, from a listed tree to findings. A plain scan, the gate and the servers all come here.

use super::subject::Subject;
use super::{ChangeSummary, Findings, Product, Tree, tables, trend};
use crate::Error;
use crate::corpus::policy::{Paths, Zones};
use crate::corpus::{Corpus, Scanned, Span, Workspace};
use crate::find::clones::{CloneGroup, Focus, Hidden};
use crate::find::rank::History;
use crate::find::suspects::{self, Suspicion};
use crate::gate::{Baseline, Fresh, Past, accepted, comments, pastes, removed};
use crate::port::{Change, MissedEdit, mirrors, twins};

pub(super) fn scan(
    workspace: Workspace,
    tree: &Tree,
    subject: Subject,
) -> Result<(Scanned, Product), Error> {
    let options = workspace.options;
    let baseline = Baseline::named_in(workspace, &tree.git)?;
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
    let (accepted, by_tables) = tables::accepted(workspace, corpus, &zones, focus)?;
    let mut suspicions = find_suspects(workspace, corpus, &groups, &files);

    let has_past = past.is_known();
    let baseline_use = past.mark_new(&mut groups, &mut suspicions)?;
    let edits = changed.and_then(|changed| Change::of(corpus, changed));
    let added = edits.as_ref().map_or(Vec::new(), Change::added_code);
    let removed =
        changed.filter(|_| !is_review).map(|it| removed::count(workspace, corpus, it, &mut groups));
    if let Some(edits) = &edits {
        let added_in =
            |span: Span| span.overlapping(&added).iter().map(|it| it.overlap(span)).sum::<usize>();
        pastes::swap_mistaken(corpus, &mut groups, |span| 2 * added_in(span) > span.len());
        pastes::swap_mistaken(corpus, &mut groups, |span| !edits.keeps(span));
    }
    if has_past {
        pastes::put_sources_first(corpus, &options.settings, &mut groups);
    }
    let commented = comments::accept_new(corpus, &mut groups);
    let is_only_new = has_past && !is_review;
    if is_only_new {
        groups.retain(CloneGroup::is_new);
        pastes::keep_one_for_each(corpus, options, &mut groups);
        suspicions.retain(|suspicion| suspicion.is_new);
    }
    let commented_groups = comments::drop_accepted(corpus, &mut groups);
    let twins = edits.map(|edits| find_twins(workspace, &scanned, &edits, &zones));
    let twins = twins.transpose()?.unwrap_or_default();
    let known = [by_tables, baseline_use.accepted].concat();
    let change =
        changed.zip(tree.states.as_ref()).zip(removed.transpose()?).map(|(both, removed)| {
            ChangeSummary {
                accepted: accepted::all(options, &mut scanned, both, &commented, known),
                added,
                removed,
                parent: both.1.parent_commits().next().map(String::from),
            }
        });
    if let Some(file) = options.baseline.as_ref().filter(|_| baseline_use.stale > 0) {
        let file = file.display();
        scanned.notes.push(format!("{file} accepts copies that are gone, and so would let them back in; to drop them, run with --write-baseline {file}"));
    }

    let counts = matches!(subject, Subject::Tree).then_some(&accepted[..]);
    scanned.notes.extend(tables::stale(workspace, &scanned, &zones, counts));
    scanned.warnings.extend(zones.warnings.clone());
    // A gate has too few findings to order, and no time.
    let wants_history = (options.history || options.wants_timeline)
        && !options.no_history
        && !groups.is_empty()
        && changed.is_none();
    let history =
        if wants_history { History::read(workspace, &scanned) } else { History::default() };
    let findings = Findings {
        groups,
        suspicions,
        twins,
        is_only_new,
        history,
        is_by_history: wants_history && options.history,
        trend,
        zones,
        accepted,
        commented_groups,
        has_past,
        change,
        rules: options.fail.clone(),
        warnings: baseline_use.warnings,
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
    change: &Change,
    zones: &Zones,
) -> Result<Vec<MissedEdit>, Error> {
    progress.start("twins", 0);
    let paths = Paths::of(&options.policy, &scanned.scope)?;
    let mut missed = mirrors::missed_edits(scanned, zones, &paths, change);
    if !options.no_twins {
        let twins = twins::missed_edits(scanned, change, &options.settings, progress)?;
        // Between the sides of a mirror, its own rules decide.
        missed.extend(twins.into_iter().filter(|one| !zones.are_mirrored([one.change, one.twin])));
    }
    Ok(missed)
}
