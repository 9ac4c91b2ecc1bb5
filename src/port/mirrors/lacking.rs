//! The edits to one side of a mirror that another side lacks, each with its patch.

use itertools::Itertools;
use rayon::prelude::*;

use super::sides::{counterpart, sides};
use crate::corpus::policy::Zones;
use crate::corpus::{File, Scanned, Span};
use crate::matching::Class;
use crate::port::counterparts::{Correspondence, Dialect, Edited, Place, Places, whole_line_hunks};
use crate::port::patch::{Hunk, at_least_a_token};
use crate::port::twins::{Changeset, Missed};

/// Beside the edited files, the sides' differences are learned from files of up to so many tokens in all.
const TOKENS_TO_LEARN_FROM: usize = 50_000;

/// In the order of their places.
pub(crate) fn lacking_edits(scanned: &Scanned, zones: &Zones, change: &Changeset) -> Vec<Missed> {
    let mut missed: Vec<Missed> = Vec::new();
    for sides in zones.mirrors().map(|table| sides(&scanned.corpus, zones, table)) {
        for pair in sides.iter().permutations(2) {
            let mut found = between(scanned, change, [pair[0], pair[1]]);
            // Two sides may have made the edit that a third lacks.
            found.retain(|one| missed.iter().all(|known| known.twin.overlap(one.twin) == 0));
            missed.extend(found);
        }
    }
    missed.sort_by_key(|one| (one.twin, one.change));
    missed
}

fn between<'a>(scanned: &Scanned, change: &Changeset<'a>, sides: [&[&'a File]; 2]) -> Vec<Missed> {
    let [before, today] = change.corpora;
    let old_version = |file: &File| before.file_named(&file.path);
    let is_edited = |file: &File| change.files.iter().any(|[_, new]| new.span == file.span);
    let (edited, others): (Vec<&File>, Vec<&File>) =
        sides[0].iter().partition(|file| is_edited(file) && old_version(file).is_some());
    if edited.is_empty() {
        return Vec::new();
    }
    let mut budget = TOKENS_TO_LEARN_FROM;
    let fits =
        |file: &&File| budget.checked_sub(file.span.len()).map(|left| budget = left).is_some();
    let files = [edited.clone(), others.into_iter().filter(fits).collect()].concat();
    let paired = |&file: &&'a File| {
        let (corpus, own) = old_version(file).map_or((today, file), |old| (before, old));
        Some(Correspondence::of([corpus, today], [own, counterpart(today, file, sides)?]))
    };
    let pairs: Vec<Option<Correspondence>> = files.par_iter().map(paired).collect();
    let mut dialect = Dialect::of(&Vec::from_iter(pairs.iter().flatten()));
    edited.iter().for_each(|file| dialect.name_new_classes(today, file));
    let dialect = &dialect;
    let hunks_of = |file: &File| {
        old_version(file).map_or(Vec::new(), |old| whole_line_hunks([(before, old), (today, file)]))
    };
    // This side has always had it, and the other never.
    let is_foreign = &|own: &str, there: &str| {
        dialect.names[0].contains(own) && !dialect.names[1].contains(there)
    };
    let in_file = |(&new, pair): (&&File, &Option<Correspondence>)| {
        let pair = pair.as_ref().filter(|pair| !change.added.contains(&pair.files[1].span))?;
        let (places, hunks, git) = (Places { pair, dialect }, &hunks_of(new), &scanned.git);
        let edited = Edited { scanned, git, places, after: today, new, hunks, is_foreign };
        let lacking = edited.lacking(&hunks_of(pair.files[1]));
        Some(Vec::from_iter(edited.edits(&lacking).map(|edit| edited.described(edit))))
    };
    edited.par_iter().zip(&pairs).filter_map(in_file).flatten_iter().collect()
}

impl Edited<'_> {
    fn described(&self, edit: &[(Hunk, Place)]) -> Missed {
        let (today, target) = (&self.scanned.corpus, self.places.pair.files[1]);
        let hull = |span: fn(&(Hunk, Place)) -> Span, file: &File| {
            let all = edit.iter().map(span).reduce(Span::hull);
            at_least_a_token(all.unwrap_or_default(), file.span)
        };
        let (change, twin) = (hull(|one| one.0.new, self.new), hull(|one| one.1.span, target));
        let spellings = edit.iter().flat_map(|(hunk, _)| {
            let names = hunk.new.range().filter(|&at| today.symbols[at].class() == Class::Name);
            names.map(|at| (today.text_at(at).to_owned(), self.translated(hunk, today, at)))
        });
        Missed {
            change,
            twin,
            bijection: spellings.filter(|(own, there)| own != there).unique().collect(),
            patch: self.patch(edit),
            commit: None,
            evidence: vec!["the config says that the two are kept in step".into()],
            score: i32::MAX,
            is_in_mirror: true,
            key: Missed::key_of(today, change, twin),
        }
    }
}
