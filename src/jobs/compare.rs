//! Compares two pieces of code, whatever their distance.

use super::{Findings, Outcome, Product, Tree};
use crate::Error;
use crate::align::{Aligner, Alignment, Match, gap, positions, sides};
use crate::corpus::{Corpus, FileLines, Workspace, load_file};
use crate::find::clones::{CloneGroup, Member, encoded, matched_symbols};
use crate::matching::{align, optimal_bijections};
use crate::source::Scope;
use crate::syntax::Language;

/// Equally good bijections are counted this far; there can be exponentially many.
pub(crate) const MOST_BIJECTIONS: usize = 100;

pub(crate) struct Compared {
    /// It has one group with one copy: the parts that line up best.
    pub outcome: Outcome,
    pub distance: usize,
    /// The tokens of each side that lie outside those parts.
    pub left_out: [usize; 2],
    pub optimal_bijections: usize,
}

pub(crate) fn compare(
    workspace: Workspace,
    places: [&FileLines; 2],
    language: Option<&'static Language>,
) -> Result<Compared, Error> {
    let options = workspace.options;
    let loaded = places.iter().map(|place| load_file(workspace, &place.path, language));
    let corpus = Corpus::in_order(loaded.collect::<Result<_, _>>()?)?;
    let languages = [0, 1].map(|side| corpus.files[side].language);
    if languages[0].language_set() != languages[1].language_set() {
        let [left, right] = languages.map(Language::name);
        return Err(Error::new(format!(
            "{left} is not compared with {right}; --lang reads both files as one language"
        )));
    }
    let spans = [places[0].span_in(&corpus.files[0])?, places[1].span_in(&corpus.files[1])?];
    let text = matched_symbols(&corpus, options.settings.literals);

    let [left, right] = spans.map(|span| &text[span.range()]);
    let (offset, length) = (align(left, right).offset, left.len().min(right.len()));
    let [left_start, right_start] =
        spans.map(|span| span.start() + if span.len() > length { offset } else { 0 });
    let gapless = vec![Match::new(left_start, right_start, length)];
    let matched = |pieces: &Vec<Match>| {
        let lined_up = Alignment::of(pieces, |position| text[position]);
        (lined_up.facing.len() - lined_up.mismatches.len(), std::cmp::Reverse(pieces.len()))
    };
    let (encoded, max_gap) =
        (encoded(&corpus, &text, options.settings.literals), options.settings.max_gap as usize);
    let whole = if max_gap == 0 {
        Vec::new()
    } else {
        Aligner::new(&encoded, &corpus.marks, max_gap).whole(spans)
    };
    let chains = whole.chunk_by(|&a, &b| gap(&[a, b]) <= max_gap).map(<[_]>::to_vec);
    let pieces = chains.chain([gapless]).max_by_key(matched).unwrap_or_default();

    let [left, right] =
        [0, 1].map(|side| Vec::from_iter(positions(&pieces, side).map(|at| text[at])));
    let optimal_bijections = optimal_bijections(&left, &right).take(MOST_BIJECTIONS).count();
    let (aligned, distance) = (sides(&pieces), left.len() - matched(&pieces).0);
    let group = CloneGroup {
        reference: Member::at(aligned[0]),
        copies: vec![Member { pieces, ..Member::at(aligned[1]) }],
    };

    // Paths stay as the user gave them.
    let scope = Scope { shown_root: ".".into(), ..Scope::of(&[], workspace.folder)? };
    let scanned = Tree::empty(scope).scanned(workspace, corpus, Vec::new())?;
    let product = Product::Findings(Findings { groups: vec![group], ..Findings::default() });
    Ok(Compared {
        distance,
        outcome: Outcome { scanned, settings: options.settings.clone(), product },
        left_out: [0, 1].map(|side| spans[side].len() - aligned[side].len()),
        optimal_bijections,
    })
}
