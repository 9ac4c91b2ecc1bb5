//! `clonefind: ok`, which accepts one copy where it stands. Its code is still searched.

use crate::corpus::{Corpus, Span};
use crate::find::clones::{CloneGroup, Member};

/// The line that a comment which accepts a copy is on, or just above.
pub(crate) fn accepting_line(corpus: &Corpus, copy: Span) -> Option<u32> {
    let file = corpus.file_at(copy.start());
    file.about.silenced_lines.first()?;
    // A copy may open with a few tokens that come before its function.
    let functions =
        [copy.start(), copy.start().midpoint(copy.end())].map(|at| corpus.definitions_around(at));
    let functions = functions.into_iter().flatten().filter(|one| {
        2 * one.span.overlap(copy) >= copy.len() || one.span.contains(Span::at(copy.start(), 1))
    });
    let heads = functions.map(|one| (one.span.start(), one.name.unwrap_or(one.span.start())));
    let line = |at: usize| file.place(at).0.line;
    [(copy.start(), copy.start())].into_iter().chain(heads).find_map(|(first, last)| {
        let is_code_above =
            |&at: &usize| line(at) < line(first) && file.place(at).0 != file.place(at).1;
        let code_above = (file.span.start()..first).rev().find(is_code_above).map_or(0, line);
        file.about
            .silenced_lines
            .iter()
            .copied()
            .find(|own| (code_above + 1..=line(last)).contains(own))
    })
}

/// Makes the accepted copies old, and gives those that were new.
pub(crate) fn accept_new(corpus: &Corpus, groups: &mut [CloneGroup]) -> Vec<Span> {
    let mut accepted = Vec::new();
    for group in groups {
        let (is_all_new, before) = (group.members().all(|member| member.is_new), accepted.len());
        for member in group.members_mut().filter(|member| member.is_new) {
            member.is_new = accepting_line(corpus, member.span).is_none();
            accepted.extend((!member.is_new).then_some(member.span));
        }
        // Of code that is all new, one place is the original.
        if is_all_new && accepted.len() - before == group.copies.len() {
            group.members_mut().for_each(|member| member.is_new = false);
        }
    }
    accepted
}

/// Takes the accepted copies out of the groups that have nothing new. Counts the groups that this ends.
pub(crate) fn drop_accepted(corpus: &Corpus, groups: &mut Vec<CloneGroup>) -> usize {
    let (before, stays) =
        (groups.len(), |member: &Member| accepting_line(corpus, member.span).is_none());
    groups.retain_mut(|group| {
        if !group.is_new() {
            group.copies.retain(stays);
        }
        group.is_new() || group.copies.len() + usize::from(stays(&group.reference)) > 1
    });
    before - groups.len()
}
