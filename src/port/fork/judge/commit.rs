//! Judges a whole commit by its hunks, and makes its patch.

use rustc_hash::FxHashSet;

use super::copies::Copies;
use super::hunk::{Has, has};
use crate::corpus::{Corpus, File, Scanned, Span};
use crate::matching::Class;
use crate::port::counterparts::{Correspondence, Dialect, Edited, Places, whole_line_hunks};
use crate::port::patch::{Hunk, Patch, at_least_a_token};
use crate::source::Git;

/// A commit is missing only if one in so many of its hunks in copied files is.
const HUNKS_PER_MISSING: usize = 4;
/// A function has moved to another file if that has one of its name that is this alike, in percent.
const MOVED_PERCENT: usize = 60;
/// So many of the files that define the name are tried.
const FILES_TO_TRY: usize = 4;
/// New code is looked for in a later version with context up to this length.
const SOUGHT_LENGTH: usize = 8;

/// Whether a tree has a commit of its upstream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum State {
    /// The tree has the code from before the commit.
    Missing,
    /// It has the commit's code, or has changed the place in its own way.
    Present,
    /// It has no such code, or upstream has since replaced what the commit wrote.
    #[default]
    Unrelated,
}

pub(crate) type Version<'a> = (&'a Corpus, &'a File);

#[derive(Default)]
pub(crate) struct Judged {
    pub state: State,
    /// In the corpus of each copy. None is empty.
    pub regions: Vec<Span>,
    /// For each lacking hunk: upstream's path, and the hashes of the new code.
    pub new_code: Vec<(String, Vec<u64>)>,
    /// By path and line. `None` if some hunk cannot be carried over.
    pub patches: Option<Vec<Patch>>,
}

/// What all commits are judged with.
pub(crate) struct Fork<'a> {
    pub scanned: &'a Scanned,
    pub upstream: &'a Git,
    pub copies: &'a Copies<'a>,
    pub dialect: &'a Dialect<'a>,
}

/// Some hunks of one of upstream's files, and the file here that has their functions.
struct Target<'a> {
    pairs: [Correspondence<'a>; 2],
    /// All of the file's, and those that belong here.
    hunks: Vec<Hunk>,
    own: Vec<Hunk>,
}

/// Whether a file has some tokens, given by their hashes.
pub(crate) fn has_code((corpus, file): Version, code: &[u64]) -> bool {
    let text = Vec::from_iter(file.span.range().map(|at| corpus.hash_at(at)));
    text.windows(code.len().max(1)).any(|run| run == code)
}

