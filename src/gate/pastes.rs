//! Makes one finding of each paste, with the code that it was most likely copied from as the reference.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::align::Match;
use crate::corpus::{Claims, Corpus, Span};
use crate::find::clones::{CloneGroup, Member, matched_symbols};
use crate::matching::compare_within;
use crate::{Options, Settings};

/// How many tokens two places spell differently.
fn unlikeness(corpus: &Corpus, a: Span, b: Span) -> usize {
    let facing = corpus.symbols[a.range()].iter().zip(&corpus.symbols[b.range()]);
    facing.filter(|(a, b)| a != b).count()
}

/// Of two alike in one file, either may have been taken for the old one. `is_added` knows better.
pub(crate) fn swap_mistaken(
    corpus: &Corpus,
    groups: &mut [CloneGroup],
    is_added: impl Fn(Span) -> bool,
) {
    for group in groups.iter_mut().filter(|group| group.is_new()) {
        let by_file = group.members_mut().into_group_map_by(|it| corpus.file_id(it.span.start()));
        for in_file in
            by_file.into_values().filter(|all| !all.iter().map(|it| it.is_new).all_equal())
        {
            let mistaken = in_file.into_iter().filter(|it| it.is_new != is_added(it.span));
            let (new, old): (Vec<_>, Vec<_>) = mistaken.partition(|it| it.is_new);
            new.into_iter()
                .zip(old)
                .for_each(|(new, old)| (new.is_new, old.is_new) = (false, true));
        }
    }
}

/// Also puts new copies before old ones.
pub(crate) fn put_sources_first(corpus: &Corpus, settings: &Settings, groups: &mut [CloneGroup]) {
    let symbols = matched_symbols(corpus, settings.literals);
    let is_match = |a: Span, b: Span| {
        compare_within(&symbols[a.range()], &symbols[b.range()], settings.k as usize).is_some()
    };
    for group in groups {
        let Some(paste) = group.members().find(|member| member.is_new).map(|it| it.span) else {
            continue;
        };
        let distance = |member: &Member| (member.is_new, unlikeness(corpus, paste, member.span));
        let CloneGroup { reference, copies } = group;
        copies.sort_by_cached_key(|copy| (distance(copy), copy.span));
        // Every copy has to match the reference. Gaps are known only against the one that it has.
        let (source, is_gapless) =
            (copies[0].span, copies.iter().all(|copy| copy.pieces.is_empty()));
        let mut others = copies[1..].iter().filter(|copy| copy.is_new);
        let suits =
            copies.len() == 1 || (is_gapless && others.all(|copy| is_match(source, copy.span)));
        if suits && !copies[0].is_new && distance(&copies[0]) < distance(reference) {
            std::mem::swap(reference, &mut copies[0]);
            copies[0].pieces = reference.pieces.drain(..).map(Match::flipped).collect();
            copies.retain(|copy| !is_gapless || is_match(source, copy.span));
        }
        copies.sort_by_key(|copy| !copy.is_new);
    }
}

/// Sorts those that fail first, and drops the groups whose new code a closer or longer one has.
pub(crate) fn keep_one_for_each(corpus: &Corpus, options: &Options, groups: &mut Vec<CloneGroup>) {
    groups.sort_by_cached_key(|group| {
        let paste = group.members().find(|member| member.is_new).unwrap_or(&group.reference).span;
        let source =
            group.members().find(|member| member.span != paste).map_or(paste, |it| it.span);
        let same = paste.len().saturating_sub(unlikeness(corpus, paste, source));
        (!options.fail.fails_group(corpus, group, true), Reverse(same), paste)
    });
    let mut claims = Claims::default();
    groups.retain(|group| {
        let new = group.members().filter(|member| member.is_new);
        new.filter(|member| claims.claim(member.span)).count() > 0 || options.settings.pairs
    });
}
