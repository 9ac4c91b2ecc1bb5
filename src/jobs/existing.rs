//! Finds where a tree already has a snippet, renamed or edited.

use std::cmp::Reverse;

use super::Tree;
use crate::align::Match;
use crate::corpus::{Corpus, Punctuation, Scanned, Span, Workspace, load_fragment};
use crate::find::clones::{CloneGroup, Member, Wanted, find_clones, questions_about};
use crate::find::index::load_chosen;
use crate::gate::Fresh;
use crate::matching::Class;
use crate::syntax::{Language, Role};
use crate::{Error, Settings};

/// No file has this path, and it sorts first, so the snippet is the reference of every pair.
const PATH: &str = "";
const TOKENS: std::ops::RangeInclusive<usize> = 12..=5000;
const LEAST_GAP: u32 = 30;
/// A place counts if it matches this much of the snippet, or is a whole function of a clone's length.
const LEAST_PERCENT: usize = 60;
/// Less than a function has to keep this share of its names, unless it is this long.
const LEAST_KEPT_PERCENT: usize = 30;
const LONG_STRETCH: usize = 80;
/// In words and operators.
const LEAST_OF_BODY: usize = 4;

/// Where a tree has a snippet.
pub(crate) struct Existing {
    pub scanned: Scanned,
    /// Each has the snippet as its reference and one copy, the closest first.
    pub groups: Vec<CloneGroup>,
    /// The snippet's.
    pub length: usize,
}

/// `None` if the code is too short to have copies.
pub(crate) fn find_existing(
    workspace: Workspace,
    tree: &Tree,
    code: &str,
    language: &'static Language,
) -> Result<Option<Existing>, Error> {
    let (snippet, _) = load_fragment(PATH, code, language)?;
    let length = snippet.length;
    if length < *TOKENS.start() {
        return Ok(None);
    } else if length > *TOKENS.end() {
        return Err(Error::new(format!(
            "the code has {length} tokens, and may have {}; give one function or block",
            TOKENS.end()
        )));
    }
    let (usual, skip_tests) = (&workspace.options.settings, workspace.options.selection.skip_tests);
    let min_len = (length as u32 / 2).min(usual.min_len).max(*TOKENS.start() as u32);
    let k = usual.k.min(min_len / Settings::TOKENS_PER_MISMATCH as u32 - 1);
    let settings = Settings {
        min_len,
        k,
        max_gap: usual.max_gap.max(LEAST_GAP),
        raw: true,
        pairs: true,
        ..usual.clone()
    };

    let (alone, loader) = (Corpus::of(vec![snippet.clone()])?, tree.loader(workspace)?);
    let questions = questions_about(&alone, &[Span::at(0, length)], &settings, skip_tests);
    let mut skipped = tree.listing.skipped.clone();
    let mut loaded = load_chosen(&loader, &tree.listing.entries, &questions, &mut skipped)?;
    loaded.push(snippet);
    let corpus = Corpus::of(loaded)?;
    let own = corpus.file_named(PATH).map_or(Span::default(), |file| file.span);
    let wanted = Wanted { skip_tests, ..Wanted::default() };
    let fresh = Fresh::new(&corpus, vec![own], min_len);
    let mut pairs = find_clones(&corpus, &settings, wanted, Some(&fresh), workspace.progress)?;

    pairs.retain(|pair| {
        !own.contains(pair.copies[0].span) && counts(&corpus, pair, own, usual.min_len as usize)
    });
    pairs.sort_by_cached_key(|pair| (Reverse(agreement(&corpus, pair)), pair.copies[0].span));
    let mut groups: Vec<CloneGroup> = Vec::new();
    for mut pair in pairs {
        if groups.iter().all(|known| known.copies[0].span.overlap(pair.copies[0].span) == 0) {
            pair.reference = Member::at(pair.reference.span);
            groups.push(pair);
        }
    }
    Ok(Some(Existing { scanned: tree.scanned(workspace, corpus, skipped)?, groups, length }))
}

fn facing(pair: &CloneGroup) -> impl Iterator<Item = (usize, usize)> {
    let pieces = pair.copies[0].pieces_against(pair.reference.span).into_iter();
    pieces.map(Match::sides).flat_map(|[own, other]| own.range().zip(other.range()))
}

/// Each token of the same shape counts, and once more if it is spelt the same.
fn agreement(corpus: &Corpus, pair: &CloneGroup) -> usize {
    let agrees = |(a, b)| {
        usize::from(corpus.shape_at(a) == corpus.shape_at(b))
            + usize::from(corpus.hash_at(a) == corpus.hash_at(b))
    };
    facing(pair).map(agrees).sum()
}

fn counts(corpus: &Corpus, pair: &CloneGroup, snippet: Span, min_len: usize) -> bool {
    let (matched, copy) = (facing(pair).count(), pair.copies[0].span);
    let mut around = corpus.definitions_around(copy.start().midpoint(copy.end()));
    let is_function = around
        .any(|function| 100 * function.span.overlap(copy) >= LEAST_PERCENT * function.span.len());
    let names: Vec<_> =
        facing(pair).filter(|&(own, _)| corpus.symbols[own].class() == Class::Name).collect();
    let kept =
        names.iter().filter(|&&(own, other)| corpus.symbols[own] == corpus.symbols[other]).count();
    let keeps_names = 100 * kept >= LEAST_KEPT_PERCENT * names.len();
    let is_in_body = |&at: &usize| {
        corpus.marks[at].role() != Role::Declaration
            && corpus.punctuation_at(at) == Punctuation::None
    };
    let body = facing(pair).map(|(own, _)| own).filter(is_in_body).count();
    let has_body =
        100 * body >= LEAST_PERCENT * snippet.range().filter(is_in_body).count().min(min_len / 2);
    match 100 * matched >= LEAST_PERCENT * snippet.len() {
        // Only the signatures match.
        _ if body < LEAST_OF_BODY || !has_body => false,
        true => is_function || keeps_names || matched >= LONG_STRETCH,
        false => {
            is_function && matched >= min_len && (keeps_names || corpus.has_definition_ends(copy))
        }
    }
}
