//! Lists what differs between the members of a group, beyond the names of their variables.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Helpers;
use crate::align::Alignment;
use crate::corpus::{Punctuation, Span};
use crate::find::clones::CloneGroup;
use crate::matching::Class;

/// What a helper has to take so that it can do what each member does.
pub(crate) struct Difference {
    /// Where the reference first has it. It is empty where only a copy has code.
    pub place: Span,
    /// What copies have there instead, each once.
    pub others: Vec<Span>,
    /// Whether each is a name or literal that an argument could stand for.
    pub is_value: bool,
}

pub(super) fn of(helpers: &Helpers, group: &CloneGroup) -> Vec<Difference> {
    let (corpus, reference) = (helpers.corpus, group.reference.span);
    // For each place of the reference, the copies that differ there, by their numbers.
    let mut by_place = BTreeMap::<Span, Vec<(usize, Span)>>::new();
    for (number, copy) in group.copies.iter().enumerate() {
        let lined_up = Alignment::of(&copy.pieces_against(reference), |at| corpus.symbols[at]);
        for (index, &[own, other]) in lined_up.facing.iter().enumerate() {
            let is_mismatch = lined_up.mismatches.binary_search(&index).is_ok();
            let is_respelt = corpus.symbols[own] != corpus.symbols[other];
            let is_local = || {
                corpus.symbols[own].class() == Class::Name
                    && helpers.is_local(reference, own)
                    && helpers.is_local(copy.span, other)
            };
            // A name that stays where it is otherwise renamed differs only if it is another variable.
            if (is_mismatch || is_respelt) && if is_local() { is_mismatch } else { is_respelt } {
                by_place.entry(Span::at(own, 1)).or_default().push((number, Span::at(other, 1)));
            }
        }
        for [own, other] in lined_up.gaps {
            by_place.entry(own).or_default().push((number, other));
        }
    }
    let code = |span: Span| &corpus.symbols[span.range()];
    let distinct = by_place.iter().unique_by(|(place, others)| {
        (code(**place), others.iter().map(|&(number, span)| (number, code(span))).collect_vec())
    });
    let is_word = |span: &Span| {
        span.len() == 1
            && corpus.punctuation_at(span.start()) == Punctuation::None
            && (code(*span)[0].is_parameter()
                || matches!(
                    &*corpus.text_at(span.start()).to_lowercase(),
                    "true" | "false" | "null" | "none" | "nil"
                ))
    };
    let mut all = Vec::<Difference>::new();
    for (&place, others) in distinct {
        let others = others.iter().map(|other| other.1).unique_by(|&span| code(span)).collect_vec();
        let is_value = others.iter().chain([&place]).all(is_word);
        // Neighbours that differ are one difference, as `(true)` and `()` are.
        let is_next = |last: &&mut Difference| {
            last.place.end() == place.start()
                && !(last.is_value && is_value)
                && last.others.len() == others.len()
                && last
                    .others
                    .iter()
                    .zip(&others)
                    .all(|(earlier, later)| earlier.end() == later.start())
        };
        match all.last_mut().filter(is_next) {
            Some(last) => {
                last.others.iter_mut().zip(others).for_each(|(all, more)| *all = all.hull(more));
                (last.place, last.is_value) = (last.place.hull(place), false);
            }
            None => all.push(Difference { place, others, is_value }),
        }
    }
    all
}
