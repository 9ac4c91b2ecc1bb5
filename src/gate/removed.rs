//! Finds the copies that a change gets rid of: the clones of its parent whose code is gone.

use itertools::Itertools;

use super::diff::{Stretch, accounted_for};
use super::{Changed, Fresh};
use crate::corpus::{Claims, Corpus, File, Span, Workspace};
use crate::find::clones::{CloneGroup, Member, Wanted, find_clones};
use crate::{Error, Settings};

impl Changed {
    /// The old versions of the changed files, and their parts that could be in a clone and are gone.
    pub fn gone(&self, today: &Corpus, settings: &Settings) -> Option<(&Corpus, Vec<Span>)> {
        let [parent] = &self.parents[..] else { return None };
        let stretches = Vec::from_iter(
            parent
                .after
                .iter()
                .filter(|file| !file.is_empty())
                .map(|&file| Stretch::of(today, file)),
        );
        let stays = accounted_for(&parent.before, &parent.replaced, &stretches, true);
        let gone = Fresh::less(&parent.before, &parent.replaced, stays, settings.min_len);
        Some((&*parent.before, gone.spans_worth_searching())).filter(|it| !it.1.is_empty())
    }
}

/// The path and function of each member.
fn homes<'a>(corpus: &'a Corpus, group: &CloneGroup) -> Vec<(&'a str, Option<&'a str>)> {
    let home = |at: usize| (&*corpus.file_at(at).path, corpus.function_at(at));
    group.members().map(|member| home(member.span.start())).sorted().collect()
}

/// Counts them. Copies that were all rewritten alike are neither gone nor new, so they leave `new`.
pub(crate) fn count(
    Workspace { options, progress, .. }: Workspace,
    today: &Corpus,
    changed: &Changed,
    new: &mut [CloneGroup],
) -> Result<usize, Error> {
    let Some((before, gone)) = changed.gone(today, &options.settings) else { return Ok(0) };
    let parent = &changed.parents[0];
    let old = parent.replaced.iter().map(|file| (before, before.file_at(file.start())));
    let stays =
        |file: &&File| !file.span.is_empty() && parent.after.binary_search(&file.span).is_err();
    let files = old.chain(today.files.iter().filter(stays).map(|file| (today, file)));
    let past =
        Corpus::gathered(files.sorted_by_key(|(_, it)| (it.language.language_set(), &it.path)));
    let paths = past
        .files
        .iter()
        .map(|file| (&*file.path, file.span))
        .collect::<rustc_hash::FxHashMap<_, _>>();
    let moved = |span: Span| {
        let file = before.file_at(span.start());
        span.moved(file.span, paths[&*file.path])
    };
    let gone =
        Fresh::new(&past, gone.into_iter().map(moved).sorted().collect(), options.settings.min_len);
    let wanted = Wanted { skip_tests: options.selection.skip_tests, ..Wanted::default() };
    let groups = find_clones(&past, &options.settings, wanted, Some(&gone), progress)?;

    let (mut claims, mut removed) = (Claims::default(), 0);
    let mut by_homes = new.iter_mut().map(|group| (homes(today, group), group)).into_group_map();
    for group in &groups {
        let is_gone = |member: &&Member| member.is_new && claims.claim(member.span);
        let count = group.members().filter(is_gone).count().min(group.copies.len());
        let rewritten =
            by_homes.get_mut(&homes(&past, group)).filter(|_| count > 0).and_then(Vec::pop);
        match rewritten {
            Some(group) => group.members_mut().for_each(|member| member.is_new = false),
            None => removed += count,
        }
    }
    Ok(removed)
}
