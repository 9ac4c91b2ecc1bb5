//! The search for clones under the config's tables and packages.

use itertools::Itertools;

use super::Tree;
use crate::Error;
use crate::corpus::policy::{Pairs, Paths, Zones};
use crate::corpus::{Corpus, Scanned, Workspace};
use crate::find::clones::{self, CloneGroup, Focus, Member, Wanted};
use crate::gate::accepted::{Acceptance, Means};
use crate::options::Rule;
use crate::source::Entry;

/// The clones among some `pairs`, or among all.
pub(super) fn find_clones(
    Workspace { options, progress, .. }: Workspace,
    corpus: &Corpus,
    pairs: Option<Pairs>,
    focus: Option<&dyn Focus>,
) -> Result<Vec<CloneGroup>, Error> {
    let (min_copies, min_lines) = (options.policy.min_copies, options.policy.min_lines);
    let wanted = Wanted { skip_tests: options.selection.skip_tests, pairs, min_copies, min_lines };
    clones::find_clones(corpus, &options.settings, wanted, focus, progress)
}

/// For each table, how many groups it accepts, and then the new copies among those.
pub(super) fn accepted(
    workspace: Workspace,
    corpus: &Corpus,
    zones: &Zones,
    focus: Option<&dyn Focus>,
) -> Result<(Vec<usize>, Vec<Acceptance>), Error> {
    let (mut counts, mut new) = (vec![0; zones.tables.len()], Vec::new());
    let Some(pairs) = zones.accepted() else { return Ok((counts, new)) };
    for group in find_clones(workspace, corpus, Some(pairs), focus)? {
        let accepting = |copy: &Member| zones.accepting([group.reference.span, copy.span]);
        let Some(table) = group.copies.iter().find_map(accepting) else { continue };
        counts[table] += 1;
        let copies = group.members().filter(|member| member.is_new);
        new.extend(copies.map(|copy| {
            Acceptance::of_copy(
                corpus,
                copy.span,
                Means::Config,
                zones.tables[table].reason.clone(),
            )
        }));
    }
    Ok((counts, new))
}

/// Parts the `others` into those in a mirror with one of the `changed` paths, and the rest.
pub(super) fn part_mirrored(
    workspace: Workspace,
    tree: &Tree,
    changed: &[&str],
    others: Vec<Entry>,
) -> Result<(Vec<Entry>, Vec<Entry>), Error> {
    let (policy, paths) =
        (&workspace.options.policy, Paths::of(&workspace.options.policy, &tree.scope)?);
    let has = |table: usize, path: &str| paths.side(table, path).is_some();
    let is_changed = |&table: &usize| {
        policy.tables[table].rule == Rule::Mirror && changed.iter().any(|path| has(table, path))
    };
    let mirrors = Vec::from_iter((0..policy.tables.len()).filter(is_changed));
    Ok(others.into_iter().partition(|entry| mirrors.iter().any(|&table| has(table, &entry.path))))
}

/// On the tables that do nothing. `accepted` has their counts, if all of the tree was searched.
pub(super) fn stale(
    workspace: Workspace,
    scanned: &Scanned,
    zones: &Zones,
    accepted: Option<&[usize]>,
) -> Vec<String> {
    let folder = workspace.options.policy.folder.as_ref().unwrap_or(&scanned.scope.root);
    let scope = &scanned.scope;
    // In a scan of some folders, a table may well be for the others.
    let is_whole = scope.contains(folder) || (scope.in_git() && scope.contains(&scope.root));
    let mut notes = Vec::new();
    for (number, table) in zones.tables.iter().enumerate().filter(|_| is_whole) {
        let is_unused = |(side, path): &(usize, &String)| {
            !path.starts_with('!') && zones.files_of(number).all(|file| file.1 != *side)
        };
        let unused = table.paths.iter().enumerate().filter(is_unused);
        let unused = unused.map(|(_, path)| format!("`{path}`")).join(" or ");
        if !unused.is_empty() {
            notes.push(format!("in {table}, {unused} matches nothing that is scanned"));
        } else if table.rule == Rule::Accept && accepted.is_some_and(|counts| counts[number] == 0) {
            notes.push(format!("{table} matches no clone in {}", table.paths.join(", ")));
        }
    }
    notes
}