impl<'a> Fork<'a> {
    /// Each of the `files` is its old and new version, and its copy. `latest` gives a copy's present state.
    pub fn judge<'c>(
        &self,
        files: &[([Version<'c>; 2], Option<&'a File>)],
        latest: &dyn Fn(&'a File) -> Version<'c>,
    ) -> Judged {
        let &Fork { scanned, upstream: git, dialect, .. } = self;
        let targets =
            files.iter().flat_map(|&(versions, copy)| self.targets(versions, copy, latest));
        let targets = Vec::from_iter(targets);
        let declared = declared_by(&targets);
        let is_foreign =
            &|own: &str, there: &str| !dialect.names[1].contains(there) && !declared.contains(own);
        let mut files = Vec::new();
        for Target { pairs, hunks, own } in &targets {
            let [places, newer] = pairs.each_ref().map(|pair| Places { pair, dialect });
            let (after, new) = (pairs[1].corpora[0], pairs[1].files[0]);
            let edited = Edited { scanned, git, places, after, new, hunks, is_foreign };
            let own = own.iter().filter(|hunk| !edited.is_only_dialect(hunk));
            let verdicts = Vec::from_iter(own.map(|hunk| (*hunk, has(&edited, &newer, hunk))));
            files.push((edited, verdicts));
        }
        let mut judged = Judged { state: state_of(&files), ..Judged::default() };
        if judged.state != State::Missing {
            return judged;
        }
        for (Edited { places, after, new, .. }, verdicts) in &files {
            for &(hunk, has) in verdicts {
                let Has::Old(place) = has else { continue };
                let context = SOUGHT_LENGTH.saturating_sub(hunk.new.len()).div_ceil(2);
                let code = hunk.new.widened(context, new.span).range().map(|at| after.hash_at(at));
                judged.regions.push(at_least_a_token(place, places.pair.files[1].span));
                judged.new_code.push((new.path.clone(), code.collect()));
            }
        }
        let by_file = files.iter().map(|(edited, verdicts)| patches(edited, verdicts));
        judged.patches = by_file.collect::<Option<Vec<_>>>().and_then(|all| in_order(all.concat()));
        judged
    }

    fn targets<'c>(
        &self,
        versions: [Version<'c>; 2],
        copy: Option<&'a File>,
        latest: &dyn Fn(&'a File) -> Version<'c>,
    ) -> Vec<Target<'c>> {
        let ((before, old), hunks) = (versions[0], whole_line_hunks(versions));
        let against = |(corpus, file): Version<'c>, copy: &'a File| {
            let (there, copy) = latest(copy);
            Correspondence::of([corpus, there], [file, copy])
        };
        let first = copy.filter(|_| !hunks.is_empty());
        let mut found =
            Vec::from_iter(first.map(|copy| (copy, against(versions[0], copy), Vec::new())));
        for &hunk in &hunks {
            let start = at_least_a_token(hunk.old, old.span).start();
            let outermost = before.definitions_around(start).last();
            let function = outermost.filter(|one| one.span.start() < hunk.old.start());
            let percent = |pair: &Correspondence| {
                let part = pair.part_at(start);
                Some(pair.partner_of(part)?.sketch.percent_alike(&pair.parts[0][part].sketch))
            };
            let mut home =
                found.iter().position(|(_, pair, _)| function.is_some() && percent(pair).is_some());
            if let (None, Some(name)) = (home, function.and_then(|function| function.name)) {
                let name = self.dialect.translated(before.text_at(name), Class::Name);
                let is_untried = |file: &&File| found.iter().all(|known| known.0.span != file.span);
                let untried = self.copies.defining(&name, old).filter(is_untried);
                let moved = untried
                    .take(FILES_TO_TRY)
                    .map(|file| (file, against(versions[0], file), Vec::new()))
                    .find(|(_, pair, _)| percent(pair) >= Some(MOVED_PERCENT));
                home = moved.is_some().then_some(found.len());
                found.extend(moved);
            }
            home.or(first.map(|_| 0)).into_iter().for_each(|home| found[home].2.push(hunk));
        }
        let target = |(copy, older, own)| Target {
            pairs: [older, against(versions[1], copy)],
            hunks: hunks.clone(),
            own,
        };
        found.into_iter().map(target).collect()
    }
}

/// The names that a commit's hunks in copied files define.
fn declared_by<'a>(targets: &[Target<'a>]) -> FxHashSet<&'a str> {
    let mut declared = FxHashSet::default();
    for Target { pairs, own, .. } in targets {
        let (after, added) = (pairs[1].corpora[0], own.iter().map(|hunk| hunk.new));
        let defines = |new: Span, at: usize| {
            let follows_directive = at > new.start() && after.text_at(at - 1).ends_with("define");
            after.symbols[at].class() == Class::Name
                && (follows_directive || after.brings_in(new, at))
        };
        let places = added.flat_map(|new| new.range().filter(move |&at| defines(new, at)));
        declared.extend(places.map(|at| after.text_at(at)));
    }
    declared
}

/// Forks often leave tests out, so those count only in a commit that edits nothing else here.
fn state_of(files: &[(Edited, Vec<(Hunk, Has)>)]) -> State {
    let mut by_kind: [Vec<Has>; 2] = Default::default();
    for (edited, verdicts) in files {
        for &(hunk, has) in verdicts {
            let is_test = edited.after.is_test(at_least_a_token(hunk.new, edited.new.span));
            by_kind[usize::from(is_test)].push(has);
        }
    }
    let all = &by_kind[usize::from(by_kind[0].is_empty())];
    let count = |test: fn(&&Has) -> bool| all.iter().filter(test).count();
    let (old, new) = (count(|has| matches!(has, Has::Old(_))), count(|has| **has == Has::New));
    match count(|has| **has == Has::Other) {
        _ if old > new && HUNKS_PER_MISSING * old >= all.len() => State::Missing,
        other if new + other > 0 && new + other >= old && 2 * (new + other) >= all.len() => {
            State::Present
        }
        _ => State::Unrelated,
    }
}

/// A function gets all of its hunks or none.
fn patches(edited: &Edited, verdicts: &[(Hunk, Has)]) -> Option<Vec<Patch>> {
    let lacking = verdicts.iter().filter(|(_, has)| matches!(has, Has::Old(_)));
    let lacking = Vec::from_iter(lacking.map(|&(hunk, _)| hunk));
    let spoils = |(hunk, has): &(Hunk, Has)| {
        let is_beside =
            |function| lacking.iter().any(|other| edited.function_of(other) == Some(function));
        matches!(has, Has::Other | Has::Nothing) && edited.function_of(hunk).is_some_and(is_beside)
    };
    let placed = lacking.iter().map(|hunk| Some((*hunk, edited.places.of(hunk.old)?)));
    let placed: Vec<_> = placed.collect::<Option<_>>().filter(|_| !verdicts.iter().any(spoils))?;
    edited.edits(&placed).map(|edit| edited.patch(edit)).collect()
}

/// `None` if two overlap.
fn in_order(mut patches: Vec<Patch>) -> Option<Vec<Patch>> {
    patches.sort_by_key(|patch| (patch.path.clone(), patch.lines.start, patch.lines.end));
    patches.windows(2).all(|two| !two[0].runs_into(&two[1])).then_some(patches)
}
